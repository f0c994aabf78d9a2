//! The sizes of things in a solve, and how much error each unknown may have.

use std::ops::RangeInclusive;

use super::sizes::{Size, Sizes};
use crate::model::{Input, Property};
use crate::solver::equations::Equations;
use crate::solver::graph::{Applied, Node};
use crate::solver::laws::BoundLaw;
use crate::solver::layout::{Course, Layout, Place, Scale, Unknown};
use crate::solver::level::Level;
use crate::solver::mesh::{Element, Remesh};
use crate::solver::numeric::{Lanes, NODES, basis};
use crate::solver::tuning::{
    CORNER_RADIUS_CARE, CORNER_STRESS_CARE, DIFFUSING_CARE, EVOLVING_CARE, FRONT_CARE, GROSS_ERROR,
    JUMP_ZONE, KINK_ZONE, LEAST_SIZE, ONSET, PASSING_LAYER, SHORTEST_ONSET, STEADY_ZONE,
    STEPPING_CARE, THINNEST_LAYER, UNSTABLE_REACH, YOUNG_LAYER,
};

/// The coupling of a stress that has no effect on the radius.
const PASSIVE: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Resolution {
    pub(crate) level: Level,
    radius_error: f64,
    /// The radius of an unstable balance that the tissue is leaving, if it is.
    pub(super) unstable_radius: Option<f64>,
    /// The size of z, which profile errors are measured against, and the most it has been.
    pub(crate) strain: f64,
    greatest_strain: f64,
    /// The largest |γ| at present, and so far.
    pub(crate) rate: f64,
    pub(super) greatest_rate: f64,
    /// The mean of |γ| over the mass, which is far less where growth keeps to a thin rim, and the size of its mean.
    pub(super) mean_rate: f64,
    pub(super) net_rate: f64,
    /// The size of q, and how strongly errors in it and in z reach the radius.
    stress: f64,
    pub(super) coupling: f64,
    /// The least K J_e in this segment, once J_e is under a half. The density magnifies errors in q by its reciprocal.
    pub(crate) crushing_stress: f64,
    pub(super) sizes: Sizes,
    /// What each law was last measured against.
    pub(super) per_law_sizes: Vec<[f64; 2]>,
    /// How long growth has to build stress when nothing relaxes it, and the time over which the tissue changes.
    pub(crate) duration: f64,
    time_scale: f64,
    /// The time that the layers from the last sudden change take to grow thick enough to count, and the share of it that has passed.
    pub(super) youth: f64,
    pub(super) maturity: f64,
    /// Elements narrower than this count for less. It is zero while no law has had a switch.
    switch_zone: f64,
    is_steady: bool,
    pub(super) is_jumpy: bool,
    /// Whether β = 0, and whether errors count for nothing in the unknowns that this leaves idle.
    is_solid: bool,
    pub(super) ignores_idle: bool,
    /// Whether a species is held at a threshold in part of the tissue, or may come to be.
    pub(super) has_front: bool,
    pub(crate) plan: Vec<Remesh>,
    /// How far each element is over its allowance.
    pub(super) excess: Vec<f64>,
    /// The weights under which a step's error must not exceed one.
    weights: Vec<Lanes>,
    /// The size that each of the user's fields has in those, by its place in the layout.
    weighed: Vec<(Place, Input, f64)>,
}

impl Equations {
    /// Whether `law` is not smooth in the element at `place`.
    #[inline(always)]
    pub(super) fn has_corner(&self, law: &Applied, place: usize) -> bool {
        let mut has_corner = law.is_cut(place);
        for threshold in self.scope.shared_thresholds() {
            let values = self.graph.at(self.inputs[threshold.share.index()], place);
            has_corner |= law.uses().has(threshold.share) && (values - values[0]).peak() > 1e-7;
        }
        has_corner
    }

    /// The mean over the mass of the magnitude of `node`.
    #[inline(always)]
    pub(super) fn mean_size(&self, node: Node) -> f64 {
        let mut mean = 0.0;
        for (place, element) in self.mesh.elements.iter().enumerate() {
            mean = element.outer_mean(mean, self.graph.at(node, place).map(f64::abs));
        }
        mean
    }

