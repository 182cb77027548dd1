//! Replanning during a day, on generated problems with every key.

use shakedown_framework::Random;
use shakedown_vrp::horizon::{Events, Replan, Status};
use shakedown_vrp::report::{RouteReport, StopReport};
use shakedown_vrp::spec::{Moment, ProblemSpec};
use shakedown_vrp::testing::{cargo_problem, random_problem, sample, sampled, working_day_problem};
use shakedown_vrp::{Itinerary, Report, Time};

use crate::{search, solve};

fn problems() -> impl Iterator<Item = (u64, ProblemSpec)> {
    sample(0..240).map(|seed| {
        (seed, [random_problem, working_day_problem, cargo_problem][seed as usize % 3](seed))
    })
}

fn at(report: &Report, time: Time) -> Events {
    let mut events = Events::default();
    events.now = Some(Moment { day: report.days.as_ref().map(|days| days[0]), time });
    events
}

fn through_a_file(report: &Report) -> Itinerary {
    Itinerary::parse_json("plan.json", &report.to_json()).unwrap_or_else(|error| panic!("{error}"))
}

fn today(report: &Report) -> impl Iterator<Item = (&RouteReport, &StopReport)> {
    let routes =
        report.routes.iter().filter(|route| route.day == report.days.as_ref().map(|days| days[0]));
    routes.flat_map(|route| route.stops.iter().map(move |stop| (route, stop)))
}

fn broken_on_routes(report: &Report) -> Vec<&str> {
    let messages = report.violations.iter().map(|violation| violation.message.as_str());
    messages.filter(|message| message.starts_with("vehicle")).collect()
}

#[test]
fn the_clock_alone_changes_no_visit_and_breaks_no_rule() {
    let mut begun = 0;
    for (seed, spec) in problems() {
        let (mut random, mut now) = (Random::new(seed), Time::ZERO);
        let mut last = Report::of(&solve(&spec, &Itinerary::default(), 20));
        for round in 0..5 {
            now += Time::new(120.0 * random.unit());
            let replan = Replan::during(&spec, &through_a_file(&last), &at(&last, now)).unwrap();
            let next = if round % 2 == 0 {
                replan.check().unwrap()
            } else {
                Report::of(&search(&replan, 20))
            };
            let place = format!("seed {seed} at {now}:\n{}\n{}", last.to_json(), next.to_json());
            let before_now = |report| {
                let stops = today(report).filter(|(_, stop)| stop.start < now);
                Vec::from_iter(stops.map(|(route, stop)| {
                    (&route.vehicle, route.start, &stop.customer, stop.start, stop.departure)
                }))
            };
            assert_eq!(before_now(&next), before_now(&last), "{place}");
            assert_eq!(broken_on_routes(&next), [""; 0], "{place}");
            begun += before_now(&next).len();
            last = next;
        }
    }
    assert!(begun > sampled(2000), "{begun}");
}

#[test]
fn any_reports_give_a_plan_that_reads_back_the_same() {
    let (mut failed, mut late) = (0, 0);
    for (seed, spec) in problems() {
        let (mut random, mut now, mut statuses) =
            (Random::new(seed), Time::ZERO, Vec::<Status>::new());
        let mut last = Report::of(&solve(&spec, &Itinerary::default(), 20));
        for _ in 0..4 {
            let then = now;
            now += Time::new(1.0 + 150.0 * random.unit());
            let mut events = at(&last, now);
            // Early, late and out of order. Half of the files keep their old rows.
            statuses.retain(|_| seed % 2 == 0);
            let is_out = |route: &RouteReport| route.start + Time::new(0.01) < now;
            for (route, stop) in
                today(&last).filter(|(route, stop)| stop.start >= then && is_out(route))
            {
                let then = then.max(route.start);
                let is_done = |row: &Status| {
                    row.customer == stop.customer
                        && *row == Status::done(stop.customer.clone()).at(row.time.unwrap())
                };
                if random.chance(if stop.start < now { 0.3 } else { 0.04 })
                    && !statuses.iter().any(is_done)
                {
                    // A receiver that is done would contradict a sender that has failed.
                    let is_receiver = spec
                        .customers
                        .iter()
                        .any(|one| one.deliver_to.as_ref() == Some(&stop.customer));
                    let status = if random.chance(0.3) || is_receiver {
                        Status::failed
                    } else {
                        Status::done
                    };
                    let time =
                        then + Time::new(0.001 + ((now - then).get() - 0.001) * random.unit());
                    statuses.push(status(stop.customer.clone()).at(time));
                }
            }
            events.statuses.clone_from(&statuses);
            events.off.extend(
                spec.vehicles.iter().filter(|_| random.chance(0.05)).map(|one| one.id.clone()),
            );
            let place = format!("seed {seed}, {events:?}, after\n{}", last.to_json());
            let replan = Replan::during(&spec, &through_a_file(&last), &events)
                .unwrap_or_else(|error| panic!("{error}: {place}"));
            let next = Report::of(&search(&replan, 20));
            let place = format!("{place}\n{}", next.to_json());

            for row in &statuses {
                // Nobody drives to the receiver of a shipment that was not collected.
                let sender = spec
                    .customers
                    .iter()
                    .find(|one| one.deliver_to.as_ref() == Some(&row.customer));
                if sender
                    .is_some_and(|sender| next.failed.iter().any(|one| one.customer == sender.id))
                {
                    continue;
                }
                let mut halts = next.routes.iter().flat_map(|route| route.halts());
                let has_failed = next
                    .failed
                    .iter()
                    .any(|one| one.customer == row.customer && one.time >= row.time);
                assert!(
                    has_failed
                        || halts
                            .any(|halt| (&halt.at, Some(halt.start)) == (&row.customer, row.time)),
                    "{row:?}: {place}"
                );
            }
            assert!(today(&next).all(|(_, stop)| stop.begun || stop.start >= now), "{place}");
            let kinds = ["past", "goods", "off", "served_twice", "capacity", "shipment", "reload"];
            assert!(
                next.violations.iter().all(
                    |one| !kinds.contains(&one.rule) || one.message.contains("that have begun")
                ),
                "{place}"
            );
            for events in [Events::default(), events] {
                let again = Replan::during(&spec, &through_a_file(&next), &events)
                    .unwrap()
                    .check()
                    .unwrap();
                let routes = |report: &Report| {
                    serde_json::json!([report.routes, report.cost, report.failed])
                };
                assert_eq!(routes(&again), routes(&next), "{place}\n{}", again.to_json());
            }
            (failed, late) = (failed + next.failed.len(), late + broken_on_routes(&next).len());
            last = next;
        }
    }
    assert!(failed > sampled(100) && late > sampled(50), "{failed}, {late}");
}
