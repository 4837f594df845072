//! The contexts of a JSON-LD file. One that the file only names is asked of the caller, and never
//! fetched.
//!
//! oxjsonld takes only absolute IRIs for such names, while a file in a repository may give a path.
//! So each is replaced by `context:0`, `context:1` and so on before oxjsonld sees it.

use std::io::Read;

use oxiri::IriRef;
use oxjsonld::JsonLdRemoteDocument;

use super::feed::{Feed, Progress};
use crate::model::{Map, Set};
use crate::platform::paths;
use crate::syntax::cursor::Parsed;
use crate::syntax::error::visible;
use crate::syntax::json::{Json, Kind, Value};
use crate::syntax::xml::has_scheme;
use crate::syntax::{SyntaxError, decode};

/// Gives the content of a context, for an IRI or for a path from the folder of the file being read.
pub type FindContext<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// The stand-in for each name of a context, by the name's offset in its file.
pub type References = Map<usize, String>;

/// Contexts that one file may name, itself or through others.
const MOST_CONTEXTS: usize = 100;
/// The length of a chain of named contexts that oxjsonld follows.
const FOLLOWED: usize = 8;
const MOST_VISITS: usize = 1_000;
/// Terms that are each defined by the next, and contexts inside one another.
const NESTING: usize = 32;

pub struct Contexts {
    pub remote: Remote,
    /// Those of the file itself.
    pub own: References,
    pub keywords: Keywords,
}

/// The contexts that were named, in the order of their stand-ins.
#[derive(Clone)]
pub struct Remote(Vec<Vec<u8>>);

impl Remote {
    pub fn document(&self, stand_in: &str) -> Result<JsonLdRemoteDocument, &'static str> {
        let number = stand_in.strip_prefix("context:").and_then(|number| number.parse().ok());
        let document = number.and_then(|number: usize| self.0.get(number));
        let document = document.ok_or("no such context")?.clone();
        Ok(JsonLdRemoteDocument { document, document_url: stand_in.to_owned() })
    }
}

/// The terms that some context makes other names for keywords, with the keyword of each.
#[derive(Default)]
pub struct Keywords(Map<String, String>);

/// The keys of an object, in the order for a stream.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Context,
    Type,
    /// A term for `@type`.
    OtherType,
    Id,
    Property,
    Graph,
}

impl Keywords {
    /// Where a key belongs among those of its object. Order means nothing, so it does no harm to
    /// move a term where its definition is not in force.
    pub fn rank(&self, key: Value) -> Rank {
        let key = key.text().unwrap_or_default();
        match (&*key, self.0.get(&*key).map(String::as_str)) {
            ("@context", _) => Rank::Context,
            ("@type", _) => Rank::Type,
            (_, Some("@type")) => Rank::OtherType,
            ("@id", _) | (_, Some("@id")) => Rank::Id,
            ("@graph", _) | (_, Some("@graph")) => Rank::Graph,
            _ => Rank::Property,
        }
    }
}

/// A context that is named, and the name in the file itself through which it was reached.
struct Wanted {
    name: String,
    offset: usize,
    /// The numbers of those that it names in turn, with repeats.
    names: Vec<usize>,
}

#[derive(Default)]
struct Gathering {
    wanted: Vec<Wanted>,
    keywords: Keywords,
}

impl Contexts {
    pub fn gather(json: &Json, find: FindContext) -> Parsed<Contexts> {
        let mut gathering = Gathering::default();
        let own = gathering.look_through(json, None)?;
        let mut remote = Vec::new();
        while let Some(Wanted { name, offset, .. }) = gathering.wanted.get(remote.len()) {
            let shown: String = name.chars().take(500).map(visible).collect();
            let offset = *offset;
            let fail =
                |fault: &str| json.error_at(offset, format!("the context <{shown}> {fault}"));
            let Some(bytes) = find(name) else {
                let fault = "is not in the repository, and is never fetched; commit a copy, and \
                             map this name to it in catalog-v001.xml";
                return Err(Box::new(fail(fault).for_lack_of_context()));
            };
            let document = gathering.rewritten(&bytes, remote.len());
            remote
                .push(document.map_err(|error| fail(&format!("is faulty: {}", error.headline())))?);
        }
        if let Some(Wanted { offset, .. }) = gathering.that_multiplies() {
            let message = format!("this context leads to others over {MOST_VISITS} times");
            return Err(Box::new(json.error_at(*offset, message)));
        }
        Ok(Contexts { remote: Remote(remote), own, keywords: gathering.keywords })
    }
}

