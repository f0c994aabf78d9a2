//! Switches, thin rims, pulses and narrow features.

use auxo::model::{Binary, Expr, Geometry, Law, Tissue, Unary};
use auxo::solver::{Field, Options, Run};

use crate::tissues::*;

#[test]
fn jumps_and_kinks_match_the_reference_values() {
    let jump = Law::from(Expr::select(below("r", 0.8), 0.1, -0.1));
    let hidden_jump = Law::function(&["r"], |x| if x[0] < 0.8 { 0.1 } else { -0.1 });
    for law in [jump, hidden_jump] {
        assert_close(
            spheroid(law, &[("K", 1e8)])
                .simulate(50.0)
                .unwrap()
                .last()
                .radius(),
            1.007_883_779_1,
            1e-6,
        );
    }
    let kink = 0.3 * (x("c") - 0.4).combine(Binary::Max, 0.0) - 0.05;
    assert_close(
        spheroid(kink, &[("K", INF), ("R0", 0.3)])
            .simulate(100.0)
            .unwrap()
            .last()
            .radius(),
        1.220_616_291_1,
        1e-6,
    );
}

#[test]
fn a_compressible_tissue_with_a_jump_settles_to_its_equilibrium() {
    let tissue = spheroid(Expr::select(above("c", 0.5), 0.1, -0.1), &[]);
    assert_close(
        tissue.settle().unwrap().last().radius(),
        tissue.equilibrium().unwrap().radius(),
        1e-5,
    );
}

#[test]
fn so_does_one_whose_jump_is_close_to_the_surface() {
    let tissue = scripted(
        "disc(#{ R0: 0.937, K: 7.89, beta: 0.996, pressure: 0.0866,
            gamma: |R, r| 0.178 * (R - r < 0.00254) / (1 + (R / 1.88) ^ 4) - 0.000107 })",
    );
    let exact = tissue.equilibrium_with(&Options::new().tol(1e-8)).unwrap();
    let settled = tissue.settle().unwrap();
    assert_close(
        settled.last().radius() / exact.radius(),
        1.0,
        settled.report().accuracy.radius_error().min(1e-6),
    );
}

#[test]
fn growth_can_hold_the_tissue_at_a_threshold() {
    let in_gel = spheroid(Expr::select(below("p", 0.3), 0.1, -0.1), &[("gel", 1.0)])
        .simulate(50.0)
        .unwrap()
        .last();
    assert_close(at(&in_gel, Field::Pressure, 0.5), 0.3, 1e-6);
    assert_close(at(&in_gel, Field::Gamma, 0.5), 0.0, 1e-4);
    assert_close(
        spheroid(Expr::select(above("R", 2.0), -0.1, 0.1), &[])
            .simulate(100.0)
            .unwrap()
            .last()
            .radius(),
        2.0,
        1e-6,
    );
}

#[test]
fn a_tissue_that_rests_on_a_threshold_gets_the_law_as_written() {
    for (law, pressure) in [(above("p", 0.0), 0.0), (below("p", 0.25), 0.25)] {
        let run = spheroid(0.1 * law, &[("K", INF), ("pressure", pressure)])
            .simulate(10.0)
            .unwrap();
        assert_close(run.last().radius(), 1.0, 1e-6);
    }
}

#[test]
fn a_quantity_that_pauses_on_a_threshold_has_reached_it() {
    let capped = x("p").combine(Binary::Min, 0.3);
    let law = 0.1 * capped.compare(auxo::model::Comparison::Less, 0.3);
    let squeezed = spheroid(law, &[("K", INF), ("gel", 1.0)]);
    let last = squeezed.simulate(100.0).unwrap().last();
    assert_close(at(&last, Field::Pressure, 0.5), 0.3, 1e-4);
}

#[test]
fn a_narrow_band_of_radii_is_not_stepped_over() {
    let law = Expr::select(above("R", 2.0).and(below("R", 2.01)), 0.001, 0.1);
    let left = 100.0 - 30.0 * 2f64.ln() - 3000.0 * 1.005f64.ln();
    assert_close(
        spheroid(law, &[]).simulate(100.0).unwrap().last().radius(),
        2.01 * (left / 30.0).exp(),
        1e-6,
    );
}

