//! What release notes say: the step with its reasons, a table for each thing that was done to terms,
//! and a line for each import.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::layout::Block;
use super::{Changelog, step_name};
use crate::analysis::release::{Deed, Ground, Step, StepReason, TermChange};
use crate::difference::{Change, Kind, Side, Witness};
use crate::model::{Id, Map, Op, Set, vocabulary};
use crate::report::narrate::oddities::retyped;
use crate::report::words::{Role, Words, count, number};
use crate::report::{Narrator, Wording, notes};

/// The rows of a table of terms that came, went or have another name. A user looks for each of those.
const ROWS: usize = 500;
/// The rows of any other table.
const LESSER_ROWS: usize = 40;
/// The items in one cell.
const ITEMS: usize = 3;
/// The most edits to a term that are tried against each other.
const PAIRS: usize = 20;
/// The bytes of a label that is a name, and not a sentence.
const LABEL: usize = 100;
/// This many terms with the same change share a row.
const ALIKE: usize = 4;

struct Notes<'a> {
    changelog: &'a Changelog<'a>,
    narrators: &'a [Narrator<'a>],
    blocks: Vec<Block>,
    has_cut: bool,
}

/// The changes to one term.
type Run<'a> = Vec<&'a TermChange>;

pub fn blocks<'a>(changelog: &'a Changelog, narrators: &'a [Narrator<'a>]) -> Vec<Block> {
    let mut notes = Notes { changelog, narrators, blocks: Vec::new(), has_cut: false };
    notes.step();
    notes.tables();
    notes.rest();
    notes.blocks
}

impl<'a> Notes<'a> {
    fn step(&mut self) {
        let (release, [old, new]) = (self.changelog.release, &self.changelog.versions);
        let title = Words::from("Changes from ").and(Role::Code, old).and(Role::Plain, " to ");
        self.blocks.push(Block::Title(title.and(Role::Code, new)));
        let step = step_name(release.step);
        self.blocks.push(Block::Paragraph(Words::from(match (release.step, release.is_settled) {
            (Step::None, true) => "Nothing changed.".to_owned(),
            (Step::Major, _) => "This is a major release: it can break what builds on it.".to_owned(),
            (_, true) => format!("This is a {step} release: nothing that builds on it should break."),
            (Step::None, false) => "No change was found, but one is not ruled out.".to_owned(),
            (_, false) => format!(
                "This is at least a {step} release. A larger step is not ruled out, as some of what \
                 it does is undecided."
            ),
        })));
        let alike: Vec<_> = release.reasons.chunk_by(|a, b| a.ground == b.ground).collect();
        let items = |step: Step| -> Vec<Words> {
            let own = alike.iter().filter(|all| all[0].ground.step() == step);
            own.map(|all| self.reason(all)).collect()
        };
        let lesser = if release.step == Step::Patch { Step::Patch } else { Step::Minor };
        for (heading, items) in
            [("Breaking changes", items(Step::Major)), ("Compatible changes", items(lesser))]
        {
            if !items.is_empty() {
                self.blocks.extend([Block::Heading(heading.into()), Block::List(items)]);
            }
        }
    }

