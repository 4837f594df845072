//! What `extract` and `forget` share: reading the source and its signature, saying what the check
//! found, and writing the result.

use std::io::Write;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use super::compare::{Configs, Scope};
use super::{Result, output};
use crate::extract::check::Check;
use crate::extract::document::{self, Document};
use crate::model::{Id, Ontology, Op, Store};
use crate::repo::{self, ChangedPath, Loader, Repo, Revisions, Snapshot};
use crate::report::Names;
use crate::report::words::count;
use crate::signature::{self, Signature, Watch};
use crate::syntax::{functional, rdf};

/// The most lines of a list that is only for illustration.
pub const SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Input {
    /// The entry file of the ontology, or REV:PATH
    #[arg(value_name = "INPUT")]
    input: String,
    #[command(flatten)]
    scope: Scope,
}

#[derive(clap::Args)]
pub struct Target {
    /// The syntax to write [default: by OUTPUT's extension, else functional]
    #[arg(long, value_enum, requires = "output")]
    syntax: Option<Syntax>,
    /// The IRI of the ontology that is written [default: none]
    #[arg(long, value_name = "IRI", requires = "output", value_parser = absolute_iri)]
    output_iri: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Syntax {
    Functional,
    Rdfxml,
    Turtle,
}

fn absolute_iri(text: &str) -> std::result::Result<String, oxrdf::IriParseError> {
    oxrdf::NamedNode::new(text).map(oxrdf::NamedNode::into_string)
}

pub struct Source {
    /// Freeing a large ontology piece by piece only delays the exit.
    pub store: ManuallyDrop<Store>,
    pub ontology: Ontology,
    pub axioms: Vec<Id>,
    pub signature: Signature,
    pub budget: u64,
    /// For the user, once no progress is being shown.
    pub warnings: Vec<String>,
}

impl Input {
    /// The signature is that of `terms` if given, else of `--signature`, else of the config.
    pub fn load(&self, terms: Option<&Path>) -> Result<Source> {
        let exact =
            terms.map_or_else(|| self.scope.watch(), |file| Watch::from_file(file).map(Some))?;
        let (snapshot, path) = Snapshot::of_argument(&self.input)?;
        let mut loader = Loader::default();
        let version = loader.load(&snapshot, &path)?;
        let (configs, watches) = match exact {
            Some(exact) => (Configs::default(), vec![exact]),
            None => configured(snapshot, path)?,
        };
        if watches.is_empty() {
            let input = &self.input;
            return Err(format!(
                "the config has no entry for {input}; name the terms with --signature"
            )
            .into());
        }
        let store = ManuallyDrop::new(loader.store);
        let mut warnings: Vec<String> = version.notes().collect();
        let ontology = version.ontology;
        warnings.extend(ontology.missing_imports.iter().map(|iri| {
            format!("The import <{iri}> was not found, so nothing of it is in the result.")
        }));
        let signature = signature::resolve(&store, &ontology, &ontology, &watches)?;
        let (axioms, budget) = (ontology.logical_axioms(&store), self.scope.budget(&configs));
        Ok(Source { store, ontology, axioms, signature, budget, warnings })
    }
}

/// The config of the input's revision, or else of the working tree.
fn configured(snapshot: Snapshot, path: String) -> Result<(Configs, Vec<Watch>)> {
    let (snapshot, path) = match (snapshot.repo(), Repo::discover()) {
        (Some(_), _) => (snapshot, path),
        (None, Ok(repo)) => (Snapshot::working_tree(&repo)?, repo.path_from_top(&path)?),
        (None, Err(_)) => return Ok(Default::default()),
    };
    let configs = Configs::for_reading(&Revisions { old: Snapshot::empty(), new: snapshot })?;
    let watches = configs.watches(&ChangedPath { old: None, new: Some(path) })?;
    Ok((configs, watches))
}

impl Source {
    /// The listed entities of every kind.
    pub fn listed(&self) -> Vec<Id> {
        [&self.signature.terms[..], &self.signature.others].concat()
    }

    /// The listed names that the ontology lacks, in a sentence.
    pub fn unknown(&self) -> Option<String> {
        let unknown = &self.signature.unknown;
        let shown = unknown.iter().take(SHOWN).map(String::as_str).collect::<Vec<_>>().join(", ");
        let more = if unknown.len() > SHOWN { ", …" } else { "" };
        let names = count(unknown.len(), "listed term");
        (!unknown.is_empty()).then(|| format!("The ontology does not have {names}: {shown}{more}."))
    }

