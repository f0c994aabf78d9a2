//! How the model's values change with each parameter, by finite differences.
//!
//! The solver's error is not smooth in the parameters, so a step must change the values by far more
//! than the noise. One that does not is made larger. One that changes them by so much that their curvature
//! would show is made smaller, as is one that makes the model fail.

use super::objective::{Objective, Subject};
use super::problem::{Problem, Values};
use super::sparse::{Sparse, dot};
use crate::study::StudyError;

/// In position.
const WIDEST_STEP: f64 = 0.1;
/// A change of less than this many times the noise may be the solver's error.
pub(super) const NOISE: f64 = 10.0;
/// How many times a step is cut to a tenth when the model fails on both sides.
const SHORTENINGS: usize = 4;
/// A step is taken again if it proves this many times too long, and at most so many times over.
const TOO_LONG: f64 = 4.0;
const NARROWINGS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scheme {
    Forward,
    Central,
}

/// The Jacobian J, without the blocks in which a condition lacks a parameter.
pub(super) struct Jacobian {
    /// For each condition and each of its parameters, the derivative of each scaled value against the position.
    /// It is empty where the parameter was not wanted, or is unmeasured.
    pub blocks: Vec<Values>,
    /// The parameters on both sides of which the model fails.
    pub unmeasured: Vec<usize>,
    /// The step that would have been best for each list of derivatives, in their order.
    steps: Vec<Option<f64>>,
}

/// How a Jacobian is to be taken.
#[derive(Clone, Copy)]
pub(super) struct Differencing<'a> {
    pub scheme: Scheme,
    /// A parameter to leave out.
    pub fixed: Option<usize>,
    /// The Jacobian at a position nearby, whose steps save finding them again.
    pub nearby: Option<&'a Jacobian>,
}

impl Differencing<'_> {
    pub const PRECISE: Self = Self {
        scheme: Scheme::Central,
        fixed: None,
        nearby: None,
    };
}

/// The derivative of each of a subject's values against one parameter.
pub(super) struct Derivatives {
    pub values: Vec<f64>,
    best_step: Option<f64>,
}

impl Jacobian {
    /// JᵀWJ, where W has each point's weight times its quantity's `balance`.
    pub fn information(&self, problem: &Problem, balance: &[f64]) -> Sparse {
        let mut matrix = Sparse::zeros(problem.parameters.len());
        for (condition, block) in problem.conditions.iter().zip(&self.blocks) {
            let own = || condition.parameters.iter().zip(block);
            for (row, derivatives) in own() {
                let points = condition
                    .points
                    .iter()
                    .zip(&condition.weights)
                    .zip(derivatives);
                let weighted =
                    points.map(|((point, weight), slope)| balance[point.quantity] * weight * slope);
                let weighted: Vec<f64> = weighted.collect();
                for (column, others) in own().filter(|(column, _)| *column <= row) {
                    let entry = dot(&weighted, others);
                    matrix.add(*row, *column, entry);
                    if column != row {
                        matrix.add(*column, *row, entry);
                    }
                }
            }
        }
        matrix
    }

    /// JᵀW times the misses of `fitted`. Where J was taken, that is half the gradient of the cost.
    pub fn gradient(&self, problem: &Problem, balance: &[f64], fitted: &Values) -> Vec<f64> {
        let mut gradient = vec![0.0; problem.parameters.len()];
        for (place, (condition, block)) in problem.conditions.iter().zip(&self.blocks).enumerate() {
            let points = condition.points.iter().zip(&condition.weights);
            let weighted = (points.zip(problem.misses(place, &fitted[place])))
                .map(|((point, weight), miss)| balance[point.quantity] * weight * miss);
            let weighted: Vec<f64> = weighted.collect();
            for (parameter, derivatives) in condition.parameters.iter().zip(block) {
                gradient[*parameter] += dot(&weighted, derivatives);
            }
        }
        gradient
    }
}

