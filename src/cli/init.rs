//! `git owl init`: sets a repository up.

use super::progress::Progress;
use super::{Exit, Result, manual, output};
use crate::install::{attributes, driver, hooks, starter};
use crate::repo::{self, Repo};
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    /// The entry files of the ontologies to watch; by default they are looked for
    #[arg(value_name = "PATH")]
    paths: Vec<String>,
}

pub fn run(args: Args) -> Result<Exit> {
    let repo = Repo::discover()?;
    let named = args.paths.iter().map(|path| repo.path_from_top(path));
    let named = named.collect::<repo::Result<Vec<_>>>()?;
    let progress = Progress::start("Looking for ontologies");
    let started = starter::install(&repo, &named)?;
    drop(progress);
    let mut done = report::survey::started(&started);
    done.extend(attributes::install(&repo, &started.ontologies)?);
    done.extend(driver::install(&repo)?);
    done.extend(hooks::install(&repo)?);
    // The manual is a courtesy, and the program's folder may not be ours to write to.
    done.extend(manual::install().ok().flatten());
    done.push(if done.is_empty() {
        "Already set up.".to_owned()
    } else {
        "`git diff` now shows what an edit does to the meaning.\n\
         `git owl health` shows what is wrong already, which the gate does not block."
            .to_owned()
    });
    output::print(|out| writeln!(out, "{}", output::harmless(&done.join("\n"))))?;
    Ok(Exit::Done)
}
