//! The solution that the search works on.

mod absorb;
mod apply;
mod bookmark;
mod choosing;
mod copying;
mod draft;
mod editing;
mod fit;
mod insertion;
mod part;
mod penalties;
mod piece;
mod placing;
mod pricing;
mod rewrite;
mod route;
mod routes;
mod scale;
mod solution;
mod stamp;
mod subproblem;
mod totals;
mod trips;
mod unserved;
mod vacancies;

use std::fmt;
use std::sync::Arc;

pub(crate) use bookmark::Bookmark;
pub(crate) use draft::{Call, Reach, TripDraft, TripDrafts};
pub use draft::{Draft, Drafts};
pub use insertion::Insertion;
pub use piece::Piece;
pub use rewrite::{Move, Refusal, Rewrite};

use crate::evaluation::{Evaluator, Penalties, PenaltyTable};
use crate::problem::{Bits, DepotId};
use crate::{Cost, CustomerId, Load, Problem, RouteId, RouteView, Time};
use apply::Scratch;
use bookmark::History;
use draft::EmptyVectorRoutes;
use part::Part;
use routes::Routes;
use stamp::{Stamp, Stamps};
use totals::Totals;
use unserved::Unserved;
use vacancies::Vacancies;

/// One route for each shift of a problem, and the customers that are on none.
///
/// Every customer is in exactly one place, and no route breaks a hard rule unless the schedule has relaxed it
/// with a penalty. A change that would violate either is refused and leaves the routes as they were, so an
/// operator cannot corrupt a plan.
///
/// A move's [price](Self::price) is its delta: the change in the [search cost](Self::search_cost). Methods
/// panic if they are given a position beyond the end of a route, as slices do.
pub struct Plan {
    problem: Problem,
    routes: Routes,
    /// By route, the number of its latest change in `history`.
    changed_at: Vec<u64>,
    stamps: Stamps,
    spots: Vec<Spot>,
    /// By customer, the [reload](crate::evaluation::Stops::reloads) after it, which goes along wherever the
    /// customer is moved. An unserved one has none. It is empty if no vehicle reloads.
    reloads: Vec<Option<DepotId>>,
    unserved: Unserved,
    vacancies: Vacancies,
    /// The routes whose cost depends on the penalties.
    penalised: Bits,
    totals: Totals,
    penalties: PenaltyTable,
    penalties_stamp: Stamp,
    history: History,
    /// The routes and unserved customers that this thread may change, or `None` if it may change everything.
    part: Option<Arc<Part>>,
    /// Whether a change has reached outside `part`, so that the driver must discard this candidate.
    has_strayed: bool,
    /// Why the last change that was an operator's mistake, and not merely forbidden, was refused.
    misuse: Option<Refusal>,
    scratch: Scratch,
    empty_vector_routes: EmptyVectorRoutes,
}

/// Where a customer is.
#[derive(Clone, Copy)]
struct Spot {
    route: u32,
    position: u32,
}

impl Spot {
    const UNSERVED: Self = Self { route: u32::MAX, position: 0 };
}

impl Plan {
    /// The plan that serves nobody.
    pub fn new(problem: &Problem) -> Self {
        let penalties = PenaltyTable::new(Penalties::strict(problem));
        Self {
            problem: problem.clone(),
            routes: Routes::new(problem),
            changed_at: vec![0; problem.shifts().len()],
            stamps: Stamps::new(problem.shifts().len()),
            spots: vec![Spot::UNSERVED; problem.customers().len()],
            reloads: problem.no_reloads(),
            unserved: Unserved::all(problem),
            vacancies: Vacancies::new(problem),
            penalised: Bits::empty(problem.shifts().len()),
            totals: Totals::default(),
            penalties,
            penalties_stamp: Stamp::INITIAL,
            history: History::default(),
            part: None,
            has_strayed: false,
            misuse: None,
            scratch: Scratch::default(),
            empty_vector_routes: EmptyVectorRoutes::default(),
        }
    }

    /// The problem that this is a plan for.
    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The cost by the problem's objective, including the stability cost.
    ///
    /// On a route that has time warp, and so is not feasible, waiting and overtime are those of the warped
    /// timetable.
    #[inline]
    pub fn true_cost(&self) -> Cost {
        self.totals.true_cost + self.unserved.cost - self.premiums() + self.problem.sunk_cost()
    }

    /// What the search adds to the routes' costs for the sake of `fewest_vehicles`.
    #[inline]
    fn premiums(&self) -> Cost {
        match self.problem.route_premium() {
            Cost::ZERO => Cost::ZERO,
            premium => Cost(self.opened_route_count() as i64 * premium.0),
        }
    }

    /// How many routes have stops, apart from those whose vehicles are out in any case.
    pub(crate) fn opened_route_count(&self) -> usize {
        let begun = self.problem.begun_routes().filter(|&route| !self.stops(route).is_empty());
        self.used_route_count() - begun.count()
    }

    /// What the search would charge for the sake of `fewest_vehicles` if this route got stops. It is zero for a
    /// route that has stops or whose vehicle is already out.
    pub(crate) fn premium_to_open(&self, route: RouteId) -> Cost {
        let is_idle = self.stops(route).is_empty() && self.problem.past(route).is_none();
        if is_idle { self.problem.route_premium() } else { Cost::ZERO }
    }

    /// The penalized cost, which the search minimizes: the true cost, plus the penalties for broken hard
    /// rules and for required customers that are unserved.
    #[inline]
    pub fn search_cost(&self) -> Cost {
        self.totals.search_cost + self.unserved.search_cost(&self.penalties.common)
    }

