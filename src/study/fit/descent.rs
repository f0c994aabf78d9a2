//! Levenberg–Marquardt in a trust region, within bounds.
//!
//! It is our own because the crates for it want a dense Jacobian and know no bounds, and a plate of
//! wells needs both the structure and the bounds to be quick.

use super::jacobian::{Differencing, Jacobian, Scheme};
use super::objective::{Objective, Trial};
use super::parameter::Parameter;
use super::step::{Quadratic, Step};
use crate::study::StudyError;

/// How far each parameter's position may move at first.
const FIRST_REACH: f64 = 0.15;
const STEPS_IN_A_ROUND: usize = 40;
/// How many times one step is shortened before the descent ends.
const SHORTENINGS: usize = 30;
/// The shares of its promised gain below which a step is poor, and above which it is good.
const POOR: f64 = 0.25;
const GOOD: f64 = 0.75;
/// A gain of this share of the most that the solver's error can do to the cost is not worth having.
const NOISE_SHARE: f64 = 0.01;
/// Halvings of the way from a minimum to a failed trial, in search of a rise in the cost.
const HALVINGS: usize = 8;

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct Stopping {
    pub scheme: Scheme,
    /// Stop when a step can lower the cost by no more than this share.
    pub gain: f64,
    /// The most rounds of steps. One follows another only while the cost is falling.
    pub rounds: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Minimum {
    pub position: Vec<f64>,
    pub cost: f64,
    /// What the cost is made from, as [`Problem::squares`](super::problem::Problem::squares) gives.
    pub squares: Vec<f64>,
    /// Whether the descent stopped while the cost was still falling.
    pub is_unfinished: bool,
    /// The nearest trial at which the model failed, and why.
    failure: Option<(Vec<f64>, StudyError)>,
}

impl Minimum {
    /// The failure that stopped the descent, if the cost does not rise on the way to it.
    /// The method takes steps that shrink against a failure for convergence.
    pub fn obstacle(&self, objective: &Objective) -> Option<&StudyError> {
        let (failed, why) = self.failure.as_ref()?;
        let highest = self.cost + objective.cost_error(self.cost);
        let (mut solved, mut failing) = (0.0, 1.0);
        for _ in 0..HALVINGS {
            let share = f64::midpoint(solved, failing);
            let ends = self.position.iter().zip(failed);
            let position: Vec<f64> = ends.map(|(from, to)| from + share * (to - from)).collect();
            match objective.cost(&position) {
                Some(cost) if cost > highest => return None,
                Some(_) => solved = share,
                None => failing = share,
            }
        }
        Some(why)
    }
}

struct Descent<'a> {
    objective: &'a Objective<'a>,
    stopping: Stopping,
    fixed: Option<usize>,
    /// The share of the conditions that each parameter belongs to. With steps measured by this,
    /// a fit of many wells takes the same path as one of few.
    metric: &'a [f64],
    reach: f64,
    latest: Option<Jacobian>,
    failures: Vec<(Vec<f64>, StudyError)>,
}

