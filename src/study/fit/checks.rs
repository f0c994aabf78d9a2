//! The requests that cannot be met.

use std::cmp::Ordering;

use super::problem::{Condition, Problem};
use super::request::{Fitting, Free, Size};
use crate::model::{Geometry, Tissue};
use crate::study::StudyError;
use crate::study::overrides::canonical;
use crate::study::sweep::check_name;
use crate::support::text::{exact, significant};
use crate::table::counted;

pub(super) const MOST_CONDITIONS: usize = 2000;
const MOST_PARAMETERS: usize = 2000;
/// Of those that are fitted, and so of the parameters that one condition can have.
const MOST_NAMES: usize = 200;
const MOST_OBSERVED: usize = 50;
/// Of each point times the parameters of its condition.
const MOST_DERIVATIVES: usize = 20_000_000;
/// A gap before some data is suspect if it is this many times the span of all the rest.
const LATE: f64 = 20.0;

pub(super) fn refuse<T>(message: impl Into<String>) -> Result<T, StudyError> {
    Err(StudyError::new(message))
}

impl Fitting {
    pub(super) fn check(&self, tissue: &Tissue) -> Result<(), StudyError> {
        self.check_names()?;
        self.check_columns(tissue)?;
        self.free.iter().try_for_each(check_bounds)
    }

    fn check_columns(&self, tissue: &Tissue) -> Result<(), StudyError> {
        if self.weights.is_some() && self.sigma.is_some() {
            return refuse("give `weights` or `sigma`, not both");
        }
        if self.observed.len() > MOST_OBSERVED {
            return refuse(format!(
                "a fit has a limit of {MOST_OBSERVED} observed columns"
            ));
        }
        match &self.size {
            Some((Size::Volume, _)) if tissue.geometry() == Geometry::Disc => {
                refuse("a disc has no `volume`; give its area")
            }
            Some((_, wells)) if wells.is_empty() => refuse("the list of columns of sizes is empty"),
            Some((_, wells)) if wells.len() > 1 && !self.observed.is_empty() => refuse(
                "`observe` needs a row for each measurement of a well, and so a single column of sizes; see `melt`",
            ),
            None if self.observed.is_empty() => refuse(
                "there is nothing to compare with the data: name a column of sizes, or one to `observe`",
            ),
            None if self.is_relative || self.sigma.is_some() => refuse(
                "`relative` and `sigma` apply to the size, which this fit does not have; use `weights`, or observe a logarithm",
            ),
            _ => Ok(()),
        }
    }

    fn check_names(&self) -> Result<(), StudyError> {
        if self.free.is_empty() {
            return refuse(
                "there is nothing to fit: give `free` some names and bounds, as in free: #{ lp: [0.1, 10] }",
            );
        }
        if self.free.len() > MOST_NAMES {
            return refuse(format!("a fit has a limit of {MOST_NAMES} names to fit"));
        }
        let mut seen = Vec::new();
        let names = self
            .free
            .iter()
            .map(|free| &free.name)
            .chain(self.read.iter().map(|(name, _)| name));
        for name in names {
            if seen.contains(&canonical(name)) {
                return refuse(format!(
                    "`{name}` is given twice; it can be shared, free for each condition, or read from a column, but only one of these"
                ));
            }
            seen.push(canonical(name));
        }
        Ok(())
    }
}

fn check_bounds(free: &Free) -> Result<(), StudyError> {
    let Free {
        name,
        bounds: [low, high],
        ..
    } = free;
    if low.partial_cmp(high) != Some(Ordering::Less) {
        return refuse(format!(
            "the bounds of `{name}` must be two different numbers, with the lower first, but are [{}, {}]",
            exact(*low),
            exact(*high)
        ));
    }
    Ok(())
}

/// Refuses what cannot be fitted in `tissue`.
pub(super) fn check_free(free: &Free, tissue: &Tissue) -> Result<(), StudyError> {
    let (name, [low, high]) = (&free.name, free.bounds);
    check_number(tissue, name)?;
    // Bounds that hold no allowed value would otherwise show only as every trial failing.
    let objection = [high.min(f64::MAX), low.next_up()]
        .into_iter()
        .find_map(|bound| tissue.objection(name, bound));
    match objection.filter(|_| low != 0.0) {
        Some(objection) => refuse(format!("the bounds allow too much: {objection}")),
        None => Ok(()),
    }
}

