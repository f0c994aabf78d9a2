//! The equations of species, carried fields and variables, and of the thresholds that can hold them.

use std::sync::Arc;

use super::growth::Growth;
use super::shape::Body;
use super::writer::{Declared, Writer};
use crate::model::{Binary, Input, Kind, Own, Property, Unary};
use crate::solver::fault::Fault;
use crate::solver::graph::{Node, Operator, Value};
use crate::solver::laws::Threshold;
use crate::solver::layout::{CORE, Course, Quantity, Scale};
use crate::solver::tuning::{GREATEST_PERMEABILITY, HOLDING_GAP, HOLDING_SCALE};

/// The unknown of a field, and what it is called.
#[derive(Clone)]
pub(super) struct DeclaredField<'a> {
    pub(super) input: Input,
    name: Arc<str>,
    unknown: Declared<'a>,
    evolves: bool,
    /// s² at the edge of the core in which it is held, and its level there. That is negative while there is none.
    core: Option<(Declared<'a>, f64)>,
}

/// A species' laws.
pub(super) struct Diffusion<'a> {
    /// 1/D.
    pub(super) resistance: Value<'a>,
    pub(super) reaction: Value<'a>,
    pub(super) surface: Value<'a>,
    pub(super) permeability: Value<'a>,
    pub(super) is_advected: bool,
}

/// The nodes of a species' laws, from which its scales are judged.
pub(crate) struct Species {
    pub(crate) input: Input,
    pub(crate) resistance: Node,
    pub(crate) reaction: Node,
    pub(crate) surface: Node,
}

