//! A tissue's whole history, and the calls that make one.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock};

use ndarray::Array1;

use super::checked::Solve;
use super::equations::Frame;
use super::fault::Fault;
use super::linear::NewtonMatrix;
use super::stepping::Integration;
use super::trajectory::Trajectory;
use super::{FailureKind, Options, Report, SolveError, State, Stop};
use crate::model::{Settings, Tissue, Trigger, time_rounding};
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

fn check_end(start: f64, end: f64) -> Result<(), Fault> {
    if end.is_finite() && end >= start {
        return Ok(());
    }
    let hint = if end == f64::INFINITY {
        "; use `settle` to run until nothing changes"
    } else {
        ""
    };
    let [start, end] = [start, end].map(|time| significant(time, 6));
    Err(Fault::invalid(format!(
        "the end time must be finite and not before t = {start}, but is {end}{hint}"
    )))
}

/// Rewords the failure of a search for rest as a statement that there is none.
pub(super) fn without_equilibrium(mut error: SolveError) -> SolveError {
    use FailureKind::{Burst, Closed, Collapse, ForceBalance, NoEquilibrium, Runaway, Vanished};
    let details = &mut error.fault.0;
    if matches!(
        details.kind,
        Collapse | ForceBalance | NoEquilibrium | Runaway | Vanished | Closed | Burst
    ) {
        let last = error
            .run
            .as_ref()
            .map(|run| &run.0.integration.snapshot.conditions);
        let is_solid = last
            .and_then(|last| last.law(crate::model::Property::Fluidity)?.as_number())
            == Some(0.0);
        let builds = if is_solid && matches!(details.kind, Collapse | ForceBalance) {
            "at beta = 0 stress never stops building, and "
        } else {
            ""
        };
        details.event = format!("no equilibrium: {builds}{}", details.event);
        details.kind = NoEquilibrium;
    }
    error
}

impl Tissue {
    /// The history from the start until `end`.
    pub fn simulate(&self, end: f64) -> Result<Run, SolveError> {
        self.simulate_with(end, &Options::default())
    }

    /// [`Tissue::simulate`] with a chosen tolerance or monitor.
    pub fn simulate_with(&self, end: f64, options: &Options) -> Result<Run, SolveError> {
        check_end(self.start_time(), end)?;
        let solve = Solve::new(self, Some(end), options)?;
        if options.is_unchecked {
            solve.once()
        } else {
            solve.afresh()
        }
    }

    /// The history until every scheduled change is made and nothing changes any more.
    pub fn settle(&self) -> Result<Run, SolveError> {
        self.settle_with(&Options::default())
    }

    /// [`Tissue::settle`] with a chosen tolerance or monitor.
    pub fn settle_with(&self, options: &Options) -> Result<Run, SolveError> {
        Solve::new(self, None, options)?
            .afresh()
            .map_err(without_equilibrium)
    }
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
        state.map_err(|fault| SolveError {
            fault,
            time: Some(time),
            run: None,
        })
    }

    /// The state at the end.
    pub fn last(&self) -> State {
        self.0.last.clone()
    }

    fn carry_on(
        &self,
        end: Option<f64>,
        changes: Settings,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let tissue = if changes.is_empty() {
            self.0.tissue.clone()
        } else {
            self.0
                .tissue
                .scheduled(Trigger::At(self.end_time()), changes)?
        };
        let tolerance = self.0.report.accuracy.tolerance;
        let tol = options
            .tol
            .or(Some(tolerance).filter(|own| *own != Options::default_for(&self.0.tissue)));
        let options = Options {
            tol,
            ..options.clone()
        };
        let (solve, frame) = (Solve::new(&tissue, end, &options)?, self.trajectory().frame);
        match &self.0.check {
            Some(check)
                if options.tolerance_for(&tissue)? == tolerance
                    && Frame::with_unit(&tissue, frame.stress_unit) == frame =>
            {
                solve.onwards(self.0.integration.clone(), check.clone(), &self.0.report)
            }
            _ => solve.afresh(),
        }
    }

    /// The whole run, with `changes` made at its end and then carried on until `end`.
    pub fn extend(&self, end: f64, changes: Settings) -> Result<Self, SolveError> {
        self.extend_with(end, changes, &Options::default())
    }

    /// [`Run::extend`] with a monitor, or with a tolerance other than the run's own.
    pub fn extend_with(
        &self,
        end: f64,
        changes: Settings,
        options: &Options,
    ) -> Result<Self, SolveError> {
        check_end(self.end_time(), end)?;
        self.carry_on(Some(end), changes, options)
    }

    /// The whole run, with `changes` made at its end and then carried on until nothing changes any more.
    pub fn settle(&self, changes: Settings) -> Result<Self, SolveError> {
        self.settle_with(changes, &Options::default())
    }

    /// [`Run::settle`] with a monitor, or with a tolerance other than the run's own.
    pub fn settle_with(&self, changes: Settings, options: &Options) -> Result<Self, SolveError> {
        self.carry_on(None, changes, options)
            .map_err(without_equilibrium)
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
