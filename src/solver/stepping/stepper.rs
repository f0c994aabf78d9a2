//! One error-controlled step at a time, by backward differentiation, on a mesh that adapts.

use super::corrector::{Corrector, Implicit};
use super::holding::hold_thresholds;
use super::step_check::StepCheck;
use super::{Limits, Resolution};
use crate::Monitor;
use crate::solver::fault::Fault;
use crate::solver::integration::{HIGHEST_ORDER, History, StepControl, step_ratio};
use crate::solver::layout::{Course, Unknown};
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, vectorised};
use crate::solver::trajectory::Steps;
use crate::solver::tuning::{
    JOIN_INTERVAL, LOST_EXCESS, MOST_ATTEMPTS, NUMERICAL_SWING, RETAKEN_EXCESS, SMALL_MESH,
};

pub(super) struct Stepper<'a> {
    pub(super) corrector: Corrector<'a>,
    pub(super) resolution: &'a mut Resolution,
    pub(super) history: History,
    /// The steps taken so far, mesh by mesh.
    pub(super) taken: Vec<Steps>,
    check: StepCheck<'a>,
    /// The run's time when the stepper's own is zero.
    origin: f64,
    control: StepControl,
    /// A step shorter than this makes no headway even at the start.
    shortest: f64,
    /// Whether every rate is known at the start, and the laws are smooth, so that the order can rise at once.
    starts_smoothly: bool,
    /// The order of the last step that was taken.
    last_order: usize,
    steps_on_mesh: usize,
    /// Whether the last step went past a limit of the model.
    pub(super) is_beyond_limits: bool,
    /// Whether faint swings must die away, and not merely stay within the error allowed.
    pub(super) must_damp: bool,
}

impl<'a> Stepper<'a> {
    /// Starts from `unknowns` and the corrector's rates at the time `origin`, to cover about `span`.
    pub(super) fn new(
        corrector: Corrector<'a>,
        resolution: &'a mut Resolution,
        check: StepCheck<'a>,
        unknowns: &[Lanes],
        origin: f64,
        span: f64,
    ) -> Self {
        resolution.start_segment(&corrector.equations, span);
        resolution.observe_rates(&corrector.equations, &corrector.rates, 0.0);
        resolution.weigh(&corrector.equations, 0.0);
        // A first-order step errs by about h² times the rate of change of the rates.
        let fastest = resolution.rate + corrector.equations.fluidity() + 1.0 / span;
        let step = (0.7 / (resolution.norm(&corrector.rates) * fastest).sqrt()).min(1e-2 * span);
        // The rate of a diffusing species is not known, and may be unbounded.
        let step = match resolution.youth {
            0.0 => step,
            youth => step.min(youth * resolution.level.profile_step_error()),
        };
        let diffuses = |(_, it): (_, &Unknown)| it.course == Course::Implicit;
        Self {
            starts_smoothly: !corrector.is_abrupt
                && corrector.equations.scope.thresholds.is_empty()
                && !corrector.equations.layout.iter().any(diffuses),
            history: History::new(unknowns, &corrector.rates, step),
            taken: vec![Steps::starting(
                corrector.equations.mesh.edges(),
                [(0.0, unknowns.to_vec())],
            )],
            corrector,
            resolution,
            check,
            origin,
            control: StepControl::new(step),
            shortest: 1e-80 * span,
            is_beyond_limits: false,
            must_damp: false,
            last_order: 1,
            steps_on_mesh: 0,
        }
    }

    #[inline(always)]
    fn predict(&mut self, time: f64, order: usize) {
        let Corrector {
            equations,
            unknowns,
            rates,
            ..
        } = &mut self.corrector;
        self.history.extrapolate(time, order, unknowns, rates);
        if !equations.scope.thresholds.is_empty() {
            hold_thresholds(equations, self.history.latest(), unknowns);
        }
    }

    #[inline(always)]
    fn solve(&mut self, time: f64, per_step: f64) -> Result<(), Fault> {
        let step = Implicit {
            time: self.origin + time,
            per_step,
            settled: self.control.settled_per_step(),
        };
        self.corrector.solve(step, self.resolution)
    }

    /// The factor by which the step could grow at `order`, judging by the last trial.
    #[inline(always)]
    fn growth_at(&self, time: f64, order: usize) -> f64 {
        if !self.history.can_judge(order) {
            return 0.0;
        }
        let (factor, vector) = self.history.error(time, order);
        step_ratio(factor * self.resolution.norm(vector), order)
    }

