//! The vehicle-indexed model (sections 5.2 and 5.3 of the thesis). A vehicle on a day is a vehicle.

use super::lp::{Column, Row, Sense, times};
use super::rules::{DEPOT, Rules, customer};
use super::scope::{self, MAX_ARCS, MAX_VEHICLES, Unsupported};
use super::timing;
use crate::{Load, Problem, RouteId, Time};

pub(super) struct Model {
    pub(super) problem: Problem,
    /// The customers and [`DEPOT`].
    pub(super) nodes: usize,
    pub(super) fleets: Vec<Fleet>,
    pub(super) columns: Vec<Column>,
    pub(super) rows: Vec<Row>,
    /// The Miller-Tucker-Zemlin rows, which join an LP only once they are broken.
    pub(super) timing: Vec<Row>,
}

/// Vehicles that are equal in everything.
pub(super) struct Fleet {
    pub(super) rules: Rules,
    pub(super) vehicles: Vec<Vehicle>,
}

/// One vehicle's columns.
pub(super) struct Vehicle {
    pub(super) route: RouteId,
    /// By node, whether it goes there. For [`DEPOT`] that is whether it is used.
    pub(super) visits: Vec<Option<usize>>,
    /// By origin and destination.
    pub(super) arcs: Vec<Vec<Option<usize>>>,
}

impl Fleet {
    pub(super) fn visit(&self, node: usize) -> impl Iterator<Item = usize> {
        self.vehicles.iter().filter_map(move |vehicle| vehicle.visits[node])
    }

    pub(super) fn arc(&self, from: usize, to: usize) -> impl Iterator<Item = usize> {
        self.vehicles.iter().filter_map(move |vehicle| vehicle.arcs[from][to])
    }
}

impl Vehicle {
    /// Each arc's origin, destination and column.
    pub(super) fn all_arcs(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.arcs.iter().enumerate().flat_map(|(from, row)| {
            row.iter().enumerate().filter_map(move |(to, column)| Some((from, to, (*column)?)))
        })
    }
}

impl Model {
    pub(super) fn new(problem: &Problem) -> Result<Self, Unsupported> {
        scope::check(problem)?;
        let mut model = Self {
            problem: problem.clone(),
            nodes: problem.customers().len() + 1,
            fleets: Vec::new(),
            columns: Vec::new(),
            rows: Vec::new(),
            timing: Vec::new(),
        };
        scope::within(problem.first_shifts().len(), MAX_VEHICLES, "vehicles times days")?;
        for first in problem.first_shifts().iter() {
            model.add_fleet(RouteId::new(first))?;
        }
        for node in 1..model.nodes {
            let given = problem.customer(customer(node));
            let price = given.unserved_cost().filter(|_| given.is_optional());
            let left_out = price.map(|price| model.binary(format!("u_{node}"), price.get()));
            let ways = model.fleets.iter().flat_map(|fleet| fleet.visit(node)).chain(left_out);
            model.rows.push(Row::new(times(1.0, ways), Sense::Equal, 1.0));
        }
        timing::add(&mut model);
        Ok(model)
    }

    pub(super) fn vehicles(&self) -> impl Iterator<Item = (&Rules, &Vehicle)> {
        self.fleets.iter().flat_map(|fleet| fleet.vehicles.iter().map(|one| (&fleet.rules, one)))
    }

    /// An arc's columns, for all vehicles.
    pub(super) fn arc(&self, from: usize, to: usize) -> impl Iterator<Item = usize> {
        self.fleets.iter().flat_map(move |fleet| fleet.arc(from, to))
    }

    fn binary(&mut self, name: String, cost: f64) -> usize {
        self.columns.push(Column { name, cost, range: (0.0, 1.0), is_binary: true });
        self.columns.len() - 1
    }

    fn add_fleet(&mut self, first: RouteId) -> Result<(), Unsupported> {
        let (problem, rules) = (self.problem.clone(), Rules::new(&self.problem, first));
        let served: Vec<_> = (1..self.nodes).filter(|&node| rules.admits(&[&[node]])).collect();
        let routes =
            std::iter::successors(Some(first), |&route| problem.shift(route).next_in_class);
        let mut vehicles = Vec::<Vehicle>::new();
        // Equal vehicles are ordered by their lowest customer, so each needs one of its own.
        for (route, rank) in routes.zip(0..served.len()) {
            let vehicle = self.add_vehicle(&rules, route, &served[rank..]);
            scope::within(self.columns.len(), MAX_ARCS, "arcs and visits, over all vehicles")?;
            if let Some(before) = vehicles.last() {
                for &node in &served[rank..] {
                    let lower = times(-1.0, before.visits[1..node].iter().flatten().copied());
                    let terms = times(1.0, vehicle.visits[node]).chain(lower);
                    self.rows.push(Row::new(terms, Sense::AtMost, 0.0));
                }
            }
            vehicles.push(vehicle);
        }
        self.fleets.push(Fleet { rules, vehicles });
        scope::within(self.vehicles().count(), MAX_VEHICLES, "vehicles times days")
    }

    fn add_vehicle(&mut self, rules: &Rules, route: RouteId, served: &[usize]) -> Vehicle {
        let (number, terms) = (route.index() + 1, &rules.vehicle_type);
        let (mut visits, mut arcs) =
            (vec![None; self.nodes], vec![vec![None; self.nodes]; self.nodes]);
        let used = self.binary(format!("z_{number}"), terms.fixed_cost.get());
        visits[DEPOT] = Some(used);
        for &node in served {
            visits[node] = Some(self.binary(format!("y_{number}_{node}"), 0.0));
        }
        let nodes = || [DEPOT].into_iter().chain(served.iter().copied());
        for (from, to) in nodes().flat_map(|from| nodes().map(move |to| (from, to))) {
            if rules.admits(&[&[from, to]]) {
                let cost = rules.leg(from, to).cost().get();
                arcs[from][to] = Some(self.binary(format!("x_{number}_{from}_{to}"), cost));
            }
        }
        let vehicle = Vehicle { route, visits, arcs };

        for node in nodes() {
            let leaving = vehicle.arcs[node].iter().flatten().copied().collect();
            let entering: Vec<_> = vehicle.arcs.iter().filter_map(|row| row[node]).collect();
            for side in [leaving, entering] {
                let terms = times(1.0, side).chain(times(-1.0, vehicle.visits[node]));
                self.rows.push(Row::new(terms, Sense::Equal, 0.0));
            }
        }
        for (dimension, &capacity) in terms.capacity.iter().enumerate() {
            let demand = |&node: &usize| rules.demand(node, dimension);
            if served.iter().map(demand).sum::<Load>() > capacity {
                let loads =
                    served.iter().flat_map(|node| times(demand(node).get(), vehicle.visits[*node]));
                self.rows.push(Row::new(
                    loads.chain([(used, -capacity.get())]),
                    Sense::AtMost,
                    0.0,
                ));
            }
        }
        let longest = terms.max_duration.min(terms.hours.to - terms.hours.from);
        if longest < Time::new(crate::limits::LEG) {
            let minutes = vehicle.all_arcs().map(|(from, to, column)| {
                let unavoidable = rules.window(to).from - rules.window(from).to;
                (column, rules.direct[from][to].max(unavoidable).get())
            });
            self.rows.push(Row::new(minutes.chain([(used, -longest.get())]), Sense::AtMost, 0.0));
        }
        vehicle
    }
}
