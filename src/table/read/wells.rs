//! Plates as a table with a row for each well.

use std::collections::{BTreeMap, HashSet};

use super::ReadOptions;
use super::grid::{Cell, Grid, Stored};
use super::header::Header;
use super::numbered::has_digit;
use super::plates::{self, Plate};
use crate::table::dates::Readings;
use crate::table::heading::{folded, repeated};
use crate::table::print::counted;
use crate::table::spans::{self, Hyphen};
use crate::table::{TableError, TimeUnit};

/// One measure of a plate, by how many lines below its letter it is.
type Layer<'a> = (&'a Plate, usize);

fn is_date(text: &str) -> bool {
    Readings::of(&[text], None).likely[0][0].is_some()
}

/// The times in the titles of `plate`: a whole title, a number after "Time (h)", or one cell.
/// If it `has_own_date`, that and a time of day beside it come first.
fn times(plate: &Plate, has_own_date: bool) -> Vec<String> {
    let parts = plate
        .titles
        .iter()
        .map(|title| title.iter().flat_map(|cell| cell.split(": ")));
    let parts: Vec<Vec<&str>> = parts.map(Iterator::collect).collect();
    let date = parts
        .iter()
        .flatten()
        .find(|it| has_own_date && is_date(it));
    let pairs = || parts.iter().flat_map(|title| title.windows(2));
    let clocks = pairs().filter(|pair| folded(pair[0]) == "time");
    let dated = clocks.filter_map(|pair| Some(format!("{} {}", date?, pair[1])));
    let counted = pairs().filter_map(|pair| {
        let unit = TimeUnit::of_heading(pair[0], None).filter(|_| !has_digit(pair[0]))?;
        Some(format!("{} {}", pair[1], unit.name()))
    });
    let whole = plate.titles.iter().map(|title| title.join(" "));
    let alone = parts.iter().flatten().map(|part| part.to_string());
    let is_time = |text: &String| spans::seconds(text, Hyphen::Space).is_some() || is_date(text);
    let all = dated.chain(whole).chain(counted).chain(alone);
    all.filter(is_time).collect()
}

/// What tells the plates apart: their times, or else whatever differs above them, or else their order.
fn names(plates: &[Plate]) -> Vec<String> {
    let date = |plate| times(plate, false).into_iter().find(|time| is_date(time));
    let dates: HashSet<_> = plates.iter().map(date).collect();
    let all: Vec<_> = plates.iter().map(|it| times(it, dates.len() > 1)).collect();
    let is_own = |time: &&String| !all.iter().all(|others| others.contains(time));
    let own = |times: &Vec<String>| times.iter().find(is_own).cloned();
    let times: Option<Vec<String>> = all.iter().map(own).collect();
    if let Some(times) = times.filter(|times| repeated(times).is_empty()) {
        return times;
    }
    let slots = plates.iter().map(|plate| plate.titles.len()).min();
    let titles = |slot: usize| plates.iter().map(move |plate| &plate.titles[slot]);
    let varies = |slot: &usize| {
        titles(*slot).collect::<HashSet<_>>().len() > 1 && titles(*slot).all(|it| !it.is_empty())
    };
    let varying: Vec<usize> = (0..slots.unwrap_or(0)).rev().filter(varies).collect();
    let name = |(plate, count): (&Plate, usize)| {
        let parts = varying.iter().map(|at| plate.titles[*at].join(" "));
        let name = parts.reduce(|name, part| format!("{name} {part}"));
        name.unwrap_or(count.to_string())
    };
    plates.iter().zip(1..).map(name).collect()
}

/// The measures of `plate` that `values` name: by their labels if all match, and else in order.
fn measures<'a>(
    plate: &'a Plate,
    values: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Layer<'a>>, TableError> {
    let all = &plate.measures;
    let labelled = |name: &String| all.iter().position(|it| folded(&it.1) == folded(name));
    let layer = |at: usize| (plate, all[at].0);
    let matched: Vec<Option<usize>> = values.iter().map(labelled).collect();
    if matched.iter().all(Option::is_some) {
        return Ok(matched.into_iter().flatten().map(layer).collect());
    }
    let cure = format!(
        "each letter of a plate has {}; give `plate` a name for each, in order, or the labels beside them",
        counted(all.len(), "row")
    );
    let is_misplaced = (0..values.len()).any(|at| matched[at].is_some_and(|found| found != at));
    if values.len() > 1 && (values.len() != all.len() || is_misplaced) {
        return Err(TableError::new(cure));
    }
    let partial = format!("only the first measure was read: {cure}");
    if values.len() < all.len() && !warnings.contains(&partial) {
        warnings.push(partial);
    }
    Ok((0..values.len()).map(layer).collect())
}

