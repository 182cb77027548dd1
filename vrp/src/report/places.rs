//! Looks for a place in a finished plan for each customer that it leaves out, with bounded work.

use std::cmp::Reverse;

use crate::evaluation::{Evaluator, scheduler};
use crate::operators::Chains;
use crate::plan::{Call, Reach, TripDrafts};
use crate::problem::Bits;
use crate::route_rule::BrokenRule;
use crate::{Cost, CustomerId, Plan, RouteId, RouteView, Time};

/// The work budget for all customers together, in gaps (insertion positions) tried. It takes about a tenth of
/// a second. Counting gaps, and not time, keeps the reasons repeatable.
const WORK: i64 = 8_000_000;
/// The overhead of trying a route, counted in gaps. Each leg that the search for a chain reads counts as one
/// gap.
const ROUTE_WORK: i64 = 12;
/// Where lateness is soft, each gap may need a walk along the route. This many stops walked count as one gap.
const WALKED: i64 = 2;
/// A shipment's receiver is tried in about one of this many gaps for each gap of its sender.
const PAIRED: i64 = 8;
/// This many labels that the scheduler compares count as one gap.
const LABELS: i64 = 12;

pub(super) struct Places {
    /// A plan with only the routes that keep every rule.
    plan: Plan,
    /// One empty route of each class. Routes that break a rule are empty in `plan` too, but are not really
    /// free, so they are left out.
    spare: Bits,
    /// Each used route with a bound on the service time that it could still take, longest first.
    rooms: Vec<(Time, RouteId)>,
    is_near_cost_limit: bool,
    chains: Chains,
    trip_drafts: TripDrafts,
    /// The work budget that each customer adds to `credit`, which carries unspent work over to the next.
    allowance: i64,
    credit: i64,
}

/// What was found for one customer.
pub(super) struct Search {
    pub(super) place: Option<Place>,
    /// Whether the search ended before its budget did: it tried every route, or found a place that costs less
    /// than leaving the customer out.
    pub(super) is_complete: bool,
    /// The `rules` that forbid places which have the capacity and the time. Collected only until a place is
    /// found.
    pub(super) against: Vec<BrokenRule>,
    /// Whether it is optional, and has a place on a further route that `fewest_vehicles` does not allow.
    pub(super) needs_a_route: bool,
}

pub(super) struct Place {
    pub(super) route: RouteId,
    /// How much more the route would cost.
    pub(super) cost: Cost,
    /// Other unserved customers that have to be inserted with it, as stops on the way there or back, or
    /// as the other end of its shipment.
    pub(super) others: Vec<CustomerId>,
    /// The prizes and penalties that the search pays for leaving out the customer and `others`.
    pub(super) price: Cost,
}

impl Places {
    /// `count` customers will be asked about.
    pub(super) fn new(plan: Plan, broken: &Bits, is_served: &[bool], count: usize) -> Self {
        let (problem, shifts) = (plan.problem(), plan.problem().shifts());
        let mut has_spare = vec![false; problem.first_shifts().len()];
        let spare = Bits::from_fn(shifts.len(), |route| {
            plan.stops(RouteId::new(route)).is_empty()
                && !broken.contains(route)
                && !std::mem::replace(&mut has_spare[shifts[route].class], true)
        });
        let mut rooms: Vec<_> = plan
            .used_routes()
            .map(|r| (if problem.has_cargo() { Time::UNLIMITED } else { plan.longest_visit(r) }, r))
            .collect();
        rooms.sort_unstable_by_key(|&(room, route)| (Reverse(room), route));
        let allowance = WORK / count.max(1) as i64;
        let is_near_cost_limit =
            plan.used_routes().any(|r| plan.route_search_cost(r).0 > Cost::FORBIDDEN.0 / 4);
        Self {
            plan,
            spare,
            rooms,
            is_near_cost_limit,
            chains: Chains::without(is_served),
            trip_drafts: TripDrafts::default(),
            allowance,
            credit: 0,
        }
    }

    /// Whether some route's cost is so near [`Cost::FORBIDDEN`] that this limit may be what keeps a customer
    /// off it.
    pub(super) fn is_near_cost_limit(&self) -> bool {
        self.is_near_cost_limit
    }

