//! Who may serve whom, and which shifts are interchangeable.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Bits, Customer, RouteId, Shift, Site, Ties};
use crate::spec::Vehicle;

/// Numbers values in the order in which they are first seen.
pub(crate) struct Numbering<T>(HashMap<T, usize>);

impl<T: Eq + Hash> Numbering<T> {
    pub(crate) fn new() -> Self {
        Self(HashMap::new())
    }

    pub(crate) fn number(&mut self, value: T) -> usize {
        let next = self.0.len();
        *self.0.entry(value).or_insert(next)
    }

    fn into_values(self) -> Vec<T> {
        let mut all: Vec<_> = self.0.into_iter().collect();
        all.sort_unstable_by_key(|(_, number)| *number);
        all.into_iter().map(|(value, _)| value).collect()
    }
}

/// The routes that each profile is allowed on. A profile is a combination of required skills, named vehicles,
/// days and [ties](Ties) that some customer has.
pub(super) struct Eligibility {
    routes: Vec<Bits>,
    route_counts: Vec<usize>,
    barred: Vec<u64>,
    pub(super) bars_exactly: bool,
    /// The union of all shifts' bits.
    pub(super) all_bits: u64,
    pub(super) first_shifts: Bits,
}

impl Eligibility {
    /// Also returns each customer's profile, and fills in each shift's bit and class.
    pub(super) fn new(
        customers: &[Customer],
        vehicles: &[Vehicle],
        shifts: &mut [Shift],
    ) -> (Self, Vec<u32>) {
        let (mut needs, mut day_sets, mut pairs) =
            (Numbering::new(), Numbering::new(), Numbering::new());
        let profile = |customer: &'_ Customer| {
            let need = needs.number((customer.requires.clone(), customer.vehicles.clone()));
            pairs.number((need, day_sets.number(customer.days.clone()), customer.ties)) as u32
        };
        let profiles = customers.iter().map(profile).collect();
        let able = |(requires, named): (Vec<_>, Option<Vec<usize>>)| {
            Bits::from_fn(vehicles.len(), |vehicle| {
                named.as_ref().is_none_or(|named| named.binary_search(&vehicle).is_ok())
                    && requires.iter().all(|skill| vehicles[vehicle].skills.contains(skill))
            })
        };
        let fleets: Vec<_> = needs.into_values().into_iter().map(able).collect();
        let day_sets = day_sets.into_values();

        let groups = classify(shifts, &fleets, &day_sets);
        let allowed = |(fleet, days, ties): (usize, usize, Ties)| {
            Bits::from_fn(shifts.len(), |route| {
                let Shift { vehicle, day, gate, .. } = shifts[route];
                fleets[fleet].contains(vehicle) && day_sets[days].contains(day) && gate.admits(ties)
            })
        };
        let routes: Vec<_> = pairs.into_values().into_iter().map(allowed).collect();
        let barred = |routes: &Bits| {
            let others = shifts.iter().filter(|shift| !routes.contains(shift.id.index()));
            others.fold(0, |bits, shift| bits | shift.bit)
        };
        let barred = routes.iter().map(barred).collect();
        let first_shifts = link_classes(shifts);
        let all_bits = shifts.iter().fold(0, |bits, shift| bits | shift.bit);
        let route_counts = routes.iter().map(Bits::len).collect();
        (
            Self {
                routes,
                route_counts,
                barred,
                all_bits,
                bars_exactly: groups <= 64,
                first_shifts,
            },
            profiles,
        )
    }

    /// Puts shifts of different `kinds` into different classes. Without kinds, nothing changes.
    pub(super) fn split_classes(&mut self, shifts: &mut [Shift], kinds: &[usize]) {
        let mut classes = Numbering::new();
        shifts
            .iter_mut()
            .zip(kinds)
            .for_each(|(shift, kind)| shift.class = classes.number((shift.class, kind)));
        self.first_shifts = link_classes(shifts);
    }

    #[inline]
    pub(super) fn routes(&self, profile: u32) -> &Bits {
        &self.routes[profile as usize]
    }

    pub(super) fn route_count(&self, profile: u32) -> usize {
        self.route_counts[profile as usize]
    }

    /// Gives each site its profile, and clears its `home` if it is no longer allowed on that route.
    pub(super) fn assign(&self, sites: &mut [Site], profiles: Vec<u32>) {
        for (site, profile) in sites.iter_mut().zip(profiles) {
            (site.profile, site.barred) = (profile, self.barred[profile as usize]);
            site.home.take_if(|home| !self.routes(profile).contains(home.index()));
        }
    }
}

/// Sorts shifts into groups that may serve the same customers, and splits those into classes with the same
/// vehicle type. Returns the number of groups.
fn classify(shifts: &mut [Shift], fleets: &[Bits], day_sets: &[Bits]) -> usize {
    let kinds = |sets: &[Bits], count: Option<usize>| {
        let mut kinds = Numbering::new();
        let kind = |item| kinds.number(Bits::from_fn(sets.len(), |set| sets[set].contains(item)));
        (0..count.map_or(0, |last| last + 1)).map(kind).collect::<Vec<_>>()
    };
    let vehicle_kinds = kinds(fleets, shifts.iter().map(Shift::vehicle).max());
    let day_kinds = kinds(day_sets, shifts.iter().map(Shift::day).max());
    let (mut groups, mut types, mut classes) =
        (Numbering::new(), Numbering::new(), Numbering::new());
    for shift in shifts.iter_mut() {
        let group = groups.number((vehicle_kinds[shift.vehicle], day_kinds[shift.day], shift.gate));
        shift.bit = 1 << (group % 64);
        shift.type_index = types.number(shift.vehicle_type.clone()) as u32;
        shift.class = classes.number((group, shift.type_index, shift.is_home.then_some(shift.id)));
    }
    groups.0.len()
}

/// Points each shift at the next of its class, and returns the first shift of each class.
fn link_classes(shifts: &mut [Shift]) -> Bits {
    let mut next: Vec<Option<RouteId>> = vec![None; shifts.len()];
    for shift in shifts.iter_mut().rev() {
        shift.next_in_class = next[shift.class].replace(shift.id);
    }
    Bits::from_fn(shifts.len(), |route| next[shifts[route].class] == Some(RouteId::new(route)))
}
