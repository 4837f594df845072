//! The two directions of a comparison, from the rules to their findings.

use std::sync::Arc;

use super::explain::{Bare, Example, Explainer, Finding, Tracer, hierarchy};
use super::search::general::{General, GeneralSearch};
use super::search::named::NamedSearch;
use super::search::{Backward, Forward, Losses, Outline, Pair, Sigma, Terminology};
use super::{
    Detail, Direction, EditId, Equivalence, NewTerm, Options, Reason, Side, Undecided,
    Unsatisfiable, Witness,
};
use crate::model::{Id, Store};
use crate::reasoner::Budget;
use crate::reasoner::el::{Bits, Concept, Concepts, Rules, Saturation, Versions, inclusions_of};

/// What the two directions share.
pub struct Setting<'a> {
    pub store: &'a Store,
    pub rules: &'a Arc<Rules>,
    pub sigma: &'a Sigma,
    pub options: &'a Options,
    /// The classes that a logical edit is about.
    pub edited: &'a Bits,
    /// The logical axioms of the new version, and the terms that only it has.
    pub new_axioms: &'a [Id],
    pub new_terms: &'a [Id],
}

/// The last four are filled for the new version only.
#[derive(Default)]
pub struct Findings {
    bare: Vec<Bare>,
    witnesses: Vec<Finding>,
    further: Vec<Finding>,
    undecided: Vec<Undecided>,
    through: Vec<Id>,
    /// The edits that the other version entails.
    pub following: Vec<EditId>,
    pub unsatisfiable: Vec<Unsatisfiable>,
    pub equivalences: Vec<Equivalence>,
    pub new_terms: Vec<NewTerm>,
    /// The edited classes that are unsatisfiable.
    pub empty_edited: Vec<Id>,
}

impl Findings {
    /// Takes out the direction, putting its examples in the store.
    pub fn export(&mut self, concepts: &Concepts, store: &mut Store) -> Direction {
        let mut export = |finding: Finding| finding.export(concepts, store);
        let bare = self.bare.drain(..).map(Witness::from);
        Direction {
            witnesses: bare.chain(self.witnesses.drain(..).map(&mut export)).collect(),
            further: self.further.drain(..).map(export).collect(),
            undecided: std::mem::take(&mut self.undecided),
            through: std::mem::take(&mut self.through),
        }
    }
}

/// The versions `with` and `without`, if both are plain.
type Terminologies<'a> = Option<[&'a Terminology; 2]>;

/// A direction whose critical rules are known.
struct Start<'a> {
    pair: Pair,
    /// The axioms that only the version `with` has.
    edits: &'a [(EditId, Id)],
    /// Those that the other version does not entail, each with the inclusions that fail there.
    critical: Vec<(EditId, Vec<(Concept, Concept)>)>,
    following: Vec<EditId>,
    outline: Option<Outline>,
}

