//! Labels and CURIEs to terms, and back.
//!
//! [`Names`] knows what to call a term: its label where that tells it apart, else its ID. The other
//! way, one lookup (`resolve`) serves commands, the config and term files alike.
//!
//! Labels are indexed by id in one pass; no string is made until a name is shown.

mod listed;
mod resolve;
pub mod term_file;
#[cfg(test)]
pub mod tests;

use std::sync::OnceLock;

pub use listed::Listed;
pub use resolve::{Error, parse_query};

use smallvec::SmallVec;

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

pub struct Names<'a> {
    store: &'a Store,
    versions: Vec<&'a Ontology>,
    /// The `Text` of each `Iri`'s best label, after its rank. A lower rank is better.
    label_by_iri: Map<Id, (u8, Id)>,
    /// For each `Text`, how many terms it labels.
    bearers_by_label: Map<Id, u32>,
    /// Each name once, the longest namespace first.
    prefixes: Vec<(&'a str, &'a str)>,
    entities: OnceLock<Vec<Id>>,
    /// The keys are in lower case.
    entities_by_local_name: OnceLock<Map<String, SmallVec<[Id; 1]>>>,
}

impl<'a> Names<'a> {
    /// Names from the labels and prefixes of some versions. The last one has the say.
    pub fn new(store: &'a Store, versions: &[&'a Ontology]) -> Names<'a> {
        Names::of_prefixes(store, versions).labelled()
    }

    /// Likewise, but without the labels, which take time to find.
    pub fn of_prefixes(store: &'a Store, versions: &[&'a Ontology]) -> Names<'a> {
        let declared = versions.iter().rev().flat_map(|version| &version.prefixes);
        Names::with_prefixes(store, versions, declared.map(|(name, iri)| (&**name, &**iri)))
    }

    fn labelled(mut self) -> Names<'a> {
        self.label_by_iri = labels(self.store, &self.versions);
        self.bearers_by_label.reserve(self.label_by_iri.len());
        for &(_, label) in self.label_by_iri.values() {
            *self.bearers_by_label.entry(label).or_default() += 1;
        }
        self
    }

    /// Names that do not depend on the prefixes that a file happens to declare.
    pub fn canonical(store: &'a Store, version: &'a Ontology) -> Names<'a> {
        Names::with_prefixes(store, &[version], [].into_iter()).labelled()
    }

    /// Takes pairs of an old and a new `Iri`. A renamed term does not compete with itself.
    pub fn with_renames(mut self, renames: impl Iterator<Item = [Id; 2]>) -> Names<'a> {
        for rename in renames {
            let [old, new] = rename.map(|iri| self.label_id(iri));
            if let Some(label) = old.filter(|_| old == new) {
                self.bearers_by_label.entry(label).and_modify(|bearers| *bearers -= 1);
            }
        }
        self
    }

    fn with_prefixes(
        store: &'a Store,
        versions: &[&'a Ontology],
        declared: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Names<'a> {
        let standard = vocabulary::STANDARD_PREFIXES.into_iter();
        let mut prefixes: Vec<_> = standard.chain(declared).chain(KNOWN_PREFIXES).collect();
        prefixes.retain(|(_, namespace)| !namespace.is_empty());
        prefixes.sort_by_key(|&(name, _)| name);
        prefixes.dedup_by_key(|&mut (name, _)| name);
        prefixes.sort_by_key(|&(name, namespace)| (!namespace.len(), name.is_empty()));
        Names {
            store,
            versions: versions.to_vec(),
            label_by_iri: Map::default(),
            bearers_by_label: Map::default(),
            prefixes,
            entities: OnceLock::new(),
            entities_by_local_name: OnceLock::new(),
        }
    }

    pub fn store(&self) -> &'a Store {
        self.store
    }

    pub fn versions(&self) -> &[&'a Ontology] {
        &self.versions
    }

    fn label_id(&self, term: Id) -> Option<Id> {
        self.label_by_iri.get(&self.store.iri_of(term)).map(|&(_, label)| label)
    }

    /// The label of an entity or `Iri`, as the file has it.
    pub fn label(&self, term: Id) -> Option<&'a str> {
        self.label_id(term).map(|label| self.store.text(label))
    }

    pub fn has_shared_label(&self, term: Id) -> bool {
        self.label_id(term).is_some_and(|label| self.bearers_by_label[&label] > 1)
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
            let stands_alone = name.is_empty() && !is_keyword(local);
            Some(if stands_alone { local.to_owned() } else { format!("{name}:{local}") })
        })
    }

    /// The entities that have a local name, whatever its case, in order of id.
    fn with_local_name(&self, local: &str) -> &[Id] {
        let index = self.entities_by_local_name.get_or_init(|| {
            let mut index: Map<String, SmallVec<[Id; 1]>> = Map::default();
            for &entity in self.entities() {
                index.entry(self.local_name(entity).to_lowercase()).or_default().push(entity);
            }
            index
        });
        index.get(&local.to_lowercase()).map_or(&[], |entities| entities)
    }

    fn local_name(&self, term: Id) -> &'a str {
        vocabulary::split(self.store.text(term)).1
    }

    /// The local name of an entity, if nothing else has it.
    fn own_local_name(&self, term: Id) -> Option<&'a str> {
        let (local, iri) = (self.local_name(term), self.store.iri_of(term));
        let bearers = self.with_local_name(local).iter();
        let mut bearers = bearers.filter(|&&entity| self.local_name(entity) == local).peekable();
        let is_own =
            bearers.peek().is_some() && bearers.all(|&entity| self.store.iri_of(entity) == iri);
        (is_own && local.starts_with(char::is_alphabetic) && !is_keyword(local)).then_some(local)
    }

    /// The entities of all versions, in order of id.
    pub fn entities(&self) -> &[Id] {
        self.entities.get_or_init(|| {
            let parts: Vec<_> = self.versions.iter().map(|one| one.parts(self.store)).collect();
            let is_known = |id: Id| id <= Id::NOTHING || parts.iter().any(|own| own[id.index()]);
            self.store.ids().filter(|&id| self.store.op(id).is_entity() && is_known(id)).collect()
        })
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

    /// Orders terms as a reader would look for them.
    pub fn sort_key(&self, term: Id) -> (String, &'a str) {
        let iri = self.store.text(term);
        (self.label(term).unwrap_or(vocabulary::split(iri).1).to_lowercase(), iri)
    }
}

/// The best label of each `Iri`: by language, then by property, then by version, then by text.
fn labels(store: &Store, versions: &[&Ontology]) -> Map<Id, (u8, Id)> {
    let properties = [vocabulary::LABEL, &format!("{}prefLabel", vocabulary::SKOS)]
        .map(|iri| store.find_entity(Op::AnnotationProperty, iri));
    let mut label_by_iri = Map::default();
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
            let best = label_by_iri.get(&subject).copied();
            let is_better = |(known, label)| (rank, store.text(text)) < (known, store.text(label));
            if best != Some((rank, text))
                && best.is_none_or(is_better)
                && !store.text(text).trim().is_empty()
            {
                label_by_iri.insert(subject, (rank, text));
            }
        }
    }
    label_by_iri
}

/// Whether a bare name would be read as something else.
fn is_keyword(word: &str) -> bool {
    const KEYWORDS: [&str; 13] = [
        "and", "or", "not", "some", "only", "value", "min", "max", "exactly", "inverse", "that",
        "Self", "o",
    ];
    KEYWORDS.contains(&word)
}

/// Whether a character could steer a terminal, reorder text or hide in it.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e0000}'..='\u{e007f}')
}
