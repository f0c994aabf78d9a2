//! Estimating the error of a solve by comparing it with a coarser one.

use serde::{Deserialize, Serialize};

use super::equations::{FACTOR, LOG_LAG, Mesh, SHEAR, STRESS};
use super::level::Level;
use super::numeric::{Lanes, NODES};
use super::trajectory::{Segment, Trajectory};
use crate::support::json_number;
use crate::support::text::significant;

/// How many times the error in R a profile is allowed. One with corners is allowed as many times more again.
const PROFILE_ALLOWANCE: f64 = 100.0;
/// The share of the difference between two levels that is put down to the finer, whose aim is 16 times tighter.
const SHARE: f64 = 0.3;
/// Two solves can agree by chance, so no error is stated as less than this share of the first level's aim.
const LEAST_SHARE: f64 = 0.2;
/// How many instants in a segment have their profiles compared.
const PROFILES_COMPARED: usize = 5;

/// The estimated error of a run or a state, beside what was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Accuracy {
    pub(super) tolerance: f64,
    #[serde(with = "json_number")]
    pub(super) radius: f64,
    #[serde(with = "json_number")]
    pub(super) profiles: f64,
    #[serde(with = "json_number")]
    pub(super) at_corners: f64,
}

impl Accuracy {
    /// The least that is ever stated.
    pub(super) fn best(tolerance: f64) -> Self {
        let least = (LEAST_SHARE * Level::first(tolerance, false).aim).max(0.1 * tolerance);
        Self {
            tolerance,
            radius: least,
            profiles: PROFILE_ALLOWANCE * least,
            at_corners: 0.0,
        }
    }

    pub(super) fn unknown(tolerance: f64) -> Self {
        Self {
            tolerance,
            radius: f64::INFINITY,
            profiles: f64::INFINITY,
            at_corners: 0.0,
        }
    }

    /// The relative error in R that was asked for.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The estimated relative error in R. It is infinite if the answer could not be checked.
    pub fn radius_error(&self) -> f64 {
        self.radius
    }

    /// The estimated error in the profiles, as a fraction of their size. If they have corners, it is the mean over the radius.
    pub fn profile_error(&self) -> f64 {
        self.profiles
    }

    /// The same at the worst point. It is greater only where the growth law switches inside the tissue,
    /// which leaves corners in the profiles. No tolerance applies to it then.
    pub fn worst_profile_error(&self) -> f64 {
        self.at_corners.max(self.profiles)
    }

    /// The greater of each error.
    pub(super) fn worst(self, other: Self) -> Self {
        Self {
            radius: self.radius.max(other.radius),
            profiles: self.profiles.max(other.profiles),
            at_corners: self.at_corners.max(other.at_corners),
            ..self
        }
    }

    /// The same with twice the error in R.
    pub(super) fn doubted(self) -> Self {
        Self {
            radius: 2.0 * self.radius,
            ..self
        }
    }

    /// How many times its allowance the worse of the two errors is.
    pub(super) fn excess(&self) -> f64 {
        let allowance = PROFILE_ALLOWANCE
            * if self.at_corners > 0.0 {
                PROFILE_ALLOWANCE
            } else {
                1.0
            };
        self.radius.max(self.profiles / allowance) / self.tolerance
    }

    /// Whether both errors are within the tolerance.
    pub fn is_met(&self) -> bool {
        self.excess() <= 1.0
    }

    /// The accuracy that was reached, if the tolerance was not met.
    pub fn warning(&self) -> Option<String> {
        let [tolerance, radius, profiles] =
            [self.tolerance, self.radius, self.profiles].map(|value| significant(value, 2));
        (!self.is_met()).then(|| match self.radius.is_finite() {
            true => format!("the tolerance of {tolerance} was not met: R is right to about {radius}, and profiles to about {profiles} of their size"),
            false => format!("the tolerance of {tolerance} was not met: a second solve could not confirm this answer, so its accuracy is unknown"),
        })
    }