    /// The first place that costs less than leaving the customer out, or else the cheapest one found.
    pub(super) fn find(&mut self, customer: CustomerId) -> Search {
        let (plan, problem) = (&self.plan, self.plan.problem());
        let (price, service) =
            (plan.price_with_partner(customer), problem.customer(customer).service());
        let partner = problem.partner(customer);
        self.credit += self.allowance;
        let spare = problem.routes_allowed(customer).common(&self.spare).map(RouteId::new);
        let used = self.rooms.iter().take_while(|room| room.0 >= service).map(|room| room.1);
        let mut search =
            Search { place: None, is_complete: true, against: Vec::new(), needs_a_route: false };
        for route in spare.chain(used) {
            let is_open = problem.with_partner(customer).all(|own| problem.allows(route, own))
                && has_capacity(plan, route, customer);
            let stops = plan.stops(route).len() as i64;
            let walk = if plan.penalties().common.real_lateness { stops / WALKED } else { 0 };
            // Rules are evaluated twice for each gap: to find a place, and then to name the rule that forbids
            // it.
            let asked = problem.rules().count_for(plan.stops(route))
                + problem.rules().count_for(&[customer]);
            let walk = walk + asked as i64 * (stops + ROUTE_WORK) / WALKED;
            let walk = if partner.is_some() { (1 + walk) * (2 + stops / PAIRED) } else { walk };
            let work = if is_open { ROUTE_WORK + asked as i64 + stops * (1 + walk) } else { 1 };
            if work > self.credit {
                search.is_complete = false;
                return search;
            }
            self.credit -= work;
            let limit = search.place.as_ref().map_or(Cost::UNLIMITED, |place| place.cost);
            let scheduled = scheduler::work_done();
            let found = is_open.then(|| match problem.has_cargo() {
                true => self
                    .trip_drafts
                    .open(plan)
                    .find(customer, Reach::One(route), limit, || false)
                    .map(|at| at.1),
                false => plan
                    .cheapest_insertion_among(customer, [route], limit, || false)
                    .map(|at| at.cost),
            });
            self.credit -= (scheduler::work_done() - scheduled) as i64 / LABELS;
            if let Some(cost) = found.flatten() {
                if self.would_need_a_route(customer, route) {
                    search.needs_a_route = true;
                    continue;
                }
                let cost = cost - plan.premium_to_open(route);
                search.place = Some(Place { route, cost, others: Vec::from_iter(partner), price });
                if cost < price {
                    return search;
                }
            } else if is_open && asked > 0 && search.place.is_none() {
                note_rules_against(
                    plan,
                    &mut self.trip_drafts,
                    route,
                    customer,
                    &mut search.against,
                );
            }
        }
        if problem.has_matrix() && self.credit > 0 && partner.is_none() && !search.needs_a_route {
            let mut chain = self.chain(customer);
            search.needs_a_route =
                chain.take_if(|chain| self.would_need_a_route(customer, chain.route)).is_some();
            let gains = chain.as_ref().is_some_and(|chain| {
                let problem = self.plan.problem();
                chain.cost < chain.price
                    && chain.others.iter().all(|&one| problem.customer(one).is_optional())
            });
            search.place = if gains { chain } else { search.place.or(chain) };
        }
        search
    }

    /// Whether the customer is optional, and `fewest_vehicles` forbids opening the route for it.
    fn would_need_a_route(&self, customer: CustomerId, route: RouteId) -> bool {
        let problem = self.plan.problem();
        self.plan.premium_to_open(route) > Cost::ZERO
            && problem.with_partner(customer).all(|own| problem.customer(own).is_optional())
    }

    fn chain(&mut self, customer: CustomerId) -> Option<Place> {
        let before = self.chains.work;
        self.chains.allow(self.credit as usize);
        let found = self.chains.best(
            &self.plan,
            customer,
            self.spare.iter().map(RouteId::new),
            0,
            Cost::UNLIMITED,
        );
        self.credit -= (self.chains.work - before) as i64;
        let (route, change) = found?;
        let stops = self.chains.stops.iter().copied();
        let price: Cost = stops.clone().map(|stop| self.plan.unserved_price(stop)).sum();
        let others = stops.filter(|&stop| stop != customer).collect();
        Some(Place {
            route,
            cost: change + price - self.plan.premium_to_open(route),
            others,
            price,
        })
    }
}

/// For each position that only `rules` forbid, adds the first broken rule to `against`, without duplicates.
fn note_rules_against(
    plan: &Plan,
    drafts: &mut TripDrafts,
    route: RouteId,
    customer: CustomerId,
    against: &mut Vec<BrokenRule>,
) {
    let mut note = |evaluator: Evaluator, order: &[CustomerId]| {
        let stops = evaluator.stops(order);
        if evaluator.without_rules(stops).is_some() {
            let first = plan
                .problem()
                .rules()
                .broken_by(&RouteView::new(evaluator.shift, stops))
                .into_iter()
                .next();
            let new = first.filter(|rule| against.iter().all(|known| known.index != rule.index));
            against.extend(new);
        }
    };
    if plan.problem().has_cargo() {
        return drafts.open(plan).for_each_place(customer, route, |calls, evaluator| {
            note(evaluator, &Vec::from_iter(Call::stops(calls).map(|(stop, _)| stop)));
        });
    }
    let mut order = [&[customer], plan.stops(route)].concat();
    for position in 0..order.len() {
        order.swap(position.saturating_sub(1), position);
        note(plan.evaluator(route), &order);
    }
}

fn has_capacity(plan: &Plan, route: RouteId, customer: CustomerId) -> bool {
    let loads = plan.load(route).iter().zip(plan.problem().demand(customer));
    loads
        .zip(&plan.problem().shift(route).vehicle_type.demand_limit)
        .all(|((&load, &more), &most)| load + more <= most)
}
