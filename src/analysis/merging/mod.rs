//! Merging files as git's driver, and changing IDs across the files of a repository.

mod clash;
pub mod forked;
pub mod renumber;

use self::forked::{Beside, Forked};
use super::handed;
use crate::config::{Level, Rule};
use crate::merge::markers::Markers;
use crate::merge::{self, Alone, Crossings, Meaning, Move, Neighbours, Refusal, Side, last_word};
use crate::model::{Ontology, Op, Store};
use crate::repo::{self, Loader, Repo, Snapshot, merging, paths};
use crate::syntax::spans::Encoding;

pub struct Request<'a> {
    /// The base, ours and theirs.
    pub files: [&'a [u8]; 3],
    /// The file's path in the repository, if git gave one.
    pub path: Option<&'a str>,
    pub marker_size: usize,
    pub labels: [String; 3],
    /// The result is to be the base of another merge, so it takes the base's side in any conflict.
    pub is_ancestor: bool,
    /// Git has called, so the repository's other files are part of the same merge.
    pub is_driver: bool,
}

pub struct Outcome {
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
    let files = request.files;
    if let Some(file) = merge::trivial(files) {
        return Ok(Outcome { file: file.to_vec(), account: Account::Plain });
    }
    let repo = request.path.and_then(|_| Repo::discover().ok());
    let beside = repo.as_ref().zip(request.path).map(|(repo, path)| {
        Beside::new(repo, path, move || {
            let [base, theirs] =
                [Side::Base, Side::Theirs].map(|it| repo.blob_of(files[it as usize]));
            repo.being_merged(
                path,
                [&base.ok()?, &theirs.ok()?],
                &request.labels[Side::Theirs as usize],
            )
        })
    });
    let neighbours: &dyn Neighbours = match &beside {
        Some(beside) if request.is_driver && !request.is_ancestor => beside,
        _ => &Alone,
    };
    let merged = match merge::merge(files, neighbours) {
        Ok(merged) => merged,
        Err(refusal) => return by_line(request, neighbours, refusal),
    };
    if request.is_ancestor {
        return Ok(Outcome { file: merged.choosing(Side::Base), account: Account::Plain });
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
        done.moves = clash::free_ids(&done.meaning, files, beside.as_ref());
        if let (Some(repo), Some(path)) = (&repo, request.path) {
            done.surroundings = surroundings(repo, path, &mut done.meaning).unwrap_or_default();
        }
    }
    Ok(Outcome { file, account: Account::ByAxiom(Box::new(done)) })
}

fn by_line(
    request: &Request,
    neighbours: &dyn Neighbours,
    refusal: Refusal,
) -> repo::Result<Outcome> {
    let files = request.files;
    let is_wrong = |file: &[u8]| match merge::is_merge_of(files, file, neighbours) {
        Ok(is_right) => !is_right,
        // A format that is only read can still have two terms under one ID.
        Err(_) => {
            let versions = [(String::new(), files.map(<[u8]>::to_vec))];
            !merge::across(&mut Store::default(), &versions, &|iri| neighbours.knew(iri))
                .clashes
                .is_empty()
        }
    };
    let (file, lines) =
        match merging::merge_lines(request.files, &request.labels, request.marker_size)? {
            None => (files[Side::Ours as usize].to_vec(), Lines::Binary),
            Some((file, false)) => (file, Lines::Conflict),
            Some((file, true)) if is_wrong(&file) => (file, Lines::Wrong),
            Some((file, true)) => (file, Lines::Clean),
        };
    let account =
        if request.is_ancestor { Account::Plain } else { Account::ByLine(refusal, lines) };
    Ok(Outcome { file, account })
}

/// What a rebase would get wrong without calling a driver.
pub fn before_rebase(
    repo: &Repo,
    store: &mut Store,
    upstream: &str,
    branch: &str,
) -> repo::Result<Crossings> {
    // `git pull` names the point where the branch forked, and gives what it fetched with `--onto`.
    let is_pull =
        std::env::var("GIT_REFLOG_ACTION").is_ok_and(|it| it.split(' ').next() == Some("pull"));
    let target = if is_pull { "FETCH_HEAD" } else { upstream };
    // With `--root` there is no upstream, and unrelated histories share no terms.
    let Ok(base) = repo.merge_base(upstream, branch) else { return Ok(Crossings::default()) };
    let [base, ours, theirs] = [base.as_str(), target, branch].map(|name| Snapshot::at(repo, name));
    let forked = Forked::new([base?, ours?, theirs?]);
    let config = forked.snapshots[Side::Ours as usize].config().ok().flatten().unwrap_or_default();
    let listed = |path: &str| config.ontologies.iter().any(|entry| entry.path.matches(path));
    let mut crossings = forked.crossings(store, &listed)?;
    let is_denied = config.gate.level(Rule::IdClash) == Level::Deny;
    crossings.clashes.retain(|clash| is_denied && clash.is_between_files());
    Ok(crossings)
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

fn names(file: &[u8], iri: &str) -> bool {
    has_word(file, last_word(iri))
        && handed::parse(file).is_ok_and(|(store, _)| store.find_leaf(Op::Iri, iri).is_some())
}

fn has_word(file: &[u8], word: &str) -> bool {
    match Encoding::decode(file) {
        Ok((text, _)) => text.contains(word),
        Err(_) => memchr::memmem::find(file, word.as_bytes()).is_some(),
    }
}