    /// The fastest rate of change: of ln R, or of a profile in proportion to the error that each is allowed.
    pub(super) fn motion(&self) -> f64 {
        let Corrector {
            equations, rates, ..
        } = &self.corrector;
        self.resolution.visible_norm(&equations.layout, rates)
            * self.resolution.level.radius_step_error()
    }

    /// Takes one step, no further than `end` and no longer than `longest`.
    pub(super) fn advance(
        &mut self,
        end: f64,
        longest: f64,
        monitor: &Monitor,
    ) -> Result<(), Fault> {
        let (now, mut fault) = (self.history.time(), None);
        for attempt in 0..MOST_ATTEMPTS {
            if monitor.is_cancelled() {
                return Err(Fault::interrupted());
            }
            self.control.step = self.check.limit(
                self.origin + now,
                self.control.step.min(longest),
                &self.corrector.rates,
            );
            if self.control.step < 1e-13 * now || self.control.step < self.shortest {
                break;
            }
            let time = self.control.aim(now, end);
            if now < self.resolution.youth {
                self.resolution.age_to(time);
                self.resolution
                    .weigh(&self.corrector.equations, self.control.step);
            }
            match vectorised(
                #[inline(always)]
                || self.attempt(time, attempt),
            ) {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(failed) => {
                    fault = Some(failed);
                    self.control.fail();
                }
            }
            self.corrector.work.rejected_steps += 1;
            if std::mem::take(&mut self.corrector.has_widened) {
                self.resolution
                    .weigh(&self.corrector.equations, self.control.step);
            }
            if attempt % 4 == 3 {
                // No step is short enough if the last one left its forces out of balance.
                self.corrector.forget_matrix();
                self.rebalance();
            }
            self.predict(now, self.control.order);
        }
        Err(self.diagnose(fault.unwrap_or_else(Fault::inadmissible)))
    }

    /// Why no headway can be made from the last step, given what the last trial reported.
    pub(super) fn diagnose(&mut self, reported: Fault) -> Fault {
        let now = self.history.time();
        self.predict(now, self.control.order);
        match self.corrector.evaluate(self.origin + now) {
            Ok(()) => Limits::diagnose(
                &self.corrector.equations,
                [&self.corrector.unknowns, &self.corrector.rates],
                now,
                reported,
            ),
            Err(_) => reported,
        }
    }

    /// Tries a step to `time`, and chooses the next step and order. Gives whether it was taken.
    #[inline(always)]
    fn attempt(&mut self, time: f64, earlier_attempts: usize) -> Result<bool, Fault> {
        self.predict(time, self.control.order);
        // A first step of order one would give the past twice its true curvature, and hold up the next
        // dozen. So it is judged as one, but taken by the trapezoidal rule.
        let is_starting = self.starts_smoothly && self.history.is_spanned_by(self.control.order);
        let points = self.control.order + usize::from(is_starting && self.control.order == 1);
        self.solve(time, self.history.per_step(time, points))?;
        self.history.try_point(time, &self.corrector.unknowns);
        let (order, growth) = (self.control.order, self.growth_at(time, self.control.order));

        if growth < 1.0 || growth.is_nan() {
            let ratios = [growth, self.growth_at(time, order - 1)];
            self.control
                .reject(ratios, self.lowest_order(), earlier_attempts);
            return Ok(false);
        }
        let Corrector {
            equations,
            unknowns,
            rates,
            work,
            ..
        } = &mut self.corrector;
        let trial = [&unknowns[..], &rates[..]];
        let share = self
            .check
            .safe_share(equations, self.resolution, self.origin + time, trial)?;
        if share < 1.0 {
            self.control.step *= share;
            return Ok(false);
        }
        Limits::check_centre(equations, self.resolution.duration)?;
        self.resolution.observe(equations);
        self.resolution.observe_rates(equations, rates, time);
        self.resolution.measure(equations, unknowns);
        let is_due = self.check.is_search_due(unknowns, work.steps + 1);
        let excess = self.resolution.search(equations, is_due)?;
        for law in &mut equations.graph.laws {
            work.effort += std::mem::take(&mut law.law.halvings);
        }
        if excess > RETAKEN_EXCESS && self.resolution.plan(equations, unknowns, false) {
            self.check.search_again();
            self.remesh();
            return Ok(false);
        }
        if is_starting && order < self.lowest_order() && earlier_attempts == 0 {
            self.control.raise_order(f64::INFINITY);
        } else {
            self.choose_next(time, growth, earlier_attempts > 0);
        }
        self.accept(time, order, excess);
        Ok(true)
    }

