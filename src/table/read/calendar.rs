//! Recognising a column of dates, and whether its days or its months come first.

use super::raw::Raw;
use crate::table::dates::{DateOrder, Stamp};
use crate::table::{Column, TableError, Value};

impl Raw<'_> {
    /// The column as ISO 8601 text, if most of it is dates.
    pub(super) fn dates(&self, filled: usize) -> Result<Option<Column>, TableError> {
        let read = |order| -> Vec<Option<Stamp>> {
            self.cells()
                .map(|(_, cell)| Stamp::parse(cell?.text, order))
                .collect()
        };
        let count = |stamps: &[Option<Stamp>]| stamps.iter().flatten().count();
        let mut stamps = read(self.options.dates.unwrap_or(DateOrder::DayFirst));
        if self.options.dates.is_none() {
            let other = read(DateOrder::MonthFirst);
            let only_in = |a: &[Option<Stamp>], b: &[Option<Stamp>]| {
                a.iter().zip(b).any(|(a, b)| a.is_some() && b.is_none())
            };
            let differing = stamps.iter().zip(&other).position(|(a, b)| a != b);
            let is_dated = 2 * count(&stamps).max(count(&other)) > filled;
            match (
                only_in(&stamps, &other),
                only_in(&other, &stamps),
                differing,
            ) {
                (false, true, _) => stamps = other,
                (true, false, _) | (_, _, None) => {}
                // Where dates have dots, the day comes first.
                (false, false, Some(place))
                    if self
                        .grid
                        .cell(self.rows[place], self.column)
                        .text
                        .get(..6)
                        .is_some_and(|start| start.contains('.')) => {}
                (_, _, Some(place)) if is_dated => {
                    return Err(TableError::new(format!(
                        "the dates do not show whether the day or the month comes first, as in {}; give the option `dates`: \"dmy\" or \"mdy\"",
                        self.at(self.rows[place])
                    )));
                }
                _ => {}
            }
        }
        if 2 * count(&stamps) <= filled {
            return Ok(None);
        }
        let with_time = stamps
            .iter()
            .flatten()
            .any(|stamp| stamp.civil.time() != jiff::civil::Time::midnight());
        let values = self
            .cells()
            .zip(stamps)
            .map(|((_, cell), stamp)| match stamp {
                Some(stamp) => stamp.text(with_time).into(),
                None => cell.map_or(Value::Missing, |cell| cell.text.into()),
            });
        Ok(Some(Column::of_text(&self.name, values)))
    }
}