#[test]
fn a_narrow_peak_in_space_is_not_missed() {
    let offset = (x("r") - 0.5) / 0.002;
    let tissue = spheroid(
        0.1 * (-(offset.clone() * offset)).apply(Unary::Exp),
        &[("K", INF)],
    );
    let source = 0.1 * 0.002 * std::f64::consts::PI.sqrt() * (0.25 + 2e-6);
    assert_close(
        tissue.simulate(1.0).unwrap().last().radius(),
        (1.0 + 3.0 * source).cbrt(),
        1e-7,
    );
}

#[test]
fn short_pulses_are_not_missed() {
    let offset = (x("t") - 400.0) / 0.001;
    let pulses: [Law; 4] = [
        (3000.0 * above("t", 400.0).and(below("t", 400.001))).into(),
        (3000.0 / std::f64::consts::PI.sqrt() * (-(offset.clone() * offset)).apply(Unary::Exp))
            .into(),
        (30.0 * (x("t") % 100.0).compare(auxo::model::Comparison::Less, 0.01)).into(),
        Law::function(&["t"], |x| {
            if (400.0..400.3).contains(&x[0]) {
                10.0
            } else {
                0.0
            }
        }),
    ];
    for pulse in pulses {
        assert_close(
            spheroid(pulse, &[])
                .simulate(1000.0)
                .unwrap()
                .last()
                .radius(),
            1f64.exp(),
            1e-6,
        );
    }
}

#[test]
fn a_rim_a_thousandth_of_the_radius_is_resolved() {
    let tissue = spheroid(
        x("c") - 0.003,
        &[("R0", 0.1), ("L", 0.01), ("K", INF), ("beta", 1e4)],
    );
    // The root of 3 (L/R) (1 − L/R) = 0.003.
    let root = 0.02 / (1.0 - 0.996f64.sqrt());
    assert_close(tissue.equilibrium().unwrap().radius(), root, 1e-7);
    let run = tissue.simulate(20_000.0).unwrap();
    assert_close(run.last().radius(), root, 1e-6);
    assert_eq!(run.warning(), None);
}

fn disc_that_grows_within(
    reach: f64,
    [inside, outside]: [f64; 2],
    options: &[(&str, f64)],
) -> Tissue {
    tissue(
        Geometry::Disc,
        Expr::select(below("r", reach), inside, outside),
        options,
    )
}

#[test]
fn a_growth_factor_that_the_law_ignores_adds_no_work() {
    let [thick, thin] = [1.0, 0.02].map(|length| {
        let disc = disc_that_grows_within(0.6, [0.08, -0.03], &[("R0", 0.67), ("L", length)]);
        disc.simulate(30.0).unwrap().report().work.steps
    });
    assert_eq!(thin, thick);
}

#[test]
fn stress_that_piles_up_at_the_surface_is_resolved_beside_a_jump() {
    let disc = disc_that_grows_within(
        0.762,
        [0.135, -0.282],
        &[("R0", 0.365), ("K", 32.7), ("beta", 0.177)],
    );
    let (run, exact) = (
        disc.simulate(105.0).unwrap(),
        disc.simulate_with(105.0, &Options::new().tol(1e-8))
            .unwrap(),
    );
    assert_close(
        run.last().radius(),
        exact.last().radius(),
        run.report().accuracy.radius_error(),
    );
    assert_eq!(run.warning(), None);
}

#[test]
fn a_soft_solid_with_a_jump_runs_to_its_end() {
    for (reach, rates, start, modulus) in [
        (0.287, [0.103, -0.041], 0.589, 2.66),
        (0.354, [0.056, -0.069], 1.2, 3.02),
    ] {
        let disc = disc_that_grows_within(
            reach,
            rates,
            &[("R0", start), ("K", modulus), ("beta", 0.0)],
        );
        assert!(
            disc.simulate(30.0)
                .unwrap()
                .report()
                .accuracy
                .radius_error()
                < 1e-4
        );
    }
}

