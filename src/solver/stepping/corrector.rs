//! Solving the equations of one implicit step by Newton's method.

use super::Resolution;
use super::balance::polish;
use super::staleness::{Evidence, Staleness};
use crate::solver::Work;
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::layout::{Course, Place, Quantity, Scale, Unknown};
use crate::solver::linear::NewtonMatrix;
use crate::solver::mesh::Remesh;
use crate::solver::numeric::Lanes;
use crate::solver::tuning::{
    FACTORISATION_EFFORT, FRESH_CONTRACTION, JACOBIAN_EFFORT, MOST_ITERATIONS,
    MOST_THRESHOLD_MOVES, NEWTON_SHARE, SLOW_CONTRACTION, STALE_RATIO, UNMEASURED_DECAY,
};

/// One step's equations: F(`time`, y, ẏ) = 0, where ẏ moves by α = `per_step` times y.
#[derive(Clone, Copy)]
pub(super) struct Implicit {
    pub(super) time: f64,
    pub(super) per_step: f64,
    /// The value that α comes to if the step is kept.
    pub(super) settled: f64,
}

pub(super) struct Corrector<'a> {
    pub(super) equations: Equations,
    pub(super) work: &'a mut Work,
    /// The prediction before a solve, and the solution after it.
    pub(super) unknowns: Vec<Lanes>,
    pub(super) rates: Vec<Lanes>,
    matrix: &'a mut NewtonMatrix,
    /// The α of the factorised matrix, or NaN if there is none.
    factorised_for: f64,
    /// The factor by which the corrections were last seen to shrink.
    contraction: f64,
    staleness: Staleness,
    /// Whether a law jumps in such a way that no Jacobian holds beyond its own point.
    pub(super) is_abrupt: bool,
    /// Whether a field has a share above a threshold at each node, whose equations switch from node to node.
    has_shares: bool,
    /// Whether a trial has lowered any of the weights.
    pub(super) has_widened: bool,
    correction: Vec<Lanes>,
}

impl<'a> Corrector<'a> {
    pub(super) fn new(
        equations: Equations,
        matrix: &'a mut NewtonMatrix,
        work: &'a mut Work,
        rates: Vec<Lanes>,
    ) -> Self {
        Self {
            is_abrupt: equations.is_abrupt() || equations.has_uniform_switch(),
            staleness: Staleness::new(&equations),
            has_shares: equations.scope.shared_thresholds().count() > 0,
            equations,
            work,
            unknowns: Vec::new(),
            rates,
            matrix,
            factorised_for: f64::NAN,
            contraction: 1.0,
            has_widened: false,
            correction: Vec::new(),
        }
    }

    pub(super) fn forget_matrix(&mut self) {
        self.factorised_for = f64::NAN;
    }

    /// Brings the prediction into balance, with a new matrix at every point.
    pub(super) fn balance(&mut self, time: f64) {
        polish(&mut self.equations, self.matrix, time, &mut self.unknowns);
        self.work.effort += JACOBIAN_EFFORT * self.equations.effort();
        self.forget_matrix();
    }

    /// Follows a change of mesh. Where those are frequent, it `keeps` the derivatives of the elements that stay.
    pub(super) fn remesh(&mut self, plan: &[Remesh], keeps: bool) {
        if keeps && !self.factorised_for.is_nan() {
            self.matrix.remesh(plan);
        } else {
            self.forget_matrix();
        }
    }

    pub(super) fn evaluate(&mut self, time: f64) -> Result<(), Fault> {
        self.work.evaluations += 1;
        self.work.effort += self.equations.effort();
        self.correction.resize(self.unknowns.len(), Lanes::ZERO);
        self.equations.evaluate(
            time,
            &self.unknowns,
            Some(&self.rates),
            &mut self.correction,
        )
    }

    fn factorise(&mut self, per_step: f64, afresh: bool) -> Result<(), Fault> {
        self.work.factorisations += 1;
        let cost = [FACTORISATION_EFFORT, JACOBIAN_EFFORT][usize::from(afresh)];
        self.work.effort += cost * self.equations.effort();
        self.forget_matrix();
        if afresh {
            self.work.jacobians += 1;
            self.matrix.factorise(&mut self.equations, Some(per_step))?;
            self.contraction = FRESH_CONTRACTION;
            self.staleness.rule_out();
        } else {
            self.matrix.refactorise(&mut self.equations, per_step)?;
        }
        self.factorised_for = per_step;
        Ok(())
    }

