//! The lines that show one step: an edit, a text changed word by word, or a rename.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::plan::{Place, Plan, Step, StepId};
use super::{Narrator, mark};
use crate::difference::{Change, Edit, Effect, Rename};
use crate::model::{AxiomKind, Id, Set, vocabulary};
use crate::report::outline::{Line, Mark, Remark, Tone};
use crate::report::words::{Role, Words, count};

/// Beyond this many tokens the search for common words would be slow.
const TOKENS: usize = 4_000;
/// The unchanged tokens that are kept on each side of a change.
const CONTEXT: usize = 16;

impl Narrator<'_> {
    pub(super) fn step_lines(&self, plan: &Plan, step: StepId) -> Vec<Line> {
        let frame =
            |edit: &Edit| edit.subject.filter(|_| matches!(plan.place(step), Place::Term(_)));
        let topic = &plan.topics[plan.steps[step].1];
        let is_own = topic.own.is_some() || topic.is_renamed;
        let line = |edit: &Edit| {
            let remark = effect(edit, is_own, self.store.op(edit.axiom).is_logical());
            Line { remark, ..self.framed(edit, frame(edit)) }
        };
        match &plan.steps[step].0 {
            Step::One(edit) => vec![line(self.edit(*edit))],
            Step::Pair(pair) => {
                let [old, new] = pair.map(|edit| self.edit(edit));
                let words =
                    |edit: &Edit| self.names.statement(edit.axiom, edit.annotations, frame(edit));
                if old.kind != AxiomKind::Logical
                    && let Some(changed) = word_changes(&words(old), &words(new), self.style.all)
                {
                    return vec![Line::new(Mark::Changed, changed)];
                }
                let (mut old, mut new) = (line(old), Line { replaces: true, ..line(new) });
                (old.words, new.words) =
                    (faded(&old.words, &new.words), faded(&new.words, &old.words));
                vec![old, new]
            }
            Step::Renames(renames) => {
                let mut line = self.renames(renames);
                if plan.edits(step).iter().any(|edit| edit.unchecked) {
                    line.remark = unchecked();
                }
                vec![line]
            }
        }
    }

    fn framed(&self, edit: &Edit, frame: Option<Id>) -> Line {
        Line::new(
            mark(edit.change),
            self.clip(self.names.statement(edit.axiom, edit.annotations, frame)),
        )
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
        let each = || renames().map(|rename| Line::plain(self.names.title(rename.new))).collect();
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

/// `is_own` if the heading already says that the term is new, removed or renamed.
fn effect(edit: &Edit, is_own: bool, is_logical_axiom: bool) -> Remark {
    let words = match (edit.effect, edit.change) {
        _ if edit.unchecked => return unchecked(),
        _ if edit.kind != AxiomKind::Logical && is_logical_axiom => "only its annotations changed",
        (Effect::Unknown | Effect::Causes, _) => "",
        (Effect::Follows, Change::Removed) => "no effect: still follows",
        (Effect::Follows, Change::Added) => "no effect: already followed",
        (Effect::OwnTerms | Effect::Unwatched, _) if is_own => "",
        (Effect::OwnTerms, Change::Removed) => "about a removed term",
        (Effect::OwnTerms, Change::Added) => "about a new term",
        (Effect::Unwatched, _) => "no effect on watched terms",
    };
    Remark::new(Tone::Calm, words)
}

/// A line cut at each `and` outside parentheses, and after its first keyword.
fn conjuncts(words: &Words) -> Vec<Words> {
    let (mut parts, mut depth) = (vec![Words::default()], 0);
    for (at, (role, text)) in words.runs().enumerate() {
        if role == Role::Plain {
            depth += text.matches('(').count() as isize - text.matches(')').count() as isize;
        }
        if role == Role::Keyword && depth == 0 && (text == "and" || at == 0) {
            parts.extend([Words::new(role, text), Words::default()]);
        } else if let Some(last) = parts.last_mut() {
            last.push(role, text);
        }
    }
    parts
}

/// A line with the conjuncts that another also has made faint, so that the difference stands out.
fn faded(words: &Words, other: &Words) -> Words {
    let (parts, others) = (conjuncts(words), conjuncts(other));
    let shared: Set<&str> = others.iter().map(|part| part.text().trim()).collect();
    let is_shared = |part: &Words| shared.contains(part.text().trim());
    if parts.iter().step_by(2).all(is_shared) {
        return words.clone();
    }
    // Keywords stand at the odd places.
    let fade = |(at, part): (usize, &Words)| {
        if at % 2 == 0 && is_shared(part) { part.as_role(Role::Faint) } else { part.clone() }
    };
    Words::join(parts.iter().enumerate().map(fade), &Words::default())
}

/// Names, words, spaces, and the punctuation around words. A CURIE or a URL is one word.
fn tokens(words: &Words) -> Vec<(Role, &str)> {
    let mut tokens = Vec::new();
    for (role, mut rest) in words.runs() {
        while !rest.is_empty() {
            let word = &rest[..rest.find([' ', '"', '[', ']', '(', ')']).unwrap_or(rest.len())];
            let length = match role {
                Role::Term(_) => rest.len(),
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
    if before.len().max(after.len()) > TOKENS || old.text() == new.text() {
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
    use crate::model::testing::versions;
    use crate::report::Wording;

    #[test]
    fn only_the_conjuncts_that_stay_are_faint() {
        let definition = |filler| {
            format!(
                "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B :{filler}))))"
            )
        };
        let (store, old, new) = versions(&definition("C"), &definition("D"));
        let names = Wording::new(&store, &[&old, &new]);
        let frame = store.find_leaf(crate::model::Op::Iri, "http://example.org/A");
        let [old, new] =
            [&old, &new].map(|version| names.axiom(version.statements[0].axiom, frame));
        let faded = faded(&old, &new);
        assert_eq!(faded.text(), old.text());
        assert!(faded.runs().filter(|run| run.0 == Role::Faint).eq([(Role::Faint, " B ")]));
    }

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
