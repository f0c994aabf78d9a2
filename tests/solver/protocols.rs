//! Scheduled changes, changes on a condition, and carrying a run on.

use auxo::model::{Settings, Unary};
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
    let modulus = auxo::model::Expr::select(below("t", 200.0), 2.0, 100.0);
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
