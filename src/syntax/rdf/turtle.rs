//! Turtle and N-Triples to triples, through oxttl.
//!
//! oxttl gives no positions for triples, so it is fed a line at a time, and a triple has the line
//! on which it is complete. Like the OWL API, we check neither IRIs nor language tags, and know
//! the standard prefixes without a declaration.

use memchr::{memchr, memchr_iter, memchr2_iter};
use oxrdf::{NamedOrBlankNode, Term};
use oxttl::TurtleParser;

use super::ORDINARY_IRI;
use super::graph::{Builder, Graph, Node};
use crate::model::vocabulary;
use crate::syntax::limits::Expansion;
use crate::syntax::{Lines, SyntaxError, xml};

pub fn read(text: &str) -> Result<Graph, SyntaxError> {
    parse(text).or_else(|error| without_inner_stops(text).map_or(Err(error), |text| parse(&text)))
}

/// The text with a space for each full stop before a `]`, if it has any. The OWL API allows them.
fn without_inner_stops(text: &str) -> Option<String> {
    let (bytes, mut at, mut last, mut mended) = (text.as_bytes(), 0, 0, None::<String>);
    while let Some(&byte) = bytes.get(at) {
        let closing: &[u8] = match byte {
            b'#' => b"\n",
            b'<' => b">",
            b'"' | b'\'' if bytes[at..].starts_with(&[byte; 3]) => &bytes[at..at + 3],
            b'"' | b'\'' => &bytes[at..=at],
            _ => b"",
        };
        if byte == b']' && bytes[last] == b'.' {
            mended.get_or_insert_with(|| text.to_owned()).replace_range(last..=last, " ");
        }
        if byte != b'#' && !byte.is_ascii_whitespace() {
            last = at;
        }
        at += if byte == b'\\' { 2 } else { closing.len().max(1) };
        while at < bytes.len() && !bytes[at..].starts_with(closing) {
            at += if bytes[at] == b'\\' && byte != b'#' { 2 } else { 1 };
        }
        at += closing.len();
    }
    mended
}

fn parse(text: &str) -> Result<Graph, SyntaxError> {
    let mut expansion = Expansion::for_file(text);
    let relative = longest_base(text).saturating_sub(ORDINARY_IRI);
    let relative = relative.saturating_mul(memchr_iter(b'<', text.as_bytes()).count());
    expansion.spend(relative).map_err(SyntaxError::at_start)?;

    let mut parser = TurtleParser::new().lenient();
    for (name, namespace) in vocabulary::STANDARD_PREFIXES {
        parser = parser.with_prefix(name, namespace).expect("the standard namespaces are IRIs");
    }
    let (mut parser, mut graph) = (parser.low_level(), Builder::new());
    let (bytes, mut lines) = (text.as_bytes(), Lines::new(text));
    let (mut fed, mut last_triple) = (0_usize, 0);
    while !parser.is_end() {
        // An unfinished string is scanned anew with each piece, so the pieces grow with it.
        let from = bytes.len().min(fed + (fed - last_triple).saturating_sub(64 << 10) / 4);
        let end = memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at + 1);
        parser.extend_from_slice(&bytes[fed..end]);
        if fed == end {
            parser.end();
        }
        let line = lines.at(end.saturating_sub(1));
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|error| {
                let at = error.location().start.offset as usize;
                SyntaxError::at(text, at.min(text.len()), xml::message_of(error.message()))
            })?;
            let repeated = add(&mut graph, &triple, line);
            expansion.spend(repeated).map_err(|message| SyntaxError::at(text, fed, message))?;
            last_triple = end;
        }
        fed = end;
    }
    let mut prefixes: Vec<_> = parser.prefixes().map(|(a, b)| (a.into(), b.into())).collect();
    prefixes.sort();
    Ok(graph.finish(prefixes))
}

/// Adds a triple, and gives the bytes by which its names are longer than is ordinary.
fn add(graph: &mut Builder, triple: &oxrdf::Triple, line: u32) -> usize {
    let mut excess = 0;
    let mut count = |name: &str| excess += name.len().saturating_sub(ORDINARY_IRI);
    let subject = match &triple.subject {
        NamedOrBlankNode::NamedNode(iri) => {
            count(iri.as_str());
            Node::Iri(graph.store.iri(iri.as_str()))
        }
        NamedOrBlankNode::BlankNode(blank) => {
            count(blank.as_str());
            graph.labelled(blank.as_str())
        }
    };
    count(triple.predicate.as_str());
    let predicate = graph.store.iri(triple.predicate.as_str());
    let object = match &triple.object {
        Term::NamedNode(iri) => {
            count(iri.as_str());
            Node::Iri(graph.store.iri(iri.as_str()))
        }
        Term::BlankNode(blank) => graph.labelled(blank.as_str()),
        Term::Literal(literal) => {
            count(literal.datatype().as_str());
            let text = literal.value();
            Node::Literal(match literal.language() {
                Some(language) => graph.store.tagged(text, language),
                None => graph.store.typed(text, literal.datatype().as_str()),
            })
        }
    };
    graph.add(subject, predicate, object, line);
    excess
}

/// An upper bound on the length of the base. oxttl resolves directives against it without yielding
/// a triple, so that cost has to be known beforehand.
fn longest_base(text: &str) -> usize {
    let (mut absolute, mut relative) = (0, 0);
    let mut seen = 0;
    for at in memchr2_iter(b'b', b'B', text.as_bytes()) {
        if at < seen || !text.get(at..at + 4).is_some_and(|word| word.eq_ignore_ascii_case("base"))
        {
            continue;
        }
        let mut rest = text[at + 4..].trim_ascii_start();
        let is_word = at == 0 || b"@. \t\n>".contains(&text.as_bytes()[at - 1]);
        while is_word && rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, rest)| rest.trim_ascii_start());
        }
        seen = text.len() - rest.len();
        if let Some(iri) = rest.strip_prefix('<').and_then(|rest| rest.split('>').next()) {
            seen += iri.len();
            match xml::has_scheme(iri) {
                _ if !is_word => {}
                true => absolute = iri.len().max(absolute),
                false => relative += iri.len(),
            }
        }
    }
    absolute + relative
}
