//! The white space between two neighbours in the result.
//!
//! Space belongs to a pair, not to a piece: a blank line parts the last prefix from the first term,
//! whichever those are. So it is copied from a source that has the same pair, or else a like one.

use std::cell::OnceCell;

use super::order::is_trailing;
use super::tree::{ANEW, BASE, FOLLOWER, LEADER, Node, SOURCES, Source};
use crate::model::Map;
use crate::syntax::spans::{Piece, Role};

type Shape<'a> = (Role, &'a str, bool);

fn shape(piece: Piece<'_>) -> Shape<'_> {
    (piece.role(), piece.tag(), piece.has_children())
}

/// Leads by what stands before and after them; `None` stands for anything.
type Examples<'a> = Map<(Option<Shape<'a>>, Option<Shape<'a>>), (Source, &'a str)>;

pub struct Spacing<'a, 'n> {
    parent: &'n Node<'a>,
    examples: OnceCell<Examples<'a>>,
}

impl<'a, 'n> Spacing<'a, 'n> {
    pub fn new(parent: &'n Node<'a>) -> Self {
        Spacing { parent, examples: OnceCell::new() }
    }

    /// The lead of `node` when `previous` stands before it, and its source.
    pub fn lead(&self, previous: Option<&Node<'a>>, node: &Node<'a>) -> (Source, &'a str) {
        let in_source = |source: Source| match previous {
            None => self.parent.pieces[source]?.children().next().map(Piece::lead),
            Some(previous) => {
                let are_neighbours = previous.has(source)
                    && previous.positions[source] + 1 == node.positions[source];
                node.pieces[source].filter(|_| are_neighbours).map(Piece::lead)
            }
        };
        let leads = SOURCES.map(in_source);
        let is_first_in =
            |source: Source| previous.is_none() && node.has(source) && node.positions[source] == 0;
        match (leads[LEADER], leads[FOLLOWER]) {
            (Some(own), Some(other)) if leads[BASE] == Some(own) => return (FOLLOWER, other),
            (Some(_), Some(other)) if is_first_in(FOLLOWER) && !is_first_in(LEADER) => {
                return (FOLLOWER, other);
            }
            (Some(own), _) => return (LEADER, own),
            (_, Some(other)) => return (FOLLOWER, other),
            _ => {}
        }
        let own = (node.first_source(), node.piece().lead());
        let Some(previous) = previous else { return own };
        let (before, after) = (Some(shape(previous.piece())), Some(shape(node.piece())));
        let examples = self.examples.get_or_init(|| self.examples());
        let was_first = node.positions[own.0] == 0;
        let is_usable = !was_first && !is_trailing(node) && own.0 != ANEW;
        (examples.get(&(before, after)).copied())
            .or(Some(own).filter(|_| is_usable))
            .or_else(|| {
                [(None, after), (before, None), (None, None)]
                    .iter()
                    .find_map(|key| examples.get(key).copied())
            })
            .unwrap_or_else(|| match node.role() {
                Role::Block if was_first => (FOLLOWER, "\n\n"),
                _ if own.1.contains('\n') => (own.0, own.1.trim_start_matches(' ')),
                _ if own.1.is_empty() || is_trailing(node) => (FOLLOWER, "\n"),
                _ => own,
            })
    }

    fn examples(&self) -> Examples<'a> {
        let mut examples = Examples::default();
        for source in [LEADER, FOLLOWER] {
            let Some(parent) = self.parent.pieces[source] else { continue };
            for (previous, piece) in parent.children().zip(parent.children().skip(1)) {
                let (before, after, lead) =
                    (Some(shape(previous)), Some(shape(piece)), piece.lead());
                let is_trailing = piece.is_comment() && !lead.contains(['\n', '\\']);
                if !is_trailing && !lead.is_empty() && !examples.contains_key(&(before, after)) {
                    for key in [(before, after), (None, after), (before, None), (None, None)] {
                        examples.entry(key).or_insert((source, lead));
                    }
                }
            }
        }
        examples
    }
}
