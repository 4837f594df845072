//! XML catalogs, which say where an import's file is (OASIS XML Catalogs 1.1, section 7.2).

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::paths;
use crate::syntax::SyntaxError;

pub const FILE_NAME: &str = "catalog-v001.xml";

/// Where a reference leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// A path in the snapshot.
    Path(String),
    /// An address, which is never fetched.
    Remote(String),
}

impl Location {
    /// Resolves a URI reference, with this as the base.
    pub fn join(&self, reference: &str) -> Location {
        let reference = reference.trim();
        let local = match reference.split_once(':') {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => {
                rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest)
            }
            Some((scheme, _)) if scheme.len() > 1 && !scheme.contains('/') => {
                return Location::Remote(reference.to_owned());
            }
            _ => reference,
        };
        match self {
            _ if local.is_empty() => self.clone(),
            Location::Remote(base) if local == reference => {
                Location::Remote(format!("{}/{reference}", paths::folder(base)))
            }
            Location::Remote(_) => Location::Path(String::new()).join(local),
            Location::Path(base) => {
                let local = unescape(local).replace('\\', "/");
                let path = paths::join(paths::folder(base), &local);
                // A base that names a folder must go on doing so.
                let last = local.rsplit('/').next().unwrap_or_default();
                let is_folder = matches!(last, "" | "." | "..") && !path.is_empty();
                Location::Path(if is_folder { path + "/" } else { path })
            }
        }
    }

    fn append(&self, rest: &str) -> Location {
        match self {
            Location::Path(start) => {
                Location::Path(paths::join("", &format!("{start}{}", unescape(rest))))
            }
            Location::Remote(start) => Location::Remote(format!("{start}{rest}")),
        }
    }
}

