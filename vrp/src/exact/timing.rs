//! The Miller-Tucker-Zemlin rows, which keep windows and durations and rule out cycles.
//!
//! A customer has one start of service, where the thesis has one for each vehicle. That takes fewer
//! rows, and each is tighter.

use super::lp::{Column, Row, Sense, times};
use super::model::Model;
use super::rules::{DEPOT, customer};
use crate::Time;
use crate::spec::Window;

pub(super) fn add(model: &mut Model) {
    let mut timing = Timing { first: model.columns.len(), columns: Vec::new(), rows: Vec::new() };
    let horizon = horizon(model);
    let clock = |timing: &mut Timing, name, Window { from, to }| {
        timing.column(name, (from.get(), to.min(horizon).get()))
    };
    let window = |node| model.problem.site(customer(node)).window;
    let starts: Vec<_> = (1..model.nodes)
        .map(|node| clock(&mut timing, format!("t_{node}"), window(node)))
        .collect();
    let start = |node: usize| starts[node - 1];

    let mut ranks = vec![None; model.nodes];
    for (from, to) in (1..model.nodes).flat_map(|from| (1..model.nodes).map(move |to| (from, to))) {
        let Some((rules, _)) = model.vehicles().find(|(_, one)| one.arcs[from][to].is_some())
        else {
            continue;
        };
        let time = rules.direct[from][to];
        timing.follow([start(from), start(to)], time.get(), model.arc(from, to));
        // Times cannot tell the order of stops that take none.
        if time == Time::ZERO {
            let range = (1.0, model.nodes as f64);
            let mut rank = |node: usize| {
                *ranks[node].get_or_insert_with(|| timing.column(format!("r_{node}"), range))
            };
            let pair = [rank(from), rank(to)];
            timing.follow(pair, 1.0, model.arc(from, to));
        }
    }
    for (rules, vehicle) in model.vehicles() {
        let number = vehicle.route.index() + 1;
        let [leaves, returns] = ["s", "b"]
            .map(|end| clock(&mut timing, format!("{end}_{number}"), rules.vehicle_type.hours));
        for (from, to, column) in vehicle.all_arcs() {
            let pair = match (from, to) {
                (DEPOT, _) => [leaves, start(to)],
                (_, DEPOT) => [start(from), returns],
                _ => continue,
            };
            timing.follow(pair, rules.direct[from][to].get(), [column]);
        }
        if rules.vehicle_type.max_duration < horizon {
            let most = rules.vehicle_type.max_duration.get();
            timing.rows.push(Row::new([(returns, 1.0), (leaves, -1.0)], Sense::AtMost, most));
        }
    }
    model.columns.extend(timing.columns);
    model.timing = timing.rows;
}

/// A time by which any route can be over: all has opened, and then it takes each longest leg.
fn horizon(model: &Model) -> Time {
    let customers = model.problem.customers().iter().map(|customer| customer.window().from);
    let opens =
        customers.chain(model.vehicles().map(|(rules, _)| rules.vehicle_type.hours.from)).max();
    let longest = |node: usize| {
        let times = model.fleets.iter().flat_map(|fleet| &fleet.rules.direct[node]);
        times.copied().filter(|&time| time < Time::UNLIMITED).max()
    };
    opens.into_iter().chain((0..model.nodes).filter_map(longest)).sum()
}

struct Timing {
    first: usize,
    columns: Vec<Column>,
    rows: Vec<Row>,
}

impl Timing {
    fn column(&mut self, name: String, range: (f64, f64)) -> usize {
        self.columns.push(Column { name, cost: 0.0, range, is_binary: false });
        self.first + self.columns.len() - 1
    }

    /// If one of `arcs` is driven, `after` is at least `gap` above `before`.
    fn follow(
        &mut self,
        [before, after]: [usize; 2],
        gap: f64,
        arcs: impl IntoIterator<Item = usize>,
    ) {
        let range = |column: usize| self.columns[column - self.first].range;
        let round = |value: f64| (value * 1000.0).round() / 1000.0;
        let most = round(range(before).1 - range(after).0);
        if most + gap > 0.0 {
            let terms = times(round(most + gap), arcs).chain([(before, 1.0), (after, -1.0)]);
            self.rows.push(Row::new(terms, Sense::AtMost, most));
        }
    }
}
