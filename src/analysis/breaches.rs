//! The nodes of someone's data that a change makes break a shape.

use std::collections::BTreeMap;

use crate::difference::{Comparison, Reason, ShapeChange};
use crate::model::{Id, Ontology, Set, Store};
use crate::shapes::{self, Evidence, Triple, Validator, Violation};

/// How many nodes show their triples as the example.
const SHOWN: usize = 3;

/// A comparison tells how shapes changed for any data. This puts in their place the shapes that the
/// versions' own data newly breaks, with that data as the example. `is_theirs` picks the nodes.
pub fn of_data(
    store: &mut Store,
    versions: [&Ontology; 2],
    is_theirs: impl Fn(Id) -> bool,
    comparison: &mut Comparison,
) {
    if !shapes::is_present(store) || comparison.edits.is_empty() {
        return;
    }
    let [(before, _), (after, mut data)] = versions.map(|version| {
        let validator = Validator::new(store, version);
        let data = validator.triples(store, version.statements.iter().map(|one| one.axiom));
        (validator.validate(store, &data), data)
    });
    let known: Set<&Violation> = before.iter().collect();
    let mut news_by_place: BTreeMap<_, Vec<&Violation>> = BTreeMap::new();
    for found in after.iter().filter(|found| !known.contains(found) && is_theirs(found.focus)) {
        news_by_place.entry((store.text(found.shape), &found.path)).or_default().push(found);
    }
    data.sort_unstable();
    data.dedup();
    let edited = std::mem::take(&mut comparison.shapes);
    edited.iter().flat_map(|it| &it.causes).for_each(|&at| comparison.edits[at].unchecked = false);
    for all in news_by_place.into_values() {
        let (shape, path) = (all[0].shape, all[0].path.clone());
        let mut nodes: Vec<Id> = all.iter().filter(|it| it.is_proved).map(|it| it.focus).collect();
        nodes.sort_by_key(|&node| store.text(node));
        // A value at the end of a property has no triples of its own.
        let of_node = |node: &Id| {
            let end = usize::from(!data.iter().any(|triple| triple[0] == *node)) * 2;
            Vec::from_iter(data.iter().copied().filter(|triple: &Triple| triple[end] == *node))
        };
        let tightened = match &nodes[..] {
            [] => Evidence::Unknown(Reason::BeyondLanguage),
            nodes => Evidence::Example(nodes.iter().take(SHOWN).flat_map(of_node).collect()),
        };
        let alike = edited.iter().find(|one| one.shape == shape && one.path == path);
        let causes = alike.map(|one| one.causes.clone()).unwrap_or_default();
        let loosened = Evidence::None;
        comparison.shapes.push(ShapeChange { shape, path, tightened, loosened, causes, nodes });
    }
}
