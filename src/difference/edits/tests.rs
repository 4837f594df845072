use super::*;
use crate::model::testing::versions;

/// Each edit as `sign kind axiom`, and each rename as `old new edits`, in short names.
fn compare(old: &str, new: &str) -> (Vec<String>, Vec<String>) {
    let (store, old, new) = versions(old, new);
    let (edits, renames) = find(&store, &old, &new);
    let short =
        |id| functional::axiom(&store, id).replace("<http://example.org/", "").replace('>', "");
    let edits = edits.iter().map(|edit| {
        let sign = if edit.change == Change::Added { '+' } else { '-' };
        format!("{sign} {:?} {}", edit.kind, short(edit.axiom))
    });
    let renames =
        renames.iter().map(|r| format!("{} {} {}", short(r.old), short(r.new), r.edits.len()));
    (edits.collect(), renames.collect())
}

#[test]
fn order_and_repeats_are_no_edits() {
    let old = "SubClassOf(:A :B) EquivalentClasses(:C :D) SubClassOf(:A :B)";
    assert_eq!(compare(old, "EquivalentClasses(:D :C) SubClassOf(:A :B)"), (vec![], vec![]));
}

#[test]
fn an_axiom_moved_between_files_is_no_edit() {
    let (store, old, mut new) = versions("SubClassOf(:A :B)", "SubClassOf(:A :B)");
    new.files.push("import.owl".into());
    new.statements[0].file = 1;
    assert!(find(&store, &old, &new).0.is_empty());
}

#[test]
fn a_logical_axiom_is_one_edit_however_often_it_is_stated() {
    let new = r#"SubClassOf(:A :B) SubClassOf(Annotation(:p "x") :A :B)"#;
    assert_eq!(compare("", new).0, ["+ Logical SubClassOf(A B)"]);
}

#[test]
fn a_change_of_annotations_alone_is_not_logical() {
    let (edits, _) = compare("SubClassOf(:A :B)", r#"SubClassOf(Annotation(:p "x") :A :B)"#);
    assert_eq!(edits, ["- Annotation SubClassOf(A B)", "+ Annotation SubClassOf(A B)"]);
}

#[test]
fn the_order_of_edits_is_not_that_of_the_file() {
    let mut axioms = [
        "SubClassOf(ObjectSomeValuesFrom(:r :A) :B)",
        "SubClassOf(:B :D)",
        "SubClassOf(:B :C)",
        "DisjointClasses(:Z :B)",
        "SubClassOf(:A :C)",
    ];
    let (forward, _) = compare("", &axioms.join(" "));
    axioms.reverse();
    assert_eq!(compare("", &axioms.join(" ")).0, forward);
    assert_eq!(forward[0], "+ Logical SubClassOf(A C)");
    assert_eq!(forward[4], "+ Logical SubClassOf(ObjectSomeValuesFrom(r A) B)");
}

#[test]
fn subjects_are_where_an_editor_would_look() {
    for (axioms, expected) in [
        ("SubObjectPropertyOf(ObjectPropertyChain(:a :b) :r)", Some("r")),
        ("ClassAssertion(:A :i)", Some("i")),
        ("EquivalentClasses(ObjectSomeValuesFrom(:r :A) :B)", Some("B")),
        ("DisjointClasses(:A :B) Declaration(Class(:B))", Some("B")),
        ("SubClassOf(ObjectSomeValuesFrom(:r :A) :B)", None),
    ] {
        let (store, old, new) = versions("", axioms);
        let subject = find(&store, &old, &new).0[0].subject;
        assert_eq!(subject.map(|iri| vocabulary::split(store.text(iri)).1), expected, "{axioms}");
    }
}

#[test]
fn declaring_a_name_in_use_follows_already() {
    let new = "SubClassOf(:A :B) Declaration(Class(:A)) Declaration(Class(:C))";
    let (store, old, new) = versions("SubClassOf(:A :B)", new);
    let effects: Vec<Effect> = find(&store, &old, &new).0.iter().map(|edit| edit.effect).collect();
    assert_eq!(effects, [Effect::Follows, Effect::Unknown]);
}

#[test]
fn renames_that_refer_to_each_other_are_found_without_labels() {
    let chain = |[a, b, c]: [&str; 3]| {
        format!("SubClassOf(:{a} :{b}) SubClassOf(:{b} :{c}) SubClassOf(:{c} :Top)")
    };
    let (_, renames) = compare(&chain(["A", "B", "C"]), &chain(["Z", "Y", "X"]));
    assert_eq!(renames, ["C X 4", "B Y 4", "A Z 2"]);
}

#[test]
fn a_rename_carries_the_obo_id_and_leaves_other_edits_over() {
    let term = |id: &str, comment: &str| {
        format!(
            r#"SubClassOf(:{id} :Top) AnnotationAssertion(rdfs:label :{id} "valve")
            AnnotationAssertion(<{}> :{id} "{id}") AnnotationAssertion(rdfs:comment :{id} "{comment}")"#,
            vocabulary::OBO_ID
        )
    };
    let (edits, renames) = compare(&term("Temp", "draft"), &term("Real", "final"));
    assert_eq!((edits.len(), renames), (8, vec!["Temp Real 6".to_owned()]));
}

#[test]
fn a_namespace_move_is_a_rename_of_each_term() {
    let old = "Declaration(Class(:A)) SubClassOf(:B :Top) SubClassOf(:C :Top)";
    let new = ["A", "B", "C"].iter().fold(old.to_owned(), |text, name| {
        text.replace(&format!(":{name}"), &format!("<http://example.org/2/{name}>"))
    });
    assert_eq!(compare(old, &new).1, ["A 2/A 2", "B 2/B 2", "C 2/C 2"]);
}

#[test]
fn a_term_replaced_by_another_is_no_rename() {
    let term = |id: &str| {
        format!(r#"SubClassOf(:{id} :Top) AnnotationAssertion(rdfs:label :{id} "{id}")"#)
    };
    assert!(compare(&term("A"), &term("B")).1.is_empty());
    assert!(compare("Declaration(Class(:A))", "Declaration(Class(:B))").1.is_empty());
}
