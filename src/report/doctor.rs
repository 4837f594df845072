//! A clone's diagnosis: a line for each topic, and below it each fault with the way to mend it.

use super::survey;
use super::words::{count, harmless};
use crate::config::FILE_NAME;
use crate::install::doctor::{Diagnosis, Fault, Lack, Remark, Topic};
use crate::platform::shell;

const INIT: &str = "git owl init";
/// How many names a sentence lists.
const NAMED: usize = 10;

pub fn text(diagnosis: &Diagnosis) -> String {
    let mut lines = Vec::new();
    for (topic, faults) in &diagnosis.topics {
        let (name, if_sound) = topic_words(*topic, diagnosis.ontologies.len());
        lines.push(match faults.len() {
            0 if *topic == Topic::Drivers && !diagnosis.other_drivers.is_empty() => {
                let others = diagnosis.other_drivers.iter();
                let others =
                    Vec::from_iter(others.map(|(path, own)| format!("{path} (merge={own})")));
                format!(
                    "ok     {name}: git diff uses git-owl; it does not merge {}",
                    others.join(", ")
                )
            }
            0 => format!("ok     {name}: {if_sound}"),
            _ => format!("FAULT  {name}"),
        });
        let told: Vec<_> = faults.iter().map(fault_words).collect();
        for (at, (sentence, commands)) in told.iter().enumerate() {
            lines.push(format!("       {sentence}"));
            // Faults in a row that have one remedy share it.
            if told.get(at + 1).is_none_or(|(_, next)| next != commands) {
                lines.extend(commands.iter().map(|command| format!("           {command}")));
            }
        }
    }
    for (at, sentence) in diagnosis.remarks.iter().flat_map(remark_words).enumerate() {
        lines.push(format!("{:7}{sentence}", if at == 0 { "note" } else { "" }));
    }
    lines.push(String::new());
    lines.push(match diagnosis.fault_count() {
        0 => "This clone is set up.".to_owned(),
        n => format!("{}. The commands are for the top of the repository.", count(n, "fault")),
    });
    // A line break in a path must not start a line that looks like a command.
    lines.iter().map(|line| harmless(&line.replace('\n', " ")) + "\n").collect()
}

fn topic_words(topic: Topic, ontologies: usize) -> (&'static str, String) {
    match topic {
        Topic::Drivers => ("drivers", "git diff and git merge use git-owl".into()),
        Topic::Hooks => ("hooks", "commits and merges are checked".into()),
        Topic::Config if ontologies == 0 => ("config", "there is no ontology yet".into()),
        Topic::Config if ontologies == 1 => ("config", "1 ontology is watched".into()),
        Topic::Config => ("config", format!("{ontologies} ontologies are watched")),
        Topic::Imports => ("imports", "none is missing".into()),
        Topic::Depth => ("depth", "the whole history is here".into()),
    }
}

/// What is wrong, and the commands that mend it. What needs an edit has none, and says so.
fn fault_words(fault: &Fault) -> (String, Vec<String>) {
    let by_init = |sentence: String| (sentence, vec![INIT.to_owned()]);
    match fault {
        Fault::Program => by_init(
            "owl.program does not lead to git-owl, so a desktop client may not find it.".into(),
        ),
        Fault::Setting { key, lack } => by_init(format!("{key} {}.", lack_words(*lack))),
        Fault::Overridden { key, origin } => (
            format!("{key} in {origin} keeps git from git-owl's driver. Remove it there."),
            Vec::new(),
        ),
        Fault::Attribute { path, name } => {
            by_init(format!("{path} does not have the attribute {name}=owl."))
        }
        Fault::Overruled { path, line, file } => (
            format!(
                "Another line or attributes file keeps {path} from the diff driver or the merge driver."
            ),
            vec![format!("{} >> {}", shell::line(["echo", line]), shell::line([file]))],
        ),
        Fault::Hook { name, lack } => by_init(format!("The {name} hook {}.", lack_words(*lack))),
        Fault::HookInTheWay { name, kept } => (
            format!(
                "Another {name} hook took the place of git-owl's, and {kept} holds an earlier \
                 one. To keep the newer:"
            ),
            vec![shell::line(["mv", "-i", "--", kept, &format!("{kept}.old")]), INIT.to_owned()],
        ),
        Fault::NoConfig => by_init(format!("There is no {FILE_NAME}.")),
        Fault::BadConfig(why) => (format!("This needs an edit: {why}"), Vec::new()),
        Fault::Unmatched(path) => {
            (format!("No file matches '{path}'. Correct or remove it in {FILE_NAME}."), Vec::new())
        }
        Fault::UnknownTerms { ontology, names } => {
            let names = survey::some(names, NAMED);
            let remedy = "Correct the signature, or first mend any import that is missing.";
            (format!("{ontology} lacks what its signature lists: {names}. {remedy}"), Vec::new())
        }
        Fault::Untracked(path) => (
            format!("{path} is not tracked, so the gate and other clones do not see it."),
            vec![shell::line(["git", "add", "--force", "--", path])],
        ),
        Fault::Unreadable(error) => (error.headline(), Vec::new()),
        Fault::MissingImport { ontology, iri, file } => {
            let sentence = format!("{ontology} imports <{iri}>, which is not in the repository.");
            if !["http://", "https://"].iter().any(|scheme| iri.starts_with(scheme)) {
                return (
                    format!("{sentence} Add its file, and name that in the catalog."),
                    Vec::new(),
                );
            }
            (
                format!("{sentence} Commit a copy; a catalog entry for it must name that file."),
                vec![
                    shell::line(["curl", "-gfL", "--create-dirs", "-o", file, iri]),
                    shell::line(["git", "add", "--force", "--", file]),
                ],
            )
        }
        Fault::Submodule(path) => (
            format!("An import is missing, and the submodule {path} is not checked out."),
            vec!["git submodule update --init --recursive".to_owned()],
        ),
        Fault::Shallow => (
            "This clone is shallow, so older commits and merge bases may be missing.".into(),
            vec!["git fetch --unshallow".to_owned()],
        ),
    }
}

fn remark_words(remark: &Remark) -> Vec<String> {
    match remark {
        Remark::Unwatched(left_out) => survey::unwatched(left_out),
        Remark::UnwatchedRelations { ontology, names } => vec![format!(
            "The signature of {ontology} leaves out relations that its terms use, so a change to \
             these goes unseen: {}. List them, or use `own` in place of the signature.",
            survey::some(names, NAMED)
        )],
        Remark::NotOwned { ontology, prefixes } => vec![format!(
            "{ontology} seems to define terms that `own` leaves out, under {}.",
            survey::some(prefixes, NAMED)
        )],
    }
}

fn lack_words(lack: Lack) -> &'static str {
    match lack {
        Lack::Absent => "is missing",
        Lack::Outdated => "is not as this release writes it",
        Lack::Foreign => "is not git-owl's",
        Lack::NotExecutable => "is not executable, so git skips it",
    }
}
