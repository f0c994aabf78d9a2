//! Options and changes, by name.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Law, ModelError, Property};
use crate::support::text::did_you_mean;

/// Which of the paper's two models to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Model {
    /// The full model.
    #[default]
    Nonlinear,
    /// Its limit for growth that is slow beside rearrangement.
    Linear,
}

impl FromStr for Model {
    type Err = ModelError;

    fn from_str(name: &str) -> Result<Self, ModelError> {
        match name {
            "nonlinear" => Ok(Self::Nonlinear),
            "linear" => Ok(Self::Linear),
            _ => {
                let hint = did_you_mean(name, ["nonlinear", "linear"]);
                let message =
                    format!("`model` must be \"nonlinear\" or \"linear\", not \"{name}\"{hint}");
                Err(ModelError::about("model", message))
            }
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Nonlinear => "nonlinear",
            Self::Linear => "linear",
        })
    }
}

/// The options of a new tissue, or changes to one. They are checked when a tissue takes them.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub(crate) values: Vec<(String, Law)>,
    pub(crate) params: Vec<(String, f64)>,
    pub(crate) model: Option<Model>,
}

impl Settings {
    /// No settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a number or a law to the option, or the existing param, called `name`.
    #[must_use]
    pub fn set(mut self, name: &str, value: impl Into<Law>) -> Self {
        self.values.push((name.to_owned(), value.into()));
        self
    }

    /// Defines a named number of your own, which laws can ask for.
    #[must_use]
    pub fn param(mut self, name: &str, value: f64) -> Self {
        self.params.push((name.to_owned(), value));
        self
    }

    /// Chooses the model.
    #[must_use]
    pub fn model(mut self, model: Model) -> Self {
        self.model = Some(model);
        self
    }

    /// Whether nothing is set.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.params.is_empty() && self.model.is_none()
    }

    /// A label short enough for a figure, such as "K = 100, β = 10".
    pub(crate) fn label(&self) -> String {
        self.listed(|name, law| {
            let symbol = Property::named(name).map_or(name, |property| property.symbol());
            match law.as_number() {
                Some(_) => format!("{symbol} = {law}"),
                None => format!("new {symbol}"),
            }
        })
    }

    fn listed(&self, show: impl Fn(&str, &Law) -> String) -> String {
        let values = self.values.iter().map(|(name, law)| show(name, law));
        let params = self
            .params
            .iter()
            .map(|(name, value)| show(name, &Law::from(*value)));
        values.chain(params).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.listed(|name, law| format!("{name} = {law}")))
    }
}
