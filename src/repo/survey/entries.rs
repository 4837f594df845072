//! Picking the entry files.
//!
//! Again and again, the file is taken whose imports bring in the most modules that are not watched
//! yet. It is passed over if it only repeats what is watched, as a release does.

use std::cmp::Reverse;

use super::places::{is_edit_file, likeness_to_source};
use super::{Aside, Module, Survey};
use crate::model::Set;
use crate::platform::paths;

/// Files that add no class or property are taken only while there are fewer entries than this.
const FEW: usize = 5;
/// A file with at most this many terms is a stub, if it stands alone beside a real ontology.
const STUB: usize = 3;

struct Choice<'a> {
    survey: &'a Survey,
    closures: Vec<Vec<usize>>,
    /// For each module, why it is not watched if it turns out not to be.
    reasons: Vec<Option<Aside>>,
    is_covered: Vec<bool>,
    entries: Vec<usize>,
}

/// The entry files, and for each module the reason to give if it is not watched.
pub fn choose(survey: &Survey) -> (Vec<usize>, Vec<Aside>) {
    let modules = &survey.modules;
    let mut choice = Choice {
        survey,
        closures: (0..modules.len()).map(|at| survey.closure([at])).collect(),
        reasons: modules.iter().map(|module| module.aside).collect(),
        is_covered: vec![false; modules.len()],
        entries: Vec::new(),
    };
    choice.set_aside_stubs();
    // Each tier is tried only if those before it hold no ontology.
    let tiers: [fn(Option<Aside>) -> bool; 4] = [
        |why| why.is_none(),
        |why| why.is_some_and(|why| !why.is_firm() && why != Aside::Stub),
        |why| why == Some(Aside::Stub),
        |_| true,
    ];
    for is_in_tier in tiers {
        if choice.entries.is_empty() {
            choice.cover((0..modules.len()).filter(|&at| is_in_tier(choice.reasons[at])).collect());
        }
    }
    let reason = |(at, why): (usize, &Option<Aside>)| match why {
        Some(why) => *why,
        None if choice.is_covered[at] => Aside::Module,
        None if !modules[at].is_read => Aside::Unreadable,
        None if modules[at].terms.is_empty() => Aside::Stub,
        None if !modules[at].has_schema && modules[at].is_retired => Aside::Deprecated,
        None if !modules[at].has_schema => Aside::Data,
        None => Aside::Module,
    };
    let reasons = choice.reasons.iter().enumerate().map(reason).collect();
    (choice.entries, reasons)
}

