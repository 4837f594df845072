//! `git owl explain`: whether each version entails an axiom, and from which axioms.

use super::output::{self, Color, PlainFormat};
use super::progress::Progress;
use super::scope::{Reasoning, Sides};
use super::{Exit, Leftovers, Result};
use crate::analysis::Flags;
use crate::analysis::explain::explain;
use crate::repo::Loader;
use crate::report::{self, Style};

#[derive(clap::Args)]
pub struct Args {
    /// In Manchester syntax, with labels, CURIEs or IRIs: "'mitral valve' SubClassOf 'part of' some heart"
    axiom: String,
    #[command(flatten)]
    sides: Sides,
    #[command(flatten)]
    reasoning: Reasoning,
    /// The steps that the reasoner may take on each version before it says "undecided"
    #[arg(long, value_name = "STEPS")]
    budget: Option<u64>,
    /// Give up to N justifications, and say whether there are more
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    justifications: Option<u16>,
    /// The form of the answer
    #[arg(long, value_enum, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    color: Color,
}

pub fn run(args: Args, leftovers: &mut Leftovers) -> Result<Exit> {
    let progress = Progress::start("Reading");
    let mut loader = Loader::default();
    let flags = Flags { logic: args.reasoning.logic(), budget: args.budget, ..Flags::default() };
    let sides = args.sides.find(flags)?.with_unchanged()?;
    let loaded = sides.load(&mut loader)?;
    progress.now("Reasoning");
    let found = explain(
        &mut loader.store,
        loaded,
        &args.axiom,
        args.justifications.map(usize::from),
        &sides.options(),
    )?;
    drop(progress);

    let (format, color) = (args.format.into(), args.color.enabled());
    let style = Style { format, color, width: output::width(), all: true, explain: true };
    output::page(|out| report::explain::render(&loader.store, &found, &style, out))?;
    leftovers.keep((loader, found));
    Ok(Exit::Done)
}
