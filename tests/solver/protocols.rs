//! Scheduled changes, changes on a condition, and carrying a run on.

use auxo::model::{Binary, Comparison, Expr, Settings, Unary};
use auxo::solver::{Field, Stop};

use crate::tissues::*;

#[test]
fn the_radius_jumps_with_the_bulk_modulus() {
    let protocol = tumour()
        .at(400.0, numbers(&[("beta", 10.0)]))
        .unwrap()
        .at(200.0, numbers(&[("K", 100.0)]))
        .unwrap();
    let run = protocol.simulate(600.0).unwrap();
    for (time, radius) in [
        (199.0, 1.600_556_088_8),
        (200.0, 1.614_584_910_4),
        (201.0, 1.609_838_436_5),
        (600.0, 1.420_092_723_8),
    ] {
        assert_close(run.state(time).unwrap().radius(), radius, 1e-6);
    }
    assert_eq!(
        run.changes(),
        [(200.0, "K = 100".into()), (400.0, "β = 10".into())]
    );
    assert!(run.t().to_vec().is_sorted_by(|a, b| a < b) && run.t().len() >= 400);
    assert_close(
        protocol.simulate(200.0).unwrap().last().radius(),
        1.614_584_910_4,
        1e-6,
    );
}

#[test]
fn extending_a_run_equals_scheduling_the_change() {
    let first = tumour().simulate(200.0).unwrap();
    let run = first
        .extend(300.0, numbers(&[("K", 100.0)]))
        .unwrap()
        .extend(400.0, Settings::new())
        .unwrap()
        .extend(600.0, numbers(&[("beta", 10.0)]))
        .unwrap();
    assert_close(run.last().radius(), 1.420_092_723_8, 1e-6);
    assert_eq!(
        run.radius_at(199.0).unwrap(),
        first.radius_at(199.0).unwrap()
    );
    assert_eq!((first.end_time(), run.warning()), (200.0, None));
}

#[test]
fn a_law_of_time_that_jumps_equals_a_scheduled_change() {
    let modulus = Expr::select(below("t", 200.0), 2.0, 100.0);
    let run = tumour()
        .copy(Settings::new().set("K", modulus))
        .unwrap()
        .simulate(201.0)
        .unwrap();
    assert_close(run.radius_at(200.0).unwrap(), 1.614_584_910_4, 1e-6);
    assert_close(run.last().radius(), 1.609_838_436_5, 1e-6);
}

#[test]
fn a_condition_is_located_in_time_and_acts_once() {
    let run = spheroid(0.1, &[])
        .when(above("R", 2.0), numbers(&[("gamma", -0.1)]))
        .unwrap()
        .simulate(30.0)
        .unwrap();
    let [(time, _)] = run.changes()[..] else {
        panic!("{:?}", run.changes())
    };
    assert_close(time, 30.0 * 2f64.ln(), 1e-7);
    assert_close(run.last().radius(), 4.0 / 1f64.exp(), 1e-7);
}

#[test]
fn a_brief_condition_is_not_stepped_over() {
    let run = spheroid(0.0, &[])
        .when(
            above("t", 500.0).and(below("t", 500.001)),
            numbers(&[("pressure", 1.0)]),
        )
        .unwrap()
        .simulate(1000.0)
        .unwrap();
    assert_eq!(run.changes()[0].0, 500.0);
}

#[test]
fn a_condition_on_a_field_is_met_where_it_first_holds() {
    let run = spheroid(tumour_law(), &[("R0", 0.3)])
        .when(below("c", 0.5), numbers(&[("beta", 3.0)]))
        .unwrap()
        .simulate(100.0)
        .unwrap();
    assert_close(
        at(
            &run.state(run.changes()[0].0).unwrap(),
            Field::GrowthFactor,
            0.0,
        ),
        0.5,
        1e-6,
    );
}

#[test]
fn settling_waits_for_changes_and_for_laws_of_time() {
    let run = tumour()
        .settle()
        .unwrap()
        .settle(numbers(&[("beta", 10.0)]))
        .unwrap();
    assert_close(run.last().radius(), 1.423_461_163_5, 1e-6);
    assert_eq!(run.report().stop, Stop::Settled);
    let late = tumour().at(1e5, numbers(&[("beta", 10.0)])).unwrap();
    let gradual = tumour()
        .copy(Settings::new().set(
            "beta",
            5.15 + 4.85 * ((x("t") - 1e4) / 100.0).apply(Unary::Tanh),
        ))
        .unwrap();
    for tissue in [late, gradual] {
        assert_close(
            tissue.equilibrium().unwrap().radius(),
            1.423_461_163_5,
            1e-6,
        );
    }
}

#[test]
fn of_two_stable_states_the_start_decides() {
    // G is proportional to −(R − 1)(R − 2)(R − 3).
    let law = || -0.1 * (x("R") - 1.0) * (x("R") - 2.0) * (x("R") - 3.0);
    for (start, end) in [(0.2, 1.0), (1.9, 1.0), (2.1, 3.0), (5.0, 3.0)] {
        assert_close(
            spheroid(law(), &[("R0", start)])
                .equilibrium()
                .unwrap()
                .radius(),
            end,
            1e-7,
        );
    }
}

