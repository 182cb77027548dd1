//! Reachability, after Lysgaard (2006): directed connection over only those arcs that can share a
//! route with the customer, both from the depot and back to it.
//!
//! It holds for an arc in place of a customer too, and for several customers together if no route
//! can have two of them.

use std::collections::BTreeSet;

use super::min_cut::{Need, Way, bottleneck};
use crate::exact::lp::Row;
use crate::exact::point::{Flow, Point};
use crate::exact::rules::DEPOT;

pub(super) fn separate(point: &Point) -> Vec<Row> {
    let mut rows = Vec::new();
    for flow in &point.flows {
        let rules = &flow.fleet.rules;
        let mut ask = |needs: &[Need]| {
            rows.extend(bottleneck(flow, needs, Way::In, |arc, run| rules.admits(&[&arc, run])));
            rows.extend(bottleneck(flow, needs, Way::Out, |arc, run| rules.admits(&[run, &arc])));
        };
        for group in rivals(flow) {
            let need = |run| Need { run: std::slice::from_ref(run), value: flow.visits[*run] };
            ask(&group.iter().map(need).collect::<Vec<_>>());
        }
        for arc in flow.arcs.iter().filter(|arc| arc.from != DEPOT && arc.to != DEPOT) {
            ask(&[Need { run: &[arc.from, arc.to], value: arc.value }]);
        }
    }
    rows
}

/// Each customer alone, and with others so that no two fit on one route.
fn rivals(flow: &Flow) -> BTreeSet<Vec<usize>> {
    let rules = &flow.fleet.rules;
    let fit = |a, b| a == b || rules.admits(&[&[a], &[b]]) || rules.admits(&[&[b], &[a]]);
    let mut customers: Vec<_> = flow.customers().collect();
    customers.sort_by(|&a, &b| flow.visits[b].total_cmp(&flow.visits[a]));
    let mut groups = BTreeSet::new();
    for &seed in &customers {
        let mut group = vec![seed];
        groups.insert(group.clone());
        for &other in &customers {
            if !group.iter().any(|&member| fit(member, other)) {
                group.push(other);
            }
        }
        group.sort_unstable();
        groups.insert(group);
    }
    groups
}
