//! Puts the children of a node in a row.
//!
//! One side's order is the skeleton, and each piece of the other follows what it follows there.
//! Where both sides put something in one gap, the pieces are sorted as the OWL API would sort them:
//! by kind, in the order that the file itself shows, and then by IRI.

use std::cell::OnceCell;
use std::cmp::Ordering;

use super::target::Target;
use super::tree::{ANEW, BASE, FOLLOWER, LEADER, Node, Source, Sources};
use crate::difference::subject;
use crate::model::{Id, Map, Op, Store};
use crate::syntax::spans::{Piece, Role};
use crate::syntax::{Syntax, functional};

/// The tags of OBO's header and of its stanzas, in the order in which they are saved.
const OBO_TAGS: &str = "format-version data-version date saved-by auto-generated-by subsetdef \
    synonymtypedef default-namespace remark import ontology [Term] [Typedef] [Instance] name namespace \
    alt_id def comment subset synonym xref property_value domain range holds_over_chain is_transitive \
    is_a intersection_of union_of equivalent_to disjoint_from inverse_of relationship created_by \
    creation_date is_obsolete replaced_by consider";

pub struct Order<'a, 'b> {
    store: &'b Store,
    sources: &'b Sources<'a>,
    target: &'b Target,
    /// For two tags, at the top of the file or in a block, which the file puts first.
    habits: Map<(bool, &'a str, &'a str), Option<Ordering>>,
}

/// A row under construction: a linked list over the nodes, with one more place for its start.
struct Row<'a, 'n> {
    nodes: &'n [Node<'a>],
    next: Vec<Option<usize>>,
    is_placed: Vec<bool>,
    sort_keys: Vec<OnceCell<(String, String)>>,
    is_top: bool,
}

impl Row<'_, '_> {
    fn start(&self) -> usize {
        self.nodes.len()
    }

    fn insert(&mut self, after: usize, node: usize) {
        self.next[node] = self.next[after].replace(node);
        self.is_placed[node] = true;
    }

    fn after(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.next[at], |&at| self.next[at])
    }

    fn before(&self, node: usize) -> usize {
        self.after(self.start()).take_while(|&at| at != node).last().unwrap_or(self.start())
    }
}

/// What ties a piece to another that it is to stand beside.
#[derive(PartialEq, Eq, Hash)]
enum Tie<'a> {
    Conflict(usize, &'a str),
    Axiom(Id),
}

impl<'a, 'b> Order<'a, 'b> {
    pub fn new(store: &'b Store, sources: &'b Sources<'a>, target: &'b Target) -> Self {
        Order { store, sources, target, habits: Map::default() }
    }

