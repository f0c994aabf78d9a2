//! Judges a run by another at a hundredth of the tolerance.

use std::time::Instant;

use auxo::solver::{FailureKind, Field, Options, Run, SolveError};

use crate::draw::{Draw, draw};
use crate::tally::{AGREES, Outcome, UNCHECKED, WARNED, WRONG};

/// The errors in R and in the worst profile, as multiples of what the two runs state between them.
fn misses(drawn: &Draw, run: &Run, tight: &Run) -> Result<[f64; 2], SolveError> {
    // The size that is promised for stress goes by the β in force, which a change may lower.
    let first = drawn.tissue.number("beta").unwrap_or_default();
    let later = |(_, label): (f64, String)| label.strip_prefix("β = ")?.parse().ok();
    let fluidity = run
        .changes()
        .into_iter()
        .filter_map(later)
        .fold(first, f64::min);
    let stress = 0.2 * (drawn.rate * drawn.end.min(1.0 / fluidity)).min(1.0);
    let speed = 0.01 * drawn.rate * tight.last().radius();
    // Each kind of profile, with the least size that its errors are measured against, and the greatest error.
    let mut profiles: [(&[Field], f64, f64); 3] = [
        (&[Field::SigmaRr, Field::SigmaTt], stress, 0.0),
        (&[Field::Velocity], speed, 0.0),
        (&[Field::Rho], 1.0, 0.0),
    ];
    let mut radius: f64 = 0.0;
    for part in 1..=23 {
        let time = drawn.end * f64::from(part) / 23.0;
        let (state, exact) = (run.state(time)?, tight.state(time)?);
        radius = radius.max((state.radius() / exact.radius() - 1.0).abs());
        for (fields, size, error) in &mut profiles {
            for place in (0..=10).map(|depth| f64::from(depth) / 10.0) {
                for &field in *fields {
                    let wanted = exact.sample(field, place * exact.radius())?;
                    *size = size.max(wanted.abs());
                    *error =
                        error.max((state.sample(field, place * state.radius())? - wanted).abs());
                }
            }
        }
    }
    let profile = profiles
        .iter()
        .map(|(_, size, error)| error / size)
        .fold(0.0, f64::max);
    let [stated, also] = [run, tight].map(|run| run.report().accuracy);
    Ok([
        radius / (stated.radius_error() + also.radius_error()),
        profile / (stated.worst_profile_error() + also.worst_profile_error()),
    ])
}

/// Only four digits are promised for a law that jumps with stress.
fn tolerance(drawn: &Draw) -> f64 {
    if drawn.kind == "stress jump" {
        1e-4
    } else {
        Options::DEFAULT_TOL
    }
}

fn judge(drawn: &Draw, result: Result<Run, SolveError>) -> (&'static str, String) {
    let tight = || {
        drawn
            .tissue
            .simulate_with(drawn.end, &Options::new().tol(tolerance(drawn) / 100.0))
    };
    let run = match result {
        Ok(run) => run,
        Err(error) if error.kind() == FailureKind::Numerical => {
            return (error.kind().name(), error.to_string());
        }
        // A breakdown of the model must not be an artefact of the tolerance.
        Err(error) => {
            return (
                if tight().is_ok() {
                    WRONG
                } else {
                    error.kind().name()
                },
                error.to_string(),
            );
        }
    };
    match tight().and_then(|tight| misses(drawn, &run, &tight)) {
        Ok([radius, profile]) => {
            let verdict = if radius.max(profile) > 1.0 {
                WRONG
            } else if run.warning().is_some() {
                WARNED
            } else {
                AGREES
            };
            (
                verdict,
                format!(
                    "{}; the errors are {radius:.2} and {profile:.2} of that",
                    run.report()
                ),
            )
        }
        Err(error) => (
            if error.kind() == FailureKind::Numerical {
                UNCHECKED
            } else if run.warning().is_some() && run.report().accuracy.worst_profile_error() > 1.0 {
                WARNED
            } else {
                WRONG
            },
            error.to_string(),
        ),
    }
}

pub fn check(seed: u64) -> Result<Outcome, String> {
    let drawn = draw(seed).map_err(|error| error.to_string())?;
    let began = Instant::now();
    let result = match tolerance(&drawn) {
        Options::DEFAULT_TOL => drawn.tissue.simulate(drawn.end),
        other => drawn
            .tissue
            .simulate_with(drawn.end, &Options::new().tol(other)),
    };
    let seconds = began.elapsed().as_secs_f64();
    let (verdict, detail) = judge(&drawn, result);
    Ok(Outcome {
        kind: drawn.kind,
        verdict,
        seconds,
        detail: format!("{detail}\n{} until {}", drawn.tissue, drawn.end),
    })
}
