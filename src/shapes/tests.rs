//! Worked cases. `tests/shapes/against_pyshacl.py` has the random ones.

use super::{Evidence, Validator, compare};
use crate::model::{Ontology, Store};
use crate::syntax::{Declared, rdf};

fn version(store: &mut Store, triples: &str) -> Ontology {
    let text =
        format!("@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> . {triples}");
    let document = rdf::scan_turtle(&text).unwrap().finish(&Declared::default()).unwrap();
    let here = store.absorb(&document.store);
    let statements = document.statements.iter().map(|it| it.absorbed(&here)).collect();
    Ontology { statements, ..Ontology::default() }
}

/// Each revision as its shape, its path, and `+` if tightened, `-` if loosened and `?` for each doubt.
fn revisions(old: &str, new: &str) -> String {
    let store = &mut Store::default();
    let versions = [old, new].map(|triples| version(store, triples));
    let validators = versions.each_ref().map(|version| Validator::new(store, version));
    let found = compare(store, versions.each_ref(), 100_000_000);
    let told = found.iter().map(|one| {
        let name = |iri| store.text(iri).replace("urn:x:", "");
        let mut text = format!(
            "{} {} ",
            name(one.shape),
            one.path.as_ref().map_or(".".into(), |it| it.text(&name))
        );
        for (kept, evidence, sign) in [(0, &one.tightened, '+'), (1, &one.loosened, '-')] {
            match evidence {
                Evidence::None => continue,
                Evidence::Unknown(_) => text.push('?'),
                Evidence::Example(data) => {
                    assert_eq!(validators[kept].validate(store, data), []);
                    assert!(
                        validators[1 - kept].validate(store, data).iter().any(|it| it.is_proved)
                    );
                    text.push(sign);
                }
            }
        }
        text
    });
    Vec::from_iter(told).join(", ")
}

fn on_p(constraints: &str) -> String {
    format!(":S sh:targetClass :A ; sh:property [ sh:path :p ; {constraints} ] .")
}

#[test]
fn each_component_is_found_tighter_and_looser() {
    for (loose, tight) in [
        ("sh:maxCount 40", "sh:maxCount 30"),
        ("sh:minCount 1", "sh:minCount 2"),
        ("sh:nodeKind sh:BlankNodeOrIRI", "sh:class :B"),
        ("sh:nodeKind sh:Literal", "sh:datatype xsd:gYear"),
        ("sh:minInclusive 0", "sh:minExclusive 0"),
        ("sh:maxInclusive 0.25", "sh:maxInclusive 0.2"),
        ("sh:maxExclusive '2020-03-02'^^xsd:date", "sh:maxExclusive '2020-03-01'^^xsd:date"),
        ("sh:maxLength 2000", "sh:maxLength 255"),
        (r"sh:pattern '^\\d+$'", r"sh:pattern '^\\d{4}$'"),
        ("sh:pattern '^a' ; sh:flags 'i'", "sh:pattern '^a'"),
        (
            "sh:nodeKind sh:IRI ; sh:pattern '^http://x/'",
            "sh:nodeKind sh:IRI ; sh:pattern '^http://x/y'",
        ),
        ("sh:languageIn ('en' 'de')", "sh:languageIn ('en')"),
        ("sh:uniqueLang true", "sh:maxCount 1"),
        ("sh:in (1 2 :a)", "sh:in (1 :a)"),
        ("sh:minCount 1", "sh:hasValue :a"),
        ("sh:lessThanOrEquals :q", "sh:lessThan :q"),
        ("sh:disjoint :q", "sh:maxCount 0"),
        ("sh:equals :q ; sh:deactivated true", "sh:equals :q"),
        ("sh:not [ sh:class :B ; sh:class :C ]", "sh:not [ sh:class :B ]"),
        ("sh:or ([ sh:class :B ] [ sh:class :C ])", "sh:xone ([ sh:class :B ] [ sh:class :C ])"),
        (
            "sh:qualifiedMaxCount 1 ; sh:qualifiedValueShape [ sh:class :B , :C ]",
            "sh:qualifiedMaxCount 1 ; sh:qualifiedValueShape [ sh:class :B ]",
        ),
    ] {
        assert_eq!(revisions(&on_p(loose), &on_p(tight)), "S p +", "{tight}");
        assert_eq!(revisions(&on_p(tight), &on_p(loose)), "S p -", "{tight}");
    }
    assert_eq!(
        revisions(&on_p("sh:datatype xsd:date"), &on_p("sh:datatype xsd:dateTime")),
        "S p +-"
    );
}

