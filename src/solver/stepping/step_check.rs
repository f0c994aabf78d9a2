//! Watching for what a step's error estimate cannot see: anything that a law does between its two ends.

use super::Resolution;
use crate::model::{Input, Property};
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::graph::Applied;
use crate::solver::laws::{FieldLaw, InputSet, STEP_REACH, Timeline};
use crate::solver::layout::{LOG_RADIUS, Quantity};
use crate::solver::numeric::{Lanes, basis, lobatto};
use crate::solver::tuning::{
    CROSSING_STRIDE, LEAST_SIZE, SEARCH_INTERVAL, SEARCH_STRIDE, SHORTEST_STEP, STRIDES,
};

/// The tissue at one end of a step.
#[derive(Default)]
struct Moment {
    time: f64,
    /// Each input at the centre and at the surface. Whatever passes through the tissue passes these.
    /// In place of R is ln(R/R0), and in place of r is r/R.
    ends: Vec<[f64; 2]>,
    /// The rate of each input that is an unknown for the whole tissue.
    rates: Vec<Option<f64>>,
    /// The branches that the laws take there, hashed.
    branches: u64,
}

pub(super) struct StepCheck<'a> {
    timeline: &'a Timeline,
    stride: f64,
    /// The laws that could do something in a step that its ends would not betray, and what they ask for.
    watched: Vec<usize>,
    inputs: InputSet,
    last: Moment,
    trial: Moment,
    /// ln R when the laws whose workings cannot be seen were last searched for narrow features.
    searched_at: f64,
}

impl<'a> StepCheck<'a> {
    /// Starts where `equations` were last evaluated.
    pub(super) fn new(
        timeline: &'a Timeline,
        equations: &mut Equations,
        time: f64,
        point: [&[Lanes]; 2],
    ) -> Result<Self, Fault> {
        let is_blind = |law: &FieldLaw| law.law.is_opaque() && !law.law.uses().is_only(Input::Time);
        let is_bent = |law: &FieldLaw| match law.property() {
            Some(Property::GrowthRate) => law.law.bends(),
            _ => law.law.uses().has(Input::Radius) || law.law.bends(),
        };
        let [blind, bent, plain] = STRIDES;
        let laws = &equations.graph.laws;
        let is_watched = |law: &usize| {
            let degree = laws[*law].law.law.degree(|uses| !uses.is_empty());
            degree.is_infinite() && !laws[*law].law.law.is_opaque()
        };
        let watched: Vec<usize> = (0..laws.len()).filter(is_watched).collect();
        let given = watched.iter().flat_map(|law| laws[*law].given());
        let mut check = Self {
            timeline,
            stride: match (equations.any_law(is_blind), equations.any_law(is_bent)) {
                (true, _) => blind,
                (_, true) => bent,
                _ => plain,
            },
            inputs: given.map(|(input, _)| input).collect(),
            watched,
            last: Moment::default(),
            trial: Moment::default(),
            searched_at: f64::NAN,
        };
        if !check.watched.is_empty() {
            check.note(equations, time, point)?;
            check.accept();
        }
        Ok(check)
    }

