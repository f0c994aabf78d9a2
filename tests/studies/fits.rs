//! Finding the best parameters.

use std::f64::consts::PI;

use auxo::Monitor;
use auxo::model::{Expr, Law, Settings, Tissue, Unary};
use auxo::study::{Fit, Fitting, Size, Workers};
use auxo::table::{Column, Table, TimeUnit};

use crate::tissues::{assert_near, assert_says, curve, tumour, uniform};

fn growth(size: Size) -> Fitting {
    Fitting::new("t", size, "size")
        .free("gamma", [-1.0, 1.0])
        .starts(2)
}

fn value(fit: &Fit, label: &str) -> f64 {
    fit.estimate(label).unwrap().value()
}

fn exact(time: f64) -> f64 {
    50.0 * (0.1 * time).exp()
}

#[test]
fn every_kind_of_size_gives_the_same_parameters() {
    for (size, factor, power) in [
        (Size::Radius, 1.0, 1),
        (Size::Diameter, 2.0, 1),
        (Size::Area, PI, 2),
        (Size::Volume, 4.0 * PI / 3.0, 3),
    ] {
        let data = curve(|time| factor * exact(time).powi(power));
        let fit = growth(size)
            .free("R0", [1.0, 500.0])
            .run(&uniform(10.0, 0.0), &data)
            .unwrap();
        assert_near(value(&fit, "gamma"), 0.3, 1e-5);
        assert_near(value(&fit, "R0"), 50.0, 1e-5);
        assert!(fit.rmse() < 1e-3 && fit.warnings().is_empty(), "{fit}");
    }
}

#[test]
fn a_tumour_is_recovered_alike_on_any_number_of_threads() {
    let start = tumour().copy(Settings::new().set("R0", 0.2)).unwrap();
    let truth = start
        .copy(Settings::new().set("lp", 1.5).set("L", 0.2))
        .unwrap()
        .simulate(10.0)
        .unwrap();
    let data = curve(|time| truth.radius_at(time).unwrap());
    let [one, three] = [1, 3].map(|threads| {
        let fitting = Fitting::new("t", Size::Radius, "size")
            .free("lp", [0.1, 5.0])
            .free("L", [0.05, 2.0]);
        fitting
            .starts(3)
            .workers(Workers::new().threads(threads))
            .run(&start, &data)
            .unwrap()
    });
    assert_eq!(one.estimates(), three.estimates());
    assert_near(value(&one, "lp"), 1.5, 1e-4);
    assert_near(value(&one, "L"), 0.2, 1e-4);
}

#[test]
fn other_starts_escape_a_false_minimum() {
    // Only k = 7 gives γ = 0.3. Every other crest is lower.
    let offset = Expr::named("k") - Expr::from(7.0);
    let crests = (Expr::from(2.0) * offset.clone()).apply(Unary::Cos);
    let law = Expr::from(0.3) * crests - Expr::from(0.005) * offset.clone() * offset;
    let tissue = uniform(50.0, 0.0)
        .copy(Settings::new().param("k", 1.0).set("gamma", law))
        .unwrap();
    let from = |starts| {
        Fitting::new("t", Size::Radius, "size")
            .free("k", [0.5, 10.0])
            .starts(starts)
            .run(&tissue, &curve(exact))
            .unwrap()
    };
    assert!(from(1).rmse() > 1.0);
    assert_near(value(&from(4), "k"), 7.0, 1e-2);
}

#[test]
fn trial_points_that_fail_are_survived() {
    let law = Law::fallible(&["k"], |k| {
        if k[0] > 0.305 {
            Err("too fast".into())
        } else {
            Ok(k[0])
        }
    });
    let tissue = uniform(50.0, 0.0)
        .copy(Settings::new().param("k", 0.9).set("gamma", law))
        .unwrap();
    let within = |bounds| {
        Fitting::new("t", Size::Radius, "size")
            .free("k", bounds)
            .starts(2)
            .run(&tissue, &curve(exact))
    };
    assert_near(value(&within([-1.0, 1.0]).unwrap(), "k"), 0.3, 1e-5);
    assert_says(
        within([0.5, 1.0]).unwrap_err(),
        &["fails at every point", "too fast"],
    );
}

