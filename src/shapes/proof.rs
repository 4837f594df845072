//! Proving that no graph conforms to some units and has a node of which a goal holds.
//!
//! Every RDF term becomes an individual, every property an object property and every formula a class.
//! The axioms say only what is true of each graph, so a graph gives a model of them. They do not say
//! all that is true: a test is a class of which little is known but how it stands to other tests.

use std::collections::BTreeMap;

use super::formula::{Form, Formula, Formulas, Mentions, Pairing, Path};
use super::pattern;
use super::read::Unit;
use super::samples::{self, is_exact};
use super::values::{self, Bound, LANGUAGE_STRING, NodeKind, Test};
use crate::model::vocabulary::{self, XSD};
use crate::model::{Id, Map, Op, Store};
use crate::reasoner::{Budget, dl};

/// Of listed values that no test tells apart, so many are counted. More pass for infinitely many.
const COUNTED: usize = 6;
/// The most steps that one proof may take.
const MOST_STEPS: u64 = 4_000_000;

pub fn refutes(
    store: &mut Store,
    formulas: &mut Formulas,
    goal: Formula,
    units: &[Unit],
    budget: &mut Budget,
) -> bool {
    let roots = units.iter().flat_map(|unit| [unit.target, unit.constraint]);
    let mentions = formulas.mentions(roots.chain([goal]));
    let (owl, axioms, class_by_formula) = Default::default();
    let mut theory = Theory { store, formulas, mentions: &mentions, owl, axioms, class_by_formula };
    theory.describe_terms();
    theory.describe_listed_values();
    theory.describe_numbers();
    theory.describe_texts();
    for unit in units {
        let [target, constraint] =
            [theory.target(unit.target), theory.class(unit.constraint, true)];
        theory.include(target, constraint);
    }
    let goal = theory.class(goal, true);
    let Theory { mut owl, axioms, .. } = theory;
    let question = owl.node(Op::SubClassOf, &[goal, Id::NOTHING]);
    budget.lend(|steps| {
        let given = MOST_STEPS.min(*steps);
        let own = &mut Budget::new(given);
        let is_proved = dl::Reasoner::new(&owl, &axioms).entails(&owl, question, own).is_yes();
        *steps -= given - own.left();
        is_proved
    })
}

struct Theory<'a> {
    store: &'a mut Store,
    formulas: &'a mut Formulas,
    mentions: &'a Mentions,
    /// The store of the axioms, which are of no use elsewhere.
    owl: Store,
    axioms: Vec<Id>,
    class_by_formula: Map<(Formula, bool), Id>,
}

