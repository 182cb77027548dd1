//! Tools for testing operators, rules and schedules.
//!
//! ```
//! shakedown_vrp::testing::check_operator("{type: move, max_length: 2}");
//! ```

mod cargo;
mod contract;
mod generate;
mod rule_contract;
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
