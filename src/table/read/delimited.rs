//! CSV, TSV and their kin.

use std::borrow::Cow;
use std::collections::HashMap;

use super::ReadOptions;
use super::grid::{Grid, Kind, Source, Stored};
use crate::table::TableError;
use crate::table::verbatim::with_quoting;
use crate::table::write::{is_formula_like, unguarded};

/// In order of preference: a comma or a space is the likeliest to mean something else.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];
const LINES_SAMPLED: usize = 300;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Grid, TableError> {
    let (declared, text) = declared_separator(text);
    let last_line = options.last_line.unwrap_or(usize::MAX);
    let separator = match options.separator.or(declared) {
        Some(separator) if separator.is_ascii() && !"\"\n\r".contains(separator) => separator,
        Some(other) => {
            return Err(TableError::new(format!(
                "{other:?} cannot be the `separator`"
            )));
        }
        None => likeliest_separator(text, last_line),
    };
    split(text, separator, last_line)
}

/// Excel's `sep=;` line.
fn declared_separator(text: &str) -> (Option<char>, &str) {
    let first = text.lines().next().unwrap_or_default();
    match first.trim_matches('"').strip_prefix("sep=") {
        Some(rest) => (rest.chars().next(), &text[first.len()..]),
        None => (None, text),
    }
}

/// The separator that gives the most numbers, in the most rows of one width.
fn likeliest_separator(text: &str, last_line: usize) -> char {
    let score = |separator: char| {
        let Ok(grid) = split(text, separator, last_line.min(LINES_SAMPLED)) else {
            return 0;
        };
        let mut by_width: HashMap<usize, usize> = HashMap::new();
        for row in (0..grid.len()).filter(|row| grid.row(*row).len() > 1) {
            let data = grid.row(row).filter(|cell| cell.kind() == Kind::Datum);
            *by_width.entry(grid.row(row).len()).or_default() += 1 + data.count();
        }
        by_width.into_values().max().unwrap_or(0)
    };
    let scores = SEPARATORS.map(|separator| (separator, score(separator)));
    let (marks, spaces) = (&scores[..4], scores[4].1);
    let best = marks.iter().rev().max_by_key(|(_, score)| *score);
    match best {
        // "4, 75" splits at its spaces too, and so does a title above a single column.
        Some((_, score)) if spaces > 2 * score + 3 => ' ',
        Some((separator, score)) if *score > 0 => *separator,
        _ => ',',
    }
}

/// The text as the `csv` crate needs it: with no padding before an opening quote.
fn unpadded(text: &str, separator: char) -> Cow<'_, str> {
    if separator != ' ' && !text.contains(&format!("{separator} ")) {
        return text.into();
    }
    let (mut tidy, mut is_quoted, mut at_start) = (String::new(), false, true);
    let mut just_closed = false;
    for mut character in text.chars() {
        if separator == ' ' && character == '\t' && !is_quoted {
            character = ' ';
        }
        if character == ' ' && at_start {
            continue;
        }
        if character == '\n' && separator == ' ' && !is_quoted && tidy.ends_with(' ') {
            tidy.pop();
        }
        let is_mark = character == '"' && (at_start || is_quoted || just_closed);
        is_quoted ^= is_mark;
        just_closed = is_mark && !is_quoted;
        at_start = !is_quoted && (character == separator || character == '\n');
        tidy.push(character);
    }
    tidy.into()
}

fn split(text: &str, separator: char, last_line: usize) -> Result<Grid, TableError> {
    let cut = text.match_indices('\n').take(LINES_SAMPLED * 10);
    // A sample need not tidy the whole of a large file.
    let cut = cut.map(|(place, _)| place).nth(last_line.saturating_mul(2));
    let text = unpadded(&text[..cut.unwrap_or(text.len())], separator);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut grid = Grid::new(Source::Delimited(separator));
    let mut record = csv::StringRecord::new();
    let damaged = |error: csv::Error| TableError::new(error.to_string());
    while reader.read_record(&mut record).map_err(damaged)? {
        let position = record
            .position()
            .cloned()
            .unwrap_or_else(csv::Position::new);
        let raw = &text[position.byte() as usize..reader.position().byte() as usize];
        // The position is that of any blank lines before the record.
        let line = position.line() as usize + raw.len() - raw.trim_start_matches('\n').len();
        if line > last_line {
            break;
        }
        let spans_lines = record.iter().any(|field| field.trim_end().contains('\n'));
        if spans_lines && raw.matches('"').count() % 2 == 1 {
            return Err(TableError::new(format!(
                "a quotation mark on line {line} is never closed, so it would swallow the lines after it"
            )));
        }
        let mut fields = with_quoting(&record, raw);
        // Quotes round every field say nothing of any.
        let is_choosy = (fields.clone()).any(|(field, is_quoted)| !is_quoted && !field.is_empty());
        // In "# day R" the mark of a comment belongs to the first heading, and is not a cell.
        if separator == ' ' && record.len() > 1 && &record[0] == "#" {
            let (first, _) = fields.nth(1).unwrap_or_default();
            grid.push(&format!("# {first}"), Stored::Unsaid)?;
        }
        for (field, is_quoted) in fields {
            let stored = (is_quoted && is_choosy).then_some(Stored::Text);
            grid.push(
                unguarded(field, is_formula_like),
                stored.unwrap_or_default(),
            )?;
        }
        grid.end_row(line)?;
    }
    Ok(grid)
}
