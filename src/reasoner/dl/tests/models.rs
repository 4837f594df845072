//! A finder of models of a given size, which shares nothing with the reasoner.
//!
//! It spells out the tables of the Direct Semantics over so many elements, as a circuit. A set is a
//! gate for each element, and a relation a set for each element. The data values are a sample: each
//! value that the generator can name, and some of each kind that it cannot tell apart.

use batsat::Lit;

use super::circuit::{Circuit, complement};
use crate::model::{Id, Map, Op, Store, vocabulary};

type Members = Vec<Lit>;
type Relation = Vec<Members>;

#[derive(Clone, Copy, PartialEq)]
enum Datum {
    Integer(i32),
    Boolean(bool),
    NamedString,
    OtherString,
    OtherDecimal,
    Other,
}

pub struct Models<'a> {
    store: &'a Store,
    gates: Circuit,
    size: usize,
    data: Vec<Datum>,
    /// The elements that keys apply to: at least those of the named individuals.
    named: Members,
    sets: Map<Id, Members>,
    relations: Map<Id, Relation>,
}

impl<'a> Models<'a> {
    /// `copies` is the number of data values of each kind that no literal names.
    pub fn new(store: &'a Store, axioms: &[Id], size: usize, copies: usize) -> Models<'a> {
        let mut data: Vec<Datum> = (0..=3).map(Datum::Integer).collect();
        data.extend([Datum::Boolean(false), Datum::Boolean(true), Datum::NamedString]);
        let kinds = [
            Datum::Integer(-1),
            Datum::Integer(4),
            Datum::OtherString,
            Datum::OtherDecimal,
            Datum::Other,
        ];
        data.extend(kinds.repeat(copies));
        let (sets, relations) = Default::default();
        let mut models =
            Models { store, gates: Circuit::new(), size, data, named: Vec::new(), sets, relations };
        models.named = models.inputs(size);
        for &axiom in axioms {
            let holds = models.holds(axiom);
            models.gates.require(holds);
        }
        models
    }

    /// Whether a model is found in which an axiom is false.
    pub fn exist(&mut self, against: Id) -> bool {
        let holds = self.holds(against);
        self.gates.solve(!holds)
    }

    fn inputs(&mut self, count: usize) -> Members {
        (0..count).map(|_| self.gates.input()).collect()
    }

    fn data_where(&self, test: impl Fn(Datum) -> bool) -> Members {
        self.data.iter().map(|&datum| self.gates.constant(test(datum))).collect()
    }

    fn local_name(&self, id: Id) -> &'a str {
        vocabulary::split(self.store.text(id)).1
    }

    /// What a class expression, a data range, an individual or a literal stands for.
    fn set(&mut self, id: Id) -> Members {
        if !self.sets.contains_key(&id) {
            let set = self.new_set(id);
            self.sets.insert(id, set);
        }
        self.sets[&id].clone()
    }

    fn new_set(&mut self, id: Id) -> Members {
        use Op::*;
        let (op, args) = (self.store.op(id), self.store.args(id));
        match op {
            Class if id <= Id::NOTHING => vec![self.gates.constant(id == Id::THING); self.size],
            Class => self.inputs(self.size),
            NamedIndividual | AnonymousIndividual => {
                let place = self.inputs(self.size);
                let is_named = self.gates.subset(&place, &self.named);
                let demands = [self.gates.at_least(1, &place), !self.gates.at_least(2, &place)];
                let demands = self
                    .gates
                    .and(demands.into_iter().chain((op == NamedIndividual).then_some(is_named)));
                self.gates.require(demands);
                place
            }
            // A literal of a datatype that OWL 2 lacks is some one member of that datatype.
            Literal if self.local_name(args[1]) == "foreign" => {
                let (place, datatype) = (self.inputs(self.data.len()), self.set(args[1]));
                let is_member = self.gates.subset(&place, &datatype);
                let demands =
                    [self.gates.at_least(1, &place), !self.gates.at_least(2, &place), is_member];
                let demands = self.gates.and(demands);
                self.gates.require(demands);
                place
            }
            Text | Literal | Datatype | Facet => self.data_set(id),
            ObjectComplementOf | DataComplementOf => complement(&self.set(args[0])),
            ObjectIntersectionOf | DataIntersectionOf | DatatypeRestriction => {
                let sets: Vec<Members> = args.iter().map(|&arg| self.set(arg)).collect();
                (0..sets[0].len())
                    .map(|at| self.gates.and(sets.iter().map(|set| set[at])))
                    .collect()
            }
            ObjectUnionOf | DataUnionOf | ObjectOneOf | DataOneOf => self.union(args),
            ObjectHasSelf => self.loops(args[0]),
            ObjectSomeValuesFrom | DataSomeValuesFrom | ObjectHasValue | DataHasValue => {
                self.at_least(1, args[0], args[1])
            }
            ObjectAllValuesFrom | DataAllValuesFrom => {
                let (rows, filler) = (self.relation(args[0]), self.set(args[1]));
                rows.iter().map(|row| self.gates.subset(row, &filler)).collect()
            }
            _ => {
                let count: usize = self.store.text(args[0]).parse().unwrap();
                let enough = self.at_least(count, args[1], args[2]);
                let few = complement(&self.at_least(count + 1, args[1], args[2]));
                match op {
                    ObjectMinCardinality | DataMinCardinality => enough,
                    ObjectMaxCardinality | DataMaxCardinality => few,
                    ObjectExactCardinality | DataExactCardinality => self.gates.both(&enough, &few),
                    _ => panic!("{op:?} is no set"),
                }
            }
        }
    }

