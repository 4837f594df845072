//! Statements near the edits that may differ, for when there is neither a witness nor a proof.
//!
//! Two kinds are tried. The first is `A SubClassOf r some B` for the watched terms around the edits
//! (Gonçalves, Parsia and Sattler, "Concept-Based Semantic Difference in Expressive Description
//! Logics", 2012). The second is an edit with its unwatched names unfolded.

use super::reach::union;
use super::unfold::Unfolder;
use super::{Inquiry, Way, build, other};
use crate::difference::{Side, Witness};
use crate::locality;
use crate::model::{Id, Map, Op};
use crate::reasoner::Answer;

/// No more expressions `r some B` are tried, and no more statements of the second kind.
const MOST_RELATIONS: usize = 2_000;
const MOST_STATEMENTS: usize = 500;
/// How many times over a name is replaced by its bounds.
const DEEPEST: usize = 3;

impl Inquiry<'_> {
    /// Witnesses whose causes are yet to be traced. `leads` are statements at which a proof of
    /// sameness failed.
    pub fn look_nearby(&mut self, way: Way, leads: Vec<Id>) -> Vec<Witness> {
        let relations = self.find_relations(way);
        if relations.is_empty() {
            Vec::from_iter(self.find_unfolded(way, leads))
        } else {
            relations
        }
    }

    /// Each expression gets a name in both versions, and classifying a class then tries them all.
    fn find_relations(&mut self, way: Way) -> Vec<Witness> {
        let classes = union([&[Id::THING], &self.watched(Op::Class)]);
        let classes = self.in_doubt(way, &self.given.axioms[way], &classes);
        let edited = self.store.entities_of(&self.open[way]);
        let around = locality::bottom(self.store, &self.given.axioms[way], &edited);
        let module = locality::bottom(self.store, &self.given.axioms[way], &classes);
        // The terms of the edits come first, then those above them, and then all that are in reach.
        let mut near =
            [edited, self.store.entities_of(&around), self.store.entities_of(&module)].concat();
        let mut seen = crate::model::Set::default();
        near.retain(|&term| self.given.is_watched(term) && seen.insert(term));
        let properties = self.of_kind(&near, Op::ObjectProperty);
        let fillers = [vec![Id::THING], self.of_kind(&near, Op::Class)].concat();
        let mut pairs: Vec<(usize, usize)> = (0..properties.len().min(MOST_RELATIONS))
            .flat_map(|r| (0..fillers.len().min(MOST_RELATIONS / (r + 1))).map(move |b| (r, b)))
            .collect();
        pairs.sort_by_key(|&(r, b)| (r + 1) * (b + 1));
        pairs.truncate(MOST_RELATIONS);
        if classes.is_empty() || pairs.is_empty() {
            return Vec::new();
        }

        let (mut relation_by_name, mut naming) = (Map::default(), Vec::new());
        for (at, (r, b)) in pairs.into_iter().enumerate() {
            let relation = build::some(self.store, properties[r], fillers[b]);
            // No reader lets a space into an IRI, so no ontology has this name.
            let name = self.store.entity(Op::Class, &format!("relation {at}"));
            naming.push(build::sub_class(self.store, relation, name));
            relation_by_name.insert(name, relation);
        }
        self.cover(&[classes.clone(), near].concat());
        let (store, modules) =
            (&*self.store, [0, 1].map(|it| [self.reasoners.module(it), &naming].concat()));
        let found = self.reasoners.both(|version, lender| {
            lender.beside(store, &modules[version], |reasoner| -> Vec<_> {
                classes.iter().map(|&it| reasoner.classify(store, it).clone()).collect()
            })
        });
        let witness = |(at, &class): (usize, &Id)| {
            let is_relation = |name| relation_by_name.contains_key(&name);
            let surplus = found[way][at].beyond(&found[other(way)][at], is_relation);
            let (name, _) = surplus.facts.into_iter().find(|(_, doubt)| doubt.is_none())?;
            let example = Some(build::sub_class(self.store, class, relation_by_name[&name]));
            Some(Witness { example, ..Witness::new(Side::Lhs, Some(class)) })
        };
        classes.iter().enumerate().filter_map(witness).collect()
    }

    fn find_unfolded(&mut self, way: Way, mut leads: Vec<Id>) -> Option<Witness> {
        let module =
            locality::star(self.store, &self.given.axioms[way], self.given.input.signature);
        let mut axioms_by_name: Map<Id, Vec<Id>> = Map::default();
        for &axiom in &module {
            for name in
                self.store.entities(axiom).into_iter().filter(|&it| !self.given.is_watched(it))
            {
                axioms_by_name.entry(name).or_default().push(axiom);
            }
        }
        // An edit to an unwatched name can also show in the axioms that use the name.
        let edits = &self.open[way];
        let names = self.store.entities_of(edits);
        let users = names.iter().filter_map(|name| axioms_by_name.get(name)).flatten();
        let sources: Vec<Id> = edits.iter().chain(users).copied().take(MOST_STATEMENTS).collect();
        let mut statements = Vec::new();
        let mut unfolder =
            Unfolder { store: self.store, given: self.given, about: &axioms_by_name };
        for depth in 1..=DEEPEST {
            for &axiom in &sources {
                statements.extend(unfolder.statements(axiom, depth));
            }
        }
        statements.append(&mut leads);
        let mut seen = crate::model::Set::default();
        statements.retain(|&statement| seen.insert(statement) && self.is_over_signature(statement));
        statements.truncate(MOST_STATEMENTS);
        self.cover(&statements);
        let differs = |&statement: &Id| {
            self.entails(other(way), statement) == Answer::No
                && self.entails(way, statement).is_yes()
        };
        let example = statements.into_iter().find(differs)?;
        let subject = crate::difference::subject(self.store, example);
        let is_subject =
            |&it: &Id| Some(self.store.iri_of(it)) == subject && self.given.is_watched(it);
        let term = self.store.entities(example).into_iter().find(is_subject);
        Some(Witness { example: Some(example), ..Witness::new(Side::Axiom, term) })
    }
}
