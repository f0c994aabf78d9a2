//! The figures of sweeps and fits.

use auxo::study::{Fit, Fitting, Size, Sweep};

use crate::tissues::{assert_says, curve, uniform};

#[test]
fn a_sweep_draws_as_curves_or_as_a_heat_map() {
    let sweep = Sweep::new(&uniform(1.0, 0.0))
        .over("beta", [1.0, -1.0])
        .over("K", [1.0, 10.0, f64::INFINITY]);
    let table = sweep
        .run(|tissue| Ok::<_, String>(tissue.start_radius()))
        .unwrap();
    assert_says(table.plot().unwrap().to_svg(), &["β", "∞", "value"]);
    assert_says(table.heatmap().unwrap().to_svg(), &["β", "∞", "value"]);
    assert_says(table.head(3).heatmap().unwrap_err(), &["exactly two names"]);
    assert_says(
        table.heatmap_columns("K", "K", "beta").unwrap_err(),
        &["several rows"],
    );
    assert_says(
        table.plot_columns("K", &["vlaue"], &[]).unwrap_err(),
        &["did you mean `value`"],
    );
}

#[test]
fn a_loaded_fit_draws_the_same_figures() {
    let fitting = Fitting::new("t", Size::Radius, "size")
        .free("gamma", [0.0, 1.0])
        .starts(1);
    let fit = fitting
        .run(&uniform(50.0, 0.1), &curve(|time| 50.0 + 5.0 * time))
        .unwrap();
    let folder = tempfile::tempdir().unwrap();
    fit.save(folder.path().join("fit.json")).unwrap();
    let loaded = Fit::load(folder.path().join("fit.json")).unwrap();
    assert_says(fit.plot().unwrap().to_svg(), &["prediction band", "radius"]);
    for draw in [Fit::plot, Fit::plot_residuals] {
        assert_eq!(
            draw(&loaded).unwrap().to_svg(),
            draw(&fit).unwrap().to_svg()
        );
    }
}
