//! What happens to a disturbance at once: its start, and each change in the protocol.

use std::sync::Arc;

use super::dual::{GRADIENT, Tape};
use super::plan::{Plan, refusal};
use super::point::{Nature, Rule};
use super::round::{Base, Moment, Round};
use super::spacing::Spacing;
use super::system::{Readings, System};
use super::unknowns::Pace;
use crate::model::{Input, Law, Own, Property, Reach, Settings, Slot, Tissue};
use crate::solver::fault::Fault;
use crate::solver::laws::{Role, Scope};
use crate::solver::layout::Quantity;
use crate::solver::linear::NewtonMatrix;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::Lanes;
use crate::solver::stepping::{Integration, starting_laws};
use crate::solver::trajectory::Trajectory;

/// A disturbance, and the round tissue that it belongs to.
pub(super) struct Disturbed<'a> {
    pub(super) n: usize,
    pub(super) round: Round<'a>,
    pub(super) base: Base,
    pub(super) system: System,
    pub(super) state: Vec<Lanes>,
}

/// The value that `law` gives in each element, and its change.
fn assigned(
    (role, law, scope): (Role, &Law, &Scope),
    readings: &[Readings],
) -> Result<Vec<[Lanes; 2]>, Fault> {
    let mut rule = Rule::new(role, Some(law), 0.0, scope);
    let each = |readings: &Readings| {
        let tape = Tape::new(1);
        let both = readings.values.iter().zip(&readings.changes);
        let inputs = both.map(|(value, change)| tape.number(*value, &[(GRADIENT, *change)]));
        let result = rule.of(&tape, &inputs.collect::<Vec<_>>())?;
        Ok([result.value(), result.gradient()])
    };
    readings.iter().map(each).collect()
}

/// The tissue at its start, before any change, with the growth factor at its steady profile.
fn first_moment(tissue: &Tissue, trajectory: &Trajectory) -> Result<Moment, Fault> {
    let first = Moment::during(trajectory, &trajectory.segments[0], 0.0);
    let mut start = Integration::of(tissue, Trajectory::empty(first.frame, trajectory.level));
    let conditions = Arc::new(tissue.conditions().with(Property::Turnover, f64::INFINITY));
    (start.snapshot.conditions, start.snapshot.time) = (conditions.clone(), first.time);
    start.first_instant(&mut NewtonMatrix::default())?;
    let snapshot = start.snapshot;
    Ok(Moment {
        conditions,
        edges: snapshot.mesh.edges(),
        borders: snapshot.mesh.borders,
        layout: snapshot.layout,
        unknowns: snapshot.unknowns,
        ..first
    })
}

/// The same before any load.
fn unloaded(mut moment: Moment) -> Moment {
    for quantity in [Quantity::Stress, Quantity::Radius, Quantity::Spread] {
        if let Some(place) = moment.layout.find(quantity) {
            (moment.layout).update(&mut moment.unknowns, place, |_, _| Lanes::ZERO);
        }
    }
    let free = moment.conditions.with(Property::Pressure, 0.0);
    moment.conditions = Arc::new(free.with(Property::Tension, 0.0));
    moment
}

