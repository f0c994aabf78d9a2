//! Which rows are the headings.

use std::collections::HashSet;
use std::ops::Range;

use super::ReadOptions;
use super::former::Former;
use super::grid::{Grid, Kind, Source};
use super::naming::{self, Heading};
use super::numbered::{self, Verdict};
use super::shape::Shape;
use super::{replicates, tiers, units, worded};
use crate::table::TableError;
use crate::table::heading::repeated;

/// Cell line, treatment, day and replicate.
const MOST_ROWS: usize = 4;

pub(super) struct Header {
    /// The rows of the headings, of which the last is the fullest. There may be none.
    pub rows: Range<usize>,
    /// The first row that may hold data.
    pub body: usize,
    /// One for each column of the grid.
    pub headings: Vec<Heading>,
    pub former: Option<Former>,
    /// The columns that mostly hold numbers or dates.
    pub data_columns: Vec<usize>,
}

impl Header {
    /// Headings that are known, above `body`.
    pub fn given(texts: Vec<String>, body: usize) -> Self {
        let heading = |text| Heading {
            text,
            ..Heading::default()
        };
        Self {
            rows: 0..0,
            body,
            headings: texts.into_iter().map(heading).collect(),
            former: None,
            data_columns: Vec::new(),
        }
    }
}