/// Whether the file can only be plates. One table whose rows go A, B, A, B is not.
fn are_stacked(grid: &Grid, plates: &[Plate]) -> bool {
    let [first, .., last] = plates else {
        return false;
    };
    let frame = &first.frame;
    let is_filled = |at| !grid.text(frame.row, at).is_empty();
    let has_one_frame = (frame.row, &frame.wells) == (last.frame.row, &last.frame.wells);
    let has_headings = frame.margin.clone().any(is_filled);
    !(has_one_frame && has_headings) && first.rows.len() > 1
}

/// A row for each well, if that was asked for or the file has several plates.
pub(super) fn table(
    grid: &Grid,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Option<(Grid, Header)>, TableError> {
    let mut values = options.plate.clone();
    if values.is_empty() && options.header.is_some() {
        return Ok(None);
    }
    let (plates, stray) = plates::find(grid);
    let is_layered = plates.iter().any(|plate| plate.measures.len() > 1);
    if values.is_empty() {
        if !are_stacked(grid, &plates) {
            return Ok(None);
        }
        values.push("value".into());
        warnings.push(format!(
            "its {} plate grids were read as a row for each well, with the columns plate, well and value; to name the values, give an option such as #{{ plate: \"radius\" }}",
            plates.len()
        ));
    } else if plates.is_empty() {
        return Err(TableError::new(
            "`plate` was given, but it has no grid with 1, 2, 3 across the top and A, B, C down the side",
        ));
    } else if !is_layered && values.len() > 1 && values.len() != plates.len() {
        return Err(TableError::new(format!(
            "`plate` has {} names, but it has {}; give one name for all, or one for each",
            values.len(),
            counted(plates.len(), "grid")
        )));
    }
    if let Some(row) = stray {
        warnings.push(format!(
            "left out the numbers outside the lettered rows of the plates, the first at {}",
            grid.place(row)
        ));
    }
    let sets: Vec<Vec<Layer>> = if is_layered {
        let sets = plates
            .iter()
            .map(|plate| measures(plate, &values, warnings));
        sets.collect::<Result<_, _>>()?
    } else {
        let sets = plates.chunks(values.len());
        sets.map(|set| set.iter().map(|plate| (plate, 0)).collect())
            .collect()
    };
    let is_long = sets.len() > 1;
    let unmerged = grid.unmerged(|_, _| true)?;
    let filled = unmerged.as_ref().unwrap_or(grid);
    let mut wells = Grid::new(grid.source);
    for (layers, name) in sets.iter().zip(names(&plates)) {
        for (well, line, cells) in by_well(filled, layers) {
            if is_long {
                wells.push(&name, Stored::Unsaid)?;
            }
            wells.push(&well, Stored::Text)?;
            for cell in cells {
                wells.push(cell.text, cell.stored)?;
            }
            wells.end_row(line)?;
        }
    }
    let keys = is_long.then_some("plate").into_iter().chain(["well"]);
    let header = Header::given(keys.map(str::to_owned).chain(values).collect(), 0);
    Ok(Some((wells, header)))
}

/// Each well that any of `layers` fills, with its line and its cell in each.
fn by_well<'a>(grid: &'a Grid, layers: &[Layer]) -> Vec<(String, usize, Vec<Cell<'a>>)> {
    let mut wells = BTreeMap::new();
    for (layer, (Plate { frame, rows, .. }, below)) in layers.iter().enumerate() {
        for &lettered in rows {
            let letters = grid.text(lettered, frame.wells.start - 1).to_uppercase();
            let line = grid.line(lettered) + below;
            let is_its_own =
                |row: &usize| (lettered + 1..=*row).all(|row| frame.continues(grid, lettered, row));
            let Some(row) = grid.rows_on(line..=line).find(is_its_own) else {
                continue;
            };
            for (column, number) in frame.wells.clone().zip(frame.first_number..) {
                let (cell, well) = (grid.cell(row, column), format!("{letters}{number}"));
                if !cell.text.is_empty() {
                    let blank = (well, line, vec![Cell::default(); layers.len()]);
                    let key = (frame.letter(grid, lettered), number);
                    wells.entry(key).or_insert(blank).2[layer] = cell;
                }
            }
        }
    }
    wells.into_values().collect()
}
