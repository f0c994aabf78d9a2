//! One heading for each column, from the rows that head it.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::ReadOptions;
use super::calendar;
use super::grid::{Grid, Kind};
use super::shape::Shape;
use super::tiers::{counts, groups, owners};
use crate::table::heading::{is_unit, repeated, split_unit};

#[derive(Clone, Default)]
pub(super) struct Heading {
    /// With its unit. It is empty where the file gives none.
    pub text: String,
    /// The names of its groups, and then its own, with their units.
    pub levels: Vec<String>,
    pub aliases: Vec<String>,
}

impl Heading {
    pub fn bare_levels(&self) -> Vec<String> {
        let bare = |level: &String| split_known_unit(level).0.to_owned();
        self.levels.iter().map(bare).collect()
    }
}

/// The cells of `row`, each on one line.
pub(super) fn texts(grid: &Grid, row: usize) -> Vec<String> {
    let tidy = |column| {
        let words: Vec<&str> = grid.text(row, column).split_whitespace().collect();
        words.join(" ").trim_start_matches("# ").to_owned()
    };
    (0..grid.width).map(tidy).collect()
}

/// "Radius" and "µm". In "Drug (low)" the brackets are part of the name.
fn split_known_unit(text: &str) -> (&str, Option<&str>) {
    match split_unit(text) {
        Some((name, unit)) if is_unit(unit) => (name, Some(unit)),
        _ => (text, None),
    }
}

/// "3" for "3.0", as programs write a heading that they take for a number.
fn without_point(text: &str) -> &str {
    let is_whole = |whole: &&str| whole.parse::<i32>().is_ok();
    text.strip_suffix(".0").filter(is_whole).unwrap_or(text)
}

/// "Control 1 (µm)" from "Control (µm)" and "1".
pub(super) fn joined(levels: &[String]) -> String {
    let parts = || levels.iter().map(|level| split_known_unit(level));
    let names: Vec<&str> = parts().map(|(name, _)| without_point(name)).collect();
    let name = names.join(" ").trim().to_owned();
    match parts().filter_map(|(_, unit)| unit).next_back() {
        Some(unit) => format!("{name} ({unit})"),
        None => name,
    }
}

/// The headings that `rows` give. If `is_whole`, the last row cannot stand without those above it.
pub(super) fn headings(
    grid: &Grid,
    shape: &Shape,
    rows: RangeInclusive<usize>,
    is_whole: bool,
    options: &ReadOptions,
) -> Vec<Heading> {
    let (top, bottom) = rows.into_inner();
    let dated = |row| calendar::with_iso_dates(texts(grid, row), options.dates);
    let tier = |row| (dated(row), owners(grid, top, row));
    let tiers: Vec<_> = (top..bottom).map(tier).collect();
    let written = texts(grid, bottom);
    let own = dated(bottom);
    let repeated = repeated(&own);
    let groups = tiers
        .last()
        .map(|(_, owners)| groups(shape, owners))
        .unwrap_or_default();
    let grouped: HashSet<usize> = groups.iter().flatten().copied().collect();
    let key = shape.key_column();
    // Under one name, 0 3 7 are days and say enough; 1 2 3 beside a column of days are replicates.
    let needs_group = |group: &Vec<usize>| {
        let is_member = |at: &usize| grid.cell(bottom, *at).kind() == Kind::Text;
        let are_replicates = shape.is_numeric(key) && counts(grid, bottom, group);
        group.iter().any(|column| repeated.contains(&*own[*column]))
            || (is_whole && (groups.len() > 1 || are_replicates || group.iter().any(is_member)))
    };
    let needy: HashSet<usize> = groups
        .iter()
        .filter(|group| needs_group(group))
        .flatten()
        .copied()
        .collect();

    let heading = |column: usize| {
        let above = tiers
            .iter()
            .filter_map(|(texts, owners)| Some(texts[owners[column]?].clone()));
        let mut levels: Vec<String> = above.collect();
        let name = own[column].as_str();
        if name.is_empty() {
            let is_named = tiers.iter().any(|(texts, _)| !texts[column].is_empty());
            levels.retain(|_| is_named && shape.is_filled_below(bottom, column));
            return Heading {
                text: joined(&levels),
                levels,
                aliases: Vec::new(),
            };
        }
        let is_tiered = is_whole || (column == key && !needy.is_empty());
        let is_single = is_tiered && !levels.is_empty() && !grouped.contains(&column);
        let mut aliases = if is_single {
            vec![joined(&levels)]
        } else {
            Vec::new()
        };
        // Below "Time", "day" is a unit. Below "Group" it is the heading.
        let is_time = |level: &String| level.to_lowercase().contains("time");
        let is_its_unit =
            is_single && is_unit(name) && (column != key || levels.iter().any(is_time));
        if is_its_unit {
            let unit = split_unit(name).map_or(name, |(_, unit)| unit);
            levels.push(format!("({unit})"));
        } else if !(is_single && column == key && name.to_lowercase().starts_with("rep")) {
            // "Replicate" in the corner names its row, and not the column.
            levels.push(name.to_owned());
        }
        if is_single {
            levels.dedup();
        }
        let is_joined = needy.contains(&column)
            || repeated.contains(name)
            || is_its_unit
            || levels.last().is_some_and(|last| last != name)
            || (is_single && column != key && shape.is_numeric(column));
        aliases.push(joined(&levels));
        if !repeated.contains(name) && !is_its_unit {
            aliases.extend([name, without_point(name), &written[column]].map(str::to_owned));
        }
        let text = if is_joined {
            joined(&levels)
        } else {
            name.to_owned()
        };
        Heading {
            text,
            levels,
            aliases,
        }
    };
    (0..grid.width).map(heading).collect()
}
