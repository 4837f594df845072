//! Gives each statement that a reader finds to the piece that states it.

use memchr::memchr2_iter;

use super::{Outline, Role, Span, Stated, obo};
use crate::model::{Op, Statement, Store};
use crate::syntax::{self, Scanned, Syntax, SyntaxError};

/// The text is decoded already. A byte-order mark overrules the encoding that it may declare.
const MARK: char = '\u{feff}';

/// For each line of the text that was read, the span in which its statements stand.
pub struct Owners(Vec<u32>);

fn can_state(span: &Span) -> bool {
    matches!(span.role, Role::Axiom | Role::Block)
}

impl Outline<'_> {
    /// Begins to read the text. The statements are then for [`Outline::attach`].
    pub fn scan(&self) -> Result<(Box<dyn Scanned>, Owners), SyntaxError> {
        let (mut copy, mut copied) = (String::with_capacity(self.text.len() + 3), 0);
        copy.push(MARK);
        let (mut owners, mut owner, mut counted) = (vec![0], 0, 0);
        let bytes = self.text.as_bytes();
        let mut count_lines = |owners: &mut Vec<u32>, owner: u32, end: usize| {
            let ends = memchr2_iter(b'\n', b'\r', &bytes[counted..end]);
            let ends = ends.filter(|at| !bytes[counted + at..].starts_with(b"\r\n")).count();
            owners.extend(std::iter::repeat_n(owner, ends));
            counted = end;
        };
        for (span, number) in self.spans.iter().zip(0..).filter(|(span, _)| can_state(span)) {
            let start = span.head as usize;
            count_lines(&mut owners, owner, start);
            let before = bytes[..start].iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
            if self.syntax != Syntax::Obo && !matches!(before, None | Some(b'\n' | b'\r')) {
                copy.extend([&self.text[copied..start], "\n"]);
                copied = start;
                owners.push(owner);
            }
            owner = number;
        }
        count_lines(&mut owners, owner, bytes.len());
        owners.push(owner);
        copy.push_str(&self.text[copied..]);
        // An error is to name its place in the text, and not in the copy.
        let mut scanned = syntax::scan(copy.as_bytes()).map_err(|error| {
            syntax::scan(format!("{MARK}{}", self.text).as_bytes()).err().unwrap_or(error)
        })?;
        scanned.keep_twins();
        Ok((scanned, Owners(owners)))
    }

    /// Takes the statements of the text, whose ids are those of `store`.
    pub fn attach(&mut self, store: &Store, statements: &[Statement], Owners(owners): &Owners) {
        let owner = |statement: &Statement| {
            let attribute = match store.op(statement.axiom) {
                Op::OntologyIri if self.syntax == Syntax::OwlXml => Some("ontologyIRI"),
                Op::VersionIri if self.syntax == Syntax::OwlXml => Some("versionIRI"),
                _ => None,
            };
            let named = |name| self.pieces().position(|piece| piece.tag().ends_with(name));
            let by_line = owners.get(statement.line as usize).copied().unwrap_or(0);
            attribute.and_then(named).map_or(by_line, |at| at as u32)
        };
        let mut owned: Vec<(u32, Stated)> =
            statements.iter().map(|one| (owner(one), (one.axiom, one.annotations))).collect();
        owned.sort_by_key(|&(owner, _)| owner);
        if self.syntax == Syntax::Obo {
            owned = self.without_implied(store, &owned);
        }
        self.starts.fill(0);
        owned.iter().for_each(|&(owner, _)| self.starts[owner as usize + 1] += 1);
        (1..self.starts.len()).for_each(|at| self.starts[at] += self.starts[at - 1]);
        self.stated = owned.into_iter().map(|(_, stated)| stated).collect();
    }

    /// Leaves each line of OBO the one statement that it is there to make. The reader gives that
    /// one last, but for a stanza's declaration, which comes first.
    fn without_implied(&mut self, store: &Store, all: &[(u32, Stated)]) -> Vec<(u32, Stated)> {
        let (mut owned, mut implied) = (Vec::with_capacity(self.spans.len()), Vec::new());
        let is_declaration = |(axiom, _): Stated| store.op(axiom) == Op::Declaration;
        for run in all.chunk_by(|a, b| a.0 == b.0) {
            let (number, last) = run[run.len() - 1];
            let piece = super::Piece { outline: self, at: number as usize };
            if let Some(group) = self.embedding(number) {
                // All of `owl-axioms` is one line, whose statements come in the order of its text.
                let axioms = (group..=number).filter(|&at| can_state(&self.spans[at as usize]));
                let mut stated = run.iter().map(|&(_, stated)| stated);
                owned.extend(axioms.zip(&mut stated));
                implied.extend(stated);
                continue;
            }
            let own = match piece.role() {
                Role::Block => Some(run[0].1).filter(|&first| is_declaration(first)),
                Role::Axiom => Some(last).filter(|&last| !is_declaration(last)),
                _ => None,
            };
            owned.extend(own.map(|own| (number, own)));
            implied.extend(run.iter().map(|&(_, one)| one).filter(|&one| Some(one) != own));
        }
        self.implied = implied;
        self.share_definitions(&mut owned);
        owned
    }

    /// The group that a span is in. In OBO that can only be `owl-axioms`, in the header.
    fn embedding(&self, number: u32) -> Option<u32> {
        let mut before = self.spans[..=number as usize].iter().rev();
        let distance = before.position(|span| matches!(span.role, Role::Group | Role::Block))?;
        let at = number - distance as u32;
        let span = &self.spans[at as usize];
        (span.role == Role::Group && span.next > number).then_some(at)
    }

    /// Where other lines interrupt a run of `intersection_of`, each part states the whole axiom.
    fn share_definitions(&self, owned: &mut Vec<(u32, Stated)>) {
        let mut shared = Vec::new();
        for block in self.file().children() {
            let mut first = None;
            for part in block.children().filter(|child| obo::is_operand(child.tag())) {
                match (owned.binary_search_by_key(&(part.at as u32), |own| own.0), first) {
                    (Ok(at), _) => first = Some(owned[at].1),
                    (Err(_), Some(stated)) => shared.push((part.at as u32, stated)),
                    (Err(_), None) => {}
                }
            }
        }
        owned.extend(shared);
        owned.sort_by_key(|&(owner, _)| owner);
    }
}
