//! A run that is checked by solving it again at other levels.

use super::accuracy::Differences;
use super::convergence::Convergence;
use super::fault::Fault;
use super::level::Level;
use super::linear::NewtonMatrix;
use super::roughness::converges_slowly;
use super::stepping::{Goal, Integration};
use super::tuning::{
    BREAKDOWN_AGREEMENT, EFFORT_BUDGET, EFFORT_LIMIT, MOST_LEVELS, QUICK_BUDGET, SWITCH_TOLERANCE,
};
use super::{Accuracy, FailureKind, Options, Report, Run, SolveError, Stop, Work};
use crate::Monitor;
use crate::model::{Law, Tissue};

/// A solve, and the fault that ended it early if one did.
struct Attempt {
    integration: Integration,
    fault: Option<Fault>,
    /// Whether it ended on the condition `until`.
    has_stopped: bool,
}

impl Attempt {
    fn failure(&self) -> Option<FailureKind> {
        self.fault.as_ref().map(Fault::kind)
    }

    /// Whether it ended in one of the breakdowns that ripples on a poor mesh can imitate.
    fn has_given_way(&self) -> bool {
        matches!(
            self.failure(),
            Some(
                FailureKind::Collapse
                    | FailureKind::ForceBalance
                    | FailureKind::Burst
                    | FailureKind::Closed
            )
        )
    }

    fn is_numerical_failure(&self) -> bool {
        self.failure() == Some(FailureKind::Numerical)
    }
}

pub(super) struct Solve<'a> {
    tissue: &'a Tissue,
    goal: Goal,
    until: Option<&'a Law>,
    tolerance: f64,
    monitor: &'a Monitor,
    work: Work,
    /// Shared, since the solves have the same pattern of derivatives.
    matrix: NewtonMatrix,
    first_level: Level,
    /// Those between each two solves that have been compared.
    differences: Vec<Differences>,
    is_hurried: bool,
    effort_limit: u64,
}

impl<'a> Solve<'a> {
    /// A solve until `end`, or without it until the tissue is at rest.
    pub(super) fn new(
        tissue: &'a Tissue,
        end: Option<f64>,
        options: &'a Options,
    ) -> Result<Self, Fault> {
        let tolerance = options.tolerance_for(tissue)?;
        let goal = end.map_or(Goal::Rest(tolerance), Goal::Time);
        if let Some(condition) = &options.until {
            tissue.check_can_be_met("until", condition)?;
        }
        let first_tolerance = match converges_slowly(tissue) {
            true => tolerance.max(SWITCH_TOLERANCE),
            false => tolerance,
        };
        let mut first_level = Level::first(first_tolerance, options.radius_only);
        if options.is_sketch {
            first_level.aim = tolerance;
        }
        Ok(Self {
            tissue,
            goal,
            until: options.until.as_ref(),
            tolerance,
            monitor: &options.monitor,
            work: Work::default(),
            matrix: NewtonMatrix::default(),
            first_level,
            differences: Vec::new(),
            is_hurried: options.tol.is_none(),
            effort_limit: EFFORT_LIMIT,
        })
    }

    /// Runs `integration` to `goal`, showing it as the part of the whole from `shown.0` to `shown.1`.
    fn attempt(
        &mut self,
        mut integration: Integration,
        goal: Goal,
        shown: (f64, f64),
    ) -> Result<Attempt, SolveError> {
        let whole = self.monitor.clone();
        let monitor = self.monitor.with_progress(move |task, done| {
            whole.report(task, shown.0 + done * (shown.1 - shown.0))
        });
        integration.work = Work {
            stored: integration.work.stored,
            effort_limit: self.effort_limit,
            ..Work::default()
        };

        let ending = integration.run(self.tissue, (goal, self.until), &mut self.matrix, &monitor);
        let (has_stopped, fault) = (matches!(ending, Ok(true)), ending.err());
        self.work.add(integration.work);
        if self.monitor.is_cancelled() && fault.is_some() {
            return Err(Fault::interrupted()
                .at_time(integration.snapshot.time)
                .into());
        }
        Ok(Attempt {
            integration,
            fault,
            has_stopped,
        })
    }

