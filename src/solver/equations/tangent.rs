//! The exact derivative of one element's equations. Each line is the derivative of one in `residual.rs`.

use super::{Carried, Equations, FACTOR, SHEAR, SPREAD, STRESS, carry};
use crate::model::Input;
use crate::solver::laws::{Material, Response};
use crate::solver::numeric::{Lanes, basis};

/// A small change in everything that an element's equations depend on.
pub(super) struct Change<'a> {
    pub(super) own: &'a [Lanes],
    /// Whether z alone changes. Otherwise it does not change at all.
    pub(super) shears: bool,
    pub(super) carried: Lanes,
    pub(super) whole: WholeChange,
}

#[derive(Clone, Copy, Default)]
pub(super) struct WholeChange {
    pub(super) log_radius: f64,
    pub(super) log_swelling: f64,
    pub(super) mean_growth: f64,
    pub(super) material: Material,
}

/// The changes that follow in the element's shape.
pub(super) struct Strain {
    pub(super) volume: Lanes,
    pub(super) log_swelling: Lanes,
    pub(super) log_packing: Lanes,
    pub(super) log_position: Lanes,
}

/// The factors that are the same for every change.
pub(super) struct Coefficients {
    per_volume: Lanes,
    per_swelling: Lanes,
    /// ∂τ/∂ ln λ.
    stiffness: Lanes,
    /// e^(−z).
    reference_slope: Lanes,
    /// s ∂z/∂s, and w per unit of the element's width.
    shear_slope: Lanes,
    speed: Lanes,
    /// The drift factor per unit of the width.
    drift: f64,
    /// 1/d and 1/μ.
    per_dimension: f64,
    per_modulus: f64,
}

impl Equations {
    #[inline(always)]
    pub(super) fn coefficients(&self, place: usize) -> Coefficients {
        let (element, f) = (&self.mesh.elements[place], &self.fields[place]);
        let (d, nonlinear) = (self.frame.dimension(), self.frame.nonlinear());
        let drift = self.drift_factor() / element.width();
        let scaled = element.s * drift;
        Coefficients {
            drift,
            per_dimension: 1.0 / d,
            per_modulus: 1.0 / self.material.shear_modulus,
            per_volume: 1.0 / ((f.volume - 1.0) * nonlinear + 1.0),
            per_swelling: 1.0 / (f.swelling.nodes * nonlinear + 1.0),
            stiffness: f.modulus * f.ratio * f.ratio * 2.0 - f.shear_stress * (nonlinear * 2.0 / d),
            reference_slope: f.packing / f.ratio,
            shear_slope: scaled * basis().derivative.times(f.shear),
            speed: scaled * (f.mean_growth.nodes - self.surface().mean_growth.outer),
        }
    }

