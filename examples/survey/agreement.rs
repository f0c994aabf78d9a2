//! Asks one question in several ways, whose answers must agree to within the errors that they state.

use std::time::Instant;

use auxo::model::{Settings, Tissue};
use auxo::solver::FailureKind;
use fastrand::Rng;

use crate::answers::{Answer, Radius, answer, at_end, outcome, tissue, verdict};
use crate::draw::{between, scale};
use crate::models::Model;
use crate::tally::{AGREES, Outcome};

const PLAIN_UNITS: [f64; 4] = [1.0; 4];
/// The quadrature's own error.
const QUADRATURE_ERROR: f64 = 2e-8;

/// Whether `settle`, `equilibrium` and a very long run tell the same story.
fn at_rest(tissue: &Tissue, end: f64) -> Vec<(&'static str, Answer, Answer)> {
    let settled = tissue.settle();
    let long = 1e5 * settled.as_ref().map_or(end, |run| run.end_time().max(end));
    let (settled, limit) = (at_end(settled), at_end(tissue.simulate(long)));
    // Where there is no rest, the long run must break down or be still on the move.
    let limit = match (settled, limit) {
        (Err(FailureKind::NoEquilibrium), Ok(_))
            if verdict(limit, at_end(tissue.simulate(1e3 * long))) == AGREES =>
        {
            limit
        }
        // A failure of the solver or of a law is no breakdown of the tissue.
        (_, Err(FailureKind::Numerical | FailureKind::Law | FailureKind::Invalid)) => limit,
        (Err(FailureKind::NoEquilibrium), _) => settled,
        _ => limit,
    };
    vec![
        ("equilibrium", settled, answer(tissue.equilibrium(), 1.0)),
        ("a long run", settled, limit),
    ]
}

pub fn check(seed: u64) -> Result<Outcome, String> {
    let random = &mut Rng::with_seed(seed);
    let model = Model::draw(random);
    let (script, end) = (model.script(0, PLAIN_UNITS), model.end);
    let plain = tissue(&script)?;
    let began = Instant::now();
    let first = at_end(plain.simulate(end));
    let seconds = began.elapsed().as_secs_f64();

    let mut pairs = at_rest(&plain, end);
    let respelt = model.script(random.usize(1..3), PLAIN_UNITS);
    pairs.push((
        "another spelling",
        first,
        at_end(tissue(&respelt)?.simulate(end)),
    ));

    let units = [(1e-6, 1e3), (1e-3, 1e5), (1e-3, 1e6), (1e-9, 1e3)]
        .map(|(low, high)| scale(random, low, high));
    let rescaled = tissue(&model.script(random.usize(..3), units))?.simulate(end * units[1]);
    pairs.push((
        "other units",
        first,
        answer(rescaled.map(|run| run.last()), units[0]),
    ));

    // A breakdown after the end leaves the run before it.
    let longer = plain
        .simulate(end * scale(random, 1.1, 1e3))
        .or_else(|error| {
            let so_far = error
                .run()
                .filter(|run| run.end_time() > 1.05 * end)
                .cloned();
            so_far.ok_or(error)
        });
    pairs.push((
        "a later end",
        first,
        answer(longer.and_then(|run| run.state(end)), 1.0),
    ));

    let part = plain.simulate(end * between(random, 0.01, 0.99));
    pairs.push((
        "extend",
        first,
        at_end(part.and_then(|run| run.extend(end, Settings::new()))),
    ));

    if let Some(value) = (model.feedback == 0.0)
        .then(|| model.final_radius())
        .flatten()
    {
        let incompressible = plain.copy(Settings::new().set("K", f64::INFINITY));
        let run = incompressible
            .map_err(|error| error.to_string())?
            .simulate(end);
        let exact = Radius {
            value,
            error: QUADRATURE_ERROR,
            is_warned: false,
        };
        let solved = at_end(run);
        // The quadrature knows nothing of stress, nor of how far a tissue may shrink.
        let is_beyond = matches!(solved, Err(FailureKind::Runaway | FailureKind::Vanished));
        pairs.push((
            "quadrature",
            solved,
            if is_beyond { solved } else { Ok(exact) },
        ));
    }

    let mut outcome = outcome(model.kind, (first, seconds), pairs);
    outcome.detail += &format!("\n{script}\nuntil {end}; the other units are {units:?}");
    Ok(outcome)
}