#[test]
fn a_protocol_is_fitted_whole() {
    let dosed = Settings::new().set("gamma", Expr::from(0.0) - Expr::named("kill"));
    let tissue = uniform(50.0, 0.1)
        .copy(Settings::new().param("kill", 0.01))
        .unwrap()
        .at(4.5, dosed)
        .unwrap();
    let data = curve(|time| exact(time.min(4.5)) * (-0.05 * (time - 4.5).max(0.0)).exp());
    let fit = growth(Size::Radius)
        .free("kill", [0.0, 2.0])
        .run(&tissue, &data)
        .unwrap();
    assert_near(value(&fit, "gamma"), 0.3, 1e-4);
    assert_near(value(&fit, "kill"), 0.15, 1e-4);
}

#[test]
fn conditions_share_own_and_read_their_parameters() {
    // Pressure P alone gives J_e = 1 − P/K.
    let plate = |well: &str, load: f64, start: f64| {
        let data = curve(|time| start / 50.0 * exact(time) * (1.0 - load / 20.0).cbrt());
        data.with_column(Column::new("well", [well; 10]))
            .unwrap()
            .with_column(Column::new("load", [load; 10]))
            .unwrap()
    };
    let data = Table::stack(&[
        plate("a", 0.0, 50.0),
        plate("b", 4.0, 50.0),
        plate("c", 8.0, 70.0),
    ])
    .unwrap();
    let fitting = growth(Size::Radius)
        .free("K", [10.0, 100.0])
        .by("well")
        .column("pressure", "load");
    let fit = fitting
        .each_of("R0", [10.0, 100.0], ["c"])
        .run(&uniform(50.0, 0.1), &data)
        .unwrap();
    assert_near(value(&fit, "K"), 20.0, 1e-3);
    assert_near(value(&fit, "R0[c]"), 70.0, 1e-4);
    assert_eq!(fit.curves()[1].tissue().number("pressure"), Some(4.0));
    assert_eq!(fit.residuals().len(), 30);
}

#[test]
fn a_condition_may_have_its_own_protocol() {
    let labelled =
        |data: Table, arm: &str| data.with_column(Column::new("arm", [arm; 10])).unwrap();
    let data = Table::stack(&[
        labelled(curve(exact), "control"),
        labelled(curve(|time| exact(time.min(3.0))), "drug"),
    ])
    .unwrap();
    let control = uniform(50.0, 0.1);
    let halted = control.at(3.0, Settings::new().set("gamma", 0)).unwrap();
    let fit = growth(Size::Radius)
        .by("arm")
        .tissue("drug", &halted)
        .run(&control, &data)
        .unwrap();
    assert!(fit.rmse() < 1e-3, "{fit}");
}

#[test]
fn weights_give_the_weighted_mean() {
    let data = Table::new([
        Column::new("t", [1, 1, 1, 1]),
        Column::new("size", [10.0, 20.0, 90.0, f64::NAN]),
        Column::new("w", [4, 1, 0, 1]),
        Column::new("sd", [1.0, 2.0, 1e9, 1.0]),
    ])
    .unwrap();
    let level = Fitting::new("t", Size::Radius, "size").free("R0", [1.0, 100.0]);
    for fitting in [level.clone().weights("w"), level.sigma("sd")] {
        assert_near(
            value(&fitting.run(&uniform(50.0, 0.0), &data).unwrap(), "R0"),
            12.0,
            1e-4,
        );
    }
}

#[test]
fn dates_serve_as_time() {
    let dates = (1..=10).map(|hour| format!("2024-03-01 {hour}:00"));
    let data = curve(exact).with_column(Column::new("t", dates)).unwrap();
    let fitting = growth(Size::Radius)
        .time_unit(TimeUnit::Hours)
        .time_origin("2024-03-01");
    assert_near(
        value(&fitting.run(&uniform(50.0, 0.0), &data).unwrap(), "gamma"),
        0.3,
        1e-5,
    );
}

