//! A script's array of numbers.

use std::ops::Deref;
use std::sync::Arc;

use ndarray::Array1;

use crate::support::text::significant;

/// An array longer than this prints as a summary.
const SHOWN_IN_FULL: usize = 12;

/// A script's numeric array. Clones share the numbers. It reads as a slice.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Numbers(Arc<Vec<f64>>);

impl Deref for Numbers {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl From<Vec<f64>> for Numbers {
    fn from(values: Vec<f64>) -> Self {
        Self(Arc::new(values))
    }
}

impl From<Arc<Vec<f64>>> for Numbers {
    fn from(values: Arc<Vec<f64>>) -> Self {
        Self(values)
    }
}

impl From<Array1<f64>> for Numbers {
    fn from(values: Array1<f64>) -> Self {
        values.into_iter().collect()
    }
}

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl IntoIterator for Numbers {
    type Item = f64;
    type IntoIter = Box<dyn Iterator<Item = f64>>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new((0..self.len()).map(move |index| self[index]))
    }
}

impl Numbers {
    pub fn set(&mut self, place: usize, value: f64) {
        Arc::make_mut(&mut self.0)[place] = value;
    }

    pub fn push(&mut self, value: f64) {
        Arc::make_mut(&mut self.0).push(value);
    }

    pub fn summary(&self) -> String {
        let listed = |part: &[f64]| {
            part.iter()
                .map(|number| significant(*number, 6))
                .collect::<Vec<_>>()
                .join(", ")
        };
        if self.len() <= SHOWN_IN_FULL {
            return format!("[{}]", listed(self));
        }
        let (first, last) = (listed(&self[..3]), listed(&self[self.len() - 3..]));
        let extreme = |pick| significant(self.iter().copied().fold(f64::NAN, pick), 6);
        let (least, greatest) = (extreme(f64::min as fn(f64, f64) -> f64), extreme(f64::max));
        let missing = match self.iter().filter(|number| number.is_nan()).count() {
            0 => String::new(),
            count => format!(", {count} NaN"),
        };
        format!(
            "[{first}, …, {last}] ({} numbers, min {least}, max {greatest}{missing})",
            self.len()
        )
    }
}

/// `value` as an integer, if it is a whole number small enough to be exact.
pub(super) fn as_whole(value: f64) -> Option<i64> {
    (value.fract() == 0.0 && value.abs() <= 2f64.powi(53)).then_some(value as i64)
}
