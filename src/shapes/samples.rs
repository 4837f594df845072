//! The RDF terms from which examples are made: a few for each way in which some tests can turn out.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::formula::Mentions;
use super::pattern::{self, Pattern};
use super::values::{self, LANGUAGE_STRING, Test};
use crate::model::vocabulary::{self, XSD};
use crate::model::{Id, Map, Op, Store, spelling};

/// The namespace of the nodes that an example makes up.
pub const DATA: &str = "http://example.com/data/";

/// The forms that a word must have to serve as an IRI, as an integer and as a date.
const FORMS: [&str; 3] =
    ["^[a-z]+:[A-Za-z0-9/.#_-]+$", "^(0|-?[1-9][0-9]*)$", "^2[0-9]{3}-0[1-9]-1[0-9]$"];

/// `a` to `z`, then `a1` and so on.
fn name(place: usize) -> String {
    let letter = char::from(b'a' + (place % 26) as u8);
    if place < 26 { letter.into() } else { format!("{letter}{}", place / 26) }
}

pub fn made_up(store: &mut Store, count: usize) -> Vec<Id> {
    (0..count).map(|at| store.iri(&format!("{DATA}{}", name(at)))).collect()
}

/// Each term comes with the number of those before it that no test tells from it, which is below
/// `copies`. The made-up IRIs come first, and the plainest of the others next.
pub fn terms(
    store: &mut Store,
    patterns: &[Pattern],
    mentions: &Mentions,
    copies: usize,
) -> Vec<(Id, usize)> {
    let tests = &mentions.tests;
    let mut terms = made_up(store, copies);
    let (mut datatypes, mut tags) = (vec![vocabulary::STRING.to_owned()], Vec::new());
    let (mut limits, mut lengths, mut used) = (Vec::new(), Vec::new(), Vec::new());
    for test in tests {
        match test {
            Test::In(members) => terms.extend(members),
            Test::Datatype(datatype) => datatypes.push(store.text(*datatype).to_owned()),
            Test::Range(bound) => {
                datatypes.push(values::datatype(store, bound.limit).to_owned());
                limits.push(bound.limit);
            }
            Test::Length(least) => lengths.push(*least),
            Test::Pattern(number) => used.push(&patterns[*number]),
            Test::Language(range) => {
                tags.extend(
                    [range.clone(), format!("{range}-gb")].into_iter().filter(|_| range != "*"),
                );
            }
            Test::Kind(_) => {}
        }
    }
    datatypes.push(format!("{XSD}integer"));
    datatypes.extend((!limits.is_empty()).then(|| format!("{XSD}decimal")));
    if !tags.is_empty()
        || mentions.compares_languages
        || datatypes.iter().any(|it| it == LANGUAGE_STRING)
    {
        tags.extend(["en", "de", "fr", "la"].map(str::to_owned));
    }

    let mut words: Vec<String> = (0..copies).map(name).collect();
    let mut formed: [Vec<String>; 3] = Default::default();
    if !used.is_empty() || !lengths.is_empty() {
        words.extend(
            pattern::explore(&used, &lengths, copies).words_by_outcome.into_values().flatten(),
        );
        for (form, words) in FORMS.iter().zip(&mut formed) {
            let form = Pattern::new(form, "").expect("the forms are valid");
            let found = pattern::explore(&[&[&form], &used[..]].concat(), &lengths, copies);
            words.extend(
                found.words_by_outcome.into_iter().filter(|it| it.0[0]).flat_map(|it| it.1),
            );
        }
    }
    let [iris, integers, dates] = formed;
    words
        .extend(limits.iter().flat_map(|&it| ["", "a"].map(|end| store.text(it).to_owned() + end)));
    words.push(String::new());
    for datatype in datatypes.iter().filter(|&datatype| datatype != LANGUAGE_STRING) {
        let series = series(store, datatype, &limits, copies);
        let others = [&words[..], &integers, &dates].concat();
        let wanted = Test::Datatype(store.iri(datatype));
        let is_text = series.is_empty();
        let fits = |text: &&String| is_text || series.first().is_some_and(|own| is_like(own, text));
        for text in series.iter().chain(others.iter().filter(fits)) {
            let literal = store.typed(text, datatype);
            terms.extend((wanted.holds(store, patterns, literal) == Some(true)).then_some(literal));
        }
    }
    for word in &words {
        terms.extend(tags.iter().map(|tag| store.tagged(word, tag)));
    }
    terms.extend(iris.iter().map(|iri| store.iri(iri)));
    terms.extend((0..copies).map(|at| store.leaf(Op::AnonymousIndividual, &name(at))));

    let mut alike_by_outcome: Map<_, Vec<Id>> = Map::default();
    let ranked = terms.into_iter().filter_map(|term| {
        let outcome = Vec::from_iter(tests.iter().map(|test| test.holds(store, patterns, term)));
        let kind = (store.op(term), store.args(term).get(1).copied());
        let alike = alike_by_outcome.entry((outcome, kind)).or_default();
        (alike.len() < copies && !alike.contains(&term)).then(|| {
            alike.push(term);
            (term, alike.len() - 1)
        })
    });
    ranked.collect()
}

