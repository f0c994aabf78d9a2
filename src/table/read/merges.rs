//! Cells that a sheet merges.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::grid::Grid;
use crate::table::TableError;

/// A block that shows the value of its first cell.
pub(super) struct Merge {
    pub lines: RangeInclusive<usize>,
    pub columns: RangeInclusive<usize>,
}

impl Grid {
    /// The columns of `row` that are merged with the one on their left.
    pub(super) fn merged_across(&self, row: usize) -> HashSet<usize> {
        let here = self
            .merges
            .iter()
            .filter(|merge| merge.lines.contains(&self.line(row)));
        here.flat_map(|merge| merge.columns.start() + 1..self.width.min(merge.columns.end() + 1))
            .take(self.width)
            .collect()
    }

    /// The grid with each merged value in all its cells, or `None` if there are none.
    /// `spreads` says, of the row of a value and a column beside it, whether it is wanted there.
    pub(super) fn unmerged(
        &self,
        spreads: impl Fn(usize, usize) -> bool,
    ) -> Result<Option<Self>, TableError> {
        if self.merges.is_empty() {
            return Ok(None);
        }
        let width = self.width;
        let mut owners: Vec<Option<u32>> = vec![None; self.len() * width];
        for merge in &self.merges {
            let (rows, left) = (self.rows_on(merge.lines.clone()), *merge.columns.start());
            let top = rows.start;
            if rows.is_empty() || self.line(top) != *merge.lines.start() {
                continue;
            }
            for column in left..width.min(merge.columns.end() + 1) {
                let owner = if spreads(top, column) { left } else { column };
                for row in rows.clone() {
                    if owners[row * width + column]
                        .replace((top * width + owner) as u32)
                        .is_some()
                    {
                        return Err(TableError::new(format!(
                            "it is damaged: merged cells overlap at {}",
                            self.place(row)
                        )));
                    }
                }
            }
        }
        let mut grid = Self::new(self.source);
        grid.first_column = self.first_column;
        for row in 0..self.len() {
            for column in 0..width {
                let own = self.cell(row, column);
                let owner = owners[row * width + column].filter(|_| own.text.is_empty());
                let cell = owner.map_or(own, |owner| {
                    self.cell(owner as usize / width, owner as usize % width)
                });
                grid.push(cell.text, cell.stored)?;
            }
            grid.end_row(self.line(row))?;
        }
        Ok(Some(grid))
    }
}
