//! Interval arithmetic: bounds on each operation, given bounds on its operands.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::ramp::blend;
use crate::model::{Binary, Comparison, Term, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Interval {
    pub(super) const ANYTHING: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };

    pub(super) fn point(value: f64) -> Self {
        Self {
            low: value,
            high: value,
        }
    }

    /// The least interval that holds `values`. It is NaN only if they all are.
    #[inline(always)]
    fn around<const N: usize>(values: [f64; N]) -> Self {
        let (mut hull, mut undefined) = (Self::point(values[0]), 0);
        for value in values {
            hull.low = if value < hull.low { value } else { hull.low };
            hull.high = if value > hull.high { value } else { hull.high };
            undefined += usize::from(value.is_nan());
        }
        if undefined % N == 0 {
            hull
        } else {
            Self::ANYTHING
        }
    }

    pub(super) fn width(self) -> f64 {
        // A value that stays infinite does not vary.
        if self.high > self.low {
            self.high - self.low
        } else {
            0.0
        }
    }

    /// The greatest magnitude in it.
    pub(super) fn size(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// How near it comes to `value`.
    pub(super) fn distance(self, value: f64) -> f64 {
        (self.low - value).max(value - self.high).max(0.0)
    }

    pub(super) fn clamped(self, low: f64, high: f64) -> Self {
        Self {
            low: self.low.max(low).min(high),
            high: self.high.min(high).max(low),
        }
    }

    pub(super) fn straddles(self, value: f64) -> bool {
        self.low < value && value < self.high
    }

    /// Whether it holds `phase` plus any whole number of `period`s.
    fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= (self.high - phase) / period
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.low < other.high && other.low < self.high
    }

    pub(super) fn unary(self, function: Unary) -> Self {
        let ends = Self::around([self.low, self.high].map(|x| function.evaluate(x)));
        let wave = |crest: f64| Self {
            low: if self.meets(crest + PI, TAU) {
                -1.0
            } else {
                ends.low
            },
            high: if self.meets(crest, TAU) {
                1.0
            } else {
                ends.high
            },
        };
        match function {
            Unary::Abs | Unary::Cosh if self.straddles(0.0) => Self {
                low: function.evaluate(0.0),
                ..ends
            },
            Unary::Sin => wave(FRAC_PI_2),
            Unary::Cos => wave(0.0),
            Unary::Tan if self.meets(FRAC_PI_2, PI) => Self::ANYTHING,
            _ => ends,
        }
    }

    #[inline(always)]
    fn corners(self, function: Binary, other: Self) -> Self {
        let ends = |b: f64| {
            [
                function.evaluate(self.low, b),
                function.evaluate(self.high, b),
            ]
        };
        let [first, second] = ends(other.low);
        if other.low == other.high {
            return Self::around([first, second]);
        }
        let [third, fourth] = ends(other.high);
        Self::around([first, second, third, fourth])
    }

    fn wraps(self, period: Self) -> bool {
        let turns = self.corners(Binary::Div, period).unary(Unary::Trunc);
        period.distance(0.0) == 0.0 || turns.low < turns.high
    }

    #[inline(always)]
    pub(super) fn binary(self, function: Binary, other: Self) -> Self {
        let (low, high) = match function {
            Binary::Add => (self.low + other.low, self.high + other.high),
            Binary::Sub => (self.low - other.high, self.high - other.low),
            Binary::Mul if self.low == self.high && self.low != 0.0 => {
                let (a, b) = (self.low * other.low, self.low * other.high);
                if self.low > 0.0 { (a, b) } else { (b, a) }
            }
            _ => (1.0, 0.0),
        };
        if low <= high {
            return Self { low, high };
        }
        let corners = self.corners(function, other);
        match function {
            Binary::Mul if self == Self::point(0.0) || other == Self::point(0.0) => {
                Self::point(0.0)
            }
            Binary::Div if other.low <= 0.0 && other.high >= 0.0 => Self::ANYTHING,
            Binary::Pow if self.straddles(0.0) && other.low < 0.0 => Self::ANYTHING,
            Binary::Pow if self.straddles(0.0) => Self::around([corners.low, corners.high, 0.0]),
            Binary::Rem if self.wraps(other) => {
                let period = other.unary(Unary::Abs).high;
                Self {
                    low: if self.low < 0.0 { -period } else { 0.0 },
                    high: period,
                }
            }
            Binary::Atan2 if other.low <= 0.0 => Self { low: -PI, high: PI },
            Binary::Hypot => self
                .unary(Unary::Abs)
                .corners(function, other.unary(Unary::Abs)),
            _ if function.is_bessel() && self.width() > 0.0 => Self::ANYTHING,
            Binary::BesselI if other.straddles(0.0) => {
                Self::around([corners.low, corners.high, function.evaluate(self.low, 0.0)])
            }
            // Wherever these are not monotone, neither they nor their slopes exceed one.
            Binary::BesselJ | Binary::BesselY => Self {
                low: (corners.low - 0.5 * other.width()).max(corners.low.min(-1.0)),
                high: (corners.high + 0.5 * other.width()).min(corners.high.max(1.0)),
            },
            _ => corners,
        }
    }

    pub(super) fn compare(self, comparison: Comparison, other: Self) -> Self {
        let extremes = [
            comparison.holds(self.low, other.high),
            comparison.holds(self.high, other.low),
        ];
        let at_equality = if self.overlaps(other) {
            comparison.holds(0.0, 0.0)
        } else {
            extremes[0]
        };
        Self::around([extremes[0], extremes[1], at_equality].map(f64::from))
    }

    /// Bounds on `term`, given `bounds` on the terms before it.
    #[inline(always)]
    pub(super) fn of(term: &Term, bounds: &[Self]) -> Self {
        // Spelt out, so that the commonest operations are compiled each on its own.
        match *term {
            Term::Constant(value) => Self::point(value),
            Term::Binary(Binary::Add, a, b) => bounds[a].binary(Binary::Add, bounds[b]),
            Term::Binary(Binary::Sub, a, b) => bounds[a].binary(Binary::Sub, bounds[b]),
            Term::Binary(Binary::Mul, a, b) if a != b => bounds[a].binary(Binary::Mul, bounds[b]),
            Term::Binary(Binary::Div, a, b) => bounds[a].binary(Binary::Div, bounds[b]),
            _ => Self::of_any(term, bounds),
        }
    }

    #[inline(never)]
    fn of_any(term: &Term, bounds: &[Self]) -> Self {
        match *term {
            Term::Constant(value) => Self::point(value),
            Term::Argument(_) => Self::ANYTHING,
            Term::Unary(function, a) => bounds[a].unary(function),
            Term::Binary(Binary::Mul, a, b) if a == b => {
                let size = bounds[a].unary(Unary::Abs);
                size.corners(Binary::Mul, size)
            }
            Term::Binary(function, a, b) => bounds[a].binary(function, bounds[b]),
            Term::Compare(comparison, a, b) => bounds[a].compare(comparison, bounds[b]),
            Term::Select(condition, _, b) if bounds[condition] == Self::point(0.0) => bounds[b],
            Term::Select(condition, a, _) if bounds[condition].low >= 1.0 => bounds[a],
            Term::Select(condition, a, b) => {
                let (share, a, b) = (bounds[condition], bounds[a], bounds[b]);
                let either = Self::around([a.low, a.high, b.low, b.high]);
                if share.low < 0.0 || !either.size().is_finite() {
                    return either;
                }
                let [low, high] = [share.low, share.high]
                    .map(|share| [blend(share, a.low, b.low), blend(share, a.high, b.high)]);
                Self::around([low[0], low[1], high[0], high[1]])
            }
            Term::Interpolate(ref curve, a) => {
                let (low, high) = curve.range(bounds[a].low, bounds[a].high);
                Self { low, high }
            }
        }
    }
}

