//! Steps that no single customer's move can make. `reaches` solves a problem from nothing, and by
//! `replan` from a plan that is stuck before the step.

use serde_json::{Value, json};
use shakedown::prelude::*;
use shakedown::vrp::Itinerary;
use shakedown::vrp::formats::{ProblemFile, ReadOptions};
use shakedown::vrp::report::Tour;

use crate::solve;

/// With the depot at the origin, and customers who are named by their index.
fn problem(vehicles: Vec<Value>, mut customers: Vec<Value>, rest: Value) -> Problem {
    customers.iter_mut().enumerate().for_each(|(index, one)| one["id"] = json!(index.to_string()));
    let depots = json!([{"id": "depot", "location": {"x": 0, "y": 0}}]);
    let mut all = json!({"travel": {"type": "euclidean"}, "depots": depots, "vehicles": vehicles, "customers": customers});
    all.as_object_mut().unwrap().extend(rest.as_object().unwrap().clone());
    ProblemFile::parse("made.json", &all.to_string(), &ReadOptions::default()).unwrap().problem
}

fn vans(count: usize, capacity: usize, fixed_cost: usize) -> Vec<Value> {
    let van = |number| json!({"id": format!("{capacity}-{number}"), "capacity": capacity, "fixed_cost": fixed_cost});
    (0..count).map(van).collect()
}

fn orders(count: usize, x: f64, y: f64) -> Vec<Value> {
    vec![json!({"location": {"x": x, "y": y}, "demand": 1}); count]
}

fn tour(vehicle: &str, stops: impl IntoIterator<Item = usize>) -> Tour {
    Tour::new(None, vehicle, stops.into_iter().map(|stop| stop.to_string()))
}

#[track_caller]
fn reaches(best: f64, problem: &Problem, stuck: impl IntoIterator<Item = Tour>) {
    let (stuck, repairs) = Itinerary::new(stuck).restore(problem);
    assert!(
        repairs.is_empty() && (stuck.true_cost().get() > best + 1.0 || !stuck.rank().is_complete())
    );
    for (schedule, start) in [("default", Plan::new(problem)), ("replan", stuck)] {
        let plan = solve(start, schedule, 6000);
        let (report, is_complete) = (Report::of(&plan), plan.rank().is_complete());
        assert!(is_complete && report.violations.is_empty(), "{schedule}: {plan:?}");
        assert!(
            (report.cost.total.get() - best).abs() < 0.002 * best,
            "{schedule}: {}",
            report.cost.total
        );
    }
}

#[test]
fn tower_blocks_change_vans_whole() {
    // Two blocks lie east and two west. Each stuck van crosses the town.
    let blocks = [(30.0, 0.0), (-30.0, 0.0), (40.0, 0.0), (-40.0, 0.0)];
    let mut customers: Vec<_> = blocks.iter().flat_map(|&(x, y)| orders(35, x, y)).collect();
    let stuck = || [tour("70-0", 0..70), tour("70-1", 70..140)];
    reaches(160.0, &problem(vans(2, 70, 0), customers.clone(), json!({})), stuck());
    // The same with each block's doors a few metres apart.
    customers
        .iter_mut()
        .zip(0..)
        .for_each(|(one, door)| one["location"]["y"] = json!(f64::from(door % 35) * 0.001));
    reaches(160.1, &problem(vans(2, 70, 0), customers, json!({})), stuck());
}

#[test]
fn a_block_is_split_where_that_saves_a_van() {
    let customers = [orders(40, 10.0, 0.0), orders(40, 50.0, 0.0), orders(40, -50.0, 0.0)].concat();
    let stuck = [tour("60-0", 0..40), tour("60-1", 40..80), tour("60-2", 80..120)];
    reaches(620.0, &problem(vans(3, 60, 200), customers, json!({})), stuck);
}

#[test]
fn vans_and_long_drives_are_opened_for_optional_orders() {
    let customers = (0..30).flat_map(|house| orders(1, 100.0 + f64::from(house), 0.0)).collect();
    let problem = problem(vans(4, 10, 300), customers, json!({"objective": {"unserved": 70}}));
    reaches(900.0 + 2.0 * (109.0 + 119.0 + 129.0), &problem, [tour("10-0", 0..10)]);
}

#[test]
fn a_route_that_does_not_pay_is_closed() {
    let customers = (0..40).flat_map(|house| orders(1, 100.0 + f64::from(house), 0.0)).collect();
    let problem = problem(vans(1, 40, 300), customers, json!({"objective": {"unserved": 12}}));
    reaches(480.0, &problem, [tour("40-0", 0..40)]);
}

#[test]
fn a_lorry_gives_way_to_vans_and_vans_to_a_lorry() {
    let street = || (1..=45).flat_map(|house| orders(1, f64::from(house), 0.0)).collect();
    let dear = problem([vans(3, 15, 500), vans(1, 45, 2000)].concat(), street(), json!({}));
    reaches(1500.0 + 180.0, &dear, [tour("45-0", 0..45)]);
    let cheap = problem([vans(3, 15, 500), vans(1, 45, 1300)].concat(), street(), json!({}));
    reaches(1390.0, &cheap, [tour("15-0", 0..15), tour("15-1", 15..30), tour("15-2", 30..45)]);
}

