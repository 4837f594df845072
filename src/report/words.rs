//! A run of text in which each word knows what it is, so that every format can style it.
//!
//! All text enters through [`Words::push`], which spells out control characters. So nothing that an
//! ontology says can move a cursor, reorder a line or start a new one.

use std::fmt::{self, Write};

use crate::model::Id;
use crate::names::is_unsafe;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Plain,
    Strong,
    Faint,
    Keyword,
    /// The name of the term with this `Iri`.
    Term(Id),
    /// A path or a command.
    Code,
    /// The two sides of a change within a line.
    Deleted,
    Inserted,
}

/// Compares by text first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Words {
    text: String,
    /// The end of each run of one role.
    runs: Vec<(usize, Role)>,
}

impl Words {
    pub fn new(role: Role, text: &str) -> Words {
        Words::default().and(role, text)
    }

    pub fn push(&mut self, role: Role, text: &str) {
        if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
            self.text.push_str(text);
        } else {
            for c in text.chars() {
                let _ = match c {
                    _ if is_unsafe(c) => write!(self.text, "{}", c.escape_default()),
                    _ => self.text.write_char(c),
                };
            }
        }
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some((end, last)) if *last == role => *end = self.text.len(),
            _ => self.runs.push((self.text.len(), role)),
        }
    }

    pub fn plain(&mut self, text: &str) {
        self.push(Role::Plain, text);
    }

    pub fn append(&mut self, other: &Words) {
        if other
            .runs
            .first()
            .is_some_and(|first| self.runs.last().is_some_and(|last| last.1 == first.1))
        {
            self.runs.pop();
        }
        self.runs.extend(other.runs.iter().map(|&(end, role)| (self.text.len() + end, role)));
        self.text.push_str(&other.text);
    }

    pub fn and(mut self, role: Role, text: &str) -> Words {
        self.push(role, text);
        self
    }

    pub fn then(mut self, other: &Words) -> Words {
        self.append(other);
        self
    }

    pub fn join(parts: impl IntoIterator<Item = Words>, separator: &Words) -> Words {
        let joined = parts.into_iter().reduce(|all, part| all.then(separator).then(&part));
        joined.unwrap_or_default()
    }

    /// The same text in one role.
    pub fn as_role(&self, role: Role) -> Words {
        Words::new(role, &self.text)
    }

    /// With other words in place of its start; `None` if it does not start so.
    pub fn with_start(&self, start: &Words, other: &Words) -> Option<Words> {
        let rest = self.text.strip_prefix(start.text())?;
        Some(other.clone().then(&self.slice(self.text.len() - rest.len()..self.text.len())))
    }

    /// With other words in place of its end; `None` if it does not end so.
    pub fn with_end(&self, end: &Words, other: &Words) -> Option<Words> {
        let rest = self.text.strip_suffix(end.text())?;
        Some(self.slice(0..rest.len()).then(other))
    }

    fn slice(&self, range: std::ops::Range<usize>) -> Words {
        let (mut words, mut start) = (Words::default(), range.start);
        for &(end, role) in self.runs.iter().filter(|run| run.0 > range.start) {
            let end = end.min(range.end);
            words.push(role, &self.text[start..end]);
            start = end;
        }
        words
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn runs(&self) -> impl Iterator<Item = (Role, &str)> {
        let starts = [0].into_iter().chain(self.runs.iter().map(|&(end, _)| end));
        starts.zip(&self.runs).map(|(start, &(end, role))| (role, &self.text[start..end]))
    }

    /// At most `bytes` of the text, and a word on how much is left out.
    pub fn clipped(mut self, bytes: usize) -> Words {
        if self.text.len() <= bytes {
            return self;
        }
        let end = self.text.floor_char_boundary(bytes);
        let left_out = self.text[end..].chars().count();
        self.text.truncate(end);
        self.runs.truncate(self.runs.partition_point(|&(run_end, _)| run_end < end) + 1);
        self.runs.last_mut().into_iter().for_each(|run| run.0 = end);
        self.and(Role::Faint, &format!("… ({})", count(left_out, "more character")))
    }
}

impl<T: AsRef<str>> From<T> for Words {
    fn from(text: T) -> Words {
        Words::new(Role::Plain, text.as_ref())
    }
}

impl fmt::Display for Words {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.text)
    }
}

/// A text without the control characters that a file may have put in it.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// `1,204`.
pub fn number(n: usize) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", number(n / 1000), n % 1000) }
}

/// `1 class`, `1,204 classes`.
pub fn count(n: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if n == 1 => format!("1 {noun}"),
        Some(stem) if !stem.ends_with('e') => format!("{} {stem}ies", number(n)),
        _ if noun.ends_with('s') => format!("{} {noun}es", number(n)),
        _ => format!("{} {noun}s", number(n)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_that_steer_a_display_are_spelled_out() {
        let words = Words::from("é\u{1b}[2J\n\u{202e}\u{9b}");
        assert_eq!(words.text(), r"é\u{1b}[2J\n\u{202e}\u{9b}");
    }

    #[test]
    fn clipping_keeps_roles_and_whole_characters() {
        let words = Words::new(Role::Keyword, "ab").and(Role::Code, "ééé").and(Role::Plain, "z");
        let clipped = words.clipped(5);
        let expected =
            [(Role::Keyword, "ab"), (Role::Code, "é"), (Role::Faint, "… (3 more characters)")];
        assert_eq!(clipped.runs().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn counts_read_as_english() {
        let counts = [count(1, "class"), count(1_002_030, "class"), count(0, "property")];
        assert_eq!(counts, ["1 class", "1,002,030 classes", "0 properties"]);
    }
}
