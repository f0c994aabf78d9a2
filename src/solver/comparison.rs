//! How far two solves differ.

use std::sync::Arc;

use super::accuracy::Differences;
use super::layout::{Place, Scale, Unknown};

use super::numeric::{Lanes, NODES, basis};
use super::regions::Profiles;

use super::trajectory::{Segment, Trajectory};
use super::tuning::{FADED, LEAST_SIZE, PROFILES_COMPARED};

impl Segment {
    /// The greatest magnitude that one of the user's fields has, by its name.
    fn greatest(&self, name: &str) -> f64 {
        let Some(place) = self.layout.named(name) else {
            return 0.0;
        };
        let points = self
            .steps
            .iter()
            .flat_map(|steps| (0..steps.times.len()).map(|at| steps.point(at)));
        points
            .map(|point| self.layout.peak(point, place))
            .fold(0.0, f64::max)
    }
}

/// A segment of the finer solve, and the span in which the coarser one is under the same conditions.
struct Overlap<'a> {
    fine: &'a Segment,
    coarse: &'a [Arc<Segment>],
    from: f64,
    to: f64,
    /// The finer solve's steps after `from`, and `to`.
    times: Vec<f64>,
}

impl<'a> Overlap<'a> {
    /// A change on a condition comes at slightly different times in the two, so like is compared with like.
    fn new(fine: &'a Segment, coarse: &'a Trajectory, until: f64) -> Option<Self> {
        let (all, made) = (&coarse.segments, fine.changes_made);
        let coarse = &all[all.partition_point(|other| other.changes_made < made)
            ..all.partition_point(|other| other.changes_made <= made)];
        let (from, to) = (
            fine.start.max(coarse.first()?.start),
            fine.end.min(coarse.last()?.end).min(until),
        );
        let times = fine
            .step_times()
            .filter(|time| from < *time && *time < to)
            .chain([to])
            .collect();
        Some(Self {
            fine,
            coarse,
            from,
            to,
            times,
        })
    }

    fn twin(&self, time: f64) -> &Segment {
        let is_before =
            |other: &Arc<Segment>| other.end < time || (other.end == time && time < self.fine.end);
        &self.coarse[self
            .coarse
            .partition_point(is_before)
            .min(self.coarse.len() - 1)]
    }

    fn difference_at(&self, time: f64) -> f64 {
        (self.fine.log_radius(time) - self.twin(time).log_radius(time)).abs()
    }

    fn radius_difference(&self) -> f64 {
        let times = self.times.iter().rev().step_by(2).chain([&self.from]);
        times
            .map(|time| self.difference_at(*time))
            .fold(0.0, f64::max)
    }

    fn profile_times(&self) -> impl Iterator<Item = f64> {
        let fine = self.fine;
        let earliest = self.from + fine.youth;
        let stride = self
            .times
            .len()
            .div_ceil(PROFILES_COMPARED)
            .min(if fine.has_corners { 8 } else { 64 });
        // A mesh is at its worst just before it is changed.
        let outgrown = fine.steps[1..].iter().map(|next| fine.start + next.start());
        let regular = self.times.iter().rev().step_by(stride).copied();
        regular
            .chain(outgrown.filter(|_| !fine.has_corners))
            .filter(move |time| (earliest..=self.to).contains(time))
    }
}

