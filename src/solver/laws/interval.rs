//! Bounds on a formula over a stretch of time, so that no pulse can hide between samples.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::model::{Binary, Comparison, Term, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Interval {
    const ANYTHING: Self = Self {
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
    fn around<const N: usize>(values: [f64; N]) -> Self {
        if values.iter().any(|value| value.is_nan()) && !values.iter().all(|value| value.is_nan()) {
            return Self::ANYTHING;
        }
        Self {
            low: values.into_iter().fold(f64::NAN, f64::min),
            high: values.into_iter().fold(f64::NAN, f64::max),
        }
    }

    pub(super) fn width(self) -> f64 {
        self.high - self.low
    }

    fn straddles(self, value: f64) -> bool {
        self.low < value && value < self.high
    }

    /// Whether it holds `phase` plus any whole number of `period`s.
    fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= (self.high - phase) / period
    }

    fn overlaps(self, other: Self) -> bool {
        self.low < other.high && other.low < self.high
    }

    fn unary(self, function: Unary) -> Self {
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

    fn corners(self, function: Binary, other: Self) -> Self {
        let (a, b) = (self, other);
        Self::around(
            [
                (a.low, b.low),
                (a.low, b.high),
                (a.high, b.low),
                (a.high, b.high),
            ]
            .map(|(a, b)| function.evaluate(a, b)),
        )
    }

    fn wraps(self, period: Self) -> bool {
        let turns = self.binary(Binary::Div, period).unary(Unary::Trunc);
        turns.low < turns.high
    }

    fn binary(self, function: Binary, other: Self) -> Self {
        let corners = self.corners(function, other);
        match function {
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
            _ => corners,
        }
    }

    fn compare(self, comparison: Comparison, other: Self) -> Self {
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
}

/// Fills `bounds` with an interval for each term, given one for each input.
pub(super) fn enclose(
    terms: &[Term],
    input: impl Fn(usize) -> Interval,
    bounds: &mut Vec<Interval>,
) {
    bounds.clear();
    for term in terms {
        bounds.push(match *term {
            Term::Constant(value) => Interval::point(value),
            Term::Argument(place) => input(place),
            Term::Unary(function, a) => bounds[a].unary(function),
            Term::Binary(Binary::Mul, a, b) if a == b => {
                bounds[a].binary(Binary::Pow, Interval::point(2.0))
            }
            Term::Binary(function, a, b) => bounds[a].binary(function, bounds[b]),
            Term::Compare(comparison, a, b) => bounds[a].compare(comparison, bounds[b]),
            Term::Select(condition, _, b) if bounds[condition] == Interval::point(0.0) => bounds[b],
            Term::Select(condition, a, _) if bounds[condition].low > 0.0 => bounds[a],
            Term::Select(_, a, b) => {
                Interval::around([bounds[a].low, bounds[a].high, bounds[b].low, bounds[b].high])
            }
            Term::Interpolate(ref curve, a) => {
                let (low, high) = curve.range(bounds[a].low, bounds[a].high);
                Interval { low, high }
            }
        });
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
            for function in [Neg, Abs, Sqrt, Exp, Ln, Sin, Cos, Tan, Cosh, Tanh, Floor] {
                assert!(
                    holds(a.unary(function), function.evaluate(x)),
                    "{function:?} {a:?}"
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
