//! Making arrays, from nothing or from others.

use std::ops::{Range, RangeInclusive};

use rhai::{Array, Dynamic, FnPtr, NativeCallContext};

use crate::script::arguments::{as_number, count, number, numbers};
use crate::script::bindings::{lists, visiting};
use crate::script::failure::{Outcome, fail};
use crate::script::numbers::Numbers;
use crate::script::operand::{Operand, as_many};
use crate::script::ranges::Stepped;
use crate::script::registry::Registry;
use crate::script::sizes;

const NO_STEP: &str = "the step of a range cannot be zero";

pub(super) fn register(registry: &mut Registry) {
    let filled = |value: f64| {
        move |n: Dynamic| -> Outcome<Numbers> { Ok(vec![value; count(&n, "the length")?].into()) }
    };
    registry
        .function("linspace", |from: Dynamic, to: Dynamic, n: Dynamic| {
            linspace(&from, &to, &n)
        })
        .function("logspace", logspace)
        .function("range", stepped)
        .function("range", |from: f64, to: f64, step: f64| {
            stepped(from.into(), to.into(), step.into())
        })
        .function("range", |from: Dynamic, to: Dynamic| {
            stepped(from, to, 1.0.into())
        })
        .function("range", |from: i64, to: i64, step: i64| match step {
            0 => Err(fail(NO_STEP)),
            _ => Outcome::Ok(Stepped::new(from, to, step)),
        })
        .function("range", |to: i64| 0..to)
        .function("zeros", filled(0.0))
        .function("ones", filled(1.0))
        .function("array", |values: Dynamic| {
            as_many(&values, "the argument of `array`")
        })
        .function("to_list", |values: Dynamic| -> Outcome<Array> {
            if values.is_array() {
                Ok(values.cast())
            } else {
                Ok(listed(&numbers(&values, "the argument of `to_list`")?))
            }
        })
        .function("concat", concat)
        .function("concat", |mut a: Array, b: Array| -> Outcome<Array> {
            sizes::measure_all(a.iter().chain(&b), 0)?;
            a.extend(b);
            Ok(a)
        })
        .function("sorted", sorted)
        .function("sorted", |mut list: Array| {
            lists::sort(&mut list).map(|()| list)
        })
        .function("reversed", |array: Numbers| {
            array.iter().rev().copied().collect::<Numbers>()
        })
        .function("reversed", |list: Array| {
            list.into_iter().rev().collect::<Array>()
        })
        .function(
            "map",
            |call: NativeCallContext, array: Numbers, function: FnPtr| {
                map(&call, array.iter().map(|x| (*x).into()), &function)
            },
        )
        .function(
            "map",
            |call: NativeCallContext, range: Range<i64>, function: FnPtr| {
                map(&call, range.map(Dynamic::from), &function)
            },
        )
        .function(
            "map",
            |call: NativeCallContext, range: RangeInclusive<i64>, function: FnPtr| {
                map(&call, range.map(Dynamic::from), &function)
            },
        )
        .function(
            "map",
            |call: NativeCallContext, range: Stepped, function: FnPtr| {
                map(&call, range.map(Dynamic::from), &function)
            },
        )
        .function("filter", filter)
        .engine
        .register_type_with_name::<Stepped>("range with a step")
        .register_iterator::<Stepped>();
}

fn listed(array: &Numbers) -> Array {
    array.iter().map(|number| (*number).into()).collect()
}

fn finite(value: &Dynamic, what: &str) -> Outcome<f64> {
    let number = number(value, what)?;
    if number.is_finite() {
        Ok(number)
    } else {
        Err(fail(format!("{what} must be finite, not {number}")))
    }
}

fn linspace(from: &Dynamic, to: &Dynamic, n: &Dynamic) -> Outcome<Numbers> {
    let (from, to, n) = (
        finite(from, "the start")?,
        finite(to, "the end")?,
        count(n, "the number of points")?,
    );
    let point = |index: usize| match index {
        0 => from,
        // The end must be exact: a time or a radius a little beyond it would be refused.
        last if last == n - 1 => to,
        _ => from + (to - from) * index as f64 / (n - 1) as f64,
    };
    Ok((0..n).map(point).collect())
}

fn logspace(from: Dynamic, to: Dynamic, n: Dynamic) -> Outcome<Numbers> {
    let powers: Numbers = linspace(&from, &to, &n)?
        .iter()
        .map(|exponent| 10f64.powf(*exponent))
        .collect();
    if powers.iter().any(|power| power.is_infinite()) {
        return Err(fail(
            "`logspace` takes exponents: for 1 to 1000, write `logspace(0, 3, n)`",
        ));
    }
    Ok(powers)
}

/// Adding the step again and again, as Rhai does, puts an eleventh number in `range(0.0, 1.0, 0.1)`.
fn stepped(from: Dynamic, to: Dynamic, step: Dynamic) -> Outcome<Numbers> {
    let (from, to, step) = (
        finite(&from, "the start")?,
        finite(&to, "the end")?,
        finite(&step, "the step")?,
    );
    if step == 0.0 {
        return Err(fail(NO_STEP));
    }
    let rounding = 4.0 * f64::EPSILON * from.abs().max(to.abs()) / step.abs();
    let steps = ((to - from) / step - rounding).ceil().max(0.0);
    Ok((0..count(&steps.into(), "the length of the range")?)
        .map(|index| from + step * index as f64)
        .collect())
}

fn concat(a: Dynamic, b: Dynamic) -> Outcome<Numbers> {
    let part = |value| match Operand::new(value)? {
        Operand::One(number) => Outcome::Ok(vec![number].into()),
        Operand::Many(numbers) => Ok(numbers),
    };
    let (a, b): (Numbers, Numbers) = (part(&a)?, part(&b)?);
    sizes::check_elements(a.len() + b.len())?;
    Ok([&a[..], &b[..]].concat().into())
}

pub(super) fn sorted(array: Numbers) -> Numbers {
    let mut numbers = array.to_vec();
    numbers.sort_by(|a, b| lists::nan_last(*a, *b));
    numbers.into()
}

/// An array if every result is a number, and else a list.
fn map(
    call: &NativeCallContext,
    items: impl Iterator<Item = Dynamic>,
    function: &FnPtr,
) -> Outcome<Dynamic> {
    let results = visiting::map(call, items, function)?;
    let numbers: Option<Numbers> = results.iter().map(as_number).collect();
    Ok(numbers.map_or(results.into(), Dynamic::from))
}

fn filter(call: NativeCallContext, array: Numbers, keep: FnPtr) -> Outcome<Numbers> {
    Ok(visiting::filter(&call, listed(&array), &keep)?
        .iter()
        .filter_map(as_number)
        .collect())
}
