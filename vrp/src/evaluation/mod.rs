//! What a route costs, and whether it is allowed.
//!
//! [`Walk`] defines a route's times, or the [`scheduler`] where there are breaks or windows to choose, and
//! [`Evaluator::exact`] uses them to compute a route's cost from scratch. A [`DurationSegment`], like a draft's
//! vector route, gives a faster lower bound on that cost. Where the bound may not be exact, as with real
//! lateness, breaks or `rules`, the evaluator walks the routes that the bound does not rule out.

mod duration_segment;
mod evaluator;
pub(crate) mod loads;
mod lunch;
mod penalties;
mod penalty_table;
mod rate;
pub(crate) mod scheduler;
mod stops;
mod timetable;
mod trips;
mod walk;
mod whole_route;

pub(crate) use duration_segment::DurationSegment;
pub(crate) use evaluator::{Evaluator, RouteCost};
pub(crate) use penalties::{Amounts, Penalties, channel};
pub(crate) use penalty_table::PenaltyTable;
pub(crate) use rate::Rate;
pub(crate) use stops::Stops;
pub(crate) use timetable::Timetable;
pub use timetable::{TakenBreak, TakenReload, Visit};
pub(crate) use walk::{Timing, Walk};
pub(crate) use whole_route::Rest;
