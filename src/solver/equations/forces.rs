//! The balance of forces: s ∂σ_rr/∂s = −(d − 1) τ ∂ ln r/∂ ln s, and q = σ_rr − (d − 1) τ/d.

use super::shape::{Body, Mechanics};
use super::writer::Writer;
use crate::model::{Geometry, Property};
use crate::solver::fault::Fault;
use crate::solver::graph::Value;
use crate::solver::layout::{Course, Quantity, Scale};
use crate::solver::material::Material;

#[derive(Clone, Copy)]
pub(super) struct Forces<'a> {
    pub(super) shear_stress: Value<'a>,
    pub(super) radial_stress: Value<'a>,
    /// The pressure on the surface, from every cause.
    pub(super) load: Value<'a>,
    pub(super) energy: Value<'a>,
}

/// The pressure from a gel of unit modulus, where `s` is its relaxed radius over R.
fn gel_load(geometry: Geometry, s: Value<'_>) -> Value<'_> {
    match geometry {
        Geometry::Spheroid => (5.0 - s * 4.0 - (s * s) * (s * s)) / 2.0,
        Geometry::Disc => (1.0 - s * s) / 2.0 - s.ln(),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn write_forces(
        &mut self,
        unknowns: Mechanics<'a>,
        body: Body<'a>,
    ) -> Result<Forces<'a>, Fault> {
        let (material, unit) = (self.frame.material, self.frame.stress_unit);
        let (d, stress) = (material.dimension, unknowns.stress.value);
        let load = self.load(unknowns, body)?;
        let shear_stress = material.shear_stress(body.strain, body.moduli[1]);
        let pull = shear_stress * body.packing * (d - 1.0);
        let radial_stress = pull.inwards(-load);
        let [local, hoop] = material.normal_stresses(stress, shear_stress);
        self.require(unknowns.stress, local - radial_stress);
        if let Some(hole) = unknowns.hole {
            let across_wall = (pull / body.coordinate.power(d)).mean().overall() / d;
            let pressure = self.option(Property::HolePressure)? / unit;
            self.require(hole, across_wall - load + pressure);
        }

        let energy = material.energy(body.strain, stress, body.moduli);
        for (input, value) in Material::inputs(body.strain, [stress, local, hoop, energy], unit) {
            self.provide(input, value);
        }
        Ok(Forces {
            shear_stress,
            radial_stress,
            load,
            energy,
        })
    }

    fn load(&mut self, unknowns: Mechanics<'a>, body: Body<'a>) -> Result<Value<'a>, Fault> {
        let frame = *self.frame;
        let curvature = (frame.dimension() - 1.0) / body.radius;
        let applied =
            self.option(Property::Pressure)? + self.option(Property::Tension)? * curvature;
        let gel = self.constant(Property::Gel)?;
        let relaxed = self.constant(Property::GelRadius)?;
        if gel.is_finite() {
            let gel = gel_load(frame.geometry, relaxed / body.radius) * gel;
            return Ok((applied + gel) / frame.stress_unit);
        }
        if body.moduli[0].as_constant() == Some(0.0) && unknowns.hole.is_none() {
            return Err(Fault::invalid(
                "an incompressible tissue (`K: inf`) cannot grow or shrink inside a fixed boundary (`gel: inf`), \
                and nothing decides its pressure; give `K` or `gel` a finite value",
            ));
        }
        let wall = self.number(Quantity::Wall, Course::Instant, Scale::Stress);
        let misfit = unknowns.radius.value - (relaxed / frame.start_radius).ln();
        self.require(wall, misfit);
        Ok(applied / frame.stress_unit + wall.value)
    }
}