impl Choice<'_> {
    fn size(&self, root: usize) -> usize {
        self.closures[root].iter().map(|&at| self.survey.modules[at].terms.len()).sum()
    }

    fn set_aside_stubs(&mut self) {
        let modules = &self.survey.modules;
        let is_serious = |&at: &usize| !modules[at].aside.is_some_and(Aside::is_firm);
        let largest = (0..modules.len()).filter(is_serious).map(|at| self.size(at)).max();
        let imported: Set<&usize> = modules.iter().flat_map(|module| &module.imports).collect();
        for (at, module) in modules.iter().enumerate() {
            let is_alone = (module.import_iris.is_empty() || module.names.is_empty())
                && !imported.contains(&at);
            let is_dwarfed = largest.is_some_and(|largest| largest > 2 * module.terms.len());
            if module.is_read && is_alone && module.terms.len() <= STUB && is_dwarfed {
                self.reasons[at].get_or_insert(Aside::Stub);
            }
        }
    }

    /// Takes entry files from among some modules.
    fn cover(&mut self, mut candidates: Vec<usize>) {
        let modules = &self.survey.modules;
        let has_schema = candidates.iter().any(|&at| modules[at].has_schema);
        let mut is_needed = vec![false; modules.len()];
        for &at in &candidates {
            is_needed[at] =
                modules[at].has_schema || !has_schema || is_edit_file(&modules[at].path);
        }
        // One that imports another, and has no mere data, can stand for it.
        let is_data = |at: usize| !is_needed[at] && !modules[at].terms.is_empty();
        let (data, all) =
            (Vec::from_iter(candidates.extract_if(.., |at| is_data(*at))), &self.closures);
        let mut is_below = vec![false; modules.len()];
        for &root in &candidates {
            if !is_below[root] {
                let below = all[root][1..].iter().filter(|&&at| !is_edit_file(&modules[at].path));
                below.for_each(|&at| is_below[at] = true);
            }
        }
        candidates.retain(|&at| !is_below[at]);

        while let Some(root) = self.best(&candidates, &is_needed) {
            candidates.retain(|&at| at != root);
            // What stands beside a file that is named for editing is built from it, or is no part of it.
            let edited = self.entries.iter().filter(|&&at| is_edit_file(&modules[at].path));
            let is_minor = !is_edit_file(&modules[root].path)
                && edited.clone().any(|&edit| self.size(root) <= self.size(edit));
            if self.is_copy(root) {
                let own = self.closures[root].iter().filter(|&&at| !self.is_covered[at]);
                own.for_each(|&at| _ = self.reasons[at].get_or_insert(Aside::Copy));
            } else if !is_minor {
                self.take(root);
            }
        }
        if self.entries.iter().all(|&at| !is_edit_file(&modules[at].path)) {
            self.take_core(&candidates);
            self.take_data(data);
        }
    }

    fn best(&self, candidates: &[usize], is_needed: &[bool]) -> Option<usize> {
        let worth = |&root: &usize| {
            let Module { path, import_iris, names, .. } = &self.survey.modules[root];
            let new =
                self.closures[root].iter().filter(|&&at| is_needed[at] && !self.is_covered[at]);
            let gain = new.count();
            // A release has its imports merged in, and a version.
            let form = (!import_iris.is_empty(), likeness_to_source(path), names.len() < 2);
            let rank = (is_edit_file(path), gain, form, self.size(root));
            (gain > 0).then_some((rank, Reverse(path.len()), Reverse(root)))
        };
        candidates.iter().filter_map(worth).max().map(|(.., Reverse(root))| root)
    }

    fn take(&mut self, root: usize) {
        self.entries.push(root);
        self.closures[root].iter().for_each(|&at| self.is_covered[at] = true);
    }

    /// Whether most of what a file would add is in watched files that it does not import, or it has
    /// most of what one entry file has of its own.
    fn is_copy(&self, root: usize) -> bool {
        let modules = &self.survey.modules;
        let terms = |files: &mut dyn Iterator<Item = usize>| -> Set<u64> {
            files.flat_map(|at| modules[at].terms.iter().copied()).collect()
        };
        let closure: Set<usize> = self.closures[root].iter().copied().collect();
        let added = terms(&mut closure.iter().copied().filter(|&at| !self.is_covered[at]));
        let is_mostly_in = |part: &Set<u64>, whole: &Set<u64>| {
            part.len() > 1 && 5 * part.intersection(whole).count() > 3 * part.len()
        };
        let is_apart = |at: &usize| self.is_covered[*at] && !closure.contains(at);
        is_mostly_in(&added, &terms(&mut (0..modules.len()).filter(is_apart)))
            || self.entries.iter().any(|&entry| {
                let own = self.closures[entry].iter().copied().filter(is_apart);
                is_mostly_in(&terms(&mut own.filter(|&at| modules[at].aside.is_none())), &added)
            })
    }

    /// A project may offer several files that each only load a selection of its modules. The smallest
    /// real one is watched too, since it can lose what a larger one still gets from elsewhere.
    fn take_core(&mut self, candidates: &[usize]) {
        let modules = &self.survey.modules;
        let Some(&first) = self.entries.first().filter(|_| self.entries.len() < FEW) else {
            return;
        };
        let is_selection = |&&at: &&usize| {
            let size = self.closures[at].len();
            modules[at].terms.is_empty()
                && paths::folder(&modules[at].path) == paths::folder(&modules[first].path)
                && (self.closures[first].len() / 3..self.closures[first].len()).contains(&size)
                && self.closures[at][1..].iter().all(|&part| self.is_covered[part])
                && size > FEW
        };
        let selections = candidates.iter().filter(is_selection);
        if let Some(&core) = selections.min_by_key(|&&at| self.closures[at].len()) {
            self.take(core);
        }
    }

    /// Takes the ontologies of individuals that build on what is watched, if a few will do.
    fn take_data(&mut self, mut data: Vec<usize>) {
        let modules = &self.survey.modules;
        data.retain(|&at| {
            let builds_on_ours = self.closures[at].iter().any(|&part| self.is_covered[part]);
            !self.is_covered[at]
                && builds_on_ours
                && !modules[at].is_retired
                && modules[at].terms.len() > STUB
                && !modules[at].names.is_empty()
        });
        let imported = self.survey.closure(data.iter().flat_map(|&at| modules[at].imports.clone()));
        data.retain(|at| !imported.contains(at));
        if self.entries.len() + data.len() <= FEW {
            data.into_iter().for_each(|root| self.take(root));
        }
    }
}
