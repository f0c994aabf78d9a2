//! A tissue: its shape, its options and its protocol.

use std::fmt;
use std::sync::Arc;

use super::protocol::Protocol;
use super::{
    Change, Compression, Conditions, Geometry, Law, Model, ModelError, Property, Reach,
    Rearrangement, Settings, Slot, Trigger, time_rounding,
};
use crate::support::text::significant;

/// How many scheduled changes a summary lists.
const CHANGES_SHOWN: usize = 6;
/// The most times that one call may schedule.
const MOST_TIMES: usize = 100_000;

/// A description of a growing tissue. It never changes: every method gives a new one.
#[derive(Clone)]
pub struct Tissue {
    geometry: Geometry,
    model: Model,
    rearrangement: Rearrangement,
    compression: Compression,
    start: Arc<Conditions>,
    protocol: Protocol,
}

impl Tissue {
    /// A tissue of the given shape. `R0`, `K`, `beta` and `gamma` must be set.
    pub fn new(geometry: Geometry, options: Settings) -> Result<Self, ModelError> {
        let blank = Self {
            geometry,
            model: Model::default(),
            rearrangement: Rearrangement::default(),
            compression: Compression::default(),
            start: Arc::default(),
            protocol: Protocol::default(),
        };
        blank.copy(options)
    }

    /// A ball of tissue.
    pub fn spheroid(options: Settings) -> Result<Self, ModelError> {
        Self::new(Geometry::Spheroid, options)
    }

    /// A flat disc of tissue.
    pub fn disc(options: Settings) -> Result<Self, ModelError> {
        Self::new(Geometry::Disc, options)
    }

    /// This tissue with other starting options, params or fields, and the same scheduled changes.
    pub fn copy(&self, changes: Settings) -> Result<Self, ModelError> {
        let start = self.start.changed(&changes)?;
        let mut names = changes.values.iter().map(|(name, _)| name);
        if let Some(name) = names.find(|name| matches!(start.slot(name), Some(Slot::Value(_)))) {
            let message = format!(
                "`{name}` can be set only by a change during a run; its first value is `{name}_start`"
            );
            return Err(ModelError::about(name, message));
        }
        start.check_complete()?;
        if let Some(law) = start.law(Property::GelRadius) {
            start.check_arguments("gel_radius", law, Reach::Constants)?;
        }
        let copy = Self {
            geometry: self.geometry,
            model: changes.model.unwrap_or(self.model),
            rearrangement: changes.rearrangement.unwrap_or(self.rearrangement),
            compression: changes.compression.unwrap_or(self.compression),
            start: Arc::new(start),
            protocol: self.protocol.clone(),
        };
        copy.check_model(&copy.start)?;
        if copy.start_time() > self.start_time() {
            copy.check_no_dose_is_passed()?;
        }
        Ok(copy)
    }

    fn is_before_start(&self, time: f64) -> bool {
        time < self.start_time() - time_rounding(self.start_time(), time)
    }

    /// An option that was changed before the start simply holds from then on, but a dose would come late.
    fn check_no_dose_is_passed(&self) -> Result<(), ModelError> {
        for change in self.protocol() {
            let mut names = change.settings.values.iter().map(|(name, _)| name);
            if let Trigger::At(time) = change.trigger
                && self.is_before_start(time)
                && let Some(name) =
                    names.find(|name| matches!(self.start.slot(name), Some(Slot::Value(_))))
            {
                let [time, start] = [time, self.start_time()].map(|it| significant(it, 6));
                let message = format!(
                    "`t0` cannot move to {start}, since `{name}` is set at t = {time}, which would be before the start; set `t0` first, and then schedule only the changes that follow it"
                );
                return Err(ModelError::about("t0", message));
            }
        }
        Ok(())
    }

    /// Refuses `conditions` that mean nothing in this tissue's model.
    pub(crate) fn check_model(&self, conditions: &Conditions) -> Result<(), ModelError> {
        let beyond = if self.model != Model::Linear {
            None
        } else if self.rearrangement != Rearrangement::default() {
            let shown = format!("`rearrangement: \"{}\"`", self.rearrangement);
            Some(("rearrangement", shown))
        } else if self.compression != Compression::default() {
            let shown = format!("`compression: \"{}\"`", self.compression);
            Some(("compression", shown))
        } else {
            conditions.beyond_linear()
        };
        beyond.map_or(Ok(()), |(name, what)| {
            let message = format!(
                "the linear model has no meaning with {what}; leave out `model: \"linear\"`"
            );
            Err(ModelError::about(name, message))
        })
    }

