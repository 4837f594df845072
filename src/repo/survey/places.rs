//! What a file's path says of it.

use crate::platform::paths;

/// Why an ontology file is not watched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aside {
    /// It is a module of the project, which `init` would watch.
    Module,
    /// It has what a watched file has, or lies among releases.
    Copy,
    Stub,
    /// It has individuals at most.
    Data,
    /// It has only deprecated terms.
    Deprecated,
    Mapping,
    Documentation,
    Unreadable,
    /// It is of another project, and nothing watched imports it.
    Foreign,
    Example,
    Test,
}

/// The names of folders, in lower case and without a plural's `s`.
const FOLDERS: [(Aside, &[&str]); 6] = [
    (
        Aside::Test,
        &["test", "testing", "testdata", "test-data", "test_data", "testcase", "fixture"],
    ),
    (Aside::Example, &["example", "sample", "demo", "tutorial", "usecase", "use-case"]),
    (
        Aside::Foreign,
        &["import", "mirror", "external", "vendor", "third-party", "third_party", "node_module"],
    ),
    (Aside::Documentation, &["doc", "documentation", "paper", "website", "site"]),
    (Aside::Mapping, &["alignment", "mapping", "bridge", "crosswalk"]),
    (
        Aside::Copy,
        &[
            "release",
            "dist",
            "build",
            "target",
            "output",
            "subset",
            "tmp",
            "archive",
            "archived",
            "old",
            "legacy",
            "deprecated",
            "obsolete",
            "backup",
            "history",
            "previous",
            "version",
        ],
    ),
];

impl Aside {
    pub(super) fn by_path(path: &str) -> Option<Aside> {
        let folders = paths::folder(path).to_ascii_lowercase();
        let folders: Vec<&str> =
            folders.split('/').map(|name| name.strip_suffix('s').unwrap_or(name)).collect();
        let by_folder =
            FOLDERS.iter().find(|(_, names)| names.iter().any(|it| folders.contains(it)));
        let words = words(path);
        let is_at_an_end = |names: [&str; 2]| {
            [words.first(), words.last()].iter().flatten().any(|it| names.contains(&it.as_str()))
        };
        by_folder.map(|found| found.0).or(match words.last().map(String::as_str) {
            _ if is_at_an_end(["test", "tests"]) => Some(Aside::Test),
            _ if is_at_an_end(["example", "examples"]) => Some(Aside::Example),
            Some("import") => Some(Aside::Foreign),
            _ => None,
        })
    }

    /// Whether such a file is taken for the ontology only if there is nothing else at all.
    pub(super) fn is_firm(self) -> bool {
        self >= Aside::Foreign
    }
}

/// The words of a file's name, in lower case and without its extension.
fn words(path: &str) -> Vec<String> {
    let stem = paths::name(path).rsplit_once('.').map_or(path, |parts| parts.0);
    stem.split(['-', '_', '.', ' ']).map(str::to_ascii_lowercase).collect()
}

pub fn is_edit_file(path: &str) -> bool {
    matches!(&words(path)[..], [_, .., last] if last == "edit")
}

/// Of files that say the same, the one with the greatest value is likeliest to be the source. That
/// is the one of the latest version, if they are kept side by side.
pub fn likeness_to_source(path: &str) -> (bool, bool, Vec<u64>, bool) {
    const BUILT: [&str; 9] =
        ["merged", "full", "inferred", "reasoned", "release", "base", "simple", "basic", "old"];
    let is_built = words(path).iter().skip(1).any(|word| BUILT.contains(&word.as_str()));
    let is_in_sources = path.split('/').any(|name| ["src", "source", "sources"].contains(&name));
    let numbers = path.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok());
    let mut version: Vec<u64> = numbers.collect();
    if version.is_empty() {
        version.push(u64::MAX);
    }
    let is_for_people = ["ttl", "ofn", "omn", "obo"].contains(&paths::extension(path).as_str());
    (is_in_sources, !is_built, version, is_for_people)
}
