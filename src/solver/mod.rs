//! Turns a tissue into runs and states.
//!
//! The calls that start a solve are methods of [`Tissue`](crate::model::Tissue): `simulate`, `settle`,
//! `equilibrium` and `criterion`.

// A module uses only its own group and those before it, and never in a circle. The one exception is
// that an error holds the run or the mode so far. To meet the physics first, read `layout`, `material`
// and `equations`.

// Numbers, faults and tolerances.
mod fault;
mod numeric;
mod tuning;

// Methods for any system, which know no physics.
mod convergence;
mod integration;
mod spectrum;

// Laws, unknowns and the mesh, and formulas over them.
mod graph;
mod laws;
mod layout;
mod mesh;
mod regions;

// The model.
mod equations;
mod material;

// What a solve is asked for, and its account of itself.
mod accuracy;
mod level;
mod options;
mod report;
mod roughness;

// Solving it once.
mod linear;
mod stepping;
mod trajectory;

// Reading a solve.
mod cautions;
mod comparison;
mod error;
mod field;
mod measures;
mod profiles;
mod run;
mod sampling;
mod saved;
mod series;
mod state;

// Checked answers.
mod checked;
mod modes;
mod simulation;
mod steady;

pub use accuracy::Accuracy;
pub use error::SolveError;
pub use fault::FailureKind;
pub use field::Field;
pub use modes::{Buckling, Dispersion, Mode};
pub use options::Options;
pub use report::{Report, Stop, Work};
pub use run::Run;
pub use state::State;
