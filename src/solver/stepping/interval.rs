//! Stepping through one smooth segment, until it ends, a condition is met, or the model breaks down.

use super::Limits;
use super::condition::{Condition, Effect, met_among};
use super::cycles::Cycles;
use super::rest::Rest;
use super::stepper::Stepper;
use crate::Monitor;
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::layout::Quantity;
use crate::solver::numeric::{Lanes, basis};
use crate::solver::trajectory::Steps;
use crate::solver::tuning::{MOST_DENSITY_SPREAD, MOST_STORED, STALL_EFFORT, STALL_PROGRESS};

pub(super) enum Ending {
    Arrived,
    Rested,
    /// These conditions are met.
    Event(Vec<Effect>),
    /// The regions have grown so unevenly that s must be made to go by mass again.
    Uneven,
}

pub(super) struct SegmentRun<'a> {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) rest: Option<Rest>,
    pub(super) cycles: &'a mut Cycles,
    pub(super) waiting: Vec<Condition>,
    pub(super) monitor: &'a Monitor,
    pub(super) progress: &'a dyn Fn(f64),
}

fn is_uneven(equations: &Equations, unknowns: &[Lanes]) -> bool {
    equations
        .layout
        .find(Quantity::Density)
        .is_some_and(|density| {
            let values =
                (0..equations.mesh.len()).map(|at| equations.layout.get(unknowns, density, at)[0]);
            let (least, most) = values.fold((0.0f64, 0.0f64), |(a, b), g| (a.min(g), b.max(g)));
            most - least > MOST_DENSITY_SPREAD
        })
}

