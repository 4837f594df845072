//! Copies the text of the selected nodes, and respells the names that need it.

use std::borrow::Cow;

use super::blanks::Labels;
use super::markers::Draft;
use super::select::select;
use super::spacing::Spacing;
use super::target::Target;
use super::tree::{self, BASE, FOLLOWER, LEADER, Node, Source, Sources};
use super::{ALWAYS, Choices, EITHER_SIDE, Side};
use crate::model::{Set, Store};
use crate::syntax::Syntax;
use crate::syntax::spans::{Form, Piece, Role, Scope, Stated, mentions};

/// The merged text, and the statements of the target that no source has in writing.
pub fn draft(store: &Store, sources: &Sources, target: &Target) -> (Draft, Vec<Stated>) {
    let mut root = tree::build(store, sources, target);
    let missing = select(&mut root, store, sources, target);
    let labels = Labels::assign(&mut root, sources);
    let render = |root: &Node, scope: &Scope| {
        let mut renderer = Renderer::new(sources, target, scope, &labels);
        renderer.node(root);
        renderer.draft
    };

    let scope = scope(sources);
    let mut draft = render(&root, &scope);
    let is_dropped = |node: &Node| node.role() == Role::Prefix && node.shown == 0;
    if root.children.iter().any(is_dropped) {
        let texts = [Side::Ours, Side::Theirs].map(|side| draft.choosing(side));
        let used =
            prefixes_in(sources.syntax(), &texts[..if texts[0] == texts[1] { 1 } else { 2 }]);
        let mut is_revived = false;
        for node in root
            .children
            .iter_mut()
            .filter(|node| is_dropped(node) && used.contains(node.piece().name()))
        {
            (node.shown, is_revived) = (ALWAYS, true);
        }
        if is_revived {
            draft = render(&root, &scope);
        }
    }
    (draft, missing)
}

/// The leader's scope, with the prefixes that only others have. One that a side dropped is bound all
/// the same, and stays if the result has a use for it, unless the leader gave it a new name.
fn scope(sources: &Sources) -> Scope {
    let (own, mut scope) =
        (&sources.scope(LEADER).namespaces_by_prefix, sources.scope(LEADER).clone());
    let old = sources.scopes[BASE].as_ref().map(|base| &base.namespaces_by_prefix);
    for (prefix, namespace) in
        sources.scopes.iter().flatten().flat_map(|other| &other.namespaces_by_prefix)
    {
        let is_renamed = old.is_some_and(|old| old.get(prefix) == Some(namespace))
            && own.values().any(|own| own == namespace);
        if !is_renamed {
            scope.namespaces_by_prefix.entry(prefix.clone()).or_insert_with(|| namespace.clone());
        }
    }
    scope
}

fn prefixes_in(syntax: Syntax, texts: &[String]) -> Set<&str> {
    let used = texts.iter().flat_map(|text| {
        let mentions = mentions(syntax, text).into_iter();
        mentions.filter_map(|mention| Scope::prefix_of(mention.form, &text[mention.place]))
    });
    used.collect()
}

struct Renderer<'a> {
    sources: &'a Sources<'a>,
    target: &'a Target,
    syntax: Syntax,
    scope: &'a Scope,
    labels: &'a Labels<'a>,
    /// For each source, whether its names mean something else in the result.
    needs_respelling: [bool; 4],
    /// The leader's line ends are mixed, and most are `\r\n`.
    prefers_crlf: bool,
    /// The choices in which the text so far ends in a comment that runs to the end of its line.
    in_comment: Choices,
    draft: Draft,
}

impl<'a> Renderer<'a> {
    fn new(sources: &'a Sources, target: &'a Target, scope: &'a Scope, labels: &'a Labels) -> Self {
        let text = sources.leader().text.as_bytes();
        let count = |byte| memchr::memchr_iter(byte, text).count();
        let differs = |own: &Option<Scope>| own.as_ref().is_some_and(|own| !scope.understands(own));
        Renderer {
            sources,
            target,
            syntax: sources.syntax(),
            scope,
            labels,
            needs_respelling: sources.scopes.each_ref().map(differs),
            prefers_crlf: 2 * count(b'\r') > count(b'\n'),
            in_comment: 0,
            draft: Draft::default(),
        }
    }

