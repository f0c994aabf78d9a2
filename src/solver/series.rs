//! A run's numbers for the whole tissue, at times that are dense enough to plot.

use std::sync::{Arc, PoisonError};

use ndarray::Array1;

use super::layout::Quantity;
use super::trajectory::Segment;
use super::{Run, SolveError};
use crate::model::time_rounding;

/// The fewest points in [`Run::t`].
const PLOT_POINTS: f64 = 400.0;

impl Run {
    /// Whether anything that has a series may jump from one segment to the `next`.
    fn jumps_between(&self, segment: &Segment, next: &Segment) -> bool {
        let jump = next.log_radius(next.start) - segment.log_radius(segment.end);
        jump.abs() > self.0.report.accuracy.tolerance || self.0.last.variables().next().is_some()
    }

    fn curve(&self) -> &(Array1<f64>, Array1<f64>) {
        self.0.curve.get_or_init(|| {
            let (trajectory, widest) = (
                self.trajectory(),
                (self.end_time() - self.start_time()) / PLOT_POINTS,
            );
            let (mut times, mut radii): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
            for (place, segment) in trajectory.segments.iter().enumerate() {
                let mut add = |time: f64| {
                    if times.last().is_none_or(|last| *last < time) {
                        times.push(time);
                        radii.push(trajectory.radius(segment, time));
                    }
                };
                let next = trajectory.segments.get(place + 1);
                let mut from = segment.start;
                for to in segment
                    .step_times()
                    .chain([segment.end])
                    .filter(|_| segment.end > segment.start)
                {
                    let parts = ((to - from) / widest).ceil().max(1.0);
                    (0..parts as usize)
                        .for_each(|part| add(from + (to - from) * part as f64 / parts));
                    from = to;
                }
                match next {
                    None => add(segment.end),
                    // The instant before a jump, so that a plot shows it upright.
                    Some(next) if self.jumps_between(segment, next) => {
                        add(segment.end
                            - (1e-9 * widest)
                                .max(2.0 * time_rounding(self.start_time(), segment.end))
                                .min(segment.end - segment.start));
                    }
                    Some(_) => {}
                }
            }
            (times.into(), radii.into())
        })
    }

    /// Increasing times, dense enough to plot.
    pub fn t(&self) -> Array1<f64> {
        self.curve().0.clone()
    }

    /// The radius at each of [`Run::t`].
    pub fn radius(&self) -> Array1<f64> {
        self.curve().1.clone()
    }

    /// `t`, `R` or a variable, worked out once so that a script can index it in a loop.
    pub(crate) fn shared_series(&self, name: &str) -> Result<Arc<Vec<f64>>, SolveError> {
        let known = || self.0.series.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(series) = known().get(name) {
            return Ok(series.clone());
        }
        let series = match name {
            "t" => self.t(),
            "R" => self.radius(),
            _ => self.variable(name)?,
        };
        let series = Arc::new(series.to_vec());
        Ok(known().entry(name.into()).or_insert(series).clone())
    }

    /// A variable, or `R_hole`, at each of [`Run::t`].
    pub fn variable(&self, name: &str) -> Result<Array1<f64>, SolveError> {
        self.0.last.variable(name)?;
        let (trajectory, own) = (
            self.trajectory(),
            self.0.tissue.conditions().own_named(name),
        );
        let hole = trajectory.frame.hole * trajectory.frame.start_radius;
        let value = |time: &f64| {
            let segment = &trajectory.segments[trajectory.place_of(*time)];
            let stored = match own {
                Some(own) => segment.number(name, *time).filter(|_| own.evolves()),
                None => segment
                    .number(Quantity::Hole.name(), *time)
                    .map(|it| hole * it.exp()),
            };
            stored.map_or_else(|| self.state(*time)?.variable(name), Ok)
        };
        self.curve().0.iter().map(value).collect()
    }
}
