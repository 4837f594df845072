//! Paths as git spells them: text, with `/` between the parts.

use std::path::Path;

pub fn text(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The folder that holds a path; empty at the top.
pub fn folder(path: &str) -> &str {
    match path.rfind('/') {
        Some(0) => "/",
        Some(slash) => &path[..slash],
        None => "",
    }
}

/// The last part of a path.
pub fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub fn is_absolute(path: &str) -> bool {
    path.starts_with('/') || Path::new(path).is_absolute()
}

/// A path taken from a folder, with `.` dropped and `..` left only at the start.
pub fn join(folder: &str, path: &str) -> String {
    let folder = if is_absolute(path) { "" } else { folder };
    let rooted = folder.starts_with('/') || path.starts_with('/');
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." if rooted || parts.last().is_some_and(|&last| last != "..") => drop(parts.pop()),
            part => parts.push(part),
        }
    }
    format!("{}{}", if rooted { "/" } else { "" }, parts.join("/"))
}

/// Whether a result of [`join`] is not below the folder that paths start from.
pub fn escapes(path: &str) -> bool {
    is_absolute(path) || path.split('/').next() == Some("..")
}

/// Whether a path is a folder's own, or below it.
pub fn is_under(path: &str, folder: &str) -> bool {
    let rest = path.strip_prefix(folder);
    folder.is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The extension in lower case, looking through `.gz`.
pub fn extension(path: &str) -> String {
    let name = name(path).to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joining_resolves_dots_and_shows_an_escape() {
        assert_eq!(join("src/ontology", "../patterns/./d.owl"), "src/patterns/d.owl");
        assert_eq!(join("src", "/etc/../../x"), "/x");
        assert_eq!(join("src", "../../../x"), "../../x");
        assert!(escapes(&join("src", "a/../../../x")));
        assert!(!escapes(&join("", "..x/y")));
    }

    #[test]
    fn a_folder_holds_whole_names_only() {
        assert!(is_under("src/a.owl", "src") && is_under("src", "src") && is_under("a", ""));
        assert!(!is_under("src2/a.owl", "src"));
    }
}
