//! Carrying a tissue through time at one level of accuracy.

mod balance;
mod breakdown;
mod history;
mod leg;
mod lookout;
mod march;
mod resolution;
mod schedule;
mod stepper;

pub(super) use balance::{balance_forces, rates_at};
pub(super) use breakdown::Limits;
pub(super) use march::{Goal, March, Snapshot};
pub(super) use resolution::Resolution;
