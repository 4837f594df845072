//! A JSON value as a stream of tokens, with each object's keys in the order that Streaming JSON-LD
//! asks for.

use std::cell::Cell;
use std::io::{self, Read};

use super::contexts::{Keywords, Rank, References};
use crate::syntax::json::{Kind, Value};

/// Byte offsets of what was handed on last.
#[derive(Default)]
pub struct Progress {
    /// A key or a value.
    pub token: Cell<usize>,
    pub value: Cell<usize>,
}

enum Step<'a> {
    Key(Value<'a>),
    Value(Value<'a>),
    /// The value of `@type`, or an item of that.
    Type(Value<'a>),
    /// A comma or a closing bracket.
    Mark(u8),
}

pub struct Feed<'a> {
    /// The next step last.
    steps: Vec<Step<'a>>,
    keywords: &'a Keywords,
    references: &'a References,
    progress: &'a Progress,
    /// One key or plain value with the marks around it, and how much of that is handed on.
    piece: Vec<u8>,
    sent: usize,
    members: Vec<(Rank, Value<'a>, Value<'a>)>,
}

impl<'a> Feed<'a> {
    pub fn new(
        root: Value<'a>,
        keywords: &'a Keywords,
        references: &'a References,
        progress: &'a Progress,
    ) -> Feed<'a> {
        let (steps, piece, members) = (vec![Step::Value(root)], Vec::new(), Vec::new());
        Feed { steps, keywords, references, progress, piece, sent: 0, members }
    }

    fn next_piece(&mut self) {
        self.piece.clear();
        self.sent = 0;
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Mark(mark) => self.piece.push(mark),
                Step::Value(object) if object.kind() == Kind::Object => self.open_object(object),
                Step::Value(array) if array.kind() == Kind::Array => {
                    self.open_array(array, Step::Value);
                }
                Step::Type(array) if array.kind() == Kind::Array => {
                    self.open_array(array, Step::Type);
                }
                Step::Type(class) => self.steps.push(Step::Value(blank_id(class).unwrap_or(class))),
                Step::Key(key) => {
                    self.progress.token.set(key.start());
                    self.write(key);
                    self.piece.push(b':');
                    return;
                }
                Step::Value(value) => return self.plain_value(value),
            }
        }
    }

    fn plain_value(&mut self, value: Value) {
        self.progress.token.set(value.start());
        self.progress.value.set(value.start());
        match self.references.get(&value.start()) {
            Some(name) => self.piece.extend(format!("\"{name}\"").as_bytes()),
            None => self.write(value),
        }
        while let Some(&Step::Mark(mark)) = self.steps.last() {
            self.piece.push(mark);
            self.steps.pop();
        }
    }

    /// We allow a tab and its like inside a string, and oxjsonld does not.
    fn write(&mut self, token: Value) {
        for byte in token.written().bytes() {
            match byte {
                ..b' ' => self.piece.extend(format!("\\u{byte:04x}").as_bytes()),
                _ => self.piece.push(byte),
            }
        }
    }

    fn open_object(&mut self, object: Value<'a>) {
        self.piece.push(b'{');
        self.steps.push(Step::Mark(b'}'));
        let ranked = |(key, value)| (self.keywords.rank(key), key, value);
        self.members.extend(object.members().map(ranked));
        self.members.sort_by_key(|&(rank, ..)| rank);
        while let Some((rank, key, value)) = self.members.pop() {
            let is_type = matches!(rank, Rank::Type | Rank::OtherType);
            let value = if is_type { Step::Type(value) } else { Step::Value(value) };
            self.steps.extend([value, Step::Key(key)]);
            self.steps.extend((!self.members.is_empty()).then_some(Step::Mark(b',')));
        }
    }

    fn open_array(&mut self, array: Value<'a>, step: fn(Value<'a>) -> Step<'a>) {
        self.piece.push(b'[');
        self.steps.push(Step::Mark(b']'));
        let start = self.steps.len();
        let items = array.parts().flat_map(|item| [Step::Mark(b','), step(item)]);
        self.steps.extend(items.skip(1));
        self.steps[start..].reverse();
    }
}

/// rdflib writes a type that is a class expression as `{"@id": "_:b"}`, where the standard has `"_:b"`.
pub fn blank_id(object: Value) -> Option<Value> {
    let (_, id) = object.members().next().filter(|_| object.members().count() == 1)?;
    id.text()?.starts_with("_:").then_some(id)
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.sent == self.piece.len() {
            self.next_piece();
        }
        let count = (&self.piece[self.sent..]).read(buffer)?;
        self.sent += count;
        Ok(count)
    }
}
