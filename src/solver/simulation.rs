//! The calls that make a run, or carry one on.

use super::checked::Solve;
use super::equations::Frame;
use super::fault::Fault;
use super::{FailureKind, Options, Run, SolveError};
use crate::model::{Settings, Tissue, Trigger};
use crate::support::text::significant;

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
