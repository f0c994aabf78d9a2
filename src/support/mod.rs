//! Small tools that every layer may use.

pub(crate) mod files;
pub(crate) mod json_number;
pub(crate) mod monitor;
pub(crate) mod text;
