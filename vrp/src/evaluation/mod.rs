//! What a route costs: by joined duration segments for the search, and stop by stop for checking.

mod duration_segment;
mod penalties;
mod penalty_table;
mod rate;
mod timetable;
mod walk;

pub(crate) use duration_segment::DurationSegment;
pub(crate) use penalties::{Amounts, Penalties};
pub(crate) use penalty_table::PenaltyTable;
pub(crate) use rate::Rate;
pub(crate) use timetable::{Timetable, Visit};
pub(crate) use walk::{cost_from_scratch, walk, walk_sites};
