//! Follows a day through its plan files, and holds each against the last. It uses nothing of the solver, and keeps its own
//! books of where the goods are.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::firm::{BREAK, CAPACITY, FLEET, Firm, LUNCH, RELOAD, SHIFT, drive};
use super::plan_file::{Call, DEPOT, Route, SLACK, is_reported, list, place, routes_on, text};

/// What the drivers have reported since the last plan.
#[derive(Debug, Default)]
pub(super) struct News {
    pub(super) late: BTreeMap<String, f64>,
    pub(super) failed: BTreeSet<String>,
}

/// One day.
#[derive(Default)]
pub(super) struct Replay {
    pub(super) routes: BTreeMap<String, Route>,
    /// By vehicle and trip, the orders whose goods it has loaded.
    loaded: BTreeMap<(String, usize), BTreeSet<String>>,
    /// The vehicles that have been held up.
    delayed: BTreeSet<String>,
    /// The orders that were reported as done.
    reported: BTreeSet<String>,
    /// The locked orders that some plan could not keep on their routes.
    left_out: BTreeSet<String>,
    pub(super) broken: usize,
}

impl Replay {
    /// Checks the plan made at `now`, which is 0 in the morning.
    pub(super) fn follow(&mut self, firm: &Firm, plan: &Value, now: f64, news: &News) {
        let routes = routes_on(plan, &firm.today);
        for (vehicle, old) in
            std::mem::take(&mut self.routes).into_iter().filter(|own| own.1.start < now)
        {
            // A route whose every visit has failed, or is lost to a breakdown, is in no plan.
            let new = routes.get(&vehicle).cloned().unwrap_or(Route {
                calls: old.calls.iter().filter(|call| call.kind == "reload").cloned().collect(),
                ..old.clone()
            });
            self.check_past(firm, &vehicle, [&old, &new], now, news);
            let reloads =
                new.calls.iter().filter(|call| call.kind == "reload" && call.start < now).count();
            for (number, trip) in old.trips().into_iter().enumerate().take(reloads + 1) {
                let goods = trip.iter().filter(|call| {
                    firm.orders.get(&call.id).is_some_and(|order| order.demand > 0.0)
                });
                self.loaded
                    .entry((vehicle.clone(), number))
                    .or_insert_with(|| goods.map(|call| call.id.clone()).collect());
            }
        }
        self.routes = routes;
        for (vehicle, route) in &self.routes {
            assert!(
                route.start >= now || self.loaded.contains_key(&(vehicle.clone(), 0)),
                "{vehicle} leaves in the past"
            );
            self.check_times(firm, plan, vehicle, route);
            self.check_goods(firm, plan, vehicle, route, now);
        }
        check_orders(firm, plan);
        self.check_promises(firm, plan, now);
        self.check_locks(firm, plan, now);
    }

    fn check_past(
        &mut self,
        firm: &Firm,
        vehicle: &str,
        [old, new]: [&Route; 2],
        now: f64,
        news: &News,
    ) {
        assert_eq!(new.start, old.start, "{vehicle}");
        let delay = old
            .calls
            .iter()
            .position(|call| call.kind == "visit" && news.late.contains_key(&call.id));
        let has_started = |call: &&Call| call.start < now || self.reported.contains(&call.id);
        let started = old.calls.iter().take_while(has_started).count();
        // A failed visit is over sooner than planned, so the one after it need not wait for its time.
        let has_failure = old.visits().any(|call| news.failed.contains(&call.id));
        let is_cut_short = has_failure || firm.off.contains(vehicle);
        let kept =
            delay.unwrap_or(if is_cut_short { started } else { old.fixed(firm, now).max(started) });
        let is_made = |call: &&Call| call.kind == "visit" && !news.failed.contains(&call.id);
        let made: Vec<_> = old.calls[..kept].iter().filter(is_made).collect();
        assert_eq!(
            Vec::from_iter(new.visits().take(made.len())),
            made,
            "{vehicle} has another past"
        );
        let mut rest = new.visits().skip(made.len());
        if let Some(late) = delay.map(|index| &old.calls[index]) {
            self.delayed.insert(vehicle.to_owned());
            self.reported.insert(late.id.clone());
            assert_eq!(
                rest.next().map(|call| (&call.id, call.start)),
                Some((&late.id, news.late[&late.id]))
            );
            // What follows before now is what was planned, only later.
            let planned = old.calls[kept + 1..].iter().filter(is_made);
            for (new, old) in rest.take_while(|call| call.start < now).zip(planned) {
                assert!(
                    new.id == old.id && new.start >= old.start - BREAK - SLACK,
                    "{new:?} was {old:?}"
                );
            }
        } else if let Some(next) = rest.next() {
            let before = new
                .calls
                .iter()
                .rfind(|call| call.start < next.start)
                .map_or(DEPOT, |call| place(firm, call));
            let is_after_detour =
                new.calls.iter().any(|call| call.kind != "visit" && call.start < next.start);
            let leaves =
                next.start - if is_after_detour { 0.0 } else { drive(before, place(firm, next)) };
            let was_next =
                has_failure && old.calls.get(started).is_some_and(|call| call.id == next.id);
            assert!(
                next.start >= now && (leaves >= now - SLACK || was_next),
                "{vehicle} sets off for {} in the past",
                next.id
            );
            assert!(!firm.off.contains(vehicle), "{vehicle} is off");
        }
    }

