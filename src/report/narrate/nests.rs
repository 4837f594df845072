//! Edits inside anonymous nodes, gathered under the statements that hold the nodes.
//!
//! Nodes are known by their content, so one changed value gives a whole nest of them new labels, and
//! each axiom about them is an edit. One edit of each version stands for all those below a root.

use crate::difference::{Change, Edit, EditId, Nodes, Said, described_node};
use crate::model::{Id, Map, Store};

#[derive(Default)]
pub struct Nests {
    /// For an edit that stands for others, those.
    pub inner_by_edit: Map<EditId, Vec<EditId>>,
    /// For each of the others, the edit that stands for it.
    pub outer_by_edit: Map<EditId, EditId>,
    /// For an edit that stands for a root which is not itself an edit, that root.
    pub root_by_edit: Map<EditId, Said>,
}

impl Nests {
    /// `nodes` gives those of the version that has the axioms of a change.
    pub fn new<'a>(store: &Store, edits: &[Edit], nodes: impl Fn(Change) -> &'a Nodes) -> Nests {
        let mut nests = Nests::default();
        let root = |edit: &Edit| nodes(edit.change).root(described_node(store, edit.axiom)?);
        let inner: Vec<(EditId, Said)> =
            edits.iter().enumerate().filter_map(|(id, edit)| Some((id, root(edit)?))).collect();
        if inner.is_empty() {
            return nests;
        }
        let key = |change, axiom: Id| (Some(change), axiom);
        let mut edit_by_root: Map<(Option<Change>, Id), EditId> =
            edits.iter().enumerate().map(|(id, edit)| (key(edit.change, edit.axiom), id)).collect();
        for (id, root) in inner {
            let change = edits[id].change;
            let outer = edit_by_root.get(&key(change, root.0)).copied();
            // Both versions may have the root, and then it is one statement that changed inside.
            let outer = outer.unwrap_or_else(|| *edit_by_root.entry((None, root.0)).or_insert(id));
            if outer == id {
                nests.root_by_edit.insert(id, root);
            } else {
                nests.inner_by_edit.entry(outer).or_default().push(id);
                nests.outer_by_edit.insert(id, outer);
            }
        }
        nests
    }
}
