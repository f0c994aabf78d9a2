//! Long runs in which a law or a field fades, and what comes after.

use std::f64::consts::LN_2;

use auxo::solver::FailureKind;

use crate::tissues::*;

const EULER_CONSTANT: f64 = 0.577_215_664_901_532_9;

#[test]
fn a_faint_drift_shows_once_the_feedback_against_it_has_faded() {
    let (strength, drift, end) = (1e4f64, 1e-10, 1e7);
    let law = format!("|x, t| {strength:e} * exp(-t) * (1 - x) + {drift:e}");
    // The feedback holds x at one for this long, in effect.
    let held = strength.ln() + EULER_CONSTANT;
    let radius = (drift * (end - held).powi(2) / (4.0 * end)).exp();
    for field in [
        format!("variables: #{{ x: #{{ start: 1, rate: {law} }} }}"),
        format!("carried: #{{ x: #{{ start: 1, rate: {law} }} }}"),
        format!(
            "species: #{{ x: #{{ start: 1, D: 1, permeability: 0, advected: true, reaction: {law} }} }}"
        ),
    ] {
        let script =
            format!("disc(#{{ R0: 1, K: inf, beta: 1, {field}, gamma: |x| (x - 1) / {end:e} }})");
        assert_within_stated_error(&scripted(&script).simulate(end).unwrap(), radius, &script);
    }
}

#[test]
fn a_tissue_stays_where_fading_growth_left_it() {
    let mut scale = log_uniform(1);
    for draw in 0..300 {
        let (rate, limit, time) = (scale(0.05, 1.0), scale(1.1, 4.0), scale(0.3, 10.0));
        // Each has an integral of `time`, of which next to nothing is left at the end.
        let fade = [
            format!("exp(-t / {time})"),
            format!("{LN_2} * 0.5 ^ (t / {time})"),
            format!("2 / (1 + t / {time}) ^ 3"),
        ];
        let script = format!(
            "disc(#{{ R0: 1, K: inf, beta: 1, gamma: |t, R| {rate} * {} * ln({limit} / R) }})",
            fade[draw % 3]
        );
        let run = scripted(&script).simulate(scale(1e7, 1e13)).unwrap();
        let radius = limit.powf(1.0 - (-rate * time / 2.0).exp());
        assert_within_stated_error(&run, radius, &script);
    }
}

#[test]
fn so_does_one_whose_growth_answers_to_pressure() {
    let script = "disc(#{ R0: 1, K: inf, beta: 0.877,
        gamma: |t, R, r, p| 0.0529 * exp(-t / 1.32) * (1 - R / 1.28) * exp(-0.4 * p) * exp((r - R) / 0.3) })";
    let tissue = scripted(script);
    let radius = tissue.simulate(50.0).unwrap().last().radius();
    for end in [1e5, 1e7, 5.22e9, 1e13] {
        assert_within_stated_error(&tissue.simulate(end).unwrap(), radius, script);
    }
}

#[test]
fn a_drug_that_has_washed_out_is_not_said_to_be_negative() {
    let script = "spheroid(#{ R0: 0.3, K: inf, beta: 1,
        species: #{ drug: #{ D: 0.04, start: 0, surface: 0, reaction: |drug| -0.25 * drug } },
        gamma: |drug| -0.05 * drug / (1 + drug) })
        .at(1.5, #{ drug_surface: 1 }).at(3, #{ drug_surface: 0 })";
    let tissue = scripted(script);
    let radius = tissue.simulate(6.5).unwrap().last().radius();
    assert_within_stated_error(&tissue.simulate(1e3).unwrap(), radius, script);
    assert_within_stated_error(&tissue.settle().unwrap(), radius, script);
}