    /// Takes new derivatives wherever a threshold has moved to another node. Gives whether one has.
    fn follow_thresholds(&mut self) -> Result<bool, Fault> {
        let per_step = std::mem::replace(&mut self.factorised_for, f64::NAN);
        let has_moved = !per_step.is_nan() && self.matrix.follow_kinks(&mut self.equations)?;
        self.factorised_for = per_step;
        self.work.jacobians += usize::from(has_moved);
        self.work.effort += u64::from(has_moved) * self.equations.effort();
        Ok(has_moved)
    }

    #[inline(always)]
    fn correct(&mut self, per_step: f64, share: f64, resolution: &mut Resolution) {
        for ((unknown, rate), correction) in self
            .unknowns
            .iter_mut()
            .zip(&mut self.rates)
            .zip(&self.correction)
        {
            *unknown -= *correction * share;
            *rate -= *correction * (share * per_step);
        }
        self.has_widened |= resolution.widen(&self.equations, [&self.unknowns, &self.rates]);
    }

    /// Whether the last correction could have made a core appear or vanish.
    fn may_have_crossed_a_core(&self) -> bool {
        let layout = &self.equations.layout;
        let mut edges = layout
            .iter()
            .filter(|(_, it)| matches!(it.quantity, Quantity::Share(_)));
        edges.any(|(edge, _)| {
            layout.peak(&self.unknowns, edge) <= layout.peak(&self.correction, edge)
        })
    }