    /// The change in the element's residual and in what it hands on, when ẏ changes by `per_step` times y.
    /// Without `per_step` the tissue is held still.
    #[inline(always)]
    pub(super) fn tangent<const BLOCKS: usize>(
        &self,
        place: usize,
        k: &Coefficients,
        response: &Response,
        per_step: Option<f64>,
        change: &Change<'_>,
    ) -> ([Lanes; BLOCKS], Lanes) {
        let (element, f, basis) = (&self.mesh.elements[place], &self.fields[place], basis());
        let (d, nonlinear, whole) = (
            self.frame.dimension(),
            self.frame.nonlinear(),
            &change.whole,
        );
        let (shear, stress) = (change.own[SHEAR], change.own[STRESS]);
        let (mut rows, mut handed_on) = ([Lanes::ZERO; BLOCKS], Lanes::ZERO);

        let volume = stress * self.material.compliance + f.stress * whole.material.compliance;
        let swelling = if change.shears {
            Carried::default()
        } else {
            element.mean(change.carried[carry::SWELLING], volume)
        };
        let (log_volume, log_swelling) = (volume * k.per_volume, swelling.nodes * k.per_swelling);
        let log_ratio = shear + log_volume - log_swelling;
        let strain = Strain {
            volume,
            log_swelling,
            log_packing: (log_volume - log_swelling) * nonlinear,
            log_position: (log_swelling - whole.log_swelling) * (nonlinear * k.per_dimension)
                + whole.log_radius,
        };
        let stiffening = whole.material.shear_modulus * k.per_modulus;
        let shear_stress =
            k.stiffness * log_ratio + f.shear_stress * (stiffening - log_volume * nonlinear);
        let force = (shear_stress + f.shear_stress * strain.log_packing) * f.packing * (d - 1.0);
        let radial_stress = element.inwards(change.carried[carry::RADIAL_STRESS], force);
        rows[STRESS] = stress + shear_stress * (1.0 - k.per_dimension) - radial_stress.nodes;
        handed_on[carry::SWELLING] = swelling.outer;
        handed_on[carry::RADIAL_STRESS] = radial_stress.inner;
        if BLOCKS > SPREAD {
            rows[SPREAD] = change.own[SPREAD] - strain.log_position;
            rows[FACTOR] = change.own[FACTOR];
        }
        let Some(per_step) = per_step else {
            rows[SHEAR] = shear;
            return (rows, handed_on);
        };
        if BLOCKS > SPREAD {
            self.diffusion_tangent(place, per_step, change, &strain, &mut rows, &mut handed_on);
        }

        let lag = if change.shears {
            element.inwards(0.0, -k.reference_slope * shear)
        } else {
            Carried::level(change.carried[carry::LAG])
        };
        let hoop = (f.hoop_stretch - 1.0) * nonlinear + 1.0;
        let distortion = hoop * f.ratio * log_ratio
            + f.distortion * (lag.nodes + log_swelling * k.per_dimension) * nonlinear;

        let unit = self.frame.stress_unit;
        let (mut growth, mut mean_growth) = (Lanes::ZERO, Carried::default());
        if !change.shears || self.growth_law.law.uses().has_stress() {
            for input in self.growth_law.uses().iter() {
                growth += response.to(
                    input,
                    match input {
                        Input::Time => Lanes::ZERO,
                        Input::Radius => Lanes::splat(self.radius * whole.log_radius),
                        Input::Position => f.position * strain.log_position,
                        Input::GrowthFactor if BLOCKS > FACTOR => change.own[FACTOR],
                        Input::GrowthFactor => Lanes::splat(whole.material.surface_factor),
                        Input::RadialStress => {
                            (stress + shear_stress * (1.0 - k.per_dimension)) * unit
                        }
                        Input::HoopStress => (stress - shear_stress * k.per_dimension) * unit,
                        Input::Pressure => stress * -unit,
                        Input::ElasticVolume => volume,
                        Input::Density => -volume / (f.volume * f.volume),
                    },
                );
            }
            mean_growth = element.mean(change.carried[carry::GROWTH], growth);
        }

        let (mut ends, mut drifting) = ([0.0; 2], Lanes::ZERO);
        if change.shears {
            ends = [basis.ends[0].dot(shear), basis.ends[1].dot(shear)];
            drifting = k.speed * basis.derivative.times(shear);
            if f.damping > 0.0 {
                drifting += basis.ripples.times(shear) * (f.damping * k.drift);
            }
        }
        let overall = self.surface().mean_growth.outer;
        let entering = |end: usize, inflow: f64, more_inflow: f64, neighbour: usize| {
            let flux =
                inflow * (ends[end] - change.carried[neighbour]) + more_inflow * f.shear_steps[end];
            if inflow > 0.0 { flux * k.drift } else { 0.0 }
        };
        let inner = entering(
            0,
            element.low * (f.mean_growth.inner - overall),
            element.low * (mean_growth.inner - whole.mean_growth),
            carry::INNER_SHEAR,
        );
        let outer = entering(
            1,
            element.high * (overall - f.mean_growth.outer),
            element.high * (whole.mean_growth - mean_growth.outer),
            carry::OUTER_SHEAR,
        );
        let transport = drifting
            + k.shear_slope * (mean_growth.nodes - whole.mean_growth)
            + basis.lifts[0] * inner
            + basis.lifts[1] * outer;
        rows[SHEAR] = shear * per_step + transport - (growth - mean_growth.nodes)
            + distortion * self.material.fluidity
            + f.distortion * whole.material.fluidity;

        handed_on[carry::GROWTH] = mean_growth.outer;
        handed_on[carry::LAG] = lag.inner;
        handed_on[carry::INNER_SHEAR] = ends[1];
        handed_on[carry::OUTER_SHEAR] = ends[0];
        (rows, handed_on)
    }
}
