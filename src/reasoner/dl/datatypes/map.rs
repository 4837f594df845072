//! The datatypes of the map, with their value spaces and facets.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::automaton::{Automaton, Lengths};
use super::line::{Cut, Line, Scale, ZONES};
use super::region::Region;
use super::texts::{self, Alphabet, LANGUAGE_TAGS, Tagged, Texts};
use super::value::Datum;
use super::{Keep, Problem, Value, ValueSet, pattern};
use crate::model::vocabulary::{self, OWL, RDF, RDFS, XSD};
use crate::model::{Id, Store};

#[derive(Clone, Copy)]
pub enum Datatype {
    Literal,
    Real,
    Rational,
    Decimal,
    /// With its least and its greatest value, if it has them.
    Integer(Option<i128>, Option<i128>),
    /// `xsd:float` or `xsd:double`.
    Floating(Scale),
    DateTime,
    DateTimeStamp,
    Boolean,
    /// `xsd:string`, a datatype derived from it, `xsd:anyURI`, or a binary datatype.
    Words(Alphabet, &'static Automaton),
    PlainLiteral,
    /// RDF 1.1's name for the plain literals that have a language tag.
    LangString,
    Xml,
}

macro_rules! strings {
    ($pattern:literal) => {{
        static WORDS: LazyLock<Automaton> = LazyLock::new(|| texts::fixed($pattern));
        Datatype::Words(Alphabet::String, &WORDS)
    }};
}

impl Datatype {
    pub fn named(iri: &str) -> Result<Datatype, Problem> {
        let signed =
            |bits: u32| Datatype::Integer(Some(-1 << (bits - 1)), Some(!(-1 << (bits - 1))));
        let unsigned = |bits: u32| Datatype::Integer(Some(0), Some((1 << bits) - 1));
        let words = |alphabet: Alphabet| Datatype::Words(alphabet, alphabet.words());
        Ok(match vocabulary::split(iri) {
            (RDFS, "Literal") => Datatype::Literal,
            (OWL, "real") => Datatype::Real,
            (OWL, "rational") => Datatype::Rational,
            (XSD, "decimal") => Datatype::Decimal,
            (XSD, "integer") => Datatype::Integer(None, None),
            (XSD, "nonNegativeInteger") => Datatype::Integer(Some(0), None),
            (XSD, "positiveInteger") => Datatype::Integer(Some(1), None),
            (XSD, "nonPositiveInteger") => Datatype::Integer(None, Some(0)),
            (XSD, "negativeInteger") => Datatype::Integer(None, Some(-1)),
            (XSD, "long") => signed(64),
            (XSD, "int") => signed(32),
            (XSD, "short") => signed(16),
            (XSD, "byte") => signed(8),
            (XSD, "unsignedLong") => unsigned(64),
            (XSD, "unsignedInt") => unsigned(32),
            (XSD, "unsignedShort") => unsigned(16),
            (XSD, "unsignedByte") => unsigned(8),
            (XSD, "float") => Datatype::Floating(Scale::Float),
            (XSD, "double") => Datatype::Floating(Scale::Double),
            (XSD, "dateTime") => Datatype::DateTime,
            (XSD, "dateTimeStamp") => Datatype::DateTimeStamp,
            (XSD, "boolean") => Datatype::Boolean,
            (XSD, "string") => words(Alphabet::String),
            (XSD, "normalizedString") => strings!(r"[^\t\n\r]*"),
            (XSD, "token") => strings!(r"(\S+( \S+)*)?"),
            (XSD, "language") => strings!("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
            (XSD, "Name") => strings!(r"\i\c*"),
            (XSD, "NCName") => strings!(r"[\i-[:]][\c-[:]]*"),
            (XSD, "NMTOKEN") => strings!(r"\c+"),
            (XSD, "anyURI") => words(Alphabet::Iri),
            (XSD, "hexBinary") => words(Alphabet::Hex),
            (XSD, "base64Binary") => words(Alphabet::Base64),
            (RDF, "PlainLiteral") => Datatype::PlainLiteral,
            (RDF, "langString") => Datatype::LangString,
            (RDF, "XMLLiteral") => Datatype::Xml,
            _ => return Err(Problem::UnknownDatatype),
        })
    }

    /// The ordered spaces that its values lie in.
    fn scales(self) -> &'static [Scale] {
        use Scale::*;
        match self {
            Datatype::Real => &[Integer, Decimal, Fraction, Irrational],
            Datatype::Rational => &[Integer, Decimal, Fraction],
            Datatype::Decimal => &[Integer, Decimal],
            Datatype::Integer(..) => &[Integer],
            Datatype::Floating(Float) => &[Float],
            Datatype::Floating(_) => &[Double],
            Datatype::DateTime => &[LocalTime, ZonedTime],
            Datatype::DateTimeStamp => &[ZonedTime],
            _ => &[],
        }
    }

    fn alphabet(self) -> Option<Alphabet> {
        match self {
            Datatype::Words(alphabet, _) => Some(alphabet),
            Datatype::PlainLiteral | Datatype::LangString => Some(Alphabet::String),
            _ => None,
        }
    }

    fn has_tags(self) -> bool {
        matches!(self, Datatype::PlainLiteral | Datatype::LangString)
    }

