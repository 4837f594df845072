//! What mending costs on a commit that makes a class unsatisfiable: `repair` beside `check`, and
//! five justifications beside ROBOT's.

use std::path::PathBuf;
use std::process::Command;

use clap::Args;
use serde_json::Value;

use crate::logics::unpack;
use crate::measure::Job;
use crate::{Bench, PAIR_COLUMNS, Result, heading, row};

#[derive(Args)]
pub struct Repairs {
    repository: PathBuf,
    /// It is compared with its first parent
    commit: String,
    path: PathBuf,
}

impl Repairs {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let binary = std::path::absolute(&bench.options.binary)?;
        let revisions = [format!("{}^", self.commit), self.commit.clone()];
        let owl = |words: &[&str]| {
            Job::new(&binary).args(words).args(&revisions).within(&self.repository)
        };
        let compare = |work: &str, ours: Job, peer: Option<(&str, Job)>| -> Result<()> {
            let ours = bench.meter.measure(&[ours])?;
            row(&[&self.commit, work, &ours.time(), &ours.memory(), "", ""]);
            if let Some((name, job)) = peer {
                let theirs = bench.meter.measure(&[job])?;
                let [time, memory] = theirs.ratios(&ours);
                row(&["", name, &theirs.time(), &theirs.memory(), &time, &memory]);
            }
            Ok(())
        };
        heading(&PAIR_COLUMNS);
        compare(
            "git-owl check",
            owl(&["check"]).tolerating(1),
            Some(("git-owl repair", owl(&["repair"]))),
        )?;

        let mut diff = Command::new(&binary);
        diff.args(["diff", "--format=json"]).args(&revisions).arg("--").arg(&self.path);
        let report: Value =
            serde_json::from_slice(&diff.current_dir(&self.repository).output()?.stdout)?;
        let class = report["ontologies"][0]["unsatisfiable"][0]["class"].as_str();
        let statement =
            format!("<{}> SubClassOf owl:Nothing", class.ok_or("no class became unsatisfiable")?);
        let folder = bench.meter.scratch.join("new");
        unpack(&self.repository, &self.commit, &folder)?;
        let robot = bench.options.peers.robot().map(|robot| {
            let explain = robot.args(["explain", "--input"]).arg(folder.join(&self.path));
            let explain = explain.args(["--max", "5", "--axiom", &statement, "--explanation"]);
            ("ROBOT: explain --max 5, with ELK", explain.arg(bench.meter.scratch.join("why.md")))
        });
        let explain =
            owl(&["explain", "--justifications", "5", &statement]).arg("--").arg(&self.path);
        compare("git-owl explain --justifications 5", explain, robot)
    }
}
