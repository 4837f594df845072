//! The literals of `xsd:dateTime`, in the proleptic Gregorian calendar with a year 0.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Euclid, ToPrimitive, Zero};

use super::lexical::{decimal, is_digits};
use super::line::{Scale, ZONES};
use super::value::Datum;

/// The calendar repeats every 400 years.
const DAYS_IN_CYCLE: i64 = 146_097;

pub fn read(text: &str) -> Option<Datum> {
    let (date, time) = text.split_once('T')?;
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (scale, zone) = match zone {
        "" => (Scale::LocalTime, 0),
        zone => (Scale::ZonedTime, offset(zone)?),
    };
    let position = seconds(time)? + (days(date)? * 86_400 - i32::from(zone) * 60);
    Some(Datum::Point { scale, position, zone })
}

fn two_digits(text: &str, most: i16) -> Option<i16> {
    text.parse().ok().filter(|&number| text.len() == 2 && is_digits(text) && number <= most)
}

/// In minutes.
fn offset(zone: &str) -> Option<i16> {
    if zone == "Z" {
        return Some(0);
    }
    let (hours, minutes) = zone.strip_prefix(['+', '-'])?.split_once(':')?;
    let size = two_digits(hours, 14)? * 60 + two_digits(minutes, 59)?;
    ZONES.contains(&size).then_some(if zone.starts_with('-') { -size } else { size })
}

/// Since the start of the day. `24:00:00` is its end.
fn seconds(time: &str) -> Option<BigRational> {
    let (hour, rest) = time.split_once(':')?;
    let (minute, second) = rest.split_once(':')?;
    let (hour, minute) = (two_digits(hour, 24)?, two_digits(minute, 59)?);
    let (whole, fraction) = second.split_once('.').unwrap_or((second, "0"));
    two_digits(whole, 59).filter(|_| is_digits(fraction))?;
    let in_hour = decimal(second)? + BigInt::from(minute * 60);
    (hour < 24 || in_hour.is_zero()).then(|| in_hour + BigInt::from(hour) * 3_600)
}

/// Since the start of the year 0.
fn days(date: &str) -> Option<BigInt> {
    let (rest, day) = date.rsplit_once('-')?;
    let (year, month) = rest.rsplit_once('-')?;
    let digits = year.strip_prefix('-').unwrap_or(year);
    if !is_digits(digits) || digits.len() < 4 || digits.len() > 4 && digits.starts_with('0') {
        return None;
    }
    let (cycles, year) = year.parse::<BigInt>().ok()?.div_rem_euclid(&400.into());
    let year = year.to_i64()?;
    let is_leap = |year: i64| year % 4 == 0 && (year % 100 != 0 || year == 0);
    let months = [31, 28 + i16::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = usize::try_from(two_digits(month, 12)? - 1).ok()?;
    let day = two_digits(day, months[month]).filter(|&day| day > 0)?;
    let before_year: i64 = (0..year).map(|year| 365 + i64::from(is_leap(year))).sum();
    Some(cycles * DAYS_IN_CYCLE + before_year + (months[..month].iter().sum::<i16>() + day - 1))
}
