//! The outlines of the versions, laid over one another. A node holds the pieces that are the same
//! thing in each: the same term's block, the same section, the same statement, the same comment.

use std::borrow::Cow;
use std::hash::Hash;

use smallvec::SmallVec;

use super::order::Order;
use super::target::Target;
use super::{Choices, Refusal, blanks};
use crate::model::{Map, Op, Set, Store};
use crate::syntax::Syntax;
use crate::syntax::spans::{Outline, Piece, Role, Scope, Stated};

/// An index into what is held for each text that pieces are copied from. The earlier is preferred.
pub type Source = usize;
/// The side whose layout the result has.
pub const LEADER: Source = 0;
pub const FOLLOWER: Source = 1;
/// Statements that neither side has in writing.
pub const ANEW: Source = 2;
/// It tells what is a change, and shows in a conflict if git is set to show the base.
pub const BASE: Source = 3;
pub const SOURCES: [Source; 4] = [LEADER, FOLLOWER, ANEW, BASE];

/// A version in another syntax than the leader's is left out.
#[derive(Clone)]
pub struct Sources<'a> {
    pub outlines: [Option<&'a Outline<'a>>; 4],
    pub scopes: [Option<Scope>; 4],
}

impl<'a> Sources<'a> {
    pub fn new(
        leader: &'a Outline,
        follower: &'a Outline,
        base: &'a Outline,
    ) -> Result<Self, Refusal> {
        let comments = |outline: &'a Outline| {
            outline.pieces().filter(|piece| piece.role() == Role::Comment).map(Piece::text)
        };
        if follower.syntax != leader.syntax {
            let old: Set<&str> = comments(base).collect();
            // A heading of the OWL API's is no editor's work.
            let is_heading =
                |text: &str| text.contains("##########") || text.contains("//////////");
            if comments(follower).any(|text| !old.contains(text) && !is_heading(text)) {
                return Err(Refusal::CommentsInOtherSyntax);
            }
        }
        let usable = |outline: &'a Outline| Some(outline).filter(|own| own.syntax == leader.syntax);
        let outlines = [Some(leader), usable(follower), None, usable(base)];
        Ok(Sources { outlines, scopes: outlines.map(|outline| outline.map(Scope::of)) })
    }

    pub fn with_anew(mut self, outline: &'a Outline) -> Sources<'a> {
        (self.outlines[ANEW], self.scopes[ANEW]) = (Some(outline), Some(Scope::of(outline)));
        self
    }

    pub fn leader(&self) -> &'a Outline<'a> {
        self.outlines[LEADER].expect("there is always a leader")
    }

    pub fn scope(&self, source: Source) -> &Scope {
        self.scopes[source].as_ref().expect("a source that has pieces has a scope")
    }

    pub fn syntax(&self) -> Syntax {
        self.leader().syntax
    }
}

#[derive(Default)]
pub struct Node<'a> {
    pub pieces: [Option<Piece<'a>>; 4],
    /// Where each piece stands among the children of its parent.
    pub positions: [u32; 4],
    pub children: Vec<Node<'a>>,
    /// Nobody touched it, so its children are not looked at.
    pub is_whole: bool,
    /// The choices in which it is part of the result.
    pub shown: Choices,
    /// The source of its head, once that is settled.
    pub from: Option<Source>,
    /// The heads that some choices have in place of that one.
    pub rival_heads: Vec<(Source, Choices)>,
}

impl<'a> Node<'a> {
    pub fn first_source(&self) -> Source {
        self.pieces.iter().position(Option::is_some).expect("a node has a piece")
    }

