//! The built-in components, one to a file. Each registers itself as a plugin would.

mod insert;
mod ruin_recreate;

pub(crate) use insert::Inserter;
