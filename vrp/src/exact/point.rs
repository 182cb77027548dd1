//! An LP's solution as flows, with the vehicles of each fleet added up.

use super::lp::TOLERANCE;
use super::model::{Fleet, Model};
use super::rules::{DEPOT, customer};
use crate::{CustomerId, Plan};

pub(super) struct Point<'a> {
    pub(super) model: &'a Model,
    pub(super) values: &'a [f64],
    pub(super) flows: Vec<Flow<'a>>,
    /// By origin and destination, over all fleets.
    pub(super) total: Vec<Vec<f64>>,
}

pub(super) struct Flow<'a> {
    pub(super) fleet: &'a Fleet,
    /// The arcs that carry any.
    pub(super) arcs: Vec<Arc>,
    /// By node.
    pub(super) visits: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) value: f64,
}

pub(super) fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() <= TOLERANCE
}

impl<'a> Point<'a> {
    pub(super) fn new(model: &'a Model, values: &'a [f64]) -> Self {
        let mut total = vec![vec![0.0; model.nodes]; model.nodes];
        let mut flow = |fleet: &'a Fleet| {
            let visit = |node| fleet.visit(node).map(|column| values[column]).sum();
            let (visits, mut arcs): (Vec<f64>, _) = ((0..model.nodes).map(visit).collect(), vec![]);
            let visited = || (0..model.nodes).filter(|&node| visits[node] > TOLERANCE);
            for (from, to) in visited().flat_map(|from| visited().map(move |to| (from, to))) {
                let value = fleet.arc(from, to).map(|column| values[column]).sum();
                if value > TOLERANCE {
                    arcs.push(Arc { from, to, value });
                    total[from][to] += value;
                }
            }
            Flow { fleet, arcs, visits }
        };
        let flows = model.fleets.iter().map(&mut flow).collect();
        Self { model, values, flows, total }
    }

    /// The plan that the flows spell, if they are whole and it keeps every rule. Which vehicle of
    /// a fleet drives which route may still be open.
    pub(super) fn plan(&self) -> Option<Plan> {
        let mut plan = Plan::new(&self.model.problem);
        let (mut driven, mut arcs) = (0, 0);
        for flow in &self.flows {
            if !flow.arcs.iter().all(|arc| is_whole(arc.value)) {
                return None;
            }
            for (first, vehicle) in flow.leaving(DEPOT).zip(&flow.fleet.vehicles) {
                let next = |&node: &usize| flow.leaving(node).next().map(|arc| arc.to);
                let nodes = std::iter::successors(Some(first.to), next).take(self.model.nodes);
                let stops: Vec<CustomerId> =
                    nodes.take_while(|&node| node != DEPOT).map(customer).collect();
                let is_new = stops.iter().all(|&stop| plan.position(stop).is_none());
                if !is_new || stops.len() == self.model.nodes || !plan.fill(vehicle.route, &stops) {
                    return None;
                }
                driven += stops.len() + 1;
            }
            arcs += flow.arcs.len();
        }
        (driven == arcs).then_some(plan)
    }
}

impl Flow<'_> {
    pub(super) fn leaving(&self, node: usize) -> impl Iterator<Item = &Arc> + Clone {
        self.arcs.iter().filter(move |arc| arc.from == node)
    }

    /// The customers that get any of it.
    pub(super) fn customers(&self) -> impl Iterator<Item = usize> + Clone {
        (1..self.visits.len()).filter(|&node| self.visits[node] > TOLERANCE)
    }
}
