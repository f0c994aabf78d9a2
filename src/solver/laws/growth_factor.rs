//! The quasi-steady growth factor: L² ∇²c = c, with c given at the surface.
//!
//! It is c(R) F(r/L) / F(R/L), where F(x) is sinh(x)/x in a spheroid and I₀(x) in a disc.

use std::f64::consts::TAU;

use crate::model::Geometry;
use crate::solver::numeric::Lanes;

/// Above this the asymptotic series for I₀ is good to rounding.
const LARGE: f64 = 20.0;

/// The profile at one instant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GrowthFactor {
    geometry: Geometry,
    per_length: f64,
    radius: f64,
    pub(crate) surface: f64,
    /// e^(−R/L), and the reciprocal of that times F(R/L).
    surface_decay: f64,
    per_surface_shape: f64,
}

/// e⁻ˣ I(x) for the modified Bessel function of order 0 or 1.
fn scaled_bessel(order: f64, x: f64) -> f64 {
    let (mut term, mut sum, mut k): (f64, f64, f64) = (1.0, 1.0, 1.0);
    while term.abs() > 1e-17 * sum && k < 2.0 * LARGE {
        term *= if x < LARGE {
            x * x / (4.0 * k * (k + order))
        } else {
            ((2.0 * k - 1.0).powi(2) - 4.0 * order) / (8.0 * k * x)
        };
        sum += term;
        k += 1.0;
    }
    if x < LARGE {
        sum * (-x).exp() * if order > 0.0 { x / 2.0 } else { 1.0 }
    } else {
        sum / (TAU * x).sqrt()
    }
}

/// e⁻ˣ F(x), which cannot overflow.
#[inline(always)]
fn shape(geometry: Geometry, x: Lanes) -> Lanes {
    match geometry {
        Geometry::Spheroid => {
            let decay = (x * -2.0).map(|x| if x < -50.0 { -50.0 } else { x }).exp();
            let direct = (1.0 - decay) / (x * 2.0);
            let series = 1.0 - x * (1.0 - x * (2.0 / 3.0 - x * (1.0 / 3.0 - x * (2.0 / 15.0))));
            Lanes::from_fn(|i| if x[i] < 3e-3 { series[i] } else { direct[i] })
        }
        Geometry::Disc if x.peak() < LARGE => {
            let quarter = x * x * 0.25;
            let terms = 9 + (1.4 * x.peak()) as usize;
            let mut sum = Lanes::ONE;
            for k in (1..=terms).rev() {
                sum = 1.0 + sum * (quarter * (1.0 / (k * k) as f64));
            }
            sum * (-x).exp()
        }
        Geometry::Disc => x.map(|x| scaled_bessel(0.0, x)),
    }
}

/// F′(x)/F(x).
fn log_slope(geometry: Geometry, x: f64) -> f64 {
    match geometry {
        Geometry::Spheroid if x < 1e-3 => x / 3.0,
        Geometry::Spheroid => 1.0 + 2.0 / (2.0 * x).exp_m1() - 1.0 / x,
        Geometry::Disc => scaled_bessel(1.0, x) / scaled_bessel(0.0, x),
    }
}

impl GrowthFactor {
    #[inline(always)]
    pub(crate) fn new(geometry: Geometry, length: f64, radius: f64, surface: f64) -> Self {
        let (x, surface_decay) = (radius / length, (-radius / length).exp());
        let per_surface_shape = match geometry {
            Geometry::Spheroid if x > 0.1 => 2.0 * x / (1.0 - surface_decay * surface_decay),
            _ => 1.0 / shape(geometry, Lanes::splat(x))[0],
        };
        Self {
            geometry,
            per_length: 1.0 / length,
            radius,
            surface,
            surface_decay,
            per_surface_shape,
        }
    }

    pub(crate) fn for_radius(&self, radius: f64) -> Self {
        Self::new(self.geometry, 1.0 / self.per_length, radius, self.surface)
    }

    /// Whether points from `inner` to `outer` are too far apart to be sure of the rim that c reaches.
    pub(super) fn could_hide_rim(&self, inner: f64, outer: f64) -> bool {
        outer - inner > 4.0 / self.per_length + 0.9 * (self.radius - outer)
    }

    /// c/c(R) at the radii `r`.
    #[inline(always)]
    pub(crate) fn fraction(&self, r: Lanes) -> Lanes {
        let x = r * self.per_length;
        if self.geometry == Geometry::Spheroid && self.surface_decay > 1e-100 {
            // One exponential serves for both halves of sinh.
            let (rising, square) = (x.exp(), x * x);
            let (direct, series) = (
                (rising * rising - 1.0) / (rising * x * 2.0),
                1.0 + square * (1.0 / 6.0 + square * (1.0 / 120.0)),
            );
            return Lanes::from_fn(|i| if x[i] < 1e-2 { series[i] } else { direct[i] })
                * (self.surface_decay * self.per_surface_shape);
        }
        let depth =
            ((r - self.radius) * self.per_length).map(|x| if x < -690.0 { -690.0 } else { x });
        shape(self.geometry, x) * depth.exp() * self.per_surface_shape
    }

    /// ∂ ln c/∂r at the radii `r`, and ∂ ln c/∂R.
    pub(crate) fn log_slopes(&self, r: Lanes) -> (Lanes, f64) {
        let slope = |r: f64| log_slope(self.geometry, r * self.per_length) * self.per_length;
        (r.map(slope), -slope(self.radius))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bessel_values_match_tables() {
        assert!((scaled_bessel(0.0, 1.0) * 1f64.exp() - 1.266_065_877_752_008_4).abs() < 1e-14);
        assert!((scaled_bessel(1.0, 1.0) * 1f64.exp() - 0.565_159_103_992_485).abs() < 1e-14);
        for order in [0.0, 1.0] {
            assert!(
                (scaled_bessel(order, LARGE.next_down()) / scaled_bessel(order, LARGE) - 1.0).abs()
                    < 1e-14
            );
        }
        for x in [0.0, 0.7, 2.1, 5.0, 12.0, 19.9] {
            assert!(
                (shape(Geometry::Disc, Lanes::splat(x))[0] / scaled_bessel(0.0, x) - 1.0).abs()
                    < 1e-14,
                "{x}"
            );
        }
    }

    #[test]
    fn a_very_thin_rim_does_not_overflow() {
        for geometry in [Geometry::Spheroid, Geometry::Disc] {
            let profile = GrowthFactor::new(geometry, 1.0, 1e6, 1.0);
            assert!((profile.fraction(Lanes::splat(1e6 - 1.0))[0] * 1f64.exp() - 1.0).abs() < 2e-6);
            assert!(profile.fraction(Lanes::ZERO)[0] < 1e-290);
        }
    }
}
