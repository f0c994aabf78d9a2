//! Akaike's criterion, for normal errors.
//!
//! A zero that the model gives exactly, as before a core appears, has a probability of 1 and no density.
//! Counted as a measurement, it would make the errors look smaller and every difference larger.

use std::f64::consts::TAU;

use super::Fit;
use super::problem::CLOSEST;

impl Fit {
    /// Akaike's criterion, 2k − 2 ln L, for normal errors. k counts the parameters and each column's variance.
    /// Zeros that the model gives exactly are left out. Of fits to the same measurements, weighted or relative
    /// or neither, the lowest is the best; [`compare_fits`](super::compare_fits) also allows for fits that
    /// give different zeros.
    pub fn aic(&self) -> f64 {
        self.aic_without_zeros_of(&[])
    }

    /// The same with no zero of `quantities` counted as a measurement, though missing one still costs.
    pub(super) fn aic_without_zeros_of(&self, quantities: &[usize]) -> f64 {
        let (problem, fitted) = (&self.record().problem, &self.record().fitted);
        let mut counts = vec![0.0_f64; problem.quantities.len()];
        // L is a density in the measurements, so rescaling the residuals adds a term.
        let mut rescaling = 0.0;
        for (condition, fitted) in problem.conditions.iter().zip(fitted) {
            for (place, point) in condition.points.iter().enumerate() {
                let measured = condition.measured[place];
                if measured == 0.0 && (fitted[place] == 0.0 || quantities.contains(&point.quantity))
                {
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
