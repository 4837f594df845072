//! Functions on an ordered set that change their value at finitely many places.

/// No two neighbouring pieces have the same label, so equal functions are equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Steps<K, L> {
    first: L,
    /// Each label holds from its key up to the next key, which it excludes.
    changes: Vec<(K, L)>,
}

impl<K: Ord + Clone, L: PartialEq> Steps<K, L> {
    pub fn constant(label: L) -> Steps<K, L> {
        Steps { first: label, changes: Vec::new() }
    }

    /// Gives `label` to everything from `key` on. Keys must come in rising order.
    pub fn then(mut self, key: K, label: L) -> Steps<K, L> {
        self.changes.pop_if(|(last, _)| *last == key);
        if *self.changes.last().map_or(&self.first, |(_, last)| last) != label {
            self.changes.push((key, label));
        }
        self
    }

    pub fn at(&self, key: &K) -> &L {
        self.label(self.changes.partition_point(|(start, _)| start <= key))
    }

    fn label(&self, piece: usize) -> &L {
        piece.checked_sub(1).map_or(&self.first, |change| &self.changes[change].1)
    }

    /// The start, the end and the label of each piece. `None` is no bound.
    pub fn pieces(&self) -> impl Iterator<Item = (Option<&K>, Option<&K>, &L)> {
        let key = |change: usize| self.changes.get(change).map(|(key, _)| key);
        (0..=self.changes.len())
            .map(move |piece| (piece.checked_sub(1).and_then(key), key(piece), self.label(piece)))
    }

    pub fn map<M: PartialEq>(&self, mut relabel: impl FnMut(&L) -> M) -> Steps<K, M> {
        let first = Steps::constant(relabel(&self.first));
        self.changes
            .iter()
            .fold(first, |steps, (key, label)| steps.then(key.clone(), relabel(label)))
    }

    pub fn zip<'a, M: PartialEq, N: PartialEq>(
        &'a self,
        other: &'a Steps<K, M>,
        mut join: impl FnMut(&'a L, &'a M) -> N,
    ) -> Steps<K, N> {
        let mut steps = Steps::constant(join(&self.first, &other.first));
        let (mut here, mut there) = (0, 0);
        loop {
            let next_here = self.changes.get(here).map(|(key, _)| key);
            let next_there = other.changes.get(there).map(|(key, _)| key);
            let Some(key) = next_here.into_iter().chain(next_there).min() else { return steps };
            here += usize::from(next_here == Some(key));
            there += usize::from(next_there == Some(key));
            steps = steps.then(key.clone(), join(self.label(here), other.label(there)));
        }
    }
}

impl<K: Ord + Clone, L: PartialEq, E> Steps<K, Result<L, E>> {
    pub fn transpose(self) -> Result<Steps<K, L>, E> {
        let first = Steps::constant(self.first?);
        self.changes.into_iter().try_fold(first, |steps, (key, label)| Ok(steps.then(key, label?)))
    }
}
