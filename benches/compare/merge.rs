//! A merge beside the reading of its three files, and beside ROBOT's way to the same set of axioms.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use git_owl::Versions;

use crate::measure::Job;
use crate::{Bench, PAIR_COLUMNS, Result, heading, row};

#[derive(Args)]
pub struct Merge {
    /// ROBOT gets copies without the lines that import
    base: PathBuf,
    ours: PathBuf,
    theirs: PathBuf,
    /// Only read the files; this is how the benchmark times that in a process of its own
    #[arg(long, hide = true)]
    only_read: bool,
}

impl Merge {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let files = [&self.base, &self.ours, &self.theirs];
        if self.only_read {
            let [base, ours, theirs] = files.map(fs::read);
            let (base, ours, theirs) = (base?, ours?, theirs?);
            let read = rayon::join(
                || Versions::from_bytes(base, ours),
                || Versions::from_bytes(theirs, ""),
            );
            // The program does not free what it has read either.
            std::mem::forget((read.0?, read.1?));
            return Ok(());
        }
        let (meter, name) = (&bench.meter, self.ours.file_name().unwrap_or_default());
        let merge = Job::new(&bench.options.binary).arg("merge").args(files).tolerating(1);
        let ours = meter.measure(&[merge.arg("-o").arg(meter.scratch.join("merged"))])?;
        heading(&PAIR_COLUMNS);
        row(&[&*name.to_string_lossy(), "git-owl merge", &ours.time(), &ours.memory(), "", ""]);

        let read = Job::new(std::env::current_exe()?).args(["--bench", "merge", "--only-read"]);
        let mut peers = vec![("Reading the three files", vec![read.args(files)])];
        if let Some(jobs) = self.robot(bench)? {
            peers.push(("ROBOT: unmerge, unmerge, then unmerge and merge", jobs));
        }
        for (name, jobs) in peers {
            let theirs = meter.measure(&jobs)?;
            let [time, memory] = theirs.ratios(&ours);
            row(&["", name, &theirs.time(), &theirs.memory(), &time, &memory]);
        }
        Ok(())
    }

    /// Ours, less what theirs removed, plus what theirs added.
    fn robot(&self, bench: &Bench) -> Result<Option<Vec<Job>>> {
        let scratch = |name: &str| bench.meter.scratch.join(name);
        let extension = self.ours.extension().unwrap_or_default();
        let [base, ours, theirs, result] = ["base", "ours", "theirs", "result"]
            .map(|name| scratch(name).with_extension(extension));
        let [removed, added] = ["removed.ofn", "added.ofn"].map(scratch);
        let unmerge = |from: &Path, other: &Path| {
            let robot = bench.options.peers.robot()?;
            Some(robot.args(["unmerge", "--input"]).arg(from).arg("--input").arg(other))
        };
        let jobs = [
            unmerge(&base, &theirs).map(|job| job.arg("--output").arg(&removed)),
            unmerge(&theirs, &base).map(|job| job.arg("--output").arg(&added)),
            unmerge(&ours, &removed).map(|job| {
                let job = job.args(["merge", "--input"]).arg(&added);
                job.args(["convert", "--check", "false", "--output"]).arg(&result)
            }),
        ];
        for (file, copy) in [(&self.base, &base), (&self.ours, &ours), (&self.theirs, &theirs)] {
            fs::write(copy, without_imports(&fs::read_to_string(file)?))?;
        }
        Ok(jobs.into_iter().collect())
    }
}

/// ROBOT would load them, from the network if need be, and a merge does not need them.
fn without_imports(text: &str) -> String {
    let starts = ["import:", "Import:", "Import(", "<Import>", "<owl:imports ", "owl:imports "];
    let imports = |line: &str| starts.iter().any(|start| line.trim_start().starts_with(start));
    text.split_inclusive('\n').filter(|line| !imports(line)).collect()
}
