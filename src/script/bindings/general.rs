//! Output, help and settings.

use std::any::TypeId;
use std::time::{Duration, Instant};

use rhai::{Array, Dynamic, FnPtr, Map, NativeCallContext};

use crate::script::arguments::{as_number, count, number};
use crate::script::context::Context;
use crate::script::failure::{Outcome, fail, interrupted};
use crate::script::help::{self, Entry, Topic};
use crate::script::locking::lock;
use crate::script::numbers::Numbers;
use crate::script::registry::Registry;
use crate::script::show;
use crate::script::syntax::names;
use crate::support::text::{did_you_mean, rounded};

const HELP: Topic = Topic {
    title: "General",
    introduction: "Rhai's own functions for strings, lists and maps are there too: see [its book](https://rhai.rs/book/ref/).",
    entries: &[
        Entry::new(
            "print(value)\nprint(value, ...)",
            "Writes a line of text, with a space between up to eight values. Between backticks, `${...}` puts a value into the text. A number is written with every digit.",
            "let radius = 4 / 3;\nprint(`the radius is ${radius}`);",
        ),
        Entry::new(
            "display(value)",
            "Shows a value as the last value of a script or a cell is shown. A figure is drawn in a notebook or a terminal, and saved to a file by `auxo run`.",
            "display(linspace(0, 1, 101));",
        ),
        Entry::new(
            "fixed(value, decimals)\nsignificant(value, digits)",
            "A number as text, with so many decimal places, or rounded to so many significant digits.",
            "print(fixed(pi, 2));\nprint(significant(0.000123456, 3));",
        ),
        Entry::new(
            "setting(name, default)\nsetting(name)",
            "The value given on the command line by `--set name=value`, or to a notebook by the environment variable `AUXO_SET_name`, or else the default. It is read as the kind of value that the default is: a number, `true` or `false`, text, or numbers separated by commas. Without a default, the setting is required, and is a number if it reads as one.",
            "let K = setting(\"K\", 2);\nK",
        ),
        Entry::new(
            "set_setting(name, value)",
            "Makes later calls of `setting` read this value, as `--set` would, and gives the value back. It is how papermill passes parameters to a notebook.",
            "set_setting(\"K\", 10);\nsetting(\"K\", 2)",
        ),
        Entry::new(
            "help(name)\nhelp(value)\nhelp()",
            "Shows the help for a function, property or option, lists what can be done with a value, or lists everything.",
            "help(\"div\")",
        ),
        Entry::new(
            "assert(condition)\nassert(condition, message)",
            "Stops the script with an error unless the condition is true.",
            "try { assert(1 > 2, \"too small\"); } catch (error) { print(error.message); }",
        ),
    ],
};

pub(super) fn register(registry: &mut Registry) {
    registry
        .topic(&HELP)
        .function("print", |value: f64| show::number(value))
        .function("display", |call: NativeCallContext, value: Dynamic| {
            let context = Context::of(&call);
            context.display(show::rich(&context, &value));
        })
        .function(
            "fixed",
            |value: Dynamic, decimals: Dynamic| -> Outcome<String> {
                Ok(format!(
                    "{:.*}",
                    count(&decimals, "the number of decimals")?.min(340),
                    number(&value, "the value")?
                ))
            },
        )
        .function(
            "significant",
            |value: Dynamic, digits: Dynamic| -> Outcome<String> {
                Ok(rounded(
                    number(&value, "the value")?,
                    count(&digits, "the number of digits")?.min(17),
                ))
            },
        )
        .function(
            "setting",
            |call: NativeCallContext, name: &str, default: Dynamic| {
                setting(&call, name, Some(default))
            },
        )
        .function("setting", |call: NativeCallContext, name: &str| {
            setting(&call, name, None)
        })
        .function("set_setting", set_setting)
        .function("help", help_about)
        .function("help", |call: NativeCallContext| {
            let context = Context::of(&call);
            context.display(help::overview(context.catalogue()));
        })
        .function("assert", |holds: bool| {
            assert(holds, "this assertion is false")
        })
        .function("assert", assert);
    let engine = &mut *registry.engine;
    engine
        .register_fn("sleep", sleep)
        .register_fn("sleep", |call: NativeCallContext, seconds: i64| {
            sleep(call, seconds as f64)
        });
    engine.register_fn("to_json", |map: Map| {
        rhai::format_map_as_json(&with_lists(map.into()).cast())
    });
    for count in 2..=8 {
        engine.register_raw_fn(
            "print",
            vec![TypeId::of::<Dynamic>(); count],
            |call, values| {
                let context = Context::of(&call);
                Ok(values
                    .iter()
                    .map(|value| show::text(&context, value))
                    .collect::<Vec<_>>()
                    .join(" "))
            },
        );
    }
    for printer in ["print", "debug", "to_string", "to_debug"] {
        engine
            .register_fn(printer, show::number)
            .register_fn(printer, written::<Array>)
            .register_fn(printer, written::<Map>)
            .register_fn(printer, written::<FnPtr>);
    }
}

fn written<T: Into<Dynamic>>(call: NativeCallContext, value: T) -> String {
    show::literal(&Context::of(&call), &value.into())
}

