//! Follows docs/tutorial.md, and holds what each command prints against what the page shows.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines below it are its
//! output. A `diff` block is an edit to `heart.ofn`, with a line of context if it only adds.
//!
//! After a change to the wording of a report, this writes the new output into the page, for you to
//! read in `git diff`:
//!
//! ```sh
//! REWRITE_TUTORIAL=1 cargo test --test cli tutorial
//! ```

use std::path::Path;

use crate::common::{Run, Sandbox};

const ONTOLOGY: &str = "heart.ofn";

/// The commands that the page's words say are refused, in order. All others must succeed.
const REFUSED: [&str; 3] =
    ["git commit -qam \"Tidy the valves\"", "git merge myocarditis", "git owl check main...review"];

struct Reader {
    sandbox: Sandbox,
    refused: Vec<String>,
}

impl Reader {
    /// The block with each command's output as it is now.
    fn run(&mut self, block: &str) -> String {
        let mut shown = String::new();
        for command in block.lines().filter_map(|line| line.strip_prefix("$ ")) {
            let mut shell = self.sandbox.command("sh");
            shell.args(["-c", &format!("exec 2>&1; {command}")]);
            for role in ["AUTHOR", "COMMITTER"] {
                shell.env(format!("GIT_{role}_NAME"), "You");
                shell.env(format!("GIT_{role}_DATE"), "2026-01-01T12:00:00Z");
            }
            let run = Run::of(&mut shell);
            assert!(run.code <= 1, "{command}\n{}", run.stdout);
            self.refused.extend((run.code == 1).then(|| command.to_owned()));
            shown += &format!("$ {command}\n{}", run.stdout);
        }
        shown
    }

    fn edit(&self, block: &str) {
        let without = |sign: char| -> String {
            let lines = block.lines().filter(|line| !line.starts_with(sign));
            lines.map(|line| format!("\n{}", line.get(1..).unwrap_or_default())).collect()
        };
        let (old, new, text) = (without('+'), without('-'), self.sandbox.read(ONTOLOGY));
        assert_eq!(text.matches(&old).count(), 1, "this edit has no one place:\n{block}");
        self.sandbox.write(ONTOLOGY, text.replace(&old, &new));
    }
}

/// The names of commits and of accepted changes are hashes, which differ from reader to reader.
fn without_hashes(page: &str) -> Vec<&str> {
    let is_hash = |word: &str| {
        [7, 12].contains(&word.len())
            && word.chars().all(|c| c.is_ascii_hexdigit())
            && !word.starts_with("00000")
    };
    let pieces = page.split_inclusive(|c: char| !c.is_ascii_alphanumeric());
    let unhashed = |piece| {
        let word = str::trim_end_matches(piece, |c: char| !c.is_ascii_alphanumeric());
        if is_hash(word) { &piece[word.len()..] } else { piece }
    };
    pieces.map(unhashed).collect()
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |path| std::fs::read_to_string(project.join(path)).unwrap().replace("\r\n", "\n");
    let page = read("docs/tutorial.md");
    let mut reader = Reader { sandbox: Sandbox::new(), refused: Vec::new() };
    reader.sandbox.write(ONTOLOGY, read("examples/heart-old.ofn"));

    let follow = |part: &str| match part.split_once('\n') {
        Some(("console", block)) => format!("console\n{}", reader.run(block)),
        Some(("diff", block)) => {
            reader.edit(block);
            part.to_owned()
        }
        _ => part.to_owned(),
    };
    let followed = Vec::from_iter(page.split("```").map(follow)).join("```");
    assert_eq!(reader.refused, REFUSED, "{followed}");

    if std::env::var_os("REWRITE_TUTORIAL").is_some() {
        std::fs::write(project.join("docs/tutorial.md"), followed).unwrap();
    } else if without_hashes(&followed) != without_hashes(&page) {
        let changes = similar::TextDiff::from_lines(&page, &followed);
        panic!("docs/tutorial.md is out of date:\n{}", changes.unified_diff());
    }
}
