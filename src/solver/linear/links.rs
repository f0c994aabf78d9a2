//! The sweep outwards, which folds each element into those further in.
//!
//! For each group of links it keeps three runs of columns. The first undoes what comes back from further
//! in. The others say what the element hands on for what comes in from outside, and for the numbers for
//! the whole tissue.

use super::pattern::Pattern;
use crate::solver::graph::{INWARD, OUTWARD};
use crate::solver::numeric::{Lanes, NODES};

impl Pattern {
    /// How many columns each group has.
    #[inline(always)]
    pub(super) fn linked_width(&self) -> usize {
        2 * self.links[INWARD] + self.shared.len()
    }

    /// One link's entry in one column of `linked`.
    #[inline(always)]
    pub(super) fn entry(&self, linked: &[Lanes], link: usize, column: usize) -> f64 {
        linked[link / NODES * self.linked_width() + column][link % NODES]
    }

    /// Folds an element whose blocks are eliminated into the `inner` ones, unless that is singular.
    #[inline(always)]
    pub(super) fn link(
        &self,
        groups: usize,
        matrix: &[Lanes],
        inner: &[Lanes],
        linked: &mut [Lanes],
    ) -> Option<()> {
        let ([outward, inward], width) = (self.links, self.linked_width());
        for (group, columns) in (0..groups).zip(linked.chunks_exact_mut(width.max(1))) {
            let direct = &matrix[self.scalars[self.pivots.len() + group]..][..self.width()];
            columns[..inward].fill(Lanes::ZERO);
            columns[inward..].copy_from_slice(&direct[outward..]);
            let (returning, shared) = columns.split_at_mut(inward);
            for (link, slope) in direct[..outward].iter().enumerate() {
                let Some(entering) = inner.get(link / NODES * width + inward..) else {
                    break;
                };
                let (slope, lane) = (*slope, link % NODES);
                for (column, entering) in returning.iter_mut().zip(entering) {
                    *column += slope * entering[lane];
                }
                let beyond = entering.get(inward..).unwrap_or_default();
                for (column, entering) in shared[inward..].iter_mut().zip(beyond) {
                    *column += slope * entering[lane];
                }
            }
        }
        for back in 0..inward {
            let link = outward + back;
            let scale = Some(1.0 / (1.0 - self.entry(linked, link, back)));
            let scale = scale.filter(|scale| scale.is_finite())?;
            for group in 0..groups {
                linked[group * width + back] = linked[group * width + back] * scale;
            }
            // Its own group comes last, since that holds the factors.
            let (own, lane) = (link / NODES % groups, link % NODES);
            for group in (0..groups).rev().map(|turn| (own + turn) % groups) {
                let (from, to) = (own * width, group * width);
                let returned = linked[to + back];
                for column in back + 1..width {
                    let factor = linked[from + column][lane];
                    if factor != 0.0 {
                        linked[to + column] += returned * factor;
                    }
                }
            }
        }
        Some(())
    }

    /// The same for a right-hand side: what an element has `handed` on alone, and what the `inner` ones do.
    #[inline(always)]
    pub(super) fn link_solution(
        &self,
        (matrix, linked): (&[Lanes], &[Lanes]),
        inner: &[Lanes],
        handed: &mut [Lanes],
    ) {
        for (group, handed) in handed.iter_mut().enumerate() {
            let direct = &matrix[self.scalars[self.pivots.len() + group]..][..self.links[OUTWARD]];
            for (slopes, entering) in direct.chunks(NODES).zip(inner) {
                *handed += Lanes::combination(slopes, &entering.0);
            }
        }
        let width = self.linked_width();
        for back in 0..self.links[INWARD] {
            let link = self.links[OUTWARD] + back;
            let sent = handed[link / NODES][link % NODES];
            for (group, handed) in handed.iter_mut().enumerate() {
                *handed += linked[group * width + back] * sent;
            }
        }
    }

    /// Finishes what an element has `handed` on, given the inward links and shared numbers that are `known`.
    #[inline(always)]
    pub(super) fn hand_on(&self, linked: &[Lanes], known: &[f64], handed: &mut [Lanes]) {
        for (group, handed) in handed.iter_mut().enumerate() {
            let columns = &linked[group * self.linked_width() + self.links[INWARD]..];
            *handed += Lanes::combination(columns, known);
        }
    }
}
