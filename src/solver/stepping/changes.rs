//! What happens to a tissue at once: its start, and each change in its protocol.

use std::sync::Arc;

use super::Integration;
use super::assignment::Assignment;
use super::condition::{Condition, Effect};
use crate::model::{Change, Conditions, Input, Law, Own, Property, Reach, Slot, Trigger};
use crate::solver::FailureKind;
use crate::solver::equations::{Equations, Variant};
use crate::solver::fault::Fault;
use crate::solver::laws::Role;
use crate::solver::layout::Scale;
use crate::solver::linear::NewtonMatrix;
use crate::solver::trajectory::Event;
use crate::solver::tuning::SAME_INSTANT;
use crate::support::text::and;

/// The fields that have a `start`, in order: those that can be set before any load, and those that need a balance.
pub(crate) fn starting_laws(
    conditions: &Conditions,
    has_closed_form: bool,
) -> Result<[Vec<(&Own, &Law)>; 2], Fault> {
    let (mut unloaded, mut later) = (Vec::new(), Vec::<(&Own, &Law)>::new());
    for field in conditions.starting_order()? {
        let Some(law) = field.law(Property::Start) else {
            continue;
        };
        let needs_balance = |input: Input| match input.own() {
            Some(own) => {
                !conditions.own()[own].evolves() || later.iter().any(|it| it.0.input == input)
            }
            None => {
                input.reach() > Reach::Composition
                    || input == Input::GrowthFactor && !has_closed_form
            }
        };
        let waits = conditions.inputs_of(law).any(needs_balance);
        if waits { &mut later } else { &mut unloaded }.push((field, law));
    }
    Ok([unloaded, later])
}

impl Integration {
    pub(super) fn equations(&self, conditions: &Arc<Conditions>) -> Result<Equations, Fault> {
        let (frame, mesh) = (self.trajectory.frame, self.snapshot.mesh.clone());
        Equations::new(frame, mesh, conditions, self.trajectory.level.softening())
    }

    /// Gives each field its first value. Those that can are set before any load, so that r is where the material began.
    pub(super) fn begin(&mut self, matrix: &mut NewtonMatrix) -> Result<(), Fault> {
        if std::mem::replace(&mut self.has_begun, true) || self.snapshot.conditions.own().is_empty()
        {
            return Ok(());
        }
        // A growth factor that turns over starts from its steady profile.
        let conditions = Arc::new(
            self.snapshot
                .conditions
                .with(Property::Turnover, f64::INFINITY),
        );
        let has_closed_form = self.trajectory.frame.hole == 0.0;
        let [unloaded, later] = starting_laws(&conditions, has_closed_form)?;
        for (field, law) in unloaded {
            let mut equations = self.equations(&conditions)?;
            let unknowns = equations
                .layout
                .adopt(&self.snapshot.layout, &self.snapshot.unknowns)
                .0;
            equations.inputs[Input::Position.index()] = equations.nodes.first_position;
            equations.load(self.snapshot.time, &unknowns, None);
            self.snapshot.record(&equations, unknowns);
            self.start_field(&mut equations, field, law)?;
            self.snapshot.retain(|unknown| match unknown.scale {
                Scale::Field(_) => unknown.evolves(),
                other => other != Scale::Derived,
            });
        }
        for (field, law) in later {
            let mut equations = self.equations(&conditions)?;
            self.snapshot
                .adapt(&mut equations, matrix, &mut self.resolution)?;
            self.start_field(&mut equations, field, law)?;
        }
        Ok(())
    }

    /// The equations at the start, balanced and evaluated on a mesh that resolves them.
    pub(crate) fn first_instant(&mut self, matrix: &mut NewtonMatrix) -> Result<Equations, Fault> {
        self.begin(matrix)?;
        let mut equations = self.equations(&self.snapshot.conditions)?;
        self.snapshot
            .adapt(&mut equations, matrix, &mut self.resolution)?;
        Ok(equations)
    }

    fn start_field(
        &mut self,
        equations: &mut Equations,
        field: &Own,
        law: &Law,
    ) -> Result<(), Fault> {
        let role = Role::of_key(field, Property::Start);
        let assignments = [Assignment { field, role, law }];
        self.snapshot
            .assign(equations, &assignments, self.trajectory.level)
    }

    /// The equations for the present conditions. If c is about to start diffusing under them, it takes the
    /// steady profile of the conditions `before` this instant.
    pub(super) fn present_equations(
        &mut self,
        before: &Conditions,
        matrix: &mut NewtonMatrix,
    ) -> Result<Equations, Fault> {
        let present = self.snapshot.conditions.clone();
        let mut equations = self.equations(&present)?;
        if equations.turnover_time == 0.0 || self.snapshot.layout.named("c").is_some() {
            return Ok(equations);
        }
        let (frame, softening) = (self.trajectory.frame, self.trajectory.level.softening());
        let variant = Variant {
            solves_for_c: true,
            ..Variant::default()
        };
        let steady = |conditions: &Conditions| {
            let steady = conditions.with(Property::Turnover, f64::INFINITY);
            let steady = Arc::new(steady.with(Property::GrowthRate, 0.0));
            Equations::variant(frame, equations.mesh.clone(), &steady, softening, &variant)
        };
        // With no L before, or a law that has no value at this very instant, there is no earlier profile.
        if before.law(Property::DiffusionLength).is_some() {
            let mut earlier = steady(before)?;
            earlier.clock = self.last_clock();
            match self
                .snapshot
                .adapt(&mut earlier, matrix, &mut self.resolution)
            {
                Err(fault) if fault.kind() == FailureKind::Law => {}
                other => other?,
            }
        }
        if self.snapshot.layout.named("c").is_none() {
            let mut first = steady(&present)?;
            first.clock.0 = Self::just_after(self.snapshot.time);
            self.snapshot
                .adapt(&mut first, matrix, &mut self.resolution)?;
        }
        equations.mesh = self.snapshot.mesh.clone();
        Ok(equations)
    }

