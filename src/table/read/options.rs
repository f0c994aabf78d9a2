//! What settles a file that could be read in more than one way.

use crate::table::{DateOrder, Table, TableError};

/// The mark between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

#[derive(Clone, Debug)]
pub(super) enum Sheet {
    Named(String),
    Numbered(usize),
}

/// Choices for [`Table::read_with`]. Whatever is not chosen is
/// worked out from the file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) encoding: Option<String>,
    pub(super) separator: Option<char>,
    pub(super) decimal: Option<Decimal>,
    pub(super) header: Option<[usize; 2]>,
    pub(super) last_line: Option<usize>,
    pub(super) sheet: Option<Sheet>,
    pub(super) dates: Option<DateOrder>,
    pub(super) missing: Vec<String>,
    pub(super) text: Vec<String>,
    pub(super) fill_down: Vec<String>,
    pub(super) plate: Vec<String>,
    pub(super) summaries: bool,
    pub(super) hidden: Option<bool>,
}

impl ReadOptions {
    /// Nothing chosen.
    pub fn new() -> Self {
        Self::default()
    }

    /// The encoding of a file with no byte-order mark, such as "windows-1251" or "shift_jis".
    pub fn encoding(mut self, label: &str) -> Self {
        self.encoding = Some(label.to_owned());
        self
    }

    /// The character between cells. A space stands for any run of spaces.
    pub fn separator(mut self, separator: char) -> Self {
        self.separator = Some(separator);
        self
    }

    /// The decimal mark.
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// The line, or the row of a sheet, that holds the headings, counting from 1. Zero means none.
    pub fn header(self, line: usize) -> Self {
        self.header_lines(line, line)
    }

    /// The first and the last line of headings that take several, with groups above their members.
    pub fn header_lines(mut self, first: usize, last: usize) -> Self {
        self.header = Some([first, last]);
        self
    }

    /// The last line, or row of a sheet, to read.
    pub fn last_line(mut self, line: usize) -> Self {
        self.last_line = Some(line);
        self
    }

    /// The sheet of a workbook, or the key of a JSON file that holds several tables.
    pub fn sheet(mut self, name: &str) -> Self {
        self.sheet = Some(Sheet::Named(name.to_owned()));
        self
    }

    /// The sheet by its place, counting from 1.
    pub fn sheet_number(mut self, number: usize) -> Self {
        self.sheet = Some(Sheet::Numbered(number));
        self
    }

    /// How to read a date such as 01/02/2024.
    pub fn dates(mut self, order: DateOrder) -> Self {
        self.dates = Some(order);
        self
    }

    /// One more marker of a missing value, such as "-999".
    pub fn missing(mut self, marker: &str) -> Self {
        self.missing.push(marker.to_owned());
        self
    }

    /// A column to keep exactly as it is written.
    pub fn text(mut self, column: &str) -> Self {
        self.text.push(column.to_owned());
        self
    }

    /// A column whose empty cells are filled from above.
    pub fn fill_down(mut self, column: &str) -> Self {
        self.fill_down.push(column.to_owned());
        self
    }

    /// Reads grids with letters down the side and numbers across the top as a row for each `well`,
    /// with its cell in the column `values`. Several grids are told apart by the column `plate`;
    /// or call this once for each, to give each a column.
    pub fn plate(mut self, values: &str) -> Self {
        self.plate.push(values.to_owned());
        self
    }

    /// Whether to keep rows such as Mean and SD, which are otherwise left out.
    pub fn summaries(mut self, keep: bool) -> Self {
        self.summaries = keep;
        self
    }

    /// Whether to keep the rows and columns that a sheet hides. Otherwise they are kept with a warning.
    pub fn hidden(mut self, keep: bool) -> Self {
        self.hidden = Some(keep);
        self
    }

    /// Whether nothing here asks for a table that Auxo saved to be read in another way.
    pub(super) fn accept(&self, saved: &Table) -> bool {
        let is_text = |name: &String| saved.column(name).is_ok_and(|found| !found.is_numeric());
        matches!(self.header, None | Some([1, 1]))
            && (self.last_line, self.dates) == (None, None)
            && self.decimal != Some(Decimal::Comma)
            && self.sheet.is_none()
            && self.missing.is_empty()
            && self.plate.is_empty()
            && self.text.iter().all(is_text)
    }
}

impl Sheet {
    /// Its place among `names`.
    pub(super) fn find(&self, names: &[String]) -> Result<usize, TableError> {
        let (found, asked) = match self {
            Self::Numbered(number) => (
                number.checked_sub(1).filter(|place| *place < names.len()),
                number.to_string(),
            ),
            Self::Named(name) => {
                let loose =
                    |other: &String| other.trim().to_lowercase() == name.trim().to_lowercase();
                let exact = names.iter().position(|other| other == name);
                (exact.or(names.iter().position(loose)), format!("`{name}`"))
            }
        };
        found.ok_or_else(|| {
            TableError::new(format!(
                "it has no sheet {asked}; counting from 1, its sheets are {}",
                names.join(", ")
            ))
        })
    }
}
