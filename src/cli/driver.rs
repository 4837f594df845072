//! `git owl driver`: what `git diff` runs for each changed ontology file.
//!
//! Any status but 0 would end the whole `git diff`, so whatever goes wrong with a file is said in
//! the output, followed by the difference between its lines.

use std::ffi::OsString;
use std::path::Path;

use super::output::{self, Color};
use super::progress::Progress;
use super::{Exit, Leftovers, Result, catching_panics};
use crate::analysis::handed::{self, Side};
use crate::repo::{Loader, command, paths};
use crate::report::{self, Report, Style, lines};

#[derive(clap::Args)]
pub struct Args {
    /// PATH OLD-FILE OLD-OID OLD-MODE NEW-FILE NEW-OID NEW-MODE [NEW-PATH [HEADER]]
    #[arg(required = true, allow_hyphen_values = true, value_name = "ARGUMENT")]
    words: Vec<OsString>,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    if let Some(is_done) = command::hand_to_difftool(&args.words)? {
        return Ok(if is_done { Exit::Done } else { Exit::Flagged });
    }
    let text = |path: &OsString| paths::join("", &paths::text(Path::new(path)));
    let sides = match &args.words[..] {
        [path] => {
            output::print(|out| {
                writeln!(out, "* Unmerged path {}", output::harmless(&text(path)))
            })?;
            return Ok(Exit::Done);
        }
        [path, old, _, old_mode, new, _, new_mode, rest @ ..] if rest.len() <= 2 => [
            Side { path: text(path), file: Path::new(old), mode: old_mode },
            Side { path: text(rest.first().unwrap_or(path)), file: Path::new(new), mode: new_mode },
        ],
        _ => {
            return Err(
                "git calls the driver with 1, 7, 8 or 9 arguments; use `git owl diff`".into()
            );
        }
    };
    let color = Color::default().enabled();
    if handed::is_other_json(&sides) {
        let diff = command::line_diff(sides[0].file, sides[1].file);
        let text = lines::as_git(&sides, &diff, color);
        return output::print(|out| out.write_all(text.as_bytes())).map(|()| Exit::Done);
    }
    let text = catching_panics(|| report(&sides, color, leftovers)).unwrap_or_else(|error| {
        let diff = command::line_diff(sides[0].file, sides[1].file);
        lines::difference(error, &sides, &diff, color).into_bytes()
    });
    output::print(|out| {
        // Git puts nothing between one file's output and the next.
        let is_later = std::env::var("GIT_DIFF_PATH_COUNTER").is_ok_and(|counter| counter != "1");
        out.write_all(if is_later { b"\n" } else { b"" })?;
        out.write_all(&text)
    })?;
    Ok(Exit::Done)
}

fn report(sides: &[Side; 2], color: bool, leftovers: &mut Leftovers) -> Result<Vec<u8>> {
    let progress = Progress::start("Reading");
    let mut loader = Loader::for_edits();
    let entries = [handed::compare(&mut loader, sides, || progress.now("Reasoning"))?];
    let (style, mut text) =
        (Style { color, width: output::width(), ..Style::default() }, Vec::new());
    report::render(&Report { store: &loader.store, entries: &entries }, &style, &mut text)?;
    leftovers.keep((loader, entries));
    Ok(text)
}
