//! Whether a commit brought one entailment, or took it away.

use crate::analysis::{Entry, Note};
use crate::difference::{
    self, Change, Comparison, Effect, Logic, Options, Side, Undecided, Witness,
};
use crate::model::{AxiomKind, Id, Op, Set, Store};
use crate::reasoner::Answer;

/// A comparison whose one witness is the axiom, if just one version entails it. If only one version
/// has an answer, it is an undecided candidate instead. If neither has, that goes among the notes.
pub fn compare(
    store: &Store,
    entry: &Entry,
    axiom: Id,
    options: &Options,
    notes: &mut Vec<Note>,
) -> Option<Comparison> {
    let ask = |version| {
        let found = difference::explain(store, version, axiom, options);
        // Under EL, what has no proof there does not follow by definition.
        let is_no = options.logic == Logic::El && !found.answer.is_yes();
        (if is_no { Answer::No } else { found.answer }, found.justification.unwrap_or_default())
    };
    let ((in_old, by_old), (in_new, by_new)) = rayon::join(|| ask(&entry.old), || ask(&entry.new));
    let is_lost = in_old == Answer::Yes || in_new == Answer::No;
    let (change, justification) =
        if is_lost { (Change::Removed, by_old) } else { (Change::Added, by_new) };

    let mut comparison = Comparison { logic: options.logic, ..Comparison::default() };
    let way = if change == Change::Removed { &mut comparison.lost } else { &mut comparison.gained };
    match (in_old, in_new) {
        (Answer::Yes, Answer::Yes) | (Answer::No, Answer::No) => return None,
        (Answer::Unknown(_), Answer::Unknown(reason)) => {
            let note = Note::AxiomUndecided(reason);
            notes.extend(Some(note).filter(|note| !notes.contains(note)));
            return None;
        }
        (Answer::Unknown(reason), _) | (_, Answer::Unknown(reason)) => {
            way.undecided.push(Undecided { side: Side::General, term: None, reason });
        }
        (Answer::Yes, Answer::No) | (Answer::No, Answer::Yes) => {
            let needed: Set<Id> = justification.iter().copied().collect();
            let edits = &mut comparison.edits;
            *edits = difference::find_edits(store, &entry.old, &entry.new).0;
            edits.retain(|edit| {
                needed.contains(&edit.axiom)
                    && (edit.kind == AxiomKind::Logical || !store.op(edit.axiom).is_logical())
            });
            edits.iter_mut().for_each(|edit| edit.effect = Effect::Causes);
            way.witnesses.push(Witness {
                example: Some(axiom),
                causes: (0..edits.len()).collect(),
                justification,
                in_hierarchy: store.args(axiom).iter().all(|&part| store.op(part) == Op::Class),
                ..Witness::new(Side::General, None)
            });
        }
    }
    Some(comparison)
}
