//! The unknowns at every step of a solve, and at any time between.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::equations::{Equations, Frame, Variant};
use super::fault::Fault;
use super::integration::lagrange_weight;
use super::layout::{LOG_RADIUS, Layout, Place};
use super::level::Level;
use super::mesh::Mesh;
use super::numeric::{Lanes, NODES};
use crate::model::Conditions;

/// Steps taken on one mesh. Times count from the start of the segment.
#[derive(Clone, Debug)]
pub(crate) struct Steps {
    pub(super) edges: Vec<f64>,
    pub(super) times: Vec<f64>,
    /// The order of the step that reached each time. Points that only lead up to the first have zero.
    pub(super) orders: Vec<u8>,
    /// The unknowns at each time, one after another.
    pub(super) unknowns: Vec<Lanes>,
    /// In a loaded run, the values of any laws that could not be saved, laid out the same way.
    pub(super) recorded: Vec<Lanes>,
}

impl Steps {
    /// Steps that begin at the last of `past`.
    pub(super) fn starting(
        edges: Vec<f64>,
        past: impl IntoIterator<Item = (f64, Vec<Lanes>)>,
    ) -> Self {
        let mut steps = Self {
            edges,
            times: Vec::with_capacity(32),
            orders: Vec::with_capacity(32),
            unknowns: Vec::with_capacity(256),
            recorded: Vec::new(),
        };
        past.into_iter()
            .for_each(|(time, unknowns)| steps.push(time, 0, &unknowns));
        steps
    }

    pub(super) fn push(&mut self, time: f64, order: usize, unknowns: &[Lanes]) {
        self.times.push(time);
        self.orders.push(order as u8);
        self.unknowns.extend_from_slice(unknowns);
    }

    /// Gives back the room that was kept for more steps.
    pub(super) fn close(&mut self) {
        self.unknowns.shrink_to_fit();
    }

    fn first(&self) -> usize {
        self.orders.partition_point(|order| *order == 0) - 1
    }

    pub(super) fn start(&self) -> f64 {
        self.times[self.first()]
    }

    /// Those of `taken` that cover `elapsed`.
    pub(super) fn holding(taken: &[Self], elapsed: f64) -> &Self {
        &taken[taken[1..].partition_point(|steps| steps.start() < elapsed)]
    }

    /// Drops the steps of `taken` that come after `elapsed`.
    pub(super) fn cut_short(taken: &mut Vec<Self>, elapsed: f64) {
        taken.truncate(1 + taken[1..].partition_point(|later| later.start() < elapsed));
        if let Some(last) = taken.last_mut() {
            let (kept, width) = (last.step_end(elapsed) + 1, last.point(0).len());
            last.times.truncate(kept);
            last.orders.truncate(kept);
            last.unknowns.truncate(kept * width);
        }
    }

    /// The point that the step covering `elapsed` reached.
    fn step_end(&self, elapsed: f64) -> usize {
        self.times
            .partition_point(|time| *time < elapsed)
            .clamp(self.first(), self.times.len() - 1)
    }

    /// The length of the step that covers `elapsed`, if one does, and the rates of the unknowns there.
    pub(super) fn slope(&self, elapsed: f64) -> Option<(f64, Vec<Lanes>)> {
        let last = Some(self.step_end(elapsed)).filter(|last| *last > self.first())?;
        let step = self.times[last] - self.times[last - 1];
        // Towards the middle of the step, so as to stay on its polynomial.
        let nudge = (1e-4 * step).copysign(self.times[last] - 0.5 * step - elapsed);
        let both = self.at(elapsed + nudge).into_iter().zip(self.at(elapsed));
        Some((
            step,
            both.map(|(beside, here)| (beside - here) / nudge).collect(),
        ))
    }

    /// The points through which the step that covers `elapsed` fitted its polynomial, each with its share.
    pub(super) fn shares(&self, elapsed: f64) -> impl Iterator<Item = (usize, f64)> {
        let last = self.step_end(elapsed);
        let first = last.saturating_sub(self.orders[last].into());
        let times = &self.times[first..=last];
        (0..times.len()).map(move |place| (first + place, lagrange_weight(times, place, elapsed)))
    }

    pub(super) fn point(&self, point: usize) -> &[Lanes] {
        let width = self.unknowns.len() / self.times.len();
        &self.unknowns[point * width..][..width]
    }

    pub(super) fn at(&self, elapsed: f64) -> Vec<Lanes> {
        self.interpolated(&self.unknowns, elapsed)
    }

    /// Values that are held for each time, at any time.
    pub(super) fn interpolated(&self, values: &[Lanes], elapsed: f64) -> Vec<Lanes> {
        let width = values.len() / self.times.len();
        let at = |point: usize| &values[point * width..][..width];
        let mut shares = self.shares(elapsed);
        // Working from one of the points keeps a constant exactly constant.
        let base = at(shares.next().map_or(0, |(point, _)| point));
        let mut unknowns = base.to_vec();
        for (point, share) in shares {
            for ((unknown, value), base) in unknowns.iter_mut().zip(at(point)).zip(base) {
                *unknown += (*value - *base) * share;
            }
        }
        unknowns
    }

