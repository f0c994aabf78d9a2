//! Which of a tissue's changes are still to come.

use super::condition::{Condition, Effect};
use crate::model::{Change, Tissue, Trigger, time_rounding};
use crate::solver::equations::Equations;
use crate::solver::trajectory::Event;

pub(super) struct Schedule<'a> {
    pub(super) changes: Vec<&'a Change>,
    /// Times, and places in `changes`, with the next one last.
    timed: Vec<(f64, usize)>,
    conditional: Vec<usize>,
}

impl<'a> Schedule<'a> {
    /// A change that only rounding puts after the `end` is made there.
    pub(super) fn new(tissue: &'a Tissue, past: &[Event], end: Option<f64>) -> Self {
        let is_at = |time: f64, end: f64| {
            (0.0..=time_rounding(tissue.start_time(), end)).contains(&(time - end))
        };
        let moved = |time: f64| end.filter(|end| is_at(time, *end)).unwrap_or(time);
        let changes = tissue.protocol();
        let mut is_done = vec![false; changes.len()];
        past.iter().for_each(|event| is_done[event.change] = true);
        let (mut timed, mut conditional) = (Vec::new(), Vec::new());
        for (place, change) in changes.iter().enumerate() {
            match (&change.trigger, is_done[place]) {
                (Trigger::At(time), false) => timed.push((moved(*time), place)),
                (Trigger::When(_), false) | (Trigger::Whenever(_), _) => conditional.push(place),
                _ => {}
            }
        }
        timed.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.cmp(&a.1)));
        Self {
            changes,
            timed,
            conditional,
        }
    }

    pub(super) fn next_time(&self) -> Option<f64> {
        self.timed.last().map(|(time, _)| *time)
    }

    /// The next timed change, if it is due by `time`.
    pub(super) fn due(&self, time: f64) -> Option<usize> {
        self.timed
            .last()
            .filter(|(due, _)| *due <= time)
            .map(|(_, change)| *change)
    }

    /// Strikes off a change, unless it can come again.
    pub(super) fn strike_off(&mut self, change: usize) {
        match self.changes[change].trigger {
            Trigger::At(_) => drop(self.timed.pop()),
            Trigger::When(_) => self.conditional.retain(|waiting| *waiting != change),
            Trigger::Whenever(_) => {}
        }
    }

    /// The conditions of the changes still to come.
    pub(super) fn waiting(&self, equations: &Equations) -> Vec<Condition> {
        let condition = |&change: &usize| {
            let trigger = &self.changes[change].trigger;
            let effect = match trigger {
                Trigger::Whenever(_) => Effect::EachTime(change),
                _ => Effect::Once(change),
            };
            Some(Condition::new(effect, trigger.condition()?, equations))
        };
        self.conditional.iter().filter_map(condition).collect()
    }
}
