//! Seeded random pairs, held against their canonical models and against CEX3.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use super::models::{Axiom, Class, Model, NOTHING, Name, Triple};
use super::{compare, local, triples};
use crate::common::Sandbox;

const CLASSES: [&str; 7] = ["A", "B", "C", "D", "E", "F", "G"];
const PROPERTIES: [&str; 4] = ["r", "s", "t", "u"];
const NOTIONS: [&str; 2] = ["instance", "conjunctive"];

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, names: &[impl ToString]) -> Name {
        names[self.below(names.len())].to_string()
    }

    fn class(&mut self, names: &[&str], depth: usize) -> Class {
        match self.below(if depth == 0 { 1 } else { 4 }) {
            0 => Class::Name(self.pick(names)),
            1 => Class::And(vec![self.class(names, 0), self.class(names, depth - 1)]),
            _ => Class::Some(self.pick(&PROPERTIES), Box::new(self.class(names, depth - 1))),
        }
    }

    /// What one place of an acyclic terminology holds, if anything. The last four places are for
    /// axioms that no terminology has.
    fn axiom(&mut self, place: usize) -> Option<Axiom> {
        let property = PROPERTIES[place % 4].to_owned();
        Some(match (place, self.below(6)) {
            (0..6, 0..3) => {
                Axiom::Sub(Class::Name(CLASSES[place].into()), self.class(&CLASSES[place + 1..], 2))
            }
            (0..6, 3..5) => {
                Axiom::Equal(CLASSES[place].into(), self.class(&CLASSES[place + 1..], 2))
            }
            (6..10, 0..2) => Axiom::Range(property, self.class(&CLASSES[2..], place % 2)),
            (10..14, 0) => Axiom::Domain(property, self.class(&CLASSES[2..], place % 2)),
            (14..22, 0..2) if place % 4 < 3 => {
                Axiom::SubProperty(property, self.pick(&PROPERTIES[place % 4 + 1..]))
            }
            (22, 0..2) => {
                let both = Class::And(vec![self.class(&CLASSES, 0), self.class(&CLASSES, 1)]);
                Axiom::Sub(both, Class::Name(NOTHING.into()))
            }
            (23.., 0..4) => Axiom::Sub(self.class(&CLASSES, 1), self.class(&CLASSES, 1)),
            _ => return None,
        })
    }
}

struct Case {
    seed: u64,
    versions: [Vec<Axiom>; 2],
    classes: Vec<Name>,
    properties: Vec<Name>,
    is_terminology: bool,
}

impl Case {
    fn new(seed: u64, is_terminology: bool) -> Case {
        let random = &mut Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let places = if is_terminology { 22 } else { 26 };
        let old: Vec<_> = (0..places).map(|place| random.axiom(place)).collect();
        let mut new = old.clone();
        while new == old || random.below(2) == 0 {
            let place = random.below(places);
            new[place] = random.axiom(place);
        }
        let mut some = |names: &[&str], of_four| -> Vec<Name> {
            let sure = random.pick(names);
            let names = names.iter().map(|name| name.to_string());
            names.filter(|name| random.below(4) < of_four || *name == sure).collect()
        };
        let (classes, properties) = (some(&CLASSES, 1), some(&PROPERTIES, 2));
        let versions = [old, new].map(|axioms| axioms.into_iter().flatten().collect());
        Case { seed, versions, classes, properties, is_terminology }
    }

    fn signature(&self) -> Vec<Name> {
        [&self.classes[..], &self.properties].concat()
    }

    /// Each assertion by itself, and some random sets of them.
    fn data(&self) -> Vec<Vec<Triple>> {
        let random = &mut Random(self.seed);
        let types = self.classes.iter().map(|class| ["i", "a", class]);
        let edges = self.properties.iter().map(|property| ["i", property, "j"]);
        let mut all: Vec<_> = types.chain(edges).map(|it| vec![it.map(Name::from)]).collect();
        let mut assertion = || {
            let [subject, object] = [(); 2].map(|()| random.pick(&["i", "j", "k"]));
            match random.below(3) {
                0 => [subject, "a".into(), random.pick(&self.classes)],
                _ => [subject, random.pick(&self.properties), object],
            }
        };
        all.extend((0..12).map(|size| (0..2 + size % 3).map(|_| assertion()).collect()));
        all
    }

