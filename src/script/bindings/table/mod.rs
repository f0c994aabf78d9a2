//! Tables in scripts.
//!
//! Each module uses only those before it: `help`, `cells`, `files`, `reshaping`, `figures`.

mod cells;
mod figures;
mod files;
mod help;
mod reshaping;

use rhai::{Array, Dynamic, Map};

use crate::script::arguments::{numbers, text};
use crate::script::event::Rich;
use crate::script::failure::{OrFail, Outcome, fail, from_solver};
use crate::script::registry::Registry;
use crate::script::sizes::check_elements;
use crate::solver::{Run, State};
use crate::table::{Row, Table};
pub(in crate::script) use cells::{cell, names, one, texts};
pub(in crate::script) use files::pass_on_warnings;

pub(in crate::script) fn register(registry: &mut Registry) {
    let length = |table: &mut Table| table.len() as i64;
    registry
        .topic(&help::HELP)
        .kind::<Table>("table", |table| {
            Rich::plain(table.to_string()).with_html(table.to_html())
        })
        .kind::<Row>("row", |row| {
            Rich::plain(row.table().pick(&[row.index()]).to_string())
        })
        .function("table", cells::from_columns)
        .function("table", cells::from_rows)
        .function("table", |run: &mut Run| run.table())
        .function("table", |run: &mut Run, times: Dynamic| {
            run.table_at(&numbers(&times, "the times")?)
                .map_err(from_solver)
        })
        .function("table", |state: &mut State| {
            state.table().map_err(from_solver)
        })
        .function("table", |state: &mut State, radii: Dynamic| {
            state
                .table_at(&numbers(&radii, "the radii")?)
                .map_err(from_solver)
        })
        .function("len", length)
        .property("len", length)
        .property("names", |table: &mut Table| texts(table.names()))
        .property("units", units)
        .property("warnings", |table: &mut Table| texts(table.warnings()))
        .property("rows", rows)
        .function("contains", |table: &mut Table, name: &str| {
            table.column(name).is_ok()
        })
        .function("distinct", distinct)
        .function("in_full", |table: &mut Table| table.in_full())
        .function("to_map", |row: &mut Row| cells::to_map(row))
        .engine
        .register_iterator::<Table>()
        .register_indexer_get(row_at)
        // Rhai falls back on these for a property, so `table.day` and `row.day` work too.
        .register_indexer_get(|table: &mut Table, name: &str| {
            Outcome::Ok(cells::whole(table.column(name).or_fail()?))
        })
        .register_indexer_get(|row: &mut Row, name: &str| {
            Outcome::Ok(cells::one(row.table().column(name).or_fail()?, row.index()))
        });
    figures::register(registry);
    files::register(registry);
    reshaping::register(registry);
}

fn row_at(table: &mut Table, index: i64) -> Outcome<Row> {
    let from_start = if index < 0 {
        index + table.len() as i64
    } else {
        index
    };
    let row = usize::try_from(from_start)
        .ok()
        .and_then(|place| table.row(place));
    row.ok_or_else(|| {
        fail(format!(
            "there is no row {index}: the table has {} rows, counted from 0",
            table.len()
        ))
    })
}

fn rows(table: &mut Table) -> Outcome<Array> {
    check_elements(table.len() * table.columns().len())?;
    Ok(table.rows().map(|row| cells::to_map(&row).into()).collect())
}

fn units(table: &mut Table) -> Map {
    let unit = |column: &crate::table::Column| {
        (
            column.name().into(),
            column.unit().unwrap_or_default().into(),
        )
    };
    table.columns().iter().map(unit).collect()
}

fn distinct(table: &mut Table, name: Dynamic) -> Outcome<Dynamic> {
    let column = table
        .column(&text(&name, "the name of the column")?)
        .or_fail()?;
    Ok(cells::whole(&crate::table::Column::new(
        column.name(),
        column.distinct(),
    )))
}
