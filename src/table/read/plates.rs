//! Plates drawn as grids, with letters down the side and numbers across the top.

use std::ops::Range;

use super::grid::{Cell, Grid, Kind};
use super::numbered::value;
use super::shape::ROWS_SAMPLED;

/// How far above a plate its title may stand.
const TITLE_LINES: usize = 20;
/// How many rows one letter may have.
const MOST_MEASURES: usize = 100;

/// The numbers across the top of a plate.
#[derive(Clone)]
pub(super) struct Frame {
    pub row: usize,
    /// The columns up to that of the letters, which no other plate beside it takes.
    pub margin: Range<usize>,
    pub wells: Range<usize>,
    pub first_number: usize,
}

pub(super) struct Plate {
    pub frame: Frame,
    /// The rows that have a letter.
    pub rows: Vec<usize>,
    /// How many lines below its letter each measure is, from 0, and its label.
    pub measures: Vec<(usize, String)>,
    /// The cells beside it, and then on each line above it, from the nearest.
    pub titles: Vec<Vec<String>>,
}

/// The place of the row A to Z, or AA to AF.
fn letter(cell: Cell) -> Option<u8> {
    match cell.text.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => Some(letter.to_ascii_uppercase() - b'A'),
        [b'A', letter @ b'A'..=b'F'] => Some(26 + letter - b'A'),
        _ => None,
    }
}

impl Frame {
    fn all_in(grid: &Grid, row: usize) -> Vec<Self> {
        let number = |column| {
            let whole = value(grid.cell(row, column))
                .filter(|number| number.fract() == 0.0 && (1.0..=72.0).contains(number));
            whole.map(|number| number as usize)
        };
        let (mut frames, mut left, mut corner) = (Vec::new(), 0, 0);
        while row + 1 < grid.len() && corner < grid.row(row).len() {
            let start = corner + 1;
            let is_corner = letter(grid.cell(row + 1, corner)).is_some()
                && letter(grid.cell(row, corner)).is_none();
            corner = start;
            let Some(first_number) = is_corner.then(|| number(start)).flatten() else {
                continue;
            };
            let counts_on = |step: &usize| number(start + step) == Some(first_number + step);
            let count = (0..).take_while(counts_on).count();
            // Days such as 1 2 4 8 only start as a plate's columns do.
            if count > 1 && number(start + count).is_none() {
                let (margin, wells) = (left..start, start..start + count);
                (left, corner) = (wells.end, wells.end);
                frames.push(Self {
                    row,
                    margin,
                    wells,
                    first_number,
                });
            }
        }
        frames
    }

    pub fn letter(&self, grid: &Grid, row: usize) -> Option<u8> {
        letter(grid.cell(row, self.wells.start - 1))
    }

    /// Whether `row` holds another measure of the wells whose letter is in the row `lettered`.
    pub fn continues(&self, grid: &Grid, lettered: usize, row: usize) -> bool {
        let side = |row| grid.text(row, self.wells.start - 1);
        let is_same = |other: &Self| other.wells == self.wells;
        let starts_plate = || {
            Self::all_in(grid, row).iter().any(is_same)
                && self.letter(grid, row + 1) <= self.letter(grid, lettered)
        };
        ["", side(lettered)].contains(&side(row))
            && self.wells.clone().any(|at| !grid.text(row, at).is_empty())
            && !starts_plate()
    }

    /// The measures of a plate that starts at `row`: the rows down to its next letter, or
    /// for a plate of one letter those that have a label at the end.
    fn measures(&self, grid: &Grid, row: usize) -> Vec<(usize, String)> {
        let label = |row| grid.cell(row, self.wells.end);
        let below = (row + 1..grid.len()).take(MOST_MEASURES);
        let mut end = row
            + 1
            + below
                .take_while(|at| self.continues(grid, row, *at))
                .count();
        let has_next = end < grid.len() && self.letter(grid, end) > self.letter(grid, row);
        if !has_next && (row..end).any(|row| label(row).kind() != Kind::Text) {
            end = row + 1;
        }
        let measure = |own| (grid.line(own) - grid.line(row), label(own).text.to_owned());
        (row..end).map(measure).collect()
    }

