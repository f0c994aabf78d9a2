//! The round tissue, read on the mesh of a mode.

use std::sync::Arc;

use super::plan::{Plan, refusal};
use super::point::{Laws, Nature, Profile, Shell};
use crate::model::{Conditions, Input, Reach};
use crate::solver::State;
use crate::solver::equations::{Equations, Frame};
use crate::solver::fault::Fault;
use crate::solver::graph::Node;
use crate::solver::laws::{Inputs, Softening};
use crate::solver::layout::{Layout, Place, Quantity};
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, NODES, basis};
use crate::solver::trajectory::{Segment, Steps, Trajectory};

/// The round solver's numbers at one instant.
#[derive(Clone)]
pub(super) struct Moment {
    pub(super) frame: Frame,
    pub(super) conditions: Arc<Conditions>,
    pub(super) softening: Softening,
    /// The time that laws are given.
    pub(super) time: f64,
    pub(super) borders: Vec<f64>,
    pub(super) edges: Vec<f64>,
    pub(super) layout: Arc<Layout>,
    pub(super) unknowns: Vec<Lanes>,
}

impl Moment {
    /// The tissue when `elapsed` of a `segment` has passed.
    pub(super) fn during(trajectory: &Trajectory, segment: &Segment, elapsed: f64) -> Self {
        let steps = Steps::holding(&segment.steps, elapsed);
        let (first, last) = segment.clock;
        Self {
            frame: trajectory.frame,
            conditions: segment.conditions.clone(),
            softening: trajectory.level.softening(),
            time: (segment.start + elapsed).max(first).min(last),
            borders: segment.borders.clone(),
            edges: steps.edges.clone(),
            layout: segment.layout.clone(),
            unknowns: steps.at(elapsed),
        }
    }

    pub(super) fn of_state(state: &State) -> Result<Self, Fault> {
        let state = &*state.contents;
        let (frame, conditions) = (state.frame, state.scope.conditions.clone());
        let equations = Equations::new(frame, state.mesh.clone(), &conditions, state.softening)?;
        Ok(Self {
            frame,
            conditions,
            softening: state.softening,
            time: state.clock,
            borders: state.mesh.borders.clone(),
            edges: state.mesh.edges(),
            layout: equations.layout,
            unknowns: state.unknowns.clone(),
        })
    }
}

/// The round tissue at one instant.
#[derive(Clone)]
pub(super) struct Base {
    pub(super) shells: Vec<Shell>,
    /// The same at r = R, with no gradients.
    pub(super) surface: Shell,
    pub(super) radius: f64,
    /// The mean of γ by mass, and of J_e.
    pub(super) mean_growth: f64,
    pub(super) mean_volume: f64,
}

impl Base {
    /// The same tissue with `factor` times its shear strain.
    pub(super) fn strained(mut self, factor: f64) -> Self {
        for shell in self.shells.iter_mut().chain([&mut self.surface]) {
            shell.log_ratio.values = shell.log_ratio.values * factor;
            shell.log_ratio.gradient = shell.log_ratio.gradient * factor;
        }
        self
    }

    /// What species need the rates of at fixed s: in each element, r and then the plan's fields.
    pub(super) fn watched(&self, plan: &Plan) -> Vec<Lanes> {
        let mut watched = Vec::new();
        for shell in &self.shells {
            watched.push(shell.position);
            watched.extend(plan.fields.iter().map(|(input, _)| shell.inputs[*input]));
        }
        watched
    }
}

/// The round equations and the laws, under one set of conditions and on one mesh.
pub(super) struct Round<'a> {
    pub(super) plan: &'a Plan,
    pub(super) equations: Equations,
    pub(super) laws: Laws,
}

fn trace(values: Lanes, end: usize) -> f64 {
    basis().ends[end].dot(values - values[0]) + values[0]
}

