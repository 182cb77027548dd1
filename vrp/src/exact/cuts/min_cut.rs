//! Finds where too little flow passes between the depot and customers that need it.

use super::MIN_EXCESS;
use crate::exact::lp::{Row, Sense, TOLERANCE, times};
use crate::exact::point::{Arc, Flow};
use crate::exact::rules::{DEPOT, members};

/// A customer, or two in a row, and how much of a fleet's flow passes there.
#[derive(Clone, Copy)]
pub(super) struct Need<'a> {
    pub(super) run: &'a [usize],
    pub(super) value: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    /// From the depot.
    In,
    /// To the depot.
    Out,
}

/// A broken row which says that as much flow crosses some cut as the `needs` behind it ask for.
/// No route may hold two of them, and only arcs that are `of_use` to one count.
pub(super) fn bottleneck(
    flow: &Flow,
    needs: &[Need],
    way: Way,
    of_use: impl Fn([usize; 2], &[usize]) -> bool,
) -> Option<Row> {
    // The way out is the way in with every arc turned round.
    let turn = |[a, b]: [usize; 2]| if way == Way::In { [a, b] } else { [b, a] };
    let gate = |need: &Need| turn([need.run[0], need.run[need.run.len() - 1]])[0];
    let sink = flow.visits.len();
    let useful = flow
        .arcs
        .iter()
        .filter(|arc| needs.iter().any(|need| of_use([arc.from, arc.to], need.run)));
    let edge = |[from, to]: [usize; 2], value| Arc { from, to, value };
    let edges = useful.map(|arc| edge(turn([arc.from, arc.to]), arc.value));
    let edges: Vec<_> =
        edges.chain(needs.iter().map(|need| edge([gate(need), sink], need.value))).collect();
    let (passed, behind) = max_flow(&edges, sink);
    if passed > needs.iter().map(|need| need.value).sum::<f64>() - MIN_EXCESS {
        return None;
    }

    let (fleet, mut terms) = (flow.fleet, Vec::new());
    let starved: Vec<_> = needs.iter().filter(|need| behind & 1 << gate(need) != 0).collect();
    for need in &starved {
        match *need.run {
            [from, to] => terms.extend(times(-1.0, fleet.arc(from, to))),
            _ => terms.extend(times(-1.0, fleet.visit(need.run[0]))),
        }
    }
    for inner in members(behind & !(1 << sink)) {
        for [from, to] in
            (0..sink).filter(|outer| behind & 1 << outer == 0).map(|outer| turn([outer, inner]))
        {
            if fleet.arc(from, to).next().is_some()
                && starved.iter().any(|need| of_use([from, to], need.run))
            {
                terms.extend(times(1.0, fleet.arc(from, to)));
            }
        }
    }
    Some(Row::new(terms, Sense::AtLeast, 0.0))
}

/// The most that can flow from the depot to `sink`, and the smallest side of a minimum cut that
/// holds `sink` (Edmonds and Karp, 1972).
fn max_flow(edges: &[Arc], sink: usize) -> (f64, u128) {
    let (mut used, mut passed) = (vec![0.0; edges.len()], 0.0);
    // For each node, the edge that leads on towards the sink and whether it is taken forwards.
    let (mut onward, mut queue) = (vec![(0, true); sink + 1], Vec::new());
    loop {
        let room = |used: &[f64], (edge, forwards): (usize, bool)| match forwards {
            true => edges[edge].value - used[edge],
            false => used[edge],
        };
        let (mut behind, mut done) = (1u128 << sink, 0);
        queue.clear();
        queue.push(sink);
        while let Some(&node) = queue.get(done).filter(|_| behind & 1 << DEPOT == 0) {
            done += 1;
            for (index, edge) in
                edges.iter().enumerate().filter(|(_, e)| e.from == node || e.to == node)
            {
                let (step, other) = ((index, edge.to == node), edge.from + edge.to - node);
                if behind & 1 << other == 0 && room(&used, step) > TOLERANCE {
                    (behind, onward[other]) = (behind | 1 << other, step);
                    queue.push(other);
                }
            }
        }
        if behind & 1 << DEPOT == 0 {
            return (passed, behind);
        }
        let next = |&(edge, forwards): &(usize, bool)| {
            let node = if forwards { edges[edge].to } else { edges[edge].from };
            (node != sink).then(|| onward[node])
        };
        let path = std::iter::successors(Some(onward[DEPOT]), next);
        let more = path.clone().map(|step| room(&used, step)).fold(f64::INFINITY, f64::min);
        path.for_each(|(edge, forwards)| used[edge] += if forwards { more } else { -more });
        passed += more;
    }
}
