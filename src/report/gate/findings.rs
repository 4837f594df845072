//! The findings on one ontology in words: the rule, the consequence, and the edit behind it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::analysis::Note;
use crate::config::{Level, Rule};
use crate::difference::{Change, Claim, EditId, Kind, Logic, Relation, Tally, Witness};
use crate::gate::{Breach, Fact, Finding, Ground, Judged, Outcome};
use crate::model::{Id, Op, Set, Store};
use crate::repo;
use crate::report::narrate::counts::Counts;
use crate::report::outline::{Hunk, Line, Mark, Remark, Section, Tone};
use crate::report::vocabularies::{fault_sentence, shape_fate, shape_lines, shape_title};
use crate::report::words::{Role, Words, count};
use crate::report::{Narrator, Style, notes, reasons};

/// How many are shown of the groups under a rule, of a group's edits, and of its consequences.
const GROUPS: usize = 6;
const GROUPS_OF_A_VERSION: usize = 20;
const EDITS: usize = 3;
const CONSEQUENCES: usize = 3;
/// The bytes of an axiom.
const AXIOM: usize = 400;

const IF_TWO_TERMS: &str = "; if these are two terms, give one a free ID";

pub struct Findings<'a> {
    pub narrator: Narrator<'a>,
    pub judged: &'a Judged,
    is_of_one_version: bool,
}

