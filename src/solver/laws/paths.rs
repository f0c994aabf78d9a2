//! Following a law along a path through its inputs, in pieces so short that it can hide nothing.

use super::cuts::{Cuts, INSET, Interpolant};
use super::enclosure::{Enclosure, SAMPLED_REACH};
use super::{FieldLaw, InputSet, Inputs};
use crate::model::Input;
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, NODES, Polynomial, basis, lobatto, vectorised};

/// Rounding swamps a piece shorter than this share of its path.
const SHORTEST_PIECE: f64 = 1e-13;
/// Bounds that never tighten, as for abs(r) − abs(r), would otherwise be halved for ever.
const MOST_PIECES: usize = 4000;
/// A law whose workings cannot be seen is sampled in this many pieces through the tissue.
const OPAQUE_PIECES: f64 = 128.0;
/// The same for a condition, in each element or step.
const OPAQUE_CONDITION_PIECES: usize = 16;

/// The Lobatto point that stands for a whole piece.
const MIDDLE: usize = NODES / 2;

/// A part of a path, with the law's values at its Lobatto points.
struct Piece {
    low: f64,
    high: f64,
    x: Lanes,
    values: Lanes,
    /// The branches taken near its middle by a formula.
    branches: Option<u64>,
}

/// How far a law is from the polynomials that stand for it in an element.
#[derive(Clone, Copy, Default)]
pub(crate) struct Missed {
    /// The greatest difference, and the mean one with its sign.
    pub(crate) peak: f64,
    pub(crate) mean: f64,
}

impl FieldLaw {
    /// Shows `visit` each piece from `from` to `to`, in order, halving until a piece's bounds are
    /// `good_enough`. An opaque law is cut into `opaque_pieces`. Gives whether it reached the end.
    fn walk(
        &mut self,
        path: &mut Interpolant,
        (from, to): (f64, f64),
        opaque_pieces: usize,
        good_enough: &dyn Fn(&Enclosure) -> bool,
        visit: &mut dyn FnMut(Piece),
    ) -> Result<bool, Fault> {
        let count = if self.law.is_opaque() {
            opaque_pieces
        } else {
            1
        };
        let edge = |piece: usize| from + (to - from) * piece as f64 / count as f64;
        // The upper ends of the pieces still to come, the next one last.
        let mut later: Vec<f64> = (2..=count).rev().map(edge).collect();
        let (mut low, mut high) = (from, edge(1));
        let (whole, uses) = (path.inputs.clone(), self.law.uses());
        for _ in 0..MOST_PIECES {
            let x = lobatto().points * (high - low) + low;
            let values = self.sample_checked(path.at(x))?;
            let enclosure = self.law.enclosure(SAMPLED_REACH);
            // A field's polynomial is rounded on the scale of its greatest value.
            let moves = |input: Input| {
                let (values, noise) = (path.inputs[input], SHORTEST_PIECE * whole[input].peak());
                (values - values[0]).peak() > input.own().map_or(0.0, |_| noise)
            };
            if enclosure.is_some_and(|bounds| !good_enough(&bounds))
                && high - low > SHORTEST_PIECE
                && uses.iter().any(moves)
            {
                self.halvings += 1;
                later.push(high);
                high = 0.5 * (low + high);
                continue;
            }
            visit(Piece {
                low,
                high,
                x,
                values,
                branches: self
                    .law
                    .program()
                    .map(|program| program.branches(|_| true)[MIDDLE]),
            });
            let Some(next) = later.pop() else {
                return Ok(true);
            };
            (low, high) = (high, next);
        }
        Ok(false)
    }

