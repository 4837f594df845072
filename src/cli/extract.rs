//! `git owl extract`: the module of an ontology for some terms, or whether it is safe for them.

use std::path::PathBuf;

use super::excerpt::{Input, Target, failed, tell};
use super::progress::Progress;
use super::{Exit, Leftovers, Result, output};
use crate::analysis::excerpt::{Choice, Safety};
use crate::report::excerpt::{self as report, Written};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write
    #[arg(short, long, value_name = "OUTPUT", required_unless_present = "safe")]
    output: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
    /// How to extract [default: the smallest module that is sound for the input]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<Choice>,
    /// Only tell what the ontology says about the terms; exit with 0 if that is nothing
    #[arg(long, conflicts_with_all = ["output", "method"])]
    safe: bool,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let target = args.output.as_deref().map(|file| args.target.at(file)).transpose()?;
    let progress = Progress::start("Reading");
    let mut source = args.input.load(None)?;
    progress.now("Extracting");
    let module = source.module(args.method).map_err(|why| failed(&source, &why))?;
    progress.now("Checking");
    let exit = if let Some(target) = target {
        let excerpt = source.excerpt(&module).map_err(|why| failed(&source, &why))?;
        let commented = target.write(&mut source.store, &excerpt.document)?;
        drop(progress);
        let written = Written { file: target.file, commented };
        tell(&source, &report::extracted(&source, &module, &excerpt, &written));
        Exit::Done
    } else {
        let safety = source.safety(&module);
        drop(progress);
        tell(&source, &[]);
        output::print(|out| {
            writeln!(out, "{}", report::safety(&source, &module, &safety).join("\n"))
        })?;
        if safety == Safety::Safe { Exit::Done } else { Exit::Flagged }
    };
    leftovers.keep(source);
    Ok(exit)
}