    /// The goal for a solve that is to be compared with `other`.
    fn goal_after(&self, other: &Attempt) -> Goal {
        match other.fault {
            None if !other.has_stopped => Goal::Time(other.integration.snapshot.time),
            _ => self.goal,
        }
    }

    /// Runs both to the goal. The finer decides when the tissue is at rest.
    fn pair(
        &mut self,
        fine: Integration,
        coarse: Integration,
    ) -> Result<(Attempt, Attempt), SolveError> {
        let fine = self.attempt(fine, self.goal, (0.0, 0.6))?;
        let goal = self.goal_after(&fine);
        Ok((fine, self.attempt(coarse, goal, (0.6, 1.0))?))
    }

    /// The error of `fine` after the time `since`, or `None` if the two do not even end the same way.
    fn estimate(&mut self, fine: &Attempt, coarse: &Attempt, since: f64) -> Option<Accuracy> {
        if fine.failure() != coarse.failure() {
            return None;
        }
        let mut differences = Differences::default();
        let [a, b] = [fine, coarse].map(|attempt| &attempt.integration.trajectory);
        if a.is_unconfirmed {
            return Some(Accuracy::unknown(self.tolerance));
        }
        if !a.segments.is_empty() && !b.segments.is_empty() {
            // Errors grow without bound in the last moments before a breakdown.
            let until = if fine.fault.is_some() {
                since + 0.99 * (a.end().min(b.end()) - since)
            } else {
                a.end().min(b.end())
            };
            differences.compare([a, b], (since, until));
            if fine.fault.is_none() {
                differences.compare_events([a, b], since, fine.has_stopped || coarse.has_stopped);
            }
            let delay = (a.end() - b.end()).abs() / (a.end() - a.start());
            if fine.has_given_way() && delay.max(differences.radius) > BREAKDOWN_AGREEMENT {
                return None;
            }
        }
        let accuracy = Accuracy::estimate(self.tolerance, a.level, differences, &self.differences);
        self.differences.push(differences);
        Some(accuracy)
    }

    /// One solve with no check.
    pub(super) fn once(mut self) -> Result<Run, SolveError> {
        let attempt = self.attempt(
            Integration::new(self.tissue, self.first_level)?,
            self.goal,
            (0.0, 1.0),
        )?;
        let accuracy = Accuracy::unknown(self.tolerance);
        self.finish(attempt, None, accuracy)
    }

    pub(super) fn afresh(mut self) -> Result<Run, SolveError> {
        let level = self.first_level;
        let (fine, coarse) = self.pair(
            Integration::new(self.tissue, level)?,
            Integration::new(self.tissue, level.coarser())?,
        )?;
        let accuracy = self.estimate(&fine, &coarse, self.tissue.start_time());
        self.refine(fine, coarse, accuracy)
    }

    /// Carries on both of the solves behind `report`.
    pub(super) fn onwards(
        mut self,
        fine: Integration,
        coarse: Integration,
        report: &Report,
    ) -> Result<Run, SolveError> {
        let since = fine.snapshot.time;
        self.work = Work {
            effort: 0,
            ..report.work
        };
        let (fine, coarse) = self.pair(fine, coarse)?;
        self.work.solves = report.work.solves;
        let accuracy = self
            .estimate(&fine, &coarse, since)
            .map(|new| new.worst(report.accuracy));
        if !report.accuracy.is_met() && accuracy.is_some() {
            // Finer levels have been tried already.
            self.work.effort = u64::MAX / 2;
        }
        self.refine(fine, coarse, accuracy)
    }

