//! A column of the grid, named but not yet understood.

use std::collections::{HashMap, HashSet};

use super::ReadOptions;
use super::former::Former;
use super::grid::{Cell, Grid, Stored};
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
    pub aliases: Vec<String>,
    pub options: &'a ReadOptions,
}

impl<'a> Raw<'a> {
    pub(super) fn is_called(&self, name: &str) -> bool {
        let key = folded(name);
        self.aliases
            .iter()
            .chain([&self.name])
            .any(|own| folded(own) == key)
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

    /// Each row of the grid whose cell is not missing.
    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, Cell<'a>)> {
        self.cells().filter_map(|(row, cell)| Some((row, cell?)))
    }

    pub(super) fn written(&self, row: usize) -> &'a str {
        self.grid.text(row, self.column)
    }

    pub(super) fn at(&self, row: usize) -> String {
        let (text, place) = (quoted(self.written(row)), self.grid.place(row));
        format!("{text} at {place} of column `{}`", self.name)
    }
}

struct Name<'a> {
    column: usize,
    name: String,
    unit: Option<&'a str>,
    /// What it would be called, if an earlier column were not.
    wanted: Option<String>,
}

fn parts(heading: &str) -> (&str, Option<&str>) {
    split_unit(heading)
        .filter(|(name, _)| !name.is_empty())
        .map_or((heading, None), |(name, unit)| (name, Some(unit)))
}

/// A name of its own for each column that has a heading or any data.
fn names<'a>(headings: &[&'a str], is_empty: impl Fn(usize) -> bool) -> Vec<Name<'a>> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for heading in headings {
        *uses.entry(parts(heading).0).or_default() += 1;
    }
    let (mut names, mut taken) = (Vec::new(), HashSet::new());
    for (column, &heading) in headings.iter().enumerate() {
        let (stem, unit) = match parts(heading) {
            ("", _) if is_empty(column) => continue,
            ("", _) => (format!("column_{}", names.len() + 1), None),
            (name, unit) if uses[name] == 1 => (name.to_owned(), unit),
            _ => (heading.to_owned(), None),
        };
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            name = format!("{name}_{}", names.len() + 1);
        }
        let wanted = (name != stem).then_some(stem);
        names.push(Name {
            column,
            name,
            unit,
            wanted,
        });
    }
    names
}

pub(super) fn named_columns<'a>(
    grid: &'a Grid,
    header: &'a Header,
    rows: &'a [usize],
    options: &'a ReadOptions,
    warnings: &mut Vec<String>,
) -> Vec<Raw<'a>> {
    let is_missing = |row: usize, column: usize| grid.cell(row, column).is_missing();
    let mut former: HashMap<usize, Vec<String>> = HashMap::new();
    if let Some(Former { headings, body }) = &header.former {
        let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
        for old in names(&headings, |column| {
            (*body..grid.len()).all(|row| is_missing(row, column))
        }) {
            let with_unit = old.unit.map(|unit| format!("{} ({unit})", old.name));
            former.insert(
                old.column,
                with_unit.into_iter().chain([old.name]).collect(),
            );
        }
    }
    let taken: HashSet<String> = former.values().flatten().map(|name| folded(name)).collect();
    let headings: Vec<&str> = header
        .headings
        .iter()
        .map(|heading| &*heading.text)
        .collect();
    let raw = |named: Name<'a>| {
        let (column, name, unit) = (named.column, named.name, named.unit);
        warnings.extend(
            named
                .wanted
                .map(|stem| format!("a second column headed `{stem}` was named `{name}`")),
        );
        let others = header.headings[column]
            .aliases
            .iter()
            .flat_map(|alias| [alias, parts(alias).0]);
        let mut aliases = former.remove(&column).unwrap_or_default();
        aliases.extend(
            others
                .filter(|alias| !taken.contains(&folded(alias)))
                .map(str::to_owned),
        );
        aliases.retain(|alias| *alias != name && alias != headings[column]);
        aliases.dedup();
        Raw {
            grid,
            rows,
            column,
            name,
            unit,
            aliases,
            options,
        }
    };
    let named = names(&headings, |column| {
        rows.iter().all(|row| is_missing(*row, column))
    });
    named.into_iter().map(raw).collect()
}

pub(super) fn reading(cell: Cell<'_>) -> Option<Reading<'_>> {
    if cell.stored != Stored::Number {
        return number::read(cell.text);
    }
    let value = Some(cell.text.parse().ok()?);
    Some(Reading {
        with_point: value,
        with_comma: value,
        unit: None,
    })
}
