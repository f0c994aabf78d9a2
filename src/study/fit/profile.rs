//! The ends of profile-likelihood intervals.
//!
//! With S(θ) the least cost when one parameter is held at θ, the interval is where
//! τ = √((S(θ) − S_min) / s²) stays below Student's t. τ is nearly linear in θ, so secants find its ends quickly.

use super::Fit;
use super::descent::{Minimum, Stopping, descend};
use super::diagnosis::NEAR_BOUND;
use super::jacobian::{Differencing, Scheme};
use super::objective::{Objective, Trial};
use crate::study::StudyError;

const STOPPING: Stopping = Stopping {
    scheme: Scheme::Forward,
    gain: 1e-4,
    rounds: 4,
};
const MOST_STEPS: usize = 60;
/// How near τ must come to its target.
const PRECISION: f64 = 0.005;
/// More than τ can change by between two points that are all but the same.
const LEAP: f64 = 0.5;
/// Longer strides in position could lose a curved valley.
const LONGEST_STRIDE: f64 = 0.12;
/// A profile is followed until the value is this many times its size. Rounding would soon hide the rest.
const FURTHEST: f64 = 1e8;

/// What ends an interval.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Limit {
    Data,
    Bound,
    /// Nothing as far as this value, so the bound stands for the end.
    Open(f64),
    /// Other parameters that would move further, each with whether it is its upper bound that holds it.
    OtherBounds(Vec<(usize, bool)>),
    Failure,
    Unconverged,
}

pub(super) struct End {
    pub value: f64,
    pub limit: Limit,
    /// Where the profile found a clearly lower cost than the fit did.
    pub better: Option<f64>,
}

/// A point of the profile that the data allow.
struct Inside {
    position: Vec<f64>,
    tau: f64,
}

/// The nearest point known to be too far.
struct Outside {
    at: f64,
    /// `None` if the model failed.
    minimum: Option<Minimum>,
}

pub(super) struct Profile<'a> {
    pub fit: &'a Fit,
    pub objective: &'a Objective<'a>,
    pub parameter: usize,
    pub target: f64,
    pub least_cost: f64,
    pub variance: f64,
}

