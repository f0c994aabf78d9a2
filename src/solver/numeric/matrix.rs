//! Small dense matrices, held by columns.

use super::{Lanes, NODES};

/// A linear map from the values at an element's nodes to others.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Matrix(pub(crate) [Lanes; NODES]);

impl Matrix {
    pub(crate) fn from_columns(column: impl FnMut(usize) -> Lanes) -> Self {
        Self(std::array::from_fn(column))
    }

    #[inline(always)]
    pub(crate) fn transposed(&self) -> Self {
        let mut rows = Self::default();
        for (i, row) in rows.0.iter_mut().enumerate() {
            *row = Lanes::from_fn(
                #[inline(always)]
                |j| self.0[j][i],
            );
        }
        rows
    }

    #[inline(always)]
    pub(crate) fn times(&self, x: Lanes) -> Lanes {
        Self::product(&self.0, x)
    }

    /// The first eight of `columns`, as a matrix, times `x`.
    #[inline(always)]
    pub(crate) fn product(columns: &[Lanes], x: Lanes) -> Lanes {
        let c = &columns[..NODES];
        // Adding in pairs lets the sums run side by side.
        let low = (c[0] * x[0] + c[1] * x[1]) + (c[2] * x[2] + c[3] * x[3]);
        let high = (c[4] * x[4] + c[5] * x[5]) + (c[6] * x[6] + c[7] * x[7]);
        low + high
    }

    /// The inverse by Gauss–Jordan elimination, unless the matrix is singular.
    ///
    /// It works on whole columns and chooses pivots along a row, so the scale of the rows does not matter.
    #[inline(always)]
    pub(crate) fn inverse(mut self) -> Option<Self> {
        let (columns, mut swaps) = (&mut self.0, [0; NODES]);
        for (lane, swap) in swaps.iter_mut().enumerate() {
            // Leaning to the diagonal makes swaps rare.
            let (mut best, mut largest) = (lane, 4.0 * columns[lane][lane].abs());
            for (j, column) in columns.iter().enumerate().skip(lane + 1) {
                if column[lane].abs() > largest {
                    (best, largest) = (j, column[lane].abs());
                }
            }
            if !(largest > 0.0 && largest.is_finite()) {
                return None;
            }
            if best != lane {
                columns.swap(lane, best);
            }
            *swap = best;
            let keep = 1.0 - Lanes::unit(lane);
            let pivot = (columns[lane] * keep + Lanes::unit(lane)) * (1.0 / columns[lane][lane]);
            for column in columns.iter_mut() {
                *column = *column * keep - pivot * column[lane];
            }
            columns[lane] = pivot;
        }
        for (lane, other) in swaps.into_iter().enumerate().rev() {
            if lane != other {
                columns
                    .iter_mut()
                    .for_each(|column| column.0.swap(lane, other));
            }
        }
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_inverts() {
        let mut random = fastrand::Rng::with_seed(2);
        let matrix = Matrix::from_columns(|_| Lanes::from_fn(|_| random.f64() - 0.5));
        let inverse = matrix.inverse().unwrap();
        for (j, column) in matrix.0.into_iter().enumerate() {
            assert!((inverse.times(column) - Lanes::unit(j)).peak() < 1e-11);
        }
        assert!(Matrix([Lanes::ONE; NODES]).inverse().is_none());
    }
}