#[test]
fn impossible_fits_say_why() {
    let (tissue, data) = (uniform(50.0, 0.0), curve(exact));
    let refusal =
        |fitting: Fitting, tissue: &Tissue, data: &Table| fitting.run(tissue, data).unwrap_err();
    let plain = || growth(Size::Radius);
    assert_says(
        refusal(plain().free("betta", [1.0, 2.0]), &tissue, &data),
        &["did you mean `beta`"],
    );
    assert_says(
        refusal(plain().free("K", [2.0, 1.0]), &tissue, &data),
        &["lower first"],
    );
    assert_says(
        refusal(plain().free("K", [-1.0, 1.0]), &tissue, &data),
        &["`K`", "positive"],
    );
    assert_says(
        refusal(plain().each("K", [1.0, 2.0]), &tissue, &data),
        &["`by`"],
    );
    assert_says(refusal(plain(), &tumour(), &data), &["`gamma` is a law"]);
    assert_says(refusal(plain(), &tissue, &data.head(0)), &["no rows"]);
    assert_says(
        refusal(plain(), &tissue, &curve(|time| 5.0 - time)),
        &["row 5", "size 0"],
    );
    assert_says(
        refusal(plain().free("R0", [1.0, 2.0]), &tissue, &data.head(1)),
        &["1 point cannot"],
    );
    let late = tissue.copy(Settings::new().set("t0", 2)).unwrap();
    assert_says(refusal(plain(), &late, &data), &["t = 1", "`t0`"]);
    let monitor = Monitor::new();
    monitor.cancel();
    assert!(
        refusal(
            plain().workers(Workers::new().monitor(monitor)),
            &tissue,
            &data
        )
        .is_interrupted()
    );
}

/// Wells `a`, `b` and `c`, of which the first two are controls, each with three times from its own first.
fn wells(firsts: [f64; 3], step: f64) -> Table {
    let times = firsts
        .map(|first| [first, first + step, first + 2.0 * step])
        .concat();
    let thrice = |labels: [&'static str; 3]| labels.map(|label| [label; 3]).concat();
    Table::new([
        Column::new("well", thrice(["a", "b", "c"])),
        Column::new("arm", thrice(["control", "control", "drug"])),
        Column::new("load", [0.0; 9]),
        Column::new("t", times),
        Column::new("size", [50, 52, 53, 50, 51, 53, 51, 52, 54]),
    ])
    .unwrap()
}

#[test]
fn replacing_a_conditions_own_number_is_warned_of() {
    let (tissue, data) = (uniform(50.0, 0.1), wells([1.0; 3], 1.0));
    let own = Settings::new().set("gamma", 0.15).set("pressure", 2);
    let plain = Fitting::new("t", Size::Radius, "size").starts(1).by("well");
    let plain = plain.tissue("b", &tissue.copy(own).unwrap());
    let said = |fitting: Fitting| fitting.run(&tissue, &data).unwrap().warnings().concat();
    let bounds = [0.0, 1.0];
    assert_says(
        said(plain.clone().free("gamma", bounds)),
        &["`gamma` replaces", "0.1 for well = a", "0.15 for well = b"],
    );
    assert_says(
        said(plain.clone().each_by("gamma", bounds, &["arm"])),
        &["`gamma[control]` replaces"],
    );
    assert_says(
        said(
            plain
                .clone()
                .each("gamma", bounds)
                .column("pressure", "load"),
        ),
        &["`load` replaces", "`pressure` for well = b, which is 2"],
    );
    for keeping in [
        plain.clone().each("gamma", bounds),
        plain.each_of("gamma", bounds, ["a", "c"]),
    ] {
        assert!(!said(keeping).contains("replaces"));
    }
}

#[test]
fn only_data_on_another_clock_are_said_to_begin_late() {
    let said = |firsts: [f64; 3], fitting: Fitting| {
        let fitting = fitting.starts(1).by("well");
        let fit = fitting.run(&uniform(50.0, 0.0), &wells(firsts, 1.0));
        fit.unwrap().warnings().concat()
    };
    let plain = || Fitting::new("t", Size::Radius, "size").free("R0", [10.0, 100.0]);
    assert_says(said([45e3; 3], plain()), &["the data begin at t = 45000"]);
    assert_says(
        said([0.0, 0.0, 45e3], plain()),
        &["the data for well = c begin"],
    );
    assert!(!said([0.0, 48.0, 96.0], plain()).contains("begin"));
    assert!(!said([45e3; 3], plain().free("t0", [44_990.0, 45e3])).contains("begin"));
}
