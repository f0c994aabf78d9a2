//! What the first rows of a grid look like, before any of them is taken for headings.

use std::collections::BTreeMap;

use super::grid::{Grid, Kind};

pub(super) const ROWS_SAMPLED: usize = 1000;

pub(super) struct Shape {
    pub kinds: Vec<Vec<Kind>>,
    /// The rows that have most of the usual count of numbers.
    pub typical: Vec<usize>,
    /// The columns that are mostly filled.
    pub used_columns: Vec<usize>,
    /// The columns that mostly hold numbers or dates.
    pub data_columns: Vec<usize>,
    /// Those, and the columns whose few filled cells are numbers, as for a spheroid that was soon lost.
    pub numeric_columns: Vec<usize>,
}

impl Shape {
    pub fn of(grid: &Grid) -> Self {
        let kinds_in = |row| {
            (0..grid.width)
                .map(|column| grid.cell(row, column).kind())
                .collect()
        };
        let kinds: Vec<Vec<Kind>> = (0..grid.len().min(ROWS_SAMPLED)).map(kinds_in).collect();
        let data = |row: usize| kinds[row].iter().filter(|it| **it == Kind::Datum).count();
        let mut totals: BTreeMap<usize, usize> = BTreeMap::new();
        (0..kinds.len()).for_each(|row| *totals.entry(data(row)).or_default() += data(row));
        let usual = totals
            .into_iter()
            .max_by_key(|(_, total)| *total)
            .map_or(0, |(count, _)| count);
        let typical: Vec<usize> = (0..kinds.len())
            .filter(|row| 2 * data(*row) > usual)
            .collect();
        let count = |column: usize, kind: Kind| {
            let holds = |row: &&usize| kinds[**row][column] == kind;
            typical.iter().filter(holds).count()
        };
        let is_most = |count: usize| count > 0 && 2 * count >= typical.len();
        let those =
            |holds: &dyn Fn(usize) -> bool| (0..grid.width).filter(|at| holds(*at)).collect();
        Self {
            used_columns: those(&|column| is_most(typical.len() - count(column, Kind::Empty))),
            data_columns: those(&|column| is_most(count(column, Kind::Datum))),
            numeric_columns: those(&|column| {
                count(column, Kind::Datum) >= count(column, Kind::Text).max(1)
            }),
            typical,
            kinds,
        }
    }

    /// Whether any row under `row` fills `column`.
    pub fn is_filled_below(&self, row: usize, column: usize) -> bool {
        (row + 1..self.kinds.len()).any(|below| self.kinds[below][column] != Kind::Empty)
    }

    /// Forgets the columns that have numbers only above the headings at `row`, in an instrument's lines.
    pub fn start_at(&mut self, row: usize) {
        let mut columns = std::mem::take(&mut self.numeric_columns);
        let is_headed = |column: usize| {
            self.kinds
                .get(row)
                .is_none_or(|kinds| kinds[column] != Kind::Empty)
        };
        columns.retain(|column| is_headed(*column) || self.is_filled_below(row, *column));
        self.numeric_columns = columns;
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.numeric_columns.binary_search(&column).is_ok()
    }

    /// The leftmost column of the table, which says what each row is.
    pub fn key_column(&self) -> usize {
        self.used_columns.first().copied().unwrap_or(0)
    }

    /// The columns of data in which `row` has words.
    pub fn labelled(&self, row: usize) -> impl Iterator<Item = usize> {
        let columns = self.data_columns.iter().copied();
        columns.filter(move |column| self.kinds[row][*column] == Kind::Text)
    }

    /// Whether `row` has words in most columns of data.
    pub fn is_wordy(&self, row: usize) -> bool {
        2 * self.labelled(row).count() > self.data_columns.len()
    }
}
