//! The finished nodes of a saturation.
//!
//! In a large ontology most of a class's type is its parent's. So a node may hold only the atoms
//! that it adds, and its type is then spelled out when somebody asks for it whole.

use std::sync::{Arc, OnceLock};

use super::layered::Layered;
use super::types::merge_in;
use super::{Concept, Type, contains};

/// A smaller type costs less to copy than to share.
const FEWEST_SHARED: usize = 48;
/// A type lies in no more pieces than this.
const MOST_PIECES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(super) u32);

impl Node {
    /// Nodes are numbered as they are made, so a parent comes before those that start from it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
struct Element {
    /// The concept and the range that it stands for.
    root: [Concept; 2],
    /// The node that it started from, or itself.
    parent: Node,
    /// Of its type.
    size: u32,
    /// If these are fewer, the parent has the rest, and `owl:Nothing` is not among them all.
    atoms: Type,
    spelled_out: OnceLock<Type>,
    links: Option<Arc<[Concept]>>,
}

impl Element {
    #[inline]
    fn whole(&self) -> Option<&Type> {
        if self.atoms.len() == self.size as usize {
            Some(&self.atoms)
        } else {
            self.spelled_out.get()
        }
    }
}

/// What a node starts with.
#[derive(Clone, Copy, Default)]
pub struct Heritage {
    pub parent: Option<Node>,
    /// How many of its first atoms and links are the parent's. The links are sorted, and so are the
    /// atoms unless they are shared.
    pub atoms: usize,
    pub links: usize,
    pub is_shared: bool,
}

#[derive(Clone)]
pub struct Elements(Layered<Element>);

impl Elements {
    pub fn new() -> Elements {
        Elements(Layered::new())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// See [`Layered::freeze`].
    pub fn freeze(&mut self) {
        self.0.freeze();
    }

    #[inline]
    fn get(&self, node: Node) -> &Element {
        &self.0[node.index()]
    }

    /// Puts a parent's atoms and links in the empty lists of a new node.
    pub fn bequeath(
        &self,
        parent: Node,
        may_share: bool,
        [atoms, links]: [&mut Vec<Concept>; 2],
    ) -> Heritage {
        let is_shared = may_share && self.size(parent) >= FEWEST_SHARED;
        if is_shared && self.pieces(parent).count() < MOST_PIECES {
            self.pieces(parent).for_each(|piece| atoms.extend_from_slice(piece));
        } else {
            atoms.extend_from_slice(self.atoms(parent));
        }
        links.extend_from_slice(self.links(parent));
        Heritage { parent: Some(parent), atoms: atoms.len(), links: links.len(), is_shared }
    }

    /// Adds the next node. Its lists are left in any order.
    pub fn push(
        &mut self,
        root: [Concept; 2],
        heritage: Heritage,
        [atoms, links]: [&mut Vec<Concept>; 2],
    ) {
        let size = atoms.len() as u32;
        let own = match heritage.is_shared {
            true if !atoms.contains(&Concept::BOTTOM) => &mut atoms[heritage.atoms..],
            _ => atoms,
        };
        merge_in(own, if heritage.is_shared { 0 } else { heritage.atoms });
        merge_in(links, heritage.links);
        links.dedup();
        self.0.push(Element {
            root,
            parent: heritage.parent.unwrap_or(Node(self.len() as u32)),
            size,
            atoms: own[..].into(),
            spelled_out: OnceLock::new(),
            links: (!links.is_empty()).then(|| links[..].into()),
        });
    }

    pub fn root(&self, node: Node) -> [Concept; 2] {
        self.get(node).root
    }

    pub fn parent(&self, node: Node) -> Option<Node> {
        Some(self.get(node).parent).filter(|&parent| parent != node)
    }

    pub fn size(&self, node: Node) -> usize {
        self.get(node).size as usize
    }

    pub fn links(&self, node: Node) -> &[Concept] {
        self.get(node).links.as_deref().unwrap_or_default()
    }

    #[inline]
    pub fn atoms(&self, node: Node) -> &Type {
        self.get(node).whole().unwrap_or_else(|| self.spell_out(node))
    }

    fn spell_out(&self, node: Node) -> &Type {
        self.get(node).spelled_out.get_or_init(|| {
            let pieces = Vec::from_iter(self.pieces(node));
            let mut atoms = Vec::with_capacity(self.size(node));
            pieces.iter().rev().for_each(|piece| atoms.extend_from_slice(piece));
            merge_in(&mut atoms, pieces[pieces.len() - 1].len());
            atoms.into()
        })
    }

    /// Sorted atoms of the node, among them all that its parent lacks.
    pub fn held(&self, node: Node) -> &[Concept] {
        &self.get(node).atoms
    }

    #[inline]
    pub fn has(&self, node: Node, atom: Concept) -> bool {
        match self.get(node).whole() {
            Some(atoms) => contains(atoms, atom),
            None => atom != Concept::BOTTOM && self.pieces(node).any(|piece| contains(piece, atom)),
        }
    }

    /// The type in sorted pieces, the node's own first.
    fn pieces(&self, node: Node) -> impl Iterator<Item = &[Concept]> {
        let mut next = Some(node);
        std::iter::from_fn(move || {
            let element = self.get(next?);
            let whole = element.whole();
            next = whole.is_none().then_some(element.parent);
            Some(&whole.unwrap_or(&element.atoms)[..])
        })
    }
}
