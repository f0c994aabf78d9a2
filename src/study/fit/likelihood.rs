//! Akaike's criterion, for normal errors.
//!
//! A zero that the model gives exactly, as before a core appears, has a probability of 1 and no density.
//! Counted as a measurement, it would make the errors look smaller and every difference larger.
//! The other zeros of its column are not counted either, or models with different onsets could not be compared.

use std::f64::consts::TAU;

use super::Fit;
use super::problem::CLOSEST;

impl Fit {
    /// Akaike's criterion, 2k − 2 ln L, for normal errors. k counts the parameters and each column's variance.
    /// If the model gives any of a column's zeros exactly, none of them counts as a measurement. Of fits to the
    /// same measurements, weighted or relative or neither, the lowest is the best;
    /// [`compare_fits`](super::compare_fits) also allows for only some of the fits giving zeros.
    pub fn aic(&self) -> f64 {
        let all = 0..self.record().problem.quantities.len();
        self.aic_without_zeros_of(&Vec::from_iter(
            all.filter(|quantity| self.gives_zeros(*quantity)),
        ))
    }

    /// Whether the model gives any of the measured zeros of `quantity` exactly.
    pub(super) fn gives_zeros(&self, quantity: usize) -> bool {
        let record = self.record();
        record.problem.certain_zeros(Some(&record.fitted))[quantity] > 0
    }

    /// The AIC with no zero of `quantities` counted as a measurement, though missing one still costs.
    pub(super) fn aic_without_zeros_of(&self, quantities: &[usize]) -> f64 {
        let (problem, fitted) = (&self.record().problem, &self.record().fitted);
        let mut counts = vec![0.0_f64; problem.quantities.len()];
        // L is a density in the measurements, so rescaling the residuals adds a term.
        let mut rescaling = 0.0;
        for condition in &problem.conditions {
            for (place, point) in condition.points.iter().enumerate() {
                let measured = condition.measured[place];
                if measured == 0.0 && quantities.contains(&point.quantity) {
                    continue;
                }
                counts[point.quantity] += 1.0;
                rescaling -= condition.weights[place].ln();
                if problem.quantities[point.quantity].is_relative {
                    rescaling += 2.0 * measured.ln();
                }
            }
        }
        let squares = problem.squares(fitted, CLOSEST);
        let deviance = |quantity: usize| {
            let count = counts[quantity].max(1.0);
            count * ((TAU * squares[quantity] / count).ln() + 1.0)
        };
        problem.measured().map(deviance).sum::<f64>()
            + rescaling
            + 2.0 * (problem.parameters.len() + self.columns().len()) as f64
    }
}
