//! Fetching the commits of submodules that two revisions record.
//!
//! `git submodule update` serves only the revision that is checked out. So each commit is fetched
//! into the clone's own objects, where a [`Snapshot`] looks too. That checks nothing out, and also
//! works for a submodule that the change removes.

use super::REMOTE;
use crate::repo::identity::Directory;
use crate::repo::{Error, Oid, Repo, Result, Snapshot, command, paths};

/// Returns why some could not be fetched.
pub fn fetch(repo: &Repo, revisions: [&Oid; 2]) -> Result<Vec<Error>> {
    let mut faults = Vec::new();
    let mut tried: Vec<Oid> = Vec::new();
    for revision in revisions {
        let snapshot = Snapshot::at(repo, revision.as_str())?;
        // A submodule that has arrived may have submodules of its own.
        loop {
            let mut wanted = Directory::of(&snapshot, "")?.unfetched;
            wanted.retain(|(_, commit)| !tried.contains(commit));
            if wanted.is_empty() {
                break;
            }
            for (path, commit) in wanted {
                let fetched = address(repo, &snapshot, &path).and_then(|address| {
                    let quiet = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "--"];
                    let args = [&quiet[..], &[&address, commit.as_str()]].concat();
                    command::git_with_untrusted_address(&args)
                });
                faults.extend(fetched.err().map(|error| {
                    Error::Git(format!("the submodule {path} could not be fetched: {error}"))
                }));
                tried.push(commit);
            }
        }
    }
    Ok(faults)
}

/// Follows the `.gitmodules` files from the top down to a submodule.
fn address(repo: &Repo, snapshot: &Snapshot, path: &str) -> Result<String> {
    let mut address = repo.git_line(&["remote", "get-url", REMOTE]).unwrap_or_default();
    let mut folder = String::new();
    while folder != path {
        let listed = listed(repo, snapshot, &folder)?;
        let inner = listed
            .into_iter()
            .find(|(own, _)| paths::is_under(path, own) && own.len() > folder.len());
        let unlisted = || Error::Git(".gitmodules gives no address for it".into());
        let (inner, url) = inner.ok_or_else(unlisted)?;
        (folder, address) = (inner, resolve(&address, &url));
    }
    Ok(address)
}

/// The path from the top and the URL of each submodule in a folder's `.gitmodules`.
fn listed(repo: &Repo, snapshot: &Snapshot, folder: &str) -> Result<Vec<(String, String)>> {
    let path = paths::join(folder, ".gitmodules");
    let failed = |error: std::io::Error| snapshot.unreadable(&path, error);
    let copy = tempfile::NamedTempFile::new().map_err(failed)?;
    std::fs::write(&copy, snapshot.read(&path)?.unwrap_or_default()).map_err(failed)?;
    let file = paths::text(copy.path());
    let output = repo.git(&["config", "--no-includes", "--null", "--list", "--file", &file])?;
    let fields: Vec<String> = command::fields(&output).collect();
    let settings: Vec<(&str, &str)> =
        fields.iter().filter_map(|one| one.split_once('\n')).collect();
    let module = |&(key, path): &(&str, &str)| {
        let url_key = format!("{}.url", key.strip_suffix(".path")?);
        let (_, url) = settings.iter().find(|(key, _)| *key == url_key)?;
        Some((paths::join(folder, path), url.to_string()))
    };
    Ok(settings.iter().filter_map(module).collect())
}

/// A URL that starts with a dot is taken from that of the repository around it.
fn resolve(outer: &str, url: &str) -> String {
    if !url.starts_with("./") && !url.starts_with("../") {
        return url.to_owned();
    }
    let mut address = format!("{}/", outer.trim_end_matches('/'));
    let mut rest = url.trim_start_matches("./");
    while let Some(further) = rest.strip_prefix("../") {
        let last = address.trim_end_matches('/').rfind(['/', ':']);
        address.truncate(last.map_or(0, |at| at + 1));
        rest = further;
    }
    address + rest
}

#[cfg(test)]
mod tests {
    use super::resolve;

    #[test]
    fn a_relative_url_starts_from_the_outer_repository() {
        assert_eq!(resolve("https://h.example/a/b.git", "../c"), "https://h.example/a/c");
        assert_eq!(resolve("git@h.example:a/b/", "../../c/d"), "git@h.example:c/d");
        assert_eq!(resolve("https://h.example/a", "./b"), "https://h.example/a/b");
        assert_eq!(resolve("https://h.example/a", "ssh://g.example/b"), "ssh://g.example/b");
    }
}
