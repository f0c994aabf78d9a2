//! Numeric arrays.

use std::ops::Deref;
use std::sync::Arc;

use ndarray::Array1;
use rhai::Dynamic;

use crate::script::arguments::{count, number};
use crate::script::event::Rich;
use crate::script::failure::Outcome;
use crate::script::help::{Entry, Topic};
use crate::script::registry::Registry;

/// A script's numeric array. Clones share the numbers. It reads as a slice.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::script) struct Numbers(Arc<Array1<f64>>);

impl Deref for Numbers {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.0
            .as_slice()
            .expect("every constructor stores the numbers in order")
    }
}

impl From<Vec<f64>> for Numbers {
    fn from(values: Vec<f64>) -> Self {
        Self(Arc::new(values.into()))
    }
}

impl From<Array1<f64>> for Numbers {
    fn from(values: Array1<f64>) -> Self {
        if values.is_standard_layout() {
            Self(Arc::new(values))
        } else {
            values.into_iter().collect()
        }
    }
}

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

const HELP: Topic = Topic {
    title: "Arrays",
    introduction: "Arrays of numbers.",
    entries: &[Entry::new(
        "linspace(from, to, n)",
        "`n` evenly spaced numbers.",
        "linspace(0, 1, 5)",
    )],
};

fn linspace(from: Dynamic, to: Dynamic, n: Dynamic) -> Outcome<Numbers> {
    Ok(Array1::linspace(
        number(&from, "the start")?,
        number(&to, "the end")?,
        count(&n, "the length")?,
    )
    .into())
}

pub(in crate::script) fn register(registry: &mut Registry) {
    registry
        .topic(&HELP)
        .kind::<Numbers>("array", |array| Rich::plain(format!("{:?}", &array[..])))
        .property("len", |array: &mut Numbers| array.len() as i64)
        .function("linspace", linspace);
}