impl<'a> Setting<'a> {
    /// What is lost and what is gained, given the axioms that only old and only new has.
    pub fn run(
        &self,
        concepts: Concepts,
        edits: [&'a [(EditId, Id)]; 2],
    ) -> [(Findings, Concepts); 2] {
        // Both directions would wait for whichever came to these indexes first.
        if edits.iter().any(|own| !own.is_empty()) {
            rayon::join(|| self.rules.reverse(), || self.rules.links_by_part(&concepts));
        }
        let (copy, shared) = (concepts.clone(), concepts.len());
        let (mut lost, mut gained) = rayon::join(
            || self.start(copy, Versions::OLD, edits[0]),
            || self.start(concepts, Versions::NEW, edits[1]),
        );

        // Both directions need much the same of both versions, so each is saturated once for the two.
        // What was saturated so far can stay if it holds no concept that only one direction knows.
        let is_shared = [&lost, &gained].iter().all(|start| start.pair.concepts.len() == shared);
        let [new, old] = [&mut lost, &mut gained].map(|start| {
            let fresh = Saturation::new(self.rules, start.pair.version().other());
            if is_shared { std::mem::replace(&mut start.pair.without, fresh) } else { fresh }
        });
        let outlines = || [&lost, &gained].into_iter().filter_map(|start| start.outline.as_ref());
        let prepare = |mut saturation: Saturation| {
            let (concepts, version) = (&lost.pair.concepts, saturation.version());
            let terminology = outlines()
                .next()
                .and_then(|_| Terminology::of(self.store, concepts, self.rules, version));
            for outline in outlines() {
                outline.prepare(concepts, &mut saturation);
            }
            ((saturation.fork(), saturation), terminology)
        };
        let ((old, plain_old), (new, plain_new)) = rayon::join(|| prepare(old), || prepare(new));
        ((lost.pair.with, gained.pair.without), (gained.pair.with, lost.pair.without)) = (old, new);

        let plain = plain_old.as_ref().zip(plain_new.as_ref());
        rayon::join(
            || self.finish(lost, plain.map(|(old, new)| [old, new])),
            || self.finish(gained, plain.map(|(old, new)| [new, old])),
        )
        .into()
    }

    fn start(&self, concepts: Concepts, version: Versions, edits: &'a [(EditId, Id)]) -> Start<'a> {
        let mut pair = Pair::new(self.rules, concepts, version);
        let (mut critical, mut following) = (Vec::new(), Vec::new());
        for &(edit, axiom) in edits {
            if let Some(mut inclusions) = inclusions_of(self.store, &mut pair.concepts, axiom) {
                inclusions.retain(|&(sub, sup)| !pair.survives(sub, sup));
                if inclusions.is_empty() {
                    following.push(edit);
                } else {
                    critical.push((edit, inclusions));
                }
            }
        }
        let outline = if critical.is_empty() { None } else { Outline::new(&mut pair, self.sigma) };
        Start { pair, edits, critical, following, outline }
    }

    fn finish(&self, start: Start, plain: Terminologies) -> (Findings, Concepts) {
        let Start { mut pair, edits, critical, following, outline } = start;
        let found = match outline {
            _ if critical.is_empty() => Some(Findings::default()),
            _ if pair.is_full() => None,
            None => Some(Findings::default()),
            Some(outline) => self.search(&mut pair, outline, edits, &critical, plain),
        };
        let too_large = || Findings {
            undecided: vec![Undecided::general(Reason::TooLarge)],
            ..Findings::default()
        };
        let mut findings = Findings { following, ..found.unwrap_or_else(too_large) };
        if pair.version() == Versions::NEW {
            let placed = |&term| NewTerm { term, parents: hierarchy::parents(&mut pair, term) };
            findings.new_terms = self.new_terms.iter().map(placed).collect();
            let (concepts, with) = (&pair.concepts, &mut pair.with);
            let edited = concepts.all().filter(|class| self.edited.contains(class.index()));
            let empty = edited.filter(|&class| with.entails(concepts, class, Concept::BOTTOM));
            findings.empty_edited = empty.filter_map(|class| concepts.name(class)).collect();
        }
        (findings, pair.concepts)
    }

    /// `None` if the reasoner passes a limit on the way.
    fn search(
        &self,
        pair: &mut Pair,
        outline: Outline,
        edits: &[(EditId, Id)],
        critical: &[(EditId, Vec<(Concept, Concept)>)],
        terminologies: Terminologies,
    ) -> Option<Findings> {
        let Setting { store, sigma, options, .. } = *self;
        let (focus, mut findings) = (&outline.finish(pair), Findings::default());
        let tracer = &mut Tracer::new(store, pair, edits);
        let losses = &Losses::new(pair, sigma, focus);
        if pair.version() == Versions::NEW {
            findings.unsatisfiable = hierarchy::unsatisfiable(pair, losses, tracer);
            findings.equivalences =
                hierarchy::equivalences(pair, losses, tracer, store, self.new_axioms);
        }

        let forward = &mut Forward::new(pair, sigma, focus);
        if pair.is_full() {
            return None;
        }
        let backward = &mut Backward::new(pair, sigma, focus, Budget::new(options.budget));
        let wants_examples = options.detail > Detail::Witnesses;
        let named =
            NamedSearch { pair, sigma, losses, forward, backward, terminologies, wants_examples }
                .find();
        let general = named
            .is_empty()
            .then(|| GeneralSearch { pair, sigma, focus, forward, backward }.find());

        let mut explainer = Explainer::new(pair, sigma, forward, tracer, options, self.edited);
        explainer.add_named(&named, focus);
        match general {
            Some(General::Differs(sub, sup)) => {
                explainer.add(Finding::new(Side::General, None, false), Example::Classes(sub, sup));
            }
            Some(General::Undecided(reason)) => {
                explainer.undecided.push(Undecided::general(reason))
            }
            Some(General::Same) | None => {}
        }
        let may_differ = !explainer.bare.is_empty()
            || !explainer.findings.is_empty()
            || !explainer.undecided.is_empty();
        if may_differ && wants_examples {
            explainer.add_leftovers(backward, critical);
        }
        (findings.bare, findings.witnesses, findings.further, findings.undecided) =
            (explainer.bare, explainer.findings, explainer.further, explainer.undecided);

        if may_differ && options.interpolating {
            let (classes, open) = GeneralSearch { pair, sigma, focus, forward, backward }.through();
            findings.through =
                classes.into_iter().filter_map(|class| pair.concepts.name(class)).collect();
            if let Some(reason) = open
                && findings.undecided.iter().all(|open| open.side != Side::General)
            {
                findings.undecided.push(Undecided::general(reason));
            }
        }
        (!pair.is_full() && !tracer.is_full()).then_some(findings)
    }
}
