//! The quickest ways through a matrix, which may lead by other customers.

use super::{Legs, Place, Problem, Roads, with_legs};
use crate::Time;

impl Problem {
    /// The least time between a depot and each of the `places`, by way of any customers and reloads (Dijkstra, 1959).
    /// With `is_goal` the ways lead to the depot, and else from it.
    pub(crate) fn quickest_ways(
        &self,
        roads: &Roads,
        places: usize,
        depot: Place,
        is_goal: bool,
    ) -> Vec<Option<Time>> {
        let mut services = vec![None; places];
        for site in self.sites() {
            let least = &mut services[site.place.index()];
            *least = Some(least.map_or(site.service, |other: Time| other.min(site.service)));
        }
        let reloads = self
            .shift_of_each_type()
            .flat_map(|shift| &shift.vehicle_type.reloading)
            .flat_map(|own| &own.depots);
        reloads.for_each(|(_, place)| services[place.index()] = Some(Time::ZERO));
        let mut open: Vec<_> =
            (0..places as u32).map(Place).filter(|p| services[p.index()].is_some()).collect();
        let (mut times, mut reached) = (vec![Time::UNLIMITED; places], Some((depot, Time::ZERO)));
        while let Some((here, time)) = reached {
            with_legs!(roads, here, |legs| {
                for &place in &open {
                    let leg = if is_goal { legs.back_from(place) } else { legs.to(place) }.road();
                    leg.inspect(|leg| {
                        times[place.index()] = times[place.index()].min(time + leg.time())
                    });
                }
            });
            let onward =
                |place: Place| times[place.index()] + services[place.index()].unwrap_or_default();
            let nearest = (0..open.len()).min_by_key(|&index| onward(open[index]));
            reached =
                nearest.map(|index| open.swap_remove(index)).map(|place| (place, onward(place)));
            reached = reached.filter(|&(_, time)| time < Time::UNLIMITED);
        }
        times.into_iter().map(|time| (time < Time::UNLIMITED).then_some(time)).collect()
    }
}
