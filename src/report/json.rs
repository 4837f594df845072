//! The report for scripts. `docs/reports.md` describes each field, and the fields are a promise.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::narrate::imports::fate_word;
use super::vocabularies::{FaultJson, ShapeJson, fault_json, shape_json};
use super::{Report, keys, notes};
use crate::analysis::Entry;
use crate::analysis::ownership::{Import, Imports};
use crate::difference::{
    Change, Claim, Consistency, Direction, Edit, EditId, Effect, Logic, Pattern, Patterns,
    Relation, Side, Unsupported, Verdict, Witness, argue,
};
use crate::model::{AxiomKind, Id, Store};
use crate::syntax::functional;

pub const FORMAT: u32 = 1;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(&mut out, &value(report))?;
    out.write_all(b"\n")?;
    out.flush()
}

/// The whole report, for a command that wraps it in JSON of its own.
pub fn value<'a>(report: &'a Report) -> impl Serialize + 'a {
    value_at_least(report, Verdict::Same)
}

/// Likewise, with no milder verdict than `least`, for a report that leaves some ontology out.
pub fn value_at_least<'a>(report: &'a Report, least: Verdict) -> impl Serialize + 'a {
    let ontologies = report.entries.iter().map(|entry| ontology(report.store, entry)).collect();
    ReportJson { format: FORMAT, verdict: verdict(report.verdict().max(least)), ontologies }
}

/// One item of `ontologies`.
pub fn entry<'a>(store: &'a Store, entry: &'a Entry) -> impl Serialize + 'a {
    ontology(store, entry)
}

/// What is wrong with the new version of an entry, in the fields that a comparison has for it.
pub fn harm<'a>(store: &'a Store, entry: &'a Entry) -> impl Serialize + 'a {
    let whole = ontology(store, entry);
    HarmJson {
        path: whole.path,
        logic: whole.logic,
        consistent: whole.consistent.new,
        inconsistency: whole.inconsistency.new,
        unsatisfiable: whole.unsatisfiable,
        unsatisfiable_properties: whole.unsatisfiable_properties,
        equivalences: whole.equivalences,
        undecided: whole.gained.undecided,
        missing_imports: whole.missing_imports,
        notes: whole.notes,
    }
}

#[derive(Serialize)]
struct HarmJson<'a> {
    path: &'a str,
    logic: &'static str,
    consistent: Option<bool>,
    inconsistency: Option<InconsistencyJson<'a>>,
    unsatisfiable: Vec<UnsatisfiableJson<'a>>,
    unsatisfiable_properties: Vec<EmptyPropertyJson<'a>>,
    equivalences: Vec<EquivalenceJson<'a>>,
    undecided: Vec<UndecidedJson<'a>>,
    missing_imports: Vec<&'a str>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct ReportJson<'a> {
    format: u32,
    verdict: &'static str,
    ontologies: Vec<OntologyJson<'a>>,
}

#[derive(Serialize)]
struct OntologyJson<'a> {
    path: &'a str,
    old_path: Option<&'a str>,
    verdict: &'static str,
    logic: &'static str,
    queries: &'static str,
    equivalent: bool,
    consistent: Versions<Option<bool>>,
    inconsistency: Versions<Option<InconsistencyJson<'a>>>,
    watched: usize,
    affected: usize,
    hidden_from_hierarchy: usize,
    edits: Vec<EditJson<'a>>,
    renames: Vec<RenameJson<'a>>,
    lost: DirectionJson<'a>,
    gained: DirectionJson<'a>,
    unsatisfiable: Vec<UnsatisfiableJson<'a>>,
    unsatisfiable_properties: Vec<EmptyPropertyJson<'a>>,
    already_unsatisfiable: Vec<&'a str>,
    equivalences: Vec<EquivalenceJson<'a>>,
    shapes: Vec<ShapeJson<'a>>,
    thesaurus: Vec<FaultJson<'a>>,
    new_terms: Vec<NewTermJson<'a>>,
    removed_terms: Vec<&'a str>,
    unchecked: Vec<EditId>,
    not_reasoned: Vec<NotReasonedJson>,
    missing_imports: Vec<&'a str>,
    missing_imports_old: &'a [String],
    missing_imports_new: &'a [String],
    unread_imports: Vec<&'a str>,
    imports: Vec<ImportJson<'a>>,
    notes: Vec<String>,
}

