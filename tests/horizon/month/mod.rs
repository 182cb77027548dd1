//! Thirty days of a firm, each with several replans after urgent orders, delays, failed deliveries and breakdowns.

mod firm;
mod plan_file;
mod replay;

use std::collections::BTreeSet;

use serde_json::Value;
use shakedown_framework::Random;
use shakedown_vrp::horizon::{Events, Replan, Status};
use shakedown_vrp::spec::{Appointment, Moment};
use shakedown_vrp::{Itinerary, Report, Time};

use crate::search;
use firm::{FLEET, Firm, Lock};
use plan_file::{list, text};
use replay::{News, Replay};

const ITERATIONS: u64 = 300;

#[derive(Debug, Default)]
struct Tally {
    delays: usize,
    failures: usize,
    breakdowns: usize,
    booked_for_today: usize,
    broken: usize,
}

struct Month {
    firm: Firm,
    random: Random,
    /// The last plan file.
    plan: String,
    served: BTreeSet<String>,
    tally: Tally,
}

impl Month {
    fn replan(&self, events: &Events) -> Replan {
        let last = Itinerary::parse_json("plan.json", &self.plan).unwrap();
        Replan::during(&self.firm.spec(), &last, events).unwrap()
    }

    fn solve(&mut self, events: &Events, replay: &mut Replay, news: &News) -> Value {
        let plan = Report::of(&search(&self.replan(events), ITERATIONS)).to_json();
        println!("{} {events:?}\nbefore: {}\nafter: {plan}", self.firm.today, self.plan);
        self.plan = plan;
        let plan = serde_json::from_str(&self.plan).unwrap();
        replay.follow(&self.firm, &plan, events.now.map_or(0.0, |now| now.time.get()), news);
        plan
    }

    fn promise(&mut self, one: &Appointment) {
        let window = one.window.map(|own| [own.from.get(), own.to.get()]).unwrap();
        self.firm
            .promises
            .insert(one.customer.as_str().to_owned(), (one.day.unwrap().to_string(), window));
    }

    /// Plans, promises most of today's customers their times, and locks a route or two.
    fn morning(&mut self, replay: &mut Replay) {
        (0..self.random.between(22, 30))
            .for_each(|_| _ = self.firm.take_order(false, &mut self.random));
        let plan = self.solve(&Events::default(), replay, &News::default());
        let completed: Vec<_> =
            list(&plan["completed"]).iter().map(|one| text(&one["customer"])).collect();
        assert_eq!(
            (completed.len(), BTreeSet::from_iter(completed)),
            (self.served.len(), self.served.clone())
        );

        let replan = self.replan(&Events::default());
        let mut names = replan.planned_through(self.firm.today.parse().unwrap()).unwrap();
        names.retain(|name| replan.promise_to(name).is_none() && self.random.chance(0.6));
        replan
            .book_as_planned(&names, Time::new(120.0), false)
            .unwrap()
            .iter()
            .for_each(|one| self.promise(one));
        for (vehicle, route) in &replay.routes {
            let (closed, in_order) = (self.random.chance(0.3), self.random.chance(0.5));
            let visits = route
                .calls
                .iter()
                .filter(|call| call.kind == "visit" && (closed || self.random.chance(0.5)));
            let lock = Lock {
                vehicle: vehicle.clone(),
                customers: visits.map(|call| call.id.clone()).collect(),
                in_order,
                closed,
            };
            if !lock.customers.is_empty() && self.random.chance(0.4) {
                self.firm.locks.push(lock);
            }
        }
    }

