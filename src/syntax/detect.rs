//! Tells the syntax of a file from how it begins, since `.owl` is used for nearly all of them.

use memchr::memmem;

use super::{Syntax, rdf};

/// Header tags that mark a file as OBO even if it has no stanza.
const OBO_TAGS: [&str; 13] = [
    "property_value",
    "namespace-id-rule",
    "default-relationship-id-prefix",
    "format-version",
    "import",
    "saved-by",
    "data-version",
    "default-namespace",
    "idspace",
    "ontology",
    "owl-axioms",
    "subsetdef",
    "synonymtypedef",
];
/// Header tags that other kinds of file have too, or that say little alone.
const OTHER_OBO_TAGS: [&str; 3] = ["date", "remark", "auto-generated-by"];
const OBO_STANZAS: [&str; 3] = ["[Term]", "[Typedef]", "[Instance]"];
const MANCHESTER_FRAMES: [&str; 8] = [
    "Prefix",
    "Ontology",
    "Class",
    "ObjectProperty",
    "DataProperty",
    "AnnotationProperty",
    "Individual",
    "Datatype",
];

/// The text from its first line that is not blank, a comment or a conflict marker.
pub fn content(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with(['#', '!']) || rest.starts_with("<<<<<<<") || rest.starts_with("=======")
    {
        rest = rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
    }
    rest
}

pub fn syntax(text: &str) -> Option<Syntax> {
    let text = content(text);
    if text.starts_with('<') {
        let is_turtle = starts_with_iri(text) || rdf::starts_with_triple(text);
        return if is_turtle { Some(Syntax::Turtle) } else { xml(text) };
    }
    if is_json(text) {
        return json(text);
    }
    let is_stanza = |line: &str| OBO_STANZAS.iter().any(|stanza| line.starts_with(stanza));
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && !"-_@".contains(c));
    let (word, rest) = text.split_at(end.unwrap_or(text.len()));
    let is_directive = |name: &str| word.eq_ignore_ascii_case(name) && names_an_iri(rest);
    if matches!(word, "Prefix" | "Ontology") && rest.trim_start().starts_with('(') {
        Some(Syntax::Functional)
    } else if MANCHESTER_FRAMES.contains(&word) && rest.starts_with(':') {
        Some(Syntax::Manchester)
    } else if is_stanza(text) {
        Some(Syntax::Obo)
    } else if matches!(word, "@prefix" | "@base")
        || (is_directive("prefix") || is_directive("base")) && !is_sparql(text)
        || text.starts_with("_:")
        || text.starts_with('[') && names_an_iri(text.trim_start_matches(['[', ']', ' ', '\n']))
    {
        Some(Syntax::Turtle)
    } else if rest.starts_with(':') && (is_obo_header(text) || text.lines().any(is_stanza)) {
        Some(Syntax::Obo)
    } else if rdf::starts_with_triple(text) {
        Some(Syntax::Turtle)
    } else {
        None
    }
}

/// Why a text in no known syntax is none, as far as one can tell.
pub fn why_unknown(text: &str) -> &'static str {
    let text = content(text);
    if text.starts_with("version https://git-lfs") {
        "the file is a Git LFS pointer, not the ontology; run `git lfs pull`"
    } else if is_json(text) {
        "the file is JSON, but neither JSON-LD nor OBO Graphs"
    } else if text.starts_with('<') {
        "the file is XML or HTML, but neither RDF/XML nor OWL/XML"
    } else {
        "the file is in no known ontology syntax (RDF/XML, Turtle, OWL/XML, functional, \
         Manchester, OBO, JSON-LD or OBO Graphs)"
    }
}

/// Turtle and OBO may begin with a square bracket too.
fn is_json(text: &str) -> bool {
    let inside = text.strip_prefix('[').map(str::trim);
    text.starts_with('{') || inside.is_some_and(|rest| rest == "]" || rest.starts_with(['{', '"']))
}

