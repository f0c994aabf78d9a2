//! Collects a tissue's unknowns, their equations and its laws, as the physics is written down.

use std::sync::Arc;

use super::Frame;
use crate::model::{Input, Law, Own, Property};
use crate::solver::fault::Fault;
use crate::solver::graph::{Applied, Builder, Node, Recorded, Value};
use crate::solver::laws::{FieldLaw, Inputs, Role, Scope};
use crate::solver::layout::{Course, Layout, Place, Quantity, Scale, Unknown};

/// An unknown as the equations see it.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    pub(super) value: Value<'a>,
    pub(super) rate: Value<'a>,
    pub(super) place: Place,
}

/// The nodes that belong to one unknown.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) place: Place,
    pub(super) value: Node,
    pub(super) residual: Node,
    /// Where to start looking for it, if zero will not do.
    pub(super) guess: Option<Node>,
}

pub(super) struct Writer<'a> {
    pub(super) builder: &'a Builder,
    pub(super) frame: &'a Frame,
    pub(super) scope: &'a Scope,
    /// What stands in for the laws that were not saved, by name.
    pub(super) recorded: &'a [(Arc<str>, Recorded)],
    pub(super) is_closed_form: bool,
    pub(super) layout: Layout,
    pub(super) rows: Vec<Row>,
    /// The node for each input, by its index.
    pub(super) inputs: Vec<Node>,
    /// The name and the node of each law that is not a formula.
    pub(super) functions: Vec<(Arc<str>, Node)>,
}

impl<'a> Writer<'a> {
    /// Adds an unknown. Blocks are eliminated in the order in which they are added.
    pub(super) fn declare_as(
        &mut self,
        name: Arc<str>,
        quantity: Quantity,
        (course, scale): (Course, Scale),
        is_uniform: bool,
    ) -> Declared<'a> {
        let (list, place): (_, fn(usize) -> Place) = match is_uniform {
            true => (&mut self.layout.whole, Place::Whole),
            false => (&mut self.layout.blocks, Place::Block),
        };
        let place = place(list.len());
        list.push(Unknown {
            name,
            quantity,
            course,
            scale,
        });
        let [value, rate] = self.builder.unknown(place);
        self.rows.push(Row {
            place,
            value: value.node,
            residual: value.node,
            guess: None,
        });
        Declared { value, rate, place }
    }

    pub(super) fn number(
        &mut self,
        quantity: Quantity,
        course: Course,
        scale: Scale,
    ) -> Declared<'a> {
        self.declare_as(quantity.name().into(), quantity, (course, scale), true)
    }

    pub(super) fn profile(
        &mut self,
        quantity: Quantity,
        course: Course,
        scale: Scale,
    ) -> Declared<'a> {
        self.declare_as(quantity.name().into(), quantity, (course, scale), false)
    }

    fn row(&mut self, unknown: Declared<'a>) -> impl Iterator<Item = &mut Row> {
        let rows = self.rows.iter_mut();
        rows.filter(move |row| row.place == unknown.place)
    }

    /// Gives `unknown` the equation `residual` = 0. Until then it is simply zero.
    pub(super) fn require(&mut self, unknown: Declared<'a>, residual: Value<'a>) {
        self.row(unknown)
            .for_each(|row| row.residual = residual.node);
    }

    pub(super) fn guess(&mut self, unknown: Declared<'a>, guess: Value<'a>) {
        self.row(unknown)
            .for_each(|row| row.guess = Some(guess.node));
    }

    /// Lets the laws that follow ask for `input`.
    pub(super) fn provide(&mut self, input: Input, value: Value<'a>) {
        self.inputs[input.index()] = value.node;
    }

    fn apply(&mut self, role: Role, law: Option<&Law>, default: f64) -> Result<Value<'a>, Fault> {
        let number = law.map_or(Some(default), Law::as_number);
        let (Some(law), None) = (law, number) else {
            let used = FieldLaw::used_for(role.property, number.unwrap_or(default));
            return Ok(self.builder.constant(used));
        };
        let function = (!law.is_compiled()).then(|| role.name.clone());
        let found = self.recorded.iter().find(|(name, _)| *name == role.name);
        let recorded = found.map(|(_, recorded)| recorded);
        let mut law = FieldLaw::new(role, law, self.scope);
        let value = if law.law.uses().is_empty() {
            let values = match recorded {
                Some(recorded) => recorded.values[0],
                None => law.sample_checked(&mut Inputs::zeros(self.inputs.len()))?,
            };
            self.builder.constant(values[0])
        } else {
            let mut law = Applied::new(law, &self.inputs, self.is_closed_form, self.scope);
            law.recorded = recorded.cloned();
            self.builder.law(law)
        };
        self.functions.extend(function.zip(Some(value.node)));
        Ok(value)
    }

    /// The value of an option. K and the turnover come as their reciprocals.
    pub(super) fn option(&mut self, option: Property) -> Result<Value<'a>, Fault> {
        let default = option.default().unwrap_or(self.frame.start_radius);
        let scope = self.scope;
        self.apply(
            Role::of_option(option),
            scope.conditions.law(option),
            default,
        )
    }

    /// The same for an option that cannot vary.
    pub(super) fn constant(&mut self, option: Property) -> Result<f64, Fault> {
        let value = self.option(option)?.as_constant();
        value.ok_or_else(|| Fault::invalid(format!("`{}` must be a number", option.name())))
    }

    /// The value of one of a field's keys. D comes as its reciprocal.
    pub(super) fn key(&mut self, own: &Own, key: Property) -> Result<Value<'a>, Fault> {
        let default = own.default(key).unwrap_or_default();
        self.apply(Role::of_key(own, key), own.law(key), default)
    }
}
