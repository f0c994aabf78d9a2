//! Following a tissue's protocol, one smooth segment after another.

use std::sync::Arc;

use super::balance::{rates_at, unstable_radius};
use super::condition::{Condition, Effect, met_among};
use super::corrector::Corrector;
use super::cycles::Cycles;
use super::horizon::Horizon;
use super::interval::{Ending, SegmentRun};
use super::schedule::Schedule;
use super::step_check::StepCheck;
use super::stepper::Stepper;
use super::{Resolution, Snapshot};
use crate::Monitor;
use crate::model::{Input, Law, Tissue};
use crate::solver::Work;
use crate::solver::equations::{Equations, Frame};
use crate::solver::fault::Fault;
use crate::solver::laws::Timeline;
use crate::solver::layout::Layout;
use crate::solver::level::Level;
use crate::solver::linear::NewtonMatrix;
use crate::solver::trajectory::{Segment, Trajectory};
use crate::solver::tuning::{
    FIRST_MARGIN, LEAST_MARGIN, MARGIN, MOST_STEPS_BEFORE_REST, UNSTABLE_REACH, USUAL_WAIT,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Time(f64),
    /// Until nothing is left to change, to within this tolerance.
    Rest(f64),
}

/// One solve in progress.
#[derive(Clone, Debug)]
pub(crate) struct Integration {
    pub(crate) trajectory: Trajectory,
    pub(crate) snapshot: Snapshot,
    pub(crate) work: Work,
    pub(super) resolution: Resolution,
    pub(super) has_begun: bool,
    /// The repeating changes whose conditions have held ever since they were last made.
    pub(super) disarmed: Vec<usize>,
    /// Whether a region has become too thin to keep, and so could not grow back.
    pub(super) has_lost_region: bool,
}

impl Integration {
    pub(crate) fn new(tissue: &Tissue, level: Level) -> Result<Self, Fault> {
        Ok(Self::of(
            tissue,
            Trajectory::empty(Frame::of(tissue)?, level),
        ))
    }

    /// An integration that has `trajectory`, and is itself at the start.
    pub(crate) fn of(tissue: &Tissue, trajectory: Trajectory) -> Self {
        Self {
            snapshot: Snapshot::at_start(tissue, &trajectory.frame, trajectory.level.middle),
            resolution: Resolution::new(trajectory.level),
            trajectory,
            work: Work::default(),
            has_begun: false,
            disarmed: Vec::new(),
            has_lost_region: false,
        }
    }

    pub(super) fn just_after(time: f64) -> f64 {
        time + (MARGIN * time.abs()).max(FIRST_MARGIN)
    }

    /// Carries on until `goal`, or until the condition `until` holds, and gives whether that did.
    /// After a fault, the trajectory holds everything before it.
    pub(crate) fn run(
        &mut self,
        tissue: &Tissue,
        (goal, until): (Goal, Option<&Law>),
        matrix: &mut NewtonMatrix,
        monitor: &Monitor,
    ) -> Result<bool, Fault> {
        let last = if let Goal::Time(end) = goal {
            Some(end)
        } else {
            None
        };
        let mut schedule = Schedule::new(tissue, &self.trajectory.events, last);
        let mut cycles = Cycles::default();
        let mut planned: Option<Horizon> = None;
        let (began, mut met, mut has_rested) = (self.snapshot.time, Vec::new(), false);
        let budget = self.work.steps + MOST_STEPS_BEFORE_REST;
        self.begin(matrix)?;
        loop {
            let (now, before) = (self.snapshot.time, self.snapshot.conditions.clone());
            let mut called = met.drain(..).filter_map(Effect::change);
            while let Some(change) = called.next().or_else(|| schedule.due(now)) {
                self.make((&schedule.changes, change), &before, matrix)?;
                schedule.strike_off(change);
                planned = None;
            }
            drop(called);
            let mut equations = self.present_equations(&before, matrix)?;
            let mut waiting = schedule.waiting(&equations);
            waiting
                .extend(until.map(|law| Condition::new(Effect::Stop, ("until", law), &equations)));

            self.resolution
                .sizes
                .name_levels(&equations, waiting.iter().map(|it| &it.law));

            let next_change = schedule.next_time().unwrap_or(f64::INFINITY);
            let mut horizon = match planned.take().filter(|horizon| horizon.time > now) {
                Some(horizon) => horizon,
                None => {
                    equations.clock.0 = Self::just_after(now);
                    let horizon = self.horizon(goal, next_change, &mut equations, &mut waiting)?;
                    equations.mesh = self.snapshot.mesh.clone();
                    horizon
                }
            };
            let rest = horizon.rest.take();
            // The state that it has come to may have made a later change in its laws matter.
            if has_rested && rest.is_some() {
                return Ok(false);
            }
            if matches!(goal, Goal::Rest(_))
                && next_change.is_infinite()
                && self.work.steps > budget
            {
                return Err(Fault::drifting());
            }
            let wait = rest.as_ref().map(|rest| USUAL_WAIT * rest.scale);
            self.resolution.duration = wait.unwrap_or(horizon.time - began).max(f64::MIN_POSITIVE);
            let mut end = self.begin_segment(&mut horizon, &mut equations, matrix)?;
            self.trajectory.is_unconfirmed |=
                self.has_lost_region && equations.any_law(|law| law.law.uses().has(Input::Time));
            self.disarm(&mut waiting);
            met = met_among(&mut waiting, &mut equations, now)?;
            self.rearm(&waiting);
            // A run that stops here still needs a segment, which shows the tissue as it is now.
            let stops_here = met.contains(&Effect::Stop);
            if stops_here {
                end = now;
            } else if !met.is_empty() {
                continue;
            }

            let progress = |time: f64| match goal {
                Goal::Time(end) => monitor.report("simulating", (time - began) / (end - began)),
                Goal::Rest(_) => monitor.report(
                    "settling",
                    1.0 - 1.0 / (1.0 + (time - began) / wait.unwrap_or(f64::INFINITY)),
                ),
            };
            let interval = SegmentRun {
                start: now,
                end,
                rest,
                cycles: &mut cycles,
                waiting,
                monitor,
                progress: &progress,
            };
            has_rested = false;
            let span = wait.unwrap_or(end - now);
            match self.follow(equations, matrix, &horizon.timeline, interval, span)? {
                Ending::Event(effects) if effects.contains(&Effect::Stop) => return Ok(true),
                Ending::Event(effects) => met = effects,
                Ending::Rested => has_rested = true,
                Ending::Uneven => {
                    self.has_lost_region |= self.snapshot.regrid(self.trajectory.level.middle, &[]);
                }
                Ending::Arrived if stops_here => return Ok(true),
                Ending::Arrived if wait.is_some() => return Err(Fault::drifting()),
                Ending::Arrived if goal == Goal::Time(end) && schedule.due(end).is_none() => {
                    return Ok(false);
                }
                Ending::Arrived => planned = Some(horizon),
            }
        }
    }

