//! From the text of a literal to its value.
//!
//! White space around a number, a truth value, a time or binary data is ignored, as XML Schema's
//! `whiteSpace` facet has it.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::line::{Line, Scale};
use super::map::Datatype;
use super::texts::{Alphabet, LANGUAGE_TAGS, letter_of};
use super::value::Datum;
use super::{Problem, time, xml};
use crate::model::{Id, Op, Store, vocabulary};

/// The bytes that a number or a time may take. Comparing two takes quadratic time.
const MAX_NUMERAL: usize = 1_000;

pub fn read(store: &Store, literal: Id) -> Result<Datum, Problem> {
    let text = store.text(literal);
    match *store.args(literal) {
        [_, language] if store.op(language) == Op::Language => {
            let language = store.text(language);
            let fits = LANGUAGE_TAGS.accepts(language) && Alphabet::String.words().accepts(text);
            fits.then(|| Datum::Tagged { text: text.into(), language: language.into() })
                .ok_or(Problem::IllFormed)
        }
        [_, datatype] => typed(text, store.text(datatype)),
        _ => typed(text, vocabulary::STRING),
    }
}

pub fn typed(text: &str, datatype: &str) -> Result<Datum, Problem> {
    let trimmed = text.trim_ascii();
    let numeral = || if trimmed.len() > MAX_NUMERAL { Err(Problem::TooLarge) } else { Ok(trimmed) };
    let number = |position| Datum::Point { scale: Scale::of_number(&position), position, zone: 0 };
    let binary = |alphabet, bytes: Vec<u8>| {
        Datum::Word(alphabet, bytes.into_iter().map(letter_of).collect())
    };
    let datum = match Datatype::named(datatype)? {
        // The first two have no literals, and the store holds those of the others as strings.
        Datatype::Literal | Datatype::Real | Datatype::PlainLiteral | Datatype::LangString => None,
        Datatype::Rational => rational(numeral()?).map(number),
        Datatype::Decimal => decimal(numeral()?).map(number),
        Datatype::Integer(least, most) => integer(numeral()?)
            .map(BigRational::from)
            .filter(|position| Line::between(least, most).contains(position))
            .map(number),
        Datatype::Floating(scale) => floating(trimmed, scale).map(|rank| Datum::Point {
            scale,
            position: BigInt::from(rank).into(),
            zone: 0,
        }),
        Datatype::DateTime => time::read(numeral()?),
        Datatype::DateTimeStamp => time::read(numeral()?)
            .filter(|time| matches!(time, Datum::Point { scale: Scale::ZonedTime, .. })),
        Datatype::Boolean => match trimmed {
            "true" | "1" => Some(Datum::Boolean(true)),
            "false" | "0" => Some(Datum::Boolean(false)),
            _ => None,
        },
        Datatype::Words(Alphabet::Hex, _) => hex(trimmed).map(|bytes| binary(Alphabet::Hex, bytes)),
        Datatype::Words(Alphabet::Base64, _) => {
            base64(text).map(|bytes| binary(Alphabet::Base64, bytes))
        }
        Datatype::Words(alphabet, words) => {
            words.accepts(text).then(|| Datum::Word(alphabet, text.into()))
        }
        Datatype::Xml => xml::canonical(text).map(Datum::Xml),
    };
    datum.ok_or(Problem::IllFormed)
}

/// Whether it is one or more digits.
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn integer(text: &str) -> Option<BigInt> {
    is_digits(unsigned(text)).then(|| text.parse().ok())?
}

pub fn decimal(text: &str) -> Option<BigRational> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits =
        integer(&format!("{whole}{fraction}")).filter(|_| unsigned(fraction) == fraction)?;
    Some(BigRational::new(digits, BigInt::from(10).pow(fraction.len().try_into().ok()?)))
}

fn rational(text: &str) -> Option<BigRational> {
    let (above, below) = text.split_once('/').filter(|(_, below)| is_digits(below))?;
    Some(BigRational::new(integer(above)?, integer(below).filter(|below| !below.is_zero())?))
}

/// The rank of the nearest floating-point number.
fn floating(text: &str, scale: Scale) -> Option<i64> {
    let magnitude = match unsigned(text) {
        _ if text == "NaN" => scale.infinity()? + 1,
        "INF" => scale.infinity()?,
        // Rust also reads words such as `inf`, which XML Schema does not.
        digits if !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
            return None;
        }
        digits if scale == Scale::Float => digits.parse::<f32>().ok()?.to_bits().into(),
        digits => digits.parse::<f64>().ok()?.to_bits().cast_signed(),
    };
    Some(if text.starts_with('-') { -1 - magnitude } else { magnitude })
}

fn hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| u8::try_from(digit(pair[0])? * 16 + digit(*pair.get(1)?)?).ok();
    text.as_bytes().chunks(2).map(byte).collect()
}

fn base64(text: &str) -> Option<Vec<u8>> {
    let letters: String = text.split_ascii_whitespace().collect();
    let digits = letters.trim_end_matches('=');
    if !letters.len().is_multiple_of(4) || letters.len() - digits.len() > 2 {
        return None;
    }
    let (mut bytes, mut pending, mut bits) = (Vec::new(), 0u16, 0);
    for digit in digits.bytes() {
        let value = match digit {
            b'A'..=b'Z' => digit - b'A',
            b'a'..=b'z' => digit - b'a' + 26,
            b'0'..=b'9' => digit - b'0' + 52,
            b'+' => 62,
            b'/' => 63,
            _ => return None,
        };
        (pending, bits) = (pending << 6 | u16::from(value), bits + 6);
        if bits >= 8 {
            bits -= 8;
            bytes.push((pending >> bits) as u8);
            pending &= (1 << bits) - 1;
        }
    }
    (pending == 0).then_some(bytes)
}
