//! Cycle elimination (algorithm 5.1): of the arcs within a cycle's customers, fewer are driven than
//! there are customers. The row counts all vehicles and all those arcs, not only the cycle's own.

use std::collections::BTreeSet;

use super::MIN_EXCESS;
use crate::exact::lp::{Row, Sense, times};
use crate::exact::point::Point;
use crate::exact::rules::members;

pub(super) fn separate(point: &Point) -> Vec<Row> {
    let customers = 1..point.model.nodes;
    // Shortest paths, with their nodes, where an arc is as long as its value falls short of 1.
    let direct = |row: &Vec<f64>| {
        row.iter().zip(0..).map(|(value, to)| ((1.0 - value).max(0.0), 1u128 << to)).collect()
    };
    let mut paths: Vec<Vec<(f64, u128)>> = point.total.iter().map(direct).collect();
    for via in customers.clone() {
        for from in customers.clone() {
            let first = paths[from][via];
            for to in customers.clone().filter(|_| first.0 < 1.0) {
                let second = paths[via][to];
                if first.0 + second.0 < paths[from][to].0 {
                    paths[from][to] = (first.0 + second.0, first.1 | second.1);
                }
            }
        }
    }
    let cycles = customers.map(|node| paths[node][node]).filter(|cycle| cycle.0 < 1.0 - MIN_EXCESS);
    let row = |set: u128| {
        let arcs = members(set)
            .flat_map(|from| members(set).flat_map(move |to| point.model.arc(from, to)));
        Row::new(times(1.0, arcs), Sense::AtMost, f64::from(set.count_ones() - 1))
    };
    cycles.map(|cycle| cycle.1).collect::<BTreeSet<_>>().into_iter().map(row).collect()
}
