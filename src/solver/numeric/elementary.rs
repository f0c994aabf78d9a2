//! The exponential, the logarithm and roots without branches, so that they vectorise.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

use super::Lanes;

/// ln 2 in two parts. The first has so few bits that its product with an exponent is exact.
const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// Adding 1.5 × 2⁵² rounds to a whole number, which is left in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

impl Lanes {
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        // Beyond ±700 the power of two may not be a normal number. NaN fails this test too.
        let given = self.kept();
        let ordinary = given.0.iter().fold(true, |all, x| all & (x.abs() < 700.0));
        if !ordinary {
            return given.each(f64::exp);
        }
        let rounded = (given * LOG2_E + ROUNDER).kept();
        let twos = rounded - ROUNDER;
        let x = (given - twos * LN_2_HIGH - twos * LN_2_LOW).kept();
        // The Taylor series to x¹³, grouped so that its parts run side by side.
        let x2 = x * x;
        let x4 = x2 * x2;
        let low = (x * (1.0 / 6.0) + 0.5) + x2 * (x * (1.0 / 120.0) + 1.0 / 24.0);
        let middle =
            (x * (1.0 / 5040.0) + 1.0 / 720.0) + x2 * (x * (1.0 / 362_880.0) + 1.0 / 40320.0);
        let high = (x * (1.0 / 39_916_800.0) + 1.0 / 3_628_800.0)
            + x2 * (x * (1.0 / 6_227_020_800.0) + 1.0 / 479_001_600.0);
        let series = 1.0 + (x + x2 * (low + x4 * (middle + x4 * high)));
        series
            .zip(
                rounded,
                #[inline(always)]
                |series, rounded| {
                    f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52))
                },
            )
            .kept()
    }

    #[inline(always)]
    pub(crate) fn ln(self) -> Self {
        let given = self.kept();
        if !given.is_ordinary() {
            return given.each(f64::ln);
        }
        // Split into 2ᵏ m with m between √½ and √2.
        const SHIFT: u64 = 1f64.to_bits() - FRAC_1_SQRT_2.to_bits();
        const FRACTION: u64 = (1 << 52) - 1;
        let twos = given.map(
            #[inline(always)]
            |x| f64::from_bits(ROUNDER.to_bits() | (x.to_bits().wrapping_add(SHIFT) >> 52)),
        ) - (ROUNDER + 1023.0);
        let m = given.map(
            #[inline(always)]
            |x| {
                f64::from_bits(
                    (x.to_bits().wrapping_add(SHIFT) & FRACTION)
                        .wrapping_add(FRAC_1_SQRT_2.to_bits()),
                )
            },
        );
        // ln m = 2 artanh u = 2 (u + u³/3 + ...).
        let u = ((m - 1.0) / (m + 1.0)).kept();
        let u2 = u * u;
        let u4 = u2 * u2;
        let u8 = u4 * u4;
        let low = (u2 * (1.0 / 5.0) + 1.0 / 3.0) + u4 * (u2 * (1.0 / 9.0) + 1.0 / 7.0);
        let high = (u2 * (1.0 / 13.0) + 1.0 / 11.0) + u4 * (u2 * (1.0 / 17.0) + 1.0 / 15.0);
        let series = u + u * u2 * (low + u8 * (high + u8 * (1.0 / 19.0)));
        (twos * LN_2_HIGH + (series * 2.0 + twos * LN_2_LOW)).kept()
    }

    /// The square root if `dimension` is 2, and else the cube root. A negative number gives NaN.
    #[inline(always)]
    pub(crate) fn root(self, dimension: f64) -> Self {
        let given = self.kept();
        if dimension == 2.0 {
            return given.map(f64::sqrt).kept();
        }
        if !given.is_ordinary() {
            return given.each(|x| x.powf(1.0 / 3.0));
        }
        // Scaling the exponent by −1/3 gives x^(−1/3) to 9%, and exactly at 1.
        let mut inverse = given
            .map(
                #[inline(always)]
                |x| {
                    f64::from_bits(
                        (0x5540_0000 - (((x.to_bits() >> 32) * 0x5555_5556) >> 32)) << 32,
                    )
                },
            )
            .kept();
        for _ in 0..2 {
            // The series for (1 − e)^(−1/3).
            let e = 1.0 - (given * inverse) * (inverse * inverse);
            let series = (e * (2.0 / 9.0) + 1.0 / 3.0) + e * e * (e * (35.0 / 243.0) + 14.0 / 81.0);
            inverse = (inverse + inverse * e * series).kept();
        }
        (given * inverse * inverse).kept()
    }

    #[inline(always)]
    fn is_ordinary(self) -> bool {
        self.0
            .iter()
            .fold(true, |all, x| all & (*x > 1e-300) & (*x < 1e300))
    }

    #[cold]
    #[inline(never)]
    fn each(self, function: fn(f64) -> f64) -> Self {
        self.map(function)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_agree_with_the_standard_library_to_rounding() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..2000 {
            let x = Lanes::from_fn(|_| (random.f64() - 0.5) * [1e-6, 2.0, 50.0, 1500.0][round % 4]);
            let y = x.exp();
            for i in 0..8 {
                assert!(
                    y[i] == x[i].exp() || (y[i] / x[i].exp() - 1.0).abs() < 5e-16,
                    "exp {}",
                    x[i]
                );
                assert!(
                    y.ln()[i] == y[i].ln() || (y.ln()[i] / y[i].ln() - 1.0).abs() < 7e-16,
                    "ln {}",
                    y[i]
                );
                let root = y.root(3.0)[i] / y[i].cbrt();
                assert!(
                    !y.is_ordinary() || (root - 1.0).abs() < 9e-16,
                    "root {}",
                    y[i]
                );
            }
        }
        assert!(Lanes::splat(-1.0).ln()[0].is_nan() && Lanes::splat(-1.0).root(3.0)[0].is_nan());
        assert_eq!(Lanes::ONE.root(3.0), Lanes::ONE);
        assert_eq!(
            (Lanes::ZERO.exp(), Lanes::ONE.ln()),
            (Lanes::ONE, Lanes::ZERO)
        );
    }
}
