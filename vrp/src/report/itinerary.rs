use std::fmt;

use crate::spec::{Date, Delivery, Name};
use crate::{Plan, Problem};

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
            let stops = plan.stops(route).iter().map(|&stop| problem.customer(stop).name().clone());
            Tour::new(shift.date(), problem.vehicles()[shift.vehicle()].id.clone(), stops)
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
        Self { day, vehicle: vehicle.into(), stops: stops.into_iter().map(Into::into).collect() }
    }
}

/// The vehicle and the day.
impl fmt::Display for Tour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "vehicle {}", self.vehicle)?;
        self.day.iter().try_for_each(|day| write!(f, " on {day}"))
    }
}
