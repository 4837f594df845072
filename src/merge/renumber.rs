//! Gives terms other IRIs, by changing the places where a text names them and nothing else.
//!
//! Besides names, that takes in a literal that is just the ID, as in `oboInOwl:id "GO:0000001"`,
//! and the ID as a word in a comment, as in an editor's banner. Prose in a literal stays.

use smallvec::SmallVec;

use super::versions::absorb;
use super::{Flaw, Refusal, Side, proof};
use crate::model::{Id, Map, Op, Statement, Store, vocabulary};
use crate::syntax::spans::{Encoding, Form, Mention, Outline, Scope, Stated, mentions, replace};
use crate::syntax::{self, Declared, Document, Syntax, SyntaxError};

/// An IRI, and the one that is to take its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    pub old: String,
    pub new: String,
}

/// The changed file, once it is proved to differ in just that; `None` if it names none of the terms.
pub fn renumber(file: &[u8], moves: &[Move]) -> Result<Option<Vec<u8>>, Refusal> {
    let syntax =
        syntax::detect(file).filter(|_| super::is_editable(file)).ok_or(Refusal::OtherFormat)?;
    let unreadable = |error| Refusal::Unreadable(Side::Ours, error);
    let before = read(file).map_err(unreadable)?;
    let (text, encoding) = Encoding::decode(file).map_err(unreadable)?;
    let scope = Scope::of(&Outline::cut(syntax, &text));
    let literals = literals(&scope, moves);

    let (found, mut changes, mut words) = (mentions(syntax, &text), Vec::new(), literals.clone());
    for mention in &found {
        let written = &text[mention.place.clone()];
        let iri = scope.resolve(mention.form, written);
        if let Some(one) = moves.iter().find(|one| Some(&one.old) == iri.as_ref()) {
            let respelled = respell(&scope, mention, written, one);
            if let ([(_, new)], true) = (&respelled[..], written.contains(':')) {
                words.insert(written.to_owned(), new.clone());
            }
            changes.extend(respelled);
        } else if let Some(new) = literals.get(written).filter(|_| mention.form == Form::Literal) {
            changes.push((mention.place.clone(), new.clone()));
        }
    }
    for comment in found.iter().filter(|mention| mention.form == Form::Comment) {
        for (old, new) in &words {
            let places =
                whole_words(&text[comment.place.clone()], old).map(|at| comment.place.start + at);
            changes.extend(places.map(|start| (start..start + old.len(), new.clone())));
        }
    }
    let is_changed = !changes.is_empty();
    let result = encoding.encode(replace(&text, changes));
    check(before, &result, moves, &literals).map_err(Refusal::Unproved)?;
    Ok(is_changed.then_some(result))
}

/// What a file says by itself.
fn read(file: &[u8]) -> Result<Document, SyntaxError> {
    let (scanned, mut declared) = (syntax::scan(file)?, Declared::default());
    scanned.declare(&mut declared);
    scanned.finish(&declared)
}

/// The texts that are one of the IDs, each with what is to stand in its place.
fn literals(scope: &Scope, moves: &[Move]) -> Map<String, String> {
    let in_obo = Scope::of(&Outline::cut(Syntax::Obo, ""));
    let mention = Mention { place: 0..0, form: Form::Identifier };
    let mut literals = Map::default();
    for Move { old, new } in moves {
        for scope in [&in_obo, scope].into_iter().filter(|scope| scope.syntax == Syntax::Obo) {
            let [old, new] = [old, new].map(|iri| scope.spell(&mention, iri).remove(0).1);
            literals.insert(old, new);
        }
        literals.insert(old.clone(), new.clone());
    }
    literals
}

