//! Reading a function's arguments, with errors that name them.

use rhai::{Array, Dynamic, FnPtr, Map};

use super::failure::{Outcome, fail};
use super::limits;
use super::numbers::Numbers;
use super::ranges::Stepped;
use crate::support::text::did_you_mean;

/// An integer or a float, as a float.
pub(super) fn as_number(value: &Dynamic) -> Option<f64> {
    value
        .as_float()
        .ok()
        .or_else(|| value.as_int().ok().map(|whole| whole as f64))
}

/// A value as a complaint names it: "the string "a"", "a map".
pub(super) fn describe(value: &Dynamic) -> String {
    if let Some(number) = as_number(value) {
        format!(
            "the number {}",
            crate::support::text::significant(number, 12)
        )
    } else if value.is_string() || value.is_char() {
        let text: String = value.to_string().chars().take(40).collect();
        format!("the text {text:?}")
    } else if value.is_bool() {
        format!("`{value}`")
    } else if value.is_unit() {
        "nothing, `()`".into()
    } else if value.is_array() {
        "a list".into()
    } else if value.is::<Numbers>() {
        "an array".into()
    } else if Stepped::of(value).is_some() {
        "a range".into()
    } else if value.is::<FnPtr>() {
        "a function".into()
    } else {
        let path = value.type_name().split('<').next().unwrap_or_default();
        format!(
            "a {}",
            path.rsplit("::").next().unwrap_or(path).to_lowercase()
        )
    }
}

fn wrong<T>(what: &str, wanted: &str, value: &Dynamic) -> Outcome<T> {
    Err(fail(format!(
        "{what} must be {wanted}, not {}",
        describe(value)
    )))
}

/// `what` names the argument in the complaint: "the end time", "`tol`".
pub(super) fn number(value: &Dynamic, what: &str) -> Outcome<f64> {
    as_number(value).map_or_else(|| wrong(what, "a number", value), Ok)
}

/// A whole number of things, from zero to the limit on arrays. `1e3` will do.
pub(super) fn count(value: &Dynamic, what: &str) -> Outcome<usize> {
    match as_number(value) {
        Some(n) if n > limits::ELEMENTS as f64 => Err(fail(format!(
            "{what} is too large: {} is past the size limit of {}",
            describe(value),
            limits::ELEMENTS
        ))),
        Some(n) if n >= 0.0 && n.fract() == 0.0 => Ok(n as usize),
        _ => wrong(what, "a whole number, zero or more", value),
    }
}

pub(super) fn text(value: &Dynamic, what: &str) -> Outcome<String> {
    if value.is_string() || value.is_char() {
        Ok(value.to_string())
    } else {
        wrong(what, "text in quotes", value)
    }
}

pub(super) fn flag(value: &Dynamic, what: &str) -> Outcome<bool> {
    value
        .as_bool()
        .or_else(|_| wrong(what, "`true` or `false`", value))
}

pub(super) fn map(value: &Dynamic, what: &str) -> Outcome<Map> {
    value
        .flatten_clone()
        .try_cast()
        .map_or_else(|| wrong(what, "a map, `#{ name: value }`", value), Ok)
}

/// A numeric array, a list of numbers or a range.
pub(super) fn numbers(value: &Dynamic, what: &str) -> Outcome<Numbers> {
    if let Some(array) = value.read_lock::<Numbers>() {
        return Ok(array.clone());
    }
    if let Some(list) = value.read_lock::<Array>() {
        let element = |(index, item): (usize, &Dynamic)| match as_number(item) {
            Some(number) => Ok(number),
            None => wrong(&format!("element {index} of {what}"), "a number", item),
        };
        return list.iter().enumerate().map(element).collect();
    }
    let Some(range) = Stepped::of(value) else {
        return wrong(what, "an array of numbers", value);
    };
    count(&(range.left() as f64).into(), "the length of a range")?;
    Ok(range.map(|whole| whole as f64).collect())
}

/// A map of options whose keys are known to be on offer.
pub(super) struct Options(Map);

impl Options {
    /// `keys` is the table that the function's help entry has too.
    pub fn new(function: &str, options: Map, keys: &[(&str, &str)]) -> Outcome<Self> {
        let names = || keys.iter().map(|(name, _)| *name);
        if let Some(key) = options
            .keys()
            .find(|key| names().all(|name| name != key.as_str()))
        {
            let mut hint = did_you_mean(key, names());
            if hint.is_empty() {
                hint = format!(
                    "; its options are {}",
                    names().collect::<Vec<_>>().join(", ")
                );
            }
            return Err(fail(format!(
                "`{key}` is not an option of {function}{hint}"
            )));
        }
        Ok(Self(options))
    }

    pub fn value(&self, key: &str) -> Option<&Dynamic> {
        self.0.get(key)
    }

    /// The option, if given, read by one of this module's functions: `options.get("tol", number)`.
    pub fn get<T>(
        &self,
        key: &str,
        read: impl Fn(&Dynamic, &str) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self.value(key)
            .map(|value| read(value, &format!("`{key}`")))
            .transpose()
    }
}
