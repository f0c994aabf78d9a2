//! Which fields a disturbance must follow, and what cannot be treated at all.

use std::rc::Rc;
use std::sync::Arc;

use crate::model::{Conditions, Input, Kind, Law, Property, Rearrangement, Settings, Slot};
use crate::solver::equations::Frame;
use crate::solver::fault::Fault;
use crate::solver::laws::{FieldLaw, InputSet, Role, Scope, Softening};

const MODULI: [Property; 2] = [Property::BulkModulus, Property::ShearModulus];
const RATES: [Property; 3] = [
    Property::GrowthRate,
    Property::Fluidity,
    Property::Anisotropy,
];

/// The first profiles of every disturbance: the changes in ln J_e and ln λ, and half the shear of B over its diagonal.
pub(super) const VOLUME: usize = 0;
pub(super) const STRETCH: usize = 1;
pub(super) const SHEAR: usize = 2;

/// The profiles that make up a disturbance, in each element.
#[derive(Clone)]
pub(super) struct Plan {
    /// On a spheroid, the difference between the two hoop strains.
    pub(super) twist: Option<usize>,
    /// ln J_g, under the reference map.
    pub(super) growth: Option<usize>,
    /// The species and carried fields, with their places.
    pub(super) fields: Vec<(Input, usize)>,
    /// The displacement at which species are read, whose rate they need. It is the last.
    pub(super) lift: usize,
    /// All that the laws in use ask for.
    pub(super) needs: InputSet,
    /// Why the disturbance may not be the one that was meant.
    pub(super) caution: Option<String>,
}

pub(super) fn refusal(what: &str, advice: &str) -> Fault {
    Fault::invalid(format!("shape modes cannot be found for {what}{advice}"))
}

pub(super) fn jump_in(name: &str) -> Fault {
    let advice = ". Write a kink with `max` or `min`, or a smooth switch with `tanh`";
    let what = format!("a law that may jump inside the tissue, as that for `{name}` does");
    refusal(&what, advice)
}

/// Everything that a tissue was told over the time that matters.
pub(super) struct Regime<'a> {
    pub(super) frame: Frame,
    pub(super) conditions: Vec<&'a Arc<Conditions>>,
    pub(super) changes: Vec<&'a Settings>,
    /// Whether the round solver met any switch inside the tissue.
    pub(super) has_switches: bool,
}

