//! A column of dates, durations or labels such as `Day 3`, as numbers.

use jiff::civil::{DateTime, date};
use ndarray::Array1;

use super::dates::{Readings, Stamp, Stamps};
use super::print::quoted;
use super::spans::{self, Hyphen};
use super::{Table, TableError, TimeUnit, Value};

const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

/// How a moment is written. Moments written in different ways cannot be compared.
#[derive(Clone, Copy, PartialEq)]
enum Clock {
    Local,
    Universal,
    Stopwatch,
}

/// The dates among `values`, which must have one order.
fn stamps(values: &[Value], place: impl Fn(usize) -> String) -> Result<Stamps, TableError> {
    let texts: Vec<&str> = values.iter().map(|it| it.as_text().unwrap_or("")).collect();
    let Readings {
        mut likely,
        doubtful,
    } = Readings::of(&texts, None);
    match doubtful.filter(|_| likely.len() > 1 || texts.len() == 1) {
        Some(row) => Err(TableError::new(format!(
            "{} is {}, which does not show whether the day, the month or the year comes first; write it as in 2024-03-01, or read its file with {}",
            place(row),
            quoted(texts[row]),
            Readings::QUESTION
        ))),
        None => Ok(likely.swap_remove(0)),
    }
}

/// Seconds from a fixed origin, or why the text cannot be read in just one way.
fn moment(text: &str, stamp: Option<Stamp>, hyphen: Hyphen) -> Result<(f64, Clock), &'static str> {
    if let Some(stamp) = stamp {
        let clock = if stamp.is_utc {
            Clock::Universal
        } else {
            Clock::Local
        };
        return Ok((stamp.civil.duration_since(EPOCH).as_secs_f64(), clock));
    }
    match spans::seconds(text, hyphen) {
        Some(seconds) => Ok((seconds, Clock::Stopwatch)),
        None if spans::seconds(text, Hyphen::Minus).is_some() => {
            Err("whose hyphen may or may not be a minus sign; write \"Day 1\" or \"Day -1\"")
        }
        None => Err(
            "which is not a date or time such as 2024-03-01, 2024-03-01 14:30, 36:30:00, 72 h or Day 3",
        ),
    }
}

impl Table {
    /// A column of dates or timestamps as the time since `origin`, or since the earliest of them.
    /// Durations such as `36:30:00`, `72 h` and `Day 3` count from zero, and so do numbers whose
    /// heading gives a unit of time. An empty cell gives NaN.
    pub fn elapsed(
        &self,
        name: &str,
        unit: TimeUnit,
        origin: Option<&str>,
    ) -> Result<Array1<f64>, TableError> {
        let column = self.column(name)?;
        let values: Vec<Value> = column.values().collect();
        let hyphen = Hyphen::among(values.iter().filter_map(Value::as_text));
        let own_unit = TimeUnit::of_heading(column.name(), column.unit());
        let mut clock = None;
        let mut read = |value: &Value, stamp, place: &dyn Fn() -> String| {
            let reading = match (value, own_unit) {
                (Value::Missing, _) => return Ok(f64::NAN),
                (Value::Text(text), _) => moment(text, stamp, hyphen),
                (Value::Number(count), Some(own)) if column.is_numeric() => {
                    Ok((count * own.seconds(), Clock::Stopwatch))
                }
                (Value::Number(0.0), _) if !column.is_numeric() => Ok((0.0, Clock::Stopwatch)),
                _ => Err("which is not a date, and has no unit of time"),
            };
            let why = match reading {
                Ok((seconds, kind)) if *clock.get_or_insert(kind) == kind => return Ok(seconds),
                Ok(_) => {
                    "but the times must be all dates or all durations, and all with a time zone (such as Z) or all without"
                }
                Err(why) => why,
            };
            let text = quoted(&value.to_string());
            Err(TableError::new(format!("{} is {text}, {why}", place())))
        };
        let seconds = values
            .iter()
            .zip(stamps(&values, |row| column.place(row))?)
            .enumerate()
            .map(|(row, (value, stamp))| read(value, stamp, &|| column.place(row)));
        let seconds: Array1<f64> = seconds.collect::<Result<_, _>>()?;
        let start = match origin {
            Some(origin) => {
                let (origin, place) = ([origin.into()], || "the origin of time".to_owned());
                read(&origin[0], stamps(&origin, |_| place())?[0], &place)?
            }
            None if clock == Some(Clock::Stopwatch) => 0.0,
            None => seconds.iter().copied().fold(f64::NAN, f64::min),
        };
        Ok(seconds.mapv(|moment| (moment - start) / unit.seconds()))
    }
}
