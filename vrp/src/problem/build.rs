//! Turns a valid [`ProblemSpec`] into the form that the search reads.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use shakedown_framework::document::Path;

use super::calendar::Calendar;
use super::cargo::{Cargo, DepotId, Reloading};
use super::due::Due;
use super::eligibility::{Eligibility, Numbering};
use super::features::features;
use super::fleet::Depots;
use super::neighbors::Neighbors;
use super::opening_hours::OpeningHours;
use super::required::{Urgencies, route_premium, unserved_penalty};
use super::roads::Atlas;
use super::validate::invalid;
use super::{
    Bits, Customer, CustomerId, Inner, InvalidProblem, Place, RouteId, Shift, Site, Tier, fleet,
};
use crate::spec::{self, Appointment, Days, Location, Lock, Name, ProblemSpec, Travel, Window};
use crate::{Cost, Time};

pub(super) fn build(spec: &ProblemSpec) -> Result<Inner, InvalidProblem> {
    let mut builder = Builder::new(spec)?;
    let depots = builder.depots_of_vehicles();
    let due = Due::new(spec, builder.calendar.horizon.clone());
    let under_way: HashSet<_> = spec.past.under_way.iter().collect();
    let mut not_due = 0;
    let (mut customers, mut places, mut demands) = (Vec::new(), Vec::new(), Vec::new());
    let mut written = Vec::new();
    let mut customer_ids: HashMap<_, _> =
        spec.past.absent.iter().map(|id| (id.clone(), None)).collect();
    for given in &spec.customers {
        let id = CustomerId::new(customers.len());
        let mut customer = builder.customer(id, due.order(given), due.appointment(&given.id));
        let has_day = due.has_day(given, &customer);
        let is_open = !due.is_completed(&given.id);
        customer.is_due = has_day && is_open;
        not_due += usize::from(is_open && !has_day);
        let is_kept = customer.is_due || is_open && under_way.contains(&given.id);
        customer_ids.insert(given.id.clone(), is_kept.then_some(id));
        if is_kept {
            let depot = spec.depots.first().filter(|_| !customer.is_located);
            places.push(builder.place(depot.map_or(given.location, |depot| depot.location)));
            customers.push(customer);
            written.push(given);
            demands
                .extend(builder.dimensions.iter().map(|d| given.demand.get(d).unwrap_or_default()));
        }
    }

    let cargo = Cargo::new(
        spec,
        (&mut customers, &written),
        &customer_ids,
        |id| due.is_completed(id),
        (&builder.dimensions, &mut demands),
    );
    let urgencies = Urgencies::of(&customers);
    let mut sites = sites(&customers, &places, &depots, &urgencies);
    let mut atlas = Atlas::new(spec, &builder.locations);
    let has_scheduled_stops = sites.iter().any(Site::needs_scheduler);
    let needs = (has_scheduled_stops, cargo.has_releases);
    let mut vehicle_types =
        fleet::vehicle_types(spec, depots, &builder.dimensions, &mut atlas, needs);
    let route_premium = route_premium(spec, &vehicle_types, &sites);
    vehicle_types.iter_mut().for_each(|own| own.fixed_cost += route_premium);
    let mut shifts =
        fleet::shifts(spec, &builder.calendar, &vehicle_types, (&customers, cargo.has_releases))?;
    let homes = builder.homes(&customers, &shifts);
    homes.iter().flatten().for_each(|home| shifts[home.index()].is_home = true);
    let (eligibility, profiles) = Eligibility::new(&customers, &spec.vehicles, &mut shifts);
    sites.iter_mut().zip(homes).for_each(|(site, home)| site.home = home);
    eligibility.assign(&mut sites, profiles);
    let without_absent = |lock: &Lock| {
        let customers = lock.customers.iter().filter(|id| !spec.past.absent.contains(id));
        Lock { customers: customers.cloned().collect(), ..lock.clone() }
    };
    let (roads, all_roads) = (atlas.common(), || vehicle_types.iter().map(|own| &own.roads));
    Ok(Inner {
        rules: Default::default(),
        features: features(spec, sites.iter().any(|site| site.home.is_some())),
        unserved_penalty: unserved_penalty(
            spec,
            &shifts,
            &customers,
            &sites,
            urgencies.booked_weight,
        ),
        booked_weight: urgencies.booked_weight,
        strict_penalties: Default::default(),
        proximity: Default::default(),
        name: spec.name.clone(),
        days: builder.calendar.horizon,
        dimensions: builder.dimensions,
        objective: spec.objective,
        has_own_roads: all_roads().any(|own| *own != roads),
        has_slow_routes: spec.customers.iter().any(|one| one.windows.is_some())
            || spec.vehicles.iter().any(|one| {
                one.all_breaks().count() > 1 || one.all_breaks().any(|one| one.after.is_some())
            }),
        has_matrix: roads.is_matrix() || all_roads().any(|own| own.is_matrix()),
        roads,
        depots: spec.depots.clone(),
        vehicles: spec.vehicles.clone(),
        vehicle_types,
        shifts,
        sites,
        demands,
        cargo,
        route_premium,
        has_sol_in_thousandths: spec.has_sol_in_thousandths,
        customer_ids,
        not_due,
        stability: if spec.past.planned.is_empty() { Cost::ZERO } else { spec.objective.stability },
        completed: due.completed.clone(),
        failed: spec.past.failed.clone(),
        locks: spec.locks.iter().map(without_absent).collect(),
        situation: None,
        vehicle_ids: builder.vehicle_ids,
        eligibility,
        neighbors: Neighbors::new(customers.len()),
        customers,
    })
}

