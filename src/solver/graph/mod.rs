//! Formulas over whole profiles, which are written once and then both evaluated and differentiated.
//!
//! Dual numbers would take one pass for each of an element's thirty or so columns. A recorded graph
//! takes one in all, folds away the terms that a tissue lacks, and shows which numbers pass between elements.
//!
//! In order: `operators` act across nodes, `applied` ties in a law, `value` writes a graph, `tape` and
//! `evaluation` run it, `partials` linearises one node, and `tangent` and `jacobian` chain those together.

mod applied;
mod evaluation;
mod jacobian;
mod operators;
mod partials;
mod tangent;
mod tape;
#[cfg(test)]
mod tests;
mod value;

pub(super) use applied::{Applied, Recorded};
pub(super) use jacobian::{Jacobian, Source, Sparsity};
pub(super) use operators::{INWARD, OUTWARD, Operator};
pub(super) use value::{Builder, Value};

use super::layout::Place;
use super::mesh::Continuous;
use super::numeric::{Lanes, NODES};
use crate::model::{Binary, Geometry, Unary};

/// A profile in a [`Graph`], or one number for the whole tissue.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Node(usize);

/// A factor, and then a number to add.
type Line = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
enum Operation {
    Constant(f64),
    Time,
    Coordinate,
    Unknown(Place),
    Rate(Place),
    /// Each of these ends with a [`Line`], which costs far less there than as a step of its own.
    Line(Line),
    /// The first operand, plus the second times a weight.
    Sum(f64, Line),
    Product(Line),
    Quotient(Line),
    Unary(Unary),
    Binary(Binary),
    /// The dth root.
    Root,
    /// The greatest magnitude anywhere, which has no derivative.
    Peak,
    Law(usize),
    Across(Operator),
    /// What an operator hands on at the surface.
    Overall,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Step {
    operation: Operation,
    operands: [Node; 2],
    count: usize,
    /// Takes an element's place to that of its values, of which a uniform node has only the first.
    mask: usize,
}

/// A graph without its numbers.
#[derive(PartialEq)]
pub(crate) struct Outline {
    steps: Vec<Step>,
    laws: Vec<(Vec<Node>, usize, bool)>,
}

#[derive(Default)]
pub(crate) struct Graph {
    steps: Vec<Step>,
    pub(crate) laws: Vec<Applied>,
    /// The geometry and L, when c has its closed form.
    closed_form: Option<(Geometry, f64)>,
    /// The leaves, which are given and not worked out: each unknown with its value and its rate, and the time.
    unknowns: Vec<(Place, [Node; 2])>,
    time: Option<Node>,
    elements: usize,
    values: Vec<Lanes>,
    /// What each operator has at the edges of the elements.
    edges: Vec<f64>,
    /// The work for each of two orders that are used again and again, on the present mesh.
    tapes: [Vec<tape::Instruction>; 2],
    /// Which of those has been followed since the leaves were given, and what has been worked out besides.
    followed: Option<usize>,
    is_known: Vec<bool>,
}

impl Graph {
    /// The nodes that one is worked out from, and how many of them it has a derivative in at its own element.
    fn operands(&self, node: Node) -> (&[Node], usize) {
        let step = &self.steps[node.0];
        let (all, count) = (&step.operands[..step.count], step.count);
        match step.operation {
            Operation::Law(law) => (&self.laws[law].operands, self.laws[law].used),
            Operation::Peak | Operation::Overall => (all, 0),
            Operation::Across(operator) if operator.has_boundary() => (all, 1),
            _ => (all, count),
        }
    }

    /// Whether the value of `node` at one of an element's nodes can depend on its operands at the others.
    fn may_mix(&self, node: Node) -> bool {
        match self.steps[node.0].operation {
            Operation::Law(law) => self.laws[law].law.switches_in_space,
            operation => matches!(operation, Operation::Across(_)),
        }
    }

    /// The nodes that must be worked out for `results`, in order.
    pub(crate) fn needed_for(&self, results: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut is_needed = vec![false; self.steps.len()];
        results
            .into_iter()
            .for_each(|node| is_needed[node.0] = true);
        let mut order = Vec::with_capacity(self.steps.len());
        for node in (0..self.steps.len()).rev().map(Node) {
            if is_needed[node.0] {
                let operands = self.operands(node).0.iter();
                operands.for_each(|operand| is_needed[operand.0] = true);
                order.push(node);
            }
        }
        order.reverse();
        order
    }

    /// All that decides which derivatives are zero.
    pub(crate) fn outline(&self) -> Outline {
        let without_numbers = |step: &Step| Step {
            operation: match step.operation {
                Operation::Line([factor, _]) => Operation::Line([f64::from(factor == 1.0), 0.0]),
                Operation::Sum(..) | Operation::Product(_) | Operation::Quotient(_) => {
                    Operation::Product([0.0; 2])
                }
                Operation::Constant(_) => Operation::Constant(0.0),
                other => other,
            },
            ..*step
        };
        let laws = self.laws.iter();
        Outline {
            steps: self.steps.iter().map(without_numbers).collect(),
            laws: laws
                .map(|law| (law.operands.clone(), law.used, self.may_mix(law.node)))
                .collect(),
        }
    }

    /// Whether `node` is a leaf or a constant, and so is never worked out.
    pub(crate) fn is_given(&self, node: Node) -> bool {
        use Operation::{Constant, Rate, Time, Unknown};
        matches!(
            self.steps[node.0].operation,
            Constant(_) | Time | Unknown(_) | Rate(_)
        )
    }

    #[inline(always)]
    pub(crate) fn is_uniform(&self, node: Node) -> bool {
        self.steps[node.0].mask == 0
    }

    /// How many elements `node` has values for.
    #[inline(always)]
    fn count(&self, node: Node) -> usize {
        if self.is_uniform(node) {
            1
        } else {
            self.elements
        }
    }

    pub(crate) fn as_constant(&self, node: Node) -> Option<f64> {
        match self.steps[node.0].operation {
            Operation::Constant(value) => Some(value),
            _ => None,
        }
    }

    #[inline(always)]
    fn slot(&self, node: Node, place: usize) -> usize {
        node.0 * self.elements + (place & self.steps[node.0].mask)
    }

    /// The values that `node` last had in the element at `place`.
    #[inline(always)]
    pub(crate) fn at(&self, node: Node, place: usize) -> Lanes {
        self.values[self.slot(node, place)]
    }

    /// The same for a uniform node.
    #[inline(always)]
    pub(crate) fn number(&self, node: Node) -> f64 {
        self.values[node.0 * self.elements][0]
    }

    /// The greatest magnitude that `node` last had.
    #[inline(always)]
    pub(crate) fn peak(&self, node: Node) -> f64 {
        Lanes::peak_of(&self.values[node.0 * self.elements..][..self.count(node)])
    }

    /// The values of `node` with those at the element's ends, if it is a mean or an integral.
    pub(crate) fn continuous(&self, node: Node, place: usize) -> Option<Continuous> {
        let edge = |end: usize| self.edges[node.0 * (self.elements + 1) + place + end];
        matches!(self.steps[node.0].operation, Operation::Across(_)).then(|| Continuous {
            inner: edge(0),
            nodes: self.at(node, place),
            outer: edge(1),
        })
    }

    /// One number that stands for `node`: its mean over the nodes.
    #[inline(always)]
    pub(crate) fn typical(&self, node: Node) -> f64 {
        if self.is_uniform(node) {
            return self.number(node);
        }
        let sums = (0..self.elements).map(|place| self.at(node, place).sum());
        sums.sum::<f64>() / (self.elements * NODES) as f64
    }
}
