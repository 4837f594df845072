//! `git owl accept`: writes and stages the file that declares a change of meaning intended.

use super::check::Range;
use super::progress::Progress;
use super::{Exit, Leftovers, Result, output};
use crate::gate::draft::{self, Request};
use crate::gate::{self, Proposal};
use crate::repo::{Loader, Repo};
use crate::report::gate::acceptance;

#[derive(clap::Args)]
pub struct Args {
    /// Why the change is intended
    #[arg(short, long, value_name = "REASON", allow_hyphen_values = true)]
    message: String,
    /// Accept only the edits of this term (a label, CURIE or IRI); can be repeated
    #[arg(long, value_name = "TERM")]
    term: Vec<String>,
    /// Also accept that this class or property, and those that depend on it, become unsatisfiable
    #[arg(long, value_name = "CLASS")]
    unsatisfiable: Vec<String>,
    /// Also accept that this class becomes equivalent to others
    #[arg(long, value_name = "CLASS")]
    equivalent: Vec<String>,
    /// Also accept that the ontology becomes inconsistent
    #[arg(long)]
    inconsistent: bool,
    /// Accept what `git commit -a` would commit
    #[arg(short, long, conflicts_with_all = ["range", "paths"])]
    all: bool,
    #[command(flatten)]
    range: Range,
    /// Accept what `git commit PATH...` would commit
    #[arg(last = true, value_name = "PATH", conflicts_with = "range")]
    paths: Vec<String>,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let progress = Progress::start("Checking the meaning");
    let repo = Repo::discover()?;
    let proposal = if args.all || !args.paths.is_empty() {
        Proposal::of_commit(&repo, &args.paths)?
    } else {
        Proposal::new(&repo, &args.range.words, false)?
    };
    let proposal = if args.range.amend { proposal.amending(&repo)? } else { proposal };
    let mut loader = Loader::default();
    let outcome = gate::check(&mut loader, &proposal, None)?;
    drop(progress);

    let head = repo.find("HEAD", "commit");
    let request = Request {
        reason: &args.message,
        terms: &args.term,
        unsatisfiable: &args.unsatisfiable,
        equivalent: &args.equivalent,
        inconsistent: args.inconsistent,
        on: head.as_ref(),
    };
    let draft = draft::pick(&mut loader, &proposal, &outcome, &request)?;
    let text = acceptance::text(&loader.store, &draft);
    let file = draft.file_for(&text)?;
    repo.stage(&file, &text)?;

    let said = acceptance::summary(&draft, &file, &args.paths);
    output::print(|out| writeln!(out, "{}", output::harmless(&said)))?;
    leftovers.keep((loader, outcome));
    Ok(Exit::Done)
}
