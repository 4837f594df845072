//! Seeded random pairs of ontologies in the whole language that is reasoned over.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{language, ontology};
use crate::difference::{Comparison, Options, compare};
pub use crate::model::testing::config;
use crate::model::{Id, Store};
use crate::reasoner::el::tests::axiom;

pub const CLASSES: [&str; 6] = [":A", ":B", ":C", ":D", ":E", ":F"];
pub const ROLES: [&str; 3] = [":r", ":s", ":t"];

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
    fn versions(&self, store: &mut Store) -> [Vec<Id>; 2] {
        [&self.old, &self.new].map(|texts| texts.iter().map(|text| axiom(store, text)).collect())
    }

    /// With some more axioms in both versions.
    pub fn beside(&self, axioms: &[String]) -> Case {
        let [old, new] = [&self.old, &self.new].map(|own| [own, axioms].concat());
        Case { old, new, signature: self.signature.clone() }
    }

    /// Without the axioms that go beyond EL.
    pub fn el_part(&self) -> Case {
        let is_el = |text: &&String| {
            let store = &mut Store::default();
            let axiom = axiom(store, text);
            language::is_el(store, &[axiom])
        };
        let [old, new] =
            [&self.old, &self.new].map(|own| own.iter().filter(is_el).cloned().collect());
        Case { old, new, signature: self.signature.clone() }
    }

    /// False if a chain is irregular or carries a range, which OWL 2 EL forbids.
    pub fn is_within_language(&self) -> bool {
        let store = &mut Store::default();
        self.versions(store).iter().all(|axioms| language::meets_restrictions(store, axioms))
    }

    pub fn run(&self, options: &Options) -> Run {
        let mut store = Store::default();
        let [old, new] = self.versions(&mut store);
        let term = |name: &&str| {
            let kind =
                if name[1..].starts_with(char::is_lowercase) { "ObjectProperty" } else { "Class" };
            let declaration = axiom(&mut store, &format!("Declaration({kind}({name}))"));
            store.args(declaration)[0]
        };
        let mut signature: Vec<Id> = self.signature.iter().map(term).collect();
        signature.sort_unstable();
        let versions = [&old, &new].map(|axioms| ontology(axioms.iter().copied()));
        let comparison = compare(&mut store, &versions[0], &versions[1], &signature, options);
        Run { store, old, new, signature, comparison }
    }
}

fn name(names: &'static [&'static str]) -> impl Strategy<Value = String> + Clone {
    proptest::sample::select(names).prop_map(str::to_owned)
}

fn concept() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![12 => name(&CLASSES), 1 => Just("owl:Thing".to_owned())];
    leaf.prop_recursive(2, 4, 2, |part| {
        prop_oneof![
            6 => (name(&ROLES), part.clone())
                .prop_map(|(role, filler)| format!("Some({role} {filler})")),
            6 => (name(&CLASSES), part.clone()).prop_map(|(a, b)| format!("And({a} {b})")),
            2 => (name(&CLASSES), part.clone()).prop_map(|(a, b)| format!("ObjectUnionOf({a} {b})")),
            1 => part.clone().prop_map(|c| format!("ObjectComplementOf({c})")),
            1 => prop_oneof![
                (name(&ROLES), part).prop_map(|(r, c)| format!("ObjectMinCardinality(2 {r} {c})")),
                name(&ROLES).prop_map(|r| format!("ObjectHasValue({r} :i)")),
            ],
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
        1 => prop_oneof![
            3 => (class(), class()).prop_map(|(a, b)| format!("DisjointClasses({a} {b})")),
            1 => (class(), proptest::sample::subsequence(&CLASSES[..], 2))
                .prop_map(|(a, parts)| format!("DisjointUnion({a} {})", parts.join(" "))),
        ],
        2 => (prop_oneof![4 => Just("SubObjectPropertyOf"), 1 => Just("EquivalentObjectProperties")], role(), role())
            .prop_map(|(op, r, s)| format!("{op}({r} {s})")),
        1 => role().prop_map(|r| format!("TransitiveObjectProperty({r})")),
        2 => (role(), role(), role())
            .prop_map(|(r, s, t)| format!("SubObjectPropertyOf(ObjectPropertyChain({r} {s}) {t})")),
        1 => (role(), class()).prop_map(|(r, c)| format!("ObjectPropertyDomain({r} {c})")),
        2 => (role(), concept()).prop_map(|(r, c)| format!("ObjectPropertyRange({r} {c})")),
    ]
}

/// Both versions are terminologies: each class is defined once, or has only superclasses.
pub fn terminologies() -> impl Strategy<Value = Case> {
    let leaf = prop_oneof![20 => name(&CLASSES), 1 => Just("owl:Thing".to_owned())];
    let concept = leaf.prop_recursive(2, 5, 2, |part| {
        prop_oneof![
            (name(&ROLES), part.clone())
                .prop_map(|(role, filler)| format!("Some({role} {filler})")),
            (part.clone(), part).prop_map(|(a, b)| format!("And({a} {b})")),
        ]
    });
    let said = (proptest::sample::select(&["", "SubClassOf", "EquivalentClasses"][..]), concept);
    let both = (said.clone(), proptest::option::weighted(0.3, said));
    let hierarchy = proptest::option::weighted(0.2, Just("SubObjectPropertyOf(:r :s)".to_owned()));
    let terms = proptest::sample::subsequence([&CLASSES[..], &ROLES].concat(), 4..=9);
    (vec(both, CLASSES.len()), [hierarchy.clone(), hierarchy], terms).prop_map(
        |(all, roles, signature)| {
            let [mut old, mut new] = roles.map(Vec::from_iter);
            for (class, (first, second)) in CLASSES.iter().zip(all) {
                let axiom = |(op, concept): &(&str, String)| {
                    (!op.is_empty()).then(|| format!("{op}({class} {concept})"))
                };
                old.extend(axiom(&first));
                new.extend(axiom(&second.unwrap_or(first)));
            }
            Case { old, new, signature }
        },
    )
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
