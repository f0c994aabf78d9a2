//! When and how a tissue first gives way elastically.

use std::fmt;

use super::crease::crease_warning;
use super::elastic::{Loading, Tester, sampled_times};
use super::levels::tolerance;
use super::plan::Plan;
use super::round::{Moment, Round};
use super::tuning::{
    BUCKLING_OVERRUN, LEAST_ERROR_SHARE, MOST_LEVELS, PEAK_SAMPLES, SAFE_CHANGE, TESTED_CHANGES,
    WRINKLES,
};
use crate::Monitor;
use crate::solver::convergence::Convergence;
use crate::solver::fault::Fault;
use crate::solver::laws::InputSet;
use crate::solver::trajectory::{Segment, Trajectory};
use crate::solver::{Options, Run, SolveError};
use crate::support::text::{all_of, significant};

/// The first time at which the round shape is no longer a stable balance of forces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Buckling {
    time: f64,
    n: usize,
    error: f64,
    tolerance: f64,
    /// When the surface could have creased, if that is sooner.
    crease: Option<f64>,
}

/// "mode 6", or what stands for the limit.
pub(super) fn manner(n: usize) -> String {
    match n {
        WRINKLES => "short wrinkles of the surface".into(),
        n => format!("mode {n}"),
    }
}

impl Buckling {
    /// The time.
    pub fn t(&self) -> f64 {
        self.time
    }

    /// The mode that goes first, or `None` for wrinkles of the surface that are as short as you like.
    pub fn n(&self) -> Option<usize> {
        Some(self.n).filter(|n| *n != WRINKLES)
    }

    /// The estimated error in the time, as a share of that since the start.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Why it should be read with care: the surface may crease first, or the tolerance was not met.
    pub fn warning(&self) -> Option<String> {
        let [tolerance, error] = [self.tolerance, self.error].map(|it| significant(it, 2));
        let missed = (self.error > self.tolerance).then(|| {
            format!("the tolerance of {tolerance} was not met: the time of buckling is right to about {error}") });
        all_of([self.crease.map(crease_warning), missed])
    }
}

impl fmt::Display for Buckling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (time, error) = (significant(self.time, 6), significant(self.error, 1));
        write!(
            f,
            "buckles at t = {time}, in {}; estimated error {error}",
            manner(self.n)
        )
    }
}

/// The last loading that was found safe, and the last that was found stable with whether it was near to buckling.
#[derive(Default)]
struct Known {
    safe: Option<Loading>,
    stable: Option<(Loading, bool)>,
}

enum Verdict {
    Safe,
    Stable { is_near: bool },
    Unstable(Vec<usize>),
}

impl Tester<'_> {
    fn judge(
        &self,
        moment: &Moment,
        loading: Loading,
        known: &mut Known,
    ) -> Result<Verdict, Fault> {
        let is_covered = |safe: &Loading| loading.change_from(safe) < SAFE_CHANGE;
        if loading.is_mild || known.safe.as_ref().is_some_and(is_covered) {
            return Ok(Verdict::Safe);
        }
        if let Some((stable, is_near)) = &known.stable
            && loading.change_from(stable) < TESTED_CHANGES[usize::from(*is_near)]
        {
            return Ok(Verdict::Stable { is_near: *is_near });
        }
        if self.is_safe(moment)? {
            known.safe = Some(loading);
            return Ok(Verdict::Safe);
        }
        let (modes, is_near) = self.unstable(moment)?;
        known.stable = Some((loading, is_near));
        Ok(match modes.is_empty() {
            true => Verdict::Stable { is_near },
            false => Verdict::Unstable(modes),
        })
    }

    /// The time and the mode of the first buckling in a `segment`.
    fn search(
        &self,
        (trajectory, segment): (&Trajectory, &Segment),
        known: &mut Known,
    ) -> Result<Option<(f64, usize)>, Fault> {
        let at = |time: f64| Moment::during(trajectory, segment, time - segment.start);
        let edges = self.spacing.edges(&segment.borders);
        let (mut round, start) = (
            Round::new(self.plan, &at(segment.start), &edges)?,
            trajectory.start(),
        );
        let mut judge = |time: f64| {
            let share = (time - start) / (trajectory.end() - start).max(f64::MIN_POSITIVE);
            self.monitor.report("looking for buckling", share);
            let moment = at(time);
            self.judge(&moment, Loading::of(&mut round, &moment)?, known)
        };
        // The last time at which it was not near to buckling, and whether it has been since.
        let (mut clear, mut has_neared) = (segment.start, false);
        for time in sampled_times(segment) {
            let mut found = (time, judge(time)?);
            let is_near = matches!(found.1, Verdict::Stable { is_near: true });
            has_neared |= is_near;
            // It has come near and is going no further, so it may have just crossed and come back.
            if has_neared
                && !matches!(found.1, Verdict::Unstable(_))
                && (!is_near || time == segment.end)
            {
                has_neared = false;
                for part in 1..PEAK_SAMPLES {
                    let between = clear + (time - clear) * part as f64 / PEAK_SAMPLES as f64;
                    if let verdict @ Verdict::Unstable(_) = judge(between)? {
                        found = (between, verdict);
                        break;
                    }
                }
            }
            match found {
                (time, Verdict::Unstable(modes)) if time == segment.start => {
                    return Ok(Some((time, self.weakest(&at(time))?.unwrap_or(modes[0]))));
                }
                (time, Verdict::Unstable(modes)) => {
                    let path = |since: f64| (at(start + since), 1.0);
                    let (since, n) =
                        self.first_to_go(&path, [clear - start, time - start], modes)?;
                    return Ok(Some((start + since, n)));
                }
                _ if !is_near => clear = time,
                _ => {}
            }
        }
        Ok(None)
    }
}

