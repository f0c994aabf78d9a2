//! The rates at which shape modes grow at an equilibrium.

use std::fmt;

use ndarray::Array1;

use super::buckling::manner;
use super::changes::Disturbed;
use super::elastic::Tester;
use super::fastest::{Eigenvalue, fastest};
use super::gauge::{Gauge, Sizes, Tails};
use super::levels::{check_mode, tolerance};
use super::plan::{Plan, Regime};
use super::round::Moment;
use super::spacing::{Spacing, Tail};
use super::tuning::{HIGHEST_MODE, LEAST_ERROR_SHARE, MOST_LEVELS, SLOW_RATE_SHARE};
use super::unknowns::Pace;
use crate::Monitor;
use crate::model::Tissue;
use crate::solver::convergence::Convergence;
use crate::solver::fault::Fault;
use crate::solver::laws::InputSet;
use crate::solver::numeric::Lanes;
use crate::solver::{FailureKind, Field, Options, SolveError, State};
use crate::support::text::{all_of, significant};

/// Steps are this many to a time of growth. It is no round number, so that it is not one of the tissue's own rates.
const STEPS_PER_TIME: f64 = 1.37;
/// Rearrangement this much faster than growth could hide a rate of its own from steps that suit growth.
const SEPARATE_SCALES: f64 = 30.0;
/// The most lengths of step that are tried.
const MOST_SCALES: usize = 4;
/// How much tighter each round equilibrium is than the last, which is enough to change its mesh, and where that stops.
const REFINEMENT: f64 = 64.0;
const FINEST_TOLERANCE: f64 = 1e-9;

/// The long-run growth rates of several shape modes, at one equilibrium.
#[derive(Clone, Debug)]
pub struct Dispersion {
    radius: f64,
    tolerance: f64,
    rates: Vec<Rate>,
    /// The mode in which the equilibrium has buckled, if it has.
    buckled: Option<usize>,
    caution: Option<String>,
}

#[derive(Clone, Copy, Debug)]
struct Rate {
    n: usize,
    rate: f64,
    frequency: f64,
    error: f64,
    is_met: bool,
}

/// An equilibrium at finer and finer levels.
struct Equilibria<'a> {
    tissue: &'a Tissue,
    plan: Plan,
    levels: Vec<Moment>,
    /// The tolerance of the last level, unless no finer one can be had.
    tolerance: Option<f64>,
    /// The rate of growth that is typical of the tissue.
    growth: f64,
    monitor: &'a Monitor,
}

fn fastest_growth(state: &State) -> f64 {
    let rates = state.field(Field::Gamma).unwrap_or_default();
    rates.fold(0.0, |most, rate| rate.abs().max(most))
}