    /// The width in s of a layer that would hold all the growth and loss at their `peak` rate.
    #[inline(always)]
    fn growing_depth(&self, peak: f64) -> f64 {
        let depth = |(place, element): (usize, &Element)| {
            let rate = self.graph.at(self.nodes.growth, place).map(f64::abs);
            basis().weights.dot(rate) * element.width() / peak
        };
        self.mesh.elements.iter().enumerate().map(depth).sum()
    }

    /// Whether a modulus jumps in any of these elements. The mean stress jumps with it, and no polynomial follows that.
    #[inline(always)]
    pub(super) fn breaks_stress(&self, places: RangeInclusive<usize>) -> bool {
        let mut broken = self
            .graph
            .laws
            .iter()
            .filter(|law| law.law.is_broken_modulus);
        broken.any(|law| places.clone().any(|place| law.is_cut(place)))
    }
}

impl Resolution {
    pub(crate) fn new(level: Level) -> Self {
        Self {
            level,
            radius_error: level.radius_step_error(),
            strain: 1.0,
            crushing_stress: f64::INFINITY,
            maturity: 1.0,
            duration: f64::INFINITY,
            ..Self::default()
        }
    }

    /// The resolution for a steady state.
    pub(crate) fn steady(level: Level) -> Self {
        Self {
            is_steady: true,
            ..Self::new(level)
        }
    }

    pub(crate) fn has_corners(&self) -> bool {
        self.switch_zone > 0.0
    }

    /// Whether R converges unevenly. It does under a law of time, where bounds on the law limit the steps at any
    /// level, and where it depends on a profile with corners. A law's own are integrated exactly, so those of a passive stress do not count.
    pub(crate) fn is_rough(&self, equations: &Equations) -> bool {
        let has_history = |(place, unknown, _): (Place, &Unknown, _)| {
            unknown.evolves() && matches!(place, Place::Block(_))
        };
        equations.any_law(|law| law.law.uses().has(Input::Time))
            || self.has_corners()
                && (self.coupling > PASSIVE
                    || equations.scope.shared_thresholds().count() > 0
                    || equations.layout.fields().any(has_history))
    }

    /// The largest weighted length among the blocks of `vector`, or NaN.
    #[inline(always)]
    pub(crate) fn norm(&self, vector: &[Lanes]) -> f64 {
        let (mut largest, mut total): (f64, f64) = (0.0, 0.0);
        for (part, weight) in vector.iter().zip(&self.weights) {
            let weighted = *part * *weight;
            let square = (weighted * weighted).sum();
            total += square;
            largest = if square > largest { square } else { largest };
        }
        if total.is_nan() {
            total
        } else {
            largest.sqrt()
        }
    }

    /// The same, with no more weight on a faded field for its being able to regrow, and none on what is idle.
    pub(super) fn visible_norm(&self, layout: &Layout, vector: &[Lanes]) -> f64 {
        let mut vector = vector.to_vec();
        for &(place, field, _) in &self.weighed {
            let size = self.sizes.of(field);
            let share = (size.scale() / size.least_visible()).min(1.0);
            layout.update(&mut vector, place, |_, part| part * share);
        }
        for (place, _) in layout.iter().filter(|(_, it)| self.is_idle(it)) {
            layout.update(&mut vector, place, |_, _| Lanes::ZERO);
        }
        self.norm(&vector)
    }

    /// The size of a species, a carried field or a variable.
    pub(crate) fn size(&self, field: Input) -> f64 {
        self.sizes.of(field).scale()
    }