    /// A sentence for all reasons with one ground, with an example.
    fn reason(&self, all: &[StepReason]) -> Words {
        let StepReason { ground, entry, term, axiom } = all[0];
        let (narrator, store) = (&self.narrators[entry], self.changelog.store);
        let terms = all.iter().filter_map(|one| one.term).collect::<Set<_>>().len();
        let some = |one: &str, many: &str| {
            format!("{} {}", count(terms, "term"), if terms == 1 { one } else { many })
        };
        let about = match terms {
            0 => String::new(),
            _ => format!(" about {}", count(terms, "term")),
        };
        let (sentence, version) = match ground {
            Ground::Inconsistent => return "The ontology is now inconsistent.".into(),
            Ground::Rewritten => return "Axioms were rewritten, to the same effect.".into(),
            Ground::Annotated => return "Annotations changed.".into(),
            Ground::Added => return format!("{}.", some("is new", "are new")).into(),
            Ground::Deprecated => return format!("{} obsoleted.", some("is", "are")).into(),
            Ground::Revived => return format!("{} no longer obsolete.", some("is", "are")).into(),
            Ground::Unsatisfiable => {
                (some("can", "can") + " no longer have instances", Change::Added)
            }
            Ground::Tightened => (
                format!("{} may reject data that conformed", count(terms, "tightened shape")),
                Change::Added,
            ),
            Ground::Loosened => {
                (format!("{} may accept more data", count(terms, "loosened shape")), Change::Added)
            }
            Ground::Deleted => (some("is", "are") + " deleted", Change::Removed),
            Ground::NewIri => (some("has a new IRI", "have new IRIs"), Change::Removed),
            Ground::Reused => {
                (some("has", "have") + " an ID that stood for another", Change::Added)
            }
            Ground::Lost => (format!("Something{about} no longer follows"), Change::Removed),
            Ground::Gained => (format!("Something new follows{about}"), Change::Added),
            Ground::Constrained => {
                let limits = count(all.len(), "new constraint");
                (format!("{limits} may reject data that fitted before"), Change::Added)
            }
        };
        let example = match (ground, term, axiom) {
            (Ground::NewIri, Some(old), Some(new)) => {
                format!("<{}> is now <{}>", store.text(old), store.text(new)).into()
            }
            (_, _, Some(axiom)) => statement(narrator, version, axiom),
            (_, Some(term), None) => title(narrator.names_in(version), term),
            (_, None, None) => return format!("{sentence}.").into(),
        };
        let link = if all.len() == 1 { ": " } else { ". For example: " };
        Words::from(sentence + link).then(&example.as_role(Role::Code))
    }

