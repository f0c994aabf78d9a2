//! Setting fields at once from laws: at the start, or in a change.

use super::Snapshot;
use crate::model::{Input, Kind, Law, Own};
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::graph::Applied;
use crate::solver::laws::{Cuts, Role};
use crate::solver::layout::{Place, Quantity, Unknown};
use crate::solver::level::Level;
use crate::solver::mesh::{Mesh, Remesh};
use crate::solver::numeric::{Lanes, basis};
use crate::solver::tuning::{
    EVOLVING_CARE, LEAST_SIZE, MOST_ELEMENTS, MOST_REGIONS, SAME_BORDER, SPECIES_JUMP_WIDTH,
};

/// A law, and the field that takes its values.
pub(super) struct Assignment<'a> {
    pub(super) field: &'a Own,
    pub(super) role: Role,
    pub(super) law: &'a Law,
}

/// An assignment's law, with the blocks that hold its inputs as they were before.
struct Pending {
    law: Applied,
    before: Vec<(Input, Place)>,
}

impl Snapshot {
    /// Makes all the `assignments` at once. `equations` must be at this snapshot, with all that the laws need.
    pub(super) fn assign(
        &mut self,
        equations: &mut Equations,
        assignments: &[Assignment<'_>],
        level: Level,
    ) -> Result<(), Fault> {
        // The inputs go along as further blocks, so that they follow every change of mesh.
        let (scope, mut layout) = (equations.scope.sharp(), (*self.layout).clone());
        let (mut pending, mut nodes) = (Vec::new(), Vec::new());
        for Assignment { role, law, .. } in assignments {
            let mut law = equations.reader(role.clone(), law, &scope);
            equations.graph.provide_for(&equations.mesh, &mut law)?;
            law.gather(&equations.graph, 0);
            law.inputs[Input::Time] = Lanes::splat(self.time);
            let mut before = Vec::new();
            for (input, node) in law
                .given()
                .filter(|(_, node)| !equations.graph.is_uniform(*node))
            {
                before.push((input, Place::Block(layout.blocks.len())));
                nodes.push((Place::Block(layout.blocks.len()), node));
                layout
                    .blocks
                    .push(Unknown::named(&format!("input {}", nodes.len())));
            }
            pending.push(Pending { law, before });
        }
        self.adopt(layout);
        for (place, node) in nodes {
            let values = |element: usize, _| equations.graph.at(node, element);
            self.layout.update(&mut self.unknowns, place, values);
        }
        for (Assignment { field, .. }, law) in assignments.iter().zip(&mut pending) {
            let values = self.resolve(law, field.kind, equations, level)?;
            if let Some(place) = self.layout.named(&field.name) {
                self.layout
                    .update(&mut self.unknowns, place, |element, _| values[element]);
            }
        }
        // Without their old shares, thresholds are judged afresh.
        let is_stale = |unknown: &Unknown| match unknown.quantity {
            Quantity::Share(share) => scope.thresholds.iter().any(|known| {
                known.share == share && assignments.iter().any(|it| it.field.input == known.field)
            }),
            other => other == Quantity::Saved,
        };
        self.retain(|unknown| !is_stale(unknown));
        Ok(())
    }

    /// The law's values in each element, on a mesh that is refined for them and has a border at each of their edges.
    fn resolve(
        &mut self,
        Pending { law, before }: &mut Pending,
        kind: Kind,
        equations: &Equations,
        level: Level,
    ) -> Result<Vec<Lanes>, Fault> {
        if !law.uses().has_fields() {
            return Ok(vec![
                law.law.sample_checked(&mut law.inputs)?;
                self.mesh.len()
            ]);
        }
        let (mut size, mut may_add_borders) = (LEAST_SIZE, kind == Kind::Carried);
        let has_rim = equations.is_closed_form && law.uses().has(Input::GrowthFactor);
        loop {
            let (mut profile, mut errors, mut edges) = (Vec::new(), Vec::new(), Vec::new());
            for (place, element) in self.mesh.elements.iter().enumerate() {
                for (input, block) in before.iter() {
                    law.inputs[*input] = self.layout.get(&self.unknowns, *block, place);
                }
                let (width, mut cuts) = (element.width(), Cuts::default());
                let mut values = law.law.project(&mut law.inputs, 1e-13, &mut cuts)?;
                size = size.max(values.peak());
                let allowed = level.tail_error() / EVOLVING_CARE * size;
                let mut error = 0.0;
                if law.law.can_hide_features {
                    error = law
                        .law
                        .missed(&law.inputs, (values, &cuts), width, allowed)?
                        .peak;
                }
                let found = cuts.places().iter().map(|x| element.low + x * width);
                let is_new = |s: &f64| {
                    self.mesh
                        .borders
                        .iter()
                        .all(|at| (at - s).abs() > SAME_BORDER)
                };
                let count = edges.len();
                edges.extend(found.filter(is_new));
                if edges.len() == count {
                    values = law.law.sample_checked(&mut law.inputs)?;
                    error = error.max(basis().tail(values));
                } else if cuts.is_full() || !may_add_borders && width > SPECIES_JUMP_WIDTH {
                    error = f64::INFINITY;
                }
                let is_coarse = self.mesh.dwarfs_neighbour(place, place)
                    || has_rim && equations.rim_excess(element.low, element.high) > 1.0;
                errors.push(if is_coarse { f64::INFINITY } else { error });
                profile.push(values);
            }
            let may_jump = law.law.jumps_in_space() || law.law.law.is_opaque();
            if may_add_borders
                && may_jump
                && self.mesh.borders.len() + edges.len() > MOST_REGIONS + 1
            {
                return Err(Fault::too_many_regions(&law.law.law.role.name));
            }
            let allowed = level.tail_error() / EVOLVING_CARE * size;
            let has_room = self.mesh.len() < MOST_ELEMENTS;
            let plan: Vec<Remesh> = (self.mesh.elements.iter().zip(errors))
                .map(
                    |(element, error)| match error > allowed && has_room && element.can_split() {
                        true => Remesh::Split,
                        false => Remesh::Keep,
                    },
                )
                .collect();
            if plan.contains(&Remesh::Split) {
                self.mesh.apply(&plan);
                Mesh::transfer(&plan, self.layout.shape(), &mut self.unknowns);
            } else if std::mem::take(&mut may_add_borders) && !edges.is_empty() {
                edges.truncate(MOST_REGIONS + 1 - self.mesh.borders.len());
                self.regrid(level.middle, &edges);
            } else {
                return Ok(profile);
            }
        }
    }
}