impl Regime<'_> {
    /// The laws of `field`, and those that set it in a change.
    fn laws_of(&self, field: Input) -> Vec<(&str, &Law)> {
        let Some(place) = field.own() else {
            return Vec::new();
        };
        let keys = self.conditions.iter().flat_map(|it| it.own()[place].laws());
        let values = self.changes.iter().flat_map(|change| &change.values);
        let set = values.filter(|(name, _)| self.latest().slot(name) == Some(Slot::Value(place)));
        keys.map(|(key, law)| (&*key.name, law))
            .chain(set.map(|(name, law)| (&**name, law)))
            .collect()
    }

    /// Those that know every param.
    fn latest(&self) -> &Arc<Conditions> {
        self.conditions[self.conditions.len() - 1]
    }

    fn asked_by<'b>(&self, laws: impl Iterator<Item = &'b Law>) -> InputSet {
        let asked = |law| self.latest().inputs_of(law).collect();
        laws.map(asked).fold(InputSet::NONE, InputSet::union)
    }

    fn asked_by_options(&self, options: &[Property]) -> InputSet {
        let all = self.conditions.iter();
        self.asked_by(all.flat_map(|it| options.iter().filter_map(|option| it.law(*option))))
    }

    fn asked_by_field(&self, field: Input) -> InputSet {
        self.asked_by(self.laws_of(field).into_iter().map(|(_, law)| law))
    }

    /// `needs`, with all that those of them that are `followed` need in turn.
    fn closure(&self, mut needs: InputSet, followed: impl Fn(Input) -> bool) -> InputSet {
        loop {
            let more = |input| match input {
                Input::GrowthRate => self.asked_by_options(&[Property::GrowthRate]),
                _ => self.asked_by_field(input),
            };
            let fields = needs.fields().iter().filter(|input| followed(*input));
            let wider = fields.map(more).fold(needs, InputSet::union);
            if wider == needs {
                return needs;
            }
            needs = wider;
        }
    }

    fn plan(&self, needs: InputSet, has_map: bool) -> Plan {
        let own = self.latest().own();
        let is_disturbed = |input: &Input| match input.own() {
            // Nothing can make a carried field uneven if it looks only at itself.
            Some(place) if own[place].kind == Kind::Carried => {
                !self.asked_by_field(*input).fields().is_only(*input)
            }
            Some(_) => true,
            None => *input == Input::GrowthFactor,
        };
        let mut count = SHEAR + 1;
        let mut next = || (count, count += 1).0;
        let fields = needs.fields().iter().filter(is_disturbed);
        Plan {
            twist: (self.frame.dimension() == 3.0).then(&mut next),
            growth: has_map.then(&mut next),
            fields: fields.map(|input| (input, next())).collect(),
            lift: next(),
            needs,
            caution: None,
        }
    }

    /// What decides the shape, and any `wanted` field besides.
    pub(super) fn whole_plan(&self, wanted: InputSet) -> Result<Plan, Fault> {
        self.check_body()?;
        let direct = (self.asked_by_options(&MODULI)).union(self.asked_by_options(&RATES));
        let needs = self.closure(direct.union(wanted).with(Input::GrowthRate), |_| true);
        let mut plan = self.plan(
            needs,
            self.frame.material.rearrangement == Rearrangement::Map,
        );
        for (name, law, scope) in self.laws_in(&plan) {
            let bound = FieldLaw::new(Role::called(name), law, &scope);
            self.check_smooth((name, law), &bound, &scope)?;
            let uses = bound.law.uses();
            if uses.has(Input::Position) && uses.has(Input::Radius) && !name.ends_with("_start") {
                plan.caution = Some(format!(
                    "the law for `{name}` uses both `r` and `R`, and `R` keeps its round value under a bump. \
So R - r is not the depth below the bumped surface, and a law of true depth would give another answer, even in sign. \
A species, or `c`, does follow the surface"
                ));
            }
        }
        Ok(plan)
    }

    /// What decides the tissue's response at one instant.
    pub(super) fn elastic_plan(&self) -> Plan {
        let own = self.latest().own();
        let responds = |input: Input| input.own().is_none_or(|place| !own[place].evolves());
        self.plan(
            self.closure(self.asked_by_options(&MODULI), responds),
            false,
        )
    }

    fn check_body(&self) -> Result<(), Fault> {
        if self.frame.material.is_linear() {
            let advice = "; leave out `model: \"linear\"`";
            return Err(refusal("the linear model", advice));
        }
        if self.frame.hole > 0.0 {
            return Err(refusal("a tissue with a `hole`", ""));
        }
        let has_gel = |it: &&Arc<Conditions>| it.number(Property::Gel) != Some(0.0);
        match self.conditions.iter().any(has_gel) {
            true => Err(refusal("a tissue in a `gel`", "")),
            false => Ok(()),
        }
    }

    /// Refuses a `law` that jumps in space, since its disturbance would be a spike.
    fn check_smooth(
        &self,
        (name, law): (&str, &Law),
        bound: &FieldLaw,
        scope: &Scope,
    ) -> Result<(), Fault> {
        let (fields, own) = (bound.law.uses().fields(), scope.conditions.own().len());
        let is_share = |input: Input| input.own().is_some_and(|place| place >= own);
        let is_suspect = self.has_switches && bound.law.is_opaque() && !fields.is_empty();
        if is_suspect || bound.jumps_in_space() || fields.iter().any(is_share) {
            let mut fault = jump_in(name);
            fault.0.law = Some(law.clone());
            return Err(fault);
        }
        Ok(())
    }

    /// Each law that a disturbance goes through, with its name and its scope.
    fn laws_in(&self, plan: &Plan) -> Vec<(&str, &Law, Rc<Scope>)> {
        let scope = |conditions: &Arc<Conditions>| {
            Rc::new(Scope::new(conditions.clone(), Softening::NONE, 1.0))
        };
        let mut laws = Vec::new();
        for conditions in &self.conditions {
            let (scope, options) = (scope(conditions), MODULI.into_iter().chain(RATES));
            let options = options.filter_map(|it| Some((it.name(), conditions.law(it)?)));
            let own = plan.fields.iter().filter_map(|(input, _)| input.own());
            let keys = own.flat_map(|place| conditions.own()[place].laws());
            let named = options.chain(keys.map(|(key, law)| (&*key.name, law)));
            laws.extend(named.map(|(name, law)| (name, law, scope.clone())));
        }
        let (scope, values) = (
            scope(self.latest()),
            self.changes.iter().flat_map(|change| &change.values),
        );
        let set = values.filter(|(name, _)| plan.place_of_named(self.latest(), name).is_some());
        laws.extend(set.map(|(name, law)| (&**name, law, scope.clone())));
        laws
    }
}

impl Plan {
    /// How many profiles there are.
    pub(super) fn len(&self) -> usize {
        self.lift + 1
    }

    /// How many of them, which come first, are strains.
    pub(super) fn strains(&self) -> usize {
        self.lift - self.fields.len()
    }

    pub(super) fn place_of(&self, field: Input) -> Option<usize> {
        let found = self.fields.iter().find(|(input, _)| *input == field);
        found.map(|(_, place)| *place)
    }

    fn place_of_named(&self, conditions: &Conditions, name: &str) -> Option<usize> {
        self.place_of(conditions.own_named(name)?.input)
    }

    pub(super) fn names<'a>(&self, conditions: &'a Conditions) -> Vec<&'a str> {
        let name = |(input, _): &(Input, usize)| conditions.name_of(*input);
        self.fields.iter().map(name).collect()
    }

    /// Where a profile stands in a disturbance. Its first entry is the bump: the surface's shift in mass, over d.
    pub(super) fn index(&self, element: usize, profile: usize) -> usize {
        1 + element * self.len() + profile
    }
}