impl SegmentRun<'_> {
    /// Evaluates `equations`, held still, at a time that has been stepped through. Gives the unknowns there.
    pub(super) fn revisit(
        &self,
        equations: &mut Equations,
        taken: &[Steps],
        elapsed: f64,
    ) -> Result<Vec<Lanes>, Fault> {
        let steps = Steps::holding(taken, elapsed);
        equations.mesh.set_edges(&steps.edges);
        let unknowns = steps.at(elapsed);
        equations.evaluate(self.start + elapsed, &unknowns, None, &mut unknowns.clone())?;
        Ok(unknowns)
    }

    /// How the segment ends, how long it lasted, and the greatest strain in it.
    pub(super) fn follow(
        &mut self,
        stepper: &mut Stepper<'_>,
    ) -> (Result<Ending, Fault>, f64, f64) {
        let span = self.end - self.start;
        let (mut strain, mut steps) = (stepper.resolution.strain, 0usize);
        let rested = |stepper: &mut Stepper<'_>, time: f64, strain: f64| {
            Steps::cut_short(&mut stepper.taken, time);
            (Ok(Ending::Rested), time, strain)
        };
        let mut stall = (stepper.corrector.work.effort, 0.0);
        loop {
            let before = stepper.history.time();
            if before >= span {
                return (Ok(Ending::Arrived), span, strain);
            }
            if is_uneven(&stepper.corrector.equations, stepper.history.latest()) {
                return (Ok(Ending::Uneven), before, strain);
            }
            let rest = self.rest.as_ref();
            let longest = rest.map_or(span, |rest| rest.longest_step(before));
            if let Err(fault) = stepper.advance(span, longest, self.monitor) {
                let rest = rest.filter(|_| !self.monitor.is_cancelled());
                return match rest.and_then(|rest| rest.at_dead_end(before)) {
                    Some(time) => rested(stepper, time, strain),
                    None => (Err(fault), before, strain),
                };
            }
            let now = stepper.history.time();
            (strain, steps) = (strain.max(stepper.resolution.strain), steps + 1);
            if (!self.waiting.is_empty() || stepper.is_beyond_limits)
                && let Some((time, ending)) = self.first_stop(stepper, before, now)
            {
                return (ending, time, strain);
            }
            match self.rest.as_mut().map(|rest| rest.observe(stepper)) {
                Some(Ok(Some(time))) => return rested(stepper, time, strain),
                Some(Err(fault)) => return (Err(fault), now, strain),
                _ => {}
            }
            if let Some(rest) = &self.rest
                && self.cycles.observe(
                    self.start + now,
                    &rest.numbers(stepper, &self.waiting),
                    stepper.corrector.work.effort,
                )
            {
                return (
                    Err(Fault::restless(
                        "it goes round a cycle that shows no sign of dying away",
                    )),
                    now,
                    strain,
                );
            }
            if steps.is_multiple_of(64) {
                (self.progress)(self.start + now);
            }
            let work = *stepper.corrector.work;
            if work.stored > MOST_STORED || work.effort > work.effort_limit {
                let fault = Fault::numerical("the run needs more work than one solve is allowed");
                return (Err(fault), now, strain);
            }
            if work.effort > stall.0 + STALL_EFFORT {
                if now - stall.1 < STALL_PROGRESS * now {
                    let fault = Fault::numerical("its steps have become too short to finish");
                    return (Err(stepper.diagnose(fault)), now, strain);
                }
                stall = (work.effort, now);
            }
        }
    }

    /// Why the segment must end at `elapsed`, if it must.
    fn stop_at(
        &mut self,
        stepper: &mut Stepper<'_>,
        elapsed: f64,
    ) -> Option<Result<Ending, Fault>> {
        let equations = &mut stepper.corrector.equations;
        let found = self
            .revisit(equations, &stepper.taken, elapsed)
            .and_then(|unknowns| {
                let met = met_among(&mut self.waiting, equations, self.start + elapsed)?;
                if !met.is_empty() {
                    return Ok(Some(Ending::Event(met)));
                }
                Limits::exceeded(equations, &unknowns, stepper.resolution).map_or(Ok(None), Err)
            });
        found.transpose()
    }

    /// The first time in the last step at which a condition is met or a limit is passed.
    fn first_stop(
        &mut self,
        stepper: &mut Stepper<'_>,
        before: f64,
        now: f64,
    ) -> Option<(f64, Result<Ending, Fault>)> {
        let edges = stepper.corrector.equations.mesh.edges();
        let time = |share: f64| (before + (now - before) * share).min(now);
        let mut stops = Vec::new();
        for share in basis().nodes.0 {
            stops.push((time(share), self.stop_at(stepper, time(share))));
            for condition in &mut self.waiting {
                let noted = condition.note(&mut stepper.corrector.equations);
                stops.extend(noted.err().map(|fault| (time(share), Some(Err(fault)))));
            }
        }
        stops.push((now, self.stop_at(stepper, now)));
        let mut chances = Vec::new();
        for condition in &mut self.waiting {
            match condition.brief_chances() {
                Ok(found) => chances.extend(found),
                Err(fault) => stops.push((now, Some(Err(fault)))),
            }
        }
        // A condition that fails only briefly is armed by that, so the times after it need another look.
        if !chances.is_empty()
            && self
                .waiting
                .iter()
                .any(|it| it.armed_from > self.start + before)
        {
            chances.extend(basis().nodes.0.into_iter().chain([1.0]));
        }
        chances.sort_by(f64::total_cmp);
        for share in chances {
            stops.push((time(share), self.stop_at(stepper, time(share))));
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.is_none().cmp(&b.1.is_none())));
        let mut low = before;
        let first = stops.into_iter().find_map(|(time, stop)| {
            low = if stop.is_none() { time } else { low };
            Some((time, stop?))
        });
        let Some((mut high, mut stop)) = first else {
            stepper.corrector.equations.mesh.set_edges(&edges);
            return None;
        };
        while high - low > 1e-14 * high.max(now - before) {
            let middle = 0.5 * (low + high);
            match self.stop_at(stepper, middle) {
                Some(earlier) => (high, stop) = (middle, earlier),
                None => low = middle,
            }
        }
        // A run that breaks down ends on the last state that still makes sense.
        Some((if stop.is_ok() { high } else { low }, stop))
    }
}
