//! Which rows below the headings are data.

use super::grid::{Grid, Kind, Source};
use super::header::Header;
use crate::table::TableError;
use crate::table::heading::folded;
use crate::table::print::{counted, quoted};

#[rustfmt::skip]
const SUMMARIES: &[&str] = &[
    "total", "totals", "grandtotal", "sum", "mean", "average", "avg", "median",
    "sd", "std", "stdev", "stddev", "sem", "min", "max", "count",
];

pub(super) fn rows(
    grid: &Grid,
    header: &Header,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, TableError> {
    let mut rows: Vec<usize> = (header.body..grid.len()).collect();
    if grid.source == Source::Records {
        return Ok(rows);
    }
    let texts = |row| grid.filled(row).map(|cell| cell.text);
    let repeats_header = |row| header.row.is_some_and(|first| texts(first).eq(texts(row)));
    let is_comment = |row| {
        let first = grid.cell(row, 0);
        first.text.starts_with('#')
            && !first.is_missing()
            && (grid.row(row).all(|cell| cell.kind() != Kind::Datum)
                || header.data_columns.contains(&0))
    };
    rows.retain(|row| !is_comment(*row));
    let repeated = rows.iter().copied().find(|row| repeats_header(*row));
    if let Some(row) = repeated {
        rows.retain(|row| !repeats_header(*row));
        warnings.push(format!(
            "the headings come again at {}, and all the blocks were read as one table; to read just one, give `header` and `last_line`",
            grid.place(row)
        ));
    }
    let footer = rows
        .iter()
        .rev()
        .take_while(|row| is_footer(grid, header, **row))
        .count();
    if footer > 0 && footer < rows.len() {
        let first = rows[rows.len() - footer];
        rows.truncate(rows.len() - footer);
        warnings.push(format!(
            "left out {} of totals or notes below the data, from {} ({})",
            counted(footer, "row"),
            grid.place(first),
            quoted(texts(first).next().unwrap_or_default())
        ));
    }
    if let (Source::Delimited(separator), Some(headings)) = (grid.source, header.row) {
        check_widths(grid, headings, &rows, separator, warnings)?;
    }
    Ok(rows)
}

fn is_footer(grid: &Grid, header: &Header, row: usize) -> bool {
    let Some((column, label)) = grid
        .row(row)
        .enumerate()
        .find(|(_, cell)| !cell.text.is_empty())
    else {
        return false;
    };
    let is_note =
        grid.filled(row).count() == 1 && grid.width > 1 && header.data_columns.contains(&column);
    label.kind() == Kind::Text && (is_note || SUMMARIES.contains(&folded(label.text).as_str()))
}

/// A row of the wrong length has its cells under the wrong headings.
fn check_widths(
    grid: &Grid,
    headings: usize,
    rows: &[usize],
    separator: char,
    warnings: &mut Vec<String>,
) -> Result<(), TableError> {
    let reach = |row| {
        let filled = grid
            .row(row)
            .enumerate()
            .filter(|(_, cell)| !cell.text.is_empty());
        filled.last().map_or(0, |(column, _)| column + 1)
    };
    let (named, room) = (reach(headings), grid.row(headings).len());
    // A separator that trails the headings alone makes no room for another cell.
    let is_ragged = rows.iter().any(|row| grid.row(*row).len() < room);
    let room = if is_ragged { named } else { room };
    if let Some(&row) = rows
        .iter()
        .find(|row| grid.row(**row).len() > room && reach(**row) > room)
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
            reach(row),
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
