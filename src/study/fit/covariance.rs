//! The covariance of the positions, in a form that survives a singular J.
//!
//! With one quantity it is s²A⁻¹, where A = JᵀWJ. With several, A = ΣAⱼ, each has its own s²ⱼ, and it is
//! A⁻¹(Σs²ⱼMⱼ)A⁻¹ with Mⱼ = Aⱼ + 4(Aⱼ − AⱼA⁻¹Aⱼ)/νⱼ. That last term is Kenward and Roger's allowance for
//! weights that are themselves estimated, from νⱼ degrees of freedom.
//!
//! A direction is flat if J, with its columns scaled to length 1, shortens it below f.
//! With D the diagonal of A, B = (A + f²D)⁻¹ always exists, and F = f²BD keeps flat directions and
//! removes the rest. So powers of F pick out what is flat, and (1 + F + F²)B stands for A⁻¹.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::jacobian::Jacobian;
use super::problem::{CLOSEST, Problem, Values};
use super::sparse::{Factors, Sparse};
use crate::support::json_number;

/// A quantity is undetermined when this much of its gradient lies along flat directions.
const FLAT_SHARE: f64 = 0.01;
/// The power of F that picks out flat directions. It cuts off at about 1.5 f.
const FLAT_POWER: usize = 8;
/// Rounding in A hides anything flatter.
const FLATTEST: f64 = 1e-6;
/// One of several quantities is given at least this many degrees of freedom, so that its variance is finite.
const LEAST_FREEDOM: f64 = 0.5;

/// The number of standard errors on each side of an interval that has the confidence `level`.
pub(super) fn quantile(level: f64, freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::INFINITY, |t| t.inverse_cdf(0.5 + level / 2.0))
}

/// What the data say of the positions at a minimum. It is small enough to save.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Information {
    /// One for each quantity.
    parts: Vec<Part>,
    pub cost: f64,
    pub noise: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Part {
    /// Aⱼ.
    matrix: Sparse,
    /// As [`Problem::balance`] gives.
    balance: f64,
    /// The points, less the zeros that the model gives exactly, which say nothing of the size of errors.
    informative: usize,
}

impl Information {
    pub fn new(problem: &Problem, jacobian: &Jacobian, fitted: &Values, noise: f64) -> Self {
        let balance = problem.balance(&problem.squares(fitted, CLOSEST));
        let certain_zeros = problem.certain_zeros(Some(fitted));
        let part = |quantity: usize| {
            let mut alone = vec![0.0; balance.len()];
            alone[quantity] = balance[quantity];
            Part {
                matrix: jacobian.information(problem, &alone),
                balance: balance[quantity],
                informative: problem.quantities[quantity].points - certain_zeros[quantity],
            }
        };
        Self {
            parts: (0..balance.len()).map(part).collect(),
            // Even exact data fix the parameters no better than the solver fixes the values.
            cost: problem.cost(fitted).max(problem.cost_of_error(noise)),
            noise,
        }
    }

    pub fn is_sound(&self, problem: &Problem) -> bool {
        let is_sound = |part: &Part| {
            part.matrix.is_sound(problem.parameters.len())
                && part.balance.is_normal()
                && part.informative <= problem.points()
        };
        self.parts.len() == problem.quantities.len()
            && self.parts.iter().all(is_sound)
            && self.cost.is_finite()
            && self.noise > 0.0
    }

    /// The same for positions in other units, each `factors` times as large.
    pub fn rescaled(mut self, factors: &[f64]) -> Self {
        for part in &mut self.parts {
            let former = std::mem::replace(&mut part.matrix, Sparse::zeros(factors.len()));
            for (row, column, entry) in former.entries() {
                part.matrix
                    .add(row, column, entry * factors[row] * factors[column]);
            }
        }
        self
    }

    /// A.
    fn whole(&self) -> Sparse {
        let mut sum = Sparse::zeros(self.parts[0].matrix.size());
        for (row, column, entry) in self.parts.iter().flat_map(|part| part.matrix.entries()) {
            sum.add(row, column, entry);
        }
        sum
    }
}

