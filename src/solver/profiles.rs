//! One element's fields as polynomials, and the totals that are integrals of them.

use super::equations::{Carried, Equations, Frame, STRESS};
use super::laws::Material;
use super::numeric::{Lanes, Polynomial, basis};
use crate::model::Model;

/// A polynomial through the nodes that also takes given values at the element's ends.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    through_nodes: Polynomial,
    /// What it lacks at each end.
    shortfall: [f64; 2],
}

impl Profile {
    fn new(nodes: Lanes, ends: [Option<f64>; 2]) -> Self {
        let shortfall = [0, 1].map(|end| {
            ends[end].map_or(0.0, |value| {
                value - nodes[0] - basis().ends[end].dot(nodes - nodes[0])
            })
        });
        Self {
            through_nodes: Polynomial::through(nodes),
            shortfall,
        }
    }

    fn open(nodes: Lanes) -> Self {
        Self::new(nodes, [None; 2])
    }

    /// A mean over the mass further in has no value of its own at the centre.
    fn mean(carried: Carried, is_central: bool) -> Self {
        Self::new(
            carried.nodes,
            [(!is_central).then_some(carried.inner), Some(carried.outer)],
        )
    }

    fn integral(carried: Carried) -> Self {
        Self::mean(carried, false)
    }

    pub(super) fn at(&self, x: Lanes) -> Lanes {
        // Zero at every node, and one at both ends.
        let bubble = basis().nodes.0.iter().fold(Lanes::ONE, |product, node| {
            product * (x - *node) * (1.0 / node)
        });
        self.through_nodes.at(x) + bubble * ((1.0 - x) * self.shortfall[0] + x * self.shortfall[1])
    }
}

pub(super) struct ElementProfiles {
    pub(super) low: f64,
    pub(super) high: f64,
    /// The radius of its outer end.
    pub(super) reach: f64,
    pub(super) swelling: Profile,
    pub(super) radial_stress: Profile,
    pub(super) shear_stress: Profile,
    pub(super) log_ratio: Profile,
    pub(super) lag: Profile,
    pub(super) factor: Profile,
    pub(super) growth: Profile,
    pub(super) mean_growth: Profile,
    /// v/r − γ̄/d and ∇·v − γ: the parts of the flow that compress the tissue.
    pub(super) elastic_speed: Profile,
    pub(super) elastic_expansion: Profile,
}

/// r/R at `s`, where J̄ − 1 is `swelling`, in a tissue for which it is `overall`.
pub(super) fn relative_position(frame: &Frame, s: Lanes, swelling: Lanes, overall: f64) -> Lanes {
    match frame.model {
        Model::Nonlinear => {
            s * (((swelling + 1.0) / (overall + 1.0)).ln() / frame.dimension()).exp()
        }
        Model::Linear => s,
    }
}

/// The profiles where `equations` were last evaluated, given ẏ and the rate of change of the material.
pub(super) fn element_profiles(
    equations: &Equations,
    rates: &[Lanes],
    material_rate: Material,
) -> Vec<ElementProfiles> {
    let (frame, surface) = (&equations.frame, equations.surface());
    let (d, nonlinear) = (frame.dimension(), frame.nonlinear());
    let mut swelling_rate = 0.0;
    let parts = equations
        .mesh
        .elements
        .iter()
        .zip(&equations.fields)
        .zip(rates[1..].chunks_exact(equations.blocks()));
    parts
        .map(|((element, f), own_rates)| {
            let volume_rate = own_rates[STRESS] * equations.material.compliance
                + f.stress * material_rate.compliance;
            let mean_rate = element.mean(swelling_rate, volume_rate);
            swelling_rate = mean_rate.outer;
            // The material moves through s at s times `drift`.
            let drift =
                (f.mean_growth.nodes - surface.mean_growth.outer) * equations.drift_factor();
            let volume_slope =
                basis().derivative.times(f.volume - 1.0) * element.s / element.width();
            let (is_central, is_outermost) = (element.low == 0.0, element.high == 1.0);
            let none_at_centre = [is_central.then_some(0.0), None];
            let surface_speed =
                is_outermost.then(|| mean_rate.outer / (d * (1.0 + nonlinear * f.swelling.outer)));
            ElementProfiles {
                low: element.low,
                high: element.high,
                reach: equations.radius
                    * relative_position(
                        frame,
                        Lanes::splat(element.high),
                        Lanes::splat(f.swelling.outer),
                        surface.swelling.outer,
                    )[0],
                swelling: Profile::mean(f.swelling, is_central),
                radial_stress: Profile::integral(f.radial_stress),
                shear_stress: Profile::new(f.shear_stress, none_at_centre),
                log_ratio: Profile::new(f.log_ratio(frame.model), none_at_centre),
                lag: Profile::integral(f.lag),
                factor: Profile::new(
                    f.diffusion.factor,
                    [
                        None,
                        is_outermost.then_some(equations.material.surface_factor),
                    ],
                ),
                growth: Profile::open(f.growth),
                mean_growth: Profile::mean(f.mean_growth, is_central),
                elastic_speed: Profile::new(
                    mean_rate.nodes / ((f.swelling.nodes * nonlinear + 1.0) * d)
                        + drift * (f.packing - 1.0),
                    [None, surface_speed],
                ),
                elastic_expansion: Profile::open(
                    (volume_rate + drift * volume_slope) / ((f.volume - 1.0) * nonlinear + 1.0),
                ),
            }
        })
        .collect()
}

/// The stored energy and the rate of its dissipation, per unit of mass.
pub(super) fn energetics(equations: &Equations) -> (f64, f64) {
    let (d, material) = (equations.frame.dimension(), &equations.material);
    let (mut energy, mut dissipation) = (0.0, 0.0);
    for (element, f) in equations.mesh.elements.iter().zip(&equations.fields) {
        let log_ratio = f.log_ratio(equations.frame.model);
        // Ī₁ − d, written so that it keeps its digits when the strain is small.
        let (distortion, volume) = match equations.frame.model {
            Model::Nonlinear => (
                log_ratio
                    .map(|x| ((2.0 - 2.0 / d) * x).exp_m1() + (d - 1.0) * (-2.0 / d * x).exp_m1()),
                f.volume,
            ),
            Model::Linear => (log_ratio * log_ratio * (2.0 * (d - 1.0) / d), Lanes::ONE),
        };
        energy = element
            .mean(
                energy,
                (distortion * material.shear_modulus + f.stress * f.stress * material.compliance)
                    * 0.5,
            )
            .outer;
        dissipation = element
            .mean(
                dissipation,
                f.shear_stress * f.distortion * volume * (material.fluidity * (d - 1.0) / d),
            )
            .outer;
    }
    (
        energy * equations.frame.stress_unit,
        dissipation * equations.frame.stress_unit,
    )
}
