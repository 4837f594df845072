//! How fast each syntax is read, beside RDF/XML.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::modules::axioms;
use crate::{Bench, Result, heading, row};

#[derive(Args)]
pub struct Reading {
    /// One ontology without imports, saved in several syntaxes. The first is the measure
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

impl Reading {
    /// A file that is compared with itself is read once, and leaves nothing to reason about. The
    /// time for an empty file is taken off.
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let seconds = |file: &Path| {
            let job = bench.diff().arg("--no-index").args([file, file]);
            bench.meter.measure(&[job]).map(|cost| cost.seconds())
        };
        let empty = bench.meter.scratch.join("empty.ofn");
        std::fs::write(&empty, "")?;
        let (start_up, mut first) = (seconds(&empty)?, None);
        heading(&["File", "Axioms", "Axioms a second", "Rate ÷ the first row's"]);
        for file in &self.files {
            let kinds = ["logical", "declaration", "annotation"];
            let count = axioms(&bench.options.binary, file, &kinds)?.len();
            let rate = count as f64 / (seconds(file)? - start_up);
            let ratio = rate / *first.get_or_insert(rate);
            let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
            row(&[name, count.to_string(), format!("{rate:.0}"), format!("{ratio:.2}")]);
        }
        Ok(())
    }
}
