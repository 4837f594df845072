//! Cuts OBO: a stanza is a block, whose head takes in its `id`, and a line is an axiom. A run of
//! `intersection_of` or `union_of` lines is one axiom, and `owl-axioms` is a group of many.

use super::builder::{Builder, NOWHERE, Place};
use super::{Outline, Role};
use crate::syntax::Syntax;

pub const OWL_AXIOMS: &str = "owl-axioms";

/// Whether several lines with this tag make up one axiom.
pub fn is_operand(tag: &str) -> bool {
    matches!(tag, "intersection_of" | "union_of")
}

pub fn cut(builder: &mut Builder) {
    let text = builder.text;
    let mut lines = lines(text).peekable();
    let mut comments = Vec::new();
    while let Some(mut line) = lines.next() {
        let tag = tag_of(text, &line);
        if text[line.clone()].starts_with('!') {
            comments.push(line);
            continue;
        }
        let opens = text[line.clone()].starts_with('[');
        if opens && !builder.is_at_top() {
            builder.close(builder.at);
        }
        comments.drain(..).for_each(|comment| builder.comment(comment));
        let has_tag = |line: &Place, name: &str| &text[tag_of(text, line)] == name;
        if opens {
            let mut clauses = lines.clone().take_while(|line| !text[line.clone()].starts_with('['));
            let id = clauses.find(|line| has_tag(line, "id"));
            let end = lines.next_if(|line| has_tag(line, "id")).map_or(line.end, |id| id.end);
            let name = id.map_or(NOWHERE, |id| first_word(text, &id));
            builder.open(Role::Block, line.start..end, line, name);
        } else if has_tag(&line, "id") && !builder.is_at_top() {
            builder.mark(line);
        } else if has_tag(&line, "idspace") && builder.is_at_top() {
            builder.leaf(Role::Prefix, line.clone(), tag, first_word(text, &line));
        } else if has_tag(&line, OWL_AXIOMS) && builder.is_at_top() {
            owl_axioms(builder, line, tag);
        } else {
            let name = &text[tag.clone()];
            while let Some(next) = lines.next_if(|next| is_operand(name) && has_tag(next, name)) {
                line.end = next.end;
            }
            builder.leaf(Role::Axiom, line, tag, NOWHERE);
        }
    }
    if !builder.is_at_top() {
        builder.close(builder.at);
    }
    comments.drain(..).for_each(|comment| builder.comment(comment));
}

/// The lines that are not blank, without their indentation and their ends.
pub fn lines(text: &str) -> impl Iterator<Item = Place> + Clone {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).filter_map(move |end| {
        let line = text[start..end].trim_ascii_start();
        start = end + 1;
        let from = end - line.len();
        (!line.is_empty()).then(|| from..from + line.strip_suffix('\r').unwrap_or(line).len())
    })
}

pub fn tag_of(text: &str, line: &Place) -> Place {
    let colon = text[line.clone()].bytes().position(|byte| byte == b':').unwrap_or(0);
    line.start..line.start + text[line.start..line.start + colon].trim_ascii_end().len()
}

/// The first word after the tag.
pub fn first_word(text: &str, line: &Place) -> Place {
    let value =
        text[line.clone()].split_once(':').map_or("", |(_, value)| value.trim_ascii_start());
    let start = line.end - value.len();
    start..start + value.find([' ', '\t', '!', '{']).unwrap_or(value.len())
}

/// Functional syntax, escaped onto one line.
pub struct Embedded {
    pub text: String,
    /// The offset in the file of each byte of the text, and of its end.
    offsets: Vec<usize>,
}

impl Embedded {
    pub fn unescape(file: &str, place: Place) -> Embedded {
        let (mut text, mut offsets) = (String::new(), Vec::new());
        let mut characters = file[place.clone()].char_indices();
        while let Some((at, character)) = characters.next() {
            text.push(match (character == '\\').then(|| characters.next()).flatten() {
                Some((_, 'n')) => '\n',
                Some((_, 't')) => '\t',
                Some((_, 'W')) => ' ',
                Some((_, escaped)) => escaped,
                None => character,
            });
            offsets.resize(text.len(), place.start + at);
        }
        offsets.push(place.end);
        Embedded { text, offsets }
    }

    pub fn in_file(&self, place: Place) -> Place {
        self.offsets[place.start]..self.offsets[place.end]
    }
}

fn owl_axioms(builder: &mut Builder, line: Place, tag: Place) {
    let start = first_word(builder.text, &line).start;
    let embedded = Embedded::unescape(builder.text, start..line.end);
    builder.open(Role::Group, line.start..start, tag.clone(), tag);
    let in_file = |from: u32, to: u32| embedded.in_file(from as usize..to as usize);
    for span in &Outline::cut(Syntax::Functional, &embedded.text).spans[1..] {
        let role = match span.role {
            Role::Axiom if !span.tag.is_empty() => Role::Axiom,
            Role::Block | Role::Comment | Role::Signature => Role::Comment,
            _ => Role::Mark,
        };
        let tag = in_file(span.tag.start, span.tag.end);
        builder.leaf(role, in_file(span.head, span.children), tag, NOWHERE);
    }
    builder.close(line.end);
}

/// A line, taken apart into its axiom and the annotations of that: `value [xrefs] {qualifiers}`.
pub struct Clause<'a> {
    pub value: &'a str,
    /// `None` if the line has no list, not even an empty one.
    pub xrefs: Option<Vec<&'a str>>,
    pub qualifiers: Vec<&'a str>,
    /// With its `!`.
    pub comment: &'a str,
}

impl<'a> Clause<'a> {
    pub fn of(line: &'a str) -> Clause<'a> {
        let has_list =
            line.split_once(':').is_some_and(|(_, value)| value.trim_start().starts_with('"'));
        let (value, mut rest) = split_at_mark(line, if has_list { b"[{!" } else { b"{!" });
        let mut list = |open: char, close: &[u8]| {
            let (mut inside, after) = split_at_mark(rest.strip_prefix(open)?, close);
            rest = after.get(1..).unwrap_or_default().trim_start();
            let mut items = Vec::new();
            while !inside.trim().is_empty() {
                let (item, others) = split_at_mark(inside, b",");
                items.push(item.trim());
                inside = others.get(1..).unwrap_or_default();
            }
            Some(items)
        };
        let (xrefs, qualifiers) = (list('[', b"]"), list('{', b"}").unwrap_or_default());
        Clause { value: value.trim_end(), xrefs, qualifiers, comment: rest }
    }
}

impl std::fmt::Display for Clause<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.value)?;
        if let Some(xrefs) = &self.xrefs {
            write!(out, " [{}]", xrefs.join(", "))?;
        }
        if !self.qualifiers.is_empty() {
            write!(out, " {{{}}}", self.qualifiers.join(", "))?;
        }
        if self.comment.is_empty() { Ok(()) } else { write!(out, " {}", self.comment) }
    }
}

/// Splits before the first of these marks that is neither escaped nor quoted.
fn split_at_mark<'a>(text: &'a str, marks: &[u8]) -> (&'a str, &'a str) {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let found = text.bytes().position(|byte| {
        let is_plain = !std::mem::replace(&mut is_escaped, false);
        is_escaped = is_plain && byte == b'\\';
        is_quoted ^= is_plain && byte == b'"';
        is_plain && !is_quoted && marks.contains(&byte)
    });
    text.split_at(found.unwrap_or(text.len()))
}