    /// Takes the end of the trial step from where `equations` were last evaluated.
    fn note(
        &mut self,
        equations: &mut Equations,
        time: f64,
        [unknowns, rates]: [&[Lanes]; 2],
    ) -> Result<(), Fault> {
        let (moment, layout, last) = (
            &mut self.trial,
            &*equations.layout,
            equations.mesh.len() - 1,
        );
        moment.ends.resize(equations.inputs.len(), [0.0; 2]);
        moment.rates.resize(equations.inputs.len(), None);
        let innermost = (equations.hole_radius() / equations.radius).max(1e-12);
        for input in self.inputs.iter() {
            let node = equations.inputs[input.index()];
            let variable = match input {
                Input::Variable(_) => layout.find(Quantity::Own(input)),
                _ => None,
            };
            moment.ends[input.index()] = match (input, variable) {
                (Input::Radius, _) => [unknowns[0][LOG_RADIUS]; 2],
                (Input::Position, _) => [innermost, 1.0 - 1e-9],
                (Input::GrowthFactor, _) if let Some(profile) = equations.closed_form() => {
                    let centre = profile.fraction(Lanes::ZERO)[0];
                    [centre, 1.0].map(|fraction| fraction * profile.surface)
                }
                (_, Some(place)) => [layout.get(unknowns, place, 0)[0]; 2],
                _ => [(0, 0), (1, last)].map(|(end, place)| {
                    let values = equations.graph.at(node, place);
                    let value = values[0] + basis().ends[end].dot(values - values[0]);
                    let is_amount = equations.scope.amounts.has(input);
                    if is_amount { value.max(0.0) } else { value }
                }),
            };
            moment.rates[input.index()] = match input {
                Input::Radius => Some(rates[0][LOG_RADIUS]),
                _ => variable.map(|place| layout.get(rates, place, 0)[0]),
            };
        }
        (moment.time, moment.branches) = (time, 0);
        for &law in &self.watched {
            let law = &mut equations.graph.laws[law];
            for end in 0..2 * usize::from(law.law.switches()) {
                let frame = (equations.clock, equations.frame.start_radius);
                Self::trace(law, [moment, moment], end, Lanes::ZERO, frame);
                law.law.law.evaluate(&law.inputs)?;
                moment.branches = moment.branches.rotate_left(13) ^ law.law.branches()[0];
            }
        }
        Ok(())
    }

    /// Gives `law` its inputs at the shares `x` of a step, at one end of the tissue.
    fn trace(
        law: &mut Applied,
        [from, to]: [&Moment; 2],
        end: usize,
        x: Lanes,
        ((earliest, latest), start_radius): ((f64, f64), f64),
    ) {
        let step = to.time - from.time;
        let given: InputSet = law.given().map(|(input, _)| input).collect();
        for input in given.iter() {
            let index = input.index();
            let (first, rise) = (
                from.ends[index][end],
                to.ends[index][end] - from.ends[index][end],
            );
            // The cubic with the right values and slopes at both ends, or else a straight line.
            let bend = from.rates[index]
                .zip(to.rates[index])
                .map_or(Lanes::ZERO, |(a, b)| {
                    (1.0 - x) * (step * a - rise) + x * (rise - step * b)
                });
            let path = x * (bend * (1.0 - x) + rise) + first;
            law.inputs[input] = match input {
                Input::Time => (x * step + from.time).map(|time| time.clamp(earliest, latest)),
                Input::Radius => path.exp() * start_radius,
                Input::Position => path * law.inputs[Input::Radius],
                _ => path,
            };
        }
    }

    /// `step`, shortened if need be before it is tried.
    pub(super) fn limit(&self, now: f64, step: f64, rates: &[Lanes]) -> f64 {
        let mut step = step.min(self.stride / rates[0][LOG_RADIUS].abs());
        while !self.timeline.allows(now, now + step) && step > SHORTEST_STEP * now.abs() {
            step *= 0.5;
        }
        step
    }

    /// The share of a trial step, to `time`, in which the laws can hide nothing. It is one if the step may stand.
    pub(super) fn safe_share(
        &mut self,
        equations: &mut Equations,
        resolution: &Resolution,
        time: f64,
        point: [&[Lanes]; 2],
    ) -> Result<f64, Fault> {
        if self.watched.is_empty() {
            return Ok(1.0);
        }
        self.note(equations, time, point)?;
        let step = time - self.last.time;
        // Having crossed one switch, it may have passed right through a band, such as 2 < R < 2.1.
        let has_crossed = self.trial.branches != self.last.branches
            && self.distance(resolution).max(step * resolution.rate) >= CROSSING_STRIDE
            && step > 1e3 * SHORTEST_STEP * time.abs();
        let mut share = if has_crossed { 0.4 } else { 1.0 };
        let allowed = resolution.level.unseen_error();
        loop {
            let [rates, others] = self.hidden_effects(equations, resolution, share)?;
            if rates.max(others) <= allowed {
                return Ok(share);
            }
            if share * step <= SHORTEST_STEP * self.last.time.abs().max(f64::MIN_POSITIVE) {
                // A material that changes this fast simply jumps, and an unbounded doubt comes of 0/0.
                return if rates.is_finite() && rates > resolution.level.aim {
                    Err(Fault::numerical(
                        "a law changes faster than t, at this size, has digits to follow",
                    ))
                } else {
                    Ok(share)
                };
            }
            share *= 0.5;
        }
    }

