//! What all of a tissue's laws share: the meaning of each name, and how each comparison is read.

use std::sync::Arc;

use super::interval::Interval;
use super::terms::{Terms, bounds_of};
use super::{FieldLaw, InputSet, Inputs, Softening, Threshold};
use crate::model::{Conditions, Input, Kind, Law, MOST_OWN, Own, Property, Term};
use crate::solver::tuning::{LEAST_SIZE, PASSING_MARGIN};

#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) conditions: Arc<Conditions>,
    pub(crate) softening: Softening,
    /// Every input, by its index. The shares of the thresholds come last.
    pub(crate) inputs: Vec<Input>,
    /// A typical size for each, which stands in when a threshold is zero or varies.
    pub(super) typical: Vec<f64>,
    /// The value of each in a tissue that has no stress but its load.
    pub(super) at_rest: Vec<f64>,
    pub(crate) thresholds: Vec<Threshold>,
    /// What each input can be. It is empty for a tissue with no fields of its own.
    pub(super) ranges: Vec<Interval>,
    /// The species that their own laws keep from going negative.
    pub(crate) amounts: InputSet,
    /// The fields that are followed however small they get.
    pub(crate) regrowing: InputSet,
    /// Whether comparisons are all or nothing, as a condition needs.
    is_sharp: bool,
}

impl Scope {
    pub(crate) fn new(conditions: Arc<Conditions>, softening: Softening, stress_unit: f64) -> Self {
        let own = conditions.own().iter().map(|own| own.input);
        let mut scope = Self {
            inputs: Input::BUILT_IN.into_iter().chain(own).collect(),
            conditions,
            softening,
            typical: Vec::new(),
            at_rest: Vec::new(),
            thresholds: Vec::new(),
            ranges: Vec::new(),
            amounts: InputSet::of(Input::GrowthFactor),
            regrowing: InputSet::NONE,
            is_sharp: false,
        };
        if !scope.conditions.own().is_empty() {
            scope.ranges = scope.find_ranges();
            let is_amount =
                |own: &&Own| own.kind == Kind::Species && scope.is_never_negative(own.input);
            let amounts = scope.conditions.own().iter().filter(is_amount);
            scope.amounts = scope.amounts.union(amounts.map(|own| own.input).collect());
            scope.find_thresholds();
        }
        scope.find_sizes(stress_unit);
        scope
    }

    /// The same with no ramps.
    pub(crate) fn unramped(&self) -> Self {
        Self {
            softening: Softening {
                aim: self.softening.aim,
                ..Softening::NONE
            },
            ..self.clone()
        }
    }

    /// The same with each comparison either true or false.
    pub(crate) fn sharp(&self) -> Self {
        Self {
            is_sharp: true,
            ..self.unramped()
        }
    }

    /// Whether a field's own laws keep it from going below zero.
    pub(crate) fn is_never_negative(&self, field: Input) -> bool {
        self.ranges[field.index()].low == 0.0
    }

    /// Whether only its reaction could take a species below zero.
    pub(crate) fn can_be_overdrawn(&self, own: &Own) -> bool {
        let is_supplied = |key: Property| self.bounds(own, key, &self.ranges).low >= 0.0;
        !self.is_never_negative(own.input)
            && is_supplied(Property::Start)
            && is_supplied(Property::Surface)
    }

    /// Whether a species can be held at a threshold, as oxygen is once it has run out.
    pub(crate) fn holds_species(&self) -> bool {
        let own = |threshold: &Threshold| self.conditions.own().get(threshold.field.own()?);
        let mut held = self.thresholds.iter().filter_map(own);
        held.any(|own| own.kind == Kind::Species)
    }

    /// The thresholds that have a share at every node.
    #[inline(always)]
    pub(crate) fn shared_thresholds(&self) -> impl Iterator<Item = &Threshold> {
        self.thresholds.iter().filter(|it| !it.is_core)
    }

    /// How far a field must go past a `threshold` to have passed it.
    pub(crate) fn passing_margin(&self, threshold: &Threshold) -> f64 {
        let size = self.typical[threshold.field.index()].max(threshold.level.abs());
        PASSING_MARGIN * self.softening.aim * size
    }

    /// The terms of `law`, unless it is a function.
    pub(super) fn terms(&self, law: &Law) -> Option<Vec<Term>> {
        let terms = self.with_roots_guarded(Terms::of(law, &self.conditions)?);
        if self.thresholds.is_empty() {
            return Some(terms);
        }
        let margin = |threshold: &Threshold| self.passing_margin(threshold);
        let thresholds = &self.thresholds;
        Some(Threshold::substitute(
            thresholds,
            &terms,
            self.is_sharp,
            margin,
        ))
    }

    /// Bounds on the law for one of a field's keys.
    pub(super) fn bounds(&self, own: &Own, key: Property, ranges: &[Interval]) -> Interval {
        let Some(law) = own.law(key) else {
            return Interval::point(own.default(key).unwrap_or_default());
        };
        Terms::of(law, &self.conditions)
            .map_or(Interval::ANYTHING, |terms| bounds_of(&terms, ranges))
    }

