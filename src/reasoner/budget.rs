//! How much work reasoning may take. It is counted in steps, so that the same input gives the same
//! answer on every machine.

#[derive(Clone, Copy, Debug)]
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
        self.left -= share - steps;
        answer
    }

    pub fn spend(&mut self, steps: u64) {
        self.left = self.left.saturating_sub(steps);
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0
    }
}