    pub fn piece(&self) -> Piece<'a> {
        let source = self.from.unwrap_or_else(|| self.first_source());
        self.pieces[source].expect("the source was chosen among those with a piece")
    }

    pub fn role(&self) -> Role {
        self.piece().role()
    }

    pub fn has(&self, source: Source) -> bool {
        self.pieces[source].is_some()
    }

    /// Merges a part of the text three ways: the follower has its way if only it changed the part.
    pub fn source_of(&self, part: impl Fn(Piece<'a>) -> &'a str) -> Source {
        match [LEADER, FOLLOWER, BASE].map(|source| self.pieces[source].map(&part)) {
            [Some(own), Some(other), Some(base)] if own == base && other != base => FOLLOWER,
            _ => self.first_source(),
        }
    }

    /// Visits it and all nodes below it, in the order of the text. They are three levels deep.
    pub fn each(&mut self, visit: &mut impl FnMut(&mut Node<'a>)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.each(visit));
    }
}

/// What makes two pieces the same thing.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key<'a> {
    Stating(&'a [Stated]),
    /// With a tag where one term can have blocks of several kinds.
    Named(Role, &'a str, Cow<'a, str>),
    /// The ontology's block in RDF, whatever its IRI.
    Header,
    /// Describes a blank node, whose label means nothing in another source.
    Unique(Source, usize),
}

pub fn build<'a>(store: &Store, sources: &Sources<'a>, target: &Target) -> Node<'a> {
    let pieces = sources.outlines.map(|outline| outline.map(Outline::file));
    let mut root = Node { pieces, ..Node::default() };
    Builder { store, sources, target, order: Order::new(store, sources, target) }.expand(&mut root);
    root
}

struct Builder<'a, 'b> {
    store: &'b Store,
    sources: &'b Sources<'a>,
    target: &'b Target,
    order: Order<'a, 'b>,
}

/// A piece with its key, and a second key that tells it from others with the same.
struct Keyed<'a> {
    piece: Piece<'a>,
    key: Key<'a>,
    hint: Option<Key<'a>>,
}

impl<'a> Builder<'a, '_> {
    fn expand(&mut self, parent: &mut Node<'a>) {
        let (mut nodes, mut keys) = (Vec::<Node>::new(), Vec::<Keyed>::new());
        let mut rows: [Vec<usize>; 4] = Default::default();
        for source in [BASE, LEADER, FOLLOWER, ANEW] {
            let Some(piece) = parent.pieces[source] else { continue };
            let children = self.keyed(source, piece);
            let partners = pair(&nodes, &keys, &children, source);
            for (position, (child, partner)) in children.into_iter().zip(partners).enumerate() {
                let (at, piece) = (partner.unwrap_or(nodes.len()), child.piece);
                if partner.is_none() {
                    nodes.push(Node::default());
                    keys.push(child);
                }
                (nodes[at].pieces[source], nodes[at].positions[source]) =
                    (Some(piece), position as u32);
                rows[source].push(at);
            }
        }
        for node in nodes.iter_mut().filter(|node| matches!(node.role(), Role::Block | Role::Group))
        {
            node.is_whole = self.is_untouched(node);
            if !node.is_whole {
                self.expand(node);
            }
        }
        let row = self.order.arrange(&nodes, &rows, parent.role() == Role::File);
        parent.children = row.into_iter().map(|at| std::mem::take(&mut nodes[at])).collect();
    }

    fn is_untouched(&self, node: &Node) -> bool {
        let [Some(own), Some(other), None, Some(base)] = node.pieces else { return false };
        [other, base]
            .iter()
            .all(|piece| piece.text() == own.text() && piece.statements() == own.statements())
            && !own.statements().iter().any(|&(axiom, _)| self.target.is_changed(axiom))
    }

    fn keyed(&self, source: Source, parent: Piece<'a>) -> Vec<Keyed<'a>> {
        let keyed = |piece: Piece<'a>| {
            let hint = match piece.role() {
                Role::Block if self.sources.syntax() == Syntax::RdfXml => {
                    Some(Key::Stating(piece.own_statements()))
                }
                Role::Block | Role::Group => piece.statements().get(..1).map(Key::Stating),
                _ => None,
            };
            Keyed { piece, key: self.key(source, piece), hint }
        };
        let mut children: Vec<Keyed> = parent.children().map(keyed).collect();
        for at in (1..children.len()).rev() {
            if children[at - 1].piece.is_comment() {
                children[at - 1].hint = Some(children[at].key.clone());
            }
        }
        children
    }

    fn key(&self, source: Source, piece: Piece<'a>) -> Key<'a> {
        let (role, syntax) = (piece.role(), self.sources.syntax());
        let is_rdf = self.sources.leader().has_twins();
        let names_ontology = |&(axiom, _): &Stated| self.store.op(axiom) == Op::OntologyIri;
        match role {
            Role::Axiom if !piece.statements().is_empty() => Key::Stating(piece.statements()),
            Role::Axiom if blanks::has_labels(syntax, piece.text()) => {
                Key::Unique(source, piece.offset())
            }
            Role::Block
                if is_rdf
                    && (piece.name().is_empty()
                        || piece.statements().iter().any(names_ontology)) =>
            {
                Key::Header
            }
            Role::Block | Role::Group => {
                let tag = if is_rdf { "" } else { piece.tag() };
                Key::Named(role, tag, self.sources.scope(source).subject(piece))
            }
            Role::Prefix | Role::Setting => Key::Named(role, "", piece.name().into()),
            Role::Signature => Key::Named(role, "", "".into()),
            Role::Mark => {
                Key::Named(role, "", piece.text().split_whitespace().collect::<String>().into())
            }
            _ => Key::Named(role, "", piece.text().trim_end().into()),
        }
    }
}

