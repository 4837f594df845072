//! `git owl repair`: the smallest sets of edits whose undoing removes the harm, and undoing one.

use super::output::{self, Color, PlainFormat};
use super::progress::Progress;
use super::{Exit, Leftovers, Result};
use crate::analysis::Flags;
use crate::difference::Detail;
use crate::gate::repair::Wanted;
use crate::gate::repair::apply::apply;
use crate::gate::{self, Proposal};
use crate::repo::{Loader, Repo, Writer};
use crate::report::Style;
use crate::report::gate::repair::{self, Listing};

#[derive(clap::Args)]
pub struct Args {
    /// A range as for `check`, or REV against the files on disk; by default HEAD against those
    #[arg(value_name = "REV", num_args = 0..=2)]
    range: Vec<String>,
    /// Undo the repair with this number in the files on disk
    #[arg(long, value_name = "N", conflicts_with = "format", value_parser = clap::value_parser!(u16).range(1..))]
    apply: Option<u16>,
    /// How many repairs to list for each ontology
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    limit: u16,
    /// The form of the list
    #[arg(long, value_enum, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    color: Color,
    /// Only the ontologies with these entry files, or else those that import them
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<String>,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let progress = Progress::start("Looking for repairs");
    let repo = Repo::discover()?;
    let writer = args.apply.map(|_| Writer::new(&repo)).transpose()?;
    let mut proposal = Proposal::on_disk(&repo, &args.range)?;
    proposal.repairs = Wanted::UpTo(args.limit.into());
    let mut loader = Loader::default();
    let flags = Flags { detail: Detail::Folded, ..Flags::default() };
    let mut outcome = gate::check(&mut loader, &proposal, Some(flags))?;
    let paths = args.paths.iter().map(|path| repo.path_from_top(path));
    let paths = paths.collect::<crate::repo::Result<Vec<_>>>()?;
    let is_named =
        |path: &str| paths.iter().any(|own| crate::repo::paths::is_under(path, own) || own == path);
    let names_an_entry = outcome.ontologies.iter().any(|judged| is_named(&judged.entry.path));
    outcome.ontologies.retain(|judged| {
        let imports_one = || judged.entry.new.files.iter().any(|file| is_named(file));
        paths.is_empty() || is_named(&judged.entry.path) || !names_an_entry && imports_one()
    });
    repair::require_readable(&outcome)?;
    // Ontologies share modules, and the repair of the one with most to undo may mend the others too.
    outcome.ontologies.sort_by_key(|judged| {
        let first = judged.repairs.as_ref().and_then(|repairs| repairs.list.first());
        std::cmp::Reverse(first.map(|repair| (repair.edits.len(), judged.entry.new.files.len())))
    });

    let (format, color) = (args.format.into(), args.color.enabled());
    let style = Style { format, color, width: output::width(), ..Style::default() };
    let mut again = args.range.clone();
    again.extend((args.limit != 10).then(|| format!("--limit={}", args.limit)));
    again
        .extend((!paths.is_empty()).then(|| "--".to_owned()).into_iter().chain(args.paths.clone()));
    let listing = Listing { store: &loader.store, outcome: &outcome, again: &again };
    if let Some((number, writer)) = args.apply.map(usize::from).zip(writer) {
        let Some(chosen) = listing.numbered().nth(number - 1) else {
            return Err(listing.no_such(number).into());
        };
        let applied =
            apply(&repo, &writer, &loader.store, proposal, chosen).map_err(repair::error)?;
        drop(progress);
        output::print(|out| listing.applied(chosen, &applied, &style, out))?;
    } else {
        drop(progress);
        output::page(|out| listing.render(&style, out))?;
    }
    leftovers.keep((loader, outcome));
    Ok(Exit::Done)
}
