//! Finding the headings among titles, instrument lines and data.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::ReadOptions;
use super::grid::{Grid, Kind, Source};
use crate::table::TableError;
use crate::table::heading::{is_unit, split_unit};

const ROWS_SAMPLED: usize = 1000;

pub(super) struct Header {
    /// The row of the headings, if there is one.
    pub row: Option<usize>,
    /// The first row that may hold data.
    pub body: usize,
    /// A heading for each column of the grid; empty where the file gives none.
    pub headings: Vec<String>,
    /// The columns that mostly hold numbers or dates.
    pub data_columns: Vec<usize>,
}

/// What the rows of data look like.
struct Shape {
    kinds: Vec<Vec<Kind>>,
    /// The rows that are surely data.
    typical: Vec<usize>,
    used_columns: Vec<usize>,
    data_columns: Vec<usize>,
}

impl Shape {
    fn of(grid: &Grid) -> Self {
        let kinds_in = |row| {
            (0..grid.width)
                .map(|column| grid.cell(row, column).kind())
                .collect()
        };
        let kinds: Vec<Vec<Kind>> = (0..grid.len().min(ROWS_SAMPLED)).map(kinds_in).collect();
        let data = |row: usize| {
            kinds[row]
                .iter()
                .filter(|kind| **kind == Kind::Datum)
                .count()
        };
        let mut totals: BTreeMap<usize, usize> = BTreeMap::new();
        (0..kinds.len()).for_each(|row| *totals.entry(data(row)).or_default() += data(row));
        let usual = totals
            .into_iter()
            .max_by_key(|(_, total)| *total)
            .map_or(0, |(count, _)| count);
        let typical: Vec<usize> = (0..kinds.len())
            .filter(|row| 2 * data(*row) > usual)
            .collect();
        let mostly = |holds: fn(Kind) -> bool| {
            let is_mostly = |column: &usize| {
                let count = typical
                    .iter()
                    .filter(|row| holds(kinds[**row][*column]))
                    .count();
                count > 0 && 2 * count >= typical.len()
            };
            (0..grid.width).filter(is_mostly).collect()
        };
        Self {
            used_columns: mostly(|kind| kind != Kind::Empty),
            data_columns: mostly(|kind| kind == Kind::Datum),
            typical,
            kinds,
        }
    }

    /// The columns of data in which `row` has words.
    fn labelled(&self, row: usize) -> impl Iterator<Item = usize> {
        let columns = self.data_columns.iter().copied();
        columns.filter(move |column| self.kinds[row][*column] == Kind::Text)
    }

    /// How much `row` looks like headings: it spans the table, and has words above the numbers.
    fn score(&self, grid: &Grid, row: usize) -> (usize, bool) {
        let spanned = self
            .used_columns
            .iter()
            .filter(|column| self.kinds[row][**column] != Kind::Empty);
        // pandas and R leave the corner above their row numbers empty.
        let has_corner = self.used_columns.first() == Some(&0) && self.kinds[row][0] == Kind::Empty;
        let spanned = spanned.count();
        let spanned = spanned + usize::from(has_corner && spanned > 1);
        let is_word = |column| {
            !grid
                .cell(row, column)
                .text
                .contains(|c: char| c.is_ascii_digit())
        };
        (
            3 * spanned + 2 * self.labelled(row).count(),
            self.labelled(row).any(is_word),
        )
    }
}

fn is_comment(grid: &Grid, row: usize) -> bool {
    grid.cell(row, 0).text.starts_with("# ")
}

fn is_units_row(grid: &Grid, row: usize) -> bool {
    let is_units =
        |text: &str| is_unit(text) || split_unit(text).is_some_and(|(name, _)| name.is_empty());
    let given = grid.filled(row).filter(|cell| !cell.is_missing());
    given.clone().next().is_some() && given.into_iter().all(|cell| is_units(cell.text))
}

