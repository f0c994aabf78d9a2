//! Eliminating one element's own blocks, which leaves how it answers its neighbours.

use std::ops::Range;

use super::pattern::Pattern;
use crate::solver::graph::Jacobian;
use crate::solver::numeric::{Lanes, Matrix, NODES};

impl Pattern {
    /// Fills `matrix`, and the tiles for α after it, from an element's derivatives.
    #[inline(always)]
    pub(super) fn assemble(&self, jacobian: &Jacobian, matrix: &mut [Lanes]) {
        matrix.fill(Lanes::ZERO);
        // The diagonals of each row come last, and so add to what is there.
        for part in &self.moves {
            let (from, to) = (&jacobian.columns[part.from.clone()], &mut matrix[part.to..]);
            if part.is_diagonal {
                for (lane, to) in to[..NODES].iter_mut().enumerate() {
                    *to += from[0] * Lanes::unit(lane);
                }
            } else {
                to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
        }
        for handing in &self.handings {
            let handed = &jacobian.handed[handing.way][handing.link];
            for part in &handing.moves {
                let (from, to) = (&jacobian.columns[part.from.clone()], &mut matrix[part.to..]);
                if part.is_diagonal {
                    for (to, slope) in to.iter_mut().zip((handed.weights * from[0]).0) {
                        to[handing.lane] += slope;
                    }
                } else {
                    for (to, from) in to.iter_mut().zip(from) {
                        to[handing.lane] = handed.weights.dot(*from);
                    }
                }
            }
            for (column, slope) in handing.by_link.into_iter().zip(handed.by_link) {
                if let Some(column) = column {
                    matrix[column][handing.lane] = slope;
                }
            }
        }
    }

    /// Eliminates some of the blocks, unless one is singular.
    #[inline(always)]
    pub(super) fn eliminate(&self, pivots: Range<usize>, matrix: &mut [Lanes]) -> Option<()> {
        for pivot in &self.pivots[pivots] {
            let tile = |matrix: &[Lanes], start: usize| Matrix(matrix[start..].as_chunks().0[0]);
            let inverse = tile(matrix, pivot.diagonal).inverse()?;
            matrix[pivot.diagonal..][..NODES].copy_from_slice(&inverse.0);
            let start = pivot.diagonal + NODES;
            let end = start + pivot.later.len() * NODES + self.width();
            for column in &mut matrix[start..end] {
                if *column != Lanes::ZERO {
                    *column = inverse.times(*column);
                }
            }
            for (_, met, parts) in &pivot.below {
                let met = tile(matrix, *met);
                for column in 0..end - start {
                    let solved = matrix[start + column];
                    if solved != Lanes::ZERO {
                        let part = (column / NODES).min(pivot.later.len());
                        matrix[parts[part] + column - part * NODES] -= met.times(solved);
                    }
                }
            }
        }
        Some(())
    }

    /// Starts to solve for `rows` as if the element were alone, and adds what it would hand on to `handed`.
    #[inline(always)]
    pub(super) fn solve_alone(&self, matrix: &[Lanes], rows: &mut [Lanes], handed: &mut [Lanes]) {
        for (block, pivot) in self.pivots.iter().enumerate() {
            let solved = Matrix::product(&matrix[pivot.diagonal..], rows[block]);
            rows[block] = solved;
            for &(row, met, _) in &pivot.below {
                let part = Matrix::product(&matrix[met..], solved);
                match row.checked_sub(self.pivots.len()) {
                    None => rows[row] -= part,
                    Some(group) => handed[group] += part,
                }
            }
        }
    }

    /// Finishes [`Self::solve_alone`], now that the links and the numbers for the whole tissue are `known`.
    #[inline(always)]
    pub(super) fn solve_linked(&self, matrix: &[Lanes], rows: &mut [Lanes], known: &[f64]) {
        for (block, pivot) in self.pivots.iter().enumerate().rev() {
            let mut solved = rows[block];
            for (place, later) in pivot.later.iter().enumerate() {
                let tile = &matrix[pivot.diagonal + (place + 1) * NODES..];
                solved -= Matrix::product(tile, rows[*later]);
            }
            rows[block] = solved - Lanes::combination(&matrix[self.scalars[block]..], known);
        }
    }
}
