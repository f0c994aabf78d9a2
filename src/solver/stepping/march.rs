//! Following a tissue's protocol, one smooth segment after another.

use std::sync::Arc;

use super::corrector::Corrector;
use super::leg::{Ending, Leg};
use super::lookout::Lookout;
use super::schedule::{Schedule, Tripwire};
use super::stepper::Stepper;
use super::{Resolution, Snapshot, rates_at};
use crate::Monitor;
use crate::model::{Input, Tissue};
use crate::solver::Work;
use crate::solver::equations::{Equations, Frame, LOG_RADIUS, NewtonMatrix};
use crate::solver::fault::Fault;
use crate::solver::laws::{BoundLaw, Inputs, Timeline};
use crate::solver::level::Level;
use crate::solver::numeric::{Lanes, NODES};
use crate::solver::trajectory::{Event, Segment, Trajectory};

/// How many times its own time scale a tissue is given to come to rest.
const PATIENCE: f64 = 1e12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Time(f64),
    /// Until ln R and the profiles have less than this left to change.
    Rest(f64),
}

/// One solve in progress.
#[derive(Clone, Debug)]
pub(crate) struct March {
    pub(crate) trajectory: Trajectory,
    pub(crate) snapshot: Snapshot,
    pub(crate) work: Work,
    resolution: Resolution,
}

fn all_laws<'a>(
    equations: &'a mut Equations,
    tripwires: &'a mut [Tripwire],
) -> impl Iterator<Item = &'a mut BoundLaw> {
    let conditions = tripwires.iter_mut().map(|tripwire| &mut tripwire.law.law);
    equations
        .material_laws
        .laws()
        .chain([&mut equations.growth_law.law])
        .chain(conditions)
}

impl March {
    pub(crate) fn new(tissue: &Tissue, level: Level) -> Result<Self, Fault> {
        let trajectory = Trajectory {
            frame: Frame::of(tissue)?,
            level,
            segments: Vec::new(),
            events: Vec::new(),
        };
        Ok(Self::resuming(
            trajectory,
            Snapshot::at_start(tissue, level),
        ))
    }

    pub(crate) fn resuming(trajectory: Trajectory, snapshot: Snapshot) -> Self {
        Self {
            resolution: Resolution::new(trajectory.level),
            trajectory,
            snapshot,
            work: Work::default(),
        }
    }

    /// Carries on until `goal`. After a fault, the trajectory holds everything before it.
    pub(crate) fn run(
        &mut self,
        tissue: &Tissue,
        goal: Goal,
        monitor: &Monitor,
    ) -> Result<(), Fault> {
        let mut schedule = Schedule::new(tissue, &self.trajectory.events);
        let mut matrix = NewtonMatrix::default();
        let mut timeline: Option<(Timeline, f64)> = None;
        let (began, mut tripped) = (self.snapshot.time, None);
        let budget = self.work.steps + 200_000;
        loop {
            let now = self.snapshot.time;
            while let Some(change) = tripped.take().or_else(|| schedule.due(now)) {
                self.snapshot.conditions = schedule.make(change, &self.snapshot.conditions)?;
                self.trajectory.events.push(Event { time: now, change });
                timeline = None;
            }
            let (frame, level) = (self.trajectory.frame, self.trajectory.level);
            let mut equations = Equations::new(
                frame,
                self.snapshot.mesh.clone(),
                &self.snapshot.conditions,
                &level.softening(&frame),
            )?;
            let mut tripwires = schedule.tripwires(&self.snapshot.conditions);
            let frozen = self.frozen_inputs();

            let timed = schedule.next_time().unwrap_or(f64::INFINITY);
            let (horizon, rest) = match goal {
                Goal::Time(end) => (end.min(timed), None),
                Goal::Rest(_) if timed.is_finite() => (timed, None),
                Goal::Rest(tolerance) => {
                    let scale = self.time_scale(&mut equations, &mut matrix)?;
                    if now - began > PATIENCE * scale || self.work.steps > budget {
                        return Err(Fault::restless(
                            "it drifts or oscillates, and shows no sign of stopping",
                        ));
                    }
                    let mut of_time = all_laws(&mut equations, &mut tripwires)
                        .filter(|law| law.uses().has(Input::Time))
                        .peekable();
                    let span = if of_time.peek().is_none() {
                        2.0 * PATIENCE * scale
                    } else {
                        (now - began).max(30.0 * scale)
                    };
                    let mut is_level = true;
                    for law in of_time {
                        if !Timeline::stays_level(
                            law,
                            &frozen,
                            now + 1e-12 * (span + now.abs()),
                            span,
                            0.1 * tolerance,
                        ) {
                            is_level = false;
                            if !Timeline::stays_level(
                                law,
                                &frozen,
                                now + 1e8 * span,
                                1e2 * span,
                                0.1 * tolerance,
                            ) {
                                return Err(Fault::restless(
                                    "one of its laws of time never levels off",
                                ));
                            }
                        }
                    }
                    (now + span, is_level.then_some((tolerance, scale)))
                }
            };
            if timeline.as_ref().is_none_or(|(_, reach)| *reach <= now) || rest.is_some() {
                timeline = Some((
                    Timeline::new(
                        all_laws(&mut equations, &mut tripwires),
                        &frozen,
                        now,
                        horizon,
                    ),
                    horizon,
                ));
            }
            let Some((timeline, horizon)) = &mut timeline else {
                continue;
            };
            // Laws are read a hair inside the segment, so that a switch at either end is not seen.
            let margin = if timeline.is_empty() {
                0.0
            } else {
                1e-14 * now.abs().max(horizon.abs())
            };
            let end = timeline
                .next_switch(now + margin, *horizon - margin)
                .unwrap_or(*horizon);
            equations.clock = (
                now + margin.min(end - now),
                (end - margin).max(now + margin.min(end - now)),
            );
            timeline.enter(equations.clock.0, equations.clock.1);
            self.resolution.duration = rest
                .map_or(*horizon - began, |(_, scale)| 30.0 * scale)
                .max(f64::MIN_POSITIVE);
            self.snapshot
                .adapt(&mut equations, &mut matrix, &mut self.resolution)?;
            for tripwire in &mut tripwires {
                if tripped.is_none() && tripwire.holds(&equations)? {
                    tripped = Some(tripwire.change);
                }
            }
            if tripped.is_some() {
                continue;
            }

            let progress = |time: f64| match goal {
                Goal::Time(end) => monitor.report("simulating", (time - began) / (end - began)),
                Goal::Rest(_) => monitor.report(
                    "settling",
                    1.0 - 1.0
                        / (1.0
                            + (time - began)
                                / rest.map_or(f64::INFINITY, |(_, scale)| 30.0 * scale)),
                ),
            };
            let leg = Leg {
                start: now,
                end,
                rest,
                tripwires,
                monitor,
                progress: &progress,
            };
            match self.follow(equations, &mut matrix, timeline, leg)? {
                Ending::Tripped(change) => tripped = Some(change),
                Ending::Rested => return Ok(()),
                Ending::Arrived if goal == Goal::Time(end) && schedule.due(end).is_none() => {
                    return Ok(());
                }
                Ending::Arrived => {}
            }
        }
    }

