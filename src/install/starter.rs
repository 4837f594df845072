//! The first `.git-owl.yml`, which lists the ontologies that seem to be edited here.

use std::collections::BTreeSet;

use walkdir::WalkDir;

use super::{Result, read_own, write_own};
use crate::config::{self, FILE_NAME};
use crate::repo::{self, LeftOut, Repo, Snapshot, Survey, command, paths};

const HEAD: &str = "\
# What git-owl watches in this repository. `git owl help` lists its commands.
version: 1
";

const NO_ONTOLOGIES: &str = "\
# With no list, every changed ontology file is compared.
# ontologies:
#   - path: src/ontology/heart-edit.owl   # an entry file, or a glob
";

const TAIL: &str = "\
#     signature:                    # without one, all terms that both versions have
#       prefixes: [HEART]
#       terms: [UBERON:0000948]
#       term_files: [public-terms.txt]
#       branches: [HEART:0000001]   # a class and all below it
#       exclude: []
# gate:                             # deny, warn or allow
#   lost: deny
#   gained: deny
";

/// What `init` did about the config.
#[derive(Default)]
pub struct Started {
    pub is_written: bool,
    /// The ontologies that are listed or were named.
    pub ontologies: Vec<String>,
    /// Those that were named, and that a config which was there already does not list.
    pub unlisted: Vec<String>,
    /// For a config that was written: the prefixes under `own`, and the files that it does not reach.
    pub own: Vec<String>,
    pub left_out: Vec<LeftOut>,
}

/// Writes a config unless there is one.
pub fn install(repo: &Repo, named: &[String]) -> Result<Started> {
    let tree = Snapshot::working_tree(repo)?;
    if let Some(absent) = named.iter().find(|path| !tree.has(path)) {
        return Err(repo::Error::NotFound { file: tree.describe(absent) }.into());
    }
    if let Some(config) = tree.config()? {
        let mut listed = Vec::new();
        for entry in &config.ontologies {
            listed.extend(tree.files(&entry.path)?);
        }
        let unlisted = named.iter().filter(|path| !listed.contains(path)).cloned().collect();
        return Ok(Started {
            ontologies: [&listed, named].concat(),
            unlisted,
            ..Started::default()
        });
    }
    let survey = survey(repo, &tree)?;
    let ontologies = if named.is_empty() { survey.entries() } else { named.to_vec() };
    let entries: Vec<_> = ontologies.iter().cloned().zip(survey.own(&ontologies)).collect();
    let file = repo.root()?.join(FILE_NAME);
    write_own(&file, read_own(&file)?.as_deref(), text(&entries).as_bytes())?;
    repo.convert_line_ends(FILE_NAME)?;
    let own: BTreeSet<String> = entries.into_iter().flat_map(|entry| entry.1).collect();
    Ok(Started {
        is_written: true,
        left_out: survey.left_out(&ontologies),
        own: own.into_iter().collect(),
        ontologies,
        unlisted: Vec::new(),
    })
}

/// Removes the config only if nobody has edited or staged it.
pub fn uninstall(repo: &Repo) -> Result<Vec<String>> {
    let file = repo.root()?.join(FILE_NAME);
    let Ok(Some(read)) = read_own(&file) else { return Ok(Vec::new()) };
    let mut content = read.clone();
    content.retain(|&byte| byte != b'\r');
    let config = Snapshot::working_tree(repo)?.config().ok().flatten().unwrap_or_default();
    let entries = config.ontologies.into_iter();
    let listed: Vec<_> = entries.map(|entry| (entry.path.as_str().into(), entry.own)).collect();
    if content != text(&listed).as_bytes() || Snapshot::index(repo).has(FILE_NAME) {
        return Ok(vec![format!("Kept {FILE_NAME}.")]);
    }
    write_own(&file, Some(&read), b"")?;
    Ok(vec![format!("Removed {FILE_NAME}.")])
}

/// Takes each path with its own prefixes.
fn text(ontologies: &[(String, Vec<String>)]) -> String {
    let entry = |(path, own): &(String, Vec<String>)| {
        // YAML folds a text with a line break, which JSON's quoting avoids.
        let plain = Some(config::to_yaml(path)).filter(|yaml| yaml.lines().count() == 1);
        let path = plain.unwrap_or_else(|| format!("{}\n", serde_json::json!(path)));
        let word = |prefix: &String| match prefix.chars().all(|c| c.is_ascii_alphanumeric()) {
            true => config::to_yaml(prefix).trim_end().to_owned(),
            false => serde_json::json!(prefix).to_string(),
        };
        match &own.iter().map(word).collect::<Vec<_>>()[..] {
            [] => format!("  - path: {path}"),
            own => format!("  - path: {path}    own: [{}]\n", own.join(", ")),
        }
    };
    match ontologies {
        [] => [HEAD, NO_ONTOLOGIES, TAIL].concat(),
        all => [HEAD, "ontologies:\n", &all.iter().map(entry).collect::<String>(), TAIL].concat(),
    }
}

/// Looks among all files that git does not ignore, tracked or not.
pub(super) fn survey(repo: &Repo, tree: &Snapshot) -> Result<Survey> {
    let root = repo.root()?;
    let ignored = repo.git(&[
        "ls-files",
        "-z",
        "--others",
        "--ignored",
        "--exclude-standard",
        "--directory",
        "--full-name",
        "--",
        ":/",
    ])?;
    let ignored: BTreeSet<_> = command::fields(&ignored).map(|path| root.join(path)).collect();
    let walk =
        WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter().filter_entry(|entry| {
            let is_repository = entry.file_type().is_dir() && entry.path().join(".git").exists();
            entry.file_name() != ".git" && !is_repository && !ignored.contains(entry.path())
        });
    let files = walk.flatten().filter(|entry| entry.file_type().is_file());
    let files = files.filter_map(|entry| entry.path().strip_prefix(root).ok().map(paths::text));
    Ok(Survey::of(tree, files.collect()))
}
