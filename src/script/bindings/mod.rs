//! The functions and types that scripts see, by topic, each with its help.

pub(super) mod array;
pub(super) mod figure;
mod general;
mod helpers;
mod lists;
pub(super) mod maths;
pub(super) mod study;
pub(super) mod table;
pub(super) mod tissue;
mod visiting;

use super::registry::Registry;

/// In the order of the reference.
pub(super) fn register(registry: &mut Registry) {
    tissue::register(registry);
    figure::register(registry);
    table::register(registry);
    study::register(registry);
    array::register(registry);
    maths::register(registry);
    general::register(registry);
    lists::register(registry.engine);
    visiting::register(registry.engine);
    helpers::register(registry.engine);
}