#[derive(Serialize)]
pub struct ImportJson<'a> {
    file: &'a str,
    edits: usize,
    added_terms: usize,
    dropped_terms: usize,
    used_terms: Vec<UsedJson<'a>>,
}

#[derive(Serialize)]
struct UsedJson<'a> {
    term: &'a str,
    change: &'static str,
}

pub fn import<'a>(store: &'a Store, import: &Import<'a>) -> ImportJson<'a> {
    let used = |&(fate, term): &_| UsedJson { term: store.text(term), change: fate_word(fate) };
    ImportJson {
        file: import.file,
        edits: import.edits.len(),
        added_terms: import.added,
        dropped_terms: import.dropped,
        used_terms: import.used.iter().map(used).collect(),
    }
}

#[derive(Serialize)]
struct EditJson<'a> {
    id: EditId,
    change: &'static str,
    kind: &'static str,
    axiom: Functional<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    annotations: Vec<String>,
    file: &'a str,
    line: Option<u32>,
    subject: Option<&'a str>,
    effect: Option<&'static str>,
    pattern: Option<&'static str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    imported: bool,
}

#[derive(Serialize)]
struct RenameJson<'a> {
    old: &'a str,
    new: &'a str,
    edits: &'a [EditId],
}

#[derive(Serialize)]
struct DirectionJson<'a> {
    differs: Option<bool>,
    witnesses: Witnesses<'a>,
    further: Witnesses<'a>,
    undecided: Vec<UndecidedJson<'a>>,
    through: Vec<&'a str>,
}

#[derive(Serialize)]
struct WitnessJson<'a> {
    side: &'static str,
    kind: Option<&'static str>,
    term: Option<&'a str>,
    example: Option<Functional<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    query: Option<String>,
    causes: &'a [EditId],
    relation: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inherits: Option<usize>,
    in_hierarchy: bool,
    confirmed: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    justification: Vec<String>,
}

#[derive(Serialize)]
struct UndecidedJson<'a> {
    side: &'static str,
    term: Option<&'a str>,
    reason: &'static str,
}

#[derive(Serialize)]
struct UnsatisfiableJson<'a> {
    class: &'a str,
    root: Option<&'a str>,
    confirmed: bool,
    causes: &'a [EditId],
    justification: Vec<String>,
}

#[derive(Serialize)]
struct EmptyPropertyJson<'a> {
    property: &'a str,
    root: Option<&'a str>,
    confirmed: bool,
    causes: &'a [EditId],
    justification: Vec<String>,
}

#[derive(Serialize)]
struct Versions<T> {
    old: T,
    new: T,
}

impl<T> From<[T; 2]> for Versions<T> {
    fn from([old, new]: [T; 2]) -> Versions<T> {
        Versions { old, new }
    }
}

#[derive(Serialize)]
struct InconsistencyJson<'a> {
    causes: &'a [EditId],
    justification: Vec<String>,
}

#[derive(Serialize)]
struct EquivalenceJson<'a> {
    classes: Vec<&'a str>,
    causes: &'a [EditId],
    justification: Vec<String>,
}

#[derive(Serialize)]
struct NewTermJson<'a> {
    term: &'a str,
    parents: Vec<&'a str>,
}

#[derive(Serialize)]
struct NotReasonedJson {
    reason: &'static str,
    construct: Option<&'static str>,
    axioms: usize,
}

/// An axiom that is put into words only as it is written, so that one is held at a time.
struct Functional<'a>(&'a Store, Id);

impl Serialize for Functional<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&functional::axiom(self.0, self.1))
    }
}

/// Likewise witnesses, with the edits that they name.
struct Witnesses<'a>(&'a Store, &'a [Witness], &'a [Edit]);

impl<'a> Serialize for Witnesses<'a> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // The terms lie all over the store, and are fetched sooner in batches than one by one.
        let batch = |batch: &'a [Witness]| -> Vec<_> {
            let terms = batch.iter().filter_map(|found| found.term);
            self.0.fetch_texts(terms.collect());
            batch.iter().map(|found| witness(self.0, found, self.2)).collect()
        };
        serializer.collect_seq(self.1.chunks(256).flat_map(batch))
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

fn iris<'a>(store: &'a Store, terms: &[Id]) -> Vec<&'a str> {
    sorted(terms.iter().map(|&term| store.text(term)))
}

