//! A report as sections, hunks and lines. Text, Markdown and HTML all render this one outline,
//! which is why they say the same in the same words.

use super::words::Words;
use crate::model::Id;

/// A headline with what belongs to it: one ontology, or the findings of a check.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub tone: Tone,
    pub headline: Words,
    /// Totals, right below the headline. Like the notes, they are kept when a report is cut short.
    pub summary: Vec<Words>,
    pub hunks: Vec<Hunk>,
    /// What limits the answer, or what to do next. They come last.
    pub notes: Vec<Line>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    #[default]
    Calm,
    Warning,
    Alarm,
}

/// Lines under a heading, mostly that of a term.
#[derive(Clone, Debug, Default)]
pub struct Hunk {
    /// Without one, the lines stand by themselves.
    pub heading: Words,
    /// What became of the term, such as `new class`.
    pub remark: Remark,
    /// The `Iri` of the term.
    pub about: Option<Id>,
    pub lines: Vec<Line>,
    /// If it stands for several terms with the same edits: their own hunks, for a reader who can
    /// unfold them.
    pub members: Vec<Hunk>,
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub mark: Mark,
    pub words: Words,
    pub remark: Remark,
    /// The `Iri`s of the terms whose meaning the line reports on.
    pub about: Vec<Id>,
    /// On a page: where an edit stands, and the kinds of edit that it counts among. The names of
    /// those are the keys of `TAGS` in `page.js`.
    pub place: Words,
    pub tags: Vec<String>,
    /// It is an addition that takes the place of the removal on the line before.
    pub replaces: bool,
    /// Indented below it. Those of a [`Mark::Fold`] appear only where a reader can unfold them.
    pub children: Vec<Line>,
}

/// A few words in the margin.
#[derive(Clone, Debug, Default)]
pub struct Remark {
    pub tone: Tone,
    pub words: Words,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    #[default]
    None,
    Removed,
    Added,
    Changed,
    /// An axiom that both versions have, among edits.
    Kept,
    Lost,
    Gained,
    /// What was unsatisfiable is so no longer.
    Mended,
    Inferred,
    /// It stands for lines that are left out.
    Fold,
    /// On a page, it opens into the axioms that the line above it follows from.
    Why,
    /// A command to copy or a line of a file, which is never wrapped.
    Command,
}

impl Mark {
    /// What starts the line, padded so that lines of a kind align.
    pub fn prefix(self) -> &'static str {
        match self {
            Mark::None | Mark::Command | Mark::Why => "",
            Mark::Removed => "- ",
            Mark::Added => "+ ",
            Mark::Changed => "~ ",
            Mark::Kept => "  ",
            Mark::Lost => "lost    ",
            Mark::Gained => "gained  ",
            Mark::Mended => "mended  ",
            Mark::Inferred => "  inferred ",
            Mark::Fold => "… ",
        }
    }
}

impl Hunk {
    /// Whether a blank line comes between it and the one before. Bare headings make a list.
    pub fn is_apart_from(&self, before: &Hunk) -> bool {
        !before.lines.is_empty() || !self.lines.is_empty() && !self.heading.is_empty()
    }
}

impl Remark {
    pub fn new(tone: Tone, words: impl Into<Words>) -> Remark {
        Remark { tone, words: words.into() }
    }

    /// Says one more thing.
    pub fn add(&mut self, words: &Words) {
        if !self.words.is_empty() && !words.is_empty() {
            self.words.plain("; ");
        }
        self.words.append(words);
    }
}

impl Line {
    pub fn new(mark: Mark, words: impl Into<Words>) -> Line {
        Line { mark, words: words.into(), ..Line::default() }
    }

    pub fn plain(words: impl Into<Words>) -> Line {
        Line::new(Mark::None, words)
    }

    pub fn remarked(self, tone: Tone, words: impl Into<Words>) -> Line {
        Line { remark: Remark::new(tone, words), ..self }
    }

    pub fn above(self, children: Vec<Line>) -> Line {
        Line { children, ..self }
    }
}
