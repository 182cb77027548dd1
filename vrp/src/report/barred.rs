//! Why no shift allows a customer, or both ends of a shipment.

use std::collections::HashMap;

use super::Reason;
use crate::spec::Name;
use crate::{Customer, Problem};

/// Caches its answers by the customers' eligibility profiles, since each takes a look at every vehicle.
#[derive(Default)]
pub(super) struct Barred {
    singles: HashMap<u32, (Reason, String)>,
    /// Whether some vehicle may serve both, on whatever day.
    pairs: HashMap<[u32; 2], bool>,
}

impl Barred {
    pub(super) fn explain(&mut self, problem: &Problem, customer: &Customer) -> (Reason, String) {
        let has_shift = |one: &Customer| problem.routes_allowed(one.id()).iter().next().is_some();
        if let Some(partner) = &customer.absent_partner {
            return (
                Reason::Days,
                format!("the other end of its shipment, {partner}, is not due within the horizon"),
            );
        }
        let Some(partner) = problem.partner(customer.id()).filter(|_| has_shift(customer)) else {
            return self.single(problem, customer);
        };
        let (both, name) =
            ([customer, problem.customer(partner)], problem.customer(partner).name());
        if !has_shift(both[1]) {
            let (reason, why) = self.single(problem, both[1]);
            return (
                reason,
                format!("the other end of its shipment, {name}, cannot be served: {why}"),
            );
        }
        let suits = |vehicle: usize| {
            both.iter().all(|one| is_skilled(problem, one, vehicle) && is_named(one, vehicle))
        };
        let known = self.pairs.entry(both.map(|one| problem.site(one.id()).profile));
        let (reason, lacking) =
            match *known.or_insert_with(|| (0..problem.vehicles().len()).any(suits)) {
                false => (Reason::Skills, "no vehicle that may serve both"),
                true if both[0].days.common(&both[1].days).next().is_none() => {
                    (Reason::Days, "no day in common")
                }
                true => (Reason::Days, "no day in common on which a vehicle for both works"),
            };
        let booked = both[1].is_booked().then(|| {
            format!(
                " (the appointment of {name} counts, until it is taken out of the appointments)"
            )
        });
        (
            reason,
            format!(
                "it and the other end of its shipment, {name}, have {lacking}{}",
                booked.unwrap_or_default()
            ),
        )
    }

    fn single(&mut self, problem: &Problem, customer: &Customer) -> (Reason, String) {
        let find = || no_shift(problem, customer);
        match customer {
            _ if !customer.is_located => (Reason::NoLocation, "it has no location".to_owned()),
            // The message for a booked customer names its appointment, so it is not cached.
            _ if customer.is_booked() => find(),
            _ => {
                self.singles.entry(problem.site(customer.id()).profile).or_insert_with(find).clone()
            }
        }
    }
}

fn is_skilled(problem: &Problem, customer: &Customer, vehicle: usize) -> bool {
    customer.requires().iter().all(|skill| problem.vehicles()[vehicle].skills.contains(skill))
}

fn is_named(customer: &Customer, vehicle: usize) -> bool {
    customer.vehicles.as_ref().is_none_or(|named| named.contains(&vehicle))
}

/// Why no shift allows the customer.
fn no_shift(problem: &Problem, customer: &Customer) -> (Reason, String) {
    let (vehicles, requires) = (problem.vehicles(), customer.requires());
    let (skilled, named) =
        (|&v: &usize| is_skilled(problem, customer, v), |&v: &usize| is_named(customer, v));
    let skills = match requires {
        [one] => format!("the skill {one}"),
        [one, two] => format!("both {one} and {two}"),
        all => {
            format!("all of {}", all.iter().map(Name::to_string).collect::<Vec<_>>().join(", "))
        }
    };
    let all = || 0..vehicles.len();
    let promised =
        customer.appointment.as_ref().and_then(|one| Some((one.vehicle.as_ref()?, one.day)));
    let message =
        if let Some((id, _)) = promised.filter(|(id, _)| problem.find_vehicle(id).is_none()) {
            format!("it was promised vehicle {id}, which is not in the fleet")
        } else if vehicles.is_empty() {
            "there are no vehicles".to_owned()
        } else if !all().any(|v| skilled(&v)) {
            format!("no vehicle has {skills}")
        } else if !all().any(|v| named(&v)) {
            "it allows no vehicle".to_owned()
        } else if !all().any(|v| named(&v) && skilled(&v)) {
            format!("none of the vehicles that it allows has {skills}")
        } else {
            let day = customer.appointment.as_ref().and_then(|one| one.day);
            return (
                Reason::Days,
                match (promised, day) {
                    _ if customer.asks_for_a_day && customer.days.len() == 0 => {
                        "it has no window on any of its days".into()
                    }
                    (Some((id, _)), Some(day)) => {
                        format!("it was promised vehicle {id}, which does not work on {day}")
                    }
                    (_, Some(day)) => format!("no vehicle that may serve it works on {day}"),
                    _ => "no vehicle that may serve it works on any of its days".into(),
                },
            );
        };
    (Reason::Skills, message)
}
