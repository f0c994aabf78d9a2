//! Choosing the length and the order of the next step.

use std::ops::RangeInclusive;

use super::history::HIGHEST_ORDER;
use crate::solver::tuning::{KEPT_STEP, MOST_GROWTH, RETRY_SAFETY, STEP_SAFETY};

/// How many times as long a step at `order` could be, if its error is `excess` times what is allowed.
#[inline(always)]
pub(crate) fn step_ratio(excess: f64, order: usize) -> f64 {
    // Single precision is plenty, and quicker.
    (excess as f32).powf(-1.0 / (order + 1) as f32).into()
}

/// The step and the order to try next.
#[derive(Clone, Copy)]
pub(crate) struct StepControl {
    pub(crate) step: f64,
    pub(crate) order: usize,
    pub(crate) steps_at_order: usize,
    /// Whether a step of the same length can use the same matrix, so that small changes do not pay.
    pub(crate) reuses_matrix: bool,
}

impl StepControl {
    pub(crate) fn new(step: f64) -> Self {
        Self {
            step,
            order: 1,
            steps_at_order: 0,
            reuses_matrix: true,
        }
    }

    /// The time that a step from `now` reaches. It is fitted so as to leave no sliver before the `end`.
    #[inline(always)]
    pub(crate) fn aim(&mut self, now: f64, end: f64) -> f64 {
        let left = end - now;
        let time = if left <= 1.05 * self.step {
            end
        } else {
            now + self.step.min(0.5 * left)
        };
        self.step = time - now;
        time
    }

    /// What ∂ẏ/∂y comes to if the step and the order are kept.
    #[inline(always)]
    pub(crate) fn settled_per_step(self) -> f64 {
        const HARMONIC: [f64; HIGHEST_ORDER] =
            [1.0, 1.5, 11.0 / 6.0, 25.0 / 12.0, 137.0 / 60.0, 2.45];
        HARMONIC[self.order - 1] / self.step
    }

    /// After a step whose equations could not be solved.
    pub(crate) fn fail(&mut self) {
        (self.step, self.order) = (0.25 * self.step, self.order.min(3));
    }

    /// After too great an error, given the [`step_ratio`] at this order and at the one below.
    /// The order goes below `lowest` only after several `earlier_attempts`.
    #[inline(always)]
    pub(crate) fn reject(
        &mut self,
        [ratio, lower]: [f64; 2],
        lowest: usize,
        earlier_attempts: usize,
    ) {
        if (lower > ratio && self.order > lowest) || (earlier_attempts >= 2 && self.order > 1) {
            (self.order, self.steps_at_order) = (self.order - 1, 0);
        }
        self.step *= (RETRY_SAFETY * ratio.max(lower).min(1.0)).max(0.1);
    }

    /// Goes up an order whatever its error may be, and lengthens the step by up to `factor`.
    #[inline(always)]
    pub(crate) fn raise_order(&mut self, factor: f64) {
        self.step *= factor.min(MOST_GROWTH[self.order]);
        self.order += 1;
    }

    /// The choice after a step that was taken, whose [`step_ratio`] was `ratio`. It works towards `orders`.
    /// `ratio_at` gives the ratio at another order, or zero if that cannot be judged.
    #[inline(always)]
    #[must_use]
    pub(crate) fn next(
        mut self,
        mut ratio: f64,
        orders: RangeInclusive<usize>,
        was_retried: bool,
        ratio_at: impl Fn(usize) -> f64,
    ) -> Self {
        self.steps_at_order += 1;
        let (order, (lowest, highest)) = (self.order, orders.into_inner());
        if self.steps_at_order > order / 2 {
            for (other, bias) in [(order - 1, 1.0), (order + 1, 0.9)] {
                let is_open = other <= highest.max(order) && (other > order || other >= lowest);
                let offered = if is_open { bias * ratio_at(other) } else { 0.0 };
                let is_due =
                    (other < order && order > highest) || (order < lowest && offered > 1.0);
                if offered > ratio || is_due {
                    (ratio, self.order, self.steps_at_order) = (offered, other, 0);
                }
            }
        }
        let most = if was_retried {
            1.0
        } else {
            MOST_GROWTH[self.order - 1]
        };
        let factor = (STEP_SAFETY * ratio).min(most);
        if !(self.reuses_matrix && KEPT_STEP.contains(&factor) && self.order == order) {
            self.step *= factor;
        }
        self
    }
}
