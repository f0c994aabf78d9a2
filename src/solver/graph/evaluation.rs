//! Working out a graph's values, one operation at a time through all the elements.

use std::cell::Cell;
use std::slice;

use super::operators::Operand;
use super::{Applied, Graph, Node, Operation, Slot, Step};
use crate::model::{Binary, Unary};
use crate::solver::fault::Fault;
use crate::solver::layout::{Layout, Place};
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, vectorised};

impl Graph {
    /// Sets the leaves, after which every other node is out of date. Without `rates` they are zero.
    #[inline(always)]
    pub(crate) fn load(
        &mut self,
        (layout, elements): (&Layout, usize),
        time: f64,
        unknowns: &[Lanes],
        rates: Option<&[Lanes]>,
    ) {
        if self.elements != elements {
            self.resize(elements);
        }
        self.now += 1;
        let (shape, all) = (layout.shape(), &mut self.values[..]);
        if let Some(node) = self.time {
            all[node.0 * elements] = Lanes::splat(time);
        }
        for &(place, [value, rate]) in &self.unknowns {
            let (value, rate) = (value.0 * elements, rate.0 * elements);
            match place {
                Place::Whole(_) => {
                    all[value] = layout.get(unknowns, place, 0);
                    all[rate] = rates.map_or(Lanes::ZERO, |rates| layout.get(rates, place, 0));
                }
                Place::Block(block) => {
                    for element in 0..elements {
                        let row = shape.row(element, block);
                        all[value + element] = unknowns[row];
                        all[rate + element] = rates.map_or(Lanes::ZERO, |rates| rates[row]);
                    }
                }
            }
        }
    }

    #[cold]
    fn resize(&mut self, elements: usize) {
        self.elements = elements;
        self.values.resize(self.steps.len() * elements, Lanes::ZERO);
        self.edges.resize(self.steps.len() * (elements + 1), 0.0);
        for node in 0..self.steps.len() {
            let (step, is_uniform) = (&self.steps[node], self.is_uniform(Node(node)));
            let [first, second] = step.operands;
            if let Operation::Constant(value) = step.operation {
                self.values[node * elements] = Lanes::splat(value);
            }
            let repeats = |operand: Node| self.is_uniform(operand) && !is_uniform;
            self.steps[node].slot = Slot {
                start: (node * elements) as u32,
                count: if is_uniform { 1 } else { elements as u32 },
                operands: [(first.0 * elements) as u32, (second.0 * elements) as u32],
                repeats: [repeats(first), repeats(second)],
                stamp: if self.is_given(Node(node)) {
                    u64::MAX
                } else {
                    0
                },
            };
        }
    }

    /// Works out those nodes in `order` that are out of date.
    pub(crate) fn evaluate(&mut self, mesh: &Mesh, order: &[Node]) -> Result<(), Fault> {
        vectorised(
            #[inline(always)]
            || {
                let mut rest = order.iter();
                while let Some(node) = self.work_out_arithmetic(&mut rest) {
                    self.work_out(mesh, node)?;
                    self.steps[node.0].slot.stamp = self.now;
                }
                Ok(())
            },
        )
    }

    /// Works out `results`, and whatever they need.
    pub(crate) fn complete(&mut self, mesh: &Mesh, results: &[Node]) -> Result<(), Fault> {
        if results
            .iter()
            .all(|node| self.steps[node.0].slot.stamp >= self.now)
        {
            return Ok(());
        }
        self.evaluate(mesh, &self.needed_for(results.iter().copied()))
    }

    /// Gets a law that is not part of the graph ready to be gathered for and projected.
    pub(crate) fn provide_for(&mut self, mesh: &Mesh, law: &mut Applied) -> Result<(), Fault> {
        self.complete(mesh, &law.operands)?;
        law.prepare(self);
        Ok(())
    }

    /// Lends out the laws, so that they can read the graph as they change.
    #[inline(always)]
    pub(crate) fn with_laws<T>(&mut self, work: impl FnOnce(&mut Self, &mut [Applied]) -> T) -> T {
        let mut laws = std::mem::take(&mut self.laws);
        let result = work(self, &mut laws);
        self.laws = laws;
        result
    }