impl Differences {
    /// Takes in the difference between two sets of unknowns. `strain` is the greatest that z has been,
    /// the density answers to stress on the scale of `crushing_stress`, and
    /// `least` gives the least size against which one of the user's fields counts.
    pub(super) fn compare_profiles(
        &mut self,
        [fine, coarse]: [&Profiles<'_>; 2],
        [strain, crushing_stress]: [f64; 2],
        least: &dyn Fn(&Unknown) -> f64,
        has_corners: bool,
    ) {
        let edges = fine.edges_by_mass();

        // Between the places that the two give a border, they are on different sides of an edge.
        let [ours, theirs] = [fine, coarse].map(Profiles::borders_by_mass);
        let has_corners = has_corners || ours.len() != theirs.len();
        let gaps = ours
            .iter()
            .zip(&theirs)
            .filter(|_| ours.len() == theirs.len());
        self.profiles = gaps
            .clone()
            .fold(self.profiles, |error, (a, b)| error.max((a - b).abs()));
        let is_disputed = |s: f64| gaps.clone().any(|(a, b)| (s - a) * (s - b) <= 0.0);
        let x = match ours[..] {
            [] => Lanes::from_fn(|i| i as f64 / (NODES - 1) as f64),
            _ => basis().nodes,
        };
        for (place, unknown) in fine.layout.iter() {
            let (peak, twin) = (
                fine.layout.peak(fine.unknowns, place),
                coarse.layout.named(&unknown.name),
            );
            let size = match (unknown.scale, place) {
                (Scale::Strain, _) => strain,
                (Scale::Stress, _) => crushing_stress.min(2.0 * strain + peak),
                (Scale::Length, Place::Whole(_)) => 1.0,
                (Scale::Unit, _) if unknown.evolves() => 1.0,
                (Scale::Field(_), Place::Whole(_)) if !unknown.evolves() => continue,
                (Scale::Field(_), _) => peak.max(least(unknown)).max(LEAST_SIZE),
                _ => continue,
            };
            let Some(twin) = twin else { continue };
            if let Place::Whole(_) = place {
                let difference = (fine.read(place, x) - coarse.read(twin, x))[0];
                self.profiles = self.profiles.max(difference.abs() / size);
                continue;
            }
            let (mut worst, mut mean): (f64, f64) = (0.0, 0.0);
            for pair in edges.windows(2) {
                let s = x * (pair[1] - pair[0]) + pair[0];
                let difference = (fine.read(place, s) - coarse.read(twin, s)) / size;
                let difference = difference.zip(s, |it, s| if is_disputed(s) { 0.0 } else { it });
                worst = worst.max(difference.peak());
                mean += difference.map(f64::abs).sum() * (pair[1] - pair[0]) / NODES as f64;
            }
            self.profiles = self.profiles.max(if has_corners { mean } else { worst });
            if has_corners {
                self.at_corners = self.at_corners.max(worst).max(f64::MIN_POSITIVE);
            }
        }
    }

    /// Takes in how far apart two solves met their conditions after `since`. The end counts if either `has_stopped` on one.
    pub(super) fn compare_events(&mut self, both: [&Trajectory; 2], since: f64, has_stopped: bool) {
        let count = both[0].events.len().max(both[1].events.len());
        // A condition that one has not met by its end could be met just after it.
        let time =
            |of: &Trajectory, event: usize| of.events.get(event).map_or(of.end(), |it| it.time);
        for event in 0..count + usize::from(has_stopped) {
            let [ours, theirs] = both.map(|it| time(it, event));
            if ours != theirs && ours.max(theirs) >= since {
                self.is_rough = true;
                self.timing = self
                    .timing
                    .max((ours - theirs).abs() / (ours.max(theirs) - both[0].start()));
            }
        }
        if has_stopped {
            let [ours, theirs] =
                both.map(|it| it.segments[it.segments.len() - 1].log_radius(it.end()));
            self.radius = self.radius.max((ours - theirs).abs());
        }
    }

    /// Takes in the difference between two solves, from the time `since` until `until`.
    pub(super) fn compare(&mut self, [fine, coarse]: [&Trajectory; 2], (since, until): (f64, f64)) {
        if fine
            .events
            .iter()
            .zip(&coarse.events)
            .any(|(a, b)| a.change != b.change)
        {
            self.radius = f64::INFINITY;
            return;
        }
        let unknowns = fine
            .segments
            .iter()
            .flat_map(|segment| segment.layout.fields());
        let mut greatest: Vec<(&str, f64)> = Vec::new();
        for (_, unknown, _) in unknowns {
            if greatest.iter().all(|(name, _)| **name != *unknown.name) {
                let each = fine.segments.iter().map(|it| it.greatest(&unknown.name));
                greatest.push((&unknown.name, each.fold(0.0, f64::max)));
            }
        }

        for segment in fine.segments[fine.place_of(since)..]
            .iter()
            .filter(|segment| segment.start <= until)
        {
            let Some(overlap) = Overlap::new(segment, coarse, until) else {
                let end = segment.end.min(until);
                let other = coarse.segments[coarse.place_of(end)].log_radius(end);
                self.radius = self.radius.max((segment.log_radius(end) - other).abs());
                continue;
            };
            if overlap.from > overlap.to {
                continue;
            }
            self.radius = self.radius.max(overlap.radius_difference());
            self.is_rough |= segment.is_rough;
            // A variable may pass through zero, so it counts against its greatest in the segment.
            let least = |&(name, greatest): &(&str, f64)| match segment.layout.named(name) {
                Some(Place::Whole(_)) => segment.greatest(name).max(FADED * greatest),
                _ => FADED * greatest,
            };
            let sizes: Vec<f64> = greatest.iter().map(least).collect();
            let least = |unknown: &Unknown| {
                let place = greatest
                    .iter()
                    .position(|(name, _)| **name == *unknown.name);
                place.map_or(0.0, |place| sizes[place])
            };
            for time in overlap.profile_times() {
                let both = [segment, overlap.twin(time)];
                let unknowns = both.map(|it| it.steps_at(time).at(time - it.start));
                let [a, b] = [0, 1].map(|which| {
                    let (it, dimension) = (both[which], fine.frame.geometry.dimension());
                    let mesh = (&it.steps_at(time).edges[..], &it.borders[..]);
                    Profiles::new(&it.layout, &unknowns[which], mesh, dimension)
                });
                self.compare_profiles(
                    [&a, &b],
                    [segment.strain, segment.crushing_stress],
                    &least,
                    segment.has_corners,
                );
            }
        }
    }
}