    fn data_set(&mut self, id: Id) -> Members {
        let integers = |test: &dyn Fn(i32) -> bool| {
            self.data_where(|datum| matches!(datum, Datum::Integer(number) if test(number)))
        };
        if self.store.op(id) == Op::Facet {
            let bound: i32 = self.store.text(self.store.args(id)[1]).parse().unwrap();
            return match self.local_name(self.store.args(id)[0]) {
                "minInclusive" => integers(&|number| number >= bound),
                "minExclusive" => integers(&|number| number > bound),
                "maxInclusive" => integers(&|number| number <= bound),
                _ => integers(&|number| number < bound),
            };
        }
        match self.local_name(id) {
            "own" | "foreign" => self.inputs(self.data.len()),
            "Literal" => self.data_where(|_| true),
            "integer" => integers(&|_| true),
            "nonNegativeInteger" => integers(&|number| number >= 0),
            "decimal" => {
                self.data_where(|datum| matches!(datum, Datum::Integer(_) | Datum::OtherDecimal))
            }
            "string" => {
                self.data_where(|datum| matches!(datum, Datum::NamedString | Datum::OtherString))
            }
            "boolean" => self.data_where(|datum| matches!(datum, Datum::Boolean(_))),
            "x" => self.data_where(|datum| datum == Datum::NamedString),
            truth @ ("true" | "false") => {
                self.data_where(|datum| datum == Datum::Boolean(truth == "true"))
            }
            digits => integers(&|number| digits.parse::<f64>().unwrap() == f64::from(number)),
        }
    }

    fn union(&mut self, operands: &[Id]) -> Members {
        let sets: Vec<Members> = operands.iter().map(|&operand| self.set(operand)).collect();
        (0..sets[0].len()).map(|at| self.gates.or(sets.iter().map(|set| set[at]))).collect()
    }

    fn at_least(&mut self, count: usize, property: Id, filler: Id) -> Members {
        let (rows, filler) = (self.relation(property), self.set(filler));
        let counted = |row: &Members| {
            let successors = self.gates.both(row, &filler);
            self.gates.at_least(count, &successors)
        };
        rows.iter().map(counted).collect()
    }

    fn loops(&mut self, property: Id) -> Members {
        self.relation(property).iter().enumerate().map(|(at, row)| row[at]).collect()
    }

    fn relation(&mut self, id: Id) -> Relation {
        let (op, args) = (self.store.op(id), self.store.args(id));
        let width = if op == Op::DataProperty { self.data.len() } else { self.size };
        let relation = match (op, self.local_name(id)) {
            _ if self.relations.contains_key(&id) => return self.relations[&id].clone(),
            (Op::ObjectInverseOf, _) => inverse(&self.relation(args[0])),
            (Op::ObjectPropertyChain, _) => self.composed(args),
            (_, name) if name.starts_with("top") || name.starts_with("bottom") => {
                vec![vec![self.gates.constant(name.starts_with("top")); width]; self.size]
            }
            _ => (0..self.size).map(|_| self.inputs(width)).collect(),
        };
        self.relations.insert(id, relation.clone());
        relation
    }

    fn composed(&mut self, links: &[Id]) -> Relation {
        links[1..].iter().fold(self.relation(links[0]), |so_far, &link| {
            let columns = inverse(&self.relation(link));
            let row = |row: &Members| {
                columns.iter().map(|column| self.gates.overlap(row, column)).collect()
            };
            so_far.iter().map(row).collect()
        })
    }

    /// The members of a set, or the pairs of a relation.
    fn extension(&mut self, id: Id) -> Members {
        match self.store.op(id) {
            Op::ObjectProperty
            | Op::DataProperty
            | Op::ObjectInverseOf
            | Op::ObjectPropertyChain => self.relation(id).concat(),
            _ => self.set(id),
        }
    }

    fn equal(&mut self, first: &[Lit], second: &[Lit]) -> Lit {
        let halves = [self.gates.subset(first, second), self.gates.subset(second, first)];
        self.gates.and(halves)
    }

