//! What each column holds: numbers, dates or text.

use std::collections::{HashMap, HashSet};

use super::grid::{Cell, Grid, Source};
use super::header::Header;
use super::number::{self, Reading};
use super::{Decimal, ReadOptions};
use crate::table::dates::{DateOrder, Stamp};
use crate::table::heading::{folded, split_unit};
use crate::table::print::{counted, quoted};
use crate::table::write::is_formula_like;
use crate::table::{Column, TableError, Value};

/// One column of the grid.
struct Raw<'a> {
    grid: &'a Grid,
    rows: &'a [usize],
    column: usize,
    name: String,
    unit: Option<&'a str>,
    options: &'a ReadOptions,
}

/// What a first look at a column shows.
#[derive(Default)]
struct Survey<'a> {
    filled: usize,
    numbers: usize,
    marks: Marks,
    units: HashMap<String, &'a str>,
}

/// Which decimal marks have been seen beyond doubt.
#[derive(Clone, Copy, Default)]
struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    fn only(self) -> Option<Decimal> {
        (self.point != self.comma).then_some(if self.point {
            Decimal::Point
        } else {
            Decimal::Comma
        })
    }
}

pub(super) fn columns(
    grid: &Grid,
    header: &Header,
    rows: &[usize],
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<Column>, TableError> {
    let raws = named_columns(grid, header, rows, options, warnings);
    if let Some(name) = options
        .text
        .iter()
        .find(|name| raws.iter().all(|raw| !raw.is_called(name)))
    {
        return Err(TableError::new(format!(
            "there is no column `{name}` to keep as text"
        )));
    }
    let surveys: Vec<Survey> = raws.iter().map(Raw::survey).collect();
    let numeric = || {
        surveys
            .iter()
            .filter(|survey| 2 * survey.numbers > survey.filled)
    };
    let in_file = Marks {
        point: numeric().any(|survey| survey.marks.point),
        comma: numeric().any(|survey| survey.marks.comma),
    };
    let typed = |(raw, survey): (&Raw, &Survey)| {
        let column = if options.text.iter().any(|name| raw.is_called(name)) {
            Column::of_text(
                &raw.name,
                rows.iter()
                    .map(|row| grid.cell(*row, raw.column).text.into()),
            )
        } else if 2 * survey.numbers >= survey.filled && survey.units.len() < 2 {
            return raw.numbers(survey, in_file, warnings);
        } else if let Some(dates) = raw.dates(survey.filled)? {
            dates
        } else {
            if survey.units.len() > 1 && survey.numbers == survey.filled {
                let mut units: Vec<&str> = survey.units.values().copied().collect();
                units.sort_unstable();
                warnings.push(format!(
                    "column `{}` mixes the units {}, so it was kept as text",
                    raw.name,
                    units.join(" and ")
                ));
            }
            raw.text()
        };
        Ok(column.with_unit(raw.unit))
    };
    raws.iter().zip(&surveys).map(typed).collect()
}

/// The columns that have a heading or any data, each with a name of its own.
fn named_columns<'a>(
    grid: &'a Grid,
    header: &'a Header,
    rows: &'a [usize],
    options: &'a ReadOptions,
    warnings: &mut Vec<String>,
) -> Vec<Raw<'a>> {
    let parts = |heading: &'a String| {
        let heading = unguarded(heading);
        split_unit(heading)
            .filter(|(name, _)| !name.is_empty())
            .map_or((heading, None), |(name, unit)| (name, Some(unit)))
    };
    let mut uses: HashMap<&str, usize> = HashMap::new();
    header
        .headings
        .iter()
        .for_each(|heading| *uses.entry(parts(heading).0).or_default() += 1);
    let (mut raws, mut taken) = (Vec::new(), HashSet::new());
    for (column, heading) in header.headings.iter().enumerate() {
        let (stem, unit) = match parts(heading) {
            ("", _) if rows.iter().all(|row| grid.cell(*row, column).is_missing()) => continue,
            ("", _) => (format!("column_{}", raws.len() + 1), None),
            (name, unit) if uses[name] == 1 => (name.to_owned(), unit),
            _ => (heading.clone(), None),
        };
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            name = format!("{name}_{}", raws.len() + 1);
        }
        if name != stem {
            warnings.push(format!(
                "a second column headed `{stem}` was named `{name}`"
            ));
        }
        raws.push(Raw {
            grid,
            rows,
            column,
            name,
            unit,
            options,
        });
    }
    raws
}

/// `text` without the apostrophe that kept a spreadsheet from taking it for a formula.
fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| is_formula_like(rest))
        .unwrap_or(text)
}