/// The gradient of a `profile`, which takes in the small steps between elements and any to its value at the `surface`.
fn gradient(shells: &[Shell], profile: &[Lanes], surface: Option<f64>, place: usize) -> Lanes {
    let own = profile[place];
    let mut slope = basis().derivative.times(own - own[0]);
    if place > 0 {
        slope += basis().lifts[0] * (0.5 * (trace(own, 0) - trace(profile[place - 1], 1)));
    }
    let beyond = profile.get(place + 1).map(|next| trace(*next, 0));
    if let Some(edge) = beyond.map(|it| 0.5 * (it + trace(own, 1))).or(surface) {
        slope += basis().lifts[1] * (edge - trace(own, 1));
    }
    slope / shells[place].thickness
}

impl<'a> Round<'a> {
    pub(super) fn new(plan: &'a Plan, moment: &Moment, edges: &[f64]) -> Result<Self, Fault> {
        let frame = moment.frame;
        let mesh = Mesh::with_edges(edges, &moment.borders, 0.5, frame.geometry.dimension());
        let equations = Equations::new(frame, mesh, &moment.conditions, moment.softening)?;
        Ok(Self {
            plan,
            laws: Laws::new(plan, &equations),
            equations,
        })
    }

    pub(super) fn mesh(&self) -> &Mesh {
        &self.equations.mesh
    }

    /// Moves to a `moment`, at which the round equations' nodes can then be worked out. Gives their unknowns.
    pub(super) fn load(&mut self, moment: &Moment) -> Result<Vec<Lanes>, Fault> {
        let (layout, mesh) = (&self.equations.layout, &self.equations.mesh);
        let mut unknowns = vec![Lanes::ZERO; layout.shape().len(mesh.len())];
        for (place, unknown) in layout.iter() {
            let lacking = || refusal("a run whose numbers do not fit its settings", "");
            let from = moment.layout.named(&unknown.name).ok_or_else(lacking)?;
            let given = |element: usize| moment.layout.get(&moment.unknowns, from, element);
            layout.update(&mut unknowns, place, |element, _| match from {
                Place::Whole(_) => given(0),
                Place::Block(_) => Mesh::read(&moment.edges, given, mesh.elements[element].s),
            });
        }
        self.equations.load(moment.time, &unknowns, None);
        Ok(unknowns)
    }

    pub(super) fn base(&mut self, moment: &Moment) -> Result<Base, Fault> {
        let unknowns = self.load(moment)?;
        let (nodes, scope) = (&self.equations.nodes, &self.equations.scope);
        let is_given = |input: &&Input| input.reach() <= Reach::Composition;
        let given: Vec<Input> = scope.inputs.iter().filter(is_given).copied().collect();
        let mut wanted = vec![
            nodes.position,
            nodes.weight,
            nodes.density,
            nodes.log_spread,
            nodes.log_ratio,
            nodes.dilation,
            nodes.unswollen_radius,
            nodes.drift,
            nodes.overall_growth,
            nodes.factor_surface,
        ];
        wanted.extend(nodes.lag);
        wanted.extend(nodes.species.iter().map(|species| species.surface));
        wanted.extend(given.iter().map(|it| self.equations.inputs[it.index()]));
        self.equations.complete(&wanted)?;

        let mut shells: Vec<Shell> = (0..self.mesh().len())
            .map(|place| self.shell(place, &given))
            .collect();
        let surface = self.surface(&shells[shells.len() - 1], &given, &unknowns);
        self.join(&mut shells, &surface);
        let Equations { graph, nodes, .. } = &self.equations;
        let radius = self.equations.radius;
        Ok(Base {
            shells,
            surface,
            radius,
            mean_growth: graph.number(nodes.overall_growth),
            mean_volume: (radius / graph.number(nodes.unswollen_radius))
                .powf(moment.frame.dimension()),
        })
    }

