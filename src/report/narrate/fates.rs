//! What an editor did to a term, in an editor's words.

use super::Narrator;
use super::plan::{Plan, Topic};
use crate::difference::{Change, Pattern, Revision};
use crate::model::{Id, Map, Op, Set};
use crate::report::outline::{Remark, Tone};
use crate::report::wording;
use crate::report::words::{Role, Words, count, number};

/// `None` for a pattern whose line says as much.
pub fn deed(pattern: Pattern) -> Option<&'static str> {
    Some(match pattern {
        Pattern::Creation => "added",
        Pattern::Deletion => "removed",
        Pattern::Obsoletion | Pattern::ObsoletionWithReplacement => "obsoleted",
        Pattern::Merge => "merged",
        Pattern::Unobsoletion => "no longer obsolete",
        Pattern::NamespaceChange => "moved to another namespace",
        Pattern::IdChange => "given a new ID",
        Pattern::Rename => "renamed",
        Pattern::Move => "moved",
        Pattern::LogicalDefinition(Revision::New) => "given a logical definition",
        Pattern::LogicalDefinition(Revision::Replaced) => "logically redefined",
        Pattern::TextDefinition(Revision::New) => "given a text definition",
        _ => return None,
    })
}

/// The patterns of the edits to a term, in order.
fn patterns(plan: &Plan, topic: &Topic) -> Vec<Pattern> {
    let edits = topic.steps.iter().flat_map(|&step| plan.ids(step));
    let mut patterns: Vec<Pattern> = edits.filter_map(|edit| plan.patterns.by_edit[edit]).collect();
    patterns.sort_unstable();
    patterns.dedup();
    patterns
}

impl Narrator<'_> {
    /// `2 terms added, 1 obsoleted, 3 moved.`
    pub(super) fn deeds(&self, plan: &Plan) -> Option<String> {
        let mut terms_by_pattern: Map<Pattern, usize> = Map::default();
        let is_own = |term: Id| self.entry.comparison.own.has(self.store, term);
        for topic in plan.topics.iter().filter(|topic| topic.place.term().is_some_and(is_own)) {
            for pattern in patterns(plan, topic) {
                *terms_by_pattern.entry(pattern).or_default() += 1;
            }
        }
        for rename in
            self.entry.comparison.renames.iter().filter(|it| is_own(it.old) || is_own(it.new))
        {
            *terms_by_pattern.entry(Pattern::of_rename(self.store, rename)).or_default() += 1;
        }
        let mut totals: Vec<(Pattern, usize)> = terms_by_pattern.into_iter().collect();
        totals.sort_unstable();
        let mut parts: Vec<String> = Vec::new();
        for alike in totals.chunk_by(|a, b| deed(a.0) == deed(b.0)) {
            let Some(deed) = deed(alike[0].0) else { continue };
            let terms = alike.iter().map(|total| total.1).sum();
            let terms = if parts.is_empty() { count(terms, "term") } else { number(terms) };
            parts.push(format!("{terms} {deed}"));
        }
        (!parts.is_empty()).then(|| parts.join(", ") + ".")
    }

    /// What became of a term, and the files other than the entry file that its edits are in.
    pub(super) fn status(&self, plan: &Plan, topic: &Topic) -> Remark {
        let mut parts: Vec<Words> = Vec::new();
        let term = topic.place.term();
        let kind = topic.own.map_or("term", |(_, entity)| wording::kind(self.store.op(entity)));
        let successors = || self.successors(term);
        parts.extend(topic.is_renamed.then(|| "new ID".into()));
        if term.is_some_and(|term| !plan.patterns.fate_by_term.contains_key(&term)) {
            parts.extend(topic.own.map(|(change, _)| match change {
                Change::Removed => format!("{kind} no longer referred to").into(),
                Change::Added => format!("{kind} now referred to").into(),
            }));
        }
        let is_undescribed = term.is_some_and(|it| self.entry.comparison.undescribed.contains(&it));
        parts.extend(is_undescribed.then(|| "no longer described".into()));
        for pattern in patterns(plan, topic).into_iter().filter(|_| term.is_some()) {
            parts.extend(match pattern {
                Pattern::Creation => Some(format!("new {kind}").into()),
                Pattern::Deletion => Some(format!("removed {kind}").into()),
                Pattern::ObsoletionWithReplacement => {
                    Some(Words::from("obsoleted, replaced by ").then(&successors()))
                }
                Pattern::Merge if !successors().is_empty() => {
                    Some(Words::from("merged into ").then(&successors()))
                }
                _ => deed(pattern).map(Words::from),
            });
        }
        let edits: Vec<_> = topic.steps.iter().flat_map(|&step| plan.edits(step)).collect();
        let files: Set<&str> =
            edits.iter().map(|edit| self.nearby(self.entry.file_of(edit))).collect();
        let mut files = Vec::from_iter(files);
        files.sort_unstable();
        parts.extend(match files[..] {
            _ if edits.iter().all(|edit| edit.file == 0) => None,
            [_] | [_, _] => Some(format!("in {}", files.join(" and ")).into()),
            _ => Some(format!("in {}", count(files.len(), "file")).into()),
        });
        let tone = if topic.has_ended { Tone::Warning } else { Tone::Calm };
        Remark::new(tone, Words::join(parts, &", ".into()))
    }

    pub fn successors(&self, term: Option<Id>) -> Words {
        let all = term.and_then(|term| self.patterns().successors_by_term.get(&term));
        let name = |&successor: &Id| match self.store.op(successor) {
            Op::Iri => self.names_in(Change::Added).title(successor),
            _ => Words::new(Role::Plain, self.store.text(successor)),
        };
        Words::join(all.into_iter().flatten().map(name), &" and ".into())
    }
}
