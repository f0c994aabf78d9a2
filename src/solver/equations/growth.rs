//! Growth and rearrangement, following the material:
//!
//! d ln S/dt = γ̄(1)/d,    Dz/Dt = γ − γ̄ − α − β × relaxation

use super::shape::{Body, Mechanics};
use super::writer::Writer;
use crate::model::{Input, Property, Rearrangement};
use crate::solver::fault::Fault;
use crate::solver::graph::{Operator, Value};

#[derive(Clone, Copy)]
pub(super) struct Growth<'a> {
    /// γ, γ̄, and its mean over the whole tissue.
    pub(super) rate: Value<'a>,
    pub(super) mean: Value<'a>,
    pub(super) overall: Value<'a>,
    /// The rate of ln s for the material.
    pub(super) drift: Value<'a>,
    /// What that drift adds to v/r, where the tissue is unevenly compressed.
    pub(super) compaction: Value<'a>,
    pub(super) fluidity: Value<'a>,
    pub(super) anisotropy: Value<'a>,
    /// The rate at which rearrangement relaxes ln λ.
    pub(super) relaxing: Value<'a>,
    /// ln(sS/y), if there is a reference map.
    pub(super) lag: Option<Value<'a>>,
}

impl<'a> Writer<'a> {
    pub(super) fn write_growth(
        &mut self,
        unknowns: Mechanics<'a>,
        body: Body<'a>,
    ) -> Result<Growth<'a>, Fault> {
        let (material, d) = (self.frame.material, self.frame.dimension());
        let rate = self.option(Property::GrowthRate)?;
        let anisotropy = self.option(Property::Anisotropy)?;
        let fluidity = self.option(Property::Fluidity)?;
        self.provide(Input::GrowthRate, rate);

        let so_far = (rate * body.density).mean();
        let tissue_mass = (body.density - 1.0).mean().overall() + (1.0 - self.frame.hole.powf(d));
        let overall = so_far.overall() / tissue_mass;
        let mean = (so_far + overall * body.core) / body.mass;
        self.require(unknowns.size, unknowns.size.rate - overall / d);

        let by_mass = (mean - overall) / d;
        let mut drift = by_mass;
        if let Some(density) = unknowns.density {
            // Each region takes up its own growth, so that nothing crosses a border.
            let regional = rate.across(Operator::RegionMean);
            self.require(density, density.rate - regional + overall);
            drift = (rate - regional).across(Operator::MeanFromBorder) / d;
        }
        let compaction = drift * body.packing - by_mass;
        if material.is_linear() {
            drift = drift.constant(0.0);
        }

        let (lag, hoop) = self.reference(unknowns, body, [overall, fluidity]);
        if let Some(growth) = unknowns.growth {
            let change = growth.rate + growth.value.carried_by(drift);
            let forgetting = fluidity * material.forgetting(body.strain, hoop);
            self.require(growth, change - rate + forgetting);
        }
        let (shear, relaxing) = (
            unknowns.shear,
            fluidity * material.relaxation(body.strain, hoop),
        );
        let change = shear.rate + shear.value.carried_by(drift);
        self.require(shear, change - (rate - mean) + anisotropy + relaxing);
        Ok(Growth {
            rate,
            mean,
            overall,
            drift,
            compaction,
            fluidity,
            anisotropy,
            relaxing,
            lag: (material.rearrangement == Rearrangement::Map).then_some(lag),
        })
    }

    /// ln(sS/y) and the hoop stretch h = r/y, given γ̄(1) and β.
    fn reference(
        &mut self,
        unknowns: Mechanics<'a>,
        body: Body<'a>,
        [overall, fluidity]: [Value<'a>; 2],
    ) -> (Value<'a>, Value<'a>) {
        let (material, d) = (self.frame.material, self.frame.dimension());
        if let Some(growth) = unknowns.growth {
            // hᵈ = J_g J_e/λ.
            let lag = (growth.value - unknowns.shear.value - body.mass.ln()) / d;
            return (lag, lag.exp() * body.widening);
        }
        let at_surface = unknowns.lag;
        let surface_strain = at_surface.value + body.overall_log_spread / d;
        // s ∂ ln y/∂s = (∂ ln r/∂ ln s)/λ = g e^(−z)/ḡ.
        let (slope, stretch) = match material.is_linear() {
            true => (-unknowns.shear.value, surface_strain),
            false => (
                body.density / body.mass / unknowns.shear.value.exp() - 1.0,
                surface_strain.exp() - 1.0,
            ),
        };
        if material.rearrangement == Rearrangement::Map {
            // d ln Y/dt = β (h − 1) at the surface.
            let residual = at_surface.rate - overall / d + fluidity * stretch;
            self.require(at_surface, residual);
        }
        let lag = slope.inwards(at_surface.value);
        (lag, lag.exp() * body.widening)
    }
}
