//! The library: the pipeline of `git owl diff`, behind types that can grow.
//!
//! No type of the other folders shows here. Structs have private fields and enums are
//! non-exhaustive, so a later release can add to both.

mod difference;

pub use difference::{Change, Difference, Edit, Entailment, Undecided, Verdict};

use std::fmt;
use std::path::Path;

use crate::analysis::signature::Watch;
use crate::analysis::{self, Entry, Flags, Settings, Sides, handed};
use crate::difference::Detail;
use crate::model::{Ontology, Op, Store};
use crate::reasoner;
use crate::repo::{ChangedPath, Loader, Touch, Unread};

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why two versions could not be read or compared. Its text names the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

/// An old and a new version of an ontology, which can be compared any number of times.
pub struct Versions {
    store: Store,
    entry: Entry,
}

/// The classes, properties and individuals whose meaning is watched. An entailment counts only if
/// it can be said with them.
#[derive(Clone, Debug, Default)]
pub struct Signature(Option<Watch>);

/// How a comparison is made. The default is that of `git owl diff`.
#[derive(Clone, Debug, Default)]
pub struct Options {
    logic: Option<Logic>,
    budget: Option<u64>,
}

/// What "follows" means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Logic {
    /// All of OWL 2 DL, under the Direct Semantics.
    Dl,
    /// Only the part of each version that lies in EL. Individuals and data properties are not watched.
    El,
}

impl Signature {
    /// All that both versions declare or use. This is the default.
    pub fn shared() -> Signature {
        Signature(None)
    }

    /// Exactly these terms, each an IRI, a CURIE or the last part of an IRI. A name that neither
    /// version knows is reported in [`Difference::notes`].
    pub fn of(terms: impl IntoIterator<Item = impl AsRef<str>>) -> Signature {
        Signature(Some(Watch::exactly(terms, "the signature")))
    }
}

impl Options {
    /// The logic to reason in.
    #[must_use]
    pub fn logic(mut self, logic: Logic) -> Options {
        self.logic = Some(logic);
        self
    }

    /// The steps that the exponential search may take before it leaves a term [`Undecided`].
    #[must_use]
    pub fn budget(mut self, steps: u64) -> Options {
        self.budget = Some(steps);
        self
    }
}

impl Versions {
    /// Reads two files, each in any syntax, with the imports that their catalogs place on disk.
    /// Nothing is fetched, and no `.git-owl.yml` applies.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or is no ontology. An import that is not found is no error: see
    /// [`Difference::missing_imports`].
    pub fn from_files(old: impl AsRef<Path>, new: impl AsRef<Path>) -> Result<Versions, Error> {
        let files = [old.as_ref(), new.as_ref()];
        on_own_threads(|| {
            let mut loader = Loader::default();
            let pair = Sides::of_files(files, Flags::default()).load(&mut loader)?.remove(0);
            Ok(Versions { entry: Entry::loaded(pair)?, store: loader.store })
        })
    }

    /// Reads the contents of two files, each in any syntax. All their imports count as missing.
    ///
    /// # Errors
    ///
    /// If either is no ontology.
    pub fn from_bytes(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Result<Versions, Error> {
        let (old, new) = (old.as_ref(), new.as_ref());
        on_own_threads(|| {
            let mut store = Store::default();
            let (old, new) = (read(&mut store, "old", old)?, read(&mut store, "new", new)?);
            let unread = only_in(&old, &new, Touch::Removed)
                .chain(only_in(&new, &old, Touch::Added))
                .collect();
            Ok(Versions { store, entry: Entry { old, new, unread, ..Entry::default() } })
        })
    }

    /// Finds the edits, and the entailments over the signature that they lose or gain.
    ///
    /// # Errors
    ///
    /// If a name in the signature could be either of two terms.
    pub fn compare(&mut self, signature: &Signature) -> Result<Difference, Error> {
        self.compare_with(signature, &Options::default())
    }

    /// Like [`Versions::compare`], with other options.
    ///
    /// # Errors
    ///
    /// As for [`Versions::compare`].
    pub fn compare_with(
        &mut self,
        signature: &Signature,
        options: &Options,
    ) -> Result<Difference, Error> {
        let (signature, budget) = (signature.0.clone(), options.budget);
        let logic = options.logic.map(|logic| match logic {
            Logic::Dl => reasoner::Logic::Dl,
            Logic::El => reasoner::Logic::El,
        });
        let flags = Flags { signature, logic, budget, detail: Detail::Full, ..Flags::default() };
        on_own_threads(|| {
            let plan =
                Settings::without_config(flags).plan(&ChangedPath { old: None, new: None })?;
            let entry = plan.run(&mut self.store, self.entry.clone())?;
            Ok(Difference::of(&self.store, &entry))
        })
    }
}

impl fmt::Debug for Versions {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Entry { old, new, .. } = &self.entry;
        out.debug_struct("Versions").field("old", &old.files).field("new", &new.files).finish()
    }
}

/// The caller's stack may be too small for a deeply nested expression.
fn on_own_threads<T: Send>(work: impl FnOnce() -> Result<T, Cause> + Send) -> Result<T, Error> {
    analysis::threads()
        .map_err(Cause::from)
        .and_then(|threads| threads.install(work))
        .map_err(Error)
}

/// One version without its imports. `side` stands for the name of its file.
fn read(store: &mut Store, side: &str, bytes: &[u8]) -> Result<Ontology, Cause> {
    let (own, mut ontology) = handed::parse(bytes).map_err(|error| format!("{side}: {error}"))?;
    let here = store.absorb(&own);
    for statement in &mut ontology.statements {
        statement.axiom = here[statement.axiom.index()];
        statement.annotations = here[statement.annotations.index()];
        if store.op(statement.axiom) == Op::Import {
            ontology.missing_imports.push(store.text(store.args(statement.axiom)[0]).into());
        }
    }
    ontology.missing_imports.sort();
    ontology.missing_imports.dedup();
    Ok(Ontology { files: vec![side.into()], ..ontology })
}

/// The missing imports that one version has and the other does not.
fn only_in(one: &Ontology, other: &Ontology, how: Touch) -> impl Iterator<Item = Unread> {
    let own = one.missing_imports.iter().filter(|iri| !other.missing_imports.contains(iri));
    own.map(move |iri| Unread { iri: iri.clone(), how: how.clone() })
}
