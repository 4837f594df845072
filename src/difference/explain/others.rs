//! More justifications of one axiom (after Reiter, "A theory of diagnosis from first principles", 1987).
//!
//! Any other justification lacks an axiom of each one that is known. So the least sets that meet all
//! known ones are taken out in turn. If the axiom follows without none of them, there is no other.

use crate::difference::Options;
use crate::locality;
use crate::model::{Id, Set, Store};
use crate::reasoner::{Answer, Budget, Logic, Reason, Reasoner, el};

/// How many of those sets are kept. They can grow exponentially.
const MOST_CUTS: usize = 20_000;
/// How many of them are tried.
const MOST_TRIES: usize = 3_000;

/// Up to `wanted` justifications, `first` among them, and whether there are more.
pub fn justifications(
    store: &Store,
    module: &[Id],
    axiom: Id,
    first: Vec<Id>,
    wanted: usize,
    options: &Options,
) -> (Vec<Vec<Id>>, Answer) {
    let terms = store.entities(axiom);
    let mut search = Search {
        store,
        axiom,
        logic: options.logic,
        module: locality::star(store, module, &terms),
        budget: Budget::new(options.budget),
        cuts: vec![Vec::new()],
        tried: Default::default(),
        doubt: None,
    };
    let mut found = vec![first];
    loop {
        search.add(&found[found.len() - 1]);
        // What EL proves is found at little cost, so the full reasoner comes second.
        match search.next(Logic::El).or_else(|| search.next(Logic::Dl)) {
            Some(_) if found.len() >= wanted => return (found, Answer::Yes),
            Some(another) => found.push(another),
            None => return (found, search.doubt.map_or(Answer::No, Answer::Unknown)),
        }
    }
}

struct Search<'a> {
    store: &'a Store,
    axiom: Id,
    logic: Logic,
    module: Vec<Id>,
    budget: Budget,
    /// The minimal sets that have an axiom of each known justification. Each is sorted.
    cuts: Vec<Vec<Id>>,
    /// The cuts without which no proof was found, in EL and in full.
    tried: [Set<Vec<Id>>; 2],
    doubt: Option<Reason>,
}

impl Search<'_> {
    fn add(&mut self, justification: &[Id]) {
        let meets = |cut: &Vec<Id>| cut.iter().any(|axiom| justification.contains(axiom));
        let (kept, short): (Vec<_>, Vec<_>) = self.cuts.drain(..).partition(meets);
        let mut longer = Vec::new();
        for &axiom in justification {
            let rivals: Vec<&Vec<Id>> = kept.iter().filter(|cut| cut.contains(&axiom)).collect();
            for cut in &short {
                let is_within =
                    |rival: &&Vec<Id>| rival.iter().all(|it| *it == axiom || cut.contains(it));
                if !rivals.iter().any(is_within) {
                    let at = cut.partition_point(|&other| other < axiom);
                    longer.push([&cut[..at], &[axiom], &cut[at..]].concat());
                }
            }
        }
        self.cuts = [kept, longer].concat();
        self.cuts.sort_by_key(Vec::len);
        if self.cuts.len() > MOST_CUTS {
            self.cuts.truncate(MOST_CUTS);
            self.doubt = Some(Reason::Budget);
        }
    }

    fn next(&mut self, logic: Logic) -> Option<Vec<Id>> {
        let (store, axiom, pass) = (self.store, self.axiom, usize::from(logic == Logic::Dl));
        if logic == Logic::Dl && self.logic == Logic::El {
            return None;
        }
        for cut in self
            .cuts
            .iter()
            .filter(|&cut| !self.tried[pass].contains(cut))
            .cloned()
            .collect::<Vec<_>>()
        {
            if self.tried[pass].len() >= MOST_TRIES || logic == Logic::Dl && self.budget.is_spent()
            {
                self.doubt = Some(Reason::Budget);
                return None;
            }
            let mut rest = self.module.clone();
            rest.retain(|own| cut.binary_search(own).is_err());
            let rest = locality::star(store, &rest, &store.entities(axiom));
            let enough = match logic {
                Logic::El if rest.contains(&axiom) => Some(vec![axiom]),
                Logic::El => {
                    let mut reasoner = el::Reasoner::new(store, &rest);
                    reasoner.proves(store, axiom).then(|| reasoner.justify(store, axiom)).flatten()
                }
                Logic::Dl => Some(rest),
            };
            if let Some(found) = enough.and_then(|axioms| self.justify(&axioms)) {
                return Some(found);
            }
            self.tried[pass].insert(cut);
        }
        None
    }

    fn justify(&mut self, axioms: &[Id]) -> Option<Vec<Id>> {
        let budget = std::mem::take(&mut self.budget);
        let mut reasoner = Reasoner::with(self.store, axioms, self.logic, budget);
        let answer = reasoner.entails(self.store, self.axiom);
        let found = answer.is_yes().then(|| reasoner.justify(self.store, self.axiom)).flatten();
        self.budget = std::mem::take(reasoner.budget());
        // Without steps, a proof is not cut down, and may hold a known justification's worth of spares.
        let found = found.filter(|_| self.logic == Logic::El || !self.budget.is_spent());
        let gave_up = (answer.is_yes() && found.is_none()).then_some(Reason::Budget);
        self.doubt = self.doubt.or(answer.reason()).or(gave_up);
        found
    }
}
