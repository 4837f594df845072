//! Holds what `git-owl diff` says of random pairs of ontologies against HermiT, and prints each
//! disagreement with the smallest pair that shows it. `benches/README.md` explains.

#[allow(dead_code, reason = "the reasoner's tests use the rest")]
#[path = "../../src/reasoner/dl/tests/generate.rs"]
mod generate;
mod oracle;
mod pair;
mod promises;
#[path = "../../src/reasoner/dl/tests/shrink.rs"]
mod shrink;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::oracle::Oracle;
use crate::pair::Pair;

#[derive(Parser)]
#[command(bin_name = "cargo bench --bench hermit --", about = "Checks git-owl diff against HermiT")]
struct Options {
    /// ROBOT's jar, which holds HermiT. Without it, nothing is done
    #[arg(long, value_name = "ROBOT_JAR")]
    robot: Option<PathBuf>,
    /// The git-owl to check
    #[arg(long, default_value = env!("CARGO_BIN_EXE_git-owl"))]
    binary: PathBuf,
    /// The seed of the first pair
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, default_value_t = 1_000)]
    pairs: u64,
    /// Cargo passes this when it runs benchmarks, and not when it runs tests
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> std::io::Result<ExitCode> {
    if !std::env::args().any(|arg| arg == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let options = Options::parse();
    let Some(jar) = &options.robot else { return Ok(ExitCode::SUCCESS) };
    let (mut oracle, scratch) = (Oracle::start(jar)?, tempfile::tempdir()?);
    let mut check = |pair: &Pair| {
        let report = pair.diff(&options.binary, scratch.path())?;
        promises::check(pair, &report, &mut oracle)
    };
    let (mut verdicts, mut broken) = (BTreeMap::<String, u64>::new(), 0);
    for seed in options.seed..options.seed + options.pairs {
        let pair = Pair::random(seed);
        match check(&pair) {
            Ok(verdict) => *verdicts.entry(verdict).or_default() += 1,
            Err(breach) => {
                let small =
                    pair.shrunk(|pair| check(pair).is_err_and(|own| own.promise == breach.promise));
                let breach = check(&small).err().unwrap_or(breach);
                println!("seed {seed}: {}: {}\n{small}\n", breach.promise, breach.detail);
                broken += 1;
            }
        }
    }
    println!("{broken} pairs break a promise. The others: {verdicts:?}");
    Ok(ExitCode::from(u8::from(broken > 0)))
}
