//! Laws: numbers that depend on what they ask for by name.

use std::any::Any;
use std::error::Error;
use std::fmt;
use std::sync::Arc;

use super::{Expr, Formula};
use crate::support::text::significant;

/// What a law's own code reports when it fails.
pub type LawFault = Box<dyn Error + Send + Sync>;

type Function = dyn Fn(&[f64]) -> Result<f64, LawFault> + Send + Sync;

#[derive(Clone)]
pub(crate) enum Rule {
    Constant(f64),
    Formula(Arc<Formula>),
    Function(Arc<Function>),
}

/// A number, a formula or a function of named arguments.
///
/// Prefer a formula ([`Expr`]) where the law has thresholds: the solver can see them there.
/// In a function it has to search for them.
#[derive(Clone)]
pub struct Law {
    rule: Rule,
    arguments: Arc<[String]>,
    text: Option<Arc<str>>,
    origin: Option<Arc<dyn Any + Send + Sync>>,
    /// The code that a formula was compiled from, if it can fail. The formula gives NaN there.
    fallible_source: Option<Arc<Function>>,
}

impl Law {
    pub(crate) fn new(arguments: Vec<String>, rule: Rule) -> Self {
        Self {
            rule,
            arguments: arguments.into(),
            text: None,
            origin: None,
            fallible_source: None,
        }
    }

    /// A law computed by `function`, which is given the values of `arguments` in the same order.
    pub fn function(
        arguments: &[&str],
        function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::fallible(arguments, move |values| Ok(function(values)))
    }

    /// Like [`Law::function`], for code that can fail.
    pub fn fallible(
        arguments: &[&str],
        function: impl Fn(&[f64]) -> Result<f64, LawFault> + Send + Sync + 'static,
    ) -> Self {
        let arguments = arguments.iter().map(|&name| name.to_owned()).collect();
        Self::new(arguments, Rule::Function(Arc::new(function)))
    }

    /// The same law, shown as `text` in summaries and saved files.
    #[must_use]
    pub fn with_text(self, text: impl AsRef<str>) -> Self {
        Self {
            text: Some(text.as_ref().into()),
            ..self
        }
    }

    /// The same law, also asking for those of `names` that it does not use, so that they are checked.
    pub(crate) fn declaring(self, names: &[&str]) -> Self {
        let Rule::Formula(_) = self.rule else {
            return self;
        };
        let unused = names
            .iter()
            .filter(|name| !self.arguments.iter().any(|used| used == *name));
        let arguments = self
            .arguments
            .iter()
            .cloned()
            .chain(unused.map(|&name| name.to_owned()));
        Self {
            arguments: arguments.collect(),
            ..self.clone()
        }
    }

    /// The same law, carrying what its maker needs to point at it in an error.
    pub(crate) fn with_origin(self, origin: Arc<dyn Any + Send + Sync>) -> Self {
        Self {
            origin: Some(origin),
            ..self
        }
    }

    /// The same formula, which asks `source` for the reason wherever it gives NaN.
    pub(crate) fn with_fallible_source(
        self,
        source: impl Fn(&[f64]) -> Result<f64, LawFault> + Send + Sync + 'static,
    ) -> Self {
        Self {
            fallible_source: Some(Arc::new(source)),
            ..self
        }
    }

    /// Why the code that this formula was compiled from fails for `values`, if it does.
    pub(crate) fn failure_at(&self, values: &[f64]) -> Option<LawFault> {
        self.fallible_source.as_ref()?(values).err()
    }

    pub(crate) fn origin(&self) -> Option<&(dyn Any + Send + Sync)> {
        self.origin.as_deref()
    }

    /// Whether the two were made as one. Laws that were merely written alike were not.
    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.arguments, &other.arguments)
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.rule
    }

    /// The text given to [`Law::with_text`].
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// The names that the law asks for.
    pub fn arguments(&self) -> &[String] {
        &self.arguments
    }

    /// Whether the law is a number or a formula, and not a function.
    pub fn is_compiled(&self) -> bool {
        !matches!(self.rule, Rule::Function(_))
    }

    /// The law's value, if it is a plain number.
    pub fn as_number(&self) -> Option<f64> {
        match self.rule {
            Rule::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The law's value, given one number for each of [`Law::arguments`].
    pub fn evaluate(&self, values: &[f64]) -> Result<f64, LawFault> {
        if values.len() != self.arguments.len() {
            let (wanted, given) = (self.arguments.len(), values.len());
            return Err(format!("the law takes {wanted} values, not {given}").into());
        }
        match &self.rule {
            Rule::Constant(value) => Ok(*value),
            Rule::Formula(formula) => match formula.evaluate(values) {
                value if value.is_nan() => self.failure_at(values).map_or(Ok(value), Err),
                value => Ok(value),
            },
            Rule::Function(function) => function(values),
        }
    }
}

impl From<f64> for Law {
    fn from(value: f64) -> Self {
        Self {
            rule: Rule::Constant(value),
            arguments: Arc::default(),
            text: None,
            origin: None,
            fallible_source: None,
        }
    }
}

impl From<i32> for Law {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<Expr> for Law {
    fn from(expr: Expr) -> Self {
        let (arguments, formula) = Formula::flatten(&expr);
        Self::new(arguments, Rule::Formula(Arc::new(formula)))
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.text, &self.rule) {
            (Some(text), _) => f.write_str(&text.split_whitespace().collect::<Vec<_>>().join(" ")),
            (None, Rule::Constant(value)) => f.write_str(&significant(*value, 6)),
            (None, _) => write!(f, "a law of ({})", self.arguments.join(", ")),
        }
    }
}

impl fmt::Debug for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Law({self})")
    }
}
