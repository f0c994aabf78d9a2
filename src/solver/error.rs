//! Why there is no answer.

use std::error::Error;
use std::fmt;

use super::fault::{FailureKind, Fault};
use super::{Mode, Run};
use crate::model::{Law, ModelError};
use crate::support::text::significant;

/// A failure, with its time, its place and the run up to it where it has them.
#[derive(Clone, Debug)]
pub struct SolveError {
    pub(super) fault: Fault,
    pub(super) run: Option<Run>,
    pub(super) mode: Option<Mode>,
}

impl SolveError {
    /// The kind of failure.
    pub fn kind(&self) -> FailureKind {
        self.fault.kind()
    }

    /// When it happened.
    pub fn time(&self) -> Option<f64> {
        self.fault.0.time
    }

    /// The distance from the centre at which it happened.
    pub fn place(&self) -> Option<f64> {
        self.fault.0.place
    }

    /// Everything up to the failure, unless that came at the very start.
    pub fn run(&self) -> Option<&Run> {
        self.run.as_ref()
    }

    /// The shape mode until just before it buckled, unless that was at the very start.
    pub fn mode(&self) -> Option<&Mode> {
        self.mode.as_ref()
    }

    /// The law at fault.
    pub fn law(&self) -> Option<&Law> {
        self.fault.0.law.as_ref()
    }

    /// What that law's own code reported.
    pub fn fault(&self) -> Option<&(dyn Error + Send + Sync + 'static)> {
        self.fault.0.cause.as_deref()
    }
}

impl fmt::Display for SolveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.fault.0;
        f.write_str(&details.event)?;
        let located = details
            .time
            .map(|time| ("t", time))
            .into_iter()
            .chain(details.place.map(|place| ("r", place)));
        let given = details.given.iter().map(|(name, value)| (&**name, *value));
        for (count, (name, value)) in located.chain(given).enumerate() {
            write!(
                f,
                "{} {name} = {}",
                if count == 0 { " at" } else { "," },
                significant(value, 6)
            )?;
        }
        if details.explanation.is_empty() {
            Ok(())
        } else {
            write!(f, ": {}", details.explanation)
        }
    }
}

impl Error for SolveError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.fault().map(|fault| fault as _)
    }
}

impl From<Fault> for SolveError {
    fn from(fault: Fault) -> Self {
        Self {
            fault,
            run: None,
            mode: None,
        }
    }
}

impl From<ModelError> for SolveError {
    fn from(error: ModelError) -> Self {
        Fault::from(error).into()
    }
}
