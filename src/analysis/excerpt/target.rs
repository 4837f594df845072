//! Writing an excerpt to a file.

use std::error::Error as AnyError;
use std::path::Path;

use crate::extract::document::{self, Document};
use crate::model::{Op, Store};
use crate::platform::files;
use crate::platform::paths;
use crate::syntax::{functional, rdf};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Syntax {
    Functional,
    Rdfxml,
    Turtle,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot write .{0} files; use .ofn, .owl or .ttl, or give --syntax")]
    Extension(String),
    /// What the syntax cannot hold.
    #[error(transparent)]
    Syntax(Box<dyn AnyError + Send + Sync>),
    #[error("{file}: {error}")]
    File { file: String, error: std::io::Error },
}

pub struct Target<'a> {
    pub file: &'a Path,
    syntax: Syntax,
    /// The IRI of the ontology that is written.
    iri: Option<&'a str>,
}

impl<'a> Target<'a> {
    /// Without a syntax, the file's extension decides.
    pub fn new(
        file: &'a Path,
        syntax: Option<Syntax>,
        iri: Option<&'a str>,
    ) -> Result<Target<'a>, Error> {
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let syntax = match (syntax, extension.as_str()) {
            (Some(syntax), _) => syntax,
            (None, "owl" | "rdf" | "xml") => Syntax::Rdfxml,
            (None, "ttl") => Syntax::Turtle,
            (None, "obo" | "omn" | "owx" | "json" | "jsonld" | "nt" | "gz") => {
                return Err(Error::Extension(extension));
            }
            (None, _) => Syntax::Functional,
        };
        Ok(Target { file, syntax, iri })
    }

    /// Returns how many statements the syntax could hold only as comments.
    pub fn write(&self, store: &mut Store, document: &Document) -> Result<usize, Error> {
        let (mut statements, prefixes) = (document.statements.clone(), &document.prefixes);
        if let Some(iri) = self.iri {
            let iri = store.iri(iri);
            statements.push(document::statement(store.node(Op::OntologyIri, &[iri])));
        }
        let text = match self.syntax {
            Syntax::Functional => functional::document(store, &statements, prefixes),
            Syntax::Rdfxml => rdf::write_xml(store, &statements, prefixes)
                .map_err(|error| Error::Syntax(error.into()))?,
            Syntax::Turtle => rdf::write_turtle(store, &statements, prefixes),
        };
        files::replace(self.file, files::Before::Anything, text.as_bytes())
            .map_err(|error| Error::File { file: paths::text(self.file), error })?;
        let unmapped = statements.iter().filter(|it| store.op(it.axiom) == Op::Unmapped).count();
        Ok(if matches!(self.syntax, Syntax::Functional) { unmapped } else { 0 })
    }
}
