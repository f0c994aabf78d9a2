//! Turns a tissue into runs and states.
//!
//! The calls that start a solve are methods of [`Tissue`](crate::model::Tissue): `simulate`, `settle`,
//! `equilibrium` and `criterion`.

mod accuracy;
mod checked;
mod comparison;
mod equations;
mod error;
mod fault;
mod field;
mod laws;
mod level;
mod numeric;
mod options;
mod profiles;
mod report;
mod run;
mod sampling;
mod saved;
mod state;
mod steady;
mod stepping;
mod trajectory;

pub use accuracy::Accuracy;
pub use error::{FailureKind, SolveError};
pub use field::Field;
pub use options::Options;
pub use report::{Report, Stop, Work};
pub use run::Run;
pub use state::State;
