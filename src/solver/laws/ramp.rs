//! Jumps as very narrow ramps.
//!
//! A ramp makes the law continuous, so its derivative says how the switch moves. It also gives an
//! answer where growth holds the tissue at a threshold, and neither side's rate would do.

use super::InputSet;
use crate::model::{Binary, Comparison, Input, Term, Unary};
use crate::solver::numeric::Lanes;

/// How wide ramps are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Softening {
    /// The width as a fraction of the threshold. Zero leaves jumps as they are.
    pub(crate) width: f64,
    /// The same for thresholds of stress or density.
    pub(crate) stress_width: f64,
    /// A typical size for each input, which stands in when the threshold is zero or varies.
    pub(crate) typical: [f64; Input::ALL.len()],
}

impl Softening {
    pub(crate) const NONE: Self = Self {
        width: 0.0,
        stress_width: 0.0,
        typical: [1.0; Input::ALL.len()],
    };

    /// For each term, the reciprocal of its ramp's width, or zero if it has none.
    pub(super) fn steepness(&self, terms: &[Term], uses: &[InputSet]) -> Vec<f64> {
        let mut sizes: Vec<f64> = Vec::with_capacity(terms.len());
        for term in terms {
            sizes.push(match *term {
                Term::Constant(value) => value.abs(),
                Term::Argument(input) => self.typical[input],
                Term::Unary(Unary::Neg | Unary::Abs, a) => sizes[a],
                Term::Binary(Binary::Add | Binary::Sub | Binary::Min | Binary::Max, a, b)
                | Term::Select(_, a, b) => sizes[a].max(sizes[b]),
                Term::Binary(function @ (Binary::Mul | Binary::Div | Binary::Pow), a, b) => {
                    function.evaluate(sizes[a], sizes[b])
                }
                _ => 1.0,
            });
        }
        let steepness = |(term, uses): (&Term, &InputSet)| {
            let &Term::Compare(comparison, a, b) = term else {
                return 0.0;
            };
            // The run stops and restarts at a switch in time alone.
            if uses.is_only(Input::Time)
                || matches!(comparison, Comparison::Equal | Comparison::NotEqual)
            {
                return 0.0;
            }
            let threshold = [a, b]
                .into_iter()
                .find(|side| matches!(terms[*side], Term::Constant(value) if value != 0.0));
            let size = threshold.map_or(sizes[a].max(sizes[b]), |side| sizes[side]);
            let width = size
                * if uses.has_stress() {
                    self.stress_width
                } else {
                    self.width
                };
            if width.is_normal() { 1.0 / width } else { 0.0 }
        };
        terms.iter().zip(uses).map(steepness).collect()
    }
}

/// +1 if the comparison is met by raising its left side, and −1 if by lowering it.
pub(super) fn direction(comparison: Comparison) -> f64 {
    if matches!(comparison, Comparison::Less | Comparison::LessOrEqual) {
        -1.0
    } else {
        1.0
    }
}

/// How far the comparison holds, from 0 to 1. It is exact where the two sides are equal.
#[inline(always)]
pub(super) fn ramp(comparison: Comparison, a: Lanes, b: Lanes, steepness: f64) -> Lanes {
    let at_equality = f64::from(comparison.holds(0.0, 0.0));
    let rise = (a - b) * (direction(comparison) * steepness) + at_equality;
    rise.map(
        #[inline(always)]
        |x| {
            if x >= 1.0 {
                1.0
            } else if x > 0.0 {
                x
            } else {
                0.0
            }
        },
    )
}

/// `then` and `otherwise` mixed by a condition that may be partly met.
#[inline(always)]
pub(super) fn blend(condition: f64, then: f64, otherwise: f64) -> f64 {
    if condition == 0.0 {
        otherwise
    } else if !(condition > 0.0 && condition < 1.0 && otherwise.is_finite()) {
        then
    } else if then.is_finite() {
        otherwise + condition * (then - otherwise)
    } else {
        otherwise
    }
}
