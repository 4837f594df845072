//! Whether each edit follows from the other version, and the edits that are their own witnesses.

use super::anonymous::{Forest, anonymous_in};
use super::{NEW, OLD, Verifier, Way, build, other};
use crate::difference::{Detail, EditId, Effect, Reason, Side, Undecided, Witness};
use crate::model::{Id, Op, Set, Store};
use crate::reasoner::Answer;

/// An axiom with more operands is not cut into pairs.
const MOST_OPERANDS: usize = 12;

impl Verifier<'_> {
    pub fn decide_edits(&mut self) {
        let (store, asked) = (&*self.store, [OLD, NEW].map(|way| self.open_axioms(way)));
        let answers = self.reasoners.both_others(|way, reasoner| -> Vec<Answer> {
            asked[way].iter().map(|&axiom| reasoner.entails(store, axiom)).collect()
        });
        for (way, answers) in answers.into_iter().enumerate() {
            let mut anonymous = Vec::new();
            for (edit, answer) in std::mem::take(&mut self.open[way]).into_iter().zip(answers) {
                let axiom = self.result.edits[edit].axiom;
                match anonymous_in(self.store, axiom).first() {
                    Some(&individual) if !answer.is_yes() => anonymous.push((edit, individual)),
                    _ => self.record(way, vec![edit], axiom, answer),
                }
            }
            self.decide_anonymous(way, anonymous);
            self.open[way].sort_unstable();
        }
    }

    /// Each edit comes with one of its anonymous individuals.
    fn decide_anonymous(&mut self, way: Way, edits: Vec<(EditId, Id)>) {
        if edits.is_empty() {
            return;
        }
        let forest = Forest::new(self.store, self.reasoners.module(way));
        let mut left: Set<EditId> = edits.iter().map(|&(edit, _)| edit).collect();
        for (edit, individual) in edits {
            if !left.contains(&edit) {
                continue;
            }
            let tree = forest.tree(self.store, individual);
            let in_tree = tree.axioms.iter().filter_map(|axiom| self.edit_by_axiom.get(axiom));
            let mut in_tree: Vec<EditId> = in_tree.copied().filter(|it| left.remove(it)).collect();
            in_tree.sort_unstable();
            let (axiom, answer) = match tree.rolled_up {
                Some(axiom) => (axiom, self.reasoners.of(other(way)).entails(self.store, axiom)),
                None => (self.result.edits[edit].axiom, Answer::Unknown(Reason::OutsideDl)),
            };
            self.record(way, in_tree, axiom, answer);
        }
    }

    /// Takes in whether the other version entails what some edits say.
    fn record(&mut self, way: Way, edits: Vec<EditId>, axiom: Id, answer: Answer) {
        if answer.is_yes() {
            return edits.iter().for_each(|&edit| self.result.edits[edit].effect = Effect::Follows);
        }
        self.open[way].extend(&edits);
        if !self.is_over_signature(axiom) {
            let part = self.differing_part(way, axiom);
            self.stated[way].extend(part.map(|part| (part, edits)));
        } else if let Answer::Unknown(reason) = answer {
            let open = Undecided { side: Side::Axiom, term: self.subject_term(edits[0]), reason };
            if self.direction(way).undecided.last() != Some(&open) {
                self.direction(way).undecided.push(open);
            }
        } else {
            self.stated[way].push((axiom, edits));
        }
    }

    fn differing_part(&mut self, way: Way, axiom: Id) -> Option<Id> {
        let mut operands = self.store.args(axiom).to_vec();
        operands.retain(|&operand| self.is_over_signature(operand));
        let mut parts = parts(self.store, axiom, &operands);
        parts.retain(|&part| self.is_over_signature(part));
        let reasoner = self.reasoners.of(other(way));
        parts.into_iter().find(|&part| reasoner.entails(self.store, part) == Answer::No)
    }

    /// Where both versions lie in EL, an edit that is not known to follow does not, unless the
    /// reasoner met its limits.
    pub fn note_whole_edits(&mut self, way: Way) {
        if self.direction(way).reasons().contains(&Reason::TooLarge) {
            return;
        }
        let edits = self.open[way].iter().map(|&edit| (self.result.edits[edit].axiom, vec![edit]));
        self.stated[way] = edits.filter(|&(axiom, _)| self.is_over_signature(axiom)).collect();
    }

    /// Makes a witness of each edit over the signature that no witness accounts for. Without causes,
    /// a witness for its subject does.
    pub fn add_stated(&mut self) {
        let options = self.input.options;
        for way in [OLD, NEW] {
            let direction = self.direction(way);
            let shown = || direction.witnesses.iter().chain(&direction.further);
            let causes: Set<EditId> = shown().flat_map(|it| &it.causes).copied().collect();
            let terms: Set<Id> = shown().filter_map(|it| it.term).collect();
            for (axiom, edits) in std::mem::take(&mut self.stated[way]) {
                let term = self.subject_term(edits[0]).filter(|&term| self.is_watched(term));
                let is_shown = match options.detail {
                    Detail::Witnesses => term.is_some_and(|term| terms.contains(&term)),
                    _ => edits.iter().any(|edit| causes.contains(edit)),
                };
                if !is_shown {
                    let stated = edits.iter().map(|&edit| self.result.edits[edit].axiom);
                    let justification = stated.filter(|_| options.justifications).collect();
                    let witness = Witness::new(Side::Axiom, term);
                    let witness =
                        Witness { example: Some(axiom), causes: edits, justification, ..witness };
                    self.direction(way).witnesses.push(witness);
                }
            }
        }
    }

    /// The term that an edit is about.
    pub fn subject_term(&self, edit: EditId) -> Option<Id> {
        let edit = &self.result.edits[edit];
        let is_it = |&entity: &Id| {
            self.store.op(entity).is_term() && Some(self.store.iri_of(entity)) == edit.subject
        };
        self.store.entities(edit.axiom).into_iter().find(is_it)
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
