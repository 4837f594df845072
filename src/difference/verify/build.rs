//! Class expressions and axioms, with `owl:Thing` and `owl:Nothing` worked out of them.

use crate::model::{Id, Op, Store, vocabulary};

pub fn and(store: &mut Store, parts: &[Id]) -> Id {
    junction(store, Op::ObjectIntersectionOf, [Id::THING, Id::NOTHING], parts)
}

pub fn or(store: &mut Store, parts: &[Id]) -> Id {
    junction(store, Op::ObjectUnionOf, [Id::NOTHING, Id::THING], parts)
}

fn junction(store: &mut Store, op: Op, [neutral, absorbing]: [Id; 2], parts: &[Id]) -> Id {
    let parts = parts.iter().flat_map(|&part| operands(store, op, part));
    let parts: Vec<Id> = parts.filter(|&part| part != neutral).collect();
    match parts[..] {
        [] => neutral,
        _ if parts.contains(&absorbing) => absorbing,
        _ => store.node(op, &parts),
    }
}

/// The operands of an intersection or a union, nested ones too; anything else is its own operand.
pub fn operands(store: &Store, op: Op, expression: Id) -> Vec<Id> {
    let (mut found, mut todo) = (Vec::new(), vec![expression]);
    while let Some(part) = todo.pop() {
        if store.op(part) == op {
            todo.extend(store.args(part).iter().rev());
        } else {
            found.push(part);
        }
    }
    found
}

pub fn not(store: &mut Store, class: Id) -> Id {
    match class {
        Id::THING => Id::NOTHING,
        Id::NOTHING => Id::THING,
        _ if store.op(class) == Op::ObjectComplementOf => store.args(class)[0],
        _ => store.node(Op::ObjectComplementOf, &[class]),
    }
}

pub fn some(store: &mut Store, property: Id, filler: Id) -> Id {
    match store.op(property) {
        _ if filler == Id::NOTHING => Id::NOTHING,
        Op::DataProperty => store.node(Op::DataSomeValuesFrom, &[property, filler]),
        _ => store.node(Op::ObjectSomeValuesFrom, &[property, filler]),
    }
}

pub fn only(store: &mut Store, property: Id, filler: Id) -> Id {
    match store.op(property) {
        _ if filler == Id::THING => Id::THING,
        Op::DataProperty => store.node(Op::DataAllValuesFrom, &[property, filler]),
        _ => store.node(Op::ObjectAllValuesFrom, &[property, filler]),
    }
}

/// Whatever has a value for the property.
pub fn using(store: &mut Store, property: Id) -> Id {
    let anything = match store.op(property) {
        Op::DataProperty => store.entity(Op::Datatype, vocabulary::LITERAL),
        _ => Id::THING,
    };
    some(store, property, anything)
}

pub fn inverse(store: &mut Store, property: Id) -> Id {
    match store.op(property) {
        Op::ObjectInverseOf => store.args(property)[0],
        _ => store.node(Op::ObjectInverseOf, &[property]),
    }
}

pub fn sub_class(store: &mut Store, sub: Id, sup: Id) -> Id {
    store.node(Op::SubClassOf, &[sub, sup])
}

/// The chain has one property or more.
pub fn sub_property(store: &mut Store, chain: &[Id], sup: Id) -> Id {
    match chain {
        [sub] if store.op(sup) == Op::DataProperty => {
            store.node(Op::SubDataPropertyOf, &[*sub, sup])
        }
        [sub] => store.node(Op::SubObjectPropertyOf, &[*sub, sup]),
        _ => {
            let chain = store.node(Op::ObjectPropertyChain, chain);
            store.node(Op::SubObjectPropertyOf, &[chain, sup])
        }
    }
}

/// The axiom that a class or a property has no instance.
pub fn emptiness(store: &mut Store, term: Id) -> Id {
    let class = if store.op(term) == Op::Class { term } else { using(store, term) };
    sub_class(store, class, Id::NOTHING)
}

/// Whether an axiom speaks only of individuals. A DL-safe rule does, of all the named ones.
pub fn is_assertion(store: &Store, axiom: Id) -> bool {
    (Op::SameIndividual..=Op::DLSafeRule).contains(&store.op(axiom))
}
