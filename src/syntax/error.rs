//! Why a file cannot be read, and where: the line and column, and that line with a caret under it.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::Lines;

/// Characters of a long line that are shown on each side of the caret.
const REACH: usize = 50;

/// The caller adds the file's name and revision.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub line: u32,
    pub column: u32,
    pub message: String,
    /// The file is JSON-LD, and may be readable given a context that it names.
    pub lacks_context: bool,
    /// What the line holds before the column, and from it on, made safe to show.
    around: Option<Box<[String; 2]>>,
}

impl SyntaxError {
    /// An error at a byte offset into `text`. One at the end of the text is put after its last word.
    pub fn at(text: &str, offset: usize, message: impl Into<String>) -> SyntaxError {
        let offset = if offset < text.len() { offset } else { text.trim_end_matches('\n').len() };
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let line = Lines::new(text).at(before.len());
        let before = before.rsplit('\n').next().unwrap_or(before);
        let after = after.split('\n').next().unwrap_or(after);
        SyntaxError {
            line,
            column: before.chars().count() as u32 + 1,
            message: message.into(),
            lacks_context: false,
            around: Some(Box::new([last_part(before), first_part(after)])),
        }
    }

    /// An error at a line and column of `text`, both counted from 1.
    pub fn at_place(text: &str, line: usize, column: usize, message: impl Into<String>) -> Self {
        let start: usize =
            text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        let own = text[start..].chars().take_while(|&c| c != '\n');
        let before: usize = own.take(column.saturating_sub(1)).map(char::len_utf8).sum();
        SyntaxError::at(text, start + before, message)
    }

    /// An error about all that starts on a line, such as a limit that it passes.
    pub fn on_line(line: u32, message: impl Into<String>) -> SyntaxError {
        SyntaxError { line, column: 1, message: message.into(), lacks_context: false, around: None }
    }

    /// An error about the file as a whole.
    pub fn at_start(message: impl Into<String>) -> SyntaxError {
        SyntaxError::on_line(1, message)
    }

    /// The same error, where its text is one line of a file.
    pub fn moved_to(self, line: u32) -> SyntaxError {
        SyntaxError { line, ..self }
    }

    pub fn for_lack_of_context(self) -> SyntaxError {
        SyntaxError { lacks_context: true, ..self }
    }

    /// The place and the cause, on one line.
    pub fn headline(&self) -> String {
        format!("line {}, column {}: {}", self.line, self.column, self.message)
    }

    /// The line of the file with its number, and the caret below it.
    pub fn excerpt(&self) -> Option<[String; 2]> {
        let [before, after] = self.around.as_deref()?;
        let number = self.line.to_string();
        let (margin, indent) = (" ".repeat(number.len()), " ".repeat(before.width()));
        Some([format!("{number} | {before}{after}"), format!("{margin} | {indent}^")])
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.headline())?;
        self.excerpt().iter().flatten().try_for_each(|line| write!(out, "\n  {line}"))
    }
}

impl std::error::Error for SyntaxError {}

fn first_part(text: &str) -> String {
    let cut = text.chars().nth(REACH).map(|_| '…');
    text.chars().take(REACH).map(visible).chain(cut).collect()
}

fn last_part(text: &str) -> String {
    let start = text.char_indices().nth_back(REACH - 1).map_or(0, |(at, _)| at);
    (start > 0).then_some('…').into_iter().chain(text[start..].chars().map(visible)).collect()
}

/// A character that neither commands a terminal nor turns the line around.
pub fn visible(character: char) -> char {
    match character {
        '\t' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_stands_under_the_column_as_a_terminal_draws_it() {
        let text = "first\n\t心 x\u{1b}[0m\nlast";
        assert_eq!(
            SyntaxError::at(text, text.find('x').unwrap(), "no").to_string(),
            "line 2, column 4: no\n  2 |  心 x\u{fffd}[0m\n    |     ^"
        );
        assert_eq!(SyntaxError::at_place(text, 2, 4, "no"), SyntaxError::at(text, 11, "no"));
    }

    #[test]
    fn a_long_line_is_cut_around_the_caret() {
        let text = format!("{}x{}", "a".repeat(999), "b".repeat(999));
        let shown = SyntaxError::at(&text, 999, "no").to_string();
        let lines: Vec<&str> = shown.lines().collect();
        assert_eq!(lines[1], format!("  1 | …{}x{}…", "a".repeat(50), "b".repeat(49)));
        assert_eq!(lines[1].chars().position(|c| c == 'x'), lines[2].find('^'));
    }

    #[test]
    fn the_end_of_a_file_is_shown_on_its_last_line() {
        assert_eq!(SyntaxError::at("a(\n\n", 4, "no").headline(), "line 1, column 3: no");
    }
}
