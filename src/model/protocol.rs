//! The changes scheduled for a tissue.

use std::fmt;
use std::sync::Arc;

use super::{Law, Settings};
use crate::support::text::significant;

/// How far from `time` another may be, in a run from `start`, and yet be the same but for rounding.
pub(crate) fn time_rounding(start: f64, time: f64) -> f64 {
    1e-13 * start.abs().max(time.abs())
}

#[derive(Clone, Debug)]
pub(crate) enum Trigger {
    At(f64),
    /// Once, when the condition first holds.
    When(Law),
    /// Each time that it comes to hold.
    Whenever(Law),
}

impl Trigger {
    /// The condition, and the name of the call that gave it.
    pub(crate) fn condition(&self) -> Option<(&'static str, &Law)> {
        match self {
            Self::At(_) => None,
            Self::When(law) => Some(("when", law)),
            Self::Whenever(law) => Some(("whenever", law)),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) trigger: Trigger,
    pub(crate) settings: Settings,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.trigger {
            Trigger::At(time) => write!(f, "at t = {}: {}", significant(*time, 6), self.settings),
            Trigger::When(condition) => write!(f, "when {condition}: {}", self.settings),
            Trigger::Whenever(condition) => write!(f, "whenever {condition}: {}", self.settings),
        }
    }
}

/// A list that shares its earlier entries, so that adding one never copies the others.
#[derive(Clone, Default)]
pub(super) struct Protocol(Option<Arc<Link>>);

struct Link {
    change: Change,
    earlier: Protocol,
}

impl Protocol {
    pub(super) fn with(&self, change: Change) -> Self {
        Self(Some(Arc::new(Link {
            change,
            earlier: self.clone(),
        })))
    }

    /// The changes in the order they were added.
    pub(super) fn changes(&self) -> Vec<&Change> {
        let links = std::iter::successors(self.0.as_deref(), |link| link.earlier.0.as_deref());
        let mut changes: Vec<&Change> = links.map(|link| &link.change).collect();
        changes.reverse();
        changes
    }
}

impl Drop for Protocol {
    // Dropping a long list by recursion would overflow the stack.
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(Arc::into_inner) {
            next = link.earlier.0.take();
        }
    }
}
