//! Object and data properties, their inverses, and the inclusions between them.
//!
//! Properties that the inclusions make equivalent are one [`Role`], so what is left of the
//! hierarchy has no cycle. A symmetric property is its own inverse.

use crate::model::{Id, Map, Op, Set, Store, components, vocabulary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role(u32);

impl Role {
    /// `owl:topObjectProperty`, which is symmetric and transitive. It relates all individuals once
    /// each is linked by it to one of them.
    pub const TOP: Role = Role(0);
    /// `owl:bottomObjectProperty` and `owl:bottomDataProperty`.
    pub const BOTTOM: Role = Role(2);
    pub const TOP_DATA: Role = Role(4);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse, before equivalent roles are made one.
    fn flipped(self) -> Role {
        Role(self.0 ^ 1)
    }
}

#[derive(Clone, Default)]
struct Entry {
    /// The role that stands for this one and all its equivalents.
    canonical: Option<Role>,
    leads_to_data: bool,
    /// A chain is included in it.
    is_composite: bool,
    parents: Vec<Role>,
    children: Vec<Role>,
    /// The chains of two or more that are stated to be included in it.
    chains: Vec<Vec<Role>>,
    /// The roles with a chain that begins with this one.
    begins: Vec<Role>,
}

pub struct Roles {
    by_property: Map<Id, Role>,
    entries: Vec<Entry>,
}

fn fresh(entries: &mut Vec<Entry>, leads_to_data: bool) -> Role {
    entries.extend([Entry { leads_to_data, ..Entry::default() }, Entry::default()]);
    Role(entries.len() as u32 - 2)
}

impl Default for Roles {
    fn default() -> Roles {
        let mut entries = vec![Entry::default(); 6];
        entries[Role::TOP_DATA.index()].leads_to_data = true;
        Roles { by_property: Map::default(), entries }
    }
}

impl Roles {
    /// The role of a property or an inverse.
    pub fn role(&mut self, store: &Store, property: Id) -> Role {
        if store.op(property) == Op::ObjectInverseOf {
            let role = self.role(store, store.args(property)[0]);
            return self.inverse(role);
        }
        let role = *self.by_property.entry(property).or_insert_with(|| {
            match store.text(property).strip_prefix(vocabulary::OWL) {
                Some("topObjectProperty") => Role::TOP,
                Some("topDataProperty") => Role::TOP_DATA,
                Some("bottomObjectProperty" | "bottomDataProperty") => Role::BOTTOM,
                _ => fresh(&mut self.entries, store.op(property) == Op::DataProperty),
            }
        });
        self.canonical(role)
    }

    pub fn fresh_data_role(&mut self) -> Role {
        fresh(&mut self.entries, true)
    }

    /// Takes in all inclusions at once. Roles that were given out before are no longer valid.
    pub fn include(&mut self, mut inclusions: Vec<(Vec<Role>, Role)>) {
        inclusions.push((vec![Role::TOP.flipped()], Role::TOP));
        inclusions.push((vec![Role::TOP; 2], Role::TOP));
        let mirror = |(chain, sup): &(Vec<Role>, Role)| {
            (chain.iter().rev().map(|role| role.flipped()).collect(), sup.flipped())
        };
        let mirrored: Vec<(Vec<Role>, Role)> = inclusions.iter().map(mirror).collect();
        inclusions.extend(mirrored);
        self.join_equivalents(&inclusions);

        for (chain, sup) in &mut inclusions {
            chain.iter_mut().chain([sup]).for_each(|role| *role = self.canonical(*role));
        }
        inclusions.sort_unstable();
        inclusions.dedup();
        let mut composite = Vec::new();
        for (chain, sup) in inclusions {
            if chain.len() > 1 {
                composite.push(sup);
                self.entries[chain[0].index()].begins.push(sup);
                self.entries[sup.index()].chains.push(chain);
            } else if chain[0] != sup {
                self.entries[chain[0].index()].parents.push(sup);
                self.entries[sup.index()].children.push(chain[0]);
            }
        }
        for role in self.upward(composite, false) {
            self.entries[role.index()].is_composite = true;
        }
    }

    fn join_equivalents(&mut self, inclusions: &[(Vec<Role>, Role)]) {
        let mut parents = vec![Vec::new(); self.entries.len()];
        for (chain, sup) in inclusions.iter().filter(|(chain, _)| chain.len() == 1) {
            parents[chain[0].index()].push(*sup);
        }
        let all: Vec<Role> = (0..self.entries.len() as u32).map(Role).collect();
        for component in components(&all, |role| std::mem::take(&mut parents[role.index()])) {
            let canonical = component.iter().min().copied();
            component.iter().for_each(|role| self.entries[role.index()].canonical = canonical);
        }
    }

    pub fn canonical(&self, role: Role) -> Role {
        self.entries[role.index()].canonical.unwrap_or(role)
    }

    pub fn inverse(&self, role: Role) -> Role {
        self.canonical(role.flipped())
    }

    pub fn leads_to_data(&self, role: Role) -> bool {
        self.entries[role.index()].leads_to_data
    }

    /// Whether no chain implies it, so that each of its pairs is a single edge.
    pub fn is_simple(&self, role: Role) -> bool {
        !self.entries[role.index()].is_composite
    }

    pub fn children(&self, role: Role) -> &[Role] {
        &self.entries[role.index()].children
    }

    pub fn chains(&self, role: Role) -> &[Vec<Role>] {
        &self.entries[role.index()].chains
    }

    /// The roles that an edge of this role belongs to, sorted.
    pub fn above(&self, role: Role) -> Vec<Role> {
        self.upward(vec![role], false)
    }

    /// The roles whose paths can begin with an edge of this role, sorted.
    pub fn begun_by(&self, role: Role) -> Vec<Role> {
        self.upward(vec![role], true)
    }

    fn upward(&self, mut todo: Vec<Role>, through_chains: bool) -> Vec<Role> {
        let (mut seen, mut found) = (Set::default(), Vec::new());
        while let Some(role) = todo.pop() {
            if seen.insert(role) {
                found.push(role);
                let entry = &self.entries[role.index()];
                todo.extend(&entry.parents);
                todo.extend(entry.begins.iter().filter(|_| through_chains));
            }
        }
        found.sort_unstable();
        found
    }
}
