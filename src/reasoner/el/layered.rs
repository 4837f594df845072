//! A list whose clones share its first items.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[derive(Clone)]
pub struct Layered<T> {
    shared: Arc<Vec<T>>,
    /// The items that come after.
    own: Vec<T>,
}

impl<T> Layered<T> {
    pub fn new() -> Layered<T> {
        Layered { shared: Arc::default(), own: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    pub fn push(&mut self, item: T) {
        self.own.push(item);
    }

    /// Has clones share the items so far, unless they share some already. Those items can no longer
    /// be changed.
    pub fn freeze(&mut self) {
        if self.shared.is_empty() {
            self.shared = Arc::new(std::mem::take(&mut self.own));
        }
    }
}

impl<T> Index<usize> for Layered<T> {
    type Output = T;

    #[inline]
    fn index(&self, place: usize) -> &T {
        self.shared.get(place).unwrap_or_else(|| &self.own[place - self.shared.len()])
    }
}

impl<T> IndexMut<usize> for Layered<T> {
    fn index_mut(&mut self, place: usize) -> &mut T {
        &mut self.own[place - self.shared.len()]
    }
}
