//! The outline as one page that needs nothing else.
//!
//! The page is a fixed shell, style sheet and script, and one JSON value that the script draws as
//! the reader comes to each part. Text from an ontology exists only inside that value, in which
//! `<` is escaped, and the script puts it only into text nodes. The page's policy forbids every
//! request. `page.js` gives the types of the value.

mod terms;

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Narrator;
use super::outline::{Hunk, Line, Remark, Section};
use super::text::Printer;
use super::words::{Role, Words};
use terms::Terms;

const SHELL: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 5] = [
    include_str!("page.js"),
    include_str!("search.js"),
    include_str!("changes.js"),
    include_str!("tree.js"),
    include_str!("main.js"),
];

/// `narrators` are those of the last sections, one each.
pub fn write(sections: &[Section], narrators: &[Narrator], out: &mut dyn Write) -> io::Result<()> {
    let mut terms = Terms::default();
    for (narrator, section) in narrators.iter().zip(&sections[sections.len() - narrators.len()..]) {
        terms.add(narrator, section);
    }
    let data = json!({
        "sections": sections.iter().map(|one| section(&terms, one)).collect::<Value>(),
        "terms": terms.json(),
        "totals": terms.totals,
    });
    let mut plain = Printer::new(false, None);
    plain.sections(sections);
    let title = sections.first().map_or("No ontology changed", |first| first.headline.text());

    // Only the shell is searched for slots, never what was put into one.
    for (at, part) in SHELL.split("@@").enumerate() {
        let filled = match part {
            _ if at % 2 == 0 => part.to_owned(),
            "title" => escaped(title),
            "style" => STYLE.to_owned(),
            "text" => escaped(&plain.out),
            "data" => data.to_string().replace('<', "\\u003c"),
            "script" => SCRIPTS.concat(),
            _ => unreachable!("the shell has no slot {part}"),
        };
        out.write_all(filled.as_bytes())?;
    }
    Ok(())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

fn section(terms: &Terms, section: &Section) -> Value {
    json!({
        "tone": section.tone,
        "headline": words(terms, &section.headline),
        "summary": section.summary.iter().map(|one| words(terms, one)).collect::<Value>(),
        "hunks": section.hunks.iter().map(|one| hunk(terms, one)).collect::<Value>(),
        "notes": lines(terms, &section.notes),
    })
}

fn hunk(terms: &Terms, hunk: &Hunk) -> Value {
    object([
        ("heading", words(terms, &hunk.heading)),
        ("remark", remark(terms, &hunk.remark)),
        ("about", json!(hunk.about.and_then(|iri| terms.position(iri)))),
        ("lines", lines(terms, &hunk.lines)),
        ("members", hunk.members.iter().map(|member| self::hunk(terms, member)).collect()),
    ])
}

fn lines(terms: &Terms, lines: &[Line]) -> Value {
    let line = |line: &Line| {
        object([
            ("mark", json!(line.mark)),
            ("words", words(terms, &line.words)),
            ("remark", remark(terms, &line.remark)),
            ("about", line.about.iter().filter_map(|&iri| terms.position(iri)).collect()),
            ("place", words(terms, &line.place)),
            ("tags", json!(line.tags)),
            ("replaces", json!(line.replaces.then_some(true))),
            ("children", self::lines(terms, &line.children)),
        ])
    };
    lines.iter().map(line).collect()
}

/// An object without its empty fields, which would be most of a large page.
fn object<const N: usize>(fields: [(&str, Value); N]) -> Value {
    let is_said =
        |value: &Value| !value.is_null() && value.as_array().is_none_or(|all| !all.is_empty());
    fields.into_iter().filter(|(_, value)| is_said(value)).collect()
}

fn remark(terms: &Terms, remark: &Remark) -> Value {
    if remark.words.is_empty() {
        return Value::Null;
    }
    json!({ "tone": remark.tone, "words": words(terms, &remark.words) })
}

fn words(terms: &Terms, words: &Words) -> Value {
    let run = |(role, text): (Role, &str)| match role {
        Role::Plain => json!(text),
        Role::Term(iri) => {
            terms.position(iri).map_or(json!(["term", text]), |at| json!([at, text]))
        }
        Role::Strong => json!(["strong", text]),
        Role::Faint => json!(["faint", text]),
        Role::Keyword => json!(["keyword", text]),
        Role::Code => json!(["code", text]),
        Role::Deleted => json!(["del", text]),
        Role::Inserted => json!(["ins", text]),
    };
    words.runs().map(run).collect()
}
