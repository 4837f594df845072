//! The words for an ID that was reused, or that leads nowhere.

use crate::analysis::reuse::Reuse;
use crate::difference::Change;
use crate::gate::{Dangling, Dead};
use crate::model::Op;
use crate::report::Narrator;
use crate::report::words::{Role, Words};

pub fn reused(narrator: &Narrator, &Reuse { term, from, old_label, .. }: &Reuse) -> Words {
    let names = &narrator.names;
    Words::from(format!("{} was '{}', and is now ", names.id(term), names.store().text(old_label)))
        .then(&narrator.names_in(Change::Removed).term(from))
        .and(Role::Plain, &format!(", which was {}", names.id(from)))
}

/// `axiom` is the one that holds the reference.
pub fn dangling(narrator: &Narrator, found: &Dangling, axiom: Words) -> Words {
    let names = &narrator.names;
    let title = names.title(found.term);
    match found.how {
        Dead::Undefined => {
            title.and(Role::Plain, " is defined nowhere, but used in: ").then(&axiom)
        }
        Dead::NoLongerDefined => {
            title.and(Role::Plain, " is no longer defined, but used in: ").then(&axiom)
        }
        Dead::Replacement(by) => {
            let is_iri = names.store().op(by) == Op::Iri;
            let by = if is_iri { names.title(by) } else { names.store().text(by).into() };
            let start = title.and(Role::Plain, " is replaced by ").then(&by);
            start.and(Role::Plain, ", which leads to no term in use")
        }
    }
}
