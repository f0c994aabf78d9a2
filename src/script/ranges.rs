//! Ranges of whole numbers, with or without a step.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use rhai::Dynamic;

/// `range(from, to, step)` for integers. Rhai does not export its own type, so no function could read that.
#[derive(Clone, Copy)]
pub(super) struct Stepped {
    next: i128,
    end: i128,
    step: i128,
}

impl Stepped {
    /// `step` must not be zero.
    pub fn new(from: i64, to: i64, step: i64) -> Self {
        Self {
            next: from.into(),
            end: to.into(),
            step: step.into(),
        }
    }

    /// `value`, if it is a range of any kind.
    pub fn of(value: &Dynamic) -> Option<Self> {
        if let Some(range) = value.read_lock::<Range<i64>>() {
            return Some(Self::new(range.start, range.end, 1));
        }
        if let Some(range) = value.read_lock::<RangeInclusive<i64>>() {
            return Some(Self::new(*range.start(), range.end().saturating_add(1), 1));
        }
        value.read_lock::<Self>().map(|range| *range)
    }

    /// How many numbers are still to come.
    pub fn left(self) -> i128 {
        ((self.end - self.next + self.step - self.step.signum()) / self.step).max(0)
    }
}

impl fmt::Display for Stepped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "range({}, {}, {})", self.next, self.end, self.step)
    }
}

impl Iterator for Stepped {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        let own =
            Some(self.next).filter(|next| (self.end - next).signum() == self.step.signum())?;
        self.next += self.step;
        own.try_into().ok()
    }
}