    /// Sets the clock of `equations` for the next segment, balances the tissue at its start, and gives its end.
    fn begin_segment(
        &mut self,
        horizon: &mut Horizon,
        equations: &mut Equations,
        matrix: &mut NewtonMatrix,
    ) -> Result<f64, Fault> {
        let now = self.snapshot.time;
        let mut least = FIRST_MARGIN * horizon.time.abs().min(1.0);
        loop {
            let margin = |time: f64| least.max(MARGIN * time.abs());
            let last = horizon.time - margin(horizon.time);
            let switch = horizon.timeline.next_switch(now + margin(now), last);
            let end = switch.unwrap_or(horizon.time);
            let first = now + margin(now).min(end - now);
            equations.clock = (first, (end - margin(end)).max(first));
            horizon.timeline.enter(first, equations.clock.1);
            self.snapshot
                .adapt(equations, matrix, &mut self.resolution)?;
            // A law such as 1/sqrt(t) can do much in the first margin.
            let passed_over = self.resolution.rate * least;
            if passed_over <= self.trajectory.level.unseen_error()
                || least <= MARGIN * now.abs()
                || !equations.any_law(|law| law.law.uses().has(Input::Time))
            {
                return Ok(end);
            }
            least *= 1e-8;
            if least < LEAST_MARGIN {
                return Err(Fault::runaway(
                    "the growth rate is unbounded at t = 0".into(),
                ));
            }
        }
    }

    /// Steps through one segment, which lasts about `span`, and adds it to the trajectory.
    fn follow(
        &mut self,
        mut equations: Equations,
        matrix: &mut NewtonMatrix,
        timeline: &Timeline,
        mut interval: SegmentRun<'_>,
        span: f64,
    ) -> Result<Ending, Fault> {
        let (start, unknowns) = (interval.start, &self.snapshot.unknowns[..]);
        self.resolution.ignores_idle = false;
        let rates = rates_at(&mut equations, matrix, start, unknowns, None)?;
        self.resolution.unstable_radius =
            unstable_radius((&mut equations, matrix), start, unknowns, UNSTABLE_REACH)?;
        let check = StepCheck::new(timeline, &mut equations, start, [unknowns, &rates])?;
        let corrector = Corrector::new(equations, matrix, &mut self.work, rates);
        let mut stepper = Stepper::new(
            corrector,
            &mut self.resolution,
            check,
            unknowns,
            start,
            span,
        );
        let (ending, reached, strain) = interval.follow(&mut stepper);
        let (mut equations, steps) = (stepper.corrector.equations, stepper.taken);
        self.resolution.age_to(f64::INFINITY);
        let segment = Segment {
            start,
            end: if reached == interval.end - start {
                interval.end
            } else {
                (start + reached).min(interval.end)
            },
            clock: equations.clock,
            changes_made: self.trajectory.events.len(),
            conditions: self.snapshot.conditions.clone(),
            layout: equations.layout.clone(),
            recorded: Layout::default(),
            borders: equations.mesh.borders.clone(),
            strain,
            crushing_stress: self.resolution.crushing_stress,
            has_corners: self.resolution.has_corners(),
            is_rough: self.resolution.is_rough(&equations),
            youth: self.resolution.youth,
            steps,
        };
        self.snapshot.time = segment.end;
        self.rearm(&interval.waiting);
        let unknowns = interval.revisit(&mut equations, &segment.steps, reached);
        self.trajectory.segments.push(Arc::new(segment));
        let ending = ending?;
        self.snapshot.record(&equations, unknowns?);
        Ok(ending)
    }
}
