//! Profile-likelihood intervals.
//!
//! With S(θ) the least cost when one parameter is held at θ, the interval is where
//! τ = √((S(θ) − S_min) / s²) stays below Student's t. τ is nearly linear in θ, so secants find its ends quickly.

use super::Fit;
use super::descent::{Effort, descend};
use super::problem::Trials;
use super::slopes::Scheme;
use super::spread::quantile;
use crate::study::{StudyError, Workers};
use crate::support::text::significant;
use crate::table::{Column, Table, Value};

const EFFORT: Effort = Effort {
    scheme: Scheme::Forward,
    gain: 1e-4,
    steps: 40,
};
const MOST_STEPS: usize = 40;
/// How near τ must come to its target.
const PRECISION: f64 = 0.005;
/// Longer strides, as a share of the distance between the bounds, could lose a curved valley.
const LONGEST_STRIDE: f64 = 0.12;

/// What ends an interval.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Limit {
    Data,
    Bound,
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct End {
    value: f64,
    limit: Limit,
    /// Where the profile found a clearly lower cost than the fit did.
    better: Option<f64>,
}

/// The values of one parameter that the data allow, whatever the others are.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    label: String,
    ends: [End; 2],
}

impl Interval {
    /// The lower end.
    pub fn low(&self) -> f64 {
        self.ends[0].value
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.ends[1].value
    }

    /// Says so if an end is set by a bound or by the model failing, and not by the data.
    pub fn warning(&self) -> Option<String> {
        Some(format!("the interval of `{}` {}", self.label, self.note()?))
    }

    fn note(&self) -> Option<String> {
        if let Some(value) = self.ends.iter().find_map(|end| end.better) {
            return Some(format!(
                "passes a better fit, at {}; fit again with more `starts`",
                significant(value, 4)
            ));
        }
        let open = self
            .ends
            .iter()
            .zip(["lower", "upper"])
            .filter_map(|(end, side)| match end.limit {
                Limit::Data => None,
                Limit::Bound => Some(format!("reaches its {side} bound")),
                Limit::Failure => Some(format!("has its {side} end where the model fails")),
            });
        Some(open.collect::<Vec<_>>().join(" and ")).filter(|note| !note.is_empty())
    }
}

/// A point of the profile.
#[derive(Clone)]
struct Step {
    position: Vec<f64>,
    tau: f64,
}

struct Profile<'a> {
    fit: &'a Fit,
    trials: &'a Trials<'a>,
    parameter: usize,
    target: f64,
    least_cost: f64,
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
    fn step(
        &self,
        near: &Step,
        heading: &[f64],
        at: f64,
    ) -> Result<Option<(Step, f64)>, StudyError> {
        let distance = at - near.position[self.parameter];
        let start = |share: f64| {
            let moved = near
                .position
                .iter()
                .zip(heading)
                .map(|(from, slope)| (from + share * distance * slope).clamp(0.0, 1.0));
            let mut start: Vec<f64> = moved.collect();
            start[self.parameter] = at;
            let cost = self
                .trials
                .radii(&start)
                .map_or(f64::INFINITY, |radii| self.trials.problem.cost(&radii));
            (start, cost)
        };
        let (led, still) = (start(1.0), start(0.0));
        let start = if led.1 <= still.1 { led.0 } else { still.0 };
        let found = descend(
            self.trials,
            &start,
            Some(self.parameter),
            Effort {
                gain: EFFORT.gain.min(2e-3 / self.fit.points() as f64),
                ..EFFORT
            },
        );
        if self.trials.pool.monitor.is_cancelled() {
            return Err(StudyError::interrupted());
        }
        let variance = self.fit.record().cost() / self.fit.record().freedom as f64;
        Ok(found.ok().map(|found| {
            let excess = (found.cost - self.least_cost) / variance;
            (
                Step {
                    position: found.position,
                    tau: excess.max(0.0).sqrt(),
                },
                excess,
            )
        }))
    }

    /// Walks from the best value towards the bound at position `bound`, until τ reaches its target.
    fn end(&self, bound: f64) -> Result<End, StudyError> {
        let (record, own) = (self.fit.record(), self.parameter);
        let (free, side) = (&record.problem.parameters[own], 2.0 * bound - 1.0);
        let mut inside = Step {
            position: record.position(),
            tau: 0.0,
        };
        let best = inside.position[own];
        let mut heading = self.first_heading(&inside.position);
        let mut stride = self.target * record.stderr[own] / free.rate(best);
        // The nearest position known to be too far, and τ there unless the model failed.
        let mut outside: Option<(f64, Option<f64>)> = None;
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
            let at = match outside {
                None if from == bound => return end(bound, Limit::Bound, better),
                None => (from + side * stride.clamp(1e-12, LONGEST_STRIDE)).clamp(0.0, 1.0),
                Some((far, _)) if (far - from).abs() <= 1e-3 * (far - best).abs() => break,
                Some((far, tau)) => {
                    let share =
                        tau.map_or(0.5, |tau| (self.target - inside.tau) / (tau - inside.tau));
                    from + (far - from) * share.clamp(0.1, 0.98)
                }
            };
            match self.step(&inside, &heading, at)? {
                Some((step, _)) if (step.tau - self.target).abs() < PRECISION => {
                    return end(at, Limit::Data, better);
                }
                Some((step, excess)) if step.tau < self.target => {
                    better = better.or((excess < -0.5).then(|| free.value(at)));
                    let moves = step.position.iter().zip(&inside.position);
                    heading = moves.map(|(new, old)| (new - old) / (at - from)).collect();
                    let remaining = (self.target - step.tau) / (step.tau - inside.tau).max(0.0);
                    stride = (at - from).abs() * remaining.min(3.0);
                    inside = step;
                }
                beyond => outside = Some((at, beyond.map(|(step, _)| step.tau))),
            }
        }
        match outside {
            Some((far, Some(_))) => end(far, Limit::Data, better),
            Some(_) => end(inside.position[own], Limit::Failure, better),
            None => end(bound, Limit::Bound, better),
        }
    }
}

