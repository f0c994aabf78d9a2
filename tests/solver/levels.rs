//! Levels that conditions and laws name: however small, only approached, or at the edge of a law's domain.

use auxo::model::{Settings, Tissue};
use auxo::solver::{FailureKind, Field, Options, Run};

use crate::tissues::*;

fn ball(options: &str) -> Tissue {
    scripted(&format!(
        "spheroid(#{{ R0: 100, K: inf, beta: 1 }} + #{{ {options} }})"
    ))
}

fn warning(run: &Run) -> String {
    run.warning().expect("a warning")
}

#[test]
fn a_run_stops_at_a_level_however_small() {
    let fed = ball(
        "gamma: 0.1, species: #{ o: #{ D: 400, reaction: |o| -o } }, variables: #{ low: #{ min: |o| o } }",
    );
    for (name, level) in [("o", 1e-4), ("o", 1e-13), ("low", 1e-4)] {
        let run = fed
            .simulate_with(100.0, &Options::new().until(below(name, level)))
            .unwrap();
        // The centre has x/sinh(x), where x = R/20.
        let x = (0..50).fold(10.0, |x: f64, _| (x / level).asinh());
        assert_within_stated_error(&run, 20.0 * x, name);
    }
    let dying = ball("gamma: 0, variables: #{ n: #{ start: 1e12, rate: |n| -0.5 * n } }");
    let run = dying
        .simulate_with(200.0, &Options::new().until(below("n", 1.0)))
        .unwrap();
    assert_eq!(run.warning(), None);
    assert_close(run.end_time(), 2.0 * 1e12f64.ln(), 1e-6);

    let released = dying
        .copy(Settings::new().set("gamma", 0.1 * below("n", 1.0)))
        .unwrap();
    let radius = 100.0 * (0.1 / 3.0 * (60.0 - 2.0 * 1e12f64.ln())).exp();
    assert_within_stated_error(&released.simulate(60.0).unwrap(), radius, "n < 1");
}

#[test]
fn a_run_stops_just_before_anoxia() {
    let tissue = ball(
        "gamma: 0.3, species: #{ o: #{ D: 2000, surface: 100, reaction: |o| if o > 0 { -20 } else { 0 } } }",
    );
    let run = tissue
        .simulate_with(20.0, &Options::new().until(below("o", 0.01)))
        .unwrap();
    assert_near_stated_error(&run, (99.99f64 * 600.0).sqrt(), "anoxia");
}

#[test]
fn the_time_at_a_level_that_is_only_approached_is_unknown() {
    let (gompertz, full) = (
        ball("gamma: |R| 0.3 * ln(500 / R)"),
        1.0 - below("R", 500.0),
    );
    let stopped = gompertz
        .simulate_with(1000.0, &Options::new().until(full.clone()))
        .unwrap();
    let changed = gompertz
        .when(full, numbers(&[("beta", 3.0)]))
        .unwrap()
        .simulate(1000.0)
        .unwrap();
    for run in [stopped, changed] {
        assert!(warning(&run).contains("is met is unknown"));
    }
    let run = gompertz
        .simulate_with(1000.0, &Options::new().until(above("R", 499.0)))
        .unwrap();
    assert_eq!(run.warning(), None);
    assert_close(
        run.end_time(),
        10.0 * (5f64.ln() / (500.0f64 / 499.0).ln()).ln(),
        1e-6,
    );
}

#[test]
fn a_law_of_a_drug_that_never_quite_goes_is_unknown() {
    for drug in [
        "species: #{ d: #{ D: 1e4, start: 1, surface: 0 } }",
        "species: #{ d: #{ D: 1e9, start: 1, surface: 0 } }",
        "carried: #{ d: #{ start: 1, rate: |d| -2 * d } }",
        "variables: #{ d: #{ start: 1, rate: |d| -1e7 * d } }",
    ] {
        let run = ball(&format!(
            "{drug}, gamma: |d| if d > 0 {{ 0 }} else {{ 0.03 }}"
        ))
        .simulate(100.0)
        .unwrap();
        assert!(warning(&run).contains("unknown"), "{drug}");
    }
    // One that is set to zero has gone, and a law that does not jump there does not care.
    let switched =
        ball("variables: #{ d: #{ start: 1 } }, gamma: |d| if d > 0 { 0 } else { 0.03 }");
    let run = switched
        .at(10.0, numbers(&[("d", 0.0)]))
        .unwrap()
        .simulate(100.0)
        .unwrap();
    assert_within_stated_error(&run, 100.0 * 0.9f64.exp(), "set to zero");
    let guarded = ball(
        "variables: #{ d: #{ start: 1, rate: |d| -d } }, gamma: |d| if d > 0 { 0.03 * d } else { 0 }",
    );
    assert_within_stated_error(
        &guarded.simulate(100.0).unwrap(),
        100.0 * 0.01f64.exp(),
        "guarded",
    );
}

