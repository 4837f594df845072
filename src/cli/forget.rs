//! `git owl forget`: an ontology that says the same about some terms, and has no others.

use std::path::PathBuf;

use super::excerpt::{Input, Source, Target};
use super::progress::Progress;
use super::{Exit, Result, output};
use crate::extract::{check, document};
use crate::forget::{self, Mentions, Obstacle, Options, Reason, Refusal};
use crate::model::{Id, Op, Set, Store};
use crate::report::words::count;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Remove the terms in FILE, and keep all others
    #[arg(long, value_name = "FILE", conflicts_with = "signature")]
    drop: Option<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "OUTPUT")]
    output: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Keep what cannot be eliminated, under anonymous names
    #[arg(long)]
    keep_helpers: bool,
    /// Keep annotations whose text has the label of a forgotten term
    #[arg(long)]
    keep_mentions: bool,
    /// The most names, counted with repeats, that the new axioms may hold
    #[arg(long, value_name = "NAMES", default_value_t = Options::DEFAULT_LIMIT)]
    limit: u64,
}

/// Entities, and `Iri`s that are only the subjects of annotations.
struct Terms {
    kept: Vec<Id>,
    forgotten: Vec<Id>,
}

pub fn run(args: Args) -> Result<Exit> {
    args.target.prepare(&args.output)?;
    let progress = Progress::start("Reading");
    let mut source = args.input.load(args.drop.as_deref())?;
    if let Some(unknown) = source.unknown().filter(|_| args.drop.is_some()) {
        return Err(format!(
            "--drop must name terms that are there, or a slip would leave one in. {unknown}"
        )
        .into());
    }
    let terms = Terms::of(&source, args.drop.is_some());
    let namespace = helper_namespace(&source.store, &terms.kept)?;
    let options = Options {
        limit: args.limit,
        keep_helpers: args.keep_helpers,
        namespace,
        budget: source.budget,
    };
    progress.now("Forgetting");
    let interpolant = match forget::forget(&mut source.store, &source.axioms, &terms.kept, &options)
    {
        Ok(interpolant) => interpolant,
        Err(refusal) => {
            drop(progress);
            source.warn();
            output::tell(refusal_lines(&source, &refusal, args.limit).join("\n"));
            return Ok(Exit::Flagged);
        }
    };

    progress.now("Checking");
    let signature = check::checkable(&source.store, &terms.kept);
    let outcome = check::check(
        &mut source.store,
        &source.axioms,
        &interpolant.axioms,
        &signature,
        source.budget,
    );
    let verdict = source.verdict(outcome, signature.len())?;
    let iris = [&terms.forgotten, &terms.kept]
        .map(|terms| terms.iter().map(|&term| source.store.iri_of(term)).collect());
    let mentions = Mentions::new(&source.store, &source.ontology, iris, !args.keep_mentions);
    let is_hidden = |store: &Store, note| mentions.reveals(store, note);
    let document = document::assemble(
        &mut source.store,
        &source.ontology,
        &interpolant.axioms,
        &terms.kept,
        is_hidden,
    );
    let withheld = document.withheld;
    let notes = args.target.write(&args.output, &mut source.store, document)?;
    drop(progress);

    source.warn();
    let (size, forgotten) =
        (count(interpolant.axioms.len(), "logical axiom"), count(terms.forgotten.len(), "term"));
    let mut lines =
        vec![format!("{}: {size}, with {forgotten} forgotten.", args.output.display()), verdict];
    if !interpolant.obstacles.is_empty() {
        lines.push(format!(
            "Kept under anonymous names, as {}:",
            count(interpolant.obstacles.len(), "helper")
        ));
        lines.extend(obstacle_lines(&source, &interpolant.obstacles));
    }
    if !interpolant.left_out.is_empty() {
        let axioms = count(interpolant.left_out.len(), "axiom");
        lines.push(format!("Left out, as far as they go beyond the reasoned language, {axioms} with forgotten terms:"));
        lines.extend(source.list(&interpolant.left_out, usize::MAX));
    }
    if withheld > 0 {
        let remedy = if args.keep_mentions {
            ""
        } else {
            " (--keep-mentions keeps those that only use its label)"
        };
        lines.push(format!(
            "Left out for mentioning a forgotten term: {}{remedy}.",
            count(withheld, "annotation")
        ));
    }
    lines.extend(notes);
    output::tell(lines.join("\n"));
    Ok(Exit::Done)
}

