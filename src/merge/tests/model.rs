//! A small ontology as plain values, with a merge and six writers that share no code with ours. The
//! writers sort as an editor's save does, so a merged text can be compared byte for byte.

use std::collections::{BTreeMap, BTreeSet};

use crate::syntax::Syntax;

/// What can be said of a term. Texts and terms are numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Exists,
    Definition(usize),
    Synonym(usize),
    Label(usize),
    Obsolete,
    Parent(usize),
    PartOf(usize),
}

/// Each fact of each term, with its cross-references.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model(pub BTreeMap<(usize, Fact), BTreeSet<usize>>);

fn merged<T: Ord + Copy>([base, ours, theirs]: [BTreeSet<T>; 3]) -> BTreeSet<T> {
    &(&(&ours & &theirs) | &(&ours - &base)) | &(&theirs - &base)
}

const OBO: &str = "http://purl.obolibrary.org/obo/";
const PREFIXES: [(&str, &str); 6] = [
    ("obo", OBO),
    ("oio", "http://www.geneontology.org/formats/oboInOwl#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

type Facts<'a> = Vec<(Fact, &'a BTreeSet<usize>)>;

fn name(term: usize) -> String {
    format!("obo:T_{term:03}")
}

fn iri(name: &str) -> String {
    let (prefix, local) = name.split_once(':').unwrap();
    format!("{}{local}", PREFIXES.iter().find(|known| known.0 == prefix).unwrap().1)
}

fn each<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect()
}

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    between: &str,
    text: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(between)
}

impl Fact {
    /// The property and the text of an annotation.
    fn annotation(self) -> Option<(&'static str, String)> {
        Some(match self {
            Fact::Definition(text) => ("obo:IAO_0000115", format!("definition {text:03}")),
            Fact::Synonym(text) => ("oio:hasExactSynonym", format!("synonym {text:03}")),
            Fact::Label(text) => ("rdfs:label", format!("label {text:03}")),
            Fact::Obsolete => ("owl:deprecated", "true".into()),
            _ => return None,
        })
    }

    fn literal(self) -> String {
        let datatype = if self == Fact::Obsolete { "^^xsd:boolean" } else { "" };
        format!("\"{}\"{datatype}", self.annotation().unwrap().1)
    }

    fn datatype(self, attribute: &str) -> String {
        if self == Fact::Obsolete {
            format!(" {attribute}=\"{}\"", iri("xsd:boolean"))
        } else {
            String::new()
        }
    }
}

impl Model {
    pub fn merge(versions: [&Model; 3]) -> Model {
        let facts = merged(versions.map(|model| model.0.keys().copied().collect()));
        let xrefs =
            |fact| merged(versions.map(|model| model.0.get(&fact).cloned().unwrap_or_default()));
        Model(facts.into_iter().map(|fact| (fact, xrefs(fact))).collect())
    }