    /// Whether each two operands are equal, or else disjoint. A lone one was given twice.
    fn pairwise(&mut self, operands: &[Id], equal: bool) -> Lit {
        let operands = operands.repeat(if operands.len() == 1 { 2 } else { 1 });
        let sets: Vec<Members> = operands.iter().map(|&operand| self.extension(operand)).collect();
        let mut demands = Vec::new();
        for (at, first) in sets.iter().enumerate() {
            for second in &sets[..at] {
                demands.push(if equal {
                    self.equal(first, second)
                } else {
                    !self.gates.overlap(first, second)
                });
            }
        }
        self.gates.and(demands)
    }

    fn holds(&mut self, axiom: Id) -> Lit {
        use Op::*;
        let (op, args) = (self.store.op(axiom), self.store.args(axiom));
        match op {
            SubClassOf | SubObjectPropertyOf | SubDataPropertyOf => {
                let (sub, sup) = (self.extension(args[0]), self.extension(args[1]));
                self.gates.subset(&sub, &sup)
            }
            EquivalentClasses
            | EquivalentObjectProperties
            | EquivalentDataProperties
            | SameIndividual
            | DatatypeDefinition => self.pairwise(args, true),
            DisjointClasses
            | DisjointObjectProperties
            | DisjointDataProperties
            | DifferentIndividuals => self.pairwise(args, false),
            DisjointUnion => {
                let (whole, parts) = (self.set(args[0]), self.union(&args[1..]));
                let disjoint = (args.len() > 2).then(|| self.pairwise(&args[1..], false));
                let covered = self.equal(&whole, &parts);
                self.gates.and(disjoint.into_iter().chain([covered]))
            }
            ClassAssertion => {
                let (class, place) = (self.set(args[0]), self.set(args[1]));
                self.gates.subset(&place, &class)
            }
            ObjectPropertyAssertion | DataPropertyAssertion => self.relates(args),
            NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => !self.relates(args),
            HasKey => self.is_key(args[0], &args[1..]),
            _ => self.holds_of_property(op, args),
        }
    }

    fn holds_of_property(&mut self, op: Op, args: &[Id]) -> Lit {
        use Op::*;
        let rows = self.relation(args[0]);
        let columns = inverse(&rows);
        match op {
            InverseObjectProperties => {
                let other = self.extension(args[1]);
                self.equal(&columns.concat(), &other)
            }
            ObjectPropertyDomain | DataPropertyDomain | ObjectPropertyRange | DataPropertyRange => {
                let is_domain = matches!(op, ObjectPropertyDomain | DataPropertyDomain);
                let lines = if is_domain { rows } else { columns };
                let used: Members = lines.into_iter().map(|line| self.gates.or(line)).collect();
                let allowed = self.set(args[1]);
                self.gates.subset(&used, &allowed)
            }
            FunctionalObjectProperty | FunctionalDataProperty | InverseFunctionalObjectProperty => {
                let lines = if op == InverseFunctionalObjectProperty { columns } else { rows };
                let several: Members =
                    lines.iter().map(|line| self.gates.at_least(2, line)).collect();
                !self.gates.or(several)
            }
            ReflexiveObjectProperty | IrreflexiveObjectProperty => {
                let loops = self.loops(args[0]);
                if op == ReflexiveObjectProperty {
                    self.gates.and(loops)
                } else {
                    !self.gates.or(loops)
                }
            }
            SymmetricObjectProperty => self.gates.subset(&rows.concat(), &columns.concat()),
            AsymmetricObjectProperty => !self.gates.overlap(&rows.concat(), &columns.concat()),
            TransitiveObjectProperty => {
                let twice = self.composed(&[args[0]; 2]);
                self.gates.subset(&twice.concat(), &rows.concat())
            }
            _ => panic!("{op:?} is no axiom of OWL 2 DL"),
        }
    }

    fn relates(&mut self, assertion: &[Id]) -> Lit {
        let (subjects, subject) =
            (self.at_least(1, assertion[0], assertion[2]), self.set(assertion[1]));
        self.gates.subset(&subject, &subjects)
    }

    fn is_key(&mut self, class: Id, properties: &[Id]) -> Lit {
        let class = self.set(class);
        let keyed = self.gates.both(&class, &self.named);
        let mut clashes = Vec::new();
        for (first, second) in
            (0..self.size).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            let mut conditions = vec![keyed[first], keyed[second]];
            for &property in properties {
                let rows = self.relation(property);
                let shared = self.gates.both(&rows[first], &rows[second]);
                conditions.push(match self.store.op(property) {
                    Op::DataProperty => self.gates.or(shared),
                    _ => self.gates.overlap(&shared, &self.named),
                });
            }
            clashes.push(self.gates.and(conditions));
        }
        !self.gates.or(clashes)
    }
}

fn inverse(relation: &Relation) -> Relation {
    (0..relation[0].len()).map(|column| relation.iter().map(|row| row[column]).collect()).collect()
}
