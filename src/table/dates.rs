//! Dates and times of day as people write them, and the time between them.

use std::str::FromStr;

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, tz::Offset};
use ndarray::Array1;

use super::print::quoted;
use super::{Table, TableError, Value};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The first of February.
    DayFirst,
    /// The second of January.
    MonthFirst,
}

/// The unit in which to count the time between dates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds.
    Seconds,
    /// Minutes.
    Minutes,
    /// Hours.
    Hours,
    /// Days of 24 hours.
    #[default]
    Days,
    /// Weeks.
    Weeks,
}

impl TimeUnit {
    const ALL: [Self; 5] = [
        Self::Seconds,
        Self::Minutes,
        Self::Hours,
        Self::Days,
        Self::Weeks,
    ];

    /// The name that scripts use.
    pub fn name(self) -> &'static str {
        ["seconds", "minutes", "hours", "days", "weeks"][self as usize]
    }

    fn seconds(self) -> f64 {
        [1.0, 60.0, 3600.0, 86_400.0, 604_800.0][self as usize]
    }
}

impl FromStr for TimeUnit {
    type Err = TableError;

    fn from_str(name: &str) -> Result<Self, TableError> {
        let fits = |unit: &Self| !name.is_empty() && unit.name().starts_with(name);
        Self::ALL.into_iter().find(fits).ok_or_else(|| {
            TableError::new(format!(
                "`{name}` is not a unit of time; use seconds, minutes, hours, days or weeks"
            ))
        })
    }
}

/// A date, with its time of day. One that came with an offset has been moved to UTC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stamp {
    pub civil: DateTime,
    pub is_utc: bool,
}

impl Stamp {
    pub fn parse(text: &str, order: DateOrder) -> Option<Self> {
        if !(6..=48).contains(&text.len()) || !text.is_ascii() {
            return None;
        }
        let (day, clock) = match text.find(':') {
            Some(colon) => {
                let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
                (before.strip_suffix(['T', ' ', '_'])?, &text[before.len()..])
            }
            None => (text, "0:0"),
        };
        let (seconds, offset) = time_of_day(clock)?;
        let shift = seconds - f64::from(offset.map_or(0, Offset::seconds));
        let midnight = calendar_day(day, order)?.at(0, 0, 0, 0);
        let shift = SignedDuration::from_micros((shift * 1e6).round() as i64);
        Some(Self {
            civil: midnight.checked_add(shift).ok()?,
            is_utc: offset.is_some(),
        })
    }

    /// ISO 8601, which sorts and compares as text.
    pub fn text(self, with_time: bool) -> String {
        match (self.is_utc, with_time) {
            (true, _) => format!("{}Z", self.civil),
            (false, true) => self.civil.to_string(),
            (false, false) => self.civil.date().to_string(),
        }
    }
}

