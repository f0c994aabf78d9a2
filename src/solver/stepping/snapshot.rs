//! A tissue's unknowns at one instant, and carrying them across a sudden change.

use std::sync::Arc;

use super::balance::balance;
use super::{Limits, Resolution};
use crate::model::{Conditions, Tissue};
use crate::solver::equations::{Equations, Frame};
use crate::solver::fault::Fault;
use crate::solver::layout::{Layout, Quantity, Unknown};
use crate::solver::linear::NewtonMatrix;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::Lanes;
use crate::solver::regions::Profiles;
use crate::solver::tuning::{LOST_CENTRE, THINNEST_REGION};

/// All that is needed to carry on from one instant.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub(crate) time: f64,
    pub(crate) conditions: Arc<Conditions>,
    pub(crate) mesh: Mesh,
    pub(crate) layout: Arc<Layout>,
    pub(crate) unknowns: Vec<Lanes>,
}

impl Snapshot {
    /// The tissue before any load, and before its fields have their first values.
    pub(crate) fn at_start(tissue: &Tissue, frame: &Frame, middle: f64) -> Self {
        let whole = [Quantity::Size, Quantity::Lag, Quantity::Radius].map(Quantity::name);
        let layout = Layout::of_names(&whole, &[Quantity::Stress.name()]);
        let mesh = frame.mesh(middle);
        Self {
            time: tissue.start_time(),
            conditions: tissue.conditions().clone(),
            unknowns: vec![Lanes::ZERO; layout.shape().len(mesh.len())],
            layout: Arc::new(layout),
            mesh,
        }
    }

    /// Takes the mesh and the layout of the equations that `unknowns` belong to.
    pub(crate) fn record(&mut self, equations: &Equations, unknowns: Vec<Lanes>) {
        (self.mesh, self.layout) = (equations.mesh.clone(), equations.layout.clone());
        self.unknowns = unknowns;
    }

    /// Its unknowns as `equations` lay them out, with a guess for any that are new.
    pub(crate) fn unknowns_for(&self, equations: &mut Equations) -> Vec<Lanes> {
        let (mut unknowns, lacking) = equations.layout.adopt(&self.layout, &self.unknowns);
        equations.guess(self.time, &mut unknowns, &lacking);
        unknowns
    }

    pub(super) fn adopt(&mut self, layout: Layout) {
        self.unknowns = layout.adopt(&self.layout, &self.unknowns).0;
        self.layout = Arc::new(layout);
    }

    /// Drops the unknowns that are not `kept`, so that they are guessed afresh.
    pub(super) fn retain(&mut self, kept: impl Fn(&Unknown) -> bool) {
        let mut layout = (*self.layout).clone();
        layout.whole.retain(&kept);
        layout.blocks.retain(&kept);
        self.adopt(layout);
    }

    /// Balances the tissue under `equations`, and refines their mesh until it resolves this instant.
    pub(crate) fn adapt(
        &mut self,
        equations: &mut Equations,
        matrix: &mut NewtonMatrix,
        resolution: &mut Resolution,
    ) -> Result<(), Fault> {
        let mut unknowns = self.unknowns_for(equations);
        loop {
            balance(equations, matrix, self.time, &mut unknowns)?;
            equations.at_rest(self.time, &unknowns)?;
            Limits::check_centre(equations, resolution.duration)?;
            resolution.observe(equations);
            resolution.measure(equations, &unknowns);
            resolution.search(equations, true)?;
            if !resolution.plan(equations, &unknowns, false) {
                Limits::of_fields(equations, &unknowns, resolution).map_or(Ok(()), Err)?;
                self.record(equations, unknowns);
                return Ok(());
            }
            equations.mesh.apply(&resolution.plan);
            Mesh::transfer(&resolution.plan, equations.layout.shape(), &mut unknowns);
        }
    }

    /// Moves to a mesh that is about as fine, on which s goes by mass and new regions start at `more`.
    /// Gives whether a region has become too thin to keep.
    pub(crate) fn regrid(&mut self, middle: f64, more: &[f64]) -> bool {
        let (edges, dimension) = (self.mesh.edges(), self.mesh.dimension);
        let mesh = (&edges[..], &self.mesh.borders[..]);
        let profiles = Profiles::new(&self.layout, &self.unknowns, mesh, dimension);
        let all = self.mesh.borders.iter().chain(more);
        let mut borders: Vec<f64> = all.map(|border| profiles.by_mass(*border)).collect();
        borders.sort_by(f64::total_cmp);
        let (mut has_lost, mut has_lost_centre) = (false, false);
        borders.dedup_by(|outer, inner| {
            let is_central = *inner == 0.0;
            let is_thin = *outer - *inner < THINNEST_REGION * if is_central { 1.0 } else { *outer };
            has_lost |= is_thin && (!is_central || more.is_empty());
            has_lost_centre |= is_thin && is_central;
            if is_thin && *outer == 1.0 {
                *inner = 1.0;
            }
            is_thin
        });
        let mut edges = profiles.edges_by_mass();
        edges.retain(|edge| !has_lost_centre || *edge == 0.0 || *edge > LOST_CENTRE);
        let mesh = Mesh::new(&borders, middle, dimension).refined_to(&edges);
        (self.unknowns, self.mesh) = (profiles.on(&mesh), mesh);
        has_lost
    }
}