#[test]
fn a_dear_van_is_emptied_into_the_others() {
    let streets = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0)].into_iter();
    let houses = |(x, y)| {
        (1..=20).flat_map(move |house| orders(1, x * f64::from(house), y * f64::from(house)))
    };
    let problem = problem(vans(3, 30, 5000), streets.flat_map(houses).collect(), json!({}));
    let plan = solve(
        Itinerary::new([tour("30-0", 0..20), tour("30-1", 20..40), tour("30-2", 40..60)])
            .restore(&problem)
            .0,
        "replan",
        6000,
    );
    assert_eq!((plan.used_route_count(), plan.unserved().len()), (2, 0));
}

/// Two one-way loops from the depot, of 30 and of 3 customers, and `other` minutes for every other leg.
fn loops(other: Value, price: Value) -> Problem {
    let next = |place| if [30, 33].contains(&place) { 0 } else { place + 1 };
    let leg =
        |from, to| if next(from) == to || (from, to) == (0, 31) { json!(5) } else { other.clone() };
    let durations: Vec<Vec<_>> =
        (0..34).map(|from| (0..34).map(|to| leg(from, to)).collect()).collect();
    let vehicles = ["a", "b"].map(|id| json!({"id": id, "shift": [0, 300]}));
    let rest = json!({
        "travel": {"type": "matrix", "durations": durations},
        "depots": [{"id": "depot", "location": {"index": 0}}],
        "objective": {"unserved": price},
    });
    problem(
        vehicles.into(),
        (1..34).map(|index| json!({"location": {"index": index}})).collect(),
        rest,
    )
}

#[test]
fn stops_that_are_possible_only_together_are_served() {
    for (other, price) in
        [(json!(null), json!("hard")), (json!(900), json!("hard")), (json!(null), json!(20))]
    {
        reaches(175.0, &loops(other, price), [tour("a", 30..33)]);
    }
}

#[test]
fn a_required_customer_is_served_at_any_price() {
    let far = json!({"location": {"x": 30_000, "y": 0}, "window": [0, 10], "demand": 5});
    let late = problem(vans(1, 5, 0), vec![far], json!({"objective": {"lateness": 1e6}}));
    reaches(29_990e6 + 60_000.0, &late, []);

    // It needs the room of five optional customers, each at the highest price that there is.
    let mut customers = orders(6, 1.0, 0.0);
    customers.iter_mut().take(5).for_each(|one| one["unserved_cost"] = json!(1e9));
    customers[5]["demand"] = json!(5);
    reaches(5e9 + 2.0, &problem(vans(1, 5, 0), customers, json!({})), [tour("5-0", 0..5)]);
}

#[test]
fn the_first_plan_is_fair_with_short_routes_and_with_one_long_one() {
    // On a grid of 40 by 40 no plan has a leg under 1, and each van has to get to its farthest customer.
    let grid = || {
        (0..1600)
            .flat_map(|at| orders(1, f64::from(at % 40), f64::from(at / 40)))
            .collect::<Vec<_>>()
    };
    let way: f64 = (0..1600).map(|at| f64::hypot(f64::from(at % 40), f64::from(at / 40))).sum();
    for (fleet, least) in [(vans(200, 10, 0), 2.0 * way / 10.0), (vans(1, 1600, 0), 1600.0)] {
        let plan = solve(Plan::new(&problem(fleet, grid(), json!({}))), "default", 0);
        assert!(
            plan.unserved().is_empty() && plan.true_cost().get() < 1.3 * least,
            "{}",
            plan.true_cost()
        );
    }
}

#[test]
fn a_village_with_one_road_in_and_one_out_is_served() {
    let road = |from, to| match (from, to) {
        (0, 17) | (33, 0) => json!(20),
        (0, _) | (_, 0) => json!(null),
        _ => json!(1),
    };
    let durations: Vec<Vec<_>> =
        (0..=50).map(|from| (0..=50).map(|to| road(from, to)).collect()).collect();
    let rest = json!({
        "travel": {"type": "matrix", "durations": durations},
        "depots": [{"id": "depot", "location": {"index": 0}}],
    });
    let houses = (1..=50).map(|index| json!({"location": {"index": index}})).collect();
    reaches(89.0, &problem(vec![json!({"id": "van"})], houses, rest), []);
}

#[test]
fn the_first_plan_of_a_long_route_heeds_priced_windows() {
    // The windows follow one another, and the houses do not.
    let house = |number: u32| {
        let (x, opens) = (f64::from(number * 37 % 101) / 10.0, 20 * number + 20);
        json!({"location": {"x": x, "y": 0}, "window": [opens, opens + 5]})
    };
    let rest = json!({"objective": {"lateness": 1}});
    let problem = problem(vec![json!({"id": "van"})], (0..1300).map(house).collect(), rest);
    let report = Report::of(&solve(Plan::new(&problem), "default", 0));
    assert!(
        report.unserved.is_empty() && report.cost.lateness < report.cost.travel,
        "{:?}",
        report.cost
    );
}

#[test]
fn insert_goes_on_while_one_optional_order_makes_the_next_worth_it() {
    // Each house pays only once the one before it is served, and the farthest is tried first.
    let house =
        |number: u32| json!({"location": {"x": 10 * number, "y": 0}, "unserved_cost": 20 + number});
    let problem = problem(vec![json!({"id": "van"})], (1..=5).map(house).collect(), json!({}));
    let schedule = Schedule::from_yaml("insert", "search: insert").unwrap();
    let plan = Run::new(Stop::never()).schedule(Plan::new(&problem), &schedule).best;
    assert_eq!(plan.unserved(), []);
}
