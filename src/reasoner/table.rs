//! Compact indexes over dense numbers.

/// A list of items for each key, in two flat vectors. Keys past the end have no items.
pub struct Table<T> {
    /// Most keys have no items, and this is small enough to stay in the cache.
    used: Bits,
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Table<T> {
    /// Each key's items keep the order in which they come.
    pub fn new(keys: usize, rows: impl Iterator<Item = (usize, T)> + Clone) -> Table<T> {
        let Some((_, any)) = rows.clone().next() else {
            return Table { used: Bits::default(), starts: Vec::new(), items: Vec::new() };
        };
        let mut starts = vec![0u32; keys + 2];
        let mut used = Bits::default();
        rows.clone().for_each(|(key, _)| {
            used.insert(key);
            starts[key + 2] += 1;
        });
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![any; starts[keys + 1] as usize];
        rows.for_each(|(key, item)| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        Table { used, starts, items }
    }

    pub fn get(&self, key: usize) -> &[T] {
        if !self.used.contains(key) {
            return &[];
        }
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// A set of small numbers.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn contains(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    pub fn remove(&mut self, number: usize) {
        if let Some(word) = self.0.get_mut(number / 64) {
            *word &= !(1 << (number % 64));
        }
    }

    /// Whether the number is new.
    pub fn insert(&mut self, number: usize) -> bool {
        if self.0.len() <= number / 64 {
            self.0.resize(number / 64 + 1, 0);
        }
        let new = !self.contains(number);
        self.0[number / 64] |= 1 << (number % 64);
        new
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Bits {
        let mut bits = Bits::default();
        for number in numbers {
            bits.insert(number);
        }
        bits
    }
}
