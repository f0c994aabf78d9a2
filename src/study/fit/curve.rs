//! One condition's data beside its fitted curve.

use serde::{Deserialize, Serialize};

use super::numbers;
use crate::model::Tissue;

/// What was computed for one condition.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Traced {
    /// At the times of the data.
    pub fitted: Vec<f64>,
    pub times: Vec<f64>,
    pub radii: Vec<f64>,
    pub confidence: Band,
    pub prediction: Band,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Band {
    #[serde(with = "numbers")]
    pub low: Vec<f64>,
    #[serde(with = "numbers")]
    pub high: Vec<f64>,
}

impl Traced {
    pub fn is_sound(&self, points: usize) -> bool {
        let curves = [
            &self.radii,
            &self.confidence.low,
            &self.confidence.high,
            &self.prediction.low,
            &self.prediction.high,
        ];
        self.fitted.len() == points && curves.iter().all(|curve| curve.len() == self.times.len())
    }
}

/// The data of one condition of a [`Fit`](super::Fit), and the curve through them. Every size is a radius.
#[derive(Clone, Debug)]
pub struct FitCurve {
    pub(super) condition: super::problem::Condition,
    pub(super) tissue: Tissue,
    pub(super) residuals: Vec<f64>,
    pub(super) traced: Traced,
}

impl FitCurve {
    /// The condition's value, such as "0.5". It is empty in a fit with no conditions.
    pub fn condition(&self) -> &str {
        &self.condition.key
    }

    /// The same with its column's name, for a legend: "agarose = 0.5".
    pub fn label(&self) -> &str {
        &self.condition.label
    }

    /// The tissue with the fitted values.
    pub fn tissue(&self) -> &Tissue {
        &self.tissue
    }

    /// The times of the data, in order.
    pub fn times(&self) -> &[f64] {
        &self.condition.times
    }

    /// The measured radii.
    pub fn radii(&self) -> &[f64] {
        &self.condition.radii
    }

    /// The model's radii at the times of the data.
    pub fn fitted(&self) -> &[f64] {
        &self.traced.fitted
    }

    /// Each measured radius less the model's, with no weighting.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// Times from the start to the last measurement, dense enough to plot.
    pub fn curve_times(&self) -> &[f64] {
        &self.traced.times
    }

    /// The model's radius at each of [`FitCurve::curve_times`].
    pub fn curve(&self) -> &[f64] {
        &self.traced.radii
    }

    /// The lower and upper edge of the 95% band for the true curve. It is NaN where the data give none.
    pub fn confidence_band(&self) -> (&[f64], &[f64]) {
        (&self.traced.confidence.low, &self.traced.confidence.high)
    }

    /// The lower and upper edge of the 95% band for one new measurement.
    pub fn prediction_band(&self) -> (&[f64], &[f64]) {
        (&self.traced.prediction.low, &self.traced.prediction.high)
    }
}
