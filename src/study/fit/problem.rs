//! The data, the tissues, and the cost of a model's values.
//!
//! Quantity j has nⱼ points besides its absences, a weighted sum of squares Sⱼ, and an unknown variance.
//! With the variances at their most likely, −2 ln L = N ln(C/N) + constant, where C/N is the geometric mean of Sⱼ/nⱼ over all
//! N points. C is the cost. For one quantity it is the sum of squares, and for several it serves as one.

use serde::{Deserialize, Serialize};

use super::parameter::Parameter;
use super::quantity::{Point, Quantity};
use crate::model::{ModelError, Settings, Tissue};

/// Of several quantities, none counts as fitted more closely than this share of its size.
/// Otherwise one that is fitted exactly would make the cost zero.
pub(super) const CLOSEST: f64 = 1e-5;

/// The measurements of one tissue, in order of time and then of quantity.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Condition {
    /// How users refer to it: "0.5".
    pub key: String,
    /// How a figure shows it: "agarose = 0.5".
    pub label: String,
    /// The label of the conditions that it is drawn with, if they fall into groups.
    pub treatment: String,
    /// With the values read from columns, but not the fitted ones.
    pub tissue: Tissue,
    /// The places of the parameters that it has, in order.
    pub parameters: Vec<usize>,
    pub points: Vec<Point>,
    pub measured: Vec<f64>,
    pub weights: Vec<f64>,
    /// The row of the table that each point came from.
    #[serde(skip)]
    pub rows: Vec<usize>,
}

impl Condition {
    /// " for agarose = 0.5", to go in a sentence.
    pub fn aside(&self) -> String {
        if self.label.is_empty() {
            String::new()
        } else {
            format!(" for {}", self.label)
        }
    }

    /// The places of the points of one quantity.
    pub fn places_of(&self, quantity: usize) -> impl Iterator<Item = usize> {
        (0..self.points.len()).filter(move |place| self.points[*place].quantity == quantity)
    }

