//! Whether both versions are plain terminologies, and their definitions if so.
//!
//! In a plain terminology a class that is defined has no other axiom, and is no conjunct of its own
//! definition at any remove. Nothing else stands on a left-hand side, and there are no chains, ranges
//! or `owl:Nothing`. Then meeting a definition gives an element nothing but the defined name.

use crate::model::{Id, Map, Op, Store, components};
use crate::reasoner::el::{Bits, Concept, Concepts, Conjuncts, Rules, Shape, Versions};

/// The definitions of one version.
pub struct Terminology {
    defined: Bits,
    definition_by_class: Map<Concept, Concept>,
}

impl Terminology {
    /// `None` if the version is no plain terminology.
    pub fn of(
        store: &Store,
        concepts: &Concepts,
        rules: &Rules,
        version: Versions,
    ) -> Option<Terminology> {
        if !is_plain(concepts, rules) {
            return None;
        }
        let is_class = |concept| matches!(concepts.shape(concept), Shape::Class(_));
        let own = || rules.clauses.inclusions.iter().filter(|it| it.versions.has(version));
        let defines = |axiom: Id, class: Concept| {
            store.op(axiom) == Op::EquivalentClasses
                && matches!(store.args(axiom), sides @ [_, _]
                    if concepts.name(class).is_some_and(|class| sides.contains(&class)))
        };
        let mut by_class: Map<Concept, (Concept, Id)> = Map::default();
        for inclusion in own().filter(|inclusion| !is_class(inclusion.sub)) {
            let axiom = inclusion.axiom().filter(|&axiom| defines(axiom, inclusion.sup))?;
            if by_class.insert(inclusion.sup, (inclusion.sub, axiom)).is_some() {
                return None;
            }
        }
        let defined: Bits = by_class.keys().map(|class| class.index()).collect();
        let mut about_defined = own().filter(|inclusion| defined.contains(inclusion.sub.index()));
        if about_defined.any(|inclusion| inclusion.axiom() != Some(by_class[&inclusion.sub].1)) {
            return None;
        }
        let definitions = by_class.into_iter().map(|(class, (definition, _))| (class, definition));
        let terminology = Terminology { defined, definition_by_class: definitions.collect() };
        (!terminology.is_circular(concepts)).then_some(terminology)
    }

    pub fn defines(&self, class: Concept) -> bool {
        self.defined.contains(class.index())
    }

    /// The classes that it defines, and the other version does not define alike.
    pub fn unlike<'a>(&'a self, other: &'a Terminology) -> impl Iterator<Item = Concept> + 'a {
        let differs = |&(class, own): &(_, _)| other.definition_by_class.get(class) != Some(own);
        self.definition_by_class.iter().filter(differs).map(|(&class, _)| class)
    }

    /// The conjuncts that an atom holds exactly with. `None` if it is *prime*: a class without a
    /// definition, or a restriction. A conjunction entails a prime atom only if one of its parts does.
    pub fn conjuncts(&self, concepts: &Concepts, atom: Concept) -> Option<Conjuncts> {
        if self.defines(atom) {
            return Some(concepts.conjuncts(self.definition_by_class[&atom]));
        }
        matches!(concepts.shape(atom), Shape::And(..) | Shape::Top)
            .then(|| concepts.conjuncts(atom))
    }

    fn is_circular(&self, concepts: &Concepts) -> bool {
        let mut parents_by_class: Map<Concept, Vec<Concept>> = Map::default();
        for (&class, &definition) in &self.definition_by_class {
            for parent in concepts.conjuncts(definition).into_iter().filter(|&it| self.defines(it))
            {
                parents_by_class.entry(class).or_default().push(parent);
            }
        }
        let parents = |class| parents_by_class.get(&class).cloned().unwrap_or_default();
        let classes = Vec::from_iter(parents_by_class.keys().copied());
        let is_circle = |one: &Vec<Concept>| one.len() > 1 || parents(one[0]).contains(&one[0]);
        components(&classes, parents).iter().any(is_circle)
    }
}

/// Whether both versions do without chains, ranges, `owl:Nothing` and all that is beyond EL.
fn is_plain(concepts: &Concepts, rules: &Rules) -> bool {
    let clauses = &rules.clauses;
    let has_bottom = |concept| {
        matches!(
            concepts.shape(concept),
            Shape::And(Concept::BOTTOM, _) | Shape::Some(_, Concept::BOTTOM)
        )
    };
    clauses.unsupported.is_empty()
        && clauses.ranges.is_empty()
        && !clauses.has_long_chains()
        && clauses.inclusions.iter().all(|it| ![it.sub, it.sup].contains(&Concept::BOTTOM))
        && !concepts.all().any(has_bottom)
}
