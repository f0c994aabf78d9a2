//! Where the model stops meaning anything, and how to say so.

use super::Resolution;
use crate::model::{Input, Property};
use crate::solver::FailureKind;
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::layout::{LOG_RADIUS, LOG_SIZE, Place, Quantity, Unknown};
use crate::solver::numeric::{Lanes, basis};
use crate::solver::tuning::{LEAST_SIZE, RIPPLE};
use crate::support::text::significant;

const GREATEST_VOLUME: f64 = 1e3;
/// The radius may grow or shrink by this factor.
const SIZE_RANGE: f64 = 1e6;
/// The logarithm of the greatest ratio of radial to hoop stretch.
const GREATEST_SHEAR: f64 = 20.0;
/// The same if a law depends on stress. Beyond it stress is so great that a smooth law acts as a jump.
const GREATEST_SENSED_SHEAR: f64 = 12.0;
/// A hole has closed at this share of its first radius, and has burst when its wall is this share of it.
const CLOSED_HOLE: f64 = 1e-3;
const THINNEST_WALL: f64 = 1e-7;
const GREATEST_FIELD: f64 = 1e100;
/// A polynomial through a sharp peak dips below zero by less than this share of it.
const GREATEST_OVERSHOOT: f64 = 0.5;
/// A rate is blowing up when, kept up for the time so far, it would multiply a thing this many times.
const BLOWING_UP: f64 = 1e4;

/// The greatest value of `sign` times a profile, and the radius at which it is found.
fn extreme(equations: &Equations, values: impl Fn(usize) -> Lanes, sign: f64) -> (f64, f64) {
    let last = equations.mesh.len() - 1;
    let positions = |place: usize| equations.graph.at(equations.nodes.position, place).0;
    let at_nodes = (0..=last).flat_map(|place| values(place).0.into_iter().zip(positions(place)));
    let at_ends = [
        (basis().ends[0].dot(values(0)), equations.hole_radius()),
        (basis().ends[1].dot(values(last)), equations.radius),
    ];
    let first = (-sign * f64::INFINITY, 0.0);
    let better = |best: (f64, f64), next: (f64, f64)| match sign * next.0 > sign * best.0 {
        true => next,
        false => best,
    };
    at_nodes.chain(at_ends).fold(first, better)
}

/// The value furthest from zero that one unknown has in `vector`, and where.
fn furthest(equations: &Equations, vector: &[Lanes], quantity: Quantity) -> (f64, f64) {
    let place = equations.layout.find(quantity).unwrap_or(Place::Block(0));
    let values = |element: usize| equations.layout.get(vector, place, element);
    let [high, low] = [1.0, -1.0].map(|sign| extreme(equations, values, sign));
    if high.0 > -low.0 { high } else { low }
}

/// Each check needs equations that were last evaluated at or near the point in question.
pub(crate) struct Limits;

impl Limits {
    /// The least or, for a positive `sign`, the greatest J_e, and where it is.
    fn volume(equations: &Equations, sign: f64) -> (f64, f64) {
        let volume = |place: usize| equations.graph.at(equations.nodes.dilation, place) + 1.0;
        extreme(equations, volume, sign)
    }

    pub(crate) fn least_volume(equations: &Equations) -> f64 {
        Self::volume(equations, -1.0).0
    }

    fn crushed(equations: &Equations) -> Fault {
        let stress = |place: usize| equations.graph.at(equations.nodes.stress, place);
        let (volume, place) = Self::volume(equations, -1.0);
        let pressure = -extreme(equations, stress, -1.0).0 * equations.frame.stress_unit;
        let modulus =
            equations.frame.stress_unit / equations.graph.peak(equations.nodes.compliance);
        Fault::crushed(
            volume,
            pressure,
            modulus,
            equations.frame.material.compression,
        )
        .at(place)
    }

    /// The limit that `unknowns` are beyond, if any, on a mesh that resolves them.
    pub(crate) fn exceeded(
        equations: &Equations,
        unknowns: &[Lanes],
        resolution: &Resolution,
    ) -> Option<Fault> {
        Self::of_mechanics(equations, unknowns)
            .or_else(|| Self::of_fields(equations, unknowns, resolution))
    }

