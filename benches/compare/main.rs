//! Times the release binary as a whole process, side by side with whichever peers are given, and
//! prints Markdown tables. `cargo bench -- --help` lists the options; `benches/README.md` explains.

mod logics;
mod measure;
mod merge;
mod modules;
mod peers;
mod project;
mod queries;
mod random;
mod reading;
mod release;
mod repairs;
mod synthetic;
mod thesaurus;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::{Args, Parser, Subcommand};

use crate::logics::Logics;
use crate::measure::{Cost, Job, Meter};
use crate::merge::Merge;
use crate::modules::Modules;
use crate::peers::{Pair, Peers};
use crate::project::Project;
use crate::queries::Queries;
use crate::reading::Reading;
use crate::release::Release;
use crate::repairs::Repairs;
use crate::synthetic::Shape;
use crate::thesaurus::Thesaurus;

// The program's own allocator, so that reading a file here costs what it costs there.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --", about = "Times git-owl beside its peers")]
struct Options {
    #[command(subcommand)]
    work: Option<Work>,
    #[command(flatten)]
    peers: Peers,
    /// The git-owl to measure
    #[arg(long, global = true, default_value = env!("CARGO_BIN_EXE_git-owl"))]
    binary: PathBuf,
    /// Witnesses alone, as JSON, in place of the full text report
    #[arg(long, global = true)]
    no_examples: bool,
    /// Runs of each command; the median time and the highest peak count
    #[arg(long, global = true, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Seconds after which a peer is stopped
    #[arg(long, global = true, default_value_t = 300)]
    timeout: u32,
    /// Cargo passes this when it runs benchmarks, and not when it runs tests
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(Subcommand)]
enum Work {
    /// Generated terminologies shaped like SNOMED CT: a row for each combination (the default)
    Synthetic(Synthetic),
    /// Two files, each with its imports beside it
    Files { old: PathBuf, new: PathBuf },
    /// Each commit of a range that touches the ontology's folder, against its first parent
    Commits { repository: PathBuf, range: String, path: PathBuf },
    /// The same commits under `--logic dl` and `--logic el`; `--robot` then reasons with HermiT
    Logics(Logics),
    /// Each notion of `--queries`
    #[command(subcommand)]
    Queries(Queries),
    /// `extract` and `forget` on one ontology, for random signatures
    Modules(Modules),
    /// `merge` on three files
    Merge(Merge),
    /// `repair` and `explain --justifications` on a commit that makes a class unsatisfiable
    Repairs(Repairs),
    /// The rate at which each of some files is read
    Reading(Reading),
    /// `init`, the hook for a new label and `health`, in one repository
    Project(Project),
    /// `changelog` on two files
    Release(Release),
    /// One moved concept in a generated SKOS thesaurus
    Thesaurus(Thesaurus),
}

#[derive(Args)]
struct Synthetic {
    #[arg(long, value_delimiter = ',', default_values_t = CLASSES)]
    classes: Vec<usize>,
    /// Classes that are defined anew [default: one in 40]
    #[arg(long)]
    edits: Option<usize>,
    /// The most conjuncts in a definition, such as 2,8,22 [default: as in SNOMED CT, up to 4]
    #[arg(long, value_delimiter = ',')]
    conjunction: Vec<usize>,
    /// Classes in a random signature, such as 100,1000,100000 [default: all shared terms]
    #[arg(long, value_delimiter = ',')]
    signature: Vec<usize>,
    #[arg(long, default_value_t = SEED)]
    seed: u64,
    /// Leaves the files of the last row in this folder
    #[arg(long)]
    keep: Option<PathBuf>,
}

const CLASSES: [usize; 2] = [4_000, 40_000];
const SEED: u64 = 1;

impl Default for Synthetic {
    fn default() -> Synthetic {
        let (edits, conjunction, signature, keep) = Default::default();
        Synthetic { classes: CLASSES.into(), edits, conjunction, signature, seed: SEED, keep }
    }
}

fn main() -> ExitCode {
    if !std::env::args().any(|arg| arg == "--bench") {
        return ExitCode::SUCCESS;
    }
    match run(&Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let meter = Meter { runs: options.runs, timeout: options.timeout, scratch: scratch.path() };
    let bench = Bench { options, meter };
    match &options.work {
        None => bench.synthetic(&Synthetic::default()),
        Some(Work::Synthetic(synthetic)) => bench.synthetic(synthetic),
        Some(Work::Files { old, new }) => {
            let pair = Pair { old: old.canonicalize()?, new: new.canonicalize()?, signature: None };
            heading(&PAIR_COLUMNS);
            bench.pair(&new.file_name().unwrap_or_default().to_string_lossy(), &pair).map(drop)
        }
        Some(Work::Commits { repository, range, path }) => bench.commits(repository, range, path),
        Some(Work::Logics(logics)) => logics.run(&bench),
        Some(Work::Queries(queries)) => queries.run(&bench),
        Some(Work::Modules(modules)) => modules.run(&bench),
        Some(Work::Merge(merge)) => merge.run(&bench),
        Some(Work::Repairs(repairs)) => repairs.run(&bench),
        Some(Work::Project(project)) => project.run(&bench),
        Some(Work::Release(release)) => release.run(&bench),
        Some(Work::Reading(reading)) => reading.run(&bench),
        Some(Work::Thesaurus(thesaurus)) => thesaurus.run(&bench),
    }
}

const PAIR_COLUMNS: [&str; 6] =
    ["Work", "Program", "Time", "Peak memory", "Time ÷ git-owl's", "Memory ÷ git-owl's"];

struct Bench<'a> {
    options: &'a Options,
    meter: Meter<'a>,
}