    pub fn terms(&self) -> BTreeMap<usize, Facts<'_>> {
        let mut terms = BTreeMap::<usize, Facts>::new();
        for (&(term, fact), xrefs) in &self.0 {
            terms.entry(term).or_default().extend((fact != Fact::Exists).then_some((fact, xrefs)));
        }
        terms
    }

    pub fn write(&self, syntax: Syntax) -> String {
        match syntax {
            Syntax::Functional => self.functional(),
            Syntax::Manchester => self.manchester(),
            Syntax::Obo => self.obo(),
            Syntax::OwlXml => self.owl_xml(),
            Syntax::RdfXml => self.rdf_xml(),
            _ => self.turtle(),
        }
    }

    fn functional(&self) -> String {
        let axiom = |term: &str, (fact, xrefs): (Fact, &BTreeSet<usize>)| {
            let xrefs = each(xrefs, |xref| format!("Annotation(oio:hasDbXref \"X:{xref}\") "));
            match (fact, fact.annotation()) {
                (_, Some((property, _))) => {
                    format!("AnnotationAssertion({xrefs}{property} {term} {})\n", fact.literal())
                }
                (Fact::Parent(other), _) => format!("SubClassOf({xrefs}{term} {})\n", name(other)),
                (Fact::PartOf(other), _) => format!(
                    "SubClassOf({xrefs}{term} ObjectSomeValuesFrom(obo:BFO_0000050 {}))\n",
                    name(other)
                ),
                _ => unreachable!(),
            }
        };
        let block = |(term, facts): (usize, Facts)| {
            let term = name(term);
            format!("# Class: {term} ({term})\n\n{}\n", each(facts, |fact| axiom(&term, fact)))
        };
        let prefixes =
            each(PREFIXES, |(prefix, namespace)| format!("Prefix({prefix}:=<{namespace}>)\n"));
        let declarations =
            each(self.terms().into_keys(), |term| format!("Declaration(Class({}))\n", name(term)));
        let blocks = each(self.terms().into_iter().filter(|(_, facts)| !facts.is_empty()), block);
        format!(
            "{prefixes}\nOntology(<{OBO}t.owl>\n\n{declarations}Declaration(ObjectProperty(obo:BFO_0000050))\n\n############\n#   Classes\n############\n\n{blocks})\n"
        )
    }

    fn manchester(&self) -> String {
        let item = |&(fact, xrefs): &(Fact, &BTreeSet<usize>)| {
            let xrefs = joined(xrefs, ",\n                     ", |xref| {
                format!("oio:hasDbXref \"X:{xref}\"")
            });
            let before =
                if xrefs.is_empty() { xrefs } else { format!("Annotations: {xrefs}\n        ") };
            match (fact, fact.annotation()) {
                (_, Some((property, _))) => format!("{before}{property} {}", fact.literal()),
                (Fact::Parent(other), _) => format!("{before}{}", name(other)),
                (Fact::PartOf(other), _) => format!("{before}obo:BFO_0000050 some {}", name(other)),
                _ => unreachable!(),
            }
        };
        let frame = |(term, facts): (usize, Facts)| {
            let sections = each(
                facts.chunk_by(|a, b| a.0.annotation().is_some() == b.0.annotation().is_some()),
                |items| {
                    let keyword = if items[0].0.annotation().is_some() {
                        "Annotations"
                    } else {
                        "SubClassOf"
                    };
                    format!("\n\n    {keyword}: \n        {}", joined(items, ",\n        ", item))
                },
            );
            format!("\n\nClass: {}{sections}", name(term))
        };
        let prefixes =
            each(PREFIXES, |(prefix, namespace)| format!("Prefix: {prefix}: <{namespace}>\n"));
        format!(
            "{prefixes}\nOntology: <{OBO}t.owl>\n\nObjectProperty: obo:BFO_0000050{}\n",
            each(self.terms(), frame)
        )
    }

    fn obo(&self) -> String {
        let line = |(fact, xrefs): (Fact, &BTreeSet<usize>)| {
            let list = joined(xrefs, ", ", |xref| format!("X:{xref}"));
            let qualifiers = joined(xrefs, ", ", |xref| format!("xref=\"X:{xref}\""));
            let qualifiers =
                if xrefs.is_empty() { qualifiers } else { format!(" {{{qualifiers}}}") };
            match fact {
                Fact::Definition(_) => format!("def: {} [{list}]\n", fact.literal()),
                Fact::Synonym(_) => format!("synonym: {} EXACT [{list}]\n", fact.literal()),
                Fact::Label(text) => format!("name: label {text:03}{qualifiers}\n"),
                Fact::Obsolete => format!("is_obsolete: true{qualifiers}\n"),
                Fact::Parent(other) => format!("is_a: T:{other:03}{qualifiers}\n"),
                Fact::PartOf(other) => {
                    format!("relationship: BFO:0000050 T:{other:03}{qualifiers}\n")
                }
                Fact::Exists => unreachable!(),
            }
        };
        let stanzas = each(self.terms(), |(term, facts)| {
            format!("\n[Term]\nid: T:{term:03}\n{}", each(facts, line))
        });
        format!(
            "format-version: 1.2\nontology: t\n{stanzas}\n[Typedef]\nid: BFO:0000050\nxref: X:0\n"
        )
    }

    fn owl_xml(&self) -> String {
        let class = |term: usize| format!("<Class abbreviatedIRI=\"{}\"/>", name(term));
        let axiom = |(&(term, fact), xrefs): (&(usize, Fact), &BTreeSet<usize>)| {
            let property = |name: &str| format!("<AnnotationProperty abbreviatedIRI=\"{name}\"/>");
            let xrefs = each(xrefs, |xref| {
                let property = property("oio:hasDbXref");
                format!(
                    "\n        <Annotation>\n            {property}\n            <Literal>X:{xref}</Literal>\n        </Annotation>"
                )
            });
            let (tag, parts) = match (fact, fact.annotation()) {
                (_, Some((own, text))) => (
                    "AnnotationAssertion",
                    vec![
                        property(own),
                        format!("<AbbreviatedIRI>{}</AbbreviatedIRI>", name(term)),
                        format!("<Literal{}>{text}</Literal>", fact.datatype("datatypeIRI")),
                    ],
                ),
                (Fact::Parent(other), _) => ("SubClassOf", vec![class(term), class(other)]),
                (Fact::PartOf(other), _) => (
                    "SubClassOf",
                    vec![
                        class(term),
                        "<ObjectSomeValuesFrom>".into(),
                        "    <ObjectProperty abbreviatedIRI=\"obo:BFO_0000050\"/>".into(),
                        format!("    {}", class(other)),
                        "</ObjectSomeValuesFrom>".into(),
                    ],
                ),
                _ => ("Declaration", vec![class(term)]),
            };
            format!(
                "    <{tag}>{xrefs}{}\n    </{tag}>\n",
                each(parts, |part| format!("\n        {part}"))
            )
        };
        let mut facts: Vec<_> = self.0.iter().collect();
        facts.sort_by_key(|((_, fact), _)| (fact.annotation().is_some(), *fact != Fact::Exists));
        let prefixes = each(PREFIXES, |(prefix, namespace)| {
            format!("    <Prefix name=\"{prefix}\" IRI=\"{namespace}\"/>\n")
        });
        let property = "    <Declaration>\n        <ObjectProperty abbreviatedIRI=\"obo:BFO_0000050\"/>\n    </Declaration>\n";
        format!(
            "<?xml version=\"1.0\"?>\n<Ontology xmlns=\"{}\"\n     ontologyIRI=\"{OBO}t.owl\">\n{prefixes}{property}{}</Ontology>\n",
            iri("owl:"),
            each(facts, axiom)
        )
    }

    /// As the OWL API does, it labels the blank node of an annotated restriction by counting.
    fn rdf_xml(&self) -> String {
        let mut blanks = 0;
        let block = |(term, facts): (usize, Facts)| {
            let (about, mut inside, mut after) = (iri(&name(term)), String::new(), String::new());
            for (fact, xrefs) in facts {
                let restriction = |label: &str, other: usize| {
                    let (part, other) = (iri("obo:BFO_0000050"), iri(&name(other)));
                    format!(
                        "<owl:Restriction{label}><owl:onProperty rdf:resource=\"{part}\"/><owl:someValuesFrom rdf:resource=\"{other}\"/></owl:Restriction>"
                    )
                };
                let property =
                    fact.annotation().map_or("rdfs:subClassOf", |(property, _)| property);
                let value = match (fact, fact.annotation()) {
                    (_, Some((_, text))) => {
                        format!("{}>{text}</TAG>", fact.datatype("rdf:datatype"))
                    }
                    (Fact::Parent(other), _) => {
                        format!(" rdf:resource=\"{}\"/>", iri(&name(other)))
                    }
                    (Fact::PartOf(other), _) if xrefs.is_empty() => {
                        format!(">{}</TAG>", restriction("", other))
                    }
                    (Fact::PartOf(other), _) => {
                        blanks += 1;
                        after += &format!(
                            "\n    {}",
                            restriction(&format!(" rdf:nodeID=\"genid{blanks}\""), other)
                        );
                        format!(" rdf:nodeID=\"genid{blanks}\"/>")
                    }
                    _ => unreachable!(),
                };
                let element = |tag: &str| format!("\n        <{tag}{}", value.replace("TAG", tag));
                inside += &element(property);
                if !xrefs.is_empty() {
                    after += &format!(
                        "\n    <owl:Axiom>\n        <owl:annotatedSource rdf:resource=\"{about}\"/>\n        <owl:annotatedProperty rdf:resource=\"{}\"/>{}{}\n    </owl:Axiom>",
                        iri(property),
                        element("owl:annotatedTarget"),
                        each(xrefs, |xref| format!(
                            "\n        <oio:hasDbXref>X:{xref}</oio:hasDbXref>"
                        )),
                    );
                }
            }
            let rest = if inside.is_empty() {
                "/>".to_owned()
            } else {
                format!(">{inside}\n    </owl:Class>")
            };
            format!("\n\n    <!-- {about} -->\n\n    <owl:Class rdf:about=\"{about}\"{rest}{after}")
        };
        let prefixes =
            each(PREFIXES, |(prefix, namespace)| format!("\n     xmlns:{prefix}=\"{namespace}\""));
        format!(
            "<?xml version=\"1.0\"?>\n<rdf:RDF{prefixes}>\n    <owl:Ontology rdf:about=\"{OBO}t.owl\"/>\n    <owl:ObjectProperty rdf:about=\"{OBO}BFO_0000050\"/>{}\n</rdf:RDF>\n",
            each(self.terms(), block)
        )
    }

    fn turtle(&self) -> String {
        let triple = |fact: Fact| match (fact, fact.annotation()) {
            (_, Some((property, _))) => (property, fact.literal()),
            (Fact::Parent(other), _) => ("rdfs:subClassOf", name(other)),
            (Fact::PartOf(other), _) => (
                "rdfs:subClassOf",
                format!(
                    "[ a owl:Restriction ; owl:onProperty obo:BFO_0000050 ; owl:someValuesFrom {} ]",
                    name(other)
                ),
            ),
            _ => unreachable!(),
        };
        let block = |(term, facts): (usize, Facts)| {
            let term = name(term);
            let groups = each(facts.chunk_by(|a, b| triple(a.0).0 == triple(b.0).0), |group| {
                format!(
                    " ;\n    {} {}",
                    triple(group[0].0).0,
                    joined(group, " , ", |(fact, _)| triple(*fact).1)
                )
            });
            let descriptions = each(
                facts.iter().filter(|(_, xrefs)| !xrefs.is_empty()),
                |&(fact, xrefs)| {
                    let ((property, value), xrefs) =
                        (triple(fact), joined(xrefs, " , ", |xref| format!("\"X:{xref}\"")));
                    format!(
                        "\n[ a owl:Axiom ; owl:annotatedSource {term} ; owl:annotatedProperty {property} ;\n  owl:annotatedTarget {value} ; oio:hasDbXref {xrefs} ] .\n"
                    )
                },
            );
            format!("\n###  {}\n{term} a owl:Class{groups} .\n{descriptions}", iri(&term))
        };
        let prefixes =
            each(PREFIXES, |(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> .\n"));
        format!(
            "{prefixes}\n<{OBO}t.owl> a owl:Ontology .\n\nobo:BFO_0000050 a owl:ObjectProperty .\n{}",
            each(self.terms(), block)
        )
    }
}
