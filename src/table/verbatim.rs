//! Reading back a file that Auxo saved, with nothing guessed.
//!
//! A file counts only while it is as [`write`](super::write) left it: text must be what saving its
//! table would give again, and a workbook must match its fingerprint. Any other goes to `read`.

use std::io::Cursor;
use std::sync::Arc;

use calamine::{Data, Reader, Sheets, Xlsx};
use serde_json::Value as Json;

use super::heading::split_unit;
use super::places::{Lines, Places};
use super::workbook::{Appearance, column_letters, part};
use super::write::{Form, TEXT_FORMAT, is_formula_like, is_infinity_like, unguarded};
use super::{Column, Table, Value};

/// The table in `bytes`, if they are a file in the verbatim form.
pub(super) fn read(bytes: &[u8], file: Option<&Arc<str>>) -> Option<Table> {
    if bytes.starts_with(b"PK") {
        return workbook(bytes, file);
    }
    let text = str::from_utf8(bytes).ok()?.trim_end_matches('\n');
    let is_all = |written: String| written.trim_end_matches('\n') == text;
    if text.starts_with("[\r\n  {\"") || text.starts_with("{\r\n  \"") {
        return json(text, file).filter(|table| is_all(table.json(Form::Verbatim)));
    }
    if !(text.starts_with('"') && text.contains("\"\r")) {
        return None;
    }
    [',', '\t'].into_iter().find_map(|separator| {
        delimited(text, separator, file)
            .filter(|table| is_all(table.delimited(separator, Form::Verbatim)))
    })
}

/// Each field of `record`, and whether it has quotes in `raw`. The `csv` crate does not say.
pub(super) fn with_quoting<'a>(
    record: &'a csv::StringRecord,
    raw: &'a str,
) -> impl Iterator<Item = (&'a str, bool)> + Clone {
    let raw = raw.trim_start_matches(['\r', '\n']).as_bytes();
    record.iter().scan(0, |start, field| {
        let is_quoted = raw.get(*start) == Some(&b'"');
        *start += field.len() + 1;
        if is_quoted {
            *start += 2 + field.matches('"').count();
        }
        Some((field, is_quoted))
    })
}

/// A cell that is not text: a number, an infinity or a gap.
fn bare(text: &str) -> Value {
    let number = text.trim_start_matches('\'').parse::<f64>();
    number.map_or(Value::Missing, Value::from)
}

/// The cells of each column, from its heading down.
#[derive(Default)]
struct Cells(Vec<Vec<Value>>);

impl Cells {
    fn push(&mut self, column: usize, value: Value) {
        self.0.resize(self.0.len().max(column + 1), Vec::new());
        self.0[column].push(value);
    }

    /// The table whose rows are on the `lines`. `prefix` says what a line is called in each column.
    fn table(
        self,
        lines: Arc<[usize]>,
        prefix: impl Fn(usize) -> String,
        file: Option<&Arc<str>>,
    ) -> Option<Table> {
        let heading = |cells: &Vec<Value>| Some(cells.first()?.to_string());
        let headings: Vec<String> = self.0.iter().map(heading).collect::<Option<_>>()?;
        let parts = |place: usize| {
            let heading = headings[place].as_str();
            match split_unit(heading) {
                Some((name, unit)) if format!("{name} ({unit})") == heading => (name, Some(unit)),
                _ => (heading, None),
            }
        };
        let stems: Vec<String> = (0..headings.len()).map(|at| parts(at).0.into()).collect();
        let shared = super::heading::repeated(&stems);
        let column = |(place, cells): (usize, Vec<Value>)| {
            let (name, unit) = match parts(place) {
                (name, _) if name.is_empty() || shared.contains(name) => (&*headings[place], None),
                parts => parts,
            };
            let lines = Lines {
                prefix: prefix(place),
                numbers: lines.clone(),
                file: file.cloned(),
            };
            Column::new(name, cells.into_iter().skip(1))
                .with_unit(unit)
                .with_places(Places::new(name, Some(lines)))
        };
        Table::new(self.0.into_iter().enumerate().map(column)).ok()
    }
}

fn delimited(text: &str, separator: char, file: Option<&Arc<str>>) -> Option<Table> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator as u8)
        .has_headers(false)
        .from_reader(text.as_bytes());
    let (mut cells, mut lines, mut record) = (Cells::default(), vec![], csv::StringRecord::new());
    while reader.read_record(&mut record).ok()? {
        let start = record.position()?;
        let raw = text.get(start.byte() as usize..reader.position().byte() as usize)?;
        // Where later lines end as the first does, the file comes from Windows.
        if !lines.is_empty() && raw.ends_with('\r') {
            return None;
        }
        lines.push(start.line() as usize + usize::from(raw.starts_with('\n')));
        Table::check_size(lines.len() - 1, record.len()).ok()?;
        for (column, (field, is_quoted)) in with_quoting(&record, raw).enumerate() {
            let text = is_quoted.then(|| unguarded(field, is_formula_like).into());
            cells.push(column, text.unwrap_or_else(|| bare(field)));
        }
    }
    cells.table(lines.get(1..)?.into(), |_| "line ".into(), file)
}

fn json(text: &str, file: Option<&Arc<str>>) -> Option<Table> {
    let whole: Json = serde_json::from_str(text).ok()?;
    let records = whole.as_array().map_or(&[][..], Vec::as_slice);
    let headings = records.first().unwrap_or(&whole).as_object()?.keys();
    Table::check_size(records.len(), headings.len()).ok()?;
    let column = |heading: &String| {
        let cell = |record: &Json| match &record[heading] {
            Json::String(text) if text == "inf" || text == "-inf" => bare(text),
            Json::String(text) => unguarded(text, is_infinity_like).into(),
            other => other.as_f64().map_or(Value::Missing, Value::from),
        };
        let first = std::iter::once(heading.as_str().into());
        first.chain(records.iter().map(cell)).collect()
    };
    let lines = (1..=records.len()).collect();
    Cells(headings.map(column).collect()).table(lines, |_| "record ".into(), file)
}

fn workbook(bytes: &[u8], file: Option<&Arc<str>>) -> Option<Table> {
    let properties = part(bytes, "docProps/custom.xml").filter(|text| text.contains("Auxo"))?;
    let mut book = Xlsx::new(Cursor::new(bytes)).ok()?;
    let [name] = <[String; 1]>::try_from(book.sheet_names()).ok()?;
    let (values, styles) = (
        book.worksheet_range(&name).ok()?,
        book.worksheet_style(&name).ok()?,
    );
    let shown = Appearance::of(&mut Sheets::Xlsx(book), bytes, &name).ok()?;
    if !(shown.hidden_rows.is_empty()
        && shown.hidden_columns.is_empty()
        && shown.per_cents.is_empty())
    {
        return None;
    }
    Table::check_size(values.height().checked_sub(1)?, values.width()).ok()?;
    let mut cells = Cells::default();
    for (row, column, cell) in values.cells() {
        let style = styles.get((row as u32, column as u32));
        let format = style.and_then(|style| style.number_format.as_ref());
        let is_text = format.is_some_and(|format| format.format_code == TEXT_FORMAT);
        let value = match cell {
            Data::Float(number) => (*number).into(),
            Data::String(text) if is_text => text.as_str().into(),
            other => bare(&other.to_string()),
        };
        cells.push(column, value);
    }
    let prefix = |column| format!("cell {}", column_letters(column));
    let table = cells.table((2..=values.height()).collect(), prefix, file)?;
    properties.contains(&table.fingerprint()).then_some(table)
}
