//! A law at any eight points of the tissue, with its values checked.

use super::bound::Kind;
use super::cuts::{INSET, Interpolant};
use super::program::{Branches, Program};
use super::{BoundLaw, GrowthFactor, InputSet, Inputs, Role, Scope};
use crate::model::{Input, Law, Property, Range, Reach, Term};
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, vectorised};
use crate::solver::tuning::{EXTINCT, GREATEST_PERMEABILITY, LEAST_SIZE, REACTION_FLOOR, RIPPLE};
use crate::support::text::significant;

/// A law that may vary through the tissue.
pub(crate) struct FieldLaw {
    pub(crate) law: BoundLaw,
    /// Set when c has its closed form, and so follows from r exactly.
    pub(crate) growth_factor: Option<GrowthFactor>,
    range: Range,
    pub(super) is_reciprocal: bool,
    /// The species below whose zero the law goes on along its tangent, and so never meets a pole.
    floors: InputSet,
    /// The fields that it takes never to be below zero: such species, and the carried fields of which it takes a root.
    pub(crate) amounts: InputSet,
    /// The species that this is the reaction of, and the share of its size at which its floor is. Below that
    /// the reaction is a straight line to its value at zero, so that its slope stays within reach of Newton's method.
    raised_floor: Option<(Input, f64)>,
    /// The greatest that each input has been, for a law that a ripple below zero could spoil.
    sizes: Vec<f64>,
    /// For these it is their present size.
    regrowing: InputSet,
    greatest: f64,
    pub(crate) switches_in_space: bool,
    /// Whether it can jump with no ramp, so that its derivative misses the movement of the jump.
    pub(super) has_bare_jumps: bool,
    /// Whether it could do something between the nodes that their values would not betray.
    pub(crate) can_hide_features: bool,
    /// Whether it is K or μ, and can jump within the tissue.
    pub(crate) is_broken_modulus: bool,
    /// How many pieces of paths have been halved in looking for such things, which counts as work.
    pub(crate) halvings: u64,
}

/// K, D and the turnover are used by their reciprocals, which are finite, and which a jump leaves to be averaged.
fn is_reciprocal(property: Option<Property>) -> bool {
    use Property::{BulkModulus, Diffusivity, Turnover};
    matches!(property, Some(BulkModulus | Diffusivity | Turnover))
}

impl FieldLaw {
    pub(crate) fn new(role: Role, law: &Law, scope: &Scope) -> Self {
        let property = role.property;
        let law = BoundLaw::new(role, law, scope);
        let is_hidden = law.is_opaque() && law.uses().has_fields();
        let range = property.map_or(Range::Finite, Property::range);
        let is_plain = range == Range::Finite && law.degree(|uses| !uses.is_empty()).is_finite();
        let mut new = Self {
            growth_factor: None,
            range,
            is_reciprocal: is_reciprocal(property),
            floors: InputSet::NONE,
            amounts: InputSet::NONE,
            raised_floor: None,
            sizes: Vec::new(),
            regrowing: scope.regrowing,
            greatest: 0.0,
            switches_in_space: is_hidden,
            has_bare_jumps: is_hidden,
            can_hide_features: law.degree(InputSet::has_fields).is_infinite(),
            is_broken_modulus: false,
            halvings: 0,
            law,
        };
        if !is_plain {
            let amounts = new.law.uses().shared_with(scope.amounts);
            let computed = new.law.program().map_or(amounts, Program::computed_with);
            new.floors = amounts.shared_with(computed);
            new.amounts = amounts.union(scope.rooted_amounts(&new.law));
            new.sizes = vec![LEAST_SIZE; scope.inputs.len()];
            let own = new.law.role.field.filter(|own| new.floors.has(*own));
            let own = own.filter(|_| property == Some(Property::Reaction));
            new.raised_floor = own.zip(Some(REACTION_FLOOR * scope.softening.aim));
        }
        new.switches_in_space |= new.has_switch(|_, uses| uses.has_fields());
        new.has_bare_jumps |= new.has_switch(|term, uses| uses.has_fields() && term.is_staircase());
        new.is_broken_modulus = matches!(
            property,
            Some(Property::BulkModulus | Property::ShearModulus)
        ) && (new.has_bare_jumps || new.jumps_with(InputSet::has_fields));
        new
    }

