//! The lines of `.gitattributes` that send ontology files to the diff and merge drivers.
//!
//! Later lines win. So the patterns for extensions go first, where the repository's own lines
//! overrule them, and only a watched ontology that they do not reach is named at the end.

use std::collections::BTreeSet;

use super::doctor::Fault;
use super::{Result, read_own, write_own};
use crate::repo::{self, Loader, Repo, Snapshot, paths};

pub(super) const FILE_NAME: &str = ".gitattributes";
const BEGIN: &str = "# git-owl: begin";
const END: &str = "# git-owl: end";
const DIFF: &str = " diff=owl";
const MERGE: &str = " merge=owl";
/// What git reports where no line names a merge driver. The macro `binary` gives the second.
const NO_DRIVER: [&str; 3] = ["unspecified", "unset", "set"];
/// How many paths git is asked about at once. Windows limits the length of a command line.
const BATCH: usize = 100;

pub fn install(repo: &Repo, ontologies: &[String]) -> Result<Vec<String>> {
    let file = repo.root()?.join(FILE_NAME);
    let mut on_disk = read_own(&file)?;
    let before = on_disk.clone().unwrap_or_default();
    // Git is asked what the lines do, so each step is written before the next.
    let mut save =
        |content: &[u8]| write_own(&file, on_disk.replace(content.to_vec()).as_deref(), content);
    let mut content = upgraded(&before);
    if content != before {
        save(&content)?;
    }
    if without_ours(&before) == before {
        // Turtle and RDF/XML hold all kinds of data, so they count only where an ontology uses them.
        let mut extensions = BTreeSet::from(repo::OWN_EXTENSIONS);
        let is_used = |extension: &&str| {
            ontologies.is_empty()
                || ontologies.iter().any(|path| path.ends_with(&format!(".{extension}")))
        };
        extensions.extend(repo::RDF_EXTENSIONS.into_iter().filter(is_used));
        // `.json` holds anything at all, so an ontology in it is only ever named by its path.
        extensions.extend(Some("jsonld").filter(|own| !ontologies.is_empty() && is_used(own)));
        let start = if before.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        content.splice(
            start..start,
            block(extensions.iter().map(|own| format!("*.{own}{DIFF}{MERGE}")), &before),
        );
        save(&content)?;
    }
    let ontologies = &with_modules(repo, ontologies)?;
    let mut missed: Vec<String> = lines(repo, ontologies).into_iter().map(|line| line.1).collect();
    missed.retain(|line| memchr::memmem::find(&before, line.as_bytes()).is_none());
    if !missed.is_empty() {
        content.extend(content.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
        content.extend(block(missed.into_iter(), &before));
        save(&content)?;
    }
    if before.is_empty() {
        repo.convert_line_ends(FILE_NAME)?;
    }
    let mut done =
        Vec::from_iter((content != before).then(|| format!("Added the drivers to {FILE_NAME}.")));
    let overruled = |path| format!("Note: another attributes file keeps {path} from the driver.");
    done.extend(lines(repo, ontologies).into_iter().map(|(path, _)| path).map(overruled));
    Ok(done)
}

fn lacks_diff(repo: &Repo, path: &str) -> bool {
    repo.attribute(path, "diff").as_deref() != Some("owl")
}

/// What git says of each file's attribute `merge`: a driver's name, or one of [`NO_DRIVER`].
fn merge_attributes<'a>(repo: &Repo, files: &'a [String]) -> Vec<(&'a String, String)> {
    let mut values = Vec::new();
    for batch in files.chunks(BATCH) {
        let file = |path| repo.root().map(|root| paths::text(&root.join(path))).unwrap_or_default();
        let files: Vec<String> = batch.iter().map(file).collect();
        let ask =
            ["check-attr", "-z", "merge", "--"].into_iter().chain(files.iter().map(|it| &**it));
        let said = repo.git(&ask.collect::<Vec<_>>()).unwrap_or_default();
        values.extend(batch.iter().zip(repo::command::fields(&said).skip(2).step_by(3)));
    }
    values
}

/// The line for each of some ontologies that gives it the attributes that it lacks. A merge driver
/// that the repository names itself is left alone.
fn lines<'a>(repo: &Repo, ontologies: &'a [String]) -> Vec<(&'a String, String)> {
    let line = |(path, merge): (&'a String, String)| {
        let lacking =
            [lacks_diff(repo, path).then_some(DIFF), NO_DRIVER.contains(&&*merge).then_some(MERGE)];
        let lacking: String = lacking.into_iter().flatten().collect();
        (!lacking.is_empty()).then(|| (path, pattern(path) + &lacking))
    };
    merge_attributes(repo, ontologies).into_iter().filter_map(line).collect()
}