impl Descent<'_> {
    /// `None` where the model fails.
    fn attempt(&mut self, position: Vec<f64>) -> Result<Option<Trial>, StudyError> {
        match self.objective.at(position.clone()) {
            Ok(trial) => Ok(Some(trial).filter(|trial| trial.cost.is_finite())),
            Err(why) if why.is_interrupted() => Err(why),
            Err(why) => {
                self.failures.push((position, why.without_cause()));
                Ok(None)
            }
        }
    }

    /// Bends `step` along a curved valley, by taking what the model missed at its end as part of the data.
    /// `gradient` is that of the misses there.
    fn bent(model: &Quadratic, step: &Step, gradient: Vec<f64>) -> Option<Vec<f64>> {
        let expected = model.matrix.times(&step.moves);
        let corrected = Quadratic {
            gradient: gradient
                .iter()
                .zip(expected)
                .map(|(found, expected)| found - expected)
                .collect(),
            ..*model
        };
        let moves = corrected.damped(step.damping).moves;
        let bend: Vec<f64> = moves
            .iter()
            .zip(&step.moves)
            .map(|(new, old)| new - old)
            .collect();
        let share = model.length(&bend) / model.length(&step.moves);
        (share > 0.0 && share < GOOD).then(|| model.moved(&moves))
    }

    /// Takes one step from `here` if it can, and says whether another is worth trying.
    fn advance(&mut self, here: &mut Trial) -> Result<bool, StudyError> {
        let objective = self.objective;
        let wanted = Differencing {
            scheme: self.stopping.scheme,
            fixed: self.fixed,
            nearby: self.latest.as_ref(),
        };
        let jacobian =
            objective.jacobian(&objective.subjects(), &here.position, &here.values, wanted)?;
        let has_more = self.step(here, &jacobian);
        self.latest = Some(jacobian);
        has_more
    }

    fn step(&mut self, here: &mut Trial, jacobian: &Jacobian) -> Result<bool, StudyError> {
        let (objective, problem, position) = (
            self.objective,
            self.objective.problem,
            here.position.clone(),
        );
        let balance = problem.balance(&problem.squares(&here.values, objective.closest));
        let model = Quadratic {
            position: &position,
            limits: &Vec::from_iter(problem.parameters.iter().map(Parameter::limits)),
            matrix: &jacobian.information(problem, &balance),
            gradient: jacobian.gradient(problem, &balance, &here.values),
            metric: self.metric,
        };
        let cost = here.cost;
        let negligible = self.stopping.gain * cost + NOISE_SHARE * objective.cost_error(cost);
        for _ in 0..SHORTENINGS {
            let step = model.within(self.reach);
            let (promised, length) = (model.gain(&step.moves), model.length(&step.moves));
            if !(length > 0.0 && promised.is_finite()) {
                break;
            } else if promised <= 0.0 {
                self.reach = POOR * length;
                continue;
            }
            let share = |trial: &Trial| (cost - trial.cost) / promised;
            let mut found = self.attempt(model.moved(&step.moves))?;
            if let Some(trial) = found
                .as_ref()
                .filter(|trial| share(trial) < GOOD && promised > negligible)
                && let Some(bent) = Self::bent(
                    &model,
                    &step,
                    jacobian.gradient(problem, &balance, &trial.values),
                )
                && let Some(better) = self.attempt(bent)?.filter(|other| other.cost < trial.cost)
            {
                found = Some(better);
            }
            let kept = found.as_ref().map_or(f64::NEG_INFINITY, share);
            if kept < POOR {
                self.reach = length * if kept > 0.0 { 0.5 } else { POOR };
            } else if kept > GOOD {
                self.reach = self.reach.max(2.0 * length);
            }
            let has_more = promised > negligible || (step.damping > 0.0 && kept > GOOD);
            if let Some(trial) = found.filter(|_| kept > 0.0) {
                *here = trial;
                return Ok(has_more);
            } else if !has_more {
                break;
            }
        }
        Ok(false)
    }

    /// Whether it came to rest within one round of steps.
    fn round(&mut self, here: &mut Trial) -> Result<bool, StudyError> {
        for _ in 0..STEPS_IN_A_ROUND {
            if !self.advance(here)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The lowest point reached from `here`, which is moved there. The parameter that is `fixed` stays as it is.
pub(super) fn descend(
    objective: &Objective,
    here: &mut Trial,
    fixed: Option<usize>,
    stopping: Stopping,
) -> Result<Minimum, StudyError> {
    let problem = objective.problem;
    let share = |owners: &Vec<usize>| owners.len().max(1) as f64 / problem.conditions.len() as f64;
    let metric: Vec<f64> = problem.owners().iter().map(share).collect();
    let mut descent = Descent {
        objective,
        stopping,
        fixed,
        metric: &metric,
        reach: FIRST_REACH * metric.iter().sum::<f64>().sqrt(),
        latest: None,
        failures: Vec::new(),
    };
    // With many points, a small share of the cost is still a significant amount.
    let slight = (0.1 / problem.points() as f64)
        .min(1e-3)
        .max(10.0 * stopping.gain);
    let mut is_unfinished = false;
    for _ in 0..stopping.rounds {
        let before = here.cost;
        is_unfinished = !descent.round(here)? && here.cost < before * (1.0 - slight);
        if !is_unfinished {
            break;
        }
    }
    let distance = |position: &[f64]| -> f64 {
        let pairs = position.iter().zip(&here.position);
        pairs.map(|(a, b)| (a - b).powi(2)).sum()
    };
    let failure =
        (descent.failures.into_iter()).min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
    Ok(Minimum {
        position: here.position.clone(),
        cost: here.cost,
        squares: problem.squares(&here.values, objective.closest),
        is_unfinished,
        failure,
    })
}
