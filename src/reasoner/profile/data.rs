//! The restrictions on datatypes, literals and `owl:topDataProperty`.

use super::{Kind, Violation, each_part};
use crate::model::{Id, Map, Op, Store, components, vocabulary};
use crate::reasoner::dl::datatypes::{Problem, Value, ValueSet, is_in_map};

/// The axioms that define each datatype.
type Definitions = Map<Id, Vec<Id>>;

pub fn violations(store: &Store, axioms: &[Id]) -> Vec<Violation> {
    let mut definitions = Definitions::default();
    for &axiom in axioms.iter().filter(|&&axiom| store.op(axiom) == Op::DatatypeDefinition) {
        definitions.entry(store.args(axiom)[0]).or_default().push(axiom);
    }
    let mut found = bad_definitions(store, &definitions);
    let top = store.find_entity(Op::DataProperty, &format!("{}topDataProperty", vocabulary::OWL));
    let mut faults = Map::default();
    for &axiom in axioms {
        let may_have_top =
            store.op(axiom) == Op::SubDataPropertyOf && Some(store.args(axiom)[0]) != top;
        each_part(store, axiom, &mut |part| {
            let fault = match store.op(part) {
                Op::DataProperty if Some(part) == top && !may_have_top => {
                    Some((Kind::TopDataProperty, part))
                }
                Op::Datatype | Op::DatatypeRestriction | Op::Literal => {
                    *faults.entry(part).or_insert_with(|| fault(store, part, &definitions))
                }
                _ => None,
            };
            found.extend(fault.map(|(kind, part)| Violation { axiom, kind, part }));
        });
    }
    found
}

/// What is wrong with a datatype, a restriction of one, or a literal.
fn fault(store: &Store, part: Id, definitions: &Definitions) -> Option<(Kind, Id)> {
    let (op, args) = (store.op(part), store.args(part));
    let datatype = std::iter::once(&part).chain(args).find(|&&id| store.op(id) == Op::Datatype);
    match datatype.filter(|&&datatype| !is_in_map(store.text(datatype))) {
        Some(datatype) if !definitions.contains_key(datatype) => {
            Some((Kind::UnknownDatatype, *datatype))
        }
        Some(&datatype) => (datatype != part).then_some((Kind::DefinedDatatypeUse, datatype)),
        None if op == Op::Literal => (Value::of(store, part) == Err(Problem::IllFormed))
            .then_some((Kind::IllFormedLiteral, part)),
        None => {
            let problem = ValueSet::of_range(store, part).err();
            (problem == Some(Problem::IllFormed)).then_some((Kind::IllFormedFacet, part))
        }
    }
}

fn bad_definitions(store: &Store, definitions: &Definitions) -> Vec<Violation> {
    let axioms = |datatype: Id| definitions.get(&datatype).into_iter().flatten().copied();
    let uses = |datatype: Id| -> Vec<Id> {
        axioms(datatype).flat_map(|axiom| store.entities(store.args(axiom)[1])).collect()
    };
    let defined: Vec<Id> = definitions.keys().copied().collect();
    let mut found = Vec::new();
    for component in components(&defined, uses) {
        let is_cycle = component.len() > 1 || uses(component[0]).contains(&component[0]);
        for part in component {
            if is_cycle || axioms(part).count() > 1 || is_in_map(store.text(part)) {
                found.extend(axioms(part).map(|axiom| Violation {
                    axiom,
                    kind: Kind::DatatypeDefinition,
                    part,
                }));
            }
        }
    }
    found
}
