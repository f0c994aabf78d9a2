//! Fits to other columns than the size. The data are synthetic.

use std::f64::consts::TAU;

use auxo::model::{LawFault, Settings};
use auxo::solver::State;
use auxo::study::{Fit, Fitting, Size, compare_fits};
use auxo::table::{Column, Table};

use crate::tissues::{assert_near, assert_says, noisy, normal, uniform};

/// In uniform growth this is ln(R0 / 60) + γt/3, and is negative at first.
fn log_size(state: &State) -> Result<f64, LawFault> {
    Ok((state.radius() / 60.0).ln())
}

/// It starts from zero like a square root, as a necrotic core does.
fn core_of(radius: f64) -> f64 {
    (radius * radius - 6000.0).max(0.0).sqrt()
}

fn with(data: &Table, name: &str, value: impl FnMut(f64) -> f64) -> Table {
    let values = data.numbers("t").unwrap().mapv(value);
    data.with_column(Column::new(name, values)).unwrap()
}

/// `size` has errors of 2%, and `log` of 0.1.
fn two_columns(seed: u64) -> Table {
    let mut random = fastrand::Rng::with_seed(1000 + seed);
    with(&noisy(seed), "log", |time| {
        (50.0_f64 / 60.0).ln() + 0.1 * time + 0.1 * normal(&mut random)
    })
}

fn sizes() -> Fitting {
    let fitting = Fitting::new("t", Size::Radius, "size").starts(2);
    fitting.free("gamma", [0.0, 1.0])
}

fn both(data: &Table) -> Fit {
    let fitting = sizes().relative(true).observe("log", log_size);
    fitting.run(&uniform(50.0, 0.1), data).unwrap()
}

/// Both columns are regressions through the origin on t/3, so the likelihood can be written down.
#[test]
fn two_columns_agree_with_their_exact_likelihood() {
    let data = two_columns(1);
    let x = data.numbers("t").unwrap() / 3.0;
    let logs = data.numbers("size").unwrap().mapv(f64::ln);
    let ys = [
        &logs - 50_f64.ln(),
        data.numbers("log").unwrap() - (50.0_f64 / 60.0).ln(),
    ];
    let squares = |rate: f64| {
        ys.each_ref()
            .map(|y| (y - rate * &x).mapv(|miss| miss * miss).sum())
    };
    let mut rate = 0.3;
    for _ in 0..100 {
        let [a, b] = squares(rate);
        rate = (x.dot(&ys[0]) / a + x.dot(&ys[1]) / b) / (x.dot(&x) * (1.0 / a + 1.0 / b));
    }
    let [a, b] = squares(rate);
    let shares = [b / (a + b), a / (a + b)];
    let variances = [a / (10.0 - shares[0]), b / (10.0 - shares[1])];
    // Meier's formula for a mean whose weights are estimated.
    let part = |j: usize| {
        shares[j].powi(2) * variances[j] * (1.0 + 4.0 * (1.0 - shares[j]) / (10.0 - shares[j]))
    };
    let variance = (part(0) + part(1)) / x.dot(&x);

    let fit = both(&data);
    assert_near(fit.estimates()[0].value(), rate, 1e-5);
    assert_near(fit.estimates()[0].stderr(), variance.sqrt(), 1e-3);
    for (column, variance) in fit.columns().iter().zip(variances) {
        assert_near(column.sigma(), variance.sqrt(), 1e-3);
    }
    assert_near(fit.columns()[1].rmse(), (b / 10.0).sqrt(), 1e-3);
    assert_eq!(fit.rmse(), fit.columns()[0].rmse());
    let deviance = 10.0 * ((TAU * a / 10.0).ln() + (TAU * b / 10.0).ln() + 2.0) + 2.0 * logs.sum();
    assert_near(fit.aic(), deviance + 6.0, 1e-4);
    assert_eq!((fit.points(), fit.degrees_of_freedom()), (20, 19));
    assert_eq!(fit.warnings(), [""; 0]);
    assert_eq!(
        fit.residuals().names(),
        ["column", "t", "measured", "fitted", "residual"]
    );
    assert_eq!(fit.band().len(), 2 * fit.curves()[0].curve().len());
}

