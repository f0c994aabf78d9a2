//! Reading tables as they are really saved.
//!
//! Each format becomes a [`grid::Grid`] of cells. Then `header` finds the headings, `body` the
//! rows of data, and `typing` what each column holds, in the same way for all of them.

mod body;
mod calendar;
mod decode;
mod delimited;
mod grid;
mod header;
mod json;
mod number;
mod options;
mod raw;
mod typing;
mod workbook;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub use options::{Decimal, ReadOptions};

use super::frame::Origin;
use super::{Table, TableError};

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
        let table = contents(path).and_then(|bytes| Self::from_bytes(&bytes, options));
        let mut table = table.map_err(|error| error.in_file(path))?;
        for warning in &mut Arc::make_mut(&mut table.origin).warnings {
            *warning = format!("{}: {warning}", path.display());
        }
        Ok(table)
    }

    /// Reads the contents of such a file.
    pub fn from_bytes(bytes: &[u8], options: &ReadOptions) -> Result<Self, TableError> {
        let mut warnings = Vec::new();
        let grid = if workbook::is_workbook(bytes) {
            workbook::read(bytes, options)?
        } else {
            let text = decode::decode(bytes, options.encoding.as_deref(), &mut warnings)?;
            let text = without_fence(&text);
            if json::is_json(text) {
                json::read(text, options)?
            } else if options.sheet.is_some() {
                return Err(TableError::new(
                    "it is not a workbook, so it has no `sheet`",
                ));
            } else {
                delimited::read(text, options)?
            }
        };
        let header = header::find(&grid, options)?;
        let rows = body::rows(&grid, &header, &mut warnings)?;
        let columns = typing::columns(&grid, &header, &rows, options, &mut warnings)?;
        let mut table = Self::new(columns)?;
        table.origin = Arc::new(Origin {
            is_file: true,
            warnings,
            ..Origin::default()
        });
        Ok(table)
    }
}

fn contents(path: &Path) -> Result<Vec<u8>, TableError> {
    let unreadable = |error: std::io::Error| {
        let hint = match std::env::current_dir() {
            Ok(folder) if path.is_relative() && error.kind() == std::io::ErrorKind::NotFound => {
                format!(", looking in {}", folder.display())
            }
            _ => String::new(),
        };
        TableError::new(format!("{error}{hint}"))
    };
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
