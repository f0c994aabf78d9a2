//! Judging answers that must agree to within the errors that they state.

use auxo::model::Tissue;
use auxo::script::Session;
use auxo::solver::{FailureKind, Run, SolveError, State};

use crate::tally::{Outcome, UNDERSTATED, WARNED, WRONG, of_error, of_failures};

/// A radius, the error stated for it, and whether that came with a warning.
#[derive(Clone, Copy, Debug)]
pub struct Radius {
    pub value: f64,
    pub error: f64,
    pub is_warned: bool,
}

pub type Answer = Result<Radius, FailureKind>;

pub fn answer(state: Result<State, SolveError>, length_unit: f64) -> Answer {
    let state = state.map_err(|error| error.kind())?;
    Ok(Radius {
        value: state.radius() / length_unit,
        error: state.accuracy().radius_error(),
        is_warned: state.warning().is_some(),
    })
}

pub fn at_end(run: Result<Run, SolveError>) -> Answer {
    answer(run.map(|run| run.last()), 1.0)
}

pub fn tissue(script: &str) -> Result<Tissue, String> {
    let mut session = Session::new();
    let made = session.eval(script).and_then(|_| session.get("tissue"));
    made.map_err(|error| format!("{error}\n{script}"))
}

pub fn verdict(first: Answer, second: Answer) -> &'static str {
    match (first, second) {
        (Ok(a), Ok(b)) => of_error(
            (a.value / b.value).ln().abs(),
            a.error + b.error,
            a.is_warned || b.is_warned,
        ),
        _ => of_failures(first.err(), second.err()),
    }
}

/// The gravest verdict among `pairs`, for a tissue whose `first` answer took so many `seconds`.
pub fn outcome(
    kind: &'static str,
    (first, seconds): (Answer, f64),
    pairs: Vec<(&str, Answer, Answer)>,
) -> Outcome {
    let troubles = [WRONG, UNDERSTATED, FailureKind::Numerical.name(), WARNED];
    let gravity = |verdict: &str| {
        troubles
            .iter()
            .rev()
            .position(|trouble| *trouble == verdict)
    };
    let mut outcome = Outcome {
        kind,
        verdict: verdict(first, first),
        seconds,
        detail: String::new(),
    };
    for (way, a, b) in pairs {
        let found = verdict(a, b);
        if gravity(found).is_some() {
            outcome.detail += &format!("\n{way}: {found}: {a:?} against {b:?}");
        }
        if gravity(found) > gravity(outcome.verdict) {
            outcome.verdict = found;
        }
    }
    outcome
}
