//! The arguments that `extract` and `forget` share.

use std::path::Path;

use super::scope::Scope;
use super::{Error, Result, output};
use crate::analysis::excerpt::{self, Failure, Source, Syntax};
use crate::analysis::signature::Watch;
use crate::report;

#[derive(clap::Args)]
#[command(mut_arg("signature", |arg| arg.help("Keep the terms in FILE, one IRI or CURIE a line")))]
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

fn absolute_iri(text: &str) -> std::result::Result<String, oxrdf::IriParseError> {
    oxrdf::NamedNode::new(text).map(oxrdf::NamedNode::into_string)
}

impl Input {
    /// The signature is that of `terms` if given, else of `--signature`, else of the config.
    pub fn load(&self, terms: Option<&Path>) -> Result<Source> {
        let mut flags = self.scope.flags()?;
        flags.signature = terms.map(Watch::from_file).transpose()?.or(flags.signature);
        Ok(Source::load(&self.input, flags)?)
    }
}

impl Target {
    pub fn at<'a>(&'a self, file: &'a Path) -> Result<excerpt::Target<'a>> {
        Ok(excerpt::Target::new(file, self.syntax, self.output_iri.as_deref())?)
    }
}

pub fn failed(source: &Source, failure: &Failure) -> Error {
    report::excerpt::failure(source, failure).join("\n").into()
}

/// Writes the warnings on a source, and then some lines, to standard error.
pub fn tell(source: &Source, lines: &[String]) {
    report::excerpt::warnings(source).iter().chain(lines).for_each(output::tell);
}
