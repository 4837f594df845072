//! Conflict markers: putting them around the places where the choices part, and taking them out.
//!
//! A marked block begins and ends only in text that all choices share, and such text lies between
//! pieces that all choices have. So each block can be decided by itself, and the file stays valid.

use std::ops::Range;

use super::{ALWAYS, Choices, Side};

#[derive(Clone, Debug)]
pub struct Markers {
    pub size: usize,
    /// By [`Side`].
    pub labels: [String; 3],
    /// Show the base too, as git's `diff3` and `zdiff3` styles do.
    pub shows_base: bool,
}

impl Default for Markers {
    fn default() -> Markers {
        Markers {
            size: 7,
            labels: ["base", "ours", "theirs"].map(str::to_owned),
            shows_base: false,
        }
    }
}

impl Markers {
    /// Appends the lines on which the choices agree, and a marked block for the rest.
    fn enclose(&self, texts: [&str; 3], out: &mut String) {
        let [base, ours, theirs] = texts.map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
        if ours == theirs {
            return out.push_str(texts[Side::Ours as usize]);
        }
        let base = if self.shows_base { &base } else { &ours };
        let most = base.len().min(ours.len()).min(theirs.len());
        let agree = |[a, b, c]: [usize; 3]| base[a] == ours[b] && ours[b] == theirs[c];
        let before = (0..most).take_while(|&at| agree([at; 3])).count();
        let from_end = |count: usize| [base, &ours, &theirs].map(|lines| lines.len() - count);
        let after = (1..=most - before).take_while(|&count| agree(from_end(count))).count();

        let end = if texts.iter().any(|text| text.ends_with("\r\n")) { "\r\n" } else { "\n" };
        out.extend(ours[..before].iter().copied());
        let mut section = |mark: &str, label: Option<Side>, lines: &[&str]| {
            out.push_str(&mark.repeat(self.size));
            label.inspect(|&side| out.extend([" ", &self.labels[side as usize]]));
            out.push_str(end);
            out.extend(
                lines.get(before..lines.len().saturating_sub(after)).into_iter().flatten().copied(),
            );
            out.push_str(if out.ends_with('\n') { "" } else { end });
        };
        section("<", Some(Side::Ours), &ours);
        if self.shows_base {
            section("|", Some(Side::Base), base);
        }
        section("=", None, &theirs);
        section(">", Some(Side::Theirs), &[]);
        out.extend(ours[ours.len() - after..].iter().copied());
    }
}

/// All choices of a merge, as one text whose stretches each belong to some of them.
#[derive(Default)]
pub struct Draft {
    text: String,
    stretches: Vec<(Range<usize>, Choices)>,
}

impl Draft {
    pub(super) fn push(&mut self, text: &str, choices: Choices) {
        if choices == 0 {
            return;
        }
        let start = self.text.len();
        self.text.push_str(text);
        match self.stretches.last_mut() {
            Some((last, own)) if *own == choices => last.end = self.text.len(),
            _ => self.stretches.push((start..self.text.len(), choices)),
        }
    }

    fn stretches(&self) -> impl Iterator<Item = (&str, Choices)> {
        self.stretches.iter().map(|(range, choices)| (&self.text[range.clone()], *choices))
    }

    pub fn choosing(&self, side: Side) -> String {
        self.stretches()
            .filter(|(_, choices)| choices & side.choice() != 0)
            .map(|(text, _)| text)
            .collect()
    }

    /// Tells whether a place in one side's text is in all choices.
    pub(super) fn shared_in(&self, side: Side) -> impl Fn(&Range<usize>) -> bool + use<> {
        let (mut disputed, mut at) = (Vec::new(), 0);
        for (text, choices) in self.stretches().filter(|(_, own)| own & side.choice() != 0) {
            disputed.extend((choices != ALWAYS).then_some(at..at + text.len()));
            at += text.len();
        }
        move |place| {
            let next = disputed.partition_point(|one| one.end <= place.start);
            disputed.get(next).is_none_or(|one| one.start >= place.end)
        }
    }

    /// Takes out what all choices have at some places in one side's text.
    pub(super) fn remove(&mut self, side: Side, mut places: Vec<Range<usize>>) {
        if places.is_empty() {
            return;
        }
        places.sort_by_key(|place| place.start);
        let (mut kept, mut start) = (Draft::default(), 0);
        for (text, choices) in self.stretches() {
            let (end, mut from) = (start + text.len(), 0);
            let later = &places[places.partition_point(|place| place.end <= start)..];
            for place in later.iter().take_while(|place| choices == ALWAYS && place.start < end) {
                kept.push(&text[from..place.start.saturating_sub(start).max(from)], choices);
                from = place.end.min(end) - start;
            }
            kept.push(&text[from..], choices);
            start = if choices & side.choice() != 0 { end } else { start };
        }
        *self = kept;
    }

    pub fn with_markers(&self, markers: &Markers) -> String {
        let mut out = String::with_capacity(self.text.len());
        let mut block: Option<[String; 3]> = None;
        for (mut text, choices) in self.stretches() {
            if choices != ALWAYS {
                let texts = block.get_or_insert_with(|| {
                    let line = out.split_off(out.rfind('\n').map_or(0, |at| at + 1));
                    [line.clone(), line.clone(), line]
                });
                let chosen = texts
                    .iter_mut()
                    .zip(Side::ALL)
                    .filter(|(_, side)| choices & side.choice() != 0);
                chosen.for_each(|(own, _)| own.push_str(text));
                continue;
            }
            if let Some(texts) = &mut block {
                let line;
                (line, text) = text.split_at(text.find('\n').map_or(text.len(), |at| at + 1));
                texts.iter_mut().for_each(|own| own.push_str(line));
                if line.ends_with('\n') {
                    markers.enclose(texts.each_ref().map(String::as_str), &mut out);
                    block = None;
                }
            }
            out.push_str(text);
        }
        block.inspect(|texts| markers.enclose(texts.each_ref().map(String::as_str), &mut out));
        out
    }

    /// Reads a text with markers of any size. `None` if it has no complete block.
    pub fn parse(text: &str) -> Option<Draft> {
        let (mut draft, mut choices, mut size) = (Draft::default(), ALWAYS, 0);
        let mut has_block = false;
        for line in text.split_inclusive('\n') {
            let word = line.split([' ', '\r', '\n']).next().unwrap_or_default();
            let mark = word.bytes().next().filter(|&mark| word.bytes().all(|byte| byte == mark));
            let [base, ours, theirs] = Side::ALL.map(Side::choice);
            choices = match mark {
                Some(b'<') if choices == ALWAYS && word.len() >= 7 => {
                    size = word.len();
                    ours
                }
                Some(b'|') if choices == ours && word.len() == size => base,
                Some(b'=') if (choices == ours || choices == base) && word.len() == size => theirs,
                Some(b'>') if choices == theirs && word.len() == size => {
                    has_block = true;
                    ALWAYS
                }
                _ => {
                    draft.push(line, choices);
                    choices
                }
            };
        }
        (has_block && choices == ALWAYS).then_some(draft)
    }
}
