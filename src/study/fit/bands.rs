//! The 95% bands for a curve and for a new measurement, by linear propagation of the covariance.

use serde::{Deserialize, Serialize};

use super::covariance::{Covariance, quantile};
use super::numbers;
use super::objective::Subject;
use super::problem::{Condition, Problem};
use super::quantity::RADIUS;

/// One quantity at some times, with its bands. They are NaN where the data give none.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Banded {
    #[serde(with = "numbers")]
    pub values: Vec<f64>,
    pub confidence: Band,
    pub prediction: Band,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Band {
    #[serde(with = "numbers")]
    pub low: Vec<f64>,
    #[serde(with = "numbers")]
    pub high: Vec<f64>,
}

impl Banded {
    /// The values, then the edges of the prediction band, and then those of the confidence band.
    pub fn lists(&self) -> [&[f64]; 5] {
        let (new, curve) = (&self.prediction, &self.confidence);
        [&self.values, &new.low, &new.high, &curve.low, &curve.high]
    }
}

/// A subject's values, and their derivatives against each of its parameters.
pub(super) struct Linearised<'a> {
    pub subject: Subject<'a>,
    pub values: &'a [f64],
    pub derivatives: &'a [Vec<f64>],
}

pub(super) struct Bands<'a> {
    problem: &'a Problem,
    covariance: &'a Covariance,
    /// Student's t for each quantity.
    reaches: Vec<f64>,
    /// Whether each quantity is of a kind that stops at zero.
    have_floors: Vec<bool>,
}

impl<'a> Bands<'a> {
    pub fn new(problem: &'a Problem, covariance: &'a Covariance) -> Self {
        let has_floor = |quantity: usize| {
            let measured = problem.conditions.iter().flat_map(|condition| {
                condition
                    .places_of(quantity)
                    .map(|place| condition.measured[place])
            });
            quantity == RADIUS || measured.fold(f64::INFINITY, f64::min) == 0.0
        };
        Self {
            problem,
            covariance,
            reaches: covariance
                .errors
                .iter()
                .map(|error| quantile(0.95, error.freedom))
                .collect(),
            have_floors: (0..problem.quantities.len()).map(has_floor).collect(),
        }
    }

    /// The bands of `quantity` at the points from `first` on. A new measurement is weighted as those of `like` are.
    pub fn of(
        &self,
        model: &Linearised,
        first: usize,
        quantity: usize,
        like: &[Condition],
    ) -> Banded {
        let known = variances(like, quantity);
        let (mut values, mut bands) = (Vec::new(), [Band::default(), Band::default()]);
        let points = model.subject.points.iter().enumerate().skip(first);
        for (place, point) in points.filter(|(_, point)| point.quantity == quantity) {
            let own = model.subject.parameters.iter().zip(model.derivatives);
            let terms = own.filter_map(|(parameter, derivatives)| {
                Some((*parameter, *derivatives.get(place)?))
            });
            let (value, error) = (
                model.values[place],
                self.covariance.stderr(&Vec::from_iter(terms)),
            );
            let scatter =
                self.covariance.errors[quantity].variance * interpolated(&known, point.time);
            let edge = |shift: f64| match self.problem.quantities[quantity].shifted(value, shift) {
                _ if !shift.is_finite() => f64::NAN,
                edge if self.have_floors[quantity] && value >= 0.0 => edge.max(0.0),
                edge => edge,
            };
            for (band, scatter) in bands.iter_mut().zip([0.0, scatter]) {
                let half = self.reaches[quantity] * (error * error + scatter).sqrt();
                band.low.push(edge(-half));
                band.high.push(edge(half));
            }
            values.push(value);
        }
        let [confidence, prediction] = bands;
        Banded {
            values,
            confidence,
            prediction,
        }
    }
}

/// Each time of the data, with the mean variance there relative to that of a measurement of weight 1.
fn variances(conditions: &[Condition], quantity: usize) -> Vec<(f64, f64)> {
    let mut all = Vec::new();
    for condition in conditions {
        let variance = |place: usize| {
            (
                condition.points[place].time,
                condition.weights[place].recip(),
            )
        };
        all.extend(condition.places_of(quantity).map(variance));
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mean = |replicates: &[(f64, f64)]| {
        let total: f64 = replicates.iter().map(|(_, variance)| variance).sum();
        (replicates[0].0, total / replicates.len() as f64)
    };
    all.chunk_by(|a, b| a.0 == b.0).map(mean).collect()
}

fn interpolated(known: &[(f64, f64)], time: f64) -> f64 {
    let next = known.partition_point(|(at, _)| *at < time);
    match (known[..next].last(), known.get(next)) {
        (Some(before), Some(after)) => {
            before.1 + (after.1 - before.1) * (time - before.0) / (after.0 - before.0)
        }
        (before, after) => before.or(after).map_or(f64::NAN, |nearest| nearest.1),
    }
}