    /// A point inside the tissue and one at its surface, at which to look ahead along the laws of time.
    fn frozen_inputs(&self) -> Inputs {
        let radius =
            self.trajectory.frame.start_radius * self.snapshot.unknowns[0][LOG_RADIUS].exp();
        let mut inputs = Inputs::at_rest(self.snapshot.time, radius);
        let inside =
            |inner: f64, outer: f64| Lanes::from_fn(|i| if i < NODES / 2 { inner } else { outer });
        inputs[Input::Position] = inside(0.3 * radius, 0.99 * radius);
        inputs[Input::GrowthFactor] = inside(0.1, 0.99);
        inputs
    }

    /// The time over which the tissue is changing at present.
    fn time_scale(
        &self,
        equations: &mut Equations,
        matrix: &mut NewtonMatrix,
    ) -> Result<f64, Fault> {
        let mut resolution = self.resolution.clone();
        equations.clock.0 = self.snapshot.time + 1e-14 * self.snapshot.time.abs();
        self.snapshot
            .clone()
            .adapt(equations, matrix, &mut resolution)?;
        equations.mesh = self.snapshot.mesh.clone();
        let rates = [
            resolution.rate,
            equations.material.fluidity,
            1.0 / (self.snapshot.time - self.trajectory.start()),
            1.0,
        ];
        Ok(1.0
            / rates
                .into_iter()
                .find(|rate| rate.is_normal())
                .unwrap_or(1.0))
    }

    /// Steps through one segment and adds it to the trajectory.
    fn follow(
        &mut self,
        mut equations: Equations,
        matrix: &mut NewtonMatrix,
        timeline: &mut Timeline,
        mut leg: Leg<'_>,
    ) -> Result<Ending, Fault> {
        let rates = rates_at(&mut equations, matrix, leg.start, &self.snapshot.unknowns)?;
        let span = leg
            .rest
            .map_or(leg.end - leg.start, |(_, scale)| 30.0 * scale);
        let lookout = Lookout::new(timeline, &mut equations, span);
        let corrector = Corrector::new(equations, matrix, &mut self.work, rates);
        let mut stepper = Stepper::new(
            corrector,
            &mut self.resolution,
            lookout,
            &self.snapshot.unknowns,
            leg.start,
            span,
        );
        let (ending, reached, strain) = leg.follow(&mut stepper);
        let (mut equations, stretches) = (stepper.corrector.equations, stepper.stretches);
        let segment = Segment {
            start: leg.start,
            end: if reached == leg.end - leg.start {
                leg.end
            } else {
                (leg.start + reached).min(leg.end)
            },
            clock: equations.clock,
            changes_made: self.trajectory.events.len(),
            conditions: self.snapshot.conditions.clone(),
            strain,
            has_corners: self.resolution.has_corners(),
            stretches,
        };
        self.snapshot.time = segment.end;
        let unknowns = Leg::revisit(
            &mut equations,
            &segment.stretches,
            leg.start,
            reached,
            self.trajectory.level.middle,
        );
        self.trajectory.segments.push(Arc::new(segment));
        let ending = ending?;
        self.snapshot.record(&equations, unknowns?);
        Ok(ending)
    }
}
