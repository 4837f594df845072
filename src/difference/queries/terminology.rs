//! Whether an ontology is a terminology: no class that it defines has any other axiom.
//!
//! Something falls under a defined class either because it is told to, or because it has all that
//! the definition asks for. In the second case the class gives it nothing new. So every unnamed
//! element of a canonical model is there for one asserted class, or for the domain or the range of
//! one asserted property, and it is enough to compare the versions on data of one assertion.
//! Disjointness makes no element, and is allowed too.

use crate::model::{Id, Map, Op, Store, components};

pub fn is_terminology(store: &Store, axioms: &[Id]) -> bool {
    let is_name = |class: Id| store.op(class) == Op::Class && class != Id::THING;
    let mut synonyms: Map<Id, Vec<Id>> = Map::default();
    // How many definitions a class has, and how many other axioms.
    let mut counts: Map<Id, [usize; 2]> = Map::default();
    for &axiom in axioms {
        match (store.op(axiom), store.args(axiom)) {
            (Op::SubClassOf, [_, Id::NOTHING]) => {}
            (Op::SubClassOf, &[class, _]) if is_name(class) => {
                counts.entry(class).or_default()[1] += 1;
            }
            (Op::EquivalentClasses, classes) => {
                let names: Vec<Id> = classes.iter().copied().filter(|&it| is_name(it)).collect();
                let Some((&first, others)) = names.split_first() else { return false };
                counts.entry(first).or_default()[0] += classes.len() - names.len();
                for &other in others {
                    synonyms.entry(first).or_default().push(other);
                    synonyms.entry(other).or_default().push(first);
                }
            }
            (Op::SubObjectPropertyOf, &[sub, _]) if store.op(sub) == Op::ObjectProperty => {}
            (
                Op::DisjointClasses
                | Op::EquivalentObjectProperties
                | Op::ObjectPropertyDomain
                | Op::ObjectPropertyRange,
                _,
            ) => {}
            _ => return false,
        }
    }
    let classes: Vec<Id> = counts.keys().copied().collect();
    let groups = components(&classes, |class| synonyms.get(&class).cloned().unwrap_or_default());
    groups.iter().all(|group| {
        let total = |kind: usize| -> usize {
            group.iter().filter_map(|class| counts.get(class)).map(|own| own[kind]).sum()
        };
        matches!([total(0), total(1)], [0, _] | [1, 0])
    })
}
