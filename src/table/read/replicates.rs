//! Columns that share one heading.

use std::ops::RangeInclusive;

use super::grid::Grid;
use super::naming::{Heading, joined};
use super::shape::Shape;

/// A heading that covers several columns of numbers becomes "Drug 1", "Drug 2".
pub(super) fn number(
    grid: &Grid,
    shape: &Shape,
    row: usize,
    headings: &mut [Heading],
    warnings: &mut Vec<String>,
) {
    let merged = grid.merged_across(row);
    let mut runs: Vec<RangeInclusive<usize>> = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        let carries_on = |run: &&mut RangeInclusive<usize>| {
            let is_same = heading.text.is_empty() || heading.text == headings[*run.start()].text;
            let is_beside = shape.is_numeric(*run.start()) && shape.is_numeric(column);
            is_same && run.end() + 1 == column && (merged.contains(&column) || is_beside)
        };
        match runs.last_mut().filter(carries_on) {
            Some(run) => *run = *run.start()..=column,
            None if !heading.text.is_empty() => runs.push(column..=column),
            None => {}
        }
    }
    runs.retain(|run| run.clone().filter(|at| shape.is_numeric(*at)).count() > 1);
    let has_several = runs.len() > 1;
    let width = |run: &RangeInclusive<usize>| run.end() - run.start();
    let is_even = has_several && runs.iter().all(|run| width(run) == width(&runs[0]));
    let mut is_told = false;
    for run in runs {
        let (first, second) = (*run.start(), run.start() + 1);
        let is_repeated = !headings[second].text.is_empty();
        // One unnamed column may be anything, and so may those that follow the days.
        let is_plain = has_several || *run.end() > second;
        let is_days = first == shape.key_column() && !is_repeated && !is_even;
        if !merged.contains(&second) && (!is_plain || is_days) {
            continue;
        }
        let Heading {
            text, mut levels, ..
        } = headings[first].clone();
        if joined(&levels) != text {
            levels = vec![text.clone()];
        }
        for (column, count) in run.zip(1..).filter(|(column, _)| shape.is_numeric(*column)) {
            let levels = [&levels[..], &[format!("{count}")]].concat();
            headings[column] = Heading {
                text: joined(&levels),
                levels,
                aliases: Vec::new(),
            };
        }
        if is_repeated && !std::mem::replace(&mut is_told, true) {
            warnings.push(format!(
                "several columns are headed `{text}`, so they were numbered as replicates, such as `{}`",
                headings[second].text
            ));
        }
    }
}
