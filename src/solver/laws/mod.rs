//! Laws made ready for the solver: evaluated at many points at once, differentiated, and searched for switches.
//!
//! In order: `inputs`, `interval`, `terms`, `ramp`, `thresholds` and `scope` prepare a formula; `program` and
//! `bound` run it; `field_law`, `cuts`, `projection` and `quadrature` apply it to an element; and `smoothness`, `enclosure`,
//! `quiet`, `paths`, `peaks`, `timeline` and `future` bound what it does between evaluations.
//! `regrowth` finds the fields that must be followed however small they get.

mod bound;
mod cuts;
mod enclosure;
mod field_law;
mod future;
mod growth_factor;
mod inputs;
mod interval;
mod jumps;
mod levels;
mod paths;
mod peaks;
mod program;
mod projection;
mod quadrature;
mod quiet;
mod ramp;
mod regrowth;
mod roots;
mod scope;
mod smoothness;
mod terms;
mod thresholds;
mod timeline;

pub(super) use bound::{BoundLaw, Role};
pub(super) use cuts::Cuts;
pub(super) use enclosure::STEP_REACH;
pub(super) use field_law::FieldLaw;
pub(super) use future::Future;
pub(super) use growth_factor::GrowthFactor;
pub(super) use inputs::{InputSet, Inputs};
pub(super) use projection::Response;
pub(super) use ramp::Softening;
pub(super) use scope::Scope;
pub(super) use thresholds::Threshold;
pub(super) use timeline::Timeline;
