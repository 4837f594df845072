//! Decides which nodes are part of the result, and whose text each has.
//!
//! An axiom's piece stays if the target has all that it states. The leader's pieces come first, and
//! a later source adds only what they do not cover. Blocks and groups stay while anything in them
//! does. What states nothing, such as a comment, is merged three ways by its text.

use super::target::{Target, numbers};
use super::tree::{ANEW, BASE, FOLLOWER, LEADER, Node, SOURCES, Source, Sources};
use super::{ALWAYS, Choices, EITHER_SIDE, blanks};
use crate::model::{Map, Op, Set, Store};
use crate::syntax::spans::{Piece, Role, Stated};

/// Marks the tree, and gives the statements of the target for which it has no piece.
pub fn select<'a>(
    root: &mut Node<'a>,
    store: &'a Store,
    sources: &'a Sources<'a>,
    target: &'a Target,
) -> Vec<Stated> {
    let mut selection =
        Selection { store, sources, target, covered: Map::default(), dropped: Set::default() };
    SOURCES.into_iter().for_each(|source| selection.take_from(root, source));
    selection.settle(root);
    let is_missing = |&(stated, choices): &(Stated, Choices)| {
        choices & EITHER_SIDE & !selection.coverage(stated) != 0
    };
    target.statements().filter(is_missing).map(|(stated, _)| stated).collect()
}

struct Selection<'a> {
    store: &'a Store,
    sources: &'a Sources<'a>,
    target: &'a Target,
    /// The choices in which a piece states each statement that is in doubt.
    covered: Map<Stated, Choices>,
    /// Statements that nobody changed, but that share a piece with one that must go.
    dropped: Set<Stated>,
}

impl<'a> Selection<'a> {
    fn wanted(&self, statements: &[Stated]) -> Choices {
        let has_twins = self.sources.leader().has_twins();
        statements.iter().fold(ALWAYS, |all, &stated| all & self.target.choices(stated, has_twins))
    }

    fn coverage(&self, stated: Stated) -> Choices {
        match self.target.is_changed(stated.0) || self.dropped.contains(&stated) {
            true => self.covered.get(&stated).copied().unwrap_or(0),
            false => ALWAYS,
        }
    }

    fn take_from(&mut self, root: &mut Node<'a>, source: Source) {
        // A source may state one axiom twice, as Manchester syntax does under both of two disjoint
        // classes. So what it covers counts only once it is through.
        let mut taken = Vec::new();
        for top in &mut root.children {
            // Outside RDF, a block cannot be there without declaring its term.
            let declares = top.pieces[source].filter(|_| !self.sources.leader().has_twins());
            let possible = declares.map_or(ALWAYS, |piece| self.wanted(piece.own_statements()));
            top.each(&mut |node| taken.extend(self.take(node, source, possible)));
        }
        if source == LEADER && !self.dropped.is_empty() {
            root.each(&mut |node| {
                taken.extend(node.is_whole.then(|| (node.piece().statements(), ALWAYS)))
            });
        }
        for (statements, choices) in taken {
            for stated in statements {
                if self.target.is_changed(stated.0) || self.dropped.contains(stated) {
                    *self.covered.entry(*stated).or_default() |= choices;
                }
            }
        }
    }

    /// Takes a source's piece for a node that has none yet, in the choices that need it.
    fn take(
        &mut self,
        node: &mut Node<'a>,
        source: Source,
        possible: Choices,
    ) -> Option<(&'a [Stated], Choices)> {
        let statements = node.pieces[source]?.own_statements();
        if statements.is_empty() || node.is_whole || node.from.is_some() {
            return None;
        }
        node.shown = self.wanted(statements) & possible;
        if source != LEADER {
            node.shown &=
                !statements.iter().fold(ALWAYS, |all, &stated| all & self.coverage(stated));
        } else if node.shown != ALWAYS {
            self.dropped
                .extend(statements.iter().filter(|(axiom, _)| !self.target.is_changed(*axiom)));
        }
        node.from = (node.shown != 0).then_some(source);
        node.from.map(|_| (statements, node.shown))
    }

