//! What a report counts, folds and calls by name.

use serde_json::Value;

use crate::difference::{Consistency, Reason, Side, Witness};
use crate::report::tests::{adjusted, as_format, assert_has, many, styled, text};
use crate::report::{Format, Style};

const OBO: &str = "http://purl.obolibrary.org/obo/";

fn json(old: &str, new: &str) -> Value {
    let report: Value = serde_json::from_str(&styled(old, new, as_format(Format::Json))).unwrap();
    report["ontologies"][0].clone()
}

/// The distinct values of a field, sorted.
fn values(items: &Value, field: &str) -> Vec<String> {
    let items = items.as_array().unwrap().iter();
    let mut values: Vec<String> =
        items.filter_map(|item| Some(item[field].as_str()?.into())).collect();
    values.sort();
    values.dedup();
    values
}

/// Forty classes that are defined by a cell being epithelial, and so gain odd combinations.
fn cells() -> String {
    let defined =
        |n| format!("EquivalentClasses(:Epithelial{n} ObjectIntersectionOf(:Epithelial :Kind{n}))");
    many(40, defined)
        + " SubClassOf(:Granulosa :Follicular) DisjointClasses(:Epithelial :Leukocyte)
        SubClassOf(:Luteal ObjectSomeValuesFrom(:from :Granulosa))
        SubClassOf(:Gland ObjectSomeValuesFrom(:has :Luteal))"
}

#[test]
fn the_headline_counts_what_an_editor_knows_by_name() {
    let (old, new) = (cells(), cells() + " SubClassOf(:Follicular :Epithelial)");
    let expected = "\
test.ofn: meaning changed (1 edit; 2 classes gained a superclass, 1 other term a relation)
Also gained: 1 disjointness. 41 other terms changed only in combinations of terms.
";
    let report = text(&old, &new);
    assert!(report.starts_with(expected), "{report}");
    assert_has(
        &report,
        &[
            "+ SubClassOf Epithelial gained; 1 term inherits it\n",
            "gained Follicular DisjointWith Leukocyte\n",
            "gained Luteal SubClassOf from some Epithelial\n",
        ],
    );
    assert!(!report.contains("Kind7"), "{report}");
    let all = styled(&old, &new, Style { all: true, ..Style::default() });
    assert!(all.starts_with(expected), "{all}");
    assert_has(&all, &["Follicular and Kind7 SubClassOf Epithelial7 shows only in combination"]);
    let kinds = values(&json(&old, &new)["gained"]["witnesses"], "kind");
    assert_eq!(kinds, ["combination", "disjointness", "hierarchy", "relation"]);
}