    /// Not for `rdfs:Literal` and `xsd:boolean`, whose truth values no region holds.
    fn region(self) -> Region {
        let mut region = Region::nothing();
        for &scale in self.scales() {
            region.lines[scale as usize] = scale.line();
        }
        match self {
            Datatype::Integer(least, most) => {
                region.lines[Scale::Integer as usize] = Line::between(least, most);
            }
            Datatype::Words(alphabet, words) => {
                region = self.texts(alphabet, Texts::matching(words))
            }
            Datatype::PlainLiteral => {
                region = self.texts(Alphabet::String, Texts::matching(Alphabet::String.words()));
            }
            Datatype::LangString => region.tagged = Region::all().tagged.clone(),
            Datatype::Xml => region.xml = true,
            _ => {}
        }
        region
    }

    /// These words, also with any language tag if the datatype has tags.
    fn texts(self, alphabet: Alphabet, texts: Texts) -> Region {
        let mut region = Region::nothing();
        if self.has_tags() {
            region.tagged = Tagged::new(&LANGUAGE_TAGS, &texts);
        }
        region.texts[alphabet as usize] = texts;
        region
    }

    /// The values that meet a facet. They can include some outside the datatype.
    fn facet(self, facet: &str, value: &Datum) -> Result<Region, Problem> {
        let alphabet = self.alphabet().ok_or(Problem::IllFormed);
        match (vocabulary::split(facet), value) {
            ((XSD, "minInclusive"), _) => self.bounded(value, Side::Above, true),
            ((XSD, "minExclusive"), _) => self.bounded(value, Side::Above, false),
            ((XSD, "maxInclusive"), _) => self.bounded(value, Side::Below, true),
            ((XSD, "maxExclusive"), _) => self.bounded(value, Side::Below, false),
            (
                (XSD, name @ ("length" | "minLength" | "maxLength")),
                Datum::Point { scale: Scale::Integer, position, .. },
            ) if !position.is_negative() => {
                let alphabet = alphabet?;
                let end = (position.to_integer() + 1u8).to_usize().ok_or(Problem::TooLarge)?;
                let start = if name == "maxLength" { 0 } else { end - 1 };
                let lengths = Lengths { start, end: (name != "minLength").then_some(end) };
                Ok(self.texts(alphabet, Texts::of_lengths(alphabet.words(), lengths)))
            }
            ((XSD, "pattern"), Datum::Word(Alphabet::String, pattern))
                if matches!(alphabet, Ok(Alphabet::String | Alphabet::Iri)) =>
            {
                Ok(self.texts(alphabet?, Texts::matching(&pattern::automaton(pattern)?)))
            }
            ((RDF, "langRange"), Datum::Word(Alphabet::String, range)) if self.has_tags() => {
                let strings = Texts::matching(Alphabet::String.words());
                let tagged = Tagged::new(&texts::language_range(range)?, &strings);
                Ok(Region { tagged, ..Region::nothing() })
            }
            _ => Err(Problem::IllFormed),
        }
    }

    /// The values on one side of a bound.
    fn bounded(self, bound: &Datum, side: Side, inclusive: bool) -> Result<Region, Problem> {
        let (Datum::Point { scale: own, position, .. }, [first, ..]) = (bound, self.scales())
        else {
            return Err(Problem::IllFormed);
        };
        let family = |scale: Scale| match scale {
            Scale::Integer | Scale::Decimal | Scale::Fraction | Scale::Irrational => Scale::Integer,
            Scale::LocalTime | Scale::ZonedTime => Scale::LocalTime,
            Scale::Float | Scale::Double => scale,
        };
        if family(*own) != family(*first) {
            return Err(Problem::IllFormed);
        }
        let mut region = Region::nothing();
        for &scale in self.scales() {
            region.lines[scale as usize] = if let Some(infinity) = scale.infinity() {
                floats(position, infinity, side, inclusive)
            } else if family(scale) == Scale::LocalTime && scale != *own {
                // A time with a zone and one without are in order only if they are so whatever
                // the missing zone is, and are never equal.
                let margin = BigInt::from(i32::from(*ZONES.end()) * 60);
                let margin = if side == Side::Above { margin } else { -margin };
                side.of(position + margin, false)
            } else {
                side.of(position.clone(), inclusive)
            };
        }
        Ok(region)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Above,
    Below,
}

impl Side {
    fn of(self, position: BigRational, inclusive: bool) -> Line {
        match self {
            Side::Above => Line::above(Cut { position, after: !inclusive }),
            Side::Below => Line::below(Cut { position, after: inclusive }),
        }
    }
}

/// NaN is on no side of anything, and the two zeros are equal.
fn floats(rank: &BigRational, infinity: i64, side: Side, inclusive: bool) -> Line {
    let rank = match rank.to_integer().to_i64() {
        Some(-1 | 0) if (side == Side::Above) == inclusive => -1,
        Some(-1 | 0) => 0,
        Some(rank) if rank <= infinity => rank,
        _ => return Line::nothing(),
    };
    let numbers = Line::between(None, Some(infinity.into()));
    side.of(BigInt::from(rank).into(), inclusive).meet(&numbers, Keep::Shared)
}

/// The values of a datatype that meet all the facets.
pub fn restricted(store: &Store, datatype: Id, facets: &[Id]) -> Result<ValueSet, Problem> {
    let datatype = Datatype::named(store.text(datatype))?;
    let mut region = match (datatype, facets) {
        (Datatype::Literal, []) => return Ok(ValueSet::all()),
        (Datatype::Boolean, []) => return Ok(ValueSet::listed(Value::booleans())),
        _ => datatype.region(),
    };
    for &facet in facets {
        let &[name, literal] = store.args(facet) else { return Err(Problem::IllFormed) };
        let allowed = datatype.facet(store.text(name), &Value::of(store, literal)?.0)?;
        region = region.meet_parts(&allowed, Keep::Shared)?;
    }
    Ok(ValueSet::of_region(region))
}
