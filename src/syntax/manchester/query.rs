//! One axiom as a person types it: `'mitral valve' SubClassOf 'part of' some heart`.
//!
//! Only its names tell what `a EquivalentTo b` is about. So the text is read as a sentence about
//! each kind of subject in turn. If none fits, the reading that got furthest gives the error.

use std::cell::RefCell;

use super::expression::Domain;
use super::{Names, Reader, frame};
use crate::model::{Id, Map, Op, Store, vocabulary};
use crate::syntax::SyntaxError;
use crate::syntax::cursor::{Parsed, excerpt};

/// Gives the entity for a name, among those of some kinds, or a message that says why there is
/// none. A label comes without its quotes, an IRI with its angle brackets, and a bare word or CURIE
/// as it was typed.
pub type Resolve<'a> = &'a dyn Fn(&Store, &str, &[Op]) -> Result<Id, String>;

/// What a sentence can be about. Where one name has several of these kinds, the first that fits wins.
const SUBJECTS: [Op; 5] =
    [Op::Class, Op::ObjectProperty, Op::DataProperty, Op::NamedIndividual, Op::Datatype];

/// The sections of frames, whose keywords can follow a subject.
const SECTIONS: [&str; 17] = [
    "SubClassOf:",
    "SuperClassOf:",
    "EquivalentTo:",
    "DisjointWith:",
    "DisjointUnionOf:",
    "HasKey:",
    "SubPropertyOf:",
    "SuperPropertyOf:",
    "SubPropertyChain:",
    "InverseOf:",
    "Domain:",
    "Range:",
    "Characteristics:",
    "Types:",
    "Facts:",
    "SameAs:",
    "DifferentFrom:",
];

/// The keywords that a list follows, each with its axiom and the kind of its members.
const LISTS: [(&str, Op, Op); 8] = [
    ("EquivalentClasses", Op::EquivalentClasses, Op::Class),
    ("DisjointClasses", Op::DisjointClasses, Op::Class),
    ("EquivalentProperties", Op::EquivalentObjectProperties, Op::ObjectProperty),
    ("EquivalentProperties", Op::EquivalentDataProperties, Op::DataProperty),
    ("DisjointProperties", Op::DisjointObjectProperties, Op::ObjectProperty),
    ("DisjointProperties", Op::DisjointDataProperties, Op::DataProperty),
    ("SameIndividual", Op::SameIndividual, Op::NamedIndividual),
    ("DifferentIndividuals", Op::DifferentIndividuals, Op::NamedIndividual),
];

/// Reads a logical axiom other than a rule: as a frame with one item (`Individual: a Types: A`), or
/// on one line as Protégé and the reports show it (`a Type A`, `a r b`, `Transitive: r`). Keywords
/// can come in any case and without their colon. Built-in names always resolve.
pub fn parse_axiom(store: &mut Store, text: &str, resolve: Resolve) -> Result<Id, SyntaxError> {
    // Each reading asks for the same names, and a caller may search a large ontology for each.
    let known = RefCell::new(Map::default());
    let remembering = |store: &Store, name: &str, kinds: &[Op]| {
        let mut known = known.borrow_mut();
        let answer = known.entry((name.to_owned(), kinds.to_vec()));
        answer.or_insert_with(|| resolve(store, name, kinds)).clone()
    };
    let mut furthest: Option<SyntaxError> = None;
    let readings: [fn(&mut Reader, Op) -> Parsed<Id>; 4] = [
        |reader, kind| reader.sentence(kind),
        |reader, kind| reader.headed(kind),
        |reader, _| reader.denial(),
        // The property in `a type b` looks like a keyword.
        |reader, _| reader.individual().and_then(|subject| reader.fact(subject)),
    ];
    for (reading, kind) in readings.iter().flat_map(|reading| SUBJECTS.map(|kind| (reading, kind)))
    {
        let mut reader = Reader::new(store, text, Names::Resolved(&remembering));
        let error = match reading(&mut reader, kind).and_then(|axiom| reader.end().map(|()| axiom))
        {
            Ok(axiom) => return Ok(axiom),
            Err(error) => *error,
        };
        if furthest.as_ref().is_none_or(|old| (old.line, old.column) < (error.line, error.column)) {
            furthest = Some(error);
        }
    }
    Err(furthest.expect("there is a reading"))
}

fn is_spelling(word: &str, keyword: &str) -> bool {
    word.trim_end_matches(':').eq_ignore_ascii_case(keyword.trim_end_matches(':'))
}

