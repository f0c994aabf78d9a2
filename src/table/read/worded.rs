//! Finding a row of headings by its words, among titles, instrument lines and data.

use std::cmp::Reverse;

use super::grid::{Cell, Grid, Kind};
use super::naming::texts;
use super::numbered::{Verdict, has_digit, has_known_heading, judge};
use super::shape::Shape;
use super::units::is_units_row;
use crate::table::TableError;
use crate::table::heading::repeated;
use crate::table::vocabulary::{Summary, is_preamble, is_usual_heading, stands_for_number};

/// How much `row` looks like headings: it spans the table, and has words above the numbers.
fn score(grid: &Grid, shape: &Shape, row: usize) -> (usize, bool, bool) {
    let is_filled = |column: &&usize| shape.kinds[row][**column] != Kind::Empty;
    let spanned = shape.used_columns.iter().filter(is_filled).count();
    // pandas and R leave the corner above their row numbers empty.
    let has_corner = shape.used_columns.first() == Some(&0) && shape.kinds[row][0] == Kind::Empty;
    let spanned = spanned + usize::from(has_corner && spanned > 1);
    let has_word = shape.labelled(row).any(|at| !has_digit(grid.text(row, at)));
    let points = 3 * spanned + 2 * shape.labelled(row).count();
    (points, !heads_nothing(grid, row), has_word)
}

/// Whether `row` is data with a word in it, such as "lost" or "Mean". It outscores headings that have gaps.
pub(super) fn is_data(grid: &Grid, shape: &Shape, row: usize) -> bool {
    let Some(&numbers) = shape.typical.first().filter(|numbers| **numbers <= row) else {
        return false;
    };
    let (key, text) = (shape.key_column(), |column| grid.text(row, column));
    let words: Vec<&str> = shape.labelled(row).map(text).collect();
    let names_key = shape.labelled(row).next() == Some(key);
    if has_known_heading(grid, shape, row) {
        false
    } else if shape.is_wordy(row) {
        let is_one_word = words.len() > 1 && words.iter().all(|word| *word == words[0]);
        row > numbers && (is_one_word || shape.kinds[row][key] == Kind::Datum)
    } else if row > numbers && (!names_key || Summary::of(text(key)).is_some()) {
        true
    } else {
        let has_groups = |above: usize| {
            shape.kinds[above][key] == Kind::Text
                && shape.labelled(above).filter(|at| *at != key).count() > 1
        };
        (numbers.saturating_sub(2)..numbers).any(has_groups)
            && (row > numbers || judge(grid, shape, row) != Verdict::Headings)
    }
}

/// Whether `row` is data with words for its numbers, as in "A1, DMSO, vehicle", under the headings at `above`.
fn is_data_under(grid: &Grid, shape: &Shape, above: usize, row: usize) -> bool {
    let usual = |row| {
        grid.filled(row)
            .filter(|it| is_usual_heading(it.text))
            .count()
    };
    let stem = |row, column| grid.text(row, column).trim_end_matches(char::is_numeric);
    let recurs = |column: usize| {
        let is_same = |below: &usize| *below > row && stem(*below, column) == stem(row, column);
        shape.kinds[row][column] == Kind::Text && shape.typical.iter().any(is_same)
    };
    let has_groups = grid.filled(above).count() < grid.filled(row).count()
        || !repeated(&texts(grid, above)).is_empty();
    let is_parted = !grid.follows(row) && grid.follows(row + 1);
    let has_room = !shape.is_numeric(shape.key_column()) || shape.data_columns.len() == 1;
    let is_named = |cell: Cell| !cell.text.contains(' ') && is_usual_heading(cell.text);
    let stands_in = |at| stands_for_number(grid.text(row, at));
    let may_be = (0..grid.width).any(recurs) || (has_room && !is_parted && !has_groups);
    (may_be && usual(row) < usual(above).max(1))
        || (shape.labelled(row).all(stands_in) && !grid.row(row).any(is_named))
}

fn heads_nothing(grid: &Grid, row: usize) -> bool {
    is_preamble(grid.text(row, 0), grid.reach(row) == 1)
}

/// The likeliest row, of those that `may_be` the headings.
pub(super) fn guess(
    grid: &Grid,
    shape: &Shape,
    may_be: impl Fn(usize) -> bool,
) -> Result<Option<usize>, TableError> {
    let Some(&last) = shape.typical.last() else {
        // With no numbers to go by, the headings are the first of the widest rows.
        let is_dense = |row: &usize| 2 * grid.filled(*row).count() >= grid.reach(*row);
        let rows = 0..shape.kinds.len();
        return Ok(rows.max_by_key(|row| (is_dense(row), grid.reach(*row), Reverse(*row))));
    };
    let follows_words = |row: usize| {
        let is_fuller = || grid.filled(row - 1).count() >= grid.filled(row).count();
        grid.follows(row) && is_fuller() && !heads_nothing(grid, row - 1)
    };
    let is_candidate = |row: &usize| {
        shape.labelled(*row).next().is_some() && !(is_units_row(grid, *row) && follows_words(*row))
    };
    let mut candidates: Vec<usize> = (0..last).filter(is_candidate).collect();
    candidates.retain(|row| may_be(*row));
    let data_between = |from: usize, to: usize| {
        let before = |end| shape.typical.partition_point(|row| *row < end);
        before(to).saturating_sub(before(from + 1))
    };
    // The first row that spans the table heads those that could be its data, however they score.
    let spans = |row: &usize| score(grid, shape, *row).0 >= 3 * shape.used_columns.len();
    let mut above: Option<usize> = None;
    candidates.retain(|row| {
        let near = above.filter(|above| data_between(*above, *row) == 0);
        let is_data = near.is_some_and(|above| is_data_under(grid, shape, above, *row));
        if !is_data && spans(row) && shape.is_wordy(*row) && !heads_nothing(grid, *row) {
            above = Some(*row);
        }
        !is_data
    });
    let rank = |row: usize| score(grid, shape, row);
    let best = candidates.iter().map(|row| rank(*row)).max();
    candidates.retain(|row| Some(rank(*row)) == best);
    let Some(&first) = candidates.first() else {
        // Headings that are all numbers can be told from data only by their empty corner.
        let has_corner = shape.kinds[0][0] == Kind::Empty && shape.used_columns.contains(&0);
        return Ok(has_corner.then_some(0));
    };
    let mut chosen = first;
    for &row in candidates[1..].iter().filter(|row| shape.is_wordy(**row)) {
        let differ = texts(grid, chosen) != texts(grid, row);
        if data_between(chosen, row) == 0 {
            chosen = row;
        } else if differ && shape.data_columns.len() > 1 {
            return Err(two_tables(grid, chosen, row));
        } else if !grid.follows(row) && differ {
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
