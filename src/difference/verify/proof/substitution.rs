//! Putting expressions in the place of names.

use crate::difference::verify::build;
use crate::model::{Id, Map, Op, Store, vocabulary};

/// A union of more paths than this is not spelled out.
const MOST_PATHS: usize = 64;

/// What a name is read as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A class expression, a data range or an individual.
    As(Id),
    /// For a property: the pairs that any of these chains joins. With none it is empty.
    Paths(Vec<Vec<Id>>),
    /// For an individual: no individual at all, so that its nominal is empty.
    Nobody,
}

/// Each function gives `None` where OWL cannot say the result.
pub struct Substitution<'a> {
    pub store: &'a mut Store,
    pub readings: &'a Map<Id, Reading>,
}

impl Substitution<'_> {
    pub fn reading(&mut self, reading: &Reading) -> Option<Reading> {
        Some(match reading {
            Reading::As(value) => Reading::As(self.value(*value)?),
            Reading::Paths(paths) => {
                let each = paths.iter().map(|path| self.chain(path)).collect::<Option<Vec<_>>>()?;
                let mut paths = each.concat();
                paths.sort_unstable();
                paths.dedup();
                Reading::Paths(paths)
            }
            Reading::Nobody => Reading::Nobody,
        })
    }

    fn paths(&mut self, property: Id) -> Vec<Vec<Id>> {
        match (self.store.op(property), self.readings.get(&property)) {
            (Op::ObjectInverseOf, _) => {
                let mut paths = self.paths(self.store.args(property)[0]);
                for path in &mut paths {
                    path.reverse();
                    path.iter_mut().for_each(|link| *link = build::inverse(self.store, *link));
                }
                paths
            }
            (_, Some(Reading::Paths(paths))) => paths.clone(),
            _ => vec![vec![property]],
        }
    }

    fn chain(&mut self, chain: &[Id]) -> Option<Vec<Vec<Id>>> {
        chain.iter().try_fold(vec![Vec::new()], |heads, &link| {
            let tails = self.paths(link);
            let joined =
                heads.iter().flat_map(|head| tails.iter().map(|it| [&head[..], it].concat()));
            let paths: Vec<Vec<Id>> = joined.collect();
            (paths.len() <= MOST_PATHS && paths.iter().all(|it| it.len() <= MOST_PATHS))
                .then_some(paths)
        })
    }

    /// The one property that a property is read as; `Some(None)` if it is read as empty.
    fn single(&mut self, property: Id) -> Option<Option<Id>> {
        match &self.paths(property)[..] {
            [] => Some(None),
            [path] if path.len() == 1 => Some(Some(path[0])),
            _ => None,
        }
    }

    fn some(&mut self, property: Id, filler: Id) -> Id {
        let paths = self.paths(property);
        let along =
            |path: &Vec<Id>| path.iter().rfold(filler, |rest, &p| build::some(self.store, p, rest));
        let cases: Vec<Id> = paths.iter().map(along).collect();
        build::or(self.store, &cases)
    }

    fn only(&mut self, property: Id, filler: Id) -> Id {
        let paths = self.paths(property);
        let along =
            |path: &Vec<Id>| path.iter().rfold(filler, |rest, &p| build::only(self.store, p, rest));
        let parts: Vec<Id> = paths.iter().map(along).collect();
        build::and(self.store, &parts)
    }

    fn values(&mut self, values: &[Id]) -> Option<Vec<Id>> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    /// A class expression, a data range, an individual or a literal.
    pub fn value(&mut self, value: Id) -> Option<Id> {
        use Op::*;
        let (op, args) = (self.store.op(value), self.store.args(value).to_vec());
        let is_nobody = |it: &Id| self.readings.get(it) == Some(&Reading::Nobody);
        Some(match (op, &args[..]) {
            _ if op.is_entity() || op.is_leaf() || op == Literal => match self.readings.get(&value)
            {
                Some(&Reading::As(other)) => other,
                Some(_) => return None,
                None => value,
            },
            (ObjectIntersectionOf, parts) => {
                self.values(parts).map(|it| build::and(self.store, &it))?
            }
            (ObjectUnionOf, parts) => self.values(parts).map(|it| build::or(self.store, &it))?,
            (ObjectComplementOf, &[class]) => {
                self.value(class).map(|it| build::not(self.store, it))?
            }
            (ObjectOneOf, members) => {
                let members: Vec<Id> =
                    members.iter().copied().filter(|it| !is_nobody(it)).collect();
                let members = self.values(&members)?;
                if members.is_empty() { Id::NOTHING } else { self.store.node(op, &members) }
            }
            (ObjectSomeValuesFrom | DataSomeValuesFrom, &[property, filler]) => {
                self.value(filler).map(|filler| self.some(property, filler))?
            }
            (ObjectAllValuesFrom | DataAllValuesFrom, &[property, filler]) => {
                self.value(filler).map(|filler| self.only(property, filler))?
            }
            (ObjectHasValue, &[_, member]) if is_nobody(&member) => Id::NOTHING,
            (ObjectHasValue | DataHasValue, &[property, member]) => {
                let member = self.value(member)?;
                if let Some(Some(property)) = self.single(property) {
                    return Some(self.store.node(op, &[property, member]));
                }
                let set = self
                    .store
                    .node(if op == DataHasValue { DataOneOf } else { ObjectOneOf }, &[member]);
                self.some(property, set)
            }
            (ObjectHasSelf, &[property]) => {
                self.single(property)?.map_or(Id::NOTHING, |it| self.store.node(op, &[it]))
            }
            (
                ObjectMinCardinality
                | ObjectMaxCardinality
                | ObjectExactCardinality
                | DataMinCardinality
                | DataMaxCardinality
                | DataExactCardinality,
                &[count, property, filler],
            ) => match (self.single(property)?, self.value(filler)?) {
                (Some(property), filler) => self.store.node(op, &[count, property, filler]),
                _ if matches!(op, ObjectMaxCardinality | DataMaxCardinality) => Id::THING,
                _ if self.store.text(count) == "0" => Id::THING,
                _ => Id::NOTHING,
            },
            _ => self.values(&args).map(|args| self.store.node(op, &args))?,
        })
    }

    /// Axioms that together entail the axiom under the readings.
    pub fn axiom(&mut self, axiom: Id) -> Option<Vec<Id>> {
        use Op::*;
        let (op, args) = (self.store.op(axiom), self.store.args(axiom).to_vec());
        match (op, &args[..]) {
            (DisjointClasses | DifferentIndividuals, _) => self.distinct(op, &args),
            (DisjointUnion, &[class, ref cases @ ..]) => {
                let union = self.values(cases).map(|cases| build::or(self.store, &cases))?;
                let sides = [self.value(class)?, union];
                let mut axioms = vec![self.store.node(EquivalentClasses, &sides)];
                axioms.extend(if cases.len() > 1 {
                    self.distinct(DisjointClasses, cases)?
                } else {
                    Vec::new()
                });
                Some(axioms)
            }
            (DatatypeDefinition, &[datatype, range]) => {
                let sides = [self.value(datatype)?, self.value(range)?];
                Some(Vec::from_iter((sides[0] != sides[1]).then(|| self.store.node(op, &sides))))
            }
            (SubClassOf | EquivalentClasses | ClassAssertion | SameIndividual, _) => {
                self.values(&args).map(|args| vec![self.store.node(op, &args)])
            }
            (HasKey, &[class, ref properties @ ..]) => {
                let properties: Vec<_> =
                    properties.iter().map(|&it| self.single(it)).collect::<Option<_>>()?;
                let args: Option<Vec<Id>> =
                    [Some(self.value(class)?)].into_iter().chain(properties).collect();
                Some(Vec::from_iter(args.map(|args| self.store.node(op, &args))))
            }
            (DLSafeRule, &[body, head]) => self.rule(body, head),
            _ => self.property_axiom(op, &args),
        }
    }

    fn rule(&mut self, body: Id, head: Id) -> Option<Vec<Id>> {
        // `Some(None)` for an atom that never holds.
        let mut read = |side: Id| -> Option<Option<Id>> {
            let mut atoms = Vec::new();
            for atom in self.store.args(side).to_vec() {
                let (op, mut args) = (self.store.op(atom), self.store.args(atom).to_vec());
                let first = match op {
                    Op::ObjectPropertyAtom | Op::DataPropertyAtom => self.single(args[0])?,
                    Op::BuiltInAtom => Some(args[0]),
                    _ => Some(self.value(args[0])?).filter(|&it| it != Id::NOTHING),
                };
                let Some(first) = first else { return Some(None) };
                args = [vec![first], self.values(&args[1..])?].concat();
                atoms.push(self.store.node(op, &args));
            }
            Some(Some(self.store.node(self.store.op(side), &atoms)))
        };
        let Some(body) = read(body)? else { return Some(Vec::new()) };
        let head = read(head)?.unwrap_or_else(|| self.store.node(Op::Head, &[]));
        Some(vec![self.store.node(Op::DLSafeRule, &[body, head])])
    }

    /// The store keeps operands as a set, so two that are read alike must not just become one.
    fn distinct(&mut self, op: Op, operands: &[Id]) -> Option<Vec<Id>> {
        let mut read = self.values(operands)?;
        read.sort_unstable();
        let twice: Vec<Id> = read.windows(2).filter(|it| it[0] == it[1]).map(|it| it[0]).collect();
        let mut axioms: Vec<Id> = twice.iter().map(|&it| self.store.node(op, &[it])).collect();
        axioms.push(self.store.node(op, &read));
        Some(axioms)
    }

    fn property_axiom(&mut self, op: Op, args: &[Id]) -> Option<Vec<Id>> {
        use Op::*;
        let mut inclusions: Vec<(Vec<Id>, Id)> = Vec::new();
        match (op, args) {
            (SubObjectPropertyOf, &[sub, sup]) if self.store.op(sub) == ObjectPropertyChain => {
                inclusions.push((self.store.args(sub).to_vec(), sup));
            }
            (SubObjectPropertyOf | SubDataPropertyOf, &[sub, sup]) => {
                inclusions.push((vec![sub], sup))
            }
            (TransitiveObjectProperty, &[it]) => inclusions.push((vec![it, it], it)),
            (SymmetricObjectProperty, &[it]) => {
                inclusions.push((vec![build::inverse(self.store, it)], it))
            }
            (InverseObjectProperties, &[one, other]) => {
                let other = build::inverse(self.store, other);
                inclusions.extend([(vec![one], other), (vec![other], one)]);
            }
            (EquivalentObjectProperties | EquivalentDataProperties, _) => {
                inclusions
                    .extend(args.iter().flat_map(|&it| [(vec![it], args[0]), (vec![args[0]], it)]));
            }
            _ => return self.constraint(op, args),
        }
        let mut axioms = Vec::new();
        for (chain, sup) in inclusions {
            let sups = self.paths(sup);
            if sups.iter().any(|sup| {
                sup.len() == 1 && self.store.text(sup[0]) == vocabulary::TOP_OBJECT_PROPERTY
            }) {
                continue;
            }
            for path in self.chain(&chain)?.into_iter().filter(|path| !sups.contains(path)) {
                axioms.push(match sups.iter().find(|sup| sup.len() == 1) {
                    Some(sup) => build::sub_property(self.store, &path, sup[0]),
                    None => {
                        let (&last, first) = path.split_last()?;
                        let end = build::using(self.store, last);
                        let used =
                            first.iter().rfold(end, |rest, &p| build::some(self.store, p, rest));
                        build::sub_class(self.store, used, Id::NOTHING)
                    }
                });
            }
        }
        Some(axioms)
    }

    fn constraint(&mut self, op: Op, args: &[Id]) -> Option<Vec<Id>> {
        use Op::*;
        let (&property, rest) = args.split_first()?;
        let read = match (op, rest) {
            (DisjointObjectProperties | DisjointDataProperties, _) => {
                let all: Vec<_> = args.iter().map(|&it| self.single(it)).collect::<Option<_>>()?;
                let left: Vec<Id> = all.into_iter().flatten().collect();
                let axiom = self.store.node(op, &left);
                return match left.len() {
                    0 => Some(Vec::new()),
                    1 if args.len() > 1 => Some(Vec::new()),
                    count => (self.store.args(axiom).len() == count).then(|| vec![axiom]),
                };
            }
            _ => self.values(rest)?,
        };
        if let Some(Some(property)) = self.single(property) {
            return Some(vec![self.store.node(op, &[&[property], &read[..]].concat())]);
        }
        let (sub, sup) = match (op, &read[..]) {
            (ObjectPropertyDomain, &[domain]) => (self.some(property, Id::THING), domain),
            (DataPropertyDomain, &[domain]) => {
                let cases: Vec<Id> =
                    self.paths(property).iter().map(|it| build::using(self.store, it[0])).collect();
                (build::or(self.store, &cases), domain)
            }
            (ObjectPropertyRange | DataPropertyRange, &[range]) => {
                (Id::THING, self.only(property, range))
            }
            (ReflexiveObjectProperty | ObjectPropertyAssertion | DataPropertyAssertion, _) => {
                return None;
            }
            _ => return self.paths(property).is_empty().then(Vec::new),
        };
        Some(vec![build::sub_class(self.store, sub, sup)])
    }
}