/// Whether a word ends a class expression, and so cannot be the filler in `r min 1 SubClassOf A`.
/// Other keywords, such as `range`, can be names.
pub(super) fn is_reserved(word: &str) -> bool {
    SECTIONS[..7].iter().any(|keyword| is_spelling(word, keyword))
}

impl Reader<'_> {
    fn end(&mut self) -> Parsed<()> {
        match self.cursor.peek() {
            None => Ok(()),
            Some(b',') => Err(self.cursor.expected("the end (ask about one axiom at a time)")),
            Some(_) => Err(self.cursor.expected("the end (a label with spaces needs quotes)")),
        }
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        let word = self.cursor.word();
        let found = is_spelling(word, keyword);
        self.cursor.at += if found { word.len() } else { 0 };
        found
    }

    /// A subject of this kind, and what is said of it.
    fn sentence(&mut self, kind: Op) -> Parsed<Id> {
        let word = self.cursor.word();
        if frame::kind(word) == Some(kind) {
            self.cursor.at += word.len();
        }
        let subject = match kind {
            Op::ObjectProperty => match self.chain()?[..] {
                [only] => only,
                ref links => return self.below_chain(links),
            },
            Op::Datatype => self.entity(kind)?,
            _ => self.item(kind)?,
        };
        let start = self.cursor.at;
        let section = match self.eat_keyword("Type") {
            true => Some("Types:"),
            false => SECTIONS.into_iter().find(|keyword| self.eat_keyword(keyword)),
        };
        match (kind, section.unwrap_or_default()) {
            (Op::Class, "DisjointUnionOf:") if self.store.op(subject) == Op::Class => {
                let parts = self.list(|reader| reader.expression(Domain::Objects))?;
                Ok(self.store.node(Op::DisjointUnion, &[&[subject], &parts[..]].concat()))
            }
            (Op::Class, "HasKey:") => {
                let mut args = vec![subject];
                while args.len() == 1 || self.at_name() {
                    args.extend(self.list(Reader::property)?);
                }
                Ok(self.store.node(Op::HasKey, &args))
            }
            (Op::ObjectProperty | Op::DataProperty, "Characteristics:") => {
                let op = self.quality(kind)?;
                Ok(self.store.node(op, &[subject]))
            }
            (Op::NamedIndividual, "Facts:") => self.fact(subject),
            (_, keyword) => match frame::binary_section(kind, keyword) {
                Some((op, item)) => {
                    let item = self.item(item)?;
                    let args =
                        if frame::is_reversed(keyword) { [item, subject] } else { [subject, item] };
                    Ok(self.store.node(op, &args))
                }
                None => {
                    self.cursor.at = start;
                    self.without_keyword(kind, subject)
                }
            },
        }
    }

    /// What follows a subject when none of its keywords does.
    fn without_keyword(&mut self, kind: Op, subject: Id) -> Parsed<Id> {
        let wanted = match kind {
            Op::NamedIndividual if self.at_name() => return self.fact(subject),
            Op::NamedIndividual => "`Type`, `SameAs`, `DifferentFrom` or a property",
            Op::Class => "`SubClassOf`, `EquivalentTo` or `DisjointWith`",
            Op::Datatype => "`EquivalentTo`",
            _ => "`SubPropertyOf`, `Domain`, `Range` or another keyword for a property",
        };
        Err(self.cursor.expected(wanted))
    }

    fn below_chain(&mut self, links: &[Id]) -> Parsed<Id> {
        if !self.eat_keyword("SubPropertyOf") {
            return Err(self.cursor.expected("`SubPropertyOf` after a chain"));
        }
        let args = [self.store.node(Op::ObjectPropertyChain, links), self.object_property()?];
        Ok(self.store.node(Op::SubObjectPropertyOf, &args))
    }

    /// The axiom that a word such as `Functional` states of this kind of property.
    fn quality(&mut self, kind: Op) -> Parsed<Op> {
        let mut names = frame::CHARACTERISTICS
            .into_iter()
            .filter_map(|op| Some((op, op.name().strip_suffix(kind.name())?)));
        let found = names.find(|(_, name)| self.eat_keyword(name));
        found
            .map(|(op, _)| op)
            .ok_or_else(|| self.cursor.expected("a characteristic such as `Functional`"))
    }

    /// A keyword, and the entities of this kind that it is said of.
    fn headed(&mut self, kind: Op) -> Parsed<Id> {
        for (keyword, op, _) in LISTS.into_iter().filter(|list| list.2 == kind) {
            if self.eat_keyword(keyword) || self.eat_keyword(op.name()) {
                let mut members = vec![self.item(kind)?];
                self.cursor.expect(b',')?;
                members.extend(self.list(|reader| reader.item(kind))?);
                return Ok(self.store.node(op, &members));
            }
        }
        let (op, property) = (self.quality(kind)?, self.item(kind)?);
        Ok(self.store.node(op, &[property]))
    }

    /// `not (a r b)`.
    fn denial(&mut self) -> Parsed<Id> {
        if !self.eat_operator("not") {
            return Err(self.cursor.expected("an axiom"));
        }
        self.cursor.expect(b'(')?;
        let subject = self.individual()?;
        let fact = self.signed_fact(subject, true)?;
        self.cursor.expect(b')')?;
        Ok(fact)
    }

    /// The IRI for the next name. Where terms of several kinds share a label, any of them will do
    /// until [`Reader::resolved_entity`] is told the kind.
    pub(super) fn resolved_name(&mut self, resolve: Resolve) -> Parsed<Id> {
        self.cursor.peek();
        let (start, name) = (self.cursor.at, self.typed_name()?);
        let of_kind = |&kind: &Op| resolve(self.store, &name, &[kind]).ok();
        let found = resolve(self.store, &name, &Op::ENTITIES).or_else(|message| {
            SUBJECTS[1..].iter().chain(&SUBJECTS[..1]).find_map(of_kind).ok_or(message)
        });
        match (found, built_in(&name)) {
            (Ok(entity), _) => Ok(self.store.iri_of(entity)),
            (Err(_), Some(iri)) => Ok(self.store.iri(&iri)),
            (Err(message), None) => Err(self.cursor.error_at(start, message)),
        }
    }

    /// The entity of this kind for the name at `start`, which has been read as `iri`.
    pub(super) fn resolved_entity(
        &mut self,
        resolve: Resolve,
        kind: Op,
        iri: Id,
        start: usize,
    ) -> Parsed<Id> {
        if self.is(kind, iri) {
            return Ok(self.store.node(kind, &[iri]));
        }
        let end = std::mem::replace(&mut self.cursor.at, start);
        let name = self.typed_name()?;
        self.cursor.at = end;
        if let Some(iri) =
            built_in(&name).filter(|iri| vocabulary::built_in_kind(iri) == Some(kind))
        {
            return Ok(self.store.entity(kind, &iri));
        }
        // A name that is not in doubt keeps its meaning, or `r` could be taken for a class `R`.
        let message = match resolve(self.store, &name, &Op::ENTITIES) {
            Err(doubt) if built_in(&name).is_none() => match resolve(self.store, &name, &[kind]) {
                Ok(entity) => return Ok(entity),
                Err(_) => doubt,
            },
            _ => format!("<{}> is no {}", excerpt(self.store.text(iri)), kind.name()),
        };
        Err(self.cursor.error_at(start, message))
    }

    /// The next name, in the form that [`Resolve`] takes.
    fn typed_name(&mut self) -> Parsed<String> {
        let word = self.cursor.word();
        Ok(match self.cursor.peek() {
            Some(b'<') => format!("<{}>", self.cursor.full_iri()?),
            Some(quote @ b'\'') => {
                let mut label = self.cursor.quoted(quote)?.into_owned();
                // A quote inside a word is an apostrophe.
                while self.cursor.rest().starts_with(|c: char| c.is_alphanumeric() || c == '-') {
                    self.cursor.at -= 1;
                    label.extend(["'", &self.cursor.quoted(quote)?]);
                }
                label
            }
            _ => {
                self.cursor.at += word.len();
                word.to_owned()
            }
        })
    }
}

/// The IRI of a built-in entity, with or without its prefix.
fn built_in(name: &str) -> Option<String> {
    let (prefix, local) = name.split_once(':').unwrap_or(match name {
        "Literal" => ("rdfs", name),
        "integer" | "decimal" | "float" | "double" | "string" | "boolean" | "dateTime" => {
            ("xsd", name)
        }
        _ => ("owl", name),
    });
    let iri = match vocabulary::STANDARD_PREFIXES.iter().find(|(known, _)| *known == prefix) {
        Some((_, namespace)) => format!("{namespace}{local}"),
        None => name.trim_matches(['<', '>']).to_owned(),
    };
    vocabulary::built_in_kind(&iri).map(|_| iri)
}