    /// An estimate of how far the penalties fall short of the real cost of the broken rules: what the excess
    /// load and time would cost on additional routes, less the penalties paid. It is zero for a feasible
    /// plan.
    ///
    /// Penalties that suit small changes may be so low that it pays to put two full loads on one vehicle. An
    /// operator that closes routes can guard against that by adding any rise in this value to its move's
    /// delta.
    #[inline]
    pub(crate) fn underpricing(&self) -> Cost {
        self.totals.underpricing
    }

    /// Whether every route keeps every hard rule.
    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.totals.breaches == 0
    }

    /// Whether a route breaks a hard rule, which it can only if the schedule has relaxed that rule.
    #[inline]
    pub fn breaks_rule(&self, route: RouteId) -> bool {
        self.routes[route].breaks_rule()
    }

    /// A route's customers, in order.
    #[inline]
    pub fn stops(&self, route: RouteId) -> &[CustomerId] {
        &self.routes[route].stops
    }

    /// A route's part of the search cost.
    #[inline]
    pub fn route_search_cost(&self, route: RouteId) -> Cost {
        self.routes[route].search_cost
    }

    /// The travel cost of a route, without the detours to its reloads.
    #[inline]
    pub(crate) fn route_travel_cost(&self, route: RouteId) -> Cost {
        self.routes[route].whole.travel
    }

    /// How long a route takes from leaving to returning, the same as in [`view`](Self::view). This takes
    /// constant time unless the route is late, its vehicle is already out, or the problem has breaks, several
    /// windows, setups, release times or reloads.
    #[inline]
    pub fn route_duration(&self, route: RouteId) -> Time {
        let (whole, vehicle) = (&self.routes[route].whole, &self.problem.shift(route).vehicle_type);
        match whole.amounts(vehicle).lateness {
            Time::ZERO if !vehicle.may_need_scheduler && vehicle.resumption.is_none() => {
                whole.duration
            }
            _ => self.view(route).duration(),
        }
    }

    /// A route with its times and loads, as a rule sees it. For example, `plan.view(route).visits()` gives the
    /// times at its stops.
    #[inline]
    pub fn view(&self, route: RouteId) -> RouteView<'_> {
        RouteView::new(self.problem.shift(route), self.evaluator(route).stops(self.stops(route)))
    }

    /// The travel cost of the leg that leads to the stop at `position`, or to the route's end if `position`
    /// is the number of stops.
    #[inline]
    pub(crate) fn leg_cost(&self, route: RouteId, position: usize) -> Cost {
        self.routes[route].links[position].leg.least_cost()
    }

    /// The driving time of the same leg.
    pub(crate) fn leg_time(&self, route: RouteId, position: usize) -> Time {
        self.routes[route].links[position].leg.time()
    }

    /// The sum of a route's demands in each of the problem's dimensions, which without reloads is its load on
    /// leaving the depot. [`view`](Self::view) has the loads along the way.
    #[inline]
    pub fn load(&self, route: RouteId) -> &[Load] {
        self.routes[route].load(self.problem.dimensions().len())
    }

    /// A customer's route and its position there, unless it is unserved.
    #[inline]
    pub fn position(&self, customer: CustomerId) -> Option<(RouteId, usize)> {
        let Spot { route, position } = self.spots[customer.index()];
        (route != Spot::UNSERVED.route).then_some((RouteId(route), position as usize))
    }

    /// The customers that are on no route, in no particular order.
    #[inline]
    pub fn unserved(&self) -> &[CustomerId] {
        self.unserved.customers()
    }

    /// What a customer adds to the search cost while it is unserved: the prize of an optional customer, or
    /// the penalty for leaving out a required or booked one.
    #[inline]
    pub fn unserved_price(&self, customer: CustomerId) -> Cost {
        self.penalties.common.unserved(self.problem.site(customer))
    }

    /// The routes that have stops, in order.
    pub fn used_routes(&self) -> impl Iterator<Item = RouteId> {
        self.vacancies.used().iter().map(RouteId::new)
    }

    /// The empty routes that this thread may change. Of interchangeable ones, only the first is given.
    pub fn spare_routes(&self) -> impl Iterator<Item = RouteId> + Clone {
        self.vacancies.spare().iter().map(RouteId::new).filter(|&route| self.may_change(route))
    }

    /// How many routes have stops.
    #[inline]
    pub fn used_route_count(&self) -> usize {
        self.totals.used as usize
    }

    /// The routes that `customer` is allowed on. Of interchangeable empty routes, only the first is given.
    #[inline]
    pub fn routes_for(&self, customer: CustomerId) -> impl Iterator<Item = RouteId> {
        self.routes_among(self.vacancies.open(), customer)
    }

    #[inline]
    fn routes_among(&self, routes: &Bits, customer: CustomerId) -> impl Iterator<Item = RouteId> {
        let allowed = self.problem.routes_allowed(customer).common(routes).map(RouteId::new);
        allowed.filter(|&route| self.may_change(route))
    }

    pub(crate) fn misuse(&self) -> Option<Refusal> {
        self.misuse
    }

    pub(crate) fn totals(&self) -> &Totals {
        &self.totals
    }

    #[inline(always)]
    pub(crate) fn evaluator(&self, route: RouteId) -> Evaluator<'_> {
        Evaluator::new(&self.problem, route, self.penalties.on(route)).with_reloads(&self.reloads)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = |stops: &[CustomerId]| {
            let names = stops.iter().map(|&stop| self.problem.customer(stop).name().as_str());
            names.collect::<Vec<_>>().join(" ")
        };
        f.debug_map()
            .entries(self.used_routes().map(|route| (route.index(), names(self.stops(route)))))
            .entry(&"unserved", &names(self.unserved()))
            .finish()
    }
}