    /// Takes the sizes of things from the last evaluation.
    #[inline(always)]
    pub(crate) fn observe(&mut self, equations: &Equations) {
        let (graph, nodes) = (&equations.graph, &equations.nodes);
        self.mean_rate = equations.mean_size(nodes.growth);
        self.net_rate = graph.number(nodes.overall_growth).abs();
        self.rate = graph.peak(nodes.growth).max(graph.peak(nodes.anisotropy));
        self.greatest_rate = self.greatest_rate.max(self.rate);
        self.sizes.observe(equations, self.duration);
        self.is_solid = graph.as_constant(nodes.fluidity) == Some(0.0);

        let shear = graph.peak(nodes.shear);
        self.greatest_strain = self.greatest_strain.max(shear);
        let expected = if self.has_corners() { 1.0 } else { 0.1 }
            * self.rate
            * self.duration.min(1.0 / equations.fluidity());
        let least = 1e-7f64.max(1e-13 / self.level.profile_step_error());
        self.strain = shear
            .max(expected.min(0.1))
            .max(1e-3 * self.greatest_strain)
            .max(least)
            .min(1.0);
        let (modulus, compliance) = (equations.shear_modulus(), equations.compliance());
        self.stress =
            2.0 * modulus / (1.0 + modulus * compliance) * self.strain + graph.peak(nodes.stress);
        if graph.peak(nodes.dilation) > 0.5 {
            let yielding =
                |at| (graph.at(nodes.compliance, at) / (graph.at(nodes.dilation, at) + 1.0)).peak();
            self.crushing_stress = (0..equations.mesh.len())
                .map(|at| 1.0 / yielding(at))
                .fold(self.crushing_stress, f64::min);
        }
        let feeds_back = equations.any_law(|law| law.law.uses().has_stress());
        self.coupling = match feeds_back || equations.frame.hole > 0.0 {
            true => 1.0,
            false => (10.0 * compliance * modulus * self.strain).clamp(PASSIVE, 1.0),
        };
        self.observe_corners(equations);
    }

    #[inline(always)]
    fn observe_corners(&mut self, equations: &Equations) {
        let (mut has_corner, mut rim) = (self.has_corners(), 1.0f64);
        for law in &equations.graph.laws {
            if (0..equations.mesh.len()).any(|place| equations.has_corner(law, place)) {
                has_corner = true;
                self.is_jumpy |= law.law.may_jump() || !law.law.switches();
            }
            if let Some(length) = equations.diffusion_length
                && law.uses().has(Input::GrowthFactor)
            {
                rim = 5.0 * length / equations.radius;
            }
        }
        self.has_front = has_corner && !self.is_steady && equations.scope.holds_species();
        if has_corner {
            let species = equations.nodes.species.iter();
            let layers = species.map(|it| 5.0 * self.sizes.of(it.input).layer(f64::INFINITY));
            // A layer that holds the growth is compressed unlike its neighbours, which alters how much of
            // the mass lies in it. Elements wider than the layer miss that in the same way at every level.
            if self.rate > 0.0 {
                let depth = equations.growing_depth(self.rate).max(THINNEST_LAYER);
                rim = rim.min(5.0 * depth / self.coupling.sqrt());
            }
            let zone = match (self.is_steady, self.is_jumpy) {
                (true, _) => STEADY_ZONE,
                (_, true) => JUMP_ZONE,
                _ => KINK_ZONE,
            };
            self.switch_zone = zone * layers.fold(rim.min(1.0), f64::min);
        }
    }

    /// Takes in the `rates` of the unknowns after `elapsed`, once their sizes have been observed.
    #[inline(always)]
    pub(crate) fn observe_rates(&mut self, equations: &Equations, rates: &[Lanes], elapsed: f64) {
        let own = 1.0 / (self.rate + equations.fluidity());
        self.time_scale = own.max(elapsed).min(self.duration).min(1e100);
        let onset = ONSET.max(SHORTEST_ONSET / self.radius_error);
        self.sizes
            .observe_rates(equations, rates, [self.time_scale, onset]);
    }

    #[inline(always)]
    pub(super) fn extent(&self, low: f64, high: f64) -> f64 {
        if high - low < self.switch_zone && low > 0.0 {
            (high - low) / self.switch_zone
        } else {
            1.0
        }
    }

    /// The reciprocal of the size against which errors in a profile of the mechanics are measured.
    #[inline(always)]
    pub(super) fn per_size(&self, unknown: &Unknown, high: f64) -> f64 {
        let importance = match (self.level.radius_only, self.has_front) {
            (true, _) => high * high * self.coupling,
            (_, true) => self.coupling.max(FRONT_CARE),
            _ if self.has_corners() && !self.is_steady => self.coupling.max(CORNER_STRESS_CARE),
            _ => 1.0,
        };
        match unknown.scale {
            Scale::Strain => importance / self.strain,
            Scale::Stress => importance / self.stress,
            Scale::Unit if !(self.ignores_idle && self.is_idle(unknown)) => importance,
            _ => 0.0,
        }
    }

