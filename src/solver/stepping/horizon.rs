//! How far ahead a solve can plan: to its end, to the next change, or until its laws of time have levelled off.

use super::condition::Condition;
use super::rest::Rest;
use super::{Goal, Integration};
use crate::model::{Input, Property};
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::graph::Node;
use crate::solver::laws::{BoundLaw, Future, Inputs, Timeline};
use crate::solver::layout::LOG_RADIUS;
use crate::solver::linear::NewtonMatrix;
use crate::solver::numeric::{Lanes, NODES, Polynomial, lobatto};

/// Laws that still change this far ahead never level off.
const LATEST_CHANGE: f64 = 1e30;
/// A wait for rest has no end but this.
const NEVER: f64 = 1e300;
/// A law whose workings cannot be seen is sampled over at most this many time scales at once.
const SAMPLED_SCALES: f64 = 1e3;
/// The share of the tolerance, and of the fastest growth so far, below which a change in a law is none.
const UNNOTICED: f64 = 1e-3;
const ROUNDING: f64 = 1e-13;

pub(super) struct Horizon {
    pub(super) time: f64,
    /// What the laws of time do until then.
    pub(super) timeline: Timeline,
    /// Set once nothing is left but to wait for rest.
    pub(super) rest: Option<Rest>,
}

fn laws_of_time<'a>(
    equations: &'a mut Equations,
    waiting: &'a mut [Condition],
) -> impl Iterator<Item = &'a mut BoundLaw> {
    let conditions = waiting.iter_mut().map(|condition| &mut condition.law);
    let laws = equations.graph.laws.iter_mut().chain(conditions);
    let laws = laws.map(|law| &mut law.law.law);
    laws.filter(|law| law.uses().has(Input::Time))
}

impl Integration {
    /// The horizon for `goal`, given the time of the `next_change` and the conditions still `waiting`.
    pub(super) fn horizon(
        &self,
        goal: Goal,
        next_change: f64,
        equations: &mut Equations,
        waiting: &mut [Condition],
    ) -> Result<Horizon, Fault> {
        let (now, frozen) = (self.snapshot.time, self.frozen_inputs(equations));
        let mut time = match goal {
            Goal::Time(end) => end.min(next_change),
            Goal::Rest(_) => next_change,
        };
        let is_sampled = laws_of_time(equations, waiting).any(|law| law.is_opaque());
        if time > now && (time.is_infinite() || is_sampled) {
            let elapsed = (now - self.trajectory.start()).max(0.0);
            let (scale, slowest) = self.time_scales(equations, elapsed)?;
            if let (Goal::Rest(tolerance), f64::INFINITY) = (goal, time) {
                let ahead = self.last_change(equations, waiting, &frozen, scale, tolerance)?;
                if ahead > LATEST_CHANGE {
                    return Err(Fault::restless("one of its laws of time never levels off"));
                }
                time = now + ahead;
                if time == now {
                    let scale = if elapsed > 0.0 {
                        scale.min(elapsed)
                    } else {
                        scale
                    };
                    return Ok(Horizon {
                        time: NEVER,
                        timeline: Timeline::default(),
                        rest: Some(Rest::new(tolerance, scale, slowest)),
                    });
                }
            }
            if is_sampled {
                time = time.min(now + SAMPLED_SCALES * scale.max(elapsed));
            }
        }
        Ok(Horizon {
            time,
            timeline: Timeline::new(laws_of_time(equations, waiting), &frozen, now, time),
            rest: None,
        })
    }

    /// The time over which the tissue is changing at present, and the longest that any part of it
    /// could take. It leaves `equations` evaluated, on a mesh that resolves this instant.
    fn time_scales(&self, equations: &mut Equations, elapsed: f64) -> Result<(f64, f64), Fault> {
        let mut resolution = self.resolution.clone();
        self.snapshot
            .clone()
            .adapt(equations, &mut NewtonMatrix::default(), &mut resolution)?;
        let [growing, relaxing, elapsed] =
            [1.0 / resolution.rate, 1.0 / equations.fluidity(), elapsed]
                .map(|time| Some(time).filter(|time| time.is_normal()));
        let others = relaxing.unwrap_or(0.0).max(elapsed.unwrap_or(0.0));
        // Growth that has all but stopped, or has yet to start, says nothing of the time that things take.
        let scale = (growing.or(relaxing).or(elapsed).unwrap_or(1.0)).min(1e3 * others.max(1.0));
        Ok((scale, others.max(growing.unwrap_or(scale))))
    }