impl Profile<'_> {
    /// How far each position moves with this one, if the model is linear.
    fn first_heading(&self, best: &[f64]) -> Vec<f64> {
        let (record, own) = (self.fit.record(), self.parameter);
        let stderr = |place: usize| {
            record.stderr[place] / record.problem.parameters[place].rate(best[place])
        };
        let slope = |place: usize| {
            record.correlations[own * best.len() + place] * stderr(place) / stderr(own)
        };
        (0..best.len())
            .map(slope)
            .map(|slope| if slope.is_finite() { slope } else { 0.0 })
            .collect()
    }

    /// The profile at `at`, starting from `near` carried along `heading`. `None` where the model fails.
    fn step(&self, near: &Inside, heading: &[f64], at: f64) -> Result<Option<Minimum>, StudyError> {
        let distance = at - near.position[self.parameter];
        let start = |share: f64| {
            let moved = near
                .position
                .iter()
                .zip(heading)
                .zip(&self.objective.problem.parameters)
                .map(|((from, slope), free)| free.clamp(from + share * distance * slope));
            let mut start: Vec<f64> = moved.collect();
            start[self.parameter] = at;
            self.objective.at(start).ok()
        };
        let cost = |trial: &Option<Trial>| trial.as_ref().map_or(f64::INFINITY, |trial| trial.cost);
        let mut best = start(1.0);
        // The heading may have led out of a curved valley.
        if cost(&best) > self.least_cost + (self.target + 0.5).powi(2) * self.variance {
            let still = start(0.0);
            if cost(&still) < cost(&best) {
                best = still;
            }
        }
        if self.objective.pool.monitor.is_cancelled() {
            return Err(StudyError::interrupted());
        }
        let stopping = Stopping {
            gain: STOPPING.gain.min(2e-3 / self.fit.points() as f64),
            ..STOPPING
        };
        best.map(|mut start| descend(self.objective, &mut start, Some(self.parameter), stopping))
            .transpose()
    }

    /// τ², which is negative at a better fit.
    fn excess(&self, minimum: &Minimum) -> f64 {
        (minimum.cost - self.least_cost) / self.variance
    }

    fn tau(&self, minimum: &Minimum) -> f64 {
        self.excess(minimum).max(0.0).sqrt()
    }

    /// What kept the cost from falling further at an end: only if it is the data is the end a true one.
    fn limit(&self, minimum: &Minimum, bound: f64) -> Result<Limit, StudyError> {
        let (objective, position) = (self.objective, &minimum.position);
        if position[self.parameter] == bound {
            return Ok(Limit::Bound);
        }
        let (problem, here) = (objective.problem, objective.at(position.clone())?.values);
        let wanted = Differencing {
            scheme: Scheme::Forward,
            fixed: Some(self.parameter),
            nearby: None,
        };
        let jacobian = objective.jacobian(&objective.subjects(), position, &here, wanted)?;
        if !jacobian.unmeasured.is_empty() || minimum.obstacle(objective).is_some() {
            return Ok(Limit::Failure);
        }
        let balance = problem.balance(&problem.squares(&here, objective.closest));
        let gradient = jacobian.gradient(problem, &balance, &here);
        let curvatures = jacobian.information(problem, &balance).diagonal();
        // A descent may stop just short of a bound, so what counts is where Newton's step would lead.
        let held = |(other, at): (usize, &f64)| {
            let wanted = at - gradient[other] / curvatures[other];
            let free = &problem.parameters[other];
            let [below, above] = free.limits().map(|limit| (at - limit).abs());
            let gap = below.min(above);
            let is_held = gap == 0.0 || (gap < NEAR_BOUND && !free.allows(wanted));
            (curvatures[other] > 0.0 && is_held).then_some((other, above < below))
        };
        let held: Vec<_> = position.iter().enumerate().filter_map(held).collect();
        Ok(if !held.is_empty() {
            Limit::OtherBounds(held)
        } else if minimum.is_unfinished {
            Limit::Unconverged
        } else {
            Limit::Data
        })
    }

    /// Walks from the best value towards the lower or the upper bound, until τ reaches its target.
    pub fn end(&self, is_upper: bool) -> Result<End, StudyError> {
        let (record, own) = (self.fit.record(), self.parameter);
        let free = &record.problem.parameters[own];
        let (bound, side) = (
            free.limits()[usize::from(is_upper)],
            if is_upper { 1.0 } else { -1.0 },
        );
        let furthest = FURTHEST * free.axis.size.max(record.values[own].abs());
        let mut inside = Inside {
            position: record.position(),
            tau: 0.0,
        };
        let best = inside.position[own];
        let mut heading = self.first_heading(&inside.position);
        let mut stride = self.target * record.stderr[own] / free.rate(best);
        let mut outside: Option<Outside> = None;
        let mut better = None;
        let end = |at: f64, limit, better| {
            Ok(End {
                value: free.value(at),
                limit,
                better,
            })
        };
        for _ in 0..MOST_STEPS {
            let from = inside.position[own];
            let closed = outside
                .as_ref()
                .filter(|far| (far.at - from).abs() <= 1e-3 * (far.at - best).abs());
            let is_closed = closed.is_some();
            let at = match &outside {
                None if from == bound => return end(bound, Limit::Bound, better),
                None if free.value(from).abs() > furthest => break,
                None => free.clamp(from + side * stride.clamp(1e-12, LONGEST_STRIDE)),
                // It may have seemed too far only because its descent began far away.
                Some(far) if is_closed => far.at,
                Some(far) => {
                    let share = far.minimum.as_ref().map_or(0.5, |minimum| {
                        (self.target - inside.tau) / (self.tau(minimum) - inside.tau)
                    });
                    from + (far.at - from) * share.clamp(0.1, 0.98)
                }
            };
            match self.step(&inside, &heading, at)? {
                Some(minimum) if (self.tau(&minimum) - self.target).abs() < PRECISION => {
                    return end(at, self.limit(&minimum, bound)?, better);
                }
                Some(minimum) if self.tau(&minimum) < self.target => {
                    let tau = self.tau(&minimum);
                    better = better.or((self.excess(&minimum) < -0.5).then(|| free.value(at)));
                    let moves = minimum.position.iter().zip(&inside.position);
                    heading = moves.map(|(new, old)| (new - old) / (at - from)).collect();
                    let remaining = (self.target - tau) / (tau - inside.tau).max(0.0);
                    stride = (at - from).abs() * remaining.min(3.0);
                    inside = Inside {
                        position: minimum.position,
                        tau,
                    };
                    if is_closed {
                        (outside, stride) = (None, 0.1 * (at - best).abs());
                    }
                }
                minimum => {
                    outside = Some(Outside { at, minimum });
                    if is_closed {
                        break;
                    }
                }
            }
        }
        match outside {
            Some(Outside {
                at,
                minimum: Some(minimum),
            }) => {
                // A leap in τ over so short a way means that the refit lost its valley.
                let is_lost = heading.len() > 1 && self.tau(&minimum) - inside.tau > LEAP;
                match self.limit(&minimum, bound)? {
                    Limit::Data if is_lost => end(at, Limit::Unconverged, better),
                    limit => end(at, limit, better),
                }
            }
            Some(_) => end(inside.position[own], Limit::Failure, better),
            None => end(bound, Limit::Open(free.value(inside.position[own])), better),
        }
    }
}
