//! Saved runs and fits.

use std::fs;
use std::path::Path;

use auxo::model::{Law, Settings};
use auxo::solver::{Options, Run};
use auxo::study::{Fit, Fitting, Size, load};

use crate::tissues::{assert_near, assert_says, curve, tumour, uniform};

fn fixture(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

#[test]
fn a_loaded_run_has_the_same_states() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.json");
    let run = tumour()
        .at(3.0, Settings::new().set("K", f64::INFINITY))
        .unwrap()
        .simulate(8.0)
        .unwrap();
    run.save(&path).unwrap();
    let loaded = Run::load(&path).unwrap();
    assert_eq!(loaded.table(), run.table());
    assert_eq!(loaded.changes(), run.changes());
    for time in [0.0, 2.2, 3.0, 8.0] {
        assert_eq!(
            loaded.state(time).unwrap().table().unwrap(),
            run.state(time).unwrap().table().unwrap()
        );
    }
    assert_says(
        fs::read_to_string(&path).unwrap(),
        &["\"version\":3", env!("CARGO_PKG_VERSION")],
    );
    assert_says(Fit::load(&path).unwrap_err(), &["holds a run"]);
    assert_says(
        run.save(folder.path().join("run.csv")).unwrap_err(),
        &[".json"],
    );
}

#[test]
fn a_loaded_fit_is_the_same_without_its_code() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fit.json");
    let law = Law::function(&["k"], |k| k[0]).with_text("the rate k");
    let tissue = uniform(50.0, 0.0)
        .copy(Settings::new().param("k", 0.1).set("gamma", law))
        .unwrap();
    let fitting = Fitting::new("t", Size::Radius, "size")
        .free("k", [0.0, 1.0])
        .free("beta", [1.0, 2.0]);
    let fit = fitting
        .starts(1)
        .run(&tissue, &curve(|time| 50.0 + 5.0 * time))
        .unwrap();
    fit.save(&path).unwrap();
    let loaded = Fit::load(&path).unwrap();
    assert_eq!(
        (loaded.to_string(), loaded.band(), loaded.residuals()),
        (fit.to_string(), fit.band(), fit.residuals())
    );
    assert_says(loaded.tissue().unwrap(), &["the rate k"]);
    assert_says(loaded.interval("k").unwrap_err(), &["saved file"]);
}

#[test]
fn version_1_files_still_open() {
    let run = Run::load(fixture("run-v1.json")).unwrap();
    assert_eq!(run.changes().len(), 1);
    let again = run.tissue().simulate(run.end_time()).unwrap();
    assert_near(run.last().radius(), again.last().radius(), 1e-3);
    assert_near(
        run.state(0.7).unwrap().mass(),
        again.state(0.7).unwrap().mass(),
        1e-3,
    );

    let fit = Fit::load(fixture("fit-v1.json")).unwrap();
    assert_near(fit.estimate("gamma").unwrap().value(), 0.3, 0.02);
    assert!(fit.estimate("beta").unwrap().stderr().is_infinite());
    let second = &fit.curves()[1];
    assert_near(
        second.tissue().simulate(3.0).unwrap().last().radius(),
        second.fitted()[2],
        1e-5,
    );
}

#[test]
fn a_version_1_fit_answers_as_a_new_one_does() {
    let old = Fit::load(fixture("fit-v1.json")).unwrap();
    let fitting = Fitting::new("t", Size::Radius, "measured")
        .by("condition")
        .free("gamma", [0.0, 1.0]);
    let new = (fitting.each("R0", [10.0, 100.0]).starts(1))
        .run(&uniform(50.0, 0.1), &old.residuals())
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("again.json");
    old.save(&path).unwrap();
    let again = Fit::load(&path).unwrap();
    assert_eq!(
        (again.to_string(), again.band()),
        (old.to_string(), old.band())
    );

    let answers = |fit: &Fit| {
        let later = fit.predict(fit.curves()[1].tissue(), &[6.0]).unwrap();
        let [radius, high] = ["radius", "radius_high"].map(|name| later.numbers(name).unwrap()[0]);
        let interval = fit.interval("R0[b]").unwrap();
        [
            radius,
            high - radius,
            interval.high() - interval.low(),
            fit.columns()[0].sigma(),
        ]
    };
    for (found, expected) in answers(&again).into_iter().zip(answers(&new)) {
        assert_near(found, expected, 5e-3);
    }
    // It also has `beta`, which has no effect.
    assert_near(old.aic(), new.aic() + 2.0, 1e-3);
}