    /// How far ahead any law last changes enough to matter, if the tissue stays as `equations` last found it.
    fn last_change(
        &self,
        equations: &mut Equations,
        waiting: &mut [Condition],
        frozen: &Inputs,
        scale: f64,
        tolerance: f64,
    ) -> Result<f64, Fault> {
        if laws_of_time(equations, waiting).next().is_none() {
            return Ok(0.0);
        }
        let units = [equations.frame.stress_unit, equations.radius];
        let matters = |law: &BoundLaw, change: f64, value: f64, duration: f64| {
            let is_rounding = law.role.property == Some(Property::GrowthRate)
                && change < ROUNDING * self.resolution.greatest_rate;
            let size = self.resolution.size_of_law(law, value, duration, units);
            change > UNNOTICED * tolerance * size && !is_rounding
        };
        let future = Future {
            now: self.snapshot.time,
            scale,
            frozen,
            ranges: input_ranges(equations)?,
            matters: &matters,
        };
        let changes = laws_of_time(equations, waiting).filter_map(|law| future.last_change(law));
        Ok(changes.fold(0.0, f64::max))
    }

    /// A point inside the tissue and one at its surface, at which to look ahead along the laws of time.
    fn frozen_inputs(&self, equations: &Equations) -> Inputs {
        let (snapshot, frame) = (&self.snapshot, &equations.frame);
        let radius = frame.start_radius * snapshot.unknowns[0][LOG_RADIUS].exp();
        let mut inputs = Inputs::at_rest(equations.inputs.len(), snapshot.time, radius);
        let inside =
            |inner: f64, outer: f64| Lanes::from_fn(|i| if i < NODES / 2 { inner } else { outer });
        inputs[Input::Position] = inside(0.3 * radius, 0.99 * radius);
        inputs[Input::GrowthFactor] = inside(0.1, 0.99);
        inputs[Input::HoleRadius] = Lanes::splat(frame.hole * radius);
        for (_, unknown, field) in equations.layout.fields() {
            let known = snapshot.layout.named(&unknown.name);
            let value = |place| snapshot.layout.get(&snapshot.unknowns, place, 0)[0];
            inputs[field] = match (field, known) {
                (Input::Variable(_), Some(place)) => Lanes::splat(value(place)),
                _ => {
                    inside(0.1, 0.99)
                        * self
                            .resolution
                            .size(field)
                            .max(equations.scope.known_size(field))
                }
            };
        }
        for threshold in &equations.scope.thresholds {
            inputs[threshold.share] = inside(0.0, 1.0);
        }
        inputs
    }
}

/// The least and the greatest value of each input in the tissue, as `equations` last found it.
fn input_ranges(equations: &mut Equations) -> Result<Vec<(f64, f64)>, Fault> {
    equations.complete(&equations.inputs.clone())?;
    let (radius, graph) = (equations.radius, &equations.graph);
    let range = |(input, node): (&Input, &Node)| match (input, equations.closed_form()) {
        // Short of the centre, where a law may divide by zero.
        (Input::Position, _) => (equations.hole_radius().max(1e-6 * radius), radius),
        (Input::GrowthFactor, Some(profile)) => (
            profile.fraction(Lanes::ZERO)[0] * profile.surface,
            profile.surface,
        ),
        _ => (0..equations.mesh.len())
            .map(|place| Polynomial::through(graph.at(*node, place)))
            .flat_map(|polynomial| polynomial.at(lobatto().points).0)
            .map(|value| match equations.scope.amounts.has(*input) {
                true => value.max(0.0),
                false => value,
            })
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (low.min(value), high.max(value))
            }),
    };
    let inputs = equations.scope.inputs.iter();
    Ok(inputs.zip(&equations.inputs).map(range).collect())
}
