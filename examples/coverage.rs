//! How often a fit's 95% intervals cover the truth, on synthetic growth curves.
//!
//! `cargo run --release --example coverage [EXPERIMENTS]`
//!
//! It fails if a profile interval or the prediction band misses 95% by more than chance allows.

use std::error::Error;
use std::f64::consts::TAU;

use auxo::model::{Expr, Settings, Tissue};
use auxo::solver::Run;
use auxo::study::{Fitting, Size, StudyError};
use auxo::table::{Column, Table};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// Each parameter's name, true value and bounds.
const PARAMETERS: [(&str, f64, [f64; 2]); 3] = [
    ("lp", 1.2, [0.05, 50.0]),
    ("la", 0.22, [0.01, 5.0]),
    ("L", 35.0, [2.0, 500.0]),
];
/// The standard deviation of a measured radius.
const SCATTER: f64 = 4.0;
const LAST_DAY: i32 = 30;

/// Whether each kind of interval held the truth in one experiment.
struct Hits {
    profile: [bool; 3],
    stderr: [bool; 3],
    prediction: bool,
}

fn experiment(guess: &Tissue, truth: &Run, seed: u64) -> Result<Hits, StudyError> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut measure = |day: f64| -> Result<f64, StudyError> {
        let normal = (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos();
        Ok(truth.radius_at(day)? + SCATTER * normal)
    };
    let days = (2..=LAST_DAY).step_by(2).map(f64::from);
    let radii: Vec<f64> = days.clone().map(&mut measure).collect::<Result<_, _>>()?;
    let data = Table::new([Column::new("day", days), Column::new("radius", radii)])?;
    let fitting = Fitting::new("day", Size::Radius, "radius").starts(2);
    let fitting = PARAMETERS
        .iter()
        .fold(fitting, |fitting, (name, _, bounds)| {
            fitting.free(name, *bounds)
        });
    let fit = fitting.run(guess, &data)?;

    let student = StudentsT::new(0.0, 1.0, fit.degrees_of_freedom() as f64);
    let reach = student.map_or(f64::NAN, |student| student.inverse_cdf(0.975));
    let curve = &fit.curves()[0];
    let point = seed as usize % curve.curve_times().len();
    let (low, high) = curve.prediction_band();
    let mut hits = Hits {
        profile: [false; 3],
        stderr: [false; 3],
        prediction: (low[point]..=high[point]).contains(&measure(curve.curve_times()[point])?),
    };
    for (place, (name, value, _)) in PARAMETERS.into_iter().enumerate() {
        let (estimate, interval) = (fit.estimate(name)?, fit.interval(name)?);
        hits.profile[place] = (interval.low()..=interval.high()).contains(&value);
        hits.stderr[place] = (estimate.value() - value).abs() <= reach * estimate.stderr();
    }
    Ok(hits)
}

fn main() -> Result<(), Box<dyn Error>> {
    let count: u64 = std::env::args()
        .nth(1)
        .map_or(Ok(1000), |given| given.parse())?;
    let law = Expr::named("lp") * Expr::named("c") - Expr::named("la");
    let options = Settings::new()
        .param("lp", 1.0)
        .param("la", 0.1)
        .set("gamma", law);
    let guess = Tissue::spheroid(
        options
            .set("R0", 75)
            .set("K", f64::INFINITY)
            .set("beta", 1)
            .set("L", 50),
    )?;
    let values = PARAMETERS
        .iter()
        .fold(Settings::new(), |so_far, (name, value, _)| {
            so_far.set(name, *value)
        });
    let truth = guess.copy(values)?.simulate(LAST_DAY.into())?;

    let outcomes = (0..count)
        .into_par_iter()
        .map(|seed| experiment(&guess, &truth, seed));
    let outcomes: Vec<Hits> = outcomes.collect::<Result<_, _>>()?;
    let percent = |hit: &dyn Fn(&Hits) -> bool| {
        100.0 * outcomes.iter().filter(|hits| hit(hits)).count() as f64 / count as f64
    };
    let chance = 100.0 * (0.95 * 0.05 / count as f64).sqrt();
    println!("{count} synthetic experiments; chance alone moves 95% by ±{chance:.1}");
    let mut checked = Vec::new();
    for (place, (name, ..)) in PARAMETERS.into_iter().enumerate() {
        let (profile, stderr) = (
            percent(&|hits| hits.profile[place]),
            percent(&|hits| hits.stderr[place]),
        );
        println!("{name:>2}: profile interval {profile:.1}%, value ± t × stderr {stderr:.1}%");
        checked.push(profile);
    }
    let prediction = percent(&|hits| hits.prediction);
    println!("a new measurement within the prediction band: {prediction:.1}%");
    checked.push(prediction);
    if checked
        .iter()
        .any(|covered| (covered - 95.0).abs() > 3.0 * chance)
    {
        return Err("coverage is too far from 95%".into());
    }
    Ok(())
}
