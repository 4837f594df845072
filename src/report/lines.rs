//! Files that cannot be read as ontologies, shown as text.

use std::fmt::Display;

use owo_colors::OwoColorize;

use super::words::harmless;
use crate::analysis::handed::Side;
use crate::syntax::decode;

/// A whole file, below the reason.
pub fn file(why: impl Display, bytes: &[u8]) -> String {
    let lossy = |_| String::from_utf8_lossy(bytes).replace("\r\n", "\n").into();
    let text = decode::text(bytes).unwrap_or_else(lossy);
    let why = why.to_string().replace('\n', "\n# ");
    harmless(&format!("# git-owl shows this file as text: {why}\n{text}"))
}

/// The hunks of git's own `diff`, below the reason. Its header would name the temporary files.
pub fn difference(why: impl Display, sides: &[Side; 2], diff: &str, color: bool) -> String {
    headed(&format!("{}: shown as text. {why}\n", sides[1].path), sides, diff, color)
}

/// Likewise, for a file that was never meant to be an ontology.
pub fn as_git(sides: &[Side; 2], diff: &str, color: bool) -> String {
    headed(&format!("diff --git a/{} b/{}\n", sides[0].path, sides[1].path), sides, diff, color)
}

fn headed(heading: &str, [old, new]: &[Side; 2], diff: &str, color: bool) -> String {
    let mut text = harmless(heading);
    let diff = harmless(&diff.replace("\r\n", "\n"));
    let Some(hunks) = diff.find("\n@@ ") else {
        return text + if diff.contains("\nBinary files ") { "Binary files differ\n" } else { "" };
    };
    let name = |side: &Side, folder| match side.exists() {
        true => harmless(&format!("{folder}/{}", side.path)),
        false => "/dev/null".to_owned(),
    };
    text += &format!("--- {}\n+++ {}\n", name(old, "a"), name(new, "b"));
    for line in diff[hunks + 1..].lines() {
        text += &match line.chars().next().filter(|_| color) {
            Some('-') => line.red().to_string(),
            Some('+') => line.green().to_string(),
            Some('@') => line.cyan().to_string(),
            _ => line.to_owned(),
        };
        text.push('\n');
    }
    text
}
