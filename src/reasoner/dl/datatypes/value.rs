//! Data values, apart from how literals spell them.

use std::cmp::Ordering;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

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

    /// Whether it is a number or a time.
    pub fn is_point(&self) -> bool {
        matches!(*self.0, Datum::Point { .. })
    }

    /// The finite number that it is, if it is one.
    pub fn number(&self) -> Option<BigRational> {
        let Datum::Point { scale, position, .. } = &*self.0 else { return None };
        let magnitude = || position.to_i64().map(|rank| if rank < 0 { -1 - rank } else { rank });
        let float = match scale {
            Scale::LocalTime | Scale::ZonedTime => return None,
            Scale::Float => f32::from_bits(magnitude()?.try_into().ok()?).into(),
            Scale::Double => f64::from_bits(magnitude()?.cast_unsigned()),
            _ => return Some(position.clone()),
        };
        BigRational::from_float(if position.is_negative() { -float } else { float })
    }

    /// How XPath orders two numbers, two times or two strings. `None` for any other pair, and where
    /// the answer hangs on a time zone that is not given, or on how a number is rounded.
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        let is_rounded = |scale: &Scale| scale.infinity().is_some();
        match (&*self.0, &*other.0) {
            (Datum::Word(Alphabet::String, one), Datum::Word(Alphabet::String, other)) => {
                Some(one.cmp(other))
            }
            (
                Datum::Point { scale, position, .. },
                Datum::Point { scale: own, position: at, .. },
            ) => {
                let Some((one, other)) = self.number().zip(other.number()) else {
                    let are_times = scale == own && *scale >= Scale::LocalTime;
                    return are_times.then(|| position.cmp(at));
                };
                let is_mixed = scale != own && (is_rounded(scale) || is_rounded(own));
                let is_close =
                    (&one - &other).abs() * BigRational::from_integer(1_000_000.into()) < one.abs();
                (one == other || !is_mixed || !is_close).then(|| one.cmp(&other))
            }
            _ => None,
        }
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
