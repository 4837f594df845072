//! `changelog` beside `diff`, and beside the diff of the Ontology Access Kit.

use std::path::PathBuf;

use clap::Args;

use crate::measure::{Cost, Job};
use crate::{Bench, Result, heading, row};

#[derive(Args)]
pub struct Release {
    old: PathBuf,
    new: PathBuf,
    /// Compare with `runoak diff`, which needs the files in OBO
    #[arg(long, value_name = "BINARY")]
    runoak: Option<PathBuf>,
}

impl Release {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let ours = |command: &str| {
            let job = Job::new(&bench.options.binary).args([command, "--no-index"]);
            bench.meter.measure(&[job.args([&self.old, &self.new])])
        };
        let notes = ours("changelog")?;
        let show = |program: &str, cost: Cost| {
            row(&[program, &cost.time(), &cost.memory(), &cost.ratios(&notes)[0]]);
        };
        heading(&["Program", "Time", "Peak memory", "Time ÷ changelog's"]);
        show("git owl changelog", notes);
        show("git owl diff", ours("diff")?);
        if let Some(runoak) = &self.runoak {
            let [old, new] = [&self.old, &self.new].map(|it| format!("simpleobo:{}", it.display()));
            let job = Job::new(runoak).args(["-i", &old, "diff", "-X", &new, "-O", "kgcl"]);
            show("runoak diff", bench.meter.measure(&[job.limited()])?);
        }
        Ok(())
    }
}
