//! Tables in scripts.

use crate::script::registry::Registry;

pub(in crate::script) fn register(_registry: &mut Registry) {}
