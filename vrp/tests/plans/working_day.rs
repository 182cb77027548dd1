//! Plans for problems with the keys of the working day, held against the times that are written in them.

use shakedown_framework::{Run, Schedule, Stop};
use shakedown_vrp::formats::{ProblemFile, ReadOptions};
use shakedown_vrp::report::{Reason, RouteReport};
use shakedown_vrp::spec::{
    Customer, Date, Days, Location, Name, ProblemSpec, Rule, Travel, Window,
};
use shakedown_vrp::testing::{sample, sampled, working_day_problem};
use shakedown_vrp::{Cost, Plan, Problem, Report, Time};

use super::quirks::add_rules;
use super::{Shuffle, wander, with_plan};

const SCHEDULES: [&str; 4] = [
    include_str!("../../../configs/default.yaml"),
    include_str!("../../../configs/alns.yaml"),
    include_str!("../../../configs/thesis-svns.yaml"),
    include_str!("../../../configs/replan.yaml"),
];

fn solve(problem: &Problem, schedule: &str, iterations: u64) -> Plan {
    let schedule = Schedule::from_yaml("schedule", schedule).unwrap();
    Run::new(Stop::never().after_iterations(iterations))
        .schedule(Plan::new(problem), &schedule)
        .best
}

fn has(days: Option<&Days>, day: Option<Date>) -> bool {
    days.is_none_or(|days| serde_json::to_string(days).unwrap().contains(&day.unwrap().to_string()))
}

/// The kilometres and the minutes.
fn leg(travel: &Travel, from: Location, to: Location) -> (f64, f64) {
    match travel {
        Travel::Matrix { durations, distances, .. } => {
            let (from, to) = (from.index.unwrap(), to.index.unwrap());
            (
                distances.as_ref().map_or(0.0, |own| own.get(from, to).unwrap()),
                durations.get(from, to).unwrap(),
            )
        }
        Travel::Euclidean(lines) => {
            let km = lines.detour
                * (from.x.unwrap() - to.x.unwrap()).hypot(from.y.unwrap() - to.y.unwrap());
            let step = if lines.round == Default::default() { 1000.0 } else { 1.0 };
            [km, km * 60.0 / lines.speed_kmh].map(|value| (value * step).round() / step).into()
        }
        _ => unreachable!(),
    }
}

/// Panics unless the times in `report` can be driven, keep every rule and cost what it says. Sets of days have
/// to be lists of dates.
pub(crate) fn audit(spec: &ProblemSpec, report: &Report) {
    let cost: f64 = report.routes.iter().map(|route| audit_route(spec, route)).sum();
    let claimed = (report.cost.total - report.cost.unserved).get();
    assert!((cost - claimed).abs() < 0.1, "it costs {cost}, not {claimed}");
}

