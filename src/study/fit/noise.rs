//! How much the model's values jump about as the parameters change.
//!
//! A sharp front, or a user's function, can be much noisier than the solver's tolerance. Over five close
//! positions the fourth difference of anything smooth vanishes, and that of noise is √70 times its size
//! (Moré and Wild's method).

use super::objective::{Objective, Subject};
use crate::study::StudyError;

/// Between the positions, as a share of each parameter's value.
const SPACING: f64 = 1e-3;
const FOURTH_DIFFERENCE: [f64; 5] = [1.0, -4.0, 6.0, -4.0, 1.0];
const CONDITIONS_TRIED: usize = 3;
/// Anything larger is a jump in the model itself.
const NOISIEST: f64 = 3e-4;

impl Objective<'_> {
    /// The same, allowing for the noise that is found beside `position`.
    pub fn with_noise_at(self, position: &[f64]) -> Result<Self, StudyError> {
        let all = self.subjects();
        let tried: Vec<&Subject> = all
            .iter()
            .step_by(all.len().div_ceil(CONDITIONS_TRIED))
            .collect();
        // All lie to one side, since a minimum is often on a corner of the model.
        let moved = |steps: usize| -> Vec<f64> {
            let parameters = self.problem.parameters.iter().zip(position);
            let moved = parameters.map(|(parameter, at)| {
                let spacing = (SPACING * parameter.span(*at)).min(0.02);
                let has_room = parameter.allows(at + 0.5);
                at + steps as f64 * if has_room { spacing } else { -spacing }
            });
            moved.collect()
        };
        let count = FOURTH_DIFFERENCE.len();
        let found = self.pool.map(count * tried.len(), |job| {
            self.values_of(tried[job / count], &moved(1 + job % count))
                .ok()
        })?;
        let mut shares = vec![Vec::new(); self.problem.quantities.len()];
        for (subject, found) in tried.iter().zip(found.chunks(count)) {
            let Some(values) = found.iter().map(Option::as_ref).collect::<Option<Vec<_>>>() else {
                continue;
            };
            for (place, point) in subject.points.iter().enumerate() {
                let terms = FOURTH_DIFFERENCE.iter().zip(&values);
                let difference: f64 = terms.map(|(factor, values)| factor * values[place]).sum();
                let size = self.problem.quantities[point.quantity].size(values[0][place]);
                if difference != 0.0 {
                    shares[point.quantity].push(difference.abs() / (size * f64::sqrt(70.0)));
                }
            }
        }
        // The largest may be where a core is just appearing, which is no noise.
        let upper_quartile = |mut shares: Vec<f64>| {
            shares.sort_by(f64::total_cmp);
            shares.get(shares.len().saturating_sub(1) * 3 / 4).copied()
        };
        let measured = shares
            .into_iter()
            .filter_map(upper_quartile)
            .fold(0.0, f64::max);
        Ok(Self {
            noise: self.noise.max((2.0 * measured).min(NOISIEST)),
            ..self
        })
    }
}
