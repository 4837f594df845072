//! What two lines of history get wrong together though git sees no conflict: they give one new ID
//! to different terms (the rule `id-clash`), or one edits what the other has moved.
//!
//! A host merges without our driver, so a branch is held against its target before they meet. Where
//! they have met already, a fault counts only if the result has it. A rebase leaves no trace of the
//! two lines, and then the sign of a clash is a term that is labelled in two places.

use super::accepted::Grant;
use super::finding::{Fact, Ground};
use super::judge::Judge;
use super::merge::path_in;
use super::rules::Findings;
use super::{Judged, Proposal, Result};
use crate::analysis::Entry;
use crate::analysis::merging::forked::{Forked, is_import};
use crate::config::Rule;
use crate::difference::{Change, subject};
use crate::merge::{self, Side};
use crate::model::vocabulary::LABEL;
use crate::model::{Id, Map, Ontology, Op, Set, Statement, Store};
use crate::platform::paths;
use crate::repo::{ChangedPath, Loader, Repo, Snapshot};

/// Two lines of history. Ours is the target.
pub struct Fork {
    sides: Forked,
    /// Whether the new side of the change is their merge.
    pub is_joined: bool,
}

/// One for each two of the commits that are merged.
fn joined(repo: &Repo, commits: &[String]) -> Vec<Fork> {
    let fork = |one: &str, other: &str| {
        let base = repo.merge_base(one, other).ok()?;
        let [base, one, other] = [base.as_str(), one, other].map(|it| Snapshot::at(repo, it).ok());
        Some(Fork { sides: Forked::new([base?, one?, other?]), is_joined: true })
    };
    let pairs = (0..commits.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    pairs.filter_map(|(first, second)| fork(&commits[first], &commits[second])).collect()
}

/// Those of a merge, a squash or a pick that is being made, of `A...B`, and of a range that ends in
/// a merge, as the one that a host makes on trial does.
pub fn forks(proposal: &Proposal) -> Vec<Fork> {
    let (old, new) = (&proposal.revisions.old, &proposal.revisions.new);
    let Some(repo) = new.repo() else { return Vec::new() };
    let Some(word) = proposal.words.last() else {
        let parents = proposal.parents.iter().map(|parent| &parent.snapshot);
        let commits = [old].into_iter().chain(parents).filter_map(Snapshot::commit);
        let commits: Vec<String> = commits.map(|commit| commit.to_string()).collect();
        if commits.len() > 1 || !repo.has_stopped() {
            return joined(repo, &commits);
        }
        let incoming = repo.incoming().into_iter().flat_map(|one| Forked::of(repo, &one));
        return incoming.map(|sides| Fork { sides, is_joined: true }).collect();
    };
    if new.is_index() || new.is_working_tree() {
        return Vec::new();
    }
    let at = |name: &str| Snapshot::at(repo, if name.is_empty() { "HEAD" } else { name }).ok();
    let target = word.split_once("...").and_then(|(target, _)| at(target));
    let target = target.filter(|target| target.tree_id() != old.tree_id());
    let ahead = target.map(|target| Forked::new([old.clone(), target, new.clone()]));
    let tip = word.trim_end_matches("^!").rsplit("..").next().filter(|tip| !tip.is_empty());
    let parents =
        repo.find(tip.unwrap_or("HEAD"), "commit").and_then(|tip| repo.parents(tip.as_str()).ok());
    let parents: Vec<String> = parents.iter().flatten().map(|parent| parent.to_string()).collect();
    let ahead = ahead.map(|sides| Fork { sides, is_joined: false });
    ahead.into_iter().chain(joined(repo, &parents)).collect()
}

impl Fork {
    /// By [`Side`]; `None` if one cannot be read.
    pub fn versions(&self, loader: &mut Loader, paths: &ChangedPath) -> Option<[Ontology; 3]> {
        let versions =
            self.sides.snapshots.each_ref().map(|snapshot| match path_in(snapshot, paths) {
                Some(path) => loader.load(snapshot, path).ok().map(|version| version.ontology),
                None => Some(Ontology::default()),
            });
        let [Some(base), Some(ours), Some(theirs)] = versions else { return None };
        Some([base, ours, theirs])
    }

    pub fn clashes(&self, store: &Store, versions: [&Ontology; 3], new: &Ontology) -> Vec<Fact> {
        let [_, ours, theirs] = versions;
        let fact = |clash: merge::Conflict| {
            let signs = signs(&clash);
            let is_fused = signs.iter().all(|&sign| file_with(new, sign).is_some());
            let in_imports = [ours, theirs].into_iter().zip(signs);
            let in_imports =
                in_imports.filter(|&(own, sign)| file_with(own, sign).is_some_and(is_import));
            // One side may say something of a term that the other has only just imported.
            let is_labelled = signs.iter().all(|&sign| merge::is_label(store, sign));
            let is_foreign = in_imports.count() > usize::from(is_labelled);
            fact(store, &clash).filter(|_| !is_foreign && (is_fused || !self.is_joined))
        };
        merge::id_clashes(store, versions).into_iter().filter_map(fact).collect()
    }
}

/// An axiom of each side that shows what it means by the ID.
fn signs(clash: &merge::Conflict) -> [Id; 2] {
    Side::BOTH.map(|side| clash.examples[side as usize][0])
}

fn entity(store: &Store, iri: Id) -> Id {
    Op::ENTITIES.into_iter().find_map(|kind| store.find_node(kind, &[iri])).unwrap_or(iri)
}

fn fact(store: &Store, clash: &merge::Conflict) -> Option<Fact> {
    let is_label = |sign: Id| merge::is_label(store, sign);
    let labels = signs(clash).map(|sign| if is_label(sign) { store.args(sign)[2] } else { sign });
    let is_certain = signs(clash).into_iter().all(is_label);
    Some(Fact::IdClash { term: entity(store, clash.term?), labels, is_certain })
}

impl Findings<'_> {
    /// The terms that gain a second label in one language, from a file that said nothing of them or
    /// in OBO, where a term has only one name.
    pub fn second_labels(&mut self, store: &Store, entry: &Entry) {
        let Entry { old, new, comparison, .. } = entry;
        let slot = |axiom: Id| {
            let &[property, term, _] = store.args(axiom) else { return None };
            (store.op(axiom) == Op::AnnotationAssertion && store.text(property) == LABEL)
                .then(|| (term, merge::language(store, axiom)))
        };
        let added = comparison.edits.iter().filter(|edit| edit.change == Change::Added);
        let mut labels: Map<_, Vec<&Statement>> =
            added.filter_map(|edit| Some((slot(edit.axiom)?, Vec::new()))).collect();
        if labels.is_empty() || old.files.is_empty() {
            return;
        }
        let path = |one: &Statement| new.files[one.file as usize].as_str();
        for one in new.statements.iter().filter(|one| !is_import(path(one))) {
            slot(one.axiom)
                .and_then(|slot| labels.get_mut(&slot))
                .into_iter()
                .for_each(|own| own.push(one));
        }
        let mut labels = Vec::from_iter(labels.into_values().filter(|own| own.len() > 1));
        if labels.is_empty() {
            return;
        }
        labels.sort_by_key(|own| (own[0].file, own[0].line));
        let before: Set<Id> = old.statements.iter().map(|one| one.axiom).collect();
        let described = |one: &Statement| {
            Some((subject(store, one.axiom)?, old.files[one.file as usize].as_str()))
        };
        let described: Set<(Id, &str)> = old.statements.iter().filter_map(described).collect();
        for own in labels {
            let term = store.args(own[0].axiom)[1];
            let text = |one: &Statement| store.text(store.args(one.axiom)[2]);
            let clashes = |first: &Statement, second: &Statement| {
                let is_apart = match first.file == second.file {
                    true => paths::extension(path(first)) == "obo",
                    // A file that has only just come in brings its own view of the terms.
                    false => {
                        [first, second].iter().all(|one| old.files.iter().any(|it| it == path(one)))
                            && !described.contains(&(term, path(second)))
                    }
                };
                is_apart && !before.contains(&second.axiom) && text(first) != text(second)
            };
            let mut pairs =
                own.iter().flat_map(|first| own.iter().map(move |second| [*first, *second]));
            let is_told = |it: &super::Finding| matches!(it.fact, Fact::IdClash { term: told, .. } if store.iri_of(told) == term);
            if let Some(pair) = pairs.find(|[first, second]| clashes(first, second))
                && !self.all.iter().any(is_told)
            {
                let labels = pair.map(|one| (store.args(one.axiom)[2], path(one).to_owned()));
                self.add(
                    Rule::IdClash,
                    Fact::SecondLabel { term: entity(store, term), labels },
                    &[],
                );
            }
        }
    }
}

