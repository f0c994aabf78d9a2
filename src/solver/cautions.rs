//! What a species does that follows from its laws, but was probably not meant.

use std::sync::Arc;

use super::laws::{Scope, Softening};
use super::layout::{LOG_SIZE, Layout};
use super::numeric::{Lanes, basis};
use super::trajectory::{Segment, Trajectory};
use crate::model::{Conditions, Input, Kind, Own, Property};
use crate::support::text::significant;

/// A species is below zero once its mean shortfall is this share of its size, which ripples never reach.
const SHORTFALL: f64 = 1e-5;
/// A change in ln S by less than this alters no conclusion.
const SLIGHT_GROWTH: f64 = 1e-4;

fn species(conditions: &Conditions) -> impl Iterator<Item = &Own> {
    conditions
        .own()
        .iter()
        .filter(|own| own.kind == Kind::Species)
}

/// A warning if uptake has taken a species below zero at any of some `points`, each with the edges of its mesh.
pub(super) fn overdrawn<'a>(
    (conditions, layout): (&Arc<Conditions>, &Layout),
    points: impl Iterator<Item = (&'a [f64], &'a [Lanes])> + Clone,
) -> Option<String> {
    species(conditions).find_map(|own| {
        let (place, mut size, mut shortfall, mut least) = (layout.named(&own.name)?, 0.0f64, 0.0f64, 0.0f64);
        for (edges, unknowns) in points.clone() {
            let mut mean = 0.0;
            for (element, ends) in edges.windows(2).enumerate() {
                let values = layout.get(unknowns, place, element);
                let below = values.map(|value| if value < 0.0 { -value } else { 0.0 });
                mean += basis().weights.dot(below) * (ends[1] - ends[0]);
                least = least.max(below.peak());
            }
            (size, shortfall) = (size.max(layout.peak(unknowns, place)), shortfall.max(mean));
        }
        let can_be = || Scope::new(conditions.clone(), Softening::NONE, 1.0).can_be_overdrawn(own);
        (shortfall > SHORTFALL * size && can_be()).then(|| {
            let (name, least) = (&own.name, significant(-least, 2));
            format!(
                "uptake takes `{name}` below zero, to {least}. If it is an amount, let its uptake stop when it runs out, \
                 as `if {name} > 0 {{ -1 }} else {{ 0 }}` does"
            )
        })
    })
}

impl Segment {
    fn points(&self) -> impl Iterator<Item = (&[f64], &[Lanes])> + Clone {
        self.steps
            .iter()
            .flat_map(|steps| (0..steps.times.len()).map(|at| (&steps.edges[..], steps.point(at))))
    }
}

impl Trajectory {
    pub(super) fn overdrawn_species(&self) -> Option<String> {
        let mut segments = self.segments.iter();
        segments.find_map(|it| overdrawn((&it.conditions, &it.layout), it.points()))
    }

    /// A warning if a sealed species gains or loses substance with the tissue, since growth does not dilute it.
    pub(super) fn leaking_seal(&self) -> Option<String> {
        self.segments.iter().find_map(|segment| {
            let conditions = &segment.conditions;
            let is_leaky = |own: &&Own| {
                let mut asked = own.law(Property::Reaction).into_iter().flat_map(|law| conditions.inputs_of(law));
                own.law(Property::Permeability).and_then(|law| law.as_number()) == Some(0.0)
                    && own.evolves()
                    && !asked.any(|input| input == Input::GrowthRate)
            };
            let name = &species(conditions).find(is_leaky)?.name;
            let size = |time: f64| segment.steps_at(time).at(time - segment.start)[0][LOG_SIZE];
            let growth = size(segment.end) - size(segment.start);
            let [gains, grows] = if growth > 0.0 { ["gains", "grows"] } else { ["loses", "shrinks"] };
            (growth.abs() > SLIGHT_GROWTH).then(|| format!(
                "the sealed species `{name}` {gains} substance as the tissue {grows}, since growth does not dilute it. \
                 It is conserved if it is `advected` and its reaction has the term `-gamma * {name}`"
            ))
        })
    }
}