fn calendar_day(text: &str, order: DateOrder) -> Option<jiff::civil::Date> {
    let mut parts = text
        .split(['-', '/', '.', ',', ' '])
        .filter(|part| !part.is_empty());
    let [a, b, c] = [parts.next()?, parts.next()?, parts.next()?];
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    // Without these, "1.2.3" and "1 234 56" would be dates.
    let is_spaced = text.trim().contains(' ') && !is_word(a) && !is_word(b);
    if parts.next().is_some() || is_spaced {
        return None;
    }
    let (year, month, day) = match order {
        _ if is_word(a) => (c, a, b),
        _ if a.len() == 4 => (a, b, c),
        DateOrder::MonthFirst if !is_word(b) => (c, a, b),
        _ => (c, b, a),
    };
    let month = if is_word(month) && month.len() >= 3 {
        let month = month.to_lowercase();
        MONTHS.iter().position(|name| name.starts_with(&month))? as i8 + 1
    } else {
        month.parse().ok()?
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    jiff::civil::Date::new(year, month, day.parse().ok()?).ok()
}

/// The seconds in "36:30" or "36:30:15.5", read as hours, minutes and seconds.
pub(super) fn duration(text: &str) -> Option<f64> {
    let mut parts = text.trim().split(':');
    let hours: u32 = parts.next()?.parse().ok()?;
    let minutes: u8 = parts.next()?.parse().ok()?;
    let seconds: f64 = parts
        .next()
        .map_or(Ok(0.0), |part| part.replace(',', ".").parse())
        .ok()?;
    (parts.next().is_none() && minutes < 60 && (0.0..61.0).contains(&seconds))
        .then(|| f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}

fn time_of_day(text: &str) -> Option<(f64, Option<Offset>)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (clock, rest) = text.split_at(end.unwrap_or(text.len()));
    let mut seconds = duration(clock).filter(|seconds| *seconds <= 86_400.0)?;
    let rest = rest.trim().to_uppercase();
    let mut zone = rest.as_str();
    for (half, start) in [("AM", 0.0), ("PM", 43_200.0)] {
        if let Some(after) = zone.strip_prefix(half) {
            (seconds, zone) = (seconds % 43_200.0 + start, after.trim());
        }
    }
    if zone.is_empty() {
        return Some((seconds, None));
    }
    let shift = ["Z", "UTC", "GMT"]
        .iter()
        .find_map(|name| zone.strip_prefix(name));
    let shift = shift.unwrap_or(zone).replace(':', "");
    let hundreds: i32 = match shift.len() {
        0 => 0,
        2 | 3 => shift.parse::<i32>().ok()? * 100,
        5 => shift.parse().ok()?,
        _ => return None,
    };
    let offset = Offset::from_seconds(hundreds / 100 * 3600 + hundreds % 100 * 60).ok()?;
    Some((seconds, Some(offset)))
}

/// How a moment is written. Moments written in different ways cannot be compared.
#[derive(Clone, Copy, PartialEq)]
enum Clock {
    Local,
    Universal,
    Stopwatch,
}

/// Seconds from a fixed origin, for text that can be read in only one way.
fn moment(text: &str) -> Option<(f64, Clock)> {
    if let Some(seconds) = duration(text) {
        return Some((seconds, Clock::Stopwatch));
    }
    let readings =
        [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| Stamp::parse(text, order));
    let stamp = match readings {
        [Some(one), Some(other)] if one != other => return None,
        [one, other] => one.or(other)?,
    };
    let clock = if stamp.is_utc {
        Clock::Universal
    } else {
        Clock::Local
    };
    Some((stamp.civil.duration_since(EPOCH).as_secs_f64(), clock))
}

impl Table {
    /// A column of dates or timestamps as the time since `origin`, or since the earliest of them.
    /// Durations such as 36:30:00 count from zero. An empty cell gives NaN.
    pub fn elapsed(
        &self,
        name: &str,
        unit: TimeUnit,
        origin: Option<&str>,
    ) -> Result<Array1<f64>, TableError> {
        let column = self.column(name)?;
        let mut clock = None;
        let mut read = |value: Value, place: &dyn Fn() -> String| {
            if value.is_missing() {
                return Ok(f64::NAN);
            }
            let text = value.to_string();
            let why = match moment(&text) {
                Some((seconds, kind)) if *clock.get_or_insert(kind) == kind => return Ok(seconds),
                Some(_) => {
                    "but the times must be all dates or all durations, and all with a time zone (such as Z) or all without"
                }
                None => "which is not a date or time such as 2024-03-01 or 2024-03-01 14:30",
            };
            Err(TableError::new(format!(
                "{} is {}, {why}",
                place(),
                quoted(&text)
            )))
        };
        let seconds = column
            .values()
            .enumerate()
            .map(|(row, value)| read(value, &|| format!("row {} of column `{name}`", row + 1)));
        let seconds: Array1<f64> = seconds.collect::<Result<_, _>>()?;
        let start = match origin {
            Some(origin) => read(origin.into(), &|| "the origin of time".into())?,
            None if clock == Some(Clock::Stopwatch) => 0.0,
            None => seconds.iter().copied().fold(f64::NAN, f64::min),
        };
        Ok(seconds.mapv(|moment| (moment - start) / unit.seconds()))
    }
}
