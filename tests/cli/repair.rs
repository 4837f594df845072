//! `repair`, and justifications as arguments.

use std::collections::BTreeSet;

use crate::common::{Random, Sandbox, assert_has, assert_lacks, named, ontology};

const BASE: &str = "DisjointClasses(:quality :object)\nObjectPropertyDomain(:hasMass :object)\n\
    ObjectPropertyDomain(:nextTo :object)\nSubClassOf(:hue :quality)\nSubClassOf(:tint :B)";
const HEAVY: &str = "SubClassOf(:hue ObjectSomeValuesFrom(:hasMass :B))";
const NEAR: &str = "SubClassOf(:hue ObjectSomeValuesFrom(:nextTo :B))";

/// The first text is committed, and the second is on disk.
fn edited(path: &str, old: &str, new: &str) -> Sandbox {
    let repo = Sandbox::repository();
    repo.write(path, old);
    repo.commit("base");
    repo.write(path, new);
    repo
}

fn of_axioms(old: &str, new: &str) -> Sandbox {
    edited("o.ofn", &ontology(old), &ontology(new))
}

#[test]
fn two_causes_are_both_explained_and_both_undone() {
    let rest = "# keep this\nSubClassOf(:tint :hue)";
    let repo = of_axioms(BASE, &[BASE, HEAVY, NEAR, rest].join("\n"));
    repo.git(&["add", "-A"]).ok();
    let said = repo.owl(&["check"]).exits(1).stdout;
    assert_has(&said, "The only repair is to undo 2 edits:");
    assert!(said.find("git owl repair").unwrap() < said.find("git owl accept").unwrap());

    let explain = |most, format| {
        repo.owl(&[
            "explain",
            "--cached",
            "--justifications",
            most,
            "hue SubClassOf owl:Nothing",
            "--format",
            format,
        ])
    };
    for (most, found, more) in [("1", 1, "yes"), ("2", 2, "no"), ("5", 2, "no")] {
        let new = &explain(most, "json").json()["ontologies"][0]["new"];
        assert_eq!(
            (new["justifications"].as_array().unwrap().len(), new["more"].as_str()),
            (found, Some(more))
        );
    }
    let said = explain("5", "text").ok();
    assert_has(&said, "there is no other\n  in 2: hue SubClassOf quality");

    assert_has(&repo.owl(&["repair", "--apply", "2"]).error(), "there is no repair 2");
    assert_has(&repo.owl(&["repair", "--apply", "1"]).ok(), "Undid 2 edits in o.ofn");
    assert_eq!(repo.read("o.ofn"), ontology(&[BASE, rest].join("\n")));
    assert_has(&repo.owl(&["repair"]).ok(), "no harm to repair");
}

#[test]
fn a_justification_starts_at_its_subject_branches_and_ends_in_the_clash() {
    let old = "SubClassOf(:zebra :mammal) SubClassOf(:mammal :animal) SubClassOf(:tree :plant)\n\
        DisjointClasses(:animal :bacterium :fungus :mineral :plant :protozoan :virus :artefact :abstraction)\n\
        EquivalentClasses(:oak ObjectIntersectionOf(:tree ObjectSomeValuesFrom(:hasFruit :acorn) \
        ObjectSomeValuesFrom(:hasLeaf :lobedLeaf) ObjectSomeValuesFrom(:has :bark)))";
    let repo = of_axioms(old, &format!("{old} SubClassOf(:zebra :oak)"));
    let said = repo.owl(&["explain", "zebra SubClassOf owl:Nothing"]).ok();
    let lines = said.lines().skip_while(|line| !line.contains("@@ new")).skip(1);
    let lines = Vec::from_iter(lines.map(|line| line.split("o.ofn").next().unwrap().trim_end()));
    let wanted = [
        "  zebra SubClassOf mammal",
        "      mammal SubClassOf animal",
        "+ zebra SubClassOf oak",
        "      oak EquivalentTo «tree» and (has some bark) and (hasFruit some acorn) and (hasLeaf some lobedLeaf)",
        "      tree SubClassOf plant",
        "  DisjointClasses abstraction, «animal», artefact, bacterium, fungus, mineral, «plant», protozoan, virus",
    ];
    assert_eq!(lines, wanted, "{said}");
    let order = &repo.diff(&[])["ontologies"][0]["unsatisfiable"][0]["justification"];
    assert_has(order[0].as_str().unwrap(), "zebra");
    assert_has(order[5].as_str().unwrap(), "DisjointClasses");
}

