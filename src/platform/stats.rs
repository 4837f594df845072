//! Where the steps and the time of a run go, for `--stats`. Nothing is recorded until [`start`].

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

static START: OnceLock<Instant> = OnceLock::new();
static STEPS: AtomicU64 = AtomicU64::new(0);
static IS_IN_PHASE: AtomicBool = AtomicBool::new(false);
static PHASES: Mutex<Vec<Phase>> = Mutex::new(Vec::new());

/// The sum over all runs of a phase.
#[derive(Clone, Copy)]
pub struct Phase {
    pub name: &'static str,
    pub steps: u64,
    pub time: Duration,
}

pub fn start() {
    START.get_or_init(Instant::now);
}

pub fn count(steps: u64) {
    if START.get().is_some() {
        STEPS.fetch_add(steps, Relaxed);
    }
}

/// Does some work as a phase. One that begins while another is under way is part of that other.
pub fn phase<T>(name: &'static str, work: impl FnOnce() -> T) -> T {
    if START.get().is_none() || IS_IN_PHASE.swap(true, Relaxed) {
        return work();
    }
    let (began, before) = (Instant::now(), STEPS.load(Relaxed));
    let result = work();
    let (time, steps) = (began.elapsed(), STEPS.load(Relaxed) - before);
    let mut phases = PHASES.lock().unwrap_or_else(PoisonError::into_inner);
    match phases.iter_mut().find(|phase| phase.name == name) {
        Some(phase) => *phase = Phase { name, steps: phase.steps + steps, time: phase.time + time },
        None => phases.push(Phase { name, steps, time }),
    }
    IS_IN_PHASE.store(false, Relaxed);
    result
}

/// The phases in the order in which they first ran, then what lay outside them, and the total.
pub fn so_far() -> Vec<Phase> {
    let Some(start) = START.get() else { return Vec::new() };
    let mut phases = PHASES.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let total = Phase { name: "total", steps: STEPS.load(Relaxed), time: start.elapsed() };
    let steps = total.steps.saturating_sub(phases.iter().map(|phase| phase.steps).sum());
    let time = total.time.saturating_sub(phases.iter().map(|phase| phase.time).sum());
    phases.extend([Phase { name: "all else", steps, time }, total]);
    phases
}
