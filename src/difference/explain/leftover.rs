//! Looking for what an edit does when no witness names it as a cause.
//!
//! This starts from the edit's own left side and tries a few concepts, so it can miss. The verdict
//! does not depend on it.

use super::{Example, Explainer, Finding};
use crate::difference::search::{Backward, Context, vary};
use crate::difference::{EditId, Side};
use crate::model::Set;
use crate::reasoner::el::Concept;

impl Explainer<'_, '_> {
    /// Takes each edit that the other version does not entail, with its inclusions that fail there.
    pub fn add_leftovers(
        &mut self,
        backward: &mut Backward,
        edits: &[(EditId, Vec<(Concept, Concept)>)],
    ) {
        let witnesses = self.findings.iter().map(|finding| &finding.witness);
        let mut named: Set<_> = witnesses.clone().map(|w| (w.side, w.term)).collect();
        let mut explained: Set<EditId> = witnesses.flat_map(|w| &w.causes).copied().collect();
        let edits: Vec<_> = edits.iter().filter(|(edit, _)| !explained.contains(edit)).collect();

        let subs = edits.iter().flat_map(|(_, inclusions)| inclusions).map(|&(sub, _)| sub);
        let known = self.pair.rules().size;
        let hidden: Vec<_> = subs
            .filter(|&sub| sub.index() < known && !self.sigma.expresses(&self.pair.concepts, sub))
            .collect();
        let instances = backward.instances(self.pair, &hidden);

        for (edit, inclusions) in edits {
            for &(sub, sup) in inclusions {
                let entries = instances.get(&sub).into_iter().flatten();
                let plain = entries.filter(|entry| entry.context == Context::PLAIN);
                let own = self.sigma.expresses(&self.pair.concepts, sub).then_some(sub);
                for concept in own.into_iter().chain(plain.filter_map(|entry| entry.concept())) {
                    if explained.contains(edit) {
                        break;
                    }
                    let Some(finding) = self.probe(concept, sup) else { continue };
                    let witness = &finding.witness;
                    if !witness.causes.contains(edit) {
                        continue;
                    }
                    explained.extend(&witness.causes);
                    let key = (witness.side, witness.term);
                    self.undecided.retain(|open| (open.side, open.term) != key);
                    if witness.side == Side::General || named.insert(key) {
                        self.findings.push(finding);
                    } else {
                        self.further.push(finding);
                    }
                }
            }
        }
    }

    /// A difference with the concept on the left, and `sup` on the right if that will do.
    fn probe(&mut self, concept: Concept, sup: Concept) -> Option<Finding> {
        let pair = &mut *self.pair;
        let has_marker = pair.concepts.substitute(concept, Concept::TOP) != concept;
        let (sub, sup) = if has_marker {
            let classes = self.sigma.classes.iter().take(4);
            let tries = classes
                .map(|&class| [concept, sup].map(|side| pair.concepts.substitute(side, class)));
            let tries: Vec<[Concept; 2]> = tries.collect();
            let own = tries.into_iter().find(|&[sub, sup]| {
                self.sigma.expresses(&pair.concepts, sup) && pair.differs(sub, sup)
            });
            own.map(<(Concept, Concept)>::from)
                .or_else(|| vary(self.pair, self.sigma, self.forward, concept, &[]))?
        } else if self.sigma.expresses(&pair.concepts, sup) && pair.differs(concept, sup) {
            (concept, sup)
        } else {
            (concept, self.forward.consequence(self.pair, concept)?)
        };
        let general = Finding::new(Side::General, None, false);
        let mut finding = self.illustrate(general, Example::Classes(sub, sup))?;
        if let Some(Example::Classes(sub, sup)) = finding.example {
            let concepts = &self.pair.concepts;
            let witness = &mut finding.witness;
            (witness.side, witness.term) = match (concepts.name(sub), concepts.name(sup)) {
                (Some(class), _) => (Side::Lhs, Some(class)),
                (None, Some(class)) => (Side::Rhs, Some(class)),
                (None, None) => (Side::General, None),
            };
            witness.in_hierarchy = concepts.name(sub).is_some() && concepts.name(sup).is_some();
        }
        Some(finding)
    }
}
