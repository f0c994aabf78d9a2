//! The growth factor with a finite turnover λ: L² ∇²c = u, where u = c + (∂c/∂t)/λ at fixed r.
//!
//! Integrated twice, this is s ∂c/∂s = (r²/dL²) (J_e/J̄) mean(u J_e)/J̄.

use super::mesh::Carried;
use super::tangent::{Change, Strain};
use super::{Equations, FACTOR, LOG_RADIUS, SPREAD, carry};
use crate::solver::numeric::{Lanes, basis};

#[derive(Clone, Copy, Default)]
pub(crate) struct Diffusion {
    pub(crate) factor: Lanes,
    /// r ∂c/∂r, and the rate of ln r at the nodes.
    gradient: Lanes,
    node_speed: Lanes,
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

impl Equations {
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
        for (place, (element, f)) in self.mesh.elements.iter().zip(&mut self.fields).enumerate() {
            let first = 1 + 4 * place;
            let spread =
                (f.log_swelling - log_swelling) * (nonlinear / d) + unknowns[0][LOG_RADIUS];
            residual[first + SPREAD] = unknowns[first + SPREAD] - spread;
            let Some(rates) = rates else { continue };
            let own = &mut f.diffusion;
            own.gradient =
                basis().derivative.times(own.factor) * element.s / (f.packing * element.width());
            own.node_speed = rates[first + SPREAD];
            own.uptake = own.factor
                + (rates[first + FACTOR] - own.node_speed * own.gradient)
                    / self.material_laws.turnover;
            let mean = element.mean(uptake, own.uptake * ((f.volume - 1.0) * nonlinear + 1.0));
            (own.mean_uptake, uptake) = (mean.nodes, mean.outer);
            let depth = f.position / length;
            own.resistance = depth * depth * f.packing / ((f.swelling.nodes * nonlinear + 1.0) * d);
        }
        let mut factor = self.material.surface_factor;
        for (place, (element, f)) in self
            .mesh
            .elements
            .iter()
            .zip(&self.fields)
            .enumerate()
            .rev()
            .filter(|_| rates.is_some())
        {
            let profile =
                element.inwards(factor, -f.diffusion.resistance * f.diffusion.mean_uptake);
            residual[1 + 4 * place + FACTOR] = f.diffusion.factor - anchored(profile);
            factor = profile.inner;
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
        let gradient = basis().derivative.times(factor) * element.s / (f.packing * element.width())
            - own.gradient * strain.log_packing;
        let rate =
            (factor - change.own[SPREAD] * own.gradient) * per_step - own.node_speed * gradient;
        let uptake = factor + rate / self.material_laws.turnover;
        let weighted =
            uptake * ((f.volume - 1.0) * nonlinear + 1.0) + own.uptake * strain.volume * nonlinear;
        let mean = element.mean(change.carried[carry::UPTAKE], weighted);
        let log_resistance =
            strain.log_position * 2.0 + strain.log_packing - strain.log_swelling * nonlinear;
        let profile = element.inwards(
            change.carried[carry::FACTOR],
            -own.resistance * (mean.nodes + own.mean_uptake * log_resistance),
        );
        rows[FACTOR] = factor - anchored(profile);
        handed_on[carry::UPTAKE] = mean.outer;
        handed_on[carry::FACTOR] = profile.inner;
    }
}
