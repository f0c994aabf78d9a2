//! The equations of one mode at one instant, as a matrix that is ready to be solved.

use super::dual::Tape;
use super::element::{FiniteElement, Order, SHAPES};
use super::equations::{Problem, Statement, Surface};
use super::plan::Plan;
use super::round::{Base, Round};
use super::unknowns::{BUMP, Pace, Unknowns};
use crate::model::Input;
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, NODES};
use crate::solver::tuning::GREATEST_PERMEABILITY;

/// The round value and the gradient of every input in one element, then of ln J_g, and their changes at fixed places.
#[derive(Clone, Default)]
pub(super) struct Readings {
    pub(super) values: Vec<Lanes>,
    pub(super) gradients: Vec<Lanes>,
    pub(super) changes: Vec<Lanes>,
}

#[derive(Default)]
pub(super) struct System {
    unknowns: Unknowns,
    order: Order,
    elements: Vec<FiniteElement>,
    /// The rows of the outer edge that say only that their unknown is zero.
    pinned: Vec<usize>,
    readings: Vec<Readings>,
    /// A for each unit of the bump.
    pub(super) amplitude: f64,
    /// In a trial, the number of ways in which the tissue would give way.
    pub(super) unstable_ways: isize,
    /// The fastest growth or shrinking anywhere.
    pub(super) growth_rate: f64,
}

