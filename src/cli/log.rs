//! `git owl log`: the commits that changed meaning.

use std::io::{self, IsTerminal};

use super::output::{self, Color, PlainFormat};
use super::progress::Progress;
use super::scope::{Notion, Reasoning, Scope};
use super::{Exit, Leftovers, Result};
use crate::analysis::Flags;
use crate::difference::Detail;
use crate::history::{History, Record, Subject};
use crate::repo::{Commit, Repo};
use crate::report::Style;
use crate::report::log::Log;

#[derive(clap::Args)]
pub struct Args {
    /// A term's label, CURIE or IRI; without one, any watched term
    term: Option<String>,
    /// A revision or a range, as for `git log` [default: HEAD]
    range: Option<String>,
    /// Entry files of ontologies
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<String>,
    /// List the commits where this entailment came or went, such as "A SubClassOf B"
    #[arg(long)]
    axiom: Option<String>,
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    notion: Notion,
    /// The form of the log
    #[arg(long, value_enum, default_value = "text")]
    format: PlainFormat,
    /// Stop after this many commits are listed
    #[arg(short = 'n', long, value_name = "NUMBER")]
    max_count: Option<usize>,
    /// Leave out side branches, and show all that each merge brought in
    #[arg(long)]
    first_parent: bool,
    /// Show the axioms that each consequence follows from
    #[arg(long)]
    explain: bool,
    /// List every consequence, folding nothing
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    color: Color,
}

impl Args {
    /// A single word is a range if git knows it or it looks like one.
    fn subject_and_range(&self, repo: &Repo) -> Result<(Subject, &str)> {
        let is_range =
            |word: &str| self.axiom.is_some() || word.contains("..") || repo.is_range(word);
        let (term, range) = match (&self.term, &self.range) {
            (Some(word), None) if is_range(word) => (None, word.as_str()),
            (term, range) => (term.clone(), range.as_deref().unwrap_or("HEAD")),
        };
        let subject = match (term, self.axiom.clone()) {
            (None, None) => Subject::Signature,
            (Some(term), None) => Subject::Term(term),
            (None, Some(axiom)) => Subject::Axiom(axiom),
            (Some(_), Some(_)) => return Err("give a term or --axiom, not both".into()),
        };
        Ok((subject, range))
    }
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let repo = Repo::discover()?;
    let (subject, range) = args.subject_and_range(&repo)?;
    let commits = repo.commits(range, args.first_parent)?;
    let total = commits.len();
    let is_full = args.all || args.explain || args.format == PlainFormat::Json;
    let flags = Flags {
        detail: if is_full { Detail::Full } else { Detail::Folded },
        logic: args.reasoning.logic(),
        queries: args.notion.queries(),
        justifications: args.explain,
        ..args.scope.flags()?
    };
    let style = Style {
        format: args.format.into(),
        color: args.color.enabled(),
        width: output::width(),
        all: args.all,
        explain: args.explain,
    };

    let mut history = History::new(repo, commits, &args.paths, subject, flags)?;
    let (mut seen, mut listed) = (0, 0);
    let mut next = |history: &mut History| -> Result<Option<Record>> {
        if args.max_count.is_some_and(|most| listed >= most) {
            return Ok(None);
        }
        // Once the pager has started, the terminal is its own.
        let progress =
            (listed == 0 || !io::stdout().is_terminal()).then(|| Progress::start("Reading"));
        listed += 1;
        Ok(history.next(|_: &Commit| {
            seen += 1;
            progress.iter().for_each(|progress| progress.now(format!("Commit {seen} of {total}")));
        })?)
    };
    let mut found = Ok(next(&mut history)?);
    output::page(|out| {
        let mut log = Log::start(style, out)?;
        while let Ok(Some(record)) = &found {
            log.write(history.store(), record, out)?;
            found = next(&mut history);
        }
        if found.is_ok() { log.end(history.notes(), out) } else { Ok(()) }
    })?;
    leftovers.keep(history);
    found.map(|_| Exit::Done)
}
