//! Why a run stopped, what it cost, and how far it can be trusted.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Accuracy;
use crate::support::text::significant;

/// The work done for an answer, over all the solves that made and checked it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Work {
    /// Solves from start to end. A checked run has at least two.
    pub solves: usize,
    /// Time steps taken.
    pub steps: usize,
    /// Time steps tried and thrown away.
    pub rejected_steps: usize,
    /// Evaluations of the equations.
    pub evaluations: usize,
    /// Evaluations of their Jacobian, in every element or in those that a threshold has crossed.
    pub jacobians: usize,
    /// Factorisations of it.
    pub factorisations: usize,
    /// Changes of mesh.
    pub remeshings: usize,
    /// The most elements, of eight nodes each, that a mesh had.
    pub most_elements: usize,
    /// The cost in evaluations of one element, which stands in for a clock so that runs repeat exactly.
    #[serde(skip)]
    pub(super) effort: u64,
    /// The effort at which one solve gives up.
    #[serde(skip)]
    pub(super) effort_limit: u64,
    /// Blocks of unknowns kept.
    #[serde(skip)]
    pub(super) stored: usize,
}

impl Work {
    pub(super) fn add(&mut self, more: Self) {
        self.solves += 1;
        self.steps += more.steps;
        self.rejected_steps += more.rejected_steps;
        self.evaluations += more.evaluations;
        self.jacobians += more.jacobians;
        self.factorisations += more.factorisations;
        self.remeshings += more.remeshings;
        self.most_elements = self.most_elements.max(more.most_elements);
        self.effort += more.effort;
    }
}

/// Why a run ends where it does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// It reached the time asked for.
    Finished,
    /// Nothing was changing any more.
    Settled,
    /// It broke down, with this message.
    Failed(String),
    /// The condition given to [`Options::until`](super::Options::until) came to hold.
    Until,
}

impl Stop {
    /// "finished", "settled", "until" or "failed".
    pub fn name(&self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Settled => "settled",
            Self::Failed(_) => "failed",
            Self::Until => "until",
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(message) => write!(f, "failed: {message}"),
            Self::Until => f.write_str("stopped by `until`"),
            other => f.write_str(other.name()),
        }
    }
}

/// The solver's account of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// Why it stopped.
    pub stop: Stop,
    /// The work done.
    pub work: Work,
    /// Its estimated error.
    pub accuracy: Accuracy,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [radius, profiles] =
            [self.accuracy.radius, self.accuracy.profiles].map(|error| significant(error, 1));
        write!(
            f,
            "{}; {} steps in {} solves; estimated error {radius} in R, {profiles} in profiles",
            self.stop, self.work.steps, self.work.solves
        )?;
        match self.accuracy.at_corners {
            error if error > self.accuracy.profiles => {
                write!(f, " ({} at their corners)", significant(error, 1))
            }
            _ => Ok(()),
        }
    }
}
