//! The model as a system of equations F(t, y, ẏ) = 0 on a mesh. `docs/method.md` derives it.
//!
//! The coordinate is s, where sᵈ is the fraction of the mass that lies further in. The unknowns `y`
//! are one block of whole-tissue numbers, then a few blocks of nodal values for each element.

mod block;
mod diffusion;
mod fields;
mod frame;
mod mesh;
mod newton_matrix;
mod residual;
mod tangent;

pub(super) use frame::Frame;
pub(super) use mesh::{Carried, Element, Mesh, Remesh};
pub(super) use newton_matrix::NewtonMatrix;
pub(super) use residual::Equations;

/// ln(S/R0), where S is the radius that the tissue's mass would have without stress.
pub(super) const LOG_SIZE: usize = 0;
/// ln(S/Y), where Y is the radius of the reference configuration.
pub(super) const LOG_LAG: usize = 1;
/// ln(R/R0).
pub(super) const LOG_RADIUS: usize = 2;

/// z: the logarithm of radial over hoop stretch that the tissue would have if it were incompressible.
pub(super) const SHEAR: usize = 0;
/// q: the mean of the normal stresses.
pub(super) const STRESS: usize = 1;
/// c, when the growth factor has a finite turnover.
pub(super) const FACTOR: usize = 2;
/// ln(r/(s R0)), whose rate tells the diffusion equation how the nodes move.
pub(super) const SPREAD: usize = 3;

/// Lanes of what an element takes from its neighbours. The first four pass outwards, the rest inwards.
mod carry {
    pub(super) const SWELLING: usize = 0;
    pub(super) const GROWTH: usize = 1;
    pub(super) const INNER_SHEAR: usize = 2;
    pub(super) const UPTAKE: usize = 3;
    pub(super) const RADIAL_STRESS: usize = 4;
    pub(super) const LAG: usize = 5;
    pub(super) const OUTER_SHEAR: usize = 6;
    pub(super) const FACTOR: usize = 7;
}
