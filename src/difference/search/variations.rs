//! Trying a concept in a few forms, to turn a hint of a difference into an example.

use super::{Forward, Pair, Sigma};
use crate::reasoner::el::{Concept, Role};

/// How many names of each kind the variations of a concept draw on.
const MOST_TRIED: usize = 12;

/// A difference whose left side is the concept, with something in place of its marker or added
/// to it, and below one of the roles if there are any.
pub fn vary(
    pair: &mut Pair,
    sigma: &Sigma,
    forward: &mut Forward,
    concept: Concept,
    above: &[Role],
) -> Option<(Concept, Concept)> {
    let has_marker = pair.concepts.substitute(concept, Concept::TOP) != concept;
    // What is unsatisfiable in `without` is below everything there, and shows no difference.
    let classes = sigma.classes.iter().copied();
    let classes = classes.filter(|&class| !pair.survives(class, Concept::BOTTOM));
    let mut parts: Vec<Concept> = classes.take(MOST_TRIED).collect();
    let mut all = satisfiable_and(pair, Concept::TOP, &parts);
    for _ in 0..3 {
        parts.push(all);
        let roles = sigma.roles.iter().take(MOST_TRIED);
        let edges: Vec<Concept> = roles.map(|&role| pair.concepts.some(role, all)).collect();
        parts.extend(&edges);
        all = satisfiable_and(pair, all, &edges);
    }
    parts.into_iter().find_map(|part| {
        let concepts = &mut pair.concepts;
        let varied = if has_marker {
            concepts.substitute(concept, part)
        } else {
            concepts.and(concept, part)
        };
        let mut subs: Vec<Concept> =
            above.iter().map(|&role| concepts.some(role, varied)).collect();
        subs.extend(above.is_empty().then_some(varied));
        subs.into_iter().find_map(|sub| Some((sub, forward.consequence(pair, sub)?)))
    })
}

/// The concept together with as many of the parts as `without` can satisfy beside it.
fn satisfiable_and(pair: &mut Pair, concept: Concept, parts: &[Concept]) -> Concept {
    parts.iter().fold(concept, |all, &part| {
        let more = pair.concepts.and(all, part);
        if pair.survives(more, Concept::BOTTOM) { all } else { more }
    })
}