impl Objective<'_> {
    /// The Jacobian at `position`, where the values are `here`.
    pub fn jacobian(
        &self,
        subjects: &[Subject],
        position: &[f64],
        here: &Values,
        differencing: Differencing,
    ) -> Result<Jacobian, StudyError> {
        let own = |place: usize| {
            subjects[place]
                .parameters
                .iter()
                .map(move |own| (place, *own))
        };
        let jobs: Vec<(usize, usize)> = (0..subjects.len()).flat_map(own).collect();
        let found = self.pool.map(jobs.len(), |job| {
            let (place, parameter) = jobs[job];
            if differencing.fixed == Some(parameter) {
                return Some(Derivatives {
                    values: Vec::new(),
                    best_step: None,
                });
            }
            let step = differencing.nearby.and_then(|nearby| nearby.steps[job]);
            self.derivatives(
                &subjects[place],
                parameter,
                position,
                &here[place],
                differencing.scheme,
                step,
            )
        })?;
        let steps = found
            .iter()
            .map(|slope| slope.as_ref()?.best_step)
            .collect();
        let failed = jobs
            .iter()
            .zip(&found)
            .filter(|(_, derivatives)| derivatives.is_none());
        let mut unmeasured: Vec<usize> = failed.map(|((_, parameter), _)| *parameter).collect();
        unmeasured.sort_unstable();
        unmeasured.dedup();
        let mut blocks = vec![Vec::new(); subjects.len()];
        for ((place, parameter), derivatives) in jobs.iter().zip(found) {
            let is_measured = unmeasured.binary_search(parameter).is_err();
            blocks[*place].push(
                derivatives
                    .filter(|_| is_measured)
                    .map_or_else(Vec::new, |slope| slope.values),
            );
        }
        Ok(Jacobian {
            blocks,
            unmeasured,
            steps,
        })
    }

    /// `None` if the model fails before any effect shows. If none shows at the required points,
    /// the derivative is exactly zero wherever it could be noise.
    pub fn derivatives(
        &self,
        subject: &Subject,
        parameter: usize,
        position: &[f64],
        here: &[f64],
        scheme: Scheme,
        first_step: Option<f64>,
    ) -> Option<Derivatives> {
        // The relative step that balances the scheme's error against the noise.
        let relative = match scheme {
            Scheme::Forward => self.noise.sqrt(),
            Scheme::Central => self.noise.cbrt(),
        };
        let visible = NOISE * self.noise;
        let clear = match scheme {
            Scheme::Forward => 3.0 * visible,
            Scheme::Central => (3.0 * visible).max(1e-2 * relative),
        };
        let free = &self.problem.parameters[parameter];
        let span = free.span(position[parameter]);
        let usual = (relative * span).min(WIDEST_STEP);
        let mut step = first_step.unwrap_or(usual);
        let probe = |offset: f64| {
            let mut moved = position.to_vec();
            moved[parameter] += offset;
            free.allows(moved[parameter])
                .then(|| self.values_of(subject, &moved).ok())?
        };
        let (mut found, mut shortenings) = (None, 0);
        let (mut is_widened, mut narrowings) = (false, 0);
        loop {
            let Some(terms) = stencil(probe, step, scheme) else {
                if is_widened || narrowings > 0 || shortenings == SHORTENINGS {
                    return found;
                }
                (step, shortenings) = (0.1 * step, shortenings + 1);
                continue;
            };
            let quantity = |point: usize| &self.problem.quantities[subject.points[point].quantity];
            let change_at = |point: usize| {
                let changes = terms
                    .iter()
                    .map(|(_, there)| (there[point] - here[point]).abs());
                changes.fold(0.0, f64::max) / quantity(point).size(here[point])
            };
            let changes = (0..subject.required).map(change_at);
            let change = changes.clone().fold(0.0, f64::max);
            // Curvature is judged by the mean, since a core that is just appearing is steep at any step.
            let mean = changes.sum::<f64>() / subject.required.max(1) as f64;
            let (shortest, longest) = (step * 3.0 * clear / change, step * 0.25 * relative / mean);
            let best_step = usual.min(longest).max(shortest).min(WIDEST_STEP);
            let slope = |point: usize| {
                if change <= visible && change_at(point) <= visible {
                    return 0.0;
                }
                let rise = |there: f64| {
                    quantity(point).scaled(there) - quantity(point).scaled(here[point])
                };
                terms
                    .iter()
                    .map(|(factor, there)| factor * rise(there[point]))
                    .sum()
            };
            let is_widest = step >= WIDEST_STEP && shortenings == 0;
            if change > visible || is_widest {
                found = Some(Derivatives {
                    values: (0..here.len()).map(slope).collect(),
                    best_step: (shortenings == 0).then_some(best_step),
                });
            }
            if !is_widened && narrowings < NARROWINGS && step > TOO_LONG * best_step {
                (step, narrowings) = (best_step, narrowings + 1);
                continue;
            } else if shortenings > 0 || narrowings > 0 || change > clear || is_widest {
                return found;
            }
            step = shortest.min(100.0 * step).min(WIDEST_STEP);
            is_widened = true;
        }
    }
}

/// Values near a point, each with the factor that its difference from that point has in the derivative.
/// Next to a bound, or to where the model fails, they all lie on the other side.
fn stencil(
    probe: impl Fn(f64) -> Option<Vec<f64>>,
    step: f64,
    scheme: Scheme,
) -> Option<Vec<(f64, Vec<f64>)>> {
    let ahead = probe(step);
    let behind = (ahead.is_none() || scheme == Scheme::Central)
        .then(|| probe(-step))
        .flatten();
    let (step, near) = match (ahead, behind) {
        (Some(ahead), Some(behind)) => {
            return Some(vec![(0.5 / step, ahead), (-0.5 / step, behind)]);
        }
        (Some(ahead), None) => (step, ahead),
        (None, behind) => (-step, behind?),
    };
    Some(
        match (scheme == Scheme::Central)
            .then(|| probe(2.0 * step))
            .flatten()
        {
            Some(far) => vec![(2.0 / step, near), (-0.5 / step, far)],
            None => vec![(1.0 / step, near)],
        },
    )
}