fn json(text: &str) -> Option<Syntax> {
    let has = |key: &str| {
        let quoted = format!("\"{key}\"");
        let mut ends = memmem::find_iter(text.as_bytes(), &quoted).map(|at| at + quoted.len());
        ends.any(|end| text[end..].trim_ascii_start().starts_with(':'))
    };
    if text.starts_with('{') && has("graphs") && (has("nodes") || has("edges") || !has("@context"))
    {
        Some(Syntax::OboGraphs)
    } else {
        let is_empty = text.strip_prefix('[').is_some_and(|rest| rest.trim() == "]");
        let is_linked = ["@context", "@id", "@graph", "@type"].into_iter().any(has);
        (is_empty || is_linked).then_some(Syntax::JsonLd)
    }
}

/// Whether JSON has words that an ontology has, and other graphs and linked data do not.
pub fn has_words(syntax: Syntax, text: &str) -> bool {
    let has = |word: &str| text.contains(word);
    if syntax == Syntax::OboGraphs {
        return has("\"lbl\"") || has("\"CLASS\"") || has("\"sub\"") && has("\"pred\"");
    }
    let mut words = ["Ontology", "Class", "ObjectProperty", "subClassOf", "subPropertyOf"].iter();
    words.any(|word| ['"', ':', '#'].iter().any(|before| has(&format!("{before}{word}\""))))
}

/// Whether the first or second word opens an IRI.
fn names_an_iri(text: &str) -> bool {
    text.split_whitespace().take(2).any(|word| word.starts_with('<') || word.contains(":<"))
}

/// Queries, which ontology repositories are full of, begin as Turtle may.
fn is_sparql(text: &str) -> bool {
    let is_among = |word: &str, words: &[&str]| words.iter().any(|w| w.eq_ignore_ascii_case(word));
    let mut first_words =
        text.lines().filter_map(|line| line.trim().split([' ', '\t', '{']).next());
    first_words
        .find(|word| !word.starts_with('#') && !is_among(word, &["", "prefix", "base"]))
        .is_some_and(|word| {
            is_among(word, &["select", "construct", "ask", "describe", "insert", "delete", "with"])
        })
}

/// Whether a text states its OBO version, or has a tag of OBO's own before any that OBO lacks.
fn is_obo_header(text: &str) -> bool {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('!'));
    let mut tags =
        lines.map_while(|line| line.split_once(':').filter(|(_, value)| !value.is_empty()));
    let is_own = |tag: &str| OBO_TAGS.contains(&tag) || tag.starts_with("treat-xrefs-as-");
    tags.clone().any(|(tag, _)| tag == "format-version")
        || tags.find(|(tag, _)| !OTHER_OBO_TAGS.contains(tag)).is_some_and(|(tag, _)| is_own(tag))
}

/// An XML tag that holds a namespace has a space in it, and an IRI has none.
fn starts_with_iri(text: &str) -> bool {
    text[1..].split_once('>').is_some_and(|(iri, rest)| {
        let is_iri = iri.is_empty() || iri.contains([':', '#']) || rest.starts_with(" a <");
        is_iri
            && iri != "rdf:RDF"
            && !iri.starts_with(['?', '!'])
            && !iri.contains(char::is_whitespace)
    })
}

fn xml(text: &str) -> Option<Syntax> {
    let root = root_tag(text)?;
    let name = root.split(|c: char| c.is_whitespace() || c == '/').next()?;
    match name.rsplit(':').next()? {
        "RDF" => Some(Syntax::RdfXml),
        // RDF/XML about one resource may go without the outer element.
        _ if root.contains("rdf:about") || root.contains("rdf:ID") || name == "rdf:Description" => {
            Some(Syntax::RdfXml)
        }
        "Ontology" => Some(Syntax::OwlXml),
        _ => None,
    }
}

/// What stands between the angle brackets of the first element.
fn root_tag(mut text: &str) -> Option<&str> {
    loop {
        text = text.split_once('<')?.1;
        if let Some(comment) = text.strip_prefix("!--") {
            text = comment.split_once("-->")?.1;
        } else if text.starts_with(['?', '!']) {
            // The value of an entity can hold markup.
            loop {
                let mark;
                (mark, text) = text[text.find(['"', '\'', '>', '['])?..].split_at(1);
                if matches!(mark, ">" | "[") {
                    break;
                }
                text = text.split_once(mark)?.1;
            }
        } else {
            return text.split('>').next();
        }
    }
}
