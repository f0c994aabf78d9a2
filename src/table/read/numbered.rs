//! Headings that are numbers: days, dates or doses across the top.

use std::collections::HashSet;

use super::grid::{Cell, Grid, Kind};
use super::number;
use super::shape::Shape;
use crate::table::vocabulary::heads;

/// What the first row of numbers is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Headings,
    MaybeHeadings,
    MaybeData,
    Data,
}

pub(super) fn value(cell: Cell) -> Option<f64> {
    let reading = number::read(cell.text)?;
    reading.with_point.or(reading.with_comma)
}

fn is_bare_number(cell: Cell) -> bool {
    number::read(cell.text).is_some_and(|reading| reading.unit.is_none())
}

pub(super) fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Whether `row` has a word such as "Mouse" or "Well" above its labels.
pub(super) fn has_known_heading(grid: &Grid, shape: &Shape, row: usize) -> bool {
    let below = (row + 1).min(grid.len() - 1);
    let mut labels = (0..grid.width).filter(|column| shape.kinds[row][*column] == Kind::Text);
    labels.any(|column| heads(grid.text(row, column), grid.text(below, column)))
}

pub(super) fn judge(grid: &Grid, shape: &Shape, row: usize) -> Verdict {
    let kinds = &shape.kinds;
    let below = |column: usize, kind: Kind| {
        let rows = (row + 1..kinds.len()).filter(move |below| kinds[*below][column] == kind);
        rows.map(move |below| grid.cell(below, column))
    };
    let those = |kind: Kind| (0..grid.width).filter(move |column| kinds[row][*column] == kind);
    let across: Vec<usize> = those(Kind::Datum)
        .filter(|column| below(*column, Kind::Datum).next().is_some())
        .collect();
    if across.is_empty() {
        return Verdict::Data;
    }
    let cell = |column: &usize| grid.cell(row, *column);
    let is_most = |count: usize| 2 * count > across.len();
    let labels = || those(Kind::Text).map(|column| (column, grid.text(row, column)));

    // Dates, or "72 h", above plain numbers.
    let is_foreign = |column: &&usize| {
        !is_bare_number(cell(column)) && below(**column, Kind::Datum).all(is_bare_number)
    };
    if has_known_heading(grid, shape, row)
        || (across.len() > 1 && is_most(across.iter().filter(is_foreign).count()))
    {
        return Verdict::Headings;
    }
    let Some(values) = across
        .iter()
        .map(|at| value(cell(at)))
        .collect::<Option<Vec<f64>>>()
    else {
        return Verdict::Data;
    };
    let increases = values.is_sorted_by(|a, b| a < b);
    if across.len() < 2 || !(increases || values.is_sorted_by(|a, b| a > b)) {
        return Verdict::Data;
    }

    let key = shape.key_column();
    let has_corner =
        key < across[0] && kinds[row][key] == Kind::Empty && kinds[row + 1][key] != Kind::Empty;
    let is_far = |(column, own): &(&usize, &f64)| {
        let others = || below(**column, Kind::Datum).filter_map(value);
        others().all(|other| other > 2.0 * **own) || others().all(|other| 2.0 * other < **own)
    };
    let is_apart = is_most(across.iter().zip(&values).filter(is_far).count());
    let words = || labels().filter(|(_, text)| !has_digit(text));
    // "Maus" above "m1" and "m2", or above 1 and 2.
    let is_unlike = words().any(|(column, _)| has_digit(grid.text(row + 1, column)));
    let is_alone = words().any(|(column, text)| {
        let others: HashSet<&str> = below(column, Kind::Text).map(|cell| cell.text).collect();
        !others.contains(text)
    });
    let starts_at_zero =
        values[0] == 0.0 && below(across[0], Kind::Datum).all(|cell| value(cell) != Some(0.0));
    let are_days = increases && values.len() > 2 && values.iter().all(|day| day.fract() == 0.0);
    if has_corner
        || (is_alone && starts_at_zero && (is_apart || is_unlike))
        || (is_unlike && is_apart)
    {
        Verdict::Headings
    } else if is_alone && are_days && (is_apart || starts_at_zero) {
        Verdict::MaybeHeadings
    } else if is_apart || (increases && is_alone) {
        Verdict::MaybeData
    } else {
        Verdict::Data
    }
}
