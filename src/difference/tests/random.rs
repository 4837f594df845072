//! Seeded random pairs of ontologies in the whole language that is reasoned over.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::ontology;
use crate::difference::{Comparison, Options, compare};
use crate::model::{Id, Store};
use crate::reasoner::el::Reasoner;
use crate::reasoner::el::tests::axiom;

const CLASSES: [&str; 6] = [":A", ":B", ":C", ":D", ":E", ":F"];
const ROLES: [&str; 3] = [":r", ":s", ":t"];

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give longer and other runs.
pub fn config(cases: u32) -> ProptestConfig {
    let given = ProptestConfig::default();
    ProptestConfig {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { given.cases } else { cases },
        rng_seed: if given.rng_seed == RngSeed::Random {
            RngSeed::Fixed(1)
        } else {
            given.rng_seed
        },
        failure_persistence: None,
        max_global_rejects: u32::MAX,
        ..given
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub old: Vec<String>,
    pub new: Vec<String>,
    pub signature: Vec<&'static str>,
}

pub struct Run {
    pub store: Store,
    pub old: Vec<Id>,
    pub new: Vec<Id>,
    pub signature: Vec<Id>,
    pub comparison: Comparison,
}

impl Case {
    pub fn run(&self, options: &Options) -> Run {
        let mut store = Store::default();
        let [old, new] = [&self.old, &self.new]
            .map(|texts| texts.iter().map(|text| axiom(&mut store, text)).collect::<Vec<_>>());
        let term = |name: &&str| {
            let kind = if ROLES.contains(name) { "ObjectProperty" } else { "Class" };
            let declaration = axiom(&mut store, &format!("Declaration({kind}({name}))"));
            store.args(declaration)[0]
        };
        let signature: Vec<Id> = self.signature.iter().map(term).collect();
        let versions = [&old, &new].map(|axioms| ontology(axioms.iter().copied()));
        let comparison = compare(&mut store, &versions[0], &versions[1], &signature, options);
        Run { store, old, new, signature, comparison }
    }
}

impl Run {
    /// False if a chain is irregular or carries a range, which puts it outside OWL 2 EL.
    pub fn is_within_language(&self) -> bool {
        [&self.old, &self.new]
            .iter()
            .all(|axioms| Reasoner::new(&self.store, axioms).left_out() == 0)
    }
}

fn name(names: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    proptest::sample::select(names).prop_map(str::to_owned)
}

fn concept() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![12 => name(&CLASSES), 1 => Just("owl:Thing".to_owned())];
    leaf.prop_recursive(2, 4, 2, |part| {
        prop_oneof![
            (name(&ROLES), part.clone())
                .prop_map(|(role, filler)| format!("Some({role} {filler})")),
            (name(&CLASSES), part).prop_map(|(a, b)| format!("And({a} {b})")),
        ]
    })
}

fn any_axiom() -> impl Strategy<Value = String> {
    let (class, role) = (|| name(&CLASSES), || name(&ROLES));
    prop_oneof![
        8 => (class(), concept()).prop_map(|(a, b)| format!("SubClassOf({a} {b})")),
        5 => (concept(), class()).prop_map(|(a, b)| format!("SubClassOf({a} {b})")),
        2 => (concept(), concept()).prop_map(|(a, b)| format!("SubClassOf({a} {b})")),
        4 => (class(), concept()).prop_map(|(a, b)| format!("EquivalentClasses({a} {b})")),
        1 => (class(), class()).prop_map(|(a, b)| format!("DisjointClasses({a} {b})")),
        2 => (role(), role()).prop_map(|(r, s)| format!("SubObjectPropertyOf({r} {s})")),
        1 => role().prop_map(|r| format!("TransitiveObjectProperty({r})")),
        2 => (role(), role(), role())
            .prop_map(|(r, s, t)| format!("SubObjectPropertyOf(ObjectPropertyChain({r} {s}) {t})")),
        1 => (role(), class()).prop_map(|(r, c)| format!("ObjectPropertyDomain({r} {c})")),
        2 => (role(), concept()).prop_map(|(r, c)| format!("ObjectPropertyRange({r} {c})")),
    ]
}

pub fn case() -> impl Strategy<Value = Case> {
    let classes = proptest::sample::subsequence(&CLASSES[..], 0..=4);
    let roles = proptest::sample::subsequence(&ROLES[..], 0..=3);
    (vec(any_axiom(), 0..9), vec(any_axiom(), 0..3), vec(any_axiom(), 0..3), classes, roles)
        .prop_map(|(shared, removed, added, classes, roles)| Case {
            old: [&shared[..], &removed].concat(),
            new: [shared, added].concat(),
            signature: [classes, roles].concat(),
        })
}