    /// The titles of a plate that starts at `row`, below the lines `notes` and left of the column `end`.
    fn titles(&self, grid: &Grid, row: usize, notes: &[usize], end: usize) -> Vec<Vec<String>> {
        let cells = |(row, end): (usize, usize)| {
            let texts = (self.margin.start..end).map(|column| grid.text(row, column));
            let filled = texts.filter(|text| !text.is_empty());
            filled.map(str::to_owned).collect()
        };
        let above = notes.iter().rev().filter(|note| **note != self.row);
        let above = above.take(TITLE_LINES).map(|note| (*note, end));
        let beside = [(row, self.margin.end - 1), (self.row, self.margin.end)];
        beside.into_iter().chain(above).map(cells).collect()
    }

    /// Whether `row` has numbers under the wells. In a title each has a word before it.
    fn has_numbers(&self, grid: &Grid, row: usize) -> bool {
        let is_named =
            |at: usize| at > self.wells.start && grid.cell(row, at - 1).kind() == Kind::Text;
        let unnamed = self.wells.clone().filter(|at| !is_named(*at));
        unnamed.filter_map(|at| value(grid.cell(row, at))).count() > 1
    }
}

impl Plate {
    /// Whether `row` is one of the measures of its last letter.
    fn takes(&self, grid: &Grid, row: usize) -> bool {
        self.rows.last().is_some_and(|last| {
            let is_here = |(below, _): &(usize, _)| grid.line(*last) + below == grid.line(row);
            self.measures.iter().any(is_here) && self.frame.continues(grid, *last, row)
        })
    }
}

/// Every plate, and the first row among them that has numbers but is in none.
pub(super) fn find(grid: &Grid) -> (Vec<Plate>, Option<usize>) {
    let (mut plates, mut notes, mut stray) = (Vec::<Plate>::new(), Vec::new(), None);
    // Each frame in force, with its latest plate.
    let mut open: Vec<(Frame, Option<usize>)> = Vec::new();
    for row in 0..grid.len() {
        if open.is_empty() && row > ROWS_SAMPLED {
            break;
        }
        let mut latest = open.iter().filter_map(|(_, latest)| *latest);
        if latest.any(|latest| plates[latest].takes(grid, row)) {
            continue;
        }
        let frames = || open.iter().map(|(frame, _)| frame);
        if frames().all(|frame| frame.letter(grid, row).is_none()) {
            let found = Frame::all_in(grid, row);
            if !found.is_empty() {
                open = found.into_iter().map(|frame| (frame, None)).collect();
            } else if frames().any(|frame| frame.has_numbers(grid, row)) {
                stray = stray.or(Some(row));
                continue;
            }
            notes.push(row);
            continue;
        }
        let rightmost = open.last().map(|(frame, _)| frame.wells.end);
        for (frame, latest) in &mut open {
            let Some(letter) = frame.letter(grid, row) else {
                continue;
            };
            let is_above = |plate: &&mut Plate| {
                let last = plate.rows.last();
                last.is_some_and(|last| frame.letter(grid, *last) < Some(letter))
            };
            if let Some(plate) = latest.map(|latest| &mut plates[latest]).filter(is_above) {
                plate.rows.push(row);
                continue;
            }
            *latest = Some(plates.len());
            let end = Some(frame.wells.end).filter(|end| Some(*end) != rightmost);
            plates.push(Plate {
                frame: frame.clone(),
                rows: vec![row],
                measures: frame.measures(grid, row),
                titles: frame.titles(grid, row, &notes, end.unwrap_or(grid.width)),
            });
        }
        notes.clear();
    }
    (plates, stray)
}
