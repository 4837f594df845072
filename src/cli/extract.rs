//! `git owl extract`: the module of an ontology for some terms, or whether it is safe for them.

use std::path::PathBuf;

use super::excerpt::{Input, SHOWN, Source, Target};
use super::progress::Progress;
use super::{Exit, Result, output};
use crate::difference::{Detail, Options};
use crate::extract::{self, Method, Module, NoTerminology, check, document};
use crate::locality;
use crate::model::Id;
use crate::report::words::{count, number};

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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    /// The smallest module, for an acyclic EL terminology
    Mex,
    /// The ⊥⊤* locality module
    Star,
    /// The ⊥ locality module, which also holds all superclasses of the terms
    #[value(alias = "bot")]
    Bottom,
}

pub fn run(args: Args) -> Result<Exit> {
    args.output.iter().try_for_each(|file| args.target.prepare(file))?;
    let progress = Progress::start("Reading");
    let mut source = args.input.load(None)?;
    progress.now("Extracting");
    let module = extract(&source, args.method)?;
    progress.now("Checking");
    let Some(file) = &args.output else {
        let (exit, lines) = safety(&mut source, &module);
        drop(progress);
        source.warn();
        return output::print(|out| writeln!(out, "{}", lines.join("\n"))).map(|()| exit);
    };

    let terms = check::with_terms_of(&source.store, &module.axioms, &source.signature.terms);
    let outcome =
        check::check(&mut source.store, &source.axioms, &module.axioms, &terms, source.budget);
    let verdict = source.verdict(outcome, terms.len())?;
    let listed = source.listed();
    let document =
        document::assemble(&mut source.store, &source.ontology, &module.axioms, &listed, |_, _| {
            false
        });
    let notes = args.target.write(file, &mut source.store, document)?;
    drop(progress);

    source.warn();
    let method = match module.method {
        Method::Mex => "MEX, which gives the smallest module",
        Method::Star => "⊥⊤* locality",
        Method::Bottom => "⊥ locality",
        Method::StarAndMex => "⊥⊤* locality, and MEX on the terminological part",
    };
    let (size, whole) = (number(module.axioms.len()), count(source.axioms.len(), "logical axiom"));
    output::tell(format_args!("{}: {size} of {whole}, by {method}.\n{verdict}", file.display()));
    notes.iter().for_each(output::tell);
    Ok(Exit::Done)
}

fn extract(source: &Source, choice: Option<Choice>) -> Result<Module> {
    let (store, axioms, signature) = (&*source.store, &source.axioms, &source.listed());
    Ok(match choice {
        None => extract::extract(store, axioms, signature),
        Some(Choice::Star) => {
            Module { axioms: locality::star(store, axioms, signature), method: Method::Star }
        }
        Some(Choice::Bottom) => {
            Module { axioms: locality::bottom(store, axioms, signature), method: Method::Bottom }
        }
        Some(Choice::Mex) => extract::mex(store, axioms, signature).map_err(|why| {
            let (axiom, fault) = match why {
                NoTerminology::Misfit(axiom) => (axiom, "does not fit one"),
                NoTerminology::Cycle(axiom) => (axiom, "lies on a cycle"),
            };
            format!(
                "MEX needs an acyclic EL terminology, and this axiom {fault}:\n{}\n\
                 Without --method, MEX is applied where it can be.",
                source.list(&[axiom], 1).concat()
            )
        })?,
    })
}

/// An ontology is safe for some terms if it has a model whatever they mean. An empty module proves
/// that it is; an entailment over the terms, or a smallest module that is not empty, that it is not.
fn safety(source: &mut Source, module: &Module) -> (Exit, Vec<String>) {
    let terms = count(source.listed().len(), "term");
    if module.axioms.is_empty() {
        return (Exit::Done, vec![format!("Safe: the ontology says nothing about the {terms}.")]);
    }
    let options = Options { detail: Detail::Folded, budget: source.budget, ..Options::default() };
    let said =
        check::compare(&mut source.store, [&[], &module.axioms], &source.signature.terms, &options);
    let witnesses = &said.gained.witnesses;
    let examples: Vec<Id> = witnesses.iter().filter_map(|witness| witness.example).collect();
    let mut lines = Vec::new();
    if !witnesses.is_empty() {
        lines.push(format!("Not safe: the ontology has entailments over the {terms}."));
        lines.extend(source.list(&examples, SHOWN));
    } else if module.method == Method::Mex {
        lines.push(format!("Not safe: the ontology restricts what the {terms} can mean, though no EL entailment shows it."));
    } else {
        lines.push(format!("Undecided: no entailment over the {terms} was found, but there may be some outside the reasoned language."));
    }
    lines.push(format!(
        "All that it says about them follows from {}:",
        count(module.axioms.len(), "axiom")
    ));
    lines.extend(source.list(&module.axioms, SHOWN));
    (Exit::Flagged, lines)
}
