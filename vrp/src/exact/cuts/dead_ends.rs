//! Follows the flow along paths until it goes where the rules do not let it.
//!
//! A vehicle that drives a path's first arc has to leave the path at some stop, by an arc that is
//! allowed after the stops before. That row implies the thesis's, that not all of a forbidden
//! path's arcs are driven.

use super::MIN_EXCESS;
use crate::exact::lp::{Row, Sense, times};
use crate::exact::point::{Flow, Point};
use crate::exact::rules::{DEPOT, Fault};

/// The rows for paths whose flow runs into `fault`.
pub(super) fn separate(point: &Point, fault: Fault) -> Vec<Row> {
    let mut rows = Vec::new();
    for flow in &point.flows {
        for first in flow.arcs.iter().filter(|arc| arc.to != DEPOT) {
            rows.extend(follow(flow, &mut vec![first.from, first.to], first.value, fault));
        }
    }
    rows
}

/// `left` is the part of the first arc's flow that cannot have left the path so far.
fn follow(flow: &Flow, path: &mut Vec<usize>, left: f64, fault: Fault) -> Option<Row> {
    let verdict = |next| flow.fleet.rules.check(&[&[path.as_slice(), &[next]].concat()]);
    let ways: Vec<_> = flow.leaving(*path.last()?).map(|arc| (arc, verdict(arc.to))).collect();
    let open = || ways.iter().filter(|way| way.1.is_ok()).map(|way| way.0);
    let stuck = left - open().map(|arc| arc.value).sum::<f64>();
    if stuck > MIN_EXCESS {
        return ways.iter().any(|way| way.1 == Err(fault)).then(|| row(flow, path));
    }
    open().filter(|arc| arc.to != DEPOT && stuck + arc.value > MIN_EXCESS).find_map(|arc| {
        path.push(arc.to);
        let found = follow(flow, path, stuck + arc.value, fault);
        path.pop();
        found
    })
}

fn row(flow: &Flow, path: &[usize]) -> Row {
    let fleet = flow.fleet;
    let mut terms: Vec<_> = times(-1.0, fleet.arc(path[0], path[1])).collect();
    for length in 2..=path.len() {
        for next in (0..flow.visits.len()).filter(|next| path.get(length) != Some(next)) {
            if fleet.rules.admits(&[&[&path[..length], &[next]].concat()]) {
                terms.extend(times(1.0, fleet.arc(path[length - 1], next)));
            }
        }
    }
    Row::new(terms, Sense::AtLeast, 0.0)
}
