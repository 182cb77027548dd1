//! Checks what is asked of a day that is under way, and puts the past into a route's report.

use super::Checker;
use super::trips::Aboard;
use crate::evaluation::{Rest, Timetable, loads};
use crate::problem::{Errand, Past};
use crate::report::{Tour, ties};
use crate::spec::Loads;
use crate::today::Halt;
use crate::{Load, TakenReload};

impl Checker<'_> {
    /// Checks that the vehicle is in service and can get the goods, and what it has done so far.
    pub(super) fn goods(&mut self, tour: &Tour, Rest { shift, stops }: Rest) {
        let (problem, route, vehicle) = (self.problem, shift.route(), &shift.vehicle_type);
        if let Some(cause) = ties::why_over(problem, route).filter(|_| !stops.customers.is_empty())
        {
            self.violation("off", tour, format_args!("it has further stops, but {cause}"));
        }
        let (whole, skills) = (problem.whole(), &problem.vehicles()[shift.vehicle()].skills);
        for customer in
            problem.past(route).iter().flat_map(|past| &past.stops).map(|own| whole.customer(own.0))
        {
            let name = customer.name();
            for skill in customer.requires().iter().filter(|skill| !skills.contains(skill)) {
                self.violation("skills", tour, format_args!("{name} needs the skill {skill}"));
            }
            if customer
                .vehicles
                .as_ref()
                .is_some_and(|named| !named.is_empty() && !named.contains(&shift.vehicle()))
            {
                self.violation(
                    "vehicles",
                    tour,
                    format_args!("{name} does not allow this vehicle"),
                );
            }
        }
        let begun = problem.past(route).iter().flat_map(|past| &past.loads).collect::<Vec<_>>();
        for (index, (dimension, &limit)) in
            problem.dimensions().iter().zip(shift.capacity()).enumerate()
        {
            if let Some(peak) =
                begun.iter().map(|load| load[index]).max().filter(|&peak| peak > limit)
            {
                self.violation("capacity", tour, format_args!("by the visits that have begun, {dimension} {peak} is over the capacity of {limit}"));
            }
        }
        for (index, trip) in stops.trips(vehicle).enumerate() {
            for customer in trip.stops.iter().map(|&stop| problem.customer(stop)) {
                let name = customer.name();
                if let Some(cause) = ties::why_no_goods(problem, route, customer) {
                    self.violation("goods", tour, format_args!("{name} cannot be served: {cause}"));
                } else if index > 0
                    && vehicle.resumption.is_some()
                    && loads::is_collected(problem, customer.id())
                {
                    self.violation(
                        "shipment",
                        tour,
                        format_args!("it reloads on the way to {name}"),
                    );
                }
            }
        }
        let Some((past, terms)) =
            problem.past(route).zip(stops.reload_first(vehicle).and(vehicle.reloading.as_ref()))
        else {
            return;
        };
        // A plan can name a reload only as the first after a stop.
        if past.stops.last().is_some_and(|last| last.1.is_none())
            && !self.reloading.contains(&tour.vehicle)
        {
            self.violation(
                "goods",
                tour,
                "it has to reload before its next stop, for goods that are at the depot or to make room",
            );
        }
        if stops.trips(vehicle).count() > terms.max.saturating_add(1) {
            self.violation("reload", tour, "it reloads more often than its `max`");
        }
    }
}

/// Puts the loads of `past` in front of those in `aboard`, which so far covers only the rest of the route. Returns the
/// detours: the halts that are neither among its stops nor among the `listed` reloads.
pub(super) fn put_in_front(
    past: &Past,
    rest: Rest,
    listed: &[TakenReload],
    aboard: &mut Aboard,
) -> Vec<Halt> {
    let problem = rest.stops.problem;
    let named = |loads: &[Load]| {
        Loads::from_pairs(problem.dimensions().iter().cloned().zip(loads.iter().copied()))
    };
    let Aboard { trips, stops } = std::mem::take(aboard);
    let (mut trips, mut stops) = (trips.into_iter().skip(1), stops.into_iter());
    let (mut begun, mut listed) =
        (past.passages.iter().zip(&past.loads[1..]), listed.iter().peekable());
    let mut detours = Vec::new();
    aboard.trips.push(named(&past.loads[0]));
    rest.for_each_passage(&Timetable::new(&rest.shift.vehicle_type, rest.stops), |passage| {
        let load =
            begun.next().filter(|own| own.0.errand == passage.errand).map(|own| named(own.1));
        let halt = passage.to_halt(problem.whole());
        match passage.errand {
            Errand::Visit(_) => {
                aboard.stops.extend(load.or_else(|| stops.next()).filter(|_| problem.has_cargo()))
            }
            Errand::Reload(_) => {
                let load = load.or_else(|| trips.next());
                match listed.next_if(|own| own.start == passage.start) {
                    Some(_) => aboard.trips.extend(load),
                    None => detours.push(Halt { load, ..halt }),
                }
            }
            Errand::Failed(_) | Errand::Depot(_) => detours.push(halt),
        }
    });
    detours
}