impl Judge<'_> {
    /// Adds what goes wrong between files, which need not be parts of one ontology.
    pub fn between_files(&mut self, all: &mut Vec<Judged>) -> Result<()> {
        let (revisions, configs) = (&self.proposal.revisions, self.policy.lists());
        let listed = |path: &str| {
            configs.iter().flat_map(|it| &it.ontologies).any(|entry| entry.path.matches(path))
        };
        for fork in &self.forks {
            let store = &mut self.loader.store;
            let crossings = fork.sides.crossings(store, &listed)?;
            let mut stands = |axiom: Id, files: &[String]| {
                let texts = files.iter().flat_map(|file| revisions.new.read(file).ok().flatten());
                !fork.is_joined || merge::states(store, &Vec::from_iter(texts), axiom)
            };
            let clashes = crossings.clashes.iter().filter(|clash| {
                (0..2).all(|at| stands(signs(&clash.conflict)[at], &clash.files[at]))
            });
            let clashes = Vec::from_iter(clashes);
            let mut strays = crossings.strays.clone();
            strays.retain(|stray| stands(stray.axiom, std::slice::from_ref(&stray.file)));

            let clashes = clashes
                .iter()
                .filter_map(|it| Some((it.files[1][0].clone(), fact(store, &it.conflict)?)));
            let strays = strays.into_iter().map(|stray| (stray.file.clone(), Fact::Stray(stray)));
            for (file, fact) in Vec::from_iter(clashes.chain(strays)) {
                let is_same = |told: &Fact| match (told, &fact) {
                    (Fact::Stray(one), Fact::Stray(other)) => one.axiom == other.axiom,
                    (Fact::IdClash { .. } | Fact::SecondLabel { .. }, _) => {
                        told.terms() == fact.terms()
                    }
                    _ => false,
                };
                if all.iter().flat_map(|judged| &judged.findings).any(|told| is_same(&told.fact)) {
                    continue;
                }
                let mut found = Findings { policy: self.policy, all: Vec::new() };
                match fact {
                    Fact::Stray(_) => found.deny(Ground::Moved, fact),
                    _ => found.add(Rule::IdClash, fact, &[]),
                }
                let holder = all.iter().position(|judged| judged.entry.path == file);
                let holder =
                    holder.or_else(|| all.iter().position(|it| it.entry.new.files.contains(&file)));
                let path = holder.map_or(file, |at| all[at].entry.path.clone());
                let paths = ChangedPath { old: Some(path.clone()), new: Some(path) };
                let grant = Grant::new(store, self.accepted, revisions, &paths)?;
                found.all.retain(|finding| !grant.excuses(store, finding));
                match holder {
                    Some(at) => drop(all[at].findings.splice(0..0, found.all)),
                    None if found.all.is_empty() => {}
                    None => {
                        let entry = Entry { new: crossings.known.clone(), ..Entry::at(&paths) };
                        let (open, findings) = (Vec::new(), found.all);
                        all.push(Judged {
                            entry,
                            is_compared: false,
                            open,
                            findings,
                            undone: 0,
                            repairs: None,
                        });
                    }
                }
            }
        }
        Ok(())
    }
}

fn file_with(version: &Ontology, axiom: Id) -> Option<&str> {
    let statement = version.statements.iter().find(|statement| statement.axiom == axiom)?;
    version.files.get(statement.file as usize).map(String::as_str)
}
