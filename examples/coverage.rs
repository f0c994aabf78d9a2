//! How often a fit's 95% intervals and bands cover the truth, on synthetic growth curves.
//!
//! `cargo run --release --example coverage [EXPERIMENTS]`
//!
//! It fails if a profile interval or a band misses 95% by more than chance allows.

use std::collections::BTreeMap;
use std::error::Error;
use std::f64::consts::TAU;

use auxo::model::{Expr, LawFault, Settings, Tissue};
use auxo::solver::{Field, Run, State};
use auxo::study::{Fit, Fitting, Size, find_root};
use auxo::table::{Column, Table};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, StudentsT};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;
type Measure = fn(&State) -> Result<f64, LawFault>;

/// Each parameter's name, true value and bounds.
const PARAMETERS: [(&str, f64, [f64; 2]); 3] = [
    ("lp", 1.2, [0.05, 50.0]),
    ("la", 0.22, [0.01, 5.0]),
    ("L", 35.0, [2.0, 500.0]),
];
/// Each column's name, what it measures, and the standard deviation of its errors.
const COLUMNS: [(&str, Measure, f64); 3] = [
    ("radius", |state| Ok(state.radius()), 4.0),
    ("core", core, 10.0),
    (
        "halfway",
        |state| Ok(state.sample(Field::GrowthFactor, state.radius() / 2.0)?),
        0.01,
    ),
];
const LAST_DAY: i32 = 30;
/// The prediction is for this day, with the supply halved after the last measurement.
const LATER_DAY: f64 = 40.0;
/// The core is where the growth factor is below this.
const STARVED: f64 = 0.02;

/// Whether one interval or band held the truth.
struct Trial {
    kind: String,
    /// Whether the manual says that it can be relied on.
    is_promised: bool,
    is_hit: bool,
}

/// It is zero until the eighth day, and then grows like a square root.
fn core(state: &State) -> Result<f64, LawFault> {
    let excess = |r: f64| {
        state
            .sample(Field::GrowthFactor, r)
            .map(|c| (c / STARVED).ln())
    };
    if excess(0.0)? >= 0.0 {
        return Ok(0.0);
    }
    Ok(find_root(excess, [0.0, state.radius()])?)
}

struct Experiment<'a> {
    guess: &'a Tissue,
    truth: &'a Run,
    seed: usize,
    random: fastrand::Rng,
    trials: Vec<Trial>,
}

