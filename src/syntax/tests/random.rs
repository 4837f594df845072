//! Properties of all readers, over inputs drawn from a seed.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::model::Op;
use crate::model::testing::config;
use crate::syntax::functional::grammar::{self, Sort};

/// Spells out an axiom as a list of choices directs. When they run out, it takes the first option.
struct Generator<I> {
    choices: I,
    constructors: Vec<Op>,
}

impl<I: Iterator<Item = Index>> Generator<I> {
    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.choices.next().map_or(0, |index| index.index(options.len()))]
    }

    fn compound(&mut self, op: Op) -> String {
        let (fixed, repeated) = grammar::arguments(op).unwrap();
        let more = repeated.into_iter().cycle().take(self.choose(&[1, 2]));
        let args: Vec<_> = fixed.iter().copied().chain(more).map(|sort| self.value(sort)).collect();
        let keys = if op == Op::HasKey { " (:ObjectProperty0) (:DataProperty0)" } else { "" };
        format!("{}({}{keys})", op.name(), args.join(" "))
    }

    fn value(&mut self, sort: Sort) -> String {
        let admitted: Vec<Op> =
            self.constructors.iter().copied().filter(|&op| sort.admits(op)).collect();
        let must_nest = sort.name().is_none() && !sort.admits_literal();
        if !admitted.is_empty() && (must_nest || self.choose(&[false, true])) {
            return match self.choose(&admitted) {
                Op::ObjectInverseOf => "ObjectInverseOf(:ObjectProperty1)".into(),
                op => self.compound(op),
            };
        }
        let literals = ["\"\"", "\"a \\\"b\\\" \\\\\"@en", "\"é # (\"", "\"-3\"^^xsd:integer"];
        match (sort, sort.name()) {
            (Sort::Number, _) => self.choose(&["0", "1", "17"]).into(),
            (Sort::Facet, _) => format!("xsd:pattern {}", self.choose(&literals)),
            (_, Some(kind)) => format!(":{}{}", kind.name(), self.choose(&[0, 1, 2, 3, 4, 5])),
            (_, None) => self.choose(&literals).into(),
        }
    }
}

/// Any constructor of the grammar can come up, since they are taken from the fixture.
fn ontologies() -> impl Strategy<Value = String> {
    let store = load(EVERYTHING).unwrap().store;
    let mut constructors: Vec<Op> = store.ids().map(|id| store.op(id)).collect();
    constructors.sort_unstable();
    constructors.dedup();
    let is_axiom = |op: &Op| op.axiom_kind().is_some() && *op < Op::OntologyIri;
    let axioms: Vec<Op> = constructors.iter().copied().filter(is_axiom).collect();
    let axiom = (select(axioms), prop::collection::vec(any::<Index>(), 0..30));
    prop::collection::vec(axiom, 1..4).prop_map(move |axioms| {
        let spell = |(op, choices): (Op, Vec<Index>)| {
            Generator { choices: choices.into_iter(), constructors: constructors.clone() }
                .compound(op)
        };
        let axioms: Vec<String> = axioms.into_iter().map(spell).collect();
        format!(
            "Prefix(:=<http://example.org/>) Prefix(xsd:=<{}>) Ontology({})",
            crate::model::vocabulary::XSD,
            axioms.join("\n")
        )
    })
}

/// Triples that are OWL only by chance, in two orders.
fn graphs() -> impl Strategy<Value = (Vec<String>, Vec<String>)> {
    let words = |words: &'static str| select(words.split_whitespace().collect::<Vec<_>>());
    let subject = words(":a :p _:0 _:1 _:2 _:3");
    let predicate = words(
        "a :p rdf:first rdf:rest rdfs:subClassOf rdfs:subPropertyOf rdfs:range owl:onProperty
         owl:someValuesFrom owl:unionOf owl:complementOf owl:inverseOf owl:sameAs owl:members
         owl:annotatedSource owl:annotatedProperty owl:annotatedTarget",
    );
    let object = words(":a :p _:0 _:1 _:2 _:3 1 rdf:nil xsd:int owl:Class owl:AllDifferent");
    let triple = (subject, predicate, object).prop_map(|(s, p, o)| format!("{s} {p} {o} .\n"));
    let graph = prop::collection::vec(triple, 1..16);
    graph.prop_flat_map(|graph| (Just(graph.clone()), Just(graph).prop_shuffle()))
}

proptest! {
    #![proptest_config(config(1_000))]

    #[test]
    fn any_axiom_survives_writing_and_reading(text in ontologies()) {
        let mut document = load(&text).unwrap();
        for statement in &document.statements {
            let written = functional::axiom(&document.store, statement.axiom);
            let read = functional::parse_axiom(&mut document.store, &written);
            prop_assert_eq!(read, Ok(statement.axiom));
        }
    }

    #[test]
    fn horned_owl_reads_what_is_written_as_the_original(text in ontologies()) {
        // It refuses an individual in the first, and an inverse in the second.
        prop_assume!(!text.contains("DataPropertyAtom") && !text.contains("InverseObjectProperties"));
        prop_assert_eq!(canonical(oracle::as_functional(&canonical(&text))), canonical(&text));
    }

    #[test]
    fn any_axiom_survives_rdf(text in ontologies()) {
        // RDF has only pairs of equivalents, and no inverse for a predicate.
        let lines = text.replace("Ontology(", "\n");
        prop_assume!(!lines.lines().any(|line| {
            line.starts_with("Equivalent") && line.matches(' ').count() > 1
                || line.starts_with("SameIndividual") && line.matches(' ').count() > 1
                || line.starts_with("ObjectPropertyAssertion(ObjectInverseOf")
        }));
        for written in writers::written(&text) {
            prop_assert_eq!(oracle::differences(&text, &written), [""; 0]);
        }
    }

    #[test]
    fn blank_nodes_and_the_order_of_triples_do_not_count((graph, shuffled) in graphs()) {
        let text = |triples: &[String]| format!("@prefix : <e:> . {}", triples.concat());
        let relabelled = text(&shuffled).replace("_:0", "_:z").replace("_:1", "_:0");
        prop_assert_eq!(canonical(text(&graph)), canonical(relabelled));
    }
}
