//! How much work reasoning may take. It is counted in steps, so that the same input gives the same
//! answer on every machine.

use crate::platform::stats;

/// It can be lent or handed over, but not copied, so no step is spent twice. The default is empty.
#[derive(Debug, Default)]
pub struct Budget {
    left: u64,
    /// What a question may take however little is left, as long as that much is.
    least_share: u64,
}

impl Budget {
    pub fn new(steps: u64) -> Budget {
        Budget { left: steps, least_share: steps / 1000 }
    }

    /// Lends one question a quarter of what is left, so that a hard one does not starve the rest.
    /// `ask` counts the steps down.
    pub fn lend<T>(&mut self, ask: impl FnOnce(&mut u64) -> T) -> T {
        let share = (self.left / 4).max(self.least_share).min(self.left);
        let mut steps = share;
        let answer = ask(&mut steps);
        self.spend(share - steps);
        answer
    }

    pub fn spend(&mut self, steps: u64) {
        let steps = steps.min(self.left);
        self.left -= steps;
        stats::count(steps);
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0
    }
}