    /// Whether nothing depends on `unknown`, as nothing does on the reference map at β = 0.
    fn is_idle(&self, unknown: &Unknown) -> bool {
        self.is_solid && unknown.scale == Scale::Unit && unknown.evolves()
    }

    /// How much errors in a field with a history count in an element that is this `wide`.
    #[inline(always)]
    pub(super) fn care(&self, unknown: &Unknown, size: Size, wide: f64) -> f64 {
        match unknown.course {
            Course::Implicit => {
                DIFFUSING_CARE * (wide / (PASSING_LAYER * size.layer(self.duration))).min(1.0)
            }
            _ => EVOLVING_CARE,
        }
    }

    /// Starts a segment that lasts about `span`, once its first instant has been observed.
    pub(super) fn start_segment(&mut self, equations: &Equations, span: f64) {
        self.sizes.start_segment();
        self.crushing_stress = f64::INFINITY;
        let diffusing = equations
            .layout
            .fields()
            .filter(|(_, it, _)| it.course == Course::Implicit);
        let scales = diffusing.map(|(.., field)| self.sizes.of(field).time_scale(span));
        self.youth = YOUNG_LAYER * scales.reduce(f64::min).unwrap_or(0.0);
    }

    /// Prepares for a step that ends `elapsed` into the segment.
    #[inline(always)]
    pub(super) fn age_to(&mut self, elapsed: f64) {
        self.maturity = if elapsed < self.youth {
            elapsed / self.youth
        } else {
            1.0
        };
    }

    /// Sets the weights for a step.
    #[inline(always)]
    pub(crate) fn weigh(&mut self, equations: &Equations, step: f64) {
        let (layout, mesh) = (&*equations.layout, &equations.mesh);
        let shape = layout.shape();
        self.weighed.clear();
        for (place, unknown, field) in layout.fields() {
            self.weighed
                .push((place, field, self.scale(unknown, field)));
        }
        let per_error = 1.0 / self.level.profile_step_error();
        // Errors grow with the distance from an unstable balance, so they are kept in proportion to it.
        let nearness = self.unstable_radius.map_or(1.0, |radius| {
            ((equations.radius / radius - 1.0).abs() / UNSTABLE_REACH).clamp(1e-8, 1.0)
        });
        let radius_care = if self.has_corners() && !self.has_front {
            CORNER_RADIUS_CARE
        } else {
            1.0
        };
        let per_radius_error = radius_care / (self.radius_error * nearness).max(1e-15);
        // Some unknowns jitter as a jump in a modulus passes each node, by no more than the mesh is out.
        let jitters = equations.breaks_stress(0..=mesh.len());

        self.weights.resize(shape.len(mesh.len()), Lanes::ZERO);
        self.weights[shape.head - 1] = Lanes::ZERO;
        for (index, unknown) in layout.whole.iter().enumerate() {
            self.weights[index / NODES][index % NODES] = match unknown.scale {
                Scale::Length if jitters && !unknown.evolves() => 1.0 / self.level.aim,
                Scale::Length => per_radius_error,
                Scale::Unit => per_error,
                Scale::Stress => per_error / self.stress,
                Scale::Field(field) if unknown.evolves() => {
                    1.0 / (self.radius_error * self.scale(unknown, field))
                }
                _ => 0.0,
            };
        }
        // Beside a switch, errors that relax within a step are not worth a shorter one.
        let lasting = (1.0 / (1.0 + step * equations.fluidity())).max(0.02);
        // For the root mean square over the nodes.
        let per_node = 1.0 / (NODES as f64).sqrt();
        for (at, element) in mesh.elements.iter().enumerate() {
            let discount = self.discount(element, lasting);
            let weight = discount * per_error * per_node;
            for (block, unknown) in layout.blocks.iter().enumerate() {
                self.weights[shape.row(at, block)] = Lanes::splat(match unknown.scale {
                    Scale::Stress
                        if jitters && equations.breaks_stress(at.saturating_sub(1)..=at + 1) =>
                    {
                        1.0 / (GROSS_ERROR * self.stress)
                    }
                    Scale::Length => per_radius_error * per_node,
                    Scale::Field(field) => {
                        // Diffusion damps the ripples that narrow elements must otherwise be kept from.
                        let diffuses = unknown.course == Course::Implicit;
                        weight / if diffuses { discount.max(1.0) } else { 1.0 }
                            * self.step_care(unknown, field, element.width())
                            * self.sizes.magnification(field, element.low, element.high)
                            / self.scale(unknown, field)
                    }
                    Scale::Strain if !self.level.radius_only && !self.has_front => {
                        // A gross error would pass for strain, and so loosen every later allowance.
                        (weight * self.per_size(unknown, element.high))
                            .max(per_node / (GROSS_ERROR * self.strain))
                    }
                    _ => weight * self.per_size(unknown, element.high),
                });
            }
        }
    }

