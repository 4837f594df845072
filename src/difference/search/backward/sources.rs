//! The links that have an atom among their effects.
//!
//! Knowing that for every atom would take saturating every link, so it is found out on request.

use crate::difference::search::Sigma;
use crate::difference::search::focus::holders;
use crate::difference::search::pair::Pair;
use crate::difference::search::upstream::Upstream;
use crate::model::Map;
use crate::reasoner::el::Concept;

#[derive(Default)]
pub struct Sources {
    upstream: Upstream,
    links_by_effect: Map<Concept, Vec<Concept>>,
}

impl Sources {
    /// For an atom that is not written in Σ.
    pub fn links(&mut self, pair: &mut Pair, sigma: &Sigma, atom: Concept) -> Vec<Concept> {
        for link in self.upstream.extend(pair, &[atom]) {
            if holders(pair, link).next().is_some() {
                for effect in pair.with.effects(&pair.concepts, link).to_vec() {
                    if !sigma.expresses(&pair.concepts, effect) {
                        self.links_by_effect.entry(effect).or_default().push(link);
                    }
                }
            }
        }
        self.links_by_effect.get(&atom).cloned().unwrap_or_default()
    }
}
