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

    /// The inverse, unless the matrix is singular.
    #[inline(always)]
    pub(crate) fn inverse(mut self) -> Option<Self> {
        // Many blocks are diagonal, as those of stress are when K is infinite.
        let diagonal = Lanes::from_fn(|i| self.0[i][i]);
        let rest = (0..NODES).fold(Lanes::ZERO, |sum, j| {
            sum + (self.0[j] - diagonal * Lanes::unit(j)).map(f64::abs)
        });
        if rest == Lanes::ZERO {
            let inverse = Some(1.0 / diagonal).filter(|it| it.is_finite())?;
            for (j, column) in self.0.iter_mut().enumerate() {
                *column = inverse * Lanes::unit(j);
            }
            return Some(self);
        }
        invert(&mut self.0, 1, &mut [0; NODES]).map(|()| self)
    }
}

/// Inverts a matrix by Gauss–Jordan elimination, unless it is singular. Each of its `columns` fills
/// so many `groups`, and `swaps` has room for one number for each.
///
/// It works on whole columns and chooses pivots along a row, so the scale of the rows does not matter.
#[inline(always)]
pub(crate) fn invert(columns: &mut [Lanes], groups: usize, swaps: &mut [usize]) -> Option<()> {
    let size = swaps.len();
    let columns = &mut columns[..size * groups];
    for (row, swap) in swaps.iter_mut().enumerate() {
        let (own, lane) = (row / NODES % groups, row % NODES);
        // Leaning to the diagonal makes swaps rare.
        let (mut best, mut largest) = (row, 4.0 * columns[row * groups + own][lane].abs());
        for column in row + 1..size {
            let entry = columns[column * groups + own][lane].abs();
            if entry > largest {
                (best, largest) = (column, entry);
            }
        }
        if !(largest > 0.0 && largest.is_finite()) {
            return None;
        }
        if best != row {
            (0..groups).for_each(|group| columns.swap(row * groups + group, best * groups + group));
        }
        *swap = best;
        let scale = 1.0 / columns[row * groups + own][lane];
        // The row's own group comes last, since that holds the factors.
        for group in (0..groups).rev().map(|turn| (own + turn) % groups) {
            let unit = if group == own {
                Lanes::unit(lane)
            } else {
                Lanes::ZERO
            };
            let keep = 1.0 - unit;
            let pivot = (columns[row * groups + group] * keep + unit) * scale;
            for column in columns.chunks_exact_mut(groups) {
                column[group] = column[group] * keep - pivot * column[own][lane];
            }
            columns[row * groups + group] = pivot;
        }
    }
    for (row, &other) in swaps
        .iter()
        .enumerate()
        .rev()
        .filter(|(row, other)| row != *other)
    {
        for column in columns.chunks_exact_mut(groups) {
            let (a, b) = (
                column[row / NODES][row % NODES],
                column[other / NODES][other % NODES],
            );
            (
                column[row / NODES][row % NODES],
                column[other / NODES][other % NODES],
            ) = (b, a);
        }
    }
    Some(())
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

    #[test]
    fn a_matrix_of_several_groups_is_inverted() {
        const SIZE: usize = 19;
        let (mut random, groups) = (fastrand::Rng::with_seed(3), SIZE.div_ceil(NODES));
        let mut column = |place: usize| {
            Lanes::from_fn(|lane| f64::from(place % groups * NODES + lane < SIZE) * random.f64())
        };
        let matrix: Vec<Lanes> = (0..SIZE * groups).map(&mut column).collect();
        let mut inverse = matrix.clone();
        invert(&mut inverse, groups, &mut [0; SIZE]).unwrap();
        let entry = |of: &[Lanes], i: usize, j: usize| of[j * groups + i / NODES][i % NODES];
        for (i, j) in (0..SIZE * SIZE).map(|place| (place / SIZE, place % SIZE)) {
            let terms = (0..SIZE).map(|k| entry(&inverse, i, k) * entry(&matrix, k, j));
            assert!((terms.sum::<f64>() - f64::from(i == j)).abs() < 1e-10);
        }
    }
}
