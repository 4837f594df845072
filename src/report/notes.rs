//! Notes and warnings as sentences.

use super::reasons;
use crate::analysis::{Absent, Note};
use crate::repo::{Touch, Unread};

/// How many unknown names a note lists.
const SHOWN: usize = 20;

pub fn sentence(note: &Note) -> String {
    match note {
        Note::NotRead(error) => error.headline(),
        Note::UnknownTerms(names) => {
            let (shown, rest) = names.split_at(names.len().min(SHOWN));
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            format!("The signature lists what neither version knows: {}{more}.", shown.join(", "))
        }
        Note::AxiomUndecided(reason) => format!(
            "In some commits {} before it could tell whether the axiom follows. {}",
            reasons::cause(*reason),
            reasons::remedy(*reason)
        ),
        Note::UnknownAnnotations(names) => {
            format!("Listed under `annotations`, but not found: {}.", names.join(", "))
        }
        Note::NoClass => "The signature holds no class.".into(),
        Note::NoOwnTerm(prefixes) => {
            format!("All terms count as own, as none is under {}.", prefixes.join(", "))
        }
        Note::UnusableConfig(error) => {
            format!(
                "All shared terms are watched, as the config cannot be used: {}",
                error.headline()
            )
        }
        Note::WorkingTreeImports => {
            "Imports are the working tree's; `git owl diff` reads each revision's own.".into()
        }
        Note::Shallow(commit) => format!(
            "This shallow clone ends at {}; `git fetch --unshallow` fetches the rest.",
            commit.short()
        ),
        Note::MissingFromCommits(iri) => {
            format!("Missing from some commits, and left out there: <{iri}>")
        }
    }
}

/// Why a change to an import could not be checked.
pub fn unread(Unread { iri, how }: &Unread) -> String {
    let what = match how {
        Touch::Removed => {
            "was removed, and is not in the repository, so what left with it is unknown"
        }
        Touch::Added => "was added, and is not in the repository, so what comes with it is unknown",
        Touch::Vanished => "was found before this change, and is missing now",
        Touch::Appeared => "was missing before this change, so what it said then is unknown",
        Touch::Repointed { old, new } => {
            let [old, new] = [old, new].map(|own| own.as_deref().unwrap_or("its own IRI"));
            &format!("led to {old} and now leads to {new}, and neither is in the repository")
        }
        Touch::Suspected { path, .. } => {
            &format!("may be {path}, which changed and was not read; commit a catalog that says")
        }
        Touch::Unfetched(error) => return error.to_string(),
    };
    format!("the import <{iri}> {what}")
}

pub fn absent(Absent { config, path }: &Absent) -> String {
    format!("{config} lists '{path}', which matches no file")
}
