//! A quick test that spares most elements and steps a search: plain bounds over a box of inputs.

use super::FieldLaw;
use super::Inputs;
use super::bound::Kind;
use super::enclosure::SAMPLED_REACH;
use super::interval::{Interval, may_switch};
use super::program::Program;
use super::smoothness::is_near_polynomial;
use crate::model::{Binary, Input, Term};
use crate::solver::numeric::{Lanes, NODES, basis, vectorised};

/// What is sure of a law while its inputs stay in a box.
#[derive(Clone, Copy, Default)]
pub(crate) struct Quiet {
    pub(crate) never_switches: bool,
    /// Whether it is also so smooth that its samples show all that it does.
    pub(crate) hides_nothing: bool,
}

impl Program {
    #[inline(always)]
    fn quiet(&mut self, range: impl Fn(usize) -> Interval, reach: f64) -> Quiet {
        let (bounds, mut hides_nothing) = (&mut self.known.bounds, true);
        bounds.resize(self.terms.len(), Interval::ANYTHING);
        let bounds = &mut bounds[..self.terms.len()];
        for (place, term) in self.terms.iter().enumerate() {
            if let Term::Constant(_) | Term::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..) =
                term
            {
                // These are smooth, and most terms are one of them.
                bounds[place] = Interval::of(term, bounds);
                if !bounds[place].low.is_nan() {
                    continue;
                }
            }
            let mut bound = match *term {
                Term::Argument(input) => range(input),
                _ => Interval::of(term, bounds),
            };
            if let Term::Compare(_, a, b) = term
                && let Some(ramp) = self.ramps[place]
            {
                let gap = bounds[*a].binary(Binary::Sub, bounds[*b]);
                bound = ramp.rise_over(gap).clamped(0.0, 1.0);
            }
            bounds[place] = bound;
            if bound.low.is_nan() || term.is_switch() && may_switch(&self.terms, place, bounds) {
                return Quiet::default();
            }
            hides_nothing &= is_near_polynomial(term, bounds, reach);
        }
        Quiet {
            never_switches: true,
            hides_nothing,
        }
    }
}

/// Generous bounds on the polynomial that has these `values` at the Gauss nodes.
#[inline(always)]
fn range_of(values: Lanes) -> Interval {
    let rises = values - values[0];
    if rises == Lanes::ZERO {
        return Interval::point(values[0]);
    }
    let (low, high, share) = match rises.is_monotone() {
        true => (rises[NODES - 1].min(0.0), rises[NODES - 1].max(0.0), 0.1),
        false => {
            let hull = |(low, high): (f64, f64), rise: f64| (low.min(rise), high.max(rise));
            let (low, high) = rises.0.into_iter().fold((0.0, 0.0), hull);
            (low, high, 0.3)
        }
    };
    let room = share * (high - low) + 5.0 * basis().tail(rises);
    Interval {
        low: values[0] + low - room,
        high: values[0] + high + room,
    }
}

impl FieldLaw {
    /// What is sure of the law in an element whose nodes have `inputs`.
    pub(crate) fn quiet_in(&mut self, inputs: &Inputs) -> Quiet {
        let factor = self.profile().map(|profile| {
            let r = range_of(inputs[Input::Position]).clamped(0.0, inputs[Input::Radius][0]);
            let ends = Lanes::from_fn(|i| if i == 0 { r.low } else { r.high });
            let ends = profile.fraction(ends) * profile.surface;
            Interval {
                low: ends[0],
                high: ends[NODES - 1],
            }
        });
        let range = |input: usize| match factor {
            Some(factor) if input == Input::GrowthFactor.index() => factor,
            _ => range_of(inputs.0[input]),
        };
        match &mut self.law.kind {
            Kind::Program(program) => vectorised(
                #[inline(always)]
                || program.quiet(range, SAMPLED_REACH),
            ),
            _ => Quiet::default(),
        }
    }

    /// The same while each input, by its index, stays between two `ends`. An exponent may move by `reach`.
    pub(crate) fn quiet_between(&mut self, ends: impl Fn(usize) -> [f64; 2], reach: f64) -> Quiet {
        let range = |input: usize| {
            let [a, b] = ends(input);
            Interval {
                low: a.min(b),
                high: a.max(b),
            }
        };
        match &mut self.law.kind {
            Kind::Program(program) => program.quiet(range, reach),
            _ => Quiet::default(),
        }
    }
}