    /// Scales the rows of the form ẏ − f: those that rearrangement relaxes by `relaxing`, and the rest by `plain`.
    #[inline(always)]
    fn scale_rate_rows(&mut self, plain: f64, relaxing: f64) {
        let layout = &*self.equations.layout;
        for (place, unknown) in layout.iter() {
            if unknown.course == Course::Explicit {
                let relaxes = matches!(unknown.scale, Scale::Unit | Scale::Strain);
                let factor = if relaxes { relaxing } else { plain };
                layout.update(&mut self.correction, place, |_, rows| rows * factor);
            }
        }
    }

    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        step: Implicit,
        resolution: &mut Resolution,
    ) -> Result<(), Fault> {
        if self.is_abrupt {
            self.solve_with_line_search(step, resolution)
        } else {
            self.solve_keeping_matrix(step, resolution)
        }
    }

    /// Keeps the matrix for as long as it serves.
    #[inline(always)]
    fn solve_keeping_matrix(
        &mut self,
        step: Implicit,
        resolution: &mut Resolution,
    ) -> Result<(), Fault> {
        let (per_step, has_thresholds) =
            (step.per_step, !self.equations.scope.thresholds.is_empty());
        let (mut last, mut iteration, mut moves) = (f64::INFINITY, 0, 0);
        let mut has_converged = false;
        self.staleness.start_solve();
        while iteration < MOST_ITERATIONS && moves < MOST_THRESHOLD_MOVES {
            self.evaluate(step.time)?;
            let has_moved = has_thresholds && self.follow_thresholds()?;
            if has_moved {
                (last, iteration, moves) = (f64::INFINITY, iteration.min(1), moves + 1);
            } else if has_converged {
                return Ok(());
            }
            let ratio = per_step / self.factorised_for;
            let afresh = ratio.is_nan() || self.contraction > SLOW_CONTRACTION[0] || iteration == 3;
            if afresh || !(1.0 / STALE_RATIO..STALE_RATIO).contains(&ratio) {
                self.factorise(
                    step.settled.clamp(per_step / 1.1, per_step * 1.1),
                    afresh || self.contraction > SLOW_CONTRACTION[1],
                )?;
                last = f64::INFINITY;
            }
            // Halve the error that a stale α makes in the rows that have it.
            let mismatch = (per_step - self.factorised_for) / (per_step + self.factorised_for);
            if mismatch.abs() > 1e-9 {
                let relaxing = per_step / (per_step + self.equations.fluidity());
                self.scale_rate_rows(1.0 - mismatch, 1.0 - mismatch * relaxing);
            }
            self.matrix.solve(&mut self.correction);
            self.correct(per_step, 1.0, resolution);
            let size = resolution.norm(&self.correction);
            let evidence = self
                .staleness
                .judge(&self.equations.layout, &self.correction);
            if evidence == Evidence::Stale {
                self.contraction = 1.0;
            } else if last.is_finite() {
                self.contraction = size / last;
            }
            let contraction = match last.is_finite() {
                true => self.contraction,
                false => self.contraction.max(mismatch.abs()),
            };
            let is_close =
                contraction < 0.9 && size * contraction / (1.0 - contraction) < NEWTON_SHARE;
            has_converged = evidence == Evidence::Sound && (size < 1e-3 || is_close);
            // Unless the correction was small itself, only another look shows that no threshold has moved.
            let may_have_moved =
                self.has_shares || has_thresholds && self.may_have_crossed_a_core();
            if has_converged
                && (!may_have_moved || size < NEWTON_SHARE && (iteration > 0 || moves > 1))
            {
                self.contraction *= if iteration == 0 {
                    UNMEASURED_DECAY
                } else {
                    1.0
                };
                return Ok(());
            }
            if size.is_nan() || (self.contraction > 2.0 && iteration > 1) {
                break;
            }
            (last, iteration) = (size, iteration + 1);
        }
        self.forget_matrix();
        Err(Fault::inadmissible())
    }

    /// Takes a new matrix at every point, and goes along each correction only while it helps.
    fn solve_with_line_search(
        &mut self,
        step: Implicit,
        resolution: &mut Resolution,
    ) -> Result<(), Fault> {
        self.evaluate(step.time)?;
        let mut residual = self.correction.clone();
        for iteration in 0..20 {
            let direction = self.direction(&residual, step.per_step, resolution)?;
            let pull = self.pull(&direction, &residual, resolution);
            // Rounding in a steep ramp can keep the residual up, though nothing is left to correct.
            let is_negligible = iteration > 2 && resolution.norm(&direction) < 1e-7;
            let (mut short, mut long, mut share) = ((0.0, pull), (1.0, 0.0), 0.0);
            for trial in 0..8 {
                let between = (short.1 / (short.1 - long.1)).clamp(0.2, 0.8);
                let next = if trial == 0 {
                    1.0
                } else {
                    short.0 + (long.0 - short.0) * between
                };
                self.correction.clone_from(&direction);
                self.correct(step.per_step, next - share, resolution);
                share = next;
                self.evaluate(step.time)?;
                residual.clone_from(&self.correction);
                self.undamp(step.per_step);
                if !is_negligible && self.follow_thresholds()? {
                    break;
                }
                if resolution.norm(&self.correction) < NEWTON_SHARE || is_negligible {
                    return Ok(());
                }
                let left = self.pull(&direction, &residual, resolution);
                if pull <= 0.0 || left.abs() < 0.3 * pull || (trial == 0 && left > 0.0) {
                    break;
                }
                *(if left > 0.0 { &mut short } else { &mut long }) = (share, left);
            }
        }
        Err(Fault::inadmissible())
    }

    /// Turns a residual into the error that it would cause in one step if nothing but rearrangement damped it.
    fn undamp(&mut self, per_step: f64) {
        let fluidity = self.equations.fluidity();
        self.scale_rate_rows(1.0 / per_step, 1.0 / (per_step + fluidity));
    }

    /// Newton's correction, unless that would lead back down a ramp that the tissue is running away from.
    fn direction(
        &mut self,
        residual: &[Lanes],
        per_step: f64,
        resolution: &Resolution,
    ) -> Result<Vec<Lanes>, Fault> {
        self.factorise(per_step, true)?;
        let mut direction = residual.to_vec();
        self.matrix.solve(&mut direction);
        let is_backwards = |(place, unknown): (Place, &Unknown)| {
            let [along, left] =
                [&direction, residual].map(|it| self.equations.layout.get(it, place, 0)[0]);
            let is_watched = matches!(unknown.scale, Scale::Length | Scale::Field(_));
            is_watched
                && matches!(place, Place::Whole(_))
                && unknown.evolves()
                && along * left < 0.0
        };
        if self.equations.layout.iter().any(is_backwards)
            && self.pull(&direction, residual, resolution) < 0.0
        {
            self.matrix.factorise(&mut self.equations, None)?;
            self.correction.copy_from_slice(residual);
            self.undamp(per_step);
            direction.clone_from(&self.correction);
            self.matrix.solve(&mut direction);
        }
        Ok(direction)
    }

    /// How strongly `residual` still pulls along `direction`. Where each law opposes what it changes, this
    /// is the slope of a convex function, and falls through zero at the best point.
    fn pull(&self, direction: &[Lanes], residual: &[Lanes], resolution: &Resolution) -> f64 {
        let (layout, mut pull) = (&*self.equations.layout, 0.0);
        for (place, unknown) in layout.iter() {
            let weight = match (unknown.scale, unknown.course) {
                (Scale::Length | Scale::Strain, Course::Explicit) => 1.0,
                (Scale::Field(field), Course::Explicit) => resolution.size(field).powi(-2),
                _ => continue,
            };
            let product = |at| layout.get(direction, place, at) * layout.get(residual, place, at);
            let elements = self.equations.mesh.elements.iter().enumerate();
            pull += weight * elements.fold(0.0, |mean, (at, it)| it.outer_mean(mean, product(at)));
        }
        pull
    }
}
