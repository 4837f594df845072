//! The statements that the result must have, for each way of deciding the conflicts.

use super::Side::{self, Base, Ours, Theirs};
use super::conflicts::Conflict;
use super::edits::{Edit, Edits, Forms, merge_sets};
use super::{ALWAYS, Choices};
use crate::model::{Id, Map, Op, Set, Store, vocabulary};
use crate::syntax::spans::Stated;

pub struct Target {
    edits: Edits,
    /// The forms that the result has of each changed axiom.
    forms_by_axiom: Map<Id, Vec<(Id, Choices)>>,
    conflict_by_axiom: Map<Id, usize>,
    pub overruled: Vec<(Side, Id)>,
}

impl Target {
    pub fn new(store: &mut Store, edits: Edits, conflicts: &[Conflict]) -> Target {
        let numbered = conflicts.iter().enumerate().rev();
        let conflict_by_axiom: Map<Id, usize> = numbered
            .flat_map(|(at, conflict)| conflict.axioms.iter().map(move |&axiom| (axiom, at)))
            .collect();
        let stamper = later_stamps(store, &edits);
        let (mut forms_by_axiom, mut overruled) = (Map::default(), Vec::new());
        for edit in &edits.changed {
            let mut forms = Vec::<(Id, Choices)>::new();
            if conflict_by_axiom.contains_key(&edit.axiom) {
                for side in Side::ALL {
                    forms.extend(edit.forms(side).iter().map(|&form| (form, side.choice())));
                }
            } else if let Some(side) = stamper.filter(|_| is_stamp(store, edit.axiom)) {
                forms.extend(edit.forms(side).iter().map(|&form| (form, ALWAYS)));
            } else {
                forms.extend(merged_forms(store, edit).into_iter().map(|form| (form, ALWAYS)));
                let is_overruled =
                    |side: &Side| edit.is_in(*side) && edit.is_own(*side) && forms.is_empty();
                overruled.extend(
                    Side::BOTH.into_iter().find(is_overruled).map(|side| (side, edit.axiom)),
                );
            }
            forms_by_axiom.insert(edit.axiom, forms);
        }
        Target { edits, forms_by_axiom, conflict_by_axiom, overruled }
    }

    /// Gives some axioms the forms that the base has.
    pub fn undo(&mut self, axioms: &[Id]) {
        let axioms: Set<&Id> = axioms.iter().collect();
        for edit in self.edits.changed.iter().filter(|edit| axioms.contains(&edit.axiom)) {
            let forms = edit.forms(Base).iter().map(|&form| (form, ALWAYS));
            self.forms_by_axiom.insert(edit.axiom, forms.collect());
        }
    }

    pub fn is_changed(&self, axiom: Id) -> bool {
        self.edits.is_changed.get(axiom.index()).is_none_or(|&is_changed| is_changed)
    }

    pub fn conflict_of(&self, axiom: Id) -> Option<usize> {
        self.conflict_by_axiom.get(&axiom).copied()
    }

    /// The choices in which a statement of some version is to stay. With `has_twins`, a bare axiom
    /// stays wherever an annotated one does.
    pub fn choices(&self, (axiom, annotations): Stated, has_twins: bool) -> Choices {
        if !self.is_changed(axiom) {
            return ALWAYS;
        }
        let is_twin = has_twins && annotations == Id::NO_ANNOTATIONS;
        let forms = self.forms_by_axiom.get(&axiom).into_iter().flatten();
        forms
            .filter(|(form, _)| is_twin || *form == annotations)
            .fold(0, |all, (_, choices)| all | choices)
    }

    /// Each statement of the result, perhaps more than once, with the choices that have it.
    pub fn statements(&self) -> impl Iterator<Item = (Stated, Choices)> {
        let unchanged =
            self.edits.stated[Base as usize].iter().filter(|(axiom, _)| !self.is_changed(*axiom));
        let changed = self.edits.changed.iter().flat_map(|edit| {
            let forms = self.forms_by_axiom[&edit.axiom].iter();
            forms.map(|&(form, choices)| ((edit.axiom, form), choices))
        });
        unchanged.map(|&stated| (stated, ALWAYS)).chain(changed)
    }
}

/// The set merge applies to the axiom, and then to its annotations.
fn merged_forms(store: &mut Store, edit: &Edit) -> Forms {
    let [base, ours, theirs] = Side::ALL.map(|side| edit.forms(side));
    if edit.is_removed(Ours) || edit.is_removed(Theirs) {
        Forms::new()
    } else if !edit.is_own(Theirs) {
        ours.clone()
    } else if !edit.is_own(Ours) {
        theirs.clone()
    } else if let ([] | [_], &[ours], &[theirs]) = (&base[..], &ours[..], &theirs[..]) {
        let base = base.first().map_or(&[][..], |&base| store.args(base));
        let annotations = merge_sets(base, store.args(ours), store.args(theirs));
        Forms::from_slice(&[store.node(Op::Annotations, &annotations)])
    } else {
        let mut forms = merge_sets(base, ours, theirs);
        if forms.len() != 1 {
            // RDF cannot state an axiom both bare and annotated.
            forms.retain(|&form| {
                form != Id::NO_ANNOTATIONS || ours.contains(&form) && ours.len() > 1
            });
        }
        if forms.is_empty() { Forms::from_slice(&[Id::NO_ANNOTATIONS]) } else { forms.into() }
    }
}

fn stamp(store: &Store, axiom: Id) -> Option<(&str, &str)> {
    let (Op::OntologyAnnotation, &[property, value]) = (store.op(axiom), store.args(axiom)) else {
        return None;
    };
    let name = store.text(property).strip_prefix(vocabulary::OBO_IN_OWL)?;
    matches!(name, "date" | "saved-by" | "auto-generated-by").then(|| (name, store.text(value)))
}

/// Whether an axiom tells only when, by whom or with what the file was saved.
pub fn is_stamp(store: &Store, axiom: Id) -> bool {
    stamp(store, axiom).is_some()
}

/// The side that saved later, if both changed the stamps.
fn later_stamps(store: &Store, edits: &Edits) -> Option<Side> {
    let stamps = || edits.changed.iter().filter_map(|edit| Some((edit, stamp(store, edit.axiom)?)));
    let has_changed = |side| stamps().any(|(edit, _)| edit.is_in(side) != edit.is_in(Base));
    let age = |&side: &Side| {
        let mut own: Vec<_> =
            stamps().filter(|(edit, _)| edit.is_in(side)).map(|(_, stamp)| stamp).collect();
        own.sort_unstable_by_key(|&(name, value)| (name != "date", name, value));
        own.into_iter()
            .map(|(name, value)| (in_order_of_time(name, value), value))
            .collect::<Vec<_>>()
    };
    Side::BOTH.into_iter().max_by_key(age).filter(|_| has_changed(Ours) && has_changed(Theirs))
}

/// OBO writes a date as `dd:MM:yyyy HH:mm`.
fn in_order_of_time(name: &str, value: &str) -> Vec<u64> {
    let mut numbers = numbers(value);
    if name == "date" && numbers.get(2).is_some_and(|&year| year > 31) {
        numbers.swap(0, 2);
    }
    numbers
}

/// The numbers in a date or a version.
pub fn numbers(text: &str) -> Vec<u64> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}
