//! The coordinate along which a parameter is searched: its position.
//!
//! The value is knee × sinh(u), which is linear near zero and logarithmic far from it, and the position is
//! linear in u. One unit of position spans the bounds if they suit the parameter's size, and otherwise
//! the values of about that size. So a step or a distance means the same whatever the bounds are.

use serde::{Deserialize, Serialize};

/// The knee as a multiple of the size, and the most of u that one unit spans, for bounds that hold zero.
const LINEAR: (f64, f64) = (3.0, 3.0);
/// The same for bounds that do not.
const LOGARITHMIC: (f64, f64) = (0.01, 10.0);
/// Beyond bounds of zero and infinity, starts are tried this many times below and above the size.
const SPREAD: f64 = 1e4;
/// The same if the size is only a guess.
const BLIND_SPREAD: f64 = 1e12;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Axis {
    /// The value at position zero.
    origin: f64,
    knee: f64,
    /// The change in u over one unit of position.
    unit: f64,
    /// The order of magnitude of the values that matter.
    pub size: f64,
    /// Whether the model itself showed that size.
    pub is_measured: bool,
}

/// The least and the greatest magnitude within `bounds`.
fn magnitudes([low, high]: [f64; 2]) -> [f64; 2] {
    [0_f64.clamp(low, high).abs(), low.abs().max(high.abs())]
}

impl Axis {
    /// Whether `bounds` alone say how large a parameter is.
    pub fn is_set_by(bounds: [f64; 2]) -> bool {
        let [least, most] = magnitudes(bounds);
        (most / least).ln() < LOGARITHMIC.1
    }

    /// An axis through `origin`, which is within `bounds`. With no measured `size`, it is that of the origin.
    pub fn new(bounds: [f64; 2], origin: f64, size: Option<f64>) -> Self {
        let [least, most] = magnitudes(bounds);
        let is_measured = size.is_some();
        let size = match size {
            _ if Self::is_set_by(bounds) => least,
            Some(size) => size,
            None if origin == 0.0 => most.min(1.0),
            None => origin.abs(),
        };
        let (share, widest) = if least > 0.0 { LOGARITHMIC } else { LINEAR };
        let knee = share * size;
        let [low, high] = bounds.map(|bound| (bound / knee).asinh());
        Self {
            origin,
            knee,
            unit: (high - low).min(widest),
            size,
            is_measured,
        }
    }

    pub fn is_sound(&self) -> bool {
        self.origin.is_finite() && self.knee > 0.0 && self.unit > 0.0
    }

    fn u(&self, value: f64) -> f64 {
        (value / self.knee).asinh()
    }

    pub fn position(&self, value: f64) -> f64 {
        (self.u(value) - self.u(self.origin)) / self.unit
    }

    pub fn value(&self, position: f64) -> f64 {
        // A start is tried exactly as it was given.
        if position == 0.0 {
            return self.origin;
        }
        let value = self.knee * (self.u(self.origin) + position * self.unit).sinh();
        value.clamp(f64::MIN, f64::MAX)
    }

    /// The derivative of the value with respect to the position.
    pub fn rate(&self, value: f64) -> f64 {
        self.knee.hypot(value) * self.unit
    }

    /// The value at `share` of the way through the orders of magnitude within `bounds`.
    pub fn among_decades(&self, bounds: [f64; 2], share: f64) -> f64 {
        let (bound, share) = match bounds {
            [low, high] if low >= 0.0 => (high, share),
            [low, high] if high <= 0.0 => (low, share),
            [low, _] if share < 0.5 => (low, 2.0 * share),
            [_, high] => (high, 2.0 * share - 1.0),
        };
        let spread = if self.is_measured {
            SPREAD
        } else {
            BLIND_SPREAD
        };
        let most = match bound.abs() {
            f64::INFINITY => self.size * spread,
            most => most.min(self.size * BLIND_SPREAD),
        };
        let least = match magnitudes(bounds)[0] {
            0.0 => self.size.min(most) / spread,
            least => least.max(self.size / BLIND_SPREAD),
        };
        (least * (most / least).powf(share)).copysign(bound)
    }
}
