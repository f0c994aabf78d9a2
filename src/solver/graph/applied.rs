//! A law tied to the nodes that give its inputs.

use super::{Graph, Node};
use crate::model::Input;
use crate::solver::fault::Fault;
use crate::solver::laws::{Cuts, FieldLaw, GrowthFactor, InputSet, Inputs, Scope};
use crate::solver::mesh::Mesh;
use crate::solver::numeric::Lanes;

const UNIFORM: usize = 0;
const VARYING: usize = 1;

/// What a law that could not be saved gave in each element, and how fast that was changing.
#[derive(Clone, Default)]
pub(crate) struct Recorded {
    pub(crate) values: Vec<Lanes>,
    pub(crate) rates: Vec<Lanes>,
}

pub(crate) struct Applied {
    pub(crate) law: FieldLaw,
    /// The node that has its values, if it is part of the graph.
    pub(crate) node: Node,
    /// The inputs that it is given, and their nodes. Its values depend on the first `used`.
    pub(super) given: Vec<Input>,
    pub(super) operands: Vec<Node>,
    pub(super) used: usize,
    /// The index and the node of each of those: the uniform ones, and then the rest.
    sources: [Vec<(usize, Node)>; 2],
    /// The inputs in the element that they were last gathered for.
    pub(crate) inputs: Inputs,
    /// Where it switches in each element, and how closely in s to place that.
    pub(crate) cuts: Vec<Cuts>,
    pub(super) resolution: f64,
    pub(crate) recorded: Option<Recorded>,
}

impl Applied {
    /// `nodes` has the node for each input. With a closed form, that for c is its value at the surface.
    pub(crate) fn new(law: FieldLaw, nodes: &[Node], is_closed_form: bool, scope: &Scope) -> Self {
        let mut used = law.law.uses();
        let mut known = InputSet::of(Input::Time).with(Input::Radius);
        if used.has_fields() {
            known = known.with(Input::Position);
        }
        if is_closed_form && used.has(Input::GrowthFactor) {
            used = used.with(Input::Position).with(Input::Radius);
        }
        let others = known.iter().filter(|input| !used.has(*input));
        let given: Vec<Input> = used.iter().chain(others).collect();
        let sources = |are_fields: bool| {
            let inputs = given
                .iter()
                .filter(|it| InputSet::of(**it).has_fields() == are_fields);
            inputs.map(|it| (it.index(), nodes[it.index()])).collect()
        };
        Self {
            sources: [false, true].map(sources),
            resolution: scope.cut_resolution(&law),
            law,
            node: Node::default(),
            operands: given.iter().map(|input| nodes[input.index()]).collect(),
            given,
            used: used.iter().count(),
            inputs: Inputs::zeros(nodes.len()),
            cuts: Vec::new(),
            recorded: None,
        }
    }

    #[inline(always)]
    pub(crate) fn uses(&self) -> InputSet {
        self.law.law.uses()
    }

    /// Each input that it is given, with its node.
    pub(crate) fn given(&self) -> impl Iterator<Item = (Input, Node)> {
        self.given
            .iter()
            .copied()
            .zip(self.operands.iter().copied())
    }

    #[inline(always)]
    pub(crate) fn is_cut(&self, place: usize) -> bool {
        self.cuts.get(place).is_some_and(Cuts::any)
    }

    /// Takes the inputs for the element at `place`.
    #[inline(always)]
    pub(crate) fn gather(&mut self, graph: &Graph, place: usize) {
        self.gather_some(graph, UNIFORM, place);
        self.gather_some(graph, VARYING, place);
    }

    #[inline(always)]
    fn gather_some(&mut self, graph: &Graph, sources: usize, place: usize) {
        for &(index, node) in &self.sources[sources] {
            self.inputs.set(index, graph.at(node, place));
        }
    }

    /// Puts its values in every element into the `graph` that it is part of.
    #[inline(always)]
    pub(super) fn work_out(&mut self, graph: &mut Graph, mesh: &Mesh) -> Result<(), Fault> {
        self.prepare(graph);
        for place in 0..graph.count(self.node) {
            let values = self.project(graph, mesh, place)?;
            graph.values[self.node.0 * graph.elements + place] = values;
        }
        Ok(())
    }

    /// Tells the law what it needs to know of the tissue as a whole.
    #[inline(always)]
    pub(super) fn prepare(&mut self, graph: &Graph) {
        self.gather_some(graph, UNIFORM, 0);
        let node_for = |wanted: Input| {
            let place = self.given.iter().position(|input| *input == wanted);
            place.map(|place| self.operands[place])
        };
        if let Some((geometry, length)) = graph.closed_form
            && self.uses().has(Input::GrowthFactor)
            && let Some((surface, radius)) =
                node_for(Input::GrowthFactor).zip(node_for(Input::Radius))
        {
            let (radius, surface) = (graph.number(radius), graph.number(surface));
            self.law.growth_factor = Some(GrowthFactor::new(geometry, length, radius, surface));
        }
        for input in self.law.delicate_inputs().iter() {
            let size = node_for(input).map_or(0.0, |node| graph.peak(node));
            self.law.note_size(input, size);
        }
    }

    /// The law's values in the element at `place`, once it has been prepared.
    #[inline(always)]
    pub(crate) fn project(
        &mut self,
        graph: &Graph,
        mesh: &Mesh,
        place: usize,
    ) -> Result<Lanes, Fault> {
        if self.cuts.len() != mesh.len() {
            self.cuts.resize(mesh.len(), Cuts::default());
        }
        if let Some(recorded) = &self.recorded {
            return Ok(recorded.values[place]);
        }
        self.gather_some(graph, VARYING, place);
        let resolution = self.resolution / mesh.elements[place].width();
        let values = self
            .law
            .project(&mut self.inputs, resolution, &mut self.cuts[place]);
        // A law is not to blame for a trial state that makes no sense.
        values.map_err(|fault| match self.inputs.is_finite() {
            true => fault,
            false => Fault::inadmissible(),
        })
    }
}
