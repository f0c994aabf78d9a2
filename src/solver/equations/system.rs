//! A tissue's equations, ready to be evaluated.

use std::sync::Arc;

use super::Frame;
use super::nodes::{Nodes, Rows};
use super::writer::Writer;
use crate::model::{Conditions, Law, Property};
use crate::solver::fault::Fault;
use crate::solver::graph::{Applied, Builder, Graph, Node, Recorded};
use crate::solver::laws::{FieldLaw, GrowthFactor, Role, Scope, Softening};
use crate::solver::layout::{LOG_RADIUS, Layout, Place};
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, NODES, vectorised};

/// The ways in which equations can differ from those that a run is solved with.
#[derive(Clone, Default)]
pub(crate) struct Variant {
    /// What stands in for the laws that were not saved, by name.
    pub(crate) recorded: Vec<(Arc<str>, Recorded)>,
    /// Whether c is an unknown even if it has a closed form.
    pub(crate) solves_for_c: bool,
    /// Whether a held core has a share at each node, as in files of format 2.
    pub(crate) has_no_cores: bool,
}

pub(crate) struct Equations {
    pub(crate) frame: Frame,
    pub(crate) mesh: Mesh,
    pub(crate) layout: Arc<Layout>,
    pub(crate) scope: Scope,
    pub(crate) graph: Graph,
    pub(crate) nodes: Nodes,
    /// The node for each input, by its index.
    pub(crate) inputs: Vec<Node>,
    /// The name and the node of each law that is not a formula.
    pub(crate) functions: Vec<(Arc<str>, Node)>,
    /// L, and the time that c takes to turn over, if there is a growth factor.
    pub(crate) diffusion_length: Option<f64>,
    pub(crate) turnover_time: f64,
    pub(crate) is_closed_form: bool,
    /// The rows for a tissue that is held still, and for one that moves.
    pub(crate) rows: [Arc<Rows>; 2],
    guesses: Vec<(Place, Node)>,
    /// Laws are given a time within these bounds, so that they stay on this side of a switch.
    pub(crate) clock: (f64, f64),
    /// The point of the last evaluation.
    pub(crate) time: f64,
    pub(crate) radius: f64,
}

impl Equations {
    pub(crate) fn new(
        frame: Frame,
        mesh: Mesh,
        conditions: &Arc<Conditions>,
        softening: Softening,
    ) -> Result<Self, Fault> {
        Self::variant(frame, mesh, conditions, softening, &Variant::default())
    }

    pub(crate) fn variant(
        frame: Frame,
        mesh: Mesh,
        conditions: &Arc<Conditions>,
        softening: Softening,
        variant: &Variant,
    ) -> Result<Self, Fault> {
        conditions.check_complete()?;
        let mut scope = Scope::new(conditions.clone(), softening, frame.stress_unit);
        scope.regrowing = frame.regrowing;
        scope
            .thresholds
            .iter_mut()
            .for_each(|it| it.is_core &= !variant.has_no_cores);
        let builder = Builder::default();
        let mut writer = Writer {
            builder: &builder,
            frame: &frame,
            scope: &scope,
            recorded: &variant.recorded,
            is_closed_form: false,
            layout: Layout::default(),
            rows: Vec::new(),
            functions: Vec::new(),
            inputs: vec![builder.constant(0.0).node; scope.inputs.len()],
        };
        let length = conditions.law(Property::DiffusionLength);
        let length = length.map(|_| writer.constant(Property::DiffusionLength));
        let (length, turnover_time) = (length.transpose()?, writer.constant(Property::Turnover)?);
        let is_solved = turnover_time > 0.0 || frame.hole > 0.0 || variant.solves_for_c;
        let closed_form = length.filter(|_| !is_solved);
        writer.is_closed_form = closed_form.is_some();
        let factor = length.filter(|_| is_solved).zip(Some(turnover_time));
        let nodes = writer.write(factor, mesh.borders.len() - 1)?;
        let (layout, rows, inputs) = (writer.layout, writer.rows, writer.inputs);
        let functions = writer.functions;
        let graph = builder.finish(closed_form.map(|length| (frame.geometry, length)));
        let outline = Arc::new(graph.outline());
        let guess = |(place, _)| {
            let row = rows.iter().find(|row| row.place == place)?;
            Some((place, row.guess?))
        };
        Ok(Self {
            rows: [false, true]
                .map(|moves| Rows::new((&graph, &outline), &layout, &rows, &nodes, moves).into()),
            guesses: layout.iter().filter_map(guess).collect(),
            frame,
            mesh,
            layout: Arc::new(layout),
            scope,
            graph,
            nodes,
            inputs,
            functions,
            diffusion_length: length,
            turnover_time,
            is_closed_form: closed_form.is_some(),
            clock: (f64::NEG_INFINITY, f64::INFINITY),
            time: 0.0,
            radius: frame.start_radius,
        })
    }

    /// Moves to a point, at which nodes can then be worked out as they are wanted.
    #[inline(always)]
    pub(crate) fn load(&mut self, time: f64, unknowns: &[Lanes], rates: Option<&[Lanes]>) {
        self.time = time.max(self.clock.0).min(self.clock.1);
        self.radius = self.frame.start_radius * unknowns[0][LOG_RADIUS].exp();
        let size = (&*self.layout, self.mesh.len());
        self.graph.load(size, self.time, unknowns, rates);
    }

    /// Puts F in `residual`. Without `rates` the tissue is held still, and what has a history has none.
    pub(crate) fn evaluate(
        &mut self,
        time: f64,
        unknowns: &[Lanes],
        rates: Option<&[Lanes]>,
        residual: &mut [Lanes],
    ) -> Result<(), Fault> {
        vectorised(
            #[inline(always)]
            || self.find_residual(time, unknowns, rates, residual),
        )
    }