/// Undoes percent-encoding; a `%` that starts no escape stays.
fn unescape(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let digits = part.get(..2).filter(|digits| !digits.starts_with('+'));
        let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&part.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Each list pairs what is matched with where it leads, in the order of the file.
#[derive(Debug, Default)]
pub struct Catalog {
    exact: Vec<(String, Location)>,
    rewrites: Vec<(String, Location)>,
    suffixes: Vec<(String, Location)>,
    /// Other catalogs, each for the IRIs that start in some way; `nextCatalog` takes them all.
    others: Vec<(String, Location)>,
}

impl Catalog {
    /// `path` is where the catalog itself is.
    pub fn parse(text: &str, path: &str) -> Result<Catalog, SyntaxError> {
        let mut reader = Reader::from_str(text);
        let mut catalog = Catalog::default();
        let mut bases = vec![Location::Path(path.to_owned())];
        loop {
            let start = reader.buffer_position() as usize;
            let fail = |message: String| SyntaxError::at(text, start, message);
            match reader.read_event().map_err(|error| fail(error.to_string()))? {
                Event::Start(tag) => {
                    bases.push(catalog.add(&tag, &bases[bases.len() - 1]).map_err(fail)?);
                }
                Event::Empty(tag) => {
                    drop(catalog.add(&tag, &bases[bases.len() - 1]).map_err(fail)?)
                }
                Event::End(_) => bases.truncate((bases.len() - 1).max(1)),
                Event::Eof if bases.len() > 1 => return Err(fail("the file ends early".into())),
                Event::Eof => return Ok(catalog),
                _ => {}
            }
        }
    }

    /// Takes in one element, and returns the base for those inside it.
    fn add(&mut self, tag: &BytesStart, base: &Location) -> Result<Location, String> {
        let get = |name: &str| -> Result<Option<String>, String> {
            let attribute = tag.try_get_attribute(name).map_err(|error| error.to_string())?;
            let value = attribute.map(|found| found.normalized_value(XmlVersion::Implicit1_0));
            Ok(value.transpose().map_err(|error| error.to_string())?.map(Into::into))
        };
        let base = get("xml:base")?.map_or_else(|| base.clone(), |own| base.join(&own));
        let (list, matched, target) = match tag.local_name().into_inner() {
            "uri" => (&mut self.exact, get("name")?, "uri"),
            "system" => (&mut self.exact, get("systemId")?, "uri"),
            "rewriteURI" => (&mut self.rewrites, get("uriStartString")?, "rewritePrefix"),
            "rewriteSystem" => (&mut self.rewrites, get("systemIdStartString")?, "rewritePrefix"),
            "uriSuffix" => (&mut self.suffixes, get("uriSuffix")?, "uri"),
            "delegateURI" => (&mut self.others, get("uriStartString")?, "catalog"),
            "nextCatalog" => (&mut self.others, Some(String::new()), "catalog"),
            _ => return Ok(base),
        };
        if let (Some(matched), Some(target)) = (matched, get(target)?) {
            list.push((unescape(matched.trim()), base.join(&target)));
        }
        Ok(base)
    }

    /// The exact entries in their order, else the longest rewrite, else the longest suffix.
    pub fn resolve(&self, iri: &str) -> Vec<Location> {
        let iri = unescape(iri);
        let exact = self.exact.iter().filter(|(name, _)| *name == iri);
        let exact: Vec<Location> = exact.map(|(_, target)| target.clone()).collect();
        if !exact.is_empty() {
            return exact;
        }
        let longest = |list: &[(String, Location)], matches: &dyn Fn(&str) -> bool| {
            let matching = list.iter().rev().filter(|(text, _)| matches(text));
            matching.max_by_key(|(text, _)| text.len()).cloned()
        };
        let rewritten = || {
            let (start, target) = longest(&self.rewrites, &|start| iri.starts_with(start))?;
            Some(target.append(&iri[start.len()..]))
        };
        let by_suffix = || Some(longest(&self.suffixes, &|end| iri.ends_with(end))?.1);
        Vec::from_iter(rewritten().or_else(by_suffix))
    }

    /// The paths of the catalogs to try for an IRI that this one does not resolve.
    pub fn others(&self, iri: &str) -> Vec<String> {
        let mut others: Vec<_> =
            self.others.iter().filter(|other| iri.starts_with(&other.0)).collect();
        others.sort_by_key(|(start, _)| std::cmp::Reverse(start.len()));
        let path = |(_, location): &(String, Location)| match location {
            Location::Path(path) => Some(path.clone()),
            Location::Remote(_) => None,
        };
        others.into_iter().filter_map(path).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolve(entries: &str, iri: &str) -> Option<Location> {
        let text = format!(
            "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>"
        );
        Catalog::parse(&text, "src/catalog-v001.xml").unwrap().resolve(iri).into_iter().next()
    }

    fn path(path: &str) -> Option<Location> {
        Some(Location::Path(path.into()))
    }

    #[test]
    fn a_base_holds_for_its_group_only() {
        let entries = "<group xml:base='../lib/'><group xml:base=''><uri name='x:a' uri='a.owl'/>\
                       </group></group><uri name='x:b' uri='my%20b.owl'/><uri name='x:b' uri='c'/>";
        assert_eq!(resolve(entries, "x:a"), path("lib/a.owl"));
        assert_eq!(resolve(entries, "x:b"), path("src/my b.owl"));
        assert_eq!(resolve(entries, "x:c"), None);
    }

    #[test]
    fn an_exact_entry_beats_the_longest_rewrite() {
        let entries = "<rewriteURI uriStartString='http://x/' rewritePrefix='./'/>\
                       <rewriteURI uriStartString='http://x/deep/' rewritePrefix='../'/>\
                       <uri name='http://x/deep/b.owl' uri='http://y/b.owl'/>";
        assert_eq!(resolve(entries, "http://x/a.owl"), path("src/a.owl"));
        assert_eq!(resolve(entries, "http://x/deep/a.owl"), path("a.owl"));
        let remote = Some(Location::Remote("http://y/b.owl".into()));
        assert_eq!(resolve(entries, "http://x/deep/b.owl"), remote);
    }

    #[test]
    fn file_iris_are_paths() {
        for (uri, wanted) in [("file:a.owl", "src/a.owl"), ("file:///a", "/a"), ("file:/a", "/a")] {
            assert_eq!(resolve(&format!("<uri name='x:a' uri='{uri}'/>"), "x:a"), path(wanted));
        }
    }

    #[test]
    fn a_catalog_that_is_cut_short_is_an_error() {
        let error = Catalog::parse("<catalog>\n<uri name='a' uri='b'/>", FILE_NAME).unwrap_err();
        assert_eq!((error.line, error.message.as_str()), (2, "the file ends early"));
    }
}
