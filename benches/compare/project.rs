//! What a project pays for being guarded: `init`, the hook and `health`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;

use crate::measure::{Cost, Job};
use crate::{Bench, Result, heading, row};

const EXTENSIONS: [&str; 7] = ["owl", "obo", "ofn", "omn", "owx", "rdf", "ttl"];

#[derive(Args)]
pub struct Project {
    /// A repository without a config; its last commit is cloned
    repository: PathBuf,
    /// The entry file for `health`, from the top of the repository
    entry: PathBuf,
    /// The file in which a label is changed [default: the entry file]
    #[arg(long)]
    labelled: Option<PathBuf>,
    /// Compare `health` with Konclude, which classifies what ROBOT has merged
    #[arg(long, value_name = "BINARY", requires = "robot")]
    konclude: Option<PathBuf>,
}

impl Project {
    pub fn run(&self, bench: &Bench) -> Result<()> {
        let clone = bench.meter.scratch.join("clone");
        git(
            Path::new("."),
            &["clone", "-q", &self.repository.to_string_lossy(), &clone.to_string_lossy()],
        )?;
        let owl = |args: &[&str]| Job::new(&bench.options.binary).args(args).within(&clone);
        let measure = |job: Job| bench.meter.measure(&[job]);
        let show = |work: &str, cost: &Cost, measure: &Cost| {
            row(&[work, &cost.time(), &cost.memory(), &cost.ratios(measure)[0]]);
        };

        // A file that imports all others is compared with itself, which reads each once.
        let files = git(&clone, &["ls-files"])?;
        let is_ontology =
            |path: &&str| path.rsplit('.').next().is_some_and(|it| EXTENSIONS.contains(&it));
        // Test fixtures may be broken on purpose.
        let is_readable = |path: &&str| {
            let mut read = Command::new(&bench.options.binary);
            read.current_dir(&clone).args(["diff", "--logic", "el", "--no-index", path, path]);
            !path.contains("test") || read.output().is_ok_and(|done| done.status.success())
        };
        let import = |path: &str| format!("Import(<file:{}>)\n", path.replace(' ', "%20"));
        let imports: String =
            files.lines().filter(is_ontology).filter(is_readable).map(import).collect();
        fs::write(clone.join("all"), format!("Ontology(\n{imports})"))?;
        let reading = measure(owl(&["diff", "--logic", "el", "--no-index", "all", "all"]))?;
        heading(&["Work", "Time", "Peak memory", "Time ÷ the first row's"]);
        show("Reading every ontology file", &reading, &reading);

        let anew = Job::new("rm").args(["-f", ".git-owl.yml"]).within(&clone);
        show("init", &bench.meter.measure(&[anew, owl(&["init"])])?, &reading);
        git(&clone, &["add", ".git-owl.yml", ".gitattributes"])?;
        git(&clone, &["commit", "-q", "--no-verify", "-m", "Set up"])?;
        relabel(&clone.join(self.labelled.as_ref().unwrap_or(&self.entry)))?;
        git(&clone, &["add", "--update"])?;
        show("The hook, for a new label", &measure(owl(&["check"]))?, &reading);

        let health = measure(owl(&["health", "--"]).arg(&self.entry).tolerating(1))?;
        heading(&["Work", "Time", "Peak memory", "Time ÷ the first row's"]);
        show("health", &health, &health);
        let merge = || {
            Some(
                bench
                    .options
                    .peers
                    .robot()?
                    .args(["merge", "--input"])
                    .arg(&self.entry)
                    .within(&clone),
            )
        };
        if let Some(merge) = merge() {
            let reason = merge.args(["reason", "--reasoner", "HermiT"]).tolerating(1);
            show("robot reason, with HermiT", &measure(reason)?, &health);
        }
        if let Some((konclude, merge)) = self.konclude.as_ref().zip(merge()) {
            measure(merge.args(["convert", "--format", "owx", "--output", "merged.owx"]))?;
            let classify = ["classification", "-w", "2", "-i", "merged.owx", "-o", "classes.owx"];
            let classify = Job::new(konclude).args(classify).within(&clone).limited();
            show("Konclude", &measure(classify)?, &health);
        }
        Ok(())
    }
}

fn git(folder: &Path, args: &[&str]) -> Result<String> {
    let identity = ["-c", "user.name=Bench", "-c", "user.email=bench@example.org"];
    let done = Command::new("git").current_dir(folder).args(identity).args(args).output()?;
    if !done.status.success() {
        return Err(String::from_utf8_lossy(&done.stderr).into());
    }
    Ok(String::from_utf8(done.stdout)?)
}

/// Adds a letter to the start of the last label in a file.
fn relabel(file: &Path) -> Result<()> {
    let mut text = fs::read_to_string(file)?;
    let is_xml = text.contains("</rdfs:label>");
    let start = text.rfind(if is_xml { "<rdfs:label" } else { "rdfs:label " });
    let place = start.and_then(|at| Some(at + text[at..].find(if is_xml { '>' } else { '"' })?));
    text.insert(place.ok_or("the file has no rdfs:label")? + 1, 'x');
    Ok(fs::write(file, text)?)
}
