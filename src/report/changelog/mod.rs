//! Release notes. For people, `notes` gives the words and `layout` sets them as text or Markdown.
//! `rows` gives the same changes as JSON and TSV, and `kgcl` as instructions.

mod kgcl;
mod layout;
mod notes;
mod rows;

use std::io::{self, Write};

use super::{Narrator, Report, Style, render};
use crate::analysis::Entry;
use crate::analysis::release::{Release, Step};
use crate::model::Store;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Markdown,
    Json,
    Tsv,
    Kgcl,
}

pub struct Changelog<'a> {
    pub store: &'a Store,
    /// What the old and the new version are called.
    pub versions: [String; 2],
    pub entries: &'a [Entry],
    /// What the release does to others' files.
    pub downstream: &'a [Entry],
    pub release: &'a Release,
    /// Whether long tables are given in full.
    pub is_whole: bool,
}

impl Changelog<'_> {
    pub fn render(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let style = Style { all: self.is_whole, ..Style::default() };
        let narrator = |entry| Narrator::new(self.store, entry, &style);
        let narrators: Vec<Narrator> = self.entries.iter().map(narrator).collect();
        let (text, layout) = match format {
            Format::Json => return rows::json(self, &narrators, out),
            Format::Tsv => return rows::tsv(self, &narrators, out),
            Format::Kgcl => return kgcl::write(self, &narrators, out),
            Format::Text => (layout::text(&notes::blocks(self, &narrators)), super::Format::Text),
            Format::Markdown => {
                (layout::markdown(&notes::blocks(self, &narrators)), super::Format::Markdown)
            }
        };
        out.write_all(text.as_bytes())?;
        if self.downstream.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        let report = Report { store: self.store, entries: self.downstream };
        render(&report, &Style { format: layout, ..style }, out)
    }

    /// Why a limit on the step is not met.
    pub fn refusal(&self) -> String {
        let Release { step, is_settled, .. } = self.release;
        let doubt = if *is_settled { "" } else { " at least, and may be larger" };
        format!("The step is {}{doubt}.", step_name(*step))
    }
}

fn step_name(step: Step) -> &'static str {
    match step {
        Step::None => "none",
        Step::Patch => "patch",
        Step::Minor => "minor",
        Step::Major => "major",
    }
}
