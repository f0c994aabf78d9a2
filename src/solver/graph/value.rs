//! Writing a graph as ordinary arithmetic. Constants are folded, so a term that a tissue lacks costs nothing.

use std::cell::RefCell;
use std::ops;

use super::{Applied, Graph, Line, Node, Operation, Operator, Step};
use crate::model::{Binary, Geometry, Unary};
use crate::solver::layout::Place;

const UNCHANGED: Line = [1.0, 0.0];

pub(crate) struct Builder(RefCell<Graph>);

impl Default for Builder {
    fn default() -> Self {
        Self(RefCell::new(Graph {
            steps: Vec::with_capacity(256),
            ..Graph::default()
        }))
    }
}

/// A node of a graph that is being written.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    builder: &'a Builder,
    pub(crate) node: Node,
}

impl Builder {
    fn push(&self, operation: Operation, operands: &[Value<'_>], is_uniform: bool) -> Value<'_> {
        let graph = &mut *self.0.borrow_mut();
        let node = Node(graph.steps.len());
        let step = Step {
            operation,
            operands: [0, 1].map(|k| operands.get(k).map_or(Node(0), |operand| operand.node)),
            count: operands.len(),
            mask: if is_uniform { 0 } else { usize::MAX },
        };
        // A formula that is written twice is worked out once.
        if let Some(latest) = operands.iter().map(|operand| operand.node.0).max()
            && let Some(place) = graph.steps[latest..]
                .iter()
                .position(|known| known.operands == step.operands && *known == step)
        {
            return self.value(Node(latest + place));
        }
        graph.steps.push(step);
        self.value(node)
    }

    pub(crate) fn value(&self, node: Node) -> Value<'_> {
        Value {
            builder: self,
            node,
        }
    }

    pub(crate) fn constant(&self, value: f64) -> Value<'_> {
        self.push(Operation::Constant(value), &[], true)
    }

    pub(crate) fn time(&self) -> Value<'_> {
        let time = self.push(Operation::Time, &[], true);
        self.0.borrow_mut().time = Some(time.node);
        time
    }

    /// s.
    pub(crate) fn coordinate(&self) -> Value<'_> {
        self.push(Operation::Coordinate, &[], false)
    }

    /// The unknown at `place`, and its rate.
    pub(crate) fn unknown(&self, place: Place) -> [Value<'_>; 2] {
        let leaves = [Operation::Unknown(place), Operation::Rate(place)]
            .map(|leaf| self.push(leaf, &[], matches!(place, Place::Whole(_))));
        let nodes = leaves.map(|leaf| leaf.node);
        self.0.borrow_mut().unknowns.push((place, nodes));
        leaves
    }

    pub(crate) fn law(&self, mut law: Applied) -> Value<'_> {
        let place = self.0.borrow().laws.len();
        let value = self.push(Operation::Law(place), &[], !law.uses().has_fields());
        law.node = value.node;
        self.0.borrow_mut().laws.push(law);
        value
    }

    /// `closed_form` has the geometry and L, if laws are to find c from its closed form.
    pub(crate) fn finish(self, closed_form: Option<(Geometry, f64)>) -> Graph {
        Graph {
            closed_form,
            ..self.0.into_inner()
        }
    }
}

impl<'a> Value<'a> {
    /// Its operation, and the operands of that.
    #[inline(always)]
    fn parts(self) -> (Operation, [Self; 2]) {
        let step = &self.builder.0.borrow().steps[self.node.0];
        let operands = step.operands.map(|node| self.builder.value(node));
        (step.operation, operands)
    }

    pub(crate) fn as_constant(self) -> Option<f64> {
        self.builder.0.borrow().as_constant(self.node)
    }

    pub(crate) fn is_uniform(self) -> bool {
        self.builder.0.borrow().is_uniform(self.node)
    }

    pub(crate) fn constant(self, value: f64) -> Self {
        self.builder.constant(value)
    }

    fn then(self, operation: Operation) -> Self {
        self.builder.push(operation, &[self], self.is_uniform())
    }

    fn with(self, operation: Operation, other: Self) -> Self {
        let is_uniform = self.is_uniform() && other.is_uniform();
        self.builder.push(operation, &[self, other], is_uniform)
    }

    fn line(self, factor: f64, offset: f64) -> Self {
        let (operation, [first, second]) = self.parts();
        let after = |[inner, shift]: Line| [inner * factor, shift * factor + offset];
        match operation {
            _ if [factor, offset] == UNCHANGED => self,
            _ if factor == 0.0 => self.constant(offset),
            Operation::Constant(value) => self.constant(value * factor + offset),
            Operation::Line(line) => first.line(after(line)[0], after(line)[1]),
            Operation::Sum(weight, line) => first.with(Operation::Sum(weight, after(line)), second),
            Operation::Product(line) => first.with(Operation::Product(after(line)), second),
            Operation::Quotient(line) => first.with(Operation::Quotient(after(line)), second),
            _ => self.then(Operation::Line([factor, offset])),
        }
    }

