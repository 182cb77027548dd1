//! Finds the cheapest appointments that could be promised to one customer.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use serde::Serialize;

use super::{BookingError, Replan, lost, slot};
use crate::evaluation::{Stops, Timetable};
use crate::problem::{Site, Tier};
use crate::report::Reason;
use crate::spec::{Appointment, Date, Name, Window};
use crate::{Cost, CustomerId, Plan, Report, Rewrite, RouteId, Time};

/// The most windows that are tried on each side of the one that contains the planned start of service.
const MAX_SLIDES: i64 = 24;
/// The most proposals that may turn out to break a rule once they are booked, before the search gives up.
const MAX_REFUSALS: usize = 30;

/// An appointment that the plan has a place for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Proposal {
    /// The day, if the problem has dates.
    pub day: Option<Date>,
    /// When the service would start.
    pub window: Window,
    /// The vehicle that has the place.
    pub vehicle: Name,
    /// How much more the routes would cost than without the customer.
    pub extra_cost: Cost,
}

/// What can be offered to a customer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Proposals {
    /// Cheapest first. No two on one day overlap by more than half.
    pub proposals: Vec<Proposal>,
    /// Why there is no proposal, if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// The reason as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// Booked customers that the plan has no place for, with or without a proposal.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub already_broken: Vec<Name>,
}

impl Proposal {
    /// The promise of this day and window, by any vehicle.
    pub fn appointment(&self, customer: impl Into<Name>) -> Appointment {
        Appointment { day: self.day, window: Some(self.window), ..Appointment::new(customer) }
    }

    fn is_like(&self, other: &Self) -> bool {
        let (a, b) = (self.window, other.window);
        let shared = a.to.min(b.to) - a.from.max(b.from);
        self.day == other.day && (a == b || shared + shared > (a.to - a.from).min(b.to - b.from))
    }
}

impl Replan {
    /// Up to `count` appointments for a customer, in windows of `width` inside one of its own. Each can be
    /// inserted into the last plan while keeping all other appointments. The customer's present place and
    /// appointment are ignored, and a completed customer is offered any day. But if its route could not do without
    /// it, only times at its present place are offered, at what they add to the present cost.
    pub fn propose(
        &self,
        customer: &str,
        width: Time,
        count: usize,
    ) -> Result<Proposals, BookingError> {
        slot::check_width(width)?;
        let reopened = self.reopened(customer)?;
        let is_planned = self
            .ahead
            .routes
            .iter()
            .flat_map(|tour| &tour.stops)
            .any(|stop| stop.as_str() == customer);
        let as_it_is = is_planned.then(|| reopened.clone().with_promises()).transpose()?;
        let without = reopened.without(customer).with_promises()?;
        let plan = as_it_is
            .filter(|as_it_is| !lost(as_it_is, &without, customer).is_empty())
            .unwrap_or(without);
        let problem = plan.problem();
        let left_out = plan.unserved().iter().map(|&id| problem.customer(id));
        let mut already_broken: Vec<_> =
            left_out.filter(|one| one.is_booked()).map(|one| one.name().clone()).collect();
        already_broken.sort();

        let id = problem.customer_named(customer).map(|due| due.id());
        // A rule may ask who is booked, or for a window. Only the problem with the appointment can tell then.
        let refusals = RefCell::new(Vec::new());
        let holds = |proposal: &Proposal| {
            let mut refusals = refusals.borrow_mut();
            let confirm = || self.confirm(&proposal.appointment(customer));
            problem.rules().is_empty()
                || refusals.len() < MAX_REFUSALS
                    && confirm().map_err(|why| refusals.push(why)).is_ok()
        };
        let proposals = id.map_or_else(Vec::new, |customer| {
            let search = Search { plan: &plan, customer, width, holds: &holds };
            if let Some((route, position)) = plan.position(customer) {
                return search.best(
                    count.max(1),
                    vec![Place { route, position, evicted: Some(position), cost: Cost::ZERO }],
                );
            }
            let direct = search.best(count.max(1), search.places());
            if direct.is_empty() {
                search.best(count.max(1), search.places_with_a_move())
            } else {
                direct
            }
        });
        let (reason, message) = proposals
            .is_empty()
            .then(|| {
                refusals.borrow().first().map_or_else(
                    || why_none(&plan, customer),
                    |why| (Reason::Rule, why.to_string()),
                )
            })
            .unzip();
        Ok(Proposals { proposals, reason, message, already_broken })
    }
}

fn why_none(plan: &Plan, customer: &str) -> (Reason, String) {
    let mut unserved = Report::of(plan).unserved.into_iter();
    match unserved.find(|entry| entry.customer.as_str() == customer) {
        None => (Reason::Days, "none of its days is in the horizon; widen either of them".into()),
        Some(entry) if matches!(entry.reason, Reason::NotPlanned | Reason::NotWorthIt) => (
            Reason::NoRoom,
            "every place for it is after its window; widen that or add a shift".into(),
        ),
        Some(entry) => (entry.reason, entry.message),
    }
}

struct Search<'a> {
    plan: &'a Plan,
    customer: CustomerId,
    width: Time,
    holds: &'a dyn Fn(&Proposal) -> bool,
}

/// A position in a route for the customer. If `evicted` is set, the stop at that position first has to leave.
#[derive(Clone, Copy)]
struct Place {
    route: RouteId,
    position: usize,
    evicted: Option<usize>,
    cost: Cost,
}

