//! A law tied to the params in force, whatever its kind.

use std::sync::Arc;

use super::enclosure::Enclosure;
use super::program::Program;
use super::{InputSet, Inputs, Scope};
use crate::model::{Conditions, Input, Law, Own, Property, Term};
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, NODES};

/// What a law is for.
#[derive(Clone, Debug)]
pub(crate) struct Role {
    /// As the user writes it, such as `gamma`, `oxygen_D` or `when`.
    pub(crate) name: Arc<str>,
    pub(crate) property: Option<Property>,
    /// The field that it belongs to.
    pub(crate) field: Option<Input>,
}

impl Role {
    pub(crate) fn called(name: &str) -> Self {
        Self {
            name: name.into(),
            property: None,
            field: None,
        }
    }

    pub(crate) fn of_option(option: Property) -> Self {
        Self {
            property: Some(option),
            field: (option == Property::SurfaceFactor).then_some(Input::GrowthFactor),
            ..Self::called(option.name())
        }
    }

    pub(crate) fn of_key(own: &Own, key: Property) -> Self {
        Self {
            name: own.key(key).map_or(&own.name, |key| &key.name).clone(),
            property: Some(key),
            field: Some(own.input),
        }
    }
}

pub(super) enum Kind {
    Constant(f64),
    Program(Box<Program>),
    Function { values: Vec<f64> },
}

pub(crate) struct BoundLaw {
    pub(crate) role: Role,
    law: Law,
    conditions: Arc<Conditions>,
    /// Each is a constant or an input.
    arguments: Vec<Term>,
    uses: InputSet,
    pub(super) kind: Kind,
}

fn argument_value(argument: &Term, inputs: &Inputs, lane: usize) -> f64 {
    match *argument {
        Term::Argument(input) => inputs.0[input][lane],
        _ => argument.evaluate(&[], |_| f64::NAN),
    }
}

impl BoundLaw {
    pub(crate) fn new(role: Role, law: &Law, scope: &Scope) -> Self {
        let conditions = scope.conditions.clone();
        let argument = |name: &String| match conditions.input(name) {
            Some(input) => Term::Argument(input.index()),
            None => Term::Constant(conditions.constant(name).unwrap_or(f64::NAN)),
        };
        let arguments: Vec<Term> = law.arguments().iter().map(argument).collect();
        let (kind, uses) = match scope.terms(law) {
            None => {
                let values = vec![0.0; arguments.len()];
                (
                    Kind::Function { values },
                    conditions.inputs_of(law).collect(),
                )
            }
            Some(terms) if let [Term::Constant(value)] = terms[..] => {
                (Kind::Constant(value), InputSet::NONE)
            }
            Some(terms) => {
                let program = Program::new(terms, scope);
                let uses = program.inputs();
                (Kind::Program(Box::new(program)), uses)
            }
        };
        Self {
            role,
            law: law.clone(),
            conditions,
            arguments,
            uses,
            kind,
        }
    }

    #[inline(always)]
    pub(crate) fn uses(&self) -> InputSet {
        self.uses
    }

    pub(super) fn program(&self) -> Option<&Program> {
        match &self.kind {
            Kind::Program(program) => Some(program),
            _ => None,
        }
    }

    pub(super) fn trust_equality(&mut self, trusts: bool) {
        if let Kind::Program(program) = &mut self.kind {
            program.trusts_equality = trusts;
        }
    }

    /// Whether only the law's values can be seen, and not its workings.
    pub(crate) fn is_opaque(&self) -> bool {
        matches!(self.kind, Kind::Function { .. })
    }

    /// The law's degree as a polynomial in the inputs that `vary`. It is infinite if it is not one of low degree.
    pub(crate) fn degree(&self, vary: impl Fn(InputSet) -> bool) -> f64 {
        match self.program() {
            _ if !vary(self.uses) => 0.0,
            Some(program) => program.degree(vary),
            None => f64::INFINITY,
        }
    }

    /// Whether the law is anything but a straight line in its inputs other than time.
    pub(crate) fn bends(&self) -> bool {
        self.degree(|uses| !uses.is_only(Input::Time)) > 1.0
    }