#[test]
fn each_repair_says_what_else_it_takes_back() {
    let old = "DisjointClasses(:A :B) SubClassOf(:X :P) SubClassOf(:X :Q) SubClassOf(:Y :Q) SubClassOf(:B :Top)";
    let repo = of_axioms(old, &format!("{old} SubClassOf(:P :A) SubClassOf(:Q :B)"));
    let said = repo.owl(&["repair"]).ok();
    let (first, second) = said.split_once("@@ repair 2").unwrap();
    assert_lacks(first, "takes back");
    assert_has(second, "gained  Y SubClassOf B");
    assert_has(&repo.owl(&["repair", "--limit", "1"]).ok(), "The list is cut short");
}

#[test]
fn an_edit_is_undone_in_a_file_that_was_saved_in_another_order() {
    let stanzas = |lines: &str| {
        [
            "[Term]\nid: T:1\ndisjoint_from: T:2\n".to_owned(),
            "[Term]\nid: T:2\n".into(),
            format!("[Term]\nid: T:3\n{lines}"),
        ]
    };
    let [a, b, c] = stanzas("name: three\nis_a: T:1\n");
    let old = [a, b, c].join("\n");
    let text = |lines| stanzas(lines).into_iter().rev().collect::<Vec<_>>().join("\n");
    let repo = edited("o.obo", &old, &text("name: third\nis_a: T:1\nis_a: T:2 ! oops\n"));
    repo.commit("a range");
    repo.owl(&["repair", "--apply", "1", "HEAD^..HEAD"]).ok();
    assert_eq!(repo.read("o.obo"), text("name: third\nis_a: T:1\n"));
}

#[test]
fn what_an_import_brings_is_undone_with_the_import() {
    let repo = Sandbox::repository();
    repo.write(".git-owl.yml", "version: 1\nontologies: [path: a.ofn]\n");
    repo.write("b.ofn", named("b", &[], HEAVY));
    repo.write("c.ofn", named("c", &[], "SubClassOf(:tint :C)"));
    repo.write("a.ofn", named("a", &[], BASE));
    repo.commit("base");
    repo.write("a.ofn", named("a", &["b", "c"], BASE));
    assert_has(&repo.owl(&["repair", "--apply", "1"]).ok(), "Undid 1 edit in a.ofn");
    assert_eq!(repo.read("a.ofn"), named("a", &["c"], BASE));
}

#[test]
fn a_module_stands_for_the_ontologies_that_import_it() {
    let repo = Sandbox::repository();
    repo.write(".git-owl.yml", "version: 1\nontologies: [path: a.ofn]\n");
    repo.write("b.ofn", named("b", &[], ""));
    repo.write("a.ofn", named("a", &["b"], BASE));
    repo.commit("base");
    repo.write("b.ofn", named("b", &[], HEAVY));
    assert_has(&repo.owl(&["repair", "--", "b.ofn"]).ok(), "@@ repair 1 @@");
}

#[test]
fn nothing_is_written_unless_the_files_on_disk_are_proved_to_be_mended() {
    let repo = of_axioms(BASE, &[BASE, HEAVY].join("\n"));
    repo.commit("harm");
    let later = ontology(&[BASE, HEAVY, NEAR].join("\n"));
    repo.write("o.ofn", &later);
    assert_has(
        &repo.owl(&["repair", "--apply", "1", "HEAD^..HEAD"]).error(),
        "would still have harm",
    );
    assert_eq!(repo.read("o.ofn"), later);
    repo.write("o.ofn", "Ontology(");
    assert_has(&repo.owl(&["repair"]).error(), "o.ofn");
}

