//! The amplitude of one shape mode through a run.

use std::fmt;
use std::sync::Arc;

use ndarray::Array1;

use super::buckling::manner;
use super::curve::Curve;
use super::job::{Job, Solution};
use super::levels::{check_mode, tolerance};
use super::plan::Plan;
use super::spacing::Spacing;
use super::tuning::{
    BUCKLING_MARGIN, CORNER_ERROR_SHARE, CORNER_SAFETY, EFFORT_BUDGET, LEAST_ERROR_SHARE,
    MOST_LEVELS, STEP_ERROR, STEP_REFINEMENT,
};
use crate::Monitor;
use crate::solver::convergence::Convergence;
use crate::solver::fault::Fault;
use crate::solver::laws::InputSet;
use crate::solver::trajectory::Trajectory;
use crate::solver::{FailureKind, Options, Run, SolveError};
use crate::support::text::{all_of, significant};

/// A small bump on the surface, r = R (1 + ε A(t) Y_n), followed through a run. It is cheap to clone.
///
/// Y_n is cos nθ on a disc, and the Legendre polynomial P_n(cos θ) on a spheroid. The stress-free shape
/// at the start has A = 1.
///
/// ```
/// use auxo::model::{Expr, Settings, Tissue};
///
/// let options = Settings::new().set("R0", 1.3).set("K", 2).set("beta", 0.3).set("L", 0.3);
/// let tumour = Tissue::spheroid(options.set("gamma", 0.2 * Expr::named("c") - 0.1))?;
/// let mode = tumour.simulate(20.0)?.mode(2)?;
/// assert!((mode.amplitude_at(20.0)? - 2.01398).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Mode(pub(super) Arc<Contents>);

pub(super) struct Contents {
    pub(super) run: Run,
    pub(super) n: usize,
    pub(super) spacing: Spacing,
    pub(super) tolerance: f64,
    curve: Curve,
    points: (Vec<f64>, Vec<f64>),
    error: f64,
    /// The time and the mode of any buckling before its end.
    buckled: Option<(f64, usize)>,
    caution: Option<String>,
}

impl Run {
    /// The amplitude of mode `n` through this run. Past its buckling it is an error, which has [the mode so far](SolveError::mode).
    pub fn mode(&self, n: usize) -> Result<Mode, SolveError> {
        self.mode_with(n, &Options::default())
    }

    /// [`Run::mode`] with a monitor, or with a relative tolerance for the amplitude other than 1e-4.
    pub fn mode_with(&self, n: usize, options: &Options) -> Result<Mode, SolveError> {
        check_mode(n)?;
        let (tolerance, regime, monitor) = (tolerance(options)?, self.regime()?, &options.monitor);
        let (plan, elastic) = (regime.whole_plan(InputSet::NONE)?, regime.elastic_plan());
        let search = |only| self.first_buckling((&elastic, self.trajectory()), (only, 0), monitor);
        let first = search(None)?;
        let own = match first {
            Some((_, other)) if other != n => search(Some(n))?,
            same => same,
        };
        let Some((time, _)) = own else {
            return self.follow((n, &plan), (self.end_time(), first), (tolerance, monitor));
        };
        let mut explanation = "the round shape is no longer a stable balance of forces, \
            and the bump is no longer small. Try a shorter run, a larger beta, or some tension"
            .to_owned();
        if let Some((sooner, other)) = first.filter(|first| first.1 != n && first.0 < time) {
            let (sooner, other) = (significant(sooner, 6), manner(other));
            explanation += &format!(". It first gave way at t = {sooner}, in {other}");
        }
        let event = format!("the tissue buckles in mode {n}");
        let fault = Fault::new(FailureKind::Buckling, event, explanation);
        let mut error = SolveError::from(fault.at_time(time));
        let end = time - BUCKLING_MARGIN * (time - self.start_time());
        if end > self.start_time() {
            match self.follow((n, &plan), (end, first), (tolerance, monitor)) {
                Err(error) if error.kind() == FailureKind::Interrupted => return Err(error),
                so_far => error.mode = so_far.ok(),
            }
        }
        Err(error)
    }

