//! Whether each edit follows from the other version, and the edits that are their own witnesses.

use super::anonymous::{Forest, anonymous_in};
use super::unfold::Unfolder;
use super::{Inquiry, NEW, OLD, Way, build, other};
use crate::difference::{Detail, Direction, EditId, Reason, Side, Undecided, Witness};
use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::Answer;

/// An axiom with more operands is not cut into pairs.
const MOST_OPERANDS: usize = 12;

/// An axiom over the signature that is known to differ, and the edits that say it.
pub type Stated = (Id, Vec<EditId>);

/// The edits of one way.
#[derive(Default)]
pub struct Decided {
    pub following: Vec<EditId>,
    /// The axioms of the others.
    pub open: Vec<Id>,
    pub stated: Vec<Stated>,
    pub undecided: Vec<Undecided>,
}

impl Inquiry<'_> {
    pub fn decide_edits(&mut self, is_consistent: [Answer; 2]) -> [Decided; 2] {
        let (store, asked) = (&*self.store, self.open);
        let answers = self.reasoners.both_others(|way, reasoner| -> Vec<Answer> {
            let is_void = is_consistent[other(way)] == Answer::No;
            let ask =
                |&axiom: &Id| if is_void { Answer::Yes } else { reasoner.entails(store, axiom) };
            asked[way].iter().map(ask).collect()
        });
        [OLD, NEW].map(|way| {
            let (mut decided, mut anonymous) = (Decided::default(), Vec::new());
            for (&axiom, &answer) in asked[way].iter().zip(&answers[way]) {
                let edit = self.given.edit(axiom);
                if answer.is_yes() {
                    decided.following.push(edit);
                } else if anonymous_in(self.store, axiom).is_empty() {
                    decided.open.push(axiom);
                    let (part, answer) = self.differing_part(way, axiom, answer);
                    self.record(&mut decided, vec![edit], part, answer);
                } else {
                    anonymous.push(axiom);
                }
            }
            self.decide_anonymous(way, &anonymous, &mut decided);
            decided.open.sort_by_key(|&axiom| self.given.edit(axiom));
            decided
        })
    }

    /// Takes in whether the other version entails a statement that counts, which some edits make.
    fn record(&self, decided: &mut Decided, edits: Vec<EditId>, statement: Id, answer: Answer) {
        match answer {
            Answer::Yes => {}
            Answer::No => decided.stated.push((statement, edits)),
            Answer::Unknown(reason) => {
                let term = self.given.subject_term(self.store, edits[0]);
                let open = Undecided { side: Side::Axiom, term, reason };
                decided.undecided.extend((decided.undecided.last() != Some(&open)).then_some(open));
            }
        }
    }

    /// The part of an edit over the signature that is least known to follow, with its answer.
    fn differing_part(&mut self, way: Way, axiom: Id, whole: Answer) -> (Id, Answer) {
        if self.is_over_signature(axiom) {
            return (axiom, whole);
        }
        let mut operands = self.store.args(axiom).to_vec();
        operands.retain(|&operand| self.is_over_signature(operand));
        let mut parts = parts(self.store, axiom, &operands);
        parts.extend(self.watched_assertion(axiom));
        parts.retain(|&part| self.is_over_signature(part));
        let mut found = (axiom, Answer::Yes);
        for part in parts {
            match self.entails(other(way), part) {
                Answer::Yes => {}
                Answer::No => return (part, Answer::No),
                unknown => found = (part, unknown),
            }
        }
        found
    }

    /// An assertion, or what is left of a class assertion without its unwatched names.
    fn watched_assertion(&mut self, axiom: Id) -> Option<Id> {
        let part = match (self.store.op(axiom), self.store.args(axiom)) {
            (Op::ClassAssertion, &[class, individual]) => {
                let about = &Map::default();
                let class = Unfolder { store: self.store, given: self.given, about }.widened(class);
                (class != Id::THING)
                    .then(|| self.store.node(Op::ClassAssertion, &[class, individual]))?
            }
            _ => axiom,
        };
        self.is_over_signature(part).then_some(part)
    }

    /// Edits about anonymous individuals are decided tree by tree.
    fn decide_anonymous(&mut self, way: Way, axioms: &[Id], decided: &mut Decided) {
        if axioms.is_empty() {
            return;
        }
        let forest = Forest::new(self.store, self.reasoners.module(way));
        let mut left: Set<Id> = axioms.iter().copied().collect();
        for &axiom in axioms {
            if !left.contains(&axiom) {
                continue;
            }
            let tree = forest.tree(self.store, axiom);
            let edited: Vec<Id> =
                tree.axioms.iter().copied().filter(|it| left.remove(it)).collect();
            let edits = self.given.causes.among(&edited).causes;
            if self.ask_tree(way, tree.rolled_up).is_yes() {
                decided.following.extend(edits);
                continue;
            }
            decided.open.extend(edited);
            // Without its unwatched names, a tree may fall into several. Each of them counts.
            let watched: Vec<Id> =
                tree.axioms.iter().filter_map(|&it| self.watched_assertion(it)).collect();
            let (pieces, mut seen) = (Forest::new(self.store, &watched), Set::default());
            for &part in &watched {
                if !seen.contains(&part) && !anonymous_in(self.store, part).is_empty() {
                    let piece = pieces.tree(self.store, part);
                    let answer = self.ask_tree(way, piece.rolled_up);
                    self.record(decided, edits.clone(), piece.rolled_up.unwrap_or(part), answer);
                    seen.extend(piece.axioms);
                }
            }
        }
    }

    fn ask_tree(&mut self, way: Way, rolled_up: Option<Id>) -> Answer {
        rolled_up.map_or(Answer::Unknown(Reason::OutsideDl), |it| self.entails(other(way), it))
    }

    /// The open edits of a way that are over the signature.
    pub fn whole_edits(&self, way: Way) -> Vec<Stated> {
        let axioms = self.open[way].iter().filter(|&&axiom| self.is_over_signature(axiom));
        axioms.map(|&axiom| (axiom, vec![self.given.edit(axiom)])).collect()
    }

    /// A witness for each statement whose edits no witness accounts for. Without causes, a witness
    /// for its subject does.
    pub fn unaccounted(&self, stated: Vec<Stated>, direction: &Direction) -> Vec<Witness> {
        let (given, options) = (self.given, self.given.input.options);
        let shown = || direction.witnesses.iter().chain(&direction.further);
        let causes: Set<EditId> = shown().flat_map(|it| &it.causes).copied().collect();
        let terms: Set<Id> = shown().filter_map(|it| it.term).collect();
        let witness = |(axiom, edits): Stated| {
            let term = given.subject_term(self.store, edits[0]).filter(|&it| given.is_watched(it));
            let is_shown = match options.detail {
                Detail::Witnesses => term.is_some_and(|term| terms.contains(&term)),
                _ => edits.iter().any(|edit| causes.contains(edit)),
            };
            let axioms = edits.iter().map(|&edit| given.edits[edit].axiom);
            let justification = axioms.filter(|_| options.justifications).collect();
            let witness = Witness::new(Side::Axiom, term);
            (!is_shown).then_some(Witness {
                example: Some(axiom),
                causes: edits,
                justification,
                ..witness
            })
        };
        stated.into_iter().filter_map(witness).collect()
    }
}

