//! Backward differentiation formulas (BDF) of variable step and order, for any system F(t, y, ẏ) = 0.
//!
//! A [`History`] predicts y and ẏ at the end of a step. The system then solves its own equations for y, with
//! ẏ = predicted ẏ + [`History::per_step`] × (y − predicted y). A [`StepControl`] judges the error, and chooses
//! the next step and order.

mod control;
mod history;
#[cfg(test)]
mod tests;

pub(super) use control::{StepControl, step_ratio};
pub(super) use history::{HIGHEST_ORDER, History, lagrange_weight};