#[test]
fn the_page_marks_as_many_terms_as_the_headline_counts() {
    let page = styled(
        &cells(),
        &(cells() + " SubClassOf(:Follicular :Epithelial)"),
        as_format(Format::Html),
    );
    let data = page
        .split_once(r#"type="application/json">"#)
        .unwrap()
        .1
        .split_once("</script>")
        .unwrap()
        .0;
    let data: Value = serde_json::from_str(data).unwrap();
    let marked = |mark: &str| {
        let terms = data["terms"].as_array().unwrap().iter();
        terms.filter(|term| term["marks"].as_array().unwrap().contains(&mark.into())).count()
    };
    assert_eq!(["gained-superclass", "gained-relation", "combination"].map(marked), [2, 1, 41]);
}

#[test]
fn a_change_that_shows_only_in_combination_still_has_an_example() {
    let old = "EquivalentClasses(:Hidden ObjectIntersectionOf(:A :B)) Declaration(Class(:C))";
    let new = old.replace("Hidden", "Other") + " SubClassOf(:Other :C) SubClassOf(:Other :New)";
    assert_has(
        &text("Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C))", &new),
        &["meaning changed", "shown only by combinations of terms)", "gained A and B SubClassOf C"],
    );
}

#[test]
fn many_edits_with_many_consequences_stay_within_forty_lines() {
    let old = many(10, |n| {
        let members = many(30, |m| format!("SubClassOf(:M{n}x{m} ObjectSomeValuesFrom(:r :B{n}))"));
        format!("{members} Declaration(Class(:D{n}))")
    });
    let new = many(10, |n| format!("EquivalentClasses(:D{n} ObjectSomeValuesFrom(:r :B{n}))"));
    let report = text(&old, &format!("{old} {new}"));
    assert_has(
        &report,
        &["300 classes gained a superclass", "300 classes changed as a side effect"],
    );
    let is_edit = |line: &&str| line.is_empty() || line.starts_with(['@', '+']);
    assert!(report.lines().filter(|line| !is_edit(line)).count() <= 40, "{report}");
    assert!((0..10).all(|n| report.contains(&format!(" SubClassOf D{n}"))), "{report}");
}

#[test]
fn an_obsoletion_is_one_line_and_its_effect_on_others() {
    let label = |text| format!(r#"AnnotationAssertion(rdfs:label :Dead "{text}")"#);
    let kept = "Declaration(Class(:Heir)) SubClassOf(:Parent :Root) Declaration(Class(:Whole)) Declaration(ObjectProperty(:in))";
    let old = format!(
        "{kept} {} SubClassOf(:Dead :Parent) SubClassOf(:Dead ObjectSomeValuesFrom(:in :Whole)) SubClassOf(:Child :Dead)",
        label("valve")
    );
    let dead = format!(
        r#"{kept} {} Declaration(Class(:Dead)) AnnotationAssertion(owl:deprecated :Dead "true"^^xsd:boolean)
        AnnotationAssertion(<{OBO}IAO_0100001> :Dead :Heir)"#,
        label("obsolete valve")
    );
    let new = format!("{dead} SubClassOf(:Child :Parent)");
    let report = text(&old, &new);
    assert_has(
        &report,
        &[
            "1 class lost a superclass)",
            "1 term obsoleted, 1 moved.",
            "@@ Child @@ moved\n- SubClassOf 'valve' lost\n",
            "@@ valve (Dead) @@ obsoleted, replaced by Heir\n",
        ],
    );
    assert!(!report.contains("obsolete valve") && !report.contains("Whole"), "{report}");
    let patterns = values(&json(&old, &new)["edits"], "pattern");
    assert_eq!(patterns, ["node-move", "node-obsoletion-with-direct-replacement"]);

    // A child that is left behind loses what the obsolete term gave it.
    assert_has(
        &text(&old, &format!("{dead} SubClassOf(:Child :Dead)")),
        &["obsoleted, replaced by Heir\n- SubClassOf Parent\n", "lost Child SubClassOf Parent"],
    );
}

#[test]
fn a_merge_is_known_by_its_alternative_id() {
    let old = format!("SubClassOf(<{OBO}X_1> :P) SubClassOf(<{OBO}X_2> :P)");
    let new = format!(
        r#"SubClassOf(<{OBO}X_2> :P)
        AnnotationAssertion(<http://www.geneontology.org/formats/oboInOwl#hasAlternativeId> <{OBO}X_2> "X:1")"#
    );
    assert_has(&text(&old, &new), &["1 term merged.", "@@ X:1 @@ merged into X:2\n"]);
}

#[test]
fn a_label_that_only_gains_a_language_is_no_rename() {
    let label = |text| format!("AnnotationAssertion(rdfs:label :A {text})");
    assert_has(&text(&label(r#""a""#), &label(r#""b""#)), &["1 term renamed.", "@@ renamed\n"]);
    assert!(!text(&label(r#""a""#), &label(r#""a"@en"#)).contains("renamed"));
}

#[test]
fn a_long_expression_has_its_changed_part_marked() {
    let definition = |more: &str, filler| {
        format!(
            "EquivalentClasses(:A ObjectIntersectionOf(:Neuron {more} ObjectSomeValuesFrom(:hasPart :Axon)
            ObjectSomeValuesFrom(:partOf ObjectIntersectionOf(:Layer :{filler}))))
            Declaration(Class(:Cortex)) Declaration(Class(:Retina))"
        )
    };
    assert_has(
        &text(&definition("", "Cortex"), &definition("", "Retina")),
        &[
            "- EquivalentTo Neuron and (hasPart some Axon) and (partOf some ([-Cortex-] and Layer))",
            "+ EquivalentTo Neuron and (hasPart some Axon) and (partOf some (Layer and {+Retina+}))",
        ],
    );
    let more = many(200, |n| format!("ObjectSomeValuesFrom(:marker :Gene{n})"));
    assert_has(
        &text(&definition(&more, "Cortex"), &definition(&more, "Retina")),
        &["+ EquivalentTo Neuron and … and (partOf some (Layer and {+Retina+}))"],
    );
}

#[test]
fn what_is_not_confirmed_says_so() {
    let old = "SubClassOf(:A :B) SubClassOf(:X ObjectSomeValuesFrom(:r :A))";
    let new = "Declaration(Class(:B)) SubClassOf(:X ObjectSomeValuesFrom(:r :A))";
    let report = adjusted(old, new, Style::default(), |entry| {
        let witnesses = entry.comparison.lost.witnesses.iter_mut();
        witnesses.for_each(|witness| witness.unconfirmed = Some(Reason::Budget));
    });
    assert_has(
        &report,
        &[
            "meaning changed, not confirmed",
            "- SubClassOf B lost, not confirmed",
            "lost X SubClassOf r some B not confirmed",
            "Not confirmed: 2 consequences may hold in both versions",
        ],
    );
}

#[test]
fn an_axiom_that_is_its_own_witness_is_not_repeated() {
    let old = "Declaration(ObjectProperty(:r))";
    let report =
        adjusted(old, &format!("{old} FunctionalObjectProperty(:r)"), Style::default(), |entry| {
            let edit = &mut entry.comparison.edits[0];
            edit.unchecked = false;
            let witness = Witness {
                example: Some(edit.axiom),
                causes: vec![0],
                ..Witness::new(Side::Axiom, None)
            };
            entry.comparison.gained.witnesses = vec![witness];
        });
    assert_has(&report, &["(1 edit; 1 axiom gained)", "+ Characteristics Functional gained\n"]);
    assert_eq!(report.matches("Functional").count(), 1);
}

#[test]
fn an_inconsistency_leads_with_its_reasons() {
    let old = "DisjointClasses(:A :B) ClassAssertion(:A :a)";
    let report =
        adjusted(old, &format!("{old} ClassAssertion(:B :a)"), Style::default(), |entry| {
            let justification = entry.new.statements.iter().map(|one| one.axiom).collect();
            entry.comparison.consistency[1] =
                Consistency::Inconsistent { causes: vec![0], justification };
        });
    assert_has(
        &report,
        &[
            "the ontology became inconsistent",
            "now inconsistent",
            "a Type A",
            "+ a Type B",
            "A DisjointWith B",
        ],
    );
}

#[test]
fn one_term_put_for_another_in_many_axioms_is_one_hunk() {
    let defined = |relation| {
        many(50, |n| {
            format!(
                "EquivalentClasses(:C{n} ObjectIntersectionOf(:G{n} ObjectSomeValuesFrom(:{relation} :Normal)))"
            )
        }) + " Declaration(ObjectProperty(:above)) Declaration(ObjectProperty(:more))"
    };
    let report = text(&defined("above"), &defined("more"));
    assert_has(
        &report,
        &[
            "@@ the same replacement in 50 terms @@",
            "For C0:\n- EquivalentTo G0 and (above some Normal) lost\n",
        ],
    );
    assert_eq!(report.matches("@@ the").count(), 1, "{report}");
}

#[test]
fn a_term_that_is_only_referred_to_is_not_counted_as_added() {
    let new = "SubClassOf(:New :Imported) Declaration(Class(:New)) Declaration(Class(:Imported))";
    assert_has(
        &text("Declaration(Class(:Old))", &format!("Declaration(Class(:Old)) {new}")),
        &["1 term added.", "@@ New @@ new class", "@@ Imported @@ class now referred to"],
    );
}

#[test]
fn a_chain_that_shows_in_a_combination_is_itself_gained() {
    let old = "ObjectPropertyDomain(:t :Process) Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s))";
    let report = text(old, &format!("{old} SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)"));
    assert_has(&report, &["(1 edit; 1 axiom gained)", "+ r o s SubPropertyOf t gained\n"]);
}

#[test]
fn losses_stand_under_the_removal_and_gains_under_the_addition() {
    let kept =
        "SubClassOf(:X ObjectSomeValuesFrom(:r :A)) Declaration(Class(:B)) Declaration(Class(:C))";
    assert_has(
        &text(&format!("{kept} SubClassOf(:A :B)"), &format!("{kept} SubClassOf(:A :C)")),
        &["- SubClassOf B lost\n lost X SubClassOf r some B\n+ SubClassOf C gained\n gained X"],
    );
}

#[test]
fn an_edit_without_effect_is_not_named_as_a_cause() {
    let kept = "SubClassOf(:Act ObjectSomeValuesFrom(:r :Sharing)) Declaration(Class(:Plan))";
    let report = text(
        &format!("{kept} SubClassOf(:Sharing :Instrument) SubClassOf(:Instrument :Plan)"),
        &format!("{kept} SubClassOf(:Sharing :Rule) SubClassOf(:Rule :Instrument)"),
    );
    assert_has(
        &report,
        &[
            "(1 of 3 edits",
            "- SubClassOf Plan lost",
            "lost Act SubClassOf r some Plan\n",
            "@@ Sharing @@",
        ],
    );
}

#[test]
fn a_relation_is_told_of_the_edited_term_and_not_of_a_subclass() {
    let kept = "SubClassOf(:Tag :Evidence) SubClassOf(:Blot :Evidence) Declaration(Class(:Process))
        Declaration(ObjectProperty(:in)) Declaration(ObjectProperty(:r))";
    let new = format!(
        "{kept} SubClassOf(:Evidence ObjectSomeValuesFrom(:in :New)) SubClassOf(:New :Process)
        SubClassOf(:Tag ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:r :Process)))"
    );
    let report = text(kept, &new);
    assert_has(&report, &["gained Evidence SubClassOf in some Process", "2 terms inherit it"]);
}

#[test]
fn terms_of_different_kinds_do_not_share_a_declaration() {
    let used = many(3, |n| format!(r#"SubClassOf(:C{n} :D) AnnotationAssertion(:p{n} :D "x")"#));
    let note = r#"Annotation(rdfs:comment "borrowed")"#;
    let declared = many(3, |n| {
        format!("Declaration({note} Class(:C{n})) Declaration({note} AnnotationProperty(:p{n}))")
    });
    let report = text(&used, &format!("{used} {declared}"));
    assert_has(&report, &["C0, C1, C2\n+ declared as class"]);
    assert_has(&report, &["p0, p1, p2\n+ declared as annotation property"]);
}

#[test]
fn no_part_is_marked_that_only_moved_to_another_axiom() {
    let some = "ObjectSomeValuesFrom(:isAboutSomethingWithALongName :AnotherLongNameForAClass)";
    let both = format!("ObjectIntersectionOf(:Factsheet {some})");
    let apart = format!("SubClassOf(:A :Factsheet) SubClassOf(:A {some})");
    for whole in [format!("SubClassOf(:A {both})"), format!("EquivalentClasses(:A {both})")] {
        for report in [text(&whole, &apart), text(&apart, &whole)] {
            assert!(report.contains("Factsheet and (isAbout"), "{report}");
        }
    }
    assert_has(
        &text(&format!("SubClassOf(:A {both})"), &format!("SubClassOf(:A {some})")),
        &["[-Factsheet-]"],
    );
}

#[test]
fn a_new_definition_stands_with_the_one_that_it_replaces() {
    let version = |genus, filler| {
        format!(
            "EquivalentClasses(:A ObjectIntersectionOf(:{genus} ObjectSomeValuesFrom(:r :{filler})))
            SubClassOf(:A ObjectSomeValuesFrom(:r :{filler})) SubClassOf(:G :E) SubClassOf(:H :F)"
        )
    };
    let report = text(&version("G", "F"), &version("H", "E"));
    let edits = report.lines().filter(|line| line.starts_with(['-', '+']));
    let starts: Vec<&str> = edits.map(|line| &line[..5]).collect();
    assert!(starts.windows(2).any(|pair| pair == ["- Equ", "+ Equ"]), "{report}");
    assert!(report.lines().next().unwrap().contains("2 edits"), "{report}");
}

#[test]
fn a_line_added_to_a_text_leaves_the_last_word_unmarked() {
    let note = |text| format!("AnnotationAssertion(rdfs:comment :A \"{text}\")");
    assert_has(
        &text(&note("see http://example.org/1"), &note("see http://example.org/1\nand more")),
        &[r#""see http://example.org/1{+\nand more+}""#],
    );
}

#[test]
fn in_a_long_report_annotations_do_not_bury_consequences() {
    let version = |terms, has_all: bool| {
        many(terms, |n| {
            let notes =
                many(8, |m| format!(r#"AnnotationAssertion(rdfs:comment :A{n} "{n} {m}")"#));
            let rest =
                if has_all { format!("SubClassOf(:A{n} :B{n}) {notes}") } else { String::new() };
            format!("Declaration(Class(:A{n})) Declaration(Class(:B{n})) {rest}")
        })
    };
    assert_has(
        &text(&version(20, true), &version(20, false)),
        &["- SubClassOf B0 lost\n", "\"0 2\"\n… and 5 more edits (comment)"],
    );
    assert!(!text(&version(2, true), &version(2, false)).contains("more edits"));
}

#[test]
fn the_versions_of_imported_files_are_only_counted() {
    let version = |date| {
        many(4, |n| {
            format!(r#"Annotation(owl:versionInfo "{date} {n}") Annotation(:p{n} "{date}")"#)
        })
    };
    let (old, new) = (version("May"), version("June"));
    assert_has(&text(&old, &new), &["@@ ontology header @@\n~", "{+June+} 3"]);
    let report = adjusted(&old, &new, Style::default(), |entry| {
        entry.comparison.edits.iter_mut().for_each(|edit| edit.file = 1);
    });
    assert_has(&report, &["@@ ontology header @@", "\n… 8 edits (versionInfo: 4"]);
}
