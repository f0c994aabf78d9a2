//! The functions that rewritten code calls. [`names`] says what each is for.

use rhai::{Array, Dynamic, Engine, FnPtr, ImmutableString, Map, NativeCallContext};

use super::array::Numbers;
use crate::script::arguments::{as_number, describe};
use crate::script::context::Context;
use crate::script::engine::arities;
use crate::script::failure::{Outcome, fail};
use crate::script::syntax::names;
use crate::script::{limits, show};

pub(super) fn register(engine: &mut Engine) {
    engine
        .register_fn(names::CALLEE, callee)
        .register_fn(names::COPY, |value: Dynamic| value)
        .register_fn(names::SIZED, |value: Dynamic| {
            limits::measure(&value, 0).map(|_| value)
        })
        .register_fn(names::TEXT, template)
        .register_fn(names::KEY, key)
        .register_fn(names::OPTIONAL, |map: &mut Map, key: &str| {
            map.get(key).cloned().unwrap_or_default()
        })
        .register_fn(names::OPTIONAL, property)
        .register_fn(names::DROPPED, dropped);
}

/// `let disc = disc(...)` must not hide the function from the next line.
pub(in crate::script) fn callee(
    call: NativeCallContext,
    variable: Dynamic,
    name: &str,
) -> Outcome<FnPtr> {
    let value = match variable.try_cast_result::<FnPtr>() {
        Ok(function) => return Ok(function),
        Err(value) => value,
    };
    let known_as = names::function(name);
    if Context::of(&call).built_in().contains(name)
        || !arities(call.global_runtime_state(), &known_as).is_empty()
    {
        return FnPtr::new(&*known_as);
    }
    let cure = if value.is_array() || value.is::<Numbers>() {
        format!("; to index it, write `{name}[i]`, counting from 0")
    } else if as_number(&value).is_some() {
        format!("; to multiply, write `{name} * (...)`")
    } else {
        String::new()
    };
    Err(fail(format!(
        "`{name}` is {}, not a function{cure}",
        describe(&value)
    )))
}

fn template(call: NativeCallContext, parts: Array) -> Outcome<String> {
    let context = Context::of(&call);
    parts.iter().try_fold(String::new(), |text, part| {
        let part = show::text(&context, part);
        limits::check_text(text.len() + part.len())?;
        Ok(text + part.as_str())
    })
}

fn key(index: Dynamic) -> Dynamic {
    if index.is_string() {
        format!("{}{index}", names::NEW_KEY).into()
    } else {
        index
    }
}

fn property(
    call: NativeCallContext,
    mut owner: Dynamic,
    name: ImmutableString,
) -> Outcome<Dynamic> {
    call.call_native_fn_raw(format!("get${name}"), true, &mut [&mut owner])
}

fn dropped(call: NativeCallContext, receiver: &str, result: Dynamic) -> Dynamic {
    let context = Context::of(&call);
    if context
        .catalogue()
        .presenters
        .get(&result.type_id())
        .is_some_and(|kind| kind.name == receiver)
    {
        let cure = "keep the result, as in `x = x.method(...);`";
        let warning = format!(
            "this makes a new {receiver} and drops it, since a method never changes the {receiver}; {cure}"
        );
        context.warn_at(call.call_position(), &warning);
    }
    result
}
