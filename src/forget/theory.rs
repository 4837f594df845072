//! The source as Horn rules, with its canonical model, seen through the signature.
//!
//! Two kinds of atom are added to the rules. A *range atom* holds at the end of every edge of a
//! kept property, and carries the property's ranges into the search. A *marker* names the target of
//! a link, so that the rules recognise each path to it that a chain turns into a kept property.

use std::sync::Arc;

use crate::model::{Id, Map, Op, Set, Store};
use crate::reasoner::el::{
    Clauses, Concept, Concepts, Inclusion, Role, RoleBox, Rules, Saturation, Shape, Type, Versions,
    contains,
};

/// A kept property, and the concept of the source that its edge leads to.
pub type Edge = (Role, Concept);

pub struct Theory {
    pub concepts: Concepts,
    pub rules: Arc<Rules>,
    pub model: Saturation,
    /// By role; helper properties count as kept.
    kept_roles: Vec<bool>,
    /// Each range atom's property.
    pub range_atoms: Map<Concept, Role>,
    /// What each marker names.
    pub markers: Map<Concept, Concept>,
    /// By concept: whether the signature can express it, and its depth of restrictions.
    facts: Vec<Option<(bool, usize)>>,
    kept_names: Set<Concept>,
}

pub fn saturation(concepts: &mut Concepts, clauses: Clauses) -> (Arc<Rules>, Saturation) {
    let rules = Arc::new(Rules::new(concepts, clauses));
    let model = Saturation::new(&rules, Versions::NEW);
    (rules, model)
}

/// Adds `sub ⊑ sup` in normal form.
pub fn include(clauses: &mut Clauses, concepts: &Concepts, sub: Concept, sup: Concept) {
    for sup in concepts.conjuncts(sup) {
        let mut inclusion = Inclusion::derived(sub, sup, Versions::BOTH);
        inclusion.link = matches!(concepts.shape(sup), Shape::Some(..));
        clauses.inclusions.push(inclusion);
    }
}

impl Theory {
    pub fn new(
        store: &Store,
        mut concepts: Concepts,
        mut clauses: Clauses,
        kept_roles: Vec<bool>,
        is_kept: impl Fn(Id) -> bool,
    ) -> Theory {
        let is_kept_name = |&concept: &Concept| match concepts.shape(concept) {
            Shape::Top | Shape::Bottom => true,
            Shape::Class(class) => is_kept(class),
            Shape::Opaque(key) => store.op(key) != Op::DisjointUnion && is_kept(key),
            _ => false,
        };
        let mut kept_names: Set<Concept> = concepts.all().filter(is_kept_name).collect();
        let (rules, mut model) = saturation(&mut concepts, clauses.clone());
        let roles = rules.roles(Versions::NEW);
        let kept: Vec<Role> = concepts.roles().filter(|role| kept_roles[role.index()]).collect();

        let ranged = kept.iter().filter(|&&role| roles.range(role) != Concept::TOP);
        let ranged: Vec<(Concept, Role)> = ranged.map(|&role| (concepts.fresh(), role)).collect();
        for &(atom, role) in &ranged {
            include(&mut clauses, &concepts, atom, roles.range(role));
            for &(above, _) in ranged.iter().filter(|it| roles.below.holds(role, it.1)) {
                include(&mut clauses, &concepts, atom, above);
            }
            kept_names.insert(atom);
        }

        let is_hidden = |&link: &Concept| matches!(concepts.shape(link), Shape::Some(role, _) if !kept_roles[role.index()]);
        let hidden: Vec<Concept> = concepts.all().filter(is_hidden).collect();
        let mut marker_by_target: Map<Concept, Concept> = Map::default();
        for &role in kept.iter().filter(|&&role| roles.paths(role).is_some()) {
            for target in hidden_ends(&mut concepts, &rules, &mut model, &hidden, role) {
                let marker = *marker_by_target.entry(target).or_insert_with(|| {
                    let marker = concepts.fresh();
                    include(&mut clauses, &concepts, target, marker);
                    marker
                });
                clauses.goals.push(concepts.some(role, marker));
            }
        }

        // A model that is full may have missed markers, so it stays, and tells of that.
        let (rules, model) =
            if model.is_full() { (rules, model) } else { saturation(&mut concepts, clauses) };
        let markers =
            marker_by_target.into_iter().map(|(target, marker)| (marker, target)).collect();
        let (range_atoms, facts) = (ranged.into_iter().collect(), Vec::new());
        Theory { concepts, rules, model, kept_roles, range_atoms, markers, facts, kept_names }
    }

