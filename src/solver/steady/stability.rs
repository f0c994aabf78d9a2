//! Whether a steady state is stable to round disturbances.

use crate::solver::equations::Equations;
use crate::solver::layout::{LOG_SIZE, Quantity};
use crate::solver::linear::NewtonMatrix;
use crate::solver::numeric::Lanes;
use crate::solver::spectrum::{Arnoldi, modulus};
use crate::solver::stepping::Resolution;

/// A first look uses few vectors. Anything doubtful is looked at again with many.
const DEPTHS: [usize; 2] = [10, 48];
/// A step is a difference of residuals, so it has far more rounding than its size suggests.
const STEP_NOISE: f64 = 1e-9;

fn dot(a: &[Lanes], b: &[Lanes]) -> f64 {
    a.iter()
        .zip(b)
        .fold(Lanes::ZERO, |sum, (a, b)| sum + *a * *b)
        .sum()
}

/// Whether some disturbance of the steady `unknowns` grows, or `None` if that cannot be worked out.
pub(super) fn has_growing_mode(
    equations: &mut Equations,
    matrix: &mut NewtonMatrix,
    time: f64,
    (unknowns, resolution): (&[Lanes], &Resolution),
    rate: f64,
) -> Option<bool> {
    let (per_step, layout) = (0.1 * rate, equations.layout.clone());
    let at_rest = equations.at_rest(time, unknowns).ok()?;
    matrix.factorise(equations, Some(per_step)).ok()?;
    // Each field is measured in its own size, so that none swamps the rest.
    let mut sizes = vec![Lanes::ONE; unknowns.len()];
    for (place, unknown) in layout.iter() {
        if let Quantity::Own(field) | Quantity::Surface(field) = unknown.quantity {
            let size = resolution
                .size(field)
                .max(equations.scope.known_size(field));
            let size = if size > 1e-20 { size } else { 1.0 };
            layout.update(&mut sizes, place, |_, _| Lanes::splat(size));
        }
    }
    // F is linear in ẏ.
    let mut step = |vector: &[Lanes]| {
        let scaled = vector.iter().zip(&sizes);
        let rates: Vec<Lanes> = scaled
            .map(|(part, size)| *part * *size * per_step)
            .collect();
        let mut image = at_rest.clone();
        equations
            .evaluate(time, unknowns, Some(&rates), &mut image)
            .ok()?;
        let rows = image.iter_mut().zip(&at_rest);
        rows.for_each(|(image, at_rest)| *image -= *at_rest);
        matrix.solve(&mut image);
        let parts = image.iter_mut().zip(&sizes);
        parts.for_each(|(part, size)| *part = *part / *size);
        Some(image)
    };

    let mut random = fastrand::Rng::with_seed(0);
    let mut seed: Vec<Lanes> = unknowns
        .iter()
        .map(|_| Lanes::from_fn(|_| 0.1 * random.f64()))
        .collect();
    seed[0][LOG_SIZE] = 1.0;
    let mut arnoldi = Arnoldi::new(&step(&seed)?, per_step, dot);
    let mut furthest = f64::INFINITY;
    for depth in DEPTHS {
        arnoldi.extend(depth, STEP_NOISE, &mut step)?;
        // Multipliers near zero belong to the force balance. The rest decay if they lie inside the circle on [0, 1].
        let multipliers = arnoldi.values()?.into_iter().map(|it| it.multiplier);
        let dynamic = multipliers.filter(|it| modulus(*it) > 1e-4);
        furthest = dynamic.map(|it| modulus(it - 0.5)).fold(0.0, f64::max);
        if furthest < 0.5 {
            break;
        }
    }
    Some(furthest > 0.5 + 1e-7)
}