impl Gathering {
    /// A context that names others so often, through others, that following them would not end.
    fn that_multiplies(&self) -> Option<&Wanted> {
        let mut visits = vec![0_usize; self.wanted.len()];
        for _ in 0..FOLLOWED {
            let through = |sum: usize, &next: &usize| MOST_VISITS.min(sum + visits[next]) + 1;
            visits = self.wanted.iter().map(|own| own.names.iter().fold(0, through)).collect();
        }
        self.wanted.iter().zip(visits).find(|&(_, visits)| visits > MOST_VISITS).map(|(own, _)| own)
    }

    /// The document of a named context, with stand-ins for those that it names in turn.
    fn rewritten(&mut self, bytes: &[u8], number: usize) -> Parsed<Vec<u8>> {
        let text = decode::text(bytes)?;
        let json = Json::parse(&text)?;
        if json.root().get("@context").is_none() {
            return Err(json.root().expected("an object with the key `@context`"));
        }
        let references = self.look_through(&json, Some(number))?;
        let mut document = Vec::new();
        Feed::new(json.root(), &self.keywords, &references, &Progress::default())
            .read_to_end(&mut document)
            .map_err(|error| SyntaxError::at_start(error.to_string()))?;
        Ok(document)
    }

    /// Notes the keywords and names in the file itself, or in the named context with this number.
    fn look_through(&mut self, json: &Json, number: Option<usize>) -> Parsed<References> {
        let (mut references, mut around) = (References::default(), Vec::new());
        let mut contexts: Vec<Value> = json.all("@context").flat_map(Value::one_or_more).collect();
        contexts.sort_by_key(|context| context.start());
        for context in contexts {
            let terms = definitions(context)?;
            self.note_keywords(&terms);
            around.retain(|&end| end > context.start());
            around.push(context.start() + context.written().len());
            if around.len() > NESTING {
                return Err(context.error(format!("contexts are nested over {NESTING} deep")));
            }
            let reference = context.get("@import").unwrap_or(context);
            if reference.kind() == Kind::Text {
                references.insert(reference.start(), self.stand_in(reference, number)?);
            }
        }
        Ok(references)
    }

    fn note_keywords(&mut self, terms: &Map<String, String>) {
        for (term, meaning) in terms {
            let keyword = terms.get(meaning).unwrap_or(meaning);
            if matches!(&**keyword, "@type" | "@id" | "@graph") {
                self.keywords.0.insert(term.clone(), keyword.clone());
            }
        }
    }

    fn stand_in(&mut self, reference: Value, within: Option<usize>) -> Parsed<String> {
        let naming = within.map(|number| &self.wanted[number]);
        let written = reference.text().unwrap_or_default();
        let name = match naming.map_or("", |context| &context.name) {
            _ if has_scheme(&written) => written.into_owned(),
            base if has_scheme(base) => {
                IriRef::parse_unchecked(base).resolve_unchecked(&written).into_inner()
            }
            base => paths::join(paths::folder(base), &written),
        };
        let offset = naming.map_or(reference.start(), |context| context.offset);
        let known = self.wanted.iter().position(|wanted| wanted.name == name);
        let number = known.unwrap_or(self.wanted.len());
        if number == MOST_CONTEXTS {
            return Err(reference.error(format!("over {MOST_CONTEXTS} contexts are named")));
        }
        self.wanted.extend(known.is_none().then_some(Wanted { name, offset, names: Vec::new() }));
        if let Some(within) = within {
            self.wanted[within].names.push(number);
        }
        Ok(format!("context:{number}"))
    }
}

/// What each term of a context stands for, as written. A long chain of them is refused, since
/// oxjsonld follows it by recursion.
fn definitions(context: Value) -> Parsed<Map<String, String>> {
    let defined = |(term, definition): (Value, Value)| {
        let meaning = definition.get("@id").or(definition.get("@reverse")).unwrap_or(definition);
        Some((term.text()?.into_owned(), meaning.text()?.into_owned()))
    };
    let terms: Map<String, String> = context.members().filter_map(defined).collect();
    for mut term in terms.keys().map(String::as_str) {
        let mut seen = Set::default();
        while let Some(meaning) = terms.get(term).filter(|_| seen.insert(term)) {
            term = meaning.split(':').next().unwrap_or(meaning);
            if seen.len() > NESTING {
                return Err(
                    context.error(format!("a term is defined through over {NESTING} others"))
                );
            }
        }
    }
    Ok(terms)
}