    /// In RDF the ontology's IRI is in the head of its block, so a conflict over it gives each
    /// choice a head of its own.
    fn rival_heads(&self, node: &Node) -> Vec<(Source, Choices)> {
        let head = |source: Source| {
            let mut statements = node.pieces[source]?.statements().iter();
            let name = statements.find(|(axiom, _)| self.store.op(*axiom) == Op::OntologyIri)?;
            self.target.conflict_of(name.0).map(|_| (source, self.wanted(&[*name])))
        };
        [LEADER, FOLLOWER, BASE].into_iter().filter_map(head).collect()
    }

    /// Completes a node whose statements have been taken or left.
    fn settle(&self, node: &mut Node) {
        let role = node.role();
        if node.is_whole {
            (node.shown, node.from) = (ALWAYS, Some(LEADER));
            return;
        }
        let is_content =
            |child: &Node| matches!(child.role(), Role::Axiom | Role::Block | Role::Group);
        for child in node.children.iter_mut().filter(|child| is_content(child)) {
            self.settle(child);
            node.shown |= child.shown;
        }
        let says_nothing = node.pieces.iter().flatten().all(|piece| piece.statements().is_empty());
        if role == Role::File || says_nothing && node.children.is_empty() && self.survives(node) {
            node.shown = ALWAYS;
        }
        if role == Role::Block {
            node.rival_heads = self.rival_heads(node);
            node.shown |= node.rival_heads.iter().fold(0, |all, (_, choices)| all | choices);
        }
        node.from = Some(self.head_source(node));

        let is_revived =
            node.has(BASE) && !(node.has(LEADER) && node.has(FOLLOWER)) && role != Role::File;
        for child in node.children.iter_mut().filter(|child| !is_content(child)) {
            let is_new = !child.has(BASE) && (child.has(LEADER) || child.has(FOLLOWER));
            child.shown = match child.role() {
                Role::Setting if child.has(LEADER) => ALWAYS,
                Role::Setting => 0,
                // A comment outlives the block that it was written in.
                Role::Comment if node.shown == 0 && is_new => ALWAYS,
                Role::Mark if role != Role::File && child.has(LEADER) => node.shown,
                _ if self.survives(child)
                    || is_revived && child.has(node.from.unwrap_or(LEADER)) =>
                {
                    node.shown
                }
                _ => 0,
            };
            child.from = Some(match (child.role(), child.pieces[LEADER], child.pieces[FOLLOWER]) {
                (Role::Setting | Role::Prefix, ..) => child.first_source(),
                (Role::Signature, Some(own), Some(other))
                    if child.pieces[BASE]
                        .is_none_or(|base| ![own.text(), other.text()].contains(&base.text())) =>
                {
                    if numbers(other.text()) > numbers(own.text()) {
                        FOLLOWER
                    } else {
                        LEADER
                    }
                }
                _ => child.source_of(Piece::text),
            });
        }
    }

    /// The set merge, for what states nothing.
    fn survives(&self, node: &Node) -> bool {
        let in_follower =
            node.has(FOLLOWER) || self.sources.outlines[FOLLOWER].is_none() && node.has(BASE);
        if node.has(BASE) {
            node.has(LEADER) && in_follower
        } else {
            node.has(LEADER) || in_follower
        }
    }

    fn head_source(&self, node: &Node) -> Source {
        let preferred = node.source_of(Piece::head);
        let piece = |source: Source| node.pieces[source];
        let stated = |source: Source| piece(source).map(Piece::own_statements);
        match node.from {
            Some(taken) => {
                // Labels of blank nodes change with each save, and are no edit.
                let has_labels = |source| {
                    piece(source)
                        .is_some_and(|own| blanks::has_labels(self.sources.syntax(), own.head()))
                };
                let is_respelling = stated(preferred) == stated(taken)
                    && !(has_labels(preferred) && has_labels(taken));
                if is_respelling { preferred } else { taken }
            }
            None => {
                let fits = |&source: &Source| {
                    stated(source).is_some_and(|own| self.wanted(own) & node.shown == node.shown)
                };
                [preferred, LEADER, FOLLOWER, ANEW].into_iter().find(fits).unwrap_or(preferred)
            }
        }
    }
}
