//! Reaching the elements of an array.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use rhai::{Array, Dynamic, FuncRegistration};

use super::Numbers;
use crate::script::arguments::{as_number, describe, number, numbers};
use crate::script::bindings::maths::operand::{as_whole, same_length};
use crate::script::explain::out_of_bounds;
use crate::script::failure::{Outcome, fail};
use crate::script::limits;
use crate::script::registry::Registry;

impl IntoIterator for Numbers {
    type Item = f64;
    type IntoIter = Box<dyn Iterator<Item = f64>>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new((0..self.len()).map(move |index| self[index]))
    }
}

pub(super) fn register(registry: &mut Registry) {
    let length = |array: &mut Numbers| array.len() as i64;
    registry
        .property("len", length)
        .function("len", length)
        .function("is_empty", |array: &mut Numbers| array.is_empty())
        .function("first", |array: &mut Numbers| element(array, 0))
        .function("last", |array: &mut Numbers| element(array, -1))
        .function("first", |list: &mut Array| {
            place(list.len(), 0).map(|place| list[place].clone())
        })
        .function("last", |list: &mut Array| {
            place(list.len(), -1).map(|place| list[place].clone())
        })
        .function("contains", |array: &mut Numbers, value: Dynamic| {
            as_number(&value).is_some_and(|value| array.contains(&value))
        });
    registry
        .catalogue
        .functions
        .extend(["push", "sort", "reverse"]);
    let changing = |name: &str| FuncRegistration::new(name).with_purity(false);
    changing("push").register_into_engine(registry.engine, push);
    changing("sort").register_into_engine(registry.engine, |array: &mut Numbers| {
        *array = super::making::sorted(array.clone())
    });
    changing("reverse").register_into_engine(registry.engine, |array: &mut Numbers| {
        *array = array.iter().rev().copied().collect()
    });
    registry
        .engine
        .register_iterator::<Numbers>()
        .register_indexer_get(|array: &mut Numbers, index: i64| element(array, index))
        .register_indexer_get(|array: &mut Numbers, index: f64| element(array, whole(index)?))
        .register_indexer_get(|array: &mut Numbers, range: Range<i64>| {
            slice(array, range.start, range.end, 0)
        })
        .register_indexer_get(|array: &mut Numbers, range: RangeInclusive<i64>| {
            slice(array, *range.start(), *range.end(), 1)
        })
        .register_indexer_get(|array: &mut Numbers, picks: Array| pick(array, picks.into()))
        .register_indexer_get(|array: &mut Numbers, picks: Numbers| {
            pick(array, Dynamic::from(picks))
        })
        .register_indexer_set(set)
        .register_indexer_set(|array: &mut Numbers, index: f64, value: Dynamic| {
            set(array, whole(index)?, value)
        });
}

fn whole(index: f64) -> Outcome<i64> {
    as_whole(index).ok_or_else(|| {
        fail(format!(
            "an index must be a whole number, not {index}; use `div(a, b)` or `floor(x)`"
        ))
    })
}

/// A negative index counts from the end.
fn place(length: usize, index: i64) -> Outcome<usize> {
    let from_start = if index < 0 {
        index + length as i64
    } else {
        index
    };
    usize::try_from(from_start)
        .ok()
        .filter(|place| *place < length)
        .ok_or_else(|| fail(out_of_bounds(length, index)))
}

fn element(array: &Numbers, index: i64) -> Outcome<f64> {
    Ok(array[place(array.len(), index)?])
}

/// `beyond` is 1 if the element at `end` belongs to the slice. Rhai writes an open end as `i64::MAX`.
fn slice(array: &Numbers, start: i64, end: i64, beyond: i64) -> Outcome<Numbers> {
    let length = array.len() as i64;
    let from_start = |index: i64| if index < 0 { index + length } else { index };
    let (from, to) = (
        from_start(start),
        if end == i64::MAX {
            length
        } else {
            from_start(end) + beyond
        },
    );
    if from < 0 || from > to || to > length {
        let end = if end == i64::MAX {
            String::new()
        } else {
            format!("{}{end}", "=".repeat(beyond as usize))
        };
        return Err(fail(format!(
            "the slice {start}..{end} does not lie within the array's {length} numbers"
        )));
    }
    Ok(array[from as usize..to as usize].to_vec().into())
}

/// By a condition for each element, or by indices.
fn pick(array: &Numbers, picks: Dynamic) -> Outcome<Numbers> {
    let conditions = picks.read_lock::<Array>().and_then(|list| {
        list.iter()
            .map(|item| item.as_bool().ok())
            .collect::<Option<Vec<_>>>()
    });
    if let Some(conditions) = conditions.filter(|conditions| !conditions.is_empty()) {
        same_length(array, &conditions)?;
        return Ok(array
            .iter()
            .zip(conditions)
            .filter(|(_, keep)| *keep)
            .map(|(number, _)| *number)
            .collect());
    }
    numbers(&picks, "the indices")?
        .iter()
        .map(|index| element(array, whole(*index)?))
        .collect()
}

fn set(array: &mut Numbers, index: i64, value: Dynamic) -> Outcome<()> {
    let (place, value) = (
        place(array.len(), index)?,
        number(&value, "an element of an array")?,
    );
    Arc::make_mut(&mut array.0)[place] = value;
    Ok(())
}

fn push(array: &mut Numbers, value: Dynamic) -> Outcome<()> {
    let value = as_number(&value).ok_or_else(|| {
        fail(format!(
            "an array holds only numbers, not {}",
            describe(&value)
        ))
    })?;
    limits::check_elements(array.len() + 1)?;
    let (mut numbers, _) = std::mem::take(Arc::make_mut(&mut array.0)).into_raw_vec_and_offset();
    numbers.push(value);
    *array = numbers.into();
    Ok(())
}