impl Theory<'_> {
    fn name(&mut self, kind: Op, of: impl std::fmt::Debug) -> Id {
        self.owl.entity(kind, &format!("urn:{}:{of:?}", kind.name()))
    }

    fn state(&mut self, op: Op, args: &[Id]) {
        self.axioms.push(self.owl.node(op, args));
    }

    fn include(&mut self, below: Id, above: Id) {
        self.state(Op::SubClassOf, &[below, above]);
    }

    fn and(&mut self, operands: &[Id]) -> Id {
        if operands.is_empty() {
            Id::THING
        } else {
            self.owl.node(Op::ObjectIntersectionOf, operands)
        }
    }

    fn or(&mut self, operands: &[Id]) -> Id {
        if operands.is_empty() { Id::NOTHING } else { self.owl.node(Op::ObjectUnionOf, operands) }
    }

    fn signed(&mut self, class: Id, holds: bool) -> Id {
        if holds { class } else { self.owl.node(Op::ObjectComplementOf, &[class]) }
    }

    fn test(&mut self, test: &Test, holds: bool) -> Id {
        let class = self.name(Op::Class, test);
        self.signed(class, holds)
    }

    fn role(&mut self, path: &Path) -> Id {
        let Path::Backward(property) = *path else { return self.name(Op::ObjectProperty, path) };
        let forward = self.role(&Path::Forward(property));
        self.owl.node(Op::ObjectInverseOf, &[forward])
    }

    fn count(&mut self, op: Op, count: usize, path: &Path, filler: Id) -> Id {
        let args = [self.owl.leaf(Op::Number, &count.to_string()), self.role(path), filler];
        self.owl.node(op, &args)
    }

    /// A class with exactly the focus nodes of a target.
    fn target(&mut self, target: Formula) -> Id {
        let Form::AtLeast(_, path, _) = self.formulas[target].clone() else {
            return self.class(target, true);
        };
        let role = self.role(&path);
        self.owl.node(Op::ObjectSomeValuesFrom, &[role, Id::THING])
    }

    /// The class of the nodes for which a formula has some value. The axioms say what follows for its
    /// members, and not who they are.
    fn class(&mut self, formula: Formula, holds: bool) -> Id {
        let form = self.formulas[formula].clone();
        match form {
            Form::Not(operand) => return self.class(operand, !holds),
            Form::Test(test) => return self.test(&test, holds),
            Form::Class(_) | Form::Opaque(_) | Form::Extension(_) => {
                let class = self.name(Op::Class, form);
                return self.signed(class, holds);
            }
            _ if formula == Formula::TRUE => return if holds { Id::THING } else { Id::NOTHING },
            _ if let Some(&known) = self.class_by_formula.get(&(formula, holds)) => return known,
            _ => {}
        }
        let class = self.name(Op::Class, (formula, holds));
        self.class_by_formula.insert((formula, holds), class);
        if let Some(&opposite) = self.class_by_formula.get(&(formula, !holds)) {
            self.state(Op::DisjointClasses, &[class, opposite]);
        }
        let consequence = match form {
            Form::All(operands) => {
                let parts = Vec::from_iter(operands.iter().map(|&it| self.class(it, holds)));
                if holds { self.and(&parts) } else { self.or(&parts) }
            }
            Form::AtLeast(count, path, filler) => self.at_least(count, &path, filler, holds),
            Form::Closed(allowed) => {
                let named = self.mentions.properties.iter().filter(|it| !allowed.contains(it));
                let mut uses = vec![self.name(Op::Class, "has another property")];
                uses.extend(named.map(|&it| {
                    self.count(Op::ObjectMinCardinality, 1, &Path::Forward(it), Id::THING)
                }));
                let is_open = self.or(&uses);
                self.signed(is_open, !holds)
            }
            _ => {
                let implied = self.implied(form, holds);
                self.class(implied, true)
            }
        };
        self.include(class, consequence);
        class
    }

    fn at_least(&mut self, count: usize, path: &Path, filler: Formula, holds: bool) -> Id {
        let own = self.class(filler, holds);
        let mut parts = vec![match holds {
            true => self.count(Op::ObjectMinCardinality, count, path, own),
            false => {
                let counted = self.signed(own, false);
                self.count(Op::ObjectMaxCardinality, count - 1, path, counted)
            }
        }];
        if let Some(some) = self.unfolded(path, filler).filter(|_| holds || count == 1) {
            parts.push(self.class(some, holds));
        }
        self.and(&parts)
    }

    /// That a compound path leads to a node of which `filler` holds, said with the parts of the path.
    fn unfolded(&mut self, path: &Path, filler: Formula) -> Option<Formula> {
        let formulas = &mut *self.formulas;
        let ways = match path {
            Path::Forward(_) | Path::Backward(_) => return None,
            Path::Sequence(steps) => {
                vec![steps.iter().rev().fold(filler, |rest, step| formulas.at_least(1, step, rest))]
            }
            Path::Alternative(ways) => {
                ways.iter().map(|it| formulas.at_least(1, it, filler)).collect()
            }
            Path::ZeroOrOne(step) => vec![filler, formulas.at_least(1, step, filler)],
            Path::ZeroOrMore(step) => {
                vec![filler, formulas.at_least(1, &Path::OneOrMore(step.clone()), filler)]
            }
            Path::OneOrMore(step) => {
                let rest = formulas.at_least(1, &Path::ZeroOrMore(step.clone()), filler);
                vec![formulas.at_least(1, step, rest)]
            }
        };
        Some(formulas.any(ways))
    }

    /// A little of what follows if a constraint between values holds, or fails.
    fn implied(&mut self, form: Form, holds: bool) -> Formula {
        let formulas = &mut *self.formulas;
        let (pairing, path, property) = match form {
            Form::Pair(pairing, path, property) => (pairing, path, property),
            Form::UniqueLanguage(path) if !holds => {
                let tagged = formulas.test(Test::Datatype(self.store.iri(LANGUAGE_STRING)));
                return formulas.at_least(2, &path, tagged);
            }
            _ => return Formula::TRUE,
        };
        let [own, other] =
            [&path, &Path::Forward(property)].map(|it| formulas.at_least(1, it, Formula::TRUE));
        let (both, either) = (formulas.all(vec![own, other]), formulas.any(vec![own, other]));
        let mut like = |pairing| formulas.add(Form::Pair(pairing, path.clone(), property));
        let [apart, less, at_most] =
            [Pairing::Disjoint, Pairing::LessThan, Pairing::LessThanOrEquals].map(&mut like);
        let parts = match (pairing, holds) {
            (Pairing::Equals, true) => {
                let (neither, shared) = (formulas.not(either), formulas.not(apart));
                vec![formulas.any(vec![neither, shared])]
            }
            (Pairing::Equals, false) => vec![either],
            (Pairing::LessThan, true) => vec![at_most, apart],
            (_, true) => Vec::new(),
            (_, false) => vec![both, formulas.not(less)],
        };
        formulas.all(parts)
    }

    fn exclude(&mut self, one: &Test, other: &Test) {
        let classes = [self.test(one, true), self.test(other, true)];
        self.state(Op::DisjointClasses, &classes);
    }

    fn imply(&mut self, one: &Test, other: &Test, holds: bool) {
        let [below, above] = [self.test(one, true), self.test(other, holds)];
        self.include(below, above);
    }

    /// The kinds of term, and how each two tests stand to each other.
    fn describe_terms(&mut self) {
        let mentions = self.mentions;
        let kinds = NodeKind::ALL.map(|kind| self.test(&Test::Kind(kind), true));
        self.state(Op::DisjointClasses, &kinds);
        let any = self.or(&kinds);
        self.include(Id::THING, any);
        let (literal, blank) = (Test::Kind(NodeKind::Literal), Test::Kind(NodeKind::Blank));
        let subjects = self.test(&literal, false);
        for &property in &mentions.properties {
            let role = self.role(&Path::Forward(property));
            self.state(Op::ObjectPropertyDomain, &[role, subjects]);
        }
        let is_a = Path::Forward(self.formulas.typing.is_a);
        let typed = self.count(Op::ObjectMinCardinality, 1, &is_a, Id::THING);
        for &class in &mentions.classes {
            let class = self.name(Op::Class, Form::Class(class));
            self.include(class, typed);
        }
        let mut tests = mentions.tests.clone();
        let tagged = Test::Datatype(self.store.iri(LANGUAGE_STRING));
        tests.extend((!tests.contains(&tagged)).then(|| tagged.clone()));
        for one in &tests {
            match one {
                Test::Datatype(_) | Test::Range(_) => self.imply(one, &literal, true),
                Test::Language(_) => self.imply(one, &tagged, true),
                Test::Length(_) | Test::Pattern(_) => self.imply(one, &blank, false),
                Test::Kind(_) | Test::In(_) => {}
            }
            for other in tests.iter().filter(|&other| other != one) {
                match relation(self.store, one, other) {
                    Some(true) => self.imply(one, other, true),
                    Some(false) => self.exclude(one, other),
                    None => {}
                }
            }
        }
    }

    /// The outcome of each test for the values that `sh:in` and the like name.
    fn describe_listed_values(&mut self) {
        let mut tests = self.mentions.tests.clone();
        tests.extend(NodeKind::ALL.map(Test::Kind));
        tests.push(Test::Datatype(self.store.iri(LANGUAGE_STRING)));
        let listed =
            tests.iter().flat_map(|it| if let Test::In(all) = it { &all[..] } else { &[] });
        let mut values_by_outcome: BTreeMap<Vec<Option<bool>>, Vec<Id>> = BTreeMap::new();
        for value in super::graph::distinct(listed.copied()) {
            let outcome =
                tests.iter().map(|it| it.holds(self.store, &self.formulas.patterns, value));
            values_by_outcome.entry(outcome.collect()).or_default().push(value);
        }
        let mut groups_by_test = vec![Vec::new(); tests.len()];
        for (outcome, values) in values_by_outcome {
            let group = self.name(Op::Class, ("listed with", values[0]));
            for (at, holds) in outcome.into_iter().enumerate() {
                let Some(holds) = holds else { continue };
                let class = self.test(&tests[at], holds);
                self.include(group, class);
                groups_by_test[at].extend(holds.then_some(group));
            }
            let members = values.iter().take(COUNTED).map(|it| self.name(Op::NamedIndividual, it));
            let members: Vec<Id> = members.collect();
            members.iter().for_each(|&member| self.state(Op::ClassAssertion, &[group, member]));
            if values.len() <= COUNTED {
                let members = self.owl.node(Op::ObjectOneOf, &members);
                self.include(group, members);
            }
        }
        for (test, groups) in tests.iter().zip(groups_by_test) {
            if let Test::In(_) = test {
                let (class, groups) = (self.test(test, true), self.or(&groups));
                self.include(class, groups);
            }
        }
    }

    /// A member of a class has one of some outcomes for some tests.
    fn limit(&mut self, class: Id, tests: &[Test], outcomes: impl IntoIterator<Item = Vec<bool>>) {
        let mut cases = Vec::new();
        for outcome in outcomes {
            let parts =
                Vec::from_iter(tests.iter().zip(outcome).map(|(it, holds)| self.test(it, holds)));
            cases.push(self.and(&parts));
        }
        let cases = self.or(&cases);
        self.include(class, cases);
    }

    /// The stretches between the bounds in which a datatype of exact numbers has values.
    fn describe_numbers(&mut self) {
        let mentions = self.mentions;
        let (mut ranges, mut limits) = (Vec::new(), Vec::new());
        for test in &mentions.tests {
            if let Test::Range(Bound { limit, .. }) = *test
                && is_exact(values::datatype(self.store, limit))
                && values::value(self.store, limit).is_some()
            {
                ranges.push(test.clone());
                limits.push(limit);
            }
        }
        let texts =
            samples::numbers_around(self.store, &limits, 1).iter().map(samples::decimal).collect();
        let Some::<Vec<String>>(texts) = texts else { return };
        for test in mentions.tests.iter().filter(|_| !ranges.is_empty()) {
            let Test::Datatype(datatype) = *test else { continue };
            let datatype = self.store.text(datatype).to_owned();
            if !is_exact(&datatype) {
                continue;
            }
            let mut literals =
                Vec::from_iter(texts.iter().map(|it| self.store.typed(it, &datatype)));
            literals.retain(|&literal| values::value(self.store, literal).is_some());
            let outcome = |&literal: &Id| {
                ranges.iter().map(|it| it.holds(self.store, &[], literal)).collect()
            };
            if let Some::<Vec<Vec<bool>>>(outcomes) = literals.iter().map(outcome).collect() {
                let class = self.test(test, true);
                self.limit(class, &ranges, outcomes);
            }
        }
    }

    /// The outcomes that patterns and lengths can have together.
    fn describe_texts(&mut self) {
        let (mut tests, mut patterns, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
        for test in &self.mentions.tests {
            match *test {
                Test::Pattern(number) => {
                    tests.push(test.clone());
                    patterns.push(&self.formulas.patterns[number]);
                }
                Test::Length(least) => lengths.push(least),
                _ => {}
            }
        }
        if patterns.is_empty() {
            return;
        }
        // Every IRI has a colon. No pattern of the table has the number that stands for that here.
        let colon = pattern::Pattern::new(":", "").expect("a colon is a pattern");
        patterns.push(&colon);
        tests.push(Test::Pattern(usize::MAX));
        let tries = [&lengths[..], &[]].into_iter();
        let mut tries = tries.map(|lengths| pattern::explore(&patterns, lengths, 1));
        let Some(found) = tries.find(|found| found.is_complete) else { return };
        tests.extend(lengths.iter().copied().map(Test::Length));
        self.imply(&Test::Kind(NodeKind::Iri), &Test::Pattern(usize::MAX), true);
        let class = self.test(&Test::Kind(NodeKind::Blank), false);
        self.limit(class, &tests, found.words_by_outcome.into_keys());
    }
}

