//! The outline as a pull-request comment.
//!
//! Escaping cannot stop a forge from turning `@name`, `#1` or a URL into a link, but code can. So
//! hunks and notes are the terminal's text in fenced blocks, and in headlines and totals all but
//! plain prose is a code span.
//!
//! A comment has a size limit. Headlines and totals are placed first, then notes, and the hunks
//! share what room is left, the first of each section first.

use super::outline::{Hunk, Section};
use super::text::Printer;
use super::words::{Role, Words, count};

/// GitHub's limit is in characters. Bytes are never fewer, however a forge counts.
pub const LIMIT: usize = 65_536;
/// What a comment shows without scrolling sideways.
const WIDTH: usize = 100;
/// The bytes of a headline or total, of a section's notes, and of a hunk when room is short.
const HEADLINE: usize = 400;
const NOTES: usize = 8_000;
const HUNK: usize = 4_000;
/// A section with more lines than this starts folded.
const OPEN_LINES: usize = 40;
/// Room for the tags, fences and sentences around the blocks of one section.
const FRAME: usize = 250;

pub fn document(sections: &[Section]) -> String {
    let mut room = LIMIT - FRAME;
    let mut heads = Vec::new();
    for section in sections {
        let head = head(section);
        let is_brief = section.hunks.is_empty() && section.notes.is_empty();
        let Some(left) = room.checked_sub(head.len() + if is_brief { 0 } else { FRAME }) else {
            break;
        };
        room = left;
        heads.push(head);
    }
    let (shown, left_out) = sections.split_at(heads.len());

    let notes = shown.iter().map(|section| {
        let mut printer = Printer::new(false, Some(WIDTH));
        section.notes.iter().for_each(|line| printer.line(line, 0));
        let block = Block::of(&printer.out, NOTES.min(room / 2));
        room -= block.size();
        block
    });
    let notes: Vec<Block> = notes.collect();

    let mut out = String::new();
    let mut waiting = shown.iter().filter(|section| !section.hunks.is_empty()).count();
    for ((section, head), notes) in shown.iter().zip(heads).zip(notes) {
        out += &head;
        if !section.hunks.is_empty() {
            // The first sections matter most, but each later one keeps a share.
            waiting -= 1;
            let (block, omitted) = hunks(&section.hunks, room - (waiting * HUNK).min(room / 2));
            room -= block.size();
            let open = if block.text.lines().count() <= OPEN_LINES { " open" } else { "" };
            out += &format!("<details{open}><summary>Details</summary>\n\n{}", block.fenced());
            if omitted > 0 {
                out += &does_not_fit(&count(omitted, "more hunk"));
            }
            out += "</details>\n\n";
        }
        out += &notes.fenced();
    }
    if !left_out.is_empty() {
        out += &does_not_fit(&count(left_out.len(), "more section"));
    }
    out
}

fn does_not_fit(what: &str) -> String {
    format!("{what} did not fit. The text and HTML reports have no such limit.\n\n")
}

fn head(section: &Section) -> String {
    let mut head = format!("### {}\n\n", inline(&section.headline));
    section.summary.iter().for_each(|words| head += &format!("{}\n\n", inline(words)));
    head
}

fn inline(words: &Words) -> String {
    inline_within(words, HEADLINE)
}

/// Words as Markdown in which nothing from an ontology can become markup, cut to some bytes.
pub fn inline_within(words: &Words, bytes: usize) -> String {
    let is_prose = |text: &str| {
        let is_safe =
            |c: char| c.is_ascii_alphabetic() || c.is_ascii_digit() || " ,;:.()…".contains(c);
        let joins = |pair: &[u8]| matches!(pair[0], b'.' | b':') && pair[1] != b' ';
        text.chars().all(is_safe) && !text.as_bytes().windows(2).any(joins)
    };
    let (mut out, mut code) = (String::new(), String::new());
    let words = words.clone().clipped(bytes);
    for (role, text) in words.runs().chain([(Role::Plain, "")]) {
        if !matches!(role, Role::Plain | Role::Strong | Role::Faint) || !is_prose(text) {
            // Spans that touch would merge their backticks, so neighbours share one.
            code += text;
            continue;
        }
        if !code.is_empty() {
            let ticks = "`".repeat(longest_ticks(&code) + 1);
            let pad = if ticks.len() > 1 { " " } else { "" };
            out.extend([&ticks, pad, &std::mem::take(&mut code), pad, &ticks]);
        }
        out += text;
    }
    out.trim().to_owned()
}

fn longest_ticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// As many hunks as fit, and the number of the others.
fn hunks(hunks: &[Hunk], room: usize) -> (Block, usize) {
    let print = |hunk| {
        let mut printer = Printer::new(false, Some(WIDTH));
        printer.hunk(hunk);
        printer.out
    };
    let mut size = 0;
    let all_fit = hunks.iter().all(|hunk| {
        size += print(hunk).len() + 1;
        size <= room
    });
    let mut block = Block::default();
    for (at, hunk) in hunks.iter().enumerate() {
        let part = Block::of(&print(hunk), if all_fit { usize::MAX } else { HUNK });
        if !block.add(
            if at > 0 && hunk.is_apart_from(&hunks[at - 1]) { "\n" } else { "" },
            &part.text,
            room,
        ) {
            return (block, hunks.len() - at);
        }
    }
    (block, 0)
}

/// Whole lines for a fenced block, whose fence is longer than any run of backticks in them.
#[derive(Default)]
struct Block {
    text: String,
    ticks: usize,
}

impl Block {
    /// The first lines of a text that fit.
    fn of(text: &str, room: usize) -> Block {
        const CUT: &str = "… (cut short)\n";
        let mut block = Block::default();
        if !block.add("", text, room) {
            let room_for_lines = room.saturating_sub(CUT.len());
            let _ = text.split_inclusive('\n').all(|line| block.add("", line, room_for_lines));
            block.add("", CUT, room);
        }
        block
    }

    fn add(&mut self, gap: &str, lines: &str, room: usize) -> bool {
        let ticks = self.ticks.max(longest_ticks(lines));
        let fits = self.text.len() + gap.len() + lines.len() + 2 * ticks <= room;
        if fits {
            self.text.extend([gap, lines]);
            self.ticks = ticks;
        }
        fits
    }

    /// Without what every block needs, which is part of [`FRAME`].
    fn size(&self) -> usize {
        self.text.len() + 2 * self.ticks
    }

    fn fenced(&self) -> String {
        let fence = "`".repeat(self.ticks.max(2) + 1);
        if self.text.is_empty() {
            String::new()
        } else {
            format!("{fence}diff\n{}{fence}\n\n", self.text)
        }
    }
}
