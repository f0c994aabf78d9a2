//! JSON: a list of records or of rows, an object of columns, or one record to a line.

use std::collections::HashMap;
use std::iter::once;

use serde_json::{Map, Value as Json};

use super::ReadOptions;
use super::grid::{Grid, Source, Stored};
use crate::table::{Table, TableError};

pub(super) fn is_json(text: &str) -> bool {
    let first = text
        .lines()
        .map(str::trim_start)
        .find(|line| !line.is_empty() && !line.starts_with("//"));
    let first = first.unwrap_or_default();
    // An instrument's "[Header]" line is not JSON.
    first.starts_with('{')
        || first.strip_prefix('[').is_some_and(|rest| {
            rest.trim().is_empty() || rest.trim_start().starts_with(['{', '[', ']'])
        })
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Grid, TableError> {
    let parse = |text: &str| -> Result<Vec<Json>, _> {
        serde_json::Deserializer::from_str(text)
            .into_iter()
            .collect()
    };
    let mut values = parse(text)
        .or_else(|_| parse(&standardised(text)))
        .map_err(|error| TableError::new(format!("it is not valid JSON: {error}")))?;
    let whole = if values.len() == 1 {
        values.remove(0)
    } else {
        Json::Array(values)
    };
    table(&whole, options)
}

/// `text` without comments and trailing commas, and with Python's NaN and Infinity in quotes.
fn standardised(text: &str) -> String {
    let (mut clean, mut rest) = (String::new(), text);
    while let Some(next) = rest.chars().next() {
        let mut length = next.len_utf8();
        let word = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| rest.starts_with(word));
        if next == '"' {
            let mut is_escaped = false;
            let end = rest[1..].find(|c| {
                let closes = c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                closes
            });
            length = end.map_or(rest.len(), |end| end + 2);
            clean += &rest[..length];
        } else if let Some(word) = word {
            length = word.len();
            clean += &format!("\"{word}\"");
        } else if rest.starts_with("//") {
            length = rest.find('\n').unwrap_or(rest.len());
        } else if next != ',' || !rest[1..].trim_start().starts_with([']', '}']) {
            clean.push(next);
        }
        rest = &rest[length..];
    }
    clean
}

fn table(json: &Json, options: &ReadOptions) -> Result<Grid, TableError> {
    match json {
        Json::Array(items) if items.iter().all(Json::is_object) => records(items),
        Json::Array(items) if items.iter().all(Json::is_array) => {
            rows(Source::Sheet, items.iter().map(cells))
        }
        Json::Object(members) => object(members, options),
        _ => Err(shapeless()),
    }
}

fn shapeless() -> TableError {
    TableError::new(
        "its JSON is not a table: a list of records, a list of rows, or an object of columns",
    )
}

fn object(members: &Map<String, Json>, options: &ReadOptions) -> Result<Grid, TableError> {
    if members.contains_key("auxo") && members.contains_key("format") {
        return Err(TableError::new(
            "it is a saved run or fit; open it with `load`",
        ));
    }
    if let (Some(names @ Json::Array(_)), Some(Json::Array(data))) =
        (members.get("columns"), members.get("data"))
        && data.iter().all(Json::is_array)
    {
        return rows(Source::Records, once(names).chain(data).map(cells));
    }
    let is_nested = |item: &Json| item.is_object() || item.is_array();
    let holds_rows = |key: &&String| members[*key].get(0).is_some_and(is_nested);
    let tables: Vec<String> = members.keys().filter(holds_rows).cloned().collect();
    match (&tables[..], &options.sheet) {
        ([], _) => columns(members),
        (_, Some(choice)) => table(&members[&tables[choice.find(&tables)?]], options),
        ([only], None) => table(&members[only], options),
        _ => Err(TableError::new(format!(
            "it holds several tables ({}); choose one with the option `sheet`",
            tables.join(", ")
        ))),
    }
}

/// Lists, or pandas' objects keyed by the row. Plain values beside them describe the file.
fn columns(members: &Map<String, Json>) -> Result<Grid, TableError> {
    let lists = members
        .iter()
        .filter_map(|(name, value)| Some((name, value.as_array()?.iter().collect())));
    let mut found: Vec<(&String, Vec<&Json>)> = lists.collect();
    if found.is_empty() {
        let keyed: Vec<_> = members
            .iter()
            .filter_map(|(name, value)| Some((name, value.as_object()?)))
            .collect();
        let index = keyed.first().ok_or_else(shapeless)?.1;
        for (name, cells) in keyed {
            let column: Option<Vec<&Json>> = index.keys().map(|key| cells.get(key)).collect();
            found.push((
                name,
                column
                    .filter(|column| column.len() == cells.len())
                    .ok_or_else(shapeless)?,
            ));
        }
    }
    let (first, length) = (found[0].0, found[0].1.len());
    if let Some((name, cells)) = found.iter().find(|(_, cells)| cells.len() != length) {
        let count = cells.len();
        return Err(TableError::new(format!(
            "`{name}` has {count} values, but `{first}` has {length}"
        )));
    }
    let names: Vec<Json> = found.iter().map(|(name, _)| name.as_str().into()).collect();
    let row = |row| found.iter().map(|(_, cells)| cells[row]).collect();
    rows(
        Source::Records,
        once(names.iter().collect()).chain((0..length).map(row)),
    )
}

fn cells(row: &Json) -> Vec<&Json> {
    row.as_array().into_iter().flatten().collect()
}

fn rows<'a>(source: Source, rows: impl Iterator<Item = Vec<&'a Json>>) -> Result<Grid, TableError> {
    let mut grid = Grid::new(source);
    for (row, cells) in rows.enumerate() {
        for cell in cells {
            match cell {
                Json::Null => grid.push("NA", Stored::Unsaid),
                Json::String(text) => grid.push(text, Stored::Text),
                Json::Number(number) => grid.push(&number.to_string(), Stored::Number),
                other => grid.push(&other.to_string(), Stored::Unsaid),
            }?;
        }
        grid.end_row(row + usize::from(source == Source::Sheet))?;
    }
    Ok(grid)
}

/// Calls `visit` on each value of a record. One inside another object has a name such as "size.radius".
fn flatten<'a>(value: &'a Json, name: &str, visit: &mut impl FnMut(&str, &'a Json)) {
    let Json::Object(members) = value else {
        return visit(name, value);
    };
    for (key, member) in members {
        if name.is_empty() {
            flatten(member, key, visit);
        } else {
            flatten(member, &format!("{name}.{key}"), visit);
        }
    }
}

fn records(items: &[Json]) -> Result<Grid, TableError> {
    let (mut names, mut places) = (Vec::new(), HashMap::new());
    for item in items {
        flatten(item, "", &mut |name, _| {
            if !places.contains_key(name) {
                places.insert(name.to_owned(), names.len());
                names.push(Json::from(name));
            }
        });
    }
    Table::check_size(items.len(), names.len())?;
    let row = |item| {
        let mut cells = vec![&Json::Null; names.len()];
        flatten(item, "", &mut |name, value| cells[places[name]] = value);
        cells
    };
    rows(
        Source::Records,
        once(names.iter().collect()).chain(items.iter().map(row)),
    )
}
