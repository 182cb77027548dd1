//! A made-up fleet that is about large enough for some orders.

use std::collections::BTreeSet;

use serde_json::{Map, json};
use shakedown_framework::document::flow;

use super::super::lists::dimensions;
use super::Text;
use crate::spec::{Customer, Date};
use crate::{Load, Time};

/// The minutes of a day's work, and of the drive to each order.
const DAY: f64 = 480.0;
const DRIVE: f64 = 15.0;
/// The shift, unless the windows need a longer one.
const SHIFT: [f64; 2] = [420.0, 1080.0];
/// How much more the vans can carry than the busiest day has.
const MARGIN: f64 = 1.3;
const MAX_VANS: f64 = 500.0;

/// The most that the orders have of something on one day, if each is spread over its days.
fn peak(orders: &[(&Customer, Vec<usize>)], days: usize, amount: impl Fn(&Customer) -> f64) -> f64 {
    let mut sums = vec![0.0; days];
    for (order, own) in orders {
        let share = amount(order) / own.len() as f64;
        own.iter().for_each(|&day| sums[day] += share);
    }
    sums.into_iter().fold(0.0, f64::max)
}

/// Rounds up to two significant digits.
fn rounded(amount: f64) -> Load {
    let step = 10f64.powf(amount.max(1.0).log10().floor() - 1.0);
    Load::new((amount / step).ceil() * step)
}

pub(super) fn write(orders: &[Customer], horizon: Option<&[Date]>, text: &mut Text) {
    let days = horizon.map_or(1, <[_]>::len);
    let own_days = |order: &Customer| match order
        .days
        .as_ref()
        .zip(horizon)
        .and_then(|(own, all)| own.among(all).ok())
    {
        Some(flags) => (0..days).filter(|&day| flags[day]).collect(),
        None => (0..days).collect(),
    };
    let dated: Vec<_> = orders.iter().map(|order| (order, own_days(order))).collect();
    let vans = (peak(&dated, days, |order| order.service.get() + DRIVE) / DAY * MARGIN)
        .ceil()
        .clamp(2.0, MAX_VANS);

    let mut capacity = Map::new();
    for dimension in dimensions(orders.iter().flat_map(|order| [&order.demand, &order.pickup])) {
        let load = |order: &Customer| {
            order.demand.get(&dimension).max(order.pickup.get(&dimension)).unwrap_or_default().get()
        };
        let largest =
            orders.iter().map(load).fold(MARGIN * peak(&dated, days, load) / vans, f64::max);
        capacity.insert(dimension.as_str().to_owned(), json!(rounded(largest)));
    }
    let skills: BTreeSet<_> = orders.iter().flat_map(|order| &order.requires).collect();
    let windows = || orders.iter().filter_map(|order| Some((order.window?, order.service)));
    let from =
        windows().map(|(window, _)| window.to.get() - 120.0).fold(SHIFT[0], f64::min).max(0.0);
    let to = windows()
        .map(|(window, service)| (window.from + service).get() + 180.0)
        .fold(SHIFT[1], f64::max);
    let shift =
        [(from / 60.0).floor(), (to / 60.0).ceil()].map(|hour| Time::new(60.0 * hour).clock());

    text.doubtful(
        "vehicles:",
        Some("this fleet is made up; list your own, or name a spreadsheet of them"),
    );
    let van = flow(&json!({"id": "van-1", "capacity": capacity, "skills": skills, "shift": shift}));
    text.line(format_args!("  - &van {van}"));
    (2..=vans as usize)
        .for_each(|number| text.line(format_args!("  - {{<<: *van, id: van-{number}}}")));
}
