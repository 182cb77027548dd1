//! Two-path cuts, after Kohl, Desrosiers, Madsen, Solomon and Soumis (1999): a set of customers
//! is driven through in at least two paths by those fleets that cannot do it in one, and in more if
//! its demand needs more vehicles.

use std::collections::BTreeSet;

use super::MIN_EXCESS;
use crate::exact::lp::{Row, Sense, times};
use crate::exact::model::Fleet;
use crate::exact::point::Point;
use crate::exact::rules::{Rules, members};

/// The most paths that are tried in looking for one through a set. After that there may be one.
const MAX_TRIALS: usize = 400;

pub(super) fn separate(point: &Point) -> Vec<Row> {
    let (mut seen, mut rows) = (BTreeSet::new(), Vec::new());
    for seed in 1..point.model.nodes {
        // Grows the set by the customer that has most flow to and from it.
        let (mut set, mut inside) = (0u128, 0.0);
        let mut ties = vec![0.0_f64; point.model.nodes];
        let mut next = Some(seed);
        while let Some(node) = next {
            (set, inside) = (set | 1 << node, inside + ties[node]);
            if !seen.insert(set) {
                break;
            }
            if let Some(row) = row(point, set, inside) {
                rows.push(row);
                break;
            }
            for (other, tie) in ties.iter_mut().enumerate() {
                *tie += point.total[node][other] + point.total[other][node];
            }
            let outside =
                (1..ties.len()).filter(|&other| set & 1 << other == 0 && ties[other] > MIN_EXCESS);
            next = outside.max_by(|&a, &b| ties[a].total_cmp(&ties[b]));
        }
    }
    rows
}

/// `inside` is the flow on the arcs within `set`.
fn row(point: &Point, set: u128, inside: f64) -> Option<Row> {
    let (fleets, size) = (&point.model.fleets, f64::from(set.count_ones()));
    let fewest = |dimension| fleets.iter().map(|fleet| loads(&fleet.rules, set, dimension)).min();
    let dimensions = 0..point.model.problem.dimensions().len();
    let needed = dimensions.clone().filter_map(fewest).fold(2, u64::max) as f64;
    if size < 3.0 || inside < size - needed + MIN_EXCESS {
        return None;
    }
    let is_unable = |fleet: &&Fleet| {
        !members(set).all(|node| fleet.visit(node).next().is_some())
            || dimensions.clone().any(|dimension| loads(&fleet.rules, set, dimension) > 1)
            || !may_pass(&fleet.rules, &mut Vec::new(), set, &mut { MAX_TRIALS })
    };
    let arcs = fleets.iter().filter(is_unable).flat_map(|fleet| {
        members(set).flat_map(move |from| members(set).flat_map(move |to| fleet.arc(from, to)))
    });
    let row = Row::new(times(1.0, arcs), Sense::AtMost, size - needed);
    (row.excess(point.values) > MIN_EXCESS).then_some(row)
}

/// How many of these vehicles the set's demand fills.
fn loads(rules: &Rules, set: u128, dimension: usize) -> u64 {
    let demand: u64 = members(set).map(|node| rules.demand(node, dimension).0 as u64).sum();
    demand.div_ceil(rules.vehicle_type.capacity[dimension].0.max(1) as u64)
}

/// Whether `path` may go on through all of `rest`.
fn may_pass(rules: &Rules, path: &mut Vec<usize>, rest: u128, trials: &mut usize) -> bool {
    rest == 0
        || members(rest).any(|node| {
            *trials = trials.saturating_sub(1);
            path.push(node);
            let rest = rest & !(1 << node);
            let fits =
                rules.admits(&[path]) && members(rest).all(|later| rules.admits(&[path, &[later]]));
            let found = *trials == 0 || fits && may_pass(rules, path, rest, trials);
            path.pop();
            found
        })
}
