//! How far an operand may move before a function of it could do something that samples would miss.

use std::f64::consts::FRAC_PI_2;

use super::interval::Interval;
use crate::model::{Binary, Term, Unary};

/// The highest whole power that counts as smooth however far its base moves.
pub(super) const LOW_DEGREE: f64 = 4.0;

/// Whether a term that has no switch is close to a polynomial of low degree while its operands stay within `bounds`.
///
/// An exponent or an angle may move by `reach`. Any other operand may move by half that many times
/// its distance from the nearest singularity.
#[inline(always)]
pub(super) fn is_near_polynomial(term: &Term, bounds: &[Interval], reach: f64) -> bool {
    let keeps_clear = |x: Interval, distance: f64| x.width() <= 0.5 * reach * distance;
    match *term {
        Term::Unary(function, a) => {
            let x = bounds[a];
            match function {
                Unary::Exp | Unary::ExpM1 | Unary::Sinh | Unary::Cosh | Unary::Sin | Unary::Cos => {
                    x.width() <= reach
                }
                Unary::Sqrt | Unary::Cbrt | Unary::Ln | Unary::Log10 | Unary::Log2 => {
                    keeps_clear(x, x.distance(0.0))
                }
                Unary::Ln1p => keeps_clear(x, x.distance(-1.0)),
                Unary::Asin | Unary::Acos | Unary::Atanh | Unary::Acosh => {
                    keeps_clear(x, x.distance(1.0).min(x.distance(-1.0)))
                }
                Unary::Atan | Unary::Asinh | Unary::Erf | Unary::Erfc => {
                    keeps_clear(x, x.distance(0.0).max(1.0))
                }
                Unary::Tanh => keeps_clear(x, x.distance(0.0).max(FRAC_PI_2)),
                Unary::Tan => keeps_clear(x, x.unary(Unary::Cos).distance(0.0)),
                Unary::Neg
                | Unary::Abs
                | Unary::Floor
                | Unary::Ceil
                | Unary::Round
                | Unary::Trunc => true,
            }
        }
        Term::Binary(function, a, b) => {
            let (x, y) = (bounds[a], bounds[b]);
            match function {
                Binary::Div => keeps_clear(y, y.distance(0.0)),
                Binary::Pow => is_smooth_power(x, y, reach),
                Binary::Atan2 | Binary::Hypot => {
                    let distance = x.distance(0.0).hypot(y.distance(0.0));
                    keeps_clear(x, distance) && keeps_clear(y, distance)
                }
                Binary::BesselI | Binary::BesselJ => x.width() == 0.0 && y.width() <= reach,
                Binary::BesselK | Binary::BesselY => {
                    x.width() == 0.0 && y.width() <= reach && keeps_clear(y, y.distance(0.0))
                }
                Binary::Add
                | Binary::Sub
                | Binary::Mul
                | Binary::Rem
                | Binary::Min
                | Binary::Max => true,
            }
        }
        _ => true,
    }
}

fn is_smooth_power(base: Interval, exponent: Interval, reach: f64) -> bool {
    let base_is_smooth = base.width() * exponent.size().max(2.0) <= reach * base.distance(0.0);
    if exponent.width() == 0.0 {
        return base_is_smooth || is_low_degree(exponent.low);
    }
    base_is_smooth && exponent.width() * base.unary(Unary::Ln).size() <= reach
}

pub(super) fn is_low_degree(exponent: f64) -> bool {
    exponent.fract() == 0.0 && (0.0..=LOW_DEGREE).contains(&exponent)
}