    #[inline(always)]
    fn accept(&mut self, time: f64, order: usize, excess: f64) {
        let Corrector {
            equations,
            unknowns,
            work,
            ..
        } = &mut self.corrector;
        self.history.accept(time);
        self.last_order = order;
        self.is_beyond_limits = Limits::exceeded(equations, unknowns, self.resolution).is_some();
        self.check.accept();
        self.resolution.age_to(time);
        if let Some(steps) = self.taken.last_mut() {
            steps.push(time, order, unknowns);
        }
        work.steps += 1;

        work.most_elements = work.most_elements.max(equations.mesh.len());
        work.stored += unknowns.len();
        self.steps_on_mesh += 1;
        // A front calls for a new mesh every few steps, and leaves small elements behind it.
        let may_join = self.steps_on_mesh.is_multiple_of(JOIN_INTERVAL)
            || excess > 1.0 && self.resolution.has_front;
        if (excess > 1.0 || may_join) && self.resolution.plan(equations, unknowns, may_join) {
            self.remesh();
        } else {
            self.resolution.weigh(equations, self.control.step);
        }
    }

    /// Low orders are left as soon as may be: their errors in z pile up in R so evenly that R's own estimate misses them.
    #[inline(always)]
    fn lowest_order(&self) -> usize {
        if self.corrector.is_abrupt || self.is_damping() {
            2
        } else {
            3
        }
    }

    fn is_damping(&self) -> bool {
        self.must_damp
            && self.resolution.norm(&self.corrector.rates) * self.control.step < NUMERICAL_SWING
    }

    #[inline(always)]
    fn choose_next(&mut self, time: f64, growth: f64, was_retried: bool) {
        let is_small =
            self.corrector.equations.mesh.len() <= SMALL_MESH && !self.resolution.has_corners();
        let highest = match is_small {
            _ if self.is_damping() => 2,
            true => HIGHEST_ORDER,
            false => HIGHEST_ORDER - 1,
        };
        let orders = self.lowest_order()..=highest;
        self.control = self.control.next(
            growth,
            orders,
            was_retried,
            #[inline(always)]
            |order| self.growth_at(time, order),
        );
    }

    /// Solves the last step's equations again, and moves the past to agree.
    #[inline(never)]
    fn rebalance(&mut self) {
        let now = self.history.time();
        self.predict(now, self.last_order);
        let per_step = self
            .history
            .per_step(now + self.control.step, self.control.order);
        let mut solved = self.solve(now, per_step);
        if solved.is_err() {
            self.predict(now, self.last_order);
            self.corrector.balance(self.origin + now);
            solved = self.solve(now, per_step);
        }
        if solved.is_ok() && now > 0.0 && !self.has_lost_a_feature() {
            self.history.shift_to(&self.corrector.unknowns);
        }
    }

    /// Whether something in a law has slipped between the nodes, so that the last solve means nothing.
    fn has_lost_a_feature(&mut self) -> bool {
        let equations = &mut self.corrector.equations;
        self.resolution.excess = vec![0.0; equations.mesh.len()];
        let excess = self.resolution.search(equations, false);
        !excess.is_ok_and(|excess| excess < LOST_EXCESS)
    }

    /// Carries out the resolution's plan on the mesh and on the past.
    #[inline(never)]
    fn remesh(&mut self) {
        let (plan, shape, now) = (
            &self.resolution.plan,
            self.corrector.equations.layout.shape(),
            self.history.time(),
        );
        self.corrector.equations.mesh.apply(plan);
        self.history
            .transform(|vector| Mesh::transfer(plan, shape, vector));
        self.corrector.remesh(plan, self.resolution.has_front);
        self.corrector.work.remeshings += 1;
        self.steps_on_mesh = 0;

        // The new mesh balances its forces a little differently, which the next step must not take for its own error.
        self.resolution
            .weigh(&self.corrector.equations, self.control.step);
        self.rebalance();
        let past = self.history.past_times().rev().map(|time| {
            let [unknowns, _] = self.history.predict(time, usize::MAX);
            (time, unknowns)
        });
        let steps = Steps::starting(self.corrector.equations.mesh.edges(), past);
        self.corrector.work.stored += steps.unknowns.len();
        self.taken.pop_if(|last| last.start() == now);
        if let Some(last) = self.taken.last_mut() {
            last.close();
        }
        self.taken.push(steps);
    }
}