#[test]
fn what_constrains_nothing_is_not_listed() {
    let named =
        ":T sh:targetClass :A ; sh:node :U . :U sh:property :P . :P sh:path :p ; sh:class :B .";
    assert_eq!(revisions(&on_p("sh:class :B"), named), "");
    for (one, other) in [
        (
            "sh:class :B",
            "sh:class :B ; sh:nodeKind sh:BlankNodeOrIRI ; sh:order 2 ; sh:severity sh:Info",
        ),
        (
            "sh:datatype xsd:integer ; sh:minExclusive 0",
            "sh:datatype xsd:integer ; sh:minInclusive 1",
        ),
        ("sh:in ('a' 'b')", "sh:in ('b' 'a') ; sh:datatype xsd:string ; sh:maxCount 2"),
        ("sh:pattern '^(a|b)+$'", "sh:pattern '^[ab][ab]*$' ; sh:minLength 1"),
        ("sh:sparql [ sh:select 'S' ]", "sh:sparql [ sh:select 'S' ; sh:message 'No' ]"),
        ("sh:node :S", "sh:node :S ; sh:name 'next'"),
    ] {
        assert_eq!(revisions(&on_p(one), &on_p(other)), "", "{other}");
    }
    let old = on_p("sh:class :B");
    assert_eq!(
        revisions(&old, &format!("{old} :New a owl:Class , sh:NodeShape ; sh:class :B .")),
        ""
    );
    assert_eq!(
        revisions(&old, &format!("{old} :New sh:targetClass :B ; sh:class :C .")),
        "New . +"
    );
}

#[test]
fn an_edit_is_reported_where_it_was_made() {
    let inner = |p, q| {
        format!(
            ":T sh:property [ sh:path :p ; sh:minCount {p} ] , [ sh:path :q ; sh:minCount {q} ] ."
        )
    };
    let outer = |how| format!(":S sh:targetClass :A ; sh:property [ sh:path :r ; {how} :T ] .");
    let pair = |how, [p, q]: [u8; 2]| {
        revisions(&(outer(how) + &inner(1, 1)), &(outer(how) + &inner(p, q)))
    };
    assert_eq!(pair("sh:node", [2, 0]), "T p +, T q -");
    assert_eq!(pair("sh:not", [2, 1]), "T p -");
    let old = on_p("sh:minCount 1");
    assert_eq!(revisions(&old, &old.replace("sh:targetClass :A ;", "")), "S . -");
    assert_eq!(revisions(&old, &old.replace(":A", ":A , :B")), "S . +");
    assert_eq!(revisions(&old, &old.replace(":p ", "[ sh:oneOrMorePath :p ] ")), "");
    assert_eq!(revisions(&old, &old.replace(":p ", "( :p :q ) ")), "S p/q +");
    let closed = format!("{old} :S sh:closed true ; sh:ignoredProperties (rdf:type) .");
    assert_eq!(revisions(&old, &closed), "S . +");
    assert_eq!(revisions(&closed, &format!("{closed} :S sh:property [ sh:path :q ] .")), "S q -");
}

#[test]
fn what_is_not_evaluated_is_undecided() {
    let query = |text| on_p(&format!("sh:sparql [ sh:select '{text}' ]"));
    assert_eq!(revisions(&query("one"), &query("other")), "S p ??");
    let prefixed =
        |iri| format!("{} :o sh:declare [ sh:prefix 'e' ; sh:namespace '{iri}' ] .", query("e:p"));
    assert_eq!(revisions(&prefixed("urn:a"), &prefixed("urn:b")), "S p ??");
    let own = |limit, ask| {
        format!(
            "{} :C sh:parameter [ sh:path :most ] ; sh:validator [ sh:ask '{ask}' ] .",
            on_p(&format!(":most {limit}"))
        )
    };
    assert_eq!(revisions(&own(1, "A"), &own(2, "A")), "S p ??");
    assert_eq!(revisions(&own(1, "A"), &own(1, "B")), "S p ??");
    let recursive = |more| format!("{} :S sh:class {more} .", on_p("sh:node :S"));
    assert_eq!(revisions(&recursive(":B"), &recursive(":B , :C")), "S . +?");
    assert_eq!(
        revisions(&on_p("sh:minCount 1"), &on_p("sh:minCount 1 ; sh:singleLine true")),
        "S p ?"
    );
    assert_eq!(revisions(&on_p("sh:maxCount 1"), &on_p("sh:maxcount 1")), "S p -");
    let targeted = |most| on_p(most).replace("sh:targetClass :A", "sh:target [ sh:select 'S' ]");
    assert_eq!(revisions(&targeted("sh:maxCount 2"), &targeted("sh:maxCount 1")), "S p ??");
}

#[test]
fn data_is_validated_with_its_own_hierarchy() {
    let store = &mut Store::default();
    let shapes = version(store, &on_p("sh:minCount 1"));
    let data = version(store, ":B rdfs:subClassOf :A . :x a :B . :y a :B ; :p 1 . :z a :C .");
    let validator = Validator::new(store, &shapes);
    let triples = validator.triples(store, data.statements.iter().map(|it| it.axiom));
    let found = validator.validate(store, &triples);
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| (store.text(it.focus), it.is_proved))),
        [("urn:x:x", true)]
    );
}
