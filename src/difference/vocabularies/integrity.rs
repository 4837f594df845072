//! What a change newly breaks in a thesaurus: a loop of broader concepts, or one of the integrity
//! conditions of the SKOS Reference.

use std::collections::BTreeMap;

use super::Inquiry;
use super::concepts::affected;
use super::thesaurus::{Fact, Link, Thesaurus, sort};
use crate::difference::{Change, EditId};
use crate::model::vocabulary::SKOS;
use crate::model::{Id, Ontology, Op, Set, Store, components};
use crate::shapes::assertion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Condition {
    /// A concept is among its own ancestors.
    Loop,
    /// A concept is a scheme too.
    S9,
    /// One text is two of a concept's preferred, alternative and hidden labels.
    S13,
    /// A concept has two preferred labels in one language.
    S14,
    /// A concept is related to one of its ancestors.
    S27,
    /// A collection is a concept or a scheme too.
    S37,
    /// An exact match is a broad, narrow or related match too.
    S46,
}

impl Condition {
    pub fn name(self) -> String {
        if self == Condition::Loop { "loop".into() } else { format!("{self:?}") }
    }
}

/// A condition that the new version breaks for some things, and the old one does not.
#[derive(Clone, Debug)]
pub struct ThesaurusFault {
    pub condition: Condition,
    /// `Iri`s, or anonymous individuals.
    pub things: Vec<Id>,
    pub causes: Vec<EditId>,
    /// The statements of the new version that break it.
    pub justification: Vec<Id>,
}

type Broken = (Condition, Vec<Id>, Vec<Id>);

pub fn compare(inquiry: &mut Inquiry, thesauri @ [old, new]: &[Thesaurus; 2]) {
    if new.is_empty() {
        return;
    }
    let store = &*inquiry.store;
    let added = new.beyond(old);
    let mut broken = loops(store, thesauri, &added);
    broken.extend(clashing_sorts(store, thesauri, inquiry.versions[1]));
    broken.extend(clashing_labels(inquiry, thesauri));
    broken.extend(clashing_links(store, thesauri, added));
    let name = |&thing: &Id| store.text(thing);
    broken.sort_by_cached_key(|it| (it.0, Vec::from_iter(it.1.iter().map(name))));
    for (condition, things, justification) in broken {
        let causes = inquiry.causes(Change::Added, &justification);
        inquiry.comparison.thesaurus.push(ThesaurusFault {
            condition,
            things,
            causes,
            justification,
        });
    }
}

fn loops(store: &Store, [old, new]: &[Thesaurus; 2], added: &[Fact]) -> Vec<Broken> {
    let up = Link::BroaderTransitive;
    let added = Vec::from_iter(added.iter().filter(|fact| fact.link.implies(up)));
    let roots = Vec::from_iter(added.iter().map(|fact| fact.from));
    let mut found = Vec::new();
    for mut group in components(&roots, |concept| new.next(concept, up)) {
        if group.len() == 1 && !new.next(group[0], up).contains(&group[0]) {
            continue;
        }
        let members: Set<Id> = group.iter().copied().collect();
        let closes = |fact: &&&Fact| {
            members.contains(&fact.from)
                && members.contains(&fact.to)
                && [(fact.from, up, fact.to), (fact.to, up, fact.from)]
                    .iter()
                    .any(|&it| old.proof(store, it).is_none())
        };
        if let Some(fact) = added.iter().find(closes) {
            let back = new.proof(store, (fact.to, up, fact.from)).filter(|_| fact.from != fact.to);
            group.sort_by_key(|&concept| store.text(concept));
            found.push((
                Condition::Loop,
                group,
                [new.support(store, fact), back.unwrap_or_default()].concat(),
            ));
        }
    }
    found
}

fn clashing_sorts(store: &Store, [old, new]: &[Thesaurus; 2], version: &Ontology) -> Vec<Broken> {
    let concept = sort::CONCEPT | sort::LINKED;
    let clashes = [
        (Condition::S9, [concept, sort::SCHEME]),
        (Condition::S37, [sort::COLLECTION, concept | sort::SCHEME]),
    ];
    let mut found = Vec::new();
    for thing in store.ids().filter(|&thing| new.sorts(thing) != old.sorts(thing)) {
        for (condition, sorts) in clashes {
            let is_broken = |it: &Thesaurus| sorts.iter().all(|sort| it.sorts(thing) & sort != 0);
            found.extend((is_broken(new) && !is_broken(old)).then_some((condition, thing, sorts)));
        }
    }
    if found.is_empty() {
        return Vec::new();
    }
    // For each thing and sort, one statement that gives it.
    let mut axiom_by_sort: BTreeMap<(Id, u8), Id> = BTreeMap::new();
    for fact in &new.facts {
        let far = if fact.link.leads_to_scheme() { sort::SCHEME } else { sort::LINKED };
        axiom_by_sort.insert((fact.to, far), fact.axiom);
        axiom_by_sort.extend(
            (fact.link != Link::InScheme).then_some(((fact.from, sort::LINKED), fact.axiom)),
        );
    }
    for axiom in version.statements.iter().map(|statement| statement.axiom) {
        if let (Op::ClassAssertion, &[class, member]) = (store.op(axiom), store.args(axiom)) {
            let sort = new.sort_by_class.get(&class).copied().unwrap_or(0);
            axiom_by_sort.insert((store.iri_of(member), sort), axiom);
        } else if let Some([subject, property, _]) = assertion(store, axiom)
            && store.text(property).strip_prefix(SKOS).is_some_and(|it| it.starts_with("member"))
        {
            axiom_by_sort.entry((subject, sort::COLLECTION)).or_insert(axiom);
        }
    }
    let broken = |(condition, thing, sorts): (Condition, Id, [u8; 2])| {
        let stating = |wanted: u8| {
            axiom_by_sort.range((thing, 0)..=(thing, u8::MAX)).find(|it| it.0.1 & wanted != 0)
        };
        (condition, vec![thing], sorts.into_iter().filter_map(stating).map(|it| *it.1).collect())
    };
    found.into_iter().map(broken).collect()
}

