//! Steady states, found directly where that is safe and by time stepping otherwise.

mod criterion;
mod newton;
mod stability;

use std::convert::Infallible;

use self::criterion::is_plain;
use self::newton::Steady;
use super::convergence::Convergence;
use super::equations::Frame;
use super::fault::Fault;
use super::level::Level;
use super::simulation::without_equilibrium;
use super::stepping::Snapshot;
use super::tuning::MOST_LEVELS;
use super::{Accuracy, FailureKind, Options, SolveError, State};
use crate::model::{Input, Model, Tissue, Trigger};
use crate::support::text::significant;

/// The tolerance of the run that only has to bring the tissue near its steady state.
const APPROACH_TOLERANCE: f64 = 1e-4;
/// Where steady states form a family, Newton's method stays wherever it starts. So after a rough run
/// each level starts this far out in ln R, on alternate sides, and they agree only if there is just one.
const NUDGE: f64 = 10.0 * APPROACH_TOLERANCE;

impl Tissue {
    /// The steady state that the tissue comes to after all its scheduled changes. It is stable to
    /// round disturbances; [`Tissue::dispersion`] says whether it keeps its shape.
    pub fn equilibrium(&self) -> Result<State, SolveError> {
        self.equilibrium_with(&Options::default())
    }

    /// [`Tissue::equilibrium`] with a chosen tolerance or monitor.
    pub fn equilibrium_with(&self, options: &Options) -> Result<State, SolveError> {
        if options.until.is_some() {
            let message = "an equilibrium has no end to bring forward; give `until` to `simulate` or `settle`";
            return Err(Fault::invalid(message).into());
        }
        let (frame, tolerance) = (Frame::of(self)?, options.tolerance_for(self)?);
        // The linear model's equilibrium has a closed form, and is given to match it.
        let level = Level::first(
            if self.model() == Model::Linear {
                tolerance.min(1e-9)
            } else {
                4.0 * tolerance
            },
            false,
        );
        let (protocol, conditions) = (self.protocol(), self.conditions());
        let mut laws = self.all_laws().into_iter();
        // Where a law of time or a rule that repeats leads, only the tissue's history can say.
        if laws.any(|(_, law)| conditions.inputs_of(law).any(|input| input == Input::Time))
            || protocol
                .iter()
                .any(|change| matches!(change.trigger, Trigger::Whenever(_)))
        {
            return self.settled(options);
        }
        if protocol.is_empty()
            && is_plain(self)
            && !frame.tracks_growth
            && let Some(mut steady) = Steady::near_root_of_criterion(
                frame,
                level,
                Snapshot::at_start(self, &frame, level.middle),
            )
            && steady.is_unstable() == Some(false)
            && let Some(state) = confirmed(steady, tolerance, 0.0)
        {
            return Ok(state);
        }

        let rough = Options::new()
            .monitor(options.monitor.clone())
            .tol(APPROACH_TOLERANCE);
        // A condition that the rough run just fails to meet could yet be met.
        let approach = match self.settle_with(&rough) {
            Err(error) if error.fault.is_restless() => return Err(error),
            ending => ending.ok(),
        };
        let approach = approach.filter(|run| {
            run.report().accuracy.is_met() && run.trajectory().events.len() == protocol.len()
        });
        if let Some(mut steady) = approach.and_then(|run| {
            Steady::near(
                frame,
                level,
                &run.0.integration.snapshot,
                100.0 * APPROACH_TOLERANCE,
            )
        }) {
            if steady.is_unstable() == Some(true) {
                return Err(unstable(steady.radius()));
            }
            if let Some(state) = confirmed(steady, tolerance, NUDGE) {
                return Ok(state);
            }
        }
        // What is left has no steady state, or a whole family of them, of which its history picks one.
        self.settled(options)
    }

    fn settled(&self, options: &Options) -> Result<State, SolveError> {
        let run = self.settle_with(options)?;
        Ok(run.last().for_all_time(run.end_time() - run.start_time()))
    }
}

/// The state at the first finer level that agrees with the one before.
fn confirmed(first: Steady, tolerance: f64, nudge: f64) -> Option<State> {
    let first = Convergence::new(first, Accuracy::unknown(tolerance));
    let Ok(solved) = first.refine::<Infallible>(MOST_LEVELS, Accuracy::is_met, |so_far| {
        let (coarse, side) = (&so_far.fine, [-1.0, 1.0][so_far.levels % 2]);
        Ok(coarse.refined(side * nudge).map(|fine| {
            let accuracy = fine.compared_with(coarse, tolerance);
            (fine, accuracy)
        }))
    });
    solved
        .fine
        .state(Some(solved.error).filter(Accuracy::is_met)?)
}

fn unstable(radius: f64) -> SolveError {
    let explanation = format!(
        "the steady state at R = {} is unstable even to round disturbances. Try another R0",
        significant(radius, 6)
    );
    without_equilibrium(
        Fault::new(
            FailureKind::NoEquilibrium,
            "the tissue is balanced on a knife edge",
            explanation,
        )
        .into(),
    )
}
