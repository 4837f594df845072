//! From a name as a person writes it to the entities that it may stand for.
//!
//! A name is tried as an IRI or CURIE, as a label and as a local name, and then all three once more
//! without regard to case. The first try that finds anything counts. A prefix is one that some
//! version declares, a well-known one, or else an OBO ID space.

use super::{Names, is_unsafe};
use crate::model::{Id, Ontology, Op, Store, vocabulary};
use crate::syntax::manchester;

/// How many terms an error lists.
const LISTED: usize = 5;

/// Where one IRI names several kinds of entity, the first is meant.
const KINDS: [Op; 6] = [
    Op::Class,
    Op::ObjectProperty,
    Op::DataProperty,
    Op::AnnotationProperty,
    Op::NamedIndividual,
    Op::Datatype,
];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("no term has the label or ID '{}'{}", visible(name), hint(near))]
    Unknown { name: String, near: Vec<String> },
    #[error("'{}' names {terms} terms; use an ID, such as {}", visible(name), visible(&ids.join(", ")))]
    Ambiguous { name: String, terms: usize, ids: Vec<String> },
    #[error("{place}: '{name}' could be <{one}> or <{other}>; write the full IRI")]
    AmbiguousInList { place: String, name: String, one: String, other: String },
    #[error("{place}: '{one}' and '{other}' are on one line; put each term on its own")]
    Crowded { place: String, one: String, other: String },
    #[error("in the axiom at column {column}: {problem}")]
    Axiom { column: u32, problem: String },
}