impl Bench<'_> {
    fn diff(&self) -> Job {
        let quick: &[&str] =
            if self.options.no_examples { &["--no-examples", "--format", "json"] } else { &[] };
        Job::new(&self.options.binary).arg("diff").args(quick)
    }

    /// Prints a row for git-owl and for each peer, and gives the cost of git-owl.
    fn pair(&self, work: &str, pair: &Pair) -> Result<Cost> {
        let mut diff = self.diff().arg("--no-index");
        if let Some(signature) = &pair.signature {
            diff = diff.arg("--signature").arg(signature);
        }
        let ours = self.meter.measure(&[diff.arg(&pair.old).arg(&pair.new)])?;
        row(&[work, "git-owl", &ours.time(), &ours.memory(), "", ""]);
        for (name, jobs) in self.options.peers.jobs(pair, self.meter.scratch)? {
            match self.meter.measure(&jobs) {
                Ok(theirs) => {
                    let [time, memory] = theirs.ratios(&ours);
                    row(&["", name, &theirs.time(), &theirs.memory(), &time, &memory]);
                }
                Err(error) => {
                    eprintln!("{name}: {error}");
                    row(&["", name, "failed", "", "", ""]);
                }
            }
        }
        Ok(ours)
    }

    fn synthetic(&self, work: &Synthetic) -> Result<()> {
        let folder = std::path::absolute(work.keep.as_deref().unwrap_or(self.meter.scratch))?;
        let each = |given: &[usize]| match given {
            [] => vec![None],
            _ => given.iter().copied().map(Some).collect(),
        };
        let mut costs = Vec::new();
        heading(&PAIR_COLUMNS);
        for &classes in &work.classes {
            for conjunction in each(&work.conjunction) {
                let edits = work.edits.unwrap_or(classes / 40);
                let shape = Shape { classes, edits, conjunction, seed: work.seed };
                let mut pair = shape.write(&folder)?;
                for signature in each(&work.signature) {
                    let mut name = format!("{classes} classes, {edits} edits");
                    name.extend(conjunction.map(|most| format!(", conjunctions up to {most}")));
                    name.extend(signature.map(|size| format!(", signature of {size}")));
                    let terms = signature.map(|size| shape.write_signature(size, &folder));
                    pair.signature = terms.transpose()?;
                    costs.push((self.pair(&name, &pair)?, name));
                }
            }
        }
        if let [(first, _), _, ..] = &costs[..] {
            heading(&["git-owl on", "Time ÷ the first row's", "Memory ÷ the first row's"]);
            for (cost, name) in &costs {
                let [time, memory] = cost.ratios(first);
                row(&[name.clone(), time, memory]);
            }
        }
        Ok(())
    }

    fn commits(&self, repository: &Path, range: &str, path: &Path) -> Result<()> {
        if self.options.peers.need_files() {
            return Err("these peers read files: check out two commits and use `files`".into());
        }
        let mut rows = Vec::new();
        for commit in &commits_in(repository, range, path)? {
            let measure = |job: Job| {
                let job = job.args([&format!("{commit}^"), commit, "--"]).arg(path);
                self.meter.measure(&[job.within(repository)])
            };
            let git = self.options.peers.git.then(|| measure(peers::git_diff())).transpose()?;
            rows.push((commit.to_owned(), measure(self.diff())?, git));
        }
        let mut costs: Vec<Cost> = rows.iter().map(|row| row.1).collect();
        let median = measure::median(&mut costs);
        let columns = ["Commit", "Time", "Peak memory", "Time ÷ the median", "Time ÷ git diff's"];
        heading(&columns[..4 + usize::from(self.options.peers.git)]);
        for (commit, cost, git) in rows {
            let [to_median, _] = cost.ratios(&median);
            let mut cells = vec![commit, cost.time(), cost.memory(), to_median];
            cells.extend(git.map(|git| cost.ratios(&git)).map(|[time, _]| time));
            row(&cells);
        }
        let slowest = costs[costs.len() - 1];
        let [ratio, _] = slowest.ratios(&median);
        println!("\nMedian {}; slowest {}, {ratio} times that.", median.time(), slowest.time());
        Ok(())
    }
}

/// The commits of a range that touch the ontology's folder and have a parent, oldest first.
fn commits_in(repository: &Path, range: &str, path: &Path) -> Result<Vec<String>> {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let listed = Command::new("git")
        .current_dir(repository)
        .args(["log", "--first-parent", "--min-parents=1", "--reverse", "--format=%h"])
        .args(["--end-of-options", range, "--"])
        .args(folder)
        .output()?;
    if !listed.status.success() || listed.stdout.is_empty() {
        let cause = String::from_utf8_lossy(&listed.stderr);
        return Err(format!("git found no commits in {range}. {cause}").into());
    }
    Ok(String::from_utf8(listed.stdout)?.lines().map(str::to_owned).collect())
}

fn heading(columns: &[&str]) {
    println!();
    row(columns);
    row(&vec!["---"; columns.len()]);
}

fn row(cells: &[impl std::borrow::Borrow<str>]) {
    println!("| {} |", cells.join(" | "));
}
