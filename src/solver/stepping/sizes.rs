//! How large each species, carried field and variable is, in its own units.

use crate::model::Input;
use crate::solver::equations::Equations;
use crate::solver::graph::Applied;
use crate::solver::laws::InputSet;
use crate::solver::layout::{Quantity, Unknown};
use crate::solver::numeric::Lanes;
use crate::solver::tuning::{
    EXTINCT, FADED, FAINTEST_EDGE, LEAST_SIZE, LOCAL_ALLOWANCE, UNSTABLE_REACH,
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    now: f64,
    greatest: f64,
    can_regrow: bool,
    /// The share of its greatest by which the least level that is named lies further down than usual.
    depth: f64,
    /// The share of its pace that it is taken to have, however small it is.
    onset: f64,
    /// What its rate would add in the tissue's time scale: at present, and the most in this segment.
    pace: f64,
    greatest_pace: f64,
    /// For a species: D/R², and its reaction's greatest share of its size in a unit of time.
    pub(super) diffusion: f64,
    reaction: f64,
}

impl Size {
    /// What its errors count against. Those in a field that can regrow would grow back with it.
    #[inline(always)]
    pub(super) fn scale(self) -> f64 {
        let least = match self.can_regrow && self.greatest > LEAST_SIZE {
            true => EXTINCT * self.greatest,
            false => self.least_visible(),
        };
        self.now.max(least).max(self.onset * self.pace)
    }

    /// The size below which it counts for ever less, unless it regrows.
    #[inline(always)]
    pub(super) fn least_visible(self) -> f64 {
        (FADED * self.depth * self.greatest).max(LEAST_SIZE)
    }

    /// The same for a step. A field that has hardly moved may be leaving an unstable balance, from which
    /// errors grow with the distance, so they are kept in proportion to it.
    #[inline(always)]
    pub(super) fn step_scale(self) -> f64 {
        let scale = self.scale();
        (self.greatest_pace / UNSTABLE_REACH).clamp(1e-6 * scale, scale)
    }

    /// The thinnest layer of a species that lasts for `duration`, as a share of the radius.
    #[inline(always)]
    pub(super) fn layer(self, duration: f64) -> f64 {
        let fastest = self.reaction.max(1.0 / duration);
        (self.diffusion / fastest).sqrt().min(1.0)
    }

    /// The time over which a species settles, or else the `duration`.
    pub(super) fn time_scale(self, duration: f64) -> f64 {
        // One that starts from nothing has no size to compare its reaction with.
        let reaction = if self.now > FADED * self.greatest.max(LEAST_SIZE) {
            self.reaction
        } else {
            0.0
        };
        1.0 / (reaction + 10.0 * self.diffusion).max(1.0 / duration)
    }

    /// This with a field's `peak` and `pace` at a new point.
    #[inline(always)]
    pub(super) fn raised(self, peak: f64, pace: f64) -> Self {
        Self {
            now: self.now.max(peak),
            pace: self.pace.max(pace),
            greatest_pace: self.greatest_pace.max(pace),
            ..self
        }
    }
}

/// The size of each, by the index of its input.
#[derive(Clone, Debug, Default)]
pub(super) struct Sizes {
    each: Vec<Size>,
    /// The levels with which laws and conditions compare a field, and the rates at which species multiply when scarce.
    levels: Vec<(Input, f64)>,
    invaders: Vec<(Input, f64)>,
    /// What the conditions that are being waited for ask for. They read it between steps.
    pub(super) awaited: InputSet,
    /// For each field whose small values matter, the outer end of each element and the factor on its errors there.
    magnifications: Vec<(Input, Vec<(f64, f64)>)>,
}

impl Sizes {
    #[inline(always)]
    pub(super) fn of(&self, field: Input) -> Size {
        self.each.get(field.index()).copied().unwrap_or_default()
    }

