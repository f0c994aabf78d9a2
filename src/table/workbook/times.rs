//! A sheet's dates and durations as text.

use calamine::Data;
use jiff::{Span, SpanRelativeTo, Unit, civil::DateTime};

/// A sheet counts days from 1900 or 1904, so a "date" in the first years is a length of time.
const LONGEST_DURATION: f64 = 3650.0;

fn stopwatch(days: f64) -> String {
    let millis = (days.abs() * 86_400_000.0).round() as i64;
    let sign = if days < 0.0 { "-" } else { "" };
    let (hours, minutes) = (millis / 3_600_000, millis / 60_000 % 60);
    let seconds = (millis % 60_000) as f64 / 1000.0;
    format!("{sign}{hours}:{minutes:02}:{seconds:02}")
}

pub(in crate::table) fn time_text(cell: &Data) -> Option<String> {
    let days = |span: Span| {
        span.total((Unit::Day, SpanRelativeTo::days_are_24_hours()))
            .ok()
    };
    match cell {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < LONGEST_DURATION => {
            Some(stopwatch(time.as_f64()))
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            Some(format!(
                "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}"
            ))
        }
        Data::DateTimeIso(text) => {
            let origin = jiff::civil::date(1899, 12, 30).at(0, 0, 0, 0);
            let days = days(text.parse::<DateTime>().ok()?.since(origin).ok()?)?;
            (days.abs() < LONGEST_DURATION).then(|| stopwatch(days))
        }
        Data::DurationIso(text) => text.parse().ok().and_then(days).map(stopwatch),
        _ => None,
    }
}
