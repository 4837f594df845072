use proptest::prelude::*;

use super::*;
use crate::model::testing;

/// Reads a range, or a literal, in functional syntax with `'` for `"` and `Where` for a restriction.
fn parse(axiom: &str) -> (Store, Id) {
    let mut store = Store::default();
    let axiom =
        axiom.replace('\\', r"\\").replace('\'', "\"").replace("Where", "DatatypeRestriction");
    let axiom = testing::version(&mut store, &axiom).statements[0].axiom;
    let last = *store.args(axiom).last().unwrap();
    (store, last)
}

fn value(literal: &str) -> Result<Value, Problem> {
    let (store, literal) = parse(&format!("DataPropertyAssertion(:d :a {literal})"));
    Value::of(&store, literal)
}

fn range(range: &str) -> Result<ValueSet, Problem> {
    let (store, range) = parse(&format!("DataPropertyRange(:d {range})"));
    ValueSet::of_range(&store, range)
}

fn pattern(pattern: &str) -> Result<ValueSet, Problem> {
    range(&format!("Where(xsd:string xsd:pattern '{pattern}')"))
}

#[test]
fn literals_are_equal_when_their_values_are_identical() {
    let groups: &[&[&str]] = &[
        &["'10'^^xsd:integer", "'+010.0'^^xsd:decimal", "'20/2'^^owl:rational", "'10'^^xsd:byte"],
        &["'-.5'^^xsd:decimal", "'-1/2'^^owl:rational"],
        &["'10'^^xsd:float", "'1e1'^^xsd:float"],
        &["'10'^^xsd:double"],
        &["'0'^^xsd:float", "'1e-60'^^xsd:float"],
        &["'-0'^^xsd:float"],
        &["'INF'^^xsd:float", "'1e60'^^xsd:float"],
        &["'NaN'^^xsd:float"],
        &["'10'", "'10'^^xsd:token", "'10@'^^rdf:PlainLiteral"],
        &["'10'@en", "'10@EN'^^rdf:PlainLiteral"],
        &["'10'^^xsd:anyURI"],
        &["'0aff'^^xsd:hexBinary", "'0AFF'^^xsd:hexBinary"],
        &["'Cv8='^^xsd:base64Binary", "'Cv 8='^^xsd:base64Binary"],
        &["'1'^^xsd:boolean", "'true'^^xsd:boolean"],
        &[
            "'2000-02-29T24:00:00Z'^^xsd:dateTime",
            "'2000-03-01T00:00:00.0-00:00'^^xsd:dateTimeStamp",
        ],
        &["'2000-03-01T01:00:00+01:00'^^xsd:dateTime"],
        &["'2000-03-01T00:00:00'^^xsd:dateTime"],
        &["'-0001-12-31T24:00:00'^^xsd:dateTime", "'0000-01-01T00:00:00'^^xsd:dateTime"],
        &["'<a/>&#65;'^^rdf:XMLLiteral", "'<a ></a>A'^^rdf:XMLLiteral"],
        &["'<a/> A'^^rdf:XMLLiteral"],
    ];
    let mut seen = BTreeSet::new();
    for group in groups {
        let first = value(group[0]).unwrap();
        group.iter().for_each(|other| assert_eq!(value(other).as_ref(), Ok(&first), "{other}"));
        assert!(ValueSet::all().contains(&first) && seen.insert(first), "{group:?}");
    }
    let xml = |text| xml::canonical(text).unwrap();
    assert_eq!(xml("<a x='1' y=\"&lt;\"/>"), xml("<a y='&#60;' x='1'></a>"));
}

#[test]
fn what_has_no_meaning_is_a_problem() {
    for literal in [
        "'1.0'^^xsd:integer",
        "'1_0'^^xsd:integer",
        "'128'^^xsd:byte",
        "'.-5'^^xsd:decimal",
        "'.'^^xsd:decimal",
        "'1/0'^^owl:rational",
        "'1'^^owl:real",
        "'inf'^^xsd:double",
        "'yes'^^xsd:boolean",
        "'a  b'^^xsd:token",
        "'a:b'^^xsd:NCName",
        "'abc'^^xsd:hexBinary",
        "'Cv9='^^xsd:base64Binary",
        "'1900-02-29T00:00:00'^^xsd:dateTime",
        "'2000-01-01'^^xsd:dateTime",
        "'2000-01-01T00:00:00+14:01'^^xsd:dateTime",
        "'2000-01-01T00:00:00'^^xsd:dateTimeStamp",
        "'<a>'^^rdf:XMLLiteral",
    ] {
        assert_eq!(value(literal), Err(Problem::IllFormed), "{literal}");
    }
    for text in [
        "Where(xsd:integer xsd:length '1'^^xsd:integer)",
        "Where(xsd:float xsd:minInclusive '1'^^xsd:double)",
        "Where(xsd:string xsd:minLength '-1'^^xsd:integer)",
        "Where(xsd:string rdf:langRange 'en')",
        "Where(xsd:boolean xsd:pattern 'true')",
    ] {
        assert_eq!(range(text).err(), Some(Problem::IllFormed), "{text}");
    }
    for text in ["(a", "a)", "a**", "[]", "[b-a]", "a{2,1}", r"\b", r"\p{Xx}", r"\p{IsNowhere}"] {
        assert_eq!(pattern(text).err(), Some(Problem::IllFormed), "{text}");
    }
    assert_eq!(value("'2000-01-01'^^xsd:date"), Err(Problem::UnknownDatatype));
    assert_eq!(range("DataComplementOf(:mine)").err(), Some(Problem::UnknownDatatype));
    assert_eq!(pattern("(){999999999}").err(), Some(Problem::TooLarge));
    assert_eq!(pattern("[ab]*a[ab]{20}").err(), Some(Problem::TooLarge));
}