#[test]
fn version_2_fits_still_open() {
    let fit = Fit::load(fixture("fit-v2.json")).unwrap();
    assert_near(fit.estimate("gamma[drug]").unwrap().value(), 0.15, 0.05);
    let fit = fit
        .observing("cells", |state| Ok(state.mass() / 1e6))
        .unwrap();
    let curve = &fit.columns()[1].curves()[2];
    let again = fit.predict(curve.tissue(), &curve.times()[2..]).unwrap();
    assert_near(again.numbers("cells").unwrap()[0], curve.fitted()[2], 1e-5);
    // The half width that the Auxo which saved it gave.
    let later = fit.predict(fit.curves()[0].tissue(), &[9.0]).unwrap();
    let [radius, high] =
        ["radius", "radius_curve_high"].map(|name| later.numbers(name).unwrap()[0]);
    assert_near(high - radius, 1.972_735, 1e-4);
}

#[test]
fn damaged_newer_and_foreign_files_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.json");
    let refusal = |text: &str| {
        fs::write(&path, text).unwrap();
        load(&path).unwrap_err()
    };
    let text = fs::read_to_string(fixture("fit-v1.json")).unwrap();
    assert_says(
        refusal(&text[..text.find("\"traced\"").unwrap()]),
        &["saved.json", "ends early"],
    );
    assert_says(
        refusal(&text.replace("\"values\":[", "\"values\":[1,")),
        &["damaged"],
    );
    assert_says(
        refusal(r#"{"format": "auxo-run", "version": 4, "auxo": "9.0.0"}"#),
        &["newer format", "9.0.0"],
    );
    assert_says(refusal("day,R\n1,80\n"), &["read_table"]);
    assert_says(refusal(""), &["empty"]);
}

#[test]
fn a_file_with_any_part_cut_out_opens_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cut.json");
    let mut random = fastrand::Rng::with_seed(7);
    for name in ["run-v1.json", "fit-v1.json", "fit-v2.json"] {
        let text = fs::read_to_string(fixture(name)).unwrap();
        for _ in 0..150 {
            let mut parts: Vec<&str> = text.split(',').collect();
            let reach = if random.bool() { 150 } else { parts.len() };
            parts.remove(random.usize(..reach));
            fs::write(&path, parts.join(",")).unwrap();
            match load(&path) {
                Ok(saved) => assert!(format!("{saved:?}").contains(" of ")),
                Err(error) => assert_says(error, &["cut.json"]),
            }
        }
    }
}

#[test]
fn version_2_runs_still_open_whole() {
    // What the release that wrote each gave: its changes, R at the end, σ_θθ and v at r = 0.7 after
    // 0.6 of the run, and R when carried on for as long again.
    #[rustfmt::skip]
    let released = [
        ("clone", 0, [1.0649890472583, 0.0322932376338, 0.0539991053423], Some(1.13531707)),
        ("hole", 0, [1.0384331958450, 0.0196501171242, 0.0277499569523], Some(1.07592987)),
        ("protocol", 4, [1.0337670288430, 0.0, 0.0005108039795], Some(1.09542933)),
        ("recorded", 0, [1.0204227006442, 0.0021379103132, 0.0083006760345], None),
        ("threshold", 0, [1.0041870837345, -0.0047698158361, 0.0361405135952], Some(1.00837324)),
    ];
    for (name, changes, expected, later) in released {
        let run = Run::load(fixture(&format!("run-v2-{name}.json"))).unwrap();
        let state = run.state(0.6 * run.end_time()).unwrap();
        let [stress, speed] =
            ["sigma_tt", "v"].map(|it| state.sample_named(it, &[0.7]).unwrap()[0]);
        assert_eq!(run.changes().len(), changes, "{name}");
        for (found, expected) in [run.last().radius(), stress, speed].iter().zip(expected) {
            assert!(
                (found - expected).abs() < 1e-9,
                "{name}: {found} for {expected}"
            );
        }
        let tight = Options::new().tol(1e-5);
        let extended = run.extend_with(2.0 * run.end_time(), Settings::new(), &tight);
        match later {
            Some(radius) => assert_near(extended.unwrap().last().radius(), radius, 2e-5),
            None => assert_says(extended.unwrap_err(), &["saved file"]),
        }
    }
}