impl<'a> Writer<'a> {
    /// Declares a field and the shares of its thresholds, and lets laws ask for them.
    pub(super) fn declare_field(
        &mut self,
        name: Arc<str>,
        input: Input,
        course: Course,
    ) -> DeclaredField<'a> {
        let is_uniform = matches!(input, Input::Variable(_));
        let unknown = self.declare_as(
            name.clone(),
            Quantity::Own(input),
            (course, Scale::Field(input)),
            is_uniform,
        );
        self.provide(input, unknown.value);
        let (evolves, scope) = (course != Course::Instant, self.scope);
        let mut core = None;
        for threshold in scope.thresholds.iter().filter(|known| known.field == input) {
            if threshold.is_core {
                let (name, quantity) = (
                    format!("{name}{CORE}").into(),
                    Quantity::Share(threshold.share),
                );
                let (edge, s) = (
                    self.declare_as(name, quantity, (course, Scale::Unit), true),
                    self.builder.coordinate(),
                );
                self.provide(threshold.share, s * s - edge.value + 0.5);
                self.guess(edge, s.constant(-1.0));
                core = Some((edge, threshold.level));
                continue;
            }
            let name = format!("{name} above {:e}", threshold.level).into();
            let course = if evolves { Course::Implicit } else { course };
            let share = self.declare_as(
                name,
                Quantity::Share(threshold.share),
                (course, Scale::Derived),
                is_uniform,
            );
            self.provide(threshold.share, share.value);
            self.write_threshold(threshold, unknown.value, share);
        }
        DeclaredField {
            input,
            name,
            unknown,
            evolves,
            core,
        }
    }

    pub(super) fn declare_own(&mut self, own: &Own) -> DeclaredField<'a> {
        let course = match (own.evolves(), own.kind) {
            (false, _) => Course::Instant,
            (true, Kind::Species) => Course::Implicit,
            (true, _) => Course::Explicit,
        };
        self.declare_field(own.name.clone(), own.input, course)
    }

    /// Around each node, the share is one if the field is above the level, zero if it is below, and
    /// otherwise whatever holds it there. Where it passes through, that is the part of the node's cell above.
    fn write_threshold(&mut self, threshold: &Threshold, field: Value<'a>, share: Declared<'a>) {
        let (above, part) = (field - threshold.level, share.value);
        let at_rest = f64::from(!threshold.rests_below);
        let size = above.peak() + (self.scope.known_size(threshold.field) + threshold.level.abs());
        let mut gap = above;
        if !field.is_uniform() {
            let rise = above.across(Operator::CellRise).apply(Unary::Abs);
            gap = above.across(Operator::CellMiddle) - rise * (part - 0.5);
        }
        let push = ((part - at_rest) * HOLDING_GAP - gap / size) / HOLDING_SCALE;
        let residual = part.combine(Binary::Min, push);
        self.require(share, residual.combine(Binary::Max, part - 1.0));

        let step = above / size / HOLDING_GAP + at_rest;
        let at_most_one = step.combine(Binary::Min, step.constant(1.0));
        self.guess(share, at_most_one.combine(Binary::Max, step.constant(0.0)));
    }

    /// Writes the equation of one of the user's own fields.
    pub(super) fn write_own(
        &mut self,
        own: &Own,
        field: &DeclaredField<'a>,
        (body, growth): (Body<'a>, Growth<'a>),
    ) -> Result<Option<Species>, Fault> {
        let unknown = field.unknown;
        if own.kind == Kind::Species {
            let laws = Diffusion {
                resistance: self.key(own, Property::Diffusivity)?,
                reaction: self.key(own, Property::Reaction)?,
                surface: self.key(own, Property::Surface)?,
                permeability: self.key(own, Property::Permeability)?,
                is_advected: own.is_advected,
            };
            return Ok(Some(self.write_species(field, &laws, (body, growth))));
        }
        if let Some(summary) = own.summary() {
            let law = self.key(own, summary)?;
            let summary = self.summed_up(summary, law, body);
            self.require(unknown, unknown.value - summary);
            self.guess(unknown, summary);
        } else {
            let change = match own.kind {
                Kind::Carried => unknown.rate + unknown.value.carried_by(growth.drift),
                _ => unknown.rate,
            };
            let rate = self.key(own, Property::Rate)?;
            self.require(unknown, change - rate);
        }
        Ok(None)
    }

    fn summed_up(&self, summary: Property, law: Value<'a>, body: Body<'a>) -> Value<'a> {
        let greatest = |profile: Value<'a>| profile.across(Operator::Greatest).overall();
        let integral = (law * body.weight).mean().overall();
        match summary {
            Property::Max => greatest(law),
            Property::Min => -greatest(-law),
            Property::Average => integral / body.weight.mean().overall(),
            _ => {
                let size = body.unswollen_radius.power(self.frame.dimension());
                integral * size * self.frame.geometry.volume(1.0)
            }
        }
    }

    /// ∇·(D ∇c) = u, where u is the rate of c less the reaction. Integrated twice, this is
    /// s ∂c/∂s = (r²/dD) (∂ ln r/∂ ln s) mean(u g J_e)/V.
    pub(super) fn write_species(
        &mut self,
        field: &DeclaredField<'a>,
        laws: &Diffusion<'a>,
        (body, growth): (Body<'a>, Growth<'a>),
    ) -> Species {
        let (d, unknown, c) = (self.frame.dimension(), field.unknown, field.unknown.value);
        let permeability = laws.permeability.as_constant();
        let is_screened = permeability.is_none_or(|it| it < GREATEST_PERMEABILITY);
        let surface = is_screened.then(|| {
            let name = format!("{} at the surface", field.name).into();
            let course = [Course::Instant, Course::Implicit][usize::from(field.evolves)];
            self.declare_as(
                name,
                Quantity::Surface(field.input),
                (course, Scale::Derived),
                true,
            )
        });
        let inside = surface.map_or(laws.surface, |surface| surface.value);
        // Measured from its value at the surface, which is what an advancing surface leaves behind.
        let crosses_borders = true;
        let carried =
            |drift| (c - inside).across_with(Operator::Transport { crosses_borders }, drift);
        let change = if laws.is_advected {
            unknown.rate + carried(growth.drift)
        } else if field.evolves {
            // The species stays where it is, and the nodes move through it.
            unknown.rate + carried(-body.node_speed / body.packing)
        } else {
            c.constant(0.0)
        };
        // An amount for each unit of mass diffuses through the mass.
        let (weight, resistance) = match laws.is_advected {
            true => (body.density, laws.resistance * (body.strain.dilation + 1.0)),
            false => (body.weight, laws.resistance),
        };
        let mean = if field.evolves {
            Operator::MeanToEnd
        } else {
            Operator::Mean
        };
        let uptake = ((change - laws.reaction) * weight).across(mean);
        let reach = body.position * body.position * body.packing / body.spread;
        let slope = reach * resistance * uptake / d;

        if let Some(surface) = surface {
            let spread = (body.radius / body.unswollen_radius).power(d);
            let flux = uptake.overall() * body.radius / spread / d;
            let excess = flux - laws.permeability * (laws.surface - surface.value);
            // In the units of c, whichever of the surface and the tissue resists more.
            let conductance = 1.0 / (resistance.peak() * body.radius) + laws.permeability;
            self.require(surface, excess / conductance);
            self.guess(surface, laws.surface);
        }
        if let Some((edge, level)) = field.core {
            let at_centre = inside - (slope / body.coordinate.power(d)).mean().overall() / d;
            // Steeper than the centre's response to the edge, so that Newton's method does not overshoot.
            let steepness = (laws.reaction * resistance).peak() * body.radius * body.radius * 4.0
                + (inside - level).peak();
            let absent = edge.value.combine(Binary::Min, c.constant(0.0));
            self.require(edge, (at_centre - level) / steepness + absent);
        }
        let outside = c.across_with(Operator::Outside, inside);
        self.require(unknown, c - outside + slope.across(Operator::InwardsWithin));
        if !field.evolves {
            self.guess(unknown, laws.surface);
        }
        Species {
            input: field.input,
            resistance: laws.resistance.node,
            reaction: laws.reaction.node,
            surface: laws.surface.node,
        }
    }
}
