//! The order of data values, as XPath has it. SWRL's built-ins and SHACL's ranges both use that.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::line::{Cut, Line, Scale};
use super::region::Region;
use super::texts::Alphabet;
use super::value::Datum;
use super::{Keep, Value, ValueSet, lexical};

impl Value {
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

    /// Whether it stands to another value in one of some ways, if that is known. Values of different
    /// kinds are unequal, and in no order.
    pub fn stands_to(&self, orders: &[Ordering], other: &Value) -> Option<bool> {
        if let Some(order) = self.compare(other) {
            return Some(orders.contains(&order));
        }
        let is_open = self.is_point() && other.is_point() && self.is_time() == other.is_time();
        match orders {
            _ if is_open => None,
            [Equal] => Some(self == other),
            [Less, Greater] | [Greater, Less] => Some(self != other),
            _ => (std::mem::discriminant(&*self.0) != std::mem::discriminant(&*other.0))
                .then_some(false),
        }
    }

    fn is_time(&self) -> bool {
        matches!(*self.0, Datum::Point { scale: Scale::LocalTime | Scale::ZonedTime, .. })
    }
}

impl ValueSet {
    /// The values that stand to a limit in one of some ways. `None` unless the limit is a number, or
    /// only equality is asked about. A decimal limit is rounded to meet a floating-point value.
    pub fn compared(orders: &[Ordering], limit: &Value) -> Option<ValueSet> {
        if orders.contains(&Less) && orders.contains(&Greater) {
            return ValueSet::compared(&[Equal], limit)?.complement().ok();
        }
        let Some(mut number) = limit.number() else {
            return (orders == [Equal] && !limit.is_point()).then(|| ValueSet::single(limit));
        };
        let double = number.to_f64().filter(|it| (*it as f32).is_finite())?;
        // A decimal value is rounded to meet a floating-point limit, so `0.1` equals `1e-1`.
        match *limit.0 {
            Datum::Point { scale: Scale::Float, .. } => {
                number = lexical::decimal(&(double as f32).to_string())?
            }
            Datum::Point { scale: Scale::Double, .. } => {
                number = lexical::decimal(&double.to_string())?
            }
            _ => {}
        }
        let mut region = Region::nothing();
        for scale in Scale::ALL.into_iter().filter(|&scale| scale < Scale::LocalTime) {
            let rank = |rank: i64| BigRational::from(BigInt::from(rank));
            let bits = match scale {
                Scale::Float => Some(i64::from((double as f32).abs().to_bits())),
                Scale::Double => Some(double.abs().to_bits().cast_signed()),
                _ => None,
            };
            // The first and the last position that equal the limit. The two zeros are next to each other.
            let [first, last] = match bits {
                None => [number.clone(), number.clone()],
                Some(0) => [-1, 0].map(rank),
                Some(bits) => [if double < 0.0 { -1 - bits } else { bits }; 2].map(rank),
            };
            let mut line = match scale.infinity() {
                Some(infinity) => {
                    Line::between(Some((-1 - infinity).into()), Some(infinity.into()))
                }
                None => Line::everything(),
            };
            let has_equal = orders.contains(&Equal);
            if !orders.contains(&Less) {
                let position = if has_equal { first.clone() } else { last.clone() };
                line = line.meet(&Line::above(Cut { position, after: !has_equal }), Keep::Shared);
            }
            if !orders.contains(&Greater) {
                let position = if has_equal { last } else { first };
                line = line.meet(&Line::below(Cut { position, after: has_equal }), Keep::Shared);
            }
            region.lines[scale as usize] = line;
        }
        Some(ValueSet::of_region(region))
    }
}
