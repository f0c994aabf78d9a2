//! The model's values at any position of the parameters.

use super::problem::{CLOSEST, Condition, Problem, Values};
use super::quantity::{Point, RADIUS};
use crate::model::Tissue;
use crate::solver::{Options, Run, State};
use crate::study::StudyError;
use crate::study::workers::Pool;
use crate::support::text::significant;

/// What is observed in a profile is taken to be at least this many times noisier than the radius.
const PROFILE_NOISE: f64 = 10.0;
/// The solver is never cruder than this, but in a sketch.
const MOST_NOISE: f64 = 1e-4;
/// A sketch gives three or four digits, in a sixth of the time that five take.
const SKETCH_TOL: f64 = 2e-4;

/// A tissue, the parameters that go into it, and the values wanted of it.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub tissue: &'a Tissue,
    pub parameters: &'a [usize],
    pub points: &'a [Point],
    /// How many of the points, from the first, matter. The rest are for figures, and may be NaN.
    pub required: usize,
}

impl<'a> Subject<'a> {
    /// One whose points are all required.
    pub fn whole(tissue: &'a Tissue, parameters: &'a [usize], points: &'a [Point]) -> Self {
        Self {
            tissue,
            parameters,
            points,
            required: points.len(),
        }
    }

    pub fn of(condition: &'a Condition) -> Self {
        Self::whole(&condition.tissue, &condition.parameters, &condition.points)
    }

    pub fn run(
        &self,
        problem: &Problem,
        position: &[f64],
        options: &Options,
    ) -> Result<Run, StudyError> {
        let value = |place: usize| problem.parameters[place].value(position[place]);
        let end = self
            .points
            .iter()
            .fold(f64::MIN, |end, point| end.max(point.time));
        let tissue = problem.fill(self.tissue, self.parameters, &value)?;
        Ok(tissue.simulate_with(end, options)?)
    }

    /// The value at each point. Before a start that has been moved, it is the starting value.
    pub fn sample(&self, problem: &Problem, run: &Run) -> Result<Vec<f64>, StudyError> {
        let mut values = Vec::with_capacity(self.points.len());
        let mut latest: Option<(f64, State)> = None;
        for replicates in self.points.chunk_by(|a, b| a == b) {
            let Point { time, quantity } = replicates[0];
            let time = time.max(run.start_time());
            let value = if quantity == RADIUS {
                run.radius_at(time)?
            } else {
                let state = match latest.take() {
                    Some((then, state)) if then == time => state,
                    _ => run.state(time)?,
                };
                let value = observe(problem, quantity, &state);
                latest = Some((time, state));
                match value {
                    Err(_) if values.len() >= self.required => f64::NAN,
                    value => value?,
                }
            };
            values.extend(std::iter::repeat_n(value, replicates.len()));
        }
        Ok(values)
    }
}

fn observe(problem: &Problem, quantity: usize, state: &State) -> Result<f64, StudyError> {
    let (name, measure) = (
        &problem.quantities[quantity].name,
        &problem.quantities[quantity].measure,
    );
    let measure = measure
        .as_ref()
        .ok_or_else(|| StudyError::new(lost_measure(name)))?;
    let why = match (measure.0)(state) {
        Ok(value) if value.is_finite() => return Ok(value),
        Ok(value) => format!("it is {value}"),
        Err(fault) => fault.to_string(),
    };
    Err(StudyError::new(format!(
        "`{name}` cannot be observed at t = {}: {why}",
        significant(state.t(), 6)
    )))
}

pub(super) fn lost_measure(name: &str) -> String {
    format!(
        "a saved file does not keep the function that observes `{name}`; give it again with `observing`"
    )
}

/// The model at one position.
#[derive(Clone)]
pub(super) struct Trial {
    pub position: Vec<f64>,
    pub values: Values,
    pub cost: f64,
}

/// Solves a problem's tissues at one tolerance, without checking the error.
#[derive(Clone, Copy)]
pub(super) struct Objective<'a> {
    pub problem: &'a Problem,
    pub pool: &'a Pool,
    pub tol: f64,
    /// The share of its size by which a value may jump about as the parameters change.
    pub noise: f64,
    /// As for [`Problem::squares`].
    pub closest: f64,
    pub is_sketch: bool,
}

impl<'a> Objective<'a> {
    pub fn new(problem: &'a Problem, pool: &'a Pool, tol: f64) -> Self {
        Self {
            problem,
            pool,
            tol,
            noise: if problem.is_observing() {
                (PROFILE_NOISE * tol).min(MOST_NOISE)
            } else {
                tol.min(MOST_NOISE)
            },
            closest: CLOSEST,
            is_sketch: false,
        }
    }

    /// The same with far cruder solves, if these are costly, as they are where a species runs out.
    pub fn sketched(self) -> Option<Self> {
        let tissue = &self.problem.conditions[0].tissue;
        (Options::default_for(tissue) > Options::DEFAULT_TOL).then_some(Self {
            noise: 2.0 * SKETCH_TOL,
            is_sketch: true,
            ..self
        })
    }

    pub fn subjects(&self) -> Vec<Subject<'a>> {
        self.problem.conditions.iter().map(Subject::of).collect()
    }

    pub fn values_of(&self, subject: &Subject, position: &[f64]) -> Result<Vec<f64>, StudyError> {
        let options = Options::new()
            .tol(self.tol)
            .monitor(self.pool.monitor.quiet());
        let options = if self.problem.is_observing() {
            options.unchecked()
        } else {
            options.radius_only()
        };
        let values = |options: &Options| {
            subject.sample(self.problem, &subject.run(self.problem, position, options)?)
        };
        match self.is_sketch {
            true => values(&options.clone().tol(SKETCH_TOL).sketch()).or_else(|_| values(&options)),
            false => values(&options),
        }
    }

    pub fn values(&self, subjects: &[Subject], position: &[f64]) -> Result<Values, StudyError> {
        let of = |place: usize| self.values_of(&subjects[place], position);
        self.pool.try_map(subjects.len(), of)
    }

    pub fn at(&self, position: Vec<f64>) -> Result<Trial, StudyError> {
        let values = self.values(&self.subjects(), &position)?;
        Ok(self.costed(position, values))
    }

    pub fn costed(&self, position: Vec<f64>, values: Values) -> Trial {
        Trial {
            cost: self
                .problem
                .combined(&self.problem.squares(&values, self.closest)),
            position,
            values,
        }
    }

    /// `None` where the model fails.
    pub fn cost(&self, position: &[f64]) -> Option<f64> {
        Some(self.at(position.to_vec()).ok()?.cost)
    }

    /// How far the solver's error can move a cost of this size.
    pub fn cost_error(&self, cost: f64) -> f64 {
        let own = self.problem.cost_of_error(self.noise);
        own + 2.0 * (own * cost).sqrt()
    }
}
