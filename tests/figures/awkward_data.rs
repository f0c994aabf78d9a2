//! Any data gives a sensible figure or an error.

use auxo::plot::{Figure, PlotError, Style};
use fastrand::Rng;
use ndarray::Array2;

use crate::text_of;

fn awkward_values(random: &mut Rng, count: usize) -> Vec<f64> {
    let kind = random.u8(..9);
    let special = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, 1.0, -2.0];
    (0..count)
        .map(|i| match kind {
            0 => 3.0,
            1 => 0.0,
            2 => -(i as f64),
            3 => special[random.usize(..special.len())],
            4 => 2.0 + 0.1 * i as f64,
            5 => 1.0 + 2e-16 * i as f64,
            6 => 1.7e308 * (2.0 * random.f64() - 1.0),
            7 => 5e-324 * i as f64,
            _ => 10f64.powf(600.0 * random.f64() - 300.0),
        })
        .collect()
}

fn awkward_figure(random: &mut Rng) -> Result<Figure, PlotError> {
    let count = random.usize(..6);
    let [x, y, z] = [(); 3].map(|()| awkward_values(random, count));
    let style = Style::new().label("series");
    let mut figure = match random.u8(..5) {
        0 => Figure::new().line(&x, &y, &style)?,
        1 => Figure::new().points(&x, &y, &style)?,
        2 => Figure::new().band(&x, &y, &z, &style)?,
        3 => Figure::new().error_bars(&x, &y, &z, &z, &style)?,
        _ => Figure::heatmap(
            &x,
            &y,
            Array2::from_shape_fn((count, count), |(i, j)| z[(i + j) % count]).view(),
        )?,
    };
    for _ in 0..random.u8(..3) {
        let ends = awkward_values(random, 2);
        figure = match random.u8(..5) {
            0 => figure.logx()?,
            1 => figure.logy()?,
            2 => figure.xlim(ends[0], ends[1])?,
            3 => figure.hline(ends[1], &style)?,
            _ => figure.annotate(ends[0], ends[1], "note", &style)?,
        };
    }
    Ok(figure)
}

#[test]
fn awkward_data_is_drawn_or_refused() {
    let mut drawn = 0;
    for seed in 0..600 {
        if let Ok(figure) = awkward_figure(&mut Rng::with_seed(seed)) {
            let svg = figure.to_svg();
            text_of(&svg);
            assert!(
                svg.len() < 50_000 && !svg.contains("NaN") && !svg.contains("inf"),
                "seed {seed}"
            );
            drawn += 1;
        }
    }
    assert!(drawn > 300);
}

#[test]
fn a_log_axis_narrower_than_a_decade_has_labelled_ticks() {
    let figure = Figure::new()
        .line(&[0.0, 1.0], &[2.1, 2.9], &Style::new())
        .unwrap()
        .logy()
        .unwrap();
    let text = text_of(&figure.to_svg());
    assert!(text.contains("2.4") && text.contains("2.8"), "{text}");
}

#[test]
fn arrays_of_different_lengths_are_refused() {
    assert!(
        Figure::new()
            .line(&[0.0, 1.0], &[1.0], &Style::new())
            .is_err()
    );
}

#[test]
fn a_dense_line_is_thinned() {
    let x: Vec<f64> = (0..200_000).map(f64::from).collect();
    let y: Vec<f64> = x.iter().map(|x| (x / 50.0).sin()).collect();
    assert!(
        Figure::new()
            .line(&x, &y, &Style::new())
            .unwrap()
            .to_svg()
            .len()
            < 150_000
    );
}