    /// The changes of some kinds, term by term, in order of name.
    fn runs(&self, is_wanted: impl Fn(&TermChange) -> bool) -> Vec<Run<'a>> {
        let mut run_by_term: Map<Id, Run> = Map::default();
        for one in self.changelog.release.changes.iter().filter(|one| is_wanted(one)) {
            run_by_term.entry(one.term).or_default().push(one);
        }
        let mut runs: Vec<Run> = run_by_term.into_values().collect();
        runs.sort_by_cached_key(|run| self.narrators[run[0].entry].names.sort_key(run[0].term));
        runs
    }

    fn of_deed(&self, deed: Deed) -> Vec<Run<'a>> {
        self.runs(|one| one.deed == deed && !one.is_of_new_term)
    }

    fn name(&self, run: &Run, version: Change) -> Words {
        title(self.narrators[run[0].entry].names_in(version), run[0].term)
    }

    /// What a term had and has. Numbers that only got another type read alike for every term, so that
    /// those which got another value stand out.
    fn cells(&self, run: &Run) -> [Words; 2] {
        let (store, names) = (self.changelog.store, &self.narrators[run[0].entry].names);
        let [old, new]: [Vec<Id>; 2] =
            [0, 1].map(|side| run.iter().filter_map(|one| [one.old, one.new][side]).collect());
        let types = |&old: &Id| new.iter().find_map(|&new| retyped(store, old, new));
        let is_paired = run[0].deed == Deed::Axiom && old.len() == new.len() && old.len() <= PAIRS;
        match old.iter().filter(|_| is_paired).map(types).collect::<Option<Vec<_>>>().as_deref() {
            Some([first, others @ ..]) if others.iter().all(|other| other == first) => {
                [("numbers of the type ", first[0]), ("the same numbers, of the type ", first[1])]
                    .map(|(start, kind)| Words::from(start).then(&names.term(kind)))
            }
            _ => [Change::Removed, Change::Added].map(|version| self.cell(run, version)),
        }
    }

    /// The old or the new values of some changes.
    fn cell(&self, run: &[&TermChange], version: Change) -> Words {
        let store = self.changelog.store;
        let value = |one: &&TermChange| {
            let (narrator, value) =
                (&self.narrators[one.entry], [one.old, one.new][version as usize]?);
            let names = narrator.names_in(version);
            Some(match store.op(value) {
                op if op.is_literal() => Words::new(Role::Code, store.text(value)),
                Op::Iri => title(names, value),
                op if op.is_entity() => names.term(value),
                _ => {
                    let words = names.statement(value, Id::NO_ANNOTATIONS, Some(one.term));
                    words.as_role(Role::Code)
                }
            })
        };
        let mut values: Vec<Words> = run.iter().filter_map(value).collect();
        if values.len() > ITEMS + 1 && !self.changelog.is_whole {
            let more = values.split_off(ITEMS).len();
            values.push(format!("and {} more", number(more)).into());
        }
        Words::join(values, &"; ".into())
    }

    fn table(&mut self, heading: &str, titles: &[&str], rows: Vec<Vec<Words>>, most: usize) {
        self.counted_table(heading, rows.len(), titles, rows, most);
    }

    fn counted_table(
        &mut self,
        heading: &str,
        terms: usize,
        titles: &[&str],
        mut rows: Vec<Vec<Words>>,
        most: usize,
    ) {
        if rows.is_empty() {
            return;
        }
        let is_cut = !self.changelog.is_whole && rows.len() > most + most / 4;
        let more = if is_cut { rows.split_off(most).len() } else { 0 };
        rows.insert(0, titles.iter().map(Words::from).collect());
        // A column that says nothing is left out.
        for column in (1..titles.len()).rev() {
            if rows[1..].iter().all(|row| row[column].is_empty()) {
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self.blocks.push(Block::Heading(format!("{heading} ({})", number(terms))));
        self.blocks.push(Block::Table(rows));
        if is_cut {
            self.blocks.push(Block::Paragraph(format!("And {}.", count(more, "more row")).into()));
            self.has_cut = true;
        }
    }

    /// A row for each term with what it had and has. Many that changed alike share one, and the
    /// largest groups come first. Inferred relations come after all else.
    fn before_and_after(&mut self, heading: &str, titles: [&str; 3], runs: Vec<Run>) {
        let mut runs_by_cells: BTreeMap<[Words; 2], Vec<usize>> = BTreeMap::new();
        for (at, run) in runs.iter().enumerate() {
            runs_by_cells.entry(self.cells(run)).or_default().push(at);
        }
        let mut rows: Vec<(_, Vec<Words>)> = Vec::new();
        for (cells, members) in runs_by_cells {
            let is_shared = members.len() >= ALIKE && !self.changelog.is_whole;
            for group in members.chunks(if is_shared { members.len() } else { 1 }) {
                let mut terms = self.name(&runs[group[0]], Change::Added);
                if is_shared {
                    let name = |&at: &usize| {
                        self.narrators[runs[at][0].entry].names.term(runs[at][0].term)
                    };
                    let first = Words::join(group[..ITEMS].iter().map(name), &", ".into());
                    terms = first
                        .and(Role::Plain, &format!(" and {} more", number(group.len() - ITEMS)));
                    self.has_cut = true;
                }
                let row = [terms].into_iter().chain(cells.clone()).collect();
                let is_of_relations = runs[group[0]].iter().all(|one| {
                    let (store, said) = (self.changelog.store, one.old.or(one.new));
                    one.deed == Deed::Inferred
                        && said.is_some_and(|it| Kind::of(store, it) == Kind::Relation)
                });
                rows.push(((is_of_relations, Reverse(group.len()), group[0]), row));
            }
        }
        rows.sort_by_key(|row| row.0);
        let rows = rows.into_iter().map(|row| row.1).collect();
        self.counted_table(heading, runs.len(), &titles, rows, LESSER_ROWS);
    }

    fn tables(&mut self) {
        let parents = self.runs(|one| one.is_of_new_term && one.deed == Deed::Moved);
        let parents: Map<Id, Run> = parents.into_iter().map(|run| (run[0].term, run)).collect();
        let inferred = self.changelog.entries.iter().flat_map(|it| &it.comparison.new_terms);
        let store = self.changelog.store;
        let inferred: Map<Id, &[Id]> =
            inferred.map(|new| (store.iri_of(new.term), &new.parents[..])).collect();
        let row = |run: &Run| {
            let place = match (parents.get(&run[0].term), inferred.get(&run[0].term)) {
                (Some(stated), _) => self.cell(stated, Change::Added),
                (None, inferred) => {
                    let parent = |&it: &Id| TermChange { new: Some(it), ..*run[0] };
                    let all: Vec<_> = inferred.into_iter().copied().flatten().map(parent).collect();
                    self.cell(&Vec::from_iter(&all), Change::Added)
                }
            };
            vec![self.name(run, Change::Added), place]
        };
        let rows = self.of_deed(Deed::Added).iter().map(row).collect();
        self.table("New terms", &["Term", "Under"], rows, ROWS);

        for (deed, heading, title, [term, other]) in [
            (Deed::Obsoleted, "Obsoleted terms", "Replaced by", [Change::Removed, Change::Added]),
            (Deed::Deleted, "Deleted terms", "Merged into", [Change::Removed, Change::Added]),
            (Deed::Reused, "Reused IDs", "Was", [Change::Added, Change::Removed]),
            (Deed::Revived, "No longer obsolete", "", [Change::Added; 2]),
            (Deed::Tightened, "Tightened shapes", "On", [Change::Added; 2]),
            (Deed::Loosened, "Loosened shapes", "On", [Change::Added; 2]),
        ] {
            let row = |run: &Run| vec![self.name(run, term), self.cell(run, other)];
            let rows = self.of_deed(deed).iter().map(row).collect();
            self.table(heading, &["Term", title], rows, ROWS);
        }
        self.new_iris();

        // A first label, or one in one more language, is no new name.
        let renamed =
            self.runs(|it| it.deed == Deed::Renamed && it.old.is_some() && it.new.is_some());
        let row = |run: &Run| {
            let id = self.narrators[run[0].entry].names.id(run[0].term);
            let [old, new] = [Change::Removed, Change::Added].map(|it| self.cell(run, it));
            vec![Words::new(Role::Code, &id), old, new]
        };
        let rows = renamed.iter().map(row).collect();
        self.table("Renamed terms", &["Term", "Was", "Is"], rows, ROWS);

        let (moved, axioms) = (self.of_deed(Deed::Moved), self.of_deed(Deed::Axiom));
        self.before_and_after(
            "Moved terms",
            ["Term", "No longer directly under", "Now under"],
            moved,
        );
        self.before_and_after("Redefined in axioms", ["Term", "Removed", "Added"], axioms);
        let reworded = self.runs(|one| one.deed == Deed::Definition && one.old.is_some());
        let row = |run: &Run| {
            let text = self.cell(run, Change::Added);
            let text = if text.is_empty() { "none".into() } else { text };
            vec![self.name(run, Change::Added), text]
        };
        let rows = reworded.iter().map(row).collect();
        self.table("Redefined in words", &["Term", "Definition now"], rows, LESSER_ROWS);
        let inferred = self.of_deed(Deed::Inferred);
        self.before_and_after("Changed only by inference", ["Term", "Lost", "Gained"], inferred);
    }

    /// A move of many terms between two namespaces is one row.
    fn new_iris(&mut self) {
        let (store, runs) = (self.changelog.store, self.of_deed(Deed::NewIri));
        let mut runs_by_move: BTreeMap<Option<[&str; 2]>, Vec<&Run>> = BTreeMap::new();
        let iris =
            |run: &Run| [run[0].term, run[0].new.unwrap_or(run[0].term)].map(|it| store.text(it));
        for run in &runs {
            let [old, new] = iris(run).map(vocabulary::split);
            runs_by_move.entry((old.1 == new.1).then_some([old.0, new.0])).or_default().push(run);
        }
        let code = |text: &str| Words::new(Role::Code, text);
        let mut rows = Vec::new();
        let mut moves = Vec::from_iter(runs_by_move);
        moves.sort_by_key(|(spaces, runs)| (spaces.is_none(), Reverse(runs.len())));
        for (spaces, runs) in moves {
            let name = |run: &&Run| {
                self.narrators[run[0].entry].names.term(run[0].new.unwrap_or(run[0].term))
            };
            match spaces.filter(|_| runs.len() >= ALIKE && !self.changelog.is_whole) {
                Some(spaces) => {
                    let first = Words::join(runs[..ITEMS].iter().map(name), &", ".into());
                    let terms = first
                        .and(Role::Plain, &format!(" and {} more", number(runs.len() - ITEMS)));
                    let [old, new] = spaces.map(|space| code(&format!("{space}…")));
                    rows.push(vec![terms, old, new]);
                    self.has_cut = true;
                }
                None => rows.extend(runs.iter().map(|run| {
                    let [old, new] = iris(run).map(code);
                    vec![name(run), old, new]
                })),
            }
        }
        self.counted_table("New IRIs", runs.len(), &["Term", "Was", "Is"], rows, ROWS);
    }

    /// What is only counted, the imports, and what limits the notes.
    fn rest(&mut self) {
        let mut items: Vec<Words> = Vec::new();
        let mut tell = |deed, is_wanted: fn(&TermChange) -> bool, what: &str| {
            let changes = self.changelog.release.changes.iter();
            let wanted =
                changes.filter(|it| it.deed == deed && !it.is_of_new_term && is_wanted(it));
            let terms = wanted.map(|one| one.term).collect::<Set<_>>().len();
            items.extend((terms > 0).then(|| format!("{} {what}.", count(terms, "term")).into()));
        };
        tell(Deed::Definition, |one| one.old.is_none(), "got a definition");
        tell(Deed::Renamed, |one| one.old.is_none(), "got a label");
        tell(Deed::Renamed, |one| one.new.is_none(), "lost a label");
        tell(Deed::Synonym, |_| true, "had synonyms added or removed");
        tell(Deed::Annotation, |_| true, "had other annotations changed");
        self.list("Other changes", items);

        let mut seen = Set::default();
        let imports = self.narrators.iter().flat_map(|narrator| {
            narrator.imports().changed.iter().map(move |import| (narrator, import))
        });
        let imports = imports.filter(|(_, import)| seen.insert(import.file));
        let items = imports.map(|(narrator, import)| narrator.import(import)).collect();
        self.list("Imports", items);
        self.list(
            "Limits of these notes",
            limits(self.changelog).iter().map(Words::from).collect(),
        );
        if self.has_cut {
            let start = Words::from("For every term, run ");
            let command = start.and(Role::Code, "git owl changelog --all");
            self.blocks.push(Block::Paragraph(command.and(Role::Plain, ".")));
        }
    }

    fn list(&mut self, heading: &str, items: Vec<Words>) {
        if !items.is_empty() {
            self.blocks.extend([Block::Heading(heading.into()), Block::List(items)]);
        }
    }
}

fn title(names: &Wording, term: Id) -> Words {
    match names.label(term) {
        Some(label) if label.len() > LABEL => Words::new(Role::Code, &names.id(term)),
        _ => names.title(term),
    }
}

/// A statement that was lost (`Change::Removed`) or gained, as a report words it.
pub fn statement(narrator: &Narrator, change: Change, axiom: Id) -> Words {
    let witness = Witness { example: Some(axiom), ..Witness::new(Side::Axiom, None) };
    narrator.consequence(change, &witness).words
}

/// What was not read or not decided, a sentence each.
pub fn limits(changelog: &Changelog) -> Vec<String> {
    let (entries, mut limits) = (changelog.entries, Vec::new());
    for entry in entries {
        limits
            .extend(entry.unread.iter().map(|one| format!("Not checked: {}.", notes::unread(one))));
        limits.extend(entry.notes.iter().map(notes::sentence));
    }
    let missing: Set<&String> = entries.iter().flat_map(|it| &it.new.missing_imports).collect();
    if !missing.is_empty() {
        limits.push(format!("They were made without {}.", count(missing.len(), "missing import")));
    }
    if !changelog.release.is_settled {
        limits.push("What is undecided is listed by git owl diff.".to_owned());
    }
    let mut seen = Set::default();
    limits.retain(|sentence| seen.insert(sentence.clone()));
    limits
}
