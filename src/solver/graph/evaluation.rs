//! Working out a graph's values, one operation at a time through all the elements.

use super::operators::Operand;
use super::tape::Instruction;
use super::{Applied, Graph, Node, Operation};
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
        self.followed = None;
        self.is_known.clear();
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
        self.tapes.iter_mut().for_each(Vec::clear);
        for (node, step) in self.steps.iter().enumerate() {
            if let Operation::Constant(value) = step.operation {
                self.values[node * elements] = Lanes::splat(value);
            }
        }
    }

    /// Works out the nodes in `order`, which must be the same whenever `which` is.
    #[inline(always)]
    pub(crate) fn evaluate(
        &mut self,
        mesh: &Mesh,
        which: usize,
        order: &[Node],
    ) -> Result<(), Fault> {
        let mut tape = std::mem::take(&mut self.tapes[which]);
        if tape.is_empty() {
            tape.extend(order.iter().map(|node| self.instruction(*node)));
        }
        let outcome = self.follow(mesh, &tape);
        (self.tapes[which], self.followed) = (tape, outcome.is_ok().then_some(which));
        outcome
    }

    fn follow(&mut self, mesh: &Mesh, tape: &[Instruction]) -> Result<(), Fault> {
        vectorised(
            #[inline(always)]
            || {
                let mut rest = tape.iter();
                while let Some(instruction) = self.work_out_arithmetic(&mut rest) {
                    self.work_out(mesh, instruction)?;
                }
                Ok(())
            },
        )
    }

    /// Works out `results`, and whatever they need, unless that has been done.
    pub(crate) fn complete(&mut self, mesh: &Mesh, results: &[Node]) -> Result<(), Fault> {
        if self.is_known.is_empty() {
            self.is_known.resize(self.steps.len(), false);
            for instruction in self.followed.iter().flat_map(|which| &self.tapes[*which]) {
                self.is_known[instruction.node.0] = true;
            }
        }
        let is_due = |node: &Node| !self.is_known[node.0] && !self.is_given(*node);
        if !results.iter().any(is_due) {
            return Ok(());
        }
        let due = self
            .needed_for(results.iter().copied())
            .into_iter()
            .filter(is_due);
        let tape: Vec<Instruction> = due.map(|node| self.instruction(node)).collect();
        self.follow(mesh, &tape)?;
        tape.iter().for_each(|it| self.is_known[it.node.0] = true);
        Ok(())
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

    /// Works out a node that is not plain arithmetic.
    #[inline(always)]
    fn work_out(&mut self, mesh: &Mesh, it: &Instruction) -> Result<(), Fault> {
        let (node, step, elements) = (it.node, &self.steps[it.node.0], self.elements);
        let (earlier, rest) = self.values.split_at_mut(it.start as usize);
        let values = &mut rest[..it.count as usize];
        let operand = |k: usize| Operand {
            values: &earlier[it.operands[k] as usize..],
            mask: it.masks[k] as usize,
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
