//! The size and cost of modules beside ROBOT's, and how often forgetting succeeds.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;
use serde_json::Value;

use crate::measure::{Job, median};
use crate::random::Random;
use crate::{Bench, Result, heading, row};

#[derive(Args)]
pub struct Modules {
    /// The entry file, with its imports beside it
    file: PathBuf,
    /// Classes in a signature
    #[arg(long, value_delimiter = ',', default_values_t = [10, 100, 1000])]
    sizes: Vec<usize>,
    /// Object properties in a signature
    #[arg(long, default_value_t = 20)]
    properties: usize,
    /// Signatures of each size
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    samples: u64,
    /// How many of them ROBOT also gets
    #[arg(long, default_value_t = 3)]
    robot_samples: u64,
}

/// The axioms of some kinds in a file and its imports, in functional syntax.
pub fn axioms(binary: &Path, file: &Path, kinds: &[&str]) -> Result<Vec<String>> {
    let mut diff = Command::new(binary);
    diff.args(["diff", "--format=json", "--no-examples", "--no-index", "/dev/null"]).arg(file);
    let report: Value = serde_json::from_slice(&diff.output()?.stdout)?;
    let edits = report["ontologies"][0]["edits"].as_array().ok_or("the report has no edits")?;
    let wanted = edits.iter().filter(|edit| kinds.iter().any(|&kind| edit["kind"] == kind));
    Ok(wanted.filter_map(|edit| edit["axiom"].as_str().map(str::to_owned)).collect())
}

/// The IRIs that come first in some constructors, sorted.
fn names<'a>(axioms: &'a [String], constructors: &[&str]) -> Vec<&'a str> {
    let mut names = BTreeSet::new();
    for opening in constructors.iter().map(|constructor| format!("{constructor}(<")) {
        let rests = axioms.iter().flat_map(|axiom| axiom.split(&opening).skip(1));
        names.extend(rests.filter_map(|rest| rest.split('>').next()));
    }
    names.into_iter().collect()
}

impl Modules {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let (binary, meter) = (&bench.options.binary, &bench.meter);
        let stated = axioms(binary, &self.file, &["logical", "declaration"])?;
        let classes = names(&stated, &["(Class", "SubClassOf", "EquivalentClasses"]);
        let properties = names(&stated, &["(ObjectProperty", "ObjectSomeValuesFrom"]);
        let [terms, output] = ["terms.txt", "output.ofn"].map(|name| meter.scratch.join(name));
        let files = ["--signature".as_ref(), &*terms, &self.file, "-o".as_ref(), &output];
        let size_of_output = || axioms(binary, &output, &["logical"]).map(|all| all.len());

        heading(&["Classes", "Axioms: git-owl / ROBOT", "Time", "Least speed-up", "Forgotten"]);
        for &size in &self.sizes {
            let (mut sizes, mut costs, mut speed_ups) = (Vec::new(), Vec::new(), Vec::new());
            let mut forgotten = 0;
            for sample in 0..self.samples {
                let mut random = Random((size as u64) << 32 | sample);
                let mut lines = String::new();
                for (names, count) in [(&classes, size), (&properties, self.properties)] {
                    let chosen = random.sample(count, names.len());
                    lines.extend(chosen.into_iter().flat_map(|at| [names[at], "\n"]));
                }
                fs::write(&terms, lines)?;

                let ours = meter.measure(&[Job::new(binary).arg("extract").args(files)])?;
                costs.push(ours);
                if let Some(robot) = bench.options.peers.robot()
                    && sample < self.robot_samples
                {
                    let own_size = size_of_output()?;
                    let robot = robot.args(["extract", "--method", "STAR", "-i"]).arg(&self.file);
                    let theirs = meter.measure(&[robot.arg("-T").arg(&terms).args(&files[3..])])?;
                    sizes.push(format!("{own_size} / {}", size_of_output()?));
                    speed_ups.push(ours.speed_up(&theirs));
                }

                let forget = Command::new(binary).arg("forget").args(files).output()?;
                match forget.status.code() {
                    Some(0) => forgotten += 1,
                    Some(1) => {}
                    _ => return Err(String::from_utf8_lossy(&forget.stderr).into()),
                }
            }
            let least = speed_ups.into_iter().reduce(f64::min);
            row(&[
                size.to_string(),
                sizes.join(", "),
                median(&mut costs).time(),
                least.map(|least| format!("{least:.0}")).unwrap_or_default(),
                format!("{forgotten} of {}", self.samples),
            ]);
        }
        Ok(())
    }
}