#[test]
fn the_unit_of_a_column_changes_nothing() {
    let data = two_columns(2);
    let scaled = data.numbers("log").unwrap() * 1e9;
    let fitting = sizes()
        .relative(true)
        .observe("log", |state| Ok(1e9 * log_size(state)?));
    let large = fitting.run(
        &uniform(50.0, 0.1),
        &data.with_column(Column::new("log", scaled)).unwrap(),
    );
    let [plain, large] = [both(&data), large.unwrap()].map(|fit| {
        let interval = fit.interval("gamma").unwrap();
        [
            fit.estimates()[0].value(),
            fit.estimates()[0].stderr(),
            interval.high() - interval.low(),
        ]
    });
    for (plain, large) in plain.into_iter().zip(large) {
        assert_near(large, plain, 1e-4);
    }
}

#[test]
fn a_size_is_not_needed_and_cells_may_be_empty() {
    let data = with(&noisy(1), "log", |time| {
        if time < 4.0 {
            f64::NAN
        } else {
            0.1 * time - 0.5
        }
    });
    let fitting = Fitting::without_size("t")
        .observe("log", log_size)
        .free("gamma", [0.0, 1.0]);
    let fit = fitting
        .free("R0", [1.0, 99.0])
        .starts(1)
        .run(&uniform(50.0, 0.1), &data)
        .unwrap();
    assert_near(
        fit.estimate("R0").unwrap().value(),
        60.0 * (-0.5_f64).exp(),
        1e-4,
    );
    assert!(fit.rmse().is_nan() && fit.points() == 7 && fit.columns().len() == 1);
    assert!(!fit.plot().unwrap().to_svg().contains("radius"));
}

#[test]
fn a_noisy_core_that_starts_from_zero_is_fitted() {
    let exact = |time: f64| 50.0 * (0.1 * time).exp();
    let data = with(&with(&noisy(1), "size", exact), "core", |time| {
        core_of(exact(time))
    });
    let rough =
        |state: &State| Ok(core_of(state.radius()) * (1.0 + 1e-4 * (1e9 * state.radius()).sin()));
    let fitting = sizes()
        .free("R0", [1.0, 500.0])
        .free("beta", [1.0, 9.0])
        .observe("core", rough);
    let fit = fitting.run(&uniform(10.0, 0.0), &data).unwrap();
    assert_near(fit.estimates()[0].value(), 0.3, 1e-4);
    // The noise must not pass for an effect.
    assert_says(fit.warnings().concat(), &["`beta`: it has no effect"]);
    assert_eq!(fit.warnings().len(), 1, "{fit}");
}

#[test]
fn exact_zeros_do_not_shrink_the_errors() {
    let mut random = fastrand::Rng::with_seed(5);
    let data = with(&noisy(1), "core", |time| {
        match core_of(50.0 * (0.1 * time).exp()) {
            0.0 => 0.0,
            core => core + 2.0 * normal(&mut random),
        }
    });
    let fitting = Fitting::without_size("t").observe("core", |state| Ok(core_of(state.radius())));
    let fitting = fitting.free("gamma", [0.1, 1.0]).starts(1);
    let [all, late] =
        [data.clone(), data.tail(6)].map(|data| fitting.run(&uniform(50.0, 0.3), &data).unwrap());
    assert_eq!((all.points(), all.degrees_of_freedom()), (10, 5));
    assert_near(
        all.estimates()[0].stderr(),
        late.estimates()[0].stderr(),
        1e-3,
    );
    let [wide, narrow] = [&all, &late].map(|fit| fit.interval("gamma").unwrap().high() - 0.29);
    assert_near(wide, narrow, 1e-3);
    assert_eq!(all.columns()[0].curves()[0].prediction_band().0[0], 0.0);
}

/// `size`, and a `core` in units of `unit` that is zero until t = 5, with errors of 2 after that.
fn with_core(unit: f64) -> Table {
    let mut random = fastrand::Rng::with_seed(5);
    with(&noisy(1), "core", |time| {
        match core_of(50.0 * (0.1 * time).exp()) {
            0.0 => 0.0,
            core => (core + 2.0 * normal(&mut random)) / unit,
        }
    })
}

