//! The cells of a file, before anything is known of what they mean.

use std::ops::{Range, RangeInclusive};

use unicode_normalization::UnicodeNormalization;

use super::merges::Merge;
use super::number;
use crate::table::dates::{DateOrder, Stamp};
use crate::table::spans::duration;
use crate::table::workbook::column_letters;
use crate::table::{Table, TableError};

/// Excel's own limit.
const MAX_COLUMNS: usize = 16_384;

#[rustfmt::skip]
const MISSING: &[&str] = &[
    "na", "n/a", "n.a.", "nan", "-nan", "null", "nd", "n.d.", "n/d", "-", "--", "–", "—", ".", "?",
    "#n/a", "#na", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "<na>",
];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub stored: Stored,
}

/// What the file itself says that a cell is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Stored {
    #[default]
    Unsaid,
    /// No decimal convention applies.
    Number,
    /// A text cell, a JSON string, or a field in quotes beside others that have none.
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Empty,
    /// NA and its kin.
    Missing,
    /// A number, date or time.
    Datum,
    Text,
}

impl Cell<'_> {
    pub fn is_missing(self) -> bool {
        let is_marker = |marker: &&str| marker.eq_ignore_ascii_case(self.text);
        self.text.is_empty()
            || (!self.text.starts_with(|c: char| c.is_ascii_digit())
                && MISSING.iter().any(is_marker))
    }

    pub fn kind(self) -> Kind {
        let is_date = |order| Stamp::parse(self.text, order).is_some();
        if self.text.is_empty() {
            Kind::Empty
        } else if self.is_missing() {
            Kind::Missing
        } else if self.stored == Stored::Number
            || number::read(self.text).is_some()
            || is_date(DateOrder::DayFirst)
            || is_date(DateOrder::MonthFirst)
            || duration(self.text).is_some()
        {
            Kind::Datum
        } else {
            Kind::Text
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Delimited(char),
    Sheet,
    /// JSON whose first row is known to be the headings.
    Records,
}

/// Rows of trimmed cells, packed into one string because there may be millions. Blank rows are not kept.
pub(super) struct Grid {
    pub source: Source,
    text: String,
    /// Where each cell ends in `text`, and how it was stored.
    cells: Vec<(u32, Stored)>,
    /// The line of each row in its file, and where it ends in `cells`.
    rows: Vec<(usize, usize)>,
    pub width: usize,
    /// The column of a sheet at which the grid starts, counting from 0.
    pub first_column: Option<usize>,
    pub merges: Vec<Merge>,
}

impl Grid {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            text: String::new(),
            cells: Vec::new(),
            rows: Vec::new(),
            width: 0,
            first_column: None,
            merges: Vec::new(),
        }
    }

    pub fn push(&mut self, text: &str, stored: Stored) -> Result<(), TableError> {
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = text.trim_matches(is_padding);
        if text.is_ascii() {
            self.text += text;
        } else {
            // A detached accent or a no-break space would not match the same label typed in a script.
            self.text.extend(text.replace('\u{a0}', " ").nfc());
        }
        let end = u32::try_from(self.text.len());
        let end =
            end.map_err(|_| TableError::new("it holds more than the limit of 4 GB of text"))?;
        self.cells.push((end, stored));
        Ok(())
    }

    pub fn end_row(&mut self, line: usize) -> Result<(), TableError> {
        let first = self.rows.last().map_or(0, |row| row.1);
        if self.text_start(first) == self.text.len() {
            self.cells.truncate(first);
            return Ok(());
        }
        self.width = self.width.max(self.cells.len() - first);
        if self.width > MAX_COLUMNS {
            let message = format!("it has more than the limit of {MAX_COLUMNS} columns");
            return Err(TableError::new(message));
        }
        self.rows.push((line, self.cells.len()));
        Table::check_size(self.len() - 1, self.width)
    }

    fn text_start(&self, cell: usize) -> usize {
        cell.checked_sub(1)
            .map_or(0, |before| self.cells[before].0 as usize)
    }

    fn span(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |above| self.rows[above].1)..self.rows[row].1
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The cell, which is empty beyond the end of a short row.
    pub fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let Some(place) = self.span(row).nth(column) else {
            return Cell::default();
        };
        let (end, stored) = self.cells[place];
        let text = &self.text[self.text_start(place)..end as usize];
        Cell { text, stored }
    }

    pub fn text(&self, row: usize, column: usize) -> &str {
        self.cell(row, column).text
    }

    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Cell<'_>> + Clone {
        (0..self.span(row).len()).map(move |column| self.cell(row, column))
    }

    pub fn filled(&self, row: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.row(row).filter(|cell| !cell.text.is_empty())
    }

    /// The columns of `row` up to its last filled cell.
    pub fn reach(&self, row: usize) -> usize {
        let last = (0..self.span(row).len()).rfind(|at| !self.cell(row, *at).text.is_empty());
        last.map_or(0, |last| last + 1)
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0
    }

    pub fn rows_on(&self, lines: RangeInclusive<usize>) -> Range<usize> {
        self.rows.partition_point(|row| row.0 < *lines.start())
            ..self.rows.partition_point(|row| row.0 <= *lines.end())
    }

    /// Whether `row` comes straight after another, with no blank line between.
    pub fn follows(&self, row: usize) -> bool {
        row > 0 && self.line(row - 1) + 1 == self.line(row)
    }

    fn word(&self) -> &'static str {
        match self.source {
            Source::Delimited(_) => "line",
            Source::Sheet => "row",
            Source::Records => "record",
        }
    }

    /// Where a person would look for `row`.
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", self.word(), self.line(row))
    }

    /// What comes before the number of a line, to say where a cell of `column` is.
    pub fn place_prefix(&self, column: usize) -> String {
        match self.first_column {
            Some(first) => format!("cell {}", column_letters(first + column)),
            None => format!("{} ", self.word()),
        }
    }
}
