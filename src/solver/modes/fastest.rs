//! The fastest rate at which a disturbance of a steady tissue shows in its shape.
//!
//! The steps keep no labels on the material, so sliding those round is not among the eigenvectors.

use super::gauge::Gauge;
use super::tuning::{DEPTHS, LEAST_VISIBLE, RESIDUALS};
use crate::solver::numeric::Lanes;
use crate::solver::spectrum::{Arnoldi, modulus};

/// The force balance has no dynamics of its own, and so has a multiplier of zero, which rounding scatters. Beside the
/// greatest, one under the first share is taken for that. Growth with one under the second might be.
const LEAST_MULTIPLIERS: [f64; 2] = [1e-7, 1e-2];

pub(super) struct Eigenvalue {
    pub(super) rate: f64,
    /// The angular frequency, which is zero unless it oscillates.
    pub(super) frequency: f64,
    /// How far from being an eigenvalue it may be, as a rate.
    pub(super) error: f64,
    /// The real part of its disturbance.
    pub(super) shape: Vec<Lanes>,
}

/// `step` takes a disturbance through one implicit step of length 1/`per_step`.
/// Also gives the scale of any faster growth, which only shorter steps can confirm.
pub(super) fn fastest(
    step: &dyn Fn(&[Lanes]) -> Vec<Lanes>,
    per_step: f64,
    (gauge, length): (&Gauge, usize),
) -> (Option<Eigenvalue>, Option<f64>) {
    // Smooth, with no reason to miss any disturbance, and mostly a bump.
    let mut random = fastrand::Rng::with_seed(0);
    let mut seed: Vec<Lanes> = (0..length)
        .map(|_| Lanes::splat(0.1 * random.f64()))
        .collect();
    seed[0] = Lanes::ONE;
    // Two steps bring it into balance.
    let mut arnoldi = Arnoldi::new(&step(&step(&seed)), per_step, |a, b| gauge.dot(a, b));
    let (mut best, mut suspect, mut residual) = (None, None, f64::INFINITY);
    for depth in DEPTHS {
        arnoldi.extend(depth, 0.0, |vector| Some(step(vector)));
        let values = arnoldi.values().unwrap_or_default();
        let greatest = values
            .iter()
            .map(|it| modulus(it.multiplier))
            .fold(0.0, f64::max);
        for value in values {
            let (multiplier, vector) = (modulus(value.multiplier), arnoldi.vector(value));
            let [real, imaginary] = &vector.parts;
            let bump = real[0][0].hypot(imaginary[0][0]);
            let is_candidate = multiplier > LEAST_MULTIPLIERS[0] * greatest
                && vector.residual < RESIDUALS[0]
                && bump > LEAST_VISIBLE;
            let is_faint = multiplier < LEAST_MULTIPLIERS[1] * greatest.min(1.0);
            if is_candidate && is_faint && value.rate.re > 0.0 {
                suspect = Some(modulus(value.rate));
            } else if is_candidate {
                // At the phase where its bump is highest.
                let turned =
                    |(a, b): (&Lanes, &Lanes)| (*a * real[0][0] + *b * imaginary[0][0]) / bump;
                residual = vector.residual;
                best = Some(Eigenvalue {
                    rate: value.rate.re,
                    frequency: value.rate.im.abs(),
                    error: residual * per_step / multiplier,
                    shape: real.iter().zip(imaginary).map(turned).collect(),
                });
                break;
            }
        }
        if arnoldi.is_invariant() || residual < RESIDUALS[1] {
            break;
        }
    }
    (best, suspect)
}