/// `value` with each array as a list, which Rhai can write as JSON.
fn with_lists(mut value: Dynamic) -> Dynamic {
    if let Some(array) = value.read_lock::<Numbers>() {
        return array.iter().copied().collect();
    }
    let convert = |item: &mut Dynamic| *item = with_lists(item.take());
    value
        .write_lock::<Array>()
        .into_iter()
        .for_each(|mut list| list.iter_mut().for_each(convert));
    value
        .write_lock::<Map>()
        .into_iter()
        .for_each(|mut map| map.values_mut().for_each(convert));
    value
}

fn assert(holds: bool, message: &str) -> Outcome<()> {
    if holds { Ok(()) } else { Err(fail(message)) }
}

/// Rhai's own cannot be interrupted.
fn sleep(call: NativeCallContext, seconds: f64) -> Outcome<()> {
    let (start, stop) = (Instant::now(), Context::of(&call).0.stop.clone());
    loop {
        match seconds - start.elapsed().as_secs_f64() {
            _ if stop.is_cancelled() => return Err(interrupted()),
            left if left > 0.0 => std::thread::sleep(Duration::from_secs_f64(left.min(0.02))),
            _ => return Ok(()),
        }
    }
}

fn help_about(call: NativeCallContext, subject: Dynamic) -> Outcome<()> {
    let context = Context::of(&call);
    let catalogue = context.catalogue();
    let name = match subject.read_lock::<FnPtr>() {
        Some(function) => names::readable(function.fn_name()).into_owned(),
        None if subject.is_string() => subject.to_string().trim().trim_end_matches("()").into(),
        None => call.engine().map_type_name(subject.type_name()).into(),
    };
    let (receiver, name) = name
        .rsplit_once('.')
        .map_or((None, &*name), |(receiver, name)| (Some(receiver), name));
    let is_named = subject.is_string() || subject.is::<FnPtr>();
    let page = if is_named {
        help::about(catalogue, receiver, name)
    } else {
        help::about_kind(catalogue, name)
    };
    let page = page.ok_or_else(|| {
        let hint = match context.built_in().contains(name) {
            true => "; it is one of Rhai's own functions: see https://rhai.rs/book/ref/".into(),
            false => did_you_mean(name, catalogue.forms().map(|(_, form)| form.name)),
        };
        fail(format!("there is no help on `{name}`{hint}"))
    })?;
    context.display(page);
    Ok(())
}

fn set_setting(call: NativeCallContext, name: &str, value: Dynamic) -> Dynamic {
    let context = Context::of(&call);
    let write = |item: &Dynamic| show::text(&context, item);
    let items = match value.read_lock::<Numbers>() {
        Some(array) => Some(array.iter().copied().map(show::number).collect::<Vec<_>>()),
        None => value
            .read_lock::<Array>()
            .map(|list| list.iter().map(write).collect()),
    };
    let text = items.map_or_else(|| write(&value), |items| items.join(", "));
    let mut choices = lock(&context.0.choices);
    choices.settings.insert(name.into(), text);
    // The script may use the value that it gets back, so this is never warned of as unused.
    choices.settings_read.insert(name.into());
    value
}

fn setting(call: &NativeCallContext, name: &str, default: Option<Dynamic>) -> Outcome<Dynamic> {
    let context = Context::of(call);
    let mut choices = lock(&context.0.choices);
    choices.settings_read.insert(name.into());
    let Some(given) = choices.settings.get(name) else {
        return default.ok_or_else(|| {
            fail(format!(
                "the setting `{name}` is required: give it with --set {name}=VALUE, or in a notebook with the environment variable AUXO_SET_{name}"
            ))
        });
    };
    let items = || {
        given
            .trim()
            .trim_start_matches('[')
            .trim_end_matches(']')
            .split(',')
    };
    let (value, wanted) = match default.unwrap_or_default() {
        like if as_number(&like).is_some() => (parse_number(given), "a number, such as 0.5"),
        like if like.is_bool() => (
            given
                .trim()
                .to_lowercase()
                .parse::<bool>()
                .ok()
                .map(Dynamic::from),
            "true or false",
        ),
        like if like.is::<Numbers>() => {
            let numbers = items()
                .map(|item| as_number(&parse_number(item)?))
                .collect::<Option<Numbers>>();
            (numbers.map(Dynamic::from), "numbers separated by commas")
        }
        like if like
            .read_lock::<Array>()
            .is_some_and(|list| list.iter().any(Dynamic::is_string)) =>
        {
            (
                Some(items().map(|item| item.trim().to_owned()).collect()),
                "",
            )
        }
        like if like.is_array() => (
            items()
                .map(parse_number)
                .collect::<Option<Array>>()
                .map(Dynamic::from),
            "numbers separated by commas",
        ),
        like if like.is_unit() => (parse_number(given).or_else(|| Some(given.into())), ""),
        like if like.is_string() => (Some(given.into()), ""),
        _ => {
            return Err(fail(format!(
                "`{name}` cannot be set: its default is not a number, text or a list"
            )));
        }
    };
    value.ok_or_else(|| {
        fail(format!(
            "the setting `{name}` must be {wanted}, not {given:?}"
        ))
    })
}

fn parse_number(text: &str) -> Option<Dynamic> {
    let text = text.trim().replace('\u{2212}', "-");
    let float = || {
        text.parse()
            .ok()
            .filter(|value: &f64| !value.is_nan())
            .map(Dynamic::from_float)
    };
    text.parse().ok().map(Dynamic::from_int).or_else(float)
}
