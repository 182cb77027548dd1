//! Tools for testing operators and schedules.
//!
//! ```
//! shakedown_vrp::testing::check_operator("{type: move, max_length: 2}");
//! ```

mod contract;
mod generate;
mod trace;

pub use contract::{Breach, check_operator, try_operator};
pub use generate::random_problem;
pub use trace::trace;
