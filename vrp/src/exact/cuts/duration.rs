//! Tour duration (algorithm 5.4): a path is not driven if any route through it takes too long,
//! even from its best start time. The path need not reach from depot to depot.

use crate::exact::lp::Row;
use crate::exact::point::Point;
use crate::exact::rules::Fault;

pub(super) fn separate(point: &Point) -> Vec<Row> {
    super::dead_ends::separate(point, Fault::TooLong)
}
