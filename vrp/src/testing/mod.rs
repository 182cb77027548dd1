//! Tools for testing operators, rules and schedules. The [`prelude`](crate::prelude) has an example.

mod cargo;
mod contract;
mod generate;
mod rule_contract;
mod sample;
mod tested;
mod trace;
mod under_way;
mod working_day;

pub use cargo::cargo_problem;
pub use contract::{Breach, check_operator, try_operator};
pub use generate::random_problem;
pub use rule_contract::{check_rule, try_rule};
pub use trace::trace;
pub use working_day::working_day_problem;
#[doc(hidden)]
pub use {
    contract::try_operator_on_sample,
    sample::{sample, sampled},
};
