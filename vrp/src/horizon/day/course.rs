//! One of today's routes, while it is brought up to date.

use crate::problem::{Errand, Place, VehicleType};
use crate::report::{Tour, TourReload};
use crate::spec::{Date, Name};
use crate::today::{Halt, HaltKind, Journey, Log};
use crate::{Customer, Problem, RouteId, TakenBreak, Time};

/// A vehicle and its crew on one day, by the ids of the whole problem.
#[derive(Clone, Copy)]
pub(super) struct Crew<'a> {
    pub(super) whole: &'a Problem,
    pub(super) route: RouteId,
}

/// A route of the day under way, with its planned or recalculated times.
pub(super) struct Course<'a> {
    pub(super) crew: Crew<'a>,
    pub(super) journey: Journey,
    /// What had begun when the journey was planned.
    pub(super) log: Option<Log>,
    /// How many of the journey's first halts are in that log.
    pub(super) logged: usize,
    /// How many of its halts have begun whatever the clock says, since there is a report on the last of them.
    pub(super) settled: usize,
}

impl<'a> Crew<'a> {
    pub(super) fn new(whole: &'a Problem, day: Option<Date>, vehicle: &Name) -> Option<Self> {
        Some(Self { whole, route: whole.find_route(day, whole.find_vehicle(vehicle)?)? })
    }

    pub(super) fn vehicle_type(self) -> &'a VehicleType {
        &self.whole.shift(self.route).vehicle_type
    }

    /// The customer of a halt. `None` at a depot, or if the order is gone.
    pub(super) fn customer(self, halt: &Halt) -> Option<&'a Customer> {
        self.whole.customer_named(&halt.at).filter(|_| halt.is_at_customer())
    }

    fn place(self, halt: &Halt) -> Option<Place> {
        Errand::of(self.whole, halt)?.place(self.whole, self.whole.shift(self.route).vehicle())
    }

    /// The time to drive to a halt from the one before it, or else from the start. Between places that are not known,
    /// it is what the plan allowed.
    pub(super) fn drive(self, start: Time, from: Option<&Halt>, to: &Halt) -> Time {
        let places = from
            .map_or(Some(self.vehicle_type().start), |from| self.place(from))
            .zip(self.place(to));
        let leg = places.and_then(|(from, to)| self.vehicle_type().roads.leg(from, to).road());
        leg.map_or(to.arrival.above(from.map_or(start, |from| from.departure)), |leg| leg.time())
    }

    /// Drops the halts at orders that are gone. From the last of those, the vehicle is taken to drive back the way that it came.
    pub(super) fn forget_unknown(self, log: &mut Log) {
        let (mut left, mut way_back) = (log.start, Time::ZERO);
        log.halts.retain(|halt| {
            let drive = halt.arrival.above(std::mem::replace(&mut left, halt.departure));
            let is_known = self.place(halt).is_some();
            way_back = if is_known { Time::ZERO } else { way_back + drive };
            is_known
        });
        log.free += way_back;
    }

    /// Counts the breaks that are due as taken while the vehicle stands idle from `from`. They start by `until` and end by `limit`.
    pub(super) fn rest_while_idle(
        self,
        start: Time,
        breaks: &mut Vec<TakenBreak>,
        [mut from, until, limit]: [Time; 3],
    ) {
        let all = &self.vehicle_type().breaks;
        let rest = |from: Time, to: Time| {
            all.rests
                .last()
                .filter(|rule| to - from >= rule.duration)
                .map(|_| TakenBreak { start: from, end: to })
        };
        for due in all.left(start, breaks, Time::ZERO).windows {
            let taken = from.max(due.window.from);
            if taken <= due.window.to.min(until) && taken + due.duration <= limit {
                breaks.extend(rest(from, taken));
                from = taken + due.duration;
                breaks.push(TakenBreak { start: taken, end: from });
            }
        }
        breaks.extend(rest(from, until));
        breaks.sort_by_key(|taken| taken.start);
    }
}

impl<'a> Course<'a> {
    /// The halts of `log`, followed by those that are `planned` after it. `None` if neither is given.
    pub(super) fn new(
        crew: Crew<'a>,
        log: Option<&Log>,
        planned: Option<&Journey>,
    ) -> Option<Self> {
        let Some(log) = log else {
            return Some(Self {
                crew,
                journey: planned?.clone(),
                log: None,
                logged: 0,
                settled: 0,
            });
        };
        let is_logged = |halt: &Halt| {
            log.halts
                .iter()
                .any(|own| (own.kind, &own.at, own.start) == (halt.kind, &halt.at, halt.start))
        };
        let later = planned
            .iter()
            .flat_map(|own| &own.halts)
            .filter(|own| own.start >= log.free && !is_logged(own));
        let later = later.map(|own| Halt { arrival: own.arrival.max(log.free), ..own.clone() });
        let breaks = planned.iter().flat_map(|own| &own.breaks).filter(|own| own.start >= log.free);
        let halts: Vec<_> = log.halts.iter().cloned().chain(later).collect();
        // A route without stops is in no plan. It leads straight home.
        let home = || {
            let (vehicle, last) =
                (crew.vehicle_type(), halts.last().and_then(|last| crew.place(last)));
            log.free
                + vehicle
                    .roads
                    .leg(last.unwrap_or(vehicle.start), vehicle.end)
                    .road()
                    .unwrap_or_default()
                    .time()
        };
        let journey = Journey {
            start: log.start,
            end: planned.map_or_else(home, |own| own.end),
            load: log.load.clone(),
            breaks: log.breaks.iter().chain(breaks).copied().collect(),
            halts,
        };
        let settled = log.halts.iter().rposition(Halt::is_certain).map_or(0, |last| last + 1);
        Some(Self { crew, journey, log: Some(log.clone()), logged: log.halts.len(), settled })
    }

    pub(super) fn vehicle(&self) -> &'a Name {
        self.crew.whole.vehicle_name(self.crew.route)
    }

    /// Its stops and reloads after the settled halts.
    pub(super) fn tour_after(&self, log: &Log, day: Option<Date>) -> Tour {
        let mut tour = Tour::empty(day, log.vehicle.clone());
        for halt in &self.journey.halts[self.settled..] {
            match (halt.kind, tour.stops.last()) {
                (HaltKind::Visit, _) => tour.stops.push(halt.at.clone()),
                (HaltKind::Reload, Some(last)) => {
                    tour.reloads.push(TourReload::new(last.clone(), halt.at.clone()))
                }
                _ => {}
            }
        }
        tour
    }

    /// The depot of a reload that has not begun, and comes before any visit that is not in `log`.
    pub(super) fn reload_after(&self, log: &Log) -> Option<Name> {
        let is_open = |halt: &&Halt| match halt.kind {
            HaltKind::Visit => {
                self.crew.customer(halt).is_some() && log.visits().all(|own| *own != halt.at)
            }
            HaltKind::Reload => {
                !log.halts.iter().any(|own| (own.kind, own.start) == (halt.kind, halt.start))
            }
            HaltKind::Failed | HaltKind::Depot => false,
        };
        let next = self.journey.halts.iter().find(is_open)?;
        (next.kind == HaltKind::Reload).then(|| next.at.clone())
    }
}
