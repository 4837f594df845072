//! Writes Manchester syntax, laid out as the OWL API lays it out.

use std::collections::BTreeMap;

use super::{Prefixes, kind_of, name};
use crate::model::{Id, Op, Store};
use crate::syntax::functional;
use crate::syntax::spans::Stated;

/// A statement that has no form in this syntax is left out, and the proof will miss it.
pub fn document(store: &Store, statements: &[Stated], prefixes: &Prefixes) -> String {
    let writer = Writer { store, prefixes };
    let mut out = String::new();
    for (prefix, namespace) in functional::usable_prefixes(prefixes) {
        out += &format!("Prefix: {prefix}: <{namespace}>\n");
    }
    out += "Ontology:";
    let (mut frames, mut lone) =
        (BTreeMap::<String, BTreeMap<&str, Vec<String>>>::new(), String::new());
    let mut statements = statements.to_vec();
    statements.sort_by_key(|&(axiom, _)| store.op(axiom));
    for (axiom, annotations) in statements {
        let (op, args, before) =
            (store.op(axiom), store.args(axiom), writer.annotations(annotations));
        match op {
            Op::OntologyIri | Op::VersionIri => out += &format!(" <{}>", store.text(args[0])),
            Op::Import => out += &format!("\nImport: <{}>", store.text(args[0])),
            Op::OntologyAnnotation => {
                out += &format!("\n\nAnnotations: \n    {before}{}", writer.list(args, " "))
            }
            Op::Declaration => {
                frames.entry(writer.frame(args[0], &before)).or_default();
            }
            Op::DLSafeRule => {
                lone += &format!("\n\nRule: \n    {before}{}", writer.list(args, " -> "))
            }
            _ if op.unordered_from() == Some(0) && args.len() > 2 => {
                let keyword = op.name().replace("Object", "").replace("Data", "");
                lone += &format!("\n\n{keyword}: \n    {before}{}", writer.list(args, ", "));
            }
            _ => {
                for (subject, section, item) in writer.items(op, args) {
                    let sections = frames.entry(writer.frame(subject, "")).or_default();
                    sections.entry(section).or_default().push(format!("{before}{item}"));
                }
            }
        }
    }
    for (frame, sections) in frames {
        out += &format!("\n\n{frame}");
        for (section, items) in sections {
            let is_list = !matches!(section, "HasKey" | "DisjointUnionOf");
            let between = if is_list {
                ",\n        ".to_owned()
            } else {
                format!("\n\n    {section}: \n        ")
            };
            out += &format!("\n\n    {section}: \n        {}", items.join(&between));
        }
    }
    out + &lone + "\n"
}

struct Writer<'a> {
    store: &'a Store,
    prefixes: &'a Prefixes,
}