pub(super) fn find(
    grid: &Grid,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Header, TableError> {
    match (grid.source, grid.len()) {
        (Source::Records, 0) => return Ok(Header::given(Vec::new(), 0)),
        (Source::Records, _) => return Ok(Header::given(naming::texts(grid, 0), 1)),
        (_, 0) => return Err(TableError::new("it is empty")),
        _ => {}
    }
    let mut shape = Shape::of(grid);
    let (worded, rows) = match options.header {
        Some([0, 0]) => (None, 0..0),
        Some(lines) => {
            let rows = chosen(grid, lines)?;
            (Some(rows.start), rows)
        }
        None => (
            worded::guess(grid, &shape, |_| true).ok().flatten(),
            guessed(grid, &shape, warnings)?,
        ),
    };
    let mut header = Header::given(vec![String::new(); grid.width], 0);
    header.former = Some(Former::new(grid, &shape, worded));
    if let Some(bottom) = rows.clone().next_back() {
        shape.start_at(bottom);
        let top = highest(grid, &shape, &rows, options);
        let is_whole = rows.len() > 1 || worded != Some(bottom);
        header.headings = naming::headings(grid, &shape, top..=bottom, is_whole, options);
        replicates::number(grid, &shape, bottom, &mut header.headings, warnings);
        let texts = header.headings.iter_mut().map(|heading| &mut heading.text);
        header.body = units::add_units(grid, &shape, bottom, texts);
        header.rows = top..bottom + 1;
        let doubt = doubt_first_row(grid, &shape, rows.start, header.body, options);
        warnings.extend(doubt);
        warnings.extend(doubt_rows_above(grid, &header.rows).filter(|_| options.header.is_none()));
    }
    header.data_columns = shape.data_columns;
    Ok(header)
}

/// A warning if a row above the last of the headings is as full, so that one of the two may be data.
/// Names of groups that repeat are plainly headings.
fn doubt_rows_above(grid: &Grid, headings: &Range<usize>) -> Option<String> {
    let (top, bottom) = (headings.start, headings.end - 1);
    let is_alike = |row: &usize| {
        let (filled, reach) = (grid.filled(*row).count(), grid.reach(*row));
        let has_groups = filled < reach || !repeated(&naming::texts(grid, *row)).is_empty();
        let is_beside = *row >= top && !has_groups;
        filled >= grid.filled(bottom).count()
            && (is_beside || (*row < top && reach == grid.reach(bottom)))
    };
    let row = (0..bottom).find(is_alike)?;
    Some(format!(
        "{} is as wide as the table, but the data were taken to start below {}; give the line of the headings, as in #{{ header: {} }} or #{{ header: {} }}",
        grid.place(row),
        grid.place(bottom),
        grid.line(row),
        grid.line(bottom)
    ))
}

/// A warning if `body`, below the headings that start at `top`, may be one more row of them.
fn doubt_first_row(
    grid: &Grid,
    shape: &Shape,
    top: usize,
    body: usize,
    options: &ReadOptions,
) -> Option<String> {
    let is_first = shape.typical.first() == Some(&body);
    let is_heading_like = match options.header {
        Some(_) => tiers::is_subheading(grid, shape, top, body),
        None => is_first && numbered::has_known_heading(grid, shape, body),
    };
    (is_heading_like || tiers::may_count_replicates(grid, shape, body)).then(|| {
        format!(
            "{} was read as data; if it carries on the headings, give #{{ header: [{}, {}] }}",
            grid.place(body),
            grid.line(top),
            grid.line(body)
        )
    })
}

fn chosen(grid: &Grid, [first, last]: [usize; 2]) -> Result<Range<usize>, TableError> {
    let row = |line: usize| {
        grid.rows_on(line..=line).next().ok_or_else(|| {
            TableError::new(format!(
                "`header` is {line}, but there is nothing on that line"
            ))
        })
    };
    let rows = row(first)?..row(last)? + 1;
    if !(1..=MOST_ROWS).contains(&rows.len()) {
        return Err(TableError::new(format!(
            "`header` must run downwards over at most {MOST_ROWS} lines, not from {first} to {last}"
        )));
    }
    Ok(rows)
}

/// The rows of the headings, less any names of groups above the first that has words or days.
fn guessed(
    grid: &Grid,
    shape: &Shape,
    warnings: &mut Vec<String>,
) -> Result<Range<usize>, TableError> {
    let worded = worded::guess(grid, shape, |row| !worded::is_data(grid, shape, row));
    let found = worded.clone().ok().flatten();
    let numbers = shape.typical.first().copied();
    let verdict = numbers
        .filter(|numbers| !found.is_some_and(|row| is_convincing(grid, shape, row, *numbers)))
        .map(|row| (row, numbered::judge(grid, shape, row)));
    let mut doubt = |row: usize, what: &str| {
        warnings.push(format!(
            "the numbers at {} were taken for {what}; give #{{ header: {} }} if they are days or doses, or #{{ header: 0 }} if there are no headings",
            grid.place(row),
            grid.line(row)
        ));
    };
    let first = match (verdict, found) {
        (Some((row, Verdict::Headings)), _) => Some(row),
        (Some((row, Verdict::MaybeHeadings)), None) => {
            doubt(row, "headings");
            Some(row)
        }
        (Some((row, Verdict::MaybeData)), None) => {
            doubt(row, "data");
            worded?
        }
        (_, Some(row)) if are_units_of_groups(grid, shape, row) => Some(row - 1),
        _ => worded?,
    };
    let Some(first) = first else {
        return Ok(0..0);
    };
    let mut rows = first..first + 1;
    while rows.len() < MOST_ROWS && tiers::is_subheading(grid, shape, first, rows.end) {
        rows.end += 1;
    }
    Ok(rows)
}

/// Whether the words of `row` make better headings than the first row of `numbers` could.
/// Those of an instrument's line do not.
fn is_convincing(grid: &Grid, shape: &Shape, row: usize, numbers: usize) -> bool {
    let is_filled = |column: &usize| shape.kinds[row][*column] != Kind::Empty;
    let spans = shape.used_columns.iter().all(is_filled);
    let is_outdone = row < numbers && numbered::has_known_heading(grid, shape, numbers);
    row == numbers || spans || (shape.is_wordy(row) && !is_outdone)
}

fn are_units_of_groups(grid: &Grid, shape: &Shape, row: usize) -> bool {
    units::is_units_row(grid, row)
        && tiers::has_groups_above(grid, shape, row)
        && !repeated(&naming::texts(grid, row)).is_empty()
}

/// The first row of the names of groups above `rows`. Beyond one, a row must help to tell the columns apart.
fn highest(grid: &Grid, shape: &Shape, rows: &Range<usize>, options: &ReadOptions) -> usize {
    let (mut top, bottom) = (rows.start, rows.end - 1);
    if rows.len() > 1 && options.header.is_some() {
        return top;
    }
    let has_twins = |top: usize| {
        let tiers: Vec<_> = (top..bottom)
            .map(|row| (row, tiers::owners(grid, top, row)))
            .collect();
        let mut seen = HashSet::new();
        shape.numeric_columns.iter().any(|column| {
            let groups = tiers
                .iter()
                .filter_map(|(row, owners)| Some(grid.text(*row, owners[*column]?)));
            let own = grid.text(bottom, *column);
            !own.is_empty() && !seen.insert(groups.chain([own]).collect::<Vec<_>>())
        })
    };
    while bottom - top + 1 < MOST_ROWS
        && tiers::has_groups_above(grid, shape, top)
        && (top == bottom || has_twins(top))
    {
        top -= 1;
    }
    top
}
