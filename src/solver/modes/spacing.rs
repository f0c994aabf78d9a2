//! How wide elements may be at each place in s, and the meshes that follow from that.

use super::tuning::{
    CORE_WIDTH, DECAY_LENGTHS, FIRST_NARROWEST, GRADE, MESH_REFINEMENT, MOST_ELEMENTS,
    MOST_NARROWING, TAIL_ALLOWANCE,
};
use crate::solver::numeric::NODES;

/// Each place at which the allowed width changes, and the width from there outwards.
#[derive(Clone, Debug)]
pub(super) struct Spacing(Vec<(f64, f64)>);

/// An element, and the share of a disturbance that its highest terms have had on average.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    pub(super) span: [f64; 2],
    pub(super) share: f64,
}

impl Spacing {
    /// Enough for a round tissue that had these `meshes`: the edges of each, and whether it lasted.
    pub(super) fn following<'a>(meshes: impl Iterator<Item = (&'a [f64], bool)>) -> Self {
        let mut spacing = Self(vec![(0.0, 1.0)]);
        for (edges, has_lasted) in meshes {
            for pair in edges.windows(2) {
                let rim = if has_lasted { 1.0 - pair[0] } else { 1.0 };
                // The centre has next to no part in any mode.
                let least = FIRST_NARROWEST.min(rim).max(CORE_WIDTH - pair[1]);
                let width = (MESH_REFINEMENT * (pair[1] - pair[0])).max(least);
                spacing.limit([pair[0], pair[1]], width);
            }
        }
        spacing
    }

    /// The same, graded towards the surface for mode `n`.
    pub(super) fn for_mode(&self, n: usize) -> Self {
        let (mut spacing, mut depth, mut width) = (self.clone(), 0.0, DECAY_LENGTHS / n as f64);
        while depth < 1.0 {
            spacing.limit([(1.0 - depth - width).max(0.0), 1.0 - depth], width);
            (depth, width) = (depth + width, GRADE * width);
        }
        spacing
    }

    fn limit(&mut self, [low, high]: [f64; 2], width: f64) {
        let place_of = |knots: &[(f64, f64)], s: f64| knots.partition_point(|knot| knot.0 <= s) - 1;
        let covered = &self.0[place_of(&self.0, low)..=place_of(&self.0, high.next_down())];
        if covered.iter().all(|knot| knot.1 <= width) {
            return;
        }
        for end in [low, high] {
            let place = place_of(&self.0, end);
            if self.0[place].0 < end && end < 1.0 {
                self.0.insert(place + 1, (end, self.0[place].1));
            }
        }
        for knot in self.0.iter_mut().filter(|it| (low..high).contains(&it.0)) {
            knot.1 = knot.1.min(width);
        }
    }

    /// Finer everywhere, and more so where `tails` are too great for the `tolerance`.
    pub(super) fn finer(&self, tails: &[Tail], tolerance: f64) -> Self {
        let narrowed = |&(s, width): &(f64, f64)| (s, width / MESH_REFINEMENT);
        let mut spacing = Self(self.0.iter().map(narrowed).collect());
        for Tail { span, share } in tails {
            let excess = share / (TAIL_ALLOWANCE * tolerance);
            // Tails fall as the seventh power of the width at best, and more slowly beside a kink.
            let factor = excess.powf(2.0 / NODES as f64).min(MOST_NARROWING);
            spacing.limit(*span, (span[1] - span[0]) / factor.max(MESH_REFINEMENT));
        }
        spacing
    }

    pub(super) fn is_too_fine(&self) -> bool {
        self.edges(&[0.0, 1.0]).len() > MOST_ELEMENTS
    }

    /// The edges of a mesh that has one at each of the `borders`.
    pub(super) fn edges(&self, borders: &[f64]) -> Vec<f64> {
        let mut edges = Vec::new();
        for region in borders.windows(2) {
            let ends = self.0.iter().skip(1).map(|knot| knot.0).chain([1.0]);
            let piece = |(&(low, width), high): (&(f64, f64), f64)| {
                let low = low.max(region[0]);
                (low, width, (high.min(region[1]) - low).max(0.0) / width)
            };
            let pieces: Vec<_> = self.0.iter().zip(ends).map(piece).collect();
            let total: f64 = pieces.iter().map(|piece| piece.2).sum();
            let count = (total - 1e-6).ceil().max(1.0);
            let (mut made, mut passed) = (1.0, 0.0);
            edges.push(region[0]);
            for (low, width, elements) in pieces {
                while made < count && made * total / count < passed + elements {
                    edges.push(low + width * (made * total / count - passed));
                    made += 1.0;
                }
                passed += elements;
            }
        }
        edges.push(1.0);
        edges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mesh_keeps_its_borders_and_resolves_the_mode() {
        let spacing = Spacing::following([(&[0.0, 0.6, 1.0][..], true)].into_iter()).for_mode(100);
        let edges = spacing.edges(&[0.0, 0.3, 1.0]);
        assert!(edges.is_sorted_by(|a, b| a < b) && edges.contains(&0.3));
        assert!(1.0 - edges[edges.len() - 2] <= DECAY_LENGTHS / 100.0);
        assert!(edges.len() < 10, "{edges:?}");
    }
}
