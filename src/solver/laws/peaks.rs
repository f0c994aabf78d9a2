//! Peaks in time and place at once, which come and go inside the tissue without passing its ends.

use super::BoundLaw;
use super::interval::Interval;
use super::program::Program;
use crate::model::{Binary, Term, Unary};
use crate::solver::numeric::NODES;

/// A term peaks if its range over the tissue is this many times wider inside a step than at its ends.
const PEAK_RATIO: f64 = 4.0;

impl BoundLaw {
    /// How much a formula could peak in the step that was last bounded, with each field within its `ranges`.
    pub(crate) fn hidden_peak(&self, ranges: &[(f64, f64)]) -> f64 {
        self.program()
            .map_or(0.0, |program| program.hidden_peak(ranges))
    }
}

impl Program {
    /// The terms that are more than sums and products of a field with t or R.
    fn mixed_terms(&self) -> impl Iterator<Item = usize> {
        (0..self.terms.len()).filter(|place| {
            let is_plain = matches!(
                self.terms[*place],
                Term::Select(..)
                    | Term::Unary(Unary::Neg, _)
                    | Term::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..)
            );
            let uses = self.uses[*place];
            !is_plain && uses.has_fields() && uses.fields() != uses
        })
    }

    /// Bounds on every term over the whole tissue, given `uniform` bounds on those that are the same throughout.
    fn over_tissue(
        &self,
        ranges: &[(f64, f64)],
        uniform: &dyn Fn(usize) -> Interval,
    ) -> Vec<Interval> {
        let mut bounds = Vec::with_capacity(self.terms.len());
        for (place, term) in self.terms.iter().enumerate() {
            bounds.push(match *term {
                _ if !self.uses[place].has_fields() => uniform(place),
                Term::Argument(input) => Interval {
                    low: ranges[input].0,
                    high: ranges[input].1,
                },
                _ => Interval::of(term, &bounds),
            });
        }
        bounds
    }

    fn hidden_peak(&self, ranges: &[(f64, f64)]) -> f64 {
        if self.mixed_terms().next().is_none() {
            return 0.0;
        }
        let during = self.over_tissue(ranges, &|place| self.known.bounds[place]);
        let [first, last] = [0, NODES - 1].map(|lane| {
            self.over_tissue(ranges, &|place| Interval::point(self.values[place][lane]))
        });
        let at_ends = |place: usize| {
            Interval {
                low: first[place].low.min(last[place].low),
                high: first[place].high.max(last[place].high),
            }
            .width()
        };
        let has_peak = |place: &usize| during[*place].width() > PEAK_RATIO * at_ends(*place);
        let result = self.terms.len() - 1;
        match self.mixed_terms().find(has_peak) {
            None => 0.0,
            Some(_) if at_ends(result).is_finite() => during[result].width() - at_ends(result),
            Some(_) => f64::INFINITY,
        }
    }
}
