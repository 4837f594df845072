//! What `extract` and `forget` say. Each function gives lines.

use std::path::Path;

use super::reasons;
use super::words::{count, number};
use super::{Wording, notes};
use crate::analysis::excerpt::{Excerpt, Failure, Forgotten, Safety, Source};
use crate::difference;
use crate::extract::check::Check;
use crate::extract::{Method, Module, NoTerminology};
use crate::forget::{Obstacle, Reason, Refusal};
use crate::model::Id;

/// The most lines of a list that is only for illustration.
const SHOWN: usize = 20;

/// A file that was written.
pub struct Written<'a> {
    pub file: &'a Path,
    /// How many statements it holds only as comments.
    pub commented: usize,
}

pub fn warnings(source: &Source) -> Vec<String> {
    let missing =
        source.ontology.missing_imports.iter().map(|iri| {
            format!("The import <{iri}> was not found, so nothing of it is in the result.")
        });
    let all = source.notes.iter().map(notes::sentence).chain(missing).chain(unknown(source));
    all.map(|warning| format!("warning: {warning}")).collect()
}

pub fn extracted(
    source: &Source,
    module: &Module,
    excerpt: &Excerpt,
    written: &Written,
) -> Vec<String> {
    let method = match module.method {
        Method::Mex => "MEX, which gives the smallest module",
        Method::Star => "⊥⊤* locality",
        Method::Bottom => "⊥ locality",
        Method::StarAndMex => "⊥⊤* locality, and MEX on the terminological part",
    };
    let (size, whole) = (number(module.axioms.len()), count(source.axioms.len(), "logical axiom"));
    let headline = format!("{}: {size} of {whole}, by {method}.", written.file.display());
    [headline, verdict(excerpt)].into_iter().chain(commented(written)).collect()
}

pub fn safety(source: &Source, module: &Module, safety: &Safety) -> Vec<String> {
    let terms = count(source.listed().len(), "term");
    let mut lines = vec![match safety {
        Safety::Safe => return vec![format!("Safe: the ontology says nothing about the {terms}.")],
        Safety::Entails(_) => format!("Not safe: the ontology has entailments over the {terms}."),
        Safety::Restricts => format!(
            "Not safe: the ontology restricts what the {terms} can mean, though no EL entailment \
             shows it."
        ),
        Safety::Undecided => format!(
            "Undecided: no entailment over the {terms} was found, but there may be some outside \
             the reasoned language."
        ),
    }];
    if let Safety::Entails(examples) = safety {
        lines.extend(list(source, examples, SHOWN));
    }
    let axioms = count(module.axioms.len(), "axiom");
    lines.push(format!("All that it says about them follows from {axioms}:"));
    lines.extend(list(source, &module.axioms, SHOWN));
    lines
}

pub fn forgotten(
    source: &Source,
    result: &Forgotten,
    kept_mentions: bool,
    written: &Written,
) -> Vec<String> {
    let Forgotten { excerpt, interpolant, terms } = result;
    let (size, terms) = (count(interpolant.axioms.len(), "logical axiom"), count(*terms, "term"));
    let headline = format!("{}: {size}, with {terms} forgotten.", written.file.display());
    let mut lines = vec![headline, verdict(excerpt)];
    if !interpolant.obstacles.is_empty() {
        let helpers = count(interpolant.obstacles.len(), "helper");
        lines.push(format!("Kept under anonymous names, as {helpers}:"));
        lines.extend(obstacle_lines(source, &interpolant.obstacles));
    }
    if !interpolant.left_out.is_empty() {
        lines.push(format!(
            "Left out, as far as they go beyond the reasoned language, {} with forgotten terms:",
            count(interpolant.left_out.len(), "axiom")
        ));
        lines.extend(list(source, &interpolant.left_out, usize::MAX));
    }
    if excerpt.document.withheld > 0 {
        let remedy = if kept_mentions {
            ""
        } else {
            " (--keep-mentions keeps those that only use its label)"
        };
        let withheld = count(excerpt.document.withheld, "annotation");
        lines.push(format!("Left out for mentioning a forgotten term: {withheld}{remedy}."));
    }
    lines.extend(commented(written));
    lines
}

pub fn failure(source: &Source, failure: &Failure) -> Vec<String> {
    match failure {
        Failure::NoTerminology(why) => {
            let (axiom, fault) = match *why {
                NoTerminology::Misfit(axiom) => (axiom, "does not fit one"),
                NoTerminology::Cycle(axiom) => (axiom, "lies on a cycle"),
            };
            vec![
                format!("MEX needs an acyclic EL terminology, and this axiom {fault}:"),
                list(source, &[axiom], 1).concat(),
                "Without --method, MEX is applied where it can be.".into(),
            ]
        }
        Failure::UnknownDropped => vec![format!(
            "--drop must name terms that are there, or a slip would leave one in. {}",
            unknown(source).unwrap_or_default()
        )],
        Failure::Refused(refusal, limit) => refusal_lines(source, refusal, *limit),
        Failure::Differs(term) => {
            let term = term.map(|term| format!(" for {}", wording(source).title(term)));
            let term = term.unwrap_or_default();
            vec![format!("the result differs from the source{term}, so it was not written")]
        }
    }
}

/// What the check allows us to say.
fn verdict(excerpt: &Excerpt) -> String {
    let terms = count(excerpt.terms, "term");
    match excerpt.check {
        Check::Proved => {
            format!("Checked: it has the same entailments as the source over {terms}.")
        }
        Check::Partly(axioms) => format!(
            "Checked in part: no entailment over {terms} differs in the reasoned language, but \
             the check cannot vouch for {} outside it.",
            count(axioms, "axiom")
        ),
        Check::Unsettled => format!(
            "Not proved: the check found no difference over {terms}, but could not settle that \
             there is none."
        ),
        Check::Failed(_) => unreachable!("no excerpt is made of a result that fails"),
    }
}

fn commented(written: &Written) -> Option<String> {
    let statements = count(written.commented, "statement");
    (written.commented > 0).then(|| {
        format!(
            "{statements} that OWL has no axiom for can stand only as a comment in this syntax."
        )
    })
}

/// The listed names that the ontology lacks.
fn unknown(source: &Source) -> Option<String> {
    let unknown = &source.signature.unknown;
    let shown = unknown[..unknown.len().min(SHOWN)].join(", ");
    let more = if unknown.len() > SHOWN { ", …" } else { "" };
    let names = count(unknown.len(), "listed term");
    (!unknown.is_empty()).then(|| format!("The ontology does not have {names}: {shown}{more}."))
}

fn wording(source: &Source) -> Wording<'_> {
    Wording::new(&source.store, &[&source.ontology])
}

/// Indented lines in Manchester syntax, sorted.
fn list(source: &Source, axioms: &[Id], most: usize) -> Vec<String> {
    let names = wording(source);
    let line = |&axiom: &Id| format!("    {}", names.words(axiom).clipped(500));
    let mut lines: Vec<String> = axioms.iter().map(line).collect();
    lines.sort();
    lines.dedup();
    if lines.len() > most {
        let more = lines.split_off(most).len();
        lines.push(format!("    … and {more} more"));
    }
    lines
}

fn refusal_lines(source: &Source, refusal: &Refusal, limit: u64) -> Vec<String> {
    if refusal.is_too_deep {
        let cause = reasons::cause(difference::Reason::TooLarge);
        let remedy = reasons::remedy(difference::Reason::TooLarge);
        return vec![format!("Nothing was written: {cause}. {remedy}")];
    }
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
    let names = wording(source);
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
