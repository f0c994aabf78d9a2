//! Why a figure could not be made or saved.

use std::io;
use std::path::PathBuf;

use crate::solver::SolveError;
use crate::support::text::did_you_mean;

/// Why a figure could not be made or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// The data or a setting cannot be drawn. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// A run or a state could not give the values to draw.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The file could not be written. Any earlier file of that name is as it was.
    #[error("cannot write `{}`: {source}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
}

pub(super) fn invalid<T>(message: impl Into<String>) -> Result<T, PlotError> {
    Err(PlotError::Invalid(message.into()))
}

/// The value called `name` among `choices`, or a complaint that lists them.
pub(super) fn choose<T: Copy>(
    what: &str,
    name: &str,
    choices: &[(&str, T)],
) -> Result<T, PlotError> {
    let wanted = name.trim().to_lowercase();
    let wanted = wanted.replace("gray", "grey").replace("center", "centre");
    if let Some((_, value)) = choices.iter().find(|(known, _)| *known == wanted) {
        return Ok(*value);
    }
    let names: Vec<&str> = choices.iter().map(|(known, _)| *known).collect();
    let hint = did_you_mean(name, names.iter().copied());
    invalid(format!(
        "there is no {what} `{name}` (the choices are {}){hint}",
        names.join(", ")
    ))
}