    fn shell(&self, place: usize, given: &[Input]) -> Shell {
        let Equations { graph, nodes, .. } = &self.equations;
        let (element, d) = (
            &self.mesh().elements[place],
            self.equations.frame.dimension(),
        );
        let at = |node: Node| graph.at(node, place);
        let flat = |values: Lanes| Profile {
            values,
            gradient: Lanes::ZERO,
        };
        let mut inputs = Inputs::zeros(self.equations.inputs.len());
        for &input in given {
            inputs[input] = at(self.equations.inputs[input.index()]);
        }
        let position = at(nodes.position);
        if let Some(profile) = self.equations.closed_form() {
            inputs[Input::GrowthFactor] = profile.fraction(position) * profile.surface;
        }
        // J_g = λ hᵈ/J_e.
        let log_growth = nodes.lag.map_or(Lanes::ZERO, |lag| {
            at(lag) * d + at(nodes.log_spread) + at(nodes.log_ratio)
                - (at(nodes.dilation) + 1.0).ln()
        });
        let packing = at(nodes.weight) / at(nodes.log_spread).exp();
        Shell {
            position,
            thickness: position * packing * element.width_over_s,
            flow: at(nodes.drift) / element.width_over_s,
            end_flows: [0.0; 2],
            density: at(nodes.density)[0],
            stress: flat(at(nodes.stress)),
            log_ratio: flat(at(nodes.log_ratio)),
            log_growth: flat(log_growth),
            inputs,
            gradients: Vec::new(),
        }
    }

    fn surface(&self, outermost: &Shell, given: &[Input], unknowns: &[Lanes]) -> Shell {
        let Equations {
            graph,
            nodes,
            layout,
            ..
        } = &self.equations;
        let (mut shell, outer) = (outermost.clone(), |it: Lanes| Lanes::splat(trace(it, 1)));
        for profile in [
            &mut shell.stress,
            &mut shell.log_ratio,
            &mut shell.log_growth,
        ] {
            profile.values = outer(profile.values);
        }
        for &input in given {
            shell.inputs[input] = outer(shell.inputs[input]);
        }
        shell.position = Lanes::splat(self.equations.radius);
        shell.inputs[Input::Position] = shell.position;
        shell.inputs[Input::GrowthFactor] = Lanes::splat(graph.number(nodes.factor_surface));
        for species in &nodes.species {
            shell.inputs[species.input] = match layout.find(Quantity::Surface(species.input)) {
                Some(inside) => layout.get(unknowns, inside, 0),
                None => Lanes::splat(graph.number(species.surface)),
            };
        }
        shell.gradients = vec![[Lanes::ZERO; 2]; self.plan.fields.len()];
        shell
    }

    /// Fills in what depends on an element's neighbours.
    fn join(&self, shells: &mut [Shell], surface: &Shell) {
        let parts: [fn(&mut Shell) -> &mut Profile; 3] = [
            |shell| &mut shell.stress,
            |shell| &mut shell.log_ratio,
            |shell| &mut shell.log_growth,
        ];
        for part in parts {
            let profile: Vec<Lanes> = shells.iter_mut().map(|it| part(it).values).collect();
            for place in 0..shells.len() {
                part(&mut shells[place]).gradient = gradient(shells, &profile, None, place);
            }
        }
        for (&(input, _), nature) in self.plan.fields.iter().zip(&self.laws.natures) {
            let profile: Vec<Lanes> = shells.iter().map(|it| it.inputs[input]).collect();
            let outside = (*nature != Nature::Carried).then(|| surface.inputs[input][NODES - 1]);
            for place in 0..shells.len() {
                let both = [None, outside].map(|end| gradient(shells, &profile, end, place));
                shells[place].gradients.push(both);
            }
        }
        for (place, pair) in self.mesh().elements.windows(2).enumerate() {
            if !pair[0].at_border[1] {
                let speed = 0.5 * trace(shells[place].flow, 1) * pair[0].width()
                    + 0.5 * trace(shells[place + 1].flow, 0) * pair[1].width();
                shells[place].end_flows[1] = speed / pair[0].width();
                shells[place + 1].end_flows[0] = speed / pair[1].width();
            }
        }
    }
}
