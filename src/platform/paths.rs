//! Paths as git spells them: text, with `/` between the parts.
//!
//! An absolute path starts with a root: `/`, and on Windows also `C:/` or `//server/share/`.

use std::io;
use std::path::{Path, PathBuf};

use super::{HERE, System};

pub fn text(path: &Path) -> String {
    HERE.spelled(&path.to_string_lossy())
}

/// The absolute path of a file, without links and in the letter case that it has on disk. On
/// Windows it has no `\\?\` where it can do without, since git does not read that.
pub fn real(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path)
}

/// An absolute path in the letter case that it has on disk. Windows and macOS find a file by any,
/// and git's objects only by that one.
pub fn in_own_case(path: String) -> String {
    let on_disk = real(Path::new(&path)).map(|real| text(&real));
    on_disk.ok().filter(|own| differ_at_most_in_case(own, &path)).unwrap_or(path)
}

pub fn differ_at_most_in_case(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
}

/// Whether a path stands for the side of a comparison that does not exist.
pub fn is_null_device(path: &str) -> bool {
    HERE.is_null_device(path)
}

/// Whether merely looking at an absolute path would contact another machine.
pub fn is_on_network(path: &str) -> bool {
    HERE.root(path).0.starts_with("//")
}

/// The folder that holds a path; empty at the top.
pub fn folder(path: &str) -> &str {
    HERE.folder(path)
}

/// The last part of a path.
pub fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub fn is_absolute(path: &str) -> bool {
    !HERE.root(path).0.is_empty()
}

/// A path taken from a folder, with `.` dropped and `..` left only at the start.
pub fn join(folder: &str, path: &str) -> String {
    HERE.join(folder, path)
}

/// What is left of a path below a folder, if it is there.
pub fn below<'a>(path: &'a str, folder: &Path) -> Option<&'a str> {
    HERE.below(path, &folder.to_string_lossy())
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

impl System {
    fn spelled(self, path: &str) -> String {
        if self == System::Unix {
            return path.to_owned();
        }
        let mut path = match path.strip_prefix(r"\\?\") {
            Some(rest) => {
                rest.strip_prefix(r"UNC\").map_or(rest.into(), |share| format!("//{share}"))
            }
            None => path.to_owned(),
        };
        if has_drive(&path) {
            path[..1].make_ascii_uppercase();
        }
        path.replace('\\', "/")
    }

    /// The root of a path, empty if it is relative, and the rest.
    fn root(self, path: &str) -> (&str, &str) {
        let slash = usize::from(path.starts_with('/'));
        let length = match self {
            System::Unix => slash,
            // A `file:` IRI has a slash before the drive.
            System::Windows if has_drive(&path[slash..]) => {
                let path = &path[slash..];
                return path.split_at(if path[2..].starts_with('/') { 3 } else { 2 });
            }
            System::Windows if path.starts_with("//") => {
                path.match_indices('/').nth(3).map_or(path.len(), |(at, _)| at + 1)
            }
            System::Windows => slash,
        };
        path.split_at(length)
    }

    fn folder(self, path: &str) -> &str {
        let (root, rest) = self.root(path);
        rest.rfind('/').map_or(root, |slash| &path[..path.len() - rest.len() + slash])
    }

    fn join(self, folder: &str, path: &str) -> String {
        let (root, folder, path) = match (self.root(folder), self.root(path)) {
            ((root, folder), ("", path)) => (root, folder, path),
            // It stays on the folder's drive.
            ((root, _), ("/", path)) if !root.is_empty() => (root, "", path),
            (_, (root, path)) => (root, "", path),
        };
        let (rooted, mut parts) = (!root.is_empty(), Vec::new());
        for part in folder.split('/').chain(path.split('/')) {
            match part {
                "" | "." => {}
                ".." if rooted || parts.last().is_some_and(|&last| last != "..") => {
                    parts.pop();
                }
                part => parts.push(part),
            }
        }
        let slash = if rooted && !root.ends_with('/') { "/" } else { "" };
        self.spelled(&format!("{root}{slash}{}", parts.join("/")))
    }

    fn below<'a>(self, path: &'a str, folder: &str) -> Option<&'a str> {
        let folder = Some(self.spelled(folder)).filter(|folder| !folder.is_empty())?;
        match path.strip_prefix(folder.trim_end_matches('/'))? {
            "" => Some(""),
            rest => rest.strip_prefix('/'),
        }
    }

    fn is_null_device(self, path: &str) -> bool {
        path == "/dev/null" || self == System::Windows && path.eq_ignore_ascii_case("nul")
    }
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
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
    fn windows_paths_are_spelled_as_git_spells_them() {
        for (native, spelled, folder) in [
            (r"src\a.owl", "src/a.owl", "src"),
            (r"c:\a.owl", "C:/a.owl", "C:/"),
            (r"\\?\C:\work\a.owl", "C:/work/a.owl", "C:/work"),
            (r"\\server\share\a.owl", "//server/share/a.owl", "//server/share/"),
            (r"\\?\UNC\server\share\b\a.owl", "//server/share/b/a.owl", "//server/share/b"),
        ] {
            assert_eq!(System::Windows.spelled(native), spelled);
            assert_eq!(System::Windows.folder(spelled), folder);
            assert_eq!(System::Unix.spelled(native), native);
        }
        assert_eq!(System::Windows.folder("C:/"), "C:/");
        assert!(System::Windows.is_null_device("NUL") && !System::Unix.is_null_device("nul"));
    }

    #[test]
    fn joining_on_windows_keeps_the_drive_or_share() {
        for (folder, path, joined) in [
            ("C:/work", "../../a", "C:/a"),
            ("C:/work", "d:/a", "D:/a"),
            ("C:/work", "/a", "C:/a"),
            ("src", "/C:/work/a", "C:/work/a"),
            ("//server/share/work", "../../a", "//server/share/a"),
            ("//server/share", "a", "//server/share/a"),
        ] {
            assert_eq!(System::Windows.join(folder, path), joined);
        }
        assert_eq!(System::Unix.join("src", "C:/a"), "src/C:/a");
    }

    #[test]
    fn a_path_is_below_a_folder_however_windows_spells_that() {
        let below = |path, folder| System::Windows.below(path, folder);
        assert_eq!(below("C:/work/src/a", r"\\?\C:\work"), Some("src/a"));
        assert_eq!(below("//server/share/a", r"\\?\UNC\server\share\"), Some("a"));
        assert_eq!([below("C:/work2/a", r"C:\work"), below("/a", "")], [None; 2]);
    }

    #[test]
    fn a_folder_holds_whole_names_only() {
        assert!(is_under("src/a.owl", "src") && is_under("src", "src") && is_under("a", ""));
        assert!(!is_under("src2/a.owl", "src"));
    }
}