    /// The solve at the level after `fine`, and its error, if it is worth its cost and gets through.
    fn finer(
        &mut self,
        fine: &Attempt,
        accuracy: Option<Accuracy>,
    ) -> Result<Option<(Attempt, Option<Accuracy>)>, SolveError> {
        // A breakdown that both agree on needs no more digits.
        let is_agreed = accuracy.is_some() && fine.fault.is_some();
        let will_do = self.is_hurried
            && accuracy.is_some_and(|accuracy| {
                accuracy.at_corners > 0.0 && accuracy.radius < SWITCH_TOLERANCE
            });
        let budget = if will_do { QUICK_BUDGET } else { EFFORT_BUDGET };
        let level = fine.integration.trajectory.level;
        if is_agreed
            || self.work.effort > budget
            || !level.can_refine()
            || fine.is_numerical_failure()
        {
            return Ok(None);
        }
        // A finer level that costs out of all proportion is abandoned.
        self.effort_limit = budget * if will_do { 3 } else { 4 };
        let integration = Integration::new(self.tissue, level.finer())?;
        let finer = self.attempt(integration, self.goal_after(fine), (0.0, 1.0))?;
        // A stall can pass for a loss of balance, which two solves that got through speak against.
        let has_stalled = accuracy.is_some() && finer.failure() == Some(FailureKind::ForceBalance);
        if finer.is_numerical_failure() || has_stalled {
            return Ok(None);
        }
        let accuracy = self.estimate(&finer, fine, self.tissue.start_time());
        Ok(Some((finer, accuracy)))
    }

    fn refine(
        mut self,
        fine: Attempt,
        coarse: Attempt,
        accuracy: Option<Accuracy>,
    ) -> Result<Run, SolveError> {
        let pair = Convergence::new(coarse, None).followed_by(fine, accuracy);
        let is_met = |accuracy: &Option<Accuracy>| accuracy.is_some_and(|it| it.is_met());
        let solved = pair.refine(MOST_LEVELS, is_met, |it| self.finer(&it.fine, it.error))?;
        let (mut fine, coarse, accuracy) = (solved.fine, solved.coarse, solved.error);
        if fine.is_numerical_failure()
            && let Some(coarse) = coarse
        {
            return self.retreat(fine, coarse);
        }
        if accuracy.is_none() && fine.has_given_way() {
            fine.fault = Some(Fault::numerical(
                "solves on different meshes disagree on whether and when the tissue gives way",
            ));
        }
        let accuracy = accuracy.unwrap_or(Accuracy::unknown(self.tolerance));
        self.finish(fine, coarse, accuracy)
    }

    /// When the solver cannot manage the level asked for, looks for two looser ones that it can.
    fn retreat(mut self, failed: Attempt, mut fine: Attempt) -> Result<Run, SolveError> {
        // One that got through is worth a check whatever has been spent, since that costs less again.
        while fine.integration.trajectory.level.aim < 1e-3
            && (self.work.effort < 4 * EFFORT_BUDGET || fine.fault.is_none())
        {
            let goal = self.goal_after(&fine);
            let coarse = self.attempt(
                Integration::new(self.tissue, fine.integration.trajectory.level.coarser())?,
                goal,
                (0.0, 1.0),
            )?;
            if let Some(accuracy) = self
                .estimate(&fine, &coarse, self.tissue.start_time())
                .filter(|_| !fine.is_numerical_failure())
            {
                return self.finish(fine, Some(coarse), accuracy);
            }
            fine = coarse;
        }
        let accuracy = Accuracy::unknown(self.tolerance);
        self.finish(failed, None, accuracy)
    }

    fn finish(
        mut self,
        Attempt {
            integration,
            fault,
            has_stopped,
        }: Attempt,
        check: Option<Attempt>,
        accuracy: Accuracy,
    ) -> Result<Run, SolveError> {
        let time = integration.snapshot.time;
        let failure = fault.map(|fault| match fault.kind() {
            FailureKind::Invalid => SolveError::from(fault),
            _ => fault.at_time(time).into(),
        });
        let stop = match (&failure, self.goal) {
            (Some(failure), _) => Stop::Failed(failure.to_string()),
            _ if has_stopped => Stop::Until,
            (None, Goal::Time(_)) => Stop::Finished,
            (None, Goal::Rest(_)) => Stop::Settled,
        };
        let check = check
            .filter(|check| check.fault.is_none() && failure.is_none())
            .filter(|check| check.integration.snapshot.time == time)
            .map(|check| check.integration);
        let run = Run::new(
            self.tissue.clone(),
            integration,
            check,
            Report {
                stop,
                work: self.work,
                accuracy,
            },
            &mut self.matrix,
        );
        match failure {
            Some(failure) => Err(SolveError {
                run: run.ok(),
                ..failure
            }),
            None => run.map_err(|fault| fault.at_time(time).into()),
        }
    }
}
