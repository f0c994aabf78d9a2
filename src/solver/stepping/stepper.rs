//! One error-controlled step at a time, by backward differentiation, on a mesh that adapts.

use super::history::History;
use super::lookout::Lookout;
use super::{Limits, Resolution};
use crate::Monitor;
use crate::solver::Work;
use crate::solver::equations::{Element, Equations, LOG_LAG, LOG_SIZE, Mesh, NewtonMatrix, SHEAR};
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, vectorised};
use crate::solver::trajectory::Stretch;

/// How far α may drift from the one in the factorised matrix.
const STALE_RATIO: f64 = 1.15;
/// How much of a step's allowed error may be left by Newton's method. More makes the error estimates noisy.
const NEWTON_SHARE: f64 = 0.07;
/// Steps between looks for elements that can be joined.
const JOIN_INTERVAL: usize = 12;

pub(super) struct Stepper<'a> {
    pub(super) equations: Equations,
    pub(super) resolution: &'a mut Resolution,
    pub(super) lookout: Lookout<'a>,
    pub(super) work: &'a mut Work,
    pub(super) history: History,
    /// The steps taken so far, with one stretch for each mesh.
    pub(super) stretches: Vec<Stretch>,
    /// ẏ at the last trial.
    pub(super) rates: Vec<Lanes>,
    /// The run's time when the stepper's own is zero.
    origin: f64,
    matrix: &'a mut NewtonMatrix,
    /// The α of the factorised matrix, or NaN if there is none.
    factorised_for: f64,
    /// The factor by which Newton's corrections were last seen to shrink.
    contraction: f64,
    step: f64,
    order: usize,
    steps_at_order: usize,
    steps_on_mesh: usize,
    /// Whether a law jumps with stress or with the radius, so that no Jacobian can be trusted beyond its own point.
    is_abrupt: bool,
    unknowns: Vec<Lanes>,
    correction: Vec<Lanes>,
    weights: Vec<Lanes>,
}

