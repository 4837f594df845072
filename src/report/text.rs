//! The outline for a terminal. Colour only repeats what the characters say.

use std::fmt::Write;

use owo_colors::Style as Paint;
use unicode_width::UnicodeWidthStr;

use super::outline::{Hunk, Line, Mark, Remark, Section, Tone};
use super::words::{Role, Words};

/// Where remarks start, if the line leaves room.
const MARGIN: usize = 64;
const INDENT: usize = 4;
/// However narrow the terminal, a line keeps this much room after its indentation.
const LEAST_ROOM: usize = 24;

pub struct Printer {
    pub out: String,
    color: bool,
    width: usize,
    column: usize,
}

fn tone_paint(tone: Tone) -> Paint {
    match tone {
        Tone::Calm => Paint::new().dimmed(),
        Tone::Warning => Paint::new().yellow(),
        Tone::Alarm => Paint::new().red().bold(),
    }
}

impl Printer {
    pub fn new(color: bool, width: Option<usize>) -> Printer {
        Printer { out: String::new(), color, width: width.unwrap_or(usize::MAX), column: 0 }
    }

    pub fn sections(&mut self, sections: &[Section]) {
        let is_brief = |section: &Section| section.hunks.is_empty() && section.notes.is_empty();
        for (at, section) in sections.iter().enumerate() {
            if at > 0 && !(is_brief(section) && is_brief(&sections[at - 1])) {
                self.end_line();
            }
            self.section(section);
        }
    }

    fn section(&mut self, section: &Section) {
        let verdict = match section.tone {
            Tone::Calm => Paint::new().green(),
            tone => tone_paint(tone),
        };
        self.flow(&section.headline, 2, |role| match role {
            Role::Strong => verdict.bold(),
            Role::Code => Paint::new().bold(),
            _ => Paint::new(),
        });
        self.end_line();
        for words in &section.summary {
            self.line(&Line::plain(words.clone()), 0);
        }
        for (at, hunk) in section.hunks.iter().enumerate() {
            if at == 0 || hunk.is_apart_from(&section.hunks[at - 1]) {
                self.end_line();
            }
            self.hunk(hunk);
        }
        if !section.hunks.is_empty() && !section.notes.is_empty() {
            self.end_line();
        }
        section.notes.iter().for_each(|line| self.line(line, 0));
    }

    pub fn hunk(&mut self, hunk: &Hunk) {
        if !hunk.heading.is_empty() {
            let heading = Words::from("@@ ").then(&hunk.heading).and(Role::Plain, " @@");
            let cyan = Paint::new().cyan();
            self.flow(
                &heading,
                3,
                |role| if matches!(role, Role::Term(_)) { cyan.bold() } else { cyan },
            );
            if !hunk.remark.words.is_empty() {
                let remark = Words::from(" ").then(&hunk.remark.words);
                self.flow(&remark, 3, |_| tone_paint(hunk.remark.tone));
            }
            self.end_line();
        }
        hunk.lines.iter().for_each(|line| self.line(line, 0));
    }

    pub fn line(&mut self, line: &Line, indent: usize) {
        if line.mark == Mark::Why {
            return;
        }
        let plain = Paint::new();
        let (mark, body) = match line.mark {
            Mark::Removed => (plain.red(), plain.red()),
            Mark::Added => (plain.green(), plain.green()),
            Mark::Changed => (plain.yellow(), plain),
            Mark::Lost => (plain.magenta().bold(), plain),
            Mark::Gained => (plain.blue().bold(), plain),
            Mark::Mended => (plain.green().bold(), plain),
            Mark::Inferred => (plain.blue(), plain),
            Mark::Fold => (plain.dimmed(), plain.dimmed()),
            Mark::Command => (plain, plain.bold()),
            Mark::None | Mark::Kept | Mark::Why => (plain, plain),
        };
        self.pad_to(indent);
        self.put(line.mark.prefix(), mark);
        if line.mark == Mark::Command {
            self.put(line.words.text(), body);
        } else {
            self.flow(&line.words, self.column + 2, |role| match role {
                Role::Plain | Role::Term(_) | Role::Code => body,
                Role::Strong => body.bold(),
                Role::Faint => body.dimmed(),
                Role::Keyword => body.italic(),
                Role::Deleted => plain.red(),
                Role::Inserted => plain.green(),
            });
        }
        self.remark(&line.remark, indent + 2 * INDENT);
        self.end_line();
        if line.mark != Mark::Fold {
            let is_consequence = matches!(line.mark, Mark::Lost | Mark::Gained | Mark::Mended);
            let step = if is_consequence { line.mark.prefix().len() + 2 } else { INDENT };
            line.children.iter().for_each(|child| self.line(child, indent + step));
        }
    }

    fn remark(&mut self, remark: &Remark, indent: usize) {
        if remark.words.is_empty() {
            return;
        }
        let last_start = self.width.saturating_sub(remark.words.text().width());
        if self.column + 2 > last_start {
            self.end_line();
        }
        let start = MARGIN.min(last_start).max(indent).max(self.column + 2);
        self.pad_to(start);
        self.flow(&remark.words, start, |role| match role {
            Role::Strong => Paint::new().bold(),
            _ => tone_paint(remark.tone),
        });
    }

    /// Writes words, breaking at spaces so that they fit and going on at `indent`.
    fn flow(&mut self, words: &Words, indent: usize, paint: impl Fn(Role) -> Paint) {
        let limit = self.width.max(indent + LEAST_ROOM);
        let pieces = words.runs().map(|(role, text)| match role {
            Role::Deleted => (role, format!("[-{text}-]")),
            Role::Inserted => (role, format!("{{+{text}+}}")),
            _ => (role, text.to_owned()),
        });
        let pieces: Vec<(Role, String)> = pieces.collect();
        let whole: String = pieces.iter().map(|(_, text)| text.as_str()).collect();
        let mut breaks = self.breaks(&whole, indent, limit).into_iter().peekable();
        let mut start = 0;
        for (role, text) in &pieces {
            let (mut from, end) = (start, start + text.len());
            while let Some(space) = breaks.next_if(|&space| space < end) {
                self.put(&whole[from..space], paint(*role));
                self.end_line();
                self.pad_to(indent);
                from = space + 1;
            }
            self.put(&whole[from..end], paint(*role));
            start = end;
        }
    }

    /// The offsets of the spaces that become line ends.
    fn breaks(&self, text: &str, indent: usize, limit: usize) -> Vec<usize> {
        let (mut breaks, mut column, mut offset) = (Vec::new(), self.column, 0);
        for word in text.split(' ') {
            if offset > 0 && column > indent + 1 && column + word.width() > limit {
                breaks.push(offset - 1);
                column = indent;
            }
            column += word.width() + 1;
            offset += word.len() + 1;
        }
        breaks
    }

    fn put(&mut self, text: &str, paint: Paint) {
        if self.color && !text.trim().is_empty() {
            let _ = write!(self.out, "{}", paint.style(text));
        } else {
            self.out.push_str(text);
        }
        self.column += text.width();
    }

    fn pad_to(&mut self, column: usize) {
        self.put(&" ".repeat(column.saturating_sub(self.column)), Paint::new());
    }

    pub fn end_line(&mut self) {
        self.out.push('\n');
        self.column = 0;
    }
}