    /// The same for the shape and the stress alone, on any mesh.
    pub(super) fn of_mechanics(equations: &Equations, unknowns: &[Lanes]) -> Option<Fault> {
        let (graph, nodes, frame) = (&equations.graph, &equations.nodes, &equations.frame);
        if graph.peak(nodes.dilation) > 0.5 {
            if Self::least_volume(equations) < frame.material.least_volume() {
                return Some(Self::crushed(equations));
            }
            let (volume, place) = Self::volume(equations, 1.0);
            if volume > GREATEST_VOLUME {
                let why = "tension there has stretched the tissue to a thousand times its volume, opening a cavity";
                return Some(Fault::unbalanced(why).at(place));
            }
        }
        if frame.hole > 0.0 {
            let hole = equations.hole_radius();
            if hole < CLOSED_HOLE * frame.hole * frame.start_radius {
                return Some(Fault::closed("its radius is a thousandth of what it was").at(hole));
            }
            if equations.radius - hole < THINNEST_WALL * hole {
                return Some(Fault::burst("its wall has thinned to nothing").at(hole));
            }
        }
        let growth = unknowns[0][LOG_RADIUS];
        if growth.abs() > SIZE_RANGE.ln() {
            let fault = match growth > 0.0 {
                true => Fault::runaway(
                    "the radius is a million times R0, and its growth is unbounded".into(),
                ),
                false => Fault::vanished(
                    "loss has outweighed growth until the radius is a millionth of R0".into(),
                ),
            };
            return Some(fault.at(frame.start_radius * growth.exp()));
        }
        let shear = graph.peak(nodes.shear);
        let is_sensed = || equations.any_law(|law| law.law.uses().has_stress());
        (shear > GREATEST_SHEAR || shear > GREATEST_SENSED_SHEAR && is_sensed()).then(|| {
            let place = furthest(equations, unknowns, Quantity::Shear).1;
            Fault::overstrained(equations.fluidity()).at(place)
        })
    }

    /// The model is not to blame if the field is far below zero, where its own laws cannot take it.
    fn blown_up(
        equations: &Equations,
        unknowns: &[Lanes],
        (place, unknown, field): (Place, &Unknown, Input),
        why: &str,
    ) -> Fault {
        let layout = &*equations.layout;
        let least = extreme(equations, |at| layout.get(unknowns, place, at), -1.0).0;
        let is_negative = least < -GREATEST_OVERSHOOT * layout.peak(unknowns, place);
        match is_negative && equations.scope.is_never_negative(field) {
            true => Fault::lost_in_rounding(&unknown.name),
            false => Fault::unbounded(&unknown.name, why),
        }
    }

    #[inline]
    pub(super) fn of_fields(
        equations: &Equations,
        unknowns: &[Lanes],
        resolution: &Resolution,
    ) -> Option<Fault> {
        let layout = &*equations.layout;
        for (place, unknown, field) in layout.fields() {
            let peak = layout.peak(unknowns, place);
            if peak > GREATEST_FIELD {
                let why = "it has passed 1e100";
                return Some(Self::blown_up(
                    equations,
                    unknowns,
                    (place, unknown, field),
                    why,
                ));
            }
            // Laws take such a field never to be below zero.
            let is_amount = field != Input::GrowthFactor
                && (equations.scope.amounts.has(field) && !unknown.evolves()
                    || equations.any_law(|law| law.amounts.has(field)));
            if !is_amount {
                continue;
            }
            let mut deficit = 0.0;
            for (at, element) in equations.mesh.elements.iter().enumerate() {
                let values = layout.get(unknowns, place, at);
                let below = values.map(|c| if c < 0.0 { -c } else { 0.0 });
                deficit += basis().weights.dot(below) * element.width();
            }
            // What is left of one that has washed out is only the solver's error, of either sign.
            let size = peak
                .max(resolution.size(field))
                .max(equations.scope.known_size(field));
            if deficit > 10.0 * RIPPLE * size {
                return Some(match unknown.evolves() {
                    true => Fault::negative(&unknown.name),
                    false => Fault::overdrawn(&unknown.name),
                });
            }
        }
        None
    }

