//! Which elements must be split, and which may be joined.

use super::Resolution;
use crate::model::{Input, Property};
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::graph::Applied;
use crate::solver::layout::{Place, Scale, Unknown};
use crate::solver::mesh::{Mesh, Remesh};
use crate::solver::numeric::{Lanes, basis};
use crate::solver::tuning::{
    EVOLVING_CARE, HELD_CARE, JOIN_SHARES, LEAST_SIZE, MODULUS_JUMP_WIDTH, MOST_ELEMENTS,
    QUASI_STEADY_CARE, SURFACE_CARE,
};

impl Equations {
    /// How many times too wide an element is to be sure of the rim that c reaches.
    #[inline(always)]
    pub(super) fn rim_excess(&self, low: f64, high: f64) -> f64 {
        self.diffusion_length.map_or(0.0, |length| {
            let rim = (high - low) / (10.0 * length / self.radius + 2.0 * (1.0 - high));
            rim.powi(8).min(2.0)
        })
    }
}

/// The size of the highest terms of `values` in one element, or in two neighbours if they were joined.
#[inline(always)]
fn tail_over([lower, upper]: [usize; 2], values: impl Fn(usize) -> Lanes) -> f64 {
    basis().tail(match lower == upper {
        true => values(lower),
        false => Mesh::joined(values(lower), values(upper)),
    })
}

impl Resolution {
    /// The reciprocal of what the highest terms of a block may be from `low` to `high`.
    #[inline(always)]
    fn per_tail(&self, equations: &Equations, unknown: &Unknown, low: f64, high: f64) -> f64 {
        // Stress can pile up at the surface, so there they count for more.
        let extent = self.extent(low, high);
        let beside_corner = if high == 1.0 { extent } else { extent.powi(3) };
        let weight = match unknown.scale {
            Scale::Field(field) => {
                let (size, mut thresholds) =
                    (self.sizes.of(field), equations.scope.shared_thresholds());
                let is_species = size.diffusion > 0.0;
                let care = match unknown.evolves() {
                    true if !is_species && high == 1.0 => EVOLVING_CARE * SURFACE_CARE,
                    true => self.care(unknown, size, high - low),
                    // The flux into a front errs by as much as the polynomial does.
                    false if thresholds.any(|known| known.field == field) => HELD_CARE,
                    // It may be the first profile of a c that turns over.
                    false if field == Input::GrowthFactor => EVOLVING_CARE,
                    false => QUASI_STEADY_CARE,
                };
                care * self.sizes.magnification(field, low, high) / size.scale()
                    * if is_species { 1.0 } else { beside_corner }
            }
            Scale::Unit if !unknown.evolves() => 0.0,
            _ => self.per_size(unknown, high) * beside_corner,
        };
        weight / self.level.tail_error()
    }

    /// The reciprocals of the sizes against which `law` is measured. Only its effect on integrals matters:
    /// on the fields nearby, and on the whole.
    #[inline(always)]
    fn per_sizes_of(&self, equations: &Equations, law: &Applied) -> [f64; 2] {
        let least = (1e-3 / self.duration).max(f64::MIN_POSITIVE.sqrt());
        let floor = match (law.law.property(), law.law.law.role.field) {
            (Some(Property::GrowthRate), _) => {
                let sizes = [0.1 * self.rate, 0.2 * self.mean_rate];
                return sizes.map(|size| 1.0 / size.max(self.net_rate).max(least));
            }
            (Some(Property::Reaction | Property::Rate), Some(field)) => {
                let size = self.sizes.of(field);
                size.scale() * least.max(1e-3 * size.diffusion)
            }
            (Some(Property::Anisotropy), _) => self.rate.max(least),
            (Some(Property::Fluidity), _) => least,
            _ => LEAST_SIZE,
        };
        let sizes = match equations.graph.is_uniform(law.node) {
            true => [0.0; 2],
            false => [
                equations.graph.peak(law.node),
                equations.mean_size(law.node),
            ],
        };
        sizes.map(|size| 1.0 / size.max(floor))
    }

    /// The reciprocal of the size against which the law at `index` is measured from `low` to `high`.
    #[inline(always)]
    fn per_law_size(&self, equations: &Equations, index: usize, low: f64, high: f64) -> f64 {
        let [nearby, whole] = self.per_law_sizes[index];
        let mass = if equations.mesh.dimension == 3 {
            high * high
        } else {
            high
        };
        (high - low) * nearby.max(mass * whole)
    }

    /// The reciprocal of the error allowed in that law at any one place.
    #[inline(always)]
    fn per_law_error(&self, equations: &Equations, index: usize, low: f64, high: f64) -> f64 {
        // At a threshold of stress, a law magnifies every ripple in the stress and says nothing of the mesh.
        if self.is_jumpy && equations.graph.laws[index].law.may_slide() {
            return 0.0;
        }
        self.per_law_size(equations, index, low, high) / (3.0 * self.level.tail_error())
    }

    /// How many times too wide an element is for a jump in K or μ, which no polynomial for the stress can follow.
    fn modulus_excess(&self, equations: &Equations, law: &Applied, place: usize) -> f64 {
        if !law.law.is_broken_modulus {
            return 0.0;
        }
        let (graph, nodes) = (&equations.graph, &equations.nodes);
        let (values, dilation) = (graph.at(law.node, place), graph.peak(nodes.dilation));
        let contrast = (values - values[0]).peak() / values.peak().max(f64::MIN_POSITIVE);
        contrast * dilation / (MODULUS_JUMP_WIDTH * self.level.aim)
    }