impl<'a> Findings<'a> {
    pub fn all(store: &'a Store, outcome: &'a Outcome, style: &Style) -> Vec<Findings<'a>> {
        // A version that is sound is told so, since someone asked.
        let is_of_one_version = outcome.is_of_one_version;
        let flagged =
            outcome.ontologies.iter().filter(|it| is_of_one_version || !it.findings.is_empty());
        flagged
            .map(|judged| Findings {
                narrator: Narrator::new(store, &judged.entry, style),
                judged,
                is_of_one_version,
            })
            .collect()
    }

    /// For one ontology of a change.
    pub fn of(store: &'a Store, judged: &'a Judged, style: &Style) -> Findings<'a> {
        Findings {
            narrator: Narrator::new(store, &judged.entry, style),
            judged,
            is_of_one_version: false,
        }
    }

    /// The findings rule by rule, in groups that have the same edits behind them.
    pub fn groups(&self) -> Vec<Vec<Vec<&'a Finding>>> {
        let group = |findings: &'a [Finding]| {
            let mut by_cause: BTreeMap<_, Vec<&Finding>> = BTreeMap::new();
            for (at, finding) in findings.iter().enumerate() {
                let key = match &finding.fact {
                    Fact::Entailment(..) | Fact::Undecided(..) => (0, &finding.causes[..], None),
                    Fact::Unsatisfiable(one) => {
                        (0, &finding.causes[..], one.root.or(Some(one.class)))
                    }
                    _ => (at + 1, &[][..], None),
                };
                by_cause.entry(key).or_default().push(finding);
            }
            let mut groups: Vec<_> = by_cause.into_values().collect();
            // Of causes that rank alike, those that reach the most terms come first.
            groups.sort_by_key(|group| Reverse(group.len()));
            groups.iter_mut().for_each(|group| self.nearest_first(group));
            groups.sort_by_key(|group| {
                (is_derived(group[0]), self.rank(group[0]), group[0].causes.len())
            });
            groups
        };
        self.judged.findings.chunk_by(|a, b| a.ground == b.ground).map(group).collect()
    }

    /// Orders consequences, and keeps one of those that share an example.
    fn nearest_first(&self, group: &mut Vec<&Finding>) {
        let (names, mut seen) = (&self.narrator.names, Set::default());
        let edits = &self.judged.entry.comparison.edits;
        group.sort_by_cached_key(|one| {
            let term = one.fact.terms().first();
            let iri = term.map(|&term| names.store().iri_of(term));
            let is_edited = one.causes.iter().any(|&edit| edits[edit].subject == iri);
            let size = one.fact.example().map(|axiom| names.store().entities(axiom).len());
            (
                is_derived(one),
                self.rank(one),
                !is_edited,
                size,
                term.map(|&term| names.sort_key(term)),
            )
        });
        group.retain(|one| match &one.fact {
            Fact::Entailment(_, witness) => witness.example.is_none_or(|id| seen.insert(id)),
            _ => true,
        });
    }

    /// One finding as a sentence.
    pub fn sentence(&self, finding: &Finding) -> Words {
        let names = &self.narrator.names;
        let about = |term: Id, rest: &str| names.title(term).and(Role::Plain, rest);
        let verb = |change| if change == Change::Removed { "lost" } else { "gained" };
        match &finding.fact {
            Fact::Entailment(change, witness)
                if self.narrator.mended(*change, witness).is_some() =>
            {
                Words::from("mended: ").then(&self.narrator.consequence(*change, witness).words)
            }
            Fact::Entailment(change, witness) => Words::from(format!("{} ", verb(*change)))
                .then(&self.narrator.consequence(*change, witness).words),
            Fact::Inconsistent(_) => {
                "the ontology is inconsistent: these axioms contradict each other".into()
            }
            Fact::Unsatisfiable(found) => match found.root {
                None if found.unconfirmed.is_some() => {
                    about(found.class, " is unsatisfiable, and may have been so before")
                }
                None => about(found.class, " is unsatisfiable"),
                Some(root) => {
                    about(found.class, " is unsatisfiable because of ").then(&names.term(root))
                }
            },
            Fact::Equivalence(found) => {
                let mut classes = found.classes.clone();
                classes.sort_by_cached_key(|&class| names.sort_key(class));
                Words::join(classes.iter().map(|&class| names.title(class)), &" = ".into())
            }
            Fact::AlreadyUnsatisfiable(found) => {
                about(found.root, " is unsatisfiable in both versions, ")
                    .then(&self.narrator.cannot_be_judged(found))
            }
            Fact::Undecided(_, open) if open.is_harm() => {
                self.narrator.harm_in_doubt(open.side, open.reason, open.term.as_slice())
            }
            Fact::Shape(found) => {
                shape_title(names, found).and(Role::Plain, &format!(": {}", shape_fate(found)))
            }
            Fact::Thesaurus(found) => fault_sentence(names, found),
            Fact::Undecided(change, open) => {
                let cause = reasons::cause(open.reason);
                let term = open.term.map_or("class expressions".into(), |term| names.title(term));
                let start = format!("{cause} on what was {} for ", verb(*change));
                Words::from(start).then(&term)
            }
            Fact::Expectation(one, breach) => {
                super::expectation::sentence(names, one, breach, !self.is_of_one_version)
            }
            Fact::Unchecked => "this edit is beyond what the reasoner handles".into(),
            Fact::Removed { term, renamed_to: None } => about(*term, " was deleted"),
            Fact::Removed { term, renamed_to: Some(new) } => about(
                *term,
                &format!(" was given the ID {}, and its old ID is gone", names.full_id(*new)),
            ),
            Fact::Obsolete { term, axiom } => {
                about(*term, " is deprecated, but used in: ").then(&self.axiom(*axiom))
            }
            Fact::Profile { violation, term } => {
                let part =
                    term.map_or_else(|| self.axiom(violation.part), |term| names.title(term));
                let complaint = format!(" {}: ", super::profile::complaint(violation.kind));
                part.and(Role::Plain, &complaint).then(&self.axiom(violation.axiom))
            }
            Fact::SecondLabel { term, labels } => {
                let [first, second] = labels.each_ref().map(|(label, file)| {
                    names
                        .words(*label)
                        .clipped(self.room())
                        .and(Role::Plain, &format!(" in {file}"))
                });
                let named = Words::from(format!("{} is ", names.id(*term))).then(&first);
                named.and(Role::Plain, ", and also ").then(&second).and(Role::Plain, IF_TWO_TERMS)
            }
            Fact::Stray(stray) => {
                crate::report::merge::stray(names, stray, ["the target", "the branch"])
            }
            Fact::IdClash { term, labels, is_certain: false } => {
                let [target, branch] = labels.map(|label| names.words(label).clipped(self.room()));
                let new = format!("{} is new in the target (", names.id(*term));
                let both = Words::from(new).then(&target).and(Role::Plain, ") and in the branch (");
                both.then(&branch).and(Role::Plain, ")").and(Role::Plain, IF_TWO_TERMS)
            }
            Fact::IdClash { term, labels, .. } => {
                let [target, branch] = labels.map(|label| names.words(label).clipped(self.room()));
                Words::from(format!("{} is ", names.id(*term)))
                    .then(&target)
                    .and(Role::Plain, " in the target, and ")
                    .then(&branch)
                    .and(Role::Plain, " in the branch")
            }
            Fact::Reused(reuse) => super::ids::reused(&self.narrator, reuse),
            Fact::Dangling(one) => super::ids::dangling(&self.narrator, one, self.axiom(one.axiom)),
            Fact::ImportClash { ontology, files } => {
                format!("<{ontology}> is read from {}", files.join(" and ")).into()
            }
            Fact::Unwatched(names) => format!(
                "the config watches by {}, which takes in no term; correct it",
                names.join(", ")
            )
            .into(),
            Fact::Together(harm) => {
                let alone = Finding { fact: (**harm).clone(), ..finding.clone() };
                let harm = match alone.fact {
                    Fact::Inconsistent(_) => "the ontology is inconsistent".into(),
                    _ => self.sentence(&alone),
                };
                Words::from("once merged with the target: ").then(&harm)
            }
            Fact::MissingImport(iri) => format!("<{iri}> was not found").into(),
            Fact::Unread(unread) => notes::unread(unread).into(),
            Fact::AmbiguousImport(_, error) => error.to_string().into(),
            Fact::OldUnreadable(fault) => {
                format!("there is nothing to compare with: {}", fault.headline()).into()
            }
            Fact::Unreadable(fault, _) => fault.headline().into(),
            Fact::Deleted => "the file was deleted".into(),
            Fact::Emptied => "the ontology was emptied: it has no term left".into(),
            Fact::Unlisted => "the file was moved, but the config still lists its old path".into(),
        }
    }

    fn line(&self, finding: &Finding) -> Line {
        let store = self.narrator.names.store();
        let line = match &finding.fact {
            Fact::Entailment(change, witness) => self.narrator.consequence(*change, witness),
            Fact::Shape(found) => {
                let place = finding.causes.last().map(|&edit| self.edit(edit).remark);
                let line = Line {
                    remark: place.unwrap_or_default(),
                    ..Line::plain(self.sentence(finding))
                };
                line.above(shape_lines(&self.narrator.names, found))
            }
            Fact::Unreadable(fault, _) => {
                let excerpt = fault.excerpt().into_iter().flatten();
                let unwrapped = excerpt.map(|line| Line::new(Mark::Command, line));
                Line::plain(self.sentence(finding)).above(unwrapped.collect())
            }
            _ => Line::plain(self.sentence(finding)),
        };
        Line {
            about: finding.fact.terms().iter().map(|&term| store.iri_of(term)).collect(),
            ..line
        }
    }

    /// Without its annotations, which bear on no rule.
    pub fn axiom(&self, axiom: Id) -> Words {
        self.narrator.names.words(axiom).clipped(self.room())
    }

    /// A page can open a long text, so there it is whole.
    fn room(&self) -> usize {
        if self.narrator.is_page() { usize::MAX } else { AXIOM }
    }

    fn edit(&self, edit: EditId) -> Line {
        if self.narrator.is_page() {
            return self.narrator.placed_edit(edit);
        }
        let entry = &self.judged.entry;
        let edit = &entry.comparison.edits[edit];
        let mark = if edit.change == Change::Removed { Mark::Removed } else { Mark::Added };
        let line = Line::new(
            mark,
            self.narrator.names_in(edit.change).words(edit.axiom).clipped(self.room()),
        );
        let place = match (entry.file_of(edit), edit.line) {
            (file, 0) => file.to_owned(),
            (file, number) => format!("{file}:{number}"),
        };
        line.remarked(Tone::Calm, Words::new(Role::Code, &place))
    }

    fn lines(&self, group: &[&Finding]) -> Vec<Line> {
        let Finding { fact, causes, .. } = group[0];
        let is_minor = |one| self.rank(one).is_some_and(|rank| rank >= (false, Kind::Combination));
        let major = group.iter().filter(|one| !is_minor(one));
        let told = major.clone().filter(|one| !is_derived(one)).count().clamp(1, CONSEQUENCES);
        let mut consequences: Vec<Line> = group[..told].iter().map(|one| self.line(one)).collect();
        // The summary has counted what is inherited, and what shows only in combination.
        consequences.extend(match fact {
            Fact::Entailment(..) => more(
                major.filter(|one| !is_derived(one)).count().saturating_sub(told),
                "more consequence",
            ),
            _ if fact.is_harm() => {
                let store = self.narrator.names.store();
                let mut terms = group[told..].iter().flat_map(|one| one.fact.terms());
                let are_classes = terms.all(|&term| store.op(term) == Op::Class);
                more(
                    group.len() - told,
                    if are_classes { "dependent class" } else { "dependent term" },
                )
            }
            _ => more(group.len() - told, "more consequence"),
        });
        let is_lost = matches!(fact, Fact::Expectation(one, _) if one.must_hold);
        let (claim, justification) = match fact {
            Fact::Expectation(
                _,
                Breach::Broken { statement, justification }
                | Breach::Unmet { statement, justification },
            ) => (Claim::Follows(*statement), justification),
            Fact::Expectation(..) => return consequences,
            Fact::Inconsistent(justification) => (Claim::Inconsistent, justification),
            Fact::Unsatisfiable(found) => (Claim::Empty(found.class), &found.justification),
            Fact::Equivalence(found) => (Claim::Equivalent(&found.classes), &found.justification),
            Fact::Removed { .. }
            | Fact::MissingImport(_)
            | Fact::Obsolete { .. }
            | Fact::Reused(_)
            | Fact::Dangling(_) => {
                return consequences;
            }
            _ => {
                let mut edits: Vec<Line> =
                    causes.iter().take(EDITS).map(|&e| self.edit(e)).collect();
                let Some(last) = edits.last_mut() else { return consequences };
                last.children.extend(more(causes.len().saturating_sub(EDITS), "more edit"));
                last.children.extend(consequences);
                return edits;
            }
        };
        let version = if is_lost { Change::Removed } else { Change::Added };
        consequences[0].children = self.narrator.argument(version, claim, justification, causes);
        consequences
    }

    pub fn section(&self) -> Section {
        let (mut hunks, mut notes, mut totals) = (Vec::new(), Vec::new(), Vec::new());
        let most = if self.is_of_one_version { GROUPS_OF_A_VERSION } else { GROUPS };
        let by_rule = self.judged.findings.chunk_by(|a, b| a.ground == b.ground);
        for (findings, groups) in by_rule.zip(self.groups()) {
            let Finding { ground, level, .. } = findings[0];
            let (tone, word) = match level {
                Level::Deny => (Tone::Alarm, "denied"),
                _ => (Tone::Warning, "warning"),
            };
            let (shown, rest) = groups.split_at(groups.len().min(most));
            let mut lines: Vec<Line> = shown.iter().flat_map(|group| self.lines(group)).collect();
            lines.extend(match findings[0].fact {
                Fact::Entailment(..) => more(rest.len(), "more cause"),
                _ => more(rest.iter().map(Vec::len).sum(), "more finding"),
            });
            // A warning that is one sentence needs no heading.
            if let (Level::Warn, [only]) = (level, &lines[..])
                && only.children.is_empty()
            {
                let title = Words::new(Role::Strong, &format!("{}: ", ground.name()));
                notes.push(Line { words: title.then(&only.words), ..only.clone() });
            } else {
                let remark = Remark::new(tone, format!("{word}: {}", self.description(ground)));
                hunks.push(Hunk {
                    heading: ground.name().into(),
                    remark,
                    lines,
                    ..Hunk::default()
                });
            }
            let terms = findings.iter().flat_map(|one| one.fact.terms());
            let terms: Set<&Id> = terms.filter(|&&term| term > Id::NOTHING).collect();
            let rule = Words::new(Role::Code, ground.name());
            totals.push(match terms.len() {
                // The summary counts these, as a report does.
                _ if matches!(findings[0].fact, Fact::Entailment(..)) => rule,
                0 => rule,
                terms => rule.and(Role::Plain, &format!(": {}", count(terms, "term"))),
            });
        }
        notes.extend(self.why_imports_are_missing());
        let is_open = |one: &Finding| one.ground == Ground::Rule(Rule::Undecided);
        let is_only_open = self.judged.findings.iter().any(is_open)
            && self.judged.findings.iter().all(|one| is_open(one) || one.level != Level::Deny);
        let (tone, verdict) = match (self.judged.is_blocked(), self.is_of_one_version) {
            (true, false) => (Tone::Alarm, "blocked"),
            (false, false) => (Tone::Warning, "passed with warnings"),
            (_, true) if is_only_open => (Tone::Warning, "not known to be healthy"),
            (true, true) => (Tone::Alarm, "not healthy"),
            (false, true) if totals.is_empty() => (Tone::Calm, "healthy"),
            (false, true) => (Tone::Warning, "healthy, with warnings"),
        };
        if totals.is_empty() {
            let comparison = &self.judged.entry.comparison;
            totals.push(Words::from(match (comparison.consistency[1].known(), comparison.logic) {
                (Some(true), _) => "consistent; no rule finds anything",
                (_, Logic::El) => "no rule finds anything in EL",
                (_, Logic::Dl) => "no rule finds anything",
            }));
        }
        let headline = Words::new(Role::Code, &self.judged.entry.path).and(Role::Plain, ": ");
        let headline = headline.and(Role::Strong, verdict).and(Role::Plain, " (");
        let headline = headline.then(&Words::join(totals, &"; ".into())).and(Role::Plain, ")");
        Section { tone, headline, summary: self.summary(), hunks, notes }
    }

    pub fn description(&self, ground: Ground) -> &'static str {
        match ground {
            _ if !self.is_of_one_version => description(ground),
            Ground::Rule(Rule::Unsatisfiable) => "a class or property can have no members",
            Ground::Rule(Rule::Equivalent) => "classes are equivalent without being asserted so",
            Ground::Rule(Rule::Expectation) => "a statement under `expect` is not met",
            Ground::Rule(Rule::Undecided) => "harm is not ruled out",
            _ => description(ground),
        }
    }

    /// What the lost and gained entailments among the findings come to.
    fn summary(&self) -> Vec<Words> {
        let (store, edits) = (self.narrator.names.store(), &self.judged.entry.comparison.edits);
        let ways = &[Change::Removed, Change::Added].map(|wanted| {
            let witnesses = self.judged.findings.iter().filter_map(|one| match &one.fact {
                Fact::Entailment(change, witness) if *change == wanted => {
                    Some(Witness { causes: one.causes.clone(), ..witness.clone() })
                }
                _ => None,
            });
            let live = witnesses.filter(|one| !one.is_moot(store, self.narrator.patterns()));
            Tally::new(store, edits, &live.collect::<Vec<_>>())
        });
        let counts = Counts { store, ways };
        let head = counts.headline();
        let head = (!head.is_empty()).then(|| head.join("; ") + ".");
        let all: Vec<String> = head.into_iter().chain(counts.lesser()).collect();
        Vec::from_iter((!all.is_empty()).then(|| all.join(" ").into()))
    }

    /// How much a finding means to a user of the ontology. Less is more.
    fn rank(&self, finding: &Finding) -> Option<(bool, Kind)> {
        let Fact::Entailment(_, witness) = &finding.fact else { return None };
        let store = self.narrator.names.store();
        let witness = Witness { causes: finding.causes.clone(), ..witness.clone() };
        let kind = witness.kind(store, &self.judged.entry.comparison.edits);
        Some((witness.is_moot(store, self.narrator.patterns()), kind.unwrap_or(Kind::Combination)))
    }

    fn why_imports_are_missing(&self) -> impl Iterator<Item = Line> {
        let Judged { entry, findings, .. } = self.judged;
        let lacks = |one: &Finding| matches!(one.fact, Fact::MissingImport(_) | Fact::Unread(_));
        let is_told = findings.iter().any(lacks);
        entry.notes.iter().filter(move |_| is_told).filter_map(|note| match note {
            Note::NotRead(repo::Error::Ambiguous { .. }) => None,
            Note::NotRead(error) => Some(Line::plain(error.headline())),
            _ => None,
        })
    }

    /// The options that name the harm that the change does.
    pub fn harm(&self) -> Vec<Vec<String>> {
        let denied = || self.judged.findings.iter().filter(|one| one.level == Level::Deny);
        let unsatisfiable = denied().filter(|one| matches!(one.fact, Fact::Unsatisfiable(_)));
        let unsatisfiable: Set<&Id> = unsatisfiable.flat_map(|one| one.fact.terms()).collect();
        let names = &self.narrator.names;
        let option = |one: &Finding| match &one.fact {
            Fact::Unsatisfiable(found)
                if found.root.is_some_and(|root| unsatisfiable.contains(&root)) =>
            {
                None
            }
            Fact::Inconsistent(_) => Some(vec!["--inconsistent".to_owned()]),
            fact if fact.is_harm() => {
                let class = fact.terms().iter().map(|&class| names.full_id(class)).min()?;
                Some(vec![format!("--{}", one.ground.name()), class])
            }
            _ => None,
        };
        denied().filter_map(option).collect()
    }
}

