//! Edits with their restrictions on new properties taken out, as demands on the members of a class.
//!
//! `A SubClassOf p some B` becomes `A SubClassOf P`, with the demand that each member of the new name
//! `P` has `p some B`. Where a restriction stands negated, the demand is its complement. So a smaller
//! `P` always demands less.

use crate::difference::verify::build;
use crate::model::{Id, Op, Set, Store};

/// An equivalence or a disjointness of more classes is not cut into pairs.
const MOST_OPERANDS: usize = 12;

#[derive(Default)]
pub struct Demands {
    /// The edits that are left, in which none of the properties occurs.
    pub axioms: Vec<Id>,
    /// Each new name with what its members must satisfy.
    pub by_name: Vec<(Id, Id)>,
    /// The fillers of the restrictions.
    pub fillers: Vec<Id>,
    /// Some number of neighbours is limited.
    pub is_counted: bool,
    /// Some edge can be seen from its far end.
    pub is_two_way: bool,
}

fn is_about_properties(op: Op) -> bool {
    (Op::SubObjectPropertyOf..=Op::FunctionalDataProperty).contains(&op)
}

/// Those of some properties that no axiom ties to another property, or to an individual.
pub fn detached(store: &Store, axioms: &[Id], mut properties: Set<Id>) -> Set<Id> {
    use Op::*;
    loop {
        let known = properties.len();
        for &axiom in axioms {
            let tied = match (store.op(axiom), store.args(axiom)) {
                (
                    ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain
                    | DataPropertyRange,
                    _,
                ) => continue,
                (SubClassOf | EquivalentClasses | DisjointClasses | ClassAssertion, _) => continue,
                _ => store.entities(axiom),
            };
            let op = store.op(axiom);
            if op == ReflexiveObjectProperty
                || !is_about_properties(op)
                || !tied.iter().all(|it| properties.contains(it))
            {
                properties.retain(|it| !tied.contains(it));
            }
        }
        if properties.len() == known {
            return properties;
        }
    }
}

/// `None` if one of the [`detached`] properties is used in a way that makes no such demand.
pub fn take_out(store: &mut Store, axioms: &[Id], properties: &Set<Id>) -> Option<Demands> {
    let mut taker = Taker { store, properties, demands: Demands::default() };
    axioms.iter().try_for_each(|&axiom| taker.axiom(axiom))?;
    Some(taker.demands)
}

struct Taker<'a> {
    store: &'a mut Store,
    properties: &'a Set<Id>,
    demands: Demands,
}

