use std::collections::HashMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::plan::Call;
use crate::problem::DepotId;
use crate::spec::{Date, Delivery, Name};
use crate::{CustomerId, Plan, Problem};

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

    /// The routes of a plan.
    pub fn of(plan: &Plan) -> Self {
        let problem = plan.problem();
        let routes = plan.used_routes().map(|route| {
            let shift = problem.shift(route);
            let name = |&stop: &CustomerId| problem.customer(stop).name().clone();
            let trips = plan.evaluator(route).stops(plan.stops(route)).trips(&shift.vehicle_type);
            let reloads = trips.filter_map(|trip| {
                Some(TourReload::new(
                    name(trip.stops.last()?),
                    problem.depots()[trip.reload?.0.0 as usize].id.clone(),
                ))
            });
            let vehicle = problem.vehicles()[shift.vehicle()].id.clone();
            Tour {
                reloads: reloads.collect(),
                ..Tour::new(shift.date(), vehicle, plan.stops(route).iter().map(name))
            }
        });
        let first_day = problem.days().and_then(|days| days.first().copied());
        let bare = Self::new(routes);
        Self {
            completed: problem.completed().to_vec(),
            first_day,
            booked: bare.booked_in(problem),
            ..bare
        }
    }

    /// The stops for which `problem` has an appointment.
    pub(super) fn booked_in(&self, problem: &Problem) -> Vec<Name> {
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
        }
    }

    /// The stops that are `known`, each with its name's place in `stops`, and the reloads between them. A reload stays
    /// where it is if the stop before it is not among those.
    pub(super) fn calls(&self, problem: &Problem, known: &[(usize, CustomerId)]) -> Vec<Call> {
        let depots: HashMap<_, _> =
            self.reloads.iter().map(|one| (&one.after, problem.find_depot(&one.depot))).collect();
        let (mut calls, mut known) = (Vec::new(), known.iter().peekable());
        for (index, name) in self.stops.iter().enumerate() {
            calls.extend(known.next_if(|own| own.0 == index).map(|own| Call::Stop(own.1)));
            // A depot that the vehicle may not use, or that does not exist, stands for its first.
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
