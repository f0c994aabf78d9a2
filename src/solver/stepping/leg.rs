//! Stepping through one smooth segment, until it ends, a condition is met, or the model breaks down.

use super::Limits;
use super::schedule::Tripwire;
use super::stepper::Stepper;
use crate::Monitor;
use crate::solver::equations::{Equations, Mesh};
use crate::solver::fault::Fault;
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::Stretch;

/// The most blocks of unknowns that one solve keeps: 512 MB.
const MOST_STORED: usize = 1 << 23;
/// The most steps to wait for rest in one segment.
const MOST_STEPS_TO_REST: usize = 30_000;

pub(super) enum Ending {
    Arrived,
    Rested,
    /// The condition of this change is met.
    Tripped(usize),
}

pub(super) struct Leg<'a> {
    pub(super) start: f64,
    pub(super) end: f64,
    /// When waiting for rest: how little must be left to change, and the tissue's time scale.
    pub(super) rest: Option<(f64, f64)>,
    pub(super) tripwires: Vec<Tripwire>,
    pub(super) monitor: &'a Monitor,
    pub(super) progress: &'a dyn Fn(f64),
}

impl Leg<'_> {
    /// Evaluates `equations`, held still, at a time that has been stepped through. Gives the unknowns there.
    pub(super) fn revisit(
        equations: &mut Equations,
        stretches: &[Stretch],
        start: f64,
        elapsed: f64,
        middle: f64,
    ) -> Result<Vec<Lanes>, Fault> {
        let stretch = Stretch::holding(stretches, elapsed);
        if !equations
            .mesh
            .elements
            .iter()
            .map(|element| &element.low)
            .eq(&stretch.edges[..stretch.edges.len() - 1])
        {
            equations.mesh =
                Mesh::with_edges(&stretch.edges, middle, equations.frame.geometry.dimension());
        }
        let unknowns = stretch.at(elapsed);
        equations.evaluate(start + elapsed, &unknowns, None, &mut unknowns.clone())?;
        Ok(unknowns)
    }

    /// How the segment ends, how long it lasted, and the greatest strain in it.
    pub(super) fn follow(
        &mut self,
        stepper: &mut Stepper<'_>,
    ) -> (Result<Ending, Fault>, f64, f64) {
        let span = self.end - self.start;
        let (mut strain, mut steps) = (stepper.resolution.strain, 0usize);
        let mut stall = (stepper.corrector.work.effort, 0.0);
        loop {
            let before = stepper.history.time();
            if before >= span {
                return (Ok(Ending::Arrived), span, strain);
            }
            // Short steps near the end keep the finding of rest from coming late.
            let longest = self
                .rest
                .map_or(span, |(_, scale)| 0.15 * before.max(scale));
            if let Err(fault) = stepper.advance(span, longest, self.monitor) {
                return (Err(fault), before, strain);
            }
            let now = stepper.history.time();
            (strain, steps) = (strain.max(stepper.resolution.strain), steps + 1);
            let may_stop = !self.tripwires.is_empty()
                || Limits::exceeded(&stepper.corrector.equations, stepper.history.latest())
                    .is_some();
            if may_stop && let Some((time, ending)) = self.first_stop(stepper, before, now) {
                return (ending, time, strain);
            }
            if self.rest.is_some_and(|(tolerance, scale)| {
                now > 10.0 * scale && stepper.is_at_rest(tolerance)
            }) {
                return (Ok(Ending::Rested), now, strain);
            }
            if steps.is_multiple_of(64) {
                (self.progress)(self.start + now);
            }
            if self.rest.is_some() && steps > MOST_STEPS_TO_REST {
                return (
                    Err(Fault::restless(
                        "it drifts or oscillates, and shows no sign of stopping",
                    )),
                    now,
                    strain,
                );
            }
            if stepper.corrector.work.stored > MOST_STORED
                || stepper.corrector.work.effort > stepper.corrector.work.effort_limit
            {
                return (
                    Err(Fault::numerical(
                        "the run needs more work than one solve is allowed",
                    )),
                    now,
                    strain,
                );
            }
            if stepper.corrector.work.effort > stall.0 + 3_000_000 {
                if now - stall.1 < 0.02 * now {
                    let fault = Fault::numerical("its steps have become too short to finish");
                    return (Err(stepper.diagnose(fault)), now, strain);
                }
                stall = (stepper.corrector.work.effort, now);
            }
        }
    }

    /// The first time in the last step at which a condition is met or a limit is passed.
    fn first_stop(
        &mut self,
        stepper: &mut Stepper<'_>,
        before: f64,
        now: f64,
    ) -> Option<(f64, Result<Ending, Fault>)> {
        let (mesh, middle) = (
            stepper.corrector.equations.mesh.clone(),
            stepper.resolution.level.middle,
        );
        let mut stop_at = |elapsed: f64| {
            let equations = &mut stepper.corrector.equations;
            let found = Self::revisit(equations, &stepper.stretches, self.start, elapsed, middle)
                .and_then(|unknowns| {
                    for tripwire in &mut self.tripwires {
                        if tripwire.holds(equations)? {
                            return Ok(Some(Ending::Tripped(tripwire.change)));
                        }
                    }
                    Limits::exceeded(equations, &unknowns).map_or(Ok(None), Err)
                });
            found.transpose()
        };
        let time = |part: u32| before + (now - before) * f64::from(part) / 8.0;
        let Some((part, mut stop)) =
            (1..=8).find_map(|part| Some((part, stop_at(time(part).min(now))?)))
        else {
            stepper.corrector.equations.mesh = mesh;
            return None;
        };
        let (mut low, mut high) = (time(part - 1), time(part).min(now));
        while high - low > 1e-14 * high.max(now - before) {
            let middle = 0.5 * (low + high);
            match stop_at(middle) {
                Some(earlier) => (high, stop) = (middle, earlier),
                None => low = middle,
            }
        }
        // A run that breaks down ends on the last state that still makes sense.
        Some((if stop.is_ok() { high } else { low }, stop))
    }
}
