//! Merging files as git's driver, and changing IDs across the files of a repository.

mod carried;
mod clash;
pub mod renumber;

use std::path::Path;

use self::carried::Carried;
use crate::merge::markers::Markers;
use crate::merge::{self, Meaning, Move, Refusal, Side};
use crate::model::Ontology;
use crate::repo::{self, Loader, Repo, Snapshot, merging, paths};

pub struct Request<'a> {
    /// The base, ours and theirs.
    pub files: [&'a Path; 3],
    /// The file's path in the repository, if git gave one.
    pub path: Option<&'a str>,
    pub marker_size: usize,
    pub labels: [String; 3],
    /// The result is to be the base of another merge, so it takes the base's side in any conflict.
    pub is_ancestor: bool,
}

pub struct Outcome {
    /// Our version, as it was read.
    pub ours: Vec<u8>,
    pub file: Vec<u8>,
    pub account: Account,
}

pub enum Account {
    /// Only one side changed the file, or nobody is going to look at it.
    Plain,
    ByAxiom(Box<ByAxiom>),
    ByLine(Refusal, Lines),
}

pub struct ByAxiom {
    pub meaning: Meaning,
    /// For each ID clash, a free ID.
    pub moves: Vec<Move>,
    /// The working tree's version with its imports, for the labels of the terms in a conflict.
    pub surroundings: Ontology,
}

/// How git's own merge went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    Clean,
    Conflict,
    /// It has no conflict, but does not have the merged axioms either.
    Wrong,
    /// Git cannot merge the files, and ours is left.
    Binary,
}

impl Account {
    pub fn is_clean(&self) -> bool {
        match self {
            Account::Plain => true,
            Account::ByAxiom(done) => done.meaning.conflicts.is_empty(),
            Account::ByLine(_, lines) => *lines == Lines::Clean,
        }
    }
}

pub fn merge(request: &Request) -> repo::Result<Outcome> {
    let [base, ours, theirs] = request.files.map(|file| {
        std::fs::read(file).map_err(|error| repo::Error::Unreadable {
            file: paths::text(file),
            problem: error.to_string(),
        })
    });
    let (mut base, ours, mut theirs) = (base?, ours?, theirs?);
    let repo = request.path.and_then(|_| Repo::discover().ok());
    if let (Some(repo), Some(path)) = (&repo, request.path) {
        let carried = Carried::of(repo);
        (base, theirs) =
            (carried.apply_to(repo, path, base)?, carried.apply_to(repo, path, theirs)?);
    }
    let files: [&[u8]; 3] = [&base, &ours, &theirs];
    if let Some(file) = merge::trivial(files) {
        return Ok(Outcome {
            ours: files[Side::Ours as usize].to_vec(),
            file: file.to_vec(),
            account: Account::Plain,
        });
    }
    let merged = match merge::merge(files) {
        Ok(merged) => merged,
        Err(refusal) => return by_line(request, files, refusal),
    };
    if request.is_ancestor {
        return Ok(Outcome {
            ours: files[Side::Ours as usize].to_vec(),
            file: merged.choosing(Side::Base),
            account: Account::Plain,
        });
    }
    let has_conflicts = !merged.meaning.conflicts.is_empty();
    let shows_base = has_conflicts && merging::shows_base();
    let file = merged.bytes(&Markers {
        size: request.marker_size,
        labels: request.labels.clone(),
        shows_base,
    });
    let mut done =
        ByAxiom { meaning: merged.meaning, moves: Vec::new(), surroundings: Ontology::default() };
    if has_conflicts {
        done.moves = clash::free_ids(
            &done.meaning,
            files,
            repo.as_ref(),
            &request.labels[Side::Theirs as usize],
        );
        if let (Some(repo), Some(path)) = (&repo, request.path) {
            done.surroundings = surroundings(repo, path, &mut done.meaning).unwrap_or_default();
        }
    }
    Ok(Outcome {
        ours: files[Side::Ours as usize].to_vec(),
        file,
        account: Account::ByAxiom(Box::new(done)),
    })
}

fn by_line(request: &Request, files: [&[u8]; 3], refusal: Refusal) -> repo::Result<Outcome> {
    let (file, lines) =
        match merging::merge_lines(request.files, &request.labels, request.marker_size)? {
            None => (files[Side::Ours as usize].to_vec(), Lines::Binary),
            Some((file, false)) => (file, Lines::Conflict),
            Some((file, true)) if matches!(merge::is_merge_of(files, &file), Ok(false)) => {
                (file, Lines::Wrong)
            }
            Some((file, true)) => (file, Lines::Clean),
        };
    let account =
        if request.is_ancestor { Account::Plain } else { Account::ByLine(refusal, lines) };
    Ok(Outcome { ours: files[Side::Ours as usize].to_vec(), file, account })
}

fn surroundings(repo: &Repo, path: &str, meaning: &mut Meaning) -> repo::Result<Ontology> {
    let mut loader = Loader::default();
    let mut ontology = loader.load(&Snapshot::working_tree(repo)?, path)?.ontology;
    let here = meaning.store.absorb(&loader.store);
    for statement in &mut ontology.statements {
        statement.axiom = here[statement.axiom.index()];
        statement.annotations = here[statement.annotations.index()];
    }
    Ok(ontology)
}

/// Whether a file is an ontology: by its name, or by its content where other files have such names.
fn is_ontology(snapshot: &Snapshot, path: &str) -> bool {
    let extension = paths::extension(path);
    let mut usual = repo::OWN_EXTENSIONS.iter().chain(&repo::RDF_EXTENSIONS);
    usual.any(|&own| extension == own)
        || (repo::is_json(path) || matches!(&*extension, "nt" | "n3" | "xml" | "rdfs"))
            && repo::is_ontology(snapshot, path)
}
