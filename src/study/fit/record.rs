//! All that a fit is made from. This is the layout of a saved one.

use serde::{Deserialize, Serialize};

use super::bands::Banded;
use super::covariance::{ErrorSize, Information};
use super::numbers;
use super::problem::{Condition, Problem, Values};
use super::quantity::RADIUS;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::study) struct Record {
    pub(super) problem: Problem,
    pub(super) values: Vec<f64>,
    #[serde(with = "numbers")]
    pub(super) stderr: Vec<f64>,
    /// Row after row.
    #[serde(with = "numbers")]
    pub(super) correlations: Vec<f64>,
    /// For each parameter, the rise in the cost that is one standard error's worth.
    #[serde(with = "numbers")]
    pub(super) variances: Vec<f64>,
    pub(super) freedom: usize,
    /// One for each quantity.
    pub(super) errors: Vec<ErrorSize>,
    /// Version 1 did not keep this. Its key is not the former one, so that an Auxo that knows no axes works it out again.
    #[serde(rename = "information_on_axes")]
    pub(super) information: Option<Information>,
    #[serde(rename = "information", skip_serializing)]
    pub(super) former_information: Option<Information>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
    pub(super) search: Search,
    /// The model's values at the data.
    pub(super) fitted: Values,
    pub(super) traced: Vec<Traced>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Search {
    pub starts: usize,
    pub seed: u64,
    /// How many starts led to the best cost.
    pub agreeing: usize,
    #[serde(default)]
    pub is_unconverged: bool,
    /// Other minima that the data can hardly tell from the best.
    #[serde(default, rename = "rivals")]
    pub local_minima: Vec<LocalMinimum>,
}

/// Where another descent ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct LocalMinimum {
    pub values: Vec<f64>,
    /// Its cost above the best, over the variance.
    pub excess: f64,
}

/// One condition's curves, dense enough to plot.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Traced {
    pub times: Vec<f64>,
    /// One for each quantity.
    pub curves: Vec<Banded>,
}

impl Problem {
    fn is_sound(&self) -> bool {
        let is_whole = |condition: &Condition| {
            let count = condition.points.len();
            count > 0
                && [condition.measured.len(), condition.weights.len()] == [count; 2]
                && condition.points.is_sorted_by(|a, b| a.time <= b.time)
                && condition
                    .points
                    .iter()
                    .all(|point| point.quantity < self.quantities.len())
                && condition
                    .places_of(RADIUS)
                    .all(|place| condition.measured[place] > 0.0)
                && condition.weights.iter().all(|weight| *weight > 0.0)
                && condition.parameters.is_sorted_by(|a, b| a < b)
                && condition
                    .parameters
                    .iter()
                    .all(|own| *own < self.parameters.len())
        };
        let mut labels = std::collections::HashSet::new();
        !self.parameters.is_empty()
            && self.conditions.iter().all(is_whole)
            && self.owners().iter().all(|owners| !owners.is_empty())
            && self
                .parameters
                .iter()
                .all(|free| free.low < free.high && labels.insert(free.label()))
            && self.tol > 0.0
    }
}

impl Record {
    pub(super) fn is_sound(&self) -> bool {
        let problem = &self.problem;
        let (count, quantities) = (problem.parameters.len(), problem.quantities.len());
        let points: usize = self.fitted.iter().map(Vec::len).sum();
        let is_traced = |traced: &Traced| {
            let mut lists = traced.curves.iter().flat_map(Banded::lists);
            traced.curves.len() == quantities && lists.all(|list| list.len() == traced.times.len())
        };
        let lengths = problem
            .conditions
            .iter()
            .map(|condition| condition.points.len());
        problem.is_sound()
            && [
                self.values.len(),
                self.stderr.len(),
                self.variances.len(),
                self.notes.len(),
            ] == [count; 4]
            && self
                .search
                .local_minima
                .iter()
                .all(|minimum| minimum.values.len() == count)
            && self.correlations.len() == count * count
            && self.errors.len() == quantities
            && lengths.eq(self.fitted.iter().map(Vec::len))
            && self.traced.len() == problem.conditions.len()
            && self.traced.iter().all(is_traced)
            && count.max(self.freedom) <= points
    }

    pub(super) fn position(&self) -> Vec<f64> {
        self.problem.position(&self.values)
    }

    pub(super) fn cost(&self) -> f64 {
        self.problem.cost(&self.fitted)
    }
}
