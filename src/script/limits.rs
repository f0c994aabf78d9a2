//! The stated limits of a script.

/// Elements in one array or map, counting those of the arrays and maps inside it.
pub(super) const ELEMENTS: usize = 10_000_000;
