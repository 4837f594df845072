//! The examples for classes on the left.
//!
//! A class can differ in many statements, and its witness shows one. That is the plainest: a named
//! superclass if one differs, else a plain relation, else whatever the simulation found. So the
//! example tells the gravest way in which the class differs, and reports count by it. Among equally
//! plain statements, what an edit says of the class comes first, and then what an ancestor has
//! shown, so that each change is told once, at the most general class that has it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::{Example, Explainer, Finding};
use crate::difference::search::{Relations, missing_names};
use crate::difference::{EditId, Reason, Relation, Side, Undecided};
use crate::model::Map;
use crate::reasoner::el::{Concept, Concepts, Shape, contains};

/// The forms of a consequence, the plainest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Name,
    Relation,
    Nested,
}

impl Form {
    fn of(concepts: &Concepts, consequence: Concept) -> Form {
        match concepts.shape(consequence) {
            _ if concepts.name(consequence).is_some() => Form::Name,
            Shape::Some(_, filler) if concepts.name(filler).is_some() => Form::Relation,
            _ => Form::Nested,
        }
    }
}

/// What a class hands down to its subclasses.
struct Bequest {
    /// The witness that they repeat.
    origin: usize,
    consequence: Concept,
    /// All the named superclasses in which the class differs. Sorted.
    names: Vec<Concept>,
}

enum Choice {
    /// An edit says it of the class.
    Edited(Concept),
    /// It repeats the witness at this place.
    Inherited(usize, Concept),
    Found(Concept),
}

/// By class, for those that inherit nothing themselves.
type Bequests = Map<Concept, Bequest>;

impl Explainer<'_, '_> {
    /// Takes each class with whether it differs in a named superclass, general ones first.
    pub(super) fn add_left(&mut self, classes: &[(Concept, bool)], relations: &mut Relations) {
        // Edited classes go first, so that the rest can be told to repeat them.
        let mut classes: Vec<_> =
            classes.iter().map(|&(c, shown)| (c, shown, self.own_edits(c))).collect();
        classes.sort_by_key(|(_, _, edited)| edited.is_empty());
        let mut bequests = Bequests::default();
        let mut first_by_cause: Map<(EditId, Form), usize> = Map::default();
        for (class, in_hierarchy, edited) in classes {
            let mut finding = Finding::new(Side::Lhs, self.pair.concepts.name(class), in_hierarchy);
            let side_effect = in_hierarchy && self.is_side_effect(class);
            let names = self.differing_names(class);
            let ancestors = self.ancestors(class, side_effect, &bequests);
            let choice = if in_hierarchy {
                self.choose_name(&names, &edited, &ancestors)
            } else {
                self.choose_relation(class, &edited, &ancestors, relations)
            };
            let consequence = match choice {
                Some(Choice::Edited(consequence) | Choice::Found(consequence)) => consequence,
                Some(Choice::Inherited(origin, consequence)) => {
                    self.add_inherited(finding, origin, Example::Classes(class, consequence));
                    continue;
                }
                None => {
                    let (side, term) = (Side::Lhs, finding.witness.term);
                    self.undecided.push(Undecided { side, term, reason: Reason::Recheck });
                    continue;
                }
            };
            if side_effect {
                finding.witness.relation = Relation::SideEffect;
            }
            let Some(place) = self.add(finding, Example::Classes(class, consequence)) else {
                continue;
            };
            let witness = &mut self.findings[place].witness;
            let mut origin = place;
            if let Some(&cause) = witness.causes.first() {
                let form = Form::of(&self.pair.concepts, consequence);
                let first = *first_by_cause.entry((cause, form)).or_insert(place);
                // It differs only in what its relations lead to, which an earlier witness shows.
                if first != place && matches!(choice, Some(Choice::Found(_))) && !in_hierarchy {
                    (origin, witness.relation) = (first, Relation::Inherited(first));
                }
            }
            bequests.insert(class, Bequest { origin, consequence, names });
        }
    }

    /// A class inherits only if its ancestors account for every superclass in which it differs.
    fn choose_name(
        &mut self,
        names: &[Concept],
        edited: &[Concept],
        ancestors: &[&Bequest],
    ) -> Option<Choice> {
        if let Some(&name) = edited.iter().find(|name| names.contains(name)) {
            return Some(Choice::Edited(name));
        }
        let giver = |name| ancestors.iter().find(|bequest| contains(&bequest.names, name));
        let own = names.iter().copied().filter(|&name| giver(name).is_none());
        if let Some(name) = own.max_by_key(|&name| self.pair.depth(name)) {
            return Some(Choice::Found(name));
        }
        if let Some(same) = ancestors.iter().find(|one| contains(names, one.consequence)) {
            return Some(Choice::Inherited(same.origin, same.consequence));
        }
        let name = names.iter().copied().max_by_key(|&name| self.pair.depth(name))?;
        Some(Choice::Inherited(giver(name)?.origin, name))
    }

    fn choose_relation(
        &mut self,
        class: Concept,
        edited: &[Concept],
        ancestors: &[&Bequest],
        relations: &mut Relations,
    ) -> Option<Choice> {
        let known = |explainer: &mut Self, form| {
            let pair = &mut *explainer.pair;
            if let Some(&own) = edited.iter().find(|&&own| Form::of(&pair.concepts, own) == form) {
                return Some(Choice::Edited(own));
            }
            let inherited = ancestors.iter().find(|one| {
                Form::of(&pair.concepts, one.consequence) == form
                    && !pair.survives(class, one.consequence)
            });
            inherited.map(|one| Choice::Inherited(one.origin, one.consequence))
        };
        known(self, Form::Relation)
            .or_else(|| relations.of(self.pair, class).map(Choice::Found))
            .or_else(|| known(self, Form::Nested))
            .or_else(|| self.forward.consequence(self.pair, class).map(Choice::Found))
    }

    /// Sorted. Of a class that is unsatisfiable in `with` alone, nothing else is worth saying.
    fn differing_names(&mut self, class: Concept) -> Vec<Concept> {
        let nodes = self.pair.nodes(class, class);
        let names: Vec<Concept> = missing_names(self.pair, self.sigma, nodes).collect();
        if contains(&names, Concept::BOTTOM) { vec![Concept::BOTTOM] } else { names }
    }

    /// What the edits say about the class itself that is written in Σ and differs.
    fn own_edits(&mut self, class: Concept) -> Vec<Concept> {
        let pair = &mut *self.pair;
        let (rules, version) = (Arc::clone(pair.rules()), pair.version());
        let edits =
            rules.inclusions_by_sub.get(class.index()).iter().filter(|i| i.versions == version);
        let differs = |&sup: &Concept| {
            self.sigma.expresses(&pair.concepts, sup) && !pair.survives(class, sup)
        };
        edits.map(|edit| edit.sup).filter(differs).collect()
    }

    /// The latest first. A side effect repeats only another side effect.
    fn ancestors<'b>(
        &mut self,
        class: Concept,
        side_effect: bool,
        bequests: &'b Bequests,
    ) -> Vec<&'b Bequest> {
        let atoms = self.pair.with.type_of(&self.pair.concepts, class);
        let is_alike = |bequest: &&Bequest| {
            !side_effect || self.findings[bequest.origin].witness.relation == Relation::SideEffect
        };
        let mut ancestors: Vec<&Bequest> =
            atoms.iter().filter_map(|atom| bequests.get(atom)).filter(is_alike).collect();
        ancestors.sort_by_key(|bequest| Reverse(bequest.origin));
        ancestors
    }
}