    pub fn roles(&self) -> &RoleBox {
        self.rules.roles(Versions::NEW)
    }

    fn facts(&mut self, concept: Concept) -> (bool, usize) {
        self.facts.resize(self.concepts.len(), None);
        if let Some(known) = self.facts[concept.index()] {
            return known;
        }
        let facts = match self.concepts.shape(concept) {
            Shape::And(..) => {
                let parts = self.concepts.conjuncts(concept).into_iter().map(|it| self.facts(it));
                parts.fold((true, 0), |all, part| (all.0 && part.0, all.1.max(part.1)))
            }
            Shape::Some(role, filler) => {
                let (is_kept, depth) = self.facts(filler);
                (is_kept && self.is_kept_role(role), depth + 1)
            }
            _ => (self.is_kept_name(concept), 0),
        };
        *self.facts[concept.index()].insert(facts)
    }

    pub fn is_kept(&mut self, concept: Concept) -> bool {
        self.facts(concept).0
    }

    pub fn is_kept_name(&self, concept: Concept) -> bool {
        self.kept_names.contains(&concept)
    }

    pub fn is_kept_role(&self, role: Role) -> bool {
        self.kept_roles[role.index()]
    }

    pub fn depth(&mut self, concept: Concept) -> usize {
        self.facts(concept).1
    }

    pub fn type_of(&mut self, concept: Concept) -> Type {
        self.model.type_of(&self.concepts, concept)
    }

    /// The atoms of the rules that the signature can express.
    pub fn kept_atoms(&mut self) -> Vec<Concept> {
        let rules = Arc::clone(&self.rules);
        let atoms = self.concepts.all().take(rules.size);
        let is_kept_atom = |&atom: &Concept| {
            let is_atom =
                self.is_kept_name(atom) || rules.unfolding.recognised.contains(atom.index());
            is_atom && self.is_kept(atom)
        };
        atoms.filter(is_kept_atom).collect()
    }

    /// Orders atoms so that each comes before those that it strictly implies. Of equivalent atoms
    /// the first stands for the others.
    pub fn rank(&mut self, atom: Concept) -> impl Ord + use<> {
        (std::cmp::Reverse(self.type_of(atom).len()), !self.is_kept_name(atom), atom)
    }

    /// Those of the atoms that imply the others.
    pub fn most_specific(&mut self, mut atoms: Vec<Concept>) -> Vec<Concept> {
        atoms.sort_by_cached_key(|&atom| self.rank(atom));
        if self.model.is_full() {
            return Vec::new();
        }
        let mut types: Vec<Type> = Vec::new();
        atoms.retain(|&atom| {
            let is_new = !types.iter().any(|known| contains(known, atom));
            types.extend(is_new.then(|| self.type_of(atom)));
            is_new
        });
        atoms
    }

    /// The highest kept roles below all the given ones.
    pub fn roles_below(&self, sups: &[Role]) -> Vec<Role> {
        let below = &self.roles().below;
        let fits = |&role: &Role| {
            self.is_kept_role(role) && sups.iter().all(|&sup| below.holds(role, sup))
        };
        match *sups {
            [role] if self.is_kept_role(role) => vec![role],
            _ => extremes(self.concepts.roles().filter(fits).collect(), |a, b| below.holds(b, a)),
        }
    }

