//! What to call a term: its label where that tells it apart, else its ID.
//!
//! Labels are indexed by id in one pass; no string is made until a name is shown.

mod manchester;
mod resolve;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub use manchester::kind;
pub use resolve::parse_query;

use super::Entry;
use super::words::{Role, Words};
use crate::model::{Id, Map, Ontology, Op, Store, vocabulary};

/// Prefixes that are used where no file gives the name another meaning.
const KNOWN_PREFIXES: [(&str, &str); 6] = [
    ("obo", vocabulary::OBO),
    ("oboInOwl", vocabulary::OBO_IN_OWL),
    ("skos", vocabulary::SKOS),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
];

/// Annotation properties that OBO ontologies use without saying what they are called.
const KNOWN_PROPERTIES: [(&str, &str); 6] = [
    ("IAO:0000112", "example of usage"),
    ("IAO:0000115", "definition"),
    ("IAO:0000116", "editor note"),
    ("IAO:0000231", "has obsolescence reason"),
    ("IAO:0000233", "term tracker item"),
    ("IAO:0100001", "term replaced by"),
];

pub struct Names<'a> {
    store: &'a Store,
    versions: Vec<&'a Ontology>,
    /// The `Text` of each `Iri`'s best label, after its rank. A lower rank is better.
    label_by_iri: Vec<Option<(u8, Id)>>,
    /// For each `Text`, how many terms it labels.
    bearers_by_label: Vec<u32>,
    /// Each name once, the longest namespace first.
    prefixes: Vec<(&'a str, &'a str)>,
    /// `None` where several entities share the local name.
    iri_by_local_name: OnceLock<Map<&'a str, Option<Id>>>,
}

impl<'a> Names<'a> {
    /// Names from the labels and prefixes of some versions. The last one has the say.
    pub fn new(store: &'a Store, versions: &[&'a Ontology]) -> Names<'a> {
        let declared = versions.iter().rev().flat_map(|version| &version.prefixes);
        Names::with_prefixes(store, versions, declared.map(|(name, iri)| (&**name, &**iri)))
    }

    /// Names that do not depend on the prefixes that a file happens to declare.
    pub fn canonical(store: &'a Store, version: &'a Ontology) -> Names<'a> {
        Names::with_prefixes(store, &[version], [].into_iter())
    }

    /// Names for both sides of a comparison. A renamed term does not compete with itself.
    pub fn of(store: &'a Store, entry: &'a Entry) -> Names<'a> {
        let mut names = Names::new(store, &[&entry.old, &entry.new]);
        for rename in &entry.comparison.renames {
            let [old, new] = [rename.old, rename.new].map(|iri| names.label_id(iri));
            if let Some(label) = old.filter(|_| old == new) {
                names.bearers_by_label[label.index()] -= 1;
            }
        }
        names
    }

    fn with_prefixes(
        store: &'a Store,
        versions: &[&'a Ontology],
        declared: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Names<'a> {
        let label_by_iri = labels(store, versions);
        let mut bearers_by_label = vec![0; store.len()];
        label_by_iri.iter().flatten().for_each(|(_, label)| bearers_by_label[label.index()] += 1);

        let standard = vocabulary::STANDARD_PREFIXES.into_iter();
        let mut prefixes: Vec<_> = standard.chain(declared).chain(KNOWN_PREFIXES).collect();
        prefixes.retain(|(_, namespace)| !namespace.is_empty());
        prefixes.sort_by_key(|&(name, _)| name);
        prefixes.dedup_by_key(|&mut (name, _)| name);
        prefixes.sort_by_key(|&(name, namespace)| (!namespace.len(), name.is_empty()));
        let (versions, iri_by_local_name) = (versions.to_vec(), OnceLock::new());
        Names { store, versions, label_by_iri, bearers_by_label, prefixes, iri_by_local_name }
    }

    pub fn store(&self) -> &'a Store {
        self.store
    }

    fn label_id(&self, term: Id) -> Option<Id> {
        self.label_by_iri[self.store.iri_of(term).index()].map(|(_, label)| label)
    }

    /// The label of an entity or `Iri`, as the file has it.
    pub fn label(&self, term: Id) -> Option<&'a str> {
        self.label_id(term).map(|label| self.store.text(label))
    }

    fn has_shared_label(&self, term: Id) -> bool {
        self.label_id(term).is_some_and(|label| self.bearers_by_label[label.index()] > 1)
    }

    fn curie(&self, iri: &str) -> Option<String> {
        let is_plain = |local: &&str| {
            !local.is_empty() && local.chars().all(|c| c.is_alphanumeric() || "_-.#".contains(c))
        };
        let obo = iri.strip_prefix(vocabulary::OBO).and_then(|local| local.rsplit_once('_'));
        if let Some((space, number)) = obo
            && !space.is_empty()
            && space.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && is_plain(&number)
            && number.contains(|c: char| c.is_ascii_digit())
        {
            return Some(format!("{space}:{number}"));
        }
        self.prefixes.iter().find_map(|&(name, namespace)| {
            let local = iri.strip_prefix(namespace).filter(is_plain)?;
            let stands_alone = name.is_empty() && !manchester::is_keyword(local);
            Some(if stands_alone { local.to_owned() } else { format!("{name}:{local}") })
        })
    }

    /// The local name of an entity, if nothing else has it.
    fn own_local_name(&self, term: Id) -> Option<&'a str> {
        let owners = self.iri_by_local_name.get_or_init(|| {
            let mut owners = Map::default();
            for iri in self.entities().into_iter().map(|entity| self.store.iri_of(entity)) {
                let owner = owners.entry(vocabulary::split(self.store.text(iri)).1);
                owner
                    .and_modify(|known| *known = Some(iri).filter(|_| *known == Some(iri)))
                    .or_insert(Some(iri));
            }
            owners
        });
        let local = vocabulary::split(self.store.text(term)).1;
        let is_word = local.starts_with(char::is_alphabetic) && !manchester::is_keyword(local);
        (is_word && owners.get(local) == Some(&Some(self.store.iri_of(term)))).then_some(local)
    }

    /// The entities of all versions, in order of id.
    pub fn entities(&self) -> Vec<Id> {
        let parts: Vec<_> = self.versions.iter().map(|version| version.parts(self.store)).collect();
        let is_known = |id: Id| id <= Id::NOTHING || parts.iter().any(|parts| parts[id.index()]);
        self.store.ids().filter(|&id| self.store.op(id).is_entity() && is_known(id)).collect()
    }

    /// The shortest ID that is not in doubt: a CURIE, a local name, or the IRI in angle brackets.
    pub fn id(&self, term: Id) -> String {
        let iri = self.store.text(term);
        let local = || self.own_local_name(term).map(str::to_owned);
        self.curie(iri).or_else(local).unwrap_or_else(|| format!("<{iri}>"))
    }

    /// An ID that leads back to the IRI without this ontology at hand.
    pub fn full_id(&self, term: Id) -> String {
        let iri = self.store.text(term);
        self.curie(iri).filter(|curie| curie.contains(':')).unwrap_or_else(|| format!("<{iri}>"))
    }

    /// A term within an expression: `'mitral valve'`, with its ID too if the label is shared.
    pub fn term(&self, term: Id) -> Words {
        let role = Role::Term(self.store.iri_of(term));
        let Some(label) = self.label(term) else { return Words::new(role, &self.id(term)) };
        let words = Words::new(role, &quoted(label, '\''));
        if self.has_shared_label(term) { self.with_id(words, term) } else { words }
    }

    /// A term by itself: `mitral valve (HEART:0000042)`.
    pub fn title(&self, term: Id) -> Words {
        let role = Role::Term(self.store.iri_of(term));
        match self.label(term) {
            Some(label) => self.with_id(Words::new(role, label), term),
            None => Words::new(role, &self.id(term)),
        }
    }

    fn with_id(&self, words: Words, term: Id) -> Words {
        words.and(Role::Faint, &format!(" ({})", self.id(term)))
    }

    /// An annotation property as the name of a field: `definition`, `label`.
    pub fn field(&self, property: Id) -> String {
        let (namespace, local) = vocabulary::split(self.store.text(property));
        let is_standard = [vocabulary::RDFS, vocabulary::OWL].contains(&namespace);
        match self.label(property) {
            _ if is_standard => local.to_owned(),
            Some(label) if !self.has_shared_label(property) => label.to_owned(),
            _ if namespace == vocabulary::OBO_IN_OWL => local.to_owned(),
            _ => {
                let id = self.id(property);
                let known = KNOWN_PROPERTIES.iter().find(|&&(known, _)| known == id);
                known.map_or(id, |&(_, name)| name.to_owned())
            }
        }
    }

    /// Orders terms as a reader would look for them.
    pub fn sort_key(&self, term: Id) -> (String, &'a str) {
        let iri = self.store.text(term);
        (self.label(term).unwrap_or(vocabulary::split(iri).1).to_lowercase(), iri)
    }
}

