//! The scripting language.
