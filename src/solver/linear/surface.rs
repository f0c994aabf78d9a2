//! The equations that close the system: those of the whole tissue, and those of what reaches its surface.

use super::pattern::Pattern;
use crate::solver::equations::Rows;
use crate::solver::graph::{INWARD, Jacobian, Node, OUTWARD, Source};
use crate::solver::numeric::{Lanes, NODES};

/// The unknowns are the numbers for the whole tissue, and then each outward link that is read at the surface.
#[derive(Default)]
pub(super) struct Surface {
    whole: usize,
    read: Vec<usize>,
    /// How each inward link at the surface, and then each shared number, depends on the unknowns:
    /// its place, an unknown's, and the slope.
    known: Vec<(usize, usize, f64)>,
    /// The factors of the matrix by rows, with the reciprocal of each pivot, and the unknown in each column.
    factors: Vec<f64>,
    columns: Vec<usize>,
    sides: Vec<f64>,
    solution: Vec<f64>,
}

impl Surface {
    pub(super) fn new(pattern: &Pattern, rows: &Rows) -> Self {
        let boundaries = pattern.sparsity.links[INWARD].iter();
        let uniform = (rows.whole.iter().copied()).chain(boundaries.filter_map(|it| it.boundary));
        let parts = uniform.flat_map(|node| pattern.sparsity.parts(node));
        let sources = parts.map(|(source, _)| source).chain(&pattern.shared);
        let mut read: Vec<usize> = sources
            .filter_map(|source| match source {
                Source::Overall(link) => Some(*link),
                _ => None,
            })
            .collect();
        read.sort_unstable();
        read.dedup();
        Self {
            whole: rows.whole.len(),
            read,
            ..Self::default()
        }
    }

    /// Factorises, given how the outermost element is `linked`, unless the system is singular.
    pub(super) fn factorise(
        &mut self,
        (pattern, rows, jacobian): (&Pattern, &Rows, &Jacobian),
        linked: &[Lanes],
        per_step: f64,
    ) -> Option<()> {
        let (size, inward) = (self.whole + self.read.len(), pattern.links[INWARD]);
        let slope_in = |source: Source, slope: f64| match source {
            Source::Whole(index) => Some((index, slope)),
            Source::WholeRate(index) => Some((index, slope * per_step)),
            Source::Overall(link) => {
                let read = self.read.partition_point(|other| *other < link);
                Some((self.whole + read, slope))
            }
            _ => None,
        };
        let slopes_of = |node: Node| {
            let parts = pattern.sparsity.parts(node).iter();
            parts.filter_map(|&(source, column)| slope_in(source, jacobian.columns[column][0]))
        };
        self.known.clear();
        for (place, link) in pattern.sparsity.links[INWARD].iter().enumerate() {
            if let Some(node) = link.boundary {
                let slopes = slopes_of(node).map(|(unknown, slope)| (place, unknown, slope));
                self.known.extend(slopes);
            }
        }
        for (place, source) in pattern.shared.iter().enumerate() {
            if let Some((unknown, slope)) = slope_in(*source, 1.0) {
                self.known.push((inward + place, unknown, slope));
            }
        }
        self.factors.clear();
        self.factors.resize(size * size, 0.0);
        for (place, row) in self.factors.chunks_exact_mut(size).enumerate() {
            let Some(read) = place.checked_sub(self.whole) else {
                slopes_of(rows.whole[place]).for_each(|(unknown, slope)| row[unknown] += slope);
                continue;
            };
            row[place] = 1.0;
            for &(column, unknown, slope) in &self.known {
                row[unknown] -= pattern.entry(linked, self.read[read], inward + column) * slope;
            }
        }
        self.eliminate(size)
    }

    /// Gaussian elimination with pivots chosen along each row, so that the scale of the rows does not matter.
    fn eliminate(&mut self, size: usize) -> Option<()> {
        self.columns.clear();
        self.columns.extend(0..size);
        for place in 0..size {
            let row = &self.factors[place * size..][..size];
            // Leaning to the diagonal makes swaps rare.
            let (mut best, mut largest) = (place, 4.0 * row[place].abs());
            for (column, entry) in row.iter().enumerate().skip(place + 1) {
                if entry.abs() > largest {
                    (best, largest) = (column, entry.abs());
                }
            }
            if best != place {
                self.columns.swap(place, best);
                let rows = self.factors.chunks_exact_mut(size);
                rows.for_each(|row| row.swap(place, best));
            }
            let (done, below) = self.factors.split_at_mut((place + 1) * size);
            let (pivot, row) = done[place * size + place..].split_first_mut()?;
            *pivot = Some(1.0 / *pivot).filter(|scale| scale.is_normal())?;
            for start in (place..below.len()).step_by(size) {
                let (factor, other) = below[start..].split_first_mut()?;
                if *factor != 0.0 {
                    *factor *= *pivot;
                    let pairs = other.iter_mut().zip(&*row);
                    pairs.for_each(|(other, own)| *other -= *factor * own);
                }
            }
        }
        Some(())
    }

    /// Solves for the `head` of a vector, given what the elements have `handed` out through the surface.
    /// Puts the inward links and the shared numbers in `known`.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        pattern: &Pattern,
        head: &mut [Lanes],
        handed: &[Lanes],
        known: &mut [f64],
    ) {
        let size = self.columns.len();
        self.sides.resize(size, 0.0);
        self.solution.resize(size, 0.0);
        let (sides, solution) = (&mut self.sides[..size], &mut self.solution[..size]);
        for place in 0..size {
            let row = &self.factors[place * size..][..size];
            let mut side = match place.checked_sub(self.whole) {
                None => head[place / NODES][place % NODES],
                Some(read) => handed[self.read[read] / NODES][self.read[read] % NODES],
            };
            for earlier in 0..place {
                side -= row[earlier] * sides[earlier];
            }
            sides[place] = side;
        }
        for place in (0..size).rev() {
            let (row, mut side) = (&self.factors[place * size..][..size], sides[place]);
            for later in place + 1..size {
                side -= row[later] * sides[later];
            }
            sides[place] = side * row[place];
            solution[self.columns[place]] = sides[place];
        }
        head[head.len() - 1] = Lanes::ZERO;
        for (index, value) in solution[..self.whole].iter().enumerate() {
            head[index / NODES][index % NODES] = *value;
        }
        let known = &mut known[pattern.links[OUTWARD]..];
        known.fill(0.0);
        for &(place, unknown, slope) in &self.known {
            known[place] += slope * solution[unknown];
        }
    }
}