    /// How much a step's errors count in `element`, if the share `lasting` of them outlives the step.
    #[inline(always)]
    fn discount(&self, element: &Element, lasting: f64) -> f64 {
        let extent = self.extent(element.low, element.high);
        match (extent < 1.0, self.has_corners() || element.low == 0.0) {
            (true, _) => {
                (extent * extent * lasting).max(self.level.profile_step_error() / GROSS_ERROR)
            }
            (false, true) => 1.0,
            // In narrow elements, ripples as large as a step's error must stay too small to call for more splitting.
            (false, false) => (0.2 / element.width()).clamp(1.0, 8.0),
        }
    }

    /// How much a step's errors in one of the user's fields count, in an element that is this `wide`.
    #[inline(always)]
    fn step_care(&self, unknown: &Unknown, field: Input, wide: f64) -> f64 {
        match unknown.course {
            Course::Instant if self.has_front && !self.sizes.awaited.has(field) => FRONT_CARE,
            Course::Instant => 1.0,
            Course::Explicit => EVOLVING_CARE * STEPPING_CARE,
            Course::Implicit => self.care(unknown, self.sizes.of(field), wide) * self.maturity,
        }
    }

    #[inline(always)]
    fn scale(&self, unknown: &Unknown, field: Input) -> f64 {
        match self.is_steady {
            true => self.size(field),
            false => Self::scale_for(unknown, self.sizes.of(field)),
        }
    }

    #[inline(always)]
    fn scale_for(unknown: &Unknown, size: Size) -> f64 {
        match unknown.course {
            Course::Explicit => size.step_scale(),
            _ => size.scale(),
        }
    }

    /// Lowers the weight of each field that a trial step finds to be much larger. Gives whether any is.
    #[inline(always)]
    pub(super) fn widen(&mut self, equations: &Equations, trial: [&[Lanes]; 2]) -> bool {
        let (layout, mut has_widened) = (&*equations.layout, false);
        for (place, field, scale) in &mut self.weighed {
            let [peak, rate] = trial.map(|vector| layout.peak(vector, *place));
            let size = self.sizes.of(*field).raised(peak, rate * self.time_scale);
            let wider = Self::scale_for(layout.at(*place), size);
            if wider > 2.0 * *scale {
                let factor = std::mem::replace(scale, wider) / wider;
                layout.update(&mut self.weights, *place, |_, weights| weights * factor);
                has_widened = true;
            }
        }
        has_widened
    }

    /// The size against which a change in a law counts, if the law has `value` and the change lasts for `duration`.
    pub(super) fn size_of_law(
        &self,
        law: &BoundLaw,
        value: f64,
        duration: f64,
        [stress_unit, radius]: [f64; 2],
    ) -> f64 {
        use Property::*;
        let field = law.role.field.map(|field| self.sizes.of(field));
        let (mut size, diffusion) = field.map_or((0.0, 0.0), |it| (it.scale(), it.diffusion));
        // A field that rises from nothing has a size only in the trial step.
        for (_, field, scale) in &self.weighed {
            if law.role.field == Some(*field) {
                size = size.max(*scale);
            }
        }
        match law.role.property {
            Some(GrowthRate | Anisotropy) => 1.0 / duration,
            Some(Fluidity) => value + 1.0 / duration,
            Some(Pressure | HolePressure) => value + stress_unit,
            Some(Tension) => value + stress_unit * radius,
            Some(Rate) => size / duration,
            Some(Reaction) => value + size * diffusion.min(1e3 / duration).max(1.0 / duration),
            Some(Permeability) => value + 1e-3 * diffusion * radius + LEAST_SIZE,
            Some(BulkModulus | ShearModulus | Diffusivity) => value,
            Some(_) => value.max(size),
            None => 1.0,
        }
    }
}
