//! Values as text.

use std::fmt::Write;

use rhai::{Array, Dynamic, FnPtr, Map};

use super::context::Context;
use super::event::Rich;
use super::limits;
use super::ranges::Stepped;
use super::syntax::names;
use crate::support::text::{NOT_MATHS, escape_markup};

/// A float with every digit that it takes to read it back.
pub(super) fn number(value: f64) -> String {
    if value.is_nan() {
        "NaN".into()
    } else {
        format!("{value:?}")
    }
}

/// Any value, as `display` shows it.
pub(super) fn rich(context: &Context, value: &Dynamic) -> Rich {
    let rich = match context.catalogue().presenters.get(&value.type_id()) {
        Some(presenter) => (presenter.rich)(value),
        None => Rich::plain(text(context, value)),
    };
    if let Some(warning) = rich.figure().and_then(|figure| figure.warning()) {
        context.warn(warning);
    }
    rich
}

/// As `print` writes it: a string has no quotes, and `()` is empty.
pub(super) fn text(context: &Context, value: &Dynamic) -> String {
    if value.is_string() || value.is_char() || value.is_unit() {
        value.to_string()
    } else {
        literal(context, value)
    }
}

/// As it would be written in a script, where that is possible.
pub(super) fn literal(context: &Context, value: &Dynamic) -> String {
    let mut text = String::new();
    write_literal(context, value, 0, &mut text);
    text
}

fn write_literal(context: &Context, value: &Dynamic, depth: usize, out: &mut String) {
    if depth > 2 * limits::NESTING || out.len() > limits::TEXT_BYTES {
        out.push('…');
    } else if let Ok(float) = value.as_float() {
        *out += &number(float);
    } else if let Some(list) = value.read_lock::<Array>() {
        out.push('[');
        for (index, item) in list.iter().enumerate() {
            *out += if index == 0 { "" } else { ", " };
            write_literal(context, item, depth + 1, out);
        }
        out.push(']');
    } else if let Some(map) = value.read_lock::<Map>() {
        *out += "#{";
        for (index, (key, item)) in map.iter().enumerate() {
            *out += if index == 0 { " " } else { ", " };
            let is_bare = key.starts_with(char::is_alphabetic)
                && key
                    .chars()
                    .all(|next| next.is_alphanumeric() || next == '_');
            let _ = if is_bare {
                write!(out, "{key}: ")
            } else {
                write!(out, "{:?}: ", key.as_str())
            };
            write_literal(context, item, depth + 1, out);
        }
        *out += if map.is_empty() { "}" } else { " }" };
    } else if let Some(function) = value.read_lock::<FnPtr>() {
        *out += &match function.is_anonymous() {
            true => "a closure".to_owned(),
            false => format!("the function {}", names::readable(function.fn_name())),
        };
    } else if let Some(presenter) = context.catalogue().presenters.get(&value.type_id()) {
        // Inside a list or a map, the first line of a summary is enough.
        let rich = (presenter.rich)(value);
        *out += rich
            .text()
            .lines()
            .next()
            .filter(|_| depth > 0)
            .unwrap_or(rich.text());
    } else if let Some(range) = value.read_lock::<Stepped>() {
        let _ = write!(out, "{}", *range);
    } else {
        let _ = write!(out, "{:?}", value.flatten_clone());
    }
}

/// A summary for a notebook: a heading over rows of names and values.
pub(super) fn html_summary(
    heading: &str,
    rows: impl IntoIterator<Item = (String, String)>,
) -> String {
    let mut html = format!(
        "<table {NOT_MATHS}><caption style=\"text-align:left\"><b>{}</b></caption>",
        escape_markup(heading)
    );
    for (name, value) in rows {
        let (name, value) = (escape_markup(&name), escape_markup(&value));
        let _ = write!(
            html,
            "<tr><th style=\"text-align:left\">{name}</th><td style=\"text-align:left\"><code>{value}</code></td></tr>"
        );
    }
    html + "</table>"
}