impl System {
    /// Writes and factorises the equations of mode `n`.
    pub(super) fn prepare(
        &mut self,
        n: usize,
        (round, base): (&mut Round<'_>, &Base),
        pace: Pace<'_>,
    ) -> Result<(), Fault> {
        let unknowns = Unknowns::new(round.plan, &round.laws.natures, pace);
        let problem = Problem {
            n: n as f64,
            frame: round.equations.frame,
            plan: round.plan,
            base,
            unknowns: &unknowns,
            pace,
        };
        let (mut tape, count) = (Tape::new(unknowns.slots()), base.shells.len());
        let surface = problem.surface(&tape, &mut round.laws)?;
        let order = Order {
            nodal: unknowns.nodal.len(),
            continuous: unknowns.continuous(),
        };
        self.elements.resize_with(count, FiniteElement::default);
        self.readings.clear();
        (self.order, self.amplitude) = (order, surface.amplitude);
        (self.unstable_ways, self.growth_rate) = (0, 0.0);
        for place in 0..count {
            tape.clear();
            let statement = problem.state(&tape, &mut round.laws, (place, &surface))?;
            self.write(&problem, place, &statement);
            let is_last = place + 1 == count;
            if is_last {
                self.close(&problem, &surface);
            }
            let eliminated = if is_last {
                order.size()
            } else {
                order.outer(0)
            };
            let (front, stress) = (&mut self.elements[place].front, order.outer(0) - NODES);
            front.eliminate(eliminated);
            // A negative pivot in q is a way of giving that the volume rules out.
            self.unstable_ways +=
                front.negatives(0..eliminated) - 2 * front.negatives(stress..stress + NODES);
        }
        self.unknowns = unknowns;
        Ok(())
    }

    fn write(&mut self, problem: &Problem<'_>, place: usize, statement: &Statement<'_>) {
        let (order, shell, point) = (self.order, &problem.base.shells[place], &statement.point);
        let (earlier, rest) = self.elements.split_at_mut(place);
        let element = &mut rest[0];
        element.front.reset(order.size());
        element.thickness = shell.thickness;
        element.write_carried(order, problem.pace, shell, statement);
        element.write_weak(order, problem, shell, statement);
        let front = &mut element.front;
        front.add(order.bump(), order.bump(), 1.0);
        front.add(order.bump(), order.outer(order.bump()), -1.0);
        for row in 0..order.edge() {
            let Some(before) = earlier.last() else {
                // Every mode from the second up vanishes at the centre.
                if row != order.bump() {
                    front.pin(order.inner(row));
                }
                continue;
            };
            for column in 0..order.edge() {
                let left = before.front.get(order.outer(row), order.outer(column));
                front.add(order.inner(row), order.inner(column), left);
            }
        }

        element.forms.clear();
        let mut kept = statement.profiles.clone();
        if let Pace::Sudden = problem.pace {
            let read = || point.inputs.iter().chain([&point.log_growth]);
            kept.extend(read());
            self.readings.push(Readings {
                values: read().map(|number| number.value()).collect(),
                gradients: read().map(|number| number.gradient()).collect(),
                changes: Vec::new(),
            });
        }
        kept.iter().for_each(|it| it.keep_in(&mut element.forms));
        let growth = point.input(Input::GrowthRate).value();
        self.growth_rate = self.growth_rate.max(growth.peak());
    }

    /// Writes the rows of the surface.
    fn close(&mut self, problem: &Problem<'_>, surface: &Surface) {
        let (order, last) = (self.order, self.elements.len() - 1);
        let (front, bump) = (&mut self.elements[last].front, order.outer(order.bump()));
        front.add(bump, bump, problem.pace.per_step() - surface.kinematics[0]);
        front.add(bump, order.shape(0, NODES), -surface.kinematics[1]);
        self.pinned.clear();
        self.pinned
            .extend((0..order.nodal).map(|it| order.outer(it)));
        for (unknown, [by_bump, by_itself]) in surface.inflows.iter().enumerate() {
            let row = order.shape(unknown, NODES);
            if -by_itself >= GREATEST_PERMEABILITY {
                self.pinned.push(row);
            } else {
                front.add(row, bump, -by_bump);
                front.add(row, row, -by_itself);
            }
        }
        self.pinned.iter().for_each(|row| front.pin(*row));
    }

    /// The value of every slot in each element, given what the `past` adds to the rate of a disturbance.
    fn slots(&self, plan: &Plan, past: &[Lanes]) -> Vec<Lanes> {
        let (order, count) = (self.order, self.elements.len());
        let (size, slots) = (order.size(), self.unknowns.slots());
        let mut all = vec![0.0; size * count];
        for (place, element) in self.elements.iter().enumerate() {
            let (earlier, rest) = all.split_at_mut(place * size);
            let right = &mut rest[..size];
            for (unknown, profile) in self.unknowns.nodal.iter().enumerate() {
                let given = past[plan.index(place, *profile)];
                right[order.nodes(unknown)..][..NODES].copy_from_slice(&given.0);
            }
            for &(unknown, profile, weight) in &element.memory {
                let given = past[plan.index(place, profile)] * weight;
                for (shape, values) in SHAPES.at_nodes[0].iter().enumerate() {
                    right[order.shape(unknown, shape)] += values.dot(given);
                }
            }
            for row in 0..order.edge() {
                let left = (place > 0).then(|| earlier[(place - 1) * size + order.outer(row)]);
                right[order.inner(row)] = left.map_or(0.0, |left| left + right[order.inner(row)]);
            }
            if place + 1 == count {
                right[order.outer(order.bump())] = past[0][0];
                self.pinned.iter().for_each(|row| right[*row] = 0.0);
            }
            element.front.forwards(right);
        }
        let mut values = vec![Lanes::ZERO; slots * count];
        for (place, element) in self.elements.iter().enumerate().rev() {
            let (right, later) = all[place * size..].split_at_mut(size);
            for row in (0..order.edge()).filter(|_| !later.is_empty()) {
                right[order.outer(row)] = later[order.inner(row)];
            }
            element.front.backwards(right);
            let values = &mut values[place * slots..][..slots];
            values[BUMP] = Lanes::splat(right[order.bump()]);
            for unknown in 0..order.nodal {
                values[BUMP + 1 + unknown] = Lanes::from_fn(|i| right[order.nodes(unknown) + i]);
            }
            for unknown in 0..order.continuous {
                let [value, gradient] = self.unknowns.continuous_slots(unknown);
                for shape in 0..=NODES {
                    let part = right[order.shape(unknown, shape)];
                    values[value] += SHAPES.at_nodes[0][shape] * part;
                    values[gradient] += SHAPES.at_nodes[1][shape] * part;
                }
                values[gradient] = values[gradient] / element.thickness;
            }
        }
        values
    }

    /// The disturbance, given what the `past` adds to its rate. At a sudden change that is the disturbance just before.
    pub(super) fn solve(&self, plan: &Plan, past: &[Lanes]) -> Vec<Lanes> {
        self.solve_and_read(plan, past).0
    }

    /// The same with its readings, which only a sudden change has.
    pub(super) fn solve_and_read(
        &self,
        plan: &Plan,
        past: &[Lanes],
    ) -> (Vec<Lanes>, Vec<Readings>) {
        let (values, slots) = (self.slots(plan, past), self.unknowns.slots());
        let (mut disturbance, mut readings) = (vec![values[BUMP]], self.readings.clone());
        for (place, (element, values)) in self.elements.iter().zip(values.chunks(slots)).enumerate()
        {
            let mut results = element.forms.chunks(slots).map(|slopes| {
                let terms = slopes.iter().zip(values).skip(BUMP);
                terms.fold(Lanes::ZERO, |sum, (slope, value)| sum + *slope * *value)
            });
            disturbance.extend(results.by_ref().take(plan.len()));
            if let Some(readings) = readings.get_mut(place) {
                readings.changes = results.collect();
            }
        }
        (disturbance, readings)
    }
}
