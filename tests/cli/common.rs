//! Temporary repositories, driven by the real git command with our binary on its path.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// The namespace of the empty prefix in [`ontology`].
pub const BASE: &str = "http://example.org/t#";

/// A file in functional syntax that holds the axioms, with `:` standing for [`BASE`].
pub fn ontology(axioms: &str) -> String {
    format!("Prefix(:=<{BASE}>)\nOntology(<http://example.org/t>\n{axioms}\n)\n")
}

/// Likewise, for an ontology that others import as `http://example.org/NAME`.
pub fn named(name: &str, imports: &[&str], axioms: &str) -> String {
    let imports: String =
        imports.iter().map(|name| format!("Import(<http://example.org/{name}>)\n")).collect();
    format!("Prefix(:=<{BASE}>)\nOntology(<http://example.org/{name}>\n{imports}{axioms}\n)\n")
}

/// A catalog that gives the file for each such name.
pub fn catalog(files: &[(&str, &str)]) -> String {
    let entry = |(name, file): &(&str, &str)| {
        format!("<uri name='http://example.org/{name}' uri='{file}'/>\n")
    };
    format!("<catalog>\n{}</catalog>\n", files.iter().map(entry).collect::<String>())
}

/// A folder that sees nothing of the user's git configuration.
pub struct Sandbox {
    home: TempDir,
    root: PathBuf,
}

impl Sandbox {
    /// An empty folder that is no repository.
    pub fn new() -> Sandbox {
        let home = TempDir::new().unwrap();
        let config =
            "[user]\nname = Test\nemail = test@example.org\n[init]\ndefaultBranch = main\n";
        fs::write(home.path().join(".gitconfig"), config).unwrap();
        let root = home.path().canonicalize().unwrap().join("work");
        fs::create_dir(&root).unwrap();
        Sandbox { home, root }
    }

    /// A repository without commits, on the branch `main`.
    pub fn repository() -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.git(&["init", "-q"]).ok();
        sandbox
    }

    /// `..` leads to a scratch folder outside the repository.
    pub fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// Commits everything, past any hook, and returns the commit's id.
    pub fn commit(&self, message: &str) -> String {
        self.git(&["add", "-A"]).ok();
        self.git(&["commit", "-q", "--no-verify", "--allow-empty", "-m", message]).ok();
        self.git(&["rev-parse", "HEAD"]).ok().trim().to_owned()
    }

    /// A program, ready to run in the sandbox.
    pub fn command(&self, program: &str) -> Command {
        let ours = Path::new(env!("CARGO_BIN_EXE_git-owl")).parent().unwrap().to_owned();
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others)));
        let mut command = Command::new(program);
        command
            .current_dir(&self.root)
            .env_clear()
            .env("PATH", path.unwrap())
            .env("HOME", self.home.path())
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CEILING_DIRECTORIES", self.home.path())
            .env("GIT_EDITOR", "true");
        command
    }

    pub fn git(&self, args: &[&str]) -> Run {
        Run::of(self.command("git").args(args))
    }

    /// The report of `git owl diff --format json`.
    #[track_caller]
    pub fn diff(&self, args: &[&str]) -> serde_json::Value {
        self.owl(&[&["diff", "--format", "json"], args].concat()).json()
    }

    /// Runs `git owl`.
    pub fn owl(&self, args: &[&str]) -> Run {
        Run::of(self.command("git").arg("owl").args(args))
    }
}

/// A finished process.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        Run {
            code: output.status.code().expect("it was not killed"),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, code, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        self.exits(0).stdout
    }

    /// The standard error of a run that must have ended in an error.
    #[track_caller]
    pub fn error(self) -> String {
        self.exits(2).stderr
    }

    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }
}

/// The logical edits in a JSON report, such as `a.ofn +SubClassOf(A B)`, sorted.
pub fn edits(report: &serde_json::Value) -> Vec<String> {
    let mut edits = Vec::new();
    for entry in report["ontologies"].as_array().unwrap() {
        for edit in
            entry["edits"].as_array().unwrap().iter().filter(|edit| edit["kind"] == "logical")
        {
            let sign = if edit["change"] == "added" { '+' } else { '-' };
            let axiom = edit["axiom"].as_str().unwrap().replace(BASE, "").replace(['<', '>'], "");
            edits.push(format!("{} {sign}{axiom}", edit["file"].as_str().unwrap()));
        }
    }
    edits.sort();
    edits
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[track_caller]
pub fn assert_lacks(text: &str, part: &str) {
    assert!(!text.contains(part), "{part:?} is in:\n{text}");
}

/// Knuth's linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}
