//! Warnings of cells that hold something other than what their sheet shows.

use calamine::{CellType, Data, Range};

use super::{Appearance, column_letters};
use crate::support::text::and;
use crate::table::counted;

/// The row and column in its sheet of each cell that is filled and is to be read.
fn places<T: CellType>(
    cells: &Range<T>,
    last_line: Option<usize>,
) -> impl Iterator<Item = (u32, u32)> + Clone {
    let (top, left) = cells.start().unwrap_or_default();
    let last = last_line.unwrap_or(usize::MAX);
    let places = cells
        .used_cells()
        .map(move |(row, column, _)| (top + row as u32, left + column as u32));
    places.filter(move |(row, _)| (*row as usize) < last)
}

fn cell_name((row, column): (u32, u32)) -> String {
    format!(
        "cell {}{}",
        column_letters(column as usize),
        u64::from(row) + 1
    )
}

/// Warnings of what is read, but is not what the sheet shows.
pub(in crate::table) fn unseen(
    shown: &Appearance,
    values: &Range<Data>,
    last_line: Option<usize>,
    knows_of_hidden: bool,
) -> Vec<String> {
    let mut warnings = Vec::new();
    if shown.is_partial {
        warnings.push("any hidden rows or columns were read too, and 5% as 0.05, since this kind of workbook cannot be checked for them; save it as xlsx to be told".into());
    }
    let row = places(values, last_line).find(|(row, _)| shown.hidden_rows.contains(*row));
    let column = places(values, last_line).find(|(_, at)| shown.hidden_columns.contains(*at));
    for (kind, place) in [("rows", row), ("columns", column)] {
        warnings.extend(place.filter(|_| !knows_of_hidden).map(|place| format!(
            "the sheet has hidden {kind}, from {} on, and they were read; give #{{ hidden: false }} to leave them out, or `true` to keep them",
            cell_name(place)
        )));
    }
    let scaled = shown.per_cents.iter().map(|(column, row)| (*row, *column));
    let cells: Vec<String> = scaled.take(6).map(cell_name).collect();
    if !cells.is_empty() {
        warnings.push(format!(
            "numbers shown as per cent, from {}, were read as the fractions that the sheet holds, so 5% is 0.05",
            and(&cells)
        ));
    }
    warnings
}

/// A warning of formulas with no results. A program that cannot calculate stores nothing, or zero.
pub(in crate::table) fn uncalculated(
    formulas: &Range<String>,
    values: &Range<Data>,
    last_line: Option<usize>,
) -> Option<String> {
    let places = places(formulas, last_line);
    let result = |place: &(u32, u32)| values.get_value(*place).unwrap_or(&Data::Empty);
    let is_zero = |place| matches!(result(&place), Data::Float(0.0) | Data::Int(0));
    let mut lacking: Vec<_> = places
        .clone()
        .filter(|place| *result(place) == Data::Empty)
        .collect();
    let mut fault = "never calculated, and read as empty";
    if lacking.is_empty() && places.clone().all(is_zero) {
        lacking = places.collect();
        fault = "probably never calculated, since every result is 0";
    }
    Some(format!(
        "it has {} from {} on, {fault}; open the workbook in a spreadsheet, recalculate it and save it",
        counted(lacking.len(), "formula"),
        cell_name(*lacking.first()?)
    ))
}
