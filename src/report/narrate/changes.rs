//! The lines that show one step: an edit, a text changed word by word, or a rename.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::consequences::Told;
use super::plan::{Plan, Step, StepId, nodes};
use super::{Narrator, mark};
use crate::difference::{Change, Edit, EditId, Effect, Rename};
use crate::model::{AxiomKind, Id, Op, Set, vocabulary};
use crate::report::outline::{Line, Mark, Remark, Tone};
use crate::report::wording::Contrast;
use crate::report::words::{Role, Words, count};

/// Beyond this many tokens between the first and the last change, the search for common words would be slow.
const TOKENS: usize = 4_000;
/// The unchanged tokens that are kept on each side of a change.
const CONTEXT: usize = 16;
/// In axioms of up to this many bytes the eye finds the difference by itself.
const SHORT: usize = 60;

impl Narrator<'_> {
    /// What is `told` of losses goes with the removal, and of gains with the addition.
    pub(super) fn step_lines(&self, plan: &Plan, step: StepId, told: [Told; 2]) -> Vec<Line> {
        let mut lines = self.bare_lines(plan, step);
        if let (Some(&usual), Some(last)) = (plan.odd.get(&step), lines.last_mut()) {
            last.remark.tone = Tone::Warning;
            last.remark.add(&format!("unlike {}", count(usual, "similar edit")).into());
        }
        if self.is_page() {
            self.place_lines(plan, step, &mut lines);
            lines[0].tags = told.iter().flat_map(|told| told.tags.clone()).collect();
            lines[0]
                .tags
                .extend(plan.edits(step).iter().any(|it| it.unchecked).then(|| "unchecked".into()));
        }
        for (Told { remark, lines: below, .. }, mark) in
            told.into_iter().zip([Mark::Removed, Mark::Added])
        {
            let at = lines.iter().position(|line| line.mark == mark).unwrap_or(0);
            if remark.tone != Tone::Calm {
                lines[at].remark.tone = remark.tone;
            }
            lines[at].remark.add(&remark.words);
            lines[at].children.extend(below);
        }
        lines
    }

    /// A line for a removal gets the old place, one for an addition the new, and any other both.
    fn place_lines(&self, plan: &Plan, step: StepId, lines: &mut [Line]) {
        let edits = plan.edits(step);
        for line in lines {
            let place = |change: Change| {
                let edit = edits.iter().find(|edit| edit.change == change)?;
                [mark(change), Mark::Changed]
                    .contains(&line.mark)
                    .then(|| self.place(change, edit.file, edit.line))
            };
            let own =
                Vec::from_iter([Change::Removed, Change::Added].into_iter().filter_map(place));
            // An edit inside an anonymous node is shown as two lines, and stands in one version.
            let any = || self.place(edits[0].change, edits[0].file, edits[0].line);
            line.place = if own.is_empty() { any() } else { Words::join(own, &", ".into()) };
        }
    }

    fn bare_lines(&self, plan: &Plan, step: StepId) -> Vec<Line> {
        let topic = &plan.topics[plan.steps[step].1];
        let is_own = topic.own.is_some() || topic.is_renamed;
        let frame =
            |id: EditId| topic.place.term().and(self.edit(id).subject.or(topic.place.term()));
        let words = |id: EditId, version: Change| {
            let (axiom, annotations) = plan.said(id);
            self.names_in(version).statement(axiom, annotations, frame(id))
        };
        let is_unchecked =
            |change| plan.edits(step).iter().any(|e| e.unchecked && e.change == change);
        let line = |id: EditId, version: Change| {
            let edit = self.edit(id);
            let remark = match is_unchecked(version) {
                true => unchecked(),
                false => self.effect(plan, edit, is_own),
            };
            Line { remark, ..Line::new(mark(version), self.clip(words(id, version))) }
        };
        let pair = |[old, new]: [EditId; 2]| {
            let mut lines =
                [line(old, Change::Removed), Line { replaces: true, ..line(new, Change::Added) }];
            let said = [old, new].map(|id| plan.said(id));
            let has_nodes = nodes(&self.names, Change::Removed).holds_any(said[0]);
            let is_text = !self.edit(old).has_meaning() || self.store.op(said[0].0) == Op::Unmapped;
            // A label that changed is no change to the text that names its term.
            let before = if old == new { Change::Removed } else { Change::Added };
            if (is_text || has_nodes)
                && let Some(changed) =
                    word_changes(&words(old, before), &words(new, Change::Added), self.style.all)
            {
                let is_open = is_unchecked(Change::Removed) || is_unchecked(Change::Added);
                let remark = if is_open { unchecked() } else { Remark::default() };
                let whole = || word_changes(&words(old, before), &words(new, Change::Added), true);
                let whole = self.is_page().then(whole).flatten().filter(|whole| *whole != changed);
                let fold =
                    |whole| Line::new(Mark::Fold, "the whole text").above(vec![Line::plain(whole)]);
                let line = Line::new(Mark::Changed, self.clip(changed));
                return vec![Line { remark, ..line.above(Vec::from_iter(whole.map(fold))) }];
            }
            let is_long = lines.iter().any(|line| line.words.text().len() > SHORT);
            if !is_text && is_long && self.can_contrast(plan, step, [old, new]) {
                let sides = [(0, old, Role::Deleted), (1, new, Role::Inserted)];
                for (at, id, role) in sides {
                    let names = self.names_in(self.edit(id).change);
                    let how = Contrast::new(role, self.style.all || self.is_page());
                    if let Some(mut marked) =
                        names.contrasted([said[at].0, said[1 - at].0], frame(id), how)
                    {
                        if said[at].1 != Id::NO_ANNOTATIONS {
                            marked = marked.and(Role::Plain, " ").then(&names.words(said[at].1));
                        }
                        lines[at].words = self.clip(marked);
                    }
                }
            }
            lines.into()
        };
        match &plan.steps[step].0 {
            &Step::One(edit) if plan.is_inside(edit) => pair([edit; 2]),
            &Step::One(edit) => vec![line(edit, self.edit(edit).change)],
            &Step::Pair(edits) => pair(edits),
            Step::Renames(renames) => {
                let mut line = self.renames(renames);
                if plan.edits(step).iter().any(|edit| edit.unchecked) {
                    line.remark = unchecked();
                }
                vec![line]
            }
        }
    }

    /// Marks say that all else is as it was. That is not so if the kind of axiom changed, or if a
    /// conjunct only moved to or from an axiom of its own.
    fn can_contrast(&self, plan: &Plan, step: StepId, pair: [EditId; 2]) -> bool {
        let store = self.store;
        let siblings = &plan.topics[plan.steps[step].1].steps;
        let has_moved_conjunct = |id: EditId| {
            let Edit { axiom, change, .. } = *self.edit(id);
            let (Op::SubClassOf, &[below, above]) = (store.op(axiom), store.args(axiom)) else {
                return false;
            };
            let parts = store.args(above).iter();
            let alone = parts.filter_map(|&part| store.find_node(Op::SubClassOf, &[below, part]));
            let alone: Set<Id> = alone.collect();
            let others = siblings.iter().filter(|&&other| other != step);
            store.op(above) == Op::ObjectIntersectionOf
                && others
                    .flat_map(|&other| plan.edits(other))
                    .any(|edit| edit.change != change && alone.contains(&edit.axiom))
        };
        let [old, new] = pair.map(|id| store.op(plan.said(id).0));
        old == new && !pair.into_iter().any(has_moved_conjunct)
    }

    /// `is_own` if the heading already says that the term is new, removed or renamed.
    fn effect(&self, plan: &Plan, edit: &Edit, is_own: bool) -> Remark {
        let is_logical_axiom = self.store.op(edit.axiom).is_logical();
        let has_own_term = || {
            let is_own = |term| plan.patterns.own_by_term.contains_key(&self.store.iri_of(term));
            self.store.entities(edit.axiom).into_iter().any(is_own)
        };
        let words = match (edit.effect, edit.change) {
            _ if edit.kind != AxiomKind::Logical && is_logical_axiom => {
                "only its annotations changed"
            }
            (Effect::Unknown | Effect::Causes, _) => "",
            _ if self.is_unsatisfiable_throughout(edit) => {
                return Remark::new(Tone::Warning, "cannot be judged: the class is unsatisfiable");
            }
            (Effect::Follows, Change::Removed) => "no effect: still follows",
            (Effect::Follows, Change::Added) => "no effect: already followed",
            (Effect::OwnTerms | Effect::Unwatched, _) if is_own => "",
            (Effect::OwnTerms, Change::Removed) => "about a removed term",
            (Effect::OwnTerms, Change::Added) => "about a new term",
            (Effect::Unwatched, Change::Removed) if has_own_term() => "about a removed term",
            (Effect::Unwatched, Change::Added) if has_own_term() => "about a new term",
            (Effect::Unwatched, _) => "no effect on watched terms",
        };
        Remark::new(Tone::Calm, words)
    }

    /// Whether an edit is to a class that depends on one which is unsatisfiable in both versions.
    fn is_unsatisfiable_throughout(&self, edit: &Edit) -> bool {
        let class = edit.subject.and_then(|iri| self.store.find_node(Op::Class, &[iri]));
        let mut standing = self.entry.comparison.already_unsatisfiable.iter();
        edit.kind == AxiomKind::Logical
            && class.is_some_and(|class| standing.any(|it| it.edited.binary_search(&class).is_ok()))
    }

    fn renames(&self, indexes: &[usize]) -> Line {
        let renames = || indexes.iter().map(|&at| &self.entry.comparison.renames[at]);
        let first = &self.entry.comparison.renames[indexes[0]];
        if indexes.len() == 1 {
            return self.rename(first);
        }
        let [old, new] =
            [first.old, first.new].map(|iri| vocabulary::split(self.store.text(iri)).0);
        let words = format!("{} moved from <{old}> to <{new}>", count(indexes.len(), "term"));
        let each = || {
            renames()
                .map(|rename| Line {
                    about: vec![rename.new],
                    ..Line::plain(self.names.title(rename.new))
                })
                .collect()
        };
        let listed = self.fold(self.some_of(renames().map(|rename| rename.new), 3), each);
        Line::new(Mark::Changed, words).above(listed)
    }

    fn rename(&self, &Rename { old, new, .. }: &Rename) -> Line {
        let mut ids = [old, new].map(|iri| self.names.id(iri));
        if ids[0] == ids[1] || ids.iter().any(|id| id.starts_with('<')) {
            ids = [old, new].map(|iri| format!("<{}>", self.store.text(iri)));
        }
        let mut words = Words::default();
        if self.names.label(new).is_some() {
            words = self.names.term(new).and(Role::Plain, ": ");
        }
        words.plain(&format!("{} is now {}", ids[0], ids[1]));
        Line { about: vec![new], ..Line::new(Mark::Changed, words) }
    }
}

