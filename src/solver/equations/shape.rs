//! Where the material is, and how it is strained.
//!
//! With g the mass that a region holds for its width, and a bar for the mean over all that is further in:
//!
//! rᵈ = (sS)ᵈ V,    V = mean(g J_e),    J̄ = V/ḡ,    λ = e^z J_e/J̄

use super::writer::{Declared, Writer};
use crate::model::{Input, Property};
use crate::solver::fault::Fault;
use crate::solver::graph::Value;
use crate::solver::layout::{Course, Quantity, Scale};
use crate::solver::material::Strain;

/// The unknowns of the mechanics.
#[derive(Clone, Copy)]
pub(super) struct Mechanics<'a> {
    pub(super) size: Declared<'a>,
    pub(super) lag: Declared<'a>,
    pub(super) radius: Declared<'a>,
    pub(super) hole: Option<Declared<'a>>,
    pub(super) stress: Declared<'a>,
    pub(super) spread: Option<Declared<'a>>,
    pub(super) density: Option<Declared<'a>>,
    pub(super) growth: Option<Declared<'a>>,
    pub(super) shear: Declared<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub(super) coordinate: Value<'a>,
    pub(super) radius: Value<'a>,
    pub(super) position: Value<'a>,
    /// The rate of ln r at a node.
    pub(super) node_speed: Value<'a>,
    /// 1/K and μ.
    pub(super) moduli: [Value<'a>; 2],
    pub(super) strain: Strain<'a>,
    /// g and ḡ, and the hole's share of what is further in.
    pub(super) density: Value<'a>,
    pub(super) mass: Value<'a>,
    pub(super) core: Value<'a>,
    /// The volume at a node for each unit of sᵈ, in units of Sᵈ.
    pub(super) weight: Value<'a>,
    /// The parts of V − 1 that come from the tissue, and from the hole for each unit of its share.
    pub(super) swelling: Value<'a>,
    pub(super) hole_swelling: Value<'a>,
    /// V, its dth root and its logarithm, and the last at the surface.
    pub(super) spread: Value<'a>,
    pub(super) widening: Value<'a>,
    pub(super) log_spread: Value<'a>,
    pub(super) overall_log_spread: Value<'a>,
    /// S, as R gives it. The linear model does not tell the two apart.
    pub(super) unswollen_radius: Value<'a>,
    /// ∂ ln r/∂ ln s.
    pub(super) packing: Value<'a>,
}

impl<'a> Writer<'a> {
    /// Lets laws ask for R, and for the radius of the hole.
    pub(super) fn provide_size(&mut self, unknowns: Mechanics<'a>) {
        let (radius, hole) = (self.frame.start_radius, self.frame.hole);
        self.provide(Input::Radius, unknowns.radius.value.exp() * radius);
        if let Some(unknown) = unknowns.hole {
            self.provide(Input::HoleRadius, unknown.value.exp() * (hole * radius));
        }
    }

    pub(super) fn write_shape(&mut self, unknowns: Mechanics<'a>) -> Result<Body<'a>, Fault> {
        let (frame, s) = (*self.frame, self.builder.coordinate());
        let (material, d, one) = (frame.material, frame.dimension(), s.constant(1.0));
        let radius = self.builder.value(self.inputs[Input::Radius.index()]);
        let hole_swelling = unknowns.hole.map_or(s.constant(0.0), |hole| {
            ((hole.value - unknowns.size.value) * d).exp() - 1.0
        });
        // Moduli that depend on r decide where the nodes are, so they are told by an unknown.
        if let Some(spread) = unknowns.spread {
            self.provide(Input::Position, s * spread.value.exp() * frame.start_radius);
        }
        let moduli = [
            self.option(Property::BulkModulus)? * frame.stress_unit,
            self.option(Property::ShearModulus)? / frame.stress_unit,
        ];
        let dilation = material.dilation(unknowns.stress.value * moduli[0]);

        let density = unknowns.density.map_or(one, |density| density.value.exp());
        let (core, weight) = ((frame.hole / s).power(d), density * (dilation + 1.0));
        let (swelling, mass) = ((weight - 1.0).mean(), (density - 1.0).mean() + 1.0);
        let spread = swelling + hole_swelling * core + 1.0;
        let overall = swelling.overall() + hole_swelling * frame.hole.powf(d) + 1.0;
        let (shear, relative) = (unknowns.shear.value, (dilation + 1.0) * mass / spread);
        let ratio = shear.exp() * relative;
        let (widening, overall_log_spread) = (spread.root(), overall.ln());
        let unswollen_radius = radius / overall.root();
        let mut body = Body {
            coordinate: s,
            radius,
            position: s * unswollen_radius * widening,
            node_speed: unknowns.spread.unwrap_or(unknowns.radius).rate,
            moduli,
            strain: Strain {
                dilation,
                root: ratio.root(),
                log_ratio: shear + relative.ln(),
                ratio,
            },
            density,
            mass,
            core,
            weight,
            swelling,
            hole_swelling,
            spread,
            widening,
            log_spread: spread.ln(),
            overall_log_spread,
            unswollen_radius,
            packing: relative * density / mass,
        };
        if material.is_linear() {
            (body.weight, body.spread, body.widening, body.packing) = (one, one, one, one);
            (body.log_spread, body.overall_log_spread) = (swelling, swelling.overall());
            (body.unswollen_radius, body.position) = (radius, s * radius);
            body.strain.log_ratio = shear + dilation - swelling;
        }

        let outgrowth = unknowns.radius.value - body.overall_log_spread / d;
        self.require(unknowns.radius, outgrowth - unknowns.size.value);
        if let Some(spread) = unknowns.spread {
            self.require(spread, spread.value - body.log_spread / d - outgrowth);
            self.guess(spread, unknowns.radius.value);
        }
        self.provide(Input::Position, body.position);
        Ok(body)
    }

    /// Declares what is needed before the user's own fields, which are eliminated next.
    pub(super) fn declare_balance(&mut self, has_map: bool, has_spread: bool) -> Mechanics<'a> {
        use Course::{Explicit, Instant};
        let size = self.number(Quantity::Size, Explicit, Scale::Length);
        let lag = self.number(
            Quantity::Lag,
            if has_map { Explicit } else { Instant },
            Scale::Unit,
        );
        let radius = self.number(Quantity::Radius, Instant, Scale::Length);
        let stress = self.profile(Quantity::Stress, Instant, Scale::Stress);
        Mechanics {
            size,
            lag,
            radius,
            hole: (self.frame.hole > 0.0)
                .then(|| self.number(Quantity::Hole, Instant, Scale::Length)),
            stress,
            spread: has_spread.then(|| self.profile(Quantity::Spread, Instant, Scale::Unit)),
            density: None,
            growth: None,
            shear: stress,
        }
    }

    /// Declares the rest, which depend on everything else.
    pub(super) fn declare_history(
        &mut self,
        first: Mechanics<'a>,
        regions: usize,
    ) -> Mechanics<'a> {
        let density =
            (regions > 1).then(|| self.profile(Quantity::Density, Course::Explicit, Scale::Length));
        let tracks_growth = self.frame.tracks_growth;
        Mechanics {
            density,
            growth: tracks_growth
                .then(|| self.profile(Quantity::Growth, Course::Explicit, Scale::Unit)),
            shear: self.profile(Quantity::Shear, Course::Explicit, Scale::Strain),
            ..first
        }
    }
}