    /// How many times its allowance one element would leave out in the stead of those at two `places`.
    #[inline(always)]
    fn tail(&self, equations: &Equations, unknowns: &[Lanes], places: [usize; 2]) -> f64 {
        let (layout, graph, elements) = (
            &*equations.layout,
            &equations.graph,
            &equations.mesh.elements,
        );
        let (low, high) = (elements[places[0]].low, elements[places[1]].high);
        let (mut worst, mut needs_rim) = (0.0f64, !equations.is_closed_form);
        for (block, unknown) in layout.blocks.iter().enumerate() {
            if unknown.scale == Scale::Stress && equations.breaks_stress(places[0]..=places[1]) {
                continue;
            }
            let tail = tail_over(places, |at| layout.get(unknowns, Place::Block(block), at));
            worst = worst.max(tail * self.per_tail(equations, unknown, low, high));
        }
        for (index, law) in graph.laws.iter().enumerate() {
            needs_rim |= law.uses().has(Input::GrowthFactor);
            if graph.is_uniform(law.node) {
                continue;
            }
            let corner = places.into_iter().find(|at| equations.has_corner(law, *at));
            worst = worst.max(match corner {
                Some(place) => self.modulus_excess(equations, law, place) * (high - low),
                None => {
                    tail_over(places, |at| graph.at(law.node, at))
                        * self.per_law_error(equations, index, low, high)
                }
            });
        }
        match needs_rim {
            true => worst.max(equations.rim_excess(low, high)),
            false => worst,
        }
    }

    /// Measures every element, and gives the greatest excess among those that can be split.
    #[inline(always)]
    pub(crate) fn measure(&mut self, equations: &Equations, unknowns: &[Lanes]) -> f64 {
        self.per_law_sizes.clear();
        for law in &equations.graph.laws {
            self.per_law_sizes.push(self.per_sizes_of(equations, law));
        }
        self.excess.clear();
        let mesh = &equations.mesh;
        for (place, element) in mesh.elements.iter().enumerate() {
            let mut excess = self.tail(equations, unknowns, [place; 2]) * self.maturity;
            if mesh.dwarfs_neighbour(place, place) {
                excess = excess.max(2.0);
            }
            let can_split = mesh.len() < MOST_ELEMENTS && element.can_split();
            self.excess
                .push(if can_split { excess } else { excess.min(0.99) });
        }
        self.excess.iter().copied().fold(0.0, f64::max)
    }

    /// After [`Self::measure`], looks between the nodes for anything that a law does there.
    /// Those whose workings cannot be seen are slow to search, and are passed over unless `is_thorough`.
    pub(crate) fn search(
        &mut self,
        equations: &mut Equations,
        is_thorough: bool,
    ) -> Result<f64, Fault> {
        for index in
            (0..equations.graph.laws.len()).filter(|_| equations.mesh.len() < MOST_ELEMENTS)
        {
            let law = &equations.graph.laws[index].law;
            if !law.can_hide_features || law.law.is_opaque() && !is_thorough {
                continue;
            }
            for place in 0..equations.mesh.len() {
                let (element, law) = (
                    &equations.mesh.elements[place],
                    &equations.graph.laws[index],
                );
                if !element.can_split() || equations.has_corner(law, place) && !law.is_cut(place) {
                    continue;
                }
                let (low, high) = (element.low, element.high);
                let unseen =
                    self.level.unseen_error() / self.per_law_size(equations, index, low, high);
                let missed = equations.graph.with_laws(|graph, laws| {
                    let law = &mut laws[index];
                    law.gather(graph, place);
                    let projected = (graph.at(law.node, place), &law.cuts[place]);
                    law.law
                        .missed(&law.inputs, projected, high - low, unseen * (high - low))
                })?;
                if missed.peak == 0.0 {
                    continue;
                }
                let per_error = self.per_law_error(equations, index, low, high);
                let excess = (0.1 * missed.mean.abs() / unseen).max(0.3 * missed.peak * per_error);
                self.excess[place] = self.excess[place].max(excess * self.maturity);
            }
        }
        Ok(self.excess.iter().copied().fold(0.0, f64::max))
    }

    /// After [`Self::measure`], plans the splits and, if `may_join`, the joins. Gives whether there are any.
    pub(crate) fn plan(
        &mut self,
        equations: &Equations,
        unknowns: &[Lanes],
        may_join: bool,
    ) -> bool {
        self.plan.clear();
        self.plan.extend(self.excess.iter().map(|excess| {
            if *excess > 1.0 {
                Remesh::Split
            } else {
                Remesh::Keep
            }
        }));
        let mesh = &equations.mesh;
        for place in (0..mesh.len() - 1).filter(|_| may_join) {
            if self.excess[place].max(self.excess[place + 1]) < JOIN_SHARES[0]
                && mesh.is_lower_half(place)
                && !mesh.dwarfs_neighbour(place, place + 1)
                && self.joined_excess(equations, unknowns, place) < JOIN_SHARES[1]
            {
                self.plan[place] = Remesh::Join;
            }
        }
        self.plan.iter().any(|action| *action != Remesh::Keep)
    }

    fn joined_excess(&self, equations: &Equations, unknowns: &[Lanes], place: usize) -> f64 {
        let (layout, elements, places) = (
            &*equations.layout,
            &equations.mesh.elements,
            [place, place + 1],
        );
        let (low, high) = (elements[place].low, elements[place + 1].high);
        let joined = |[lower, upper]: [Lanes; 2]| Mesh::joined(lower, upper);
        let mut worst = self.tail(equations, unknowns, places);
        for (block, unknown) in layout.blocks.iter().enumerate() {
            let halves = places.map(|at| layout.get(unknowns, Place::Block(block), at));
            for (half, old) in basis().halves.iter().zip(halves) {
                let lost = (half.times(joined(halves)) - old).peak();
                worst = worst.max(0.5 * lost * self.per_tail(equations, unknown, low, high));
            }
        }
        worst
    }
}