impl<'a> Disturbed<'a> {
    /// A unit bump with no strain and no change in any field, which has yet to be balanced.
    pub(super) fn bump(
        (n, plan, spacing): (usize, &'a Plan, &Spacing),
        moment: &Moment,
    ) -> Result<Self, Fault> {
        let mut round = Round::new(plan, moment, &spacing.edges(&moment.borders))?;
        let mut state = vec![Lanes::ZERO; plan.index(round.mesh().len(), 0)];
        state[0] = Lanes::ONE;
        Ok(Self {
            n,
            base: round.base(moment)?,
            round,
            system: System::default(),
            state,
        })
    }

    /// The disturbance with every field read at fixed places, as a sudden change keeps it.
    pub(super) fn held(&self) -> Vec<Lanes> {
        let (plan, mut held) = (self.round.plan, self.state.clone());
        for (field, (_, profile)) in plan.fields.iter().enumerate() {
            let is_species = self.round.laws.natures[field] != Nature::Carried;
            for (place, shell) in self.base.shells.iter().enumerate().filter(|_| is_species) {
                let lift = self.state[plan.index(place, plan.lift)];
                held[plan.index(place, *profile)] -= lift * shell.gradients[field][0];
            }
        }
        held
    }

    /// Lets the forces balance, from what is `held`.
    pub(super) fn balance(&mut self, held: &[Lanes]) -> Result<Vec<Readings>, Fault> {
        (self.system).prepare(self.n, (&mut self.round, &self.base), Pace::Sudden)?;
        let (state, readings) = self.system.solve_and_read(self.round.plan, held);
        self.state = state;
        Ok(readings)
    }

    /// Gives `field` the change that a law's `results` have.
    fn set(&self, held: &mut [Lanes], field: Input, results: &[[Lanes; 2]]) {
        let plan = self.round.plan;
        if let Some(profile) = plan.place_of(field) {
            for (place, [_, change]) in results.iter().enumerate() {
                held[plan.index(place, profile)] = *change;
            }
        }
    }

    /// The stress-free bump, once it is loaded and before any change. Gives `None` if that is of no account.
    pub(super) fn at_start(
        mode: (usize, &'a Plan, &Spacing),
        tissue: &Tissue,
        trajectory: &Trajectory,
    ) -> Result<Option<Self>, Fault> {
        let (plan, conditions, first) = (mode.1, tissue.conditions(), &trajectory.segments[0]);
        let is_followed = |own: &Own| plan.place_of(own.input).is_some();
        let turns_over = plan.place_of(Input::GrowthFactor).is_some()
            && first.conditions.number(Property::Turnover) != Some(f64::INFINITY);
        if !conditions.starting_order()?.into_iter().any(is_followed) && !turns_over {
            return Ok(None);
        }
        // A mode has no hole, so c has its closed form.
        let [early, late] = starting_laws(conditions, true)?.map(|mut laws| {
            laws.retain(|(own, _)| is_followed(own));
            laws
        });
        let moment = first_moment(tissue, trajectory)?;
        let mut start = Self::bump(mode, &unloaded(moment.clone()))?;
        let held = start.start_fields(start.held(), &early)?;
        let mut start = Self::bump(mode, &moment)?;
        start.check_moduli_are_set(&late)?;
        let held = start.start_fields(held, &late)?;
        start.balance(&held)?;
        Ok(Some(start))
    }

    /// The round solver's first balance is made without the `late` fields, and is not kept.
    fn check_moduli_are_set(&self, late: &[(&Own, &Law)]) -> Result<(), Fault> {
        let conditions = &self.round.equations.scope.conditions;
        let is_loaded = [Property::Pressure, Property::Tension].map(|it| conditions.number(it));
        let moduli = [Property::BulkModulus, Property::ShearModulus].map(|it| conditions.law(it));
        let mut asked = (moduli.into_iter().flatten()).flat_map(|law| conditions.inputs_of(law));
        let found = asked.find_map(|input| late.iter().find(|(own, _)| own.input == input));
        match found.filter(|_| is_loaded != [Some(0.0); 2]) {
            None => Ok(()),
            Some((own, _)) => Err(refusal(
                &format!("a modulus that depends on `{}`", own.name),
                ", whose start depends in turn on how the tissue takes its first load",
            )),
        }
    }

    fn start_fields(
        &mut self,
        mut held: Vec<Lanes>,
        fields: &[(&Own, &Law)],
    ) -> Result<Vec<Lanes>, Fault> {
        let scope = self.round.equations.scope.sharp();
        for (own, law) in fields.iter().filter(|(_, law)| law.as_number().is_none()) {
            let (readings, role) = (self.balance(&held)?, Role::of_key(own, Property::Start));
            held = self.held();
            self.set(
                &mut held,
                own.input,
                &assigned((role, law, &scope), &readings)?,
            );
        }
        Ok(held)
    }

    /// What is held through `changes`, which come at one `time`.
    fn held_through(&mut self, changes: &[&Settings], time: f64) -> Result<Vec<Lanes>, Fault> {
        let (plan, mut held) = (self.round.plan, self.held());
        let (mut scope, mut readings) = (self.round.equations.scope.sharp(), Vec::new());
        for (count, change) in changes.iter().enumerate() {
            let (old, mut results) = (scope.conditions.clone(), Vec::new());
            let new = Arc::new(old.changed(change)?);
            scope.conditions = Arc::new(old.with_params_new_in(&new));
            for (name, law) in &change.values {
                let field = match new.slot(name) {
                    Some(Slot::Value(place)) => old.own()[place].input,
                    _ => continue,
                };
                if !plan.needs.has(field) {
                    continue;
                }
                let lasts = |input: Input| input.own().is_some_and(|it| old.own()[it].evolves());
                let is_stale = |input: Input| input != Input::Time && !lasts(input);
                let is_uneven = new.reach_of(law) > Reach::Whole;
                if count > 0 && is_uneven && new.inputs_of(law).any(is_stale) {
                    return Err(refusal(
                        &format!("a change that sets `{name}` from the tissue's state"),
                        " just after another at the same time. Put it first, or make the two one change",
                    ));
                }
                if readings.is_empty() {
                    readings = self.balance(&held)?;
                    (readings.iter_mut())
                        .for_each(|it| it.values[Input::Time.index()] = Lanes::splat(time));
                }
                let role = Role::called(name);
                results.push((field, assigned((role, law, &scope), &readings)?));
            }
            for (field, results) in results {
                self.set(&mut held, field, &results);
                for (readings, [value, change]) in readings.iter_mut().zip(results) {
                    readings.values[field.index()] = value;
                    readings.changes[field.index()] = change;
                }
            }
            scope.conditions = new;
        }
        Ok(held)
    }

    /// sᵈ at each edge of the mesh, and the share of the mass that lies within it.
    fn masses(&self) -> Vec<[f64; 2]> {
        let (mesh, mut masses) = (self.round.mesh(), vec![[0.0; 2]]);
        for (element, shell) in mesh.elements.iter().zip(&self.base.shells) {
            let [inner, mass] = masses[masses.len() - 1];
            let outer = element.high.powi(mesh.dimension as i32);
            masses.push([outer, mass + shell.density * (outer - inner)]);
        }
        masses
    }

    /// What is `held` on this mesh, for the same material on that of the `next`.
    fn moved(&self, held: Vec<Lanes>, next: &Self) -> Vec<Lanes> {
        let (plan, edges) = (self.round.plan, self.round.mesh().edges());
        let (old, new, d) = (
            self.masses(),
            next.masses(),
            self.round.equations.frame.dimension(),
        );
        if old == new {
            return held;
        }
        let across = |pairs: &[[f64; 2]], value: f64, from: usize| {
            let place = pairs[1..pairs.len() - 1].partition_point(|pair| pair[from] <= value);
            let (low, high, to) = (pairs[place], pairs[place + 1], 1 - from);
            low[to] + (value - low[from]) / (high[from] - low[from]) * (high[to] - low[to])
        };
        let mut moved = vec![held[0]];
        for element in &next.round.mesh().elements {
            let former = |s: f64| across(&old, across(&new, s.powf(d), 0), 1).powf(1.0 / d);
            let s = element.s.map(former);
            let read = |profile| Mesh::read(&edges, |place| held[plan.index(place, profile)], s);
            moved.extend((0..plan.len()).map(read));
        }
        moved
    }

    /// The disturbance after `changes`, which are made at `time` and lead to the round tissue of `next`.
    pub(super) fn carried_into(
        &mut self,
        mut next: Self,
        changes: &[&Settings],
        time: f64,
    ) -> Result<Self, Fault> {
        let held = self.held_through(changes, time)?;
        let mut held = self.moved(held, &next);
        let mut fields = self.round.plan.fields.iter();
        let factor = fields.position(|(input, _)| *input == Input::GrowthFactor);
        // A growth factor that has just been given its L starts from its steady profile.
        if let Some(field) = factor.filter(|_| self.round.equations.diffusion_length.is_none()) {
            let nature =
                std::mem::replace(&mut next.round.laws.natures[field], Nature::QuasiSteady);
            next.balance(&held)?;
            (held, next.round.laws.natures[field]) = (next.held(), nature);
        }
        next.balance(&held)?;
        Ok(next)
    }
}
