//! Recognising dates, and settling their order.

use super::number::Reading;
use super::raw::{Raw, reading};
use crate::table::dates::{DateOrder, Readings, Stamp, Stamps};
use crate::table::spans::{self, Hyphen};
use crate::table::vocabulary::words;
use crate::table::{Column, TableError, TimeUnit, Value};

fn iso(stamps: Stamps) -> impl Iterator<Item = Option<String>> {
    let midnight = jiff::civil::Time::midnight();
    let with_time = stamps
        .iter()
        .flatten()
        .any(|stamp| stamp.civil.time() != midnight);
    stamps
        .into_iter()
        .map(move |stamp| Some(stamp?.text(with_time)))
}

/// Headings, with any dates among them as ISO 8601 text. Dates in doubt stay as they are written.
pub(super) fn with_iso_dates(headings: Vec<String>, order: Option<DateOrder>) -> Vec<String> {
    // "1.2.10" is a label.
    let is_label = |text: &str| text.len() < 8 && !text.contains('/');
    let texts: Vec<&str> = headings
        .iter()
        .map(|text| if is_label(text) { "" } else { text })
        .collect();
    match <[Stamps; 1]>::try_from(Readings::of(&texts, order).likely) {
        Ok([stamps]) => iso(stamps)
            .zip(headings)
            .map(|(date, text)| date.unwrap_or(text))
            .collect(),
        Err(_) => headings,
    }
}

impl Raw<'_> {
    /// The column as ISO 8601 text, if most of it is dates. The `others` may settle their order.
    pub(super) fn dates(
        &self,
        filled: usize,
        others: &[Raw],
        warnings: &mut Vec<String>,
    ) -> Result<Option<Column>, TableError> {
        let texts: Vec<&str> = self
            .cells()
            .map(|(_, cell)| cell.unwrap_or_default().text)
            .collect();
        let Readings {
            mut likely,
            doubtful,
        } = Readings::of(&texts, self.options.dates);
        let is_dated = |stamps: &Stamps| 2 * stamps.iter().flatten().count() > filled;
        if !likely.iter().any(is_dated) {
            return Ok(None);
        }
        let is_timed = |stamps: &Stamps| others.iter().any(|other| other.keeps_time_with(stamps));
        if let Some(place) = doubtful {
            let (cell, question) = (self.at(self.rows[place]), Readings::QUESTION);
            if likely.len() > 1 {
                likely.retain(is_timed);
            } else if let Some(date) = likely[0][place].filter(|_| !is_timed(&likely[0])) {
                let date = date.text(false);
                warnings.push(format!(
                    "{cell} was read as {date}, but its year could come first; give {question}"
                ));
            }
            if likely.len() != 1 {
                return Err(TableError::new(format!(
                    "the dates do not show whether the day, the month or the year comes first, as in {cell}; give {question}"
                )));
            }
        }
        let values = iso(likely.swap_remove(0))
            .zip(texts)
            .map(|(date, text)| date.map_or(text.into(), Value::from));
        Ok(Some(Column::of_text(&self.name, values)))
    }

    /// Whether this is a column of elapsed times that advances as `stamps` do.
    fn keeps_time_with(&self, stamps: &Stamps) -> bool {
        let is_timer = words(&self.name)
            .iter()
            .any(|word| word == "elapsed" || word == "time");
        let units = match TimeUnit::of_heading(&self.name, self.unit) {
            Some(unit) => vec![unit],
            None if is_timer => TimeUnit::ALL.to_vec(),
            None => return false,
        };
        units.into_iter().any(|unit| {
            let mut pairs = Vec::new();
            for ((_, cell), stamp) in self.cells().zip(stamps) {
                let Some(cell) = cell else { continue };
                let count = reading(cell)
                    .and_then(Reading::certain)
                    .map(|count| count * unit.seconds());
                let seconds = spans::seconds(cell.text, Hyphen::Unknown).or(count);
                pairs.extend(stamp.zip(seconds));
            }
            // The count may be rounded, and the clock may have changed to summer time.
            let slack = unit.seconds() + 3600.0;
            let agrees = |(stamp, seconds): &(Stamp, f64)| {
                let passed = stamp.civil.duration_since(pairs[0].0.civil).as_secs_f64();
                (passed - (seconds - pairs[0].1)).abs() <= slack
            };
            let is_whole = pairs.len() == self.cells().filter(|(_, cell)| cell.is_some()).count();
            is_whole && pairs.len() > 1 && pairs.iter().all(agrees)
        })
    }
}
