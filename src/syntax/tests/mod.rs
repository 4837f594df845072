//! Tests that go through [`scan`], whatever the syntax, and their helpers.

mod faults;
mod files;
mod fuzz;
mod jsonld;
mod oracle;
mod random;
mod rdf;
mod resaves;
mod turtle;
mod writers;
mod xml;

use super::{Declared, Document, SyntaxError, functional, scan};

pub const EVERYTHING: &str = include_str!("../../../tests/fixtures/syntax/everything.ofn");
const EVERYTHING_MANCHESTER: &str = include_str!("../../../tests/fixtures/syntax/everything.omn");
// These three are as the OWL API saves the first.
const EVERYTHING_OWL_XML: &str = include_str!("../../../tests/fixtures/syntax/everything.owx");
const EVERYTHING_RDF_XML: &str = include_str!("../../../tests/fixtures/syntax/everything.rdf");
const EVERYTHING_TURTLE: &str = include_str!("../../../tests/fixtures/syntax/everything.ttl");
/// As rdflib saves the last.
const EVERYTHING_JSON_LD: &str = include_str!("../../../tests/fixtures/syntax/everything.jsonld");
const BAKERY: &str = include_str!("../../../tests/fixtures/syntax/bakery.jsonld");
pub const PANTRY: &str = include_str!("../../../tests/fixtures/syntax/pantry.obo");
/// As ROBOT saves the last.
pub const PANTRY_JSON: &str = include_str!("../../../tests/fixtures/syntax/pantry.json");

/// Reads a file that has no imports to learn from.
pub fn load(bytes: impl AsRef<[u8]>) -> Result<Document, SyntaxError> {
    let (scanned, mut declared) = (scan(bytes.as_ref())?, Declared::default());
    scanned.declare(&mut declared);
    scanned.finish(&declared)
}

pub fn error(bytes: impl AsRef<[u8]>) -> String {
    load(bytes).err().expect("an error").headline()
}

/// All that a file says, as text that is equal exactly when that is.
pub fn canonical(bytes: impl AsRef<[u8]>) -> String {
    let document = load(bytes).unwrap_or_else(|error| panic!("{error}"));
    functional::document(&document.store, &document.statements, &[])
}

/// The lines of [`canonical`] that are statements.
pub fn axioms(text: &str) -> Vec<String> {
    let text = canonical(text);
    let lines = text.lines().filter(|line| line.ends_with(')') && line.len() > 1);
    lines.filter(|line| !line.starts_with("Prefix(")).map(str::to_owned).collect()
}