    /// One of the numbers for the whole tissue.
    fn number(&self, index: usize, elapsed: f64) -> f64 {
        let last = self.step_end(elapsed);
        if self.times[last] == elapsed {
            return self.point(last)[index / NODES][index % NODES];
        }
        let mut values = self
            .shares(elapsed)
            .map(|(point, share)| (self.point(point)[index / NODES][index % NODES], share));
        let base = values.next().map_or(0.0, |(value, _)| value);
        values.fold(base, |sum, (value, share)| sum + (value - base) * share)
    }
}

/// A span of time in which nothing changes suddenly.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(super) start: f64,
    pub(super) end: f64,
    /// The bounds on the time that laws are given.
    pub(super) clock: (f64, f64),
    /// How many events came before it, and the conditions that they left.
    pub(super) changes_made: usize,
    pub(super) conditions: Arc<Conditions>,
    /// The unknowns, and in a loaded run the laws whose values were recorded.
    pub(super) layout: Arc<Layout>,
    pub(super) recorded: Layout,
    pub(super) borders: Vec<f64>,
    /// The scale against which errors in its profiles are measured.
    pub(super) strain: f64,
    /// The least stress that would double the density anywhere in it, if it is much compressed.
    pub(super) crushing_stress: f64,
    /// Whether a law has switched inside the tissue.
    pub(super) has_corners: bool,
    /// Whether R converges unevenly in it. Only a solve in progress knows.
    pub(super) is_rough: bool,
    /// How long a layer that starts with it takes to be resolved in full.
    pub(super) youth: f64,
    pub(super) steps: Vec<Steps>,
}

impl Segment {
    pub(super) fn steps_at(&self, time: f64) -> &Steps {
        Steps::holding(&self.steps, time - self.start)
    }

    pub(super) fn log_radius(&self, time: f64) -> f64 {
        self.steps_at(time).number(LOG_RADIUS, time - self.start)
    }

    /// The unknown called `name`, if it is one number for the whole tissue.
    pub(super) fn number(&self, name: &str, time: f64) -> Option<f64> {
        let Place::Whole(index) = self.layout.named(name)? else {
            return None;
        };
        Some(self.steps_at(time).number(index, time - self.start))
    }

    /// The equations on the mesh at `time`.
    pub(super) fn equations(
        &self,
        Trajectory { frame, level, .. }: &Trajectory,
        time: f64,
        variant: &Variant,
    ) -> Result<Equations, Fault> {
        let (edges, dimension) = (&self.steps_at(time).edges, frame.geometry.dimension());
        let mesh = Mesh::with_edges(edges, &self.borders, level.middle, dimension);
        let mut equations =
            Equations::variant(*frame, mesh, &self.conditions, level.softening(), variant)?;
        equations.clock = self.clock;
        Ok(equations)
    }

    /// The times of the steps, strictly between its start and its end.
    pub(super) fn step_times(&self) -> impl Iterator<Item = f64> {
        let elapsed = self
            .steps
            .iter()
            .flat_map(|steps| &steps.times[steps.first() + 1..]);
        elapsed
            .map(|elapsed| self.start + elapsed)
            .filter(|time| self.start < *time && *time < self.end)
    }
}

/// A change that has been made: its time, and its place in the tissue's protocol.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Event {
    pub(super) time: f64,
    pub(super) change: usize,
    /// What its law for `gel_radius` gave, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) gel_radius: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Trajectory {
    pub(super) frame: Frame,
    pub(super) level: Level,
    pub(super) segments: Vec<Arc<Segment>>,
    pub(super) events: Vec<Event>,
    /// Whether something has been left out that a second solve would leave out too.
    pub(super) is_unconfirmed: bool,
}

impl Trajectory {
    pub(super) fn empty(frame: Frame, level: Level) -> Self {
        Self {
            frame,
            level,
            segments: Vec::new(),
            events: Vec::new(),
            is_unconfirmed: false,
        }
    }

    pub(super) fn start(&self) -> f64 {
        self.segments
            .first()
            .map_or(f64::NAN, |segment| segment.start)
    }

    pub(super) fn end(&self) -> f64 {
        self.segments.last().map_or(f64::NAN, |segment| segment.end)
    }

    /// The place of the segment that holds `time`. At a change, it is the later one.
    pub(super) fn place_of(&self, time: f64) -> usize {
        self.segments[1..].partition_point(|segment| segment.start <= time)
    }

    pub(super) fn radius(&self, segment: &Segment, time: f64) -> f64 {
        self.frame.start_radius * segment.log_radius(time).exp()
    }
}