fn argument(store: &Store, claim: Claim, axioms: &[Id]) -> Vec<String> {
    let steps = if axioms.is_empty() { Vec::new() } else { argue(store, claim, axioms) };
    steps.iter().map(|step| functional::axiom(store, step.axiom)).collect()
}

fn axioms(store: &Store, ids: &[Id]) -> Vec<String> {
    sorted(ids.iter().map(|&id| functional::axiom(store, id)))
}

fn ontology<'a>(store: &'a Store, entry: &'a Entry) -> OntologyJson<'a> {
    let Entry { old, new, comparison, .. } = entry;
    let patterns = Patterns::new(store, comparison);
    let imports = Imports::of(store, entry, &patterns);
    let edits = comparison.edits.iter().enumerate();
    let renames = comparison.renames.iter().map(|rename| RenameJson {
        old: store.text(rename.old),
        new: store.text(rename.new),
        edits: &rename.edits,
    });
    let unsatisfiable = comparison.unsatisfiable.iter().map(|found| UnsatisfiableJson {
        class: store.text(found.class),
        root: found.root.map(|root| store.text(root)),
        confirmed: found.unconfirmed.is_none(),
        causes: &found.causes,
        justification: argument(store, Claim::Empty(found.class), &found.justification),
    });
    let empty_properties = comparison.empty_properties.iter().map(|found| EmptyPropertyJson {
        property: store.text(found.class),
        root: found.root.map(|root| store.text(root)),
        confirmed: found.unconfirmed.is_none(),
        causes: &found.causes,
        justification: argument(store, Claim::Empty(found.class), &found.justification),
    });
    let inconsistency = comparison.consistency.each_ref().map(|version| match version {
        Consistency::Inconsistent { causes, justification } => Some(InconsistencyJson {
            causes,
            justification: argument(store, Claim::Inconsistent, justification),
        }),
        _ => None,
    });
    let equivalences = comparison.equivalences.iter().map(|found| EquivalenceJson {
        classes: iris(store, &found.classes),
        causes: &found.causes,
        justification: argument(store, Claim::Equivalent(&found.classes), &found.justification),
    });
    let mut new_terms: Vec<_> = (comparison.new_terms.iter())
        .map(|new| NewTermJson { term: store.text(new.term), parents: iris(store, &new.parents) })
        .collect();
    new_terms.sort_by_key(|new| new.term);
    let missing = old.missing_imports.iter().chain(&new.missing_imports);
    OntologyJson {
        path: &entry.path,
        old_path: entry.old_path.as_deref(),
        verdict: verdict(entry.verdict()),
        logic: match comparison.logic {
            Logic::Dl => "dl",
            Logic::El => "el",
        },
        queries: crate::config::queries_name(comparison.queries),
        equivalent: comparison.equivalent,
        consistent: comparison.consistency.each_ref().map(Consistency::known).into(),
        inconsistency: inconsistency.into(),
        watched: comparison.watched,
        affected: comparison.affected,
        hidden_from_hierarchy: comparison.hidden_from_hierarchy,
        edits: edits
            .map(|(id, found)| edit(store, entry, id, found, patterns.by_edit[id], imports.has(id)))
            .collect(),
        renames: renames.collect(),
        lost: direction(store, &comparison.lost, &comparison.edits),
        gained: direction(store, &comparison.gained, &comparison.edits),
        unsatisfiable: unsatisfiable.collect(),
        unsatisfiable_properties: empty_properties.collect(),
        already_unsatisfiable: sorted(
            comparison.already_unsatisfiable.iter().map(|it| store.text(it.root)),
        ),
        equivalences: equivalences.collect(),
        shapes: comparison.shapes.iter().map(|found| shape_json(store, found)).collect(),
        thesaurus: comparison.thesaurus.iter().map(|found| fault_json(store, found)).collect(),
        new_terms,
        removed_terms: iris(store, &comparison.removed_terms),
        unchecked: comparison.unchecked().collect(),
        not_reasoned: comparison.not_reasoned.iter().map(not_reasoned).collect(),
        missing_imports: sorted(missing.map(String::as_str)),
        missing_imports_old: &old.missing_imports,
        missing_imports_new: &new.missing_imports,
        unread_imports: entry.unread.iter().map(|unread| unread.iri.as_str()).collect(),
        imports: imports.changed.iter().map(|one| import(store, one)).collect(),
        notes: entry.notes.iter().map(notes::sentence).collect(),
    }
}

