//! Where each block and axiom stands in the text of a file, for editing in place.
//!
//! An [`Outline`] cuts a text into a shallow tree of [`Piece`]s that covers every byte: blocks (a
//! stanza, a frame, an element), groups in them (a section, a predicate), and axioms, prefixes and
//! comments. The cutters know brackets, quotes and keywords, and nothing of what the text means.
//! That comes from the ordinary readers, which are given a copy in which every piece begins a line,
//! so that the line of a statement names its piece.
//!
//! A cutter accepts any text and always ends. Whatever is made from an outline must be read back
//! before it is trusted.

mod builder;
mod encoding;
mod functional;
mod manchester;
mod mentions;
mod obo;
mod scope;
mod statements;
mod tokens;
mod turtle;
mod xml;

use std::ops::Range;

pub use self::encoding::Encoding;
pub use self::mentions::{Form, Mention, mentions, replace};
pub use self::obo::Clause;
pub use self::scope::Scope;
use super::Syntax;
use crate::model::Id;

/// An axiom and its annotations.
pub type Stated = (Id, Id);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The whole file.
    File,
    /// What is said of one term, which its name gives. Its head may declare the term.
    Block,
    /// A list of axioms under one keyword or predicate, which its name gives.
    Group,
    /// The smallest text that can be added or removed: as a rule, one axiom.
    Axiom,
    /// Binds the prefix that its name gives.
    Prefix,
    /// Bears on how all else is read: a base IRI, a DOCTYPE, an encoding.
    Setting,
    /// Punctuation of the file, such as `Ontology(`.
    Mark,
    Comment,
    /// The comment in which a program signs the file.
    Signature,
}

/// A stretch of text: `lead head children… tail separator`, where the lead is white space.
#[derive(Clone, Debug)]
struct Span {
    role: Role,
    lead: u32,
    head: u32,
    children: u32,
    tail: u32,
    separator: u32,
    end: u32,
    tag: Range<u32>,
    name: Range<u32>,
    /// The position of the first span that is neither this one nor inside it.
    next: u32,
}

pub struct Outline<'a> {
    pub syntax: Syntax,
    pub text: &'a str,
    /// In the order of the text, the file first.
    spans: Vec<Span>,
    /// Span by span.
    stated: Vec<Stated>,
    /// Where each span's share of `stated` starts, and where the last ends.
    starts: Vec<u32>,
    /// What the syntax adds of its own accord, as OBO declares the property behind each tag.
    pub implied: Vec<Stated>,
}

impl<'a> Outline<'a> {
    pub fn can_cut(syntax: Syntax) -> bool {
        use Syntax::*;
        [Functional, Manchester, Obo, OwlXml, RdfXml, Turtle].contains(&syntax)
    }

    /// The pieces of a text, as yet without statements: see [`Outline::scan`].
    pub fn cut(syntax: Syntax, text: &'a str) -> Outline<'a> {
        let mut builder = builder::Builder::new(text);
        match syntax {
            Syntax::Functional => functional::cut(&mut builder),
            Syntax::Manchester => manchester::cut(&mut builder),
            Syntax::Obo => obo::cut(&mut builder),
            Syntax::Turtle => turtle::cut(&mut builder),
            _ => xml::cut(&mut builder, syntax),
        }
        Outline::of(syntax, builder)
    }

    /// The description of one blank node in RDF, as a block although it has no name.
    pub fn cut_description(syntax: Syntax, text: &'a str) -> Outline<'a> {
        let mut builder = builder::Builder::new(text);
        match syntax {
            Syntax::Turtle => turtle::description(&mut builder),
            _ => xml::description(&mut builder),
        }
        Outline::of(syntax, builder)
    }

    fn of(syntax: Syntax, builder: builder::Builder<'a>) -> Outline<'a> {
        let (text, spans) = (builder.text, builder.finish());
        let starts = vec![0; spans.len() + 1];
        Outline { syntax, text, spans, stated: Vec::new(), starts, implied: Vec::new() }
    }

    pub fn file(&self) -> Piece<'_> {
        Piece { outline: self, at: 0 }
    }

    /// Every piece, in the order of the text.
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        (0..self.spans.len()).map(|at| Piece { outline: self, at })
    }

    /// Whether an annotated axiom is stated twice: once bare, and once with its annotations.
    pub fn has_twins(&self) -> bool {
        matches!(self.syntax, Syntax::RdfXml | Syntax::Turtle)
    }
}

#[derive(Clone, Copy)]
pub struct Piece<'a> {
    outline: &'a Outline<'a>,
    at: usize,
}

impl<'a> Piece<'a> {
    fn span(self) -> &'a Span {
        &self.outline.spans[self.at]
    }

    fn slice(self, range: Range<u32>) -> &'a str {
        &self.outline.text[range.start as usize..range.end as usize]
    }

    pub fn role(self) -> Role {
        self.span().role
    }

    /// Where its head starts in the file.
    pub fn offset(self) -> usize {
        self.span().head as usize
    }

    pub fn is_comment(self) -> bool {
        matches!(self.role(), Role::Comment | Role::Signature)
    }

    /// The white space before it.
    pub fn lead(self) -> &'a str {
        self.slice(self.span().lead..self.span().head)
    }

    /// What stands before its children, with the banner that an editor puts above a term. For a
    /// piece that can have no children it is the whole text.
    pub fn head(self) -> &'a str {
        self.slice(self.span().head..self.span().children)
    }

    pub fn tail(self) -> &'a str {
        self.slice(self.span().tail..self.span().separator)
    }

    /// From its head to its tail.
    pub fn text(self) -> &'a str {
        self.slice(self.span().head..self.span().separator)
    }

    /// The comma or semicolon that follows it, with any white space before that.
    pub fn separator(self) -> &'a str {
        self.slice(self.span().separator..self.span().end)
    }

    /// The keyword, element name or predicate that tells its kind.
    pub fn tag(self) -> &'a str {
        self.slice(self.span().tag.clone())
    }

    /// As written; see [`Role`].
    pub fn name(self) -> &'a str {
        self.slice(self.span().name.clone())
    }

    pub fn has_children(self) -> bool {
        self.span().next as usize > self.at + 1
    }

    pub fn children(self) -> impl Iterator<Item = Piece<'a>> {
        let (outline, end) = (self.outline, self.span().next as usize);
        let inside = move |at: usize| (at < end).then_some(Piece { outline, at });
        std::iter::successors(inside(self.at + 1), move |piece| inside(piece.span().next as usize))
    }

    /// What its head states.
    pub fn own_statements(self) -> &'a [Stated] {
        self.statements_until(self.at + 1)
    }

    /// What it states with all its children.
    pub fn statements(self) -> &'a [Stated] {
        self.statements_until(self.span().next as usize)
    }

    fn statements_until(self, end: usize) -> &'a [Stated] {
        let starts = &self.outline.starts;
        &self.outline.stated[starts[self.at] as usize..starts[end] as usize]
    }
}
