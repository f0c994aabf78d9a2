//! The things that a fit compares with data: the radius, and each observed column.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::LawFault;
use crate::solver::State;

/// The place of the radius among a problem's quantities. It is there even if it was not measured.
pub(super) const RADIUS: usize = 0;

type Function = dyn Fn(&State) -> Result<f64, LawFault> + Send + Sync;

/// What a column measures in a state.
#[derive(Clone)]
pub(super) struct Measure(pub Arc<Function>);

impl fmt::Debug for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Measure")
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Quantity {
    pub name: String,
    /// A title for its axis.
    pub label: String,
    pub is_relative: bool,
    /// The least size against which the solver's error in it is judged, since it may pass through zero.
    pub scale: f64,
    /// The radius needs none, and a saved file keeps none.
    #[serde(skip)]
    pub measure: Option<Measure>,
    /// How many measurements it has.
    #[serde(skip)]
    pub points: usize,
    /// How many of those are zeros that mean "absent", and so say nothing of the size of errors.
    #[serde(default)]
    pub absences: usize,
    /// The weighted sum of squares of missing each of them by its whole size.
    #[serde(skip)]
    pub magnitude: f64,
}

impl Quantity {
    pub fn radius(label: String, is_relative: bool) -> Self {
        Self {
            name: "radius".into(),
            label,
            is_relative,
            ..Self::default()
        }
    }

    /// How many measurements its variance rests on. One at least, so that a column of zeros keeps a weight.
    pub fn count(&self) -> f64 {
        (self.points.saturating_sub(self.absences)).max(self.points.min(1)) as f64
    }

    /// A value on the scale on which errors are taken to be normal.
    pub fn scaled(&self, value: f64) -> f64 {
        if self.is_relative { value.ln() } else { value }
    }

    /// `value` moved by `shift` on that scale.
    pub fn shifted(&self, value: f64, shift: f64) -> f64 {
        if self.is_relative {
            value * shift.exp()
        } else {
            value + shift
        }
    }

    /// The size of which an error in `value` is a share.
    pub fn size(&self, value: f64) -> f64 {
        value.abs().max(self.scale)
    }
}

/// One quantity at one time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Point {
    pub time: f64,
    pub quantity: usize,
}

impl Point {
    /// Every one of `quantities` at each time in turn.
    pub fn grid(times: &[f64], quantities: &[usize]) -> Vec<Self> {
        let at = |&time: &f64| {
            quantities
                .iter()
                .map(move |&quantity| Self { time, quantity })
        };
        times.iter().flat_map(at).collect()
    }
}