#[test]
fn many_independent_mistakes_are_mended_at_once() {
    let each = |axioms: &str| {
        (0..30).map(|n| axioms.replace('#', &n.to_string()) + "\n").collect::<String>()
    };
    let old = "DisjointClasses(:A :B)\n".to_owned() + &each("Declaration(Class(:X#))");
    let repo = of_axioms(&old, &(old.clone() + &each("SubClassOf(:X# :A) SubClassOf(:X# :B)")));
    let report = &repo.owl(&["repair", "--limit", "2", "--format", "json"]).json()["ontologies"][0];
    assert_eq!(report["repairs"][1]["edits"].as_array().unwrap().len(), 30);
    assert_eq!(report["complete"], false);
}

const CLASSES: usize = 6;

/// Axioms without properties, which a table of all sets of classes decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Axiom {
    Below(usize, usize),
    BothBelow([usize; 2], usize),
    BelowEither(usize, [usize; 2]),
    Disjoint([usize; 2]),
    Member(usize),
}

impl Axiom {
    fn random(random: &mut Random) -> Axiom {
        let mut classes: Vec<usize> = (0..CLASSES).collect();
        let [a, b, c] = [(); 3].map(|()| classes.remove(random.below(classes.len())));
        let pair = [b.min(c), b.max(c)];
        match random.below(12) {
            0 | 1 => Axiom::Disjoint(pair),
            2 => Axiom::BothBelow(pair, a),
            3 => Axiom::BelowEither(a, pair),
            4 => Axiom::Member(a),
            _ => Axiom::Below(a, b),
        }
    }

    fn text(self) -> String {
        match self {
            Axiom::Below(a, b) => format!("SubClassOf(:C{a} :C{b})"),
            Axiom::BothBelow([a, b], c) => {
                format!("SubClassOf(ObjectIntersectionOf(:C{a} :C{b}) :C{c})")
            }
            Axiom::BelowEither(a, [b, c]) => {
                format!("SubClassOf(:C{a} ObjectUnionOf(:C{b} :C{c}))")
            }
            Axiom::Disjoint([a, b]) => format!("DisjointClasses(:C{a} :C{b})"),
            Axiom::Member(a) => format!("ClassAssertion(:C{a} :it)"),
        }
    }

    /// Whether something can be in just these classes.
    fn admits(self, classes: u32, is_the_individual: bool) -> bool {
        let has = |class: usize| classes >> class & 1 == 1;
        match self {
            Axiom::Below(a, b) => !has(a) || has(b),
            Axiom::BothBelow([a, b], c) => !has(a) || !has(b) || has(c),
            Axiom::BelowEither(a, [b, c]) => !has(a) || has(b) || has(c),
            Axiom::Disjoint([a, b]) => !has(a) || !has(b),
            Axiom::Member(a) => !is_the_individual || has(a),
        }
    }
}

/// `expects` adds that C0 must be below C1, and C2 never below C3.
fn is_harmed(axioms: &BTreeSet<Axiom>, expects: bool) -> bool {
    let types =
        |is_it| (0..1 << CLASSES).filter(move |&own| axioms.iter().all(|it| it.admits(own, is_it)));
    let follows = |axiom: Axiom| types(false).all(|own| axiom.admits(own, false));
    let is_empty = |a: usize| follows(Axiom::Disjoint([a, a]));
    let has_twin =
        |a: usize| (0..a).any(|b| follows(Axiom::Below(a, b)) && follows(Axiom::Below(b, a)));
    types(true).next().is_none()
        || (0..CLASSES).any(|class| is_empty(class) || has_twin(class))
        || expects && (!follows(Axiom::Below(0, 1)) || follows(Axiom::Below(2, 3)))
}

