//! How large each species, carried field and variable is, in its own units.

use crate::model::Input;
use crate::solver::equations::Equations;
use crate::solver::layout::{Quantity, Unknown};
use crate::solver::numeric::Lanes;
use crate::solver::tuning::{EXTINCT, FADED, LEAST_SIZE, ONSET, UNSTABLE_REACH};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    now: f64,
    greatest: f64,
    can_regrow: bool,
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
        self.now.max(least).max(ONSET * self.pace)
    }

    /// The size below which it counts for ever less, unless it regrows.
    #[inline(always)]
    pub(super) fn least_visible(self) -> f64 {
        (FADED * self.greatest).max(LEAST_SIZE)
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
pub(super) struct Sizes(Vec<Size>);

impl Sizes {
    #[inline(always)]
    pub(super) fn of(&self, field: Input) -> Size {
        self.0.get(field.index()).copied().unwrap_or_default()
    }

    pub(super) fn start_segment(&mut self) {
        for size in &mut self.0 {
            (size.pace, size.greatest_pace) = (0.0, 0.0);
        }
    }

    /// Takes the sizes from the last evaluation.
    #[inline(always)]
    pub(super) fn observe(&mut self, equations: &Equations) {
        let (graph, layout) = (&equations.graph, &equations.layout);
        self.0.resize(equations.inputs.len(), Size::default());
        self.0[Input::GrowthFactor.index()].now = graph.number(equations.nodes.factor_surface);
        for (_, unknown) in layout.iter() {
            if let Quantity::Own(field) = unknown.quantity {
                let size = &mut self.0[field.index()];
                size.now = graph.peak(equations.inputs[field.index()]);
                size.can_regrow = equations.frame.regrowing.has(field);
            }
        }
        for species in &equations.nodes.species {
            let size = &mut self.0[species.input.index()];
            let is_screen = |it: &Unknown| it.quantity == Quantity::Surface(species.input);
            if !layout.whole.iter().any(is_screen) {
                size.now = size.now.max(graph.peak(species.surface));
            }
            size.diffusion = 1.0 / (graph.peak(species.resistance) * equations.radius.powi(2));
            size.reaction = graph.peak(species.reaction) / size.scale();
        }
        for size in &mut self.0 {
            size.greatest = size.greatest.max(size.now);
        }
    }

    /// Takes in the `rates` of the unknowns, in a tissue that changes over `time_scale`.
    #[inline(always)]
    pub(super) fn observe_rates(
        &mut self,
        equations: &Equations,
        rates: &[Lanes],
        time_scale: f64,
    ) {
        for (place, unknown) in equations.layout.iter() {
            if let Quantity::Own(field) = unknown.quantity {
                let size = &mut self.0[field.index()];
                size.pace = equations.layout.peak(rates, place) * time_scale;
                size.greatest_pace = size.greatest_pace.max(size.pace);
            }
        }
    }
}
