//! Reading tables as they are really saved.
//!
//! Each format (`decode`, `delimited`, `json`, `workbook`) becomes a [`grid::Grid`] of cells, and the
//! rest is the same for all of them. `plates` and `wells` take grids of wells. Otherwise `header` finds
//! the headings, by their words (`worded`), as numbers (`numbered`) and on several rows (`tiers`), and
//! `naming` and `replicates` make one for each column. `body` and `summaries` find the rows of data,
//! and `typing`, `calendar` and `labels` what each column holds. `folder` repeats it all for many files.
//! A file that Auxo saved may need none of this: see [`verbatim`].

mod body;
mod calendar;
mod decode;
mod delimited;
mod folder;
mod foreign;
mod former;
mod grid;
mod header;
mod json;
mod labels;
mod merges;
mod naming;
mod number;
mod numbered;
mod options;
mod plates;
mod raw;
mod replicates;
mod shape;
mod summaries;
mod tiers;
mod typing;
mod units;
mod wells;
mod worded;
mod workbook;

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

pub use options::{Decimal, ReadOptions};

use super::{Table, TableError, verbatim};
use grid::Grid;

const MAX_BYTES: u64 = 500_000_000;

impl Table {
    /// Reads a CSV, TSV, Excel, OpenDocument or JSON file, whatever its extension says.
    /// See [`Table::warnings`] for anything that was left out or doubted.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// [`Table::read`] with options that settle what the file leaves open.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, TableError> {
        let path = path.as_ref();
        let (table, warnings) = Self::read_file(path, options)?;
        let named = |warning| format!("{}: {warning}", path.display());
        Ok(table.warned(warnings.into_iter().map(named)))
    }

    /// Reads the contents of such a file.
    pub fn from_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Self, TableError> {
        let (table, warnings) = Self::parse(bytes, options, None)?;
        Ok(table.warned(warnings))
    }

    fn read_file(path: &Path, options: &ReadOptions) -> Result<(Self, Vec<String>), TableError> {
        let name = path.display().to_string().into();
        let read = contents(path).and_then(|bytes| Self::parse(&bytes, options, Some(&name)));
        read.map_err(|error| error.in_file(path))
    }

    fn parse(
        bytes: &[u8],
        options: &ReadOptions,
        file: Option<&Arc<str>>,
    ) -> Result<(Self, Vec<String>), TableError> {
        let mut warnings = Vec::new();
        let mut table = match verbatim::read(bytes, file).filter(|saved| options.accept(saved)) {
            Some(saved) => saved,
            None => interpret(bytes, options, file, &mut warnings)?,
        };
        Arc::make_mut(&mut table.origin).is_file = true;
        let sparse: Vec<&str> = options.fill_down.iter().map(String::as_str).collect();
        Ok((table.fill_down(&sparse)?, warnings))
    }
}

fn interpret(
    bytes: &[u8],
    options: &ReadOptions,
    file: Option<&Arc<str>>,
    warnings: &mut Vec<String>,
) -> Result<Table, TableError> {
    let mut grid = cells(bytes, options, warnings)?;
    let (header, rows);
    if let Some(wells) = wells::table(&grid, options, warnings)? {
        (grid, header) = wells;
        rows = (0..grid.len()).collect();
    } else {
        header = header::find(&grid, options, warnings)?;
        // A note that is merged across the table belongs to no column but its first.
        let spreads = |row: usize, column: usize| {
            row >= header.body
                && !header.headings[column].text.is_empty()
                && grid.filled(row).nth(1).is_some()
        };
        grid = grid.unmerged(spreads)?.unwrap_or(grid);
        rows = body::rows(&grid, &header, options, warnings)?;
    }
    let columns = typing::columns(&grid, &header, &rows, options, file, warnings);
    Table::new(columns?)
}

fn cells(
    bytes: &[u8],
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Grid, TableError> {
    foreign::refuse(bytes)?;
    if workbook::is_workbook(bytes) {
        return workbook::read(bytes, options, warnings);
    }
    let text = decode::decode(bytes, options.encoding.as_deref(), warnings)?;
    let text = without_fence(&text);
    if json::is_json(text) {
        json::read(text, options)
    } else if options.sheet.is_some() {
        Err(TableError::new(
            "it is not a workbook, so it has no `sheet`",
        ))
    } else {
        delimited::read(text, options)
    }
}

fn unreadable(error: &std::io::Error, path: &Path) -> TableError {
    let hint = match (error.kind(), std::env::current_dir()) {
        (ErrorKind::NotFound, Ok(folder)) if path.is_relative() => {
            format!(", looking in {}", folder.display())
        }
        (ErrorKind::IsADirectory, _) => "; `read_folder` reads all the files in it".to_owned(),
        (ErrorKind::NotADirectory, _) if path.is_file() => {
            "; `read_table` reads one file".to_owned()
        }
        _ => String::new(),
    };
    TableError::new(format!("{error}{hint}"))
}

fn contents(path: &Path) -> Result<Vec<u8>, TableError> {
    let unreadable = |error| unreadable(&error, path);
    let file = File::open(path).map_err(unreadable)?;
    let stated = file.metadata().map_err(unreadable)?.len();
    let mut bytes = Vec::new();
    if stated <= MAX_BYTES {
        // A pipe states no length.
        let mut limited = file.take(MAX_BYTES + 1);
        limited.read_to_end(&mut bytes).map_err(unreadable)?;
    }
    if stated.max(bytes.len() as u64) > MAX_BYTES {
        let limit = MAX_BYTES / 1_000_000;
        return Err(TableError::new(format!(
            "it is larger than the limit of {limit} MB"
        )));
    }
    Ok(bytes)
}

/// Text pasted from Markdown, less its code fence. The lines keep their numbers.
fn without_fence(text: &str) -> &str {
    let inside = text.strip_prefix("```").and_then(|rest| {
        let rest = rest.trim_end().strip_suffix("```")?;
        Some(&rest[rest.find('\n')?..])
    });
    inside.unwrap_or(text)
}
