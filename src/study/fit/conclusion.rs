//! From the minimum to a fit: checked curves, standard errors, bands and warnings.

use super::curve::{Band, Traced};
use super::diagnosis::Diagnosis;
use super::problem::{Problem, Radii, Trials, sample};
use super::result::{Fit, Record, Search};
use super::search::Found;
use super::slopes::{Scheme, Slopes};
use super::spread::{Spread, quantile};
use crate::solver::{Options, Run};
use crate::study::StudyError;
use crate::study::workers::Pool;
use crate::support::text::significant;

const CURVE_INTERVALS: usize = 120;
/// Descents that end within this share of the least cost found the same minimum.
const AGREEMENT: f64 = 0.02;

pub(super) fn conclude(
    problem: Problem,
    found: &Found,
    pool: &Pool,
    mut warnings: Vec<String>,
) -> Result<Fit, StudyError> {
    let position = &found.best.position;
    let runs = checked_runs(&problem, position, pool, &mut warnings)?;
    let fitted = runs
        .iter()
        .zip(&problem.conditions)
        .map(|(run, condition)| sample(run, &condition.times));
    let fitted: Radii = fitted.collect::<Result<_, _>>()?;
    let curve_times: Vec<Vec<f64>> = runs.iter().map(plot_times).collect();
    let trials = Trials {
        extra_times: &curve_times,
        ..Trials::new(&problem, pool, problem.tol)
    };
    let here = trials.radii(position)?;
    let slopes = trials.slopes(position, &here, Scheme::Central, |_| true)?;
    let spread = Spread::new(slopes.jacobian(&trials), problem.cost(&fitted), problem.tol)
        .ok_or_else(|| StudyError::new("the residuals are too large to compute with; check the units of the data and the weights"))?;

    let pairs = fitted.iter().flatten().zip(
        here.iter()
            .zip(&fitted)
            .flat_map(|(all, data)| &all[..data.len()]),
    );
    let discrepancy = pairs
        .map(|(checked, trial)| (trial / checked - 1.0).abs())
        .fold(0.0, f64::max);
    if discrepancy > (100.0 * problem.tol).max(1e-4) {
        warnings.push(format!(
            "the solves behind the search differ from a checked run by {} of the radius, so the estimates may be inexact; try a smaller `tol`",
            significant(discrepancy, 2)
        ));
    }
    let notes = vec![String::new(); position.len()];
    let notes = Diagnosis {
        problem: &problem,
        found,
        spread: &spread,
        notes,
        warnings: &mut warnings,
    }
    .run();
    let mut traced = Vec::new();
    for (place, (fitted, times)) in fitted
        .into_iter()
        .zip(curve_times.iter().cloned())
        .enumerate()
    {
        let radii = sample(&runs[place], &times)?;
        let [confidence, prediction] = bands(&problem, place, &radii, &slopes, &spread);
        traced.push(Traced {
            fitted,
            times,
            radii,
            confidence,
            prediction,
        });
    }
    let stderr = |(place, at): (usize, &f64)| {
        spread.stderr(&spread.gradient(&[(place, problem.parameters[place].rate(*at))]))
    };
    let least = found.ends[0].cost * (1.0 + AGREEMENT) + problem.cost_of_error(1e-3);
    let record = Record {
        values: problem
            .parameters
            .iter()
            .zip(position)
            .map(|(parameter, at)| parameter.value(*at))
            .collect(),
        stderr: position.iter().enumerate().map(stderr).collect(),
        correlations: spread.correlations(),
        freedom: spread.freedom,
        search: Search {
            starts: found.starts,
            seed: found.seed,
            agreeing: found.ends.iter().filter(|end| end.cost <= least).count(),
        },
        notes,
        warnings,
        traced,
        problem,
    };
    Fit::restored(record).map_err(StudyError::new)
}

fn checked_runs(
    problem: &Problem,
    position: &[f64],
    pool: &Pool,
    warnings: &mut Vec<String>,
) -> Result<Vec<Run>, StudyError> {
    let options = Options::new().monitor(pool.monitor.quiet());
    let runs = pool.map(problem.conditions.len(), |place| {
        let condition = &problem.conditions[place];
        let run = problem
            .tissue(place, position)?
            .simulate_with(condition.end(), &options);
        run.map_err(|error| {
            StudyError::from(error).after(&format!(
                "the best values found lie where the model fails{}, so narrow the bounds",
                condition.aside()
            ))
        })
    })?;
    let runs: Vec<Run> = runs.into_iter().collect::<Result<_, _>>()?;
    for (run, condition) in runs.iter().zip(&problem.conditions) {
        warnings.extend(
            run.warning()
                .map(|warning| format!("in the fitted curve{}, {warning}", condition.aside())),
        );
    }
    Ok(runs)
}

/// Even times, and both sides of each change so that a jump is drawn upright.
fn plot_times(run: &Run) -> Vec<f64> {
    let (start, end) = (run.start_time(), run.end_time());
    let even = (0..=CURVE_INTERVALS)
        .map(|step| start + (end - start) * step as f64 / CURVE_INTERVALS as f64);
    let changes = run
        .changes()
        .into_iter()
        .flat_map(|(time, _)| [time - 1e-9 * (end - start), time]);
    let mut times: Vec<f64> = even
        .chain(changes)
        .map(|time| time.clamp(start, end))
        .collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// The 95% bands for the curve and for a new measurement, by linear propagation of the covariance.
fn bands(
    problem: &Problem,
    place: usize,
    radii: &[f64],
    slopes: &Slopes,
    spread: &Spread,
) -> [Band; 2] {
    let weights = &problem.conditions[place].weights;
    let scatter = spread.variance * weights.iter().map(|weight| weight.recip()).sum::<f64>()
        / weights.len() as f64;
    let slope = |parameter: usize, point: usize| {
        let slope = slopes.0[parameter][place].get(weights.len() + point);
        slope.copied().unwrap_or(0.0)
    };
    let stderr = |point: usize| {
        spread.stderr(
            &(0..slopes.0.len())
                .map(|parameter| slope(parameter, point))
                .collect::<Vec<_>>(),
        )
    };
    let errors: Vec<f64> = (0..radii.len()).map(stderr).collect();
    let reach = quantile(0.95, spread.freedom);
    [0.0, scatter].map(|scatter| {
        let edge = |side: f64| {
            let at = |(radius, error): (&f64, &f64)| match side
                * reach
                * (error * error + scatter).sqrt()
            {
                shift if !shift.is_finite() => f64::NAN,
                shift if problem.is_relative => radius * shift.exp(),
                shift => (radius + shift).max(0.0),
            };
            radii.iter().zip(&errors).map(at).collect()
        };
        Band {
            low: edge(-1.0),
            high: edge(1.0),
        }
    })
}