    /// The bounds on the time that laws were given just before now.
    fn last_clock(&self) -> (f64, f64) {
        let last = self.trajectory.segments.last();
        last.map_or((f64::NEG_INFINITY, f64::INFINITY), |segment| segment.clock)
    }

    /// Makes the change at `place` in the `protocol`. `before` has the conditions before this instant.
    pub(super) fn make(
        &mut self,
        (protocol, place): (&[&Change], usize),
        before: &Conditions,
        matrix: &mut NewtonMatrix,
    ) -> Result<(), Fault> {
        let (change, old) = (protocol[place], self.snapshot.conditions.clone());
        if let Trigger::Whenever(_) = change.trigger {
            self.check_progress(protocol, place)?;
            self.disarmed.push(place);
        }
        let mut new = old.changed(&change.settings)?;
        let (mut assignments, mut relaxed) = (Vec::new(), None);
        for (name, law) in &change.settings.values {
            match new.slot(name) {
                Some(Slot::Value(own)) => assignments.push(Assignment {
                    field: &old.own()[own],
                    role: Role::called(name),
                    law,
                }),
                Some(Slot::Option(Property::GelRadius)) if law.as_number().is_none() => {
                    relaxed = Some(law);
                }
                _ => {}
            }
        }
        let mut gel_radius = None;
        if !assignments.is_empty() || relaxed.is_some() {
            let mut equations = self.present_equations(before, matrix)?;
            equations.clock = self.last_clock();
            self.snapshot
                .adapt(&mut equations, matrix, &mut self.resolution)?;
            // These laws read the values just before, but for any param that comes in with them.
            equations.scope.conditions = Arc::new(old.with_params_new_in(&new));
            if let Some(law) = relaxed {
                let role = Role::of_option(Property::GelRadius);
                let mut law = equations.reader(role, law, &equations.scope.sharp());
                equations.graph.provide_for(&equations.mesh, &mut law)?;
                let radius = law.project(&equations.graph, &equations.mesh, 0)?[0];
                (new, gel_radius) = (new.with(Property::GelRadius, radius), Some(radius));
            }
            self.snapshot
                .assign(&mut equations, &assignments, self.trajectory.level)?;
        }
        self.snapshot.conditions = Arc::new(new);
        self.trajectory.is_unconfirmed |= self.has_lost_region;
        self.trajectory.events.push(Event {
            time: self.snapshot.time,
            change: place,
            gel_radius,
        });
        Ok(())
    }

    /// How close together two events must be to count as one instant.
    fn instant(&self) -> f64 {
        let elapsed = (self.snapshot.time - self.trajectory.start()).max(0.0);
        let scale = self
            .resolution
            .duration
            .min(1.0 / self.resolution.greatest_rate);
        SAME_INSTANT * elapsed.max(1e-2 * scale.min(1e100))
    }

    /// Refuses to make the change at `place` again when no time has passed.
    fn check_progress(&self, protocol: &[&Change], place: usize) -> Result<(), Fault> {
        let since = self.snapshot.time - self.instant();
        let events = self.trajectory.events.iter().rev();
        let recent: Vec<usize> = events
            .take_while(|event| event.time >= since)
            .map(|event| event.change)
            .collect();
        let Some(last) = recent.iter().position(|change| *change == place) else {
            return Ok(());
        };
        let rules = recent[..=last].iter().rev();
        let rules: Vec<String> = rules.map(|at| format!("`{}`", protocol[*at])).collect();
        Err(Fault::new(
            FailureKind::Invalid,
            "the protocol goes round in circles",
            format!(
                "{} undo each other with no time in between. Leave a gap between their thresholds",
                and(&rules)
            ),
        ))
    }

    /// Tells each repeating condition that has been met, and has held since, to wait until it does not.
    pub(super) fn disarm(&self, waiting: &mut [Condition]) {
        for condition in waiting {
            let Effect::EachTime(change) = condition.effect else {
                continue;
            };
            if self.disarmed.contains(&change) {
                condition.armed_from = f64::INFINITY;
                // After another change, it may truly have stopped holding at once.
                let last = self.trajectory.events.last();
                let own = last.filter(|event| event.change == change);
                condition.quiet_until =
                    own.map_or(f64::NEG_INFINITY, |it| it.time + self.instant());
            }
        }
    }

    /// Notes which of the repeating conditions have been seen not to hold by now.
    pub(super) fn rearm(&mut self, waiting: &[Condition]) {
        let now = self.snapshot.time;
        self.disarmed.retain(|change| {
            let mut own = waiting
                .iter()
                .filter(|it| it.effect == Effect::EachTime(*change));
            own.all(|condition| condition.armed_from > now)
        });
    }
}
