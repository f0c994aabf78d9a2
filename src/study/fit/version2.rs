//! Fits saved without axes, in which a position was a share of the distance between the bounds.

use super::axis::Axis;
use super::parameter::Parameter;
use super::record::Record;

/// The derivative of `value` with respect to that share.
fn former_rate(&Parameter { low, high, .. }: &Parameter, value: f64) -> f64 {
    if low > 0.0 && high >= 5.0 * low {
        value * (high.ln() - low.ln())
    } else {
        high - low
    }
}

impl Record {
    /// Gives an axis to each parameter that has none, and restates the information along those.
    pub(super) fn add_axes(&mut self) {
        let mut factors = Vec::new();
        for (place, free) in self.problem.parameters.iter_mut().enumerate() {
            let (value, stderr) = (self.values[place], self.stderr[place]);
            if !free.axis.is_sound() {
                let size = Some(value.abs().max(stderr)).filter(|size| size.is_normal());
                free.axis = Axis::new(free.bounds(), value, size);
            }
            factors.push(free.axis.rate(value) / former_rate(free, value));
        }
        if let Some(former) = self.former_information.take() {
            self.information = Some(former.rescaled(&factors));
        }
    }
}
