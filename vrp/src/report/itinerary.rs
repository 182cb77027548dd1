use std::collections::HashMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::plan::Call;
use crate::problem::DepotId;
use crate::spec::{Date, Delivery, Failure, Moment, Name};
use crate::today::{HaltKind, Journey, Today};
use crate::{CustomerId, Plan, Problem, RouteView};

/// Who visits whom, by name. It is all that is read of a plan file, and need not fit any problem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Itinerary {
    /// The routes.
    pub routes: Vec<Tour>,
    /// The deliveries before its horizon.
    pub completed: Vec<Delivery>,
    /// The first day of its horizon, if that is known.
    pub first_day: Option<Date>,
    /// The customers on its routes who had an appointment when it was made.
    pub booked: Vec<Name>,
    /// The orders that are open again after a failed visit.
    pub failed: Vec<Failure>,
    /// What had begun, if it was made during a day.
    pub(crate) today: Option<Today>,
}

/// One route of an [`Itinerary`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tour {
    /// The day, if the problem has dates.
    pub day: Option<Date>,
    /// The vehicle.
    pub vehicle: Name,
    /// The customers, in order.
    pub stops: Vec<Name>,
    /// Where one trip ends and the next starts.
    pub reloads: Vec<TourReload>,
    pub(crate) times: Times,
}

/// The times that a plan gives a tour, if any. Comparing two tours ignores them.
#[derive(Clone, Default)]
pub(crate) struct Times(Option<Box<Journey>>);

impl PartialEq for Times {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Times {}

impl fmt::Debug for Times {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("..")
    }
}

/// A reload on a [`Tour`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(expecting = r#"a reload, like {"after": "order-17", "depot": "store"}"#)]
#[non_exhaustive]
pub struct TourReload {
    /// The last customer before it.
    pub after: Name,
    /// The depot.
    pub depot: Name,
}

impl TourReload {
    /// A reload at `depot` that follows the stop `after`.
    pub fn new(after: impl Into<Name>, depot: impl Into<Name>) -> Self {
        Self { after: after.into(), depot: depot.into() }
    }
}

impl Itinerary {
    /// An itinerary of these routes.
    pub fn new(routes: impl IntoIterator<Item = Tour>) -> Self {
        Self { routes: routes.into_iter().collect(), ..Self::default() }
    }

    /// The routes of a plan, with any visits that have begun.
    pub fn of(plan: &Plan) -> Self {
        let problem = plan.problem();
        let mut routes: Vec<_> = plan.used_routes().chain(problem.begun_routes()).collect();
        routes.sort_unstable();
        routes.dedup();
        let routes = routes.into_iter().map(|route| plan.view(route).with_past(Tour::of));
        let routes = routes.filter(|tour| !tour.stops.is_empty());
        let first_day = problem.days().and_then(|days| days.first().copied());
        let bare = Self::new(routes);
        Self {
            completed: problem.completed().to_vec(),
            first_day,
            booked: bare.booked_in(problem),
            failed: problem.failed().to_vec(),
            today: problem.today().cloned(),
            ..bare
        }
    }

    /// The time up to which it is fixed, if it was made during a day.
    pub fn now(&self) -> Option<Moment> {
        self.today.as_ref().map(Today::moment)
    }

    /// The stops for which `problem` has an appointment.
    pub(super) fn booked_in(&self, problem: &Problem) -> Vec<Name> {
        let problem = problem.whole();
        if !problem.customers().iter().any(|one| one.is_booked()) {
            return Vec::new();
        }
        let is_booked =
            |stop: &&Name| problem.customer_named(stop).is_some_and(|one| one.is_booked());
        self.routes.iter().flat_map(|tour| &tour.stops).filter(is_booked).cloned().collect()
    }

    /// One for each stop.
    pub(crate) fn deliveries(&self) -> Vec<Delivery> {
        let stops =
            self.routes.iter().flat_map(|tour| tour.stops.iter().map(move |stop| (tour, stop)));
        let delivery = |(tour, stop): (&Tour, &Name)| Delivery {
            customer: stop.clone(),
            day: tour.day,
            vehicle: Some(tour.vehicle.clone()),
        };
        stops.map(delivery).collect()
    }
}

impl Tour {
    /// A route of `vehicle` on `day` through `stops`.
    pub fn new(
        day: Option<Date>,
        vehicle: impl Into<Name>,
        stops: impl IntoIterator<Item = impl Into<Name>>,
    ) -> Self {
        Self {
            day,
            vehicle: vehicle.into(),
            stops: stops.into_iter().map(Into::into).collect(),
            reloads: Vec::new(),
            times: Times::default(),
        }
    }

    /// A route without stops.
    pub(crate) fn empty(day: Option<Date>, vehicle: Name) -> Self {
        Self::new(day, vehicle, [""; 0])
    }

    fn of(route: &RouteView) -> Self {
        let (problem, shift) = (route.problem(), route.shift());
        let name = |&stop: &CustomerId| problem.customer(stop).name().clone();
        let reloads = route.as_stops().trips(&shift.vehicle_type).filter_map(|trip| {
            let depot = problem.depots()[trip.reload?.0.0 as usize].id.clone();
            Some(TourReload::new(name(trip.stops.last()?), depot))
        });
        let stops = route.stops().iter().map(name);
        Self {
            reloads: reloads.collect(),
            ..Self::new(shift.date(), route.vehicle().id.clone(), stops)
        }
    }

    pub(crate) fn with_times(self, journey: Journey) -> Self {
        Self { times: Times(Some(Box::new(journey))), ..self }
    }

    /// Its times, unless it has none or they no longer fit its stops, as after an edit by hand.
    pub(crate) fn journey(&self) -> Option<&Journey> {
        self.times.0.as_deref().filter(|journey| {
            let visits = journey.halts.iter().filter(|halt| halt.kind == HaltKind::Visit);
            visits.map(|halt| &halt.at).eq(&self.stops) && journey.is_sound()
        })
    }

    /// The `known` stops with the reloads between them. Each of `known` has its index in `stops` and its id. A reload
    /// stays where it is even if the stop before it is not known.
    pub(super) fn calls(&self, problem: &Problem, known: &[(usize, CustomerId)]) -> Vec<Call> {
        let depots: HashMap<_, _> =
            self.reloads.iter().map(|one| (&one.after, problem.find_depot(&one.depot))).collect();
        let (mut calls, mut known) = (Vec::new(), known.iter().peekable());
        for (index, name) in self.stops.iter().enumerate() {
            calls.extend(known.next_if(|own| own.0 == index).map(|own| Call::Stop(own.1)));
            // A depot that does not exist, or that the vehicle may not use, is later replaced by its first reload depot.
            calls.extend(
                depots.get(name).map(|depot| Call::Reload(depot.unwrap_or(DepotId::UNKNOWN))),
            );
        }
        Call::retain(&mut calls, |_| true);
        calls
    }

    /// Takes a customer off. A reload after it stays where it is.
    pub(crate) fn take_off(&mut self, customer: &str) {
        while let Some(index) = self.stops.iter().position(|stop| stop.as_str() == customer) {
            self.stops.remove(index);
            let before = index.checked_sub(1).map(|index| &self.stops[index]);
            let heir = before.filter(|&before| self.reloads.iter().all(|one| one.after != *before));
            self.reloads.retain_mut(|one| {
                one.after.as_str() != customer
                    || heir.inspect(|&heir| one.after = heir.clone()).is_some()
            });
        }
    }
}

/// The vehicle and the day.
impl fmt::Display for Tour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "vehicle {}", self.vehicle)?;
        self.day.iter().try_for_each(|day| write!(f, " on {day}"))
    }
}
