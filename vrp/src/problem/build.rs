//! Turns a valid [`ProblemSpec`] into the form that the search reads.

use std::collections::{HashMap, HashSet};

use shakedown_framework::document::Path;

use super::eligibility::{Eligibility, Numbering};
use super::features::features;
use super::neighbors::Neighbors;
use super::required::unserved_penalty;
use super::shift::VehicleType;
use super::validate::invalid;
use super::{
    Bits, Customer, CustomerId, Inner, InvalidProblem, Place, Priority, Roads, RouteId, Shift, Site,
};
use crate::spec::{self, Appointment, Date, Days, Location, Name, ProblemSpec, Travel, Window};
use crate::{Cost, Load, Time, limits};

pub(super) fn build(spec: &ProblemSpec) -> Result<Inner, InvalidProblem> {
    let mut builder = Builder::new(spec)?;
    let vehicle_types = builder.vehicle_types();
    let mut shifts = builder.shifts(&vehicle_types)?;
    let appointments: HashMap<_, _> = spec.appointments.iter().map(|a| (&a.customer, a)).collect();

    let mut completed = spec.past.completed.clone();
    completed.retain(|done| {
        !appointments
            .get(&done.customer)
            .is_some_and(|new| done.is_reopened_by(new, builder.horizon.as_deref()))
    });
    let done: HashSet<_> = completed.iter().map(|delivery| &delivery.customer).collect();
    let mut not_due = 0;
    let (mut customers, mut places, mut demands) = (Vec::new(), Vec::new(), Vec::new());
    let mut customer_ids: HashMap<_, _> =
        spec.past.absent.iter().map(|id| (id.clone(), None)).collect();
    for given in &spec.customers {
        let id = CustomerId::new(customers.len());
        let customer = builder.customer(id, given, appointments.get(&given.id).copied());
        // An appointment on a non-working day within the horizon is due too, so that it is reported as
        // broken.
        let is_promised = customer
            .appointment
            .as_ref()
            .is_some_and(|one| one.is_within(builder.horizon.as_deref()));
        let (has_day, is_open) =
            (is_promised || customer.days.iter().next().is_some(), !done.contains(&given.id));
        let is_due = has_day && is_open;
        not_due += usize::from(is_open && !has_day);
        customer_ids.insert(given.id.clone(), is_due.then_some(id));
        if is_due {
            let depot = spec.depots.first().filter(|_| !customer.is_located);
            places.push(builder.place(depot.map_or(given.location, |depot| depot.location)));
            customers.push(customer);
            demands
                .extend(builder.dimensions.iter().map(|d| given.demand.get(d).unwrap_or_default()));
        }
    }

    let homes = builder.homes(&customers, &shifts);
    homes.iter().flatten().for_each(|home| shifts[home.index()].is_home = true);
    let (eligibility, profiles) = Eligibility::new(&customers, &spec.vehicles, &mut shifts);
    let site = |((customer, place), profile): ((&Customer, Place), u32)| Site {
        home: homes[customer.id.index()]
            .filter(|home| eligibility.routes(profile).contains(home.index())),
        window: customer.window,
        service: customer.service,
        unserved_cost: customer.unserved_cost.unwrap_or_default(),
        barred: eligibility.barred(profile),
        place,
        profile,
        priority: customer.priority,
    };
    let sites: Vec<_> = customers.iter().zip(places).zip(profiles).map(site).collect();
    let roads = Roads::new(&spec.travel, &builder.locations, spec.objective.distance_share);
    Ok(Inner {
        rules: Default::default(),
        features: features(spec, sites.iter().any(|site| site.home.is_some())),
        unserved_penalty: unserved_penalty(spec, &roads, &vehicle_types, &sites),
        proximity: Default::default(),
        name: spec.name.clone(),
        days: builder.horizon,
        dimensions: builder.dimensions,
        objective: spec.objective,
        roads,
        depots: spec.depots.clone(),
        vehicles: spec.vehicles.clone(),
        vehicle_types,
        shifts,
        sites,
        demands,
        customer_ids,
        not_due,
        stability: if spec.past.planned.is_empty() { Cost::ZERO } else { spec.objective.stability },
        completed,
        vehicle_ids: builder.vehicle_ids,
        eligibility,
        neighbors: Neighbors::new(customers.len()),
        customers,
    })
}

struct Builder<'a> {
    spec: &'a ProblemSpec,
    horizon: Option<Vec<Date>>,
    dimensions: Vec<Name>,
    vehicle_ids: HashMap<Name, usize>,
    places: Numbering<[u64; 2]>,
    locations: Vec<Location>,
}

impl<'a> Builder<'a> {
    fn new(spec: &'a ProblemSpec) -> Result<Self, InvalidProblem> {
        let horizon = match spec.days.as_ref().map(Days::listed) {
            Some(Ok(dates)) if dates.is_empty() => Err("there is no day to plan".to_owned()),
            horizon => horizon.transpose(),
        };
        let mut dimensions = Vec::new();
        for (dimension, _) in spec.vehicles.iter().flat_map(|vehicle| vehicle.capacity.iter()) {
            if !dimensions.contains(dimension) {
                dimensions.push(dimension.clone());
            }
        }
        Ok(Self {
            spec,
            horizon: horizon.map_err(|cause| invalid(Path::root().key("days"), cause))?,
            dimensions,
            vehicle_ids: spec.vehicles.iter().map(|v| v.id.clone()).zip(0..).collect(),
            places: Numbering::new(),
            locations: Vec::new(),
        })
    }

