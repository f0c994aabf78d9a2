//! Signs that the scatter about the curve understates the errors of the data.

use std::collections::BTreeMap;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::covariance::{Covariance, ErrorSize};
use super::problem::{Condition, Problem, Values};
use super::quantity::RADIUS;
use crate::support::text::{and, significant};

/// Independent errors give a correlation this many of its standard errors above zero once in a thousand fits.
const UNLIKELY_CORRELATION: f64 = 3.1;
/// A weaker correlation widens the true intervals by under a third.
const WEAK_CORRELATION: f64 = 0.25;
/// The chance of residuals so small, if `sigma` is right.
const UNLIKELY_SMALL: f64 = 0.01;
/// Two columns whose errors have a weaker correlation widen the true intervals by under a quarter.
const WEAK_SHARING: f64 = 0.5;
/// With fewer degrees of freedom, a column's errors can seem far smaller than they are.
const FEW: f64 = 3.0;

/// The place and the weighted residual of each point of one quantity.
fn residuals(
    problem: &Problem,
    fitted: &Values,
    place: usize,
    quantity: usize,
) -> Vec<(usize, f64)> {
    let condition = &problem.conditions[place];
    let all = problem.misses(place, &fitted[place]).enumerate();
    let own = all.filter(|(point, _)| condition.points[*point].quantity == quantity);
    own.map(|(point, miss)| (point, miss * condition.weights[point].sqrt()))
        .collect()
}

/// Whether `pairs` of independent errors would hardly ever give this correlation, and it is above `weak`.
fn is_real(correlation: f64, pairs: usize, weak: f64) -> bool {
    correlation > weak.max(UNLIKELY_CORRELATION / (pairs as f64).sqrt())
}

/// Residuals at neighbouring times that are alike count for fewer points than they are.
pub(super) fn patterns(problem: &Problem, fitted: &Values) -> Vec<String> {
    let pattern = |quantity: usize| {
        let (mut products, mut squares, mut pairs) = (0.0, 0.0, 0);
        for (place, condition) in problem.conditions.iter().enumerate() {
            let pooled = |replicates: &[(usize, f64)]| {
                let total: f64 = replicates.iter().map(|(_, residual)| residual).sum();
                total / (replicates.len() as f64).sqrt()
            };
            let series: Vec<f64> = residuals(problem, fitted, place, quantity)
                .chunk_by(|a, b| condition.points[a.0] == condition.points[b.0])
                .map(pooled)
                .collect();
            for pair in series.windows(2).filter(|pair| pair != &[0.0; 2]) {
                products += pair[0] * pair[1];
                squares += f64::midpoint(pair[0].powi(2), pair[1].powi(2));
                pairs += 1;
            }
        }
        let correlation = products / squares;
        let whose = match problem.is_observing() {
            true => format!(" of `{}`", problem.quantities[quantity].name),
            false => String::new(),
        };
        is_real(correlation, pairs, WEAK_CORRELATION).then(|| {
            format!(
                "the residuals{whose} follow a pattern in time (neighbours have a correlation of {correlation:.2}), so the model misses something or the errors are not independent, and the standard errors and intervals are too narrow; see `plot_residuals()`"
            )
        })
    };
    problem.measured().filter_map(pattern).collect()
}

/// Columns that err together, as the radii of one spheroid do, count for fewer points than they are.
pub(super) fn shared_errors(problem: &Problem, fitted: &Values) -> Option<String> {
    let by_row = |quantity: usize| {
        let mut rows = BTreeMap::new();
        for (place, condition) in problem.conditions.iter().enumerate() {
            let own = residuals(problem, fitted, place, quantity).into_iter();
            let erring = own.filter(|(_, residual)| *residual != 0.0);
            rows.extend(erring.map(|(point, residual)| (condition.rows[point], residual)));
        }
        (&problem.quantities[quantity].name, rows)
    };
    let columns = Vec::from_iter(
        problem
            .measured()
            .filter(|_| problem.has_several())
            .map(by_row),
    );
    let mut found = Vec::new();
    for (place, (name, rows)) in columns.iter().enumerate() {
        for (other, others) in &columns[place + 1..] {
            let (mut products, mut squares, mut pairs) = (0.0, [0.0; 2], 0);
            for (a, b) in rows
                .iter()
                .filter_map(|(row, a)| Some((a, others.get(row)?)))
            {
                products += a * b;
                squares = [squares[0] + a * a, squares[1] + b * b];
                pairs += 1;
            }
            let correlation = products / f64::sqrt(squares[0] * squares[1]);
            if is_real(correlation.abs(), pairs, WEAK_SHARING) {
                found.push(format!("{correlation:.2} for `{name}` with `{other}`"));
            }
        }
    }
    (!found.is_empty()).then(|| {
        format!(
            "the residuals in one row are correlated ({}), and the standard errors and intervals take them as independent, so they may be too narrow",
            and(&found)
        )
    })
}

/// The names of the columns, among several, that have too few points to show the size of their errors.
pub(super) fn scarce(problem: &Problem, errors: &[ErrorSize]) -> Option<String> {
    let is_scarce = |quantity: &usize| problem.has_several() && errors[*quantity].freedom < FEW;
    let name = |quantity: usize| format!("`{}`", problem.quantities[quantity].name);
    let names: Vec<String> = problem.measured().filter(is_scarce).map(name).collect();
    (!names.is_empty()).then(|| and(&names))
}

/// The likelihood has no upper limit if the parameters can take a column through all of its points.
pub(super) fn too_few(problem: &Problem, covariance: &Covariance) -> Option<String> {
    Some(format!(
        "there are too few measurements of {}, other than zeros, to show the size of their errors, so the fit may follow them too closely and its standard errors and intervals may be far too narrow; add measurements, or leave the column out",
        scarce(problem, &covariance.errors)?
    ))
}

/// A start that was copied from the first measurement has that measurement's error.
pub(super) fn start_from_data(problem: &Problem) -> Option<String> {
    let is_copied = |condition: &&Condition| {
        let tissue = &condition.tissue;
        ["R0", "t0"]
            .iter()
            .all(|name| problem.parameter_of(condition, name).is_none())
            && condition.places_of(RADIUS).next().is_some_and(|first| {
                condition.points[first].time == tissue.start_time()
                    && (condition.measured[first] / tissue.start_radius() - 1.0).abs() < 1e-9
            })
    };
    let condition = problem.conditions.iter().find(is_copied)?;
    Some(format!(
        "`R0` is fixed at the first measurement{}, whose own error the standard errors and intervals leave out; free `R0` unless that measurement is exact",
        condition.aside()
    ))
}

/// With weights from `sigma`, the variance should be near 1.
pub(super) fn below_sigma(ErrorSize { variance, freedom }: ErrorSize) -> Option<String> {
    let chance = ChiSquared::new(freedom).ok()?.cdf(variance * freedom);
    (chance < UNLIKELY_SMALL).then(|| {
        format!(
            "the standard errors and intervals come from the residuals, which are smaller than `sigma` implies; if `sigma` is the error of each row, they are {} times too narrow",
            significant(variance.sqrt().recip(), 2)
        )
    })
}