    fn check_times(&self, firm: &Firm, plan: &Value, vehicle: &str, route: &Route) {
        let excused = |rule, name| self.delayed.contains(vehicle) && is_reported(plan, rule, name);
        let home =
            Call { kind: "depot".into(), id: String::new(), start: route.end, end: route.end };
        let (mut here, mut left) = (DEPOT, route.start);
        for call in route.calls.iter().chain([&home]) {
            let between = route
                .breaks
                .iter()
                .filter(|own| left - SLACK <= own[0] && own[1] <= call.start + SLACK);
            let earliest = left
                + drive(here, place(firm, call))
                + between.map(|own| own[1] - own[0]).sum::<f64>();
            assert!(earliest <= call.start + SLACK, "{vehicle} cannot be at {call:?}");
            assert!(
                route
                    .breaks
                    .iter()
                    .all(|own| own[1] <= call.start + SLACK || call.end <= own[0] + SLACK)
            );
            (here, left) = (place(firm, call), call.end);
            if call.kind == "reload" {
                assert!(
                    FLEET.contains(&(vehicle, true))
                        && (call.end - call.start - RELOAD).abs() < SLACK
                );
            } else if call.kind == "visit" {
                let (order, promise) = (&firm.orders[&call.id], firm.promises.get(&call.id));
                let (window, rule) =
                    promise.map_or((order.window, "lateness"), |own| (own.1, "appointment"));
                assert!(
                    (call.end - call.start - order.service).abs() < SLACK
                        && window[0] <= call.start,
                    "{call:?}"
                );
                assert!(call.start <= window[1] || excused(rule, &call.id), "{call:?} is late");
            }
        }
        let has_lunch = route
            .breaks
            .iter()
            .any(|own| (LUNCH[0]..=LUNCH[1]).contains(&own[0]) && own[1] - own[0] > BREAK - SLACK);
        let needs_none = route.end <= LUNCH[1] || route.start >= LUNCH[0] + BREAK;
        assert!(has_lunch || needs_none || excused("breaks", vehicle), "{vehicle} has no lunch");
        assert!(
            SHIFT[0] <= route.start
                && (route.end <= SHIFT[1] || excused("shift_overtime", vehicle))
        );
    }

    /// The vehicle that has an order's goods at `time`, unless they are at the depot.
    fn holder(&self, firm: &Firm, plan: &Value, order: &str, time: f64) -> Option<&str> {
        let mut holders = self.loaded.iter().filter(|own| own.1.contains(order)).map(|own| own.0);
        let still_has = |(vehicle, trip): &&(String, usize)| {
            let Some(route) = self.routes.get(vehicle) else {
                // Only the record of the day says when it was back.
                let log =
                    list(&plan["today"]["logs"]).iter().find(|log| log["vehicle"] == **vehicle);
                let last = log
                    .and_then(|log| list(&log["halts"]).last())
                    .filter(|last| last["kind"] == "depot");
                return last.is_none_or(|last| last["arrival"].as_f64() > Some(time));
            };
            let mut reloads = route.calls.iter().filter(|call| call.kind == "reload");
            let back = reloads
                .nth(*trip)
                .map(|call| call.start - RELOAD)
                .or(Some(route.end).filter(|_| !firm.off.contains(vehicle)));
            back.is_none_or(|back| time < back)
        };
        holders.find(still_has).map(|own| own.0.as_str())
    }

