//! Every rendering: of a comparison, a check (`gate`), a log, and the other commands' results.
//!
//! JSON gives a value as it is. For people, [`Narrator`] turns a comparison into an [`outline`] of
//! [`words`], with a [`Wording`] for its terms, and the text, Markdown and HTML renderers lay that
//! out.

mod canonical;
pub mod changelog;
pub mod doctor;
pub mod excerpt;
pub mod explain;
pub mod gate;
mod html;
mod json;
mod keys;
pub mod lines;
pub mod log;
mod markdown;
pub mod merge;
mod narrate;
pub mod notes;
mod outline;
mod query;
pub mod reasons;
pub mod survey;
#[cfg(test)]
mod tests;
mod text;
mod vocabularies;
mod wording;
pub mod words;

pub use canonical::canonical;
pub use wording::Wording;

use std::io::{self, Write};

use self::narrate::Narrator;
use crate::analysis::Entry;
use crate::difference::Verdict;
use crate::model::Store;

/// The comparisons of one run, whose versions all live in one store.
pub struct Report<'a> {
    pub store: &'a Store,
    pub entries: &'a [Entry],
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

impl Report<'_> {
    /// The gravest verdict of any entry.
    pub fn verdict(&self) -> Verdict {
        self.entries.iter().map(|entry| entry.verdict()).max().unwrap_or(Verdict::Same)
    }
}

pub fn render(report: &Report, style: &Style, out: &mut dyn Write) -> io::Result<()> {
    render_after(Vec::new(), report, style, out)
}

/// Renders a report below some leading sections, such as the findings of a check. JSON has no
/// place for them: wrap [`json::value`] instead.
fn render_after(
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
fn render_sections(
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