#[test]
fn exact_zeros_are_no_evidence() {
    let early = Table::new([
        Column::new("t", (1..=50).map(|step| 0.05 * f64::from(step))),
        Column::new("core", [0.0; 50]),
    ]);
    let all = Table::stack(&[early.unwrap(), with_core(1.0)]).unwrap();
    let cores = all
        .numbers("core")
        .unwrap()
        .mapv(|core| if core == 0.0 { f64::NAN } else { core });
    let late = all.with_column(Column::new("core", cores)).unwrap();
    let fitting = sizes().observe("core", |state| Ok(core_of(state.radius())));
    let [all, late] = [all, late].map(|data| fitting.run(&uniform(50.0, 0.3), &data).unwrap());
    assert_eq!((all.points(), late.points()), (70, 16));
    // A descent stops within about a two-hundredth of a standard error.
    let gap = all.estimates()[0].value() - late.estimates()[0].value();
    assert!(gap.abs() < 0.01 * late.estimates()[0].stderr(), "{gap}");
    assert_near(
        all.estimates()[0].stderr(),
        late.estimates()[0].stderr(),
        1e-3,
    );
    assert_near(all.aic(), late.aic(), 1e-5);
}

#[test]
fn a_zero_that_the_model_misses_is_a_measurement() {
    let [zero, tiny] = [0.0, 1e-12].map(|second| {
        both(&with(&noisy(1), "log", |time| {
            if time == 2.0 {
                second
            } else {
                0.1 * time - 0.2
            }
        }))
    });
    assert_near(
        zero.estimates()[0].value(),
        tiny.estimates()[0].value(),
        1e-5,
    );
    assert_near(zero.aic(), tiny.aic(), 1e-5);
}

#[test]
fn fits_that_give_different_zeros_are_ranked_alike_in_any_unit() {
    let gap = |unit: f64| {
        let [sharp, leaky] = [0.0, 0.5].map(|leak| {
            let fitting = sizes().observe("core", move |state| {
                Ok(core_of(state.radius()).max(leak) / unit)
            });
            fitting.run(&uniform(50.0, 0.3), &with_core(unit)).unwrap()
        });
        let table = compare_fits(&[("leaky", &leaky), ("sharp", &sharp)]).unwrap();
        assert_says(table.warnings().concat(), &["zeros in `core`"]);
        assert_eq!(table.column("fit").unwrap().value(0), "sharp".into());
        table.numbers("delta_aic").unwrap()[1]
    };
    assert_near(gap(1e3), gap(1.0), 1e-3);
}

#[test]
fn columns_that_overstate_what_is_known_are_named() {
    let lone = both(&with(&noisy(1), "log", |time| {
        if time == 10.0 { 0.83 } else { f64::NAN }
    }));
    assert_says(lone.warnings().concat(), &["too few measurements of `log`"]);
    assert_says(
        lone.interval("gamma").unwrap().warning().unwrap(),
        &["too few measurements of `log`"],
    );

    let data = Table::stack(&[noisy(1), noisy(2), noisy(3)]).unwrap();
    let copied = data
        .numbers("size")
        .unwrap()
        .mapv(|size| (size / 60.0).ln());
    let twice = both(&data.with_column(Column::new("log", copied)).unwrap());
    assert_says(twice.warnings().concat(), &["1.00 for `radius` with `log`"]);
}

