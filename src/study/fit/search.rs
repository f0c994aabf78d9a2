//! Many rough descents, and one careful one from the best of them.

use super::descent::{Minimum, Stopping, descend};
use super::jacobian::Scheme;
use super::objective::{Objective, Trial};
use super::parameter::Parameter;
use super::problem::Problem;
use super::subsample::Subsample;
use crate::study::StudyError;
use crate::study::workers::Pool;

pub(super) const TASK: &str = "fit";
const ROUGH_TOL: f64 = 1e-5;
const ROUGH: Stopping = Stopping {
    scheme: Scheme::Forward,
    gain: 1e-3,
    rounds: 1,
};
const CAREFUL: Stopping = Stopping {
    scheme: Scheme::Central,
    gain: 1e-6,
    rounds: 4,
};
/// Until a descent has found its valley, no one column counts as fitted more closely than this share of its
/// size. Otherwise the first to fit well would outweigh the rest, and hold the descent to a narrow path.
const FIRST_CLOSEST: f64 = 0.02;
/// Sketched descents that end within this distance of each other in every position have found one minimum.
const SAME_PLACE: f64 = 0.02;
/// Points whose cost is looked at, for each one that a descent starts from.
const SCREENED: usize = 12;
/// How many times the starts are tried again because their result changed the axes.
const REPEATS: usize = 3;

pub(super) struct Found {
    pub best: Minimum,
    /// The failure of the model that stopped the careful descent, if one did.
    pub obstacle: Option<StudyError>,
    /// Where each rough descent ended, best first.
    pub ends: Vec<Minimum>,
    pub starts: usize,
    pub seed: u64,
}

impl Found {
    pub fn is_converged(&self) -> bool {
        self.obstacle.is_none() && !self.best.is_unfinished
    }
}

/// Finds the minimum. It leaves `problem` with the axes and the absences that suit it.
pub(super) fn search(
    problem: &mut Problem,
    pool: &Pool,
    starts: usize,
    seed: u64,
) -> Result<Found, StudyError> {
    problem.discount_zeros(None);
    rescale(problem, pool, &problem.own_values())?;
    let mut ends = rough_ends(problem, pool, &problem.own_values(), starts, seed)?;
    for _ in 0..REPEATS {
        let best = problem.values(&ends[0].position);
        if !rescale(problem, pool, &best)? {
            break;
        }
        ends = rough_ends(problem, pool, &best, starts, seed)?;
    }
    let (mut best, mut obstacle) = polish(problem, pool, &ends)?;
    if reweigh(problem, pool, &best.position, &mut ends)? {
        (best, obstacle) = polish(problem, pool, &ends)?;
    }
    pool.monitor.report(TASK, 0.95);
    Ok(Found {
        best,
        obstacle,
        ends,
        starts,
        seed,
    })
}

fn rough_objective<'a>(problem: &'a Problem, pool: &'a Pool) -> Objective<'a> {
    Objective::new(problem, pool, ROUGH_TOL.max(problem.tol))
}

/// Suits the axes to the sizes that the parameters have at `values`, and says whether any changed.
fn rescale(problem: &mut Problem, pool: &Pool, values: &[f64]) -> Result<bool, StudyError> {
    let axes = rough_objective(problem, pool).better_axes(values)?;
    for (places, axis) in &axes {
        for place in places {
            problem.parameters[*place].axis = *axis;
        }
    }
    Ok(!axes.is_empty())
}

/// Weights the columns by the zeros that are certain at `position`, and says whether that changed the cost.
/// They are counted between descents, since within one the cost would jump.
fn reweigh(
    problem: &mut Problem,
    pool: &Pool,
    position: &[f64],
    ends: &mut [Minimum],
) -> Result<bool, StudyError> {
    if problem.certain_zeros(None).iter().all(|count| *count == 0) {
        return Ok(false);
    }
    let here = rough_objective(problem, pool).at(position.to_vec())?;
    if !problem.discount_zeros(Some(&here.values)) {
        return Ok(false);
    }
    for end in &mut *ends {
        end.cost = problem.combined(&end.squares);
    }
    ends.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(true)
}

/// Where rough descents end, best first. One of them starts from `values`.
fn rough_ends(
    problem: &Problem,
    pool: &Pool,
    values: &[f64],
    starts: usize,
    seed: u64,
) -> Result<Vec<Minimum>, StudyError> {
    let (rough, own) = (rough_objective(problem, pool), problem.position(values));
    let mut ends = Vec::new();
    if let Some(subsample) = Subsample::of(problem) {
        let few = Objective {
            problem: &subsample.problem,
            ..rough
        };
        ends = follow(&rough, &subsample, &explore(&few, &own, starts, seed, 0.4)?)?;
    }
    // The model may fail for the other conditions wherever the subsample ended.
    if ends.is_empty() {
        ends = explore(&rough, &own, starts, seed, 0.8)?;
    }
    ends.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    Ok(ends)
}

/// A careful descent from the first of `ends`, and the failure of the model that stopped it, if one did.
fn polish(
    problem: &Problem,
    pool: &Pool,
    ends: &[Minimum],
) -> Result<(Minimum, Option<StudyError>), StudyError> {
    let careful = Objective::new(problem, pool, problem.tolerance_for(ends[0].cost));
    let careful = careful.with_noise_at(&ends[0].position)?;
    let stopping = Stopping {
        gain: CAREFUL.gain.min(3e-5 / problem.points() as f64),
        ..CAREFUL
    };
    let polish = |end: &Minimum| {
        descend(
            &careful,
            &mut careful.at(end.position.clone())?,
            None,
            stopping,
        )
    };
    // A point on the very edge of failure may fail at a tighter tolerance, so the next best is tried.
    let best = ends[1..].iter().fold(polish(&ends[0]), |so_far, end| {
        so_far.or_else(|_| polish(end))
    });
    let best = best.map_err(|error| error.after("the model fails at the best values found"))?;
    let obstacle = best.obstacle(&careful).cloned();
    Ok((best, obstacle))
}