/// The size of one quantity's errors.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct ErrorSize {
    /// That of a measurement of weight 1. It is NaN if there are none.
    #[serde(with = "json_number")]
    pub variance: f64,
    /// Its informative points, less its share of the directions that the data determine.
    pub freedom: f64,
}

/// B and F.
struct Inverse {
    factors: Factors,
    /// f²D.
    shifts: Vec<f64>,
}

impl Inverse {
    /// FᵏB times `vector`, for each k in turn.
    fn powers(&self, vector: Vec<f64>) -> impl Iterator<Item = Vec<f64>> {
        let mut known = vector;
        std::iter::repeat_with(move || {
            let solved = self.factors.solve(std::mem::take(&mut known));
            known = solved
                .iter()
                .zip(&self.shifts)
                .map(|(x, shift)| x * shift)
                .collect();
            solved
        })
    }

    fn times(&self, vector: Vec<f64>) -> Vec<f64> {
        let add =
            |sum: Vec<f64>, term: Vec<f64>| sum.iter().zip(term).map(|(a, b)| a + b).collect();
        self.powers(vector).take(3).reduce(add).unwrap_or_default()
    }
}

pub(super) struct Covariance {
    /// D. Zero means that the parameter has no effect.
    diagonal: Vec<f64>,
    matrix: Vec<Vec<f64>>,
    /// The quadratic form for the square of the flat part of a gradient.
    flatness: Vec<Vec<f64>>,
    /// The informative points, less the number of directions that the data determine.
    pub freedom: usize,
    /// s², or the least s²ⱼ: the rise in the cost that is one standard error's worth.
    pub variance: f64,
    /// The same for each parameter, according to the quantities that determine it.
    pub variances: Vec<f64>,
    pub errors: Vec<ErrorSize>,
}

impl Covariance {
    pub fn new(problem: &Problem, information: &Information) -> Self {
        let whole = information.whole();
        let (diagonal, count) = (whole.diagonal(), whole.size());
        // Anything flatter is within the error of the finite differences.
        let flat = (5.0 * information.noise.powf(2.0 / 3.0)).max(FLATTEST);
        let shifted = |sign: f64| {
            let shift = |entry: &f64| {
                if *entry > 0.0 {
                    sign * flat * flat * entry
                } else {
                    f64::INFINITY
                }
            };
            whole.factors(&Vec::from_iter(diagonal.iter().map(shift)))
        };
        let rank = shifted(-1.0).positive_eigenvalues();
        let inverse = Inverse {
            factors: shifted(1.0),
            shifts: diagonal.iter().map(|entry| flat * flat * entry).collect(),
        };
        let axis = |place: usize, length: f64| {
            Vec::from_iter((0..count).map(|other| if other == place { length } else { 0.0 }))
        };
        let mut covariance: Vec<Vec<f64>> = (0..count)
            .map(|place| inverse.times(axis(place, 1.0)))
            .collect();
        let flatness = (0..count)
            .filter_map(|place| inverse.powers(axis(place, flat * flat)).nth(FLAT_POWER - 1))
            .collect();

        let informative: usize = information.parts.iter().map(|part| part.informative).sum();
        let freedom = informative.saturating_sub(rank);
        let freedoms = match problem.has_several() && freedom > 0 {
            true => shared_freedom(problem, information, &covariance, rank, freedom),
            false => vec![freedom as f64; information.parts.len()],
        };
        let scatter = |quantity: usize| match problem.quantities[quantity].count() {
            0.0 => f64::NAN,
            count => information.cost * (count / problem.count()) / freedoms[quantity],
        };
        let variance = problem
            .measured()
            .map(scatter)
            .fold(f64::INFINITY, f64::min);
        let mut variances = vec![variance; count];
        // Σs²ⱼMⱼ − s²A, times a vector. It is zero for one quantity.
        let excess = |vector: &[f64]| {
            let mut sum = vec![0.0; count];
            for quantity in problem.measured().filter(|_| problem.has_several()) {
                let (matrix, own) = (&information.parts[quantity].matrix, scatter(quantity));
                let once = matrix.times(vector);
                let twice = matrix.times(&inverse.times(once.clone()));
                for ((sum, once), twice) in sum.iter_mut().zip(once).zip(twice) {
                    *sum +=
                        (own - variance) * once + 4.0 * own / freedoms[quantity] * (once - twice);
                }
            }
            sum
        };
        // With no freedom every standard error is infinite, but the correlations still stand.
        for (place, column) in covariance.iter_mut().enumerate().filter(|_| freedom > 0) {
            let (plain, more) = (column[place], inverse.times(excess(column)));
            for (entry, more) in column.iter_mut().zip(more) {
                *entry = variance * *entry + more;
            }
            if plain > 0.0 {
                variances[place] = column[place] / plain;
            }
        }
        let error = |(quantity, part): (usize, &Part)| ErrorSize {
            variance: scatter(quantity) / part.balance,
            freedom: freedoms[quantity],
        };
        Self {
            errors: information.parts.iter().enumerate().map(error).collect(),
            diagonal,
            matrix: covariance,
            flatness,
            freedom,
            variance,
            variances,
        }
    }

