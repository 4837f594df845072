//! Notes and warnings as sentences.

use crate::analysis::{Absent, Note};

/// How many unknown names a note lists.
const SHOWN: usize = 20;

pub fn sentence(note: &Note) -> String {
    match note {
        Note::NotRead(error) => error.to_string(),
        Note::UnknownTerms(names) => {
            let (shown, rest) = names.split_at(names.len().min(SHOWN));
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            format!("The signature lists what neither version knows: {}{more}.", shown.join(", "))
        }
        Note::NoClass => "The signature holds no class.".into(),
        Note::UnusableConfig(error) => {
            format!("All shared terms are watched, as the config cannot be used: {error}")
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

pub fn absent(Absent { config, path }: &Absent) -> String {
    format!("{config} lists '{path}', which matches no file")
}
