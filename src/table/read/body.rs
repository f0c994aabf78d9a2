//! Which rows below the headings are data.

use super::grid::{Grid, Kind, Source};
use super::header::Header;
use super::{ReadOptions, summaries};
use crate::table::TableError;
use crate::table::print::{counted, quoted};

pub(super) fn rows(
    grid: &Grid,
    header: &Header,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, TableError> {
    let mut rows: Vec<usize> = (header.body..grid.len()).collect();
    if grid.source == Source::Records {
        return Ok(rows);
    }
    let texts = |row| grid.filled(row).map(|cell| cell.text);
    let is_like = |row, heading| texts(heading).eq(texts(row));
    let repeats_header = |row: usize| {
        header.rows.clone().any(|heading| {
            let last = row + header.rows.end - 1 - heading;
            last < grid.len() && is_like(row, heading) && is_like(last, header.rows.end - 1)
        })
    };
    // A spreadsheet pads a note to the width of the table.
    let is_note = |row| grid.width > 1 && grid.reach(row) == 1 && grid.text(row, 0).contains(' ');
    let is_full = |row| grid.row(row).len() == grid.width && !is_note(row);
    let is_comment = |row: &mut usize| {
        let first = grid.cell(*row, 0);
        let rest = first.text.strip_prefix('#').filter(|_| !first.is_missing());
        let is_label = |rest: &str| {
            rest.trim_start().starts_with(|c: char| c.is_ascii_digit())
                || (is_full(*row) && !rest.starts_with(' '))
                || grid.row(*row).any(|cell| cell.kind() == Kind::Datum)
        };
        rest.is_some_and(|rest| header.data_columns.contains(&0) || !is_label(rest))
    };
    let comments: Vec<usize> = rows.extract_if(.., is_comment).collect();
    if let Some(&row) = comments.iter().find(|row| is_full(**row)) {
        warnings.push(format!(
            "left out {}, though {} ({}) is as wide as the table; if it is data, take off its #",
            counted(comments.len(), "comment"),
            grid.place(row),
            quoted(grid.text(row, 0))
        ));
    }
    let repeated = rows.iter().copied().find(|row| repeats_header(*row));
    if let Some(row) = repeated {
        rows.retain(|row| !repeats_header(*row));
        warnings.push(format!(
            "the headings come again at {}, and all the blocks were read as one table; to read just one, give `header` and `last_line`",
            grid.place(row)
        ));
    }
    if !options.summaries {
        summaries::leave_out(grid, header, &mut rows, warnings);
    }
    let is_footer =
        |row: &&usize| lone_words(grid, **row).is_some_and(|at| header.data_columns.contains(&at));
    let footer = rows.iter().rev().take_while(is_footer).count();
    if footer > 0 && footer < rows.len() {
        let first = rows[rows.len() - footer];
        rows.truncate(rows.len() - footer);
        warnings.push(format!(
            "left out {} of notes below the data, from {} ({})",
            counted(footer, "row"),
            grid.place(first),
            quoted(texts(first).next().unwrap_or_default())
        ));
    }
    warnings.extend(sections(grid, &rows));
    if let (Source::Delimited(separator), false) = (grid.source, header.rows.is_empty()) {
        check_widths(grid, header, &rows, separator, warnings)?;
    }
    Ok(rows)
}

/// The column of the only cell in `row`, if that is words.
fn lone_words(grid: &Grid, row: usize) -> Option<usize> {
    let column = grid.reach(row).checked_sub(1)?;
    let is_lone = grid.filled(row).count() == 1 && grid.width > 1;
    (is_lone && grid.cell(row, column).kind() == Kind::Text).then_some(column)
}

/// A warning if the data start with a name on a row of its own, and another comes later.
fn sections(grid: &Grid, rows: &[usize]) -> Option<String> {
    let heads_data =
        |pair: &[usize]| lone_words(grid, pair[0]).filter(|_| lone_words(grid, pair[1]).is_none());
    let mut pairs = rows.windows(2);
    let column = heads_data(pairs.next()?)?;
    pairs.any(|pair| heads_data(pair) == Some(column)).then(|| {
        format!(
            "{} has only {}, and was read as a row with no values; if it names the group below it, give the groups a column of their own",
            grid.place(rows[0]),
            quoted(grid.text(rows[0], column))
        )
    })
}

/// A row of the wrong length has its cells under the wrong headings.
fn check_widths(
    grid: &Grid,
    header: &Header,
    rows: &[usize],
    separator: char,
    warnings: &mut Vec<String>,
) -> Result<(), TableError> {
    let headings = header.rows.end - 1;
    // A name in the row above may head a column that the last row stops short of.
    let is_named_above = |column: &usize| {
        let is_filled = |row| !grid.text(row, *column).is_empty();
        !header.headings[*column].text.is_empty() && header.rows.clone().any(is_filled)
    };
    let named = (0..grid.width)
        .rfind(is_named_above)
        .map_or(0, |last| last + 1);
    let named = named.max(grid.reach(headings));
    let room = grid.row(headings).len().max(named);
    // A separator that trails the headings alone makes no room for another cell.
    let is_ragged = rows.iter().any(|row| grid.row(*row).len() < room);
    let room = if is_ragged { named } else { room };
    if let Some(&row) = rows
        .iter()
        .find(|row| grid.row(**row).len() > room && grid.reach(**row) > room)
    {
        let cure = match separator {
            ',' => {
                "a comma inside a number or a text needs quotes round its cell; or give `separator` or `header`"
            }
            _ => {
                "if the headings are elsewhere or cells are split wrongly, give `header` or `separator`"
            }
        };
        return Err(TableError::new(format!(
            "{} has {} cells, but {} has {}: {cure}",
            grid.place(row),
            grid.reach(row),
            grid.place(headings),
            counted(named, "heading")
        )));
    }
    if let Some(&row) = rows.iter().find(|row| grid.row(**row).len() < named) {
        let short = format!(
            "{} has {} for {named} headings",
            grid.place(row),
            counted(grid.row(row).len(), "cell")
        );
        if separator == ' ' {
            return Err(TableError::new(format!(
                "{short}, and with spaces between cells there is no telling which are missing; write NA for them, or give the `separator`"
            )));
        }
        warnings.push(format!(
            "{short}, so its last columns were taken to be empty"
        ));
    }
    Ok(())
}