    /// What goes wrong from `then` to `now`.
    fn mishaps(&mut self, replay: &Replay, then: f64, now: f64) -> (Events, News) {
        let (mut events, mut news) = (Events::default(), News::default());
        events.now = Some(Moment { day: self.firm.today.parse().ok(), time: Time::new(now) });
        for route in replay.routes.values() {
            let made = route
                .calls
                .iter()
                .filter(|call| call.kind == "visit" && (then..now).contains(&call.start));
            match (self.random.choose(made), self.random.below(4)) {
                (Some(call), 0) => {
                    let time = now.min(call.start.ceil() + self.random.between(10, 90) as f64);
                    news.late.insert(call.id.clone(), time);
                    events.statuses.push(Status::done(call.id.as_str()).at(Time::new(time)));
                }
                (Some(call), 1) => {
                    news.failed.insert(call.id.clone());
                    self.firm.promises.remove(&call.id);
                    events
                        .statuses
                        .push(Status::failed(call.id.as_str()).at(Time::new(call.start)));
                }
                _ => {}
            }
        }
        let vehicle = FLEET[self.random.below(FLEET.len())].0;
        if self.random.chance(0.12) && self.firm.off.insert(vehicle.to_owned()) {
            events.off.push(vehicle.into());
        }
        (events, news)
    }

    fn day(&mut self, today: String) {
        (self.firm.today, self.firm.locks, self.firm.off) = (today, Vec::new(), BTreeSet::new());
        let (mut replay, mut now) = (Replay::default(), 0.0_f64);
        self.morning(&mut replay);
        for _ in 0..4 {
            let then = now;
            now = now.max(420.0) + self.random.between(20, 150) as f64;
            let (events, news) = self.mishaps(&replay, then, now);
            let urgent: Vec<_> = (0..self.random.below(3))
                .map(|_| self.firm.take_order(true, &mut self.random))
                .collect();
            self.solve(&events, &mut replay, &news);
            self.tally.delays += news.late.len();
            self.tally.failures += news.failed.len();
            self.tally.breakdowns += events.off.len();

            // An urgent customer who is not yet being visited is offered a time, which the next plan has to keep.
            let (id, replan) =
                (urgent.first().cloned().unwrap_or_default(), self.replan(&Events::default()));
            let offers =
                urgent.first().map(|_| replan.propose(&id, Time::new(60.0), 3).unwrap().proposals);
            if let Some(offer) = offers.iter().flatten().last() {
                assert!(
                    offer.window.from.get() >= now
                        && !self.firm.off.contains(offer.vehicle.as_str())
                );
                self.promise(&offer.appointment(id.as_str()));
                let (mut same, broken) = (Events::default(), replay.broken);
                same.now = events.now;
                let plan = self.solve(&same, &mut replay, &News::default());
                assert!(list(&plan["booked"]).contains(&id.into()));
                (replay.broken, self.tally.booked_for_today) =
                    (broken, self.tally.booked_for_today + 1);
            }
        }
        self.evening(&replay);
    }

    /// Clears away what was served. The dispatcher rings those who were left out, and they agree to any day.
    fn evening(&mut self, replay: &Replay) {
        for call in replay
            .routes
            .values()
            .flat_map(|route| &route.calls)
            .filter(|call| call.kind == "visit")
        {
            assert!(self.served.insert(call.id.clone()), "{} is served twice", call.id);
            self.firm.orders.remove(&call.id);
        }
        self.firm.promises.retain(|_, promise| promise.0 > self.firm.today);
        self.firm.orders.values_mut().for_each(|order| order.day = None);
        self.tally.broken += replay.broken;
    }
}

#[test]
fn a_month_of_mishaps_loses_no_order_and_changes_no_past() {
    let seed = std::env::var("MONTH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut month = Month {
        firm: Firm::default(),
        random: Random::new(seed),
        plan: r#"{"routes": []}"#.to_owned(),
        served: BTreeSet::new(),
        tally: Tally::default(),
    };
    (1..=30).for_each(|day| month.day(format!("2027-03-{day:02}")));
    let Month { firm, served, tally, .. } = month;
    println!("{} served, {} open, {tally:?}", served.len(), firm.orders.len());
    assert_eq!(served.len() + firm.orders.len(), firm.taken);
    assert!(served.len() > 5 * firm.orders.len());
    assert!(
        tally.delays > 20
            && tally.failures > 20
            && tally.breakdowns > 5
            && tally.booked_for_today > 20
            && tally.broken > 5
    );
}