impl Terms {
    /// All entities of one IRI share their fate. Annotation properties and datatypes are forgotten
    /// only by `--drop`, and otherwise stay as far as they are used.
    fn of(source: &Source, listed_go: bool) -> Terms {
        let store = &*source.store;
        let listed: Set<Id> = source.listed().into_iter().map(|term| store.iri_of(term)).collect();
        let is_part = source.ontology.parts(store);
        let mut terms: Vec<Id> = store
            .ids()
            .filter(|&id| is_part[id.index()] && document::is_own_entity(store, id))
            .collect();
        if listed_go {
            let axioms = source.ontology.statements.iter().map(|statement| statement.axiom);
            let notes = axioms.filter(|&axiom| store.op(axiom) == Op::AnnotationAssertion);
            let subjects = notes.map(|axiom| store.args(axiom)[1]);
            terms.extend(
                subjects
                    .filter(|subject| store.op(*subject) == Op::Iri && !listed.contains(subject)),
            );
        }
        let (mut kept, mut forgotten): (Vec<Id>, Vec<Id>) =
            terms.into_iter().partition(|&term| listed.contains(&store.iri_of(term)) != listed_go);
        if !listed_go {
            kept.extend(forgotten.extract_if(.., |term| store.op(*term) == Op::Datatype));
            forgotten.retain(|&term| store.op(term) != Op::AnnotationProperty);
        }
        Terms { kept, forgotten }
    }
}

/// It depends on the kept terms alone, so it tells nothing of the others, and the helpers of
/// different results do not merge when both are imported.
fn helper_namespace(store: &Store, kept: &[Id]) -> Result<String> {
    let mut iris: Vec<&str> = kept.iter().map(|&term| store.text(term)).collect();
    iris.sort_unstable();
    let mut seed = iris.join("\n");
    loop {
        seed = git2::Oid::hash_object(git2::ObjectType::Blob, seed.as_bytes())?.to_string();
        let namespace = format!("urn:git-owl:{}#helper", &seed[..16]);
        if !store.ids().any(|id| store.op(id) == Op::Iri && store.text(id).starts_with(&namespace))
        {
            return Ok(namespace);
        }
    }
}

fn refusal_lines(source: &Source, refusal: &Refusal, limit: u64) -> Vec<String> {
    let is_large = refusal.is_hopeless || refusal.obstacles.iter().any(Obstacle::is_too_large);
    let mut lines = vec![if is_large {
        format!(
            "Nothing was written: the result would pass the limit of {}.",
            count(limit as usize, "name")
        )
    } else {
        "Nothing was written: no finite interpolant was found.".to_owned()
    }];
    if !refusal.obstacles.is_empty() {
        lines.push("In the way:".into());
        lines.extend(obstacle_lines(source, &refusal.obstacles));
    }
    lines.push(match (refusal.is_hopeless, is_large) {
        (true, _) => "Raise --limit, or use `git owl extract`.",
        (false, true) => "Keep these terms, raise --limit, or keep them under anonymous names with --keep-helpers.",
        (false, false) => "Keep these terms, or keep them under anonymous names with --keep-helpers.",
    }.into());
    lines
}

fn obstacle_lines(source: &Source, obstacles: &[Obstacle]) -> Vec<String> {
    let names = source.names();
    let mut terms: Vec<(String, Reason)> = obstacles
        .iter()
        .flat_map(|it| {
            it.terms.iter().map(|&term| (names.title(term).text().to_owned(), it.reason))
        })
        .collect();
    terms.sort();
    terms.dedup_by(|a, b| a.0 == b.0);
    let line = |(term, reason): (String, Reason)| {
        let why = match reason {
            Reason::Endless => "it lies on a cycle that unfolds without end",
            Reason::Range => "it is the range of a kept property, and combines with other classes",
            Reason::TooLarge => "it unfolds to too much",
        };
        format!("    {term}: {why}")
    };
    terms.into_iter().map(line).collect()
}
