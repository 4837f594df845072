//! Makes a failing case as small as it will go. `benches/hermit` uses this file too.

use std::ops::Range;

/// Drops lines and simplifies class expressions for as long as the case `fails`. The first `kept`
/// lines are never dropped.
pub fn shrink(
    mut lines: Vec<String>,
    kept: usize,
    mut fails: impl FnMut(&[String]) -> bool,
) -> Vec<String> {
    while let Some(smaller) = variants(&lines, kept).into_iter().find(|variant| fails(variant)) {
        lines = smaller;
    }
    lines
}

fn variants(lines: &[String], kept: usize) -> Vec<Vec<String>> {
    let with = |at: usize, line: Option<String>| {
        [&lines[..at], line.as_slice(), &lines[at + 1..]].concat()
    };
    let mut variants: Vec<_> = (kept..lines.len()).map(|at| with(at, None)).collect();
    for (at, line) in lines.iter().enumerate() {
        for span in class_expressions(line) {
            let inside = &line[span.start + 1..span.end];
            let parts = class_expressions(inside).map(|part| &inside[part]);
            for simpler in
                ["owl:Thing", "owl:Nothing", ":A", ":B", ":C", ":D"].into_iter().chain(parts)
            {
                variants.push(with(
                    at,
                    Some([&line[..span.start], simpler, &line[span.end..]].concat()),
                ));
            }
        }
    }
    variants
}

/// Where the compound class expressions are.
fn class_expressions(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.match_indices([' ', '(']).filter_map(|(before, _)| {
        let (start, mut depth) = (before + 1, 0);
        let (head, _) = text[start..].split_once('(').filter(|(head, _)| !head.contains(' '))?;
        let is_class =
            head.starts_with("Object") && !head.contains("Property") && head != "ObjectInverseOf"
                || head.starts_with("Data")
                    && ["From", "Value", "Cardinality"].iter().any(|end| head.ends_with(end));
        let close = text[start..].find(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ')' && depth == 0
        });
        Some(start..start + close? + 1).filter(|_| is_class)
    })
}
