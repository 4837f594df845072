//! Random numbers that are the same on every machine.

use std::collections::BTreeSet;

/// Steele, Lea and Flood's SplitMix generator.
pub struct Random(pub u64);

impl Random {
    /// Evenly in `0.0..1.0`.
    pub fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.fraction() * bound as f64) as usize
    }

    /// Below a bound, and mostly small.
    pub fn skewed(&mut self, bound: usize) -> usize {
        (self.fraction().powi(3) * bound as f64) as usize
    }

    /// That many distinct numbers below a bound, or all of them.
    pub fn sample(&mut self, count: usize, bound: usize) -> BTreeSet<usize> {
        let mut sample = BTreeSet::new();
        while sample.len() < count.min(bound) {
            sample.insert(self.below(bound));
        }
        sample
    }
}
