//! Seeded random pairs, held against their canonical models.

use serde_json::Value;

use super::models::{Axiom, Class, Model, NOTHING, Name, Triple};
use super::syntax::{FUNCTIONAL, read_example};
use super::{compare, triples};
use crate::common::{Random, Sandbox};

pub const CLASSES: [&str; 7] = ["A", "B", "C", "D", "E", "F", "G"];
const PROPERTIES: [&str; 4] = ["r", "s", "t", "u"];
pub const NOTIONS: [&str; 2] = ["instance", "conjunctive"];

impl Random {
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

pub struct Case {
    seed: u64,
    pub versions: [Vec<Axiom>; 2],
    pub classes: Vec<Name>,
    pub properties: Vec<Name>,
    is_terminology: bool,
}

impl Case {
    pub fn new(seed: u64, is_terminology: bool) -> Case {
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

    pub fn report(&self, folder: &Sandbox, notion: &str) -> Value {
        let classes = CLASSES.iter().map(|name| format!("Declaration(Class(:{name}))\n"));
        let properties =
            PROPERTIES.iter().map(|it| format!("Declaration(ObjectProperty(:{it}))\n"));
        let declared: String = classes.chain(properties).collect();
        let [old, new] =
            self.versions.each_ref().map(|own| declared.clone() + &FUNCTIONAL.text(own));
        compare(folder, &old, &new, &self.signature().join(" "), notion)
    }

    /// Each witness stands in the two models of its data, and no data that is tried shows a
    /// difference that the report denies. Gives the number of witnesses that have data.
    pub fn check(&self, report: &Value, notion: &str) -> usize {
        let (signature, mut checked) = (self.signature(), 0);
        for (way, at) in [("lost", 0), ("gained", 1)] {
            let [old, new] = self.versions.each_ref().map(|own| FUNCTIONAL.text(own));
            let case = format!("seed {}, {notion}, {way}, {signature:?}\n{old}\n{new}", self.seed);
            let models =
                |data: &[Triple]| [at, 1 - at].map(|it| Model::new(&self.versions[it], data));
            let witnesses = report[way]["witnesses"].as_array().unwrap();
            let mut is_shown = false;
            for witness in witnesses.iter().filter(|it| it["side"] != "query") {
                if let Some((data, query)) = read_example(witness["example"].as_str().unwrap()) {
                    let answers = models(&data).map(|model| model.answers(&query));
                    assert_eq!(answers, [true, false], "{case}{witness}");
                    is_shown = true;
                }
            }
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
                (checked, is_shown) = (checked + 1, true);
            }
            let differs = report[way]["differs"].as_bool();
            assert!(is_shown || differs != Some(true) || !self.is_terminology, "{case}");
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

/// `SEEDS=0..1000` gives others.
pub fn seeds(end: u64) -> std::ops::Range<u64> {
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