fn guess(grid: &Grid, shape: &Shape) -> Result<Option<usize>, TableError> {
    let Some(&last) = shape.typical.last() else {
        // With no numbers to go by, the headings are the first of the fullest rows.
        return Ok(
            (0..shape.kinds.len()).max_by_key(|row| (grid.filled(*row).count(), Reverse(*row)))
        );
    };
    let follows_words = |row: usize| {
        row > 0
            && grid.filled(row - 1).count() >= grid.filled(row).count()
            && grid.line(row - 1) + 1 == grid.line(row)
    };
    let is_candidate = |row: &usize| {
        shape.labelled(*row).next().is_some() && !(is_units_row(grid, *row) && follows_words(*row))
    };
    let mut candidates: Vec<usize> = (0..last).filter(is_candidate).collect();
    let rank = |row: usize| (shape.score(grid, row), !is_comment(grid, row));
    let best = candidates.iter().map(|row| rank(*row)).max();
    candidates.retain(|row| Some(rank(*row)) == best);
    let Some(&first) = candidates.first() else {
        // Headings that are all numbers can be told from data only by their empty corner.
        return Ok(
            (shape.kinds[0][0] == Kind::Empty && shape.used_columns.contains(&0)).then_some(0),
        );
    };
    let data_between = |from: usize, to: usize| {
        shape
            .typical
            .iter()
            .filter(|row| (from + 1..to).contains(row))
            .count()
    };
    let is_wordy = |row: usize| 2 * shape.labelled(row).count() > shape.data_columns.len();
    let mut chosen = first;
    for row in candidates.into_iter().skip(1).filter(|row| is_wordy(*row)) {
        let texts = |row| grid.filled(row).map(|cell| cell.text);
        if data_between(chosen, row) == 0 {
            chosen = row;
        } else if !texts(chosen).eq(texts(row)) && shape.data_columns.len() > 1 {
            return Err(two_tables(grid, chosen, row));
        } else if grid.line(row - 1) + 1 < grid.line(row) && !texts(chosen).eq(texts(row)) {
            // In a table with one column of numbers, "Interval, 6" above a gap is not data.
            chosen = row;
        }
    }
    if data_between(0, chosen) > data_between(chosen, last + 1).max(2) {
        return Err(two_tables(grid, 0, chosen));
    }
    Ok(Some(chosen))
}

fn two_tables(grid: &Grid, one: usize, other: usize) -> TableError {
    TableError::new(format!(
        "a table seems to start at {} and another at {}; choose with the options `header` and `last_line`, as in #{{ header: {} }}",
        grid.place(one),
        grid.place(other),
        grid.line(other)
    ))
}

pub(super) fn find(grid: &Grid, options: &ReadOptions) -> Result<Header, TableError> {
    if grid.len() == 0 && grid.source != Source::Records {
        return Err(TableError::new("it is empty"));
    }
    let shape = Shape::of(grid);
    let row = match options.header {
        _ if grid.source == Source::Records => (grid.len() > 0).then_some(0),
        Some(0) => None,
        Some(line) => Some(
            (0..grid.len())
                .find(|row| grid.line(*row) == line)
                .ok_or_else(|| {
                    TableError::new(format!(
                        "`header` is {line}, but there is nothing on that line"
                    ))
                })?,
        ),
        None => guess(grid, &shape)?,
    };
    let mut header = Header {
        row,
        body: row.map_or(0, |row| row + 1),
        headings: vec![String::new(); grid.width],
        data_columns: shape.data_columns,
    };
    if let Some(row) = row {
        for (heading, cell) in header.headings.iter_mut().zip(grid.row(row)) {
            let words: Vec<&str> = cell.text.split_whitespace().collect();
            *heading = words.join(" ").trim_start_matches("# ").to_owned();
        }
        if grid.source != Source::Records {
            header.add_groups(grid, row);
            header.add_units(grid);
        }
    }
    Ok(header)
}

impl Header {
    /// Where headings repeat, the merged cells above them tell them apart: "treated 1", "control 1".
    fn add_groups(&mut self, grid: &Grid, row: usize) {
        let mut seen = HashSet::new();
        let repeated: HashSet<String> = self
            .headings
            .iter()
            .filter(|heading| !seen.insert(*heading))
            .cloned()
            .collect();
        if row == 0 || grid.line(row - 1) + 1 != grid.line(row) || grid.filled(row - 1).count() < 2
        {
            return;
        }
        let mut group = "";
        for (column, heading) in self.headings.iter_mut().enumerate() {
            let above = grid.cell(row - 1, column).text;
            group = if above.is_empty() { group } else { above };
            if heading.is_empty() && self.data_columns.contains(&column) {
                *heading = above.to_owned();
            } else if !heading.is_empty() && repeated.contains(heading) {
                *heading = format!("{group} {heading}").trim().to_owned();
            }
        }
    }

    fn add_units(&mut self, grid: &Grid) {
        // A row of dashes is a rule under the headings, or says that there are no units.
        if self.body < grid.len()
            && grid
                .filled(self.body)
                .all(|cell| cell.text.chars().all(|c| "-–=:()[]".contains(c)))
        {
            self.body += 1;
        }
        let has_words = |column: &usize| grid.cell(self.body, *column).kind() == Kind::Text;
        if self.body == grid.len()
            || !is_units_row(grid, self.body)
            || !self.data_columns.iter().any(has_words)
        {
            return;
        }
        for (heading, cell) in self.headings.iter_mut().zip(grid.row(self.body)) {
            let unit = split_unit(cell.text).map_or(cell.text, |(_, unit)| unit);
            if !cell.is_missing() && split_unit(heading).is_none() {
                *heading = format!("{heading} ({unit})");
            }
        }
        self.body += 1;
    }
}
