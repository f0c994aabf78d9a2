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
        mix(
            #[inline(always)]
            |j| self.0[j],
            &x.kept(),
        )
    }
}

/// The sum of eight columns, each times its lane of `x`. Adding in pairs lets the sums run side by side.
#[inline(always)]
pub(crate) fn mix(c: impl Fn(usize) -> Lanes, x: &Lanes) -> Lanes {
    let low = (c(0) * x[0] + c(1) * x[1]) + (c(2) * x[2] + c(3) * x[3]);
    let high = (c(4) * x[4] + c(5) * x[5]) + (c(6) * x[6] + c(7) * x[7]);
    (low + high).kept()
}

/// The sum of `columns`, each times its weight.
#[inline(always)]
pub(crate) fn combine<const BLOCKS: usize>(
    columns: &[[Lanes; BLOCKS]],
    weights: &[f64],
) -> [Lanes; BLOCKS] {
    let mut sum = [Lanes::ZERO; BLOCKS];
    for (column, weight) in columns.iter().zip(weights) {
        for block in 0..BLOCKS {
            sum[block] += column[block] * *weight;
        }
    }
    sum
}

/// Gauss–Jordan elimination in place of one block of rows and columns, or false if that block is singular.
/// Doing it for every block, in any order, inverts the matrix.
///
/// It works on whole columns and chooses pivots along a row, so the scale of the rows does not matter.
#[inline(always)]
pub(crate) fn eliminate<const BLOCKS: usize>(
    matrix: &mut [[[Lanes; BLOCKS]; NODES]; BLOCKS],
    block: usize,
) -> bool {
    let mut swaps = [0; NODES];
    for (lane, swap) in swaps.iter_mut().enumerate() {
        let own = &mut matrix[block];
        // Leaning to the diagonal makes swaps rare.
        let (mut best, mut largest) = (lane, 4.0 * own[lane][block][lane].abs());
        for (j, column) in own.iter().enumerate().skip(lane + 1) {
            if column[block][lane].abs() > largest {
                (best, largest) = (j, column[block][lane].abs());
            }
        }
        if !(largest > 0.0 && largest.is_finite()) {
            return false;
        }
        if best != lane {
            own.swap(lane, best);
        }
        *swap = best;

        let keep = 1.0 - Lanes::unit(lane);
        let mut pivot = own[lane];
        let scale = 1.0 / pivot[block][lane];
        pivot[block] = pivot[block] * keep + Lanes::unit(lane);
        for part in &mut pivot {
            *part = *part * scale;
        }
        for column in matrix.as_flattened_mut() {
            let factor = column[block][lane];
            for b in 0..BLOCKS {
                column[b] = if b == block {
                    column[b] * keep
                } else {
                    column[b]
                } - pivot[b] * factor;
            }
        }
        matrix[block][lane] = pivot;
    }
    for (lane, other) in swaps
        .into_iter()
        .enumerate()
        .rev()
        .filter(|(lane, other)| lane != other)
    {
        matrix
            .as_flattened_mut()
            .iter_mut()
            .for_each(|column| column[block].0.swap(lane, other));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eliminating_every_block_inverts() {
        let mut random = fastrand::Rng::with_seed(2);
        let matrix = [[[(); 2]; NODES]; 2].map(|block| {
            block.map(|column| column.map(|()| Lanes::from_fn(|_| random.f64() - 0.5)))
        });
        let mut inverse = matrix;
        assert!(eliminate(&mut inverse, 1) && eliminate(&mut inverse, 0));
        for (j, column) in matrix.as_flattened().iter().enumerate() {
            let product = combine(
                inverse.as_flattened(),
                [column[0].0, column[1].0].as_flattened(),
            );
            for i in 0..16 {
                assert!((product[i / 8][i % 8] - f64::from(i == j)).abs() < 1e-11);
            }
        }
        assert!(!eliminate(&mut [[[Lanes::ONE]; NODES]], 0));
    }
}
