//! Headings on several rows: which rows they are, and which columns each group's name covers.

use std::collections::{HashMap, HashSet};

use super::grid::{Grid, Kind};
use super::numbered::value;
use super::shape::Shape;
use super::units::{is_rule, is_units_row};
use crate::table::vocabulary::{Summary, heads, stands_for_number};

/// For each column, the column whose cell in `row` names its group. The rows from `top` down are
/// groups of groups, and the row below holds the members.
pub(super) fn owners(grid: &Grid, top: usize, row: usize) -> Vec<Option<usize>> {
    let text = |column: usize| grid.text(row, column);
    let merged = grid.merged_across(row);
    let mut owners: Vec<Option<usize>> = Vec::new();
    for column in 0..grid.width {
        let left = owners.last().copied().flatten();
        let is_parted = (top..row).any(|above| {
            let name = grid.text(above, column);
            !name.is_empty() && (column == 0 || name != grid.text(above, column - 1))
        });
        // Where a sheet merges its names, it says how far they reach.
        let is_reached = merged.is_empty() || merged.contains(&column);
        owners.push(match text(column) {
            "" => left.filter(|_| is_reached && !is_parted),
            name => left
                .filter(|left| text(*left) == name && !is_parted)
                .or(Some(column)),
        });
    }
    if merged.is_empty() {
        follow_members(grid, row, &mut owners);
    }
    owners
}

/// A name may stand over the middle of its group. Members that start again, as in 1 2 3 1 2 3, show the edges.
fn follow_members(grid: &Grid, row: usize, owners: &mut [Option<usize>]) {
    let member = |column: usize| grid.text(row + 1, column);
    let mut seen = HashSet::new();
    let mut members = (0..grid.width).map(member).filter(|text| !text.is_empty());
    let Some(first) = members.find(|text| !seen.insert(*text)) else {
        return;
    };
    let starts = (0..grid.width).filter(|column| member(*column) == first);
    let edges: Vec<usize> = starts.chain([grid.width]).collect();
    let block = |edges: &[usize]| (edges[0]..edges[1]).filter(|at| !member(*at).is_empty());
    let only_name = |edges: &[usize]| {
        let mut named = block(edges).filter(|at| !grid.text(row, *at).is_empty());
        named.next().filter(|_| named.next().is_none())
    };
    let names: Option<Vec<usize>> = edges.windows(2).map(only_name).collect();
    for (edges, name) in edges.windows(2).zip(names.unwrap_or_default()) {
        block(edges).for_each(|column| owners[column] = Some(name));
    }
}

/// The columns of numbers that share an owner, where there are several.
pub(super) fn groups(shape: &Shape, owners: &[Option<usize>]) -> Vec<Vec<usize>> {
    let runs = shape
        .numeric_columns
        .chunk_by(|a, b| owners[*a].is_some() && owners[*a] == owners[*b]);
    runs.filter(|run| run.len() > 1)
        .map(<[_]>::to_vec)
        .collect()
}

/// Whether the cells of `row` in `columns` are 1, 2, 3 and so on.
pub(super) fn counts(grid: &Grid, row: usize, columns: &[usize]) -> bool {
    let mut cells = columns.iter().zip(1..);
    cells.all(|(column, count)| value(grid.cell(row, *column)) == Some(f64::from(count)))
}

/// Whether the row above `row` could name groups of its columns, as a title could not.
pub(super) fn has_groups_above(grid: &Grid, shape: &Shape, row: usize) -> bool {
    grid.follows(row)
        && (shape.key_column() + 1..grid.width).any(|at| !grid.text(row - 1, at).is_empty())
}

/// Whether `row` carries on the headings that stand from `top` down to it.
pub(super) fn is_subheading(grid: &Grid, shape: &Shape, top: usize, row: usize) -> bool {
    if row + 1 >= shape.kinds.len()
        || !grid.follows(row)
        || is_units_row(grid, row)
        || is_rule(grid, row)
        || grid.text(row, 0).starts_with("# ")
    {
        return false;
    }
    let (kinds, key) = (&shape.kinds[row], shape.key_column());
    let text = |column: usize| grid.text(row, column);
    let groups = groups(shape, &owners(grid, top, row - 1));
    let is_distinct = groups.iter().all(|group| {
        let mut seen = HashSet::new();
        let mut members = group.iter().map(|column| text(*column));
        members.all(|member| member.is_empty() || seen.insert(member))
    });
    let has_members = !groups.is_empty() && is_distinct;
    let is_blank = kinds[key] == Kind::Empty && shape.kinds[row + 1][key] != Kind::Empty;
    // Under "Group", "control group" is a label.
    let above = Some(grid.text(row - 1, key)).filter(|above| *above != text(key));
    let mut beside = above.into_iter().chain([grid.text(row + 1, key)]);
    let is_headed = kinds[key] == Kind::Text && beside.all(|other| heads(text(key), other));
    // A row of data would have a number here.
    let is_displaced =
        shape.is_numeric(key) && kinds[key] == Kind::Text && Summary::of(text(key)).is_none();

    let mut tally: HashMap<Kind, usize> = HashMap::new();
    let measured = || shape.numeric_columns.iter().filter(|at| **at != key);
    measured().for_each(|column| *tally.entry(kinds[*column]).or_default() += 1);
    let count = |kind| tally.get(&kind).copied().unwrap_or(0);
    if count(Kind::Datum) == 0 {
        let is_worded = count(Kind::Text) > count(Kind::Missing)
            && (has_members || 2 * count(Kind::Text) >= measured().count());
        let is_full = 2 * count(Kind::Text) > measured().count();
        let has_labels = (0..grid.width).any(|at| kinds[at] == Kind::Text && !shape.is_numeric(at));
        return is_worded
            && kinds[key] != Kind::Datum
            && ((is_blank && (has_members || !has_labels))
                || is_headed
                || (is_full && ((is_displaced && !stands_for_number(text(key))) || has_members)));
    }
    let Some(first) = groups.first().filter(|_| has_members) else {
        return false;
    };
    let same_as_first =
        |group: &Vec<usize>| group.iter().zip(first).all(|(a, b)| text(*a) == text(*b));
    let is_patterned = groups.iter().all(|group| counts(grid, row, group))
        || (groups.len() > 1 && groups.iter().all(same_as_first));
    let is_unnamed = kinds[key] == Kind::Text && shape.kinds[row - 1][key] == Kind::Empty;
    is_blank || is_headed || (is_patterned && (first[0] == key || is_displaced || is_unnamed))
}

/// Whether `row`, which is taken for data, has a gap and only such numbers as count replicates.
pub(super) fn may_count_replicates(grid: &Grid, shape: &Shape, row: usize) -> bool {
    let Some([kinds, next]) = shape.kinds.get(row..row + 2) else {
        return false;
    };
    let is_gap = |at: &usize| kinds[*at] == Kind::Empty && next[*at] != Kind::Empty;
    let has_gap = shape.used_columns.iter().any(is_gap);
    let counts = |row: usize| {
        let mut numbers: Vec<f64> = grid.row(row).filter_map(value).collect();
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        let mut counted = numbers.iter().zip(1..);
        numbers.len() > 1 && counted.all(|(number, count)| *number == f64::from(count))
    };
    let is_small = |number: f64| number.fract() == 0.0 && number <= grid.width as f64;
    has_gap && counts(row) && !grid.row(row + 1).filter_map(value).all(is_small)
}
