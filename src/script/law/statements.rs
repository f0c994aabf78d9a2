//! The statements of a law being compiled.

use std::rc::Rc;

use rhai::{
    ASTFlags, Array, BinaryExpr, Expr as Node, FlowControl, ImmutableString, Position, Stmt,
};

use super::compiler::{Compiled, Compiler, STEPS};
use super::lookups::elements;
use super::value::Value;
use crate::script::arguments::numbers;
use crate::script::syntax::names;

impl Compiler<'_> {
    pub(super) fn statement(&mut self, statement: &Stmt) -> Compiled {
        self.step(statement.position())?;
        match statement {
            Stmt::Expr(node) => return self.expression(node),
            Stmt::FnCall(call, position) => return self.call_node(call, *position),
            Stmt::Block(block) => return self.block(block.statements()),
            Stmt::If(flow, _) => {
                let condition = self.expression(&flow.expr)?;
                let (body, branch) = (flow.body.statements(), flow.branch.statements());
                return self.branch(
                    &condition,
                    |this| this.block(body),
                    |this| this.block(branch),
                );
            }
            Stmt::Noop(_) => {}
            Stmt::Var(declaration, flags, _) => {
                let value = self.expression(&declaration.1)?;
                self.declare(
                    &declaration.0.name,
                    value,
                    flags.contains(ASTFlags::CONSTANT),
                );
            }
            Stmt::Assignment(assignment) => {
                let operator = assignment
                    .0
                    .get_op_assignment_info()
                    .map(|(.., operator)| operator);
                self.assign(&assignment.1.lhs, operator, &assignment.1.rhs)?;
            }
            Stmt::Share(names) => {
                for (name, _) in names.iter() {
                    self.variable(&name.name)
                        .into_iter()
                        .for_each(|variable| variable.is_fixed = true);
                }
            }
            Stmt::Return(node, flags, _) if !flags.contains(ASTFlags::BREAK) => {
                let value = node
                    .as_ref()
                    .map_or(Ok(Value::unit()), |node| self.expression(node))?;
                return Err(self.leave_with(value));
            }
            Stmt::For(each, _) => self.unroll(
                &each.0.name,
                each.1.as_ref().map(|counter| &counter.name),
                &each.2,
            )?,
            Stmt::Return(..) => return Err(self.throw()),
            Stmt::While(..) | Stmt::Do(..) => {
                return Err(self.unsupported("it has a loop other than `for`"));
            }
            Stmt::BreakLoop(..) => return Err(self.unsupported("it uses `break` or `continue`")),
            Stmt::Switch(switch, _) => return self.switch(&switch.0, &switch.1.expressions),
            Stmt::TryCatch(..) => return Err(self.unsupported("it uses `try`")),
            _ => return Err(self.unsupported("it has a statement that is not arithmetic")),
        }
        Ok(Value::unit())
    }

    /// `subject` is the call to [`names::SUBJECT`]. An arm is its guard and its body.
    fn switch(&mut self, subject: &Node, arms: &[BinaryExpr]) -> Compiled {
        let arguments = match subject {
            Node::FnCall(call, _) if call.name == names::SUBJECT => self.each(&call.args)?,
            _ => Vec::new(),
        };
        let [value, cases] = &arguments[..] else {
            return Err(self.unsupported("it uses `switch`"));
        };
        let cases = self.call_value(cases, Vec::new())?;
        let list = |arm: Value| arm.as_known()?.clone().try_cast();
        let cases: Option<Vec<Array>> =
            elements(&cases).and_then(|arms| arms.into_iter().map(list).collect());
        let cases = cases.ok_or_else(|| self.unsupported("it has a case that is not fixed"))?;
        self.arms(value, &cases, arms)
    }

    fn arms(&mut self, value: &Value, cases: &[Array], arms: &[BinaryExpr]) -> Compiled {
        let ([own, later_cases @ ..], [arm, later_arms @ ..]) = (cases, arms) else {
            return Ok(Value::unit());
        };
        if own.is_empty() {
            return self.expression(&arm.rhs);
        }
        self.step(Position::NONE)?;
        let mut is_taken = self.matches(value.clone(), own)?;
        if !matches!(arm.lhs, Node::BoolConstant(true, _)) {
            let passed_over = |_: &mut Self| Ok(Value::known(false.into()));
            is_taken = self.branch(&is_taken, |this| this.expression(&arm.lhs), passed_over)?;
        }
        self.branch(
            &is_taken,
            |this| this.expression(&arm.rhs),
            |this| this.arms(value, later_cases, later_arms),
        )
    }

    fn assign(&mut self, target: &Node, operator: Option<&str>, source: &Node) -> Compiled<()> {
        let Node::Variable(name, ..) = target else {
            return Err(self.unsupported("it assigns to part of a list or map"));
        };
        let mut value = self.expression(source)?;
        if let Some(operator) = operator {
            let before = self.expression(target)?;
            if before.scalar().is_none() {
                return Err(
                    self.unsupported(format!("it uses `{operator}=` on {}", before.describe()))
                );
            }
            value = self.call_built_in(operator, vec![before, value])?;
        }
        match self.variable(&name.1).filter(|variable| !variable.is_fixed) {
            Some(variable) => variable.value = Rc::new(value),
            None => {
                return Err(self.unsupported(format!(
                    "it changes `{}`, which is captured or constant",
                    name.1
                )));
            }
        }
        Ok(())
    }

    fn unroll(
        &mut self,
        name: &ImmutableString,
        counter: Option<&ImmutableString>,
        flow: &FlowControl,
    ) -> Compiled<()> {
        let items = turns(&self.expression(&flow.expr)?).ok_or_else(|| {
            self.unsupported("it has a loop that is long, or over something that varies")
        })?;
        for (index, item) in items.into_iter().enumerate() {
            self.step(Position::NONE)?;
            let outer = self.frame.variables.len();
            counter.into_iter().for_each(|counter| {
                self.declare(counter, Value::known((index as i64).into()), false)
            });
            self.declare(name, item, false);
            let end = self.block(flow.body.statements());
            self.frame.variables.truncate(outer);
            end?;
        }
        Ok(())
    }
}

/// The elements of a list, an array or a range, unless they are too many to unroll.
fn turns(collection: &Value) -> Option<Vec<Value>> {
    let of_range = || {
        let range = numbers(collection.as_known()?, "").ok()?;
        let whole = |number: &f64| Value::known((*number as i64).into());
        (range.len() < STEPS).then(|| range.iter().map(whole).collect())
    };
    let turns = elements(collection).or_else(of_range);
    turns.filter(|turns| turns.len() < STEPS)
}
