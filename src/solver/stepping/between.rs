//! The tissue between two steps.
//!
//! Interpolated unknowns miss their equations slightly. What would magnify that is mended here.

use super::balance::{polish, rates_at};
use super::corrector::{Corrector, Implicit};
use super::{Limits, Resolution};
use crate::solver::Work;
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::laws::FieldLaw;
use crate::solver::layout::{LOG_RADIUS, Quantity, Unknown};
use crate::solver::level::Level;
use crate::solver::linear::NewtonMatrix;
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::Segment;

/// Equations, and the point at which they were last evaluated.
pub(crate) struct Instant {
    pub(crate) equations: Equations,
    pub(crate) unknowns: Vec<Lanes>,
    pub(crate) rates: Vec<Lanes>,
}

impl Instant {
    /// The tissue at `time` in `segment`, whose mesh there `equations` are on.
    pub(crate) fn new(
        (equations, matrix): (Equations, &mut NewtonMatrix),
        segment: &Segment,
        time: f64,
        level: Level,
    ) -> Result<Self, Fault> {
        let (steps, layout) = (segment.steps_at(time), equations.layout.clone());
        let (unknowns, lacking) = layout.adopt(&segment.layout, &steps.at(time - segment.start));
        if !lacking.is_empty() {
            return Err(Fault::invalid("the run's numbers do not fit its settings"));
        }
        let log_radius = unknowns[0][LOG_RADIUS];
        let is_held_in_time =
            |it: &Unknown| matches!(it.quantity, Quantity::Share(_)) && it.evolves();
        let is_abrupt = equations.is_abrupt() || layout.iter().any(|(_, it)| is_held_in_time(it));
        let needs_slope = is_abrupt || layout.fields().next().is_some();
        let slope = needs_slope
            .then(|| steps.slope(time - segment.start))
            .flatten();
        let slope = slope.map(|(step, rates)| (step, layout.adopt(&segment.layout, &rates).0));
        let mut instant = Self {
            equations,
            unknowns,
            rates: Vec::new(),
        };
        if is_abrupt && let Some((step, rates)) = slope.clone() {
            instant = Self { rates, ..instant }.solved_again(matrix, time, step, level)?;
        } else if layout.fields().any(|(_, it, _)| !it.evolves()) {
            polish(&mut instant.equations, matrix, time, &mut instant.unknowns);
        }
        // The state keeps the radius that the run gives.
        if !instant.equations.any_law(FieldLaw::jumps_everywhere) {
            instant.unknowns[0][LOG_RADIUS] = log_radius;
        }
        let known = slope.as_ref().map(|(_, rates)| &rates[..]);
        instant.find_rates(matrix, time, known)?;
        if !is_abrupt && Limits::least_volume(&instant.equations) < 0.5 {
            instant.balance_stress(matrix, time)?;
            instant.find_rates(matrix, time, known)?;
        }
        Ok(instant)
    }

    fn find_rates(
        &mut self,
        matrix: &mut NewtonMatrix,
        time: f64,
        known: Option<&[Lanes]>,
    ) -> Result<(), Fault> {
        self.rates = rates_at(&mut self.equations, matrix, time, &self.unknowns, known)?;
        Ok(())
    }

    /// At a threshold a law magnifies any error. An implicit step onto this instant finds the values that agree with the rates.
    fn solved_again(
        self,
        matrix: &mut NewtonMatrix,
        time: f64,
        step: f64,
        level: Level,
    ) -> Result<Self, Fault> {
        let (mut work, mut resolution) = (Work::default(), Resolution::new(level));
        let mut corrector = Corrector::new(self.equations, matrix, &mut work, self.rates);
        corrector.unknowns.clone_from(&self.unknowns);
        corrector.evaluate(time)?;
        resolution.observe(&corrector.equations);
        resolution.observe_rates(&corrector.equations, &corrector.rates, step);
        resolution.weigh(&corrector.equations, step);
        let per_step = 2.0 / step;
        let implicit = Implicit {
            time,
            per_step,
            settled: per_step,
        };
        let is_solved = corrector.solve(implicit, &mut resolution).is_ok();
        Ok(Self {
            equations: corrector.equations,
            unknowns: if is_solved {
                corrector.unknowns
            } else {
                self.unknowns
            },
            rates: corrector.rates,
        })
    }

    /// Where J_e is small, the shear stress magnifies any mismatch of q and z. One step of Newton's method removes it.
    fn balance_stress(&mut self, matrix: &mut NewtonMatrix, time: f64) -> Result<(), Fault> {
        let mut correction = self.unknowns.clone();
        self.equations
            .evaluate(time, &self.unknowns, None, &mut correction)?;
        matrix.factorise(&mut self.equations, None)?;
        matrix.solve(&mut correction);
        let layout = &self.equations.layout;
        if let Some(stress) = layout.find(Quantity::Stress) {
            layout.update(&mut self.unknowns, stress, |element, old| {
                old - layout.get(&correction, stress, element)
            });
        }
        Ok(())
    }
}
