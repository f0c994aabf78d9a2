//! Watching for what a step's error estimate cannot see: anything that a law does between its two ends.

use crate::model::Input;
use crate::solver::equations::{Equations, LOG_RADIUS};
use crate::solver::fault::Fault;
use crate::solver::laws::Timeline;
use crate::solver::numeric::{Lanes, NODES};

pub(super) struct Lookout<'a> {
    timeline: &'a mut Timeline,
    /// The shortest step that the laws of time may insist on.
    shortest: f64,
    /// The most that ln R may change in a step.
    stride: f64,
    watches_ends: bool,
    /// The branches taken at the centre and at the surface, at the last step and at the trial.
    branches: [Option<[u64; 3]>; 2],
    /// ln R when the growth law was last searched for narrow features.
    searched_at: f64,
}

impl<'a> Lookout<'a> {
    pub(super) fn new(timeline: &'a mut Timeline, equations: &mut Equations, span: f64) -> Self {
        let growth = &equations.growth_law.law;
        let may_surprise =
            growth.bends() && (growth.uses().has(Input::Radius) || growth.is_opaque());
        let watches_ends = growth.bends() || equations.material_laws.uses().has(Input::Radius);
        let stride = if may_surprise || equations.material_laws.uses().has(Input::Radius) {
            0.02
        } else if watches_ends {
            0.2
        } else {
            1.0
        };
        Self {
            timeline,
            shortest: 1e-10 * span,
            stride,
            watches_ends,
            branches: [None; 2],
            searched_at: f64::NAN,
        }
    }

    /// `step`, shortened if need be.
    pub(super) fn limit(&mut self, now: f64, step: f64, rates: &[Lanes]) -> f64 {
        let mut step = step.min(self.stride / rates[0][LOG_RADIUS].abs());
        while step > self.shortest && !self.timeline.allows(now, now + step) {
            step *= 0.5;
        }
        step
    }

    /// Whether a step that is not small has crossed a switch at the centre or the surface.
    ///
    /// It may then have passed right through a band, such as 2 < R < 2.1, with the same rates on both sides.
    pub(super) fn passed_a_switch(
        &mut self,
        equations: &mut Equations,
        before: &[Lanes],
        after: &[Lanes],
        growth: f64,
    ) -> Result<bool, Fault> {
        if !self.watches_ends {
            return Ok(false);
        }
        let mut branches = [0, 0, equations.material_laws.branches()];
        for (end, place) in [0, equations.mesh.len() - 1].into_iter().enumerate() {
            let inputs = equations.inputs(place);
            equations
                .growth_law
                .sample_within(&inputs, Lanes::splat(end as f64))?;
            branches[end] = equations.growth_law.branches()[NODES - 1];
        }
        self.branches[1] = Some(branches);
        let is_small = growth.max((after[0][LOG_RADIUS] - before[0][LOG_RADIUS]).abs()) < 1e-3;
        Ok(!is_small && self.branches[0].is_some_and(|earlier| earlier != branches))
    }

    pub(super) fn accept(&mut self) {
        self.branches[0] = self.branches[1];
    }

    /// Whether to search the growth law now: when the radius has moved, and otherwise once in a while.
    pub(super) fn is_search_due(&mut self, unknowns: &[Lanes], steps: usize) -> bool {
        let is_recent =
            (unknowns[0][LOG_RADIUS] - self.searched_at).abs() < 0.1 && !steps.is_multiple_of(64);
        if !is_recent {
            self.searched_at = unknowns[0][LOG_RADIUS];
        }
        !is_recent
    }

    pub(super) fn search_again(&mut self) {
        self.searched_at = f64::NAN;
    }
}
