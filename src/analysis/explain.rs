//! Whether each version entails an axiom, and from which axioms.

use super::{Entry, Error, Result};
use crate::difference::{self, Explanation, Options};
use crate::model::{Id, Store};
use crate::names::parse_query;
use crate::repo::Selected;

/// The entry's comparison holds only the logic and the edits.
pub struct Explained {
    pub entry: Entry,
    pub axiom: Id,
    pub old: Explanation,
    pub new: Explanation,
}

/// Of several ontologies, those that know the names in the axiom are meant.
pub fn explain(
    store: &mut Store,
    loaded: Vec<Selected>,
    text: &str,
    justifications: Option<usize>,
    options: &Options,
) -> Result<Vec<Explained>> {
    let (mut found, mut refusal) = (Vec::new(), None);
    for selected in loaded {
        let mut entry = Entry::loaded(selected)?;
        let concepts = difference::declarations(store, &[&entry.old, &entry.new]);
        match parse_query(store, &[&concepts, &entry.old, &entry.new], text) {
            Ok(axiom) => {
                entry.comparison.logic = options.logic;
                entry.comparison.edits = difference::find_edits(store, &entry.old, &entry.new).0;
                let explain = |version| {
                    difference::explain_fully(store, version, axiom, justifications, options)
                };
                let (old, new) = rayon::join(|| explain(&entry.old), || explain(&entry.new));
                found.push(Explained { entry, axiom, old, new });
            }
            Err(why) => refusal = refusal.or(Some(why)),
        }
    }
    if found.is_empty() {
        return Err(refusal.map_or(Error::NothingSelected, Error::Name));
    }
    Ok(found)
}