    pub fn has_effect(&self, parameter: usize) -> bool {
        self.diagonal[parameter] > 0.0
    }

    /// The standard error of a sum of multiples of different positions.
    pub fn stderr(&self, terms: &[(usize, f64)]) -> f64 {
        let form = |matrix: &[Vec<f64>]| -> f64 {
            let row = |(one, first): &(usize, f64)| -> f64 {
                first
                    * terms
                        .iter()
                        .map(|(other, second)| second * matrix[*one][*other])
                        .sum::<f64>()
            };
            terms.iter().map(row).sum()
        };
        let moving = terms.iter().filter(|(_, factor)| *factor != 0.0);
        let whole: f64 = moving
            .map(|(place, factor)| factor * factor / self.diagonal[*place])
            .sum();
        if !whole.is_finite()
            || self.freedom == 0
            || form(&self.flatness) > FLAT_SHARE.powi(2) * whole
        {
            return f64::INFINITY;
        }
        form(&self.matrix).abs().sqrt()
    }

    /// The change in every position that goes with one standard error in this one, if the model is linear.
    pub fn furthest_move(&self, parameter: usize) -> Vec<f64> {
        let own = &self.matrix[parameter];
        own.iter()
            .map(|entry| entry / own[parameter].sqrt())
            .collect()
    }

    /// The correlations, row after row. Those of a parameter that has no effect are NaN.
    pub fn correlations(&self) -> Vec<f64> {
        let (all, count) = (&self.matrix, self.matrix.len());
        let correlation = |place: usize| {
            let (one, other) = (place / count, place % count);
            let scale = all[one][one].sqrt() * all[other][other].sqrt();
            (all[one.min(other)][one.max(other)] / scale).clamp(-1.0, 1.0)
        };
        (0..count * count).map(correlation).collect()
    }
}

/// The degrees of freedom of each quantity. It gives up a share of the `rank` that goes as tr(A⁻¹Aⱼ).
fn shared_freedom(
    problem: &Problem,
    information: &Information,
    inverse: &[Vec<f64>],
    rank: usize,
    freedom: usize,
) -> Vec<f64> {
    let leverage = |part: &Part| -> f64 {
        part.matrix
            .entries()
            .map(|(row, column, entry)| entry * inverse[row][column])
            .sum()
    };
    let leverages: Vec<f64> = information.parts.iter().map(leverage).collect();
    let scale = if rank > 0 {
        rank as f64 / leverages.iter().sum::<f64>()
    } else {
        0.0
    };
    let own = |(quantity, part): (usize, &Part)| match problem.quantities[quantity].points {
        0 => freedom as f64,
        _ => (part.informative as f64 - scale * leverages[quantity]).max(LEAST_FREEDOM),
    };
    information.parts.iter().enumerate().map(own).collect()
}
