//! Which of a tissue's changes are still to come.

use std::sync::Arc;

use crate::model::{Change, Conditions, Input, Tissue, Trigger};
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::laws::{BoundLaw, FieldLaw, InputSet, Inputs, Softening};
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::Event;

pub(super) struct Schedule<'a> {
    changes: Vec<&'a Change>,
    /// Times, and places in `changes`, with the next one last.
    timed: Vec<(f64, usize)>,
    conditional: Vec<usize>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(tissue: &'a Tissue, past: &[Event]) -> Self {
        let changes = tissue.protocol();
        let mut is_done = vec![false; changes.len()];
        past.iter().for_each(|event| is_done[event.change] = true);
        let (mut timed, mut conditional) = (Vec::new(), Vec::new());
        for (place, change) in changes
            .iter()
            .enumerate()
            .filter(|(place, _)| !is_done[*place])
        {
            match change.trigger {
                Trigger::At(time) => timed.push((time, place)),
                Trigger::When(_) => conditional.push(place),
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

    /// Strikes off a change, and gives the conditions after it.
    pub(super) fn make(
        &mut self,
        change: usize,
        conditions: &Conditions,
    ) -> Result<Arc<Conditions>, Fault> {
        if self.timed.pop_if(|(_, next)| *next == change).is_none() {
            self.conditional.retain(|waiting| *waiting != change);
        }
        Ok(Arc::new(
            conditions.changed(&self.changes[change].settings)?,
        ))
    }

    pub(super) fn tripwires(&self, conditions: &Conditions) -> Vec<Tripwire> {
        let tripwire = |&change: &usize| match &self.changes[change].trigger {
            Trigger::When(law) => Some(Tripwire {
                change,
                law: FieldLaw::new(BoundLaw::new("when", law, conditions, &Softening::NONE)),
            }),
            Trigger::At(_) => None,
        };
        self.conditional.iter().filter_map(tripwire).collect()
    }
}

/// The condition of a change that has not yet been made.
pub(super) struct Tripwire {
    pub(super) change: usize,
    pub(super) law: FieldLaw,
}

impl Tripwire {
    /// Whether the condition holds anywhere, at the point where `equations` were last evaluated.
    pub(super) fn holds(&mut self, equations: &Equations) -> Result<bool, Fault> {
        if self.law.law.uses().fields() == InputSet::NONE {
            return Ok(self
                .law
                .sample_finite(&mut Inputs::at_rest(equations.time, equations.radius))?
                .peak()
                > 0.0);
        }
        let is_quasi_steady =
            equations.blocks() == 2 && self.law.law.uses().has(Input::GrowthFactor);
        self.law.growth_factor = equations.quasi_steady_factor().filter(|_| is_quasi_steady);
        for place in 0..equations.mesh.len() {
            let inputs = equations.inputs(place);
            for batch in 0..4 {
                if self
                    .law
                    .sample_within(&inputs, Lanes::from_fn(|i| (8 * batch + i) as f64 / 31.0))?
                    .peak()
                    > 0.0
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
