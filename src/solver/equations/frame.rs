//! What stays the same for a whole run.

use crate::model::{Geometry, Model, Property, Tissue};
use crate::solver::fault::Fault;
use crate::solver::laws::MaterialLaws;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) geometry: Geometry,
    pub(crate) model: Model,
    pub(crate) start_radius: f64,
    /// The shear modulus at the start.
    pub(crate) stress_unit: f64,
}

impl Frame {
    pub(crate) fn of(tissue: &Tissue) -> Result<Self, Fault> {
        let start_radius = tissue.start_radius();
        let modulus = MaterialLaws::value_of(
            Property::ShearModulus,
            tissue.conditions(),
            tissue.start_time(),
            start_radius,
        )?;
        Ok(Self {
            geometry: tissue.geometry(),
            model: tissue.model(),
            start_radius,
            stress_unit: modulus.unwrap_or(1.0),
        })
    }

    #[inline(always)]
    pub(crate) fn dimension(&self) -> f64 {
        f64::from(self.geometry.dimension())
    }

    /// 1 for the full model and 0 for the linear one: the weight of the terms that linearising drops.
    #[inline(always)]
    pub(crate) fn nonlinear(&self) -> f64 {
        f64::from(self.model == Model::Nonlinear)
    }
}