/// A rough descent from `here`.
fn settle(rough: &Objective, here: Trial) -> Result<Minimum, StudyError> {
    // With many points, a small share of the cost is still a significant amount.
    let stopping = Stopping {
        gain: ROUGH.gain.min(0.03 / rough.problem.points() as f64),
        ..ROUGH
    };
    descend(
        rough,
        &mut rough.costed(here.position, here.values),
        None,
        stopping,
    )
}

/// Where descents end from `own` and from other promising starts. It brings the progress to `done`.
fn explore(
    rough: &Objective,
    own: &[f64],
    starts: usize,
    seed: u64,
    done: f64,
) -> Result<Vec<Minimum>, StudyError> {
    let first = Objective {
        closest: FIRST_CLOSEST,
        ..rough.sketched().unwrap_or(*rough)
    };
    let failure = rough.at(own.to_vec()).err();
    let others = starts - usize::from(failure.is_none());
    let mut origins = promising(&first, others, seed)?;
    match failure {
        None => origins.insert(0, own.to_vec()),
        Some(failure) if origins.is_empty() => {
            return Err(failure.after("the model fails at every point tried within the bounds; at the tissue's own values"));
        }
        Some(_) => {}
    }
    let halfway = f64::midpoint(0.1, done);
    let begun = rough
        .pool
        .map_showing(TASK, (0.1, halfway), origins.len(), |start| {
            let mut here = first.at(origins[start].clone())?;
            if rough.problem.has_several() || first.is_sketch {
                descend(&first, &mut here, None, ROUGH)?;
            }
            Ok(here)
        })?;
    let begun: Vec<Trial> = begun.into_iter().collect::<Result<_, StudyError>>()?;
    let leads = match first.is_sketch {
        true => distinct(begun),
        false => begun.into_iter().map(|here| (here, 1)).collect(),
    };
    let ends = rough
        .pool
        .map_showing(TASK, (halfway, done), leads.len(), |lead| {
            let (here, starts) = leads[lead].clone();
            let here = if first.is_sketch {
                rough.at(here.position)?
            } else {
                here
            };
            Ok(vec![settle(rough, here)?; starts])
        })?;
    // A sketch can get through where a proper solve fails.
    let is_fatal = |failure: &StudyError| !first.is_sketch || failure.is_interrupted();
    let has_any = ends.iter().any(Result::is_ok);
    let kept = ends
        .into_iter()
        .filter(|end| !has_any || end.as_ref().err().is_none_or(is_fatal));
    Ok(kept.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The best of each group of `trials` that lie together, and how many are in it.
fn distinct(mut trials: Vec<Trial>) -> Vec<(Trial, usize)> {
    trials.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut leads: Vec<(Trial, usize)> = Vec::new();
    for trial in trials {
        let is_near = |lead: &Trial| {
            let mut pairs = lead.position.iter().zip(&trial.position);
            pairs.all(|(a, b)| (a - b).abs() < SAME_PLACE)
        };
        match leads.iter_mut().find(|(lead, _)| is_near(lead)) {
            Some((_, count)) => *count += 1,
            None => leads.push((trial, 1)),
        }
    }
    leads
}

/// Where descents of the whole problem end from the subsample's `ends`, wherever the model allows one.
fn follow(
    rough: &Objective,
    subsample: &Subsample,
    ends: &[Minimum],
) -> Result<Vec<Minimum>, StudyError> {
    let (leads, mut followed) = (subsample.leads(ends), Vec::new());
    for (place, (position, starts)) in leads.iter().enumerate() {
        match rough.at(position.clone()) {
            Ok(here) => followed.extend(std::iter::repeat_n(settle(rough, here)?, *starts)),
            Err(failure) if failure.is_interrupted() => return Err(failure),
            Err(_) => {}
        }
        rough
            .pool
            .monitor
            .report(TASK, 0.4 + 0.4 * (place + 1) as f64 / leads.len() as f64);
    }
    Ok(followed)
}

/// The `count` points of lowest cost in a Latin hypercube.
fn promising(objective: &Objective, count: usize, seed: u64) -> Result<Vec<Vec<f64>>, StudyError> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut points: Vec<Vec<f64>> = vec![Vec::new(); count * SCREENED];
    let by_name = |a: &Parameter, b: &Parameter| a.name == b.name;
    for namesakes in objective.problem.parameters.chunk_by(by_name) {
        for (member, parameter) in namesakes.iter().enumerate() {
            let mut strata: Vec<usize> = (0..points.len()).collect();
            random.shuffle(&mut strata);
            for (place, (point, stratum)) in points.iter_mut().zip(&strata).enumerate() {
                // Among many wells some would always start badly, so in every other point all start alike.
                let at = match point.last() {
                    Some(alike) if member > 0 && place % 2 == 0 => *alike,
                    _ => parameter.trial((*stratum as f64 + random.f64()) / strata.len() as f64),
                };
                point.push(at);
            }
        }
    }
    let costs = objective
        .pool
        .map_showing(TASK, (0.0, 0.1), points.len(), |place| {
            objective
                .cost(&points[place])
                .filter(|cost| cost.is_finite())
        })?;
    let mut ranked: Vec<(f64, Vec<f64>)> = costs
        .into_iter()
        .zip(points)
        .filter_map(|(cost, point)| Some((cost?, point)))
        .collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(ranked
        .into_iter()
        .take(count)
        .map(|(_, point)| point)
        .collect())
}
