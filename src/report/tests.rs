//! Whole reports on small ontologies, with the real comparison behind them.

use super::outline::{Hunk, Line, Section};
use super::*;
use crate::difference::{self, Options, Side};
use crate::model::testing::{version, versions};

const HEART: &str = r#"
SubClassOf(:Mitral :Valve) SubClassOf(:Aorta :Artery) SubClassOf(:Artery :Vessel)
EquivalentClasses(:HeartDisease ObjectSomeValuesFrom(:in :HeartPart))
SubClassOf(:Stenosis ObjectSomeValuesFrom(:in :Valve))
AnnotationAssertion(rdfs:label :Valve "heart valve")"#;

/// Compares over the shared terms, lets `adjust` change the result, and renders it.
pub fn adjusted(old: &str, new: &str, style: Style, adjust: impl FnOnce(&mut Entry)) -> String {
    let (mut store, old, new) = versions(old, new);
    let (mut shared, in_new) = (old.terms(&store), new.terms(&store));
    shared.retain(|term| in_new.binary_search(term).is_ok());
    let options = Options { justifications: style.explain, ..Options::in_el() };
    let comparison = difference::compare(&mut store, &old, &new, &shared, &options);
    let mut entry = Entry { path: "test.ofn".into(), old, new, comparison, ..Entry::default() };
    adjust(&mut entry);
    let mut out = Vec::new();
    render(&Report { store: &store, entries: &[entry] }, &style, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

pub fn styled(old: &str, new: &str, style: Style) -> String {
    adjusted(old, new, style, |_| {})
}

pub fn text(old: &str, new: &str) -> String {
    styled(old, new, Style::default())
}

pub fn as_format(format: Format) -> Style {
    Style { format, ..Style::default() }
}

pub fn many(n: usize, axiom: impl Fn(usize) -> String) -> String {
    (0..n).map(axiom).collect::<Vec<_>>().join("\n")
}

#[track_caller]
pub fn assert_has(report: &str, parts: &[&str]) {
    let squeezed =
        |text: &str| text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let mut rest = &squeezed(report)[..];
    for part in parts {
        let Some((_, after)) = rest.split_once(part) else {
            panic!("no {part:?} in its place in\n{report}")
        };
        rest = after;
    }
}

#[test]
fn consequences_stand_under_their_edit() {
    let old = format!(
        r#"{HEART} SubClassOf(:Valve :HeartPart) SubClassOf(:Aorta :Vessel)
        AnnotationAssertion(rdfs:comment :Aorta "The main artery.")"#
    );
    let new = format!(r#"{HEART} AnnotationAssertion(rdfs:comment :Aorta "The largest artery.")"#);
    let expected = "\
test.ofn: meaning changed (1 of 3 edits; 3 classes lost a superclass)
1 class changed as a side effect.

@@ heart valve (Valve) @@
- SubClassOf HeartPart                                          lost; 1 term inherited it
    lost    Stenosis SubClassOf HeartDisease                    side effect: not edited

@@ Aorta @@
- SubClassOf Vessel                                             no effect: still follows
~ comment \"The [-main-]{+largest+} artery.\"

To list what is only counted here: git owl diff --all
";
    assert_eq!(text(&old, &new), expected);
    let unfolded = styled(&old, &new, Style { all: true, explain: true, ..Style::default() });
    assert_has(
        &unfolded,
        &[
            "lost Mitral SubClassOf HeartPart inherited\n",
            "Mitral SubClassOf 'heart valve' test.ofn:4\n",
            "- 'heart valve' SubClassOf HeartPart test.ofn:7\n",
        ],
    );
    assert!(!unfolded.contains('…'));
}

#[test]
fn a_resave_is_one_line() {
    let saved = "Declaration(Class(:B)) Declaration(Class(owl:Thing)) SubClassOf(:A :B)";
    assert_eq!(text("SubClassOf(:A :B)", saved), "test.ofn: no change in content\n");
}

#[test]
fn unsatisfiable_roots_lead_and_equivalences_follow() {
    let old = "DisjointClasses(:A :B) SubClassOf(:C :A) SubClassOf(:D :C) SubClassOf(:X :Y)";
    let report = text(old, &format!("{old} SubClassOf(:Y :X) SubClassOf(:C :B)"));
    assert_has(
        &report,
        &[
            "2 classes became unsatisfiable; 2 classes became equivalent",
            "@@ C @@ now unsatisfiable",
            "+ C SubClassOf B test.ofn:3",
            "A DisjointWith B",
            "and with it 1 class: D",
            "X now means the same as Y",
            "+ Y SubClassOf X",
        ],
    );
}

#[test]
fn a_new_class_shows_its_inferred_parents() {
    let old = format!("{HEART} SubClassOf(:Valve :HeartPart)");
    let report = text(&old, &format!("{old} SubClassOf(:Leak ObjectSomeValuesFrom(:in :Mitral))"));
    assert_has(
        &report,
        &[
            "meaning unchanged",
            "@@ Leak @@ new class\n+ SubClassOf in some Mitral\n inferred SubClassOf HeartDisease\n",
        ],
    );
}

#[test]
fn an_example_with_two_causes_is_shown_once() {
    let old = "Declaration(Class(:A)) Declaration(Class(:C))";
    let report = text(old, &format!("{old} SubClassOf(:A :B) SubClassOf(:B :C)"));
    assert_eq!(report.matches("A SubClassOf C").count(), 1, "{report}");
    assert_has(&report, &["gained A SubClassOf C with an edit to B", "acts with an edit to A"]);
}

#[test]
fn what_is_not_proved_is_never_called_unchanged() {
    let old = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectSomeValuesFrom(:s :A)) FunctionalObjectProperty(:r)";
    let report = text(old, &format!("{old} InverseObjectProperties(:r :s)"));
    assert_has(
        &report,
        &[
            "meaning may have changed",
            "+ InverseOf s not checked",
            "Not checked: 1 edit",
            "Not reasoned over: 1 unchanged axiom (property characteristics).",
        ],
    );
    let undecided =
        adjusted(HEART, &format!("{HEART} SubClassOf(:New :Valve)"), Style::default(), |entry| {
            entry.comparison.gained.undecided.push(crate::difference::Undecided {
                side: Side::Rhs,
                term: Some(entry.comparison.new_terms[0].term),
                reason: crate::difference::Reason::Budget,
            });
        });
    assert_has(&undecided, &["meaning may have changed", "Undecided:", "gained for 1 term: New."]);
}

#[test]
fn an_import_on_one_side_only_is_said_plainly() {
    let report = adjusted(
        "Import(<urn:i>) SubClassOf(:A :B)",
        "Import(<urn:i>)",
        Style::default(),
        |entry| {
            entry.new.missing_imports.push("urn:i".into());
        },
    );
    assert_has(
        &report,
        &["<urn:i> was found for the old version only, so the axioms show as removed."],
    );
}

#[test]
fn renames_stand_for_their_edits() {
    let term = |id: &str| {
        format!(r#"SubClassOf({id} :Valve) AnnotationAssertion(rdfs:label {id} "aortic valve")"#)
    };
    let report = text(&term(":Temp"), &term(":Real"));
    assert_has(
        &report,
        &[
            "(1 edit)\n1 term given a new ID.\n\n@@ new IDs @@\n~ 'aortic valve': Temp is now Real\n",
        ],
    );
    assert!(!report.contains("SubClassOf"));

    let moved =
        |to: &str| many(50, |n| format!("SubClassOf(<urn:{to}/C{n}> <urn:{to}/C{}>)", n + 1));
    assert_has(&text(&moved("a"), &moved("b")), &["~ 51 terms moved from <urn:a/> to <urn:b/>\n"]);
}

#[test]
fn the_same_edit_to_many_terms_is_one_hunk() {
    let below = |parent: &str| {
        many(500, |n| format!("SubClassOf(:C{n} :{parent})"))
            + " Declaration(Class(:P)) Declaration(Class(:Q))"
    };
    let report = text(&below("P"), &below("Q"));
    assert_has(
        &report,
        &["@@ the same edit to 500 terms @@", "- SubClassOf P lost\n", "+ SubClassOf Q gained\n"],
    );
    assert!(report.lines().count() < 20, "{report}");
}

#[test]
fn thousands_of_edits_are_folded_until_all_are_asked_for() {
    let new = many(3_000, |n| format!(r#"AnnotationAssertion(rdfs:comment :C{n} "note {n}")"#));
    let report = text("", &new);
    assert_has(
        &report,
        &[
            "(3,000 edits, none logical)",
            "… and 2,990 more terms whose annotations alone changed (comment): C",
        ],
    );
    assert_eq!(
        styled("", &new, Style { all: true, ..Style::default() }).matches("note ").count(),
        3_000
    );
}

#[test]
fn lines_wrap_to_the_terminal_and_colour_adds_no_text() {
    let new = format!(
        r#"{HEART} SubClassOf(:Valve :HeartPart) AnnotationAssertion(rdfs:comment :Aorta "{}")"#,
        "心臓 word ".repeat(30)
    );
    let narrow = Style { width: Some(50), ..Style::default() };
    let plain = styled(HEART, &new, narrow);
    assert!(plain.lines().all(|line| unicode_width::UnicodeWidthStr::width(line) <= 50), "{plain}");
    assert!(plain.split_whitespace().eq(text(HEART, &new).split_whitespace()));
    let coloured = styled(HEART, &new, Style { color: true, ..narrow });
    let (first, rest) = coloured.split_once('\u{1b}').unwrap();
    let stripped: String =
        rest.split('\u{1b}').map(|part| part.split_once('m').unwrap().1).collect();
    assert_eq!(format!("{first}{stripped}"), plain);
}

#[test]
fn text_from_an_ontology_stays_text() {
    let new = "SubClassOf(:A :B) AnnotationAssertion(rdfs:label :A \"\u{1b}[2J\u{202e}\n```\n@all </script> ````\")";
    for format in [Format::Text, Format::Markdown, Format::Html] {
        let report =
            adjusted("", new, as_format(format), |entry| entry.path = "`@me` *#1*.owl".into());
        assert!(!report.contains(['\u{1b}', '\u{202e}']));
        match format {
            Format::Markdown => {
                assert!(
                    report.starts_with("### `` `@me` *#1*.owl ``: meaning unchanged"),
                    "{report}"
                );
                let outside: String = report.split("\n`````").step_by(2).collect();
                assert!(report.contains("@all") && !outside.contains("@all"), "{report}");
            }
            Format::Html => assert_eq!(report.matches("</script>").count(), 2),
            _ => assert!(report.contains(r"\u{1b}[2J\u{202e}\n```\n@all")),
        }
    }
}

#[test]
fn a_comment_always_fits_with_its_totals() {
    let section = |sections: usize, hunks: usize, lines: usize, text: &str| {
        let hunk = Hunk { lines: vec![Line::plain(text); lines], ..Hunk::default() };
        let (hunks, notes) = (vec![hunk.clone(); hunks], hunk.lines);
        vec![
            Section {
                headline: text.into(),
                summary: vec!["7 totals".into()],
                hunks,
                notes,
                ..Section::default()
            };
            sections
        ]
    };
    let (ticks, long) = ("`".repeat(3_000), "é".repeat(70_000));
    for sections in [
        section(1, 5_000, 2, "word"),
        section(3, 2, 9_000, "word"),
        section(20, 9, 9, &ticks),
        section(2, 2, 1, &long),
    ] {
        let comment = markdown::document(&sections);
        assert!(comment.len() <= markdown::LIMIT, "{}", comment.len());
        assert_eq!(comment.matches("\n7 totals\n").count(), sections.len());
        assert_eq!(comment.matches("<details").count(), comment.matches("\n</details>").count());
    }
    let crowd = markdown::document(&section(5_000, 1, 1, "word"));
    assert!(crowd.len() <= markdown::LIMIT && crowd.contains("more sections did not fit"));
}

#[test]
fn json_follows_the_contract() {
    let report = styled(
        "SubClassOf(:A :B)",
        "Declaration(Class(:A)) Declaration(Class(:B))",
        as_format(Format::Json),
    );
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert_eq!((&report["format"], &report["verdict"]), (&1.into(), &"different".into()));
    let entry = &report["ontologies"][0];
    let witness = &entry["lost"]["witnesses"][0];
    let axiom = "SubClassOf(<http://example.org/A> <http://example.org/B>)";
    assert_eq!((&witness["side"], &witness["example"]), (&"lhs".into(), &axiom.into()));
    let cause = &entry["edits"][witness["causes"][0].as_u64().unwrap() as usize];
    assert_eq!(
        [&cause["change"], &cause["kind"], &cause["axiom"], &cause["file"]],
        ["removed", "logical", axiom, "test.ofn"]
    );
    assert_eq!(entry["gained"]["differs"], false);
}

#[test]
fn the_canonical_form_ignores_order_prefixes_and_implied_declarations() {
    let form = |axioms: &str, has_prefixes: bool| {
        let mut store = Store::default();
        let mut version = version(&mut store, axioms);
        version.prefixes.retain(|_| has_prefixes);
        let mut out = Vec::new();
        canonical(&store, &version, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    let label = r#"AnnotationAssertion(rdfs:label :A "a")"#;
    let one = form(
        &format!(
            "SubClassOf(:A :B) {label} DisjointClasses(:B :A) SubClassOf(ObjectUnionOf(:A :B) :B)"
        ),
        true,
    );
    let other = format!(
        "Declaration(Class(:B)) SubClassOf(ObjectUnionOf(:B :A) :B) DisjointClasses(:A :B) {label} SubClassOf(:A :B)"
    );
    assert_eq!(one, form(&other, false));
    let expected = "\
Ontology:

Class: a (<http://example.org/A>)
    label \"a\"
    DisjointWith B
    SubClassOf B

Class: <http://example.org/B>

General axioms:
    'a' or B SubClassOf B
";
    assert_eq!(one, expected);
}
