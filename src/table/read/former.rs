//! The headings that one row of words gives. The first release knew no others, so scripts use them.

use super::grid::Grid;
use super::naming::texts;
use super::shape::Shape;
use super::units::add_units;
use crate::table::heading::repeated;

pub(super) struct Former {
    pub headings: Vec<String>,
    /// The first row below them.
    pub body: usize,
}

impl Former {
    pub fn new(grid: &Grid, shape: &Shape, row: Option<usize>) -> Self {
        let Some(row) = row else {
            let headings = vec![String::new(); grid.width];
            return Self { headings, body: 0 };
        };
        let own = texts(grid, row);
        let mut headings = own.clone();
        if grid.follows(row) && grid.filled(row - 1).count() > 1 {
            let (repeated, mut group) = (repeated(&own), "");
            for (column, heading) in headings.iter_mut().enumerate() {
                let above = grid.text(row - 1, column);
                group = if above.is_empty() { group } else { above };
                if heading.is_empty() && shape.data_columns.binary_search(&column).is_ok() {
                    above.clone_into(heading);
                } else if repeated.contains(heading.as_str()) {
                    *heading = format!("{group} {heading}").trim().to_owned();
                }
            }
        }
        let body = add_units(grid, shape, row, headings.iter_mut());
        Self { headings, body }
    }
}