/// Smaller axioms that an axiom says. `kept` are those of its operands that may stay.
fn parts(store: &mut Store, axiom: Id, kept: &[Id]) -> Vec<Id> {
    use Op::*;
    let (op, args) = (store.op(axiom), store.args(axiom).to_vec());
    let mut inclusions = Vec::new();
    let mut parts = Vec::new();
    match (op, &args[..]) {
        (SubClassOf, &[sub, sup]) => inclusions.push((sub, sup)),
        (EquivalentClasses, _) if args.len() <= MOST_OPERANDS => {
            inclusions.extend(args.iter().flat_map(|&a| args.iter().map(move |&b| (a, b))));
        }
        (DisjointUnion, &[class, ref cases @ ..]) => {
            inclusions.extend(cases.iter().map(|&case| (case, class)));
            inclusions.push((class, build::or(store, cases)));
            let cases: Vec<Id> = cases.iter().copied().filter(|it| kept.contains(it)).collect();
            parts.extend((cases.len() > 1).then(|| store.node(DisjointClasses, &cases)));
        }
        (ObjectPropertyDomain | ObjectPropertyRange | DataPropertyDomain, &[property, class]) => {
            let classes = build::operands(store, ObjectIntersectionOf, class);
            parts.extend(classes.into_iter().map(|class| store.node(op, &[property, class])));
        }
        (DLSafeRule, &[body, head]) => {
            for atom in store.args(head).to_vec() {
                let head = store.node(Head, &[atom]);
                parts.push(store.node(op, &[body, head]));
            }
        }
        (ClassAssertion, &[class, individual]) => {
            let classes = build::operands(store, ObjectIntersectionOf, class);
            parts.extend(classes.into_iter().map(|class| store.node(op, &[class, individual])));
        }
        _ => {}
    }
    for (sub, sup) in inclusions.into_iter().filter(|(sub, sup)| sub != sup) {
        let sups = build::operands(store, ObjectIntersectionOf, sup);
        for sub in build::operands(store, ObjectUnionOf, sub) {
            parts.extend(sups.iter().map(|&sup| build::sub_class(store, sub, sup)));
        }
    }
    if op.unordered_from() == Some(0) && kept.len() > 1 {
        parts.push(store.node(op, kept));
    }
    parts
}
