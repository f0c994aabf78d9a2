//! Saving a table.

use std::path::{Path, PathBuf};

use super::{Column, Table, TableError, Value};
use crate::support::files::write_atomically;

/// Whether a spreadsheet could take `text` for a formula, once any guarding quotes are removed.
pub(super) fn is_formula_like(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r'])
        || text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// `text` as a field that stays text. The reader takes the apostrophe off again.
fn text_field(text: &str) -> String {
    let guard = if is_formula_like(text) { "'" } else { "" };
    // A spreadsheet may split at any of these, whichever separator the file has.
    if guard.is_empty() && !text.contains([',', ';', '\t', '"', '\n', '\r']) {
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
        self.delimited(",")
    }

    fn delimited(&self, separator: &str) -> String {
        let line = |field: &dyn Fn(&Column) -> String| {
            let fields: Vec<String> = self.columns().iter().map(field).collect();
            // A reader skips a row with nothing in it.
            if fields.iter().all(String::is_empty) {
                vec!["NA"; fields.len()].join(separator) + "\n"
            } else {
                fields.join(separator) + "\n"
            }
        };
        let mut text = line(&|column| text_field(&column.heading()));
        for row in 0..self.len() {
            text += &line(&|column| match column.value(row) {
                Value::Text(text) => text_field(&text),
                // "-inf" would start a formula.
                Value::Number(f64::NEG_INFINITY) => text_field("-inf"),
                other => other.to_string(),
            });
        }
        text
    }

    /// The table as a JSON list with an object for each row. An empty cell is `null`, and
    /// infinity, which JSON lacks, is the text `"inf"`.
    pub fn to_json(&self) -> String {
        let quote = |text: &str| serde_json::Value::from(text).to_string();
        let keys: Vec<String> = self.columns().iter().map(|c| quote(&c.heading())).collect();
        let mut json = String::from("[");
        for row in 0..self.len() {
            let member = |(key, column): (&String, &Column)| match column.value(row) {
                Value::Missing => format!("{key}: null"),
                value if value.as_number().is_some_and(f64::is_finite) => format!("{key}: {value}"),
                value => format!("{key}: {}", quote(&value.to_string())),
            };
            let members: Vec<String> = keys.iter().zip(self.columns()).map(member).collect();
            json += if row == 0 { "\n  {" } else { ",\n  {" };
            json += &members.join(", ");
            json += "}";
        }
        json + "\n]\n"
    }

    /// Writes the file whole or not at all, as CSV, TSV or JSON by its extension, and gives its path.
    /// One shard of a sweep has `.shard-I-of-N` put before the extension, so that jobs never
    /// overwrite each other.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<PathBuf, TableError> {
        let asked = path.as_ref();
        let refusal = |why: &dyn std::fmt::Display| {
            TableError::new(format!("cannot save `{}`: {why}", asked.display()))
        };
        let extension = asked.extension().unwrap_or_default().to_ascii_lowercase();
        let text = match extension.to_str() {
            Some("csv") => self.to_csv(),
            Some("tsv") => self.delimited("\t"),
            Some("json") => self.to_json(),
            _ => return Err(refusal(&"a table's file must end in .csv, .tsv or .json")),
        };
        let shard = self.origin.shard.map(|shard| shard_path(asked, shard));
        let path = shard.unwrap_or_else(|| asked.to_owned());
        write_atomically(&path, text.as_bytes()).map_err(|error| refusal(&error))?;
        Ok(path)
    }
}
