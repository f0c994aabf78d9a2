//! A tissue's whole history.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use ndarray::Array1;

use super::fault::Fault;
use super::linear::NewtonMatrix;
use super::stepping::Integration;
use super::trajectory::Trajectory;
use super::{Report, SolveError, State, Stop};
use crate::model::{Tissue, Trigger, time_rounding};
use crate::support::text::{all_of, significant};

/// A tissue's history. It never changes, and is cheap to clone.
#[derive(Clone)]
pub struct Run(pub(super) Arc<Contents>);

pub(super) struct Contents {
    pub(super) tissue: Tissue,
    pub(super) integration: Integration,
    /// The coarser solve that checked this one, kept so that it can check what follows.
    pub(super) check: Option<Integration>,
    pub(super) report: Report,
    pub(super) last: State,
    /// Times that are dense enough to plot, and the radius at each.
    pub(super) curve: OnceLock<(Array1<f64>, Array1<f64>)>,
    /// What [`Run::shared_series`] has given.
    pub(super) series: Mutex<BTreeMap<String, Arc<Vec<f64>>>>,
}

impl Run {
    pub(super) fn new(
        tissue: Tissue,
        integration: Integration,
        check: Option<Integration>,
        report: Report,
        matrix: &mut NewtonMatrix,
    ) -> Result<Self, Fault> {
        let segment = integration
            .trajectory
            .segments
            .last()
            .ok_or_else(|| Fault::invalid("the run is empty"))?;
        let last = State::in_segment(
            &integration.trajectory,
            segment,
            segment.end,
            report.accuracy,
            matrix,
        )?;
        Ok(Self(Arc::new(Contents {
            tissue,
            integration,
            check,
            report,
            last,
            curve: OnceLock::new(),
            series: Mutex::default(),
        })))
    }

    pub(super) fn trajectory(&self) -> &Trajectory {
        &self.0.integration.trajectory
    }

    /// The tissue that it follows, with any changes made by [`Run::extend`] scheduled.
    pub fn tissue(&self) -> &Tissue {
        &self.0.tissue
    }

    /// Why it stopped, the work done, and its estimated error.
    pub fn report(&self) -> &Report {
        &self.0.report
    }

    /// Why it should be read with care: the tolerance was not met, or a species does what was probably not meant.
    pub fn warning(&self) -> Option<String> {
        let doubts = [
            self.0.report.accuracy.warning(),
            self.trajectory().overdrawn_species(),
            self.trajectory().leaking_seal(),
        ];
        all_of(doubts)
    }

    /// The time at which it starts.
    pub fn start_time(&self) -> f64 {
        self.trajectory().start()
    }

    /// The time at which it ends.
    pub fn end_time(&self) -> f64 {
        self.trajectory().end()
    }

    /// The time of each change that was made, with a short label such as "K = 100".
    pub fn changes(&self) -> Vec<(f64, String)> {
        let protocol = self.0.tissue.protocol();
        self.trajectory()
            .events
            .iter()
            .map(|event| (event.time, protocol[event.change].settings.label()))
            .collect()
    }

    /// The place in the tissue's protocol of each change that was made, in order.
    pub(crate) fn changes_made(&self) -> impl Iterator<Item = usize> {
        self.trajectory().events.iter().map(|event| event.change)
    }

    /// `time`, if it lies in `what`, which follows this run until `end`. One that misses an end or a change
    /// only by rounding is moved there.
    pub(super) fn within(&self, time: f64, (what, end): (&str, f64)) -> Result<f64, Fault> {
        let (start, events) = (self.start_time(), &self.trajectory().events);
        let slack = 1e-12 * start.abs().max(end.abs());
        if time >= start - slack && time <= end + slack {
            let latest = time + time_rounding(start, time);
            let made = events[..events.partition_point(|event| event.time <= latest)].last();
            return Ok(made
                .map_or(time, |event| event.time.max(time))
                .clamp(start, end));
        }
        let [time, start, end] = [time, start, end].map(|time| significant(time, 9));
        Err(Fault::invalid(format!(
            "t = {time} is outside the {what}, which goes from {start} to {end}"
        )))
    }

    /// The radius at any time in the run.
    pub fn radius_at(&self, time: f64) -> Result<f64, SolveError> {
        let (time, trajectory) = (
            self.within(time, ("run", self.end_time()))?,
            self.trajectory(),
        );
        Ok(trajectory.radius(&trajectory.segments[trajectory.place_of(time)], time))
    }

    /// The state at any time in the run. At the time of a change, it is the state just after.
    pub fn state(&self, time: f64) -> Result<State, SolveError> {
        let (time, trajectory) = (
            self.within(time, ("run", self.end_time()))?,
            self.trajectory(),
        );
        let state = State::in_segment(
            trajectory,
            &trajectory.segments[trajectory.place_of(time)],
            time,
            self.0.report.accuracy,
            &mut NewtonMatrix::default(),
        );
        state.map_err(|fault| fault.at_time(time).into())
    }

    /// The state at the end.
    pub fn last(&self) -> State {
        self.0.last.clone()
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (trajectory, start) = (self.trajectory(), self.start_time());
        let first = trajectory.radius(&trajectory.segments[0], start);
        let [start, end, first, last] = [start, self.end_time(), first, self.0.last.radius()]
            .map(|value| significant(value, 6));
        write!(
            f,
            "run of a {}: t = {start} to {end}, R = {first} to {last}",
            self.0.tissue.geometry()
        )?;
        let (made, scheduled) = (trajectory.events.len(), self.0.tissue.protocol().len());
        let protocol = self.0.tissue.protocol();
        if protocol
            .iter()
            .any(|change| matches!(change.trigger, Trigger::Whenever(_)))
        {
            write!(f, ", {made} changes made")?;
        } else if scheduled > 0 && !matches!(self.0.report.stop, Stop::Failed(_)) {
            write!(f, ", {made} of {scheduled} scheduled changes made")?;
        }
        write!(f, "\n  {}", self.0.report)
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