    /// Each input's range. A field is not negative if it starts at zero or more and is not driven down from zero.
    fn find_ranges(&self) -> Vec<Interval> {
        // Finite, so that a ratio of two of them is bounded.
        const NOT_NEGATIVE: Interval = Interval {
            low: 0.0,
            high: 1e30,
        };
        const EITHER_SIGN: Interval = Interval {
            low: -1e30,
            high: 1e30,
        };
        let range = |input: &Input| match input {
            Input::RadialStress | Input::HoopStress | Input::Pressure | Input::GrowthRate => {
                EITHER_SIGN
            }
            _ => NOT_NEGATIVE,
        };
        let mut ranges: Vec<Interval> = self.inputs.iter().map(range).collect();
        let can_go_negative = |own: &Own, ranges: &[Interval]| {
            let mut at_zero = ranges.to_vec();
            at_zero[own.input.index()] = Interval::point(0.0);
            let keys = own.laws().map(|(key, _)| key.property);
            keys.filter(|key| ![Property::Diffusivity, Property::Permeability].contains(key))
                .any(|key| self.bounds(own, key, &at_zero).low < 0.0)
        };
        let fields = self.conditions.own();
        while let Some(signed) = fields
            .iter()
            .find(|own| ranges[own.input.index()] == NOT_NEGATIVE && can_go_negative(own, &ranges))
        {
            ranges[signed.input.index()] = EITHER_SIGN;
        }
        ranges
    }

    fn find_thresholds(&mut self) {
        let (fields, ranges, mut thresholds) = (self.conditions.own(), &self.ranges, Vec::new());
        for own in fields {
            let law = own.law(own.source());
            let Some(terms) = law.and_then(|law| Terms::of(law, &self.conditions)) else {
                continue;
            };
            let share = |count: usize| {
                let place = (count < MOST_OWN).then_some((fields.len() + count) as u8)?;
                Some(match own.kind {
                    Kind::Variable => Input::Variable(place),
                    _ => Input::Field(place),
                })
            };
            // By the maximum principle, a steady profile under uptake alone has its least value at the centre.
            let may_be_core = |level: f64| {
                own.kind == Kind::Species
                    && !own.evolves()
                    && self.conditions.hole().is_none()
                    && bounds_of(&terms, ranges).high <= 0.0
                    && self.bounds(own, Property::Surface, ranges).low > level
                    && self.bounds(own, Property::Permeability, ranges).low == f64::INFINITY
            };
            Threshold::find(
                own.input,
                &terms,
                ranges,
                &mut thresholds,
                share,
                may_be_core,
            );
        }
        self.inputs
            .extend(thresholds.iter().map(|threshold| threshold.share));
        self.thresholds = thresholds;
    }

    fn find_sizes(&mut self, stress_unit: f64) {
        let number = |option| self.conditions.number(option);
        let radius = number(Property::StartRadius).unwrap_or(1.0);
        let pressure = number(Property::Pressure).unwrap_or(0.0);
        let volume = 1.0 - pressure / number(Property::BulkModulus).unwrap_or(f64::INFINITY);
        let at_rest = Inputs::at_rest(self.inputs.len(), 0.0, radius).loaded(pressure, volume);
        self.at_rest = self.inputs.iter().map(|input| at_rest[*input][0]).collect();
        let size_of = |own: &Own| {
            let anything = vec![Interval::ANYTHING; self.inputs.len()];
            let keys = [Property::Surface, Property::Start].into_iter();
            keys.filter(|key| own.key(*key).is_some())
                .map(|key| self.bounds(own, key, &anything).size())
                .filter(|size| size.is_finite())
                .fold(LEAST_SIZE, f64::max)
        };
        let typical = |input: &Input| match input {
            Input::Radius | Input::Position | Input::HoleRadius => radius,
            Input::RadialStress | Input::HoopStress | Input::Pressure => 0.1 * stress_unit,
            Input::Energy => 0.01 * stress_unit,
            Input::GrowthFactor => number(Property::SurfaceFactor)
                .filter(|surface| *surface > 0.0)
                .unwrap_or(1.0),
            Input::GrowthRate => LEAST_SIZE,
            _ => {
                let own = input.own().and_then(|own| self.conditions.own().get(own));
                own.map_or(1.0, size_of)
            }
        };
        self.typical = self.inputs.iter().map(typical).collect();
    }

    /// How closely in s the switches of `law` are placed: well within its narrowest ramp.
    pub(crate) fn cut_resolution(&self, law: &FieldLaw) -> f64 {
        1e-3 * match law.may_slide() {
            true => self.softening.stress_width,
            false => self.softening.width,
        }
    }

    /// A size that `field` is known to reach, which may be next to nothing.
    pub(crate) fn known_size(&self, field: Input) -> f64 {
        self.typical[field.index()]
    }
}