impl Taker<'_> {
    fn mentions(&self, value: Id) -> bool {
        self.store.entities(value).iter().any(|it| self.properties.contains(it))
    }

    fn axiom(&mut self, axiom: Id) -> Option<()> {
        use Op::*;
        let (op, args) = (self.store.op(axiom), self.store.args(axiom).to_vec());
        if !self.mentions(axiom) {
            self.demands.axioms.push(axiom);
            return Some(());
        }
        self.demands.is_two_way |= matches!(
            op,
            InverseObjectProperties | SymmetricObjectProperty | InverseFunctionalObjectProperty
        ) || self.has_inverse(axiom);
        let pairs = || {
            args.iter().flat_map(|&a| args.iter().filter(move |&&b| a != b).map(move |&b| (a, b)))
        };
        let inclusions: Vec<(Id, Id)> = match (op, &args[..]) {
            (SubClassOf, &[sub, sup]) => vec![(sub, sup)],
            (EquivalentClasses, _) if args.len() <= MOST_OPERANDS => pairs().collect(),
            (DisjointClasses, [_, _, ..]) if args.len() <= MOST_OPERANDS => {
                pairs().map(|(a, b)| (build::and(self.store, &[a, b]), Id::NOTHING)).collect()
            }
            (ClassAssertion, &[class, member]) => {
                vec![(self.store.node(ObjectOneOf, &[member]), class)]
            }
            (ObjectPropertyDomain | DataPropertyDomain, &[property, domain]) => {
                vec![(build::using(self.store, property), domain)]
            }
            (ObjectPropertyRange, &[property, range]) => {
                let back = build::inverse(self.store, property);
                vec![(build::using(self.store, back), range)]
            }
            // Edges are only ever copied from a model, where these hold.
            _ if is_about_properties(op) => {
                self.demands.is_counted |= matches!(
                    op,
                    FunctionalObjectProperty
                        | FunctionalDataProperty
                        | InverseFunctionalObjectProperty
                );
                Vec::new()
            }
            _ => return None,
        };
        inclusions.into_iter().try_for_each(|(sub, sup)| self.include(sub, sup))
    }

    fn has_inverse(&self, value: Id) -> bool {
        let args = self.store.args(value);
        self.store.op(value) == Op::ObjectInverseOf && self.properties.contains(&args[0])
            || args.iter().any(|&arg| self.has_inverse(arg))
    }

    /// A restriction on the left goes to the right, where its name has a lower bound.
    fn include(&mut self, sub: Id, sup: Id) -> Option<()> {
        let (mut left, mut right) = (Vec::new(), vec![self.class(sup, true)?]);
        for part in build::operands(self.store, Op::ObjectIntersectionOf, sub) {
            let read = self.class(part, false)?;
            match self.is_restriction(part) {
                true => right.push(build::not(self.store, read)),
                false => left.push(read),
            }
        }
        let (sub, sup) = (build::and(self.store, &left), build::or(self.store, &right));
        self.demands.axioms.push(build::sub_class(self.store, sub, sup));
        Some(())
    }

    fn is_restriction(&self, class: Id) -> bool {
        let is_property = |&arg: &Id| {
            matches!(
                self.store.op(arg),
                Op::ObjectProperty | Op::DataProperty | Op::ObjectInverseOf
            )
        };
        self.store.args(class).iter().any(|arg| is_property(arg) && self.mentions(*arg))
    }

    /// A class that lies within this one if it `is_positive`, and else around it, as long as the
    /// demands are met.
    fn class(&mut self, class: Id, is_positive: bool) -> Option<Id> {
        use Op::*;
        let (op, mut args) = (self.store.op(class), self.store.args(class).to_vec());
        if !self.mentions(class) {
            return Some(class);
        } else if self.is_restriction(class) {
            return (op != ObjectHasSelf).then(|| self.demand(class, is_positive));
        }
        let (parts, is_positive) = match op {
            ObjectIntersectionOf | ObjectUnionOf => (0.., is_positive),
            ObjectSomeValuesFrom | ObjectAllValuesFrom => (1.., is_positive),
            ObjectMinCardinality => (2.., is_positive),
            ObjectComplementOf => (0.., !is_positive),
            ObjectMaxCardinality => (2.., !is_positive),
            _ => return None,
        };
        for part in &mut args[parts] {
            *part = self.class(*part, is_positive)?;
        }
        Some(self.store.node(op, &args))
    }

    fn demand(&mut self, restriction: Id, is_positive: bool) -> Id {
        use Op::*;
        self.demands.is_counted |= match self.store.op(restriction) {
            ObjectMinCardinality | DataMinCardinality => !is_positive,
            ObjectMaxCardinality | DataMaxCardinality => is_positive,
            op => matches!(op, ObjectExactCardinality | DataExactCardinality),
        };
        let filler = self.store.args(restriction).last().copied();
        self.demands.fillers.extend(filler.filter(|&it| self.store.op(it).is_class_expression()));
        // No reader lets a space into an IRI, so no ontology has this name.
        let name = self.store.entity(Class, &format!("demand {}", self.demands.by_name.len()));
        let (demand, read) = match is_positive {
            true => (restriction, name),
            false => (build::not(self.store, restriction), build::not(self.store, name)),
        };
        self.demands.by_name.push((name, demand));
        read
    }
}
