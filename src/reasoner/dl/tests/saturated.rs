//! The saturation against the tableau alone, on seeded random ontologies that are too large for the
//! finder of models: partonomies with inverses, chains, `only`, functionality and a few unions.

use super::generate::Generator;
use super::{Case, seeds};
use crate::model::{Id, Op, Set};
use crate::reasoner::Budget;
use crate::reasoner::dl::saturation::Saturation;
use crate::reasoner::dl::{Reasoner, is_untraced};

const STEPS: u64 = 400_000;
const CLASSES: usize = 9;

const PROPERTY_AXIOMS: [&str; 9] = [
    "InverseObjectProperties(:part :whole)",
    "TransitiveObjectProperty(:part)",
    "SubObjectPropertyOf(ObjectPropertyChain(:part :whole) :overlaps)",
    "SubObjectPropertyOf(:f :part)",
    "SubObjectPropertyOf(:g :f)",
    "FunctionalObjectProperty(:f)",
    "InverseFunctionalObjectProperty(:g)",
    "SymmetricObjectProperty(:overlaps)",
    "AsymmetricObjectProperty(:g)",
];

/// `A` is a class, `R` any property and `S` a simple one.
const AXIOMS: [&str; 18] = [
    "SubClassOf( A A )",
    "SubClassOf( A ObjectSomeValuesFrom( R A ))",
    "SubClassOf( A ObjectSomeValuesFrom( R A ))",
    "SubClassOf( A ObjectSomeValuesFrom( R A ))",
    "SubClassOf( A ObjectSomeValuesFrom( S A ))",
    "SubClassOf( A ObjectSomeValuesFrom( S A ))",
    "EquivalentClasses( A ObjectIntersectionOf( A ObjectSomeValuesFrom( R A )))",
    "SubClassOf(ObjectIntersectionOf( A ObjectSomeValuesFrom( R A )) A )",
    "SubClassOf(ObjectSomeValuesFrom( R ObjectIntersectionOf( A ObjectSomeValuesFrom( R A ))) A )",
    "SubClassOf( A ObjectAllValuesFrom( R A ))",
    "DisjointClasses( A ObjectSomeValuesFrom( R A ))",
    "SubClassOf( A ObjectUnionOf( A A ))",
    "SubClassOf( A ObjectUnionOf( A ObjectSomeValuesFrom( R A )))",
    "SubClassOf( A ObjectMaxCardinality(1 S A ))",
    "SubClassOf( A ObjectMaxCardinality(2 S ))",
    "SubClassOf( A ObjectMinCardinality(2 S A ))",
    "SubClassOf( A ObjectHasSelf( S ))",
    "ObjectPropertyAssertion( R :a :b ) ClassAssertion( A :a )",
];

fn random(seed: u64) -> Case {
    let generator = &mut Generator::new(seed);
    let mut lines: Vec<String> =
        PROPERTY_AXIOMS.iter().filter(|_| generator.chance(60)).map(|&it| it.to_owned()).collect();
    // A third of the cases are Horn, and another third have no counting beyond functionality.
    let kinds = [11, 13, AXIOMS.len()][seed as usize % 3];
    for _ in 0..8 + generator.below(12) {
        let template = AXIOMS[generator.below(kinds)];
        let properties = [
            ":f",
            "ObjectInverseOf(:f)",
            ":g",
            "ObjectInverseOf(:g)",
            ":part",
            ":whole",
            ":overlaps",
        ];
        let words = template.split(' ').map(|word| match word {
            "A" => format!(":C{}", generator.below(CLASSES)),
            "S" => properties[generator.below(4)].to_owned(),
            "R" => properties[generator.below(7)].to_owned(),
            _ => word.to_owned(),
        });
        lines.push(words.collect::<Vec<_>>().join(" "));
    }
    Case::new(&lines, 0)
}

#[test]
fn the_saturation_agrees_with_the_tableau_and_its_proofs_hold() {
    let (mut compared, mut proved, mut open) = (0, 0, 0);
    for seed in seeds(0..300) {
        let Case { mut store, axioms, lines, .. } = random(seed);
        let mut classes = store.entities_of(&axioms);
        classes.retain(|&it| store.op(it) == Op::Class && it != Id::THING);
        let alone = |store: &_, axioms: &[Id]| Reasoner {
            saturation: Saturation::full(),
            ..Reasoner::new(store, axioms)
        };
        let (mut both, mut tableau) = (Reasoner::new(&store, &axioms), alone(&store, &axioms));
        for &class in &classes {
            let [found, expected] = [&mut both, &mut tableau].map(|it| {
                it.superclasses(&store, class, |_| Set::default(), &mut Budget::new(STEPS))
            });
            for &above in classes.iter().chain(&[Id::NOTHING]).filter(|&&it| it != class) {
                let axiom = store.node(Op::SubClassOf, &[class, above]);
                let case = || {
                    format!(
                        "seed {seed}: {} below {}\n{}",
                        store.text(class),
                        store.text(above),
                        lines.join("\n")
                    )
                };
                open += usize::from(found.has(above).known().is_none());
                if let Some((found, expected)) =
                    found.has(above).known().zip(expected.has(above).known())
                {
                    assert_eq!(found, expected, "{}", case());
                    compared += 1;
                }
                if found.proved().contains(&above)
                    && let Ok(proof) = both.prove(&store, axiom, &mut Budget::new(STEPS))
                {
                    let mut kept = axioms.clone();
                    kept.retain(|&it| proof.contains(&it) || is_untraced(&store, it));
                    let again =
                        alone(&store, &kept).entails(&store, axiom, &mut Budget::new(STEPS));
                    assert_ne!(again.known(), Some(false), "the proof of {}", case());
                    proved += 1;
                }
            }
        }
    }
    let cases = seeds(0..300).count();
    assert!(
        compared > 40 * cases && proved > 2 * cases && open * 50 < compared,
        "{compared} {proved} {open}"
    );
}
