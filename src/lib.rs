//! A solver for multi-day, site-dependent vehicle routing with time windows.
//!
//! This crate is the program and its built-in [`schedules`]. It re-exports the search
//! [`framework`] and the routing model, [`vrp`].

mod cli;
pub mod schedules;

pub use cli::main;
pub use shakedown_framework as framework;
pub use shakedown_vrp as vrp;
