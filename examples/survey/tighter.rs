//! Judges a run by another at a hundredth of the tolerance.

use std::time::Instant;

use auxo::solver::{FailureKind, Field, Options, Run, SolveError};

use crate::draw::{Draw, draw};
use crate::tally::{Outcome, UNCHECKED, UNDERSTATED, WARNED, WRONG, of_error, of_failures, worst};

/// Two runs find the same breakdown if its times differ by no more than this share of the run.
const SAME_TIME: f64 = 0.01;

/// The least size that is promised for stress at `time`. It goes by the β in force, which only a change's label tells.
fn least_stress(drawn: &Draw, run: &Run, time: f64) -> f64 {
    let made = run.changes().into_iter().filter(|(when, _)| *when <= time);
    let mut fluidities = made.filter_map(|(_, label)| label.strip_prefix("β = ")?.parse().ok());
    let fluidity = fluidities.next_back().or(drawn.tissue.number("beta"));
    0.2 * (drawn.rate * drawn.end.min(1.0 / fluidity.unwrap_or_default())).min(1.0)
}

/// The errors in R and in the worst profile.
fn errors(drawn: &Draw, run: &Run, tight: &Run) -> Result<[f64; 2], SolveError> {
    const KINDS: [&[Field]; 3] = [
        &[Field::SigmaRr, Field::SigmaTt],
        &[Field::Velocity],
        &[Field::Rho],
    ];
    let speed = 0.01 * drawn.rate * tight.last().radius();
    // The greatest value of each kind of profile, and each error with its kind and the least size that it counts against.
    let (mut sizes, mut errors) = ([0.0f64; 3], Vec::new());
    let mut radius: f64 = 0.0;
    for part in 1..=23 {
        let time = drawn.end * f64::from(part) / 23.0;
        let (state, exact) = (run.state(time)?, tight.state(time)?);
        radius = worst(radius, (state.radius() / exact.radius() - 1.0).abs());
        let least = [least_stress(drawn, run, time), speed, 1.0];
        for (kind, fields) in KINDS.into_iter().enumerate() {
            for place in (0..=10).map(|depth| f64::from(depth) / 10.0) {
                for &field in fields {
                    let wanted = exact.sample(field, place * exact.radius())?;
                    let error = state.sample(field, place * state.radius())? - wanted;
                    sizes[kind] = sizes[kind].max(wanted.abs());
                    errors.push((error.abs(), kind, least[kind]));
                }
            }
        }
    }
    let profile = errors
        .into_iter()
        .map(|(error, kind, least)| error / sizes[kind].max(least))
        .fold(0.0, worst);
    Ok([radius, profile])
}

/// The verdict on `run`, by its errors and those that the two runs state between them.
fn compare(drawn: &Draw, run: &Run, tight: &Run) -> Result<(&'static str, String), SolveError> {
    let [radius, profile] = errors(drawn, run, tight)?;
    let [stated, also] = [run, tight].map(|run| run.report().accuracy);
    let allowed = [
        stated.radius_error() + also.radius_error(),
        stated.worst_profile_error() + also.worst_profile_error(),
    ];
    let is_warned = run.warning().is_some();
    let verdict = match [(radius, allowed[0]), (profile, allowed[1])]
        .map(|(error, stated)| of_error(error, stated, is_warned))
    {
        [_, WRONG] => WRONG,
        [grave @ (WRONG | UNDERSTATED), _] => grave,
        [_, other] => other,
    };
    let (radius, profile) = (radius / allowed[0], profile / allowed[1]);
    Ok((
        verdict,
        format!(
            "{}; the errors are {radius:.2} and {profile:.2} of that",
            run.report()
        ),
    ))
}

/// A breakdown of the model must not be an artefact of the tolerance: the `tight` run must have it too, and as soon.
fn confirm(drawn: &Draw, error: &SolveError, tight: Option<SolveError>) -> (&'static str, String) {
    let verdict = of_failures(Some(error.kind()), tight.as_ref().map(SolveError::kind));
    let Some(tight) = tight else {
        return (verdict, format!("{error}; the tighter run ends well"));
    };
    let gap = error.time().zip(tight.time()).map(|(a, b)| (a - b).abs());
    let is_as_soon = gap.is_some_and(|gap| gap <= SAME_TIME * drawn.end);
    let verdict = match tight.kind() {
        FailureKind::Numerical => UNCHECKED,
        _ if is_as_soon => verdict,
        _ => WRONG,
    };
    (verdict, format!("{error}; in the tighter run, {tight}"))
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
        Err(error) => return confirm(drawn, &error, tight().err()),
    };
    match tight().and_then(|tight| compare(drawn, &run, &tight)) {
        Ok(judged) => judged,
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