    pub(crate) fn property(&self) -> Option<Property> {
        self.law.role.property
    }

    /// Whether it gives a rate, whose effect builds up, and not something that acts at once.
    pub(crate) fn is_rate(&self) -> bool {
        use Property::{Anisotropy, Fluidity, GrowthRate, Rate, Reaction};
        match self.property() {
            Some(Fluidity) => self.law.uses().has_fields(),
            other => matches!(other, Some(GrowthRate | Anisotropy | Reaction | Rate)),
        }
    }

    /// Whether a switch that time alone does not settle passes `test`.
    fn has_switch(&self, test: impl Fn(&Term, InputSet) -> bool) -> bool {
        let programs = self.law.program().into_iter();
        let mut switches = programs.flat_map(|program| program.moving_switches());
        switches.any(|(term, uses)| test(term, uses))
    }

    fn jumps_with(&self, test: impl Fn(InputSet) -> bool) -> bool {
        self.has_switch(|term, uses| matches!(term, Term::Compare(..)) && test(uses))
    }

    /// Whether the law has a switch that time alone does not settle.
    pub(crate) fn switches(&self) -> bool {
        self.has_switch(|_, _| true)
    }

    /// Whether a switch in the law can be a jump, and not just a kink.
    pub(crate) fn may_jump(&self) -> bool {
        self.has_bare_jumps || self.jumps_with(|_| true)
    }

    /// Whether the law is known to jump from one place to the next.
    pub(crate) fn jumps_in_space(&self) -> bool {
        let jumps = |term: &Term| matches!(term, Term::Compare(..)) || term.is_staircase();
        self.has_switch(|term, uses| uses.has_fields() && jumps(term))
    }

    /// Whether the law is known to jump throughout the tissue at once, as at some radius.
    pub(crate) fn jumps_everywhere(&self) -> bool {
        self.jumps_with(|uses| !uses.has_fields())
    }

    /// Whether the law is known to jump at a threshold of stress or density.
    pub(crate) fn may_slide(&self) -> bool {
        self.jumps_with(InputSet::has_stress)
    }

    /// Whether the law jumps with something that it can itself hold at the threshold.
    pub(crate) fn is_abrupt(&self) -> bool {
        let has_own_field = |uses: InputSet| self.law.role.field.is_some_and(|own| uses.has(own));
        self.may_slide() || self.jumps_everywhere() || self.jumps_with(has_own_field)
    }

    /// Whether the values must stay between the law's own where it jumps, as those of a modulus must.
    pub(crate) fn keeps_its_range(&self) -> bool {
        !matches!(self.range, Range::Finite | Range::NotNegative)
            || matches!(self.property(), Some(Property::Min | Property::Max))
    }

    /// The inputs whose sizes the law wants to be told of.
    pub(crate) fn delicate_inputs(&self) -> InputSet {
        match self.sizes[..] {
            [] => InputSet::NONE,
            _ => self.law.uses().own(),
        }
    }

    pub(crate) fn note_size(&mut self, input: Input, size: f64) {
        let size = size.max(match self.regrowing.has(input) {
            true => EXTINCT * LEAST_SIZE,
            false => self.sizes[input.index()],
        });
        self.sizes[input.index()] = size;
        if let Kind::Program(program) = &mut self.law.kind {
            let ramps = program.ramps.iter_mut().flatten();
            ramps.for_each(|ramp| ramp.note_size(input, size));
        }
    }

    /// Whether c is found from its closed form.
    #[inline(always)]
    pub(super) fn profile(&self) -> Option<&GrowthFactor> {
        let profile = self.growth_factor.as_ref();
        profile.filter(|_| self.law.uses().has(Input::GrowthFactor))
    }

