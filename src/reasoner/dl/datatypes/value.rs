//! Data values, apart from how literals spell them.

use std::sync::Arc;

use num_rational::BigRational;

use super::line::Scale;
use super::texts::Alphabet;
use super::{Problem, lexical};
use crate::model::{Id, Store};

/// Two values are equal exactly when they are identical in the sense of OWL 2: the decimal 10.0 is
/// the integer 10, but the two zeros of `xsd:float` differ, as do two time zones' names for one
/// instant. The order has no meaning, but is the same on every run.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub(super) Arc<Datum>);

#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Datum {
    Boolean(bool),
    /// A number or a time. `zone` is in minutes, and 0 on every scale but that of zoned times.
    Point {
        scale: Scale,
        position: BigRational,
        zone: i16,
    },
    /// A string, an IRI, or binary data with a character for each byte.
    Word(Alphabet, String),
    Tagged {
        text: String,
        language: String,
    },
    /// In canonical form.
    Xml(String),
}

impl Value {
    pub fn of(store: &Store, literal: Id) -> Result<Value, Problem> {
        lexical::read(store, literal).map(Value::from)
    }

    /// The value of a text under the datatype with this IRI.
    pub fn typed(text: &str, datatype: &str) -> Result<Value, Problem> {
        lexical::typed(text, datatype).map(Value::from)
    }

    pub(super) fn booleans() -> [Value; 2] {
        [false, true].map(|truth| Datum::Boolean(truth).into())
    }
}

impl From<Datum> for Value {
    fn from(datum: Datum) -> Value {
        Value(Arc::new(datum))
    }
}