/// Whether a finding only repeats another.
fn is_derived(finding: &Finding) -> bool {
    match &finding.fact {
        Fact::Entailment(_, witness) => matches!(witness.relation, Relation::Inherited(_)),
        Fact::Unsatisfiable(found) => found.root.is_some(),
        _ => false,
    }
}

pub(super) fn more(left_out: usize, noun: &str) -> Option<Line> {
    (left_out > 0).then(|| Line::new(Mark::Fold, format!("and {}", count(left_out, noun))))
}

fn description(ground: Ground) -> &'static str {
    match ground {
        Ground::Unreadable => "the ontology cannot be read",
        Ground::Deleted => "a watched ontology is gone",
        Ground::AlreadyUnsatisfiable => "an edited class could have no members before either",
        Ground::Moved => "an edit misses its term, which the other side has moved",
        Ground::Rule(Rule::Lost) => "an entailment about the watched terms is gone",
        Ground::Rule(Rule::Gained) => "there is a new entailment about the watched terms",
        Ground::Rule(Rule::SideEffect) => "a class that was not edited has other superclasses",
        Ground::Rule(Rule::Shape) => "a SHACL shape accepts other data than before",
        Ground::Rule(Rule::Thesaurus) => "concepts form a loop, or break a condition of SKOS",
        Ground::Rule(Rule::Inconsistent) => "from a contradiction, everything follows",
        Ground::Rule(Rule::Unsatisfiable) => "a class or property can no longer have members",
        Ground::Rule(Rule::Equivalent) => "classes became equivalent without being asserted so",
        Ground::Rule(Rule::Expectation) => "the change breaks a statement under `expect`",
        Ground::Rule(Rule::Undecided) => "the meaning may have changed",
        Ground::Rule(Rule::RemovedTerm) => "a term is gone, not deprecated",
        Ground::Rule(Rule::ObsoleteTerm) => "only what follows about deprecated terms changes",
        Ground::Rule(Rule::ObsoleteReference) => "a logical axiom refers to a deprecated term",
        Ground::Rule(Rule::Profile) => {
            "this is outside OWL 2 DL, so other reasoners may refuse the file"
        }
        Ground::Rule(Rule::IdClash) => "one new ID was given to two terms",
        Ground::Rule(Rule::IdReuse) => "an ID now stands for what another one did",
        Ground::Rule(Rule::Dangling) => "a reference leads to no term",
        Ground::Rule(Rule::ImportClash) => "the imports hold two versions of one ontology",
        Ground::Rule(Rule::MissingImport) => "the check was made without an import",
    }
}
