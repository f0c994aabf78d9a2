//! The functions that translated code calls. [`names`] says what each is for.

use rhai::{
    Array, Dynamic, Engine, EvalAltResult, FnPtr, ImmutableString, Map, NativeCallContext, Position,
};

use super::array::Selection;
use crate::script::arguments::{as_number, describe, text};
use crate::script::context::Context;
use crate::script::failure::{Failure, Outcome, fail, no_such_key};
use crate::script::globals::arities;
use crate::script::numbers::Numbers;
use crate::script::syntax::names;
use crate::script::{explain, show, sizes};
use crate::table::Table;

pub(super) fn register(engine: &mut Engine) {
    engine
        .register_fn(names::CALLEE, callee)
        .register_fn(names::COPY, |value: Dynamic| value)
        .register_fn(names::SIZED, |value: Dynamic| {
            sizes::measure(&value, 0).map(|_| value)
        })
        .register_fn(names::TEXT, template)
        .register_fn(names::KEY, key)
        .register_fn(names::AT, at)
        .register_fn(names::PROPERTY_AT, property_at)
        .register_fn(names::WHOLE, super::maths::tidy)
        .register_fn(names::SUBJECT, |value: Dynamic, _: FnPtr| {
            super::maths::tidy(value)
        })
        .register_fn(names::CAUGHT, caught)
        .register_fn(names::OPTIONAL, optional)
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
        sizes::check_text(text.len() + part.len())?;
        Ok(text + part.as_str())
    })
}

fn key(index: Dynamic) -> Dynamic {
    if index.is_string() {
        format!("{}{index}", names::NEW_KEY).into()
    } else {
        super::maths::tidy(index)
    }
}

fn in_list(list: &Array, index: &Dynamic) -> Outcome<Dynamic> {
    Ok(match Selection::new(list.len(), index)? {
        Selection::One(place) => list[place].clone(),
        Selection::Many(places) => places.into_iter().map(|at| list[at].clone()).collect(),
    })
}

fn in_map(map: &Map, index: &Dynamic) -> Outcome<Dynamic> {
    let key = text(index, "the key of a map")?;
    let entry = map.get(key.as_str()).cloned();
    entry.ok_or_else(|| no_such_key(map, &key))
}

fn property_at(
    call: NativeCallContext,
    owner: &mut Dynamic,
    name: ImmutableString,
    index: Dynamic,
) -> Outcome<Dynamic> {
    if let Some(map) = owner.read_lock::<Map>() {
        let entry = map
            .get(name.as_str())
            .ok_or_else(|| no_such_key(&map, &name))?;
        return match (entry.read_lock::<Array>(), entry.read_lock::<Map>()) {
            (Some(list), _) => in_list(&list, &index),
            (_, Some(inner)) => in_map(&inner, &index),
            _ => at(call, &mut entry.clone(), index),
        };
    }
    let is_absent = |found: &Outcome<Dynamic>| matches!(found, Err(fault) if matches!(**fault, EvalAltResult::ErrorFunctionNotFound(..) | EvalAltResult::ErrorDotExpr(..) | EvalAltResult::ErrorIndexingType(..)));
    let mut property = call.call_native_fn_raw(format!("get${name}"), true, &mut [&mut *owner]);
    if is_absent(&property) {
        if let Some(table) = owner.read_lock::<Table>()
            && let Ok(column) = table.column(&name)
            && let Ok(Selection::One(row)) = Selection::new(column.len(), &index)
        {
            return Ok(super::table::one(column, row));
        }
        // As Rhai does, fall back on the indexer, and keep the first complaint if that has none.
        let indexed = call.call_native_fn_raw("index$get$", true, &mut [owner, &mut name.into()]);
        if !is_absent(&indexed) {
            property = indexed;
        }
    }
    at(call, &mut property?, index)
}

/// Rhai would give the bits of an integer, and cannot slice a list.
fn at(call: NativeCallContext, owner: &mut Dynamic, mut index: Dynamic) -> Outcome<Dynamic> {
    if let Some(list) = owner.read_lock::<Array>() {
        return in_list(&list, &index);
    }
    if let Some(map) = owner.read_lock::<Map>() {
        return in_map(&map, &index);
    }
    if let Some(text) = owner.read_lock::<ImmutableString>() {
        let letters: Vec<char> = text.chars().collect();
        return Ok(match Selection::new(letters.len(), &index)? {
            Selection::One(place) => letters[place].into(),
            Selection::Many(places) => {
                String::from_iter(places.into_iter().map(|place| letters[place])).into()
            }
        });
    }
    if as_number(owner).is_some() {
        return Err(fail(format!(
            "{} is not an array, so it cannot be indexed",
            describe(owner)
        )));
    }
    call.call_native_fn_raw("index$get$", true, &mut [owner, &mut index])
}

fn optional(call: NativeCallContext, owner: &mut Dynamic, key: Dynamic) -> Outcome<Dynamic> {
    if let Some(map) = owner.read_lock::<Map>() {
        return Ok(map
            .get(text(&key, "the key of a map")?.as_str())
            .cloned()
            .unwrap_or_default());
    }
    let property = call.call_native_fn_raw(format!("get${key}"), true, &mut [&mut *owner]);
    property.or_else(|_| at(call, owner, key))
}

/// Rhai describes its own errors in a map, with a line that is not the user's.
fn caught(call: NativeCallContext, value: Dynamic) -> Dynamic {
    let message = value.read_lock::<Map>().and_then(|map| {
        let field = |key: &str| map.get(key).map(Dynamic::to_string);
        let fault = match field("error")?.as_str() {
            "ErrorFunctionNotFound" => {
                EvalAltResult::ErrorFunctionNotFound(field("function")?, Position::NONE)
            }
            "ErrorVariableNotFound" => {
                EvalAltResult::ErrorVariableNotFound(field("variable")?, Position::NONE)
            }
            "ErrorDotExpr" => EvalAltResult::ErrorDotExpr(field("message")?, Position::NONE),
            other => {
                return field("message")
                    .filter(|_| other.starts_with("Error") && map.contains_key("position"));
            }
        };
        Some(explain::cause(&Context::of(&call), &fault))
    });
    message.map_or(value, |message| Dynamic::from(Failure::new(message)))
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
