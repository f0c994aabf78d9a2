//! The derivative of one node in its own operands, in one element.

use super::operators::{Linked, Operand};
use super::{Graph, Node, Operation};
use crate::model::{Binary, Input, Unary};
use crate::solver::fault::Fault;
use crate::solver::laws::Response;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, Matrix};

/// A derivative: a matrix that mixes the nodes, or else a factor at each.
pub(super) type Partial<'a> = Result<&'a Matrix, Lanes>;

/// Room for the derivatives of one node.
#[derive(Default)]
pub(super) struct Partials {
    factors: [Lanes; 2],
    matrices: [Matrix; 2],
    response: Response,
    pub(super) linked: Linked,
}

impl Graph {
    /// Finds the derivatives of `node` at the last evaluation. Those of a law in time are left out unless `in_time`.
    #[inline(always)]
    pub(super) fn linearise(
        &mut self,
        node: Node,
        (mesh, place): (&Mesh, usize),
        in_time: bool,
        partials: &mut Partials,
    ) -> Result<(), Fault> {
        let step = &self.steps[node.0];
        let [a, b] = step.operands;
        partials.factors = match step.operation {
            Operation::Line([factor, _]) => [Lanes::splat(factor); 2],
            Operation::Sum(weight, [factor, _]) => {
                [Lanes::splat(factor), Lanes::splat(factor * weight)]
            }
            Operation::Product([factor, _]) => {
                [self.at(b, place) * factor, self.at(a, place) * factor]
            }
            Operation::Quotient([factor, _]) => {
                let inverse = 1.0 / self.at(b, place);
                [
                    inverse * factor,
                    self.at(a, place) * inverse * (inverse * -factor),
                ]
            }
            Operation::Binary(function) => binary(
                function,
                self.at(a, place),
                self.at(b, place),
                self.at(node, place),
            ),
            Operation::Unary(Unary::Exp) => [self.at(node, place); 2],
            Operation::Unary(function) => {
                [unary(function, self.at(a, place), self.at(node, place)); 2]
            }
            Operation::Root => {
                [self.at(node, place) / (self.at(a, place) * f64::from(mesh.dimension)); 2]
            }
            Operation::Across(operator) => {
                let operand = |node: Node| Operand {
                    values: &self.values[node.0 * self.elements..],
                    mask: self.steps[node.0].mask,
                };
                let (operands, matrices) = ([operand(a), operand(b)], &mut partials.matrices);
                let edges = &self.edges[node.0 * (self.elements + 1)..];
                partials.linked = operator.linearise((mesh, place), operands, edges, matrices);
                return Ok(());
            }
            Operation::Law(law) => {
                return self.respond(law, place, in_time, &mut partials.response);
            }
            _ => return Ok(()),
        };
        Ok(())
    }

    fn respond(
        &mut self,
        law: usize,
        place: usize,
        in_time: bool,
        response: &mut Response,
    ) -> Result<(), Fault> {
        self.with_laws(|graph, laws| {
            let law = &mut laws[law];
            if law.recorded.is_some() {
                return Ok(());
            }
            law.gather(graph, place);
            let used = law.given[..law.used].iter().copied();
            let wanted = used.filter(|input| in_time || *input != Input::Time);
            let (inputs, cuts) = (&mut law.inputs, &law.cuts[place]);
            law.law.respond(inputs, cuts, wanted.collect(), response)
        })
    }

    /// The derivative of the `operation` that was last linearised, in one of its operands.
    #[inline(always)]
    pub(super) fn partial<'a>(
        &self,
        operation: Operation,
        operand: usize,
        partials: &'a Partials,
    ) -> Partial<'a> {
        match operation {
            Operation::Across(_) => Ok(&partials.matrices[operand]),
            Operation::Law(law) if self.laws[law].recorded.is_some() => Err(Lanes::ZERO),
            Operation::Law(law) => partials.response.to(self.laws[law].given[operand]),
            _ => Err(partials.factors[operand]),
        }
    }
}

#[inline(never)]
fn unary(function: Unary, x: Lanes, own: Lanes) -> Lanes {
    x.zip(own, |x, own| function.slope(x, own))
}

#[inline(never)]
fn binary(function: Binary, x: Lanes, y: Lanes, own: Lanes) -> [Lanes; 2] {
    let both = |i: usize| function.slopes(x[i], y[i], own[i]);
    [Lanes::from_fn(|i| both(i).0), Lanes::from_fn(|i| both(i).1)]
}
