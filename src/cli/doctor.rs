//! `git owl doctor`: checks a clone's set-up, and says how to mend it.

use super::progress::Progress;
use super::{Exit, Result, output};
use crate::install::doctor;
use crate::repo::Repo;
use crate::report;

pub fn run() -> Result<Exit> {
    let repo = Repo::discover()?;
    let progress = Progress::start("Examining the clone");
    let diagnosis = doctor::examine(&repo)?;
    drop(progress);
    output::print(|out| out.write_all(report::doctor::text(&diagnosis).as_bytes()))?;
    Ok(if diagnosis.fault_count() == 0 { Exit::Done } else { Exit::Flagged })
}
