//! The tissue between two steps.
//!
//! Interpolated unknowns miss their equations slightly. Two things magnify that, and are mended here.

use super::corrector::{Corrector, Implicit};
use super::{Limits, Resolution, rates_at};
use crate::solver::Work;
use crate::solver::equations::{Equations, LOG_RADIUS, NewtonMatrix, STRESS};
use crate::solver::fault::Fault;
use crate::solver::level::Level;
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::Segment;

/// Equations, and the point at which they were last evaluated.
pub(crate) struct Instant {
    pub(crate) equations: Equations,
    pub(crate) unknowns: Vec<Lanes>,
    pub(crate) rates: Vec<Lanes>,
}

impl Instant {
    /// `unknowns` are those that `segment` gives at `time`, and `equations` are on its mesh there.
    pub(crate) fn new(
        equations: Equations,
        unknowns: Vec<Lanes>,
        segment: &Segment,
        time: f64,
        level: Level,
    ) -> Result<Self, Fault> {
        let mut matrix = NewtonMatrix::default();
        let mut instant = Self {
            equations,
            unknowns,
            rates: Vec::new(),
        };
        let has_ramp = instant.equations.growth_law.is_abrupt();
        if has_ramp && let Some((step, rates)) = segment.stretch(time).slope(time - segment.start) {
            instant = Self { rates, ..instant }.solved_again(&mut matrix, time, step, level)?;
        }
        instant.rates = rates_at(&mut instant.equations, &mut matrix, time, &instant.unknowns)?;
        if !has_ramp && Limits::least_volume(&instant.equations, &instant.unknowns) < 0.5 {
            instant.balance_stress(&mut matrix, time)?;
        }
        Ok(instant)
    }

    /// On a ramp, γ magnifies any error. An implicit step onto this instant finds the γ that agrees with the rates.
    fn solved_again(
        self,
        matrix: &mut NewtonMatrix,
        time: f64,
        step: f64,
        level: Level,
    ) -> Result<Self, Fault> {
        let (mut work, mut weights, mut resolution) =
            (Work::default(), Vec::new(), Resolution::new(level));
        let mut corrector = Corrector::new(self.equations, matrix, &mut work, self.rates);
        corrector.unknowns.clone_from(&self.unknowns);
        corrector.evaluate(time)?;
        resolution.observe(&corrector.equations);
        resolution.weigh(&corrector.equations, step, &mut weights);
        let per_step = 2.0 / step;
        let solved = corrector.solve(Implicit {
            time,
            per_step,
            settled: per_step,
            weights: &weights,
        });
        let Corrector {
            equations,
            mut unknowns,
            rates,
            ..
        } = corrector;
        if solved.is_err() {
            unknowns = self.unknowns;
        } else if !equations.growth_law.jumps_with_radius() {
            // The state keeps the radius that the run gives.
            unknowns[0][LOG_RADIUS] = self.unknowns[0][LOG_RADIUS];
        }
        Ok(Self {
            equations,
            unknowns,
            rates,
        })
    }

    /// Where J_e is small, the shear stress magnifies any mismatch of q and z. One step of Newton's method removes it.
    fn balance_stress(&mut self, matrix: &mut NewtonMatrix, time: f64) -> Result<(), Fault> {
        let mut correction = self.unknowns.clone();
        self.equations
            .evaluate(time, &self.unknowns, None, &mut correction)?;
        matrix.solve(&mut correction);
        let stresses = self.unknowns.iter_mut().zip(&correction).skip(1 + STRESS);
        for (stress, correction) in stresses.step_by(self.equations.blocks()) {
            *stress -= *correction;
        }
        self.rates = rates_at(&mut self.equations, matrix, time, &self.unknowns)?;
        Ok(())
    }
}
