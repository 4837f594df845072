//! A long axiom with the part marked in which it differs from the axiom that it replaces, or that
//! replaces it. The two are compared as trees, so a mark never cuts across parentheses.

use super::Wording;
use crate::model::{Id, Op, Set};
use crate::report::words::{Role, Words};

/// In an expression of more bytes than this, unchanged operands are left out.
const LONG: usize = 300;
/// Each level words all that is below it, so from this depth on a changed part is marked whole.
const DEEPEST: usize = 24;

/// How one of two axioms is marked.
#[derive(Clone, Copy)]
pub struct Contrast {
    pub role: Role,
    /// Whether to keep all that is unchanged.
    pub is_whole: bool,
    /// How many levels lie above the part in hand.
    depth: usize,
}

impl Contrast {
    pub fn new(role: Role, is_whole: bool) -> Contrast {
        Contrast { role, is_whole, depth: 0 }
    }
}

impl Wording<'_> {
    /// As [`Wording::axiom`]. `None` if the two have no part in common.
    pub fn contrasted(
        &self,
        [own, other]: [Id; 2],
        frame: Option<Id>,
        how: Contrast,
    ) -> Option<Words> {
        let (store, whole) = (self.store, self.axiom(own, frame));
        let (args, others) = (store.args(own), store.args(other));
        let shared: Set<Id> = others.iter().copied().collect();
        if args.len() > 2
            && store.op(own) == store.op(other)
            && store.op(own).unordered_from() == Some(0)
        {
            let head = Words::new(Role::Keyword, store.op(own).name()).and(Role::Plain, " ");
            let parts = self.contrasted_operands(args, others, how, whole.text().len());
            return parts.map(|parts| head.then(&Words::join(parts, &", ".into())));
        }
        let &part = only(args.iter().filter(|arg| !shared.contains(arg)))?;
        let &counterpart = only(others.iter().filter(|other| !args.contains(other)))?;
        let marked = self.marked(part, counterpart, how)?;
        let plain = self.words(part);
        whole.with_end(&plain, &marked).or_else(|| whole.with_start(&plain, &marked))
    }

    /// `None` if all of it is different.
    fn marked(&self, own: Id, other: Id, how: Contrast) -> Option<Words> {
        let (op, args) = (self.store.op(own), self.store.args(own));
        let is_same_op = self.store.op(other) == op;
        if op.is_junction() {
            let others = if is_same_op { self.store.args(other) } else { &[other] };
            let parts =
                self.contrasted_operands(args, others, how, self.words(own).text().len())?;
            let is_union = matches!(op, Op::ObjectUnionOf | Op::DataUnionOf);
            return Some(self.chain(parts, if is_union { "or" } else { "and" }));
        } else if self.store.op(other).is_junction() {
            return self.store.args(other).contains(&own).then(|| self.words(own));
        } else if op == Op::ObjectOneOf && is_same_op {
            let length = self.words(own).text().len();
            let parts = self.contrasted_operands(args, self.store.args(other), how, length)?;
            return Some(
                Words::from("{").then(&Words::join(parts, &", ".into())).and(Role::Plain, "}"),
            );
        } else if !is_same_op || !op.is_class_expression() || args.len() < 2 {
            return None;
        }
        // A restriction, which starts with its property and ends with its filler.
        let others = self.store.args(other);
        let at = only((0..args.len()).filter(|&at| args.get(at) != others.get(at)))
            .filter(|&at| at < others.len())?;
        let (whole, part) = (self.words(own), self.operand(args[at]));
        let marked = self.marked_operand(args[at], Some(others[at]), how);
        match args.len() - at {
            1 => whole.with_end(&part, &marked),
            2 => whole.with_start(&part, &marked),
            _ => None,
        }
    }

    fn marked_operand(&self, own: Id, other: Option<Id>, how: Contrast) -> Words {
        let inner = Contrast { depth: how.depth + 1, ..how };
        match other.filter(|_| how.depth < DEEPEST).and_then(|other| self.marked(own, other, inner))
        {
            Some(words) => self.as_operand(own, words),
            None => self.operand(own).as_role(how.role),
        }
    }

    /// `None` if no operand is shared, and none has a shared part.
    fn contrasted_operands(
        &self,
        own: &[Id],
        others: &[Id],
        how: Contrast,
        length: usize,
    ) -> Option<Vec<Words>> {
        let (ours, theirs): (Set<Id>, Set<Id>) =
            (own.iter().copied().collect(), others.iter().copied().collect());
        let changed = own.iter().filter(|id| !theirs.contains(id)).count();
        let open: Vec<Id> = others.iter().copied().filter(|id| !ours.contains(id)).collect();
        // The same restriction on the same property, or the only candidate.
        let head = |id: Id| (self.store.op(id), self.store.args(id).first());
        let counterpart = |id: Id| match open[..] {
            [one] if changed == 1 => Some(one),
            _ if self.store.op(id).is_entity() || open.len() > 64 => None,
            _ => only(open.iter().copied().filter(|&other| head(other) == head(id))),
        };
        let gap = Words::new(Role::Faint, "…");
        let mut parts: Vec<Words> = Vec::new();
        for (id, words) in self.ordered(own, |id| self.operand(id)) {
            if !theirs.contains(&id) {
                parts.push(self.marked_operand(id, counterpart(id), how));
            } else if how.is_whole || length <= LONG || parts.is_empty() {
                parts.push(words);
            } else if parts.last() != Some(&gap) {
                parts.push(gap.clone());
            }
        }
        let is_kept = |part: &Words| part.runs().any(|(role, _)| role != how.role);
        parts.iter().any(is_kept).then_some(parts)
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
