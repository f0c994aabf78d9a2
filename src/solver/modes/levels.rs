//! A run at finer and finer levels, so that the error of a mode includes that of the round tissue under it.

use super::plan::{Regime, refusal};
use super::spacing::Spacing;
use super::tuning::{DEFAULT_TOLERANCE, FINEST_AIM, HIGHEST_MODE, TOLERANCES};
use crate::Monitor;
use crate::solver::fault::Fault;
use crate::solver::level::Level;
use crate::solver::linear::NewtonMatrix;
use crate::solver::stepping::{Goal, Integration};
use crate::solver::trajectory::Trajectory;
use crate::solver::tuning::EFFORT_BUDGET;
use crate::solver::{Options, Run};
use crate::support::text::significant;

/// The round tissue at the next level, if that can be solved.
pub(super) type Finer = Result<Option<Trajectory>, Fault>;

/// The relative error that `options` allow in a mode.
pub(super) fn tolerance(options: &Options) -> Result<f64, Fault> {
    if options.until.is_some() {
        let message = "`until` ends a run, so give it to `simulate` or `settle`";
        return Err(Fault::invalid(message));
    }
    match options.tol.unwrap_or(DEFAULT_TOLERANCE) {
        tol if TOLERANCES.contains(&tol) => Ok(tol),
        tol => {
            let [least, most, tol] =
                [*TOLERANCES.start(), *TOLERANCES.end(), tol].map(|it| significant(it, 6));
            Err(Fault::invalid(format!(
                "for a shape mode `tol` must be between {least} and {most}, but is {tol}"
            )))
        }
    }
}

pub(super) fn check_mode(n: usize) -> Result<(), Fault> {
    let why = match n {
        0 => ": mode 0 is a change of size, which the run itself follows",
        1 => ": mode 1 only moves the tissue aside",
        2..=HIGHEST_MODE => return Ok(()),
        _ => "",
    };
    Err(Fault::invalid(format!(
        "a shape mode's n must be from 2 to {HIGHEST_MODE}, but is {n}{why}"
    )))
}

impl Run {
    pub(super) fn regime(&self) -> Result<Regime<'_>, Fault> {
        let (trajectory, protocol) = (self.trajectory(), self.tissue().protocol());
        let mut conditions = vec![self.tissue().conditions()];
        for segment in &trajectory.segments {
            if segment.steps.iter().any(|steps| !steps.recorded.is_empty()) {
                let advice = ". Simulate the tissue again from its script";
                return Err(refusal(
                    "a loaded run whose laws were not all saved",
                    advice,
                ));
            }
            conditions.push(&segment.conditions);
        }
        conditions.dedup_by(|a, b| std::sync::Arc::ptr_eq(a, b));
        let made = self.changes_made();
        Ok(Regime {
            frame: trajectory.frame,
            conditions,
            has_switches: (trajectory.segments.iter())
                .any(|it| it.has_corners || it.borders.len() > 2),
            changes: made.map(|change| &protocol[change].settings).collect(),
        })
    }

    /// What the run's own meshes ask for.
    pub(super) fn spacing(&self) -> Spacing {
        let mut meshes = Vec::new();
        for segment in &self.trajectory().segments {
            let last = segment.steps.len() - 1;
            let all = segment.steps.iter().enumerate();
            meshes.extend(all.map(|(place, steps)| (&steps.edges[..], place == last)));
        }
        Spacing::following(meshes.into_iter())
    }

    /// The run once more at another `level` until `end`, and whether it got there.
    fn solved_at(
        &self,
        level: Level,
        end: f64,
        monitor: &Monitor,
    ) -> Result<(Trajectory, bool), Fault> {
        let mut integration = Integration::new(self.tissue(), level)?;
        integration.work.effort_limit = EFFORT_BUDGET;
        let ending = integration.run(
            self.tissue(),
            (Goal::Time(end), None),
            &mut NewtonMatrix::default(),
            &monitor.quiet(),
        );
        match monitor.is_cancelled() {
            true => Err(Fault::interrupted()),
            false => Ok((integration.trajectory, ending.is_ok())),
        }
    }

    /// The solve that checked this one, or one like it.
    fn coarser(&self, monitor: &Monitor) -> Result<Trajectory, Fault> {
        let coarser = match &self.0.check {
            Some(check) => check.trajectory.clone(),
            None => {
                self.solved_at(self.trajectory().level.coarser(), self.end_time(), monitor)?
                    .0
            }
        };
        match coarser.segments.is_empty() {
            true => Err(refusal("a run that a second solve could not confirm", "")),
            false => Ok(coarser),
        }
    }

    /// The first two solves for a mode to follow, as far as `end`. Neighbouring levels can have much the same
    /// mesh, which a mode feels more than R does, so one is skipped unless corners or the work make that dear.
    fn first_rounds(&self, end: f64, monitor: &Monitor) -> Result<[Trajectory; 2], Fault> {
        let own = self.trajectory();
        if own.level.aim >= FINEST_AIM && own.segments.iter().all(|segment| !segment.has_corners) {
            let (finer, is_whole) = self.solved_at(own.level.finer().finer(), end, monitor)?;
            if is_whole {
                return Ok([own.clone(), finer]);
            }
        }
        Ok([self.coarser(monitor)?, own.clone()])
    }

    /// The first solve for a mode to follow as far as `end`, and those after it for as long as they can be had.
    pub(super) fn rounds(
        &self,
        end: f64,
        monitor: &Monitor,
    ) -> Result<(Trajectory, impl FnMut() -> Finer), Fault> {
        let ([first, mut last], mut is_used) = (self.first_rounds(end, monitor)?, false);
        let next = move || {
            if std::mem::replace(&mut is_used, true) && last.level.aim >= FINEST_AIM {
                match self.solved_at(last.level.finer(), end, monitor)? {
                    (finer, true) => last = finer,
                    (_, false) => return Ok(None),
                }
            }
            Ok(Some(last.clone()))
        };
        Ok((first, next))
    }
}