#[test]
fn ranges_have_their_sizes() {
    let between = |datatype: &str, min: &str, low: &str, max: &str, high: &str| {
        format!("Where({datatype} xsd:min{min}clusive {low} xsd:max{max}clusive {high})")
    };
    let (third, three) = ("'1/3'^^owl:rational", "'3'^^xsd:integer");
    let (zero, tiny) = ("'0'^^xsd:float", "'1.4E-45'^^xsd:float");
    let (noon, zoned) =
        ("'2000-01-01T12:00:00'^^xsd:dateTime", "'2000-01-01T12:00:00Z'^^xsd:dateTime");
    let but = |first: &str, second: &str| {
        format!("DataIntersectionOf({first} DataComplementOf({second}))")
    };
    let cases = [
        ("xsd:byte".into(), Some(256)),
        ("xsd:boolean".into(), Some(2)),
        ("xsd:unsignedLong".into(), None),
        (between("xsd:integer", "Ex", third, "Ex", three), Some(2)),
        (between("xsd:decimal", "Ex", third, "Ex", three), None),
        (between("xsd:decimal", "In", third, "In", third), Some(0)),
        (between("owl:real", "In", third, "In", third), Some(1)),
        (between("xsd:float", "Ex", zero, "Ex", tiny), Some(0)),
        (between("xsd:float", "In", zero, "In", tiny), Some(3)),
        (between("xsd:dateTime", "In", noon, "In", noon), Some(1)),
        (between("xsd:dateTime", "In", zoned, "In", zoned), Some(1681)),
        ("Where(xsd:double xsd:maxInclusive 'NaN'^^xsd:double)".into(), Some(0)),
        (but("xsd:float", "Where(xsd:float xsd:minInclusive '-INF'^^xsd:float)"), Some(1)),
        (but("owl:real", "owl:rational"), None),
        (but("xsd:NCName", "xsd:token"), Some(0)),
        (but("xsd:language", "xsd:NCName"), Some(0)),
        (but("xsd:boolean", "DataOneOf('1'^^xsd:boolean)"), Some(1)),
        (
            but(
                "rdf:PlainLiteral",
                "DataUnionOf(xsd:string Where(rdf:PlainLiteral rdf:langRange '*'))",
            ),
            Some(0),
        ),
        (
            but(
                "Where(xsd:string xsd:pattern '[ab]*' xsd:maxLength '3'^^xsd:integer)",
                "DataOneOf('ab' 'c')",
            ),
            Some(14),
        ),
        ("Where(xsd:string xsd:pattern '(aa)*' xsd:length '301'^^xsd:integer)".into(), Some(0)),
        ("Where(xsd:string xsd:length '2000000000'^^xsd:integer)".into(), None),
        ("Where(xsd:hexBinary xsd:maxLength '1'^^xsd:integer)".into(), Some(257)),
        ("Where(rdf:PlainLiteral xsd:length '0'^^xsd:integer)".into(), None),
    ];
    for (text, size) in cases {
        let set = range(&text).unwrap();
        let members = set.members(2000);
        assert_eq!(members.as_ref().map(Vec::len), size, "{text}");
        assert_eq!(set.is_empty(), size == Some(0), "{text}");
        let members = members.unwrap_or_default();
        assert!(members.iter().all(|member| set.contains(member)), "{text}");
        assert_eq!(BTreeSet::from_iter(&members).len(), members.len(), "{text}");
    }
    assert_eq!(pattern(r"[\s\S]").unwrap().size(usize::MAX), Some(1_112_033));
}

