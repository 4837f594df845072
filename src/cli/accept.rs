//! `git owl accept`: writes and stages the file that declares a change of meaning intended.

use std::mem::ManuallyDrop;
use std::path::Path;

use super::check::Range;
use super::progress::Progress;
use super::{Exit, Result, output};
use crate::gate::accepted::FOLDER;
use crate::gate::draft::{self, Draft, Request};
use crate::gate::{self, tell};
use crate::repo::{Loader, Repo, Snapshot, command, paths};
use crate::report::words::count;

#[derive(clap::Args)]
pub struct Args {
    /// Why the change is intended
    #[arg(short, long, value_name = "REASON", allow_hyphen_values = true)]
    message: String,
    /// Accept only the edits of this term (a label, CURIE or IRI); can be repeated
    #[arg(long, value_name = "TERM")]
    term: Vec<String>,
    /// Also accept that this class, and those that depend on it, become unsatisfiable
    #[arg(long, value_name = "CLASS")]
    unsatisfiable: Vec<String>,
    /// Also accept that this class becomes equivalent to others
    #[arg(long, value_name = "CLASS")]
    equivalent: Vec<String>,
    /// Accept what `git commit -a` would commit
    #[arg(short, long, conflicts_with_all = ["range", "paths"])]
    all: bool,
    #[command(flatten)]
    range: Range,
    /// Accept what `git commit PATH...` would commit
    #[arg(last = true, value_name = "PATH", conflicts_with = "range")]
    paths: Vec<String>,
}

pub fn run(args: Args) -> Result<Exit> {
    let progress = Progress::start("Checking the meaning");
    let repo = Repo::discover()?;
    let mut proposal = args.range.proposal(&repo, false)?;
    if args.all || !args.paths.is_empty() {
        proposal.revisions.new = as_committed(&repo, &args.paths)?;
    }
    let mut loader = ManuallyDrop::new(Loader::default());
    let outcome = ManuallyDrop::new(gate::check(&mut loader, &proposal, None)?);
    drop(progress);

    let head = repo.find("HEAD", "commit");
    let request = Request {
        reason: &args.message,
        terms: &args.term,
        unsatisfiable: &args.unsatisfiable,
        equivalent: &args.equivalent,
        on: head.as_ref().map_or("an empty branch", |id| id.short()),
    };
    const UNNAMED: &str = "a class that becomes unsatisfiable or equivalent has to be named; \
                           `git owl check` gives the command";
    let Some(draft) = draft::write(&loader.store, &outcome, &request)? else {
        return Err(match outcome.accepted.last() {
            _ if outcome.is_blocked() => UNNAMED.to_owned(),
            Some(last) => {
                format!("nothing is left to accept; commit {} with the change", last.file)
            }
            None if args.all || !args.paths.is_empty() || args.range.is_given() => {
                "there is no logical edit to accept".to_owned()
            }
            None => "no logical edit is staged; `git add` it first, or use -a".to_owned(),
        }
        .into());
    };
    stage(&repo, &draft)?;

    let parts = [(draft.edits, "edit"), (draft.findings, "finding")];
    let parts: Vec<_> =
        parts.iter().filter(|part| part.0 > 0).map(|&(n, noun)| count(n, noun)).collect();
    let mut said = format!("Accepted {}, and staged {}", parts.join(" and "), draft.file);
    if draft.leaves_harm {
        said += &format!("\nStill blocked: {UNNAMED}.");
    } else if !args.paths.is_empty() {
        let folder = format!(":/{FOLDER}");
        let words = args.paths.iter().map(String::as_str).chain([folder.as_str()]);
        said +=
            &format!("\nTo commit it with the change:\n    git commit -- {}", tell::command(words));
    }
    output::print(|out| writeln!(out, "{}", output::harmless(&said)))?;
    Ok(Exit::Done)
}

/// What `git commit PATH...` would commit, or without paths `git commit -a`. The index is untouched.
fn as_committed(repo: &Repo, named: &[String]) -> Result<Snapshot> {
    let scratch = tempfile::tempdir()?;
    let index = scratch.path().join("index");
    let git = |args: &[&str]| command::git_with_index(&index, args);
    if named.is_empty() {
        let own = repo.git_path("index")?;
        if own.exists() {
            std::fs::copy(&own, &index)?;
            // Git trusts an entry's timestamps only if they are older than the index.
            let written = own.metadata()?.modified()?;
            std::fs::File::options().write(true).open(&index)?.set_modified(written)?;
        }
        git(&["add", "--update"])?;
    } else {
        if let Some(head) = repo.find("HEAD", "tree") {
            git(&["read-tree", head.as_str()])?;
        }
        git(&[&["add", "--"][..], &named.iter().map(String::as_str).collect::<Vec<_>>()].concat())?;
        if repo.root()?.join(FOLDER).is_dir() {
            git(&["add", "--force", "--", &format!(":/{FOLDER}")])?;
        }
    }
    Ok(Snapshot::at(repo, &command::line(git(&["write-tree"])?))?)
}

fn stage(repo: &Repo, draft: &Draft) -> Result<()> {
    let root = repo.root()?;
    // A link that came with a clone could lead anywhere.
    if let Some(link) = Path::new(&draft.file).ancestors().find(|part| root.join(part).is_symlink())
    {
        return Err(format!("{} is a symbolic link, and is left alone", link.display()).into());
    }
    let file = root.join(&draft.file);
    std::fs::create_dir_all(root.join(FOLDER))
        .and_then(|()| std::fs::write(&file, &draft.text))
        .map_err(|error| format!("{}: {error}", draft.file))?;
    // Unlike `git add`, this heeds neither ignore rules nor a sparse checkout.
    repo.git(&["update-index", "--add", "--", &paths::text(&file)])?;
    Ok(())
}
