//! Dates and times of day as people write them.

use std::str::FromStr;

use jiff::civil::DateTime;
use jiff::{SignedDuration, tz::Offset};

use super::TableError;
use super::spans::duration;
use super::vocabulary::words;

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

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The first of February.
    DayFirst,
    /// The second of January.
    MonthFirst,
    /// For a short year in front, as in 24-02-01.
    YearFirst,
}

/// Each of some texts as a date, if it is one.
pub(super) type Stamps = Vec<Option<Stamp>>;

/// What some dates may mean, since all of them must have one order.
pub(super) struct Readings {
    /// One, unless the dates leave it open.
    pub likely: Vec<Stamps>,
    /// The first date that could be read in another way.
    pub doubtful: Option<usize>,
}

impl Readings {
    pub const QUESTION: &str = "the option `dates`: \"dmy\", \"mdy\" or \"ymd\"";

    pub fn of(texts: &[&str], given: Option<DateOrder>) -> Self {
        let read =
            |order| -> Stamps { texts.iter().map(|text| Stamp::parse(text, order)).collect() };
        if let Some(order) = given {
            return Self {
                likely: vec![read(order)],
                doubtful: None,
            };
        }
        let covers =
            |a: &Stamps, b: &Stamps| a.iter().zip(b).all(|(a, b)| a.is_some() || b.is_none());
        let differ = |a: &Stamps, b: &Stamps| a.iter().zip(b).position(|(a, b)| a != b);
        let (days, months) = (read(DateOrder::DayFirst), read(DateOrder::MonthFirst));
        let mut doubtful = differ(&days, &months);
        // Where dates have dots, the day comes first.
        let has_dots = |at: usize| texts[at].get(..6).is_some_and(|start| start.contains('.'));
        let mut likely = match (covers(&days, &months), covers(&months, &days)) {
            (true, false) => vec![days],
            (false, true) => vec![months],
            (true, true) if doubtful.is_none_or(has_dots) => vec![days],
            _ => vec![days, months],
        };
        doubtful = doubtful.filter(|_| likely.len() > 1);
        // A short year in front is never assumed, since 45-01-12 may be a mouse. It is a rival
        // unless it would spread the dates further, as it would 28/02/24 and 01/03/24.
        let years = read(DateOrder::YearFirst);
        if likely[0].iter().any(Option::is_some)
            && likely.iter().all(|other| covers(&years, other))
            && let Some(place) = differ(&years, &likely[0])
        {
            let has_month_name = texts[place].contains(|c: char| c.is_ascii_lowercase());
            let shortest = likely.iter().map(span).min().unwrap_or_default();
            let is_rival = span(&years) < shortest
                || !covers(&likely[0], &years)
                || (span(&years) == shortest && texts[place].contains('-') && !has_month_name);
            doubtful = doubtful.or((is_rival || !has_month_name).then_some(place));
            likely.extend(is_rival.then_some(years));
        }
        Self { likely, doubtful }
    }
}

/// The time from the earliest to the latest.
fn span(stamps: &Stamps) -> SignedDuration {
    let all = || stamps.iter().flatten().map(|stamp| stamp.civil);
    let ends = all().min().zip(all().max());
    ends.map_or(SignedDuration::ZERO, |(first, last)| {
        last.duration_since(first)
    })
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
    pub(super) const ALL: [Self; 5] = [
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

    pub(super) fn seconds(self) -> f64 {
        [1.0, 60.0, 3600.0, 86_400.0, 604_800.0][self as usize]
    }

    /// The unit that a word in lower case stands for in data.
    pub(super) fn named(word: &str) -> Option<Self> {
        Some(match word {
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Seconds,
            "min" | "mins" | "minute" | "minutes" => Self::Minutes,
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::Hours,
            "d" | "day" | "days" => Self::Days,
            "w" | "wk" | "wks" | "week" | "weeks" => Self::Weeks,
            _ => return None,
        })
    }

    /// The unit of a column headed "Time (h)", "time_h" or "Day".
    pub(super) fn of_heading(name: &str, unit: Option<&str>) -> Option<Self> {
        let words = words(unit.unwrap_or(name));
        let mut units = words.iter().filter_map(|word| Self::named(word));
        units.next().filter(|_| units.next().is_none())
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
        DateOrder::YearFirst => (a, b, c),
        DateOrder::MonthFirst if !is_word(b) => (c, a, b),
        _ => (c, b, a),
    };
    let month = if is_word(month) && month.len() >= 3 {
        let month = month.to_lowercase();
        MONTHS.iter().position(|name| name.starts_with(&month))? as i8 + 1
    } else {
        month.parse().ok()?
    };
    if day.len() > 2 {
        return None;
    }
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    jiff::civil::Date::new(year, month, day.parse().ok()?).ok()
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