#[test]
fn cells_that_are_all_but_killed_grow_back_on_time() {
    for depth in [20.0, 45.0, 150.0f64] {
        let rate = format!("if t < {depth} {{ -1 }} else {{ 1 }}");
        let free = 0.1 * (1.0 - (-depth).exp());
        let crowded = 0.1 * (LN_2 - (-depth).exp().ln_1p());
        let sealed = "D: 1, permeability: 0, advected: true";
        let (alone, logistic) = (
            format!("|x, t| x * {rate}"),
            format!("|x, t| x * (1 - x) * {rate}"),
        );
        for (field, growth) in [
            (
                format!("variables: #{{ x: #{{ start: 1, rate: {alone} }} }}"),
                free,
            ),
            (
                format!("carried: #{{ x: #{{ start: 0.5, rate: {logistic} }} }}"),
                crowded,
            ),
            (
                format!("species: #{{ x: #{{ start: 0.5, {sealed}, reaction: {logistic} }} }}"),
                crowded,
            ),
            // Each state gains only from the other.
            (
                format!(
                    "variables: #{{ x: #{{ start: 1, rate: |x, w, t| w * (2 + {rate}) - 2 * x }},
                    w: #{{ start: 1, rate: |x, w, t| x * (2 + {rate}) - 2 * w }} }}"
                ),
                free,
            ),
        ] {
            let script =
                format!("disc(#{{ R0: 1, K: inf, beta: 1, {field}, gamma: |x| 0.1 * x }})");
            let run = scripted(&script).simulate(2.0 * depth).unwrap();
            assert_within_stated_error(&run, growth.exp(), &script);
        }
    }
}

#[test]
fn they_do_so_when_only_an_extension_lets_them() {
    let script = "disc(#{ R0: 1, K: inf, beta: 1, params: #{ kill: 2 }, gamma: |x| 0.1 * x,
        variables: #{ x: #{ start: 1, rate: |x, kill| x * (1 - kill) } } })";
    let treated = scripted(script).simulate(40.0).unwrap();
    let run = treated.extend(80.0, numbers(&[("kill", 0.0)])).unwrap();
    assert_within_stated_error(&run, 0.1f64.exp(), script);
}

#[test]
fn cells_that_die_out_for_good_do_not_keep_a_tissue_from_settling() {
    let script = "disc(#{ R0: 1, K: inf, beta: 1, gamma: |x| 0.1 * x,
        variables: #{ x: #{ start: 1, rate: |x, t| x * if t < 1 { 1 } else { -1 } } } })";
    let run = scripted(script).settle().unwrap();
    assert_within_stated_error(&run, (0.05 * (2.0 * 1f64.exp() - 1.0)).exp(), script);
    assert!(run.end_time() < 40.0, "{}", run.end_time());
}

#[test]
fn the_tails_of_repeated_doses_do_not_add_up_unseen() {
    let (height, period, time) = (0.007_121_6, 128.0, 18.816f64);
    for doses in 3..9 {
        let script = format!(
            "disc(#{{ R0: 0.568, K: inf, beta: 32.8,
                gamma: |t| if t < {doses} * {period} {{ -{height} * exp(-(t % {period}) / {time}) }} else {{ 0 }} }})"
        );
        let each = height * time * (1.0 - (-period / time).exp()) / 2.0;
        let run = scripted(&script).simulate(2340.0).unwrap();
        assert_within_stated_error(&run, 0.568 * (-f64::from(doses) * each).exp(), &script);
    }
}

#[test]
fn rounding_that_grows_back_below_zero_is_not_blamed_on_the_model() {
    let tissue = scripted(
        "disc(#{ R0: 1, K: inf, beta: 1, gamma: |m| 0.1 * m, variables: #{ m: #{ average: |x| x } },
            carried: #{ x: #{ start: 0.5, rate: |x, t, r| x * (1 - x) * if t < 1 { -40 * r ^ 2 } else { 40 } } } })",
    );
    let error = tissue.simulate(2.0).unwrap_err();
    assert_eq!(error.kind(), FailureKind::Numerical, "{error}");
    assert!(error.to_string().contains("`x` below zero"), "{error}");
}

#[test]
fn a_share_is_never_said_to_grow_without_bound() {
    let tissue = scripted(
        "disc(#{ R0: 0.837, K: inf, beta: 1.48,
            species: #{ n: #{ D: 0.00492, reaction: |n| if n > 0 { -1 } else { 0 } } },
            carried: #{ alive: #{ start: 1, rate: |alive, n| alive * (1 - alive) * n - 0.0958 * alive / (1 + (5 * n) ^ 2) } },
            gamma: |n, alive, t| (alive * 0.162 * (n - 0.1575) - 0.1 * (1 - alive)) * exp(-t / 2.522) })",
    );
    let rested = tissue.simulate(100.0).unwrap().last().radius();
    match tissue.simulate(2e6) {
        Ok(run) => assert!((run.last().radius() / rested - 1.0).abs() < 2e-5),
        Err(error) => assert_eq!(error.kind(), FailureKind::Numerical, "{error}"),
    }
}
