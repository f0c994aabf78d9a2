//! What one point of a sweep gives.

use crate::solver::{Run, State};
use crate::table::Value;

/// Named values, each of which goes in a column of the sweep's table.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Measurement {
    pub(super) values: Vec<(String, Value)>,
    pub(super) warning: Option<String>,
}

impl Measurement {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts `value` in the column `name`.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.values.retain(|(other, _)| other != name);
        self.values.reserve_exact(1);
        self.values.push((name.to_owned(), value.into()));
        self
    }

    pub(crate) fn without_warning(self) -> Self {
        Self {
            warning: None,
            ..self
        }
    }

    /// Puts a warning, such as [`State::warning`] gives, in the column `warning`.
    pub fn with_warning(mut self, warning: Option<String>) -> Self {
        self.warning = match (self.warning, warning) {
            (Some(first), Some(second)) if first != second => Some(format!("{first}; {second}")),
            (first, second) => first.or(second),
        };
        self
    }
}

/// The column `value`.
impl From<f64> for Measurement {
    fn from(value: f64) -> Self {
        Self::new().with("value", value)
    }
}

/// The columns `R`, `mass` and `energy`, and any warning.
impl From<State> for Measurement {
    fn from(state: State) -> Self {
        let sizes = Self::new()
            .with("R", state.radius())
            .with("mass", state.mass());
        sizes
            .with("energy", state.energy())
            .with_warning(state.warning())
    }
}

/// The same for the last state, with its time `t`.
impl From<Run> for Measurement {
    fn from(run: Run) -> Self {
        Self::from(run.last())
            .with("t", run.end_time())
            .with_warning(run.warning())
    }
}
