//! How fast each node of a graph changes, given how fast the unknowns do.

use super::operators::Linked;
use super::partials::Partials;
use super::{Graph, INWARD, Node, OUTWARD, Operation};
use crate::solver::fault::Fault;
use crate::solver::layout::Layout;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::Lanes;

/// The rate of change of some of a graph's nodes.
pub(crate) struct Tangent(Vec<Lanes>);

impl Tangent {
    pub(crate) fn at(&self, graph: &Graph, node: Node, place: usize) -> Lanes {
        self.0[graph.slot(node, place)]
    }
}

impl Graph {
    /// The rates of the nodes in `order`, which have been evaluated, as time passes and the unknowns change at `rates`.
    pub(crate) fn tangent(
        &mut self,
        (layout, mesh): (&Layout, &Mesh),
        order: &[Node],
        rates: &[Lanes],
    ) -> Result<Tangent, Fault> {
        let (mut changes, mut partials) =
            (vec![Lanes::ZERO; self.values.len()], Partials::default());
        let (mut at_surface, mut linked) = (vec![0.0; self.steps.len()], Vec::new());
        for &node in order {
            let step = self.steps[node.0];
            linked.clear();
            for place in 0..self.count(node) {
                let mut change = match step.operation {
                    Operation::Time => Lanes::ONE,
                    Operation::Unknown(unknown) => layout.get(rates, unknown, place),
                    Operation::Overall => Lanes::splat(at_surface[step.operands[0].0]),
                    Operation::Law(law) if let Some(recorded) = &self.laws[law].recorded => {
                        recorded.rates[place]
                    }
                    _ => Lanes::ZERO,
                };
                self.linearise(node, (mesh, place), true, &mut partials)?;
                let (operands, used) = self.operands(node);
                for (k, operand) in operands[..used].iter().enumerate() {
                    let given = changes[self.slot(*operand, place)];
                    let partial = self.partial(step.operation, k, &partials);
                    change += partial.map_or_else(|factor| factor * given, |mix| mix.times(given));
                }
                changes[self.slot(node, place)] = change;
                if let Operation::Across(_) = step.operation {
                    linked.push(partials.linked);
                }
            }
            if let Operation::Across(operator) = step.operation {
                let boundary = changes[self.slot(step.operands[1], 0)][0];
                let entering = f64::from(operator.has_boundary()) * boundary;
                at_surface[node.0] = self.pass_links(node, &linked, entering, &mut changes);
            }
        }
        Ok(Tangent(changes))
    }

    /// Adds to an operator's `changes` what comes through its links. Gives what it hands on at the surface.
    fn pass_links(
        &self,
        node: Node,
        linked: &[Linked],
        mut inward: f64,
        changes: &mut [Lanes],
    ) -> f64 {
        let operand = self.steps[node.0].operands[0];
        let mut outward = vec![0.0];
        for (place, linked) in linked.iter().enumerate() {
            let (handed, own) = (linked.handed[OUTWARD], changes[self.slot(operand, place)]);
            outward.push(handed.weights.dot(own) + handed.by_link[OUTWARD] * outward[place]);
        }
        for (place, linked) in linked.iter().enumerate().rev() {
            let (handed, own) = (linked.handed[INWARD], changes[self.slot(operand, place)]);
            changes[self.slot(node, place)] +=
                linked.by_link[OUTWARD] * outward[place] + linked.by_link[INWARD] * inward;
            inward = handed.weights.dot(own)
                + handed.by_link[OUTWARD] * outward[place]
                + handed.by_link[INWARD] * inward;
        }
        outward[linked.len()]
    }
}
