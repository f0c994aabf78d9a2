//! Graded, anisotropic, hollow and confined tissue, against exact results and reference values.

use auxo::model::{Compression, Expr, Settings};
use auxo::solver::{FailureKind, Field};

use crate::tissues::*;

#[test]
fn graded_and_anisotropic_tissues_match_the_reference_values() {
    for (options, end, radius) in [
        (
            "R0: 1, K: |r, R| 3 + 4 * (r / R) ^ 2, mu: |r, R| 1 + (r / R) ^ 2, beta: 0.3, gamma: |r| 0.1 * (1.2 - r ^ 2)",
            20.0,
            1.295_580_967_4,
        ),
        (
            "R0: 1.3, K: 4, L: 0.3, beta: |c| 0.1 + 0.6 * c, gamma: |c| 0.2 * c - 0.1",
            30.0,
            1.375_886_117_2,
        ),
        (
            "R0: 1, K: 5, beta: |sigma_rr, sigma_tt| 0.1 + 2 * (sigma_rr - sigma_tt) ^ 2, gamma: |r| 0.1 * (1.2 - r ^ 2)",
            20.0,
            1.295_446_893_5,
        ),
        (
            "R0: 1, K: 5, beta: 0, anisotropy: |r, R| 0.05 * (r / R) ^ 2, gamma: |p| 0.05 - 0.1 * p",
            6.0,
            1.104_455_818_6,
        ),
        (
            r#"R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1, rearrangement: "stress""#,
            50.0,
            1.461_197_261_9,
        ),
        (
            r#"R0: 1.3, K: 2, beta: 0.2, L: 0.3, gamma: |c| 0.2 * c - 0.1, compression: "logarithmic""#,
            150.0,
            1.670_105_764_4,
        ),
        (
            "R0: 1.3, K: 5, beta: 0.3, L: 0.3, gamma: |c, p| 0.25 * c * exp(-p) - 0.1, tension: 0.2",
            30.0,
            1.214_516_466_1,
        ),
        (
            "R0: 1, hole: 0.5, K: 5, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.05, hole_pressure: |R_hole| 0.05 / R_hole",
            10.0,
            1.343_708_983_7,
        ),
    ] {
        let run = scripted(&format!("spheroid(#{{ {options} }})"))
            .simulate(end)
            .unwrap();
        assert_close(run.last().radius(), radius, 1e-6);
    }
}

#[test]
fn a_load_crushes_the_quadratic_material_and_not_the_logarithmic() {
    let loaded = spheroid(0.0, &[("pressure", 6.0)]);
    let collapse = loaded.simulate(1.0).unwrap_err();
    assert_eq!(collapse.kind(), FailureKind::Collapse);
    assert!(collapse.to_string().contains("logarithmic"));
    let logarithmic = loaded
        .copy(Settings::new().compression(Compression::Logarithmic))
        .unwrap();
    assert_close(
        logarithmic.simulate(1.0).unwrap().last().radius(),
        0.25f64.cbrt(),
        1e-9,
    );
}

#[test]
fn tension_gives_the_pressure_of_laplace() {
    for shape in SHAPES {
        let last = tissue(shape, 0.1, &[("K", INF), ("tension", 0.4)])
            .simulate(5.0)
            .unwrap()
            .last();
        assert_close(
            at(&last, Field::Pressure, 0.3),
            (dimension(shape) - 1.0) * 0.4 / last.radius(),
            1e-6,
        );
    }
}

#[test]
fn growth_inside_a_fixed_boundary_is_all_compression() {
    for shape in SHAPES {
        let last = tissue(shape, 0.1, &[("gel", INF)])
            .simulate(5.0)
            .unwrap()
            .last();
        assert_close(last.radius(), 1.0, 1e-12);
        assert_close(
            at(&last, Field::Pressure, 0.5),
            2.0 * (1.0 - (-0.5f64).exp()),
            1e-5,
        );
    }
}

#[test]
fn a_gel_is_relaxed_where_the_tissue_was_embedded() {
    let embedding = Settings::new().set("gel", 2.0).set("gel_radius", x("R"));
    let run = spheroid(0.3, &[("K", INF)])
        .at(10.0, embedding)
        .unwrap()
        .simulate(11.0)
        .unwrap();
    let s = (-0.1f64).exp();
    assert_close(
        at(&run.last(), Field::Pressure, 0.0),
        5.0 - 4.0 * s - s.powi(4),
        1e-5,
    );
}