fn clashing_labels(inquiry: &Inquiry, thesauri @ [old, new]: &[Thesaurus; 2]) -> Vec<Broken> {
    let store = &*inquiry.store;
    let find = |name| store.find_leaf(Op::Iri, &format!("{SKOS}{name}"));
    let properties = ["prefLabel", "altLabel", "hiddenLabel"].map(find);
    let label = |axiom| assertion(store, axiom).filter(|it| properties.contains(&Some(it[1])));
    let added = inquiry.comparison.edits.iter().filter(|edit| edit.change == Change::Added);
    let mut things: Set<Id> = added.filter_map(|edit| Some(label(edit.axiom)?[0])).collect();
    things.extend(store.ids().filter(|&thing| old.sorts(thing) == 0 && new.sorts(thing) != 0));
    let [before, after] = [0, 1].map(|at| {
        // The labels of a thing that may be no more than one, by the text or language that they share.
        let mut axioms_by_slot: BTreeMap<(Condition, Id, Option<Id>), BTreeMap<Id, Id>> =
            BTreeMap::new();
        let stated = inquiry.versions[at].statements.iter().take_while(|_| !things.is_empty());
        for (axiom, [thing, property, text]) in
            stated.filter_map(|it| Some((it.axiom, label(it.axiom)?)))
        {
            if things.contains(&thing) && thesauri[at].sorts(thing) != 0 {
                axioms_by_slot
                    .entry((Condition::S13, thing, Some(text)))
                    .or_default()
                    .insert(property, axiom);
                let language =
                    store.args(text).get(1).copied().filter(|&it| store.op(it) == Op::Language);
                if Some(property) == properties[0] {
                    axioms_by_slot
                        .entry((Condition::S14, thing, language))
                        .or_default()
                        .insert(text, axiom);
                }
            }
        }
        axioms_by_slot.retain(|_, axioms| axioms.len() > 1);
        axioms_by_slot
    });
    let newly = after.into_iter().filter(|(slot, _)| !before.contains_key(slot));
    newly.map(|(slot, axioms)| (slot.0, vec![slot.1], axioms.into_values().collect())).collect()
}

fn clashing_links(store: &Store, [old, new]: &[Thesaurus; 2], added: Vec<Fact>) -> Vec<Broken> {
    let has_new_match = added.iter().any(|fact| fact.link == Link::ExactMatch);
    let mut touched: Set<Id> = added.iter().map(|fact| fact.from).collect();
    if new.facts.iter().any(|fact| fact.link.implies(Link::Related)) {
        touched.extend(affected(std::slice::from_ref(new), &[added]));
    }
    let (mut found, mut seen) = (Vec::new(), Set::default());
    for fact in &new.facts {
        let is_match = matches!(fact.link, Link::BroadMatch | Link::RelatedMatch);
        let is_touched = touched.contains(&fact.from);
        let clashes = [
            (
                Condition::S27,
                Link::Related,
                Link::BroaderTransitive,
                fact.link.implies(Link::Related) && is_touched,
            ),
            (
                Condition::S46,
                fact.link,
                Link::ExactMatch,
                is_match && (is_touched || has_new_match),
            ),
        ];
        for (condition, own, other, _) in clashes.into_iter().filter(|it| it.3) {
            let Some(proof) = new.proof(store, (fact.from, other, fact.to)) else { continue };
            let was_broken =
                [own, other].iter().all(|&it| old.proof(store, (fact.from, it, fact.to)).is_some());
            if !was_broken
                && seen.insert((condition, fact.from.min(fact.to), fact.from.max(fact.to)))
            {
                found.push((
                    condition,
                    vec![fact.from, fact.to],
                    [new.support(store, fact), proof].concat(),
                ));
            }
        }
    }
    found
}
