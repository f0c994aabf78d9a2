//! Between a table's cells and a script's values.

use rhai::{Array, Dynamic, Map};

use crate::script::arguments::{as_number, describe, numbers, text};
use crate::script::failure::{OrFail, Outcome, fail};
use crate::script::numbers::Numbers;
use crate::table::{Column, Row, Table, Value};

/// A cell as a script sees it. An empty one is NaN among numbers, and "" among text.
pub(in crate::script) fn one(column: &Column, row: usize) -> Dynamic {
    match column.value(row) {
        Value::Number(number) => number.into(),
        Value::Missing if column.is_numeric() => f64::NAN.into(),
        Value::Missing => "".into(),
        Value::Text(word) if word.eq_ignore_ascii_case("true") => true.into(),
        Value::Text(word) if word.eq_ignore_ascii_case("false") => false.into(),
        Value::Text(text) => (*text).into(),
    }
}

/// An array for a column of numbers, and a list for any other.
pub(super) fn whole(column: &Column) -> Dynamic {
    match column.shared_numbers() {
        Some(numbers) => Dynamic::from(Numbers::from(numbers)),
        None => (0..column.len())
            .map(|row| one(column, row))
            .collect::<Array>()
            .into(),
    }
}

pub(super) fn to_map(row: &Row) -> Map {
    let entry = |column: &Column| (column.name().into(), one(column, row.index()));
    row.table().columns().iter().map(entry).collect()
}

/// A script's value as a cell.
pub(in crate::script) fn cell(value: &Dynamic, what: &str) -> Outcome<Value> {
    match as_number(value) {
        Some(number) => Ok(number.into()),
        None if value.is_unit() => Ok(Value::Missing),
        None if value.is_string() || value.is_char() || value.is_bool() => {
            Ok(value.to_string().into())
        }
        None => Err(fail(format!(
            "{what} must be a number or text, not {}",
            describe(value)
        ))),
    }
}

/// One name, or a list of them.
pub(in crate::script) fn names(value: &Dynamic, what: &str) -> Outcome<Vec<String>> {
    match value.read_lock::<Array>() {
        Some(list) => list.iter().map(|name| text(name, what)).collect(),
        None => Ok(vec![text(value, what)?]),
    }
}

pub(in crate::script) fn texts(all: impl IntoIterator<Item = impl AsRef<str>>) -> Array {
    all.into_iter().map(|text| text.as_ref().into()).collect()
}

/// A column from a list or an array.
pub(super) fn column(name: &str, values: &Dynamic) -> Outcome<Column> {
    let Some(list) = values.read_lock::<Array>() else {
        let numbers = numbers(values, &format!("column `{name}`"))?;
        return Ok(Column::new(name, numbers.iter().copied()));
    };
    let what = format!("a cell of column `{name}`");
    let cells: Outcome<Vec<Value>> = list.iter().map(|value| cell(value, &what)).collect();
    Ok(Column::new(name, cells?))
}

pub(super) fn from_columns(columns: Map) -> Outcome<Table> {
    let columns: Outcome<Vec<Column>> = columns
        .iter()
        .map(|(name, values)| column(name, values))
        .collect();
    Table::new(columns?).or_fail()
}

/// From a list of maps, rows or tables.
pub(super) fn from_rows(rows: Array) -> Outcome<Table> {
    let as_table = |row: &Dynamic| {
        if let Some(table) = row.read_lock::<Table>() {
            Ok(table.clone())
        } else if let Some(row) = row.read_lock::<Row>() {
            Ok(row.table().pick(&[row.index()]))
        } else if let Some(map) = row.read_lock::<Map>() {
            let column = |(name, value): (&str, &Dynamic)| {
                Ok(Column::new(name, [cell(value, &format!("`{name}`"))?]))
            };
            let columns: Outcome<Vec<Column>> = map
                .iter()
                .map(|(name, value)| column((name, value)))
                .collect();
            Table::new(columns?).or_fail()
        } else {
            Err(fail(format!(
                "each row must be a map, such as #{{ day: 1, radius: 80 }}, not {}",
                describe(row)
            )))
        }
    };
    Table::stack(&rows.iter().map(as_table).collect::<Outcome<Vec<_>>>()?).or_fail()
}
