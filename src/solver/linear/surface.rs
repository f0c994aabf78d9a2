//! The equations that close the system: those of the whole tissue, and those of what reaches its surface.

use super::pattern::Pattern;
use crate::solver::equations::Rows;
use crate::solver::graph::{INWARD, Jacobian, Node, OUTWARD, Source};
use crate::solver::numeric::{Lanes, NODES, invert};

/// The unknowns are the numbers for the whole tissue, and then each outward link that is read at the surface.
#[derive(Default)]
pub(super) struct Surface {
    whole: usize,
    read: Vec<usize>,
    /// How each inward link at the surface, and then each shared number, depends on the unknowns:
    /// its place, an unknown's, and the slope.
    known: Vec<(usize, usize, f64)>,
    /// The inverse of the matrix by columns, each in groups of eight, and which columns were swapped to find it.
    inverse: Vec<Lanes>,
    swaps: Vec<usize>,
    solution: Vec<Lanes>,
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
    #[inline(always)]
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
        let groups = size.div_ceil(NODES);
        self.inverse.clear();
        self.inverse.resize(size * groups, Lanes::ZERO);
        let mut add = |row: usize, unknown: usize, slope: f64| {
            self.inverse[unknown * groups + row / NODES] += Lanes::unit(row % NODES) * slope;
        };
        for (row, node) in rows.whole.iter().enumerate() {
            for (unknown, slope) in slopes_of(*node) {
                add(row, unknown, slope);
            }
        }
        for (row, link) in (self.whole..).zip(&self.read) {
            add(row, row, 1.0);
            for &(column, unknown, slope) in &self.known {
                let through_link = pattern.entry(linked, *link, inward + column);
                add(row, unknown, -through_link * slope);
            }
        }
        self.swaps.resize(size, 0);
        match groups {
            1 => invert(&mut self.inverse, 1, &mut self.swaps),
            _ => invert(&mut self.inverse, groups, &mut self.swaps),
        }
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
        let lane = |groups: &[Lanes], place: usize| groups[place / NODES][place % NODES];
        let groups = self.swaps.len().div_ceil(NODES);
        self.solution.resize(groups, Lanes::ZERO);
        for (group, solution) in self.solution.iter_mut().enumerate() {
            let (column, mut sum) = (
                |place: usize| self.inverse[place * groups + group],
                Lanes::ZERO,
            );
            for place in 0..self.whole {
                sum += column(place) * lane(head, place);
            }
            for (place, link) in (self.whole..).zip(&self.read) {
                sum += column(place) * lane(handed, *link);
            }
            *solution = sum;
        }
        for (group, (head, solution)) in head.iter_mut().zip(&self.solution).enumerate() {
            let count = self.whole - group * NODES;
            *head = Lanes::from_fn(|lane| if lane < count { solution[lane] } else { 0.0 });
        }
        let known = &mut known[pattern.links[OUTWARD]..];
        known.fill(0.0);
        for &(place, unknown, slope) in &self.known {
            known[place] += slope * lane(&self.solution, unknown);
        }
    }
}