    /// Works out nodes while they are plain arithmetic, as most are. Gives the first that is not.
    #[inline(always)]
    fn work_out_arithmetic(&mut self, order: &mut slice::Iter<'_, Node>) -> Option<Node> {
        let all = Cell::from_mut(&mut self.values[..]).as_slice_of_cells();
        let (steps, now) = (&mut self.steps[..], self.now);
        for &node in order {
            let Step {
                operation, slot, ..
            } = &mut steps[node.0];
            if slot.stamp >= now {
                continue;
            }
            let run = |start: u32| &all[start as usize..start as usize + slot.count as usize];
            macro_rules! each {
                (|$a:ident, $b:ident| $value:expr) => {{
                    let (own, [first, second]) = (run(slot.start), slot.operands);
                    if slot.repeats == [false; 2] {
                        for ((own, a), b) in own.iter().zip(run(first)).zip(run(second)) {
                            let ($a, $b) = (a.get(), b.get());
                            own.set($value);
                        }
                    } else {
                        let masks = slot.repeats.map(|it| if it { 0 } else { usize::MAX });
                        for (place, own) in own.iter().enumerate() {
                            let $a = all[first as usize + (place & masks[0])].get();
                            let $b = all[second as usize + (place & masks[1])].get();
                            own.set($value);
                        }
                    }
                }};
            }
            match *operation {
                Operation::Line([factor, offset]) => {
                    for (own, a) in run(slot.start).iter().zip(run(slot.operands[0])) {
                        own.set(a.get() * factor + offset);
                    }
                }
                Operation::Sum(weight, [factor, offset]) => {
                    each!(|a, b| (a + b * weight) * factor + offset)
                }
                Operation::Product([factor, offset]) => each!(|a, b| a * b * factor + offset),
                Operation::Quotient([factor, offset]) => each!(|a, b| a / b * factor + offset),
                _ => return Some(node),
            }
            slot.stamp = now;
        }
        None
    }

    /// Works out any other node.
    #[inline(always)]
    fn work_out(&mut self, mesh: &Mesh, node: Node) -> Result<(), Fault> {
        let (step, elements) = (&self.steps[node.0], self.elements);
        let (earlier, rest) = self.values.split_at_mut(step.slot.start as usize);
        let values = &mut rest[..step.slot.count as usize];
        let operand = |k: usize| Operand {
            values: &earlier[step.slot.operands[k] as usize..],
            mask: self.steps[step.operands[k].0].mask,
        };
        macro_rules! each {
            (|$a:ident| $value:expr) => {
                for (values, &$a) in values.iter_mut().zip(operand(0).values) {
                    *values = $value;
                }
            };
        }
        match step.operation {
            Operation::Coordinate => {
                for (values, element) in values.iter_mut().zip(&mesh.elements) {
                    *values = element.s;
                }
            }
            Operation::Binary(function) => {
                let [a, b] = [operand(0), operand(1)];
                for (place, values) in values.iter_mut().enumerate() {
                    *values = binary(function, a.at(place), b.at(place));
                }
            }
            Operation::Unary(function) if step.mask == 0 => {
                values[0] = Lanes::splat(function.evaluate(operand(0).at(0)[0])).kept();
            }
            Operation::Root => each!(|a| a.root(f64::from(mesh.dimension))),
            Operation::Unary(Unary::Exp) => each!(|a| a.exp()),
            Operation::Unary(Unary::Ln) => each!(|a| a.ln()),
            Operation::Unary(function) => each!(|a| unary(function, a)),
            Operation::Peak => {
                let peak = Lanes::splat(self.peak(step.operands[0]));
                self.values[node.0 * elements] = peak;
            }
            Operation::Across(operator) => {
                let edges = &mut self.edges[node.0 * (elements + 1)..][..=elements];
                operator.apply(mesh, [operand(0), operand(1)], values, edges);
            }
            Operation::Overall => {
                values[0] =
                    Lanes::splat(self.edges[(step.operands[0].0 + 1) * (elements + 1) - 1]).kept();
            }
            Operation::Law(law) => {
                return self.with_laws(
                    #[inline(always)]
                    |graph, laws| laws[law].work_out(graph, mesh),
                );
            }
            _ => {}
        }
        Ok(())
    }
}

#[inline(never)]
fn unary(function: Unary, a: Lanes) -> Lanes {
    a.map(|a| function.evaluate(a))
}

#[inline(never)]
fn binary(function: Binary, a: Lanes, b: Lanes) -> Lanes {
    a.zip(b, |a, b| function.evaluate(a, b))
}
