//! Working out a graph's values, one operation at a time through all the elements.

use super::operators::Operand;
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
        self.now += 1;
        let shape = layout.shape();
        for leaf in &self.leaves {
            let values = &mut self.values[leaf.0 * elements..][..elements];
            match (self.steps[leaf.0].operation, Some(unknowns), rates) {
                (Operation::Unknown(place), Some(vector), _)
                | (Operation::Rate(place), _, Some(vector)) => match place {
                    Place::Whole(_) => values[0] = layout.get(vector, place, 0),
                    Place::Block(block) => {
                        for (element, values) in values.iter_mut().enumerate() {
                            *values = vector[shape.row(element, block)];
                        }
                    }
                },
                (Operation::Time, ..) => values[0] = Lanes::splat(time),
                _ => values.fill(Lanes::ZERO),
            }
            self.stamps[leaf.0] = self.now;
        }
    }

    #[cold]
    fn resize(&mut self, elements: usize) {
        self.elements = elements;
        self.values.resize(self.steps.len() * elements, Lanes::ZERO);
        self.edges.resize(self.steps.len() * (elements + 1), 0.0);
        for (node, step) in self.steps.iter().enumerate() {
            if let Operation::Constant(value) = step.operation {
                (self.values[node * elements], self.stamps[node]) = (Lanes::splat(value), u64::MAX);
            }
        }
    }

    /// Works out those nodes in `order` that are out of date.
    pub(crate) fn evaluate(&mut self, mesh: &Mesh, order: &[Node]) -> Result<(), Fault> {
        vectorised(
            #[inline(always)]
            || {
                let mut rest = order;
                loop {
                    rest = self.work_out_arithmetic(rest, f64::from(mesh.dimension));
                    let Some((&node, later)) = rest.split_first() else {
                        break;
                    };
                    self.work_out(mesh, node)?;
                    (self.stamps[node.0], rest) = (self.now, later);
                }
                Ok(())
            },
        )
    }

    /// Works out `results`, and whatever they need.
    pub(crate) fn complete(&mut self, mesh: &Mesh, results: &[Node]) -> Result<(), Fault> {
        if results.iter().all(|node| self.stamps[node.0] >= self.now) {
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

    /// Works out nodes while they are plain arithmetic, in a loop kept small for speed. Gives the rest of `order`.
    #[inline(always)]
    fn work_out_arithmetic<'a>(&mut self, order: &'a [Node], dimension: f64) -> &'a [Node] {
        let (elements, now, all) = (self.elements, self.now, &mut self.values[..]);
        let (steps, stamps) = (&self.steps[..], &mut self.stamps[..self.steps.len()]);
        for (done, node) in order.iter().enumerate() {
            if stamps[node.0] >= now {
                continue;
            }
            let step = &steps[node.0];
            let count = ((elements - 1) & step.mask) + 1;
            let (earlier, rest) = all.split_at_mut(node.0 * elements);
            let values = rest[..count].iter_mut();
            let operand = |k: usize| &earlier[step.operands[k].0 * elements..];
            macro_rules! each {
                (|$a:ident| $value:expr) => {
                    for (values, &$a) in values.zip(operand(0)) {
                        *values = $value;
                    }
                };
                (|$a:ident, $b:ident| $value:expr) => {
                    if step.repeats == [false; 2] {
                        for ((values, &$a), &$b) in values.zip(operand(0)).zip(operand(1)) {
                            *values = $value;
                        }
                    } else if step.repeats[0] {
                        let $a = operand(0)[0];
                        for (values, &$b) in values.zip(operand(1)) {
                            *values = $value;
                        }
                    } else {
                        let $b = operand(1)[0];
                        each!(|$a| $value)
                    }
                };
            }
            match step.operation {
                Operation::Line([factor, offset]) => each!(|a| a * factor + offset),
                Operation::Sum(weight, [factor, offset]) => {
                    each!(|a, b| (a + b * weight) * factor + offset)
                }
                Operation::Product([factor, offset]) => each!(|a, b| a * b * factor + offset),
                Operation::Quotient([factor, offset]) => each!(|a, b| a / b * factor + offset),
                Operation::Unary(function) if step.mask == 0 => {
                    each!(|a| Lanes::splat(function.evaluate(a[0])))
                }
                Operation::Unary(Unary::Exp) => each!(|a| a.exp()),
                Operation::Root => each!(|a| a.root(dimension)),
                _ => return &order[done..],
            }
            stamps[node.0] = now;
        }
        &[]
    }

    /// Works out any other node.
    #[inline(always)]
    fn work_out(&mut self, mesh: &Mesh, node: Node) -> Result<(), Fault> {
        let (step, elements) = (&self.steps[node.0], self.elements);
        let count = if step.mask == 0 { 1 } else { elements };
        let (earlier, rest) = self.values.split_at_mut(node.0 * elements);
        let values = &mut rest[..count];
        let [first, second] = step.operands;
        let a = Operand {
            values: &earlier[first.0 * elements..],
            mask: self.steps[first.0].mask,
        };
        let b = Operand {
            values: &earlier[second.0 * elements..],
            mask: self.steps[second.0].mask,
        };
        macro_rules! each {
            (|$place:ident| $value:expr) => {
                for ($place, values) in values.iter_mut().enumerate() {
                    *values = $value;
                }
            };
        }
        match step.operation {
            Operation::Coordinate => each!(|e| mesh.elements[e].s),
            Operation::Binary(function) => each!(|e| binary(function, a.at(e), b.at(e))),
            Operation::Unary(Unary::Ln) => each!(|e| a.at(e).ln()),
            Operation::Unary(function) => each!(|e| unary(function, a.at(e))),
            Operation::Peak => {
                let peaks = (0..elements).map(|place| a.at(place).peak());
                values[0] = Lanes::splat(peaks.fold(0.0, f64::max));
            }
            Operation::Across(operator) => {
                let edges = &mut self.edges[node.0 * (elements + 1)..][..=elements];
                operator.apply(mesh, [a, b], values, edges);
            }
            Operation::Overall => {
                values[0] = Lanes::splat(self.edges[(step.operands[0].0 + 1) * (elements + 1) - 1]);
            }
            Operation::Law(law) => {
                return self.with_laws(
                    #[inline(always)]
                    |graph, laws| {
                        laws[law].prepare(graph);
                        for place in 0..count {
                            graph.values[node.0 * elements + place] =
                                laws[law].project(graph, mesh, place)?;
                        }
                        Ok(())
                    },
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
