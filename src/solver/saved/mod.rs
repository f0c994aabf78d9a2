//! A run as plain data. Reading one checks it and runs none of the user's code.

mod names;
mod packing;
mod recording;
mod tissue;

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use self::names::{Names, first_recording, first_unknowns};
use self::packing::Numbers;
use self::tissue::SavedTissue;
use super::equations::Frame;
use super::integration::HIGHEST_ORDER;
use super::layout::Layout;
use super::level::Level;
use super::linear::NewtonMatrix;
use super::numeric::Lanes;
use super::stepping::Integration;
use super::trajectory::{Event, Segment, Steps, Trajectory};
use super::tuning::MOST_STORED;
use super::{Report, Run, SolveError};
use crate::model::{Conditions, Property};
use crate::support::json_number;

#[derive(Serialize, Deserialize)]
struct SavedRun {
    tissue: SavedTissue,
    report: Report,
    stress_unit: f64,
    level: Level,
    events: Vec<Event>,
    segments: Vec<SavedSegment>,
}

#[derive(Serialize, Deserialize)]
struct SavedSegment {
    start: f64,
    end: f64,
    clock: (f64, f64),
    changes_made: usize,
    #[serde(with = "json_number")]
    strain: f64,
    has_corners: bool,
    #[serde(default)]
    youth: f64,
    /// Format 1 has none of these three.
    unknowns: Option<Names>,
    recorded: Option<Names>,
    borders: Option<Vec<f64>>,
    #[serde(alias = "stretches")]
    steps: Vec<SavedSteps>,
}

#[derive(Serialize, Deserialize)]
struct SavedSteps {
    edges: Vec<f64>,
    times: Vec<f64>,
    orders: Vec<u8>,
    unknowns: Numbers,
    /// What the laws gave at each time, when some are not formulas.
    #[serde(default, skip_serializing_if = "Numbers::is_empty")]
    recorded: Numbers,
}

fn require(holds: bool, what: &str) -> Result<(), String> {
    if holds {
        Ok(())
    } else {
        Err(format!("the run's {what} are inconsistent"))
    }
}

impl SavedSteps {
    /// `room` is how many more blocks of numbers a run may have.
    fn unpacked(self, room: &mut usize) -> Result<Steps, String> {
        let mut unpack = |numbers: &Numbers| {
            numbers
                .unpack(&self.times, room)
                .ok_or("the run's numbers are inconsistent, or too many")
        };
        Ok(Steps {
            unknowns: unpack(&self.unknowns)?,
            recorded: unpack(&self.recorded)?,
            edges: self.edges,
            times: self.times,
            orders: self.orders,
        })
    }
}

impl Steps {
    fn check(&self, [unknowns, recorded]: [&Layout; 2], borders: &[f64]) -> Result<(), String> {
        let increasing = |values: &[f64]| values.is_sorted_by(|a, b| a < b);
        let (elements, points) = (self.edges.len().saturating_sub(1), self.times.len());
        require(
            elements > 0
                && increasing(&self.edges)
                && self.edges.first() == borders.first()
                && borders.iter().all(|border| self.edges.contains(border))
                && self.edges[elements] == 1.0,
            "mesh edges",
        )?;
        require(
            points > 0 && increasing(&self.times) && self.orders.len() == points,
            "times",
        )?;
        require(
            self.orders[0] == 0
                && self.orders.is_sorted_by_key(|order| *order > 0)
                && self
                    .orders
                    .iter()
                    .all(|order| usize::from(*order) <= HIGHEST_ORDER),
            "orders",
        )?;
        require(
            self.unknowns.len() == points * unknowns.shape().len(elements)
                && self.unknowns.iter().all(|it| it.is_finite()),
            "unknowns",
        )?;
        require(
            [0, points * recorded.shape().len(elements)].contains(&self.recorded.len()),
            "recorded laws",
        )
    }
}

impl SavedSegment {
    fn of(segment: &Segment, trajectory: &Trajectory) -> Result<Self, SolveError> {
        let (layout, recorded) = segment.recording(trajectory)?;
        let saved = |(steps, recorded): (&Steps, &Vec<Lanes>)| SavedSteps {
            edges: steps.edges.clone(),
            times: steps.times.clone(),
            orders: steps.orders.clone(),
            unknowns: Numbers::pack(&steps.unknowns, &steps.times),
            recorded: Numbers::pack(recorded, &steps.times),
        };
        Ok(Self {
            start: segment.start,
            end: segment.end,
            clock: segment.clock,
            changes_made: segment.changes_made,
            strain: segment.strain,
            has_corners: segment.has_corners,
            youth: segment.youth,
            unknowns: Some(Names::of(&segment.layout)),
            recorded: Some(Names::of(&layout)),
            borders: Some(segment.borders.clone()),
            steps: segment.steps.iter().zip(&recorded).map(saved).collect(),
        })
    }

