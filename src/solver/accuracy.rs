//! How far an answer can be trusted.

use serde::{Deserialize, Serialize};

use super::level::Level;
use super::tuning::{LEAST_GAIN, ROUGH_GAIN, SMOOTH_GAIN};
use crate::support::json_number;
use crate::support::text::significant;

/// How many times the error in R a profile is allowed. One with corners is allowed as many times more again.
const PROFILE_ALLOWANCE: f64 = 100.0;
/// A step in a profile that is slightly out of place explains less than this at the worst point.
const CORNER_ALLOWANCE: f64 = 4.0;
/// An answer that may be out by this share is as good as unknown.
const UNKNOWN: f64 = 0.1;
/// Two solves can agree by chance, so no error is stated as less than this share of the first level's aim.
const LEAST_SHARE: f64 = 0.32;

/// How far two solves differ, in the terms of [`Accuracy`]. `at_corners` is zero if they have none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Differences {
    pub(super) radius: f64,
    pub(super) profiles: f64,
    pub(super) at_corners: f64,
    pub(super) timing: f64,
    /// Whether R converges unevenly: it hangs on a corner that the mesh cannot resolve, on a law of time, or on one instant.
    pub(super) is_rough: bool,
}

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
    #[serde(with = "json_number", default)]
    pub(super) timing: f64,
}

impl Accuracy {
    /// The least that is ever stated.
    fn best(tolerance: f64) -> Self {
        let least = (LEAST_SHARE * Level::first(tolerance, false).aim).max(0.1 * tolerance);
        Self {
            tolerance,
            radius: least,
            profiles: PROFILE_ALLOWANCE * least,
            at_corners: 0.0,
            timing: 0.0,
        }
    }

    /// The error of a solve at `level` that differs by `latest` from the one before, which differed by `earlier` from its own.
    ///
    /// If each level has 1/g of the error of the last, the finer has 1/(g − 1) of their difference. Three levels
    /// show g. Two do not, and nor can a large g be trusted, since two levels can agree by chance.
    pub(super) fn estimate(
        tolerance: f64,
        level: Level,
        latest: Differences,
        earlier: &[Differences],
    ) -> Self {
        let most = if latest.is_rough {
            ROUGH_GAIN
        } else {
            SMOOTH_GAIN
        };
        let error = |part: fn(&Differences) -> f64, allowed: f64| {
            let difference = part(&latest);
            let seen = earlier
                .last()
                .map_or(most, |it| part(it) / difference / 2.0);
            let error = difference / (seen.min(most).max(LEAST_GAIN) - 1.0);
            let has_stalled = earlier
                .first()
                .is_some_and(|first| difference > 0.25 * part(first));
            if error > allowed && has_stalled || error > UNKNOWN {
                f64::INFINITY
            } else {
                error
            }
        };
        let best = Self::best(tolerance);
        let profiles = latest.profiles / (most - 1.0);
        Self {
            tolerance,
            radius: error(|it| it.radius, 100.0 * tolerance)
                .max(best.radius)
                .max(LEAST_SHARE * level.aim),
            profiles: profiles.max(best.profiles),
            // The worst moment at a corner may fall between those that are compared.
            at_corners: if latest.at_corners > 0.0 {
                (2.0 * latest.at_corners)
                    .max(profiles)
                    .max(10.0 * best.profiles)
            } else {
                0.0
            },
            timing: error(|it| it.timing, tolerance),
        }
    }

