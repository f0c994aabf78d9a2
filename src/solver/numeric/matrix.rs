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
    pub(crate) fn times(&self, x: Lanes) -> Lanes {
        let (c, x) = (&self.0, x.kept());
        (((c[0] * x[0] + c[1] * x[1]) + (c[2] * x[2] + c[3] * x[3]))
            + ((c[4] * x[4] + c[5] * x[5]) + (c[6] * x[6] + c[7] * x[7])))
            .kept()
    }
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

/// Inverts a square matrix in place by Gauss–Jordan elimination, or returns false if it is singular.
///
/// It works on whole columns and chooses pivots along a row, so the scale of the rows does not matter.
#[inline(always)]
pub(crate) fn invert<const BLOCKS: usize>(columns: &mut [[Lanes; BLOCKS]]) -> bool {
    let size = BLOCKS * NODES;
    let columns = &mut columns[..size];
    let mut swaps = [[0; NODES]; BLOCKS];
    for block in 0..BLOCKS {
        for lane in 0..NODES {
            let k = block * NODES + lane;
            let mut best = k;
            // Leaning to the diagonal makes swaps rare.
            let mut largest = 4.0 * columns[k][block][lane].abs();
            for (j, column) in columns.iter().enumerate().skip(k + 1) {
                if column[block][lane].abs() > largest {
                    (best, largest) = (j, column[block][lane].abs());
                }
            }
            if !(largest > 0.0 && largest.is_finite()) {
                return false;
            }
            columns.swap(k, best);
            swaps[block][lane] = best;

            let mut keep = [Lanes::ONE; BLOCKS];
            keep[block] -= Lanes::unit(lane);
            let mut pivot = columns[k];
            let scale = 1.0 / pivot[block][lane];
            pivot[block] = pivot[block] * keep[block] + Lanes::unit(lane);
            for part in &mut pivot {
                *part = *part * scale;
            }
            for column in columns.iter_mut() {
                let factor = column[block][lane];
                for b in 0..BLOCKS {
                    column[b] = column[b] * keep[b] - pivot[b] * factor;
                }
            }
            columns[k] = pivot;
        }
    }
    for (k, &other) in swaps.as_flattened().iter().enumerate().rev() {
        if other != k {
            for column in columns.iter_mut() {
                let held = column[k / NODES][k % NODES];
                column[k / NODES][k % NODES] = column[other / NODES][other % NODES];
                column[other / NODES][other % NODES] = held;
            }
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inverse_undoes_its_matrix() {
        let mut random = fastrand::Rng::with_seed(2);
        let matrix: Vec<[Lanes; 2]> = (0..16)
            .map(|_| [(); 2].map(|()| Lanes::from_fn(|_| random.f64() - 0.5)))
            .collect();
        let mut inverse = matrix.clone();
        assert!(invert(&mut inverse));
        for (j, column) in matrix.iter().enumerate() {
            let product = combine(&inverse, [column[0].0, column[1].0].as_flattened());
            for i in 0..16 {
                assert!((product[i / 8][i % 8] - f64::from(i == j)).abs() < 1e-11);
            }
        }
        assert!(!invert(&mut [[Lanes::ONE]; 8]));
    }
}
