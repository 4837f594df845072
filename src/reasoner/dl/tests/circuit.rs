//! Boolean gates as clauses for a SAT solver.

use std::cell::Cell;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

/// The solver is slow to see that many pigeons fit in no few holes, and may give up.
const MOST_DECISIONS: u32 = 5_000;

pub struct Circuit {
    solver: BasicSolver,
    truth: Lit,
}

impl Circuit {
    pub fn new() -> Circuit {
        let mut solver = BasicSolver::default();
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Circuit { solver, truth }
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn input(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn require(&mut self, gate: Lit) {
        self.solver.add_clause_reuse(&mut vec![gate]);
    }

    /// Whether a solution was found.
    pub fn solve(&mut self, assumption: Lit) -> bool {
        let decisions = Cell::new(0);
        self.solver
            .cb_mut()
            .set_stop(move || decisions.replace(decisions.get() + 1) > MOST_DECISIONS);
        self.solver.solve_limited(&[assumption]) == lbool::TRUE
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let inputs: Vec<Lit> = inputs.into_iter().filter(|&input| input != self.truth).collect();
        match inputs[..] {
            [] => self.truth,
            [only] => only,
            _ if inputs.contains(&!self.truth) => !self.truth,
            _ => {
                let gate = self.input();
                for &input in &inputs {
                    self.solver.add_clause_reuse(&mut vec![!gate, input]);
                }
                let mut clause = inputs.iter().map(|&input| !input).chain([gate]).collect();
                self.solver.add_clause_reuse(&mut clause);
                gate
            }
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    /// Place by place.
    pub fn both(&mut self, first: &[Lit], second: &[Lit]) -> Vec<Lit> {
        first.iter().zip(second).map(|(&first, &second)| self.and([first, second])).collect()
    }

    /// Whether both hold at some place.
    pub fn overlap(&mut self, first: &[Lit], second: &[Lit]) -> Lit {
        let both = self.both(first, second);
        self.or(both)
    }

    pub fn subset(&mut self, first: &[Lit], second: &[Lit]) -> Lit {
        !self.overlap(first, &complement(second))
    }

    pub fn at_least(&mut self, count: usize, inputs: &[Lit]) -> Lit {
        let mut reached = vec![!self.truth; count + 1];
        reached[0] = self.truth;
        for &input in inputs {
            for number in (1..=count).rev() {
                let just_now = self.and([reached[number - 1], input]);
                reached[number] = self.or([reached[number], just_now]);
            }
        }
        reached[count]
    }
}

pub fn complement(set: &[Lit]) -> Vec<Lit> {
    set.iter().map(|&member| !member).collect()
}