/// The outcome that one test must have where another holds, if it is plain to see.
fn relation(store: &Store, one: &Test, other: &Test) -> Option<bool> {
    match (one, other) {
        (Test::Datatype(_), Test::Datatype(_)) => Some(false),
        (Test::Datatype(datatype), Test::Range(bound)) => {
            let is_text = [vocabulary::STRING, LANGUAGE_STRING].contains(&store.text(*datatype));
            let limit = values::value(store, bound.limit);
            (is_text && limit.is_some_and(|limit| limit.is_point())).then_some(false)
        }
        (Test::Datatype(datatype), Test::Language(range)) => {
            (range == "*" && store.text(*datatype) == LANGUAGE_STRING).then_some(true)
        }
        // Only a string, or what is written as one, can be empty.
        (Test::Datatype(datatype), Test::Length(1)) => {
            let name = store.text(*datatype).strip_prefix(XSD)?;
            let is_filled =
                ["boolean", "decimal", "double", "float", "date", "dateTime"].contains(&name);
            (is_filled || samples::is_integer(store.text(*datatype))).then_some(true)
        }
        (Test::Kind(NodeKind::Iri), Test::Length(1)) => Some(true),
        (Test::Length(longer), Test::Length(shorter)) => (longer > shorter).then_some(true),
        (Test::Language(one), Test::Language(other)) => match values::covers(other, one) {
            true => Some(true),
            false => (!values::covers(one, other)).then_some(false),
        },
        (Test::Range(one), Test::Range(other)) => {
            let order = values::order(store, one.limit, other.limit)?;
            if one.side == other.side {
                let is_as_loose = other.is_inclusive || !one.is_inclusive;
                (order == one.side || order.is_eq() && is_as_loose).then_some(true)
            } else {
                let share_limit = one.is_inclusive && other.is_inclusive;
                (order == one.side || order.is_eq() && !share_limit).then_some(false)
            }
        }
        _ => None,
    }
}
