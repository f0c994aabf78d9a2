//! A run as plain data. Reading one checks it and runs none of the user's code.

mod recording;
mod tissue;

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

pub(super) use self::recording::Recording;
use self::tissue::SavedTissue;
use super::equations::Frame;
use super::level::Level;
use super::numeric::{Lanes, NODES};
use super::stepping::{HIGHEST_ORDER, March, Snapshot};
use super::trajectory::{Event, Segment, Stretch, Trajectory};
use super::{Report, Run, SolveError};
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
    stretches: Vec<SavedStretch>,
}

#[derive(Serialize, Deserialize)]
struct SavedStretch {
    edges: Vec<f64>,
    times: Vec<f64>,
    orders: Vec<u8>,
    unknowns: Vec<[f64; NODES]>,
    /// What the laws gave at each time, when some are not formulas.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    recorded: Vec<[f64; NODES]>,
}

fn require(holds: bool, what: &str) -> Result<(), String> {
    if holds {
        Ok(())
    } else {
        Err(format!("the run's {what} are inconsistent"))
    }
}

impl SavedStretch {
    fn restored(self) -> Result<Stretch, String> {
        let increasing = |values: &[f64]| values.is_sorted_by(|a, b| a < b);
        let (elements, points) = (self.edges.len().saturating_sub(1), self.times.len());
        require(
            elements > 0
                && increasing(&self.edges)
                && self.edges[0] == 0.0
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
            [2, 4]
                .iter()
                .any(|blocks| self.unknowns.len() == points * (1 + blocks * elements)),
            "unknowns",
        )?;
        require(
            [0, points * Recording::width(elements)].contains(&self.recorded.len()),
            "recorded laws",
        )?;
        let lanes = |values: Vec<[f64; NODES]>| values.into_iter().map(Lanes).collect();
        Ok(Stretch {
            edges: self.edges,
            times: self.times,
            orders: self.orders,
            unknowns: lanes(self.unknowns),
            recorded: lanes(self.recorded),
        })
    }
}

impl SavedRun {
    fn of(run: &Run) -> Result<Self, SolveError> {
        let trajectory = run.trajectory();
        let plain = |values: &[Lanes]| values.iter().map(|lanes| lanes.0).collect();
        let mut segments = Vec::new();
        for segment in &trajectory.segments {
            let mut stretches = Vec::new();
            for stretch in &segment.stretches {
                let recorded = plain(&Recording::of(trajectory, segment, stretch)?);
                let Stretch {
                    edges,
                    times,
                    orders,
                    unknowns,
                    ..
                } = stretch.clone();
                stretches.push(SavedStretch {
                    edges,
                    times,
                    orders,
                    unknowns: plain(&unknowns),
                    recorded,
                });
            }
            let Segment {
                start,
                end,
                clock,
                changes_made,
                strain,
                has_corners,
                ..
            } = **segment;
            segments.push(SavedSegment {
                start,
                end,
                clock,
                changes_made,
                strain,
                has_corners,
                stretches,
            });
        }
        Ok(Self {
            tissue: SavedTissue::of(run.tissue()),
            report: run.report().clone(),
            stress_unit: trajectory.frame.stress_unit,
            level: trajectory.level,
            events: trajectory.events.clone(),
            segments,
        })
    }

    fn restored(self) -> Result<Run, String> {
        let tissue = self.tissue.restored()?;
        let protocol = tissue.protocol();
        let mut conditions = vec![tissue.conditions().clone()];
        for event in &self.events {
            require(event.change < protocol.len(), "changes")?;
            let next = conditions[conditions.len() - 1].changed(&protocol[event.change].settings);
            conditions.push(Arc::new(next.map_err(|error| error.to_string())?));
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
        let mut segments = Vec::new();
        for SavedSegment {
            start,
            end,
            clock,
            changes_made,
            strain,
            has_corners,
            stretches,
        } in self.segments
        {
            require(
                start <= end
                    && (end - start).is_finite()
                    && changes_made < conditions.len()
                    && !stretches.is_empty(),
                "segments",
            )?;
            let stretches: Vec<Stretch> = stretches
                .into_iter()
                .map(SavedStretch::restored)
                .collect::<Result<_, _>>()?;
            let reached = stretches
                .last()
                .and_then(|last| last.times.last())
                .map_or(0.0, |elapsed| start + elapsed);
            require(
                stretches.is_sorted_by_key(Stretch::start)
                    && reached >= end - 1e-9 * (start.abs() + end.abs()),
                "times",
            )?;
            let conditions = conditions[changes_made].clone();
            segments.push(Arc::new(Segment {
                start,
                end,
                clock,
                changes_made,
                conditions,
                strain,
                has_corners,
                stretches,
            }));
        }
        let frame = Frame {
            geometry: tissue.geometry(),
            model: tissue.model(),
            start_radius: tissue.start_radius(),
            stress_unit: self.stress_unit,
        };
        // With no second solve beside it, a run is carried on by solving it afresh, so this snapshot is never used.
        let march = March::resuming(
            Trajectory {
                frame,
                level: self.level,
                segments,
                events: self.events,
            },
            Snapshot::at_start(&tissue, self.level),
        );
        Run::new(tissue, march, None, self.report)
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