    fn place(&mut self, at: Location) -> Place {
        let key = match self.spec.travel {
            Travel::Euclidean(_) => [at.x, at.y].map(|c| c.unwrap_or_default().to_bits()),
            Travel::Haversine(_) => [at.lat, at.lon].map(|c| c.unwrap_or_default().to_bits()),
            Travel::Matrix { .. } => [at.index.unwrap_or_default() as u64, 0],
        };
        let number = self.places.number(key);
        if number == self.locations.len() {
            self.locations.push(at);
        }
        Place(number as u32 + 1)
    }

    fn days(&self, days: Option<&Days>) -> Bits {
        let Some(horizon) = &self.horizon else { return Bits::from_fn(1, |_| true) };
        let flags = days.and_then(|days| days.among(horizon).ok());
        Bits::from_fn(horizon.len(), |day| flags.as_ref().is_none_or(|flags| flags[day]))
    }

    fn vehicle_types(&mut self) -> Vec<VehicleType> {
        let spec = self.spec;
        let depots: HashMap<_, _> = spec.depots.iter().map(|d| (&d.id, d.location)).collect();
        let vehicle_type = |vehicle: &spec::Vehicle| {
            let start = vehicle.start.as_ref().unwrap_or(&spec.depots[0].id);
            let end = depots[vehicle.end.as_ref().unwrap_or(start)];
            let capacity =
                |dimension: &Name| vehicle.capacity.get(dimension).unwrap_or(Load::UNLIMITED);
            VehicleType {
                start: self.place(depots[start]),
                end: if vehicle.open_end { Place::NOWHERE } else { self.place(end) },
                hours: vehicle.shift.unwrap_or(Window::OPEN),
                max_duration: vehicle.max_duration.unwrap_or(Time::UNLIMITED),
                fixed_cost: vehicle.fixed_cost.unwrap_or(spec.objective.vehicle),
                capacity: self.dimensions.iter().map(capacity).collect(),
            }
        };
        spec.vehicles.iter().map(vehicle_type).collect()
    }

    fn shifts(&self, types: &[VehicleType]) -> Result<Vec<Shift>, InvalidProblem> {
        let mut shifts = Vec::new();
        for (index, (vehicle, vehicle_type)) in self.spec.vehicles.iter().zip(types).enumerate() {
            shifts.extend(self.days(vehicle.days.as_ref()).iter().map(|day| Shift {
                id: RouteId(0),
                vehicle: index,
                day,
                date: self.horizon.as_ref().map(|horizon| horizon[day]),
                vehicle_type: vehicle_type.clone(),
                is_home: false,
                bit: 0,
                type_index: 0,
                class: 0,
                next_in_class: None,
            }));
            if shifts.len() > limits::SHIFTS {
                let cause = format!("vehicles times days is over the limit of {}", limits::SHIFTS);
                return Err(invalid(Path::root().key("vehicles"), cause));
            }
        }
        shifts.sort_by_key(|shift| shift.day);
        shifts.iter_mut().zip(0..).for_each(|(shift, id)| shift.id = RouteId(id));
        Ok(shifts)
    }

    /// Each customer's route in the previous plan, if there is a stability cost and that shift still exists.
    fn homes(&self, customers: &[Customer], shifts: &[Shift]) -> Vec<Option<RouteId>> {
        let planned =
            self.spec.past.planned.iter().filter(|_| self.spec.objective.stability > Cost::ZERO);
        let planned: HashMap<_, _> =
            planned.map(|delivery| (&delivery.customer, delivery)).collect();
        let home = |customer: &Customer| {
            let delivery = planned.get(&customer.name)?;
            let wanted = (delivery.day, *self.vehicle_ids.get(delivery.vehicle.as_ref()?)?);
            shifts
                .binary_search_by_key(&wanted, |shift| (shift.date, shift.vehicle))
                .ok()
                .map(RouteId::new)
        };
        customers.iter().map(home).collect()
    }

    fn customer(
        &self,
        id: CustomerId,
        given: &spec::Customer,
        booking: Option<&Appointment>,
    ) -> Customer {
        let unserved_cost =
            given.unserved_cost.or(self.spec.objective.unserved.price().map(Cost::new));
        let named = booking.and_then(|booking| booking.vehicle.as_ref()).map(std::slice::from_ref);
        let vehicles = named.or(given.vehicles.as_deref()).map(|names| {
            let mut indices: Vec<_> =
                names.iter().filter_map(|name| self.vehicle_ids.get(name).copied()).collect();
            indices.sort_unstable();
            indices
        });
        let is_located = !self.spec.sets_aside(given);
        Customer {
            id,
            data: given.data.clone(),
            is_located,
            name: given.id.clone(),
            location: given.location,
            window: booking
                .and_then(|booking| booking.window)
                .or(given.window)
                .unwrap_or(Window::OPEN),
            service: given.service,
            requires: given.requires.clone(),
            unserved_cost,
            priority: match (booking, unserved_cost) {
                (Some(_), _) => Priority::Booked,
                (None, None) => Priority::Required,
                (None, Some(_)) => Priority::Optional,
            },
            vehicles: if is_located { vehicles } else { Some(Vec::new()) },
            appointment: booking.cloned().map(Box::new),
            days: match booking {
                Some(booking) => self.days(booking.day.map(|day| Days::dates([day])).as_ref()),
                None => self.days(given.days.as_ref()),
            },
        }
    }
}
