//! Drawing a table.

use rhai::Dynamic;

use super::cells::names;
use super::reshaping::borrowed;
use crate::plot::Figure;
use crate::script::failure::{OrFail, Outcome};
use crate::script::registry::Registry;
use crate::table::Table;

pub(super) fn register(registry: &mut Registry) {
    registry
        .function("plot", |table: &mut Table| table.plot().or_fail())
        .function("plot", |table: &mut Table, x: &str, ys: Dynamic| {
            plot(table, x, ys, Dynamic::from_array(Vec::new()))
        })
        .function("plot", plot)
        .function("heatmap", |table: &mut Table| table.heatmap().or_fail())
        .function("heatmap", |table: &mut Table, x: &str, y: &str, z: &str| {
            table.heatmap_columns(x, y, z).or_fail()
        });
}

fn plot(table: &mut Table, x: &str, ys: Dynamic, by: Dynamic) -> Outcome<Figure> {
    let (ys, by) = (
        names(&ys, "a column to plot")?,
        names(&by, "a column to group by")?,
    );
    table
        .plot_columns(x, &borrowed(&ys), &borrowed(&by))
        .or_fail()
}
