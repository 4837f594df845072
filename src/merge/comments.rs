//! Keeps a comment from standing more often than the two sides' edits call for.
//!
//! Comments are merged within the statement that holds them. In Turtle and Manchester syntax a side
//! can join or split statements, and a comment that only moved with them then looks like a new one.
//! So the comments of the whole file are counted.

use std::ops::Range;

use super::Side;
use super::markers::Draft;
use crate::model::{Map, Set};
use crate::syntax::Syntax;
use crate::syntax::spans::{Form, Outline, mentions};

pub fn drop_surplus(draft: &mut Draft, outlines: &[Outline; 3], has_conflicts: bool) {
    let syntax = outlines[0].syntax;
    if !matches!(syntax, Syntax::Turtle | Syntax::Manchester)
        || outlines.iter().any(|outline| outline.syntax != syntax)
    {
        return;
    }
    let text = draft.choosing(Side::Ours);
    let mut places_by_comment = Map::<&str, Vec<Range<usize>>>::default();
    let is_shared = draft.shared_in(Side::Ours);
    for place in comments(syntax, &text).filter(|place| is_shared(place)) {
        places_by_comment.entry(&text[place.clone()]).or_default().push(place);
    }
    if places_by_comment.is_empty() {
        return;
    }
    let mut counts_by_comment = Map::<&str, [usize; 3]>::default();
    let mut known_lines = Set::default();
    for (at, outline) in outlines.iter().enumerate() {
        for place in comments(syntax, outline.text) {
            counts_by_comment.entry(&outline.text[place.clone()]).or_default()[at] += 1;
            known_lines.insert(line_up_to(outline.text, &place));
        }
    }
    let mut surplus = Vec::new();
    for (comment, mut places) in places_by_comment {
        let Some(&[base, ours, theirs]) = counts_by_comment.get(comment) else { continue };
        let mut most =
            if ours < base && theirs < base { ours.min(theirs) } else { ours + theirs - base };
        if has_conflicts {
            // A term that one side removed comes back with its comments, if the other is chosen.
            most = most.max(ours).max(theirs);
        }
        // One that stands as somebody wrote it is kept first.
        places.sort_by_key(|place| !known_lines.contains(line_up_to(&text, place)));
        surplus.extend(places.into_iter().skip(most).map(|place| with_space(&text, place)));
    }
    draft.remove(Side::Ours, surplus);
}

/// All but the OWL API's banners, which come and go with their terms.
fn comments(syntax: Syntax, text: &str) -> impl Iterator<Item = Range<usize>> {
    let gaps = mentions(syntax, text).into_iter().filter(|one| one.form == Form::Comment);
    gaps.flat_map(move |gap| {
        let mut start = gap.place.start;
        text[gap.place].split_inclusive('\n').filter_map(move |line| {
            start += line.len();
            let comment = &line[line.find('#')?..];
            let from = start - comment.len();
            (!comment.starts_with("###")).then(|| from..from + comment.trim_end().len())
        })
    })
}

fn line_up_to<'a>(text: &'a str, place: &Range<usize>) -> &'a str {
    &text[text[..place.start].rfind('\n').map_or(0, |at| at + 1)..place.end]
}

/// With the spaces before it, and with its line if it has that to itself.
fn with_space(text: &str, place: Range<usize>) -> Range<usize> {
    let before = text[..place.start].trim_end_matches([' ', '\t']);
    let before = before.strip_suffix('\n').map_or(before, |rest| rest.trim_end_matches('\r'));
    before.len()..place.end
}