    /// This tissue with `changes` scheduled for `time`.
    pub fn at(&self, time: f64, changes: Settings) -> Result<Self, ModelError> {
        if !time.is_finite() || self.is_before_start(time) {
            let (time, start) = (significant(time, 6), significant(self.start_time(), 6));
            let message = format!(
                "cannot schedule a change at t = {time}: its time must be finite, and not before the start, t0 = {start}"
            );
            return Err(ModelError::new(message));
        }
        self.scheduled(Trigger::At(time), changes)
    }

    /// This tissue with the same `changes` scheduled for each of `times`.
    pub fn at_each(&self, times: &[f64], changes: Settings) -> Result<Self, ModelError> {
        if times.len() > MOST_TIMES {
            let count = times.len();
            return Err(ModelError::new(format!(
                "cannot schedule {count} changes at once: the limit is {MOST_TIMES}"
            )));
        }
        // Even with no times, the changes must make sense.
        self.check_change(&changes)?;
        times.iter().try_fold(self.clone(), |tissue, time| {
            tissue.at(*time, changes.clone())
        })
    }

    /// This tissue with `changes` made once, when `condition` is first other than zero.
    /// A condition on fields such as `c` is met as soon as it holds anywhere in the tissue.
    /// One that tests a changing quantity for equality is refused.
    pub fn when(&self, condition: impl Into<Law>, changes: Settings) -> Result<Self, ModelError> {
        let condition = condition.into();
        self.check_can_be_met("when", &condition)?;
        self.scheduled(Trigger::When(condition), changes)
    }

    /// Like [`Tissue::when`], but each time that `condition` comes to hold, the start included.
    pub fn whenever(
        &self,
        condition: impl Into<Law>,
        changes: Settings,
    ) -> Result<Self, ModelError> {
        let condition = condition.into();
        self.check_can_be_met("whenever", &condition)?;
        self.scheduled(Trigger::Whenever(condition), changes)
    }

    pub(crate) fn check_can_be_met(&self, call: &str, condition: &Law) -> Result<(), ModelError> {
        if condition.tests_passing_equality(&self.start) {
            let message = "this condition tests a changing quantity for equality, which holds only for an instant and would never be met; write `>=` or `<=`";
            return Err(ModelError::about(call, message).in_law(condition));
        }
        self.check_condition(call, condition)
    }

    fn check_condition(&self, call: &str, condition: &Law) -> Result<(), ModelError> {
        self.start.check_arguments(call, condition, Reach::Growth)?;
        self.start.check_present(call, condition)
    }

    fn check_change(&self, settings: &Settings) -> Result<(), ModelError> {
        let is_fixed = |name: &&str| match self.start.slot(name) {
            _ if settings.params.iter().any(|(param, _)| param == name) => false,
            Some(Slot::Option(option)) => option.reach() == Reach::Number,
            Some(Slot::Key(place, key)) => {
                let own = &self.start.own()[place];
                key == Property::Start || Property::SUMMARIES.contains(&key) && own.evolves()
            }
            _ => false,
        };
        let mut names = settings.values.iter().map(|(name, _)| &**name);
        if let Some(name) = names.find(is_fixed).or(settings.structural()) {
            let advice = match settings.own.first() {
                Some((own, field)) => {
                    let key = field.laws.first().map_or("rate", |(key, _)| key.name());
                    format!("change one of its laws by name, as in `{own}_{key}`")
                }
                None => "use `copy` to start with another".to_owned(),
            };
            let message = format!("`{name}` cannot change during a run; {advice}");
            return Err(ModelError::about(name, message));
        }
        self.check_model(&self.start.changed(settings)?)
    }

    pub(crate) fn scheduled(
        &self,
        trigger: Trigger,
        settings: Settings,
    ) -> Result<Self, ModelError> {
        if let Some((call, condition)) = trigger.condition() {
            self.check_condition(call, condition)?;
        }
        self.check_change(&settings)?;
        Ok(Self {
            protocol: self.protocol.with(Change { trigger, settings }),
            ..self.clone()
        })
    }

    /// The tissue's shape.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The model that it follows.
    pub fn model(&self) -> Model {
        self.model
    }

    /// What drives its cells to rearrange.
    pub fn rearrangement(&self) -> Rearrangement {
        self.rearrangement
    }

    /// Its energy of compression.
    pub fn compression(&self) -> Compression {
        self.compression
    }

