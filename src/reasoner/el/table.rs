//! Compact indexes over dense numbers.

/// A list of items for each key, in flat vectors. Keys past the end have no items.
pub struct Table<T> {
    /// Most keys have no items. Leaving them out of `starts` keeps the table in the cache.
    blocks: Vec<Block>,
    starts: Vec<u32>,
    items: Vec<T>,
}

/// Which of 32 keys have items, and how many earlier keys do.
#[derive(Clone, Copy, Default)]
struct Block {
    used: u32,
    earlier: u32,
}

/// How many keys before this one have items, if it has any itself.
#[inline]
fn rank(blocks: &[Block], key: usize) -> Option<usize> {
    let (block, bit) = (blocks.get(key / 32)?, 1 << (key % 32));
    (block.used & bit != 0)
        .then(|| (block.earlier + (block.used & (bit - 1)).count_ones()) as usize)
}

impl<T: Copy> Table<T> {
    /// Each key's items keep the order in which they come.
    pub fn new(keys: usize, rows: impl Iterator<Item = (usize, T)> + Clone) -> Table<T> {
        let Some((_, any)) = rows.clone().next() else {
            return Table { blocks: Vec::new(), starts: Vec::new(), items: Vec::new() };
        };
        let mut blocks = vec![Block::default(); keys.div_ceil(32)];
        rows.clone().for_each(|(key, _)| blocks[key / 32].used |= 1 << (key % 32));
        let mut used = 0;
        for block in &mut blocks {
            block.earlier = used;
            used += block.used.count_ones();
        }
        let place = |key| rank(&blocks, key).expect("the key has an item");
        let mut starts = vec![0u32; used as usize + 2];
        rows.clone().for_each(|(key, _)| starts[place(key) + 2] += 1);
        for place in 2..starts.len() {
            starts[place] += starts[place - 1];
        }
        let mut items = vec![any; starts[used as usize + 1] as usize];
        rows.for_each(|(key, item)| {
            let next = &mut starts[place(key) + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        Table { blocks, starts, items }
    }

    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        rank(&self.blocks, key).map_or(&[], |place| {
            &self.items[self.starts[place] as usize..self.starts[place + 1] as usize]
        })
    }
}

/// A set of small numbers.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn contains(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// Makes the set hold the `new` numbers alone. `old` has all that it held, and no new one is
    /// above `largest`.
    pub fn refill(
        &mut self,
        old: impl Iterator<Item = usize>,
        new: impl Iterator<Item = usize>,
        largest: usize,
    ) {
        self.0.resize(self.0.len().max(largest / 64 + 1), 0);
        let words = &mut self.0[..];
        old.for_each(|number| words[number / 64] = 0);
        new.for_each(|number| words[number / 64] |= 1 << (number % 64));
    }

    /// Whether the number is new.
    pub fn insert(&mut self, number: usize) -> bool {
        if self.contains(number) {
            return false;
        }
        if self.0.len() <= number / 64 {
            self.0.resize(number / 64 + 1, 0);
        }
        self.0[number / 64] |= 1 << (number % 64);
        true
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
