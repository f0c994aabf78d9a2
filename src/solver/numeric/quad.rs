//! Vectors and matrices of size four, for what elements pass to each other.

use std::ops;

use nalgebra::Matrix4;

use super::Lanes;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Quad(pub(crate) [f64; 4]);

/// Held by columns.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Square(pub(crate) [Quad; 4]);

impl Quad {
    #[inline(always)]
    pub(crate) fn halves(Lanes([a, b, c, d, e, f, g, h]): Lanes) -> [Self; 2] {
        [Self([a, b, c, d]), Self([e, f, g, h])]
    }
}

impl Square {
    pub(crate) const IDENTITY: Self = Self([
        Quad([1.0, 0.0, 0.0, 0.0]),
        Quad([0.0, 1.0, 0.0, 0.0]),
        Quad([0.0, 0.0, 1.0, 0.0]),
        Quad([0.0, 0.0, 0.0, 1.0]),
    ]);

    pub(crate) fn inverse(self) -> Option<Self> {
        let inverse = Matrix4::from(self.0.map(|column| column.0)).try_inverse()?;
        Some(Self(inverse.data.0.map(Quad)))
    }
}

impl ops::Add for Quad {
    type Output = Self;

    #[inline(always)]
    fn add(self, Self(b): Self) -> Self {
        let a = self.0;
        Self([a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]])
    }
}

impl ops::Mul<f64> for Quad {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        let a = self.0;
        Self([a[0] * factor, a[1] * factor, a[2] * factor, a[3] * factor])
    }
}

impl ops::Mul<Quad> for Square {
    type Output = Quad;

    #[inline(always)]
    fn mul(self, Quad(x): Quad) -> Quad {
        let c = self.0;
        (c[0] * x[0] + c[1] * x[1]) + (c[2] * x[2] + c[3] * x[3])
    }
}

impl ops::Mul for Square {
    type Output = Self;

    #[inline(always)]
    fn mul(self, Self(c): Self) -> Self {
        Self([self * c[0], self * c[1], self * c[2], self * c[3]])
    }
}

impl ops::Add for Square {
    type Output = Self;

    #[inline(always)]
    fn add(self, Self(b): Self) -> Self {
        let a = self.0;
        Self([a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]])
    }
}

impl ops::Sub for Square {
    type Output = Self;

    #[inline(always)]
    fn sub(self, Self(b): Self) -> Self {
        self + Self([b[0] * -1.0, b[1] * -1.0, b[2] * -1.0, b[3] * -1.0])
    }
}