    /// Solves at finer and finer levels until two agree.
    fn follow(
        &self,
        (n, plan): (usize, &Plan),
        (end, buckled): (f64, Option<(f64, usize)>),
        (tolerance, monitor): (f64, &Monitor),
    ) -> Result<Mode, SolveError> {
        let solve = |level: usize, trajectory: &Trajectory, spacing: Spacing| {
            let job = Job {
                n,
                plan,
                tissue: self.tissue(),
                trajectory,
                spacing: &spacing,
                step_error: STEP_ERROR * tolerance / STEP_REFINEMENT.powi(level as i32),
                end,
                monitor,
            };
            Ok::<_, Fault>((job.solve()?.0, spacing))
        };
        let (first, mut next_round) = self.rounds(end, monitor)?;
        let first = Convergence::new(solve(0, &first, self.spacing().for_mode(n))?, f64::INFINITY);
        let (is_met, mut effort) = (|error: &f64| *error <= tolerance, 0);
        let solved = first.refine(MOST_LEVELS, is_met, |so_far| {
            let ((coarse, spacing), is_checked) = (&so_far.fine, so_far.levels > 1);
            let spacing = spacing.finer(&coarse.tails, tolerance);
            effort += coarse.effort;
            if is_checked && (effort > EFFORT_BUDGET || spacing.is_too_fine()) {
                return Ok(None);
            }
            let Some(round) = next_round()? else {
                return Ok(None);
            };
            let fine = match solve(so_far.levels, &round, spacing) {
                Err(it) if is_checked && it.kind() == FailureKind::Numerical => return Ok(None),
                solved => solved?,
            };
            let mut error = fine.0.curve.difference(&coarse.curve);
            if round.is_unconfirmed {
                error = so_far.error;
            } else if round.segments.iter().any(|it| it.has_corners) {
                error = (CORNER_SAFETY * error).max(CORNER_ERROR_SHARE * tolerance);
            }
            Ok::<_, Fault>(Some((fine, error)))
        })?;
        let ((Solution { curve, .. }, spacing), error) = (solved.fine, solved.error);
        Ok(Mode(Arc::new(Contents {
            run: self.clone(),
            n,
            spacing,
            tolerance,
            points: curve.points(),
            curve,
            error: error.max(LEAST_ERROR_SHARE * tolerance),
            buckled: buckled.filter(|(time, _)| *time <= end),
            caution: plan.caution.clone(),
        })))
    }
}

impl Mode {
    /// Which mode it is.
    pub fn n(&self) -> usize {
        self.0.n
    }

    /// The run that it follows.
    pub fn run(&self) -> &Run {
        &self.0.run
    }

    /// Increasing times, dense enough to plot.
    pub fn t(&self) -> Array1<f64> {
        self.0.points.0.clone().into()
    }

    /// A at each of [`Mode::t`].
    pub fn amplitude(&self) -> Array1<f64> {
        self.0.points.1.clone().into()
    }

    /// The time at which it ends: that of the run, unless it buckles first.
    pub fn end_time(&self) -> f64 {
        self.0.points.0[self.0.points.0.len() - 1]
    }

    /// `time`, if it lies in the mode or misses it only by rounding.
    pub(super) fn within(&self, time: f64) -> Result<f64, Fault> {
        self.0.run.within(time, ("mode", self.end_time()))
    }

    /// A at any time. At the time of a change, it is the value just after.
    pub fn amplitude_at(&self, time: f64) -> Result<f64, SolveError> {
        Ok(self.0.curve.at(self.within(time)?))
    }

    /// The estimated relative error in A. Where A passes through zero, it is relative to the lesser peak on either side.
    pub fn error(&self) -> f64 {
        self.0.error
    }

    /// Why it should be read with care: another mode has buckled, a law takes R − r for a depth, or the tolerance was not met.
    pub fn warning(&self) -> Option<String> {
        let buckled = self.0.buckled.map(|(time, other)| {
            let (time, other, n) = (significant(time, 6), manner(other), self.0.n);
            format!("the tissue buckles at t = {time}, in {other}. After that it is not round, and mode {n} does not describe it")
        });
        let [tolerance, error] = [self.0.tolerance, self.0.error].map(|it| significant(it, 2));
        let missed = (self.0.error > self.0.tolerance).then(|| match self.0.error.is_finite() {
            true => format!("the tolerance of {tolerance} was not met: the amplitude is right to about {error} of its size"),
            false => format!("the tolerance of {tolerance} was not met: a second solve could not confirm this amplitude, so its accuracy is unknown"),
        });
        all_of([buckled, self.0.caution.clone(), missed])
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (times, values) = &self.0.points;
        let last = times.len() - 1;
        let [start, end] = [times[0], times[last]].map(|time| significant(time, 6));
        let [first, last] = [values[0], values[last]].map(|value| significant(value, 5));
        write!(
            f,
            "mode {} of a {}: t = {start} to {end}, A = {first} to {last}; estimated error {}",
            self.0.n,
            self.0.run.tissue().geometry(),
            significant(self.0.error, 1)
        )
    }
}

impl fmt::Debug for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