/// Whether the switch at `place` could go more than one way within `bounds`.
pub(super) fn may_switch(terms: &[Term], place: usize, bounds: &[Interval]) -> bool {
    match terms[place] {
        Term::Unary(Unary::Abs, a) => bounds[a].low < 0.0 && bounds[a].high >= 0.0,
        Term::Binary(Binary::Rem, a, b) => bounds[a].wraps(bounds[b]),
        Term::Binary(_, a, b) => bounds[a].compare(Comparison::Less, bounds[b]).width() > 0.0,
        Term::Interpolate(ref curve, a) => {
            curve.piece(bounds[a].low) != curve.piece(bounds[a].high)
        }
        _ => bounds[place].width() > 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_hold_every_value_inside() {
        use {Binary::*, Unary::*};
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..3000 {
            let mut number = || 8.0 * random.f64() - 4.0;
            let [a, b] = [(); 2].map(|()| Interval::around([number(), number()]));
            let [x, y] = [a, b].map(|span| span.low + random.f64() * span.width());
            let holds = |bound: Interval, value: f64| {
                value.is_nan() || (bound.low <= value && value <= bound.high)
            };
            for function in [
                Neg, Abs, Sqrt, Exp, Ln, Sin, Cos, Tan, Cosh, Tanh, Floor, Erfc,
            ] {
                assert!(
                    holds(a.unary(function), function.evaluate(x)),
                    "{function:?} {a:?}"
                );
            }
            for function in [BesselI, BesselJ, BesselK, BesselY] {
                let order = f64::from(random.u8(..3));
                let bound = Interval::point(order).binary(function, b);
                assert!(
                    holds(bound, function.evaluate(order, y)),
                    "{function:?} {b:?}"
                );
            }
            for function in [Add, Sub, Mul, Div, Rem, Pow, Min, Max, Atan2, Hypot] {
                assert!(
                    holds(a.binary(function, b), function.evaluate(x, y)),
                    "{function:?} {a:?} {b:?}"
                );
            }
        }
    }
}
