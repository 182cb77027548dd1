use std::collections::{BTreeMap, BTreeSet};

use shakedown_framework::Random;
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::report::Reason;
use shakedown_vrp::spec::{
    Customer, Date, Days, Depot, Loads, Location, Name, ProblemSpec, StraightLines, Travel,
    Vehicle, Window,
};
use shakedown_vrp::{Itinerary, Report, Time};

use crate::solve;

const LOST: &str = "fitters";
const LOST_ON: usize = 14;

/// Day 0 is the first of March.
fn date(day: usize) -> Date {
    let (month, day) = if day < 31 { (3, day + 1) } else { (4, day - 30) };
    format!("2027-{month:02}-{day:02}").parse().unwrap()
}

fn company() -> ProblemSpec {
    let mut spec = ProblemSpec::new(Travel::Euclidean(StraightLines::default()));
    spec.depots.push(Depot::new("store", Location::xy(0.0, 0.0)));
    for id in [LOST, "van-1", "van-2"] {
        let mut vehicle = Vehicle::new(id);
        vehicle.shift = Some(Window::new(420.0, 1080.0));
        vehicle.capacity = Loads::default().with("volume", 20.0);
        vehicle.skills.extend((id == LOST).then(|| "plumber".into()));
        spec.vehicles.push(vehicle);
    }
    spec
}

fn window(random: &mut Random) -> Option<Window> {
    let from = 480.0 + 60.0 * random.below(5) as f64;
    Some(Window::new(from, from + 240.0))
}

fn order(number: usize, today: usize, random: &mut Random) -> Customer {
    let at = Location::xy(60.0 * random.unit() - 30.0, 60.0 * random.unit() - 30.0);
    let mut order = Customer::new(format!("order-{number}"), at);
    (order.service, order.window) = (Time::new(30.0), window(random));
    order.demand = Loads::default().with("volume", random.between(1, 4) as f64);
    order.requires.extend(random.chance(0.25).then(|| "plumber".into()));
    let first = today + random.below(6);
    order.days = random.chance(0.7).then(|| Days::between(date(first), date(first + 3)));
    order
}

#[test]
fn thirty_mornings_lose_no_order_and_break_only_impossible_promises() {
    let (mut spec, mut random) = (company(), Random::new(1));
    let (mut last, mut served, mut broken) =
        (Itinerary::default(), BTreeMap::<Name, Date>::new(), 0);
    for today in 0..30 {
        spec.days = Some(Days::between(date(today), date(today + 4)));
        spec.customers.extend((0..8).map(|index| order(8 * today + index, today, &mut random)));
        let recent = |spec: &ProblemSpec, random: &mut Random| {
            spec.customers.len() - 1 - random.below(spec.customers.len().min(30))
        };
        let index = recent(&spec, &mut random);
        let cancelled = spec.customers.remove(index).id;
        spec.appointments.retain(|appointment| appointment.customer != cancelled);
        let index = recent(&spec, &mut random);
        spec.customers[index].window = window(&mut random);
        if today + 1 == LOST_ON {
            // This one is promised a day on which its only crew will be gone.
            let mut tap = Customer::new("tap", Location::xy(1.0, 1.0));
            (tap.requires, tap.days) = (vec!["plumber".into()], Some(Days::dates([date(LOST_ON)])));
            spec.customers.insert(0, tap);
        } else if today == LOST_ON {
            spec.vehicles.retain(|vehicle| vehicle.id.as_str() != LOST);
        }

        let plan = solve(&spec, &last, 400);
        let (report, changes) = (Report::of(&plan), Replan::new(&spec, &last).changes(&plan));
        let completed =
            report.completed.iter().map(|done| (done.customer.clone(), done.day.unwrap()));
        assert_eq!(completed.collect::<BTreeMap<_, _>>(), served, "morning {today}");
        let visits: BTreeMap<_, _> = report
            .routes
            .iter()
            .flat_map(|route| {
                route.stops.iter().map(|stop| (&stop.customer, (route.day, stop.start)))
            })
            .collect();
        let unserved: BTreeMap<_, _> =
            report.unserved.iter().map(|entry| (&entry.customer, entry.reason)).collect();
        let overdue: BTreeSet<_> = changes.overdue.iter().collect();
        let mut later = 0;
        for id in spec.customers.iter().map(|customer| &customer.id) {
            let states = [
                served.contains_key(id),
                visits.contains_key(id),
                unserved.contains_key(id),
                overdue.contains(id),
            ];
            let count = states.into_iter().filter(|&is| is).count();
            assert!(count <= 1, "morning {today}: {id} {states:?}");
            later += 1 - count;
        }
        // Only an order of this morning can begin after the horizon.
        assert!(later <= 8 && later + overdue.len() == plan.problem().not_due_count());

        for promise in spec.appointments.iter().filter(|promise| promise.day >= Some(date(today))) {
            let (name, window) = (&promise.customer, promise.window.unwrap());
            if let Some(&(day, start)) = visits.get(name) {
                assert!(day == promise.day && window.from <= start && start <= window.to);
            } else {
                assert!(
                    today >= LOST_ON && unserved[name] == Reason::Skills,
                    "morning {today}: {name}"
                );
                assert!(
                    report.violations.iter().any(|v| v.message.starts_with(&format!("{name} ")))
                );
                broken += 1;
            }
        }
        assert!(report.violations.iter().all(|violation| violation.rule == "appointment"));

        last = Itinerary::of(&plan);
        let replan = Replan::new(&spec, &last);
        let mut due = replan.planned_through(date(today + 2)).unwrap();
        due.retain(|name| replan.promise_to(name).is_none());
        spec.appointments.extend(replan.book_as_planned(&due, Time::new(120.0), false).unwrap());
        for (&name, _) in visits.iter().filter(|(_, visit)| visit.0 == Some(date(today))) {
            assert_eq!(served.insert(name.clone(), date(today)), None, "{name} is served twice");
        }
    }
    assert!(served.len() > 120 && broken > 0, "{} served, {broken} broken", served.len());
}