/// Whether a text is written as a specimen of some datatype is: both whole numbers, or both dates.
/// A validator may respell other texts before it matches a pattern.
fn is_like(specimen: &str, text: &str) -> bool {
    let is_whole = |text: &str| text.parse::<BigInt>().is_ok_and(|it| it.to_string() == text);
    let is_date = |text: &str| text.len() == 10 && text.matches('-').count() == 2;
    is_whole(specimen) && is_whole(text) || is_date(specimen) && is_date(text)
}

/// Texts for literals of a datatype, with some on each side of each limit. Empty for one that takes
/// any word. Not all need be well-formed.
fn series(store: &Store, datatype: &str, limits: &[Id], copies: usize) -> Vec<String> {
    let dated = |ending: &str| {
        let own = limits.iter().filter(|&&limit| values::datatype(store, limit) == datatype);
        let plain = (0..copies).map(|at| format!("{}-01-01{ending}", 2000 + at));
        plain.chain(own.flat_map(|&limit| dates_around(store.text(limit), copies))).collect()
    };
    match datatype.strip_prefix(XSD) {
        _ if values::specimen(datatype, 0).is_some() => {
            (0..copies).filter_map(|at| values::specimen(datatype, at)).collect()
        }
        Some("boolean") => vec!["true".into(), "false".into()],
        Some("date") => dated(""),
        Some("dateTime" | "dateTimeStamp") => dated("T00:00:00+00:00"),
        Some("hexBinary") => (0..copies).map(|at| format!("{at:04}")).collect(),
        Some("base64Binary") => (0..copies).map(|at| format!("{at:04}")).collect(),
        Some(name @ ("decimal" | "double" | "float")) => {
            let numbers = numbers_around(store, limits, copies);
            let whole = |text: String| if text.contains('.') { text } else { text + ".0" };
            let texts = numbers.iter().filter_map(decimal).map(whole);
            texts.filter(|text| name == "decimal" || text.len() < 16).collect()
        }
        _ if is_integer(datatype) => {
            let numbers = numbers_around(store, limits, copies);
            numbers.iter().filter(|it| it.is_integer()).map(|it| it.to_string()).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether it is `xsd:decimal`, or one of the datatypes of integers.
pub fn is_exact(datatype: &str) -> bool {
    datatype.strip_prefix(XSD) == Some("integer") || spelling::is_whole_number("1", datatype)
}

pub fn is_integer(datatype: &str) -> bool {
    is_exact(datatype) && !datatype.ends_with("decimal")
}

/// Among these are an integer and a decimal of each stretch that the limits cut out, if it has any,
/// and the limits themselves.
pub fn numbers_around(store: &Store, limits: &[Id], copies: usize) -> Vec<BigRational> {
    let limits = limits.iter().filter_map(|&limit| values::value(store, limit)?.number());
    let mut limits: Vec<BigRational> = limits.collect();
    limits.sort_unstable();
    limits.dedup();
    let whole = |number: usize| BigRational::from(BigInt::from(number));
    let mut numbers: Vec<_> = (1..=copies).chain([0]).map(whole).collect();
    numbers.extend((1..=copies).map(|number| -whole(number)));
    for limit in &limits {
        numbers.push(limit.clone());
        numbers.extend(
            (0..=copies).flat_map(|by| [limit.floor() - whole(by), limit.ceil() + whole(by)]),
        );
    }
    for pair in limits.windows(2) {
        let halved = |upper: &BigRational| Some((&pair[0] + upper) / whole(2));
        numbers.extend(std::iter::successors(halved(&pair[1]), halved).take(copies.min(8)));
    }
    numbers
}

/// `None` if it takes very many digits.
pub fn decimal(number: &BigRational) -> Option<String> {
    let scales = std::iter::successors(Some(BigInt::one()), |scale| Some(scale * 10));
    let (places, scaled) = scales
        .map(|scale| number.abs() * scale)
        .enumerate()
        .take(40)
        .find(|it| it.1.is_integer())?;
    let digits = format!("{:0>width$}", scaled.to_string(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    Some(format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" }))
}

/// A date or time, and the same on nearby days and in nearby years.
fn dates_around(limit: &str, copies: usize) -> Vec<String> {
    let mut found = vec![limit.to_owned()];
    for field in [8..10, 5..7, 0..4] {
        let Some(number) = limit.get(field.clone()).and_then(|it| it.parse::<usize>().ok()) else {
            continue;
        };
        for other in (1..=copies).flat_map(|by| [number + by, number.saturating_sub(by).max(1)]) {
            let (before, after) = (&limit[..field.start], &limit[field.end..]);
            found.push(format!("{before}{other:0width$}{after}", width = field.len()));
        }
    }
    found
}
