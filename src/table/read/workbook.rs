//! Excel and OpenDocument workbooks.

use std::io::Cursor;

use calamine::{Data, Dimensions, Range, Reader, SheetType, SheetVisible, Sheets};

use super::grid::{Cell, Grid, Kind, Source, Stored};
use super::merges::Merge;
use super::options::{self, ReadOptions};
use crate::table::workbook::{
    Appearance, Book, time_text, uncalculated, unseen, with_times_agreed,
};
use crate::table::{TableError, Value};

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn unreadable(sheet: &str, error: impl std::fmt::Display) -> TableError {
    TableError::new(format!("sheet `{sheet}` cannot be read: {error}"))
}

pub(super) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Grid, TableError> {
    let bytes = &*with_times_agreed(bytes);
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        TableError::new("it is a damaged or password-protected workbook, or some other archive")
    })?;
    let Some((name, values)) = choose(&mut book, options, warnings)? else {
        return Ok(Grid::new(Source::Sheet));
    };
    let shown =
        Appearance::of(&mut book, bytes, &name).map_err(|error| unreadable(&name, error))?;
    let (last_line, knows_of_hidden) = (options.last_line, options.hidden.is_some());
    warnings.extend(unseen(&shown, &values, last_line, knows_of_hidden));
    let mut grid = grid(&values, &shown, options)?;
    let left = grid.first_column.unwrap_or(0);
    let in_grid = |Dimensions { start, end }| {
        Some(Merge {
            lines: start.0 as usize + 1..=end.0 as usize + 1,
            columns: (start.1 as usize).checked_sub(left)?..=(end.1 as usize).checked_sub(left)?,
        })
    };
    grid.merges = shown.merges.into_iter().filter_map(in_grid).collect();
    // Only programs that write these two formats leave formulas without their results.
    if matches!(book, Sheets::Xlsx(_) | Sheets::Ods(_))
        && let Ok(formulas) = book.worksheet_formula(&name)
    {
        warnings.extend(uncalculated(&formulas, &values, last_line));
    }
    Ok(grid)
}

/// The sheet that was asked for, or else the only visible one with data.
fn choose(
    book: &mut Book,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Option<(String, Range<Data>)>, TableError> {
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    let is_hidden = |place: &usize| sheets[*place].visible != SheetVisible::Visible;
    let mut open = |place: usize| {
        let values = book.worksheet_range(&names[place]);
        values.map_err(|error| unreadable(&names[place], error))
    };
    if let Some(choice) = &options.sheet {
        let place = choice.find(&names)?;
        if let (options::Sheet::Numbered(number), Some(hidden)) =
            (choice, (0..=place).find(is_hidden))
        {
            warnings.push(format!(
                "sheet {number} is `{}`, counting the hidden sheet `{}`; give `sheet` a name to be sure",
                names[place], names[hidden]
            ));
        }
        return Ok(Some((names[place].clone(), open(place)?)));
    }
    let mut candidates = Vec::new();
    for (place, name) in names.iter().enumerate() {
        if !is_hidden(&place) {
            let values = open(place)?;
            candidates.push((substance(&values), name.clone(), values));
        } else if open(place).is_ok_and(|values| substance(&values) == Substance::Data) {
            warnings.push(format!(
                "the hidden sheet `{name}` has data, and was not read; to read it, give #{{ sheet: \"{name}\" }}"
            ));
        }
    }
    let most = candidates.iter().map(|sheet| sheet.0).max();
    candidates.retain(|sheet| Some(sheet.0) == most);
    if candidates.len() > 1 && most != Some(Substance::Empty) {
        let names: Vec<&str> = candidates.iter().map(|sheet| &*sheet.1).collect();
        return Err(TableError::new(format!(
            "it has several sheets of data ({}); choose one with the option `sheet`, as in #{{ sheet: \"{}\" }}",
            names.join(", "),
            names[0]
        )));
    }
    Ok(candidates.pop().map(|(_, name, values)| (name, values)))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Substance {
    Empty,
    Notes,
    Data,
}

fn substance(values: &Range<Data>) -> Substance {
    let kind = |cell: &Data| {
        let (text, stored) = text(cell);
        let text = text.trim();
        Cell { text, stored }.kind()
    };
    let has_data = |row: &&[Data]| row.iter().any(|cell| kind(cell) == Kind::Datum);
    match values.rows().filter(has_data).nth(1) {
        Some(_) => Substance::Data,
        None if values.used_cells().any(|it| kind(it.2) != Kind::Empty) => Substance::Notes,
        None => Substance::Empty,
    }
}

fn grid(
    range: &Range<Data>,
    shown: &Appearance,
    options: &ReadOptions,
) -> Result<Grid, TableError> {
    let mut grid = Grid::new(Source::Sheet);
    let (top, left) = range.start().unwrap_or_default();
    grid.first_column = Some(left as usize);
    let lines = top as usize + 1..=options.last_line.unwrap_or(usize::MAX);
    for (line, row) in lines.zip(range.rows()) {
        for (cell, column) in row.iter().zip(left..) {
            let is_left_out = options.hidden == Some(false)
                && (shown.hidden_rows.contains(line as u32 - 1)
                    || shown.hidden_columns.contains(column));
            let (text, stored) = text(if is_left_out { &Data::Empty } else { cell });
            grid.push(&text, stored)?;
        }
        grid.end_row(line)?;
    }
    Ok(grid)
}

fn text(cell: &Data) -> (String, Stored) {
    match cell {
        Data::Float(number) => (Value::from(*number).to_string(), Stored::Number),
        Data::Int(number) => (number.to_string(), Stored::Number),
        Data::String(text) => (text.clone(), Stored::Text),
        Data::Error(_) => ("#N/A".to_owned(), Stored::Unsaid),
        _ => (time_text(cell).unwrap_or(cell.to_string()), Stored::Unsaid),
    }
}
