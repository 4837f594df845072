//! What the reasoner lists in bulk, and its proofs, against its answers to single questions.

use super::generate::{CLASSES, DATA_PROPERTIES, INDIVIDUALS, PROPERTIES};
use super::{Case, STEPS, seeds};
use crate::model::{Id, Op, Set, Store};
use crate::reasoner::dl::{Reasoner, is_untraced};
use crate::reasoner::{Answer, Bounds, Budget};

fn entities(store: &mut Store, kind: Op, names: &[&str]) -> Vec<Id> {
    names.iter().map(|name| store.entity(kind, &name.replace(':', "http://example.org/"))).collect()
}

struct Checker {
    case: Case,
    asked: Reasoner,
    seed: u64,
    /// How many facts were listed, and rightly.
    listed: usize,
}

impl Checker {
    fn follows(&mut self, op: Op, args: &[Id]) -> Option<bool> {
        let axiom = self.case.store.node(op, args);
        self.asked.entails(&self.case.store, axiom, &mut Budget::new(STEPS)).known()
    }

    fn check<T: Copy + Ord>(&mut self, found: &Bounds<T>, item: T, op: Op, args: &[Id]) {
        let Some(is_listed) = found.has(item).known() else { return };
        if self.follows(op, args) == Some(!is_listed) {
            let names: Vec<&str> = args.iter().map(|&arg| self.case.store.text(arg)).collect();
            let stated = self.case.stated().join("\n");
            panic!("seed {}: {op:?}{names:?} is listed: {is_listed}\n{stated}", self.seed);
        }
        self.listed += usize::from(is_listed);
    }

    fn check_all(&mut self) {
        let store = &mut self.case.store;
        let classes = entities(store, Op::Class, &CLASSES);
        let properties = entities(store, Op::ObjectProperty, &PROPERTIES);
        let data = entities(store, Op::DataProperty, &DATA_PROPERTIES);
        let individuals = entities(store, Op::NamedIndividual, &INDIVIDUALS);
        let (store, budget) = (&store.clone(), || Budget::new(STEPS));
        let mut lister = Reasoner::new(store, &self.case.axioms);
        if lister.is_consistent(store, &mut budget()) != Answer::Yes {
            return;
        }
        for &class in classes.iter().chain(&[Id::THING]) {
            let found = lister.superclasses(store, class, |_| Set::default(), &mut budget());
            self.check(&found, Id::NOTHING, Op::SubClassOf, &[class, Id::NOTHING]);
            for &above in classes.iter().filter(|_| !found.is_void().is_yes()) {
                self.check(&found, above, Op::SubClassOf, &[class, above]);
            }
        }
        let all_found = lister.superproperties(store, &properties, &properties, &mut budget());
        for (&property, found) in properties.iter().zip(&all_found) {
            let used = self.case.store.node(Op::ObjectSomeValuesFrom, &[property, Id::THING]);
            self.check(found, Id::NOTHING, Op::SubClassOf, &[used, Id::NOTHING]);
            for &above in properties.iter().filter(|_| !found.is_void().is_yes()) {
                self.check(found, above, Op::SubObjectPropertyOf, &[property, above]);
            }
        }
        let found = lister.data_superproperties(store, data[0], &data[1..], &mut budget());
        let any = self.case.store.entity(Op::Datatype, crate::model::vocabulary::LITERAL);
        let used = self.case.store.node(Op::DataSomeValuesFrom, &[data[0], any]);
        self.check(&found, Id::NOTHING, Op::SubClassOf, &[used, Id::NOTHING]);
        if !found.is_void().is_yes() {
            self.check(&found, data[1], Op::SubDataPropertyOf, &data);
        }
        let types = lister.types(store, &individuals, &mut budget());
        let relations = lister.relations(store, &individuals, &properties, &mut budget());
        for &subject in &individuals {
            for &class in &classes {
                self.check(&types, [subject, class], Op::ClassAssertion, &[class, subject]);
            }
            for &property in &properties {
                for &object in &individuals {
                    let (fact, args) = ([subject, property, object], [property, subject, object]);
                    self.check(&relations, fact, Op::ObjectPropertyAssertion, &args);
                }
            }
        }
    }
}

#[test]
fn what_is_listed_is_what_follows() {
    let mut listed = 0;
    for seed in seeds(0..200) {
        let case = Case::random(seed);
        let asked = Reasoner::new(&case.store, &case.axioms);
        let mut checker = Checker { case, asked, seed, listed: 0 };
        checker.check_all();
        listed += checker.listed;
    }
    assert!(listed > 1_000, "{listed}");
}

#[test]
fn a_proof_entails_what_it_proves() {
    let mut shorter = 0;
    for seed in seeds(0..400) {
        let case = Case::random(seed);
        let Case { store, axioms, questions, lines } = &case;
        let mut reasoner = Reasoner::new(store, axioms);
        for (&question, line) in questions.iter().zip(lines) {
            let Ok(proof) = reasoner.prove(store, question, &mut Budget::new(STEPS)) else {
                continue;
            };
            let mut kept = axioms.clone();
            kept.retain(|&axiom| proof.contains(&axiom) || is_untraced(store, axiom));
            let again =
                Reasoner::new(store, &kept).entails(store, question, &mut Budget::new(STEPS));
            assert_ne!(again, Answer::No, "seed {seed}: {line} from\n{}", case.stated().join("\n"));
            shorter += usize::from(kept.len() < axioms.len());
        }
    }
    assert!(shorter > 400, "{shorter}");
}