fn edit<'a>(
    store: &'a Store,
    entry: &'a Entry,
    id: EditId,
    edit: &Edit,
    pattern: Option<Pattern>,
    imported: bool,
) -> EditJson<'a> {
    EditJson {
        id,
        change: match edit.change {
            Change::Removed => "removed",
            Change::Added => "added",
        },
        kind: match edit.kind {
            AxiomKind::Logical => "logical",
            AxiomKind::Declaration => "declaration",
            AxiomKind::Annotation => "annotation",
            AxiomKind::Header => "header",
        },
        axiom: Functional(store, edit.axiom),
        annotations: axioms(store, store.args(edit.annotations)),
        file: entry.file_of(edit),
        line: (edit.line > 0).then_some(edit.line),
        subject: edit.subject.map(|subject| store.text(subject)),
        pattern: pattern.map(keys::pattern),
        imported,
        effect: match edit.effect {
            Effect::Unknown => None,
            Effect::Causes => Some("causes"),
            Effect::Follows => Some("follows"),
            Effect::OwnTerms => Some("own-terms"),
            Effect::Unwatched => Some("unwatched"),
        },
    }
}

fn direction<'a>(store: &'a Store, way: &'a Direction, edits: &'a [Edit]) -> DirectionJson<'a> {
    let undecided = way.undecided.iter().map(|open| UndecidedJson {
        side: side(open.side),
        term: open.term.map(|term| store.text(term)),
        reason: super::reasons::key(open.reason),
    });
    DirectionJson {
        differs: way.differs(),
        witnesses: Witnesses(store, &way.witnesses, edits),
        further: Witnesses(store, &way.further, edits),
        undecided: undecided.collect(),
        through: iris(store, &way.through),
    }
}

fn witness<'a>(store: &'a Store, witness: &'a Witness, edits: &[Edit]) -> WitnessJson<'a> {
    let (relation, inherits) = match witness.relation {
        Relation::Direct => ("direct", None),
        Relation::Inherited(from) => ("inherited", Some(from)),
        Relation::SideEffect => ("side-effect", None),
    };
    WitnessJson {
        side: side(witness.side),
        kind: (!witness.causes.is_empty() || witness.example.is_some())
            .then(|| witness.kind(store, edits))
            .flatten()
            .map(keys::kind),
        term: witness.term.map(|term| store.text(term)),
        example: witness.example.map(|example| Functional(store, example)),
        data: witness.query.as_ref().map(|query| axioms(store, &query.data)),
        query: witness.query.as_ref().map(|query| super::query::sparql(store, query)),
        causes: &witness.causes,
        // Without causes nothing was traced, so the relation is not known.
        relation: (!witness.causes.is_empty()).then_some(relation),
        inherits,
        in_hierarchy: witness.in_hierarchy,
        confirmed: witness.unconfirmed.is_none(),
        vacuous: witness.is_vacuous,
        justification: argument(store, witness.claim(), &witness.justification),
    }
}

fn not_reasoned(&(why, axioms): &(Unsupported, usize)) -> NotReasonedJson {
    let (reason, construct) = match why {
        Unsupported::Axiom(op) => ("axiom", Some(op.name())),
        Unsupported::Opaque(op) => ("opaque", Some(op.name())),
        Unsupported::PropertyExpression => ("property-expression", None),
        Unsupported::IrregularChain => ("irregular-chain", None),
        Unsupported::RangeOverChain => ("range-over-chain", None),
        Unsupported::NonSimpleProperty => ("non-simple-property", None),
    };
    NotReasonedJson { reason, construct, axioms }
}

fn verdict(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Same => "same",
        Verdict::Undecided => "undecided",
        Verdict::Different => "different",
    }
}

fn side(side: Side) -> &'static str {
    match side {
        Side::Lhs => "lhs",
        Side::Rhs => "rhs",
        Side::Role => "role",
        Side::General => "general",
        Side::Axiom => "axiom",
        Side::Instance => "instance",
        Side::Query => "query",
        Side::Satisfiable => "satisfiable",
        Side::Equivalent => "equivalent",
    }
}