    fn report(&self, folder: &Sandbox, notion: &str) -> Value {
        let classes = CLASSES.iter().map(|name| format!("Declaration(Class(:{name}))\n"));
        let properties =
            PROPERTIES.iter().map(|it| format!("Declaration(ObjectProperty(:{it}))\n"));
        let declared: String = classes.chain(properties).collect();
        let [old, new] =
            self.versions.each_ref().map(|own| declared.clone() + &FUNCTIONAL.text(own));
        compare(folder, &old, &new, &self.signature().join(" "), notion)
    }

    /// Each witness stands in the two models of its data, and no data that is tried shows a
    /// difference that the report denies. Gives the number of such witnesses.
    fn check(&self, report: &Value, notion: &str) -> usize {
        let (signature, mut checked) = (self.signature(), 0);
        for (way, at) in [("lost", 0), ("gained", 1)] {
            let [old, new] = self.versions.each_ref().map(|own| FUNCTIONAL.text(own));
            let case = format!("seed {}, {notion}, {way}, {signature:?}\n{old}\n{new}", self.seed);
            let models =
                |data: &[Triple]| [at, 1 - at].map(|it| Model::new(&self.versions[it], data));
            let witnesses = report[way]["witnesses"].as_array().unwrap();
            for witness in witnesses.iter().filter(|it| it["side"] == "query") {
                let (data, query) = triples(witness);
                let answers = models(&data).map(|model| model.answers(&query));
                assert_eq!(answers, [true, false], "{case}{witness}");
                let mut names =
                    data.iter().chain(&query).map(|it| &it[if it[1] == "a" { 2 } else { 1 }]);
                let is_watched = |it: &Name| signature.contains(it) || it.ends_with("hing");
                assert!(names.all(is_watched), "{case}{witness}");
                assert!(
                    witness["confirmed"] == true && witness["causes"][0].is_u64(),
                    "{case}{witness}"
                );
                checked += 1;
            }
            let differs = report[way]["differs"].as_bool();
            assert!(differs.is_some() || !self.is_terminology, "undecided: {case}");
            for data in self.data().iter().filter(|_| differs == Some(false)) {
                let [with, without] = models(data);
                assert!(
                    with.is_within(&without, &signature, notion == NOTIONS[1]),
                    "{case}{data:?}"
                );
            }
        }
        checked
    }
}