    fn check_goods(&self, firm: &Firm, plan: &Value, vehicle: &str, route: &Route, now: f64) {
        let reloads =
            route.calls.iter().filter(|call| call.kind == "reload").map(|call| call.start);
        for (number, (trip, loading)) in
            route.trips().into_iter().zip([route.start].into_iter().chain(reloads)).enumerate()
        {
            let visits = trip.iter().filter(|call| call.kind == "visit");
            let needed: BTreeSet<_> = visits
                .clone()
                .map(|call| call.id.clone())
                .filter(|id| firm.orders[id].demand > 0.0)
                .collect();
            let loaded = self.loaded.get(&(vehicle.to_owned(), number)).filter(|_| loading < now);
            assert!(
                loading >= now || loaded.is_some_and(|own| own.is_superset(&needed)),
                "{vehicle} lacks goods of {needed:?}"
            );
            for id in needed.iter().filter(|_| loading >= now) {
                let holder = self.holder(firm, plan, id, loading);
                assert!(
                    holder.is_none_or(|own| own == vehicle),
                    "{vehicle} loads {id}, which {holder:?} has"
                );
            }
            let mut load: f64 =
                loaded.unwrap_or(&needed).iter().map(|id| firm.orders[id].demand).sum();
            assert!(load <= CAPACITY);
            for (call, order) in visits.map(|call| (call, &firm.orders[&call.id])) {
                load += order.pickup - order.demand;
                // Goods that a failed visit has left on board may be in the way of a pickup that has begun since.
                let has_begun = route.calls[..route.fixed(firm, now)].contains(call);
                let is_excused = has_begun && is_reported(plan, "capacity", vehicle);
                assert!(
                    load <= CAPACITY || order.pickup == 0.0 || is_excused,
                    "{vehicle} is overloaded at {call:?}"
                );
            }
        }
    }

    fn vehicle_of(&self, order: &str) -> Option<&str> {
        self.routes
            .iter()
            .find(|own| own.1.visits().any(|call| call.id == order))
            .map(|own| own.0.as_str())
    }

    fn check_promises(&mut self, firm: &Firm, plan: &Value, now: f64) {
        for (id, (day, window)) in &firm.promises {
            let routes = routes_on(plan, day);
            let start = routes
                .values()
                .flat_map(Route::visits)
                .find(|call| call.id == *id)
                .map(|call| call.start);
            if !start.is_some_and(|start| (window[0]..=window[1]).contains(&start)) {
                self.broken += 1;
                assert!(
                    is_reported(plan, "appointment", id),
                    "the promise to {id} is broken in silence"
                );
                let mut vehicles = FLEET.iter().map(|own| own.0).filter(|_| start.is_none());
                assert!(*day == firm.today, "nothing has happened to the promise to {id}");
                assert_eq!(
                    vehicles.find(|vehicle| self.could_serve(firm, vehicle, id, now)),
                    None,
                    "{id} could be served"
                );
            }
        }
    }

    fn check_locks(&mut self, firm: &Firm, plan: &Value, now: f64) {
        let has_failed = |id: &String| {
            list(&plan["failed"])
                .iter()
                .any(|one| one["customer"] == **id && one["day"] == *firm.today)
        };
        for lock in &firm.locks {
            let calls = self.routes.get(&lock.vehicle).into_iter().flat_map(|route| &route.calls);
            let is_laden = calls.into_iter().any(|call| call.kind == "failed");
            for id in lock
                .customers
                .iter()
                .filter(|id| self.vehicle_of(id) != Some(&lock.vehicle) && !has_failed(id))
                .collect::<Vec<_>>()
            {
                self.broken += 1;
                self.left_out.insert(id.clone());
                assert!(is_reported(plan, "lock", id), "the lock on {id} is broken in silence");
                assert!(
                    self.delayed.contains(&lock.vehicle) || !firm.off.is_empty() || is_laden,
                    "the lock on {id} has no cause to break"
                );
                assert!(
                    lock.in_order || !self.could_serve(firm, &lock.vehicle, id, now),
                    "{id} could stay"
                );
            }
            let visits = self.routes.get(&lock.vehicle).into_iter().flat_map(Route::visits);
            let places: Vec<_> = visits
                .filter(|call| !has_failed(&call.id))
                .map(|call| lock.customers.iter().position(|id| *id == call.id))
                .collect();
            assert!(
                !lock.closed || places.iter().all(Option::is_some),
                "someone has joined {}",
                lock.vehicle
            );
            // One that an earlier plan had to leave out may be served after all.
            let is_late = places
                .iter()
                .flatten()
                .any(|&place| self.left_out.contains(&lock.customers[place]));
            let is_excused = is_late && is_reported(plan, "lock", &lock.vehicle);
            assert!(
                !lock.in_order || places.iter().flatten().is_sorted() || is_excused,
                "{} is out of order",
                lock.vehicle
            );
        }
    }