impl Equilibria<'_> {
    /// Gives whether there is such a `level`.
    fn reach(&mut self, level: usize) -> Result<bool, SolveError> {
        while let Some(last) = self.tolerance.filter(|_| self.levels.len() <= level) {
            if last <= FINEST_TOLERANCE {
                self.levels.push(self.levels[self.levels.len() - 1].clone());
                continue;
            }
            let options = Options::new().monitor(self.monitor.quiet());
            self.tolerance = Some(last / REFINEMENT);
            match self
                .tissue
                .equilibrium_with(&options.tol(last / REFINEMENT))
            {
                Ok(state) => self.levels.push(Moment::of_state(&state)?),
                Err(error) if error.kind() == FailureKind::Interrupted => return Err(error),
                Err(_) => self.tolerance = None,
            }
        }
        Ok(level < self.levels.len())
    }

    /// The fastest rate of mode `n` on one mesh, what that mesh misses, and the scale of a slow rate.
    fn solve(
        &self,
        n: usize,
        spacing: &Spacing,
        level: usize,
    ) -> Result<(Eigenvalue, Vec<Tail>, f64), Fault> {
        if self.monitor.is_cancelled() {
            return Err(Fault::interrupted());
        }
        let (moment, plan) = (&self.levels[level], &self.plan);
        let Disturbed {
            mut round,
            base,
            mut system,
            state,
            ..
        } = Disturbed::bump((n, plan, spacing), moment)?;
        let mut sizes = Sizes::new(plan);
        sizes.include(
            &plan.names(&moment.conditions),
            &moment.layout,
            &moment.unknowns,
        );
        let gauge = Gauge::new(n, (&round, &base), &sizes);
        round
            .equations
            .complete(&[round.equations.nodes.fluidity])?;
        let fluidity = round.equations.fluidity();
        let (mut scales, slow) = match self.growth {
            growth if growth * SEPARATE_SCALES > fluidity => {
                (vec![growth], SLOW_RATE_SHARE * growth)
            }
            growth if growth > 1e-12 * fluidity => {
                (vec![growth, fluidity], SLOW_RATE_SHARE * growth)
            }
            _ if fluidity > 0.0 => (vec![fluidity], 1e-7 * fluidity),
            _ => (vec![1.0], 1e-7),
        };
        let (rates, mut best) = (
            &vec![Lanes::ZERO; base.watched(plan).len()],
            None::<Eigenvalue>,
        );
        for turn in 0..MOST_SCALES {
            let Some(per_step) = scales.get(turn).map(|scale| STEPS_PER_TIME * scale) else {
                break;
            };
            system.prepare(n, (&mut round, &base), Pace::Step { per_step, rates })?;
            let step = |state: &[Lanes]| {
                let past: Vec<Lanes> = state.iter().map(|part| *part * per_step).collect();
                system.solve(plan, &past)
            };
            // Short steps cannot tell slow rates apart, so they count only for one that is clearly faster.
            let is_faster = |found: &Eigenvalue| {
                let margin = 1e-4 * per_step + found.error;
                best.as_ref()
                    .is_none_or(|best| found.rate > best.rate.max(0.0) + margin)
            };
            let (found, suspect) = fastest(&step, per_step, (&gauge, state.len()));
            best = found.filter(is_faster).or(best);
            scales.extend(suspect);
        }
        let best = best.ok_or_else(|| {
            let why =
                "none of its disturbances settles to a rate. Follow it along a run with `mode`";
            Fault::new(
                FailureKind::Numerical,
                format!("the rate of mode {n} could not be found"),
                why,
            )
        })?;
        let mut tails = Tails::new(&round);
        tails.observe((plan, &gauge), &best.shape, 1.0);
        Ok((best, tails.on(&round), slow))
    }

    /// Solves at finer and finer levels until two agree.
    fn rate(&mut self, n: usize, spacing: &Spacing, tolerance: f64) -> Result<Rate, SolveError> {
        // Gives the eigenvalue with the spacing for the next level, and how it compares with an earlier rate and frequency.
        let solve = |levels: &Self, level, spacing: &Spacing, [rate, frequency]: [f64; 2]| {
            let (next, tails, slow) = levels.solve(n, spacing, level)?;
            let allowed = tolerance * next.rate.abs().max(slow);
            let error = ((next.rate - rate).abs() + next.error).max(LEAST_ERROR_SHARE * allowed);
            // What the flow carries can fade at one rate with any frequency.
            let is_definite =
                (next.frequency - frequency).abs() <= allowed.max(tolerance * frequency);
            let found = Rate {
                n,
                rate: next.rate,
                frequency: if is_definite {
                    next.frequency
                } else {
                    f64::NAN
                },
                error,
                is_met: error <= allowed,
            };
            let finer = spacing.finer(&tails, tolerance);
            Ok::<_, SolveError>((([next.rate, next.frequency], finer), found))
        };
        let (first, found) = solve(self, 0, &spacing.for_mode(n), [f64::INFINITY, 0.0])?;
        let is_met = |rate: &Rate| rate.is_met;
        let solved = Convergence::new(first, found).refine(MOST_LEVELS, is_met, |so_far| {
            let ((earlier, spacing), level) = (&so_far.fine, so_far.levels);
            if level > 1 && spacing.is_too_fine() || !self.reach(level)? {
                return Ok(None);
            }
            solve(self, level, spacing, *earlier).map(Some)
        })?;
        Ok(solved.error)
    }
}

impl Tissue {
    /// The long-run growth rate of mode `n` at the [equilibrium](Tissue::equilibrium). [`Tissue::dispersion`] gives its error too.
    pub fn mode_rate(&self, n: usize) -> Result<f64, SolveError> {
        Ok(self.dispersion(&[n])?.rates[0].rate)
    }

    /// The long-run growth rate of each of `modes` at the equilibrium.
    pub fn dispersion(&self, modes: &[usize]) -> Result<Dispersion, SolveError> {
        self.dispersion_with(modes, &Options::default())
    }

