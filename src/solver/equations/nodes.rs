//! The places in a graph that hold the residuals, and all else that is read from it.

use std::sync::Arc;

use super::fields::Species;
use super::writer::Row;
use crate::solver::graph::{Graph, Node, Outline};
use crate::solver::layout::{Layout, Place};

/// The residual of each unknown's equation, and every node that is evaluated with them.
#[derive(PartialEq)]
pub(crate) struct Rows {
    pub(crate) whole: Vec<Node>,
    pub(crate) blocks: Vec<Node>,
    pub(crate) order: Vec<Node>,
    /// With this, equal rows have derivatives of the same pattern.
    outline: Arc<Outline>,
}

/// The nodes that the rest of the solver reads. `shape`, `forces` and `growth` say what each is.
pub(crate) struct Nodes {
    pub(crate) position: Node,
    pub(crate) hole_radius: Node,
    pub(crate) compliance: Node,
    pub(crate) shear_modulus: Node,
    pub(crate) dilation: Node,
    pub(crate) log_ratio: Node,
    pub(crate) weight: Node,
    pub(crate) density: Node,
    pub(crate) swelling: Node,
    pub(crate) hole_swelling: Node,
    pub(crate) log_spread: Node,
    pub(crate) unswollen_radius: Node,
    pub(crate) stress: Node,
    pub(crate) shear: Node,
    pub(crate) shear_stress: Node,
    pub(crate) radial_stress: Node,
    pub(crate) load: Node,
    pub(crate) energy: Node,
    pub(crate) growth: Node,
    pub(crate) mean_growth: Node,
    pub(crate) overall_growth: Node,
    pub(crate) drift: Node,
    pub(crate) compaction: Node,
    pub(crate) fluidity: Node,
    pub(crate) anisotropy: Node,
    pub(crate) relaxing: Node,
    pub(crate) lag: Option<Node>,
    /// r before any load, and c at the surface.
    pub(crate) first_position: Node,
    pub(crate) factor_surface: Node,
    pub(crate) species: Vec<Species>,
}

impl Rows {
    pub(crate) fn at(&self, place: Place) -> Node {
        match place {
            Place::Whole(index) => self.whole[index],
            Place::Block(block) => self.blocks[block],
        }
    }

    pub(super) fn new(
        (graph, outline): (&Graph, &Arc<Outline>),
        layout: &Layout,
        rows: &[Row],
        nodes: &Nodes,
        moves: bool,
    ) -> Self {
        let (mut whole, mut blocks) = (Vec::new(), Vec::new());
        for (place, unknown) in layout.iter() {
            let row = rows.iter().filter(|row| row.place == place);
            let is_held = unknown.evolves() && !moves;
            let row = row.map(|row| if is_held { row.value } else { row.residual });
            match place {
                Place::Whole(_) => whole.extend(row),
                Place::Block(_) => blocks.extend(row),
            }
        }
        let always = [
            nodes.position,
            nodes.compliance,
            nodes.shear_modulus,
            nodes.dilation,
            nodes.load,
            nodes.hole_radius,
            nodes.factor_surface,
        ];
        let laws = graph.laws.iter().map(|law| law.node);
        let moving = [
            nodes.growth,
            nodes.overall_growth,
            nodes.fluidity,
            nodes.anisotropy,
        ];
        let others = moving.into_iter().chain(laws).filter(|_| moves);
        let species = nodes.species.iter().filter(|_| moves);
        let surfaces = species.flat_map(|it| [it.surface, it.resistance, it.reaction]);
        let results = whole.iter().chain(&blocks).copied().chain(always);
        let mut order = graph.needed_for(results.chain(surfaces).chain(others));
        order.retain(|node| !graph.is_given(*node));
        Self {
            order,
            outline: outline.clone(),
            whole,
            blocks,
        }
    }
}