impl Experiment<'_> {
    /// A core that is not there is measured as exactly zero.
    fn measure(&mut self, column: usize, day: f64) -> Outcome<f64> {
        let (_, measure, sigma) = COLUMNS[column];
        let length = (-2.0 * (1.0 - self.random.f64()).ln()).sqrt();
        let error = sigma * length * (TAU * self.random.f64()).cos();
        let exact = measure(&self.truth.state(day)?)?;
        Ok(if exact == 0.0 { 0.0 } else { exact + error })
    }

    /// A fit to the first `columns`, measured at intervals of so many days.
    fn fit(&mut self, columns: usize, interval: usize) -> Outcome<Fit> {
        let days = || (0..=LAST_DAY).step_by(interval).skip(1).map(f64::from);
        let mut data = vec![Column::new("day", days())];
        let mut fitting = Fitting::new("day", Size::Radius, "radius").starts(1);
        for (column, (name, measure, _)) in COLUMNS.into_iter().enumerate().take(columns) {
            let measured: Outcome<Vec<f64>> = days().map(|day| self.measure(column, day)).collect();
            data.push(Column::new(name, measured?));
            if column > 0 {
                fitting = fitting.observe(name, measure);
            }
        }
        for (name, _, bounds) in PARAMETERS {
            fitting = fitting.free(name, bounds);
        }
        Ok(fitting.run(self.guess, &Table::new(data)?)?)
    }

    fn record(&mut self, kind: String, is_promised: bool, [low, high]: [f64; 2], truth: f64) {
        self.trials.push(Trial {
            kind,
            is_promised,
            is_hit: (low..=high).contains(&truth),
        });
    }

    fn study(&mut self, study: &str, columns: usize, interval: usize) -> Outcome<()> {
        let fit = self.fit(columns, interval)?;
        let reach = StudentsT::new(0.0, 1.0, fit.degrees_of_freedom() as f64)?.inverse_cdf(0.975);
        // Profiles are slow, so the parameters take turns.
        let (name, truth, _) = PARAMETERS[self.seed % PARAMETERS.len()];
        let (estimate, profile) = (fit.estimate(name)?, fit.interval(name)?);
        let linear = [-reach, reach].map(|by| estimate.value() + by * estimate.stderr());
        self.record(
            format!("{study}: profile interval"),
            true,
            [profile.low(), profile.high()],
            truth,
        );
        self.record(format!("{study}: value ± t × stderr"), false, linear, truth);

        let later = fit.predict(self.guess, &[LATER_DAY])?;
        let band = |stem: String| -> Outcome<[f64; 2]> {
            let edge = |side: &str| later.numbers(&format!("{stem}_{side}"));
            Ok([edge("low")?[0], edge("high")?[0]])
        };
        for (column, (name, measure, _)) in COLUMNS.into_iter().enumerate().take(columns) {
            let (truth, new) = (
                measure(&self.truth.state(LATER_DAY)?)?,
                self.measure(column, LATER_DAY)?,
            );
            self.record(
                format!("{study}: predicted {name}, true value"),
                true,
                band(format!("{name}_curve"))?,
                truth,
            );
            self.record(
                format!("{study}: predicted {name}, new measurement"),
                true,
                band(name.to_owned())?,
                new,
            );

            let curve = &fit.columns()[column].curves()[0];
            // From a third of the way on, since a core that is not there is never missed.
            let count = curve.curve_times().len();
            let (point, (low, high)) = (
                count - 1 - self.seed % (2 * count / 3),
                curve.prediction_band(),
            );
            let new = self.measure(column, curve.curve_times()[point])?;
            self.record(
                format!("{study}: fitted {name}, new measurement"),
                true,
                [low[point], high[point]],
                new,
            );
        }
        Ok(())
    }
}

fn main() -> Outcome<()> {
    let count: usize = std::env::args()
        .nth(1)
        .map_or(Ok(1000), |given| given.parse())?;
    if count == 0 {
        return Err("there must be at least one experiment".into());
    }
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
    )?
    .at(
        f64::from(LAST_DAY + 1),
        Settings::new().set("c_surface", 0.5),
    )?;
    let values = PARAMETERS
        .iter()
        .fold(Settings::new(), |so_far, (name, value, _)| {
            so_far.set(name, *value)
        });
    let truth = guess.copy(values)?.simulate(LATER_DAY)?;

    let experiments = (0..count).into_par_iter().map(|seed| {
        let mut experiment = Experiment {
            guess: &guess,
            truth: &truth,
            seed,
            random: fastrand::Rng::with_seed(seed as u64),
            trials: Vec::new(),
        };
        experiment.study("one column", 1, 2)?;
        experiment.study("three columns", 3, 3)?;
        Ok(experiment.trials)
    });
    let mut hits = BTreeMap::new();
    for trial in experiments
        .collect::<Outcome<Vec<_>>>()?
        .into_iter()
        .flatten()
    {
        *hits.entry((trial.kind, trial.is_promised)).or_insert(0.0) += f64::from(trial.is_hit);
    }
    let chance = 100.0 * (0.95 * 0.05 / count as f64).sqrt();
    println!("{count} synthetic experiments; chance alone moves 95% by ±{chance:.1}");
    let mut is_near = true;
    for ((kind, is_promised), hits) in hits {
        let percent = 100.0 * hits / count as f64;
        println!("{percent:5.1}%  {kind}");
        is_near &= !is_promised || (percent - 95.0).abs() <= 3.0 * chance;
    }
    if !is_near {
        return Err("coverage is too far from 95%".into());
    }
    Ok(())
}
