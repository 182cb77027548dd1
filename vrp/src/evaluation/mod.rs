//! What a route costs, and whether it is allowed.
//!
//! The rules of time are in [`Walk`], and [`Evaluator::exact`] prices a route with it from scratch. A
//! [`DurationSegment`], like the vectors of a draft, is a faster bound on that walk. Where the bound may not
//! be exact, as with real lateness or with `rules`, the evaluator walks the routes that the bound lets through.

mod duration_segment;
mod evaluator;
mod penalties;
mod penalty_table;
mod rate;
mod timetable;
mod walk;

pub(crate) use duration_segment::DurationSegment;
pub(crate) use evaluator::{Evaluator, RouteCost};
pub(crate) use penalties::{Amounts, Penalties, channel};
pub(crate) use penalty_table::PenaltyTable;
pub(crate) use rate::Rate;
pub use timetable::Visit;
pub(crate) use timetable::{Stops, Timetable};
pub(crate) use walk::Walk;
