use std::f64::consts::PI;

use nalgebra::DVector;

use super::*;
use crate::solver::numeric::NODES;

fn flat(vector: &[Lanes]) -> DVector<f64> {
    DVector::from_iterator(vector.len() * NODES, vector.iter().flat_map(|it| it.0))
}

/// The rightmost eigenvalue of `mass` ẏ = `matrix` y, with its vector, and whether the space was exhausted.
fn rightmost(
    mass: &DMatrix<f64>,
    matrix: &DMatrix<f64>,
    size: usize,
) -> (Complex<f64>, RitzVector, bool) {
    let factors = (mass - matrix).lu();
    let step = |vector: &[Lanes]| {
        let image = factors.solve(&(mass * flat(vector)))?;
        Some(
            image
                .as_slice()
                .chunks(NODES)
                .map(|it| Lanes::from_fn(|i| it[i]))
                .collect::<Vec<_>>(),
        )
    };
    let seed = vec![Lanes::from_fn(|i| 1.0 + i as f64); matrix.nrows() / NODES];
    let mut arnoldi = Arnoldi::new(&step(&seed).unwrap(), 1.0, |a: &[Lanes], b: &[Lanes]| {
        flat(a).dot(&flat(b))
    });
    arnoldi.extend(size, 0.0, step).unwrap();
    let value = arnoldi.values().unwrap()[0];
    (value.rate, arnoldi.vector(value), arnoldi.is_invariant())
}

#[test]
fn diffusion_with_growth_has_a_sine_as_its_fastest_mode() {
    const POINTS: usize = 64;
    let matrix = DMatrix::from_fn(POINTS, POINTS, |i, j| match i.abs_diff(j) {
        0 => 0.5 - 200.0,
        1 => 100.0,
        _ => 0.0,
    });
    let (identity, angle) = (DMatrix::identity(POINTS, POINTS), PI / (POINTS + 1) as f64);
    let (rate, vector, _) = rightmost(&identity, &matrix, 16);
    assert!(
        modulus(rate - (0.5 - 200.0 * (1.0 - angle.cos()))) < 1e-10,
        "{rate}"
    );
    let sine = DVector::from_fn(POINTS, |i, _| ((i + 1) as f64 * angle).sin()).normalize();
    assert!((flat(&vector.parts[0]).dot(&sine).abs() - 1.0).abs() < 1e-10);

    // The residual of a rough estimate is that of its own vector.
    let (rate, rough, _) = rightmost(&identity, &matrix, 3);
    let (vector, multiplier) = (flat(&rough.parts[0]), 1.0 / (1.0 - rate.re));
    let missed = ((identity - matrix).lu().solve(&vector).unwrap() / multiplier - vector).norm();
    assert!(
        missed > 1e-6 && (rough.residual / missed - 1.0).abs() < 1e-6,
        "{missed}"
    );
}

#[test]
fn an_oscillation_is_found_beside_constraints_and_stiff_decay() {
    // y₀ and y₁ turn and grow, y₂ and y₃ decay, and the rest are held equal to y₀.
    let mass = DMatrix::from_fn(NODES, NODES, |i, j| f64::from(i == j && i < 4));
    let matrix = DMatrix::from_fn(NODES, NODES, |i, j| match (i, j) {
        (0, 0) | (1, 1) => 0.1,
        (0, 1) => -3.0,
        (1, 0) => 3.0,
        (2, 2) => -0.01,
        (3, 3) => -100.0,
        (4.., 0) => 1.0,
        _ => -f64::from(i == j),
    });
    let (rate, vector, is_invariant) = rightmost(&mass, &matrix, NODES);
    assert!(modulus(rate - Complex::new(0.1, 3.0)) < 1e-10, "{rate}");
    let [real, imaginary] = vector.parts.map(|part| flat(&part));
    assert!((&matrix * &real - mass * (real * rate.re - imaginary * rate.im)).norm() < 1e-9);
    assert!(is_invariant);
}
