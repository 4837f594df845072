//! One SKOS concept is moved in a large thesaurus, beside the time that it takes to read the two files.

use std::fmt::Write;

use clap::Args;

use crate::{Bench, Result, heading, row};

/// The narrower concepts of each concept.
const WIDTH: usize = 8;

#[derive(Args)]
pub struct Thesaurus {
    #[arg(long, default_value_t = 100_000)]
    concepts: usize,
}

impl Thesaurus {
    /// A full tree in which one concept, with all below it, may stand under the second of the top ones.
    fn turtle(&self, moved: Option<usize>) -> Result<String> {
        let mut text = "@prefix : <http://example.org/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:scheme a skos:ConceptScheme .
:c0 a skos:Concept ; skos:topConceptOf :scheme .
"
        .to_owned();
        for at in 1..self.concepts {
            let parent = if moved == Some(at) { 2 } else { (at - 1) / WIDTH };
            let said = format!("skos:prefLabel \"concept {at}\"@en ; skos:broader :c{parent}");
            writeln!(text, ":c{at} a skos:Concept ; skos:inScheme :scheme ; {said} .")?;
        }
        Ok(text)
    }

    /// Under `--logic el` both files are read and their edits found, and SKOS means nothing.
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let files = ["old.ttl", "new.ttl"].map(|name| bench.meter.scratch.join(name));
        std::fs::write(&files[0], self.turtle(None)?)?;
        heading(&["The moved concept", "Time", "Reading alone", "Time ÷ that of reading"]);
        let first_below = |&at: &usize| Some(at * WIDTH + 1).filter(|&it| it < self.concepts);
        for (level, moved) in (1..).zip(std::iter::successors(Some(1), first_below)) {
            std::fs::write(&files[1], self.turtle(Some(moved))?)?;
            let cost = |logic| {
                bench
                    .meter
                    .measure(&[bench.diff().args(["--logic", logic, "--no-index"]).args(&files)])
            };
            let (whole, reading) = (cost("dl")?, cost("el")?);
            let [ratio, _] = whole.ratios(&reading);
            row(&[format!("On level {level}"), whole.time(), reading.time(), ratio]);
        }
        Ok(())
    }
}