    /// Takes in the difference between two sets of unknowns, each with the edges of its mesh.
    pub(super) fn compare_profiles(
        &mut self,
        fine: (&[f64], &[Lanes]),
        coarse: (&[f64], &[Lanes]),
        strain: f64,
        has_corners: bool,
    ) {
        let blocks = (fine.1.len() - 1) / (fine.0.len() - 1);
        let peak = |block: usize| {
            fine.1[1 + block..]
                .iter()
                .step_by(blocks)
                .map(|values| values.peak())
                .fold(0.0, f64::max)
        };
        self.profiles = self
            .profiles
            .max(SHARE * (fine.1[0][LOG_LAG] - coarse.1[0][LOG_LAG]).abs());
        for block in [SHEAR, STRESS, FACTOR].into_iter().take(blocks) {
            let size = match block {
                SHEAR => strain,
                STRESS => 2.0 * strain + peak(STRESS),
                _ => peak(FACTOR).max(1e-3),
            };
            let (mut worst, mut mean): (f64, f64) = (0.0, 0.0);
            for pair in fine.0.windows(2) {
                let s = Lanes::from_fn(|i| {
                    pair[0] + (pair[1] - pair[0]) * i as f64 / (NODES - 1) as f64
                });
                let difference = (Mesh::read(fine.0, fine.1, block, s)
                    - Mesh::read(coarse.0, coarse.1, block, s))
                    / size;
                worst = worst.max(difference.peak());
                mean += difference.map(f64::abs).sum() * (pair[1] - pair[0]) / NODES as f64;
            }
            self.profiles = self
                .profiles
                .max(if has_corners { mean } else { SHARE * worst });
            if has_corners {
                // A corner converges slowly, and its worst moment may fall between those compared.
                self.at_corners = self.at_corners.max(2.0 * worst).max(self.profiles);
            }
        }
    }

    /// Takes in the difference between two solves, from the time `since` until `until`.
    pub(super) fn compare(
        &mut self,
        fine: &Trajectory,
        coarse: &Trajectory,
        since: f64,
        until: f64,
    ) {
        let same_events = fine
            .events
            .iter()
            .zip(&coarse.events)
            .all(|(a, b)| a.change == b.change);
        if !same_events {
            *self = Self::unknown(self.tolerance);
            return;
        }
        for segment in fine.segments[fine.place_of(since)..]
            .iter()
            .filter(|segment| segment.start <= until)
        {
            // A change on a condition comes at slightly different times in the two, so like is compared with like.
            let made = segment.changes_made;
            let alike = &coarse.segments[coarse
                .segments
                .partition_point(|other| other.changes_made < made)..];
            let alike = &alike[..alike.partition_point(|other| other.changes_made == made)];
            let Some((first, last)) = alike.first().zip(alike.last()) else {
                let end = segment.end.min(until);
                self.radius = self.radius.max(
                    (segment.log_radius(end)
                        - coarse.segments[coarse.place_of(end)].log_radius(end))
                    .abs(),
                );
                continue;
            };
            let (from, to) = (
                segment.start.max(first.start),
                segment.end.min(last.end).min(until),
            );
            // Corners converge slowly and unevenly.
            let share = if segment.has_corners { 1.0 } else { SHARE };
            let twin = |time: f64| -> &Segment {
                let is_before = |other: &&std::sync::Arc<Segment>| {
                    other.end < time || (other.end == time && time < segment.end)
                };
                &alike[alike
                    .partition_point(|other| is_before(&other))
                    .min(alike.len() - 1)]
            };
            let times: Vec<f64> = segment
                .step_times()
                .filter(|time| from < *time && *time < to)
                .chain([to])
                .collect();
            for &time in times
                .iter()
                .rev()
                .step_by(2)
                .chain([&from])
                .filter(|_| from <= to)
            {
                self.radius = self
                    .radius
                    .max(share * (segment.log_radius(time) - twin(time).log_radius(time)).abs());
            }
            // A step in a diffusing c starts as a layer too thin to resolve.
            let diffuses =
                segment.stretches[0].point(0).len() > 2 * segment.stretches[0].edges.len();
            let earliest = if diffuses {
                from + 1e-3 * (to - from)
            } else {
                from
            };
            for &time in times
                .iter()
                .rev()
                .filter(|time| **time >= earliest)
                .step_by(
                    times
                        .len()
                        .div_ceil(PROFILES_COMPARED)
                        .min(if segment.has_corners { 8 } else { 64 }),
                )
                .filter(|_| from <= to)
            {
                let [a, b] = [segment, twin(time)].map(|segment| {
                    (
                        &segment.stretch(time).edges,
                        segment.stretch(time).at(time - segment.start),
                    )
                });
                self.compare_profiles(
                    (a.0, &a.1),
                    (b.0, &b.1),
                    segment.strain,
                    segment.has_corners,
                );
            }
        }
    }
}