fn audit_route(spec: &ProblemSpec, route: &RouteReport) -> f64 {
    let at_most = |value: f64, limit: f64| {
        assert!(value <= limit + 0.002, "{value} is over {limit} in {route:#?}")
    };
    let vehicle = spec.vehicles.iter().find(|one| one.id == route.vehicle).unwrap();
    let other = vehicle.shifts.iter().find(|one| has(Some(&one.days), route.day));
    assert!(
        has(vehicle.days.as_ref(), route.day)
            && vehicle.days_off.iter().all(|off| !has(Some(off), route.day))
    );
    let depot = |id: Option<&Name>| {
        spec.depots.iter().find(|one| id.is_none_or(|id| one.id == *id)).unwrap().location
    };
    let travel = vehicle.profile.as_ref().map_or(&spec.travel, |name| &spec.profiles[name]);

    let (mut here, mut left) = (depot(vehicle.start.as_ref()), route.start);
    let [mut km, mut driving, mut serving, mut resting, mut lateness] = [0.0; 5];
    for stop in route.stops.iter().map(Some).chain([None]) {
        let customer =
            stop.map(|stop| spec.customers.iter().find(|one| one.id == stop.customer).unwrap());
        let home =
            (!vehicle.open_end).then(|| depot(vehicle.end.as_ref().or(vehicle.start.as_ref())));
        let (there, start) =
            (customer.map(|one| one.location).or(home), stop.map_or(route.end, |stop| stop.start));
        let (length, minutes) = there.map_or((0.0, 0.0), |there| leg(travel, here, there));
        let minutes = minutes / vehicle.speed_factor.unwrap_or(1.0);
        let breaks = route.breaks.iter().filter(|one| left <= one.start && one.end <= start);
        let rest: f64 = breaks.map(|one| (one.end - one.start).get()).sum();
        at_most(left.get() + minutes + rest, start.get());
        (km, driving, resting) = (km + length, driving + minutes, resting + rest);
        if let Some(customer) = customer {
            let visit = customer.service
                + if customer.location == here { Time::ZERO } else { customer.setup };
            (here, left, serving) = (customer.location, start + visit, serving + visit.get());
            assert_eq!(left, stop.unwrap().departure);
            lateness += late(spec, customer, route.day, start);
        }
    }
    at_most(route.breaks.iter().map(|one| (one.end - one.start).get()).sum(), resting);
    assert!(route.breaks.windows(2).all(|pair| pair[0].end <= pair[1].start));

    let mut rules = other.and_then(|own| own.breaks.clone()).unwrap_or(vehicle.breaks.clone());
    rules.sort_by_key(|rule| rule.window.map(|window| window.to));
    let mut unused = route.breaks.clone();
    for rule in rules {
        if let Some(Window { from, to }) = rule.window {
            match unused.iter().position(|one| {
                one.end - one.start >= rule.duration && (from..=to).contains(&one.start)
            }) {
                Some(index) => _ = unused.remove(index),
                None => assert!(
                    route.end <= to || route.start >= from + rule.duration,
                    "{rule:?} in {route:#?}"
                ),
            }
        }
        let rests = route.breaks.iter().filter(|one| one.end - one.start >= rule.duration);
        let marks: Vec<_> = [route.start]
            .into_iter()
            .chain(rests.flat_map(|one| [one.start, one.end]))
            .chain([route.end])
            .collect();
        marks.chunks(2).for_each(|stretch| {
            at_most((stretch[1] - stretch[0]).get(), rule.after.unwrap_or(Time::UNLIMITED).get())
        });
    }

    let (shift, duration) = (
        other.and_then(|own| own.shift).or(vehicle.shift).unwrap_or(Window::OPEN),
        (route.end - route.start).get(),
    );
    let longest =
        other.and_then(|own| own.max_duration).or(vehicle.max_duration).unwrap_or(Time::UNLIMITED);
    at_most(shift.from.get(), route.start.get());
    at_most(route.stops.len() as f64, vehicle.max_stops.unwrap_or(usize::MAX) as f64);
    at_most(km, vehicle.max_distance.map_or(f64::INFINITY, |most| most.get()));
    at_most(driving - 0.01, vehicle.max_driving.map_or(f64::INFINITY, Time::get));
    let objective = &spec.objective;
    let rates = match (vehicle.distance_cost, vehicle.driving_cost) {
        (None, None) => [objective.distance_share, 1.0 - objective.distance_share],
        (km, minute) => [km, minute].map(Option::unwrap_or_default),
    };
    let charge = |rule: Rule, amount: f64| match rule {
        Rule::Priced(price) => price * amount.max(0.0),
        _ => (at_most(amount, 0.0), 0.0).1,
    };
    vehicle.fixed_cost.unwrap_or(objective.vehicle).get()
        + rates[0] * km
        + rates[1] * driving
        + vehicle.duration_cost.unwrap_or_default() * duration
        + objective.waiting * (duration - driving - serving - resting)
        + charge(objective.lateness, lateness)
        + charge(objective.shift_overtime, (route.end - shift.to).get())
        + charge(objective.duration_overtime, duration - longest.get())
}

fn late(spec: &ProblemSpec, customer: &Customer, day: Option<Date>, start: Time) -> f64 {
    let booking = spec.appointments.iter().find(|one| one.customer == customer.id);
    let windows = match (booking.and_then(|one| one.window).or(customer.window), &customer.windows)
    {
        (None, Some(all)) => {
            all.iter().filter(|one| has(one.days.as_ref(), day)).map(|one| one.window).collect()
        }
        (own, _) => vec![own.unwrap_or(Window::OPEN)],
    };
    let late = start
        .above(windows.iter().filter(|one| one.from <= start).map(|one| one.to).max().unwrap());
    assert!(booking.is_none() || late == Time::ZERO);
    late.get()
}

#[test]
fn every_schedule_gives_plans_that_pass_an_audit_of_their_times() {
    let mut breaks = 0;
    for seed in sample(0..240) {
        let spec = working_day_problem(seed);
        let plan = solve(&Problem::new(&spec).unwrap(), SCHEDULES[seed as usize % 4], 150);
        let report = Report::of(&plan);
        assert!(
            report.violations.iter().all(|one| one.message.contains("is not served")),
            "{seed}: {report:#?}"
        );
        assert!((report.cost.total - plan.true_cost()).get().abs() < 0.001, "{seed}");
        audit(&spec, &report);
        breaks += report.routes.iter().map(|route| route.breaks.len()).sum::<usize>();
    }
    assert!(breaks > sampled(100), "{breaks}");
}