    /// `rows` has each source's own order, as positions in `nodes`, which begin with the base's.
    pub fn arrange(
        &mut self,
        nodes: &[Node<'a>],
        rows: &[Vec<usize>; 4],
        is_top: bool,
    ) -> Vec<usize> {
        let keeps_order =
            |source: Source| rows[source].iter().filter(|&&at| nodes[at].has(BASE)).is_sorted();
        let sources = match keeps_order(LEADER) && !keeps_order(FOLLOWER) {
            true => [FOLLOWER, LEADER, ANEW, BASE],
            false => [LEADER, FOLLOWER, ANEW, BASE],
        };
        let mut row = Row {
            nodes,
            next: vec![None; nodes.len() + 1],
            is_placed: vec![false; nodes.len()],
            sort_keys: vec![OnceCell::new(); nodes.len()],
            is_top,
        };
        for source in sources {
            if row.next[row.start()].is_some() {
                self.weave(&mut row, source, &rows[source]);
            } else {
                rows[source].iter().rev().for_each(|&node| row.insert(row.start(), node));
            }
        }
        row.after(row.start()).collect()
    }

    fn weave(&mut self, row: &mut Row<'a, '_>, source: Source, own: &[usize]) {
        let nodes = row.nodes;
        if own.iter().all(|&node| row.is_placed[node]) {
            return;
        }
        let others = row.after(row.start()).filter(|&at| !nodes[at].has(source));
        let mut tied: Map<Tie, usize> =
            others.filter_map(|at| Some((self.tie(&nodes[at], source)?, at))).collect();
        let mut anchor = row.start();
        let runs: Vec<&[usize]> =
            own.chunk_by(|&a, &b| !row.is_placed[a] && !row.is_placed[b]).collect();
        for (number, run) in runs.iter().enumerate() {
            if row.is_placed[run[0]] {
                anchor = run[0];
                continue;
            }
            // If the neighbours of the run have been parted, the other side has sorted the file.
            let successor = runs.get(number + 1).map(|next| next[0]);
            let is_adrift =
                source == ANEW || row.after(anchor).find(|&at| nodes[at].has(source)) != successor;
            for unit in run.split_inclusive(|&node| !introduces(&nodes[node])) {
                let (&main, first) = (unit.last().expect("a unit is not empty"), &nodes[unit[0]]);
                let tie = self.tie(&nodes[main], source).and_then(|tie| tied.get_mut(&tie));
                let mut at = anchor;
                if let Some(rival) = tie {
                    at = std::mem::replace(rival, main);
                    at = row
                        .after(at)
                        .take_while(|&at| is_trailing(&nodes[at]))
                        .last()
                        .unwrap_or(at);
                    unit.iter().rev().for_each(|&node| row.insert(at, node));
                    continue;
                } else if is_adrift && !first.has(BASE) && introduces(&nodes[main]) {
                    at = successor.map_or(at, |successor| row.before(successor));
                } else if is_adrift && !first.has(BASE) && !self.follows(&nodes[main]) {
                    at = self
                        .sorted_place(row, main)
                        .unwrap_or_else(|| self.past_lesser(row, source, at, main));
                } else {
                    at = self.past_lesser(row, source, at, main);
                }
                unit.iter().rev().for_each(|&node| row.insert(at, node));
                anchor = main;
            }
        }
    }

    fn tie(&self, node: &Node<'a>, source: Source) -> Option<Tie<'a>> {
        let piece = Some(node.piece()).filter(|piece| piece.role() == Role::Axiom)?;
        let &(axiom, _) = piece.statements().first()?;
        match source {
            ANEW => Some(Tie::Axiom(axiom)),
            _ => Some(Tie::Conflict(self.target.conflict_of(axiom)?, piece.tag())),
        }
    }

    /// Whether it belongs to what comes before it, as the annotations of an axiom do in RDF.
    fn follows(&self, node: &Node) -> bool {
        let piece = node.piece();
        is_trailing(node)
            || self.sources.leader().has_twins()
                && piece.role() == Role::Axiom
                && match piece.statements().first() {
                    Some(&(_, annotations)) => annotations != Id::NO_ANNOTATIONS,
                    None => true,
                }
    }

    /// Moves on from `at`, past what only other sources have and sorts before the new node.
    fn past_lesser(
        &mut self,
        row: &Row<'a, '_>,
        source: Source,
        mut at: usize,
        new: usize,
    ) -> usize {
        let nodes = row.nodes;
        if is_trailing(&nodes[new]) {
            return at;
        }
        let is_follower = self.follows(&nodes[new]);
        for other in row.after(at).take_while(|&other| !nodes[other].has(source)) {
            let passes = match (self.follows(&nodes[other]), is_follower) {
                _ if introduces(&nodes[other]) => continue,
                // The source removed it, so it is as good as gone.
                _ if nodes[other].has(BASE) => true,
                (true, false) => true,
                (false, true) => false,
                _ => is_trailing(&nodes[other]) || self.compare(row, other, new).is_lt(),
            };
            if !passes {
                break;
            }
            at = other;
        }
        at
    }

    /// The place of a node among those of its kind, if there are any.
    fn sorted_place(&mut self, row: &Row<'a, '_>, new: usize) -> Option<usize> {
        let kind = |at: usize| {
            let piece = row.nodes[at].piece();
            (piece.role(), piece.tag(), self.rank(piece), self.follows(&row.nodes[at]))
        };
        let peers: Vec<usize> =
            row.after(row.start()).filter(|&at| kind(at) == kind(new)).collect();
        let lesser = peers.iter().filter(|&&at| self.sort_key(row, at) <= self.sort_key(row, new));
        Some(match lesser.max_by_key(|&&at| self.sort_key(row, at)) {
            Some(&at) => {
                row.after(at).take_while(|&at| self.follows(&row.nodes[at])).last().unwrap_or(at)
            }
            None => row.before(*peers.first()?),
        })
    }

    fn compare(&mut self, row: &Row<'a, '_>, one: usize, other: usize) -> Ordering {
        let pieces = [one, other].map(|at| row.nodes[at].piece());
        (self.rank(pieces[0]).cmp(&self.rank(pieces[1])))
            .then_with(|| {
                let habit = self.habit(row.is_top, pieces[0].tag(), pieces[1].tag());
                habit.unwrap_or_else(|| {
                    self.usual_place(pieces[0]).cmp(&self.usual_place(pieces[1]))
                })
            })
            .then_with(|| self.sort_key(row, one).cmp(self.sort_key(row, other)))
    }

    /// The order that the grammars prescribe for the header.
    fn rank(&self, piece: Piece) -> u8 {
        let op = piece.statements().first().map(|&(axiom, _)| self.store.op(axiom));
        match (piece.role(), op) {
            (Role::Signature, _) => 9,
            (Role::Block, _) if self.sources.syntax() == Syntax::Obo => 8,
            (Role::Group, _) if self.sources.syntax() == Syntax::Obo => 7,
            _ if self.sources.syntax() == Syntax::Obo => 6,
            (Role::Setting | Role::Prefix, _) => 0,
            (Role::Mark, _) => 1,
            (_, Some(Op::OntologyIri)) => 2,
            (_, Some(Op::VersionIri)) => 3,
            (_, Some(Op::Import)) => 4,
            (_, Some(Op::OntologyAnnotation)) => 5,
            _ => 6,
        }
    }

    /// The order of the kinds of axiom in what the OWL API saves, for a file that does not show its own.
    fn usual_place(&self, piece: Piece) -> Option<usize> {
        use Op::*;
        let (syntax, &(axiom, _)) = (self.sources.syntax(), piece.statements().first()?);
        let kinds = match syntax {
            Syntax::Obo => {
                let place = OBO_TAGS.split(' ').position(|tag| tag == piece.tag());
                return place.or(Some(usize::MAX));
            }
            _ if piece.role() == Role::Block => return None,
            Syntax::Functional | Syntax::Manchester => {
                [Declaration, AnnotationAssertion, EquivalentClasses, SubClassOf, DisjointClasses]
            }
            _ if self.store.op(axiom) == AnnotationAssertion => return Some(usize::MAX),
            _ => [Declaration, EquivalentClasses, SubClassOf, DisjointClasses, DisjointUnion],
        };
        kinds.iter().position(|&kind| kind == self.store.op(axiom)).or(Some(kinds.len()))
    }

    /// Equal if the file mixes the two tags, and `None` if no list in it has both.
    fn habit(&mut self, is_top: bool, one: &'a str, other: &'a str) -> Option<Ordering> {
        if one == other {
            return Some(Ordering::Equal);
        }
        let in_list = |parent: Piece| {
            let places =
                |tag| parent.children().filter(move |child| child.tag() == tag).map(Piece::offset);
            let [own, others] =
                [one, other].map(|tag| Some((places(tag).next()?, places(tag).last()?)));
            Some(match (own?, others?) {
                (own, others) if own.1 < others.0 => Ordering::Less,
                (own, others) if others.1 < own.0 => Ordering::Greater,
                _ => Ordering::Equal,
            })
        };
        let mut files =
            [LEADER, FOLLOWER].into_iter().filter_map(|source| self.sources.outlines[source]);
        *self.habits.entry((is_top, one, other)).or_insert_with(|| {
            files.find_map(|outline| match is_top {
                true => in_list(outline.file()),
                false => outline.file().children().find_map(in_list),
            })
        })
    }

    /// The term, and then the axiom with full IRIs.
    fn sort_key<'r>(&self, row: &'r Row, at: usize) -> &'r (String, String) {
        row.sort_keys[at].get_or_init(|| {
            let (source, piece) = (row.nodes[at].first_source(), row.nodes[at].piece());
            match (piece.role(), piece.statements().first()) {
                (Role::Block, _) => {
                    (self.sources.scope(source).subject(piece).into_owned(), String::new())
                }
                (Role::Axiom | Role::Group, Some(&(axiom, _)))
                    if self.sources.syntax() != Syntax::Obo =>
                {
                    let term = subject(self.store, axiom).filter(|_| row.is_top);
                    let term = term.map_or("~", |term| self.store.text(term));
                    (term.to_owned(), functional::axiom(self.store, axiom))
                }
                _ => (piece.name().to_owned(), piece.text().to_lowercase()),
            }
        })
    }
}

/// Whether it is a comment at the end of another's line.
pub fn is_trailing(node: &Node) -> bool {
    let piece = node.piece();
    piece.is_comment() && piece.offset() > 0 && !piece.lead().contains(['\n', '\\'])
}

/// Whether it is a comment on what comes next.
fn introduces(node: &Node) -> bool {
    node.role() == Role::Comment && !is_trailing(node)
}
