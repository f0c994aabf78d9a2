//! Eight numbers that move together, in a form the compiler turns into vector instructions.

use std::ops;

/// Nodes in an element.
pub(crate) const NODES: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub(crate) struct Lanes(pub(crate) [f64; NODES]);

/// Runs `work` with the widest vector instructions that this processor has.
///
/// Only code inlined into `work` gains. No operation is fused, so the results are the same either way.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has just reported the one feature that `wide` needs.
            return unsafe { wide(work) };
        }
    }
    work()
}

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);
    pub(crate) const ONE: Self = Self::splat(1.0);

    #[inline(always)]
    pub(crate) const fn splat(value: f64) -> Self {
        Self([value; NODES])
    }

    // Spelt out, so that it is straight-line code at every level of optimisation.
    #[inline(always)]
    pub(crate) fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        Self([
            lane(0),
            lane(1),
            lane(2),
            lane(3),
            lane(4),
            lane(5),
            lane(6),
            lane(7),
        ])
    }

    #[inline(always)]
    pub(crate) fn unit(lane: usize) -> Self {
        // Read whole from a table: a vector written one lane at a time is slow to load.
        static SPIKE: [f64; 2 * NODES] = [
            0., 0., 0., 0., 0., 0., 0., 1., 0., 0., 0., 0., 0., 0., 0., 0.,
        ];
        let window = &SPIKE[NODES - 1 - lane..][..NODES];
        Self::from_fn(
            #[inline(always)]
            |i| window[i],
        )
    }

    /// The same values, passed through memory.
    ///
    /// The compiler vectorises only a few operations back from a store, so long formulas need these stops.
    #[inline(always)]
    pub(crate) fn kept(self) -> Self {
        std::hint::black_box(self)
    }

    #[inline(always)]
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(
            #[inline(always)]
            |i| function(self.0[i]),
        )
    }

    #[inline(always)]
    pub(crate) fn zip(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(
            #[inline(always)]
            |i| function(self.0[i], other.0[i]),
        )
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f64 {
        (self * other).kept().sum()
    }

    /// The sum of `columns`, each times one of `factors`.
    #[inline(always)]
    pub(crate) fn combination(columns: &[Self], factors: &[f64]) -> Self {
        let mut sum = Self::ZERO;
        for (column, factor) in columns.iter().zip(factors) {
            sum += *column * *factor;
        }
        sum.kept()
    }

    /// The largest magnitude, passing over NaN.
    #[inline(always)]
    pub(crate) fn peak(self) -> f64 {
        Self::peak_of([&self])
    }

    /// The same among all of `many`.
    #[inline(always)]
    pub(crate) fn peak_of<'a>(many: impl IntoIterator<Item = &'a Self>) -> f64 {
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let mut peaks = [0.0; NODES / 2];
        for values in many {
            for (lane, peak) in peaks.iter_mut().enumerate() {
                *peak = greater(values[lane].abs(), *peak);
                *peak = greater(values[lane + NODES / 2].abs(), *peak);
            }
        }
        greater(greater(peaks[0], peaks[2]), greater(peaks[1], peaks[3]))
    }

    pub(crate) fn is_monotone(self) -> bool {
        self.0.is_sorted() || (-self).0.is_sorted()
    }

    #[inline(always)]
    pub(crate) fn is_finite(self) -> bool {
        (self * 0.0).sum() == 0.0
    }
}

macro_rules! lane_wise {
    ($($operator:ident $method:ident $sign:tt),*) => {$(
        impl ops::$operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (a, b) = (self.0, other.0);
                Self([
                    a[0] $sign b[0], a[1] $sign b[1], a[2] $sign b[2], a[3] $sign b[3],
                    a[4] $sign b[4], a[5] $sign b[5], a[6] $sign b[6], a[7] $sign b[7],
                ])
            }
        }

        impl ops::$operator<f64> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self $sign Self::splat(other)
            }
        }

        impl ops::$operator<Lanes> for f64 {
            type Output = Lanes;

            #[inline(always)]
            fn $method(self, other: Lanes) -> Lanes {
                Lanes::splat(self) $sign other
            }
        }
    )*};
}

lane_wise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl ops::Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl ops::AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl ops::SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl ops::Index<usize> for Lanes {
    type Output = f64;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl ops::IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}
