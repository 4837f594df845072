//! The places where a text names something. It may be a whole file or any piece of one.

use super::builder::Place;
use super::manchester::at_keyword;
use super::obo::{self, Embedded};
use super::tokens::{Kind, Tokens};
use super::xml::{self, Markup};
use crate::syntax::Syntax;

/// How a name is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `<iri>` or `prefix:name`, and in Manchester syntax a bare `name`.
    Token,
    /// An identifier of OBO.
    Identifier,
    /// The value of an XML attribute, or the content of OWL/XML's `<IRI>`.
    Reference,
    /// The value of `rdf:ID`.
    Fragment,
    /// The name of an XML element or attribute. `declare_at` is where its tag can take another
    /// attribute; a closing tag has no such place.
    XmlName { declare_at: Option<usize> },
    /// All of OWL/XML's `abbreviatedIRI="prefix:name"`.
    AbbreviatedAttribute,
    /// All of OWL/XML's `<AbbreviatedIRI>prefix:name</AbbreviatedIRI>`.
    AbbreviatedElement,
    /// The label of a blank node, without `_:`.
    Blank,
    /// What stands between the quotes or tags of a literal.
    Literal,
    /// A comment, or the space between two tokens where one stands.
    Comment,
}

#[derive(Clone, Debug)]
pub struct Mention {
    pub place: Place,
    pub form: Form,
}

/// The words of Manchester syntax that end in no colon.
const MANCHESTER_WORDS: &str = "some only value self min max exactly and or not that inverse o true \
    false -> = functional inversefunctional reflexive irreflexive symmetric asymmetric transitive \
    length minlength maxlength pattern langrange integer decimal float string sameas differentfrom";

/// In the order of the text.
pub fn mentions(syntax: Syntax, text: &str) -> Vec<Mention> {
    let mut found = Vec::new();
    let mut add = |place: Place, form: Form| found.push(Mention { place, form });
    match syntax {
        Syntax::Obo => in_obo(text, &mut add),
        Syntax::RdfXml | Syntax::OwlXml => in_xml(syntax, text, &mut add),
        _ => in_tokens(syntax, text, &mut add),
    }
    found
}

/// The text with some places replaced. Of two that overlap, the first counts.
pub fn replace(text: &str, mut changes: Vec<(Place, String)>) -> String {
    changes.sort_by_key(|(place, _)| place.start);
    let (mut out, mut at) = (String::with_capacity(text.len()), 0);
    for (place, new) in changes {
        if place.start >= at {
            out.extend([&text[at..place.start], &new]);
            at = place.end;
        }
    }
    out + &text[at..]
}

fn in_tokens(syntax: Syntax, text: &str, add: &mut dyn FnMut(Place, Form)) {
    let mut tokens = Tokens::new(syntax, text);
    // The IRI of a prefix or a base names nothing.
    let mut is_directive = false;
    loop {
        let (word, token) = (tokens.peek(), tokens.ahead);
        if text[tokens.behind..token.start].contains('#') {
            add(tokens.behind..token.start, Form::Comment);
        }
        let keyword = word.trim_start_matches('@');
        match token.kind {
            Kind::End => return,
            Kind::Mark(_) => {}
            Kind::Text => {
                let quotes = if word.len() >= 6 && word.as_bytes()[..2] == word.as_bytes()[1..3] {
                    3
                } else {
                    1
                };
                let inside = token.start + quotes..token.end - quotes;
                if text.get(inside.clone()).is_some() {
                    add(inside, Form::Literal);
                }
            }
            _ if is_directive => is_directive = token.kind != Kind::Iri,
            Kind::Iri => add(token.place(), Form::Token),
            Kind::Word if syntax == Syntax::Manchester && at_keyword(&tokens) => {
                is_directive = word == "Prefix:";
            }
            Kind::Word if word.starts_with("_:") => add(token.start + 2..token.end, Form::Blank),
            Kind::Word if word.contains(':') => add(token.place(), Form::Token),
            Kind::Word if syntax != Syntax::Manchester => {
                is_directive =
                    ["prefix", "base"].iter().any(|own| keyword.eq_ignore_ascii_case(own));
            }
            Kind::Word => {
                let is_value = word.starts_with('@')
                    || word.trim_end_matches(['f', 'F']).parse::<f64>().is_ok()
                    || text[..token.start].ends_with('?');
                if !is_value
                    && !MANCHESTER_WORDS.split(' ').any(|own| own.eq_ignore_ascii_case(word))
                {
                    add(token.place(), Form::Token);
                }
            }
        }
        tokens.take();
    }
}