#[test]
fn feedback_stops_growth_in_a_gel_at_its_set_pressure() {
    for modulus in [2.0, INF] {
        let state = spheroid(0.1 * (1.0 - x("p")), &[("gel", 1.0), ("K", modulus)])
            .equilibrium()
            .unwrap();
        assert_close(at(&state, Field::Pressure, 0.5), 1.0, 1e-7);
    }
}

#[test]
fn a_drug_added_at_the_start_has_to_soak_in() {
    let options = [("R0", 200.0), ("K", INF), ("L", 100.0), ("c_surface", 0.0)];
    let (plain, slow) = (spheroid(0.0, &options), numbers(&[("turnover", 0.1)]));
    let (diffusing, added) = (
        plain.copy(slow.clone()).unwrap(),
        numbers(&[("c_surface", 1.0)]),
    );
    for tissue in [
        diffusing.at(0.0, added.clone()),
        diffusing.when(above("R", 100.0), added.clone()),
        diffusing.copy(Settings::new().set("c_surface", above("t", 0.0))),
        plain.at(0.0, added).unwrap().at(0.0, slow),
    ] {
        let last = tissue.unwrap().simulate(5.0).unwrap().last();
        assert_close(at(&last, Field::GrowthFactor, 0.0), 0.307_966_168_34, 1e-4);
    }
}

#[test]
fn a_thin_profile_is_kept_when_it_starts_to_diffuse() {
    let run = spheroid(0.0, &[("L", 0.002)])
        .at(1.0, numbers(&[("turnover", 0.1)]))
        .unwrap()
        .simulate(1.0)
        .unwrap();
    assert_close(
        at(&run.last(), Field::GrowthFactor, 0.998),
        (-1f64).exp() / 0.998,
        1e-4,
    );
}

#[test]
fn equality_is_refused_only_where_it_would_never_be_met() {
    let (ball, stop) = (spheroid(0.1, &[]), numbers(&[("gamma", 0.0)]));
    let when_equal =
        |expr: Expr, value: f64| ball.when(expr.compare(Comparison::Equal, value), stop.clone());
    for moving in [x("R"), x("t") % 7.0, x("R").combine(Binary::Max, 1.5)] {
        assert!(
            when_equal(moving, 2.0)
                .unwrap_err()
                .to_string()
                .contains("`>=`")
        );
    }
    for lasting in [x("R").apply(Unary::Floor), x("R").combine(Binary::Min, 2.0)] {
        let run = when_equal(lasting, 2.0).unwrap().simulate(50.0).unwrap();
        assert_close(run.last().radius(), 2.0, 1e-6);
    }
}

#[test]
fn a_condition_that_holds_briefly_or_in_a_thin_shell_is_met() {
    let near = |name: &str, value: f64| squared(x(name) - value).compare(Comparison::Less, 1e-16);
    for condition in [
        near("R", 2.0),
        above("R", 2.0).and(below("R", 2.000_000_01)),
        near("r", 0.777).and(near("R", 2.0)),
        near("r", 0.777).and(above("R", 2.0)),
    ] {
        let tissue = spheroid(0.1, &[]).when(condition, numbers(&[("gamma", 0.0)]));
        assert_close(
            tissue.unwrap().simulate(50.0).unwrap().last().radius(),
            2.0,
            1e-6,
        );
    }
}

#[test]
fn a_law_may_ask_for_the_starting_radius() {
    let tissue = spheroid(1.0 - x("R") / (2.0 * x("R0")), &[]);
    let larger = tissue
        .copy(numbers(&[("R0", 3.0)]))
        .unwrap()
        .equilibrium()
        .unwrap();
    assert_close(larger.radius(), 6.0, 1e-7);
    assert_close(larger.volume(), 288.0 * std::f64::consts::PI, 1e-6);
}

#[test]
fn a_change_at_a_radius_that_is_barely_reached_states_its_error() {
    let mut scale = log_uniform(3);
    // Logistic growth in a disc, from `start` towards `limit`.
    let logistic = |start: f64, limit: f64, exponent: f64| {
        limit / (1.0 + (limit / start - 1.0) * (-exponent / 2.0).exp())
    };
    let mut understated = 0;
    for draw in 0..150 {
        let (limit, gap, faster) = (scale(1.2, 4.0), scale(3e-4, 3e-2), scale(1.0, 10.0));
        let size = limit * (1.0 - gap);
        let condition = ["|R| R", "|reach| reach"][draw % 2];
        let script = format!(
            "disc(#{{ R0: 1, K: inf, beta: 1, gamma: |R| 1 - R / {limit}, variables: #{{ reach: #{{ max: |R| R }} }} }})
            .when({condition} > {size}, #{{ gamma: |R| {faster} * (1 - R / {limit} / 2) }})"
        );
        let change = 2.0 * ((limit - 1.0) / (limit / size - 1.0)).ln();
        let run = scripted(&script).simulate(change + 1.0 / faster).unwrap();
        let error = run.last().radius() / logistic(size, 2.0 * limit, 1.0) - 1.0;
        let stated = run.report().accuracy.radius_error();
        assert!(
            error.abs() <= RARE_EXCESS * stated,
            "{error} for {stated}: {script}"
        );
        understated += usize::from(error.abs() > stated);
    }
    assert!(understated <= 1, "{understated}");
}
