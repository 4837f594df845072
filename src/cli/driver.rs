//! `git owl driver`: what `git diff` runs for each changed ontology file.
//!
//! Any status but 0 would end the whole `git diff`, so whatever goes wrong with a file is said in
//! the output, followed by the difference between its lines.

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::Command;

use super::compare::{self, Configs};
use super::output::{self, Color};
use super::progress::Progress;
use super::{Exit, Result, catching_panics};
use crate::difference::{Detail, Options};
use crate::repo::{ChangedPath, Loader, Repo, Revisions, Snapshot, paths};
use crate::report::{self, Report, Style};

#[derive(clap::Args)]
pub struct Args {
    /// PATH OLD-FILE OLD-OID OLD-MODE NEW-FILE NEW-OID NEW-MODE [NEW-PATH [HEADER]]
    #[arg(required = true, allow_hyphen_values = true, value_name = "ARGUMENT")]
    words: Vec<OsString>,
}

/// One version, as git hands it over.
struct Side<'a> {
    path: String,
    /// In the form of a checkout, under a temporary name.
    file: &'a Path,
    mode: &'a OsString,
}

impl Side<'_> {
    fn exists(&self) -> bool {
        self.mode != "." && self.file != "/dev/null"
    }

    /// Git does not say which commits it compares, so imports can only be the working tree's.
    fn snapshot(&self, working_tree: Option<&Snapshot>) -> (Snapshot, Option<String>) {
        let (snapshot, path) = match working_tree.filter(|_| !paths::escapes(&self.path)) {
            Some(working_tree) => (working_tree.clone(), self.path.clone()),
            None => Snapshot::around(Path::new(&self.path)),
        };
        (snapshot.with_file(&path, self.file), self.exists().then_some(path))
    }
}

pub fn run(args: Args) -> Result<Exit> {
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
    let text = catching_panics(|| report(&sides, color)).unwrap_or_else(|error| {
        let said = output::harmless(&format!("{}: shown as text. {error}\n", sides[1].path));
        (said + &lines(&sides, color)).into_bytes()
    });
    output::print(|out| {
        // Git puts nothing between one file's output and the next.
        let is_later = std::env::var("GIT_DIFF_PATH_COUNTER").is_ok_and(|counter| counter != "1");
        out.write_all(if is_later { b"\n" } else { b"" })?;
        out.write_all(&text)
    })?;
    Ok(Exit::Done)
}

fn report(sides: &[Side; 2], color: bool) -> Result<Vec<u8>> {
    if sides.iter().any(|side| side.mode == "120000" || side.mode == "160000") {
        return Err("It is a link, not an ontology.".into());
    }
    let progress = Progress::start("Reading");
    let working_tree = Repo::discover().and_then(|repo| Snapshot::working_tree(&repo)).ok();
    let [(old, old_path), (new, new_path)] =
        sides.each_ref().map(|side| side.snapshot(working_tree.as_ref()));
    let paths = ChangedPath { old: old_path, new: new_path };

    let mut notes = Vec::new();
    let configured =
        Configs::of(&working_tree).and_then(|configs| Ok((configs.watches(&paths)?, configs)));
    let (watches, configs) = configured.unwrap_or_else(|error| {
        notes.push(format!("All shared terms are watched, as the config cannot be used: {error}"));
        Default::default()
    });
    let mut loader = ManuallyDrop::new(Loader::default());
    let mut selected = loader.load_pair(&Revisions { old, new }, paths);
    for (name, version) in [("new", &mut selected.new), ("old", &mut selected.old)] {
        if let Err(error) = version {
            return Err(format!("The {name} version cannot be read: {error}").into());
        }
    }
    progress.now("Reasoning");
    let options =
        Options { detail: Detail::Folded, budget: configs.budget(), ..Options::default() };
    let mut entry = compare::entry(&mut loader.store, selected, &watches, &options)?;
    if entry.old.files.len() > 1 || entry.new.files.len() > 1 {
        notes.push(
            "Imports are the working tree's; `git owl diff` reads each revision's own.".into(),
        );
    }
    entry.notes.extend(notes);

    let report = ManuallyDrop::new(Report { store: &loader.store, entries: vec![entry] });
    let mut text = Vec::new();
    report::render(
        &report,
        &Style { color, width: output::width(), ..Style::default() },
        &mut text,
    )?;
    Ok(text)
}

/// Git's own hunks, without its header, which would name the temporary files.
fn lines([old, new]: &[Side; 2], color: bool) -> String {
    let plain = ["diff", "--no-index", "--no-ext-diff", "--no-textconv", "--no-color", "--"];
    let said = Command::new("git").args(plain).args([old.file, new.file]).output();
    let said = said.map(|said| said.stdout).unwrap_or_default();
    let said = output::harmless(&String::from_utf8_lossy(&said).replace("\r\n", "\n"));
    let Some(hunks) = said.find("\n@@ ") else {
        return if said.contains("\nBinary files ") { "Binary files differ\n" } else { "" }.into();
    };
    let name = |side: &Side, folder| match side.exists() {
        true => output::harmless(&format!("{folder}/{}", side.path)),
        false => "/dev/null".to_owned(),
    };
    let mut text = format!("--- {}\n+++ {}\n", name(old, "a"), name(new, "b"));
    for line in said[hunks + 1..].lines() {
        use owo_colors::OwoColorize;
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