impl Run {
    /// The time and the mode of the first buckling in a `trajectory` of this run, of any mode or of `only` one.
    pub(super) fn first_buckling(
        &self,
        (plan, trajectory): (&Plan, &Trajectory),
        (only, refinements): (Option<usize>, usize),
        monitor: &Monitor,
    ) -> Result<Option<(f64, usize)>, Fault> {
        let tester = Tester {
            plan,
            spacing: &self.spacing(),
            refinements,
            only,
            monitor,
        };
        let (mut known, mut borders) = (Known::default(), &Vec::new());
        for segment in &trajectory.segments {
            if segment.borders != *borders {
                (known, borders) = (Known::default(), &segment.borders);
            }
            if let Some(found) = tester.search((trajectory, segment), &mut known)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// When and how the tissue first gives way elastically, or `None` if it never does in this run.
    pub fn buckling(&self) -> Result<Option<Buckling>, SolveError> {
        self.buckling_with(&Options::default())
    }

    /// [`Run::buckling`] with a monitor, or with a tolerance for its time other than 1e-4.
    pub fn buckling_with(&self, options: &Options) -> Result<Option<Buckling>, SolveError> {
        let (tolerance, regime, monitor) = (tolerance(options)?, self.regime()?, &options.monitor);
        regime.whole_plan(InputSet::NONE)?;
        let (plan, start) = (regime.elastic_plan(), self.start_time());
        let search = |trajectory: &Trajectory, only, refinements| {
            self.first_buckling((&plan, trajectory), (only, refinements), monitor)
        };
        let Some((mut time, mut n)) = search(self.trajectory(), None, 0)? else {
            return Ok(None);
        };
        // What comes long after is of no account, and may be hard to solve.
        let end = self
            .end_time()
            .min(time + BUCKLING_OVERRUN * (time - start));
        let (mut round, mut next_round) = self.rounds(end, monitor)?;
        let first = search(&round, Some(n), 0)?.map_or(end, |it| it.0);
        let is_met = |error: &f64| *error <= tolerance;
        let first = Convergence::new(Some(first), f64::INFINITY);
        let solved = first.refine(MOST_LEVELS, is_met, |so_far| {
            let Some(earlier) = so_far.fine else {
                return Ok(None);
            };
            let Some(finer) = next_round()? else {
                return Ok(None);
            };
            let found = search(&finer, None, so_far.levels)?;
            ((time, n), round) = (found.unwrap_or((time, n)), finer);
            // It may come so near to not buckling that this solve finds none.
            let unseen = found.map_or(end - time, |_| 0.0);
            let error = (earlier - time).abs().max(unseen) / (time - start).max(f64::MIN_POSITIVE);
            Ok::<_, Fault>(Some((found.map(|it| it.0), error)))
        })?;
        Ok(Some(Buckling {
            time,
            n,
            crease: self.creasing(time)?,
            error: match round.is_unconfirmed {
                true => f64::INFINITY,
                false => solved.error.max(LEAST_ERROR_SHARE * tolerance),
            },
            tolerance,
        }))
    }
}
