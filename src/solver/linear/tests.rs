use super::NewtonMatrix;
use crate::Monitor;
use crate::model::Tissue;
use crate::script::Session;
use crate::solver::equations::Equations;
use crate::solver::level::Level;
use crate::solver::numeric::Lanes;
use crate::solver::stepping::{Goal, Integration};

const TIME: f64 = 2.0;
const PER_STEP: f64 = 3.0;

/// How far the solve is from undoing a difference of residuals, for the size of the difference.
fn miss(tissue: &Tissue, random: &mut fastrand::Rng) -> f64 {
    let level = Level::first(1e-6, false);
    let mut solve = Integration::new(tissue, level).unwrap();
    solve.work.effort_limit = u64::MAX;
    solve
        .run(
            tissue,
            (Goal::Time(TIME), None),
            &mut NewtonMatrix::default(),
            &Monitor::default(),
        )
        .unwrap();
    let (now, frame) = (&solve.snapshot, solve.trajectory.frame);
    let mut equations =
        Equations::new(frame, now.mesh.clone(), &now.conditions, level.softening()).unwrap();
    let unknowns = now.unknowns_for(&mut equations);
    let mut nudge = vec![Lanes::ZERO; unknowns.len()];
    for (place, _) in equations.layout.iter() {
        let size = 1e-6 * (0.5 + random.f64());
        let smooth = |at: usize, _| equations.mesh.elements[at].s.map(|s| size * (1.0 + s * s));
        equations.layout.update(&mut nudge, place, smooth);
    }
    let mut residual = |side: f64| {
        let moved: Vec<Lanes> = unknowns
            .iter()
            .zip(&nudge)
            .map(|(y, dy)| *y + *dy * side)
            .collect();
        let rates: Vec<Lanes> = nudge.iter().map(|dy| *dy * (side * PER_STEP)).collect();
        let mut residual = nudge.clone();
        equations
            .evaluate(TIME, &moved, Some(&rates), &mut residual)
            .unwrap();
        residual
    };
    let [above, below, _] = [0.5, -0.5, 0.0].map(&mut residual);
    let mut found: Vec<Lanes> = above.into_iter().zip(below).map(|(a, b)| a - b).collect();
    let mut matrix = NewtonMatrix::default();
    matrix.factorise(&mut equations, Some(PER_STEP)).unwrap();
    matrix.solve(&mut found);
    let misses = found.iter().zip(&nudge).map(|(a, b)| (*a - *b).peak());
    misses.fold(0.0, f64::max) / 1e-6
}

#[test]
fn the_matrix_is_the_derivative_of_the_residual_for_every_layout() {
    let random = &mut fastrand::Rng::with_seed(3);
    for shape in ["spheroid", "disc"] {
        for options in [
            "K: 2, beta: 0.3, L: 0.3, gamma: |c, p| 0.2 * c * exp(-p) - 0.1",
            "K: inf, beta: 1, L: 0.3, turnover: 2, gel: 1, gamma: |c, sigma_tt| 0.2 * c + 0.1 * sigma_tt",
            r#"K: 3, beta: 1, L: 0.3, model: "linear", gamma: |c| 0.2 * c - 0.1"#,
            "K: |r| 3 + r, mu: |r, R| 1 + r / R, beta: |p| 1 + p, anisotropy: |r| 0.1 * r ^ 2, gamma: |W| 0.1 - W",
            r#"K: 3, beta: 1, gel: inf, rearrangement: "stress", compression: "logarithmic", gamma: |r| 0.1 * r"#,
            "K: 5, beta: 1, hole: 0.4, hole_pressure: |R_hole| 0.02 / R_hole, tension: 0.01, L: 0.3, gamma: |c| 0.2 * c",
            "K: 5, beta: 1, carried: #{ m: #{ start: |r| r < 0.5, rate: |m, p| -m * p } }, gamma: |m, r| 0.1 * m + 0.1 * r",
            "K: 5, beta: 1, variables: #{ a: #{ average: |p| p }, b: #{ rate: |a, R| a + R } }, gamma: |r, a, b| 0.1 * r - a - 0.01 * b",
            "K: 5, beta: 1, gamma: |u, w, z| 0.1 * u * w - 0.1 * z, species: #{
                u: #{ D: |Je| 0.2 * Je, permeability: 2, reaction: |u, w| -u * w },
                w: #{ D: 0.3, start: 1, advected: true, reaction: |w, gamma| -gamma * w },
                z: #{ D: 0.5, start: 0, surface: 0, reaction: |u, z| u - z } }",
        ] {
            let mut session = Session::new();
            session
                .eval(&format!("let tissue = {shape}(#{{ R0: 1, {options} }});"))
                .unwrap();
            let miss = miss(&session.get("tissue").unwrap(), random);
            assert!(miss < 1e-5, "{shape} {options}: {miss}");
        }
    }
}
