//! Names in the lists of a config or a term file.
//!
//! Labels do not count there, since a line is cut at its first space. And a name stands for all
//! that it spells exactly, so that a list still holds after a namespace has moved.

use super::resolve::{As, Case};
use super::{Error, Names};
use crate::model::{Id, Op};

/// A term as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub name: String,
    /// The next word on its line.
    pub followed_by: String,
    /// It may be a column's title.
    pub is_first_line: bool,
    pub place: String,
}

impl Names<'_> {
    /// Those of some sorted `terms` that a line names; `None` if nothing has the name. Empty if it
    /// is that of another entity, such as the annotation properties that ROBOT's term files list.
    pub fn find_listed(&self, listed: &Listed, terms: &[Id]) -> Result<Option<Vec<Id>>, Error> {
        let Listed { name, followed_by, place, .. } = listed;
        let is_term = |entity: Id| terms.binary_search(&entity).is_ok();
        let exact = self.matching(name, As::Iri, Case::Kept);
        let found = if exact.is_empty() {
            let found = self.look_up(name, &[As::Iri, As::LocalName], is_term);
            let iris = found.iter().map(|&term| self.store.text(term));
            if let (Some(one), Some(other)) = (iris.clone().min(), iris.max())
                && one != other
            {
                let (place, name) = (place.clone(), name.clone());
                return Err(Error::AmbiguousInList {
                    place,
                    name,
                    one: one.into(),
                    other: other.into(),
                });
            }
            found
        } else if exact.iter().copied().any(is_term) {
            exact.into_iter().filter(|&entity| is_term(entity)).collect()
        } else {
            return Ok(Some(Vec::new()));
        };
        let next = self.matching(followed_by, As::Iri, Case::Kept);
        if next.iter().any(|&term| is_term(term) && !found.contains(&term)) {
            let (place, one, other) = (place.clone(), name.clone(), followed_by.clone());
            return Err(Error::Crowded { place, one, other });
        }
        Ok((!found.is_empty()).then_some(found))
    }

    /// The entities of the name that are no classes or object properties.
    pub fn other_entities(&self, listed: &Listed) -> Vec<Id> {
        let mut found = self.matching(&listed.name, As::Iri, Case::Kept);
        found.retain(|&entity| !matches!(self.store.op(entity), Op::Class | Op::ObjectProperty));
        found
    }

    /// Those of some terms that are under a prefix's name, or under the start of an IRI.
    pub fn with_prefix(&self, prefix: &str, terms: &[Id]) -> Vec<Id> {
        let name = prefix.strip_suffix([':', '_']).unwrap_or(prefix);
        let is_iri = name.contains(':');
        let namespaces = if is_iri { self.expansions(prefix) } else { self.namespaces(name) };
        let id_space = format!("{name}_");
        let starts = |text: &str, start: &str| {
            text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
        };
        let is_under = |&term: &Id| {
            namespaces.iter().any(|namespace| starts(self.store.text(term), namespace))
                || starts(self.local_name(term), &id_space)
        };
        terms.iter().copied().filter(is_under).collect()
    }
}