fn reading(cell: Cell<'_>) -> Option<Reading<'_>> {
    if !cell.is_number {
        return number::read(unguarded(cell.text));
    }
    let value = Some(cell.text.parse().ok()?);
    Some(Reading {
        with_point: value,
        with_comma: value,
        unit: None,
    })
}

impl<'a> Raw<'a> {
    fn is_called(&self, name: &str) -> bool {
        folded(name) == folded(&self.name)
    }

    /// Each row of the grid, with its cell unless that is missing.
    fn cells(&self) -> impl Iterator<Item = (usize, Option<Cell<'a>>)> {
        self.rows.iter().map(|row| {
            let cell = self.grid.cell(*row, self.column);
            let is_marker = |marker: &String| {
                marker == cell.text
                    || marker.parse::<f64>().is_ok_and(|number| {
                        reading(cell).and_then(Reading::certain) == Some(number)
                    })
            };
            let is_missing = cell.is_missing() || self.options.missing.iter().any(is_marker);
            (*row, (!is_missing).then_some(cell))
        })
    }

    fn at(&self, row: usize) -> String {
        let text = quoted(self.grid.cell(row, self.column).text);
        format!(
            "{text} at {} of column `{}`",
            self.grid.place(row),
            self.name
        )
    }

    fn survey(&self) -> Survey<'a> {
        let mut survey = Survey::default();
        for cell in self.cells().filter_map(|(_, cell)| cell) {
            survey.filled += 1;
            let Some(reading) = reading(cell) else {
                continue;
            };
            survey.numbers += 1;
            survey.marks.point |= reading.evidence() == Some(Decimal::Point);
            survey.marks.comma |= reading.evidence() == Some(Decimal::Comma);
            survey.units.extend(reading.unit.map(|unit| {
                // "1 day" and "2 days" share a unit, but mM and mm do not.
                (
                    unit.trim_end_matches('s')
                        .replace(['\u{b5}', '\u{3bc}'], "u"),
                    unit,
                )
            }));
        }
        survey
    }

    /// The decimal mark of a number such as 1.234 or 1,234, where nothing else in the file shows it.
    fn customary_mark(&self, text: &str) -> Option<Decimal> {
        // Semicolons separate cells just where commas are decimal.
        match (
            self.grid.source == Source::Delimited(';'),
            text.contains(','),
        ) {
            (true, true) => Some(Decimal::Comma),
            (false, false) => Some(Decimal::Point),
            _ => None,
        }
    }

    fn numbers(
        &self,
        survey: &Survey,
        in_file: Marks,
        warnings: &mut Vec<String>,
    ) -> Result<Column, TableError> {
        let evident = if survey.marks.point || survey.marks.comma {
            survey.marks
        } else {
            in_file
        };
        let mut strays = Vec::new();
        let mut values = Vec::with_capacity(self.rows.len());
        for (row, cell) in self.cells() {
            let Some(cell) = cell else {
                values.push(Value::Missing);
                continue;
            };
            let number = match (reading(cell), self.options.decimal) {
                (None, _) => None,
                (Some(reading), Some(mark)) => reading.with(mark),
                (Some(reading), None) if reading.certain().is_some() => reading.certain(),
                (Some(reading), None) => {
                    let custom = self.customary_mark(cell.text).filter(|_| !evident.comma);
                    let mark = evident
                        .only()
                        .or(custom)
                        .ok_or_else(|| self.ambiguous(row, reading))?;
                    reading.with(mark)
                }
            };
            strays.extend(number.is_none().then_some(row));
            values.push(number.map_or_else(|| unguarded(cell.text).into(), Value::from));
        }
        if let Some(first) = strays.first() {
            warnings.push(format!(
                "{} is not a number ({} in all); correct it, list it under the option `missing`, or list the column under `text`",
                self.at(*first),
                counted(strays.len(), "such cell")
            ));
        }
        let unit = self.unit.or(survey.units.values().next().copied());
        Ok(Column::new(&self.name, values).with_unit(unit))
    }

    fn ambiguous(&self, row: usize, reading: Reading) -> TableError {
        let [point, comma] =
            [reading.with_point, reading.with_comma].map(Option::unwrap_or_default);
        TableError::new(format!(
            "{} could be {point} or {comma}; give the option `decimal`: \".\" for the first, or \",\" for the second",
            self.at(row)
        ))
    }

    /// The column as ISO 8601 text, if most of it is dates.
    fn dates(&self, filled: usize) -> Result<Option<Column>, TableError> {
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

    fn text(&self) -> Column {
        // Labels repeat, so their cells share one copy.
        let mut shared: HashMap<&str, Value> = HashMap::new();
        let values = self.rows.iter().zip(self.cells()).map(|(row, (_, cell))| {
            // Among labels, "-" and "ND" may well be labels too.
            let text = self.grid.cell(*row, self.column).text;
            let is_label = ["-", "--", "?", "nd"].contains(&text.to_lowercase().as_str());
            if cell.is_none() && !is_label {
                return Value::Missing;
            }
            shared
                .entry(text)
                .or_insert_with(|| unguarded(text).into())
                .clone()
        });
        Column::of_text(&self.name, values)
    }
}
