//! One fitted number.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use crate::support::json_number;

/// A free number. The search sees only its position along its axis.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Parameter {
    pub name: String,
    /// The key of the condition, or group of conditions, that it belongs to, unless all share it.
    pub group: Option<String>,
    #[serde(with = "json_number")]
    pub low: f64,
    #[serde(with = "json_number")]
    pub high: f64,
    #[serde(default)]
    pub axis: Axis,
}

impl Parameter {
    /// "L", or "R0[A1]".
    pub fn label(&self) -> String {
        match &self.group {
            Some(group) => format!("{}[{group}]", self.name),
            None => self.name.clone(),
        }
    }

    pub fn bounds(&self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// The positions of the bounds. They are at least 1 apart, and may be infinite.
    pub fn limits(&self) -> [f64; 2] {
        self.bounds().map(|bound| self.axis.position(bound))
    }

    pub fn allows(&self, position: f64) -> bool {
        let [low, high] = self.limits();
        (low..=high).contains(&position)
    }

    /// The nearest position that it allows.
    pub fn clamp(&self, position: f64) -> f64 {
        let [low, high] = self.limits();
        position.clamp(low, high)
    }

    pub fn value(&self, position: f64) -> f64 {
        match self.limits() {
            [low, _] if position <= low => self.low,
            [_, high] if position >= high => self.high,
            _ => self.axis.value(position).clamp(self.low, self.high),
        }
    }

    pub fn position(&self, value: f64) -> f64 {
        self.clamp(self.axis.position(value))
    }

    /// The derivative of the value with respect to the position.
    pub fn rate(&self, position: f64) -> f64 {
        self.axis.rate(self.value(position))
    }

    /// The change in position that changes the value by about its own size, or at zero a very small one.
    pub fn span(&self, position: f64) -> f64 {
        (self.value(position).abs() / self.rate(position)).max(1e-8)
    }

    /// The position at `share` of the way through one unit about the origin.
    pub fn nearby(&self, share: f64) -> f64 {
        let [low, high] = self.limits();
        self.clamp((high - 1.0).min(-0.5).max(low) + share)
    }

    /// The position at `share` of the way through the places worth trying. Unless the bounds say how large
    /// the value is, half of those places are spread over orders of magnitude.
    pub fn trial(&self, share: f64) -> f64 {
        match share {
            _ if Axis::is_set_by(self.bounds()) => self.nearby(share),
            ..0.5 => self.position(self.axis.among_decades(self.bounds(), 2.0 * share)),
            _ => self.nearby(2.0 * share - 1.0),
        }
    }
}

/// A fitted parameter, and how well it is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub(super) label: String,
    pub(super) name: String,
    pub(super) condition: Option<String>,
    pub(super) value: f64,
    pub(super) stderr: f64,
    pub(super) bounds: [f64; 2],
}

impl Estimate {
    /// Its name, with any condition in square brackets: `L`, or `R0[0.5]`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The option or param that it sets.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The condition, or the group of conditions, that it belongs to, unless all share it.
    pub fn condition(&self) -> Option<&str> {
        self.condition.as_deref()
    }

    /// The best value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The standard error, which is infinite where the data cannot determine the value.
    pub fn stderr(&self) -> f64 {
        self.stderr
    }

    /// The lower and upper bound that it was given. They may be infinite.
    pub fn bounds(&self) -> [f64; 2] {
        self.bounds
    }
}
