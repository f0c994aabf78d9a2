//! Carrying a tissue through time at one level of accuracy.
//!
//! In order: `sizes`, `resolution` and `refinement` say how much error is allowed, and `breakdown` where
//! the model ends. `balance`, `snapshot` and `assignment` deal with one instant. `corrector`,
//! `staleness`, `step_check` and `stepper` take one step, and `between` reads between two. `condition`, `rest` and
//! `interval` step until an event, and `schedule`, `horizon`, `changes` and `integration` follow the protocol.

mod assignment;
mod balance;
mod between;
mod breakdown;
mod changes;
mod condition;
mod corrector;
mod cycles;
mod holding;
mod horizon;
mod integration;
mod interval;
mod refinement;
mod resolution;
mod rest;
mod schedule;
mod sizes;
mod snapshot;
mod staleness;
mod step_check;
mod stepper;

pub(super) use between::Instant;
pub(super) use breakdown::Limits;
pub(super) use changes::starting_laws;
pub(super) use integration::{Goal, Integration};
pub(super) use resolution::Resolution;
pub(super) use snapshot::Snapshot;
