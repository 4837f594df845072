//! `git owl changelog`: release notes, and how large the step is.

use super::output;
use super::progress::Progress;
use super::scope::{Reasoning, Scope, Sides, Users};
use super::{Exit, Leftovers, Result};
use crate::analysis::Flags;
use crate::analysis::release::{Release, Step};
use crate::report::changelog::{Changelog, Format};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    users: Users,
    /// The form of the notes
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Exit with 1 if the step is larger than this, or is not settled
    #[arg(long, value_enum, value_name = "LEVEL")]
    at_most: Option<Level>,
    /// List every term, however long the table
    #[arg(long)]
    all: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Level {
    None,
    Patch,
    Minor,
    Major,
}

impl Level {
    fn allows(self, release: &Release) -> bool {
        let most = match self {
            Level::None => Step::None,
            Level::Patch => Step::Patch,
            Level::Minor => Step::Minor,
            Level::Major => Step::Major,
        };
        release.step <= most && (release.is_settled || most == Step::Major)
    }
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    if !args.users.files.is_empty() && matches!(args.format, Format::Tsv | Format::Kgcl) {
        return Err("--with needs the format text, markdown or json".into());
    }
    let progress = Progress::start("Reading");
    let flags = Flags { logic: args.reasoning.logic(), ..args.scope.flags()? };
    let (sides, mut loader) = (args.sides.find(flags)?, args.users.loader());
    let loaded = sides.load_release(&mut loader)?;
    progress.now("Reasoning");
    let entries = sides.compare_in_use(&mut loader.store, loaded)?;
    let downstream = sides.downstream(&mut loader, &entries, &args.users.files)?;
    let release = Release::of(&loader.store, &entries);
    drop(progress);

    let changelog = Changelog {
        store: &loader.store,
        versions: sides.names(),
        entries: &entries,
        downstream: &downstream,
        release: &release,
        is_whole: args.all,
    };
    output::page(|out| changelog.render(args.format, out))?;
    let is_refused = args.at_most.is_some_and(|most| !most.allows(&release));
    if is_refused {
        output::tell(changelog.refusal());
    }
    leftovers.keep((loader, entries, downstream));
    Ok(if is_refused { Exit::Flagged } else { Exit::Done })
}