    /// Refuses an anisotropy that does not vanish at the centre, in a tissue that lasts for `duration`.
    pub(super) fn check_centre(equations: &mut Equations, duration: f64) -> Result<(), Fault> {
        let (graph, nodes) = (&mut equations.graph, &equations.nodes);
        if graph.as_constant(nodes.anisotropy) == Some(0.0) || equations.frame.hole > 0.0 {
            return Ok(());
        }
        let size = graph.peak(nodes.anisotropy);
        let at_centre = graph.with_laws(|graph, laws| {
            let is_it = |law: &&mut crate::solver::graph::Applied| {
                law.law.property() == Some(Property::Anisotropy) && law.recorded.is_none()
            };
            let Some(law) = laws.iter_mut().find(is_it) else {
                return Ok(graph.number(nodes.anisotropy));
            };
            law.gather(graph, 0);
            let mut inputs = law.law.inputs_within(&law.inputs, Lanes::ZERO);
            law.law.sample_checked(&mut inputs).map(|values| values[0])
        })?;
        if at_centre.abs() <= 0.01 * size + 1e-9 / duration.max(1.0) {
            return Ok(());
        }
        Err(Fault::new(
            FailureKind::Law,
            format!(
                "`anisotropy` is {} at the centre",
                significant(at_centre, 6)
            ),
            "no direction is radial there, so the stress would be infinite. \
            Let it vanish at the centre, as `|r, R| 0.05 * (r / R) ^ 2` does, or give the tissue a `hole`",
        ))
    }

    /// Why no shape balances the forces, when the last that did is `reached` from `first`.
    pub(super) fn lost_balance(equations: &Equations, first: &[Lanes], reached: &[Lanes]) -> Fault {
        let hole = equations.layout.find(Quantity::Hole);
        let [first, reached] =
            [first, reached].map(|at| hole.map(|hole| equations.layout.get(at, hole, 0)[0]));
        Self::of_hole(equations, reached > first).unwrap_or_else(|| {
            let why = "no nearby shape can carry the load and the stress that the tissue now has";
            Fault::unbalanced(why).at(equations.radius)
        })
    }

    /// What a loss of balance means for a hole that `is_opening` or not, if there is one.
    fn of_hole(equations: &Equations, is_opening: bool) -> Option<Fault> {
        let fault = match is_opening {
            true => Fault::burst("its wall can no longer hold the pressure in it"),
            false => Fault::closed("nothing holds it open any longer"),
        };
        (equations.frame.hole > 0.0).then(|| fault.at(equations.hole_radius()))
    }

    /// Why steps have shrunk to nothing after `elapsed`, given what the last trial reported.
    pub(super) fn diagnose(
        equations: &Equations,
        [unknowns, rates]: [&[Lanes]; 2],
        elapsed: f64,
        reported: Fault,
    ) -> Fault {
        let layout = &*equations.layout;
        // A quasi-steady species or a variable that blows up takes the growth rate with it.
        for (place, unknown, field) in layout.fields() {
            let size = layout.peak(unknowns, place);
            let has_grown = size > BLOWING_UP * equations.scope.known_size(field).max(LEAST_SIZE);
            let is_species = matches!(place, Place::Block(_)) && !unknown.evolves();
            let speed = layout.peak(rates, place) * elapsed / size;
            if is_species
                && speed > BLOWING_UP
                && speed > 1e3 * rates[0][LOG_RADIUS].abs() * elapsed
            {
                return Fault::no_profile(&unknown.name, "the one that it had has ceased to exist");
            }
            if unknown.evolves() && has_grown && speed > 1e3 * BLOWING_UP && size > 1e3 {
                let why = "it grows ever faster";
                return Self::blown_up(equations, unknowns, (place, unknown, field), why);
            }
        }
        let growth = rates[0][LOG_SIZE];
        if growth.abs() * elapsed > BLOWING_UP {
            let why = format!(
                "the mean growth rate has reached {}, and is blowing up",
                significant(growth * equations.frame.dimension(), 3)
            );
            let fault = [Fault::vanished, Fault::runaway][usize::from(growth > 0.0)];
            return fault(why).at(equations.radius);
        }
        if reported.kind() == FailureKind::Law {
            return reported;
        }
        if let Some(hole) = layout.find(Quantity::Hole) {
            let rate = layout.get(rates, hole, 0)[0];
            if rate.abs() * elapsed > 0.1 * BLOWING_UP {
                return Self::of_hole(equations, rate > 0.0).unwrap_or(reported);
            }
        }
        if Self::least_volume(equations) < 10.0 * equations.frame.material.least_volume() {
            return Self::crushed(equations);
        }
        let (fastest, place) = furthest(equations, rates, Quantity::Stress);
        let stress = |place: usize| equations.graph.at(equations.nodes.stress, place);
        let stress = extreme(equations, stress, 1.0).0.abs();
        if fastest.abs() * elapsed > BLOWING_UP * stress.max(equations.shear_modulus()) {
            let why = "the stress there changes ever faster, and the tissue is about to snap to another shape";
            return Fault::unbalanced(why).at(place);
        }
        reported
    }
}