    fn emit(&mut self, source: Source, text: &str, choices: Choices) {
        if text.is_empty() || choices == 0 {
            return;
        }
        if !text.trim_start_matches([' ', '\t', '\r']).starts_with('\n') {
            self.draft
                .push(if self.prefers_crlf { "\r\n" } else { "\n" }, self.in_comment & choices);
        }
        self.in_comment &= !choices;
        match self.prefers_crlf && source != LEADER && !text.contains('\r') {
            true => self.draft.push(&text.replace('\n', "\r\n"), choices),
            false => self.draft.push(text, choices),
        }
    }

    /// A text of a source, with the names and labels that it must have in the result.
    fn adopted<'t>(&self, source: Source, text: &'t str) -> Cow<'t, str> {
        let text = self.labels.rewrite(source, text).map_or(Cow::Borrowed(text), Cow::Owned);
        match self.needs_respelling[source] {
            true => self.scope.adopt(self.sources.scope(source), &text).into(),
            false => text,
        }
    }

    fn node(&mut self, node: &Node) {
        let (source, piece) = (node.from.unwrap_or(LEADER), node.piece());
        if node.is_whole {
            self.emit(source, piece.text(), node.shown);
        } else if node.role() == Role::Block && self.syntax == Syntax::RdfXml {
            self.element(node);
        } else if matches!(node.role(), Role::Axiom | Role::Block | Role::Group | Role::File) {
            self.head(node, &self.adopted(source, piece.head()), |head| head);
            if node.role() == Role::Block && self.syntax == Syntax::Functional {
                self.in_comment |= node.shown;
            }
            self.children(node);
            let source = node.source_of(Piece::tail);
            self.emit(source, node.pieces[source].map_or("", Piece::tail), node.shown);
        } else {
            self.emit(source, piece.text(), node.shown);
        }
        let is_line_comment = |piece: Piece| piece.is_comment() && piece.text().starts_with('#');
        let last = if node.is_whole { piece.children().last() } else { Some(piece) };
        if self.syntax != Syntax::Obo && last.is_some_and(is_line_comment) {
            self.in_comment |= node.shown;
        }
    }

    fn head(&mut self, node: &Node, usual: &str, part: fn(&str) -> &str) {
        let mut choices = node.shown;
        for &(source, own) in &node.rival_heads {
            let head = self.adopted(source, node.pieces[source].map_or("", Piece::head));
            self.emit(source, part(&head), own & choices);
            choices &= !own;
        }
        self.emit(node.from.unwrap_or(LEADER), part(usual), choices);
    }

    /// A block of RDF/XML, whose tags depend on whether it is empty and whether it declares its term.
    fn element(&mut self, node: &Node) {
        let (source, piece) = (node.from.unwrap_or(LEADER), node.piece());
        let (mut head, mut tail) = (piece.head().to_owned(), piece.tail().to_owned());
        if tail.is_empty() {
            let before = piece.head().rsplit_once("-->").map_or(piece.lead(), |(_, after)| after);
            let indent = before
                .split('<')
                .next()
                .unwrap_or_default()
                .rsplit('\n')
                .next()
                .unwrap_or_default();
            tail = format!("\n{indent}</{}>", piece.tag());
        }
        let is_unwanted = |&stated: &Stated| self.target.choices(stated, true) & node.shown == 0;
        if piece.own_statements().iter().any(is_unwanted) {
            head = head.replacen(&format!("<{}", piece.tag()), "<rdf:Description", 1);
            tail = tail.replacen(piece.tag(), "rdf:Description", 1);
        }
        let (head, tail) = (self.adopted(source, &head), self.adopted(source, &tail));
        let was_left_open = !piece.has_children() && !piece.tail().is_empty();
        let filled = node.children.iter().fold(0, |all, child| all | child.shown);
        let open = node.shown & if was_left_open { ALWAYS } else { filled };
        self.head(node, &head, |head| head.trim_end_matches(['/', '>']));
        self.emit(source, "/>", node.shown & !open);
        self.emit(source, ">", open);
        self.children(node);
        self.emit(source, &tail, open);
    }

    fn children(&mut self, parent: &Node) {
        let spacing = Spacing::new(parent);
        // For each child, the choices in which another that is no comment comes after it.
        let mut later = vec![0; parent.children.len()];
        for (at, child) in parent.children.iter().enumerate().skip(1).rev() {
            later[at - 1] = later[at] | if child.piece().is_comment() { 0 } else { child.shown };
        }
        let mut previous: [Option<&Node>; 3] = [None; 3];
        let mut separator_is_disputed = false;
        for (child, later) in parent.children.iter().zip(later) {
            let separator = self.separator(parent, child);
            let used = separator.filter(|_| child.shown & later != 0).map_or("", |(_, text)| text);
            self.stray_comments(child, used, parent.shown);
            let mut sides = [Side::Ours, Side::Theirs, Side::Base]
                .into_iter()
                .filter(|side| side.choice() & child.shown != 0);
            let Some(side) = sides.clone().next() else {
                self.orphans(child);
                continue;
            };
            let (source, lead) = spacing.lead(previous[side as usize], child);
            if child.piece().is_comment() && separator_is_disputed {
                // A comma and the item that it announces must be in one conflict, and so must all between.
                for side in sides.clone() {
                    self.emit(source, lead, side.choice());
                    self.node(&Node {
                        pieces: child.pieces,
                        from: child.from,
                        shown: side.choice(),
                        ..Node::default()
                    });
                }
            } else {
                self.emit(source, lead, child.shown);
                self.node(child);
            }
            if let Some((source, separator)) = separator {
                self.emit(source, separator, child.shown & later);
                separator_is_disputed =
                    child.shown & EITHER_SIDE & !later != 0 && child.shown & later != 0;
            }
            sides.by_ref().for_each(|side| previous[side as usize] = Some(child));
        }
    }

    fn separator<'p>(&self, parent: &Node<'p>, child: &Node<'p>) -> Option<(Source, &'p str)> {
        let usual = match (self.syntax, parent.role()) {
            _ if child.piece().is_comment() || child.shown == 0 => return None,
            (Syntax::Manchester, Role::Group) => ",",
            (Syntax::Turtle, Role::Group) => " ,",
            (Syntax::Turtle, Role::Block) => " ;",
            _ => return None,
        };
        let preferred = child.source_of(Piece::separator);
        let own = [preferred, LEADER, FOLLOWER]
            .map(|source| (source, child.pieces[source].map_or("", Piece::separator)));
        let siblings =
            parent.children.iter().map(|node| (node.first_source(), node.piece().separator()));
        let siblings = siblings.filter(|(_, separator)| !separator.contains('#'));
        own.into_iter()
            .chain(siblings)
            .find(|(_, separator)| !separator.is_empty())
            .or(Some((LEADER, usual)))
    }

    /// The comments that a side wrote in a block that the other removed.
    fn orphans(&mut self, hidden: &Node) {
        for child in &hidden.children {
            self.stray_comments(child, "", ALWAYS);
            match child.shown {
                0 => self.orphans(child),
                shown => self.own_line(child.piece().text(), shown),
            }
        }
    }

    /// The comments that a side wrote inside an axiom or before a comma or full stop, if the result
    /// does not have that side's text.
    fn stray_comments(&mut self, node: &Node, separator: &str, choices: Choices) {
        if self.syntax == Syntax::Obo {
            return;
        }
        let is_axiom = node.role() == Role::Axiom;
        let parts = |source: Source| {
            let own = node.pieces[source];
            own.map_or([""; 2], |own| {
                [if is_axiom { own.text() } else { own.tail() }, own.separator()]
            })
        };
        let source =
            if is_axiom { node.from.unwrap_or(LEADER) } else { node.source_of(Piece::tail) };
        let kept = [if node.shown == 0 { "" } else { parts(source)[0] }, separator];
        let known = [kept, parts(BASE)];
        let known = known.as_flattened();
        for own in [LEADER, FOLLOWER].into_iter().flat_map(parts).filter(|own| !known.contains(own))
        {
            let comments =
                mentions(self.syntax, own).into_iter().filter(|one| one.form == Form::Comment);
            for comment in comments.map(|comment| own[comment.place].trim()) {
                if !known.iter().any(|part| part.contains(comment)) {
                    self.own_line(comment, choices);
                }
            }
        }
    }

    fn own_line(&mut self, comment: &str, choices: Choices) {
        self.emit(FOLLOWER, &format!("\n{comment}"), choices);
        if comment.starts_with('#') {
            self.in_comment |= choices;
        }
    }
}
