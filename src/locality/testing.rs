//! What the tests of modules and of forgetting share: a short notation and random ontologies.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::model::{Id, Op, Store};
use crate::syntax::functional;

const NAMESPACE: &str = "http://example.org/t#";

/// Reads axioms in functional syntax, one a line or parted by `;`. `:x` is a name, and `Sub`,
/// `Same`, `And` and `Some` are short for the class constructors.
pub fn axioms(store: &mut Store, text: &str) -> Vec<Id> {
    let mut text = text.replace(';', "\n");
    for (short, op) in [
        ("Sub(", Op::SubClassOf),
        ("Same(", Op::EquivalentClasses),
        ("And(", Op::ObjectIntersectionOf),
        ("Some(", Op::ObjectSomeValuesFrom),
    ] {
        text = text.replace(short, &format!("{}(", op.name()));
    }
    let text = format!("Prefix(:=<{NAMESPACE}>) Ontology({text})");
    let document = functional::read(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
    let here = store.absorb(&document.store);
    let mut axioms: Vec<Id> = document.statements.iter().map(|s| here[s.axiom.index()]).collect();
    axioms.sort_unstable();
    axioms.dedup();
    axioms
}

/// Classes, and object properties where a name starts in lower case.
pub fn terms(store: &mut Store, names: &str) -> Vec<Id> {
    let term = |name: &str| {
        let op = if name.starts_with(char::is_lowercase) { Op::ObjectProperty } else { Op::Class };
        store.entity(op, &format!("{NAMESPACE}{name}"))
    };
    names.split_whitespace().map(term).collect()
}

/// Axioms as sorted lines, for comparisons whose failures can be read.
pub fn show(store: &Store, axioms: &[Id]) -> Vec<String> {
    let line = |&axiom: &Id| functional::axiom(store, axiom).replace(NAMESPACE, "");
    let mut lines: Vec<String> = axioms.iter().map(line).collect();
    lines.sort();
    lines
}

const CLASSES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];
const ROLES: [&str; 3] = ["r", "s", "t"];

fn name(names: &'static [&str]) -> impl Strategy<Value = String> + Clone {
    select(names).prop_map(|name| format!(":{name}"))
}

/// An EL concept over the classes from one place in the alphabet on.
fn concept(from: usize) -> BoxedStrategy<String> {
    let leaf = prop_oneof![12 => name(&CLASSES[from..]), 1 => Just("owl:Thing".to_owned())];
    let compound = |inner: BoxedStrategy<String>| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("And({a} {b})")),
            (name(&ROLES), inner).prop_map(|(role, filler)| format!("Some({role} {filler})")),
        ]
    };
    leaf.prop_recursive(2, 4, 2, compound).boxed()
}

pub fn signature() -> impl Strategy<Value = String> {
    (subsequence(&CLASSES, 0..=5), subsequence(&ROLES, 0..=3))
        .prop_map(|(classes, roles)| [classes, roles].concat().join(" "))
}

pub fn acyclic_terminology() -> impl Strategy<Value = String> {
    let about = |at: usize| {
        (0..5, concept(at + 1), concept(at + 1)).prop_map(move |(form, one, other)| {
            let head = CLASSES[at];
            match form {
                0 => String::new(),
                1 => format!("Sub(:{head} {one})"),
                2 => format!("Sub(:{head} {one}); Sub(:{head} {other})"),
                _ => format!("Same(:{head} {one})"),
            }
        })
    };
    (0..CLASSES.len() - 1).map(about).collect::<Vec<_>>().prop_map(|axioms| axioms.join(";"))
}

/// Axioms of the reasoned language, with cycles. Ranges and chains do not come together.
pub fn general_ontology() -> impl Strategy<Value = String> {
    let (class, role) = (|| name(&CLASSES), || name(&ROLES));
    let plain = || {
        prop_oneof![
            6 => (class(), concept(0)).prop_map(|(a, c)| format!("Sub({a} {c})")),
            3 => (class(), concept(0)).prop_map(|(a, c)| format!("Same({a} {c})")),
            3 => (concept(0), concept(0)).prop_map(|(c, d)| format!("Sub({c} {d})")),
            1 => (class(), concept(0)).prop_map(|(a, c)| format!("DisjointClasses({a} {c})")),
            2 => (role(), role()).prop_map(|(r, s)| format!("SubObjectPropertyOf({r} {s})")),
            1 => (role(), class()).prop_map(|(r, a)| format!("ObjectPropertyDomain({r} {a})")),
        ]
    };
    let range = (role(), concept(0)).prop_map(|(r, c)| format!("ObjectPropertyRange({r} {c})"));
    let chain = (role(), role(), role())
        .prop_map(|(r, s, t)| format!("SubObjectPropertyOf(ObjectPropertyChain({r} {s}) {t})"));
    let extra = prop_oneof![vec(range, 0..3), vec(chain, 0..3)];
    (vec(plain(), 1..9), extra).prop_map(|(plain, extra)| [plain, extra].concat().join(";"))
}

/// A few axioms over class expressions of all kinds.
pub fn expressive_ontology() -> impl Strategy<Value = String> {
    let role = || prop_oneof![4 => name(&ROLES[..2]), 1 => Just("ObjectInverseOf(:r)".to_owned())];
    let compound = move |inner: BoxedStrategy<String>| {
        let connective = select(&["And", "ObjectUnionOf"]);
        let restriction = select(&[
            "Some(",
            "ObjectAllValuesFrom(",
            "ObjectMinCardinality(2 ",
            "ObjectMaxCardinality(0 ",
            "ObjectMaxCardinality(1 ",
            "ObjectExactCardinality(1 ",
        ]);
        prop_oneof![
            2 => (connective, inner.clone(), inner.clone()).prop_map(|(op, a, b)| format!("{op}({a} {b})")),
            3 => (restriction, role(), inner.clone()).prop_map(|(op, r, c)| format!("{op}{r} {c})")),
            1 => inner.prop_map(|c| format!("ObjectComplementOf({c})")),
        ]
    };
    let class = || name(&CLASSES[..3]).prop_recursive(2, 3, 2, compound);
    let about_classes = select(&["Sub", "Sub", "Same", "DisjointClasses"]);
    let about_roles =
        select(&["SubObjectPropertyOf", "InverseObjectProperties", "DisjointObjectProperties"]);
    let trait_of_role = select(&["Functional", "Reflexive", "Symmetric", "Transitive"]);
    let axiom = prop_oneof![
        5 => (about_classes, class(), class()).prop_map(|(op, c, d)| format!("{op}({c} {d})")),
        1 => (about_roles, role(), role()).prop_map(|(op, r, s)| format!("{op}({r} {s})")),
        1 => (trait_of_role, role()).prop_map(|(op, r)| format!("{op}ObjectProperty({r})")),
    ];
    vec(axiom, 1..4).prop_map(|axioms| axioms.join(";"))
}