/// How a syntax opens each axiom, constructor and name.
struct Syntax([&'static str; 8]);

const FUNCTIONAL: Syntax = Syntax([
    "SubClassOf(",
    "EquivalentClasses(",
    "SubObjectPropertyOf(",
    "ObjectPropertyDomain(",
    "ObjectPropertyRange(",
    "ObjectIntersectionOf(",
    "ObjectSomeValuesFrom(",
    ":",
]);
const KRSS: Syntax = Syntax([
    "(implies ",
    "(equivalent ",
    "(implies-role ",
    "(domain ",
    "(range ",
    "(and ",
    "(some ",
    "",
]);

impl Syntax {
    fn name(&self, name: &str) -> String {
        format!("{}{name}", if name == NOTHING { "owl:" } else { self.0[7] })
    }

    fn class(&self, class: &Class) -> String {
        match class {
            Class::Name(name) => self.name(name),
            Class::And(parts) => {
                format!(
                    "{}{})",
                    self.0[5],
                    Vec::from_iter(parts.iter().map(|it| self.class(it))).join(" ")
                )
            }
            Class::Some(own, filler) => {
                format!("{}{} {})", self.0[6], self.name(own), self.class(filler))
            }
        }
    }

    fn text(&self, axioms: &[Axiom]) -> String {
        let line = |axiom: &Axiom| {
            let (kind, left, right) = match axiom {
                Axiom::Sub(sub, sup) => (0, self.class(sub), self.class(sup)),
                Axiom::Equal(name, class) => (1, self.name(name), self.class(class)),
                Axiom::SubProperty(sub, sup) => (2, self.name(sub), self.name(sup)),
                Axiom::Domain(property, class) => (3, self.name(property), self.class(class)),
                Axiom::Range(property, class) => (4, self.name(property), self.class(class)),
            };
            format!("{}{left} {right})\n", self.0[kind])
        };
        axioms.iter().map(line).collect()
    }
}

/// `SEEDS=0..1000` gives others.
fn seeds(end: u64) -> std::ops::Range<u64> {
    let Ok(given) = std::env::var("SEEDS") else { return 0..end };
    let (start, end) = given.split_once("..").expect("SEEDS is a range");
    start.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn witnesses_and_verdicts_stand_in_the_canonical_models() {
    let (folder, mut checked) = (Sandbox::new(), 0);
    for seed in seeds(60) {
        let case = Case::new(seed, seed % 2 == 0);
        for notion in NOTIONS {
            checked += case.check(&case.report(&folder, notion), notion);
        }
    }
    assert!(checked >= 20, "only {checked} witnesses with data");
}

/// Where the verdicts disagree, `check` has shown ours to stand in the models: a witness in those of
/// its data, and a "same" in those of each single assertion and of some larger data.
#[test]
#[ignore = "needs CEX3, at the path in the variable CEX3"]
fn terminologies_agree_with_cex3() {
    let (folder, cex3) = (Sandbox::new(), std::env::var("CEX3").expect("CEX3 is set"));
    for (notion, mode) in NOTIONS.into_iter().zip(["instance", "cq"]) {
        let (mut agreed, mut same_classes, mut differing, mut checked) = (0, 0, 0, 0);
        for seed in seeds(1000) {
            let case = Case::new(seed, true);
            let report = case.report(&folder, notion);
            checked += case.check(&report, notion);
            let (classes, properties) = (case.classes.join(" "), case.properties.join(" "));
            folder.write("signature", format!("concepts [{classes}]\nroles [{properties}]\n"));
            folder.write("lost", KRSS.text(&case.versions[0]));
            folder.write("gained", KRSS.text(&case.versions[1]));
            for [way, other] in [["lost", "gained"], ["gained", "lost"]] {
                let mut command = Command::new(&cex3);
                command.args([
                    "--mode",
                    mode,
                    "--tbx1",
                    way,
                    "--tbx2",
                    other,
                    "--sig",
                    "signature",
                ]);
                let output = command.current_dir(folder.path("")).output().unwrap();
                let said = String::from_utf8_lossy(&output.stdout);
                let theirs =
                    said.contains("Overall:").then(|| said.contains("Overall: Difference"));
                let ours = report[way]["differs"].as_bool();
                let found =
                    said.lines().filter_map(|it| it.split_once("HS counter-example found for "));
                let their_classes: BTreeSet<_> =
                    found.map(|it| it.1.trim_end_matches('.')).collect();
                let terms = report[way]["witnesses"].as_array().unwrap().iter();
                let terms =
                    terms.filter(|it| it["side"] != "axiom").filter_map(|it| it["term"].as_str());
                let our_classes: BTreeSet<_> =
                    terms.map(local).filter(|it| CLASSES.contains(it)).collect();
                if ours != theirs || our_classes != their_classes {
                    println!(
                        "{notion}, seed {seed}, {way}: {ours:?} {our_classes:?}; CEX3 {theirs:?} {their_classes:?}"
                    );
                }
                assert!(
                    ours == Some(true) || theirs != Some(true),
                    "CEX3 alone finds a difference"
                );
                agreed += usize::from(ours == theirs);
                same_classes += usize::from(our_classes == their_classes);
                differing += usize::from(ours == Some(true));
            }
        }
        let all = 2 * seeds(1000).count();
        println!(
            "{notion}: of {all} directions {differing} differ, with {checked} witnesses that have data"
        );
        println!(
            "{notion}: CEX3 has the same verdict in {agreed}, and the same classes in {same_classes}"
        );
    }
}
