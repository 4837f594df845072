//! What reasoning over all of OWL 2 DL costs on real commits: beside `--logic el`, and beside ROBOT
//! with HermiT.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;
use serde_json::Value;

use crate::measure::{Cost, median, rounded};
use crate::peers::Pair;
use crate::{Bench, Result, commits_in, heading, row};

#[derive(Args)]
pub struct Logics {
    repository: PathBuf,
    range: String,
    path: PathBuf,
}

/// The standard output of a command that must succeed.
fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output()?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(format!("{command:?} failed\n{}", String::from_utf8_lossy(&output.stderr)).into())
    }
}

fn middle(ratios: &mut [f64]) -> String {
    ratios.sort_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).map_or("not measured".into(), |&ratio| rounded(ratio))
}

impl Logics {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let (mut costs, mut to_el, mut to_robot) = (Vec::new(), Vec::new(), Vec::new());
        let (mut witnesses, mut unconfirmed) = (0, 0);
        heading(&[
            "Commit",
            "dl",
            "el",
            "dl ÷ el",
            "Witnesses",
            "Unconfirmed",
            "ROBOT with HermiT",
            "ROBOT ÷ dl",
        ]);
        for commit in commits_in(&self.repository, &self.range, &self.path)? {
            let revisions = [format!("{commit}^"), commit.clone()];
            let measure = |logic: &str| {
                let diff = bench.diff().args(["--logic", logic]).args(&revisions).arg("--");
                bench.meter.measure(&[diff.arg(&self.path).within(&self.repository)])
            };
            let (dl, el) = (measure("dl")?, measure("el")?);
            let [all, open] = self.witnesses(bench, &revisions)?;
            let mut cells = vec![
                commit,
                dl.time(),
                el.time(),
                rounded(el.speed_up(&dl)),
                all.to_string(),
                open.to_string(),
            ];
            match self.robot(bench, &revisions) {
                Ok(None) => {}
                Ok(Some(robot)) => {
                    let [ratio, _] = robot.ratios(&dl);
                    cells.extend([robot.time(), ratio]);
                    to_robot.push(dl.speed_up(&robot));
                }
                Err(error) => {
                    eprintln!("ROBOT: {error}");
                    cells.push("failed".into());
                }
            }
            row(&cells);
            to_el.push(el.speed_up(&dl));
            costs.push(dl);
            (witnesses, unconfirmed) = (witnesses + all, unconfirmed + open);
        }
        let usual = median(&mut costs);
        println!("\nUnder dl: median {}, slowest {}.", usual.time(), costs[costs.len() - 1].time());
        println!(
            "Median of dl ÷ el: {}. Median of ROBOT ÷ dl: {}.",
            middle(&mut to_el),
            middle(&mut to_robot)
        );
        println!("{} of {witnesses} witnesses are confirmed.", witnesses - unconfirmed);
        Ok(())
    }

    /// How many there are, and how many of them are not confirmed.
    fn witnesses(&self, bench: &Bench, revisions: &[String; 2]) -> Result<[usize; 2]> {
        let mut diff = Command::new(std::path::absolute(&bench.options.binary)?);
        diff.args(["diff", "--logic", "dl", "--format", "json"])
            .args(revisions)
            .arg("--")
            .arg(&self.path);
        let report: Value = serde_json::from_slice(&output(diff.current_dir(&self.repository))?)?;
        let ontologies = report["ontologies"].as_array().into_iter().flatten();
        let lists = ontologies.flat_map(|one| ["lost", "gained"].map(|way| &one[way]["witnesses"]));
        let all: Vec<&Value> = lists.filter_map(Value::as_array).flatten().collect();
        Ok([all.len(), all.iter().filter(|witness| witness["confirmed"] == false).count()])
    }

    /// ROBOT reads files. Writing them out is not timed.
    fn robot(&self, bench: &Bench, revisions: &[String; 2]) -> Result<Option<Cost>> {
        let peers = &bench.options.peers;
        if peers.robot().is_none() {
            return Ok(None);
        }
        let scratch = tempfile::tempdir()?;
        let [old, new] = ["old", "new"].map(|name| scratch.path().join(name));
        unpack(&self.repository, &revisions[0], &old)?;
        unpack(&self.repository, &revisions[1], &new)?;
        let pair = Pair { old: old.join(&self.path), new: new.join(&self.path), signature: None };
        peers
            .robot_diff(&pair, "HermiT", scratch.path())
            .map(|jobs| bench.meter.measure(&jobs))
            .transpose()
    }
}

/// Puts the files of a revision into a new folder.
pub fn unpack(repository: &Path, revision: &str, folder: &Path) -> Result<()> {
    let archive = folder.with_extension("tar");
    fs::create_dir(folder)?;
    output(
        Command::new("git")
            .current_dir(repository)
            .args(["archive", "-o"])
            .arg(&archive)
            .arg(revision),
    )?;
    output(Command::new("tar").arg("-xf").arg(archive).arg("-C").arg(folder)).map(drop)
}