#[test]
fn the_velocity_between_steps_is_right_at_a_threshold() {
    let is_behind = (x("R") - 0.001 * x("t") * x("t")).compare(auxo::model::Comparison::Less, 1.0);
    let chasing = spheroid(Expr::select(is_behind, 0.2, -0.1), &[])
        .simulate(10.0)
        .unwrap();
    let law = Expr::select(below("p", 0.0533), 0.23 * x("c"), 0.0) - 0.08;
    let options = [("R0", 0.147), ("K", INF), ("beta", 1.65), ("L", 0.0358)];
    let held = tissue(Geometry::Disc, law, &options)
        .simulate_with(10.0, &Options::new().tol(1e-4))
        .unwrap();
    for time in (10..100).map(|tenths| f64::from(tenths) / 10.0) {
        let speed = |run: &Run| at(&run.state(time).unwrap(), Field::Velocity, 1.0);
        assert_close(speed(&chasing) / (0.002 * time), 1.0, 1e-4);
        let moved = held.radius_at(time + 0.05).unwrap() - held.radius_at(time - 0.05).unwrap();
        assert_close(speed(&held) / moved, 10.0, 5e-3);
    }
}

#[test]
fn a_steep_front_crosses_from_narrow_elements_into_wide_ones() {
    let open = 0.5 * (1.0 - ((x("p") - 0.05) / 1e-3).apply(Unary::Tanh));
    let options = [("R0", 0.5), ("K", 20.0), ("beta", 0.1), ("L", 0.15)];
    let tissue = spheroid(0.23 * x("c") * open - 0.06, &options);
    let [run, rough] = [1e-6, 1e-3].map(|tol| {
        tissue
            .simulate_with(15.0, &Options::new().tol(tol))
            .unwrap()
    });
    assert_eq!(run.warning(), None);
    assert_close(run.last().radius(), rough.last().radius(), 1e-4);
}

#[test]
fn a_rim_on_its_way_to_collapse_magnifies_no_error_unseen() {
    let tissues = [
        (
            "disc",
            "R0: 1.74, K: 4, beta: 0.237",
            [0.0439, 0.0083, 0.44, 0.2245],
            26.2,
        ),
        (
            "disc",
            "R0: 1.35, K: 3.48, beta: 0.145",
            [0.0312, 0.0377, 0.235, 0.2235],
            53.15,
        ),
        (
            "spheroid",
            "R0: 1.99, K: 2.7, beta: 0.103",
            [0.137, 0.119, 0.242, 0.2895],
            18.39,
        ),
    ];
    for (shape, options, [diffusivity, half, gain, threshold], end) in tissues {
        let script = format!(
            "{shape}(#{{ {options}, gamma: |n| {gain} * (n - {threshold}),
                species: #{{ n: #{{ D: {diffusivity}, reaction: |n| -n / ({half} + n) }} }} }})"
        );
        let tissue = scripted(&script);
        let tight = tissue
            .simulate_with(end, &Options::new().tol(1e-8))
            .unwrap();
        let run = tissue.simulate(end).unwrap();
        assert_within_stated_error(&run, tight.last().radius(), &script);
    }
}

#[test]
fn errors_that_cancel_at_a_threshold_of_stress_are_still_stated() {
    // The radii are from two levels finer than any that these runs reach.
    let tissues = [
        (
            "R0: 0.207, K: 807000, beta: 1.01, L: 0.14",
            [0.0525, 0.0907, 0.0142],
            419.0,
            1.568_76,
        ),
        (
            "R0: 0.288, K: 2650, beta: 0.571, L: 0.738",
            [0.305, 0.351, 0.0776],
            92.9,
            5.845_95,
        ),
    ];
    for (options, [limit, gain, loss], end, radius) in tissues {
        let law = format!("|p, c| (if p < {limit} {{ {gain} * c }} else {{ 0 }}) - {loss}");
        let script = format!("disc(#{{ {options}, gamma: {law} }})");
        let run = scripted(&script).simulate_with(end, &Options::new().tol(1e-4));
        assert_near_stated_error(&run.unwrap(), radius, &script);
    }
}
