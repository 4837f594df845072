//! What the wider notions of `--queries` cost: beside CEX3 in the same mode on a generated
//! terminology, and beside `--queries concept` on real commits.

use std::path::PathBuf;

use clap::Subcommand;

use crate::measure::{Cost, rounded};
use crate::synthetic::Shape;
use crate::{Bench, Result, SEED, commits_in, heading, row};

/// Each notion with CEX3's name for it.
const NOTIONS: [(&str, &str); 3] =
    [("concept", "concept"), ("instance", "instance"), ("conjunctive", "cq")];

#[derive(Subcommand)]
pub enum Queries {
    /// A generated terminology, with one class in 40 defined anew
    Synthetic {
        #[arg(long, default_value_t = 10_000)]
        classes: usize,
    },
    /// Each commit of a range that touches the ontology's folder, against its first parent
    Commits { repository: PathBuf, range: String, path: PathBuf },
}

impl Queries {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        match self {
            &Queries::Synthetic { classes } => synthetic(bench, classes),
            Queries::Commits { repository, range, path } => {
                let mut costs = Vec::new();
                heading(&["Commit", "concept", "instance", "conjunctive"]);
                for commit in commits_in(repository, range, path)? {
                    let measure = |&(notion, _): &(&str, &str)| {
                        let revisions = [&format!("{commit}^"), &commit, "--"];
                        let diff = bench.diff().args(["--queries", notion]).args(revisions);
                        bench.meter.measure(&[diff.arg(path).within(repository)])
                    };
                    let own = NOTIONS.iter().map(measure).collect::<Result<Vec<Cost>>>()?;
                    row(&Vec::from_iter([commit].into_iter().chain(own.iter().map(Cost::time))));
                    costs.push(own);
                }
                summarise(&costs);
                Ok(())
            }
        }
    }
}

fn synthetic(bench: &Bench, classes: usize) -> Result<()> {
    let shape = Shape { classes, edits: classes / 40, conjunction: None, seed: SEED };
    let pair = shape.write(bench.meter.scratch)?;
    heading(&["Notion", "git-owl", "CEX3: one direction", "CEX3 ÷ git-owl"]);
    for (notion, mode) in NOTIONS {
        let diff = bench.diff().args(["--queries", notion, "--no-index"]);
        let ours = bench.meter.measure(&[diff.arg(&pair.old).arg(&pair.new)])?;
        let mut cells = vec![notion.to_owned(), ours.time()];
        if let Some(cex3) = bench.options.peers.cex3(&pair, mode) {
            let theirs = bench.meter.measure(&[cex3])?;
            let [ratio, _] = theirs.ratios(&ours);
            cells.extend([theirs.time(), ratio]);
        }
        row(&cells);
    }
    Ok(())
}

/// Each commit has a cost for each notion.
fn summarise(costs: &[Vec<Cost>]) {
    println!();
    for (at, (notion, _)) in NOTIONS.iter().enumerate().skip(1) {
        let mut ratios: Vec<f64> = costs.iter().map(|own| own[0].speed_up(&own[at])).collect();
        ratios.sort_by(f64::total_cmp);
        let [median, most] = [ratios.len() / 2, ratios.len() - 1].map(|at| rounded(ratios[at]));
        println!("{notion} ÷ concept: median {median}, at most {most}.");
    }
}