    pub fn names(&self) -> Names<'_> {
        Names::new(&self.store, &[&self.ontology])
    }

    pub fn warn(&self) {
        for warning in self.warnings.iter().chain(&self.unknown()) {
            output::tell(format_args!("warning: {warning}"));
        }
    }

    /// Indented lines in Manchester syntax, sorted.
    pub fn list(&self, axioms: &[Id], most: usize) -> Vec<String> {
        let names = self.names();
        let line = |&axiom: &Id| format!("    {}", names.words(axiom).clipped(500).text());
        let mut lines: Vec<String> = axioms.iter().map(line).collect();
        lines.sort();
        lines.dedup();
        if lines.len() > most {
            let more = lines.split_off(most).len();
            lines.push(format!("    … and {more} more"));
        }
        lines
    }

    /// What the check allows us to say. A result that fails it is not to be written.
    pub fn verdict(&self, check: Check, terms: usize) -> Result<String> {
        let terms = count(terms, "term");
        Ok(match check {
            Check::Proved => {
                format!("Checked: it has the same entailments as the source over {terms}.")
            }
            Check::Partly(axioms) => format!(
                "Checked in part: no entailment over {terms} differs in the reasoned language, but \
                 the check cannot vouch for {} outside it.",
                count(axioms, "axiom")
            ),
            Check::Unsettled => format!(
                "Not proved: the check found no difference over {terms}, but could not settle \
                 that there is none."
            ),
            Check::Failed(term) => {
                let term = term.map(|term| format!(" for {}", self.names().title(term).text()));
                let term = term.unwrap_or_default();
                return Err(format!(
                    "the result differs from the source{term}, so it was not written"
                )
                .into());
            }
        })
    }
}

impl Target {
    fn syntax(&self, file: &Path) -> Result<Syntax> {
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(match (self.syntax, extension.as_str()) {
            (Some(syntax), _) => syntax,
            (None, "owl" | "rdf" | "xml") => Syntax::Rdfxml,
            (None, "ttl") => Syntax::Turtle,
            (None, "obo" | "omn" | "owx" | "json" | "jsonld" | "nt" | "gz") => {
                let problem = format!(
                    "cannot write .{extension} files; use .ofn, .owl or .ttl, or give --syntax"
                );
                return Err(problem.into());
            }
            (None, _) => Syntax::Functional,
        })
    }

    /// Fails early on a file that could not be written at the end.
    pub fn prepare(&self, file: &Path) -> Result<()> {
        self.syntax(file).map(|_| ())
    }

    /// Returns lines on what the syntax could not hold.
    pub fn write(&self, file: &Path, store: &mut Store, document: Document) -> Result<Vec<String>> {
        let Document { mut statements, prefixes, .. } = document;
        if let Some(iri) = &self.output_iri {
            let iri = store.iri(iri);
            statements.push(document::statement(store.node(Op::OntologyIri, &[iri])));
        }
        let syntax = self.syntax(file)?;
        let text = match syntax {
            Syntax::Functional => functional::document(store, &statements, &prefixes),
            Syntax::Rdfxml => rdf::write_xml(store, &statements, &prefixes)?,
            Syntax::Turtle => rdf::write_turtle(store, &statements, &prefixes),
        };
        replace(file, &text).map_err(|error| format!("{}: {error}", repo::paths::text(file)))?;
        let unmapped = statements.iter().filter(|it| store.op(it.axiom) == Op::Unmapped).count();
        let note = format!(
            "{} that OWL has no axiom for can stand only as a comment in this syntax.",
            count(unmapped, "statement")
        );
        Ok((unmapped > 0 && matches!(syntax, Syntax::Functional))
            .then_some(note)
            .into_iter()
            .collect())
    }
}

/// A reader of the file sees the old content or all of the new. A symbolic link is followed, and a
/// device or pipe is simply written to.
fn replace(file: &Path, text: &str) -> std::io::Result<()> {
    let old = std::fs::metadata(file).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return std::fs::write(file, text);
    }
    let file = file.canonicalize().unwrap_or_else(|_| PathBuf::from(file));
    let folder = Path::new(".").join(file.parent().unwrap_or(Path::new("")));
    // Unlike tempfile's own, a file made this way has the permissions that the umask gives.
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut new = tempfile::Builder::new().make_in(folder, create)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(text.as_bytes())?;
    new.as_file().sync_data()?;
    new.persist(file).map(|_| ()).map_err(|failure| failure.error)
}
