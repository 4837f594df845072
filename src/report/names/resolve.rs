//! From a name as a person types it to the entity.

use super::Names;
use crate::model::{Id, Ontology, Op, Store, vocabulary};
use crate::report::words::Words;
use crate::syntax::manchester;

/// How many terms an error lists.
const LISTED: usize = 5;

/// An axiom as a person types it, in the names of some versions, to be put to the reasoner.
pub fn parse_query(store: &mut Store, versions: &[&Ontology], text: &str) -> Result<Id, String> {
    let named = |store: &Store, name: &str| Names::new(store, versions).resolve(name);
    let axiom = manchester::parse_axiom(store, text, &named)
        .map_err(|error| format!("in the axiom at column {}: {}", error.column, error.message))?;
    match store.op(axiom) {
        Op::DisjointObjectProperties => Err("disjoint properties are not reasoned over".into()),
        _ => Ok(axiom),
    }
}

impl Names<'_> {
    /// The entity with an IRI, CURIE, label or local name, tried in that order, and then once more
    /// without regard to case. Where one IRI names several kinds of entity, the class comes first,
    /// then the object property. The error is a sentence that names the likely candidates.
    pub fn resolve(&self, name: &str) -> Result<Id, String> {
        let name = name.trim();
        let within = |open, close| name.strip_prefix(open)?.strip_suffix(close);
        let quoted =
            within('\'', '\'').map(|label| label.replace("\\'", "'").replace("\\\\", "\\"));
        let bare = quoted.as_deref().or(within('<', '>')).unwrap_or(name);
        let iris = self.expansions(bare);
        let local_name = bare.strip_prefix(':').unwrap_or(bare).replacen(':', "_", 1);

        let mut entities = self.entities();
        entities.sort_by_key(|&entity| (self.store.iri_of(entity), self.store.op(entity)));
        entities.dedup_by_key(|entity| self.store.iri_of(*entity));
        for same in [|a: &str, b: &str| a == b, |a: &str, b: &str| a.eq_ignore_ascii_case(b)] {
            let by_iri = |id| iris.iter().any(|iri| same(iri, self.store.text(id)));
            let by_label = |id| self.label(id).is_some_and(|label| same(label, bare));
            let by_local_name = |id| same(vocabulary::split(self.store.text(id)).1, &local_name);
            let mut tests: [&dyn Fn(Id) -> bool; 3] = [&by_iri, &by_label, &by_local_name];
            if quoted.is_some() {
                tests.swap(0, 1);
            }
            for test in tests {
                let found: Vec<Id> = entities.iter().copied().filter(|&id| test(id)).collect();
                match found[..] {
                    [] => {}
                    [only] => return Ok(only),
                    _ => return Err(self.ambiguous(bare, found)),
                }
            }
        }
        Err(self.unknown(bare, &entities))
    }

    /// The IRIs that a name may stand for.
    fn expansions(&self, name: &str) -> Vec<String> {
        let mut iris = vec![name.to_owned()];
        if let Some((prefix, local)) = name.split_once(':') {
            let declared =
                self.prefixes.iter().filter(|(known, _)| known.eq_ignore_ascii_case(prefix));
            iris.extend(declared.map(|(_, namespace)| format!("{namespace}{local}")));
            iris.push(format!("{}{prefix}_{local}", vocabulary::OBO));
        }
        iris
    }

    fn ambiguous(&self, name: &str, mut found: Vec<Id>) -> String {
        found.sort_by_key(|&term| self.store.text(term));
        let ids = found.iter().take(LISTED).map(|&term| self.full_id(term).into());
        let (name, ids) = (Words::from(name), Words::join(ids, &", ".into()));
        format!("'{name}' names {} terms; use an ID, such as {ids}", found.len())
    }

    fn unknown(&self, name: &str, entities: &[Id]) -> String {
        let wanted = name.to_lowercase();
        let mut near: Vec<_> = (entities.iter())
            .filter_map(|&term| {
                let key = self.sort_key(term);
                Some((distance(&wanted, &key.0)?, key, term))
            })
            .collect();
        near.sort_unstable();
        let near = near.iter().take(LISTED).map(|&(.., term)| self.title(term));
        let (name, near) = (Words::from(name), Words::join(near, &", ".into()));
        let hint = if near.is_empty() { String::new() } else { format!("; did you mean {near}?") };
        format!("no term has the label or ID '{name}'{hint}")
    }
}

/// How far a name is from what was typed, if it is near: a slip of the fingers, or a longer name.
fn distance(typed: &str, name: &str) -> Option<usize> {
    let slips = (typed.len() / 4).min(2);
    if typed.len() >= 3 && name.contains(typed) {
        return Some(name.len() - typed.len());
    } else if typed.len().abs_diff(name.len()) > slips {
        return None;
    }
    let changes =
        similar::capture_diff_slices(similar::Algorithm::Myers, typed.as_bytes(), name.as_bytes());
    let changes = changes.iter().filter(|change| change.tag() != similar::DiffTag::Equal);
    let changed = changes.map(|change| change.old_range().len().max(change.new_range().len()));
    Some(changed.sum()).filter(|&changed| changed <= slips)
}