/// For each child, the node that it belongs to. Pieces with one key are told apart by their hints.
/// Those that remain pair up in order with the base's, but two new ones only if there is no doubt.
fn pair(nodes: &[Node], keys: &[Keyed], children: &[Keyed], source: Source) -> Vec<Option<usize>> {
    let mut pairing =
        Pairing { partners: vec![None; children.len()], is_free: vec![true; nodes.len()] };
    if nodes.is_empty() {
        return pairing.partners;
    }
    pairing.along(keys, children);
    pairing.by(keys, children, |_| true, |keyed| (&keyed.key, &keyed.hint));
    pairing.by(keys, children, |at| nodes[at].has(BASE) || source == ANEW, |keyed| &keyed.key);
    let is_alone =
        |all: &[Keyed], key: &Key| all.iter().filter(|keyed| keyed.key == *key).nth(1).is_none();
    let left = children.iter().zip(&pairing.partners).filter(|(_, partner)| partner.is_none());
    let left: Set<&Key> = left.map(|(child, _)| &child.key).collect();
    let is_sure = |at: usize| {
        let key = &keys[at].key;
        left.contains(key) && is_alone(keys, key) && is_alone(children, key)
    };
    pairing.by(keys, children, is_sure, |keyed| &keyed.key);
    pairing.partners
}

struct Pairing {
    partners: Vec<Option<usize>>,
    is_free: Vec<bool>,
}

impl Pairing {
    /// Most of a file is as it was. This pairs such stretches, and spares them the hash table.
    fn along(&mut self, keys: &[Keyed], children: &[Keyed]) {
        const LOOK_AHEAD: usize = 32;
        let mut next = 0;
        for (child, partner) in children.iter().zip(&mut self.partners) {
            let mut ahead = keys[next..].iter().take(LOOK_AHEAD);
            if let Some(skipped) =
                ahead.position(|keyed| keyed.key == child.key && keyed.hint == child.hint)
            {
                *partner = Some(next + skipped);
                self.is_free[next + skipped] = false;
                next += skipped + 1;
            }
        }
    }

    fn by<'k, 'a, K: Hash + Eq>(
        &mut self,
        keys: &'k [Keyed<'a>],
        children: &'k [Keyed<'a>],
        admits: impl Fn(usize) -> bool,
        key: impl Fn(&'k Keyed<'a>) -> K,
    ) {
        let mut free = Map::<K, SmallVec<[usize; 1]>>::default();
        for at in (0..keys.len()).rev().filter(|&at| self.is_free[at] && admits(at)) {
            free.entry(key(&keys[at])).or_default().push(at);
        }
        for (child, partner) in
            children.iter().zip(&mut self.partners).filter(|(_, own)| own.is_none())
        {
            *partner = free.get_mut(&key(child)).and_then(SmallVec::pop);
            partner.inspect(|&at| self.is_free[at] = false);
        }
    }
}