    /// Bounds on a formula along the path whose Lobatto points it was last evaluated at.
    pub(crate) fn enclosure(&mut self, reach: f64) -> Option<Enclosure> {
        match &mut self.kind {
            Kind::Program(program) => Some(program.enclosure(reach)),
            _ => None,
        }
    }

    /// A fault of this law at one of the points in `inputs`.
    #[cold]
    pub(crate) fn fault(&self, inputs: &Inputs, lane: usize, complaint: String) -> Fault {
        let place = self
            .uses
            .has_fields()
            .then(|| inputs[Input::Position][lane]);
        let others = self
            .uses
            .without(Input::Time)
            .without(Input::Position)
            .iter();
        let named = |input: Input| (self.conditions.name_of(input).into(), inputs[input][lane]);
        let given = others
            .map(named)
            .filter(|(name, _): &(String, f64)| !name.is_empty())
            .collect();
        let value = |argument| argument_value(argument, inputs, lane);
        let values: Vec<f64> = self.arguments.iter().map(value).collect();
        let fault = |complaint| Fault::of_law(&self.role.name, &self.law, place, given, complaint);
        match self.law.failure_at(&values) {
            Some(cause) => fault("failed".into()).caused_by(cause),
            None => fault(complaint),
        }
    }

    /// The law's values, which may be NaN.
    #[inline(always)]
    pub(crate) fn evaluate(&mut self, inputs: &Inputs) -> Result<Lanes, Fault> {
        match &mut self.kind {
            Kind::Constant(value) => Ok(Lanes::splat(*value)),
            Kind::Program(program) => Ok(program.evaluate(inputs)),
            Kind::Function { .. } => self.call_for_all(inputs),
        }
    }

    fn call_for_all(&mut self, inputs: &Inputs) -> Result<Lanes, Fault> {
        let mut results = Lanes::ZERO;
        for lane in 0..NODES {
            // Calls are slow, and neighbouring points are often the same one.
            let repeats = lane > 0
                && self
                    .uses
                    .iter()
                    .all(|input| inputs[input][lane] == inputs[input][lane - 1]);
            results[lane] = if repeats {
                results[lane - 1]
            } else {
                self.call(inputs, lane)?
            };
        }
        Ok(results)
    }

    fn call(&mut self, inputs: &Inputs, lane: usize) -> Result<f64, Fault> {
        let Kind::Function { values } = &mut self.kind else {
            return Ok(f64::NAN);
        };
        for (value, argument) in values.iter_mut().zip(&self.arguments) {
            *value = argument_value(argument, inputs, lane);
        }
        let result = self.law.evaluate(values);
        result.map_err(|cause| self.fault(inputs, lane, "failed".into()).caused_by(cause))
    }

    /// The law's values, and in `slopes` its derivative in each of `wanted` that it uses.
    pub(crate) fn differentiate(
        &mut self,
        inputs: &Inputs,
        wanted: InputSet,
        slopes: &mut Inputs,
    ) -> Result<Lanes, Fault> {
        let values = self.evaluate(inputs)?;
        if let Kind::Program(program) = &mut self.kind {
            program.gradient(slopes);
            return Ok(values);
        }
        let mut nudged = inputs.clone();
        for input in self.uses.iter().filter(|input| wanted.has(*input)) {
            let size = inputs[input].peak();
            let step = 1e-7 * if size > 0.0 { size } else { 1e-3 };
            let mut sided = |step: f64| {
                nudged[input] = inputs[input] + step;
                (self.evaluate(&nudged).unwrap_or(Lanes::splat(f64::NAN)) - values) / step
            };
            // The gentler side, so that a jump or the edge of the law's domain is not taken for a slope.
            slopes[input] = sided(step).zip(sided(-step), |up, down| {
                match (up.is_finite(), down.is_finite()) {
                    (true, true) if (up - down).abs() <= 0.1 * up.abs() => 0.5 * (up + down),
                    (true, true) => {
                        if up.abs() < down.abs() {
                            up
                        } else {
                            down
                        }
                    }
                    (true, false) => up,
                    (false, true) => down,
                    (false, false) => 0.0,
                }
            });
            nudged[input] = inputs[input];
        }
        Ok(values)
    }
}
