//! How finely one solve is done. An answer is checked by comparing two neighbouring levels.

use serde::{Deserialize, Serialize};

use super::laws::Softening;
use super::tuning::REFINEMENT;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Level {
    /// The scale of every allowance at this level. The error in R comes out some ten times smaller.
    pub(super) aim: f64,
    /// Where the first two elements meet. Neighbouring levels share no edge, and so no blind spot.
    pub(super) middle: f64,
    /// Whether ramps lie on the other side of their levels. Neighbouring levels differ in this too, and so
    /// disagree if it matters which side a field is on that only approaches its level.
    #[serde(default)]
    pub(super) is_mirrored: bool,
    #[serde(skip)]
    pub(super) radius_only: bool,
}

impl Level {
    pub(super) fn first(tolerance: f64, radius_only: bool) -> Self {
        // Error estimates fail on very crude solves, so a loose tolerance is followed only part of the way.
        let aim = if radius_only {
            tolerance.min(1e-4)
        } else {
            (2.5 * tolerance).min(1e-5 * (tolerance / 1e-4).powf(0.3))
        };
        Self {
            aim,
            middle: 0.57,
            is_mirrored: false,
            radius_only,
        }
    }

    pub(super) fn finer(self) -> Self {
        Self {
            aim: self.aim / REFINEMENT,
            middle: if self.middle < 0.6 { 0.62 } else { 0.57 },
            is_mirrored: !self.is_mirrored,
            ..self
        }
    }

    pub(super) fn coarser(self) -> Self {
        Self {
            aim: self.aim * REFINEMENT,
            ..self.finer()
        }
    }

    /// Whether rounding leaves room for a finer level to be any better.
    pub(super) fn can_refine(self) -> bool {
        self.aim > 1e-12
    }

    /// The error allowed in ln R in one step.
    pub(super) fn radius_step_error(self) -> f64 {
        // Tighter runs take more steps, whose errors add up.
        (0.03 * self.aim * (self.aim / 1e-6).powf(0.15)).max(1e-14)
    }

    /// The effect on ln R, or on a profile, that a law may have unseen in one step or one element.
    pub(super) fn unseen_error(self) -> f64 {
        0.01 * self.aim
    }

    /// The error allowed in a profile in one step, as a fraction of its size.
    pub(super) fn profile_step_error(self) -> f64 {
        4.0 * self.aim
    }

    /// The size allowed for the highest terms in an element, as a fraction of the profile's size.
    pub(super) fn tail_error(self) -> f64 {
        20.0 * self.aim
    }

    /// How wide the ramps are that stand for jumps.
    pub(super) fn softening(self) -> Softening {
        Softening {
            width: (0.02 * self.aim).max(1e-12),
            stress_width: (20.0 * self.aim).max(1e-11),
            aim: self.aim,
            is_mirrored: self.is_mirrored,
        }
    }
}
