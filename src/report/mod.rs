//! Every rendering of a comparison.
//!
//! JSON gives the comparison as it is. For people, [`Narrator`] turns it into an [`outline`] of
//! [`words`], with [`Names`] for its terms, and the text, Markdown and HTML renderers lay that out.

mod canonical;
pub mod explain;
mod html;
pub mod json;
pub mod log;
mod markdown;
mod names;
mod narrate;
pub mod outline;
pub mod reasons;
#[cfg(test)]
mod tests;
mod text;
pub mod words;

pub use canonical::canonical;
pub use names::{Names, parse_query};
pub use narrate::Narrator;

use std::io::{self, Write};

use crate::difference::{Change, Comparison, Edit, Relation, Verdict};
use crate::model::{Id, Ontology, Store};

/// The comparisons of one run, whose versions all live in one store.
pub struct Report<'a> {
    pub store: &'a Store,
    pub entries: Vec<Entry>,
}

/// One ontology in its two versions.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub path: String,
    /// Where the old version stands, if that is elsewhere.
    pub old_path: Option<String>,
    pub old: Ontology,
    pub new: Ontology,
    pub comparison: Comparison,
    /// Sentences for the reader, such as that a listed term is unknown. Missing imports are
    /// reported without one.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Markdown,
    Html,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub format: Format,
    pub color: bool,
    /// The columns of the terminal. Without one, long lines are left whole.
    pub width: Option<usize>,
    /// Whether to list what would be folded. The comparison should have `Detail::Full`.
    pub all: bool,
    /// Whether to show the justifications that the comparison holds.
    pub explain: bool,
}

impl Entry {
    /// The version that has the axiom of an edit.
    pub fn version(&self, change: Change) -> &Ontology {
        match change {
            Change::Removed => &self.old,
            Change::Added => &self.new,
        }
    }

    /// The classes that gained or lost a superclass as a side effect, some more than once.
    fn side_effects<'a>(&'a self, store: &'a Store) -> impl Iterator<Item = Id> + 'a {
        let witnesses =
            self.comparison.lost.witnesses.iter().chain(&self.comparison.gained.witnesses);
        let examples = witnesses.filter(|witness| witness.relation == Relation::SideEffect);
        examples.filter_map(|witness| witness.example.map(|id| store.args(id)[0]).or(witness.term))
    }

    pub fn file_of(&self, edit: &Edit) -> &str {
        self.version(edit.change).files.get(edit.file as usize).unwrap_or(&self.path)
    }
}

impl Report<'_> {
    /// The gravest verdict of any entry.
    pub fn verdict(&self) -> Verdict {
        self.entries.iter().map(|entry| entry.comparison.verdict()).max().unwrap_or(Verdict::Same)
    }
}

pub fn render(report: &Report, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    render_after(Vec::new(), report, style, out)
}

/// Renders a report below some leading sections, such as the findings of a check. JSON has no
/// place for them: wrap [`json::value`] instead.
pub fn render_after(
    leading: Vec<outline::Section>,
    report: &Report,
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    if style.format == Format::Json {
        return json::write(report, out);
    }
    let narrator = |entry| Narrator::new(report.store, entry, style);
    let narrators: Vec<Narrator> = report.entries.iter().map(narrator).collect();
    let mut sections = leading;
    sections.extend(narrators.iter().map(Narrator::section));
    if style.format == Format::Html {
        return html::write(&sections, &narrators, out);
    }
    render_sections(&sections, style, out)
}

/// Renders sections by themselves, as Markdown if the style asks for it and else as text.
pub fn render_sections(
    sections: &[outline::Section],
    style: &Style,
    out: &mut dyn Write,
) -> io::Result<()> {
    if style.format == Format::Markdown {
        return out.write_all(markdown::document(sections).as_bytes());
    }
    let mut printer = text::Printer::new(style.color, style.width);
    printer.sections(sections);
    out.write_all(printer.out.as_bytes())
}
