//! The ordered value spaces, and unions of intervals in them.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::steps::Steps;
use super::value::Datum;
use super::{Keep, Value, total};

/// Disjoint spaces whose values have a position on the rational line. `owl:real` is the first four.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Scale {
    Integer,
    /// The decimals that are not integers.
    Decimal,
    /// The rationals that are not decimals.
    Fraction,
    /// No literal names one of these.
    Irrational,
    /// The position is the rank among the floats, with +0 at 0, -0 at -1, and NaN after INF.
    Float,
    Double,
    /// The position is in seconds.
    LocalTime,
    /// The position is in seconds of universal time, and holds a value for each of [`ZONES`].
    ZonedTime,
}

/// The offsets that a time zone can have, in minutes.
pub const ZONES: RangeInclusive<i16> = -840..=840;

impl Scale {
    pub const ALL: [Scale; 8] = [
        Scale::Integer,
        Scale::Decimal,
        Scale::Fraction,
        Scale::Irrational,
        Scale::Float,
        Scale::Double,
        Scale::LocalTime,
        Scale::ZonedTime,
    ];

    pub fn of_number(number: &BigRational) -> Scale {
        if number.is_integer() {
            return Scale::Integer;
        }
        let mut rest = number.denom() >> number.denom().trailing_zeros().unwrap_or(0);
        while (&rest % 5u8).is_zero() {
            rest /= 5u8;
        }
        if rest.is_one() { Scale::Decimal } else { Scale::Fraction }
    }

    /// The rank of INF, on the scales of floating-point numbers.
    pub fn infinity(self) -> Option<i64> {
        match self {
            Scale::Float => Some(f32::INFINITY.to_bits().into()),
            Scale::Double => Some(f64::INFINITY.to_bits().cast_signed()),
            _ => None,
        }
    }

    /// The positions of all its values.
    pub fn line(self) -> Line {
        match self.infinity() {
            Some(rank) => Line::between(Some((-rank - 1).into()), Some((rank + 1).into())),
            None => Line::everything(),
        }
    }

    fn zones(self) -> RangeInclusive<i16> {
        if self == Scale::ZonedTime { ZONES } else { 0..=0 }
    }
}

/// A place between positions: just before a number, or just after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    pub position: BigRational,
    pub after: bool,
}

/// A union of intervals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line(Steps<Cut, bool>);

/// So many positions, one apart.
struct Run {
    first: BigRational,
    count: usize,
}

impl Line {
    pub fn nothing() -> Line {
        Line(Steps::constant(false))
    }

    pub fn everything() -> Line {
        Line(Steps::constant(true))
    }

    pub fn above(cut: Cut) -> Line {
        Line(Steps::constant(false).then(cut, true))
    }

    pub fn below(cut: Cut) -> Line {
        Line(Steps::constant(true).then(cut, false))
    }

    /// With both bounds included.
    pub fn between(least: Option<i128>, most: Option<i128>) -> Line {
        let cut = |bound: i128, after| Cut { position: BigInt::from(bound).into(), after };
        let above = least.map_or(Line::everything(), |least| Line::above(cut(least, false)));
        let below = most.map_or(Line::everything(), |most| Line::below(cut(most, true)));
        above.meet(&below, Keep::Shared)
    }

    pub fn meet(&self, other: &Line, keep: Keep) -> Line {
        Line(self.0.zip(&other.0, |&first, &second| keep.keeps(first, second)))
    }

    pub fn contains(&self, position: &BigRational) -> bool {
        *self.0.at(&Cut { position: position.clone(), after: false })
    }

    /// The positions of the scale in each interval; `None` where they are too many to count.
    fn runs(&self, scale: Scale) -> impl Iterator<Item = Option<Run>> {
        self.0.pieces().filter(|piece| *piece.2).map(move |(start, end, _)| {
            let (start, end) = (start?, end?);
            let first = start.position.clone();
            match scale {
                Scale::Integer | Scale::Float | Scale::Double => {
                    let first = start.next_integer();
                    let count = (end.next_integer() - &first).to_usize()?;
                    Some(Run { first: first.into(), count })
                }
                _ if start.position != end.position => None,
                Scale::LocalTime | Scale::ZonedTime => Some(Run { first, count: 1 }),
                _ => Some(Run { count: usize::from(Scale::of_number(&first) == scale), first }),
            }
        })
    }

    /// The number of the scale's values on the line; `None` if it is above `most`.
    pub fn size(&self, scale: Scale, most: usize) -> Option<usize> {
        total(self.runs(scale).map(|run| Some(run?.count * scale.zones().len())), most)
    }

    /// Only for a line that has a [`Line::size`].
    pub fn list(&self, scale: Scale, members: &mut Vec<Value>) {
        for Run { first, count } in self.runs(scale).flatten() {
            for position in (0..count).map(|step| &first + BigInt::from(step)) {
                let value = |zone| Datum::Point { scale, position: position.clone(), zone }.into();
                members.extend(scale.zones().map(value).collect::<Vec<Value>>());
            }
        }
    }
}

impl Cut {
    fn next_integer(&self) -> BigInt {
        if self.after {
            self.position.floor().to_integer() + 1
        } else {
            self.position.ceil().to_integer()
        }
    }
}
