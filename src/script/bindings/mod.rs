//! The functions and types that scripts see, by topic, each with its help.

pub(super) mod array;
pub(super) mod figure;
pub(super) mod study;
pub(super) mod table;

use super::registry::Registry;

pub(super) fn register(registry: &mut Registry) {
    array::register(registry);
    figure::register(registry);
    table::register(registry);
    study::register(registry);
}
