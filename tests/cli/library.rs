//! The library, as another crate sees it.

use git_owl::{Change, Logic, Options, Signature, Verdict, Versions};

use crate::common::{BASE, Sandbox, assert_has, catalog, named, ontology};

fn versions(old: &str, new: &str) -> Versions {
    Versions::from_bytes(ontology(old), ontology(new)).unwrap()
}

#[test]
fn the_same_versions_are_compared_over_one_signature_after_another() {
    let kept = "SubClassOf(:A :B) Declaration(Class(:C))";
    let mut versions = versions(&format!("{kept}\nSubClassOf(:B :C)"), kept);

    let difference = versions.compare(&Signature::of([":A", ":C", ":Z"])).unwrap();
    assert_eq!(difference.verdict(), Verdict::Different);
    assert!(difference.gained().is_empty() && difference.undecided().is_empty());
    let about_a = difference.lost().iter().find(|one| one.term() == Some(&format!("{BASE}A")));
    let lost = about_a.unwrap();
    assert_eq!(lost.example().unwrap(), format!("SubClassOf(<{BASE}A> <{BASE}C>)"));
    assert_eq!(lost.in_words(), Some("A SubClassOf C"));
    assert!(lost.is_confirmed());
    let [cause] = *lost.causes() else { panic!("{lost:?}") };
    let edit = &difference.edits()[cause];
    assert_eq!((edit.change(), edit.file(), edit.line()), (Change::Removed, "old", Some(4)));
    assert!(edit.is_logical() && !edit.is_unchecked());
    assert_has(&difference.notes().concat(), ":Z");

    let difference = versions.compare(&Signature::of([":A", ":B"])).unwrap();
    assert_eq!((difference.verdict(), difference.notes()), (Verdict::Same, &[][..]));
}

#[test]
fn a_search_without_steps_is_undecided_and_says_why() {
    // The same over the shared terms, but only a search through the three ways shows it.
    let each_way = |rest: &str| {
        [":A :B", ":B :C", ":A :C"]
            .map(|way| format!("SubClassOf(ObjectIntersectionOf({way}{rest})"))
            .join(" ")
    };
    let old = each_way(") :X") + " SubClassOf(ObjectIntersectionOf(:X :D) :G)";
    let (mut versions, shared) = (versions(&old, &each_way(" :D) :G")), Signature::shared());
    assert_eq!(versions.compare(&shared).unwrap().verdict(), Verdict::Same);
    let difference = versions.compare_with(&shared, &Options::default().budget(0)).unwrap();
    assert_eq!(difference.verdict(), Verdict::Undecided);
    let open = &difference.undecided()[0];
    assert_eq!((open.change(), open.reason()), (Change::Removed, "budget"));
}

#[test]
fn imports_are_read_beside_files_and_missing_from_bytes() {
    let (folder, entry) = (Sandbox::new(), named("a", &["b"], ""));
    for (side, axiom) in [("old", "SubClassOf(:A :B)"), ("new", "SubClassOf(:B :A)")] {
        folder.write(&format!("{side}/a.ofn"), &entry);
        folder.write(&format!("{side}/b.ofn"), named("b", &[], axiom));
        folder.write(&format!("{side}/catalog-v001.xml"), catalog(&[("b", "b.ofn")]));
    }
    let mut files =
        Versions::from_files(folder.path("old/a.ofn"), folder.path("new/a.ofn")).unwrap();
    let difference = files.compare(&Signature::shared()).unwrap();
    assert_eq!(difference.gained()[0].in_words(), Some("B SubClassOf A"));
    assert!(difference.missing_imports().is_empty());

    let difference = Versions::from_bytes(&entry, &entry).unwrap().compare(&Signature::shared());
    assert_eq!(difference.unwrap().missing_imports(), ["http://example.org/b"]);
    let mut dropped = Versions::from_bytes(&entry, named("a", &[], "")).unwrap();
    assert_eq!(dropped.compare(&Signature::shared()).unwrap().verdict(), Verdict::Undecided);
}

#[test]
fn bad_input_is_an_error_that_names_its_place() {
    let error = Versions::from_bytes(ontology(""), ontology("SubClassOf(:A)")).unwrap_err();
    assert_has(&error.to_string(), "new: line 3");
    let error = Versions::from_files("absent.ofn", "absent.ofn").unwrap_err();
    assert_has(&error.to_string(), "absent.ofn: no such file");
}

#[test]
fn a_deep_expression_needs_no_large_stack_of_the_caller() {
    let deep = format!("{}:B{}", "ObjectSomeValuesFrom(:r ".repeat(1_900), ")".repeat(1_900));
    let old = format!("SubClassOf(:A {deep})");
    let compare = move || versions(&old, "").compare(&Signature::shared()).unwrap().edits().len();
    let small = std::thread::Builder::new().stack_size(128 << 10);
    assert_eq!(small.spawn(compare).unwrap().join().unwrap(), 1);
}

#[test]
fn a_contradiction_over_an_individual_takes_more_than_el() {
    let old = "DisjointClasses(:A :B) ClassAssertion(:A :i)";
    let mut versions = versions(old, &format!("{old} ClassAssertion(:B :i)"));
    let mut under = |logic| {
        versions.compare_with(&Signature::shared(), &Options::default().logic(logic)).unwrap()
    };
    assert_eq!(under(Logic::Dl).consistent(), [Some(true), Some(false)]);
    assert_eq!(under(Logic::El).verdict(), Verdict::Undecided);
}
