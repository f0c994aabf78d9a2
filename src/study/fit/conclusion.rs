//! From the minimum to a fit: checked curves, standard errors, bands and warnings.

use super::bands::{Bands, Linearised};
use super::checks::refuse;
use super::covariance::{Covariance, Information, quantile};
use super::diagnosis::Diagnosis;
use super::jacobian::Differencing;
use super::objective::{Objective, Subject};
use super::problem::{Condition, Problem, Values};
use super::quantity::{Point, RADIUS};
use super::record::{LocalMinimum, Record, Search, Traced};
use super::request::Fitting;
use super::result::Fit;
use super::scatter;
use super::search::Found;
use crate::solver::{Options, Run};
use crate::study::StudyError;
use crate::study::overrides::Overrides;
use crate::study::workers::Pool;
use crate::support::text::significant;

const CURVE_INTERVALS: usize = 120;
/// Descents that end within this share of the least cost, and within the variance, found the same minimum.
const AGREEMENT: f64 = 0.02;
/// Other minima are kept if an interval of this level should hold them.
const KEPT_LEVEL: f64 = 0.9999;
const MOST_KEPT: usize = 100;
/// As in the solver, a profile is allowed this many times the error of the radius.
const PROFILE_ALLOWANCE: f64 = 100.0;

pub(super) fn conclude(
    fitting: &Fitting,
    problem: Problem,
    found: &Found,
    pool: &Pool,
    mut warnings: Vec<String>,
) -> Result<Fit, StudyError> {
    let position = &found.best.position;
    let runs = checked_runs(&problem, position, pool, &mut warnings)?;
    warnings.extend(overridden(fitting, &problem, &runs, pool));
    let quantities = Vec::from_iter(0..problem.quantities.len());
    let curve_times: Vec<Vec<f64>> = runs.iter().map(plot_times).collect();
    // Each solve serves both the data and the curves.
    let points: Vec<Vec<Point>> = (problem.conditions.iter().zip(&curve_times))
        .map(|(condition, times)| {
            [&condition.points[..], &Point::grid(times, &quantities)].concat()
        })
        .collect();
    let subjects: Vec<Subject> = (problem.conditions.iter().zip(&points))
        .map(|(condition, points)| Subject {
            points,
            ..Subject::of(condition)
        })
        .collect();
    let checked = pool.try_map(runs.len(), |place| {
        subjects[place].sample(&problem, &runs[place])
    })?;
    let fitted: Values = (subjects.iter().zip(&checked))
        .map(|(subject, values)| values[..subject.required].to_vec())
        .collect();
    let objective = Objective::new(&problem, pool, problem.tol).with_noise_at(position)?;
    let here = objective.values(&subjects, position)?;
    let jacobian = objective.jacobian(&subjects, position, &here, Differencing::PRECISE)?;
    let information = Information::new(&problem, &jacobian, &fitted, objective.noise);
    if !information.is_sound(&problem) {
        return refuse(
            "the residuals are too large to compute with; check the units of the data and the weights",
        );
    }
    let (cost, covariance) = (information.cost, Covariance::new(&problem, &information));

    warnings.extend(discrepancy(&problem, &fitted, &here));
    let notes = Diagnosis {
        problem: &problem,
        objective: &Objective::new(&problem, pool, problem.tolerance_for(cost)),
        found,
        fitted: &fitted,
        unmeasured: &jacobian.unmeasured,
        covariance: &covariance,
        notes: vec![String::new(); position.len()],
        warnings: &mut warnings,
    }
    .run()?;
    if covariance.freedom > 0 {
        warnings.extend(scatter::too_few(&problem, &covariance));
    }
    if problem.has_scatter(cost) && covariance.freedom > 0 {
        warnings.extend(absent_layers(&problem, &fitted, &covariance));
        warnings.extend(scatter::patterns(&problem, &fitted));
        warnings.extend(scatter::shared_errors(&problem, &fitted));
        warnings.extend(scatter::start_from_data(&problem));
        if fitting.sigma.is_some() {
            warnings.extend(scatter::below_sigma(covariance.errors[RADIUS]));
        }
    }
    let bands = Bands::new(&problem, &covariance);
    let trace = |(place, times): (usize, Vec<f64>)| {
        let model = Linearised {
            subject: subjects[place],
            values: &checked[place],
            derivatives: &jacobian.blocks[place],
        };
        let like = &problem.conditions[place..=place];
        let curve = |quantity: &usize| bands.of(&model, model.subject.required, *quantity, like);
        let curves = quantities.iter().map(curve).collect();
        Traced { times, curves }
    };
    let traced = curve_times.into_iter().enumerate().map(trace).collect();
    let stderr = |(place, at): (usize, &f64)| {
        covariance.stderr(&[(place, problem.parameters[place].rate(*at))])
    };
    let record = Record {
        values: problem.values(position),
        stderr: position.iter().enumerate().map(stderr).collect(),
        correlations: covariance.correlations(),
        search: search(&problem, found, &covariance),
        freedom: covariance.freedom,
        variances: covariance.variances,
        errors: covariance.errors,
        information: Some(information),
        former_information: None,
        notes,
        warnings,
        fitted,
        traced,
        problem,
    };
    Fit::restored(record).map_err(StudyError::new)
}

