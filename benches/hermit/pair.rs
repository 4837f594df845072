//! A random ontology, an edit to it and a signature.

use std::path::Path;
use std::process::Command;
use std::{fmt, fs};

use serde_json::Value;

use crate::generate::{CLASSES, DATA_PROPERTIES, Generator, INDIVIDUALS, PROPERTIES, document};
use crate::promises::Breach;
use crate::shrink::shrink;

pub const BASE: &str = "http://example.org/";

#[derive(Clone)]
pub struct Pair {
    /// As in a patch: an axiom after `-`, `+` or a space.
    lines: Vec<String>,
    pub signature: Vec<&'static str>,
}

impl Pair {
    pub fn random(seed: u64) -> Pair {
        let mut generator = Generator::new(seed);
        let mut lines: Vec<String> =
            generator.ontology().iter().map(|axiom| format!(" {axiom}")).collect();
        // Many edits describe a name that only their version has.
        let renamings =
            [(":A", ":A"), (":A", ":A"), (":A", ":N"), (":B", ":N"), (":r", ":n"), (":a", ":e")];
        let (shared, own) = renamings[generator.below(renamings.len())];
        for _ in 0..=generator.below(3) {
            let sign = if shared == own && generator.chance(50) { '-' } else { '+' };
            let axiom = [' ', ')'].iter().fold(generator.axiom(), |axiom, end| {
                axiom.replace(&format!("{shared}{end}"), &format!("{own}{end}"))
            });
            lines.push(format!("{sign}{axiom}"));
        }
        // Whether an axiom with an anonymous individual follows depends on how it is read.
        lines.iter_mut().for_each(|line| *line = line.replace("_:x", ":c"));
        let percent = [20, 50, 100][generator.below(3)];
        let mut signature = Vec::new();
        for kind in [&CLASSES[..], &PROPERTIES, &DATA_PROPERTIES, &INDIVIDUALS] {
            // A kind of which no term is listed would be watched in full.
            let sure = kind[generator.below(kind.len())];
            signature
                .extend(kind.iter().filter(|&&name| name == sure || generator.chance(percent)));
        }
        Pair { lines, signature }
    }

    /// The old and the new file.
    pub fn documents(&self) -> [String; 2] {
        ['+', '-'].map(|absent| {
            let lines = self.lines.iter().filter(|line| !line.starts_with(absent));
            document(&lines.map(|line| line[1..].to_owned()).collect::<Vec<_>>())
        })
    }

    pub fn watched(&self, kind: &[&'static str]) -> Vec<&'static str> {
        kind.iter().copied().filter(|name| self.signature.contains(name)).collect()
    }

    /// What the JSON says of the ontology.
    pub fn diff(&self, binary: &Path, folder: &Path) -> Result<Value, Breach> {
        let failure = |detail: String| Breach { promise: "diff runs", detail };
        // An unwatched name is left undeclared, so that it can be missing from a version.
        let is_kept = |line: &&str| {
            !line.starts_with("Declaration")
                || self.signature.iter().any(|name| line.contains(&format!("({name})")))
        };
        let [old, new] = self
            .documents()
            .map(|text| text.lines().filter(is_kept).collect::<Vec<_>>().join("\n"));
        let terms = self.signature.iter().map(|name| name.replace(':', BASE) + "\n").collect();
        for (name, text) in [("old.ofn", old), ("new.ofn", new), ("terms.txt", terms)] {
            fs::write(folder.join(name), text).map_err(|error| failure(error.to_string()))?;
        }
        let arguments = "diff --no-index --format json --signature terms.txt old.ofn new.ofn";
        let run = || {
            let binary = std::path::absolute(binary)?;
            Command::new(binary).current_dir(folder).args(arguments.split(' ')).output()
        };
        let [first, second] =
            [run(), run()].map(|run| run.map_err(|error| failure(error.to_string())));
        let (first, second) = (first?, second?);
        let mut report: Value = serde_json::from_slice(&first.stdout)
            .map_err(|_| failure(String::from_utf8_lossy(&first.stderr).into()))?;
        if first.stdout != second.stdout {
            return Err(Breach {
                promise: "the same input gives the same answer",
                detail: String::new(),
            });
        }
        Ok(report["ontologies"][0].take())
    }

    pub fn shrunk(&self, mut fails: impl FnMut(&Pair) -> bool) -> Pair {
        let with = |lines: Vec<String>| Pair { lines, signature: self.signature.clone() };
        with(shrink(self.lines.clone(), 0, |lines| fails(&with(lines.to_vec()))))
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}\nwatching {}", self.lines.join("\n"), self.signature.join(" "))
    }
}
