//! The gate, through the real git command and the hooks that `init` installs.

mod accepting;
mod ci;
mod clashes;
mod clients;
mod commits;
mod expectations;
mod formats;
mod health;
mod hooks;
mod ids;
mod law;
mod merges;
mod own;
mod rules;
mod unread;
mod weakening;

use crate::common::{Run, Sandbox, assert_has, ontology};

const FILE: &str = "a.ofn";
const CONFIG: &str = ".git-owl.yml";
const LISTED: &str = "version: 1\nontologies:\n- path: a.ofn\n";

/// An ontology with the classes A to F. `A<B` is short for a subclass axiom, `A|B` for a disjointness,
/// and anything else is functional syntax. Each has a line of its own.
fn text(axioms: &[&str]) -> String {
    let declared = "ABCDEF".chars().map(|name| format!("Declaration(Class(:{name}))"));
    let axioms = axioms.iter().map(|axiom| match *axiom.as_bytes() {
        [sub, b'<', sup] => format!("SubClassOf(:{} :{})", sub as char, sup as char),
        [one, b'|', other] => format!("DisjointClasses(:{} :{})", one as char, other as char),
        _ => (*axiom).to_owned(),
    });
    ontology(&declared.chain(axioms).collect::<Vec<_>>().join("\n"))
}

#[track_caller]
fn command_in(said: &str) -> &str {
    let command = said.lines().find(|line| line.trim_start().starts_with("git owl accept"));
    command.unwrap_or_else(|| panic!("no command in:\n{said}"))
}

impl Sandbox {
    /// A repository that is set up, with one commit.
    fn gated(axioms: &[&str]) -> Sandbox {
        Sandbox::gated_by(LISTED, axioms)
    }

    fn gated_by(config: &str, axioms: &[&str]) -> Sandbox {
        let repo = Sandbox::repository();
        repo.write(FILE, text(axioms));
        repo.write(CONFIG, config);
        repo.owl(&["init"]).ok();
        repo.commit("base");
        repo
    }

    fn stage(&self, axioms: &[&str]) -> &Sandbox {
        self.put(FILE, &text(axioms))
    }

    fn put(&self, path: &str, content: &str) -> &Sandbox {
        self.write(path, content);
        self.git(&["add", "--", path]).ok();
        self
    }

    fn sh(&self, line: &str) -> Run {
        Run::of(self.command("sh").args(["-c", line]))
    }

    /// Commits, and returns what the hook said.
    #[track_caller]
    fn passes(&self) -> String {
        self.sh("git commit -qm edit").exits(0).stderr
    }

    #[track_caller]
    fn blocks(&self) -> String {
        self.is_blocked("git commit -qm edit")
    }

    /// Runs a line that must be blocked, and returns what was said.
    #[track_caller]
    fn is_blocked(&self, line: &str) -> String {
        let run = self.sh(line).exits(1);
        let said = run.stdout + &run.stderr;
        assert_has(&said, ": blocked (");
        said
    }

    /// Runs the command that a block gave.
    #[track_caller]
    fn follow(&self, said: &str) -> String {
        self.sh(command_in(said)).ok()
    }

    /// The commit is blocked, and passes after the command that is given. Returns the block.
    #[track_caller]
    fn needs_accepting(&self) -> String {
        let said = self.blocks();
        self.follow(&said);
        self.passes();
        said
    }
}
