//! The reflexive and transitive closure of a relation between roles, worked out on demand.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::limits::PROPERTY_PAIRS;
use super::{Bits, Concepts, Role};
use crate::model::Set;

/// Roles with a lower number are looked up by a bit. For all roles, that would take quadratic room.
const FEW: usize = 4096;

/// Roles that it never saw relate to themselves alone, as do those first met when it is full.
pub struct Reach {
    next: Vec<Vec<Role>>,
    rows: Vec<OnceLock<Row>>,
    pairs: AtomicUsize,
}

#[derive(Default)]
struct Row {
    list: Vec<Role>,
    low: Bits,
    high: Set<Role>,
}

impl Reach {
    pub(super) fn new(concepts: &Concepts, edges: impl Iterator<Item = (Role, Role)>) -> Reach {
        let mut next = vec![Vec::new(); concepts.roles().len()];
        edges.for_each(|(from, to)| next[from.index()].push(to));
        let rows = concepts.roles().map(|_| OnceLock::new()).collect();
        Reach { next, rows, pairs: AtomicUsize::new(0) }
    }

    pub fn is_full(&self) -> bool {
        self.pairs.load(Ordering::Relaxed) > PROPERTY_PAIRS
    }

    #[inline]
    pub fn holds(&self, from: Role, to: Role) -> bool {
        let has = |row: &Row| match to.index() {
            ..FEW => row.low.contains(to.index()),
            _ => row.high.contains(&to),
        };
        from == to || self.row(from).is_some_and(has)
    }

    /// Every role that `role` reaches, itself first.
    pub fn from(&self, role: Role) -> &[Role] {
        self.row(role).map_or(&[], |row| &row.list)
    }

    /// The roles that `role` reaches in one step.
    pub fn next(&self, role: Role) -> &[Role] {
        self.next.get(role.index()).map_or(&[], Vec::as_slice)
    }

    #[inline]
    fn row(&self, role: Role) -> Option<&Row> {
        Some(self.rows.get(role.index())?.get_or_init(|| self.explore(role)))
    }

    fn explore(&self, role: Role) -> Row {
        let Row { mut list, mut low, mut high } = Row { list: vec![role], ..Row::default() };
        let mut done = usize::from(self.is_full());
        while let Some(at) = list.get(done) {
            let is_new = |&&to: &&Role| match to.index() {
                ..FEW => low.insert(to.index()),
                _ => high.insert(to),
            };
            list.extend(self.next[at.index()].iter().filter(|&&to| to != role).filter(is_new));
            done += 1;
        }
        self.pairs.fetch_add(list.len() - 1, Ordering::Relaxed);
        Row { list, low, high }
    }
}