/// The customers' sites. The fields that depend on the shifts are filled in later.
fn sites(
    customers: &[Customer],
    places: &[Place],
    depots: &[Depots],
    urgencies: &Urgencies,
) -> Vec<Site> {
    let reloads =
        depots.iter().flat_map(|own| &own.reloading).flat_map(|own| &own.depots).map(|own| &own.1);
    let all = || places.iter().chain(depots.iter().map(|own| &own.start)).chain(reloads.clone());
    let mut counts = vec![0; all().map(|place| place.index() + 1).max().unwrap_or_default()];
    all().for_each(|place| counts[place.index()] += 1);
    let site = |(customer, &place): (&Customer, &Place)| {
        let shared_setup = if counts[place.index()] > 1 { customer.setup } else { Time::ZERO };
        Site {
            window: customer.window,
            service: customer.service + customer.setup - shared_setup,
            shared_setup: shared_setup.0 as u32,
            has_windows: customer.opening_hours.is_some(),
            urgency: urgencies.of_customer(customer),
            unserved_cost: customer.unserved_cost.unwrap_or_default(),
            place,
            tier: customer.tier,
            barred: 0,
            home: None,
            profile: 0,
        }
    };
    customers.iter().zip(places).map(site).collect()
}

struct Builder<'a> {
    spec: &'a ProblemSpec,
    calendar: Calendar<'a>,
    dimensions: Vec<Name>,
    vehicle_ids: HashMap<Name, usize>,
    /// Whether two locations are different places if they differ in `x` and `y`, `lat` and `lon`, and `index`.
    telling_keys: [bool; 3],
    places: Numbering<[Option<u64>; 5]>,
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
        // A setup is saved only at the very same location, whichever of its keys travel reads.
        let mut telling_keys = [spec.customers.iter().any(|one| one.setup > Time::ZERO); 3];
        for travel in spec.all_travel() {
            match travel {
                Travel::Euclidean(_) => telling_keys[0] = true,
                Travel::Haversine(_) => telling_keys[1] = true,
                Travel::Matrix { .. } => telling_keys[2] = true,
            }
        }
        Ok(Self {
            spec,
            calendar: Calendar::new(
                horizon.map_err(|cause| invalid(Path::root().key("days"), cause))?,
            ),
            dimensions,
            vehicle_ids: spec.vehicles.iter().map(|v| v.id.clone()).zip(0..).collect(),
            telling_keys,
            places: Numbering::new(),
            locations: Vec::new(),
        })
    }

    fn place(&mut self, at: Location) -> Place {
        let number = self.places.number(at.key(self.telling_keys));
        if number == self.locations.len() {
            self.locations.push(at);
        }
        Place(number as u32 + 1)
    }

    fn depots_of_vehicles(&mut self) -> Vec<Depots> {
        let spec = self.spec;
        let indices: HashMap<_, _> = spec.depots.iter().map(|depot| &depot.id).zip(0..).collect();
        let mut depot = |id: &Name| {
            (DepotId(indices[id]), self.place(spec.depots[indices[id] as usize].location))
        };
        let own = |vehicle: &spec::Vehicle| {
            let home = vehicle.start.as_ref().unwrap_or(&spec.depots[0].id);
            let start = depot(home).1;
            let end = if vehicle.open_end {
                Place::NOWHERE
            } else {
                depot(vehicle.end.as_ref().unwrap_or(home)).1
            };
            let reloading = vehicle.reload.as_ref().filter(|own| own.max != Some(0)).map(|own| {
                let depots = own
                    .depots
                    .as_deref()
                    .unwrap_or(std::slice::from_ref(home))
                    .iter()
                    .map(&mut depot)
                    .collect();
                Arc::new(Reloading { depots, time: own.time, max: own.max.unwrap_or(usize::MAX) })
            });
            Depots { start, end, reloading }
        };
        spec.vehicles.iter().map(own).collect()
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
        &mut self,
        id: CustomerId,
        given: &'a spec::Customer,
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
        let asked = match booking {
            Some(booking) => self.calendar.days(booking.day.map(|day| Days::dates([day])).as_ref()),
            None => self.calendar.days(given.days.as_ref()),
        };
        let (promised, count) = (booking.and_then(|booking| booking.window), self.calendar.len());
        let hours = given.windows.as_ref().filter(|_| promised.is_none()).map(|windows| {
            let windows = windows
                .iter()
                .map(|one| (one.window, one.days.as_ref().map(|days| self.calendar.shared(days))));
            OpeningHours::new(windows, count)
        });
        let is_located = !self.spec.sets_aside(given);
        Customer {
            id,
            data: given.data.clone(),
            is_located,
            name: given.id.clone(),
            location: given.location,
            window: promised
                .or(given.window)
                .or(hours.as_ref().map(OpeningHours::hull))
                .unwrap_or(Window::OPEN),
            service: given.service,
            setup: given.setup,
            requires: given.requires.clone(),
            unserved_cost,
            priority: if unserved_cost.is_none() { given.priority } else { 0 },
            tier: match (booking, unserved_cost) {
                (Some(_), _) => Tier::Booked,
                (None, None) => Tier::Required,
                (None, Some(_)) => Tier::Optional,
            },
            vehicles: if is_located { vehicles } else { Some(Vec::new()) },
            is_due: true,
            ties: Default::default(),
            absent_partner: None,
            appointment: booking.cloned().map(Box::new),
            asks_for_a_day: asked.len() > 0,
            days: match &hours {
                Some(hours) => Bits::from_fn(count, |day| {
                    asked.contains(day) && hours.on(day).next().is_some()
                }),
                None => asked,
            },
            opening_hours: hours.filter(|hours| !hours.is_one_window()),
        }
    }
}