fn in_xml(syntax: Syntax, text: &str, add: &mut dyn FnMut(Place, Form)) {
    let mut at = 0;
    while let Some(markup) = Markup::find(text, at) {
        if !text[at..markup.place.start].trim_ascii().is_empty() {
            add(at..markup.place.start, Form::Literal);
        }
        at = markup.place.end;
        let name = markup.name(text);
        match markup.kind {
            xml::Kind::Comment => add(markup.place, Form::Comment),
            xml::Kind::Declaration | xml::Kind::CharacterData => {}
            xml::Kind::Close if syntax == Syntax::OwlXml => {}
            xml::Kind::Close => add(name, Form::XmlName { declare_at: None }),
            _ if syntax == Syntax::RdfXml => in_rdf_tag(text, &markup, add),
            _ => {
                let kind = xml::local(&text[name]);
                match (kind, Markup::find(text, at).filter(|_| markup.kind == xml::Kind::Open)) {
                    ("IRI" | "Import", Some(close)) => {
                        add(at..close.place.start, Form::Reference);
                        at = close.place.end;
                    }
                    ("AbbreviatedIRI", Some(close)) => {
                        add(markup.place.start..close.place.end, Form::AbbreviatedElement);
                        at = close.place.end;
                    }
                    ("Prefix", _) => {}
                    _ => in_owl_tag(text, &markup, add),
                }
            }
        }
    }
}

fn in_rdf_tag(text: &str, tag: &Markup, add: &mut dyn FnMut(Place, Form)) {
    let form = Form::XmlName { declare_at: Some(tag.name(text).end) };
    add(tag.name(text), form);
    for xml::Attribute { name, value } in tag.attributes(text) {
        let written = &text[name.clone()];
        if written.starts_with("xml") {
            continue;
        } else if written.contains(':') {
            add(name, form);
        }
        match xml::local(written) {
            "about" | "resource" if text[value.clone()].starts_with("_:") => {
                add(value.start + 2..value.end, Form::Blank);
            }
            "about" | "resource" | "datatype" => add(value, Form::Reference),
            "ID" => add(value, Form::Fragment),
            "nodeID" => add(value, Form::Blank),
            _ => add(value, Form::Literal),
        }
    }
}

fn in_owl_tag(text: &str, tag: &Markup, add: &mut dyn FnMut(Place, Form)) {
    for xml::Attribute { name, value } in tag.attributes(text) {
        match xml::local(&text[name.clone()]) {
            "IRI" | "datatypeIRI" | "facet" | "ontologyIRI" | "versionIRI" => {
                add(value, Form::Reference)
            }
            "abbreviatedIRI" => add(name.start..value.end + 1, Form::AbbreviatedAttribute),
            "nodeID" => {
                add(
                    value.end - text[value.clone()].trim_start_matches("_:").len()..value.end,
                    Form::Blank,
                );
            }
            _ => {}
        }
    }
}

fn in_obo(text: &str, add: &mut dyn FnMut(Place, Form)) {
    for line in obo::lines(text) {
        let start = obo::first_word(text, &line).start;
        match &text[obo::tag_of(text, &line)] {
            _ if text[line.clone()].starts_with('!') => add(line, Form::Comment),
            "" | "idspace" | "import" | "ontology" | "data-version" | "date" => {}
            "name" | "comment" | "remark" | "created_by" | "creation_date" | "namespace" => {
                add(start..line.end, Form::Literal);
            }
            obo::OWL_AXIOMS => {
                let embedded = Embedded::unescape(text, start..line.end);
                in_tokens(Syntax::Functional, &embedded.text, &mut |place, form| {
                    add(embedded.in_file(place), form);
                });
            }
            // An axiom from `owl-axioms`, on its own.
            tag if tag.contains('(') => {}
            _ => in_obo_value(text, start..line.end, add),
        }
    }
}

fn in_obo_value(text: &str, value: Place, add: &mut dyn FnMut(Place, Form)) {
    const MARKS: &[u8] = b" \t,[]{}=\"!";
    let (bytes, mut at) = (&text.as_bytes()[..value.end], value.start);
    let until = |mut end: usize, stops: &[u8]| {
        while let Some(byte) = bytes.get(end).filter(|byte| !stops.contains(byte)) {
            end += if *byte == b'\\' { 2 } else { 1 };
        }
        end.min(bytes.len())
    };
    while let Some(byte) = bytes.get(at) {
        at = match byte {
            b'!' => return add(at..value.end, Form::Comment),
            b'"' => {
                let end = until(at + 1, b"\"");
                add(at + 1..end, Form::Literal);
                end + 1
            }
            _ if MARKS.contains(byte) => at + 1,
            _ => {
                let end = until(at, MARKS);
                add(at..end, Form::Identifier);
                end
            }
        };
    }
}
