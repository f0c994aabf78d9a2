//! Telling when old derivatives only seem to serve.
//!
//! Under Gompertz growth, or a drug that clears, the derivatives fade while the tissue stands still.
//! The old ones then damp each correction, so that it is small and passes for convergence.

use crate::model::Input;
use crate::solver::equations::Equations;
use crate::solver::layout::{Layout, Place, Scale, Unknown};
use crate::solver::numeric::Lanes;
use crate::solver::tuning::REPEATED_CORRECTION;

/// What the corrections so far in one solve say of the derivatives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    Sound,
    Lacking,
    Stale,
}

pub(super) struct Staleness {
    /// Whether anything but the mechanics can change the derivatives.
    is_possible: bool,
    is_ruled_out: bool,
    /// The last correction in this solve, if there has been one.
    earlier: Vec<Lanes>,
}

impl Staleness {
    pub(super) fn new(equations: &Equations) -> Self {
        Self {
            is_possible: equations.any_law(|law| law.law.uses().has(Input::Time))
                || equations.layout.fields().any(|(_, it, _)| it.evolves()),
            is_ruled_out: false,
            earlier: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn start_solve(&mut self) {
        self.is_ruled_out = !self.is_possible;
        self.earlier.clear();
    }

    /// Notes that this solve has taken new derivatives.
    pub(super) fn rule_out(&mut self) {
        self.is_ruled_out = true;
    }

    /// They are stale if a `correction` asks much the same of some unknown as the last, which so did
    /// nothing for it. Each is judged alone, since a norm would show only the largest.
    #[inline(always)]
    pub(super) fn judge(&mut self, layout: &Layout, correction: &[Lanes]) -> Evidence {
        if self.is_ruled_out {
            return Evidence::Sound;
        }
        let change = &mut self.earlier;
        for (change, later) in change.iter_mut().zip(correction) {
            *change -= *later;
        }
        let is_repeated = |(place, unknown): (_, &Unknown)| {
            let is_watched = match unknown.scale {
                Scale::Length => unknown.evolves() && matches!(place, Place::Whole(_)),
                other => matches!(other, Scale::Strain | Scale::Field(_)),
            };
            is_watched
                && layout.peak(change, place) < REPEATED_CORRECTION * layout.peak(correction, place)
        };
        let evidence = if change.is_empty() {
            Evidence::Lacking
        } else if layout.iter().any(is_repeated) {
            Evidence::Stale
        } else {
            Evidence::Sound
        };
        correction.clone_into(&mut self.earlier);
        evidence
    }
}