#[test]
fn a_fractional_power_bears_ripples_but_not_a_negative_field() {
    for (rate, plain, guarded) in [
        (
            "|c| if c < 0.2 { 0.5 } else { 0 }",
            "1 / (1 + x ^ 2.5)",
            "1 / (1 + abs(x) ^ 2.5)",
        ),
        (
            "|c, x| 5 * (1 - x) * exp(-10 * c)",
            "(1 - x) ^ 1.5",
            "abs(1 - x) ^ 1.5",
        ),
    ] {
        let tissue = |factor| {
            ball(&format!(
                "R0: 300, L: 50, carried: #{{ x: #{{ rate: {rate} }} }}, gamma: |c, x| 0.5 * c * {factor}"
            ))
        };
        let [run, other] = [plain, guarded].map(|it| tissue(it).simulate(10.0).unwrap());
        assert_close(run.last().radius(), other.last().radius(), 2e-6);
        for value in [-1.0, 2.0]
            .into_iter()
            .filter(|it| (*it < 0.0) == plain.starts_with('1'))
        {
            let spoilt = tissue(plain).at(1.0, numbers(&[("x", value)])).unwrap();
            assert_eq!(spoilt.simulate(2.0).unwrap_err().kind(), FailureKind::Law);
        }
    }
}

#[test]
fn a_variable_may_start_from_nothing() {
    let tissue = ball(
        "R0: 200, gamma: 0.25, variables: #{ N: #{ rate: |N, R| max(R ^ 2 - 250 ^ 2, 0) ^ 1.5 - N } }",
    );
    assert_close(
        tissue.simulate(6.0).unwrap().last().variable("N").unwrap(),
        5837550.7091,
        1e-6,
    );
}

