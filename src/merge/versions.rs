//! The three files, decoded, cut into pieces and read into one store.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{Refusal, Side};
use crate::model::{Id, Ontology, Set, Statement, Store};
use crate::syntax::spans::{Encoding, Outline, Stated};
use crate::syntax::{self, Declared, Document, Syntax};

pub struct Decoded<'a> {
    texts: Vec<Cow<'a, str>>,
    syntaxes: [Syntax; 3],
    pub encodings: Vec<Encoding>,
}

impl<'a> Decoded<'a> {
    pub fn new(files: [&'a [u8]; 3]) -> Result<Decoded<'a>, Refusal> {
        let detected = files.map(syntax::detect);
        let is_other = |syntax: &Syntax| !Outline::can_cut(*syntax);
        let Some(&usual) = detected.iter().flatten().next() else {
            return Err(Refusal::OtherFormat);
        };
        if detected.iter().flatten().any(is_other) || files.into_iter().any(Encoding::is_compressed)
        {
            return Err(Refusal::OtherFormat);
        }
        let (mut texts, mut encodings) = (Vec::new(), Vec::new());
        for (file, side) in files.into_iter().zip(Side::ALL) {
            let (text, encoding) =
                Encoding::decode(file).map_err(|error| Refusal::Unreadable(side, error))?;
            texts.push(text);
            encodings.push(encoding);
        }
        // An empty file, such as the base of a file that both sides added, is in any syntax.
        Ok(Decoded { texts, syntaxes: detected.map(|syntax| syntax.unwrap_or(usual)), encodings })
    }
}

pub struct Versions<'a> {
    pub store: Store,
    pub outlines: [Outline<'a>; 3],
    pub ontologies: [Ontology; 3],
    /// What any version declares. All are read with it, so that a name is of one kind in all.
    pub declared: Declared,
}

impl<'a> Versions<'a> {
    pub fn read(decoded: &'a Decoded, mut declared: Declared) -> Result<Versions<'a>, Refusal> {
        let scans = Side::ALL.par_iter().map(|&side| {
            let outline =
                Outline::cut(decoded.syntaxes[side as usize], &decoded.texts[side as usize]);
            let (scanned, owners) =
                outline.scan().map_err(|error| Refusal::Unreadable(side, error))?;
            Ok((side, outline, scanned, owners))
        });
        let scans = scans.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        if scans.iter().any(|(_, _, scanned, _)| scanned.needs_declarations()) {
            scans.iter().for_each(|(_, _, scanned, _)| scanned.declare(&mut declared));
        }
        let documents = scans.into_par_iter().map(|(side, outline, scanned, owners)| {
            let document =
                scanned.finish(&declared).map_err(|error| Refusal::Unreadable(side, error))?;
            Ok((outline, document, owners))
        });
        let (mut store, mut outlines, mut ontologies) = (None, Vec::new(), Vec::new());
        for read in documents.collect::<Vec<_>>() {
            let (mut outline, mut document, owners) = read?;
            let prefixes = std::mem::take(&mut document.prefixes);
            let (store, statements) = match &mut store {
                Some(store) => {
                    let statements = absorb(store, document);
                    (store, statements)
                }
                empty => (empty.insert(document.store), document.statements),
            };
            outline.attach(store, &statements, &owners);
            outlines.push(outline);
            ontologies.push(Ontology { statements, prefixes, ..Ontology::default() });
        }
        let (Some(store), Ok(outlines), Ok(ontologies)) =
            (store, outlines.try_into(), ontologies.try_into())
        else {
            unreachable!("there are three sides");
        };
        Ok(Versions { store, outlines, ontologies, declared })
    }
}

/// What other files state, each read with what all of them declare. `None` for one that cannot be
/// read.
pub fn read_beside(
    store: &mut Store,
    files: &[&[u8]],
    known: &Declared,
) -> Vec<Option<Vec<Stated>>> {
    let texts: Vec<_> = files.iter().map(|file| Encoding::decode(file).ok()).collect();
    let scans =
        files.par_iter().zip(&texts).map(|(file, text)| match (syntax::detect(file), text) {
            // Only an outline tells a statement from what its syntax implies.
            (Some(syntax), Some((text, _))) if super::is_editable(file) => {
                let outline = Outline::cut(syntax, text);
                let (scanned, owners) = outline.scan().ok()?;
                Some((scanned, Some((outline, owners))))
            }
            _ => Some((syntax::scan(file).ok()?, None)),
        });
    let (scans, mut declared) = (scans.collect::<Vec<_>>(), known.clone());
    if scans.iter().flatten().any(|(scanned, _)| scanned.needs_declarations()) {
        scans.iter().flatten().for_each(|(scanned, _)| scanned.declare(&mut declared));
    }
    let read = scans.into_iter().zip(files).map(|(scan, file)| {
        let Some((scanned, cut)) = scan else { return file.is_empty().then(Vec::new) };
        let statements = absorb(store, scanned.finish(&declared).ok()?);
        let Some((mut outline, owners)) = cut else {
            return Some(statements.iter().map(|one| (one.axiom, one.annotations)).collect());
        };
        outline.attach(store, &statements, &owners);
        Some(stated(&outline))
    });
    read.collect()
}

/// The statements of a document, with the ids that they have in `store`.
pub fn absorb(store: &mut Store, document: Document) -> Vec<Statement> {
    let (here, mut statements) = (store.absorb(&document.store), document.statements);
    for statement in &mut statements {
        statement.axiom = here[statement.axiom.index()];
        statement.annotations = here[statement.annotations.index()];
    }
    statements
}

/// What the pieces of a file state, with each annotated axiom of RDF as one statement.
pub fn stated(outline: &Outline) -> Vec<Stated> {
    let mut all = outline.file().statements().to_vec();
    if outline.has_twins() {
        let annotated = all.iter().filter(|(_, annotations)| *annotations != Id::NO_ANNOTATIONS);
        let annotated: Set<Id> = annotated.map(|&(axiom, _)| axiom).collect();
        all.retain(|(axiom, annotations)| {
            *annotations != Id::NO_ANNOTATIONS || !annotated.contains(axiom)
        });
    }
    all
}