    /// What the `values` and `cuts` from [`Self::project`] miss in an element that covers the share
    /// `width` of the radius. Anything smaller than `negligible` may go unseen.
    pub(crate) fn missed(
        &mut self,
        inputs: &Inputs,
        (values, cuts): (Lanes, &Cuts),
        width: f64,
        negligible: f64,
    ) -> Result<Missed, Fault> {
        if !cuts.any() && self.quiet_in(inputs).hides_nothing {
            return Ok(Missed::default());
        }
        let mut path = Interpolant::new(inputs, self.law.uses());
        let (mut missed, is_reciprocal) = (Missed::default(), self.is_reciprocal);
        let is_negligible = |bounds: &Enclosure| match is_reciprocal {
            true => bounds.hidden <= negligible * bounds.least * bounds.least,
            false => bounds.hidden <= negligible,
        };
        // Clear of the cuts, which are placed only so closely.
        let inset = INSET
            + if cuts.any() {
                2.0 * cuts.resolution + 1e-14 / width
            } else {
                0.0
            };
        for (low, high) in cuts.spans().filter(|(low, high)| high - low > 1e3 * inset) {
            let length = high - low;
            let expected = Polynomial::through(if cuts.any() {
                self.sample_checked(path.at(basis().nodes * length + low))?
            } else {
                values
            });
            let reached_end = self.walk(
                &mut path,
                (low + inset, high - inset),
                (OPAQUE_PIECES * width * length).ceil() as usize,
                &is_negligible,
                &mut |piece| {
                    let x = (piece.x - low) / length;
                    let difference = piece.values
                        - vectorised(
                            #[inline(always)]
                            || expected.at(x),
                        );
                    missed.peak = missed.peak.max(difference.peak() * length);
                    missed.mean += lobatto().weights.dot(difference) * (piece.high - piece.low);
                },
            )?;
            if !reached_end {
                missed.peak = f64::INFINITY;
            }
        }
        Ok(missed)
    }

    /// Places on a path, from 0 to 1, among which is one between any two switches of a condition.
    /// `inputs` are those at the path's Gauss nodes. If `is_whole_story`, so that the condition can hold
    /// nowhere but on this path, then parts where it cannot hold are passed over.
    pub(crate) fn places_between_switches(
        &mut self,
        inputs: &Inputs,
        is_whole_story: bool,
    ) -> Result<Vec<f64>, Fault> {
        let (mut places, mut last) = (Vec::new(), None);
        let reached_end = self.walk(
            &mut Interpolant::new(inputs, self.law.uses()),
            (0.0, 1.0),
            OPAQUE_CONDITION_PIECES,
            &|bounds| !bounds.may_switch || is_whole_story && bounds.greatest == 0.0,
            &mut |piece| {
                let is_new = piece.branches.is_none() || piece.branches != last;
                places.extend((is_new && piece.high - piece.low < 1.0).then_some(piece.x[MIDDLE]));
                last = piece.branches;
            },
        )?;
        if !reached_end {
            return Err(Fault::numerical(
                "a condition switches too often to be followed",
            ));
        }
        Ok(places)
    }

    /// Whether a compiled law of c alone never falls, or never rises, as c goes from 0 to `surface`.
    pub(crate) fn is_monotone_in_growth_factor(&mut self, surface: f64) -> bool {
        if self.law.is_opaque() || self.law.uses() != InputSet::of(Input::GrowthFactor) {
            return false;
        }
        let mut inputs = Inputs::at_rest(Input::BUILT_IN.len(), 0.0, 1.0);
        inputs[Input::GrowthFactor] = basis().nodes * surface;
        let profile = self.growth_factor.take();
        let (mut rises, mut falls) = (false, false);
        let reached_end = self.walk(
            &mut Interpolant::new(&inputs, self.law.uses()),
            (0.0, 1.0),
            1,
            &|bounds| bounds.hidden <= 1e-9 * bounds.least && !bounds.may_switch,
            &mut |Piece { values, .. }| {
                let rounding = 1e-14 * values.peak();
                rises |= (1..NODES).any(|i| values[i] - values[i - 1] > rounding);
                falls |= (1..NODES).any(|i| values[i - 1] - values[i] > rounding);
            },
        );
        self.growth_factor = profile;
        reached_end.is_ok_and(|reached| reached) && !(rises && falls)
    }
}
