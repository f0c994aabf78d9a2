//! Turns a tissue into runs and states.
//!
//! The calls that start a solve are methods of [`Tissue`](crate::model::Tissue): `simulate`, `settle`,
//! `equilibrium` and `criterion`.

mod accuracy;
mod checked;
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

#[inline(always)]
fn tune(name: &'static str, default: f64) -> f64 {
    static SET: std::sync::LazyLock<[f64; 26]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|i| {
            std::env::var(format!("TUNE_{}", (b'A' + i as u8) as char))
                .ok()
                .and_then(|v| v.parse().ok())
                .unwrap_or(f64::NAN)
        })
    });
    let value = SET[(name.as_bytes()[0] - b'A') as usize];
    if value.is_nan() { default } else { value }
}