    #[inline(always)]
    fn find_residual(
        &mut self,
        time: f64,
        unknowns: &[Lanes],
        rates: Option<&[Lanes]>,
        residual: &mut [Lanes],
    ) -> Result<(), Fault> {
        self.load(time, unknowns, rates);
        if !self.radius.is_normal() {
            return Err(Fault::inadmissible());
        }
        let which = usize::from(rates.is_some());
        let (rows, shape) = (&self.rows[which], self.layout.shape());
        self.graph.evaluate(&self.mesh, which, &rows.order)?;
        residual[..shape.head].fill(Lanes::ZERO);
        for (index, row) in rows.whole.iter().enumerate() {
            residual[index / NODES][index % NODES] = self.graph.number(*row);
        }
        for (place, own) in residual[shape.head..]
            .chunks_exact_mut(shape.blocks)
            .enumerate()
        {
            for (values, row) in own.iter_mut().zip(&rows.blocks) {
                *values = self.graph.at(*row, place);
            }
        }
        if rates.is_none() {
            for (place, _) in self.layout.iter().filter(|(_, known)| known.evolves()) {
                self.layout.update(residual, place, |_, _| Lanes::ZERO);
            }
        }
        let total = residual.iter().fold(Lanes::ZERO, |sum, row| sum + *row);
        match total.is_finite() {
            true => Ok(()),
            false => Err(Fault::inadmissible()),
        }
    }

    /// Evaluates everything at `unknowns`, as if nothing were changing, and gives F.
    pub(crate) fn at_rest(&mut self, time: f64, unknowns: &[Lanes]) -> Result<Vec<Lanes>, Fault> {
        let still = vec![Lanes::ZERO; unknowns.len()];
        let mut residual = still.clone();
        self.evaluate(time, unknowns, Some(&still), &mut residual)?;
        Ok(residual)
    }

    /// Works out `nodes` at the last point, if they were not needed for its residual.
    pub(crate) fn complete(&mut self, nodes: &[Node]) -> Result<(), Fault> {
        self.graph.complete(&self.mesh, nodes)
    }

    /// Gives a first guess to the unknowns at `places`, for those that have one.
    pub(crate) fn guess(&mut self, time: f64, unknowns: &mut [Lanes], places: &[Place]) {
        for (place, node) in self.guesses.clone() {
            if places.contains(&place) {
                self.load(time, unknowns, None);
                if self.complete(&[node]).is_ok() && self.graph.peak(node).is_finite() {
                    let guess = |element: usize, _| self.graph.at(node, element);
                    self.layout.update(unknowns, place, guess);
                }
            }
        }
    }

    /// A law that reads these equations without being part of them.
    pub(crate) fn reader(&self, role: Role, law: &Law, scope: &Scope) -> Applied {
        let law = FieldLaw::new(role, law, scope);
        Applied::new(law, &self.inputs, self.is_closed_form, scope)
    }

    /// The cost of the last evaluation, counting one for an element of a plain tissue with a smooth formula.
    #[inline(always)]
    pub(crate) fn effort(&self) -> u64 {
        let (mut cuts, mut factor) = (0, 1);
        for law in self.graph.laws.iter().filter(|law| law.uses().has_fields()) {
            cuts += law.cuts.iter().map(|cuts| cuts.count()).sum::<usize>();
            factor = factor.max(if law.law.law.is_opaque() { 10 } else { 1 });
        }
        (factor * (self.mesh.len() * (self.layout.blocks.len() - 1) + 5 * cuts)) as u64
    }

    /// The steady profile of c in a tissue of this `radius` that has no hole, if there is a growth factor.
    pub(crate) fn steady_factor(&self, radius: f64) -> Option<GrowthFactor> {
        let (length, surface) = (
            self.diffusion_length?,
            self.graph.number(self.nodes.factor_surface),
        );
        Some(GrowthFactor::new(
            self.frame.geometry,
            length,
            radius,
            surface,
        ))
    }

    /// The closed form of c at the last point, if it has one.
    pub(crate) fn closed_form(&self) -> Option<GrowthFactor> {
        self.steady_factor(self.radius)
            .filter(|_| self.is_closed_form)
    }

    /// The law for `option`, unless it is a constant.
    pub(crate) fn law(&self, option: Property) -> Option<&Applied> {
        let mut laws = self.graph.laws.iter();
        laws.find(|law| law.law.property() == Some(option))
    }

    /// Whether any law passes `test`.
    pub(crate) fn any_law(&self, test: impl Fn(&FieldLaw) -> bool) -> bool {
        self.graph.laws.iter().any(|law| test(&law.law))
    }

    /// Whether a rate jumps with something that it can itself hold at the threshold.
    pub(crate) fn is_abrupt(&self) -> bool {
        self.any_law(|law| law.is_rate() && law.is_abrupt())
    }

    /// Whether a modulus or a load switches throughout the tissue at once.
    pub(crate) fn has_uniform_switch(&self) -> bool {
        self.any_law(|law| !law.is_rate() && !law.law.uses().has_fields() && law.switches())
    }

    /// The radius of the hole at the last point, or zero.
    pub(crate) fn hole_radius(&self) -> f64 {
        self.graph.number(self.nodes.hole_radius)
    }

    /// β, 1/K and μ at the last point, each as one number.
    #[inline(always)]
    pub(crate) fn fluidity(&self) -> f64 {
        self.graph.typical(self.nodes.fluidity)
    }

    #[inline(always)]
    pub(crate) fn compliance(&self) -> f64 {
        self.graph.typical(self.nodes.compliance)
    }

    #[inline(always)]
    pub(crate) fn shear_modulus(&self) -> f64 {
        self.graph.typical(self.nodes.shear_modulus)
    }
}
