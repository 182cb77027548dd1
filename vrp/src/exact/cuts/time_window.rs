//! Time windows (algorithm 5.3): a path that waits for each window and then misses one, or the end
//! of the shift, is not driven.

use crate::exact::lp::Row;
use crate::exact::point::Point;
use crate::exact::rules::Fault;

pub(super) fn separate(point: &Point) -> Vec<Row> {
    super::dead_ends::separate(point, Fault::Late)
}