#[test]
fn moves_cost_what_they_are_priced_at_and_the_cheapest_place_is_found() {
    for (seed, relaxed) in (0..160).zip(super::oracle::RELAXATIONS.iter().cycle()) {
        let mut spec = working_day_problem(seed);
        if seed % 3 == 0 {
            add_rules(&mut spec, &mut shakedown_framework::Random::new(seed));
        }
        if Problem::new(&spec).unwrap().shifts().is_empty() {
            continue;
        }
        with_plan(&spec, relaxed.json, |plan, random| {
            for _ in 0..40 {
                wander(plan, random, 5);
                let shuffle = Shuffle::draw(plan, random);
                let price = plan.price(&shuffle.rewrites());
                assert_eq!(
                    plan.price_below(
                        &shuffle.rewrites(),
                        price.unwrap_or_default() + Cost::new(0.001)
                    ),
                    price,
                    "{seed}"
                );
                assert_eq!(
                    plan.apply(&shakedown_vrp::Move::new(&shuffle.rewrites())).ok(),
                    price,
                    "{seed}"
                );

                let Some(customer) = random.pick(plan.unserved()) else { continue };
                let route =
                    plan.problem().shifts()[random.below(plan.problem().shifts().len())].route();
                let own = plan.stop(customer);
                let at = |at| {
                    plan.price(&[shakedown_vrp::Rewrite::new(
                        route,
                        &[plan.head(route, at), own, plan.tail(route, at)],
                    )])
                };
                let least = (0..=plan.stops(route).len())
                    .filter_map(at)
                    .min()
                    .map(|price| price + plan.unserved_price(customer));
                assert_eq!(
                    plan.cheapest_place(route, 0..0, &[own], Cost::UNLIMITED).map(|at| at.cost),
                    least,
                    "{seed}"
                );
            }
        });
    }
}

fn plan_for(vehicles: &str, customers: &str) -> Report {
    let text = format!(
        "{{travel: {{type: euclidean}}, depots: [{{id: d, location: {{x: 0, y: 0}}}}], vehicles: [{vehicles}], customers: [{customers}]}}"
    );
    Report::of(&solve(
        &ProblemFile::parse("p.yaml", &text, &ReadOptions::default()).unwrap().problem,
        SCHEDULES[0],
        2000,
    ))
}

#[test]
fn the_sum_of_priorities_counts_before_the_number_served() {
    let left_out = |priorities: [u32; 3]| {
        let order = |index: usize| {
            format!(
                "{{id: c{index}, location: {{x: 1, y: {index}}}, demand: {}, priority: {}}}",
                2 - index.min(1),
                priorities[index]
            )
        };
        let report = plan_for("{id: van, capacity: 2}", &[0, 1, 2].map(order).join(", "));
        report.unserved.len()
    };
    assert_eq!(
        [[0, 0, 0], [1, 0, 0], [100, 50, 49], [100, 50, 50], [3, 2, 2]].map(left_out),
        [1, 2, 2, 1, 1]
    );
}

#[test]
fn lunch_fills_the_wait_for_a_window_and_the_route_leaves_as_late_as_helps() {
    let report = plan_for(
        "{id: van, shift: '07:00-17:00', breaks: [{duration: 30m, window: '11:30-13:00'}]}",
        "{id: a, location: {x: 10, y: 0}, service: 80m, window: '09:00-10:00'},
         {id: b, location: {x: 30, y: 0}, service: 2h, windows: ['08:00-09:00', '12:00-14:00']}",
    );
    let route = &report.routes[0];
    let times = [route.start, route.breaks[0].start, route.stops[1].start, route.end];
    assert_eq!(times.map(Time::clock), ["09:40", "11:30", "12:00", "14:30"]);
}

#[test]
fn reasons_name_the_break_the_limit_or_the_closed_days() {
    let why = |vehicle: &str, order: &str| {
        let entry = plan_for(
            &format!("{{id: van, {vehicle}}}"),
            &format!("{{id: a, location: {{x: 30, y: 0}}, {order}}}"),
        )
        .unserved
        .remove(0);
        (entry.reason, entry.message)
    };
    let lunch = "shift: '07:00-17:00', breaks: [{duration: 30m, window: '12:00-12:30'}]";
    assert_eq!(why(lunch, "service: 2h, window: '11:00-11:30'").0, Reason::Breaks);
    assert_eq!(why("breaks: [{duration: 30m, after: 4h}]", "service: 5h").0, Reason::Breaks);
    assert!(
        why(lunch, "windows: ['05:00-06:00', '06:30-07:10']")
            .1
            .contains("arrives 20 minutes after")
    );
    assert!(
        why("max_distance: 50", "")
            .1
            .contains("the vehicle's `max_distance` (60 km, where 50 is the most)")
    );
    assert!(
        why("max_driving: 100, speed_factor: 0.5", "").1.contains("`max_driving` (120 minutes")
    );
}