    #[inline(always)]
    fn complete(&self, inputs: &mut Inputs) {
        if let Some(profile) = self.profile() {
            inputs[Input::GrowthFactor] = vectorised(
                #[inline(always)]
                || profile.fraction(inputs[Input::Position]) * profile.surface,
            );
        }
    }

    #[inline(always)]
    fn floor(&self, input: Input) -> f64 {
        let raised = self.raised_floor.filter(|(own, _)| *own == input);
        raised.map_or(0.0, |(_, share)| share * self.sizes[input.index()])
    }

    /// `inputs` with the species raised to their floors, if any is below its own.
    #[inline(always)]
    fn floored(&self, inputs: &Inputs) -> Option<Inputs> {
        let mut is_below = false;
        for input in self.floors.iter() {
            let floor = self.floor(input);
            is_below |= inputs[input]
                .0
                .iter()
                .fold(false, |any, it| any | (*it < floor));
        }
        is_below.then(|| self.raised_to_floors(inputs))
    }

    #[inline(never)]
    fn raised_to_floors(&self, inputs: &Inputs) -> Inputs {
        let mut floored = inputs.clone();
        for input in self.floors.iter() {
            floored[input] = inputs[input].map(|value| value.max(self.floor(input)));
        }
        floored
    }

    /// The law at `floored`, with the `slopes` along which it goes on below.
    fn on_floors(
        &mut self,
        floored: &Inputs,
        wanted: InputSet,
        slopes: &mut Inputs,
    ) -> Result<Lanes, Fault> {
        let values = self.law.differentiate(floored, wanted, slopes)?;
        if let Some((own, _)) = self.raised_floor.filter(|(own, _)| wanted.has(*own)) {
            let (floor, mut spent) = (self.floor(own), floored.clone());
            spent[own] = Lanes::ZERO;
            let chords =
                (values - self.law.evaluate(&spent).unwrap_or(Lanes::splat(f64::NAN))) / floor;
            let is_used = |i: usize| floored[own][i] == floor && chords[i].is_finite();
            slopes[own] = Lanes::from_fn(|i| {
                if is_used(i) {
                    chords[i]
                } else {
                    slopes[own][i]
                }
            });
        }
        Ok(values)
    }

    /// The law as it was written, which may be NaN.
    #[inline(always)]
    fn written(&mut self, inputs: &mut Inputs) -> Result<Lanes, Fault> {
        self.complete(inputs);
        match self.floored(inputs) {
            None => self.law.evaluate(inputs),
            Some(floored) => self.below_floors(inputs, floored),
        }
    }

    #[inline(never)]
    fn below_floors(&mut self, inputs: &Inputs, floored: Inputs) -> Result<Lanes, Fault> {
        if self.range != Range::Finite || self.property().is_none() {
            return self.law.evaluate(&floored);
        }
        let mut slopes = floored.clone();
        self.floors
            .iter()
            .for_each(|input| slopes[input] = Lanes::ZERO);
        // A floor is no sign that a species is exactly at a level of zero.
        self.law.trust_equality(false);
        let values = self.on_floors(&floored, self.floors, &mut slopes);
        self.law.trust_equality(true);
        let values = values?;
        let beyond = |input: Input| slopes[input] * (inputs[input] - floored[input]);
        Ok(self.floors.iter().map(beyond).fold(values, |a, b| a + b))
    }

    /// The form in which the equations use a `value` of `property`.
    pub(crate) fn used_for(property: Option<Property>, value: f64) -> f64 {
        match property {
            Some(Property::Permeability) => value.min(GREATEST_PERMEABILITY),
            _ if is_reciprocal(property) => 1.0 / value,
            _ => value,
        }
    }

    #[inline(always)]
    fn used(&self, values: Lanes) -> Lanes {
        match self.range {
            Range::Finite => values,
            _ => values.map(|value| Self::used_for(self.property(), value)),
        }
    }

    /// The law at eight points, which may be NaN.
    pub(crate) fn sample(&mut self, inputs: &mut Inputs) -> Result<Lanes, Fault> {
        self.written(inputs).map(|values| self.used(values))
    }

