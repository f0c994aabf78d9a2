//! Where a workbook shows something other than the values that calamine gives.
//!
//! `xlsx`, `xls` and `ods` each find what is merged, hidden or shown as per cent, and `archive` opens
//! the zipped ones. `warnings` tells the user, and `times` tells durations from dates.

mod archive;
mod ods;
mod times;
mod warnings;
mod xls;
mod xlsx;

use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::RangeInclusive;

use calamine::{Dimensions, Reader, Sheets};

pub(super) use archive::{part, with_times_agreed};
pub(super) use times::time_text;
pub(super) use warnings::{uncalculated, unseen};

pub(super) type Book<'a> = Sheets<Cursor<&'a [u8]>>;
type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// How a sheet shows its cells. Rows and columns count from 0.
#[derive(Default)]
pub(super) struct Appearance {
    pub merges: Vec<Dimensions>,
    pub hidden_rows: Hidden,
    pub hidden_columns: Hidden,
    /// The first row of each column that shows its number as per cent.
    pub per_cents: BTreeMap<u32, u32>,
    /// Whether only the merges could be found.
    pub is_partial: bool,
}

/// The last of each run of hidden rows or columns, by its first.
#[derive(Default)]
pub(super) struct Hidden(BTreeMap<u32, u32>);

impl Hidden {
    fn add(&mut self, run: RangeInclusive<u32>) {
        self.0.insert(*run.start(), *run.end());
    }

    pub fn contains(&self, place: u32) -> bool {
        let run = self.0.range(..=place).next_back();
        run.is_some_and(|(_, last)| place <= *last)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Appearance {
    /// That of the sheet `name` of `book`, which was opened from `bytes`.
    pub fn of(book: &mut Book, bytes: &[u8], name: &str) -> Fallible<Self> {
        let place = book.sheet_names().iter().position(|other| other == name);
        let place = place.ok_or("there is no such sheet")?;
        let (merges, found) = match book {
            Sheets::Ods(_) => return ods::appearance(bytes, place),
            Sheets::Xlsx(book) => (
                book.merge_cells_by_sheet_name(name)?,
                xlsx::appearance(book, bytes, name, place).ok(),
            ),
            Sheets::Xls(book) => (
                book.merge_cells_by_sheet_name(name)?,
                xls::appearance(bytes, place),
            ),
            Sheets::Xlsb(book) => (book.merge_cells_by_sheet_name(name)?, None),
        };
        Ok(Self {
            merges,
            is_partial: found.is_none(),
            ..found.unwrap_or_default()
        })
    }
}

/// Whether a number format multiplies by 100. A `%` that is quoted or escaped is only a suffix.
fn is_per_cent(format: &str) -> bool {
    let mut bare = format.split('"').step_by(2);
    bare.any(|part| {
        let mut signs = part.match_indices('%');
        signs.any(|(at, _)| !part[..at].ends_with(['\\', '_', '*']))
    })
}

/// A for 0, and AA for 26.
pub(super) fn column_letters(column: usize) -> String {
    let before = (column / 26).checked_sub(1).map(column_letters);
    let last = char::from(b'A' + (column % 26) as u8);
    format!("{}{last}", before.unwrap_or_default())
}