/// Where a stepper starts.
pub(super) struct Start<'a> {
    pub(super) time: f64,
    pub(super) span: f64,
    pub(super) unknowns: &'a [Lanes],
    pub(super) rates: Vec<Lanes>,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(
        equations: Equations,
        matrix: &'a mut NewtonMatrix,
        resolution: &'a mut Resolution,
        lookout: Lookout<'a>,
        work: &'a mut Work,
        start: Start<'_>,
    ) -> Self {
        let mut weights = Vec::new();
        resolution.weigh(&equations, start.unknowns, 0.0, &mut weights);
        // A first-order step errs by about h² times the rate of change of the rates.
        let fastest = resolution.rate + equations.material.fluidity + 1.0 / start.span;
        let step = (0.5 / (Resolution::norm(&start.rates, &weights) * fastest).sqrt())
            .min(1e-3 * start.span);
        Self {
            history: History::new(start.unknowns, &start.rates, step),
            stretches: vec![Stretch::starting(
                equations.mesh.edges(),
                [(0.0, start.unknowns.to_vec())],
            )],
            is_abrupt: equations.growth_law.may_slide()
                || equations.growth_law.jumps_with_radius()
                || equations.material_laws.has_switches(),
            equations,
            resolution,
            lookout,
            work,
            matrix,
            step,
            weights,
            rates: start.rates,
            origin: start.time,
            factorised_for: f64::NAN,
            contraction: 1.0,
            order: 1,
            steps_at_order: 0,
            steps_on_mesh: 0,
            unknowns: Vec::new(),
            correction: Vec::new(),
        }
    }

    fn evaluate(&mut self, time: f64) -> Result<(), Fault> {
        self.work.evaluations += 1;
        self.work.effort += self.equations.effort();
        self.correction.resize(self.unknowns.len(), Lanes::ZERO);
        self.equations.evaluate(
            self.origin + time,
            &self.unknowns,
            Some(&self.rates),
            &mut self.correction,
        )
    }

    fn factorise(&mut self, per_step: f64, afresh: bool) -> Result<(), Fault> {
        self.work.factorisations += 1;
        self.work.effort += if afresh { 12 } else { 4 } * self.equations.effort();
        self.factorised_for = f64::NAN;
        if afresh {
            self.work.jacobians += 1;
            self.matrix.factorise(&mut self.equations, Some(per_step))?;
            self.contraction = 0.01;
        } else {
            self.matrix.refactorise(&mut self.equations, per_step)?;
        }
        self.factorised_for = per_step;
        Ok(())
    }

    #[inline(always)]
    fn correct(&mut self, per_step: f64, share: f64) {
        for ((unknown, rate), correction) in self
            .unknowns
            .iter_mut()
            .zip(&mut self.rates)
            .zip(&self.correction)
        {
            *unknown -= *correction * share;
            *rate -= *correction * (share * per_step);
        }
    }

    /// Solves F = 0 at `time` by Newton's method, from the prediction, keeping the matrix while it serves.
    #[inline(always)]
    fn converge(&mut self, time: f64, per_step: f64) -> Result<(), Fault> {
        let mut last = f64::INFINITY;
        // The value that α comes to if the step is kept.
        let settled = (1..=self.order).map(|j| 1.0 / j as f64).sum::<f64>() / self.step;
        for iteration in 0..5 {
            self.evaluate(time)?;
            let ratio = per_step / self.factorised_for;
            let afresh = ratio.is_nan() || self.contraction > 0.3 || iteration == 3;
            if afresh || !(1.0 / STALE_RATIO..STALE_RATIO).contains(&ratio) {
                self.factorise(
                    settled.clamp(per_step / 1.1, per_step * 1.1),
                    afresh || self.contraction > 0.05,
                )?;
                last = f64::INFINITY;
            }
            // Halve the error that a stale α makes in the rows that have it.
            let (mismatch, blocks) = (
                (per_step - self.factorised_for) / (per_step + self.factorised_for),
                self.equations.blocks(),
            );
            self.correction[0][LOG_SIZE] *= 1.0 - mismatch;
            self.correction[0][LOG_LAG] *=
                1.0 - mismatch * per_step / (per_step + self.equations.material.fluidity);
            for rows in self.correction[1 + SHEAR..].iter_mut().step_by(blocks) {
                *rows = *rows
                    * (1.0 - mismatch * per_step / (per_step + self.equations.material.fluidity));
            }
            self.matrix.solve(&mut self.correction);
            self.correct(per_step, 1.0);
            let size = Resolution::norm(&self.correction, &self.weights);
            if last.is_finite() {
                self.contraction = size / last;
            }
            let contraction = self.contraction.max(if last.is_finite() {
                0.0
            } else {
                mismatch.abs()
            });
            if size < 1e-3
                || (contraction < 0.9 && size * contraction / (1.0 - contraction) < NEWTON_SHARE)
            {
                // An estimate that is not checked grows stale.
                self.contraction *= if iteration == 0 { 1.15 } else { 1.0 };
                return Ok(());
            }
            if size.is_nan() || (self.contraction > 2.0 && iteration > 1) {
                break;
            }
            last = size;
        }
        self.factorised_for = f64::NAN;
        Err(Fault::inadmissible())
    }

    /// Newton's method with a new matrix at every point, going along each correction only while it helps.
    fn converge_warily(&mut self, time: f64, per_step: f64) -> Result<(), Fault> {
        self.evaluate(time)?;
        let mut residual = self.correction.clone();
        for iteration in 0..20 {
            self.factorise(per_step, true)?;
            self.correction.clone_from(&residual);
            self.matrix.solve(&mut self.correction);
            let direction = self.correction.clone();
            let pull = self.pull(&direction, &residual);
            let is_negligible = direction.iter().all(|part| part.peak() < 1e-14);
            let (mut short, mut long, mut share) = ((0.0, pull), (1.0, 0.0), 0.0);
            for trial in 0..8 {
                let next = match trial {
                    0 => 1.0,
                    _ => {
                        short.0
                            + (long.0 - short.0) * (short.1 / (short.1 - long.1)).clamp(0.2, 0.8)
                    }
                };
                self.correction.clone_from(&direction);
                self.correct(per_step, next - share);
                share = next;
                self.evaluate(time)?;
                residual.clone_from(&self.correction);
                // Rounding in a steep ramp can keep the residual up, though nothing is left to correct.
                if self.residual_size(&residual, per_step) < 2.0 * NEWTON_SHARE
                    || (iteration > 2 && is_negligible)
                {
                    return Ok(());
                }
                let left = self.pull(&direction, &residual);
                if pull <= 0.0 || left.abs() < 0.3 * pull || (trial == 0 && left > 0.0) {
                    break;
                }
                if left > 0.0 {
                    short = (share, left)
                } else {
                    long = (share, left)
                }
            }
        }
        Err(Fault::inadmissible())
    }

    /// How strongly `residual` still pulls along `direction`. Where stress opposes growth, this is the
    /// slope of a convex function, and falls through zero at the best point.
    fn pull(&self, direction: &[Lanes], residual: &[Lanes]) -> f64 {
        let shear_rows = direction
            .iter()
            .zip(residual)
            .skip(1 + SHEAR)
            .step_by(self.equations.blocks());
        let by_mass = |mean: f64, (element, (along, left)): (&Element, (&Lanes, &Lanes))| {
            element.mean(mean, *along * *left).outer
        };
        self.equations
            .mesh
            .elements
            .iter()
            .zip(shear_rows)
            .fold(0.0, by_mass)
            + direction[0][LOG_SIZE] * residual[0][LOG_SIZE]
    }

    /// The error that `residual` would cause in one step if nothing damped it.
    fn residual_size(&mut self, residual: &[Lanes], per_step: f64) -> f64 {
        let (blocks, relaxing) = (
            self.equations.blocks(),
            per_step + self.equations.material.fluidity,
        );
        self.correction.copy_from_slice(residual);
        self.correction[0][LOG_SIZE] /= per_step;
        self.correction[0][LOG_LAG] /= relaxing;
        for rows in self.correction[1 + SHEAR..].iter_mut().step_by(blocks) {
            *rows = *rows / relaxing;
        }
        Resolution::norm(&self.correction, &self.weights)
    }

    #[inline(always)]
    fn solve(&mut self, time: f64, per_step: f64) -> Result<(), Fault> {
        if self.is_abrupt {
            self.converge_warily(time, per_step)
        } else {
            self.converge(time, per_step)
        }
    }

    /// The factor by which the step could grow at `order`, judging by the last trial.
    #[inline(always)]
    fn growth_at(&self, time: f64, order: usize) -> f64 {
        if !self.history.can_judge(order) {
            return 0.0;
        }
        let (factor, vector) = self.history.error(time, order);
        // Single precision is plenty, and quicker.
        ((factor * Resolution::norm(vector, &self.weights)) as f32)
            .powf(-1.0 / (order + 1) as f32)
            .into()
    }

    /// Whether the present rates, kept up for as long again, would change ln R by less than `tolerance`,
    /// and the profiles by as little in proportion.
    pub(super) fn is_at_rest(&self, tolerance: f64) -> bool {
        Resolution::norm(&self.rates, &self.weights) * self.history.time()
            < tolerance * self.weights[0][LOG_SIZE]
    }

    /// Takes one step, no further than `end` and no longer than `longest`.
    pub(super) fn advance(
        &mut self,
        end: f64,
        longest: f64,
        monitor: &Monitor,
    ) -> Result<(), Fault> {
        let mut fault = None;
        let now = self.history.time();
        for attempt in 0..200 {
            if monitor.is_cancelled() {
                return Err(Fault::interrupted());
            }
            self.step = self
                .lookout
                .limit(self.origin + now, self.step.min(longest), &self.rates);
            if self.step < 1e-13 * now || self.step < 1e-30 * end {
                break;
            }
            let left = end - now;
            let time = if left <= 1.05 * self.step {
                end
            } else {
                now + self.step.min(0.5 * left)
            };
            self.step = time - now;
            match vectorised(
                #[inline(always)]
                || self.attempt(time, attempt),
            ) {
                Ok(true) => return Ok(()),
                Ok(false) => {}
                Err(failed) => {
                    (fault, self.step, self.order) =
                        (Some(failed), 0.25 * self.step, self.order.min(3))
                }
            }
            self.work.rejected_steps += 1;
        }
        self.history
            .extrapolate(now, self.order, &mut self.unknowns, &mut self.rates);
        let fault = fault.unwrap_or_else(Fault::inadmissible);
        if self.evaluate(now).is_err() {
            return Err(fault);
        }
        Err(Limits::diagnose(
            &self.equations,
            &self.unknowns,
            &self.rates,
            now,
            fault,
        ))
    }

    /// Tries a step to `time`, and chooses the next step and order. Gives whether it was taken.
    #[inline(always)]
    fn attempt(&mut self, time: f64, earlier_attempts: usize) -> Result<bool, Fault> {
        self.history
            .extrapolate(time, self.order, &mut self.unknowns, &mut self.rates);
        self.solve(time, self.history.per_step(time, self.order))?;
        self.history.try_point(time, &self.unknowns);
        let (order, growth) = (self.order, self.growth_at(time, self.order));
        if growth < 1.0 || growth.is_nan() {
            let lower = self.growth_at(time, order - 1);
            if lower > growth || (earlier_attempts >= 2 && order > 1) {
                (self.order, self.steps_at_order) = (order - 1, 0);
            }
            self.step *= (0.75 * growth.max(lower).min(1.0)).max(0.1);
            return Ok(false);
        }
        if self.lookout.passed_a_switch(
            &mut self.equations,
            self.history.latest(),
            &self.unknowns,
            self.step * self.resolution.rate,
        )? {
            self.step *= 0.4;
            return Ok(false);
        }
        self.resolution.observe(&self.equations);
        let mut excess = self.resolution.measure(&self.equations, &self.unknowns);
        let may_join = self.steps_on_mesh % JOIN_INTERVAL == JOIN_INTERVAL - 1;
        if self
            .lookout
            .is_search_due(&self.unknowns, self.work.steps + 1)
        {
            excess = self.resolution.search(&mut self.equations)?;
        }
        if excess > 10.0 && self.resolution.plan(&self.equations, &self.unknowns, false) {
            self.lookout.search_again();
            self.remesh();
            return Ok(false);
        }

        self.choose_next(time, growth, earlier_attempts > 0);
        self.history.accept(time);
        self.lookout.accept();
        if let Some(stretch) = self.stretches.last_mut() {
            stretch.push(time, order, &self.unknowns);
        }
        self.work.steps += 1;
        self.work.most_elements = self.work.most_elements.max(self.equations.mesh.len());
        self.work.stored += self.unknowns.len();
        self.steps_on_mesh += 1;
        if (excess > 1.0 || may_join)
            && self
                .resolution
                .plan(&self.equations, &self.unknowns, may_join)
        {
            self.remesh();
        } else {
            self.resolution.weigh(
                &self.equations,
                &self.unknowns,
                self.step,
                &mut self.weights,
            );
        }
        Ok(true)
    }

    #[inline(always)]
    fn choose_next(&mut self, time: f64, mut growth: f64, was_retried: bool) {
        self.steps_at_order += 1;
        let order = self.order;
        if self.steps_at_order > order / 2 {
            for (other, bias) in [(order - 1, 1.0), (order + 1, 0.9)] {
                let offered = bias * self.growth_at(time, other);
                if offered > growth {
                    (growth, self.order, self.steps_at_order) = (offered, other, 0);
                }
            }
        }
        // High orders are stable only if the step changes gently.
        let most = if was_retried {
            1.0
        } else {
            [10.0, 4.0, 2.5, 1.7, 1.5][self.order - 1]
        };
        let factor = (0.83 * growth).min(most);
        // A step that is kept lets the matrix be kept too.
        if !(0.92..1.3).contains(&factor) || self.order != order {
            self.step *= factor;
        }
    }

    /// Carries out the resolution's plan on the mesh and on the past.
    #[inline(never)]
    fn remesh(&mut self) {
        let (plan, blocks, now) = (
            &self.resolution.plan,
            self.equations.blocks(),
            self.history.time(),
        );
        self.equations.mesh.apply(plan);
        self.history
            .transform(|vector| Mesh::transfer(plan, blocks, vector));
        (self.factorised_for, self.steps_on_mesh) = (f64::NAN, 0);
        self.work.remeshings += 1;

        // The new mesh balances its forces a little differently, which the next step must not take for its own error.
        self.history
            .extrapolate(now, self.order, &mut self.unknowns, &mut self.rates);
        self.resolution.weigh(
            &self.equations,
            &self.unknowns,
            self.step,
            &mut self.weights,
        );
        if self
            .solve(now, self.history.per_step(now + self.step, self.order))
            .is_ok()
            && now > 0.0
        {
            self.history.shift_to(&self.unknowns);
        }
        let (mut unknowns, mut rates) = (Vec::new(), Vec::new());
        let past = self.history.past_times().rev().map(|time| {
            self.history
                .extrapolate(time, usize::MAX, &mut unknowns, &mut rates);
            (time, unknowns.clone())
        });
        let stretch = Stretch::starting(self.equations.mesh.edges(), past);
        self.work.stored += 6 * self.unknowns.len();
        if self
            .stretches
            .last()
            .is_some_and(|last| last.start() == now)
        {
            self.stretches.pop();
        }
        self.stretches.push(stretch);
    }
}
