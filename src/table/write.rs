//! Saving a table, so that it reads back the same.

use std::path::{Path, PathBuf};

use rust_xlsxwriter::{DocProperties, Format, Workbook};

use super::heading::repeated;
use super::{Column, ReadOptions, Table, TableError, Value};
use crate::support::files::write_atomically;

/// The number format by which a spreadsheet keeps a cell as text, even when it is edited.
pub(super) const TEXT_FORMAT: &str = "@";
/// Stands in a row that has nothing else, since readers skip an empty one.
const GAP: &str = "NA";
/// The rows below the headings that a sheet can hold, and its columns.
const SHEET_SIZE: (usize, usize) = (1_048_575, 16_384);

/// How a table is written as text. To other programs both forms hold the same cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Plain,
    /// For a table that the reader would interpret, as with the label `007` or a mouse called
    /// Mean. All text has quotes, and the first line alone ends in CR LF, which marks the form.
    Verbatim,
}

impl Form {
    fn first_line_end(self) -> &'static str {
        match self {
            Self::Plain => "\n",
            Self::Verbatim => "\r\n",
        }
    }
}

/// Whether a spreadsheet could take `text` for a formula, once any guarding quotes are removed.
pub(super) fn is_formula_like(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The same for the words by which JSON holds infinity.
pub(super) fn is_infinity_like(text: &str) -> bool {
    matches!(text.trim_start_matches('\''), "inf" | "-inf")
}

/// `text` without the apostrophe that it was given if it `needs` one to stay text.
pub(super) fn unguarded(text: &str, needs: fn(&str) -> bool) -> &str {
    let rest = text.strip_prefix('\'');
    rest.filter(|rest| needs(rest)).unwrap_or(text)
}

/// `text` as a field that stays text.
fn text_field(text: &str, form: Form) -> String {
    let guard = if is_formula_like(text) { "'" } else { "" };
    // A spreadsheet may split at any of these, whichever separator the file has.
    if form == Form::Plain && guard.is_empty() && !text.contains([',', ';', '\t', '"', '\n', '\r'])
    {
        return text.to_owned();
    }
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// `sizes.shard-2-of-8.csv` for `sizes.csv`.
pub(crate) fn shard_path(path: &Path, (index, count): (usize, usize)) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    path.with_extension(format!("shard-{index}-of-{count}.{extension}"))
}

impl Table {
    /// The table as CSV, with every digit. Text that a spreadsheet would take for a formula
    /// gets a leading apostrophe.
    pub fn to_csv(&self) -> String {
        self.faithfully(|form| self.delimited(',', form))
    }

    /// The table as a JSON list with an object for each row, or as an object of empty lists if it
    /// has no rows. An empty cell is `null`, and infinity, which JSON lacks, is the text `"inf"`.
    pub fn to_json(&self) -> String {
        self.faithfully(|form| self.json(form))
    }

    /// The plain form if it reads back the same. Trying it spares us a second list of the reader's rules.
    fn faithfully(&self, write: impl Fn(Form) -> String) -> String {
        let plain = write(Form::Plain);
        let is_same = |read: Self| {
            let mut pairs = read.columns().iter().zip(self.columns());
            read.headings() == self.headings() && pairs.all(|(a, b)| a.values().eq(b.values()))
        };
        let read = Self::from_bytes(plain.as_bytes(), &ReadOptions::new());
        if self.columns().is_empty() || read.is_ok_and(is_same) {
            plain
        } else {
            write(Form::Verbatim)
        }
    }

    fn headings(&self) -> Vec<String> {
        self.columns().iter().map(Column::heading).collect()
    }

    pub(super) fn delimited(&self, separator: char, form: Form) -> String {
        let line = |field: &dyn Fn(&Column) -> String| {
            let mut fields: Vec<String> = self.columns().iter().map(field).collect();
            if fields.iter().all(String::is_empty) {
                fields.fill(GAP.into());
            }
            fields.join(separator.encode_utf8(&mut [0; 4]))
        };
        let mut text = line(&|column| text_field(&column.heading(), form)) + form.first_line_end();
        for row in 0..self.len() {
            text += &line(&|column| match (column.value(row), form) {
                (Value::Text(text), _) => text_field(&text, form),
                // "-inf" would start a formula.
                (Value::Number(f64::NEG_INFINITY), Form::Plain) => text_field("-inf", form),
                (Value::Number(f64::NEG_INFINITY), Form::Verbatim) => "'-inf".into(),
                (other, _) => other.to_string(),
            });
            text.push('\n');
        }
        text
    }

    pub(super) fn json(&self, form: Form) -> String {
        let quote = |text: &str| serde_json::Value::from(text).to_string();
        let keys: Vec<String> = self.headings().iter().map(|key| quote(key)).collect();
        let start = form.first_line_end();
        if self.is_empty() && !keys.is_empty() {
            return format!("{{{start}  {}: []\n}}\n", keys.join(": [],\n  "));
        }
        let mut json = format!("[{start}");
        for row in 0..self.len() {
            let member = |(key, column): (&String, &Column)| match column.value(row) {
                Value::Missing => format!("{key}: null"),
                Value::Text(text) if form == Form::Verbatim && is_infinity_like(&text) => {
                    format!("{key}: \"'{text}\"")
                }
                value if value.as_number().is_some_and(f64::is_finite) => format!("{key}: {value}"),
                value => format!("{key}: {}", quote(&value.to_string())),
            };
            let members: Vec<String> = keys.iter().zip(self.columns()).map(member).collect();
            let comma = if row + 1 < self.len() { "," } else { "" };
            json += &format!("  {{{}}}{comma}\n", members.join(", "));
        }
        json + "]\n"
    }

    /// A hash of every cell (FNV-1a), by which a saved workbook is known not to have been edited.
    pub(super) fn fingerprint(&self) -> String {
        let text = self.delimited(',', Form::Verbatim);
        let hash = text.bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        format!("{hash:016x}")
    }

    /// A workbook in which only text has the format of text. A sheet has no infinity, so that is a word.
    fn workbook(&self) -> Result<Vec<u8>, String> {
        let (rows, columns) = SHEET_SIZE;
        if self.len() > rows || self.columns().len() > columns {
            return Err(format!(
                "a sheet holds at most {rows} rows and {columns} columns; save it as .csv"
            ));
        }
        let mut book = Workbook::new();
        let properties = DocProperties::new().set_custom_property("Auxo", self.fingerprint());
        book.set_properties(&properties);
        let (sheet, as_text) = (
            book.add_worksheet(),
            Format::new().set_num_format(TEXT_FORMAT),
        );
        for line in 0..=self.len() {
            let row = line.checked_sub(1);
            let cell = |column: &Column| {
                row.map_or_else(|| column.heading().into(), |row| column.value(row))
            };
            let cells: Vec<Value> = self.columns().iter().map(cell).collect();
            let shows_gaps = line == 0 || cells.iter().all(Value::is_missing);
            for (place, (cell, column)) in cells.iter().zip(self.columns()).enumerate() {
                let (line, place) = (line as u32, place as u16);
                let written = match cell {
                    Value::Text(text) => sheet.write_with_format(line, place, &**text, &as_text),
                    Value::Number(number) if number.is_finite() => {
                        sheet.write(line, place, *number)
                    }
                    Value::Number(_) => sheet.write(line, place, cell.to_string()),
                    Value::Missing if shows_gaps => sheet.write(line, place, GAP),
                    Value::Missing => continue,
                };
                written.map_err(|error| match row {
                    Some(row) => format!("{}: {error}", column.place(row)),
                    None => format!("the heading of column {}: {error}", place + 1),
                })?;
            }
        }
        book.save_to_buffer().map_err(|error| error.to_string())
    }

    /// Writes the file whole or not at all, as CSV, TSV, JSON or an Excel workbook by its extension,
    /// and gives its path. [`Table::read`] gives the same headings and cells back.
    /// One shard of a sweep has `.shard-I-of-N` put before the extension, so that jobs never
    /// overwrite each other.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<PathBuf, TableError> {
        let asked = path.as_ref();
        let refusal = |why: &dyn std::fmt::Display| {
            TableError::new(format!("cannot save `{}`: {why}", asked.display()))
        };
        if let Some(heading) = repeated(&self.headings()).into_iter().min() {
            return Err(refusal(&format!(
                "two columns would be headed `{heading}`; `rename` one"
            )));
        }
        let extension = asked.extension().unwrap_or_default().to_ascii_lowercase();
        let bytes = match extension.to_str() {
            Some("csv") => self.to_csv().into(),
            Some("tsv") => self.faithfully(|form| self.delimited('\t', form)).into(),
            Some("json") => self.to_json().into(),
            Some("xlsx") => self.workbook().map_err(|why| refusal(&why))?,
            _ => {
                return Err(refusal(
                    &"a table's file must end in .xlsx, .csv, .tsv or .json",
                ));
            }
        };
        let shard = self.origin.shard.map(|shard| shard_path(asked, shard));
        let path = shard.unwrap_or_else(|| asked.to_owned());
        write_atomically(&path, &bytes).map_err(|error| refusal(&error))?;
        Ok(path)
    }
}
