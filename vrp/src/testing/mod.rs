//! Tools for testing operators and schedules.

mod generate;

pub use generate::random_problem;