    /// `conditions` has those after each number of changes.
    fn restored(
        self,
        conditions: &[Arc<Conditions>],
        frame: &Frame,
        room: &mut usize,
    ) -> Result<Segment, String> {
        let Self { start, end, .. } = self;
        require(
            start <= end
                && (end - start).is_finite()
                && self.changes_made < conditions.len()
                && !self.steps.is_empty(),
            "segments",
        )?;
        let steps = self
            .steps
            .into_iter()
            .map(|steps| steps.unpacked(room))
            .collect::<Result<Vec<_>, _>>()?;
        let are_named = self.unknowns.as_ref().is_none_or(Names::are_of_unknowns);
        require(are_named, "unknowns")?;
        let layout = self.unknowns.map_or_else(
            || {
                let first = &steps[0];
                let width = first.unknowns.len() / first.times.len().max(1);
                first_unknowns(width.saturating_sub(1) / first.edges.len().saturating_sub(1).max(1))
            },
            |names| names.layout(),
        );
        let recorded = self
            .recorded
            .map_or_else(first_recording, |names| names.layout());
        let borders = self.borders.unwrap_or(vec![0.0, 1.0]);
        require(
            borders.is_sorted_by(|a, b| a < b)
                && (borders.first(), borders.last()) == (Some(&frame.hole), Some(&1.0)),
            "mesh edges",
        )?;
        steps
            .iter()
            .try_for_each(|steps| steps.check([&layout, &recorded], &borders))?;
        let reached = steps.last().and_then(|last| last.times.last());
        require(
            steps.is_sorted_by_key(Steps::start)
                && reached.is_some_and(|it| start + it >= end - 1e-9 * (start.abs() + end.abs())),
            "times",
        )?;
        Ok(Segment {
            start,
            end,
            clock: self.clock,
            changes_made: self.changes_made,
            conditions: conditions[self.changes_made].clone(),
            layout: Arc::new(layout),
            recorded,
            borders,
            strain: self.strain,
            crushing_stress: f64::INFINITY,
            has_corners: self.has_corners,
            is_rough: self.has_corners,
            youth: self.youth,
            steps,
        })
    }
}

impl SavedRun {
    fn of(run: &Run) -> Result<Self, SolveError> {
        let trajectory = run.trajectory();
        let segments = trajectory.segments.iter();
        let segments = segments.map(|segment| SavedSegment::of(segment, trajectory));
        Ok(Self {
            tissue: SavedTissue::of(run.tissue()),
            report: run.report().clone(),
            stress_unit: trajectory.frame.stress_unit,
            level: trajectory.level,
            events: trajectory.events.clone(),
            segments: segments.collect::<Result<_, _>>()?,
        })
    }

    fn restored(self) -> Result<Run, String> {
        let tissue = self.tissue.restored()?;
        let protocol = tissue.protocol();
        let mut conditions = vec![tissue.conditions().clone()];
        for event in &self.events {
            require(event.change < protocol.len(), "changes")?;
            let next = conditions[conditions.len() - 1].changed(&protocol[event.change].settings);
            let next = next.map_err(|error| error.to_string())?;
            let relaxed = event
                .gel_radius
                .map(|it| next.with(Property::GelRadius, it));
            conditions.push(Arc::new(relaxed.unwrap_or(next)));
        }
        let in_range = |value: f64| value > 0.0 && value < 1.0;
        require(
            in_range(self.level.aim)
                && in_range(self.level.middle)
                && in_range(self.report.accuracy.tolerance)
                && self.stress_unit > 0.0,
            "tolerances",
        )?;
        require(
            self.segments.is_sorted_by(|a, b| a.end == b.start),
            "segments",
        )?;
        let frame = Frame::with_unit(&tissue, self.stress_unit);
        // A small file must not unpack to fill the memory. Recorded laws can take as much again as the unknowns.
        let (segments, mut room) = (self.segments.into_iter(), 4 * MOST_STORED);
        let segments = segments.map(|segment| {
            segment
                .restored(&conditions, &frame, &mut room)
                .map(Arc::new)
        });
        let trajectory = Trajectory {
            segments: segments.collect::<Result<_, _>>()?,
            events: self.events,
            ..Trajectory::empty(frame, self.level)
        };
        // With no second solve beside it, a run is carried on by solving it afresh.
        let integration = Integration::of(&tissue, trajectory);
        Run::new(
            tissue,
            integration,
            None,
            self.report,
            &mut NewtonMatrix::default(),
        )
        .map_err(|fault| SolveError::from(fault).to_string())
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        SavedRun::of(self)
            .map_err(ser::Error::custom)?
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        SavedRun::deserialize(deserializer)?
            .restored()
            .map_err(de::Error::custom)
    }
}
