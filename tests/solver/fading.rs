//! Long runs in which a law fades, so that derivatives taken early say nothing of the end.

use std::f64::consts::LN_2;

use auxo::solver::Run;
use fastrand::Rng;

use crate::tissues::*;

const EULER_CONSTANT: f64 = 0.577_215_664_901_532_9;

#[track_caller]
fn assert_ends_at(run: &Run, radius: f64, script: &str) {
    let (error, stated) = (
        run.last().radius() / radius - 1.0,
        run.report().accuracy.radius_error(),
    );
    assert_eq!(run.warning(), None, "{script}");
    assert!(error.abs() <= stated, "{error} for {stated}: {script}");
}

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
        assert_ends_at(&scripted(&script).simulate(end).unwrap(), radius, &script);
    }
}

#[test]
fn a_tissue_stays_where_fading_growth_left_it() {
    let random = &mut Rng::with_seed(1);
    let mut scale = |low: f64, high: f64| low * (high / low).powf(random.f64());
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
        assert_ends_at(&run, radius, &script);
    }
}

#[test]
fn so_does_one_whose_growth_answers_to_pressure() {
    let script = "disc(#{ R0: 1, K: inf, beta: 0.877,
        gamma: |t, R, r, p| 0.0529 * exp(-t / 1.32) * (1 - R / 1.28) * exp(-0.4 * p) * exp((r - R) / 0.3) })";
    let tissue = scripted(script);
    let radius = tissue.simulate(50.0).unwrap().last().radius();
    for end in [1e5, 1e7, 5.22e9, 1e13] {
        assert_ends_at(&tissue.simulate(end).unwrap(), radius, script);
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
    assert_ends_at(&tissue.simulate(1e3).unwrap(), radius, script);
    assert_ends_at(&tissue.settle().unwrap(), radius, script);
}
