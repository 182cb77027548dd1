//! Finds the cheapest appointments that could be promised to one customer.

mod places;

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde::Serialize;

use super::{BookingError, Replan, lost, slot};
use crate::evaluation::{Stops, Timetable};
use crate::plan::Call;
use crate::problem::{Site, Tier};
use crate::report::Reason;
use crate::spec::{Appointment, Date, Name, Window};
use crate::{Cost, CustomerId, Plan, Report, Time};
use places::Place;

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
    /// Cheapest first, but under `fewest_vehicles` those on a further route come last. No two on one day overlap by more than half.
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
    /// it, only times at its present place are offered, at what they add to the present cost. For one end of a
    /// shipment the times are its own, and the cost is that of both.
    pub fn propose(
        &self,
        customer: &str,
        width: Time,
        count: usize,
    ) -> Result<Proposals, BookingError> {
        slot::check_width(width)?;
        let plan = self.plan_without(customer)?;
        let problem = plan.problem();
        let id = problem.customer_named(customer).map(|due| due.id());
        let left_out = plan.unserved().iter().map(|&id| problem.customer(id));
        let mut already_broken: Vec<_> = left_out
            .filter(|one| {
                one.is_booked() && id.is_none_or(|id| problem.partner(id) != Some(one.id()))
            })
            .map(|one| one.name().clone())
            .collect();
        already_broken.sort();

        // A rule may depend on who is booked or on a window. So with rules, each proposal is confirmed on the problem that
        // has the appointment.
        let refusals = RefCell::new(Vec::new());
        let holds = |proposal: &Proposal| {
            let mut refusals = refusals.borrow_mut();
            let confirm = || self.confirm(&proposal.appointment(customer));
            problem.rules().is_empty()
                || refusals.len() < MAX_REFUSALS
                    && confirm().map_err(|why| refusals.push(why)).is_ok()
        };
        let proposals = id.map_or_else(Vec::new, |customer| {
            let search = Search { replan: self, plan: &plan, customer, width, holds: &holds };
            if let Some(place) = Place::present(&plan, customer) {
                return search.best(count.max(1), vec![place]);
            }
            let direct = search.best(count.max(1), places::direct(&plan, customer));
            if direct.is_empty() {
                search.best(count.max(1), places::with_a_move(&plan, customer))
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

    /// The last plan without a customer and the other end of its shipment, unless its route cannot do without them.
    fn plan_without(&self, customer: &str) -> Result<Plan, BookingError> {
        let reopened = self.reopened(customer)?;
        let is_planned = self
            .ahead
            .routes
            .iter()
            .flat_map(|tour| &tour.stops)
            .any(|stop| stop.as_str() == customer);
        let mut plan = reopened.clone().with_promises()?;
        // A lock would put it back on its route.
        let is_locked = self
            .spec
            .locks
            .iter()
            .flat_map(|lock| &lock.customers)
            .any(|id| id.as_str() == customer);
        if plan.problem().has_cargo() || is_locked {
            let id = plan.problem().customer_named(customer).map(|own| own.id());
            id.inspect(|&id| _ = plan.take_out(id));
        } else if is_planned {
            let without = reopened.without(customer).with_promises()?;
            return Ok(if lost(&plan, &without, customer).is_empty() { without } else { plan });
        }
        Ok(plan)
    }
}

fn why_none(plan: &Plan, customer: &str) -> (Reason, String) {
    const OTHER_DAYS: &str = "plan further ahead, or change or empty the order's own days";
    let mut unserved = Report::of(plan).unserved.into_iter();
    match unserved.find(|entry| entry.customer.as_str() == customer) {
        None => (Reason::Days, format!("none of its days is in the horizon; {OTHER_DAYS}")),
        Some(entry) if matches!(entry.reason, Reason::NotPlanned | Reason::NotWorthIt) => (
            Reason::NoRoom,
            "every place for it is after its window; widen that or add a shift".into(),
        ),
        // The report's advice is to book another time, which is what the caller is trying.
        Some(entry) if entry.reason == Reason::UnderWay => {
            let cause = entry.message.rsplit_once("; ").map_or(&*entry.message, |parts| parts.0);
            (entry.reason, format!("{cause}; to be offered a later day, {OTHER_DAYS}"))
        }
        Some(entry) => (entry.reason, entry.message),
    }
}

struct Search<'a> {
    replan: &'a Replan,
    plan: &'a Plan,
    customer: CustomerId,
    width: Time,
    holds: &'a dyn Fn(&Proposal) -> bool,
}

impl Search<'_> {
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
            let (problem, place) = (self.plan.problem(), &places[index]);
            let Some((from, to)) = ends else {
                let entry = |(slides, window, cost): (i64, Window, Cost)| {
                    Reverse((cost, slides, index, Some((window.from, window.to))))
                };
                queue.extend(self.windows(place).into_iter().map(entry));
                continue;
            };
            let shift = problem.shift(place.route);
            let vehicle = problem.vehicles()[shift.vehicle()].id.clone();
            // A further route comes last under `fewest_vehicles`, but its premium is no real cost.
            let extra_cost = extra_cost - place.premium;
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
    fn windows(&self, place: &Place) -> Vec<(i64, Window, Cost)> {
        let (problem, calls) = (self.plan.problem(), place.calls(self.plan, self.customer));
        let mut reloads = problem.no_reloads();
        Call::note_reloads(&calls, &mut reloads);
        let stops: Vec<_> = Call::stops(&calls).map(|(stop, _)| stop).collect();
        let position = stops.iter().take_while(|&&stop| stop != self.customer).count();
        let evaluator = self.plan.evaluator(place.route).with_reloads(&reloads);
        let stops = evaluator.stops(&stops);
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
            let name = problem.customer(self.customer).name();
            let own = self.replan.not_past(name, evaluator.shift.date(), own);
            if own.to < own.from {
                continue;
            }
            let unbooked = site(own, Tier::Required);
            let timetable = Timetable::new(
                vehicle,
                Stops { altered: Some((self.customer, &unbooked)), ..stops },
            );
            let time = timetable.visits[position].start;
            let own = slot::in_shift(own, vehicle.hours, time, self.width);
            let Some(first) = slot::around(time, self.width, own) else { continue };
            // A window that is infeasible, such as one in the lunch break, does not end the sliding: later ones may work.
            found.extend((0..=MAX_SLIDES).chain((-MAX_SLIDES..0).rev()).filter_map(|slides| {
                let by = Time(slides * self.width.0);
                let window = Window { from: first.from + by, to: first.to + by };
                (own.from <= window.from && window.to <= own.to).then_some(())?;
                let to = window.from.max(window.to - problem.objective().margin);
                let cost = route_cost(Window { to, ..window }, Tier::Booked).or_else(|| {
                    (slides == 0 && to < window.to).then(|| route_cost(window, Tier::Booked))?
                })?;
                Some((slides.abs(), window, place.cost + cost.above(free)))
            }));
        }
        found
    }
}
