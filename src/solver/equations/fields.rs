//! The fields in one element, as the last evaluation of the equations left them.

use super::diffusion::Diffusion;
use super::mesh::Carried;
use crate::model::Model;
use crate::solver::laws::Cuts;
use crate::solver::numeric::Lanes;

/// In the linear model each logarithm is replaced by its first-order term.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fields {
    pub(crate) shear: Lanes,
    pub(crate) stress: Lanes,
    /// J_e − 1, and J_e.
    pub(super) dilation: Lanes,
    pub(crate) volume: Lanes,
    /// J̄ − 1, where J̄ is the mean of J_e over the mass further in.
    pub(crate) swelling: Carried,
    /// J̄^(1/d), by which swelling moves a node outwards.
    pub(super) widening: Lanes,
    /// J_e/J̄, which is ∂ ln r/∂ ln s.
    pub(crate) packing: Lanes,
    /// λ: radial over hoop stretch.
    pub(crate) ratio: Lanes,
    /// μ λ^(−2/d)/J_e.
    pub(crate) modulus: Lanes,
    /// τ = σ_rr − σ_θθ.
    pub(crate) shear_stress: Lanes,
    pub(crate) radial_stress: Carried,
    /// ln(sS/y).
    pub(crate) lag: Carried,
    /// h = r/y.
    pub(crate) hoop_stretch: Lanes,
    /// Radial minus hoop stretch, which rearrangement relaxes.
    pub(crate) distortion: Lanes,
    pub(crate) position: Lanes,
    /// γ, and γ̄: its mean over the mass further in.
    pub(crate) growth: Lanes,
    pub(crate) mean_growth: Carried,
    pub(crate) cuts: Cuts,
    /// z at the element's ends, and its excess there over the neighbour's.
    pub(super) shear_ends: [f64; 2],
    pub(super) shear_steps: [f64; 2],
    /// How strongly ripples in z are damped.
    pub(super) damping: f64,
    pub(crate) diffusion: Diffusion,
}

impl Fields {
    /// ln λ.
    #[inline(always)]
    pub(crate) fn log_ratio(&self, model: Model) -> Lanes {
        match model {
            Model::Nonlinear => self.shear + self.packing.ln(),
            Model::Linear => self.shear + self.dilation - self.swelling.nodes,
        }
    }
}
