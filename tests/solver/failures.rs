//! Where there is no answer, the reason is named.

use auxo::Monitor;
use auxo::model::{Geometry, Law, Settings, Tissue, Unary};
use auxo::solver::{FailureKind, Field, Options, Stop};

use crate::tissues::*;

#[test]
fn a_collapse_gives_its_time_its_place_and_the_run_so_far() {
    let error = tumour()
        .copy(numbers(&[("beta", 0.2)]))
        .unwrap()
        .simulate(500.0)
        .unwrap_err();
    assert_eq!(error.kind(), FailureKind::Collapse);
    let run = error.run().unwrap();
    assert_eq!(Some(run.end_time()), error.time());
    assert_close(error.place().unwrap(), run.last().radius(), 1e-6);
    assert_close(at(&run.last(), Field::Je, 1.0), 0.01, 1e-3);
    assert!(
        matches!(&run.report().stop, Stop::Failed(message) if message.contains("Try a larger K"))
    );
}

#[test]
fn each_breakdown_has_its_name() {
    let snapping = Settings::new().set("pressure", -0.01 * (3.0 * x("R")).apply(Unary::Exp));
    for (tissue, kind, words) in [
        (
            spheroid(0.0, &[("pressure", 3.0)]),
            FailureKind::Collapse,
            "exceeds K",
        ),
        (
            spheroid(0.1, &[]).copy(snapping).unwrap(),
            FailureKind::ForceBalance,
            "force balance is lost",
        ),
        (spheroid(x("R"), &[]), FailureKind::Runaway, "unbounded"),
        (
            spheroid(1.0 / (2.0 - x("R")), &[]),
            FailureKind::Runaway,
            "blowing up",
        ),
        (
            spheroid(tumour_law(), &[("K", INF), ("beta", 0.0)]),
            FailureKind::Runaway,
            "stress never stops building",
        ),
        (spheroid(-1.0, &[]), FailureKind::Vanished, "vanishes"),
        (
            spheroid((1.5 - x("r")).apply(Unary::Sqrt) + 0.1, &[("K", INF)]),
            FailureKind::Law,
            "NaN",
        ),
        (
            spheroid(0.0, &[])
                .copy(Settings::new().set("beta", 5.0 - x("t")))
                .unwrap(),
            FailureKind::Law,
            "must be zero or positive",
        ),
    ] {
        let error = tissue.simulate(1000.0).unwrap_err();
        assert!(
            error.kind() == kind && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_blow_up_is_placed_in_time() {
    // dR/dt = R²/3 gives R = 1/(1 − t/3).
    let error = spheroid(x("R"), &[]).simulate(10.0).unwrap_err();
    assert_close(error.time().unwrap(), 3.0 * (1.0 - 1e-6), 1e-5);
}

#[test]
fn a_failing_law_is_reported_with_its_own_error() {
    let law = Law::fallible(&["t", "r"], |x| {
        if x[0] > 2.0 {
            Err("too late".into())
        } else {
            Ok(0.0)
        }
    })
    .with_text("mine");
    let error = spheroid(law, &[]).simulate(5.0).unwrap_err();
    assert_eq!(
        (
            error.fault().unwrap().to_string().as_str(),
            error.law().unwrap().text()
        ),
        ("too late", Some("mine"))
    );
    assert_close(error.time().unwrap(), 2.0, 1e-9);
}

#[test]
fn where_there_is_no_equilibrium_the_reason_is_given() {
    for (tissue, words) in [
        (spheroid(0.1, &[]), "unbounded"),
        (spheroid(0.2 * x("c"), &[]), "unbounded"),
        (spheroid(tumour_law() - 0.2, &[]), "vanishes"),
        (
            tumour().copy(numbers(&[("beta", 0.2)])).unwrap(),
            "collapses",
        ),
        (
            tumour().copy(numbers(&[("beta", 0.0)])).unwrap(),
            "stress never stops building",
        ),
        (spheroid(0.1 * (x("R") - 1.0), &[]), "unstable"),
        (spheroid(x("t").apply(Unary::Sin), &[]), "never levels off"),
    ] {
        let error = tissue.equilibrium().unwrap_err();
        let message = error.to_string();
        assert!(
            error.kind() == FailureKind::NoEquilibrium
                && message.starts_with("no equilibrium")
                && message.contains(words),
            "{message}"
        );
    }
}

#[test]
fn a_cancelled_run_stops() {
    let monitor = Monitor::new();
    let stopper = monitor.clone();
    let options = Options::new().monitor(monitor.with_progress(move |_, _| stopper.cancel()));
    assert_eq!(
        tumour().simulate_with(500.0, &options).unwrap_err().kind(),
        FailureKind::Interrupted
    );
}

#[test]
fn wrong_requests_are_refused() {
    let run = tumour().simulate(1.0).unwrap();
    for error in [
        tumour().simulate(-1.0).err(),
        tumour().simulate(f64::NAN).err(),
        tumour().simulate_with(1.0, &Options::new().tol(0.0)).err(),
        tumour().criterion(-1.0).err(),
        run.state(1.1).err(),
        run.extend(0.5, Settings::new()).err(),
        run.extend(2.0, numbers(&[("R0", 2.0)])).err(),
        run.last().sample(Field::Rho, 9.0).err(),
        Tissue::disc(numbers(&[
            ("R0", 1.0),
            ("K", 2.0),
            ("beta", 1.0),
            ("gamma", 0.0),
        ]))
        .unwrap()
        .simulate(0.0)
        .unwrap()
        .last()
        .field(Field::GrowthFactor)
        .err(),
    ] {
        assert_eq!(error.map(|error| error.kind()), Some(FailureKind::Invalid));
    }
}

#[test]
fn stress_that_growth_feels_is_stopped_sooner_as_it_runs_away() {
    let law = || 0.3 * x("c") - 0.05;
    let stop = |law| {
        let options = [("K", INF), ("beta", 0.0), ("L", 0.35)];
        let error = tissue(Geometry::Disc, law, &options)
            .simulate_with(500.0, &Options::new().tol(1e-3))
            .unwrap_err();
        assert_eq!(error.kind(), FailureKind::Runaway);
        (-at(&error.run().unwrap().last(), Field::SigmaTt, 1.0)).ln()
    };
    // In a disc, σ_θθ at a free surface is about −μ a/h.
    assert_close(
        stop(law() + 1e-9 * x("sigma_tt").apply(Unary::Tanh)),
        12.0,
        1e-2,
    );
    assert_close(stop(law()), 20.0, 1e-2);
}
