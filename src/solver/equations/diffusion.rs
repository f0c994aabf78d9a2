//! The growth factor with a finite turnover λ: L² ∇²c = u, where u = c + (∂c/∂t)/λ at fixed r.
//!
//! Integrated twice, this is s ∂c/∂s = (r²/dL²) (J_e/J̄) mean(u J_e)/J̄. The nodes move through the
//! growth factor, so a step in c between two elements counts in the one that is moving into it.

use super::fields::Fields;
use super::mesh::{Carried, Element};
use super::tangent::{Change, Strain};
use super::{Equations, FACTOR, LOG_RADIUS, SPREAD, carry};
use crate::solver::numeric::{Lanes, NODES, basis};

#[derive(Clone, Copy, Default)]
pub(crate) struct Diffusion {
    pub(crate) factor: Lanes,
    /// The rate of ln r at the nodes.
    node_speed: Lanes,
    /// r ∂c/∂r, and the step up to the next element's c.
    gradient: Lanes,
    step: f64,
    /// u.
    uptake: Lanes,
    mean_uptake: Lanes,
    /// What multiplies the mean uptake to give s ∂c/∂s.
    resistance: Lanes,
}

/// The nodal values of the polynomial that takes the profile's inner value exactly.
///
/// Handing on a value that the nodes determine stops a sudden change at the surface from ringing through every element.
#[inline(always)]
fn anchored(profile: Carried) -> Lanes {
    profile.nodes + basis().top * (profile.inner - basis().ends[0].dot(profile.nodes))
}

/// r ∂c/∂r for the values `factor`, with the `step` at the outer end if the nodes move outwards.
#[inline(always)]
fn gradient(element: &Element, fields: &Fields, factor: Lanes, step: f64) -> Lanes {
    let met = if fields.diffusion.node_speed[NODES - 1] > 0.0 {
        step
    } else {
        0.0
    };
    (basis().derivative.times(factor) + basis().lifts[1] * met) * element.s
        / (fields.packing * element.width())
}

impl Equations {
    /// What a unit of step, times the nodes' speed, adds to the next element's mean uptake if they move inwards.
    #[inline(always)]
    fn handed_per_step(&self, fields: &Fields) -> f64 {
        let is_shrinking = fields.diffusion.node_speed[NODES - 1] < 0.0;
        if is_shrinking {
            -self.frame.dimension() / self.material_laws.turnover
        } else {
            0.0
        }
    }

    #[inline(always)]
    pub(super) fn diffuse(
        &mut self,
        unknowns: &[Lanes],
        rates: Option<&[Lanes]>,
        residual: &mut [Lanes],
    ) {
        let (d, nonlinear, log_swelling) = (
            self.frame.dimension(),
            self.frame.nonlinear(),
            self.log_swelling(),
        );
        let length = self.material_laws.diffusion_length.unwrap_or(f64::INFINITY);
        let mut uptake = 0.0;
        for (place, element) in self.mesh.elements.iter().enumerate() {
            let next = self
                .fields
                .get(place + 1)
                .map(|next| basis().ends[0].dot(next.diffusion.factor));
            let outside = next.unwrap_or(self.material.surface_factor);
            let (f, first) = (&mut self.fields[place], 1 + 4 * place);
            let spread = f.widening.ln() - log_swelling * (nonlinear / d) + unknowns[0][LOG_RADIUS];
            residual[first + SPREAD] = unknowns[first + SPREAD] - spread;
            let Some(rates) = rates else { continue };
            f.diffusion.node_speed = rates[first + SPREAD];
            f.diffusion.step = outside - basis().ends[1].dot(f.diffusion.factor);
            f.diffusion.gradient = gradient(element, f, f.diffusion.factor, f.diffusion.step);
            let own = &mut f.diffusion;
            own.uptake = own.factor
                + (rates[first + FACTOR] - own.node_speed * own.gradient)
                    / self.material_laws.turnover;
            let mean = element.mean(uptake, own.uptake * ((f.volume - 1.0) * nonlinear + 1.0));
            let depth = f.position / length;
            own.mean_uptake = mean.nodes;
            own.resistance = depth * depth * f.packing / ((f.swelling.nodes * nonlinear + 1.0) * d);
            residual[first + FACTOR] =
                own.factor - anchored(element.inwards(outside, -own.resistance * mean.nodes));
            uptake = mean.outer
                + own.step * own.node_speed[NODES - 1] * self.handed_per_step(&self.fields[place]);
        }
    }

    /// The derivative of [`Self::diffuse`] in one element.
    #[inline(always)]
    pub(super) fn diffusion_tangent(
        &self,
        place: usize,
        per_step: f64,
        change: &Change<'_>,
        strain: &Strain,
        rows: &mut [Lanes],
        handed_on: &mut Lanes,
    ) {
        let (element, f) = (&self.mesh.elements[place], &self.fields[place]);
        let (own, nonlinear, factor) = (&f.diffusion, self.frame.nonlinear(), change.own[FACTOR]);
        let (outside, node_speed) = (change.carried[carry::FACTOR], change.own[SPREAD] * per_step);
        let step = outside - basis().ends[1].dot(factor);
        let gradient = gradient(element, f, factor, step) - own.gradient * strain.log_packing;
        let uptake = factor
            + (factor * per_step - node_speed * own.gradient - own.node_speed * gradient)
                / self.material_laws.turnover;
        let weighted =
            uptake * ((f.volume - 1.0) * nonlinear + 1.0) + own.uptake * strain.volume * nonlinear;
        let mean = element.mean(change.carried[carry::UPTAKE], weighted);
        let log_resistance =
            strain.log_position * 2.0 + strain.log_packing - strain.log_swelling * nonlinear;
        rows[FACTOR] = factor
            - anchored(element.inwards(
                outside,
                -own.resistance * (mean.nodes + own.mean_uptake * log_resistance),
            ));
        let crossing = step * own.node_speed[NODES - 1] + own.step * node_speed[NODES - 1];
        handed_on[carry::UPTAKE] = mean.outer + crossing * self.handed_per_step(f);
        handed_on[carry::FACTOR] = basis().ends[0].dot(factor);
    }
}
