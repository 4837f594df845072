//! `git owl explain`: whether each version entails an axiom, and from which axioms.

use std::mem::ManuallyDrop;

use super::diff::{Sides, Unchanged};
use super::output::{self, Color, PlainFormat};
use super::progress::Progress;
use super::{Exit, Result, compare};
use crate::difference;
use crate::repo::Loader;
use crate::report::explain::{self, Explained};
use crate::report::{Style, parse_query};

#[derive(clap::Args)]
pub struct Args {
    /// In Manchester syntax, with labels, CURIEs or IRIs: "'mitral valve' SubClassOf 'part of' some heart"
    axiom: String,
    #[command(flatten)]
    sides: Sides,
    /// The form of the answer
    #[arg(long, value_enum, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    color: Color,
}

pub fn run(args: Args) -> Result<Exit> {
    let progress = Progress::start("Reading");
    let mut loader = ManuallyDrop::new(Loader::default());
    let (selected, _) = args.sides.load(&mut loader, Unchanged::Included)?;
    let store = &mut loader.store;
    progress.now("Reasoning");
    let (mut found, mut refusal) = (Vec::new(), None);
    for selected in selected {
        let mut entry = compare::unjudged(selected)?;
        // Of several ontologies, those that know the names are meant.
        match parse_query(store, &[&entry.old, &entry.new], &args.axiom) {
            Ok(axiom) => {
                entry.comparison.edits = difference::find_edits(store, &entry.old, &entry.new).0;
                let explain = |version| difference::explain(store, version, axiom);
                let (old, new) = rayon::join(|| explain(&entry.old), || explain(&entry.new));
                found.push(Explained { entry, axiom, old, new });
            }
            Err(why) => refusal = refusal.or(Some(why)),
        }
    }
    drop(progress);
    if found.is_empty() {
        return Err(refusal.unwrap_or("there is no ontology there".to_owned()).into());
    }
    let (format, color) = (args.format.into(), args.color.enabled());
    let style = Style { format, color, width: output::width(), all: true, explain: true };
    output::page(|out| explain::render(store, &found, &style, out))?;
    Ok(Exit::Done)
}
