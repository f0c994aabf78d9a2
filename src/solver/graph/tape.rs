//! Nodes laid out for one mesh, so that plain arithmetic, which most of them are, runs with little else to do.

use std::cell::Cell;
use std::ops::{Div, Mul};
use std::slice;

use super::{Graph, Line, Node, Operation};
use crate::solver::numeric::Lanes;

#[derive(Clone, Copy)]
enum Kind {
    Line,
    Sum,
    Product,
    Quotient,
    /// The same where one operand is uniform and the other is not.
    UnevenSum,
    UnevenProduct,
    UnevenQuotient,
    Other,
}

/// One node's work. The places are narrow, so that their sums need no checks.
pub(super) struct Instruction {
    kind: Kind,
    pub(super) node: Node,
    pub(super) start: u32,
    pub(super) count: u32,
    pub(super) operands: [u32; 2],
    pub(super) masks: [u32; 2],
    weight: f64,
    line: Line,
}

impl Graph {
    pub(super) fn instruction(&self, node: Node) -> Instruction {
        let (step, [first, second]) = (&self.steps[node.0], self.steps[node.0].operands);
        let masks = [
            self.steps[first.0].mask as u32,
            self.steps[second.0].mask as u32,
        ];
        let (kind, weight, line) = match (step.operation, masks[0] == masks[1]) {
            (Operation::Line(line), _) => (Kind::Line, 1.0, line),
            (Operation::Sum(weight, line), true) => (Kind::Sum, weight, line),
            (Operation::Sum(weight, line), false) => (Kind::UnevenSum, weight, line),
            (Operation::Product(line), true) => (Kind::Product, 1.0, line),
            (Operation::Product(line), false) => (Kind::UnevenProduct, 1.0, line),
            (Operation::Quotient(line), true) => (Kind::Quotient, 1.0, line),
            (Operation::Quotient(line), false) => (Kind::UnevenQuotient, 1.0, line),
            _ => (Kind::Other, 1.0, [1.0, 0.0]),
        };
        let start = |node: Node| (node.0 * self.elements) as u32;
        Instruction {
            kind,
            node,
            start: start(node),
            count: self.count(node) as u32,
            operands: [start(first), start(second)],
            masks,
            weight,
            line,
        }
    }

    /// Follows `tape` while it is plain arithmetic. Gives the first instruction that is not.
    #[inline(always)]
    pub(super) fn work_out_arithmetic<'a>(
        &mut self,
        tape: &mut slice::Iter<'a, Instruction>,
    ) -> Option<&'a Instruction> {
        let all = Cell::from_mut(&mut self.values[..]).as_slice_of_cells();
        for it in tape {
            let run = |start: u32| &all[start as usize..start as usize + it.count as usize];
            let ([first, second], [factor, offset]) = (it.operands, it.line);
            macro_rules! even {
                ($function:expr) => {
                    for ((own, a), b) in run(it.start).iter().zip(run(first)).zip(run(second)) {
                        own.set($function(a.get(), b.get()) * factor + offset);
                    }
                };
            }
            macro_rules! uneven {
                ($function:expr) => {
                    for (own, place) in run(it.start).iter().zip(0..) {
                        let a = all[(first + (place & it.masks[0])) as usize].get();
                        let b = all[(second + (place & it.masks[1])) as usize].get();
                        own.set($function(a, b) * factor + offset);
                    }
                };
            }
            let sum = |a: Lanes, b: Lanes| a + b * it.weight;
            match it.kind {
                Kind::Line => {
                    for (own, a) in run(it.start).iter().zip(run(first)) {
                        own.set(a.get() * factor + offset);
                    }
                }
                Kind::Sum => even!(sum),
                Kind::Product => even!(<Lanes as Mul>::mul),
                Kind::Quotient => even!(<Lanes as Div>::div),
                Kind::UnevenSum => uneven!(sum),
                Kind::UnevenProduct => uneven!(<Lanes as Mul>::mul),
                Kind::UnevenQuotient => uneven!(<Lanes as Div>::div),
                Kind::Other => return Some(it),
            }
        }
        None
    }
}