    /// Takes the levels that the laws of `equations` name, and those of some `conditions`.
    pub(super) fn name_levels<'a>(
        &mut self,
        equations: &'a Equations,
        conditions: impl Iterator<Item = &'a Applied> + Clone,
    ) {
        self.awaited = conditions
            .clone()
            .flat_map(|law| law.uses().iter())
            .collect();
        let (scope, laws) = (
            &equations.scope,
            equations.graph.laws.iter().chain(conditions),
        );
        self.levels = laws.flat_map(|law| scope.levels_in(&law.law.law)).collect();
        self.invaders = scope.invaders().collect();
    }

    /// How many times more than usual the errors in `field` count from `low` to `high`.
    #[inline(always)]
    pub(super) fn magnification(&self, field: Input, low: f64, high: f64) -> f64 {
        let Some((_, factors)) = self.magnifications.iter().find(|(it, _)| *it == field) else {
            return 1.0;
        };
        let [first, last] = [
            factors.partition_point(|(end, _)| *end <= low),
            factors.partition_point(|(end, _)| *end < high),
        ];
        factors[first..=last]
            .iter()
            .fold(1.0, |most, (_, factor)| factor.max(most))
    }

    /// Follows each field down to the least level that matters: in time, and for those that are named, from place to place.
    fn observe_levels(&mut self, equations: &Equations, duration: f64) {
        let share = |&(field, level): &(Input, f64)| level / self.of(field).greatest;
        let depth = (self.levels.iter().map(share).fold(FADED, f64::min) / FADED).max(EXTINCT);
        self.each.iter_mut().for_each(|size| size.depth = depth);
        // A wave is pulled along by its leading edge, which falls as exp(−x √(rate/D)). An error there grows for the rest of the run.
        let edge = |&(field, rate): &(Input, f64)| {
            let size = self.each[field.index()];
            (
                field,
                size.now * (-rate * duration).exp().max(FAINTEST_EDGE),
                (rate / size.diffusion).sqrt(),
            )
        };
        let named = self
            .levels
            .iter()
            .map(|&(field, level)| (field, level, f64::INFINITY));
        let mut levels: Vec<_> = named.chain(self.invaders.iter().map(edge)).collect();
        levels.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.magnifications.clear();
        for (field, level, steepness) in levels {
            let (node, size) = (
                equations.inputs[field.index()],
                self.of(field).scale() / LOCAL_ALLOWANCE,
            );
            if level >= size || equations.graph.is_uniform(node) {
                continue;
            }
            let elements = &equations.mesh.elements;
            let mut local: Vec<f64> = (0..elements.len())
                .map(|at| equations.graph.at(node, at).peak().max(level))
                .collect();
            let outwards = (1..elements.len()).map(|at| (at - 1, at));
            for (from, to) in outwards
                .clone()
                .chain(outwards.rev().map(|(inner, outer)| (outer, inner)))
            {
                local[to] =
                    local[to].max(local[from] * (-steepness * elements[from].width()).exp());
            }
            let factors = elements
                .iter()
                .zip(local)
                .map(|(it, local)| (it.high, size / local));
            self.magnifications.push((field, factors.collect()));
        }
    }

    pub(super) fn start_segment(&mut self) {
        for size in &mut self.each {
            (size.pace, size.greatest_pace) = (0.0, 0.0);
        }
    }

    /// Takes the sizes from the last evaluation.
    #[inline(always)]
    pub(super) fn observe(&mut self, equations: &Equations, duration: f64) {
        let (graph, layout) = (&equations.graph, &equations.layout);
        self.each.resize(equations.inputs.len(), Size::default());
        self.each[Input::GrowthFactor.index()].now = graph.number(equations.nodes.factor_surface);
        for (.., field) in layout.fields() {
            let size = &mut self.each[field.index()];
            size.now = graph.peak(equations.inputs[field.index()]);
            size.can_regrow = equations.frame.regrowing.has(field);
        }
        for species in &equations.nodes.species {
            let size = &mut self.each[species.input.index()];
            let is_screen = |it: &Unknown| it.quantity == Quantity::Surface(species.input);
            if !layout.whole.iter().any(is_screen) {
                size.now = size.now.max(graph.peak(species.surface));
            }
            size.diffusion = 1.0 / (graph.peak(species.resistance) * equations.radius.powi(2));
            size.reaction = graph.peak(species.reaction) / size.scale();
        }
        for size in &mut self.each {
            size.greatest = size.greatest.max(size.now);
        }
        self.observe_levels(equations, duration);
    }

    /// Takes in the `rates` of the unknowns, in a tissue that changes over `time_scale`.
    #[inline(always)]
    pub(super) fn observe_rates(
        &mut self,
        equations: &Equations,
        rates: &[Lanes],
        [time_scale, onset]: [f64; 2],
    ) {
        for (place, _, field) in equations.layout.fields() {
            let size = &mut self.each[field.index()];
            size.pace = equations.layout.peak(rates, place) * time_scale;
            (size.greatest_pace, size.onset) = (size.greatest_pace.max(size.pace), onset);
        }
    }
}
