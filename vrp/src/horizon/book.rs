//! Turns planned or chosen times into appointments that can be kept.

use std::collections::{HashMap, HashSet};

use super::{BookingError, Replan, lost, slot};
use crate::report::{RouteReport, StopReport, Unserved};
use crate::spec::{Appointment, Date, Name, Window};
use crate::{Itinerary, Plan, Report, Time};

/// The result of [`Replan::confirm`] for an appointment that can be kept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Confirmed {
    /// Customers without an appointment who would lose their place, unless a search finds another.
    pub displaced: Vec<Name>,
}

impl Replan {
    /// The customers that the last plan, as things stand, serves from now through `last`.
    pub fn planned_through(&self, last: Date) -> Result<Vec<Name>, BookingError> {
        let plan = self.clone().with_promises()?;
        let tours = Itinerary::of(&plan).ahead(plan.problem()).tours.into_iter();
        Ok(tours.filter(|tour| tour.day <= Some(last)).flat_map(|tour| tour.stops).collect())
    }

    /// For each of `customers`, an appointment of `width` around its planned time, on round clock times and
    /// inside its own window. They can all be kept together with the existing appointments.
    pub fn book_as_planned(
        &self,
        customers: &[Name],
        width: Time,
        keep_vehicle: bool,
    ) -> Result<Vec<Appointment>, BookingError> {
        slot::check_width(width)?;
        let plan = self.clone().with_promises()?;
        let (problem, report) = (plan.problem(), Report::of(&plan));
        let mut visits: HashMap<&Name, (&RouteReport, &StopReport)> = HashMap::new();
        for route in &report.routes {
            visits.extend(route.stops.iter().map(|stop| (&stop.customer, (route, stop))));
        }
        let orders: HashMap<_, _> = self.spec.customers.iter().map(|one| (&one.id, one)).collect();
        let promised: HashMap<_, _> =
            self.spec.appointments.iter().map(|one| (&one.customer, one.window)).collect();
        let book = |name: &Name| {
            self.check_open(name)?;
            let Some(&(route, stop)) = visits.get(name) else {
                self.index_of(name)?;
                return Err(BookingError::Invalid(not_planned(&report, name)));
            };
            // An existing appointment may lie outside the order's window, so its window is the fallback.
            let own = [
                orders[name].window_around(route.day, stop.start),
                promised.get(name).copied().flatten(),
            ];
            let vehicle = problem.find_vehicle(&route.vehicle);
            let shift = vehicle
                .map_or(Window::OPEN, |vehicle| problem.vehicle_type(route.day, vehicle).hours);
            let inside = |own| {
                let own = self.not_past(name, route.day, own);
                slot::around(stop.start, width, slot::in_shift(own, shift, stop.start, width))
            };
            let window = own.into_iter().flatten().find_map(inside).ok_or_else(|| {
                BookingError::NoPlace(format!("{name} is planned after its window; widen that, or book a time that you have agreed"))
            })?;
            let vehicle = keep_vehicle.then(|| route.vehicle.clone());
            Ok(Appointment {
                customer: name.clone(),
                day: route.day,
                window: Some(window),
                vehicle,
            })
        };
        let appointments = customers.iter().map(book).collect::<Result<Vec<_>, _>>()?;
        if !self.spec.rules.is_empty()
            || problem.shifts().iter().any(|one| one.vehicle_type.may_need_scheduler)
        {
            self.check_together(&appointments)?;
        }
        Ok(appointments)
    }

    /// Checks that the plan still holds with all of `appointments`. Promising the planned times can break it: a rule may
    /// depend on who is booked or on a window, and the scheduler may choose other times for a route with appointments.
    fn check_together(&self, appointments: &[Appointment]) -> Result<(), BookingError> {
        let (before, mut booked) = (self.clone().with_promises()?, self.clone());
        let names: HashSet<_> = appointments.iter().map(|one| &one.customer).collect();
        booked.spec.appointments.retain(|old| !names.contains(&old.customer));
        booked.spec.appointments.extend_from_slice(appointments);
        let after = booked.with_promises()?;
        broken_promise(&before, &after, "").map_or(Ok(()), |why| {
            Err(BookingError::NoPlace(format!("with these appointments, {why}")))
        })
    }

    /// Checks that the last plan has a place for `appointment` while keeping all other appointments. It
    /// replaces any appointment that the customer already has.
    pub fn confirm(&self, appointment: &Appointment) -> Result<Confirmed, BookingError> {
        let name = &appointment.customer;
        let mut booked = self.reopened(name)?;
        if self.horizon.is_some() && !appointment.is_within(self.horizon.as_deref()) {
            return Err(BookingError::Invalid(
                "the appointment needs a day within the horizon".into(),
            ));
        }
        if let Some(today) = &self.ahead.today
            && appointment.day == today.day
            && appointment.window.is_some_and(|window| {
                window.to < today.now || Time::ZERO < window.from && window.from < today.now
            })
        {
            return Err(BookingError::NoPlace(format!(
                "{name} cannot have that appointment: it opens in the past"
            )));
        }
        if self.ahead.failed.iter().any(|one| one.customer == *name && one.has_used_up(appointment))
        {
            return Err(BookingError::NoPlace(format!(
                "{name} cannot have that appointment: it has to open after the visit that failed"
            )));
        }
        booked.spec.past.retired.retain(|gone| Some(gone) != appointment.vehicle.as_ref());
        let before = booked.clone().with_promises()?;
        booked.spec.appointments.push(appointment.clone());
        let refusal =
            |why| BookingError::NoPlace(format!("{name} cannot have that appointment: {why}"));
        let attempt = |booked: Self| {
            let plan = booked.with_promises()?;
            let customer = plan
                .problem()
                .customer_named(name)
                .ok_or_else(|| refusal("it is not due".into()))?;
            if plan.position(customer.id()).is_none() {
                return Err(refusal(Unserved::in_plan(&plan, customer).message));
            }
            let displaced =
                lost(&before, &plan, name).into_iter().map(|one| one.name().clone()).collect();
            broken_promise(&before, &plan, name)
                .map_or(Ok(Confirmed { displaced }), |why| Err(refusal(why)))
        };
        // The customer is first taken off its route and placed anew. That route may not hold without it, so it is also
        // tried where it is.
        match attempt(booked.clone().without(name)) {
            Ok(moved) if moved.displaced.is_empty() => Ok(moved),
            Ok(moved) => Ok(attempt(booked)
                .ok()
                .filter(|kept| kept.displaced.len() < moved.displaced.len())
                .unwrap_or(moved)),
            Err(why) => attempt(booked).or(Err(why)),
        }
    }
}

/// Which booked customer other than `own` has lost its place, and why.
fn broken_promise(before: &Plan, after: &Plan, own: &str) -> Option<String> {
    let lost = lost(before, after, own).into_iter().find(|one| one.is_booked())?;
    Some(format!("{} would have no place: {}", lost.name(), Unserved::in_plan(after, lost).message))
}

fn not_planned(report: &Report, name: &Name) -> String {
    let why = if report.completed.iter().any(|delivery| delivery.customer == *name) {
        "it is completed; for a second attempt, book a day and a time"
    } else if report.unserved.iter().any(|entry| entry.customer == *name) {
        "it has no place in the plan as things stand; solve again, or book a day and a time"
    } else {
        "it is not due within the horizon"
    };
    format!("{name} has no planned time: {why}")
}