    /// What this is a plain multiple of, and the factor.
    fn unscaled(self) -> (Self, f64) {
        match self.parts() {
            (Operation::Line([factor, 0.0]), [operand, _]) => (operand, factor),
            _ => (self, 1.0),
        }
    }

    pub(crate) fn apply(self, function: Unary) -> Self {
        match self.as_constant() {
            Some(value) => self.constant(function.evaluate(value)),
            None => self.then(Operation::Unary(function)),
        }
    }

    pub(crate) fn exp(self) -> Self {
        self.apply(Unary::Exp)
    }

    pub(crate) fn ln(self) -> Self {
        self.apply(Unary::Ln)
    }

    /// The dth root, which is NaN below zero.
    pub(crate) fn root(self) -> Self {
        match self.as_constant() {
            Some(1.0) => self,
            _ => self.then(Operation::Root),
        }
    }

    /// The dth power.
    pub(crate) fn power(self, dimension: f64) -> Self {
        if dimension == 3.0 {
            self * self * self
        } else {
            self * self
        }
    }

    /// One of the four operations of arithmetic on this and a `number`.
    fn with_number(self, function: Binary, number: f64) -> Self {
        match function {
            Binary::Add => self.line(1.0, number),
            Binary::Sub => self.line(1.0, -number),
            Binary::Mul => self.line(number, 0.0),
            _ => self.line(1.0 / number, 0.0),
        }
    }

    pub(crate) fn combine(self, function: Binary, other: Self) -> Self {
        use Binary::{Add, Div, Mul, Sub};
        match (function, self.as_constant(), other.as_constant()) {
            (_, Some(a), Some(b)) => self.constant(function.evaluate(a, b)),
            (Add | Sub | Mul | Div, _, Some(b)) => self.with_number(function, b),
            (Add | Mul, Some(a), _) => other.with_number(function, a),
            (Sub, Some(a), _) => other.line(-1.0, a),
            (Div, Some(0.0), _) => self,
            _ => {
                let ((a, first), (b, second)) = (self.unscaled(), other.unscaled());
                match function {
                    Add => self.with(Operation::Sum(second, UNCHANGED), b),
                    Sub => self.with(Operation::Sum(-second, UNCHANGED), b),
                    Mul => a.with(Operation::Product([first * second, 0.0]), b),
                    Div => a.with(Operation::Quotient([first, 0.0]), other),
                    _ => self.with(Operation::Binary(function), other),
                }
            }
        }
    }

    /// The greatest magnitude anywhere, which counts as a constant in derivatives.
    pub(crate) fn peak(self) -> Self {
        self.builder.push(Operation::Peak, &[self], true)
    }

    /// `operator` on this alone.
    pub(crate) fn across(self, operator: Operator) -> Self {
        match self.as_constant() {
            Some(0.0) => self,
            _ => self
                .builder
                .push(Operation::Across(operator), &[self], false),
        }
    }

    /// `operator` on this and a second operand.
    pub(crate) fn across_with(self, operator: Operator, other: Self) -> Self {
        let operation = Operation::Across(operator);
        self.builder.push(operation, &[self, other], false)
    }

    /// ∫ f d(sᵈ)/sᵈ over everything further in.
    pub(crate) fn mean(self) -> Self {
        self.across(Operator::Mean)
    }

    /// `at_surface` + ∫ f ds/s, from there inwards.
    pub(crate) fn inwards(self, at_surface: Self) -> Self {
        self.across_with(Operator::Inwards, at_surface)
    }

    /// u s ∂f/∂s, for the `drift` u of the material, which crosses no border.
    pub(crate) fn carried_by(self, drift: Self) -> Self {
        let crosses_borders = false;
        match drift.as_constant() {
            Some(0.0) => drift,
            _ => self.across_with(Operator::Transport { crosses_borders }, drift),
        }
    }

    /// The value that a mean, or a running greatest value, has at the surface.
    pub(crate) fn overall(self) -> Self {
        match self.as_constant() {
            Some(_) => self,
            None => self.builder.push(Operation::Overall, &[self], true),
        }
    }
}

impl ops::Neg for Value<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.line(-1.0, 0.0)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl ops::$operator for Value<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.combine(Binary::$operator, other)
            }
        }

        impl ops::$operator<f64> for Value<'_> {
            type Output = Self;

            fn $method(self, other: f64) -> Self {
                self.with_number(Binary::$operator, other)
            }
        }

        impl<'a> ops::$operator<Value<'a>> for f64 {
            type Output = Value<'a>;

            fn $method(self, other: Value<'a>) -> Value<'a> {
                other.constant(self).combine(Binary::$operator, other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);
