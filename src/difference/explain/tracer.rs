//! Proofs in the EL saturation, for tracing causes, and the cases that need none.

use crate::difference::EditId;
use crate::difference::causes::{Causes, Trace};
use crate::difference::search::Pair;
use crate::model::{Id, Map, Set, Store};
use crate::reasoner::el::{Bits, Concept, Digests, Saturation, justify};

/// A proof of more axioms than this is long.
const LONG: usize = 256;
/// A derivation of more steps than this, one upon another, is not cut down to a justification. In a
/// chain, each class has one, and together they are quadratic in size.
const HIGHEST: usize = 2_000;
/// Once long proofs have had so many axioms between them, the same goes for [`LONG`] steps.
const MOST_LONG_AXIOMS: usize = 100_000;
/// A model with more facts than this is not searched for the edits that apply in it.
const MOST_VISITED: usize = 20_000;

pub struct Tracer<'a> {
    store: &'a Store,
    /// The axioms that only the version `with` has.
    causes: Causes,
    /// For the left-hand side of each rule that an edit states, that edit if there is just one.
    /// `None` if an edit is about properties, and so applies to edges.
    edit_by_premise: Option<(Bits, Map<Concept, Option<EditId>>)>,
    traced: Saturation,
    /// Kept from the first long proof on, since the next ones are likely to share its steps.
    digests: Option<Digests>,
    /// The axioms of all long proofs so far.
    long_axioms: usize,
}

impl<'a> Tracer<'a> {
    pub fn new(store: &'a Store, pair: &Pair, edits: &[(EditId, Id)]) -> Tracer<'a> {
        let edit_by_axiom = edits.iter().map(|&(edit, axiom)| (axiom, edit)).collect();
        Tracer {
            store,
            edit_by_premise: edits_by_premise(pair, &edit_by_axiom),
            causes: Causes { edit_by_axiom },
            traced: Saturation::traced(pair.rules(), pair.version()),
            digests: None,
            long_axioms: 0,
        }
    }

    /// The edits in a minimal justification of inclusions that only `with` entails, and on request
    /// the justification. The causes are the same either way, for edits are cut down first.
    pub fn trace(
        &mut self,
        pair: &Pair,
        inclusions: &[(Concept, Concept)],
        justified: bool,
    ) -> Trace {
        let edits = self.causes.edit_by_axiom.values();
        if edits.len() == 1 && !justified {
            return Trace { causes: edits.copied().collect(), ..Trace::default() };
        }
        if let (&[(sub, _)], false) = (inclusions, justified)
            && let Some(edit) = self.only_edit_that_applies(pair, sub)
        {
            return Trace { causes: vec![edit], ..Trace::default() };
        }
        if let Some(digests) = &mut self.digests {
            let is_edit = |axiom: &Id| self.causes.has(*axiom);
            let digest = self.traced.digest_of_all(&pair.concepts, inclusions, is_edit, digests);
            let (edited, height) = digest.unwrap_or_default();
            let highest = if self.long_axioms > MOST_LONG_AXIOMS { LONG } else { HIGHEST };
            if height > highest || edited.len() <= 1 && !justified {
                return self.causes.among(&edited);
            }
        }
        let proof = self.traced.proof_of_all(&pair.concepts, inclusions).unwrap_or_default();
        if proof.len() > LONG {
            self.digests.get_or_insert_default();
            self.long_axioms += proof.len();
        }
        let needed = |given: &[Id], candidates: &[Id]| {
            justify::needed(self.store, &pair.concepts, inclusions, given, candidates)
        };
        self.causes.cut_down(&proof, justified, needed)
    }

    /// A proof uses only what applies somewhere in the model of its left-hand side. If that is a
    /// single edit, there is no need to trace one.
    fn only_edit_that_applies(&self, pair: &Pair, sub: Concept) -> Option<EditId> {
        let (premises, edit_by_premise) = self.edit_by_premise.as_ref()?;
        let (mut todo, mut seen) = (vec![pair.with.saturated(sub)?], Set::default());
        let (mut found, mut facts) = (None, 0);
        while let Some(node) = todo.pop() {
            let (atoms, links) = (pair.with.atoms(node), pair.with.links(node));
            facts += atoms.len() + links.len();
            for premise in atoms.iter().filter(|atom| premises.contains(atom.index())) {
                let edit = edit_by_premise[premise]?;
                if *found.get_or_insert(edit) != edit {
                    return None;
                }
            }
            if facts > MOST_VISITED {
                return None;
            }
            todo.extend(
                links.iter().filter(|&&link| seen.insert(link)).map(|&link| pair.with.edge(link).1),
            );
        }
        found
    }

    /// Whether tracing has passed a limit, so that causes may be missing.
    pub fn is_full(&self) -> bool {
        self.traced.is_full()
    }
}

fn edits_by_premise(
    pair: &Pair,
    edit_by_axiom: &Map<Id, EditId>,
) -> Option<(Bits, Map<Concept, Option<EditId>>)> {
    let (clauses, version) = (&pair.rules().clauses, pair.version());
    let chains = clauses.chains.iter().map(|chain| chain.versions);
    if chains.chain(clauses.ranges.iter().map(|range| range.versions)).any(|own| own == version) {
        return None;
    }
    let mut edit_by_premise = Map::default();
    for inclusion in clauses.inclusions.iter().filter(|inclusion| inclusion.versions == version) {
        let edit = inclusion.axiom().and_then(|axiom| edit_by_axiom.get(&axiom)).copied();
        let known = edit_by_premise.entry(inclusion.sub).or_insert(edit);
        *known = edit.filter(|_| *known == edit);
    }
    Some((edit_by_premise.keys().map(|premise| premise.index()).collect(), edit_by_premise))
}