/// Keeps the way in which the name was abbreviated, if that fits the new one.
fn respell(
    scope: &Scope,
    mention: &Mention,
    written: &str,
    Move { old, new }: &Move,
) -> Vec<(std::ops::Range<usize>, String)> {
    let shared =
        old.chars().zip(new.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum();
    // The end of the name may be all that differs, and it is found from the start of its last word.
    let start = old[..shared].trim_end_matches(char::is_alphanumeric).len();
    let (old_end, new_end) = (&old[start..], &new[start..]);
    let is_plain = new_end.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
    let places = written.rmatch_indices(old_end).filter(|_| is_plain);
    let mut candidates =
        places.map(|(at, _)| [&written[..at], new_end, &written[at + old_end.len()..]].concat());
    match candidates.find(|name| scope.resolve(mention.form, name).as_ref() == Some(new)) {
        Some(name) => vec![(mention.place.clone(), name)],
        None if written == old => vec![(mention.place.clone(), new.clone())],
        None if written.starts_with('<') && mention.form == Form::Token => {
            vec![(mention.place.clone(), format!("<{new}>"))]
        }
        None => scope.spell(mention, new),
    }
}

fn whole_words(text: &str, word: &str) -> impl Iterator<Item = usize> {
    let is_inner = |c: char| c.is_alphanumeric() || "_:/#".contains(c);
    let starts = text.match_indices(word).map(|(at, _)| at);
    starts.filter(move |&at| {
        !text[..at].ends_with(is_inner) && !text[at + word.len()..].starts_with(is_inner)
    })
}

fn check(
    before: Document,
    result: &[u8],
    moves: &[Move],
    literals: &Map<String, String>,
) -> Result<(), Flaw> {
    let Document { mut store, statements, .. } = before;
    let found = absorb(&mut store, read(result).map_err(Flaw::Unreadable)?);
    let wanted = mapped(&mut store, &statements, moves, literals);
    let found = mapped(&mut store, &found, &[], &Map::default());
    proof::compare(&store, found, wanted, std::iter::empty())
}

/// The statements with the moves made. Anonymous individuals become one, as their labels hang on
/// what is said of them.
fn mapped(
    store: &mut Store,
    statements: &[Statement],
    moves: &[Move],
    literals: &Map<String, String>,
) -> Vec<Stated> {
    let mut images: Vec<Id> = Vec::with_capacity(store.len());
    for id in store.ids() {
        let (op, text) = (store.op(id), store.text(id));
        let args: SmallVec<[Id; 4]> =
            store.args(id).iter().map(|arg| images[arg.index()]).collect();
        images.push(match op {
            Op::AnonymousIndividual => store.leaf(op, ""),
            Op::Iri => {
                moves.iter().find(|one| one.old == text).map_or(id, |one| store.iri(&one.new))
            }
            Op::Text => literals.get(text).map_or(id, |new| store.leaf(op, new)),
            Op::Unmapped => {
                let wording = unmapped(store.text(store.args(id)[0]), moves, literals);
                let wording = store.leaf(Op::Text, &wording);
                store.node(op, &[wording])
            }
            _ if args[..] == *store.args(id) => id,
            _ => store.node(op, &args),
        });
    }
    statements
        .iter()
        .map(|one| (images[one.axiom.index()], images[one.annotations.index()]))
        .collect()
}

/// The words of an unmapped statement, whose own order and labels hang on the IRIs in it.
fn unmapped(wording: &str, moves: &[Move], literals: &Map<String, String>) -> String {
    let word = |word: &str| {
        let iri =
            moves.iter().find(|one| word.trim_matches(['<', '>']) == one.old).map(|one| &one.new);
        let bare = word.trim_matches(['<', '>', '"']);
        iri.or(literals.get(bare)).map_or(bare, String::as_str).to_owned()
    };
    let mut words: Vec<String> =
        wording.split(' ').filter(|word| !word.starts_with("_:")).map(word).collect();
    words.sort_unstable();
    words.join(" ")
}

/// The part of an IRI that every way of writing it has: its last run of letters and digits.
pub fn last_word(iri: &str) -> &str {
    let local = vocabulary::split(iri).1;
    local.rsplit(|c: char| !c.is_ascii_alphanumeric()).find(|word| !word.is_empty()).unwrap_or("")
}
