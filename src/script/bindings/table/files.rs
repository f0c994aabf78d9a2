//! Reading and saving tables.

use rhai::{Array, Dynamic, Map, NativeCallContext};

use super::cells::{cell, names};
use super::help::READ_KEYS;
use crate::script::arguments::{Options, count, text};
use crate::script::context::Context;
use crate::script::failure::{OrFail, Outcome, fail};
use crate::script::registry::Registry;
use crate::table::{DateOrder, Decimal, ReadOptions, Table};

pub(super) fn register(registry: &mut Registry) {
    registry
        .function("read_table", read)
        .function("read_table", |call: NativeCallContext, path: Dynamic| {
            read(call, path, Map::new())
        })
        .function("parse_table", parse)
        .function("parse_table", |call: NativeCallContext, text: Dynamic| {
            parse(call, text, Map::new())
        })
        .function("to_csv", |table: &mut Table| table.to_csv())
        .function("to_json", |table: &mut Table| table.to_json())
        .function("save", |table: &mut Table, path: Dynamic| {
            table
                .save(text(&path, "the name of the file")?)
                .map(drop)
                .or_fail()
        });
}

pub(in crate::script) fn pass_on_warnings(call: &NativeCallContext, table: Table) -> Table {
    let context = Context::of(call);
    for warning in table.warnings() {
        context.warn_at(call.call_position(), warning);
    }
    table
}

fn read(call: NativeCallContext, path: Dynamic, given: Map) -> Outcome<Table> {
    let table = Table::read_with(
        text(&path, "the name of the file")?,
        &options(&call, given)?,
    );
    Ok(pass_on_warnings(&call, table.or_fail()?))
}

fn parse(call: NativeCallContext, contents: Dynamic, given: Map) -> Outcome<Table> {
    let table = Table::from_bytes(
        text(&contents, "the table")?.as_bytes(),
        &options(&call, given)?,
    );
    let table = table.map_err(|error| fail(format!("cannot read the table: {error}")))?;
    Ok(pass_on_warnings(&call, table))
}

fn options(call: &NativeCallContext, given: Map) -> Outcome<ReadOptions> {
    let given = Options::new(call.fn_name(), given, READ_KEYS)?;
    let mut options = ReadOptions::new();
    if let Some(label) = given.get("encoding", text)? {
        options = options.encoding(&label);
    }
    if let Some(separator) = given.get("separator", text)? {
        let separator = if ["tab", "\\t"].contains(&&*separator) {
            Ok('\t')
        } else {
            separator.parse()
        };
        options = options
            .separator(separator.map_err(|_| {
                fail("`separator` must be one character, such as \";\" or \"\\t\"")
            })?);
    }
    options = match given.get("decimal", text)?.as_deref() {
        None => options,
        Some(".") => options.decimal(Decimal::Point),
        Some(",") => options.decimal(Decimal::Comma),
        Some(_) => return Err(fail("`decimal` must be \".\" or \",\"")),
    };
    options = match given.get("dates", text)?.as_deref() {
        None => options,
        Some("dmy") => options.dates(DateOrder::DayFirst),
        Some("mdy") => options.dates(DateOrder::MonthFirst),
        Some(_) => return Err(fail("`dates` must be \"dmy\" or \"mdy\"")),
    };
    options = match given.value("sheet") {
        None => options,
        Some(name) if name.is_string() => options.sheet(&name.to_string()),
        Some(number) => options.sheet_number(count(number, "`sheet`")?),
    };
    let line = |value: &Dynamic, what: &str| {
        value
            .as_bool()
            .map_or_else(|_| count(value, what), |has_one| Ok(has_one.into()))
    };
    options = given
        .get("header", line)?
        .into_iter()
        .fold(options, ReadOptions::header);
    options = given
        .get("last_line", count)?
        .into_iter()
        .fold(options, ReadOptions::last_line);
    if let Some(markers) = given.value("missing") {
        for marker in markers
            .flatten_clone()
            .try_cast::<Array>()
            .unwrap_or_else(|| vec![markers.clone()])
        {
            options = options.missing(&cell(&marker, "`missing`")?.to_string());
        }
    }
    let as_text = given.get("text", names)?.unwrap_or_default();
    Ok(as_text
        .iter()
        .fold(options, |options, column| options.text(column)))
}
