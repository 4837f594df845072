//! The life of an ID: `id-reuse`, `dangling` and `import-clash`.

use super::own::{class, project};
use crate::common::{assert_has, assert_lacks, named};

const DEPRECATED: &str = "AnnotationAssertion(owl:deprecated :MY_2 \"true\"^^xsd:boolean)";

fn numbered(names: &[&str]) -> String {
    let term = |(at, name): (usize, &&str)| {
        let definition = format!("AnnotationAssertion(:definition :MY_{at} \"A {name}.\")\n");
        class(&format!("MY_{at}"), name) + &definition
    };
    names.iter().enumerate().map(term).collect()
}

#[test]
fn shifted_ids_are_blocked_and_a_new_label_or_a_merge_is_not() {
    let repo = project("", &numbered(&["bowline", "cleat", "hitch"]), "");
    let said = repo.edit(&numbered(&["anchor", "bowline", "cleat", "hitch"]), "").needs_accepting();
    assert_has(&said, "MY_1 was 'cleat', and is now 'bowline', which was MY_0");
    assert_eq!(repo.edit(&numbered(&["anchor", "bend", "cleat", "hitch"]), "").passes(), "");
    let merged = numbered(&["anchor", "cleat", "obsolete cleat", "hitch"])
        + DEPRECATED
        + "AnnotationAssertion(:IAO_0100001 :MY_2 :MY_1)";
    assert_eq!(repo.edit(&merged, "").passes(), "");
}

#[test]
fn references_that_lead_nowhere_are_named_once() {
    let own = class("MY_1", "root") + &class("MY_2", "spare") + "SubClassOf(:MY_1 :UP_1)";
    let up = class("UP_1", "agent");
    let repo = project("", &own, &up);
    let own = own + &class("MY_3", "child") + "Declaration(Class(:MY_11)) SubClassOf(:MY_3 :MY_11)";
    assert_has(&repo.edit(&own, &up).passes(), "MY_11 is defined nowhere");
    let own = own + DEPRECATED + "AnnotationAssertion(:IAO_0100001 :MY_2 :MY_999)";
    let said = repo.edit(&own, &up).passes();
    assert_has(&said, "MY_999, which leads to no term in use");
    assert_lacks(&said, "MY_11");
    assert_has(&repo.edit(&own, "").passes(), "agent (UP_1) is no longer defined");
}

#[test]
fn a_term_that_a_missing_import_may_hold_does_not_dangle() {
    let repo = project("", &class("MY_1", "root"), "Import(<http://example.org/absent>)");
    let own = class("MY_1", "root") + &class("MY_2", "new") + "SubClassOf(:MY_2 :UP_7)";
    assert_lacks(&repo.edit(&own, "Import(<http://example.org/absent>)").passes(), "dangling");
}

#[test]
fn two_versions_among_the_imports_get_one_warning() {
    let repo = project("", &class("MY_1", "root"), "Import(<http://example.org/1/base>)");
    for release in ["1", "2"] {
        let version = format!("<http://example.org/{release}/base>");
        repo.write(&format!("base-{release}.ofn"), named("base", &[], &version));
    }
    repo.commit("releases");
    let both = "Import(<http://example.org/1/base>) Import(<http://example.org/2/base>)";
    let said = repo.edit(&class("MY_1", "root"), both).passes();
    assert_has(&said, "<http://example.org/base> is read from base-1.ofn and base-2.ofn");
    assert_eq!(repo.edit(&class("MY_1", "top"), both).passes(), "");
}
