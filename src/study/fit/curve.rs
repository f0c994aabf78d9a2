//! Each column's data beside its fitted curves.

use super::bands::Banded;
use super::record::Record;
use crate::model::Tissue;

/// One quantity that a [`Fit`](super::Fit) compares with data: the radius, or an observed column.
#[derive(Clone, Debug)]
pub struct FitColumn {
    /// Its place among the problem's quantities.
    pub(super) quantity: usize,
    name: String,
    label: String,
    sigma: f64,
    curves: Vec<FitCurve>,
}

impl FitColumn {
    /// `tissues` has each condition's, with the fitted values.
    pub(super) fn new(record: &Record, quantity: usize, tissues: &[Tissue]) -> Self {
        let curve = |(place, tissue): (usize, &Tissue)| {
            let (condition, fitted) = (&record.problem.conditions[place], &record.fitted[place]);
            let each =
                |part: &dyn Fn(usize) -> f64| condition.places_of(quantity).map(part).collect();
            FitCurve {
                key: condition.key.clone(),
                label: condition.label.clone(),
                treatment: condition.treatment.clone(),
                tissue: tissue.clone(),
                times: each(&|point| condition.points[point].time),
                measured: each(&|point| condition.measured[point]),
                fitted: each(&|point| fitted[point]),
                residuals: each(&|point| condition.measured[point] - fitted[point]),
                curve_times: record.traced[place].times.clone(),
                curve: record.traced[place].curves[quantity].clone(),
            }
        };
        Self {
            quantity,
            name: record.problem.quantities[quantity].name.clone(),
            label: record.problem.quantities[quantity].label.clone(),
            sigma: record.errors[quantity].variance.sqrt(),
            curves: tissues.iter().enumerate().map(curve).collect(),
        }
    }

    /// "radius", or the name by which the column was observed.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A title for its axis.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Its data and fitted curve in each condition.
    pub fn curves(&self) -> &[FitCurve] {
        &self.curves
    }

    /// The number of its measurements.
    pub fn points(&self) -> usize {
        self.curves.iter().map(|curve| curve.times.len()).sum()
    }

    /// The root of its mean squared residual, with no weighting.
    pub fn rmse(&self) -> f64 {
        let residuals = self.curves.iter().flat_map(FitCurve::residuals);
        (residuals.map(|residual| residual * residual).sum::<f64>() / self.points() as f64).sqrt()
    }

    /// The estimated standard deviation of a measurement of weight 1, or of its logarithm in a relative fit.
    pub fn sigma(&self) -> f64 {
        self.sigma
    }
}

/// The data of one column in one condition, and the curve through them. Every size is a radius.
#[derive(Clone, Debug)]
pub struct FitCurve {
    key: String,
    label: String,
    treatment: String,
    tissue: Tissue,
    times: Vec<f64>,
    measured: Vec<f64>,
    fitted: Vec<f64>,
    residuals: Vec<f64>,
    curve_times: Vec<f64>,
    curve: Banded,
}

impl FitCurve {
    /// The condition's value, such as "0.5". It is empty in a fit with no conditions.
    pub fn condition(&self) -> &str {
        &self.key
    }

    /// The same with its column's name, for a legend: "agarose = 0.5".
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The label of its group, such as "drug = A", if the conditions fall into groups.
    pub fn treatment(&self) -> Option<&str> {
        Some(self.treatment.as_str()).filter(|label| !label.is_empty())
    }

    /// The tissue with the fitted values.
    pub fn tissue(&self) -> &Tissue {
        &self.tissue
    }

    /// The times of the data, in order.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The measurements.
    pub fn measured(&self) -> &[f64] {
        &self.measured
    }

    /// [`FitCurve::measured`], by the name that suits the radius.
    pub fn radii(&self) -> &[f64] {
        &self.measured
    }

    /// The model's values at the times of the data.
    pub fn fitted(&self) -> &[f64] {
        &self.fitted
    }

    /// Each measurement less the model's value, with no weighting.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// Times from the start to the last measurement, dense enough to plot.
    pub fn curve_times(&self) -> &[f64] {
        &self.curve_times
    }

    /// The model's value at each of [`FitCurve::curve_times`].
    pub fn curve(&self) -> &[f64] {
        &self.curve.values
    }

    /// The lower and upper edge of the 95% band for the true curve. It is NaN where the data give none.
    pub fn confidence_band(&self) -> (&[f64], &[f64]) {
        (&self.curve.confidence.low, &self.curve.confidence.high)
    }

    /// The lower and upper edge of the 95% band for one new measurement.
    pub fn prediction_band(&self) -> (&[f64], &[f64]) {
        (&self.curve.prediction.low, &self.curve.prediction.high)
    }
}
