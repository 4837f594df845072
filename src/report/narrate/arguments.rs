//! The axioms that something follows from, each with its place.

use super::{Narrator, mark};
use crate::difference::{Change, Claim, EditId, Step, argue, needed_parts};
use crate::model::{Id, Map, Set, Statement};
use crate::report::outline::{Line, Mark, Tone};
use crate::report::words::{Role, Words};

/// In an axiom of more bytes than this, the parts that matter are marked.
const LONG: usize = 80;

impl Narrator<'_> {
    /// A justification in one version, as an argument. Its `causes` are marked as edits.
    pub fn argument(
        &self,
        version: Change,
        claim: Claim,
        axioms: &[Id],
        causes: &[EditId],
    ) -> Vec<Line> {
        if axioms.is_empty() {
            return self.causes(version, causes);
        }
        let edited: Set<Id> = causes.iter().map(|&cause| self.edit(cause).axiom).collect();
        let axioms: Vec<Id> = axioms.iter().chain(&edited).copied().collect();
        let (steps, parts_by_axiom) = self.steps_of(version, claim, &axioms);
        let mut lines: Vec<Line> = Vec::new();
        for Step { axiom, depth } in steps {
            let (names, is_whole) = (self.names_in(version), self.style.all || self.is_page());
            let words = match parts_by_axiom.get(&axiom) {
                Some(parts) => names.with_parts(axiom, parts, is_whole),
                None => names.words(axiom),
            };
            let mark = if edited.contains(&axiom) { mark(version) } else { Mark::Kept };
            let mut level = &mut lines;
            for _ in 0..depth {
                let Some(last) = level.len().checked_sub(1) else { break };
                level = &mut level[last].children;
            }
            level.push(self.stated(version, axiom, Line::new(mark, self.clip(words))));
        }
        lines
    }

    /// The steps of an argument, and the parts that matter of its long axioms.
    pub fn steps_of(
        &self,
        version: Change,
        claim: Claim,
        axioms: &[Id],
    ) -> (Vec<Step>, Map<Id, Vec<Id>>) {
        let steps = argue(self.store, claim, axioms);
        let axioms: Vec<Id> = steps.iter().map(|step| step.axiom).collect();
        let is_long = |axiom: &Id| self.names_in(version).words(*axiom).text().len() > LONG;
        let long: Vec<Id> = axioms.iter().copied().filter(is_long).collect();
        (steps, needed_parts(self.store, claim, &axioms, &long))
    }

    /// Edits of one version, in the order of their words.
    pub fn causes(&self, version: Change, causes: &[EditId]) -> Vec<Line> {
        let axioms: Set<Id> = causes.iter().map(|&cause| self.edit(cause).axiom).collect();
        let line = |axiom: Id| {
            let words = self.clip(self.names_in(version).words(axiom));
            self.stated(version, axiom, Line::new(mark(version), words))
        };
        let mut lines: Vec<Line> = axioms.into_iter().map(line).collect();
        lines.sort_by(|a, b| (&a.words, &a.remark.words).cmp(&(&b.words, &b.remark.words)));
        lines
    }

    /// An edit of any kind as a whole axiom, with its place.
    pub fn placed_edit(&self, edit: EditId) -> Line {
        let edit = self.edit(edit);
        let words = self.clip(self.names_in(edit.change).words(edit.axiom));
        let place = self.place(edit.change, edit.file, edit.line);
        Line::new(mark(edit.change), words).remarked(Tone::Calm, place)
    }

    /// With the place where a version first states a logical axiom.
    pub fn stated(&self, version: Change, axiom: Id, line: Line) -> Line {
        let statement_by_axiom = self.statement_by_axiom[version as usize].get_or_init(|| {
            let statements = self.entry.version(version).statements.iter();
            let logical = statements.filter(|one| self.store.op(one.axiom).is_logical());
            logical.rev().map(|statement| (statement.axiom, statement)).collect()
        });
        match statement_by_axiom.get(&axiom) {
            Some(&&Statement { file, line: at, .. }) => {
                line.remarked(Tone::Calm, self.place(version, file, at))
            }
            None => line,
        }
    }

    /// `heart.ofn:42`. A page says of which version, since it shows the lines of both.
    pub(super) fn place(&self, version: Change, file: u32, line: u32) -> Words {
        let file = self.entry.version(version).files.get(file as usize).unwrap_or(&self.entry.path);
        let line = if line == 0 { String::new() } else { format!(":{line}") };
        let place = Words::new(Role::Code, &format!("{}{line}", self.nearby(file)));
        match version {
            _ if !self.is_page() => place,
            Change::Removed => place.and(Role::Plain, " (old)"),
            Change::Added => place.and(Role::Plain, " (new)"),
        }
    }
}