#[test]
fn what_cannot_be_observed_says_why() {
    let (tissue, data) = (uniform(50.0, 0.1), two_columns(1));
    let refusal = |fitting: Fitting, data: &Table| fitting.run(&tissue, data).unwrap_err();
    let alone = || Fitting::without_size("t").free("gamma", [0.0, 1.0]);
    let observing = || sizes().observe("log", log_size);
    assert_says(refusal(alone(), &data), &["nothing to compare"]);
    assert_says(
        refusal(alone().observe("log", log_size).relative(true), &data),
        &["apply to the size"],
    );
    assert_says(
        refusal(sizes().observe("lag", log_size), &data),
        &["did you mean `log`"],
    );
    assert_says(
        refusal(sizes().observe("size", log_size), &data),
        &["given twice"],
    );
    assert_says(
        refusal(observing(), &with(&data, "log", |_| f64::NAN)),
        &["both `t` and `log`"],
    );
    assert_says(
        refusal(observing(), &with(&data, "log", |time| 1.0 / (time - 3.0))),
        &["row 3", "`log`", "finite"],
    );
    assert_says(
        refusal(
            sizes().observe("log", |state| Ok((2.5 - state.t()).sqrt())),
            &data,
        ),
        &["`log` cannot be observed at t = 3", "NaN"],
    );
    // Where there are no data it may fail.
    let late = sizes().observe("log", |state| {
        Ok(log_size(state)? + 0.0 * (state.t() - 0.9).sqrt())
    });
    assert!(late.run(&tissue, &data).unwrap().columns()[1].curves()[0].curve()[0].is_nan());
}

#[test]
fn a_saved_fit_keeps_every_column_and_takes_its_functions_again() {
    let (fit, folder) = (both(&two_columns(3)), tempfile::tempdir().unwrap());
    fit.save(folder.path().join("fit.json")).unwrap();
    let loaded = Fit::load(folder.path().join("fit.json")).unwrap();
    let shown = |fit: &Fit| {
        let figures = [fit.plot(), fit.plot_residuals()].map(|figure| figure.unwrap().to_svg());
        (
            fit.to_string(),
            fit.errors(),
            fit.residuals(),
            fit.band(),
            figures,
        )
    };
    assert_eq!(shown(&loaded), shown(&fit));
    assert_says(
        loaded.interval("gamma").unwrap_err(),
        &["`log`", "`observing`"],
    );
    let tissue = uniform(50.0, 0.1);
    assert_says(
        loaded
            .predict(&tissue, &[12.0])
            .unwrap()
            .warnings()
            .concat(),
        &["left out", "`log`"],
    );
    assert_says(
        loaded
            .observing("log", |state| Ok(state.mass()))
            .unwrap_err(),
        &["not the function"],
    );
    assert_says(
        loaded.observing("lag", log_size).unwrap_err(),
        &["did you mean `log`"],
    );
    let again = loaded.observing("log", log_size).unwrap();
    assert_eq!(
        again.interval("gamma").unwrap(),
        fit.interval("gamma").unwrap()
    );
    assert_eq!(
        again.predict(&tissue, &[12.0]).unwrap(),
        fit.predict(&tissue, &[12.0]).unwrap()
    );
}

#[test]
fn fits_are_ranked_only_on_the_same_data() {
    let (tissue, data) = (uniform(50.0, 0.1), two_columns(4));
    let right = both(&data);
    let doubled = data
        .with_column(Column::new("size", 2.0 * data.numbers("size").unwrap()))
        .unwrap();
    let fitting = Fitting::new("t", Size::Diameter, "size")
        .free("gamma", [0.0, 1.0])
        .starts(1);
    let wrong = (fitting.observe("other", log_size))
        .run(
            &tissue.copy(Settings::new().set("R0", 46)).unwrap(),
            &doubled.rename("log", "other").unwrap(),
        )
        .unwrap();
    let table = compare_fits(&[("wrong", &wrong), ("right", &right)]).unwrap();
    let delta = wrong.aic() - right.aic();
    assert_eq!(table.column("fit").unwrap().value(0), "right".into());
    assert_eq!(table.numbers("delta_aic").unwrap().to_vec(), [0.0, delta]);
    assert_near(
        table.numbers("weight").unwrap()[1],
        1.0 / (1.0 + (delta / 2.0).exp()),
        1e-12,
    );
    assert_eq!(
        table.numbers("rmse_other").unwrap()[0],
        right.columns()[1].rmse()
    );
    for (other, why) in [
        (sizes().run(&tissue, &data).unwrap(), "2 columns"),
        (
            both(&data.head(9)),
            "10 measurements of `radius` and the other 9",
        ),
        (both(&with(&data, "log", f64::ln)), "for `log` where"),
    ] {
        assert_says(
            compare_fits(&[("a", &right), ("b", &other)]).unwrap_err(),
            &["different data", why],
        );
    }
}