/// Says so if the unchecked solves, which gave `here`, were much less accurate than they should be.
fn discrepancy(problem: &Problem, fitted: &Values, here: &Values) -> Option<String> {
    problem.measured().find_map(|quantity| {
        let own = &problem.quantities[quantity];
        let mut largest: f64 = 0.0;
        for ((condition, checked), trial) in problem.conditions.iter().zip(fitted).zip(here) {
            let share = |place: usize| (trial[place] - checked[place]).abs() / own.size(checked[place]);
            largest = condition.places_of(quantity).map(share).fold(largest, f64::max);
        }
        let (allowance, what) = match quantity {
            RADIUS => (1.0, "the radius".to_owned()),
            _ => (PROFILE_ALLOWANCE, format!("the largest `{}`", own.name)),
        };
        (largest > allowance * (100.0 * problem.tol).clamp(1e-4, 1e-3)).then(|| {
            format!(
                "the solves behind the search differ from a checked run by {} of {what}, so the estimates may be inexact; try a smaller `tol`",
                significant(largest, 2)
            )
        })
    })
}

/// Says so if the model gives exactly zero where the data are clearly not, since such points cannot steer the search.
fn absent_layers(problem: &Problem, fitted: &Values, covariance: &Covariance) -> Option<String> {
    problem.measured().find_map(|quantity| {
        let missed = |(condition, values): (&Condition, &Vec<f64>)| {
            let is_missed = |place: &usize| {
                values[*place] == 0.0 && condition.measured[*place].abs() > 3.0 * covariance.errors[quantity].variance.sqrt()
            };
            condition.places_of(quantity).filter(is_missed).count()
        };
        let count: usize = problem.conditions.iter().zip(fitted).map(missed).sum();
        (count > 1).then(|| {
            format!(
                "the model's `{}` is exactly 0 for {count} points that are clearly not. These cannot steer the search, so a better fit may exist; try a start at which it appears sooner, such as a larger `R0`",
                problem.quantities[quantity].name
            )
        })
    })
}

fn search(problem: &Problem, found: &Found, covariance: &Covariance) -> Search {
    let cost = found.best.cost;
    let least = cost + (AGREEMENT * cost).min(covariance.variance) + problem.cost_of_error(1e-4);
    Search {
        starts: found.starts,
        seed: found.seed,
        agreeing: found
            .ends
            .iter()
            .filter(|end| end.cost <= least)
            .count()
            .max(1),
        is_unconverged: !found.is_converged(),
        local_minima: local_minima(problem, found, covariance),
    }
}

fn local_minima(problem: &Problem, found: &Found, covariance: &Covariance) -> Vec<LocalMinimum> {
    let limit = quantile(KEPT_LEVEL, covariance.freedom as f64).powi(2);
    let ends = found.ends.iter().map(|end| LocalMinimum {
        values: problem.values(&end.position),
        excess: (end.cost - found.best.cost) / covariance.variance,
    });
    // Without scatter, rough descents differ by the solver's error alone.
    let is_close =
        |minimum: &LocalMinimum| minimum.excess < limit && problem.has_scatter(found.best.cost);
    ends.filter(is_close).take(MOST_KEPT).collect()
}

/// A warning for each name, fitted or read from a column, that a change overrides from the start.
fn overridden(fitting: &Fitting, problem: &Problem, runs: &[Run], pool: &Pool) -> Vec<String> {
    let free = fitting.free.iter().map(|free| (&free.name, true));
    let read = fitting.read.iter().map(|(name, _)| (name, false));
    let overrides: Vec<Overrides> = runs
        .iter()
        .map(|run| Overrides::of(run.tissue(), &pool.monitor))
        .collect();
    let warning = |(name, is_free): (&String, bool)| {
        let is_given = |place: &usize| {
            !is_free
                || problem
                    .parameter_of(&problem.conditions[*place], name)
                    .is_some()
        };
        let values = if is_free {
            "its fitted value"
        } else {
            "the value in its column"
        };
        let found: Vec<(usize, String)> = (0..runs.len())
            .filter(is_given)
            .filter_map(|place| Some((place, overrides[place].warning(name, values)?)))
            .collect();
        let (place, warning) = found.first()?;
        let label = &problem.conditions[*place].label;
        Some(match found.len() {
            all if all == runs.len() => warning.clone(),
            1 => format!("for {label}, {warning}"),
            some => format!(
                "in {some} of {} conditions, the first being {label}, {warning}",
                runs.len()
            ),
        })
    };
    free.chain(read).filter_map(warning).collect()
}

fn checked_runs(
    problem: &Problem,
    position: &[f64],
    pool: &Pool,
    warnings: &mut Vec<String>,
) -> Result<Vec<Run>, StudyError> {
    let options = Options::new().monitor(pool.monitor.quiet());
    let runs = pool.try_map(problem.conditions.len(), |place| {
        let condition = &problem.conditions[place];
        let run = Subject::of(condition).run(problem, position, &options);
        run.map_err(|error| {
            error.after(&format!(
                "the best values found lie where the model fails{}, so narrow the bounds",
                condition.aside()
            ))
        })
    })?;
    let warning = |(run, condition): (&Run, &Condition)| Some((run.warning()?, condition.aside()));
    let mut inexact = runs.iter().zip(&problem.conditions).filter_map(warning);
    if let Some((warning, aside)) = inexact.next() {
        warnings.push(match inexact.count() {
            0 => format!("in the fitted curve{aside}, {warning}"),
            more => format!("in the fitted curve{aside}, {warning}; nor was it in {more} more"),
        });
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