    /// The law at eight points, or a fault if it is out of range at one.
    #[inline(always)]
    pub(crate) fn sample_checked(&mut self, inputs: &mut Inputs) -> Result<Lanes, Fault> {
        let values = self.written(inputs)?;
        if self.range == Range::Finite && values.is_finite() {
            return Ok(values);
        }
        self.checked(inputs, values)
    }

    #[inline(never)]
    fn checked(&mut self, inputs: &Inputs, mut values: Lanes) -> Result<Lanes, Fault> {
        let range = self.range;
        let broken = |values: Lanes| {
            let mut lanes = values.0.into_iter().enumerate();
            lanes.find_map(|(lane, value)| Some((lane, range.broken_by(value)?)))
        };
        // A polynomial that stands for a field at zero dips a little below it, and that is no fault of the law.
        let levelled = |values: Lanes, size: f64| {
            values.map(|value| {
                if value < 0.0 && value > -RIPPLE * size {
                    0.0
                } else {
                    value
                }
            })
        };
        if broken(values).is_some() && !self.delicate_inputs().is_empty() {
            let mut smoothed = inputs.clone();
            for input in self.delicate_inputs().iter() {
                smoothed[input] = levelled(inputs[input], self.sizes[input.index()]);
            }
            values = self.written(&mut smoothed)?;
        }
        if range == Range::NotNegative && self.law.uses().has_fields() {
            self.greatest = self.greatest.max(values.peak());
            values = levelled(values, self.greatest.max(1e-9));
        }
        let Some((lane, rule)) = broken(values) else {
            return Ok(self.used(values));
        };
        let restricted = self
            .property()
            .filter(|property| range != Range::Finite || property.reach() <= Reach::Whole);
        let complaint = match restricted {
            Some(property) => {
                let value = significant(values[lane], 6);
                format!("gave {value}, but {} must be {rule}", property.meaning())
            }
            None if values[lane].is_nan() => "gave NaN (not a number)".into(),
            None => "gave a value that is not finite".into(),
        };
        Err(self.law.fault(inputs, lane, complaint))
    }

    /// The inputs that the law uses, at the places `x` of the element whose nodes have `inputs`.
    pub(crate) fn inputs_within(&self, inputs: &Inputs, x: Lanes) -> Inputs {
        let mut path = Interpolant::new(inputs, self.law.uses());
        path.at(x.map(|x| x.clamp(INSET, 1.0 - INSET)));
        self.complete(&mut path.inputs);
        path.inputs
    }

    /// The branches taken in the last sample by switches that time alone does not settle.
    pub(crate) fn branches(&self) -> Branches {
        self.law
            .program()
            .map(|program| program.branches(|uses| !uses.is_only(Input::Time)))
            .unwrap_or_default()
    }

    /// The derivative in each of `wanted`. A closed form for c stands for r, R and its value at the surface.
    pub(super) fn slopes(
        &mut self,
        inputs: &mut Inputs,
        wanted: InputSet,
        slopes: &mut Inputs,
    ) -> Result<(), Fault> {
        self.complete(inputs);
        let wanted = match self.profile() {
            Some(_) => wanted.with(Input::GrowthFactor),
            None => wanted,
        };
        wanted.iter().for_each(|input| slopes[input] = Lanes::ZERO);
        let values = match self.floored(inputs) {
            Some(floored) => self.on_floors(&floored, wanted, slopes)?,
            None => self.law.differentiate(inputs, wanted, slopes)?,
        };
        if let Some(profile) = self.profile() {
            let per_log_factor = slopes[Input::GrowthFactor] * inputs[Input::GrowthFactor];
            let (with_position, with_radius) = profile.log_slopes(inputs[Input::Position]);
            slopes[Input::Position] += per_log_factor * with_position;
            slopes[Input::Radius] += per_log_factor * with_radius;
            slopes[Input::GrowthFactor] =
                slopes[Input::GrowthFactor] * profile.fraction(inputs[Input::Position]);
        }
        for input in wanted.iter().filter(|_| self.is_reciprocal) {
            slopes[input] = -slopes[input] / values / values;
        }
        Ok(())
    }
}
