//! What each column holds: numbers, dates or text.

use std::collections::HashMap;
use std::sync::Arc;

use super::grid::{Grid, Source, Stored};
use super::header::Header;
use super::labels::check_written_once;
use super::number::Reading;
use super::raw::{Raw, named_columns, reading};
use super::{Decimal, ReadOptions};
use crate::table::heading::narrow;
use crate::table::places::{Lines, Places};
use crate::table::print::{counted, quoted};
use crate::table::vocabulary::is_subject;
use crate::table::{Column, TableError, Value};

/// A column with more different texts than this holds notes or names, not conditions.
pub(super) const MOST_LABELS: usize = 10_000;

/// What a first look at a column shows.
#[derive(Default)]
struct Survey<'a> {
    filled: usize,
    numbers: usize,
    /// The first rows that show a decimal point, and a decimal comma, beyond doubt.
    marks: [Option<usize>; 2],
    /// The first row of a number that was typed with a point, decimal or not.
    dotted: Option<usize>,
    is_stored_as_text: bool,
    units: HashMap<String, &'a str>,
}

pub(super) fn columns(
    grid: &Grid,
    header: &Header,
    rows: &[usize],
    options: &ReadOptions,
    file: Option<&Arc<str>>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Column>, TableError> {
    let raws = named_columns(grid, header, rows, options, warnings);
    let is_absent = |name: &&String| raws.iter().all(|raw| !raw.is_called(name));
    if let Some(name) = options.text.iter().find(is_absent) {
        return Err(TableError::new(format!(
            "there is no column `{name}` to keep as text"
        )));
    }
    if grid.source != Source::Records {
        check_written_once(&raws, warnings);
    }
    let lines: Arc<[usize]> = rows.iter().map(|row| grid.line(*row)).collect();
    let surveys: Vec<Survey> = raws.iter().map(Raw::survey).collect();
    let is_listed = |raw: &Raw| options.text.iter().any(|name| raw.is_called(name));
    let is_numeric =
        |survey: &Survey| 2 * survey.numbers >= survey.filled && survey.units.len() < 2;
    let mut numeric: Vec<_> = raws.iter().zip(&surveys).collect();
    numeric.retain(|(raw, survey)| {
        is_numeric(survey) && !is_listed(raw) && !raw.must_stay_text(warnings)
    });
    if options.decimal.is_none() {
        doubt_commas(&mut numeric, warnings);
    }
    let typed = |(raw, survey): (&Raw, &Survey)| {
        let column = if is_listed(raw) {
            let cell = |row: &usize| grid.text(*row, raw.column).into();
            Column::of_text(&raw.name, rows.iter().map(cell))
        } else if numeric.iter().any(|(other, _)| other.column == raw.column) {
            raw.numbers(survey, &numeric, warnings)?
        } else if let Some(dates) = raw.dates(survey.filled, &raws, warnings)? {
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
            raw.text(warnings)
        };
        let lines = Lines {
            prefix: grid.place_prefix(raw.column),
            numbers: lines.clone(),
            file: file.cloned(),
        };
        let unit = raw.unit.or(column.unit()).map(str::to_owned);
        Ok(column
            .with_unit(unit.as_deref())
            .with_other_names(&raw.aliases, &header.headings[raw.column].bare_levels())
            .with_places(Places::new(&raw.name, Some(lines))))
    };
    raws.iter().zip(&surveys).map(typed).collect()
}

/// Warns if one column has decimal commas and another has points, since "1,2" may list two wells.
/// Under a heading that says so, it is no longer `numeric`.
fn doubt_commas(numeric: &mut Vec<(&Raw, &Survey)>, warnings: &mut Vec<String>) {
    let mut dotted = numeric
        .iter()
        .filter(|(_, survey)| survey.marks[1].is_none());
    let Some(point) = dotted.find_map(|(raw, survey)| Some(raw.at(survey.dotted?))) else {
        return;
    };
    numeric.retain(|(raw, survey)| {
        let Some(row) = survey.marks[1] else { return true };
        let is_label = is_subject(&raw.name) && raw.grid.source != Source::Delimited(';');
        let reading = if is_label { "a label" } else { "a decimal" };
        warnings.push(format!(
            "{} was read as {reading}, and {point} has a point; give the option `decimal`, or list labels under `text`",
            raw.at(row)
        ));
        !is_label
    });
}

impl<'a> Raw<'a> {
    fn survey(&self) -> Survey<'a> {
        let mut survey = Survey::default();
        for (row, cell) in self.filled() {
            survey.filled += 1;
            let Some(reading) = reading(cell) else {
                continue;
            };
            survey.numbers += 1;
            if let Some(mark) = reading.evidence() {
                survey.marks[mark as usize].get_or_insert(row);
            }
            if cell.stored != Stored::Number && cell.text.contains('.') {
                survey.dotted.get_or_insert(row);
            }
            survey.is_stored_as_text |= cell.stored == Stored::Text;
            // "1 day" and "2 days" share a unit, but mM and mm do not.
            let key = |unit: &str| {
                unit.trim_end_matches('s')
                    .replace(['\u{b5}', '\u{3bc}'], "u")
            };
            survey
                .units
                .extend(reading.unit.map(|unit| (key(unit), unit)));
        }
        survey
    }

    fn numbers(
        &self,
        survey: &Survey,
        numeric: &[(&Raw, &Survey)],
        warnings: &mut Vec<String>,
    ) -> Result<Column, TableError> {
        // Text in quotes says nothing of how the bare numbers beside it are written.
        let shows = |mark: usize| match survey.marks {
            [None, None] => numeric.iter().any(|(_, other)| {
                other.marks[mark].is_some()
                    && (survey.is_stored_as_text || !other.is_stored_as_text)
            }),
            own => own[mark].is_some(),
        };
        let evident = [shows(0), shows(1)];
        let has_semicolons = self.grid.source == Source::Delimited(';');
        let custom = [Decimal::Point, Decimal::Comma][usize::from(has_semicolons)];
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
                    let mark = match evident {
                        [true, false] => Some(Decimal::Point),
                        [false, true] => Some(Decimal::Comma),
                        // Semicolons separate cells just where commas are decimal.
                        [false, false] if has_semicolons == cell.text.contains(',') => Some(custom),
                        _ => None,
                    };
                    reading.with(mark.ok_or_else(|| self.ambiguous(row, reading))?)
                }
            };
            strays.extend(number.is_none().then_some(row));
            values.push(number.map_or_else(|| cell.text.into(), Value::from));
        }
        if let Some(first) = strays.first() {
            warnings.push(format!(
                "{} is not a number ({} in all); correct it, list it under the option `missing`, or list the column under `text`",
                self.at(*first),
                counted(strays.len(), "such cell")
            ));
        }
        let unit = survey.units.values().next().copied();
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

    fn text(&self, warnings: &mut Vec<String>) -> Column {
        // Labels repeat, so their cells share one copy.
        let mut shared: HashMap<&str, Value> = HashMap::new();
        let values = self.cells().map(|(row, cell)| {
            // Among labels, "-" and "ND" may well be labels too.
            let text = self.written(row);
            let is_label = ["-", "--", "?", "nd"].contains(&text.to_lowercase().as_str());
            if cell.is_none() && !is_label {
                return Value::Missing;
            }
            shared.entry(text).or_insert_with(|| text.into()).clone()
        });
        let column = Column::of_text(&self.name, values);
        if let Some([one, other]) = near_twins(shared.into_keys()) {
            warnings.push(format!(
                "column `{}` has both {} and {}, which count as different values",
                self.name,
                quoted(one),
                quoted(other)
            ));
        }
        column
    }
}

/// Two labels that are probably one, typed in two ways. A filter or a fit would tell them apart.
fn near_twins<'a>(labels: impl ExactSizeIterator<Item = &'a str>) -> Option<[&'a str; 2]> {
    let mut labels: Vec<&str> = (labels.len() <= MOST_LABELS).then(|| labels.collect())?;
    labels.sort_unstable();
    let mut seen = HashMap::new();
    labels.into_iter().find_map(|label| {
        let letters = label
            .trim_end_matches('.')
            .chars()
            .map(narrow)
            .filter(|c| !c.is_whitespace());
        let key: String = letters.flat_map(char::to_lowercase).collect();
        Some([seen.insert(key, label)?, label])
    })
}
