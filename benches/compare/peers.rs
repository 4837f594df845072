//! The programs that git-owl is held against, and how each is run.

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;

use crate::Result;
use crate::measure::Job;

/// Two versions, and perhaps a term file. CEX3 reads the files of the same names in `.krss`.
pub struct Pair {
    pub old: PathBuf,
    pub new: PathBuf,
    pub signature: Option<PathBuf>,
}

#[derive(Args)]
pub struct Peers {
    /// Compare with ROBOT, which reasons over each version with ELK and diffs the results
    #[arg(long, global = true, value_name = "ROBOT_JAR")]
    robot: Option<PathBuf>,
    /// Compare with the OWL API and ELK, which load and classify the old version
    #[arg(long, global = true, value_name = "ROBOT_JAR")]
    elk: Option<PathBuf>,
    /// Compare with CEX3, in one direction; it needs a .krss file beside each version
    #[arg(long, global = true, value_name = "BINARY")]
    cex3: Option<PathBuf>,
    /// Compare with git's own diff of the text
    #[arg(long, global = true)]
    pub git: bool,
}

pub fn git_diff() -> Job {
    Job::new("git").args(["diff", "--no-ext-diff", "--no-textconv"])
}

/// By default the JVM takes a quarter of the memory, which is too little for a large ontology.
fn java() -> Job {
    Job::new("java").arg("-XX:MaxRAMPercentage=75").limited()
}

impl Peers {
    pub fn need_files(&self) -> bool {
        self.robot.is_some() || self.elk.is_some() || self.cex3.is_some()
    }

    pub fn robot(&self) -> Option<Job> {
        self.robot.as_ref().map(|jar| java().arg("-jar").arg(jar))
    }

    /// The entailment diff that editors run: reason over each version, and diff the results.
    pub fn robot_diff(&self, pair: &Pair, reasoner: &str, scratch: &Path) -> Option<Vec<Job>> {
        let [left, right] = ["left.ofn", "right.ofn"].map(|name| scratch.join(name));
        let reason = |input, output| {
            let merge = self.robot()?.args(["merge", "--input"]).arg(input);
            Some(merge.args(["reason", "--reasoner", reasoner, "--output"]).arg(output))
        };
        let diff = self.robot()?.args(["diff", "--labels", "true", "--left"]).arg(&left);
        Some(vec![
            reason(&pair.old, &left)?,
            reason(&pair.new, &right)?,
            diff.arg("--right").arg(&right),
        ])
    }

    pub fn cex3(&self, pair: &Pair, mode: &str) -> Option<Job> {
        let krss = |file: &Path| file.with_extension("krss");
        let cex3 = Job::new(self.cex3.as_ref()?).limited().args(["--mode", mode]);
        let cex3 = cex3.arg("--tbx1").arg(krss(&pair.old)).arg("--tbx2").arg(krss(&pair.new));
        Some(match &pair.signature {
            Some(signature) => cex3.arg("--sig").arg(krss(signature)),
            None => cex3.args(["--use-sig", "shared"]),
        })
    }

    /// The name of each peer, and the processes that make up its work.
    pub fn jobs(&self, pair: &Pair, scratch: &Path) -> Result<Vec<(&'static str, Vec<Job>)>> {
        let mut peers = Vec::new();
        if let Some(jobs) = self.robot_diff(pair, "ELK", scratch) {
            peers.push(("ROBOT: reason, reason, diff", jobs));
        }
        if let Some(jar) = &self.elk {
            // It is compiled beforehand, so that the compiler's time is not counted.
            let source =
                Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/compare/Classify.java");
            let mut javac = Command::new("javac");
            javac.args(["-proc:none", "-cp"]).arg(jar).arg("-d").arg(scratch).arg(source);
            if !javac.status().is_ok_and(|status| status.success()) {
                return Err("javac could not compile Classify.java".into());
            }
            let classes = std::env::join_paths([jar, scratch])?;
            let classify = java().arg("-cp").arg(classes).arg("Classify").arg(&pair.old);
            peers.push(("OWL API and ELK: one version", vec![classify]));
        }
        if let Some(cex3) = self.cex3(pair, "concept") {
            peers.push(("CEX3: one direction", vec![cex3]));
        }
        if self.git {
            let diff = git_diff().arg("--no-index").arg(&pair.old).arg(&pair.new);
            peers.push(("git diff", vec![diff.tolerating(1)]));
        }
        Ok(peers)
    }
}
