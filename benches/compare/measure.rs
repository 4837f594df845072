//! Wall time and peak memory of whole processes. Memory comes from GNU `time`.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Result;

/// The exit code of `timeout` when it has stopped its command.
const STOPPED: i32 = 124;

/// One process.
#[derive(Default)]
pub struct Job {
    words: Vec<OsString>,
    folder: Option<PathBuf>,
    /// Whether it is stopped when the time is up.
    limited: bool,
    /// The highest exit code that is no failure.
    tolerated: i32,
}

impl Job {
    pub fn new(program: impl AsRef<OsStr>) -> Job {
        Job::default().arg(program)
    }

    pub fn arg(self, word: impl AsRef<OsStr>) -> Job {
        self.args([word])
    }

    pub fn args(mut self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Job {
        self.words.extend(words.into_iter().map(|word| word.as_ref().to_owned()));
        self
    }

    pub fn within(self, folder: &Path) -> Job {
        Job { folder: Some(folder.to_owned()), ..self }
    }

    pub fn limited(self) -> Job {
        Job { limited: true, ..self }
    }

    pub fn tolerating(self, code: i32) -> Job {
        Job { tolerated: code, ..self }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Cost {
    seconds: f64,
    kibibytes: f64,
    /// Whether it was stopped, which makes both figures lower bounds.
    stopped: bool,
}

impl Cost {
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    pub fn time(&self) -> String {
        self.bounded(format!("{} s", rounded(self.seconds)))
    }

    pub fn memory(&self) -> String {
        self.bounded(format!("{} MiB", rounded(self.kibibytes / 1024.0)))
    }

    pub fn speed_up(&self, peer: &Cost) -> f64 {
        peer.seconds / self.seconds
    }

    /// Its time and memory as multiples of another's.
    pub fn ratios(&self, other: &Cost) -> [String; 2] {
        [self.seconds / other.seconds, self.kibibytes / other.kibibytes]
            .map(|ratio| self.bounded(rounded(ratio)))
    }

    fn bounded(&self, figure: String) -> String {
        if self.stopped { format!("over {figure}") } else { figure }
    }
}

/// Two or three digits, or all those before the point.
pub fn rounded(figure: f64) -> String {
    let decimals = [100.0, 10.0, 0.1].iter().filter(|&&bound| figure < bound).count();
    format!("{figure:.decimals$}")
}

/// Sorts costs by time, and gives the middle one.
pub fn median(costs: &mut [Cost]) -> Cost {
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    costs[costs.len() / 2]
}

pub struct Meter<'a> {
    pub runs: u32,
    pub timeout: u32,
    pub scratch: &'a Path,
}

impl Meter<'_> {
    /// The cost of some jobs, one after the other. What was stopped once is not run again.
    pub fn measure(&self, jobs: &[Job]) -> Result<Cost> {
        let (mut runs, mut kibibytes) = (Vec::new(), 0.0);
        for _ in 0..self.runs {
            let mut seconds = 0.0;
            for job in jobs {
                let cost = self.once(job)?;
                (seconds, kibibytes) = (seconds + cost.seconds, cost.kibibytes.max(kibibytes));
                if cost.stopped {
                    return Ok(Cost { seconds, kibibytes, stopped: true });
                }
            }
            runs.push(Cost { seconds, ..Cost::default() });
        }
        Ok(Cost { kibibytes, ..median(&mut runs) })
    }

    fn once(&self, job: &Job) -> Result<Cost> {
        let (peak, errors) = (self.scratch.join("peak"), self.scratch.join("errors"));
        let mut command = Command::new("time");
        command.args(["--quiet", "--format=%M", "--output"]).arg(&peak);
        if job.limited {
            command.args(["timeout", "--foreground", &self.timeout.to_string()]);
        }
        command.args(&job.words).current_dir(job.folder.as_deref().unwrap_or(Path::new(".")));
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&errors)?);
        let start = Instant::now();
        let status = command.status().map_err(|error| format!("cannot run GNU time: {error}"))?;
        let seconds = start.elapsed().as_secs_f64();
        let stopped = job.limited && status.code() == Some(STOPPED);
        if !stopped && status.code().is_none_or(|code| code > job.tolerated) {
            let errors = String::from_utf8_lossy(&fs::read(errors)?).into_owned();
            return Err(format!("{:?} failed ({status})\n{errors}", job.words).into());
        }
        Ok(Cost { seconds, kibibytes: fs::read_to_string(peak)?.trim().parse()?, stopped })
    }
}