/// Refuses a name that `tissue` lacks, or has a law for.
pub(super) fn check_number(tissue: &Tissue, name: &str) -> Result<(), StudyError> {
    check_name(tissue, name)?;
    let law = tissue.law(name);
    if law.is_some_and(|law| law.as_number().is_none()) {
        return refuse(format!(
            "`{name}` is a law, and only numbers can be fitted; put its numbers in `params` and free those"
        ));
    }
    Ok(())
}

pub(super) fn check_solvable(problem: &Problem) -> Result<(), StudyError> {
    let (points, count) = (problem.points(), problem.parameters.len());
    if count == 0 {
        return refuse("there is nothing to fit: no condition has a free parameter");
    }
    let derivatives = |condition: &Condition| condition.points.len() * condition.parameters.len();
    if count > MOST_PARAMETERS
        || problem.conditions.iter().map(derivatives).sum::<usize>() > MOST_DERIVATIVES
    {
        return refuse(format!(
            "a fit of {count} parameters to {points} points is too large: the limits are {MOST_PARAMETERS} parameters, and {MOST_DERIVATIVES} for the points times the parameters that each depends on"
        ));
    }
    if points < count {
        return refuse(format!(
            "{} cannot determine {count} parameters; free fewer, or add data",
            counted(points, "point")
        ));
    }
    for condition in &problem.conditions {
        let (start, first) = (latest_start(problem, condition), condition.first_time());
        if first < start {
            let what = if problem.parameter_of(condition, "t0").is_some() {
                "the upper bound of `t0`"
            } else {
                "the tissue's `t0`"
            };
            let [start, first] = [start, first].map(|time| significant(time, 9));
            return refuse(format!(
                "the data{} begin at t = {first}, before {what}, which is {start}; lower that, or filter out the earlier rows",
                condition.aside()
            ));
        }
    }
    Ok(())
}

fn latest_start(problem: &Problem, condition: &Condition) -> f64 {
    let free = problem.parameter_of(condition, "t0");
    free.map_or(condition.tissue.start_time(), |free| free.high)
}

/// Data that lie far from the start, and from all earlier data, are likely to be on another clock,
/// such as a spreadsheet's serial dates.
pub(super) fn late_start(problem: &Problem) -> Option<String> {
    let mut ages = Vec::new();
    for condition in &problem.conditions {
        let start = latest_start(problem, condition);
        ages.extend(condition.points.iter().map(|point| point.time - start));
    }
    ages.sort_by(f64::total_cmp);
    problem.conditions.iter().find_map(|condition| {
        let (start, first) = (latest_start(problem, condition), condition.first_time());
        let age = first - start;
        let earlier = ages[..ages.partition_point(|other| *other < age)].last();
        let (before, after) = (earlier.copied().unwrap_or(0.0), ages.last()? - age);
        (after > 0.0 && age - before > LATE * (before + after)).then(|| {
            let whose = earlier.map_or_else(String::new, |_| condition.aside());
            let [start, first] = [start, first].map(|time| significant(time, 9));
            format!("the data{whose} begin at t = {first}, long after the tissue's `t0` of {start}; if the times are on another clock, set `t0` or shift them")
        })
    })
}

/// A warning for each name whose fitted value stands for numbers that differ between the conditions' tissues.
/// Where they do not differ, or each has a value of its own, they are only starts.
pub(super) fn merged_numbers(problem: &Problem) -> Vec<String> {
    let owners = problem.owners();
    let warning = |place: usize| {
        let name = &problem.parameters[place].name;
        let mut numbers = owners[place].iter().filter_map(|owner| {
            let condition = &problem.conditions[*owner];
            Some((condition.tissue.number(name)?, condition))
        });
        let first = numbers.next()?;
        let other = numbers.find(|(number, _)| *number != first.0)?;
        let [first, other] = [first, other]
            .map(|(number, condition)| format!("{}{}", significant(number, 6), condition.aside()));
        Some(format!(
            "one fitted `{}` replaces the tissues' own values, which differ: {first}, and {other}; to keep a condition's own, fit the rest with `each` and `only`",
            problem.parameters[place].label()
        ))
    };
    let first_warning = |places: Vec<usize>| places.into_iter().find_map(warning);
    problem
        .namesakes()
        .into_iter()
        .filter_map(first_warning)
        .collect()
}
