//! A column of the grid, named but not yet understood.

use std::collections::{HashMap, HashSet};

use super::ReadOptions;
use super::grid::{Cell, Grid};
use super::header::Header;
use super::number::{self, Reading};
use crate::table::heading::{folded, split_unit};
use crate::table::print::quoted;

pub(super) struct Raw<'a> {
    pub grid: &'a Grid,
    pub rows: &'a [usize],
    pub column: usize,
    pub name: String,
    pub unit: Option<&'a str>,
    pub options: &'a ReadOptions,
}

impl<'a> Raw<'a> {
    pub(super) fn is_called(&self, name: &str) -> bool {
        folded(name) == folded(&self.name)
    }

    /// Each row of the grid, with its cell unless that is missing.
    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, Option<Cell<'a>>)> {
        self.rows.iter().map(|row| {
            let cell = self.grid.cell(*row, self.column);
            let is_marker = |marker: &String| {
                marker == cell.text
                    || marker.parse::<f64>().is_ok_and(|number| {
                        reading(cell).and_then(Reading::certain) == Some(number)
                    })
            };
            let is_missing = cell.is_missing() || self.options.missing.iter().any(is_marker);
            (*row, (!is_missing).then_some(cell))
        })
    }

    pub(super) fn at(&self, row: usize) -> String {
        let text = quoted(self.grid.cell(row, self.column).text);
        format!(
            "{text} at {} of column `{}`",
            self.grid.place(row),
            self.name
        )
    }
}

/// The columns that have a heading or any data, each with a name of its own.
pub(super) fn named_columns<'a>(
    grid: &'a Grid,
    header: &'a Header,
    rows: &'a [usize],
    options: &'a ReadOptions,
    warnings: &mut Vec<String>,
) -> Vec<Raw<'a>> {
    let parts = |heading: &'a String| {
        let heading = heading.as_str();
        split_unit(heading)
            .filter(|(name, _)| !name.is_empty())
            .map_or((heading, None), |(name, unit)| (name, Some(unit)))
    };
    let mut uses: HashMap<&str, usize> = HashMap::new();
    header
        .headings
        .iter()
        .for_each(|heading| *uses.entry(parts(heading).0).or_default() += 1);
    let (mut raws, mut taken) = (Vec::new(), HashSet::new());
    for (column, heading) in header.headings.iter().enumerate() {
        let (stem, unit) = match parts(heading) {
            ("", _) if rows.iter().all(|row| grid.cell(*row, column).is_missing()) => continue,
            ("", _) => (format!("column_{}", raws.len() + 1), None),
            (name, unit) if uses[name] == 1 => (name.to_owned(), unit),
            _ => (heading.clone(), None),
        };
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            name = format!("{name}_{}", raws.len() + 1);
        }
        if name != stem {
            warnings.push(format!(
                "a second column headed `{stem}` was named `{name}`"
            ));
        }
        raws.push(Raw {
            grid,
            rows,
            column,
            name,
            unit,
            options,
        });
    }
    raws
}

pub(super) fn reading(cell: Cell<'_>) -> Option<Reading<'_>> {
    if !cell.is_number {
        return number::read(cell.text);
    }
    let value = Some(cell.text.parse().ok()?);
    Some(Reading {
        with_point: value,
        with_comma: value,
        unit: None,
    })
}