    pub(super) fn unknown(tolerance: f64) -> Self {
        Self {
            tolerance,
            radius: f64::INFINITY,
            profiles: f64::INFINITY,
            at_corners: 0.0,
            timing: 0.0,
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
    /// which leaves corners in the profiles. No tolerance applies to it then, short of several times their size.
    pub fn worst_profile_error(&self) -> f64 {
        self.at_corners.max(self.profiles)
    }

    /// The estimated error in the times at which conditions were met, as a share of the time since the start.
    /// It is infinite if a level that one names cannot be told from the error of the solution.
    pub fn timing_error(&self) -> f64 {
        self.timing
    }

    /// The greater of each error.
    pub(super) fn worst(self, other: Self) -> Self {
        Self {
            radius: self.radius.max(other.radius),
            profiles: self.profiles.max(other.profiles),
            at_corners: self.at_corners.max(other.at_corners),
            timing: self.timing.max(other.timing),
            ..self
        }
    }

    /// The same for an instant at which the profiles have `times` the error.
    pub(super) fn with_profiles_worse(self, times: f64) -> Self {
        Self {
            profiles: (self.profiles * times).min(self.profiles.max(1.0)),
            ..self
        }
    }

    /// How many times its allowance the worst of the errors is.
    pub(super) fn excess(&self) -> f64 {
        self.overall_excess()
            .max(self.at_corners / CORNER_ALLOWANCE)
            .max(self.timing / self.tolerance)
    }

    /// The same for R and for the profiles as a whole.
    fn overall_excess(&self) -> f64 {
        let allowance = PROFILE_ALLOWANCE
            * if self.at_corners > 0.0 {
                PROFILE_ALLOWANCE
            } else {
                1.0
            };
        self.radius.max(self.profiles / allowance) / self.tolerance
    }

    /// Whether the errors are within the tolerance.
    pub fn is_met(&self) -> bool {
        self.excess() <= 1.0
    }

    /// The accuracy that was reached, if the tolerance was not met.
    pub fn warning(&self) -> Option<String> {
        let [tolerance, radius, profiles, timing] =
            [self.tolerance, self.radius, self.profiles, self.timing]
                .map(|value| significant(value, 2));
        (!self.is_met()).then(|| match self.radius.is_finite() {
            _ if self.timing.is_infinite() => format!("the tolerance of {tolerance} was not met: the time at which a condition is met is unknown, and it may never be. Its level cannot be told from the solution's own error, as when it is only approached; name one that is crossed"),
true if self.timing > self.tolerance => format!("the tolerance of {tolerance} was not met: the time at which a condition is met is right to about {timing} of the time since the start, R to about {radius}, and profiles to about {profiles} of their size"),
true if self.overall_excess() <= 1.0 => format!("the tolerance of {tolerance} was not met in a thin layer, where the profiles have no correct digit; elsewhere they are right to about {profiles} of their size, and R to about {radius}"),
            true if self.radius <= self.tolerance => format!("the tolerance of {tolerance} was not met by the profiles, which are right to about {profiles} of their size; R is right to about {radius}"),
            true => format!("the tolerance of {tolerance} was not met: R is right to about {radius}, and profiles to about {profiles} of their size"),
            false => format!("the tolerance of {tolerance} was not met: a second solve could not confirm this answer, so its accuracy is unknown. One cause is a law that compares a field with a level that it only approaches, as `drug > 0` does"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error stated for R when successive solves differ by so much.
    fn stated(differences: &[f64], is_rough: bool) -> f64 {
        let all: Vec<_> = differences
            .iter()
            .map(|&radius| Differences {
                radius,
                is_rough,
                ..Differences::default()
            })
            .collect();
        let (latest, earlier) = all.split_last().unwrap();
        Accuracy::estimate(1e-6, Level::first(1e-6, false), *latest, earlier).radius
    }

    #[test]
    fn the_error_follows_the_convergence_that_is_seen() {
        let close =
            |found: f64, expected: f64| assert!((found / expected - 1.0).abs() < 1e-9, "{found}");
        close(stated(&[6e-5], false), 2e-5);
        close(stated(&[6e-5], true), 6e-5);
        close(stated(&[1e-3, 6e-5], false), 2e-5);
        close(stated(&[2.4e-4, 6e-5], false), 6e-5);
        close(stated(&[0.0], false), 8e-7);
        assert_eq!(stated(&[3e-3, 3e-3], false), f64::INFINITY);
    }
}
