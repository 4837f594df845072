//! The first `.git-owl.yml`, which lists the ontologies that seem to be edited here.

use std::collections::BTreeSet;

use walkdir::WalkDir;

use super::{Result, read_own, write_own};
use crate::config::{self, FILE_NAME};
use crate::repo::{self, Repo, Snapshot, command, paths};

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

/// Writes a config unless there is one, and returns the ontologies that it lists.
pub fn install(repo: &Repo, named: &[String]) -> Result<(Vec<String>, Vec<String>)> {
    let tree = Snapshot::working_tree(repo)?;
    if let Some(absent) = named.iter().find(|path| !tree.has(path)) {
        return Err(repo::Error::NotFound { file: tree.describe(absent) }.into());
    }
    if let Some(config) = tree.config()? {
        let mut listed = Vec::new();
        for entry in &config.ontologies {
            listed.extend(tree.files(&entry.path)?);
        }
        let unlisted = named.iter().filter(|path| !listed.contains(path));
        let done = unlisted
            .map(|path| format!("Note: {FILE_NAME} is kept as it is; add {path} to it."))
            .collect();
        return Ok(([&listed, named].concat(), done));
    }
    let ontologies = if named.is_empty() { find(repo, &tree)? } else { named.to_vec() };
    let file = repo.root()?.join(FILE_NAME);
    write_own(&file, read_own(&file)?.as_deref(), text(&ontologies).as_bytes())?;
    repo.convert_line_ends(FILE_NAME)?;
    let done = match &ontologies[..] {
        [] => format!(
            "Wrote {FILE_NAME}. No ontology was found yet, so any that is added is watched."
        ),
        all => format!("Wrote {FILE_NAME}, which watches {}.", all.join(", ")),
    };
    Ok((ontologies, vec![done]))
}

/// Removes the config only if nobody has edited or staged it.
pub fn uninstall(repo: &Repo) -> Result<Vec<String>> {
    let file = repo.root()?.join(FILE_NAME);
    let Ok(Some(read)) = read_own(&file) else { return Ok(Vec::new()) };
    let mut content = read.clone();
    content.retain(|&byte| byte != b'\r');
    let config = Snapshot::working_tree(repo)?.config().ok().flatten().unwrap_or_default();
    let listed: Vec<String> =
        config.ontologies.iter().map(|entry| entry.path.as_str().into()).collect();
    if content != text(&listed).as_bytes() || Snapshot::index(repo).has(FILE_NAME) {
        return Ok(vec![format!("Kept {FILE_NAME}.")]);
    }
    write_own(&file, Some(&read), b"")?;
    Ok(vec![format!("Removed {FILE_NAME}.")])
}

fn text(ontologies: &[String]) -> String {
    let entry = |path: &String| {
        // YAML folds a text with a line break, which JSON's quoting avoids.
        let plain = Some(config::to_yaml(path)).filter(|yaml| yaml.lines().count() == 1);
        format!("  - path: {}", plain.unwrap_or_else(|| format!("{}\n", serde_json::json!(path))))
    };
    match ontologies {
        [] => [HEAD, NO_ONTOLOGIES, TAIL].concat(),
        all => [HEAD, "ontologies:\n", &all.iter().map(entry).collect::<String>(), TAIL].concat(),
    }
}

/// Looks among all files that git does not ignore, tracked or not.
pub(super) fn find(repo: &Repo, tree: &Snapshot) -> Result<Vec<String>> {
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
    Ok(repo::edited_ontologies(tree, files.collect()))
}