impl Writer<'_> {
    fn frame(&self, subject: Id, annotations: &str) -> String {
        let kind = match self.store.op(subject) {
            Op::Iri => kind_of(self.store, subject).unwrap_or(Op::Class),
            Op::AnonymousIndividual => Op::NamedIndividual,
            Op::ObjectInverseOf => Op::ObjectProperty,
            op if op.is_entity() => op,
            _ => Op::Class,
        };
        format!("{}: {annotations}{}", kind.name().trim_start_matches("Named"), self.value(subject))
    }

    /// The frames that an axiom stands in, each with its section and its text there.
    fn items(&self, op: Op, args: &[Id]) -> Vec<(Id, &'static str, String)> {
        use Op::*;
        let section = match op {
            AnnotationAssertion => {
                return vec![(args[1], "Annotations", self.list(&[args[0], args[2]], " "))];
            }
            ClassAssertion => return vec![(args[1], "Types", self.value(args[0]))],
            SubObjectPropertyOf if self.store.op(args[0]) == ObjectPropertyChain => {
                return vec![(args[1], "SubPropertyChain", self.value(args[0]))];
            }
            ObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeObjectPropertyAssertion
            | NegativeDataPropertyAssertion => {
                let not = if op.name().starts_with("Negative") { "not " } else { "" };
                return vec![(
                    args[1],
                    "Facts",
                    format!("{not}{}", self.list(&[args[0], args[2]], " ")),
                )];
            }
            SubClassOf => "SubClassOf",
            EquivalentClasses
            | EquivalentObjectProperties
            | EquivalentDataProperties
            | DatatypeDefinition => "EquivalentTo",
            DisjointClasses | DisjointObjectProperties | DisjointDataProperties => "DisjointWith",
            DisjointUnion => "DisjointUnionOf",
            HasKey => "HasKey",
            SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf => "SubPropertyOf",
            InverseObjectProperties => "InverseOf",
            ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain => "Domain",
            ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange => "Range",
            SameIndividual => "SameAs",
            DifferentIndividuals => "DifferentFrom",
            _ => {
                let word = op
                    .name()
                    .strip_suffix("ObjectProperty")
                    .or(op.name().strip_suffix("DataProperty"));
                return Vec::from_iter(
                    word.map(|word| (args[0], "Characteristics", word.to_owned())),
                );
            }
        };
        match *args {
            [one, other] if op.unordered_from() == Some(0) => {
                let is_named = |id: Id| self.store.op(id).is_entity();
                let ways = [(one, other), (other, one)].into_iter();
                let ways = ways.filter(|&(subject, _)| {
                    is_named(subject) || subject == one && !is_named(other)
                });
                ways.map(|(subject, item)| (subject, section, self.value(item))).collect()
            }
            [only] => vec![(only, section, self.value(only))],
            _ => vec![(args[0], section, self.list(&args[1..], ", "))],
        }
    }

    /// The annotations of what follows, with the line break before that.
    fn annotations(&self, set: Id) -> String {
        let one = |&annotation: &Id| {
            let args = self.store.args(annotation);
            self.annotations(args[2]) + &self.list(&args[..2], " ")
        };
        let mut all: Vec<String> = self.store.args(set).iter().map(one).collect();
        all.sort_unstable();
        if all.is_empty() {
            String::new()
        } else {
            format!("Annotations: {}\n        ", all.join(&format!(", \n{:25}", "")))
        }
    }

    fn list(&self, values: &[Id], between: &str) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(between)
    }

    fn operand(&self, id: Id) -> String {
        let op = self.store.op(id);
        let is_simple =
            op.is_leaf() || op.is_entity() || matches!(op, Op::Literal | Op::ObjectInverseOf);
        if is_simple { self.value(id) } else { format!("({})", self.value(id)) }
    }

    /// It recurses no deeper than the readers allow expressions to nest.
    fn value(&self, id: Id) -> String {
        use Op::*;
        let (op, args) = (self.store.op(id), self.store.args(id));
        let operands = |between: &str| {
            let mut operands: Vec<String> = args.iter().map(|&arg| self.operand(arg)).collect();
            operands.sort_by_key(|operand| (operand.starts_with('('), operand.clone()));
            operands.join(between)
        };
        let restriction =
            |word: &str| format!("{} {word} {}", self.value(args[0]), self.operand(args[1]));
        let counted = |word: &str| {
            format!(
                "{} {word} {} {}",
                self.value(args[1]),
                self.store.text(args[0]),
                self.operand(args[2])
            )
        };
        match op {
            _ if op == Iri || op.is_entity() => name(self.prefixes, self.store.text(id))
                .unwrap_or_else(|| functional::axiom(self.store, id)),
            Literal if self.store.op(args[1]) == Datatype => {
                format!("{}^^{}", self.value(args[0]), self.value(args[1]))
            }
            ObjectInverseOf => format!("inverse ({})", self.value(args[0])),
            ObjectPropertyChain => self.list(args, " o "),
            ObjectIntersectionOf | DataIntersectionOf => operands(" and "),
            ObjectUnionOf | DataUnionOf => operands(" or "),
            ObjectComplementOf | DataComplementOf => format!("not {}", self.operand(args[0])),
            ObjectOneOf | DataOneOf => format!("{{{}}}", operands(", ")),
            ObjectSomeValuesFrom | DataSomeValuesFrom => restriction("some"),
            ObjectAllValuesFrom | DataAllValuesFrom => restriction("only"),
            ObjectHasValue | DataHasValue => restriction("value"),
            ObjectHasSelf => format!("{} Self", self.value(args[0])),
            ObjectMinCardinality | DataMinCardinality => counted("min"),
            ObjectMaxCardinality | DataMaxCardinality => counted("max"),
            ObjectExactCardinality | DataExactCardinality => counted("exactly"),
            DatatypeRestriction => {
                format!("{}[{}]", self.value(args[0]), self.list(&args[1..], ", "))
            }
            Facet => {
                let facet = match self.store.text(args[0]).rsplit('#').next().unwrap_or_default() {
                    "minInclusive" => ">=",
                    "minExclusive" => ">",
                    "maxInclusive" => "<=",
                    "maxExclusive" => "<",
                    word => word,
                };
                format!("{facet} {}", self.value(args[1]))
            }
            Body | Head => self.list(args, ", "),
            Variable => format!("?<{}>", self.store.text(id)),
            SameIndividualAtom => format!("SameAs({})", self.list(args, ", ")),
            DifferentIndividualsAtom => format!("DifferentFrom({})", self.list(args, ", ")),
            ClassAtom | DataRangeAtom | ObjectPropertyAtom | DataPropertyAtom | BuiltInAtom => {
                format!("{}({})", self.operand(args[0]), self.list(&args[1..], ", "))
            }
            _ => functional::axiom(self.store, id),
        }
    }
}