    /// How far the trial step moves ln R, or any of the user's fields for its size.
    fn distance(&self, resolution: &Resolution) -> f64 {
        let moved = |input: Input| {
            let [from, to] = [&self.last, &self.trial].map(|it| it.ends[input.index()]);
            (to[0] - from[0]).abs().max((to[1] - from[1]).abs())
        };
        let share = |field: Input| moved(field) / resolution.size(field);
        let fields = self.inputs.own().iter();
        let fields = fields.filter(|field| resolution.size(*field) > LEAST_SIZE);
        fields.map(share).fold(moved(Input::Radius), f64::max)
    }

    /// The most that the laws of rates, and the others, could do unseen in a `share` of the trial step.
    fn hidden_effects(
        &self,
        equations: &mut Equations,
        resolution: &Resolution,
        share: f64,
    ) -> Result<[f64; 2], Fault> {
        let (moments, x) = ([&self.last, &self.trial], lobatto().points * share);
        let duration = share * (self.trial.time - self.last.time);
        let frame = (equations.clock, equations.frame.start_radius);
        let (units, mut effects) = ([equations.frame.stress_unit, equations.radius], [0.0f64; 2]);
        for &law in &self.watched {
            let law = &mut equations.graph.laws[law];
            let is_rate = law.law.is_rate();
            let (effect, uses, mut size) = (&mut effects[usize::from(!is_rate)], law.uses(), 1.0);
            for end in 0..1 + usize::from(uses.has_fields()) {
                // Fields go in straight lines.
                let ends = |input: usize| moments.map(|moment| moment.ends[input][end]);
                let is_straight = uses.fields() == uses && !uses.has(Input::Position);
                if is_straight && law.law.quiet_between(ends, STEP_REACH).hides_nothing {
                    continue;
                }
                Self::trace(law, moments, end, x, frame);
                law.law.law.evaluate(&law.inputs)?;
                if let Some(bounds) = law.law.law.enclosure(STEP_REACH) {
                    size = resolution.size_of_law(&law.law.law, bounds.least, duration, units);
                    *effect = effect.max(bounds.hidden / size);
                }
            }
            if uses.has_fields() && uses.fields() != uses {
                let range = |(from, to): (&[f64; 2], &[f64; 2])| {
                    let pick = |pick: fn(f64, f64) -> f64| {
                        pick(pick(from[0], from[1]), pick(to[0], to[1]))
                    };
                    (pick(f64::min), pick(f64::max))
                };
                let mut ranges: Vec<_> = self
                    .last
                    .ends
                    .iter()
                    .zip(&self.trial.ends)
                    .map(range)
                    .collect();
                let (inner, outer) = ranges[Input::Position.index()];
                let widest = law.inputs[Input::Radius].peak();
                ranges[Input::Position.index()] = (inner.max(1e-6) * units[1], outer * widest);
                *effect = effect.max(law.law.law.hidden_peak(&ranges) / size);
            }
        }
        Ok(effects)
    }

    pub(super) fn accept(&mut self) {
        std::mem::swap(&mut self.last, &mut self.trial);
    }

    /// Whether to search the laws whose workings cannot be seen between the nodes now. That is slow, so
    /// it waits until the radius has moved, and is otherwise done once in a while.
    pub(super) fn is_search_due(&mut self, unknowns: &[Lanes], steps: usize) -> bool {
        let is_recent = (unknowns[0][LOG_RADIUS] - self.searched_at).abs() < SEARCH_STRIDE
            && !steps.is_multiple_of(SEARCH_INTERVAL);
        if !is_recent {
            self.searched_at = unknowns[0][LOG_RADIUS];
        }
        !is_recent
    }

    pub(super) fn search_again(&mut self) {
        self.searched_at = f64::NAN;
    }
}