    /// Whether a vehicle could serve an order beside its booked and locked ones, with no reload and with time for lunch to spare.
    fn could_serve(&self, firm: &Firm, vehicle: &str, order: &str, now: f64) -> bool {
        let is_locked =
            |id: &str| firm.locks.iter().any(|lock| lock.customers.iter().any(|own| own == id));
        let is_barred = firm.locks.iter().any(|lock| {
            let is_member = lock.customers.iter().any(|own| own == order);
            lock.vehicle == vehicle && (lock.closed && !is_member || lock.in_order && is_member)
        });
        let idle = Route { start: now.max(SHIFT[0]), ..Route::default() };
        let route = self.routes.get(vehicle).filter(|route| route.start < now).unwrap_or(&idle);
        let has_left = self.loaded.contains_key(&(vehicle.to_owned(), 0));
        let (fixed, ahead) = route.calls.split_at(route.fixed(firm, now));
        if firm.off.contains(vehicle) || is_barred || has_left && ahead.is_empty() {
            return false;
        }
        let ahead = if has_left {
            ahead
        } else {
            self.routes.get(vehicle).map_or(&[][..], |route| &route.calls)
        };
        let firsts =
            ahead.iter().filter(|call| firm.promises.contains_key(&call.id) || is_locked(&call.id));
        let firsts: Vec<_> = firsts.map(|call| call.id.as_str()).collect();
        let trip = fixed.iter().filter(|call| call.kind == "reload").count();
        let has_goods =
            |id: &&str| match (&firm.orders[*id], self.loaded.get(&(vehicle.to_owned(), trip))) {
                (order, _) if order.pickup > 0.0 => false,
                (order, _) if order.demand == 0.0 => true,
                (_, Some(aboard)) => aboard.contains(*id),
                (_, None) => self.loaded.values().all(|goods| !goods.contains(*id)),
            };
        (0..=firsts.len()).any(|position| {
            let all = [&firsts[..position], &[order], &firsts[position..]].concat();
            let mut here = fixed.last().map_or(DEPOT, |last| place(firm, last));
            // It may be on its way to the depot, and go on from there.
            let turning = if ahead.first().is_some_and(|next| next.kind != "visit") {
                2.0 * drive(here, DEPOT)
            } else {
                0.0
            };
            let mut time =
                fixed.last().map_or(route.start, |last| last.end).max(now) + turning + BREAK;
            let is_on_time = all.iter().all(|&id| {
                let own = &firm.orders[id];
                let window = firm.promises.get(id).map_or(own.window, |promise| promise.1);
                let start = (time + drive(here, own.at)).max(window[0] + BREAK);
                (time, here) = (start + own.service, own.at);
                start <= window[1]
            });
            let load: f64 = all.iter().map(|&id| firm.orders[id].demand).sum();
            is_on_time
                && time + drive(here, DEPOT) <= SHIFT[1]
                && load <= CAPACITY
                && all.iter().all(has_goods)
        })
    }
}

/// Each open order is on exactly one route, or else unserved.
fn check_orders(firm: &Firm, plan: &Value) {
    let stops = list(&plan["routes"]).iter().flat_map(|route| list(&route["stops"]));
    let mut listed: Vec<_> =
        stops.chain(list(&plan["unserved"])).map(|one| text(&one["customer"])).collect();
    listed.sort();
    assert_eq!(listed, Vec::from_iter(firm.orders.keys().cloned()));
}