/// The ontologies that have such a driver, each with its name.
pub(super) fn other_drivers(repo: &Repo, ontologies: &[String]) -> Vec<(String, String)> {
    let named = merge_attributes(repo, ontologies).into_iter();
    let others = named.filter(|(_, name)| name != "owl" && !NO_DRIVER.contains(&&**name));
    others.map(|(path, name)| (path.clone(), name)).collect()
}

/// The ontologies, and those of their imports that no line reaches: people edit and merge those too.
/// The ontologies are read only if the repository has a file that could be one.
fn with_modules(repo: &Repo, ontologies: &[String]) -> Result<Vec<String>> {
    let list =
        ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--full-name", "--", ":/"];
    let tree = Snapshot::working_tree(repo)?;
    let mut others = Vec::from_iter(repo::command::fields(&repo.git(&list)?));
    others.retain(|path| {
        repo::RDF_EXTENSIONS.contains(&&*paths::extension(path))
            || repo::OWN_EXTENSIONS.contains(&&*paths::extension(path))
    });
    let missed = merge_attributes(repo, &others).into_iter().filter(|(_, it)| it == "unspecified");
    let missed: BTreeSet<&String> = missed.map(|(path, _)| path).collect();
    let (mut loader, mut versions, mut read) = (Loader::default(), Vec::new(), BTreeSet::new());
    for path in ontologies.iter().filter(|_| missed.iter().any(|it| !ontologies.contains(it))) {
        if let Some(Ok(version)) = (!read.contains(path)).then(|| loader.load(&tree, path)) {
            read.extend(version.ontology.files.iter().cloned());
            versions.push(version);
        }
    }
    read.retain(|path| missed.contains(path) && !ontologies.contains(path));
    Ok(ontologies.iter().cloned().chain(read).collect())
}

pub(super) fn faults(repo: &Repo, ontologies: &[String]) -> Result<Vec<Fault>> {
    let content = std::fs::read(repo.root()?.join(FILE_NAME)).unwrap_or_default();
    let strongest =
        repo.git_line(&["rev-parse", "--path-format=absolute", "--git-path", "info/attributes"])?;
    let fault = |(path, line): (&String, String)| {
        let path = path.clone();
        if memchr::memmem::find(&content, line.as_bytes()).is_some() {
            Fault::Overruled { path, line, file: strongest.clone() }
        } else {
            Fault::Attribute { name: if line.contains(DIFF) { "diff" } else { "merge" }, path }
        }
    };
    Ok(lines(repo, &with_modules(repo, ontologies)?).into_iter().map(fault).collect())
}

pub fn uninstall(repo: &Repo) -> Result<Vec<String>> {
    let file = repo.root()?.join(FILE_NAME);
    let before = read_own(&file)?.unwrap_or_default();
    let content = without_ours(&before);
    if content == before {
        return Ok(Vec::new());
    }
    write_own(&file, Some(&before), &content)?;
    Ok(vec![format!("Removed the drivers from {FILE_NAME}.")])
}

/// With the merge driver in those of our lines for extensions that have only the diff driver.
fn upgraded(file: &[u8]) -> Vec<u8> {
    let (mut new, mut inside) = (Vec::new(), false);
    for line in file.split_inclusive(|&byte| byte == b'\n') {
        let (text, end) = line.split_at(line.trim_ascii_end().len());
        inside = text.ends_with(BEGIN.as_bytes()) || inside && text != END.as_bytes();
        let is_old = inside && text.starts_with(b"*.") && text.ends_with(DIFF.as_bytes());
        new.extend([text, if is_old { MERGE.as_bytes() } else { b"" }, end].concat());
    }
    new
}

/// With the line ends that the file has.
fn block(lines: impl Iterator<Item = String>, file: &[u8]) -> Vec<u8> {
    let end = if file.contains(&b'\r') { "\r\n" } else { "\n" };
    let lines = [BEGIN.to_owned()].into_iter().chain(lines).chain([END.to_owned()]);
    lines.flat_map(|line| (line + end).into_bytes()).collect()
}

/// A pattern that matches one path. White space would end it, so it is matched by `?`.
fn pattern(path: &str) -> String {
    let escape = |c: char| match c {
        '*' | '?' | '[' | '\\' => format!("\\{c}"),
        _ if c.is_ascii_whitespace() => "?".to_owned(),
        _ => c.to_string(),
    };
    format!("/{}", path.chars().map(escape).collect::<String>())
}

/// Any other line that someone put between our marks stays.
fn without_ours(file: &[u8]) -> Vec<u8> {
    let (mark, file) = file.split_at(if file.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 });
    let (mut kept, mut inside) = (mark.to_vec(), false);
    for line in file.split_inclusive(|&byte| byte == b'\n') {
        match line.trim_ascii() {
            text if text == BEGIN.as_bytes() => inside = true,
            text if text == END.as_bytes() => inside = false,
            text if inside && [DIFF, MERGE].iter().any(|own| text.ends_with(own.as_bytes())) => {}
            _ => kept.extend(line),
        }
    }
    kept
}
