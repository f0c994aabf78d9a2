//! How large each parameter is, according to the model.
//!
//! Bounds may be infinite and a value may be zero, so neither says. The size is the value, or if it is
//! larger the step that changes the model's values markedly.

use super::axis::Axis;
use super::jacobian::NOISE;
use super::objective::Objective;
use super::problem::{Problem, Values};
use crate::study::StudyError;

/// A marked change, as a share of a value.
const MARKED: f64 = 0.1;
/// The range of the steps that are tried.
const STEPS: [f64; 2] = [1e-15, 1e15];
/// A size that is within this factor of the right one will do.
const NEAR_ENOUGH: f64 = 30.0;

impl Objective<'_> {
    /// The size of the parameters at `places`, which share a name. The model's values at `values` are `here`.
    /// `None` if they have no effect.
    fn size(&self, places: &[usize], values: &[f64], here: &Values) -> Option<f64> {
        let (problem, free) = (self.problem, &self.problem.parameters[places[0]]);
        let by_size = |a: &f64, b: &f64| a.abs().total_cmp(&b.abs());
        let largest = places.iter().map(|place| values[*place]).max_by(by_size)?;
        // Steps lead away from zero, at which many models fail or jump.
        let is_upwards = largest > 0.0 || (largest == 0.0 && free.high >= -free.low);
        let bound = if is_upwards { free.high } else { free.low };
        let room = (bound - largest).abs();
        let change = |step: f64| {
            let mut moved = values.to_vec();
            for place in places {
                moved[*place] = (moved[*place] + step.copysign(bound)).clamp(free.low, free.high);
            }
            let there = self.at(problem.position(&moved)).ok()?.values;
            Some(problem.largest_change(here, &there))
        };
        let (mut step, mut seen) = (largest.abs().max(STEPS[0]).min(room), Vec::new());
        while let Some(change) = change(step) {
            let is_visible = change > NOISE * self.noise;
            seen.extend(is_visible.then_some((step, change)));
            if change >= MARKED || step >= room.min(STEPS[1]) {
                break;
            }
            step = (step * if is_visible { 10.0 } else { 100.0 }).min(room);
        }
        // An effect that levels off before it is marked has its size where it is half complete.
        let greatest = seen.iter().map(|(_, change)| *change).fold(0.0, f64::max);
        let enough = MARKED.min(0.5 * greatest);
        let (step, _) = seen.into_iter().find(|(_, change)| *change >= enough)?;
        Some(step.max(largest.abs()))
    }

    /// New axes through `values` for the parameters whose sizes are wrong there, with their places.
    /// Namesakes share one, so that their positions can be compared.
    pub fn better_axes(&self, values: &[f64]) -> Result<Vec<(Vec<usize>, Axis)>, StudyError> {
        let (all, objective) = (&self.problem.parameters, self.sketched().unwrap_or(*self));
        let mut groups = self.problem.namesakes();
        groups.retain(|places| !Axis::is_set_by(all[places[0]].bounds()));
        if groups.is_empty() {
            return Ok(Vec::new());
        }
        let here = match objective.at(self.problem.position(values)) {
            Ok(here) => here.values,
            Err(failure) if failure.is_interrupted() => return Err(failure),
            Err(_) => return Ok(Vec::new()),
        };
        let axes = self.pool.map(groups.len(), |group| {
            let (places, first) = (&groups[group], groups[group][0]);
            let (size, old) = (objective.size(places, values, &here)?, all[first].axis);
            let will_do = old.is_measured && (size / old.size).ln().abs() < NEAR_ENOUGH.ln();
            let axis = Axis::new(all[first].bounds(), values[first], Some(size));
            (!will_do).then(|| (places.clone(), axis))
        })?;
        Ok(axes.into_iter().flatten().collect())
    }
}

impl Problem {
    /// The most that any value differs between `here` and `there`, as a share of its size.
    fn largest_change(&self, here: &Values, there: &Values) -> f64 {
        let mut largest: f64 = 0.0;
        for ((condition, here), there) in self.conditions.iter().zip(here).zip(there) {
            for ((point, here), there) in condition.points.iter().zip(here).zip(there) {
                let size = self.quantities[point.quantity].size(*here);
                largest = largest.max((there - here).abs() / size);
            }
        }
        largest
    }
}
