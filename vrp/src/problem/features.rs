//! Which parts of the model a problem uses.
//!
//! Each struct is taken apart field by field, so a new key does not compile until it is listed here. The exact
//! method then refuses it, until it lists the key as supported too.

use crate::spec::{Appointment, Customer, Depot, Objective, ProblemSpec, Rule, Vehicle};
use crate::{Cost, Time};

/// `is_moved` says whether some customer has a place in the last plan.
pub(super) fn features(spec: &ProblemSpec, is_moved: bool) -> Vec<&'static str> {
    // Names, places and `data` are in every problem, or bear on plans only through other keys.
    let ProblemSpec {
        version: _,
        name: _,
        travel: _,
        profiles: _,
        csv: _,
        past: _,
        may_group_by_points: _,
        has_sol_in_thousandths: _,
        days,
        depots,
        vehicles,
        customers,
        appointments,
        locks,
        objective,
        rules,
        extension,
    } = spec;
    let mut used = Vec::new();
    let mut note = |keys: &[(&'static str, bool)]| {
        for &(key, is_used) in keys {
            if is_used && !used.contains(&key) {
                used.push(key);
            }
        }
    };
    note(&[("days", days.is_some()), ("rules", !rules.is_empty()), ("locks", !locks.is_empty())]);
    extension.iter().flat_map(|own| &own.keys).for_each(|&key| note(&[(key, true)]));
    for Depot { id: _, location: _, data: _ } in depots {}
    for Vehicle {
        id: _,
        data: _,
        start,
        end,
        open_end,
        capacity,
        reload,
        skills,
        shift,
        max_duration,
        days,
        days_off,
        breaks,
        shifts,
        max_stops,
        max_distance,
        max_driving,
        profile,
        speed_factor,
        distance_cost,
        driving_cost,
        duration_cost,
        fixed_cost,
    } in vehicles
    {
        note(&[
            ("vehicles.start", start.is_some()),
            ("vehicles.end", end.is_some()),
            ("vehicles.open_end", *open_end),
            ("vehicles.capacity", capacity.iter().next().is_some()),
            ("vehicles.reload", reload.is_some()),
            ("vehicles.skills", !skills.is_empty()),
            ("vehicles.shift", shift.is_some()),
            ("vehicles.max_duration", max_duration.is_some()),
            ("vehicles.days", days.is_some()),
            ("vehicles.days_off", days_off.is_some()),
            ("vehicles.breaks", !breaks.is_empty()),
            ("vehicles.shifts", !shifts.is_empty()),
            ("vehicles.max_stops", max_stops.is_some()),
            ("vehicles.max_distance", max_distance.is_some()),
            ("vehicles.max_driving", max_driving.is_some()),
            ("vehicles.profile", profile.is_some()),
            ("vehicles.speed_factor", speed_factor.is_some()),
            ("vehicles.distance_cost", distance_cost.is_some()),
            ("vehicles.driving_cost", driving_cost.is_some()),
            ("vehicles.duration_cost", duration_cost.is_some()),
            ("vehicles.fixed_cost", fixed_cost.is_some()),
        ]);
    }
    for Customer {
        id: _,
        location: _,
        data: _,
        demand,
        pickup,
        deliver_to,
        release,
        service,
        setup,
        window,
        windows,
        priority,
        days,
        requires,
        vehicles,
        unserved_cost,
    } in customers
    {
        note(&[
            ("customers.demand", demand.iter().next().is_some()),
            ("customers.pickup", pickup.iter().next().is_some()),
            ("customers.deliver_to", deliver_to.is_some()),
            ("customers.release", release.is_some()),
            ("customers.service", *service > Time::ZERO),
            ("customers.window", window.is_some()),
            ("customers.windows", windows.is_some()),
            ("customers.setup", *setup > Time::ZERO),
            ("customers.priority", *priority > 0),
            ("customers.days", days.is_some()),
            ("customers.requires", !requires.is_empty()),
            ("customers.vehicles", vehicles.is_some()),
            ("customers.unserved_cost", unserved_cost.is_some()),
        ]);
    }
    for Appointment { customer: _, day: _, window: _, vehicle: _ } in appointments {
        note(&[("appointments", true)]);
    }
    let Objective {
        distance_share,
        waiting,
        lateness,
        shift_overtime,
        duration_overtime,
        unserved,
        vehicle,
        stability,
        fewest_vehicles,
        margin,
    } = *objective;
    note(&[
        ("objective.distance_share", distance_share > 0.0),
        ("fewest_vehicles", fewest_vehicles),
        ("objective.waiting", waiting > 0.0),
        ("objective.lateness", lateness != Rule::Hard),
        ("objective.shift_overtime", shift_overtime != Rule::Hard),
        ("objective.duration_overtime", duration_overtime != Rule::Hard),
        ("objective.unserved", unserved != Rule::Hard),
        ("objective.vehicle", vehicle > Cost::ZERO),
        ("margin", margin > Time::ZERO && !appointments.is_empty()),
        ("objective.stability", stability > Cost::ZERO && is_moved),
    ]);
    used
}
