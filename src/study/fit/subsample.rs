//! A few of a plate's wells, which try every start on behalf of the rest.
//!
//! Most of a descent's steps go into finding a valley, and a few wells show the same valleys as all do.

use std::collections::{BTreeSet, HashSet};

use super::descent::Minimum;
use super::problem::{Condition, Problem};
use super::quantity::Point;

/// This many conditions are spaced evenly through the data, besides one of each kind.
const SPACED: usize = 8;
/// A subsample saves little unless the conditions are this many times as many.
const OUTNUMBERED: usize = 2;
/// Descents that end this near, in position, found the same place.
const SAME_PLACE: f64 = 0.01;

pub(super) struct Subsample {
    /// It has all of the parameters, and only some of the conditions.
    pub problem: Problem,
    is_sampled: Vec<bool>,
}

impl Subsample {
    /// `None` unless there are many conditions that are alike.
    pub fn of(whole: &Problem) -> Option<Self> {
        let (owners, mut kinds) = (whole.owners(), HashSet::new());
        let kind = |condition: &Condition| {
            // A parameter of its own makes it no different from a well that has its own too.
            let parameters = condition
                .parameters
                .iter()
                .map(|own| match owners[*own].len() {
                    1 => whole.parameters[*own].name.clone(),
                    _ => whole.parameters[*own].label(),
                });
            let quantities = condition
                .points
                .iter()
                .map(|Point { quantity, .. }| *quantity);
            let tissue = condition.tissue.to_string();
            (
                Vec::from_iter(parameters),
                BTreeSet::from_iter(quantities),
                tissue,
            )
        };
        let spacing = whole.conditions.len().div_ceil(SPACED);
        let conditions: Vec<&Condition> = (whole.conditions.iter().enumerate())
            .filter(|(place, condition)| kinds.insert(kind(condition)) || place % spacing == 0)
            .map(|(_, condition)| condition)
            .collect();
        if OUTNUMBERED * conditions.len() > whole.conditions.len() {
            return None;
        }
        let mut problem = Problem {
            quantities: whole.quantities.clone(),
            conditions: conditions.into_iter().cloned().collect(),
            parameters: whole.parameters.clone(),
            tol: whole.tol,
            time_label: String::new(),
        };
        problem.tally();
        problem.discount_zeros(None);
        let is_sampled: Vec<bool> = problem.owners().iter().map(|own| !own.is_empty()).collect();
        // With little to spare, the subsample could fit exactly in places that mean nothing.
        let count = is_sampled.iter().filter(|is_sampled| **is_sampled).count();
        (problem.points() >= 2 * count).then_some(Self {
            problem,
            is_sampled,
        })
    }

    /// The different places that the subsample found, each with the number of `ends` there.
    /// A parameter that it lacks is given the median of its namesakes.
    pub fn leads(&self, ends: &[Minimum]) -> Vec<(Vec<f64>, usize)> {
        let mut leads: Vec<(Vec<f64>, usize)> = Vec::new();
        for end in ends {
            let mut position = end.position.clone();
            for namesakes in self.problem.namesakes() {
                let (known, lacking): (Vec<usize>, Vec<usize>) =
                    namesakes.iter().partition(|place| self.is_sampled[**place]);
                let mut known = Vec::from_iter(known.iter().map(|place| position[*place]));
                known.sort_by(f64::total_cmp);
                for place in lacking {
                    position[place] = known[known.len() / 2];
                }
            }
            let is_same = |other: &[f64]| {
                other
                    .iter()
                    .zip(&position)
                    .all(|(a, b)| (a - b).abs() < SAME_PLACE)
            };
            match leads.iter_mut().find(|(other, _)| is_same(other)) {
                Some((_, count)) => *count += 1,
                None => leads.push((position, 1)),
            }
        }
        leads
    }
}
