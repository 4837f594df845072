//! The command line: a file for each command, with its arguments, its call and its output.
//!
//! A command returns an [`Exit`] or an error. Errors and panics both end in status 2, so that a
//! failure can never be taken for a pass.

mod accept;
mod changelog;
mod check;
mod ci_range;
mod diff;
mod doctor;
mod driver;
mod excerpt;
mod explain;
mod extract;
mod forget;
mod health;
mod init;
mod log;
mod manual;
mod merge;
mod output;
mod pre_rebase;
mod progress;
mod renumber;
mod repair;
mod scope;
mod textconv;
mod uninstall;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::analysis;
use crate::platform::stats;

/// Any module's typed error. Here it is only printed.
type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    /// The answer is no: the gate blocked, say, or `--exit-code` met a verdict other than `same`.
    Flagged = 1,
    Error = 2,
}

/// What a command is done with, and what would take long to free.
#[derive(Default)]
struct Leftovers(Vec<Box<dyn Send>>);

impl Leftovers {
    fn keep(&mut self, value: impl Send + 'static) {
        self.0.push(Box::new(value));
    }
}

/// A semantic diff for OWL and OBO ontologies inside git
#[derive(Parser)]
#[command(name = "git-owl", bin_name = "git owl", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the steps and the time of each phase on standard error
    #[arg(long, global = true)]
    stats: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Show the edits to an ontology and what they do to its meaning
    Diff(diff::Args),
    /// List the commits that changed the meaning of a term, or of any
    Log(log::Args),
    /// Write release notes, and say whether the step is major, minor or patch
    Changelog(changelog::Args),
    /// Show whether each version entails an axiom, and from which axioms
    Explain(explain::Args),
    /// Block a staged change or a range if it changes the meaning without having been accepted
    Check(check::Args),
    /// Find what is wrong with one version: unsatisfiable classes, dangling references and more
    Health(health::Args),
    /// List the smallest sets of edits whose undoing removes the harm, or undo one
    Repair(repair::Args),
    /// Declare the staged change of meaning intended
    Accept(accept::Args),
    /// Fetch and print the range that a job on GitHub or GitLab should check
    CiRange(ci_range::Args),
    /// Merge three versions of a file by axiom; `git merge` and `git rebase` call this
    Merge(merge::Args),
    /// Change an ID in the files, and nothing else
    Renumber(renumber::Args),
    /// Write the axioms of an ontology that matter for some terms
    Extract(extract::Args),
    /// Write an ontology that says the same about some terms, and has no others
    Forget(forget::Args),
    /// Set up this repository, so that `git diff` shows changes of meaning
    Init(init::Args),
    /// Check this clone's set-up, and say how to mend it
    Doctor,
    /// Undo `init`
    Uninstall,
    /// Compare two versions of a file; `git diff` calls this
    Driver(driver::Args),
    /// Print a file in a canonical form; `git show`, `log -p` and `blame` call this
    Textconv(textconv::Args),
    /// Stop a rebase that would fuse two terms or undo an edit; the hook calls this
    PreRebase(pre_rebase::Args),
    /// Print a completion script for a shell
    Completions(manual::CompletionsArgs),
    /// Print the manual page
    Man(manual::ManArgs),
}

impl Command {
    fn run(self, leftovers: &mut Leftovers) -> Result<Exit> {
        match self {
            Command::Diff(args) => diff::run(args, leftovers),
            Command::Explain(args) => explain::run(args, leftovers),
            Command::Log(args) => log::run(args, leftovers),
            Command::Changelog(args) => changelog::run(args, leftovers),
            Command::Check(args) => check::run(args, leftovers),
            Command::Health(args) => health::run(args, leftovers),
            Command::Repair(args) => repair::run(args, leftovers),
            Command::Accept(args) => accept::run(args, leftovers),
            Command::CiRange(args) => ci_range::run(args),
            Command::Merge(args) => merge::run(args, leftovers),
            Command::Renumber(args) => renumber::run(args),
            Command::Extract(args) => extract::run(args, leftovers),
            Command::Forget(args) => forget::run(args, leftovers),
            Command::Init(args) => init::run(args),
            Command::Doctor => doctor::run(),
            Command::Uninstall => uninstall::run(),
            Command::Driver(args) => driver::run(args, leftovers),
            Command::Textconv(args) => textconv::run(args, leftovers),
            Command::PreRebase(args) => pre_rebase::run(args),
            Command::Completions(args) => manual::completions(args),
            Command::Man(args) => manual::man(args),
        }
    }
}

/// Runs `git-owl` with a command line, the program's name first, and returns its exit status.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    run_for_main(args).0
}

/// Like [`run`], but leaves the largest values to the caller, which need not free them if it is
/// about to exit.
pub fn run_for_main(args: impl IntoIterator<Item = impl Into<OsString>>) -> (ExitCode, impl Sized) {
    let mut leftovers = Leftovers::default();
    let mut args: Vec<OsString> = args.into_iter().map(Into::into).collect();
    output::complete_color(&mut args);
    let exit = match Cli::try_parse_from(args) {
        Ok(cli) => on_a_large_stack(cli, &mut leftovers).unwrap_or_else(|error| {
            output::tell(format_args!("error: {error}"));
            Exit::Error
        }),
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() { Exit::Error } else { Exit::Done }
        }
    };
    (ExitCode::from(exit as u8), leftovers)
}

fn on_a_large_stack(cli: Cli, leftovers: &mut Leftovers) -> Result<Exit> {
    let pool = analysis::threads()?;
    if cli.stats {
        stats::start();
    }
    let exit = catching_panics(|| pool.install(|| cli.command.run(leftovers)));
    if cli.stats {
        output::tell(format_args!("{:<14}{:>14}{:>10}", "phase", "steps", "seconds"));
        for stats::Phase { name, steps, time } in stats::so_far() {
            output::tell(format_args!("{name:<14}{steps:>14}{:>10.3}", time.as_secs_f64()));
        }
    }
    exit
}

fn catching_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err("this is a bug in git-owl; nothing was decided".into()))
}