#[test]
fn fishers_wave_keeps_its_leading_edge() {
    let wave = scripted("disc(#{ R0: 1000, K: inf, beta: 1, gamma: 0,
        species: #{ u: #{ D: 100, permeability: 0, start: |r| r < 50, reaction: |u| u * (1 - u) } } })");
    let run = wave.simulate(20.0).unwrap();
    assert_eq!(run.warning(), None);
    assert_close(run.last().radius_of(above("u", 0.5)).unwrap(), 372.6, 3e-4);
}

#[test]
fn damped_swings_end_in_an_equilibrium_and_lasting_ones_are_soon_told() {
    // The focus is stable while the gain is under 6.
    let delayed = |gain: f64| {
        ball(&format!("R0: 2.2, gamma: |z| {gain} * (1 - z / 2),
        variables: #{{ u: #{{ start: 2, rate: |u, R| R - u }}, z: #{{ start: 2, rate: |z, u| u - z }} }}"))
    };
    for gain in [4.0, 5.7] {
        assert_close(delayed(gain).equilibrium().unwrap().radius(), 2.0, 1e-6);
    }
    let treated = scripted("spheroid(#{ R0: 100, K: inf, beta: 1, L: 60, params: #{ k: 0 }, variables: #{ n: #{} }, gamma: |c, k| 0.6 * c - 0.1 - k })
        .whenever(|R| R > 200, #{ k: 1, n: |n| n + 1 }).whenever(|R| R < 150, #{ k: 0 })");
    for tissue in [delayed(7.0), treated] {
        let error = tissue.equilibrium().unwrap_err();
        assert!(error.to_string().contains("a cycle"), "{error}");
        assert!(error.run().unwrap().report().work.steps < 20_000);
    }
}

#[test]
fn a_solid_whose_growth_alone_drifts_has_an_equilibrium() {
    let solid = scripted(
        "disc(#{ R0: 1, K: inf, beta: 0, gamma: |r| 0.1 * (1 - r), anisotropy: |sigma_rr, sigma_tt| 0.5 * (sigma_rr - sigma_tt) })",
    );
    let state = solid.equilibrium().unwrap();
    assert_close(state.radius(), 1.5, 1e-6);
    assert!(!state.has(Field::Jg) && state.has(Field::Gamma));
}

#[test]
fn a_dose_that_rounding_delays_is_not_missed_and_none_comes_before_the_start() {
    let dosed = scripted("spheroid(#{ R0: 1, K: inf, beta: 1, gamma: 0, variables: #{ given: #{} } })
        .at(range(0, 2, 0.2), #{ given: |given| given + 1 }).at(range(7, 29, 7), #{ given: |given| given + 100 })");
    let run = dosed.simulate(30.0).unwrap();
    let states = [
        run.state(0.6).unwrap(),
        dosed.simulate(0.6).unwrap().last(),
        run.last(),
    ];
    assert_eq!(
        states.map(|it| it.variable("given").unwrap()),
        [4.0, 4.0, 410.0]
    );
    let error = dosed.copy(numbers(&[("t0", 5.0)])).unwrap_err();
    assert!(error.to_string().contains("`t0` cannot move"), "{error}");
    let stiffened = tumour().at(1.0, numbers(&[("K", 5.0)])).unwrap();
    assert!(stiffened.copy(numbers(&[("t0", 5.0)])).is_ok());
}

#[test]
fn a_species_that_is_overdrawn_or_leaks_warns() {
    let overdrawn = ball("species: #{ o: #{ D: 1e3, reaction: -1 } }, gamma: |o| 0.3 * o");
    assert!(warning(&overdrawn.simulate(5.0).unwrap()).contains("`o` below zero"));
    assert!(
        overdrawn
            .equilibrium()
            .unwrap()
            .warning()
            .unwrap()
            .contains("below zero")
    );
    let sealed = |more: &str| {
        ball(&format!(
            "gamma: 0.3, species: #{{ d: #{{ D: 100, start: 1, permeability: 0, {more} }} }}"
        ))
        .simulate(10.0)
        .unwrap()
    };
    assert!(warning(&sealed("")).contains("`d` gains substance"));
    let diluted = sealed("advected: true, reaction: |d, gamma| -gamma * d");
    assert_eq!(diluted.warning(), None);
    assert_close(
        diluted.last().total(x("d")).unwrap(),
        diluted.state(0.0).unwrap().volume(),
        1e-5,
    );
}

#[test]
fn a_held_field_and_a_label_may_be_tested_for_equality() {
    let tissue = ball(
        "gamma: 0.3, carried: #{ clone: #{ start: |r| r < 50 } },
        species: #{ o: #{ D: 2000, surface: 100, reaction: |o| if o > 0 { -20 } else { 0 } } }",
    );
    let equals = |name: &str, level: f64| x(name).compare(auxo::model::Comparison::Equal, level);
    let run = tissue
        .simulate_with(20.0, &Options::new().until(equals("o", 0.0)))
        .unwrap();
    assert_close(run.last().radius(), 60_000f64.sqrt(), 1e-5);
    assert!(
        tissue
            .when(equals("clone", 1.0), numbers(&[("K", 2.0)]))
            .is_ok()
    );
    assert!(
        tissue
            .when(equals("o", 5.0), numbers(&[("K", 2.0)]))
            .is_err()
    );
}

#[test]
fn too_many_regions_are_refused() {
    let error = ball("carried: #{ m: #{ start: |r| floor(r) % 2 } }, gamma: |m| 0.1 * m")
        .simulate(1.0)
        .unwrap_err();
    assert!(
        error.to_string().contains("more than 64 regions"),
        "{error}"
    );
}

#[test]
fn a_mode_warns_of_a_false_depth_and_buckling_of_a_crease() {
    let rim = ball(
        "R0: 300, mu: 1e4, beta: 1e4, tension: 60, gamma: |r, R| 0.9 * exp((r - R) / 30) - 0.2",
    );
    assert!(
        rim.dispersion(&[2])
            .unwrap()
            .warning()
            .unwrap()
            .contains("not the depth")
    );
    assert!(
        rim.simulate(1.0)
            .unwrap()
            .mode(2)
            .unwrap()
            .warning()
            .unwrap()
            .contains("not the depth")
    );
    let solid = scripted("disc(#{ R0: 1, K: inf, beta: 0, gamma: |r| 0.2 * r ^ 2 - 0.1 })");
    let buckling = solid.simulate(13.0).unwrap().buckling().unwrap().unwrap();
    // R stays at 1, so at the surface ln λ = t/10, which is ln 2.4 at t = 8.75.
    assert!(
        buckling
            .warning()
            .unwrap()
            .contains("crease first: by t = 8.75")
    );
    assert!(solid.simulate(10.0).unwrap().crease_warning().is_some());
    assert_eq!(solid.simulate(8.0).unwrap().crease_warning(), None);
}
