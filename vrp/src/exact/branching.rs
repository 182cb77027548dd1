//! Chooses how to split a node: by pseudo-costs, which are learnt by trying both children first
//! (Achterberg, Koch and Martin, 2005).

use std::collections::HashMap;

use super::lp::{Halt, Lp, NoOptimum, Row, Sense, times};
use super::model::Model;
use super::point::{Point, is_whole};
use super::rules::DEPOT;

/// The most splits that are tried out at one node, and at one near the root.
const MAX_TRIALS: (usize, usize) = (4, 16);
const NEAR_ROOT: usize = 4;

/// A sum of columns that is whole in every plan.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    /// How often a fleet visits a node; at the depot, how many of its vehicles it uses.
    Visit {
        fleet: usize,
        node: usize,
    },
    /// How often any vehicle drives an arc.
    Arc {
        from: usize,
        to: usize,
    },
    Routes,
    Column(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) quantity: Quantity,
    pub(super) value: f64,
}

impl Split {
    /// The row of the lower child, 0, or of the upper, 1.
    pub(super) fn row(&self, model: &Model, side: usize) -> Row {
        let columns: Vec<_> = match self.quantity {
            Quantity::Visit { fleet, node } => model.fleets[fleet].visit(node).collect(),
            Quantity::Arc { from, to } => model.arc(from, to).collect(),
            Quantity::Routes => model.fleets.iter().flat_map(|fleet| fleet.visit(DEPOT)).collect(),
            Quantity::Column(column) => vec![column],
        };
        let sense = [Sense::AtMost, Sense::AtLeast][side];
        Row::new(times(1.0, columns), sense, self.value.floor() + side as f64)
    }

    fn distance(&self, side: usize) -> f64 {
        (self.value.floor() + side as f64 - self.value).abs()
    }
}

/// The sums that are not whole. Single vehicles come in only when their fleets are settled.
pub(super) fn splits(point: &Point) -> Vec<Split> {
    let nodes = point.model.nodes;
    let visits = point.flows.iter().enumerate().flat_map(|(fleet, flow)| {
        (0..nodes).map(move |node| (Quantity::Visit { fleet, node }, flow.visits[node]))
    });
    let arcs = (0..nodes).flat_map(|from| {
        (0..nodes).map(move |to| (Quantity::Arc { from, to }, point.total[from][to]))
    });
    let routes = (Quantity::Routes, point.total[DEPOT].iter().sum());
    // Sums leave out what is below the tolerance, so they may be a little further off.
    let is_open = |value: f64| (value - value.round()).abs() > 1e-3;
    let mut open: Vec<_> = visits.chain(arcs).chain([routes]).filter(|it| is_open(it.1)).collect();
    if open.is_empty() {
        let columns = point.values.iter().zip(&point.model.columns).enumerate();
        let columns = columns.filter(|(_, (value, column))| column.is_binary && !is_whole(**value));
        open.extend(columns.map(|(index, (&value, _))| (Quantity::Column(index), value)));
    }
    open.into_iter().map(|(quantity, value)| Split { quantity, value }).collect()
}

/// For each quantity and side, the sum of the gains for a unit of change, and their number.
#[derive(Default)]
pub(super) struct PseudoCosts {
    each: HashMap<Quantity, [(f64, f64); 2]>,
    all: [(f64, f64); 2],
}

impl PseudoCosts {
    pub(super) fn learn(&mut self, split: &Split, side: usize, gain: f64) {
        let unit = gain.max(0.0) / split.distance(side);
        for (sum, count) in
            [&mut self.each.entry(split.quantity).or_default()[side], &mut self.all[side]]
        {
            (*sum, *count) = (*sum + unit, *count + 1.0);
        }
    }

    fn gains(&self, split: &Split) -> [f64; 2] {
        let known = self.each.get(&split.quantity);
        [0, 1].map(|side| {
            let own = known.map(|both| both[side]).filter(|own| own.1 > 0.0);
            let (sum, count) = own.unwrap_or((self.all[side].0 + 1.0, self.all[side].1 + 1.0));
            split.distance(side) * sum / count
        })
    }

    /// The best of `splits`, and a bound for each of its children. No gain counts for more than
    /// `room`, which closes a node.
    pub(super) fn choose<L: Lp>(
        &mut self,
        mut splits: Vec<Split>,
        (model, lp, depth): (&Model, &L, usize),
        room: f64,
        halt: Halt,
    ) -> Option<(Split, [f64; 2])> {
        let score =
            |gains: [f64; 2]| gains.map(|gain| gain.min(room).max(1e-4)).iter().product::<f64>();
        splits.sort_by(|a, b| score(self.gains(b)).total_cmp(&score(self.gains(a))));
        let mut trials = 0..if depth < NEAR_ROOT { MAX_TRIALS.1 } else { MAX_TRIALS.0 };
        let mut best = None::<(f64, Split, [f64; 2])>;
        for split in splits {
            let (mut gains, mut bounds) = (self.gains(&split), [lp.objective(); 2]);
            let is_known = self.each.contains_key(&split.quantity);
            if !is_known && !halt() && trials.next().is_some() {
                for side in [0, 1] {
                    bounds[side] = match lp.clone().with(&split.row(model, side), halt) {
                        Ok(child) => child.objective(),
                        Err(NoOptimum::Infeasible) => f64::INFINITY,
                        Err(_) => continue,
                    };
                    gains[side] = (bounds[side] - lp.objective()).min(room);
                    self.learn(&split, side, gains[side]);
                }
            } else if !is_known && best.is_some() {
                continue;
            }
            if best.is_none_or(|best| score(gains) > best.0) {
                best = Some((score(gains), split, bounds));
            }
        }
        best.map(|(_, split, bounds)| (split, bounds))
    }
}