impl Search<'_> {
    /// The routes that the customer is allowed on. Of empty routes, only one for each class and day is given.
    fn routes(&self) -> impl Iterator<Item = RouteId> {
        let (plan, mut seen) = (self.plan, HashSet::new());
        let allowed = plan.problem().routes_allowed(self.customer).iter().map(RouteId::new);
        allowed.filter(move |&route| {
            let shift = plan.problem().shift(route);
            !plan.stops(route).is_empty() || seen.insert((shift.class, shift.day()))
        })
    }

    fn places(&self) -> Vec<Place> {
        let (plan, stop) = (self.plan, self.plan.stop(self.customer));
        let all = self
            .routes()
            .flat_map(|route| (0..=plan.stops(route).len()).map(move |at| (route, at)));
        let place = |(route, position)| {
            let pieces = [plan.head(route, position), stop, plan.tail(route, position)];
            let cost =
                plan.price(&[Rewrite::new(route, &pieces)])? + plan.unserved_price(self.customer);
            Some(Place { route, position, evicted: None, cost })
        };
        all.filter_map(place).collect()
    }

    /// The places that open if one customer who has no appointment goes to another route, or is
    /// left out if it is optional.
    fn places_with_a_move(&self) -> Vec<Place> {
        let (plan, stop) = (self.plan, self.plan.stop(self.customer));
        let all =
            self.routes().flat_map(|route| (0..plan.stops(route).len()).map(move |at| (route, at)));
        let place = |(route, at): (RouteId, usize)| {
            let other = plan.problem().customer(plan.stops(route)[at]);
            let here = (!other.is_booked())
                .then(|| plan.cheapest_place(route, at..at + 1, &[stop], Cost::UNLIMITED))??;
            let elsewhere = plan.routes_for(other.id()).filter(|&to| to != route);
            let moved =
                plan.cheapest_insertion_among(other.id(), elsewhere, Cost::UNLIMITED, || false);
            let cost = here.cost
                + moved.map(|to| to.cost).into_iter().chain(other.unserved_cost()).min()?;
            Some(Place { route, position: here.position, evicted: Some(at), cost })
        };
        all.filter_map(place).collect()
    }

    /// The `count` cheapest proposals. A window never costs less than its place, so places are taken in order
    /// of cost, and their windows are worked out only when they reach the front of the queue.
    fn best(&self, count: usize, places: Vec<Place>) -> Vec<Proposal> {
        // The queue is ordered by cost, then by how far the window has slid. An entry without a window stands
        // for a place whose windows have not been worked out yet.
        let untimed = |(index, place): (usize, &Place)| Reverse((place.cost, 0, index, None));
        let mut queue: BinaryHeap<_> = places.iter().enumerate().map(untimed).collect();
        let mut best: Vec<Proposal> = Vec::new();
        while let Some(Reverse((extra_cost, _, index, ends))) =
            queue.pop().filter(|_| best.len() < count)
        {
            let (problem, place) = (self.plan.problem(), places[index]);
            let Some((from, to)) = ends else {
                let entry = |(slides, window, cost): (i64, Window, Cost)| {
                    Reverse((cost, slides, index, Some((window.from, window.to))))
                };
                queue.extend(self.windows(place).into_iter().map(entry));
                continue;
            };
            let shift = problem.shift(place.route);
            let vehicle = problem.vehicles()[shift.vehicle()].id.clone();
            let proposal =
                Proposal { day: shift.date(), window: Window { from, to }, vehicle, extra_cost };
            if !best.iter().any(|other| other.is_like(&proposal)) && (self.holds)(&proposal) {
                best.push(proposal);
            }
        }
        best
    }

    /// In each of the customer's own windows, the one around the start of service at `place`, and the earlier and
    /// later ones in which the route still keeps every rule and appointment. Each comes with how many widths it
    /// has slid, and its extra cost.
    fn windows(&self, place: Place) -> Vec<(i64, Window, Cost)> {
        let (problem, mut stops) = (self.plan.problem(), self.plan.stops(place.route).to_vec());
        place.evicted.inspect(|&at| _ = stops.remove(at));
        stops.insert(place.position, self.customer);
        let (evaluator, stops) = (self.plan.evaluator(place.route), Stops::new(problem, &stops));
        let vehicle = &evaluator.shift.vehicle_type;
        let site = |window, tier| Site {
            window,
            tier,
            has_windows: false,
            ..*problem.site(self.customer)
        };
        let route_cost = |window: Window, tier: Tier| {
            evaluator.exact(Stops { altered: Some((self.customer, &site(window, tier))), ..stops })
        };
        let Some(free) = evaluator.exact(stops) else { return Vec::new() };
        let mut found = Vec::new();
        for own in problem.customer(self.customer).windows(evaluator.shift.day()) {
            let unbooked = site(own, Tier::Required);
            let timetable = Timetable::new(
                vehicle,
                Stops { altered: Some((self.customer, &unbooked)), ..stops },
            );
            let time = timetable.visits[place.position].start;
            let own = slot::in_shift(own, vehicle.hours, time, self.width);
            let Some(first) = slot::around(time, self.width, own) else { continue };
            // Beyond a window that does not do, such as one in the lunch break, there may be others that do.
            found.extend((0..=MAX_SLIDES).chain((-MAX_SLIDES..0).rev()).filter_map(|slides| {
                let by = Time(slides * self.width.0);
                let window = Window { from: first.from + by, to: first.to + by };
                let cost = (own.from <= window.from && window.to <= own.to)
                    .then(|| route_cost(window, Tier::Booked))??;
                Some((slides.abs(), window, place.cost + cost.above(free)))
            }));
        }
        found
    }
}
