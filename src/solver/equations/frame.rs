//! What stays the same for a whole run.

use crate::model::{Geometry, Law, Property, Reach, Rearrangement, Slot, Tissue};
use crate::solver::fault::Fault;
use crate::solver::laws::{FieldLaw, InputSet, Inputs, Role, Scope, Softening};
use crate::solver::material::Material;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::Lanes;
use crate::solver::tuning::LEAST_SIZE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub(crate) geometry: Geometry,
    pub(crate) material: Material,
    pub(crate) start_radius: f64,
    /// The value of s at the hole, which counts as mass that grows at the tissue's mean rate.
    pub(crate) hole: f64,
    /// Whether J_g needs an equation of its own, because no reference map gives it.
    pub(crate) tracks_growth: bool,
    /// The fields that could grow back from next to nothing.
    pub(crate) regrowing: InputSet,
    /// The shear modulus at the start.
    pub(crate) stress_unit: f64,
}

impl Frame {
    pub(crate) fn of(tissue: &Tissue) -> Result<Self, Fault> {
        Ok(Self::with_unit(tissue, stress_unit(tissue)?))
    }

    pub(crate) fn with_unit(tissue: &Tissue, stress_unit: f64) -> Self {
        let conditions = tissue.conditions();
        let spoils_map = |(name, law): (&str, &Law)| match conditions.slot(name) {
            Some(Slot::Option(Property::Fluidity)) => conditions.reach_of(law) > Reach::Whole,
            Some(Slot::Option(Property::Anisotropy)) => law.as_number() != Some(0.0),
            _ => false,
        };
        Self {
            geometry: tissue.geometry(),
            material: Material {
                model: tissue.model(),
                compression: tissue.compression(),
                rearrangement: tissue.rearrangement(),
                dimension: tissue.geometry().dimension().into(),
            },
            start_radius: tissue.start_radius(),
            hole: conditions.hole().unwrap_or(0.0) / tissue.start_radius(),
            tracks_growth: tissue.rearrangement() == Rearrangement::Map
                && tissue.all_laws().into_iter().any(spoils_map),
            regrowing: InputSet::regrowing(tissue),
            stress_unit,
        }
    }

    #[inline(always)]
    pub(crate) fn dimension(&self) -> f64 {
        self.material.dimension
    }

    /// The coarsest mesh, whose two elements meet at `middle`.
    pub(crate) fn mesh(&self, middle: f64) -> Mesh {
        Mesh::new(&[self.hole, 1.0], middle, self.geometry.dimension())
    }
}

/// μ at the surface at the start, or something like it if that depends on the user's fields.
fn stress_unit(tissue: &Tissue) -> Result<f64, Fault> {
    let (conditions, option) = (tissue.conditions(), Property::ShearModulus);
    let Some(law) = conditions
        .law(option)
        .filter(|law| law.as_number().is_none())
    else {
        return Ok(conditions.number(option).unwrap_or(1.0));
    };
    let scope = Scope::new(conditions.clone(), Softening::NONE, 1.0);
    let mut law = FieldLaw::new(Role::of_option(option), law, &scope);
    let (time, radius) = (tissue.start_time(), tissue.start_radius());
    let mut inputs = Inputs::at_rest(scope.inputs.len(), time, radius);
    inputs[crate::model::Input::HoleRadius] = Lanes::splat(conditions.hole().unwrap_or(0.0));
    for input in law.law.uses().own().iter() {
        let size = Some(scope.known_size(input)).filter(|size| *size > LEAST_SIZE);
        inputs[input] = Lanes::splat(size.unwrap_or(1.0));
    }
    match law.sample_checked(&mut inputs) {
        Err(_) if !law.law.uses().own().is_empty() => Ok(1.0),
        modulus => Ok(modulus?[0]),
    }
}