    /// The properties of the range atoms among a concept's conjuncts, and the other conjuncts.
    pub fn split_ranges(&mut self, concept: Concept) -> (Vec<Role>, Concept) {
        let mut parts = self.concepts.conjuncts(concept);
        let roles: Vec<Role> =
            parts.iter().filter_map(|part| self.range_atoms.get(part)).copied().collect();
        parts.retain(|part| !self.range_atoms.contains_key(part));
        let rest = if roles.is_empty() { concept } else { self.concepts.and_all(parts) };
        (roles, rest)
    }

    /// What the signature sees of a link.
    pub fn edges_of_link(&mut self, link: Concept) -> Vec<Edge> {
        let Shape::Some(role, filler) = self.concepts.shape(link) else { return Vec::new() };
        let (below, range) = (&self.roles().below, self.roles().range(role));
        let above = below.from(role).iter().copied().filter(|&sup| self.is_kept_role(sup));
        let lowest = extremes(above.collect(), |a, b| below.holds(a, b));
        let edge = |sup: Role| {
            let says_all = self.roles().range(sup) == range;
            let says_all = says_all && self.is_kept(filler);
            (sup, if says_all { filler } else { self.concepts.and(filler, range) })
        };
        lowest.into_iter().map(edge).collect()
    }

    /// The edge that an atom recognises, if it is a path of a kept property to a marker.
    pub fn edge_of_atom(&self, atom: Concept) -> Option<Edge> {
        match self.concepts.shape(atom) {
            Shape::Some(role, marker) if self.is_kept_role(role) => {
                Some((role, *self.markers.get(&marker)?))
            }
            _ => None,
        }
    }

    /// All that the signature sees of a concept's links, sorted.
    pub fn edges(&mut self, concept: Concept) -> Vec<Edge> {
        let node = self.model.node(&self.concepts, concept);
        let mut edges = Vec::new();
        if !self.markers.is_empty() {
            edges.extend(self.model.atoms(node).iter().filter_map(|&atom| self.edge_of_atom(atom)));
        }
        for link in self.model.links(node).to_vec() {
            edges.extend(self.edges_of_link(link));
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }
}

/// The items that no other one `covers`; of those that cover each other, the first.
pub fn extremes<T: Copy>(items: Vec<T>, mut covers: impl FnMut(T, T) -> bool) -> Vec<T> {
    let mut found: Vec<T> = Vec::new();
    for item in items {
        if !found.iter().any(|&known| covers(known, item)) {
            found.retain(|&known| !covers(item, known));
            found.push(item);
        }
    }
    found
}

/// Where a path of `role` can end after it has passed one of the `hidden` links.
fn hidden_ends(
    concepts: &mut Concepts,
    rules: &Rules,
    model: &mut Saturation,
    hidden: &[Concept],
    role: Role,
) -> Vec<Concept> {
    let roles = rules.roles(Versions::NEW);
    let (mut parts, mut todo) = (Set::default(), vec![role]);
    while let Some(whole) = todo.pop() {
        let chains = rules.clauses.chains.iter().filter(|chain| chain.roles.len() > 1);
        for chain in chains.filter(|chain| roles.below.holds(chain.sup, whole)) {
            todo.extend(chain.roles.iter().filter(|&&part| parts.insert(part)));
        }
    }
    let in_chain = |own: Role| roles.below.from(own).iter().any(|sup| parts.contains(sup));
    let (mut seen, mut ends) = (Set::default(), Vec::new());
    let mut todo = if parts.is_empty() { Vec::new() } else { hidden.to_vec() };
    while let Some(link) = todo.pop() {
        if let Shape::Some(own, filler) = concepts.shape(link)
            && in_chain(own)
            && seen.insert(link)
        {
            let target = concepts.and(filler, roles.range(own));
            ends.extend(roles.ends.holds(own, role).then_some(target));
            let node = model.node(concepts, target);
            todo.extend(model.links(node));
        }
    }
    ends.sort_unstable();
    ends.dedup();
    ends
}
