//! Excel and OpenDocument workbooks.

use std::io::Cursor;

use calamine::{Data, Range, Reader, SheetType, SheetVisible};

use super::ReadOptions;
use super::grid::{Grid, Kind, Source};
use crate::table::{TableError, Value};

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Grid, TableError> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        TableError::new("it is a damaged or password-protected workbook, or some other archive")
    })?;
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut open = |name: &str| match book.worksheet_range(name) {
        Ok(range) => grid(&range, options),
        Err(error) => Err(TableError::new(format!(
            "sheet `{name}` cannot be read: {error}"
        ))),
    };
    if let Some(choice) = &options.sheet {
        let names: Vec<String> = sheets.into_iter().map(|sheet| sheet.name).collect();
        return open(&names[choice.find(&names)?]);
    }
    let mut candidates = Vec::new();
    for sheet in sheets
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible)
    {
        let grid = open(&sheet.name)?;
        candidates.push((substance(&grid), sheet.name.as_str(), grid));
    }
    let most = candidates.iter().map(|candidate| candidate.0).max();
    candidates.retain(|candidate| Some(candidate.0) == most);
    if candidates.len() > 1 && most != Some(Substance::Empty) {
        let names: Vec<&str> = candidates.iter().map(|candidate| candidate.1).collect();
        return Err(TableError::new(format!(
            "it has several sheets of data ({}); choose one with the option `sheet`, as in #{{ sheet: \"{}\" }}",
            names.join(", "),
            names[0]
        )));
    }
    Ok(candidates
        .pop()
        .map_or_else(|| Grid::new(Source::Sheet), |only| only.2))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Substance {
    Empty,
    Notes,
    Data,
}

fn substance(grid: &Grid) -> Substance {
    let is_data = |row: &usize| grid.row(*row).any(|cell| cell.kind() == Kind::Datum);
    match (0..grid.len()).filter(is_data).nth(1) {
        Some(_) => Substance::Data,
        None if grid.len() > 0 => Substance::Notes,
        None => Substance::Empty,
    }
}

fn grid(range: &Range<Data>, options: &ReadOptions) -> Result<Grid, TableError> {
    let mut grid = Grid::new(Source::Sheet);
    let first = range.start().map_or(0, |(row, _)| row as usize) + 1;
    let lines = first..=options.last_line.unwrap_or(usize::MAX);
    for (line, row) in lines.zip(range.rows()) {
        for cell in row {
            let is_number = matches!(cell, Data::Int(_) | Data::Float(_));
            grid.push(&text(cell), is_number)?;
        }
        grid.end_row(line)?;
    }
    Ok(grid)
}

fn text(cell: &Data) -> String {
    let stopwatch = |seconds: f64| {
        let millis = (seconds * 1000.0).round() as i64;
        let (hours, minutes) = (millis / 3_600_000, millis / 60_000 % 60);
        format!(
            "{hours}:{minutes:02}:{:02}",
            (millis % 60_000) as f64 / 1000.0
        )
    };
    match cell {
        Data::Float(number) => Value::from(*number).to_string(),
        // A time of day alone is stored as less than one day.
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            stopwatch(time.as_f64() * 86_400.0)
        }
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        Data::DurationIso(text) => match text.parse::<jiff::SignedDuration>() {
            Ok(duration) => stopwatch(duration.as_secs_f64()),
            Err(_) => text.clone(),
        },
        Data::Error(_) => "#N/A".to_owned(),
        other => other.to_string(),
    }
}