/// The best label of each `Iri`: by language, then by property, then by version, then by text.
fn labels(store: &Store, versions: &[&Ontology]) -> Vec<Option<(u8, Id)>> {
    let properties = [vocabulary::LABEL, &format!("{}prefLabel", vocabulary::SKOS)]
        .map(|iri| store.find_entity(Op::AnnotationProperty, iri));
    let mut label_by_iri: Vec<Option<(u8, Id)>> = vec![None; store.len()];
    for (age, version) in versions.iter().rev().enumerate() {
        for statement in &version.statements {
            let (Op::AnnotationAssertion, &[property, subject, value]) =
                (store.op(statement.axiom), store.args(statement.axiom))
            else {
                continue;
            };
            let Some(property) = properties.iter().position(|&known| known == Some(property))
            else {
                continue;
            };
            let (text, language) = match (store.op(value), store.args(value)) {
                (Op::Text, _) => (value, "en"),
                (Op::Literal, &[text, tag]) => (text, store.text(tag)),
                _ => continue,
            };
            let language =
                if language == "en" { 0 } else { 2 - u8::from(language.starts_with("en-")) };
            let rank = language << 6 | (property as u8) << 5 | age.min(31) as u8;
            let best = &mut label_by_iri[subject.index()];
            let is_better = |(known, label)| (rank, store.text(text)) < (known, store.text(label));
            if *best != Some((rank, text))
                && best.is_none_or(is_better)
                && !store.text(text).trim().is_empty()
            {
                *best = Some((rank, text));
            }
        }
    }
    label_by_iri
}

fn quoted(text: &str, quote: char) -> String {
    let mut quoted = String::with_capacity(text.len() + 2);
    quoted.push(quote);
    for c in text.chars() {
        quoted.extend((c == quote || c == '\\').then_some('\\'));
        quoted.push(c);
    }
    quoted.push(quote);
    quoted
}