fn unchecked() -> Remark {
    Remark::new(Tone::Warning, "not checked")
}

/// Names, words, spaces, and the punctuation around words. A CURIE or a URL is one word, and so is
/// an escape such as `\n`.
fn tokens(words: &Words) -> Vec<(Role, &str)> {
    let mut tokens = Vec::new();
    for (role, mut rest) in words.runs() {
        while !rest.is_empty() {
            let end = rest.find([' ', '"', '[', ']', '(', ')', '\\']);
            let word = &rest[..end.unwrap_or(rest.len())];
            let length = match role {
                Role::Term(_) => rest.len(),
                _ if rest.starts_with('\\') => rest.chars().take(2).map(char::len_utf8).sum(),
                _ => word.trim_end_matches([',', '.', ';', ':']).len().max(1),
            };
            let (token, after) = rest.split_at(length);
            tokens.push((role, token));
            rest = after;
        }
    }
    tokens
}

/// Two wordings as one, with what was deleted and inserted. `None` if they have so little in
/// common that two lines read better.
fn word_changes(old: &Words, new: &Words, whole: bool) -> Option<Words> {
    let (before, after) = (tokens(old), tokens(new));
    let is_same = |(one, other): &(&(Role, &str), &(Role, &str))| one == other;
    let same_start = before.iter().zip(&after).take_while(is_same).count();
    let same_end = before.iter().rev().zip(after.iter().rev()).take_while(is_same).count();
    if before.len().max(after.len()) > same_start + same_end + TOKENS || old.text() == new.text() {
        return None;
    }
    // Stretches of (old, new) tokens. A lone space between two changes joins them.
    let mut stretches: Vec<(bool, std::ops::Range<usize>, std::ops::Range<usize>)> = Vec::new();
    let ops = capture_diff_slices(Algorithm::Myers, &before, &after);
    for (at, op) in ops.iter().enumerate() {
        let is_gap =
            before[op.old_range()].iter().all(|token| token.1 == " ") && at + 1 < ops.len();
        let is_change = op.tag() != DiffTag::Equal || is_gap;
        let (old_end, new_end) = stretches.last().map_or((0, 0), |last| (last.1.end, last.2.end));
        let (old, new) =
            (old_end..old_end + op.old_range().len(), new_end..new_end + op.new_range().len());
        match stretches.last_mut() {
            Some(last) if last.0 && is_change => (last.1.end, last.2.end) = (old.end, new.end),
            _ => stretches.push((is_change, old, new)),
        }
    }
    let bytes = |tokens: &[(Role, &str)]| tokens.iter().map(|token| token.1.len()).sum::<usize>();
    let kept: usize =
        stretches.iter().filter(|one| !one.0).map(|one| bytes(&before[one.1.clone()])).sum();
    let shorter = old.text().len().min(new.text().len());
    if 2 * kept < shorter && old.text().len() + new.text().len() > 80 {
        return None;
    }
    let mut words = Words::default();
    for (is_change, old, new) in stretches {
        let (old, new) = (&before[old], &after[new]);
        if is_change {
            old.iter().for_each(|token| words.push(Role::Deleted, token.1));
            new.iter().for_each(|token| words.push(Role::Inserted, token.1));
        } else if whole || old.len() < 3 * CONTEXT {
            old.iter().for_each(|&(role, text)| words.push(role, text));
        } else {
            let ends = [&old[..CONTEXT], &[(Role::Faint, " … ")], &old[old.len() - CONTEXT..]];
            let is_doubled =
                |words: &Words, text: &str| words.text().ends_with(' ') && text.starts_with(' ');
            for &(role, text) in ends.into_iter().flatten() {
                words.push(role, &text[usize::from(is_doubled(&words, text))..]);
            }
        }
    }
    Some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_with_little_in_common_stay_two_lines() {
        let old = Words::from("A valve that lies between the left atrium and the left ventricle.");
        assert_eq!(
            word_changes(&old, &"Any structure which keeps blood from flowing back.".into(), false),
            None
        );
        let changed =
            word_changes(&old, &old.text().replace("left ventricle", "aorta").into(), false)
                .unwrap();
        let changes = changed.runs().filter(|run| run.0 != Role::Plain);
        assert!(changes.eq([(Role::Deleted, "left ventricle"), (Role::Inserted, "aorta")]));
    }
}