fn visible(text: &str) -> String {
    let shown = |c: char| if is_unsafe(c) { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

fn hint(near: &[String]) -> String {
    if near.is_empty() {
        String::new()
    } else {
        format!("; did you mean {}?", visible(&near.join(", ")))
    }
}

/// An axiom as a person types it, in the names of some versions, to be put to the reasoner.
pub fn parse_query(store: &mut Store, versions: &[&Ontology], text: &str) -> Result<Id, Error> {
    let named = |store: &Store, name: &str, kinds: &[Op]| {
        Names::new(store, versions).resolve_as(name, kinds).map_err(|error| error.to_string())
    };
    manchester::parse_axiom(store, text, &named)
        .map_err(|error| Error::Axiom { column: error.column, problem: error.message })
}

/// What a name is taken for.
#[derive(Clone, Copy)]
pub(super) enum As {
    Iri,
    Label,
    LocalName,
}

#[derive(Clone, Copy)]
pub(super) enum Case {
    Kept,
    Ignored,
}

impl Case {
    fn is_same(self, one: &str, other: &str) -> bool {
        let lower = char::to_lowercase;
        match self {
            Case::Kept => one == other,
            Case::Ignored => one.chars().flat_map(lower).eq(other.chars().flat_map(lower)),
        }
    }
}

impl Names<'_> {
    /// The one entity that a name in a command stands for. In quotes, it is first taken for a label.
    pub fn resolve(&self, name: &str) -> Result<Id, Error> {
        self.resolve_as(name, &KINDS)
    }

    fn resolve_as(&self, name: &str, kinds: &[Op]) -> Result<Id, Error> {
        let name = name.trim();
        let within = |open, close| name.strip_prefix(open)?.strip_suffix(close);
        let quoted =
            within('\'', '\'').map(|label| label.replace("\\'", "'").replace("\\\\", "\\"));
        let bare = quoted.as_deref().or(within('<', '>')).unwrap_or(name);
        let tries = match quoted {
            Some(_) => [As::Label, As::Iri, As::LocalName],
            None => [As::Iri, As::Label, As::LocalName],
        };
        let mut found = self.look_up(bare, &tries, |entity| kinds.contains(&self.store.op(entity)));
        found.sort_by_key(|&entity| (self.store.text(entity), self.store.op(entity)));
        found.dedup_by_key(|entity| self.store.iri_of(*entity));
        // Files can give a prefix different meanings. It then has the one that reports show.
        let is_as_shown = |&entity: &Id| self.is_spelled_as_shown(entity, bare);
        if found.iter().any(is_as_shown) {
            found.retain(is_as_shown);
        }
        match found[..] {
            [only] => Ok(only),
            [] => Err(Error::Unknown { name: bare.into(), near: self.near(bare) }),
            _ => {
                let ids = found.iter().take(LISTED).map(|&term| self.full_id(term)).collect();
                Err(Error::Ambiguous { name: bare.into(), terms: found.len(), ids })
            }
        }
    }

    /// The admitted entities that the first successful try finds.
    pub(super) fn look_up(&self, name: &str, tries: &[As], admits: impl Fn(Id) -> bool) -> Vec<Id> {
        for case in [Case::Kept, Case::Ignored] {
            for &taken_as in tries {
                let mut found = self.matching(name, taken_as, case);
                found.retain(|&entity| admits(entity));
                if !found.is_empty() {
                    return found;
                }
            }
        }
        Vec::new()
    }

    /// What one try finds, in order of id.
    pub(super) fn matching(&self, name: &str, taken_as: As, case: Case) -> Vec<Id> {
        let mut found = Vec::new();
        match (taken_as, case) {
            (As::Iri, Case::Kept) => {
                for iri in self.expansions(name) {
                    found.extend(
                        KINDS.iter().filter_map(|&kind| self.store.find_entity(kind, &iri)),
                    );
                }
                found.retain(|entity| self.entities().binary_search(entity).is_ok());
            }
            (As::Iri, Case::Ignored) => {
                for iri in self.expansions(name) {
                    let alike = self.with_local_name(vocabulary::split(&iri).1).iter();
                    found.extend(alike.filter(|&&one| case.is_same(self.store.text(one), &iri)));
                }
            }
            (As::Label, _) => {
                let bears =
                    |&&one: &&Id| self.label(one).is_some_and(|own| case.is_same(own, name));
                found.extend(self.entities().iter().filter(bears));
            }
            (As::LocalName, _) => {
                // Outside the OBO namespace too, `EFO:1` is commonly `.../EFO_1`.
                let underscored = name.strip_prefix(':').unwrap_or(name).replacen(':', "_", 1);
                for local in [name, &underscored] {
                    let alike = self.with_local_name(local).iter();
                    found.extend(alike.filter(|&&one| case.is_same(self.local_name(one), local)));
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The namespaces of a prefix: those declared under that very name, if there are any.
    pub(super) fn namespaces(&self, prefix: &str) -> Vec<String> {
        let declared = self.versions.iter().flat_map(|version| &version.prefixes);
        let mut declared: Vec<(&str, &str)> = (declared.map(|(name, iri)| (&**name, &**iri)))
            .chain(self.prefixes.iter().copied())
            .chain([("obo", vocabulary::OBO)])
            .filter(|(name, _)| name.eq_ignore_ascii_case(prefix))
            .collect();
        if declared.iter().any(|&(name, _)| name == prefix) {
            declared.retain(|&(name, _)| name == prefix);
        }
        declared.sort_unstable();
        declared.dedup();
        let declared = declared.into_iter().map(|(_, iri)| iri.to_owned());
        declared.chain([format!("{}{prefix}_", vocabulary::OBO)]).collect()
    }

    /// The IRIs that a name may stand for.
    pub(super) fn expansions(&self, name: &str) -> Vec<String> {
        let mut iris = vec![name.to_owned()];
        if let Some((prefix, local)) = name.split_once(':') {
            iris.extend(self.namespaces(prefix).into_iter().map(|namespace| namespace + local));
        }
        iris
    }

    fn is_spelled_as_shown(&self, entity: Id, name: &str) -> bool {
        let Some((prefix, local)) = name.split_once(':') else { return false };
        let mut shown = self.prefixes.iter().filter(|(own, _)| own.eq_ignore_ascii_case(prefix));
        let iri = self.store.text(entity);
        shown.any(|(_, namespace)| Case::Ignored.is_same(iri, &format!("{namespace}{local}")))
    }

    /// What may have been meant, each as its label with its ID.
    fn near(&self, name: &str) -> Vec<String> {
        let wanted = name.to_lowercase();
        let mut near: Vec<_> = (self.entities().iter())
            .filter_map(|&term| {
                let key = self.sort_key(term);
                Some((distance(&wanted, &key.0)?, key, self.store.iri_of(term)))
            })
            .collect();
        near.sort_unstable();
        near.dedup();
        let title = |&(.., term): &(_, _, Id)| match self.label(term) {
            Some(label) => format!("{label} ({})", self.id(term)),
            None => self.id(term),
        };
        near.iter().take(LISTED).map(title).collect()
    }
}

/// How far a name is from what was typed, if it is near: a slip of the fingers, or a longer name.
fn distance(typed: &str, name: &str) -> Option<usize> {
    let slips = (typed.len() / 4).min(2);
    if typed.len() >= 3 && name.contains(typed) {
        return Some(name.len() - typed.len());
    } else if typed.len().abs_diff(name.len()) > slips {
        return None;
    }
    let changes =
        similar::capture_diff_slices(similar::Algorithm::Myers, typed.as_bytes(), name.as_bytes());
    let changes = changes.iter().filter(|change| change.tag() != similar::DiffTag::Equal);
    let changed = changes.map(|change| change.old_range().len().max(change.new_range().len()));
    Some(changed.sum()).filter(|&changed| changed <= slips)
}