#[test]
fn an_elastic_cyst_inflates_as_the_closed_form_says() {
    let cyst = |pressure| {
        spheroid(
            0.0,
            &[
                ("K", INF),
                ("beta", 0.0),
                ("hole", 0.5),
                ("hole_pressure", pressure),
            ],
        )
    };
    let last = cyst(0.3).simulate(1.0).unwrap().last();
    let (inner, outer) = (last.hole_radius() / 0.5, last.radius());
    let potential = |stretch: f64| 2.0 / stretch + 0.5 / stretch.powi(4);
    assert_close(potential(outer) - potential(inner), 0.3, 1e-6);
    assert_close(last.volume(), last.geometry().volume(1.0) * 0.875, 1e-9);
    assert_eq!(
        cyst(5.0).simulate(1.0).unwrap_err().kind(),
        FailureKind::Burst
    );
}

#[test]
fn a_wound_that_closes_is_a_named_ending_with_the_run_so_far() {
    let wound = scripted(
        "disc(#{ R0: 5, hole: 1, K: 10, beta: 1, hole_pressure: |R_hole| -0.2 / R_hole, gamma: 0 })",
    );
    let closed = wound.simulate(100.0).unwrap_err();
    assert_eq!(closed.kind(), FailureKind::Closed);
    assert!(closed.run().unwrap().last().hole_radius() < 0.01);
}

/// A small load on a core in a shell has Lamé's solution.
#[test]
fn a_jump_in_a_modulus_gives_the_composite_sphere_or_says_how_closely() {
    let (core, shell, pressure) = (1.0, 10.0, 1e-3);
    let by_place = Settings::new().set("K", Expr::select(below("r", 0.6), core, shell));
    let fixed = spheroid(0.0, &[("beta", 0.0), ("pressure", pressure)]);
    let by_material = Settings::new()
        .carried("m", auxo::model::Carried::new(below("r", 0.6)))
        .set("K", shell + (core - shell) * x("m"));
    let share = 0.6f64.powi(3);
    let modulus =
        shell + share / (1.0 / (core - shell) + 3.0 * (1.0 - share) / (3.0 * shell + 4.0));
    for moduli in [by_place, by_material] {
        let run = fixed.copy(moduli).unwrap().simulate(1.0).unwrap();
        let stated = run.report().accuracy.radius_error();
        assert!(stated < 1e-5);
        assert_close(
            run.last().radius(),
            1.0 - pressure / (3.0 * modulus),
            stated,
        );
    }
}

#[test]
fn a_jump_that_moves_through_the_tissue_is_the_limit_of_steep_laws() {
    let radius = |modulus: &str| {
        let options =
            format!("R0: 1, K: |c| {modulus}, beta: 1, L: 0.3, gamma: |c| 0.2 * c - 0.05");
        let run = scripted(&format!("spheroid(#{{ {options} }})"))
            .simulate(3.0)
            .unwrap();
        (run.last().radius(), run.report().accuracy.radius_error())
    };
    let steep = |width: f64| radius(&format!("1 / (0.275 - 0.225 * tanh((c - 0.3) / {width}))")).0;
    let (found, stated) = radius("if c < 0.3 { 2 } else { 20 }");
    assert!(stated < 1e-4);
    assert_close(found, 2.0 * steep(0.001) - steep(0.002), stated);
}

#[test]
fn an_error_at_a_jump_in_mu_that_two_levels_share_is_stated() {
    let tissue = scripted(
        "spheroid(#{ R0: 0.595, K: 4, beta: 2.34, hole: 0.20825, hole_pressure: |R_hole| 0.0251 * (0.20825 / R_hole) ^ 3,
            mu: |r, R| if r > 0.8 * R { 0.678 } else { 1 },
            species: #{ n: #{ D: 0.0131, reaction: |n| -n } }, gamma: |n| 0.291 * (n - 0.1195) })",
    );
    let run = tissue.simulate(11.2).unwrap();
    let tight = tissue.simulate_with(11.2, &auxo::solver::Options::new().tol(1e-8));
    assert_close(
        run.last().radius() / tight.unwrap().last().radius(),
        1.0,
        run.report().accuracy.radius_error(),
    );
}