impl Fit {
    /// The 95% profile-likelihood interval of the parameter with this label. It takes many solves.
    pub fn interval(&self, label: &str) -> Result<Interval, StudyError> {
        self.interval_with(label, 0.95, &Workers::new())
    }

    /// [`Fit::interval`] at another `level` of confidence, or with chosen threads or a monitor.
    pub fn interval_with(
        &self,
        label: &str,
        level: f64,
        workers: &Workers,
    ) -> Result<Interval, StudyError> {
        Ok(self
            .profiles(&[self.place_of(label)?], level, workers)?
            .remove(0))
    }

    /// The 95% interval of every parameter, as the columns `parameter`, `value`, `low`, `high` and `note`.
    pub fn intervals(&self) -> Result<Table, StudyError> {
        self.intervals_with(0.95, &Workers::new())
    }

    /// [`Fit::intervals`] at another `level` of confidence, or with chosen threads or a monitor.
    pub fn intervals_with(&self, level: f64, workers: &Workers) -> Result<Table, StudyError> {
        let intervals =
            self.profiles(&Vec::from_iter(0..self.estimates().len()), level, workers)?;
        let mut columns = self.table().columns()[..2].to_vec();
        columns.extend([
            Column::new("low", intervals.iter().map(Interval::low)),
            Column::new("high", intervals.iter().map(Interval::high)),
            Column::of_text(
                "note",
                intervals
                    .iter()
                    .map(|interval| interval.note().map_or(Value::Missing, Value::from)),
            ),
        ]);
        Ok(Table::new(columns)?)
    }

    fn profiles(
        &self,
        parameters: &[usize],
        level: f64,
        workers: &Workers,
    ) -> Result<Vec<Interval>, StudyError> {
        let record = self.record();
        if !(level > 0.0 && level < 1.0) {
            return Err(StudyError::new(format!(
                "the level of confidence must be between 0 and 1, such as 0.95, but is {level}"
            )));
        }
        if record.freedom == 0 {
            return Err(StudyError::new(
                "an interval needs more points than parameters",
            ));
        }
        let pool = workers.start()?;
        let tol = record.problem.tolerance_for(record.cost());
        let trials = Trials::new(&record.problem, &pool, tol);
        let least_cost = record.problem.cost(&trials.radii(&record.position())?);
        let target = quantile(level, record.freedom);
        let ends = pool.map_showing("intervals", (0.0, 1.0), 2 * parameters.len(), |job| {
            let profile = Profile {
                fit: self,
                trials: &trials,
                parameter: parameters[job / 2],
                target,
                least_cost,
            };
            profile.end((job % 2) as f64)
        })?;
        let ends: Vec<End> = ends.into_iter().collect::<Result<_, _>>()?;
        let interval = |(place, ends): (&usize, &[End])| Interval {
            label: record.problem.label(*place),
            ends: [ends[0], ends[1]],
        };
        Ok(parameters
            .iter()
            .zip(ends.chunks(2))
            .map(interval)
            .collect())
    }
}
