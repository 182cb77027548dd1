//! What a route costs: by joined summaries for the search, and stop by stop for checking.

mod price_list;
mod prices;
mod rate;
mod summary;
mod timetable;
mod walk;

pub(crate) use price_list::PriceList;
pub(crate) use prices::{Amounts, Prices};
pub(crate) use rate::Rate;
pub(crate) use summary::Summary;
pub(crate) use timetable::{Timetable, Visit};
pub(crate) use walk::{cost_from_scratch, walk, walk_sites};
