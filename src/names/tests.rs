use super::*;
use crate::model::testing::versions;

pub const LABELS: &str = r#"
    AnnotationAssertion(rdfs:label :A "Herzklappe"@de) AnnotationAssertion(rdfs:label :A "valve"@en)
    AnnotationAssertion(rdfs:label :r "part of") AnnotationAssertion(rdfs:label :U "3' end")
    AnnotationAssertion(rdfs:label :X "wall") AnnotationAssertion(rdfs:label :Y "wall")
    Declaration(Class(:A)) Declaration(Class(:U)) Declaration(Class(:X)) Declaration(Class(:Y))
    Declaration(NamedIndividual(:A)) Declaration(ObjectProperty(:r))
    Declaration(Class(<http://purl.obolibrary.org/obo/HEART_0000042>))
    Declaration(Class(<http://elsewhere.example/Aorta>))
    Declaration(Class(<http://elsewhere.example/X>))"#;

#[test]
fn names_resolve_however_they_are_typed() {
    let (store, old, new) = versions(LABELS, "");
    let names = Names::new(&store, &[&old, &new]);
    let class = |iri: &str| Ok(store.find_entity(Op::Class, iri).unwrap());
    for name in
        ["valve", "'valve'", "Valve", ":A", "A", "<http://example.org/A>", "http://example.org/A"]
    {
        assert_eq!(names.resolve(name), class("http://example.org/A"), "{name}");
    }
    for name in ["HEART:0000042", "heart:0000042", "HEART_0000042", "obo:HEART_0000042"] {
        assert_eq!(names.resolve(name), class("http://purl.obolibrary.org/obo/HEART_0000042"));
    }
    assert_eq!(names.resolve(r"'3\' end'"), class("http://example.org/U"));
    assert_eq!(names.resolve("owl:Nothing"), Ok(Id::NOTHING));
}

#[test]
fn a_name_in_doubt_lists_the_candidates() {
    let (store, old, new) = versions(LABELS, "");
    let error = |name| Names::new(&store, &[&old, &new]).resolve(name).unwrap_err().to_string();
    let ids = "<http://example.org/X>, <http://example.org/Y>";
    assert_eq!(error("wall"), format!("'wall' names 2 terms; use an ID, such as {ids}"));
    assert_eq!(error("volve"), "no term has the label or ID 'volve'; did you mean valve (A)?");
    assert_eq!(error("liver"), "no term has the label or ID 'liver'");
}

#[test]
fn a_list_and_a_command_find_the_same_term_by_any_id() {
    let (store, old, new) = versions(LABELS, "");
    let (names, terms) = (Names::new(&store, &[&old, &new]), old.terms(&store));
    for name in [":A", ":a", "http://example.org/A", "heart:0000042", "HEART_0000042", "aorta"] {
        let listed = names.find_listed(&term_file::line(name, "t".into()), &terms);
        assert_eq!(listed, Ok(Some(vec![names.resolve(name).unwrap()])), "{name}");
    }
    // A line is cut at its first space, so a label there could be the start of another.
    assert_eq!(names.find_listed(&term_file::line("valve leaflet", "t".into()), &terms), Ok(None));
}

#[test]
fn a_prefix_with_two_meanings_has_the_newer_in_a_command_and_both_in_a_list() {
    let moved = "Declaration(Class(<http://example.org/2/A>))";
    let (store, old, mut new) = versions("Declaration(Class(:A))", moved);
    new.prefixes = vec![(String::new(), "http://example.org/2/".into())];
    let terms = [old.terms(&store), new.terms(&store)].concat();
    let names = Names::new(&store, &[&old, &new]);
    assert_eq!(names.resolve(":A"), Ok(terms[1]));
    let listed = names.find_listed(&term_file::line(":A", "t".into()), &terms);
    assert_eq!(listed, Ok(Some(terms)));
}