#[test]
fn facets_choose_their_values() {
    let check = |set: ValueSet, inside: &[&str], outside: &[&str]| {
        let has = |literal: &&str| set.contains(&value(literal).unwrap());
        assert!(inside.iter().all(has) && !outside.iter().any(has), "{inside:?}");
    };
    check(pattern(r"^\d{2,3}$").unwrap(), &["'^12$'", "'^١٢٣$'"], &["'12'", "'^1234$'"]);
    check(pattern("[a-z-[aeiou]]+|[+-]?").unwrap(), &["'xyz'", "'-'", "''"], &["'xaz'", "'x-'"]);
    check(pattern(r"\p{Lu}\P{IsBasicLatin}\w").unwrap(), &["'Aéb'"], &["'Aeb'", "'aéb'", "'Aé_'"]);
    check(
        range("Where(rdf:PlainLiteral rdf:langRange 'de-*-DE')").unwrap(),
        &["'a'@de-DE", "'a'@de-Latn-DE-1996"],
        &["'a'@de", "'a'@de-x-DE", "'a'@de-Deva", "'a'"],
    );
    check(
        range("Where(xsd:dateTime xsd:minInclusive '2000-01-01T00:00:00Z'^^xsd:dateTime)").unwrap(),
        &["'1999-12-31T23:00:00-01:00'^^xsd:dateTime", "'2000-01-01T14:00:01'^^xsd:dateTime"],
        &["'2000-01-01T00:00:00+00:01'^^xsd:dateTime", "'2000-01-01T14:00:00'^^xsd:dateTime"],
    );
}

#[test]
fn operations_agree_with_membership() {
    let sets = [
        "rdfs:Literal",
        "xsd:boolean",
        "xsd:byte",
        "Where(xsd:decimal xsd:minExclusive '1'^^xsd:integer)",
        "DataOneOf('1'^^xsd:integer 'ab' 'ab'@en '1'^^xsd:boolean '<a/>'^^rdf:XMLLiteral)",
        "DataUnionOf(xsd:NCName DataOneOf('1.5'^^xsd:decimal) rdf:XMLLiteral)",
        "Where(rdf:PlainLiteral xsd:maxLength '2'^^xsd:integer)",
        "Where(rdf:PlainLiteral xsd:pattern 'a.*' rdf:langRange 'en')",
    ];
    let sets = sets.map(|text| range(text).unwrap());
    let sets = [sets.clone(), sets.map(|set| set.complement().unwrap())].concat();
    let numbers = ["1", "1.5", "2", "-300"].map(|number| format!("'{number}'^^xsd:decimal"));
    let others =
        ["''", "'ab'", "'a b'", "'ab'@en", "'abc'@en", "'b'@en", "'ab'@fr", "'0'^^xsd:boolean"];
    let literals = numbers.iter().map(String::as_str).chain(others);
    let values: Vec<Value> = literals.map(|literal| value(literal).unwrap()).collect();
    for first in &sets {
        assert!(first.intersect(&first.complement().unwrap()).unwrap().is_empty());
        for second in &sets {
            let both = first.intersect(second).unwrap();
            let rest = both.complement().unwrap();
            for value in &values {
                let expected = first.contains(value) && second.contains(value);
                assert_eq!((both.contains(value), rest.contains(value)), (expected, !expected));
                assert!(!(expected && both.is_empty()));
            }
        }
    }
}

fn clique(size: usize) -> Vec<(usize, usize)> {
    (0..size).flat_map(|first| (0..first).map(move |second| (first, second))).collect()
}

#[test]
fn pigeons_are_counted_not_searched() {
    let bytes = |count| vec![range("xsd:byte").unwrap(); count];
    assert_eq!(assignable(&bytes(256), &clique(256), &mut 1_000_000), Some(true));
    assert_eq!(assignable(&bytes(257), &clique(257), &mut 1_000_000), Some(false));
    assert_eq!(assignable(&bytes(257), &clique(257)[1..], &mut 100), None);
}

proptest! {
    #[test]
    fn assignments_agree_with_trying_all(
        masks in prop::collection::vec(prop::sample::select(vec![1, 3, 3, 5, 6, 7, 7, 7, 7]), 6),
        edges in prop::sample::subsequence(clique(6), 5..13),
    ) {
        let values = ["'a'", "'b'", "'c'"].map(|literal| value(literal).unwrap());
        let set = |mask: &usize| {
            ValueSet::listed((0..3).filter(|at| mask >> at & 1 == 1).map(|at| values[at].clone()))
        };
        let expected = (0..3usize.pow(6)).any(|code| {
            let choice = |variable: usize| code / 3usize.pow(variable as u32) % 3;
            (0..6).all(|variable| masks[variable] >> choice(variable) & 1 == 1)
                && edges.iter().all(|&(first, second)| choice(first) != choice(second))
        });
        let sets: Vec<ValueSet> = masks.iter().map(set).collect();
        prop_assert_eq!(assignable(&sets, &edges, &mut 100_000), Some(expected));
    }
}
