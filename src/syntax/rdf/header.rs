//! Finds the node that is the ontology, and what it imports.

use std::cmp::Reverse;

use super::graph::{Graph, Node};
use super::terms::Term;
use crate::model::Set;

#[derive(Default)]
pub struct Header {
    pub ontology: Option<Node>,
    /// The ontology's IRI and version IRI.
    pub names: Vec<String>,
    pub imports: Vec<String>,
    /// What the file imports, and what else the ontology refers to, such as an earlier version.
    pub others: Set<Node>,
}

impl Header {
    /// A file may call other things ontologies too, such as its imports and earlier versions. Its
    /// own is the one that no other refers to, and then the one of which it says most.
    pub fn of(Graph { store, triples, .. }: &Graph) -> Header {
        let text = |node| if let Node::Iri(iri) = node { Some(store.text(iri)) } else { None };
        let (mut header, mut candidates) = (Header::default(), Set::default());
        for triple in &triples.all {
            if triple.term == Some(Term::Imports) && header.others.insert(triple.object) {
                header.imports.extend(text(triple.object).map(str::to_owned));
            }
            if matches!(triple.term, Some(Term::Imports | Term::VersionIri))
                || triples.type_in(triple) == Some(Term::Ontology)
            {
                candidates.insert(triple.subject);
            }
        }
        let said = candidates.iter().flat_map(|&node| triples.about(node));
        let links = said.filter(|(_, triple)| triple.subject != triple.object);
        let referred: Set<Node> = links.map(|(_, triple)| triple.object).collect();
        header.ontology = candidates.into_iter().min_by_key(|&node| {
            let size = Reverse(triples.about(node).len());
            (referred.contains(&node), size, text(node), triples.slot(node))
        });
        if let Some(ontology) = header.ontology {
            header.others.extend(triples.about(ontology).map(|(_, triple)| triple.object));
            let names = [ontology].into_iter().chain(triples.objects(ontology, Term::VersionIri));
            header.names = names.filter_map(text).map(str::to_owned).collect();
        }
        header
    }
}
