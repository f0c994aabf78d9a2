//! A fit does not depend on bounds that it never meets, nor on a parameter's unit. The data are synthetic.

use auxo::model::{Expr, Settings, Tissue};
use auxo::study::{Fit, Fitting, Size};
use auxo::table::{Column, Table};

use crate::tissues::{assert_near, assert_says, uniform};

const INF: f64 = f64::INFINITY;
/// Those of γ in R0 exp(γt/3), from a separate least-squares fit to [`data`].
const RATE: f64 = 0.305_390_399_77;
const STDERR: f64 = 5.917_531_888_8e-3;
const INTERVAL: [f64; 2] = [0.292_03, 0.318_88];

fn data() -> Table {
    let radii = [
        104.1, 105.4, 123.0, 133.9, 148.3, 164.4, 178.2, 200.9, 220.8, 252.6, 272.3,
    ];
    Table::new([Column::new("t", 0..11), Column::new("R", radii)]).unwrap()
}

fn k() -> Expr {
    Expr::named("k")
}

fn tissue(rate: Expr, start: f64) -> Tissue {
    let law = Settings::new()
        .param("k", start)
        .param("other", 1.0)
        .set("gamma", rate);
    uniform(100.0, 0.0).copy(law).unwrap()
}

fn fitting(bounds: [f64; 2]) -> Fitting {
    Fitting::new("t", Size::Radius, "R")
        .free("k", bounds)
        .free("R0", [0.0, INF])
        .starts(3)
}

/// The rate is `offset` + k / `unit`.
#[track_caller]
fn assert_right(bounds: [f64; 2], start: f64, unit: f64, offset: f64) {
    let rate = Expr::from(offset) + k() / Expr::from(unit);
    let fit = fitting(bounds).run(&tissue(rate, start), &data()).unwrap();
    let (estimate, interval) = (&fit.estimates()[0], fit.interval("k").unwrap());
    assert_near(offset + estimate.value() / unit, RATE, 1e-5);
    assert_near(estimate.stderr() / unit, STDERR, 1e-3);
    assert_near(offset + interval.low() / unit, INTERVAL[0], 2e-4);
    assert_near(offset + interval.high() / unit, INTERVAL[1], 2e-4);
    assert_eq!((fit.warnings(), interval.warning()), (&[][..], None));
}

#[test]
fn wide_and_infinite_bounds_change_nothing() {
    for bounds in [
        [0.0, 1e6],
        [0.0, INF],
        [-INF, INF],
        [-1e9, 1e9],
        [1e-9, 1e9],
        [-INF, 1.0],
    ] {
        for start in [0.0, 0.1, 1e5] {
            assert_right(bounds, start, 1.0, 0.0);
        }
    }
}

#[test]
fn a_parameter_may_have_any_size() {
    for unit in [1e-8, 1e8] {
        for start in [0.0, 1.0] {
            assert_right([-INF, INF], start, unit, 0.0);
            assert_right([1e-12, 1e12], start, unit, 0.0);
        }
    }
    assert_right([-INF, INF], 0.0, 1.0, RATE);
    assert_right([-1e9, 1e9], 0.1, 1.0, RATE);
    assert_right([0.0, INF], 45_000.0, 1.0, -45_000.0);
}

#[test]
fn an_interval_that_the_data_do_not_close_says_so() {
    let saturating = Expr::from(0.31) * k() / (Expr::from(1.0) + k());
    let [open, bounded] = [[0.0, INF], [1.0, 1e3]].map(|bounds| {
        let fit = fitting(bounds).run(&tissue(saturating.clone(), 1.0), &data());
        fit.unwrap().interval("k").unwrap()
    });
    assert_near(open.low(), bounded.low(), 2e-3);
    assert_eq!(open.high(), INF);
    assert_says(open.warning().unwrap(), &["upper bound", "still open"]);

    // Only the difference is determined, so no end above can be the data's.
    for bounds in [[1e-9, 1e9], [0.0, INF]] {
        let request = fitting(bounds).free("other", bounds);
        let fit = request.run(&tissue(k() - Expr::named("other"), 1.0), &data());
        assert_says(
            fit.unwrap().interval("k").unwrap().warning().unwrap(),
            &["its upper"],
        );
    }
}

#[test]
fn infinite_bounds_are_saved() {
    let fit = fitting([-INF, INF])
        .run(&tissue(k(), 0.0), &data())
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    fit.save(folder.path().join("fit.json")).unwrap();
    let loaded = Fit::load(folder.path().join("fit.json")).unwrap();
    assert_eq!(loaded.estimates()[0].bounds(), [-INF, INF]);
    let answers = |fit: &Fit| {
        let later = fit.predict(fit.tissue().unwrap(), &[12.0]).unwrap();
        (fit.interval("k").unwrap(), later)
    };
    assert_eq!(answers(&loaded), answers(&fit));
    let refusal = fitting([f64::NAN, INF]).run(&tissue(k(), 0.0), &data());
    assert_says(refusal.unwrap_err(), &["bounds of `k`", "NaN"]);
}
