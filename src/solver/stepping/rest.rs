//! Deciding that a tissue has come to rest.
//!
//! Slow change is not enough, since slow change adds up. Once the tissue seems still, the steps carry
//! on, ever longer, and it has rested only if it stays where it was.

use super::condition::Condition;
use super::stepper::Stepper;
use crate::solver::fault::Fault;
use crate::solver::layout::{LOG_LAG, LOG_RADIUS, LOG_SIZE};
use crate::solver::numeric::Lanes;
use crate::solver::tuning::{
    CONFIRMATION, DRIFT_SHARE, LEAST_CONFIRMATION, MOST_CONFIRMING_STEPS, MOST_WAITING_STEPS,
    PATIENCE, STEPS_BEFORE_DAMPING, STILL_SHARE, WAITING_STEP,
};

/// When a tissue first seemed still.
#[derive(Clone, Copy)]
struct Stillness {
    time: f64,
    step: usize,
    whole: Lanes,
    /// A later time, and the change that the rates then would have made in as long again.
    checkpoint: (f64, f64),
}

impl Stillness {
    /// Whether the change `to_come` is fading as a power of the time, and is already less than a `step_error`.
    /// So it does where growth only touches zero, and there steps would in the end overshoot.
    fn is_creeping_in(&mut self, now: f64, to_come: f64, step_error: f64) -> bool {
        let (then, earlier) = self.checkpoint;
        if now < LEAST_CONFIRMATION * then {
            return false;
        }
        self.checkpoint = (now, to_come);
        (1.2..30.0).contains(&(earlier / to_come)) && (0.01..1.0).contains(&(to_come / step_error))
    }
}

pub(super) struct Rest {
    tolerance: f64,
    /// The time over which the tissue is changing at the start, and the longest time that any part of it could take.
    pub(super) scale: f64,
    slowest: f64,
    still: Option<Stillness>,
    steps: usize,
    /// The greatest growth rate times the time so far, at the last step.
    activity: f64,
}

impl Rest {
    pub(super) fn new(tolerance: f64, scale: f64, slowest: f64) -> Self {
        Self {
            tolerance,
            scale,
            slowest,
            still: None,
            steps: 0,
            activity: 0.0,
        }
    }

    /// The longest step to take from `now`.
    pub(super) fn longest_step(&self, now: f64) -> f64 {
        WAITING_STEP * now.max(self.scale)
    }

    /// Takes in a step, and gives the time at which the tissue came to rest once that is sure.
    pub(super) fn observe(&mut self, stepper: &mut Stepper<'_>) -> Result<Option<f64>, Fault> {
        let (now, whole) = (stepper.history.time(), stepper.history.latest()[0]);
        let activity = stepper.resolution.rate * now;
        // Growth too faint to have shown yet, however faint, will show in the end unless it is fading.
        let may_yet_show = activity > self.activity && activity < 1e3;
        (self.activity, self.steps) = (activity, self.steps + 1);

        let step_error = stepper.resolution.level.radius_step_error();
        let (allowed, to_come) = (
            DRIFT_SHARE * self.tolerance + step_error,
            stepper.motion() * now,
        );
        self.still = self.still.filter(|still| {
            let moved = (whole - still.whole).map(f64::abs);
            moved[LOG_SIZE]
                .max(moved[LOG_RADIUS])
                .max(0.01 * moved[LOG_LAG])
                <= allowed
        });
        // Those steps only confirm the rest, and are not kept.
        stepper.resolution.ignores_idle = self.still.is_some();
        stepper.must_damp = self.steps > STEPS_BEFORE_DAMPING;
        if let Some(still) = &mut self.still {
            let is_stuck = self.steps > still.step + MOST_CONFIRMING_STEPS;
            if now > still.time * CONFIRMATION && !may_yet_show
                || now > still.time * LEAST_CONFIRMATION && is_stuck
                || still.is_creeping_in(now, to_come, step_error)
            {
                return Ok(Some(still.time));
            }
        } else if now >= self.scale && self.seems_still(stepper) {
            self.still = Some(Stillness {
                time: now,
                step: self.steps,
                whole,
                checkpoint: (now, to_come),
            });
        } else if now > PATIENCE * self.slowest {
            return Err(Fault::drifting());
        }
        if self.steps > MOST_WAITING_STEPS {
            return Err(Fault::drifting());
        }
        Ok(None)
    }

    /// ln R and the size of each field that something else asks for, each with the change in it that does not matter.
    pub(super) fn numbers(&self, stepper: &Stepper<'_>, waiting: &[Condition]) -> Vec<(f64, f64)> {
        let (equations, unknowns) = (&stepper.corrector.equations, stepper.history.latest());
        let laws = || {
            equations
                .graph
                .laws
                .iter()
                .chain(waiting.iter().map(|it| &it.law))
        };
        let own = equations.layout.fields().filter_map(|(place, _, field)| {
            let is_read =
                laws().any(|law| law.uses().has(field) && law.law.law.role.field != Some(field));
            is_read.then(|| {
                (
                    equations.layout.peak(unknowns, place),
                    self.tolerance * stepper.resolution.size(field),
                )
            })
        });
        own.chain([(unknowns[0][LOG_RADIUS], self.tolerance)])
            .collect()
    }

    /// When the tissue came to rest, if steps can go no further than `now` and it has long been still.
    /// A law such as sqrt(1 − R/2) has no value a rounding error beyond its equilibrium.
    pub(super) fn at_dead_end(&self, now: f64) -> Option<f64> {
        let time = self.still?.time;
        (now > LEAST_CONFIRMATION * time).then_some(time)
    }

    /// Whether the present rates would change little if kept up for as long again, or until all has relaxed.
    fn seems_still(&self, stepper: &Stepper<'_>) -> bool {
        let equations = &stepper.corrector.equations;
        let wait = [1.0 / equations.fluidity(), equations.turnover_time]
            .into_iter()
            .filter(|time| time.is_normal())
            .fold(stepper.history.time(), f64::max);
        stepper.motion() * wait < STILL_SHARE * self.tolerance
    }
}
