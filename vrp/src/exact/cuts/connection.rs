//! Directed connection (algorithm 5.2): as much of a vehicle crosses each cut between the depot and
//! a customer as visits that customer. Equal vehicles share a row.

use super::min_cut::{Need, Way, bottleneck};
use crate::exact::lp::Row;
use crate::exact::point::Point;

pub(super) fn separate(point: &Point) -> Vec<Row> {
    let rows = point.flows.iter().flat_map(|flow| {
        flow.customers().filter_map(move |node| {
            let need = Need { run: &[node], value: flow.visits[node] };
            bottleneck(flow, &[need], Way::In, |_, _| true)
        })
    });
    rows.collect()
}
