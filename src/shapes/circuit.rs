//! Boolean gates as clauses for a SAT solver. Equal gates are made once.

pub use batsat::Lit as Wire;
use batsat::{Callbacks, Solver, SolverInterface, SolverOpts, lbool};

use crate::model::Map;

/// What a gate, and a conflict in the solver, cost in steps of the budget.
const GATE: u64 = 4;
const CONFLICT: u64 = 500;

/// The steps that are left.
struct Steps(u64);

impl Callbacks for Steps {
    fn on_new_clause(&mut self, _: &[Wire], kind: batsat::ClauseKind) {
        if matches!(kind, batsat::ClauseKind::Learnt) {
            self.0 = self.0.saturating_sub(CONFLICT);
        }
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

pub struct Circuit {
    solver: Solver<Steps>,
    pub on: Wire,
    gate_by_inputs: Map<Vec<Wire>, Wire>,
}

impl Circuit {
    pub fn new(steps: u64) -> Circuit {
        let mut solver = Solver::new(SolverOpts::default(), Steps(steps));
        let on = Wire::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![on]);
        Circuit { solver, on, gate_by_inputs: Map::default() }
    }

    /// Once none is left, gates are no longer made, and nothing is solved.
    pub fn steps_left(&self) -> u64 {
        self.solver.cb().0
    }

    pub fn constant(&self, value: bool) -> Wire {
        if value { self.on } else { !self.on }
    }

    pub fn input(&mut self) -> Wire {
        self.solver.cb_mut().0 = self.steps_left().saturating_sub(GATE);
        Wire::new(self.solver.new_var_default(), true)
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        let mut inputs: Vec<Wire> = inputs.into_iter().filter(|&wire| wire != self.on).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            _ if inputs.contains(&!self.on) || self.steps_left() == 0 => return !self.on,
            [] => return self.on,
            [only] => return only,
            _ if let Some(&known) = self.gate_by_inputs.get(&inputs) => return known,
            _ => {}
        }
        let gate = self.input();
        self.solver.cb_mut().0 = self.steps_left().saturating_sub(GATE * inputs.len() as u64);
        inputs.iter().for_each(|&input| self.require(&[!gate, input]));
        self.require(&Vec::from_iter(inputs.iter().map(|&input| !input).chain([gate])));
        self.gate_by_inputs.insert(inputs, gate);
        gate
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        !self.and(inputs.into_iter().map(|wire| !wire))
    }

    pub fn at_least(&mut self, count: usize, inputs: &[Wire]) -> Wire {
        let inputs: Vec<Wire> = inputs.iter().copied().filter(|&wire| wire != !self.on).collect();
        match count {
            _ if count > inputs.len() => return !self.on,
            1 => return self.or(inputs),
            _ => {}
        }
        // For each number, whether at least so many of the inputs so far are on.
        let mut reached = vec![!self.on; count + 1];
        reached[0] = self.on;
        for input in inputs {
            for number in (1..=count).rev() {
                let newly = self.and([reached[number - 1], input]);
                reached[number] = self.or([reached[number], newly]);
            }
        }
        reached[count]
    }

    /// One of these wires must be on.
    pub fn require(&mut self, wires: &[Wire]) {
        self.solver.add_clause_reuse(&mut wires.to_vec());
    }

    /// Whether there is a solution in which some wires are on. `None` if the steps ran out.
    pub fn solve(&mut self, assumed: &[Wire]) -> Option<bool> {
        let answer = (self.steps_left() > 0).then(|| self.solver.solve_limited(assumed))?;
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    /// In the last solution.
    pub fn is_on(&self, wire: Wire) -> bool {
        self.solver.value_lit(wire) == lbool::TRUE
    }
}
