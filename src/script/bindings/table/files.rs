//! Reading and saving tables.

use rhai::{Array, Dynamic, Map, NativeCallContext};

use super::cells::{cell, names};
use super::help::READ_KEYS;
use crate::script::arguments::{Options, count, flag, numbers, text};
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
        .function("read_folder", read_folder)
        .function("read_folder", |call: NativeCallContext, path: Dynamic| {
            read_folder(call, path, Map::new())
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
    pass_on_new_warnings(call, &Table::default(), table)
}

/// Reports what `table` warns of, beyond what it inherited from `source`.
pub(super) fn pass_on_new_warnings(
    call: &NativeCallContext,
    source: &Table,
    table: Table,
) -> Table {
    let context = Context::of(call);
    for warning in table.warnings().iter().skip(source.warnings().len()) {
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

fn read_folder(call: NativeCallContext, path: Dynamic, given: Map) -> Outcome<Table> {
    let table = Table::read_folder(
        text(&path, "the name of the folder")?,
        &options(&call, given)?,
    );
    Ok(pass_on_warnings(&call, table.or_fail()?))
}

/// The first and the last line of the headings, from one line, a list of lines, or whether there are any.
fn header_lines(value: &Dynamic, what: &str) -> Outcome<[usize; 2]> {
    if let Ok(has_one) = value.as_bool() {
        return Ok([has_one.into(); 2]);
    }
    let Ok(lines) = numbers(value, what) else {
        return Ok([count(value, what)?; 2]);
    };
    match (lines.first(), lines.last()) {
        (Some(&first), Some(&last)) => {
            Ok([count(&first.into(), what)?, count(&last.into(), what)?])
        }
        _ => Err(fail(
            "`header` needs a line, or a first and a last, such as [1, 2]",
        )),
    }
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
        Some("ymd") => options.dates(DateOrder::YearFirst),
        Some(_) => return Err(fail("`dates` must be \"dmy\", \"mdy\" or \"ymd\"")),
    };
    options = match given.value("sheet") {
        None => options,
        Some(name) if name.is_string() => options.sheet(&name.to_string()),
        Some(number) => options.sheet_number(count(number, "`sheet`")?),
    };
    if let Some([first, last]) = given.get("header", header_lines)? {
        options = options.header_lines(first, last);
    }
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
    type Setter = fn(ReadOptions, &str) -> ReadOptions;
    let lists: [(&str, Setter); 3] = [
        ("text", ReadOptions::text),
        ("fill_down", ReadOptions::fill_down),
        ("plate", ReadOptions::plate),
    ];
    for (key, add) in lists {
        for name in given.get(key, names)?.unwrap_or_default() {
            options = add(options, &name);
        }
    }
    if let Some(keep) = given.get("hidden", flag)? {
        options = options.hidden(keep);
    }
    Ok(options.summaries(given.get("summaries", flag)?.unwrap_or(false)))
}