    pub fn first_time(&self) -> f64 {
        self.points[0].time
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Problem {
    /// The radius, and then each observed column.
    pub quantities: Vec<Quantity>,
    pub conditions: Vec<Condition>,
    pub parameters: Vec<Parameter>,
    pub tol: f64,
    pub time_label: String,
}

/// A number for each point of each condition. A model's values may run on past the data.
pub(super) type Values = Vec<Vec<f64>>;

impl Problem {
    /// Works out what the quantities keep of their data.
    pub fn tally(&mut self) {
        for quantity in &mut self.quantities {
            (quantity.points, quantity.magnitude) = (0, 0.0);
        }
        for condition in &self.conditions {
            for (place, point) in condition.points.iter().enumerate() {
                let quantity = &mut self.quantities[point.quantity];
                let size = match quantity.is_relative {
                    true => 1.0,
                    false => quantity.size(condition.measured[place]),
                };
                quantity.points += 1;
                quantity.magnitude += condition.weights[place] * size * size;
            }
        }
    }

    pub fn points(&self) -> usize {
        self.quantities.iter().map(|quantity| quantity.points).sum()
    }

    /// N.
    pub fn count(&self) -> f64 {
        self.quantities.iter().map(Quantity::count).sum()
    }

    /// For each quantity, how many of its zeros the model gives exactly, or with no `fitted` values might give.
    pub fn certain_zeros(&self, fitted: Option<&Values>) -> Vec<usize> {
        let mut counts = vec![0; self.quantities.len()];
        for (owner, condition) in self.conditions.iter().enumerate() {
            for (place, point) in condition.points.iter().enumerate() {
                let is_given = fitted.is_none_or(|fitted| fitted[owner][place] == 0.0);
                counts[point.quantity] += usize::from(is_given && condition.measured[place] == 0.0);
            }
        }
        counts
    }

    /// Takes all the zeros of a quantity as absences if any is certain, and says whether that changes the cost.
    /// To leave out the certain ones alone would make the cost leap whenever an onset passed a time of the data.
    pub fn discount_zeros(&mut self, fitted: Option<&Values>) -> bool {
        let counts = (self.certain_zeros(None).into_iter()).zip(self.certain_zeros(fitted));
        let mut is_changed = false;
        for (quantity, (all, certain)) in self.quantities.iter_mut().zip(counts) {
            let absences = if certain > 0 { all } else { 0 };
            is_changed |= std::mem::replace(&mut quantity.absences, absences) != absences;
        }
        is_changed && self.has_several()
    }

    /// The places of the quantities that have data.
    pub fn measured(&self) -> impl Iterator<Item = usize> {
        (0..self.quantities.len()).filter(|place| self.quantities[*place].points > 0)
    }

    /// Whether there is more than one size of error to estimate.
    pub fn has_several(&self) -> bool {
        self.measured().count() > 1
    }

    /// Whether it needs more of a run than the radius.
    pub fn is_observing(&self) -> bool {
        self.quantities.len() > 1
    }

    /// The conditions that each parameter belongs to.
    pub fn owners(&self) -> Vec<Vec<usize>> {
        let mut owners = vec![Vec::new(); self.parameters.len()];
        for (place, condition) in self.conditions.iter().enumerate() {
            for parameter in &condition.parameters {
                owners[*parameter].push(place);
            }
        }
        owners
    }

    /// The parameter of `condition` that is called `name`.
    pub fn parameter_of(&self, condition: &Condition, name: &str) -> Option<&Parameter> {
        let mut own = condition
            .parameters
            .iter()
            .map(|own| &self.parameters[*own]);
        own.find(|parameter| parameter.name == name)
    }

    /// The places of the parameters, with those of one name together.
    pub fn namesakes(&self) -> Vec<Vec<usize>> {
        let (all, places) = (&self.parameters, Vec::from_iter(0..self.parameters.len()));
        let groups = places.chunk_by(|a, b| all[*a].name == all[*b].name);
        groups.map(<[usize]>::to_vec).collect()
    }

    pub fn position(&self, values: &[f64]) -> Vec<f64> {
        let all = self.parameters.iter().zip(values);
        all.map(|(free, value)| free.position(*value)).collect()
    }

    pub fn values(&self, position: &[f64]) -> Vec<f64> {
        let all = self.parameters.iter().zip(position);
        all.map(|(free, at)| free.value(*at)).collect()
    }

    /// The tissue's own values, with the middle of the likely ones for any that is outside its bounds.
    pub fn own_values(&self) -> Vec<f64> {
        let value = |(free, owners): (&Parameter, Vec<usize>)| {
            let own = self.conditions[owners[0]].tissue.number(&free.name);
            own.filter(|own| own.is_finite() && (free.low..=free.high).contains(own))
                .unwrap_or_else(|| free.value(free.nearby(0.5)))
        };
        self.parameters
            .iter()
            .zip(self.owners())
            .map(value)
            .collect()
    }

    /// `tissue` with each of `parameters` set to the `value` of its place.
    pub fn fill(
        &self,
        tissue: &Tissue,
        parameters: &[usize],
        value: &dyn Fn(usize) -> f64,
    ) -> Result<Tissue, ModelError> {
        tissue.copy(parameters.iter().fold(Settings::new(), |so_far, place| {
            so_far.set(&self.parameters[*place].name, value(*place))
        }))
    }

    /// Fitted less measured, on the scale on which errors are normal, with no weighting.
    pub fn misses(&self, condition: usize, fitted: &[f64]) -> impl Iterator<Item = f64> {
        let condition = &self.conditions[condition];
        let all = condition.points.iter().zip(&condition.measured).zip(fitted);
        all.map(|((point, seen), fitted)| {
            let quantity = &self.quantities[point.quantity];
            quantity.scaled(*fitted) - quantity.scaled(*seen)
        })
    }

    /// Sⱼ for each quantity. Of several, none counts as closer than the share `closest` of its size.
    pub fn squares(&self, fitted: &Values, closest: f64) -> Vec<f64> {
        let closest = if self.has_several() { closest } else { 0.0 };
        let mut squares = self.squares_of_error(closest);
        for (place, (condition, fitted)) in self.conditions.iter().zip(fitted).enumerate() {
            let weighted = condition.points.iter().zip(&condition.weights);
            for ((point, weight), miss) in weighted.zip(self.misses(place, fitted)) {
                squares[point.quantity] += weight * miss * miss;
            }
        }
        squares
    }

    fn squares_of_error(&self, share: f64) -> Vec<f64> {
        let of = |quantity: &Quantity| quantity.magnitude * share * share;
        self.quantities.iter().map(of).collect()
    }

    /// C, from each Sⱼ.
    pub fn combined(&self, squares: &[f64]) -> f64 {
        if !self.has_several() {
            return squares.iter().sum();
        }
        let total = self.count();
        let term = |place: usize| {
            let count = self.quantities[place].count();
            count / total * (squares[place] / count).ln()
        };
        total * self.measured().map(term).sum::<f64>().exp()
    }

    /// wⱼ = ∂C/∂Sⱼ. The sum of wⱼSⱼ touches C here and lies above it elsewhere, so a step that lowers it lowers C.
    pub fn balance(&self, squares: &[f64]) -> Vec<f64> {
        let mean = self.combined(squares) / self.count();
        let factor = |(quantity, square): (&Quantity, &f64)| match quantity.points {
            1.. if self.has_several() => mean * quantity.count() / square,
            _ => 1.0,
        };
        self.quantities.iter().zip(squares).map(factor).collect()
    }

    pub fn cost(&self, fitted: &Values) -> f64 {
        self.combined(&self.squares(fitted, CLOSEST))
    }

    /// The cost of missing every measurement by the same small share of its size.
    pub fn cost_of_error(&self, share: f64) -> f64 {
        self.combined(&self.squares_of_error(share))
    }

    /// Whether `cost` is well above what the solver's error alone would give.
    pub fn has_scatter(&self, cost: f64) -> bool {
        cost > self.cost_of_error(1e-4)
    }

    /// A tolerance at which the solver's error is negligible beside the scatter that gives `cost`.
    pub fn tolerance_for(&self, cost: f64) -> f64 {
        let scatter = (cost / self.cost_of_error(1.0)).sqrt();
        (2e-5 * scatter).min(1e-6).max(self.tol)
    }
}
