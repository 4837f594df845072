//! From a name as people write it to the terms that it stands for.
//!
//! A name is tried as it is spelled, and only then without regard to case. Its prefix is one that
//! either version declares, or else an OBO ID space.

use std::cell::OnceCell;

use super::{Error, Listed};
use crate::model::{Id, Map, Ontology, Op, Set, Store, vocabulary};

pub struct Names<'a> {
    store: &'a Store,
    versions: [&'a Ontology; 2],
    /// The classes and object properties of either version, in order of id.
    known: Vec<Id>,
    /// By IRI and by its last part, both in lower case.
    loosely: OnceCell<Map<String, Vec<Id>>>,
    /// Entities that are no classes or object properties.
    others: OnceCell<Set<&'a str>>,
}

fn last_part(iri: &str) -> &str {
    vocabulary::split(iri).1
}

impl<'a> Names<'a> {
    pub fn new(store: &'a Store, versions: [&'a Ontology; 2], mut known: Vec<Id>) -> Names<'a> {
        known.sort_unstable();
        known.dedup();
        Names { store, versions, known, loosely: OnceCell::new(), others: OnceCell::new() }
    }

    /// The namespaces of a prefix: those declared under that very name, if there are any.
    fn namespaces(&self, prefix: &str) -> Vec<String> {
        let declared = self.versions.iter().flat_map(|version| &version.prefixes);
        let mut declared: Vec<(&str, &str)> = (declared.map(|(name, iri)| (&**name, &**iri)))
            .chain(vocabulary::STANDARD_PREFIXES)
            .chain([("obo", vocabulary::OBO)])
            .filter(|(name, _)| name.eq_ignore_ascii_case(prefix))
            .collect();
        if declared.iter().any(|&(name, _)| name == prefix) {
            declared.retain(|&(name, _)| name == prefix);
        }
        let declared = declared.into_iter().map(|(_, iri)| iri.to_owned());
        declared.chain([format!("{}{prefix}_", vocabulary::OBO)]).collect()
    }

    fn spellings(&self, name: &str) -> Vec<String> {
        let mut iris = vec![name.to_owned()];
        if let Some((prefix, local)) = name.split_once(':') {
            iris.extend(self.namespaces(prefix).into_iter().map(|namespace| namespace + local));
        }
        iris
    }

    fn exactly(&self, iris: &[String]) -> Vec<Id> {
        let entities = iris.iter().flat_map(|iri| {
            [Op::Class, Op::ObjectProperty].map(|kind| self.store.find_entity(kind, iri))
        });
        entities.flatten().filter(|term| self.known.binary_search(term).is_ok()).collect()
    }

    /// The entities of the name that are no classes or object properties.
    pub fn other_entities(&self, listed: &Listed) -> Vec<Id> {
        let kinds = [Op::DataProperty, Op::AnnotationProperty, Op::NamedIndividual, Op::Datatype];
        let of_iri = |iri: String| kinds.map(|kind| self.store.find_entity(kind, &iri));
        self.spellings(&listed.name).into_iter().flat_map(of_iri).flatten().collect()
    }

    /// `None` if nothing has the name. Empty if it is known but cannot be watched, as are the
    /// annotation properties and individuals that term files for ROBOT often list.
    pub fn find(&self, listed: &Listed) -> Result<Option<Vec<Id>>, Error> {
        let Listed { name, followed_by, place, .. } = listed;
        let iris = self.spellings(name);
        let mut terms = self.exactly(&iris);
        if terms.is_empty() {
            if iris.iter().any(|iri| self.others().contains(iri.as_str())) {
                return Ok(Some(Vec::new()));
            }
            terms = self.loosely(listed, &iris)?;
        }
        let next = self.exactly(&self.spellings(followed_by));
        if next.iter().any(|term| !terms.contains(term)) {
            let (place, one, other) = (place.clone(), name.clone(), followed_by.clone());
            return Err(Error::Crowded { place, one, other });
        }
        Ok((!terms.is_empty()).then_some(terms))
    }

    fn loosely(&self, listed: &Listed, iris: &[String]) -> Result<Vec<Id>, Error> {
        let index = self.loosely.get_or_init(|| {
            let mut index: Map<String, Vec<Id>> = Map::default();
            for &term in &self.known {
                let iri = self.store.text(term).to_lowercase();
                index.entry(last_part(&iri).to_owned()).or_default().push(term);
                index.entry(iri).or_default().push(term);
            }
            index
        });
        let look = |key: &String| index.get(&key.to_lowercase()).into_iter().flatten().copied();
        let mut terms: Vec<Id> = iris.iter().flat_map(look).collect();
        // Outside the OBO namespace too, `EFO:1` is commonly `.../EFO_1`.
        let underscored = listed.name.replacen(':', "_", 1);
        if terms.is_empty() {
            terms.extend(look(&underscored));
        }
        let is_as_written = |&term: &Id| last_part(self.store.text(term)) == underscored;
        if terms.iter().any(is_as_written) {
            terms.retain(is_as_written);
        }
        let found = terms.iter().map(|&term| self.store.text(term));
        match (found.clone().min(), found.max()) {
            (Some(one), Some(other)) if one != other => Err(Error::Ambiguous {
                place: listed.place.clone(),
                name: listed.name.clone(),
                one: one.to_owned(),
                other: other.to_owned(),
            }),
            _ => Ok(terms),
        }
    }

    fn others(&self) -> &Set<&'a str> {
        self.others.get_or_init(|| {
            let store = self.store;
            let mut others: Set<&str> =
                [vocabulary::THING, vocabulary::NOTHING].into_iter().collect();
            for statement in self.versions.iter().flat_map(|version| &version.statements) {
                store.each_entity(statement.axiom, &mut |entity| {
                    if !matches!(store.op(entity), Op::Class | Op::ObjectProperty) {
                        others.insert(store.text(entity));
                    }
                });
            }
            others
        })
    }

    /// The terms under a prefix's name, or under the start of an IRI.
    pub fn with_prefix(&self, prefix: &str) -> Vec<Id> {
        let name = prefix.strip_suffix([':', '_']).unwrap_or(prefix);
        let is_iri = name.contains(':');
        let namespaces = if is_iri { self.spellings(prefix) } else { self.namespaces(name) };
        let id_space = format!("{name}_");
        let starts = |text: &str, start: &str| {
            text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
        };
        let is_under = |&term: &Id| {
            let iri = self.store.text(term);
            namespaces.iter().any(|namespace| starts(iri, namespace))
                || starts(last_part(iri), &id_space)
        };
        self.known.iter().copied().filter(is_under).collect()
    }
}