/// `REPAIR_SEEDS=100..500` runs other seeds.
#[test]
fn the_repairs_are_those_that_trying_every_subset_finds() {
    let asked = std::env::var("REPAIR_SEEDS").unwrap_or_else(|_| "0..60".into());
    let [from, to] = [0, 1].map(|at| asked.split("..").nth(at).unwrap().parse::<u64>().unwrap());
    let file = |axioms: &BTreeSet<Axiom>| {
        let declared = (0..CLASSES).map(|class| format!("Declaration(Class(:C{class}))"));
        ontology(&Vec::from_iter(declared.chain(axioms.iter().map(|it| it.text()))).join("\n"))
    };
    let bare = |text: &str| text.replace(crate::common::BASE, "").replace(['<', '>', ':'], "");
    let (repo, mut several, mut with_removal) = (Sandbox::repository(), 0, 0);
    for seed in from..to {
        let (mut random, expects) = (Random(seed), seed % 3 == 0);
        let mut old = BTreeSet::from([Axiom::Below(0, 4), Axiom::Below(4, 1)]);
        for axiom in (0..8).map(|_| Axiom::random(&mut random)) {
            if old.insert(axiom) && is_harmed(&old, expects) {
                old.remove(&axiom);
            }
        }
        let mut edits = BTreeSet::from_iter(old.iter().copied().filter(|_| random.below(4) == 0));
        edits.extend((0..6).map(|_| Axiom::random(&mut random)));
        let (new, list) = (&old ^ &edits, Vec::from_iter(edits));
        let subset = |bits: u32| {
            BTreeSet::from_iter((0..list.len()).filter(|at| bits >> at & 1 == 1).map(|at| list[at]))
        };
        let working = Vec::from_iter(
            (0..1 << list.len()).filter(|&bits| !is_harmed(&(&new ^ &subset(bits)), expects)),
        );
        let least = working
            .iter()
            .filter(|&&bits| bits != 0 && working.iter().all(|&it| it == bits || it & !bits != 0));
        let wanted: Vec<BTreeSet<Axiom>> = least.map(|&bits| subset(bits)).collect();

        let expect = "expect: {holds: [C0 SubClassOf C1], never: [C2 SubClassOf C3]}\n";
        repo.write(".git-owl.yml", format!("version: 1\n{}", if expects { expect } else { "" }));
        repo.write("o.ofn", file(&old));
        repo.commit("old");
        repo.write("o.ofn", file(&new));
        let report =
            &repo.owl(&["repair", "--limit", "999", "--format", "json"]).json()["ontologies"][0];
        let edit = |id: &serde_json::Value| {
            let text =
                bare(report["edits"][id.as_u64().unwrap() as usize]["axiom"].as_str().unwrap());
            *list.iter().find(|it| bare(&it.text()) == text).expect(&text)
        };
        let repairs = report["repairs"].as_array().unwrap().iter();
        let found = Vec::from_iter(
            repairs.map(|it| BTreeSet::from_iter(it["edits"].as_array().unwrap().iter().map(edit))),
        );
        assert!(found.is_sorted_by_key(BTreeSet::len) && report["complete"] == true, "seed {seed}");
        assert_eq!(
            found.len(),
            wanted.len(),
            "seed {seed}: {found:?} for {wanted:?}\n{old:?}\n{new:?}"
        );
        assert_eq!(BTreeSet::from_iter(&found), BTreeSet::from_iter(&wanted), "seed {seed}");

        let Some(last) = found.last() else { continue };
        several += usize::from(found.len() > 1);
        with_removal += usize::from(!last.is_disjoint(&old));
        repo.owl(&["repair", "--limit", "999", "--apply", &found.len().to_string()]).ok();
        let lines = |text: &str| BTreeSet::from_iter(text.lines().map(str::to_owned));
        assert_eq!(lines(&repo.read("o.ofn")), lines(&file(&(&new ^ last))), "seed {seed}");
    }
    assert!(several > 0 && with_removal > 0, "{several} and {with_removal}");
}
