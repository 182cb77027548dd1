//! Minimal covers (algorithm 5.5): a vehicle leaves out at least one of a set of customers whose
//! demand is over its capacity. Customers as heavy as the heaviest of them count too.

use crate::Load;
use crate::exact::lp::{Row, Sense, times};
use crate::exact::model::Vehicle;
use crate::exact::point::Point;
use crate::exact::rules::{DEPOT, Rules};

pub(super) fn separate(point: &Point) -> Vec<Row> {
    let rows = point.model.vehicles().flat_map(|(rules, vehicle)| {
        (0..rules.vehicle_type.capacity.len())
            .filter_map(move |at| cover(point, rules, vehicle, at))
    });
    rows.collect()
}

fn cover(point: &Point, rules: &Rules, vehicle: &Vehicle, dimension: usize) -> Option<Row> {
    let (used, capacity) = (vehicle.visits[DEPOT]?, rules.vehicle_type.capacity[dimension]);
    let item = |node: usize| Some((vehicle.visits[node]?, rules.demand(node, dimension)));
    let mut items: Vec<_> =
        (1..point.model.nodes).filter_map(item).filter(|it| it.1 > Load::ZERO).collect();
    let lack = |&(column, demand): &(usize, Load)| {
        (point.values[used] - point.values[column]) / demand.get()
    };
    items.sort_by(|a, b| lack(a).total_cmp(&lack(b)));

    let mut load = Load::ZERO;
    let last = items.iter().position(|item| {
        load += item.1;
        load > capacity
    })?;
    let mut cover = items[..=last].to_vec();
    cover.sort_by(|a, b| point.values[a.0].total_cmp(&point.values[b.0]));
    cover.retain(|item| {
        let is_spare = load - item.1 > capacity;
        load -= if is_spare { item.1 } else { Load::ZERO };
        !is_spare
    });
    let heaviest = cover.iter().map(|item| item.1).max()?;
    let counted = items.iter().filter(|item| item.1 >= heaviest || cover.contains(item));
    let vehicle_type =
        times(1.0, counted.map(|item| item.0)).chain([(used, 1.0 - cover.len() as f64)]);
    Some(Row::new(vehicle_type, Sense::AtMost, 0.0))
}