    /// [`Tissue::dispersion`] with a monitor, or with a relative tolerance for the rates other than 1e-4.
    pub fn dispersion_with(
        &self,
        modes: &[usize],
        options: &Options,
    ) -> Result<Dispersion, SolveError> {
        if !(1..=HIGHEST_MODE).contains(&modes.len()) {
            let count = modes.len();
            let message = format!("give from 1 to {HIGHEST_MODE} modes, not {count}");
            return Err(Fault::invalid(message).into());
        }
        modes.iter().try_for_each(|n| check_mode(*n))?;
        let (tolerance, monitor) = (tolerance(options)?, &options.monitor);
        let quiet = Options::new().monitor(monitor.quiet());
        let state = self.equilibrium_with(&quiet)?;
        let (moment, protocol) = (Moment::of_state(&state)?, self.protocol());
        let regime = Regime {
            frame: moment.frame,
            conditions: vec![&moment.conditions],
            has_switches: moment.borders.len() > 2,
            changes: protocol.iter().map(|change| &change.settings).collect(),
        };
        let (plan, elastic) = (regime.whole_plan(InputSet::NONE)?, regime.elastic_plan());
        let spacing = Spacing::following([(&moment.edges[..], true)].into_iter());
        let tester = |only| Tester {
            plan: &elastic,
            spacing: &spacing,
            refinements: 0,
            only,
            monitor,
        };
        let buckled = match tester(None).is_safe(&moment)? {
            true => None,
            false => tester(None).weakest(&moment)?,
        };
        for &n in modes.iter().filter(|_| buckled.is_some()) {
            if !tester(Some(n)).unstable(&moment)?.0.is_empty() {
                let event = format!("the equilibrium has buckled in mode {n}");
                let why = "it is not a stable balance of forces, so the mode has no rate. \
                    Try a larger beta or some tension, or find when it gives way with `settle().buckling()`";
                return Err(Fault::new(FailureKind::Buckling, event, why).into());
            }
        }
        // Where growth dies away, its first rate still gives the tissue's scale of time.
        let first = self.simulate_with(self.start_time(), &quiet);
        let first = first.map_or(0.0, |run| fastest_growth(&run.last()));
        let mut equilibria = Equilibria {
            tissue: self,
            plan,
            levels: vec![moment.clone()],
            tolerance: Some(state.accuracy().tolerance()),
            growth: fastest_growth(&state).max(SLOW_RATE_SHARE * first),
            monitor,
        };
        let mut rates = Vec::new();
        for &n in modes {
            monitor.report("finding rates", rates.len() as f64 / modes.len() as f64);
            rates.push(equilibria.rate(n, &spacing, tolerance)?);
        }
        Ok(Dispersion {
            radius: state.radius(),
            tolerance,
            rates,
            buckled,
            caution: equilibria.plan.caution,
        })
    }
}

impl Dispersion {
    fn each(&self, part: fn(&Rate) -> f64) -> Array1<f64> {
        self.rates.iter().map(part).collect()
    }

    /// The modes, in the order that they were asked for.
    pub fn n(&self) -> Vec<usize> {
        self.rates.iter().map(|rate| rate.n).collect()
    }

    /// The rate at which each grows in the long run. It is negative for one that dies away.
    pub fn rate(&self) -> Array1<f64> {
        self.each(|rate| rate.rate)
    }

    /// The angular frequency at which each oscillates as it does so, which is zero for most. It is NaN if two solves disagree on it.
    pub fn frequency(&self) -> Array1<f64> {
        self.each(|rate| rate.frequency)
    }

    /// The estimated error in each rate, as a rate.
    pub fn error(&self) -> Array1<f64> {
        self.each(|rate| rate.error)
    }

    /// The mode that grows fastest, or dies away most slowly, and its rate.
    pub fn fastest(&self) -> (usize, f64) {
        let best = self.rates.iter().fold(self.rates[0], |best, next| {
            if next.rate > best.rate { *next } else { best }
        });
        (best.n, best.rate)
    }

    /// Why it should be read with care: another mode has buckled, a law takes R − r for a depth, or the tolerance was not met.
    pub fn warning(&self) -> Option<String> {
        let buckled = self.buckled.map(|n| {
            format!(
                "the equilibrium has buckled, in {}, so the tissue never comes to it round",
                manner(n)
            )
        });
        let missed = self.rates.iter().filter(|rate| !rate.is_met);
        let worst = missed.clone().max_by(|a, b| a.error.total_cmp(&b.error));
        let missed = worst.map(|worst| {
            let [tolerance, error] = [self.tolerance, worst.error].map(|it| significant(it, 2));
            let (count, n) = (missed.count(), worst.n);
            match count {
                1 => format!("the tolerance of {tolerance} was not met: the rate of mode {n} is right to about ±{error}"),
                _ => format!("the tolerance of {tolerance} was not met for {count} rates: the worst, of mode {n}, is right to about ±{error}"),
            }
        });
        all_of([buckled, self.caution.clone(), missed])
    }
}

impl fmt::Display for Dispersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let growing = self.rates.iter().filter(|it| it.rate > it.error).count();
        let ((n, rate), count) = (self.fastest(), self.rates.len());
        let (radius, rate) = (significant(self.radius, 6), significant(rate, 4));
        let error = significant(self.error().fold(0.0, |most, it| it.max(most)), 1);
        write!(
            f,
            "shape modes at equilibrium, R = {radius}: {growing} of {count} growing\n  \
            the greatest rate is {rate}, of mode {n}; estimated error ±{error}"
        )
    }
}
