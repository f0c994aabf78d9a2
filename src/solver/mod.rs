//! Turns a tissue into runs and states.
//!
//! The calls that start a solve are methods of [`Tissue`](crate::model::Tissue): `simulate`, `settle`,
//! `equilibrium` and `criterion`.

// Each group uses only those before it. To meet the physics first, read `layout`, `material` and `equations`.

// Numbers, faults and tolerances.
mod error;
mod fault;
mod numeric;
mod tuning;

// Laws, unknowns and the mesh, and formulas over them.
mod graph;
mod laws;
mod layout;
mod mesh;
mod regions;

// The model.
mod equations;
mod material;

// Solving it once.
mod level;
mod linear;
mod stepping;
mod trajectory;

// Checking the answer, and what is built on that.
mod accuracy;
mod cautions;
mod checked;
mod comparison;
mod field;
mod measures;
mod modes;
mod options;
mod profiles;
mod report;
mod roughness;
mod run;
mod sampling;
mod saved;
mod series;
mod state;
mod steady;

pub use accuracy::Accuracy;
pub use error::{FailureKind, SolveError};
pub use field::Field;
pub use modes::{Buckling, Dispersion, Mode};
pub use options::Options;
pub use report::{Report, Stop, Work};
pub use run::Run;
pub use state::State;