    /// The option `t0`.
    pub fn start_time(&self) -> f64 {
        self.number("t0").unwrap_or_default()
    }

    /// The option `R0`.
    pub fn start_radius(&self) -> f64 {
        self.number("R0").unwrap_or_default()
    }

    /// The starting value of an option, a param or a field's key, if it is a plain number.
    pub fn number(&self, name: &str) -> Option<f64> {
        let (law, default) = self.start.held_in(self.start.slot(name)?);
        law.map_or(default, Law::as_number)
            .or(self.start.param(name))
    }

    /// The law or number that was given for an option or a field's key.
    pub fn law(&self, name: &str) -> Option<&Law> {
        self.start.held_in(self.start.slot(name)?).0
    }

    /// Every name that [`Settings::set`] can give a number: the options, the params, then the fields' keys.
    pub fn names(&self) -> Vec<&str> {
        self.start.names()
    }

    /// The names of its species, carried fields and variables.
    pub fn own_names(&self) -> impl Iterator<Item = &str> {
        self.start.own().iter().map(|own| &*own.name)
    }

    /// What is wrong with `value` for the option or key `name`, if anything.
    pub(crate) fn objection(&self, name: &str, value: f64) -> Option<String> {
        match self.start.slot(name)? {
            Slot::Option(option) => option.objection(value),
            Slot::Key(_, key) => key.objection_as(name, value),
            Slot::Param | Slot::Value(_) => None,
        }
    }

    /// The params and their starting values.
    pub fn params(&self) -> impl Iterator<Item = (&str, f64)> {
        self.start
            .params()
            .iter()
            .map(|(name, value)| (&**name, *value))
    }

    /// The starting value of every option that has one, plain numbers included.
    pub fn laws(&self) -> impl Iterator<Item = (&'static str, &Law)> {
        self.start
            .laws()
            .map(|(property, law)| (property.name(), law))
    }

    /// Every law at the start and in the protocol, with what it is for.
    pub(crate) fn all_laws(&self) -> Vec<(&str, &Law)> {
        let mut laws: Vec<(&str, &Law)> = self.start.named_laws().collect();
        for change in self.protocol() {
            laws.extend(change.trigger.condition());
            let values = change.settings.values.iter();
            laws.extend(values.map(|(name, law)| (name.as_str(), law)));
        }
        laws
    }

    /// The choices that are not the usual ones, other than the model.
    pub(crate) fn unusual_choices(&self) -> impl Iterator<Item = (&'static str, String)> {
        let rearrangement = (self.rearrangement != Rearrangement::default())
            .then(|| ("rearrangement", self.rearrangement.to_string()));
        let compression = (self.compression != Compression::default())
            .then(|| ("compression", self.compression.to_string()));
        rearrangement.into_iter().chain(compression)
    }

    pub(crate) fn conditions(&self) -> &Arc<Conditions> {
        &self.start
    }

    /// The scheduled changes, in the order they were added.
    pub(crate) fn protocol(&self) -> Vec<&Change> {
        self.protocol.changes()
    }
}

impl fmt::Display for Tissue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numbers, laws): (Vec<_>, Vec<_>) = self
            .start
            .laws()
            .filter(|(property, law)| {
                law.as_number()
                    .is_none_or(|value| Some(value) != property.default())
            })
            .partition(|(_, law)| law.as_number().is_some());
        let numbers: Vec<String> = numbers
            .iter()
            .map(|(property, law)| (property.name(), law.to_string()))
            .chain(self.unusual_choices())
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        let kind = if self.model == Model::Linear {
            "linear "
        } else {
            ""
        };
        write!(f, "{kind}{}: {}", self.geometry, numbers.join(", "))?;
        for (property, law) in laws {
            write!(f, "\n  {} = {law}", property.name())?;
        }
        for own in self.start.own() {
            write!(f, "\n  {} {}: {own}", own.kind, own.name)?;
        }
        let params: Vec<String> = self
            .params()
            .map(|(name, value)| format!("{name} = {}", significant(value, 6)))
            .collect();
        if !params.is_empty() {
            write!(f, "\n  params: {}", params.join(", "))?;
        }
        let changes = self.protocol();
        for change in changes.iter().take(CHANGES_SHOWN) {
            write!(f, "\n  {change}")?;
        }
        if changes.len() > CHANGES_SHOWN {
            write!(f, "\n  and {} more", changes.len() - CHANGES_SHOWN)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Tissue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
