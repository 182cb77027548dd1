//! Which goods each vehicle has on board, and the stops that it therefore cannot make.

use std::collections::{HashMap, HashSet};

use super::course::Course;
use crate::problem::{Role, Whereabouts};
use crate::spec::{Loads, Name, ProblemSpec};
use crate::today::{Halt, HaltKind, Log};
use crate::{Customer, Itinerary, Load, TakenBreak, Time};

fn is_reload(halt: &Halt) -> bool {
    halt.kind == HaltKind::Reload
}

fn reloads(halts: &[Halt]) -> usize {
    halts.iter().filter(|halt| is_reload(halt)).count()
}

impl Course<'_> {
    /// The log of a vehicle that has made these first `halts` of the journey.
    pub(super) fn log_up_to(
        &self,
        mut halts: Vec<Halt>,
        breaks: Vec<TakenBreak>,
        free: Time,
    ) -> Log {
        let (whole, mut load, aboard) =
            (self.crew.whole, self.journey.load.clone(), self.aboard(&halts));
        let reloaded = halts.iter_mut().filter(|halt| is_reload(halt));
        let loads =
            [&mut load].into_iter().chain(reloaded.map(|halt| halt.load.get_or_insert_default()));
        // A trip that is in the last log already has its load. For a later one, the larger of the plan's load and the sum of
        // the demands counts, since the plan's includes orders that were cancelled after loading.
        let known = self.log.as_ref().map_or(0, |log| 1 + reloads(&log.halts));
        for (trip, load) in self.journey.halts.split(is_reload).zip(loads).skip(known) {
            let orders: HashSet<_> =
                trip.iter().filter_map(|halt| Some(self.crew.customer(halt)?.id())).collect();
            let amount = |(dimension, name): (usize, &Name)| {
                let sum: Load = orders.iter().map(|&one| whole.demand(one)[dimension]).sum();
                (name.clone(), sum.max(load.get(name).unwrap_or_default()))
            };
            *load = Loads::from_pairs(whole.dimensions().iter().enumerate().map(amount));
        }
        Log {
            vehicle: self.vehicle().clone(),
            start: self.journey.start,
            load,
            free,
            aboard,
            breaks,
            halts,
            reloads_next: None,
        }
    }

    /// The orders whose goods are on board after these first `halts`. A trip has the goods of the stops that were planned
    /// for it when it was loaded, whatever has been added to it or taken from it since.
    fn aboard(&self, halts: &[Halt]) -> Vec<Name> {
        let (whole, number) = (self.crew.whole, reloads(halts));
        let has_goods = |one: &Customer| whole.goods(one.id()).whereabouts != Whereabouts::Nowhere;
        let loaded =
            |halt: &&Halt| halt.is_at_customer() && self.crew.customer(halt).is_none_or(has_goods);
        let receiver = |halt: &Halt| match whole.goods(self.crew.customer(halt)?.id()).role {
            Role::SendsTo(receiver) if halt.kind == HaltKind::Visit => {
                Some(whole.customer(receiver))
            }
            _ => None,
        };
        let visits = |halts: &[Halt]| -> HashSet<Name> {
            halts
                .iter()
                .filter(|halt| halt.kind == HaltKind::Visit)
                .map(|halt| halt.at.clone())
                .collect()
        };
        let (served, trip) = (visits(halts), halts.rsplit(is_reload).next().unwrap_or_default());
        let earlier = self.log.as_ref().filter(|log| reloads(&log.halts) == number);
        let mut orders: Vec<&Name> = Vec::new();
        if let Some(log) = earlier {
            // A visit that the last log counted as made may since have been reported as failed.
            let undone = log
                .halts
                .iter()
                .filter(|halt| halt.kind == HaltKind::Visit && !served.contains(&halt.at));
            let not_collected = undone.clone().filter_map(receiver).filter(|one| !has_goods(one));
            let not_collected: Vec<_> = not_collected.map(Customer::name).collect();
            orders.extend(log.aboard.iter().filter(|name| !not_collected.contains(name)));
            orders.extend(undone.filter(loaded).map(|halt| &halt.at));
        } else {
            let planned = self.journey.halts.split(is_reload).nth(number).unwrap_or_default();
            orders.extend(planned.iter().filter(loaded).map(|halt| &halt.at));
        }
        let known = earlier.map(|log| visits(&log.halts)).unwrap_or_default();
        orders.extend(
            trip.iter()
                .filter(|halt| !known.contains(&halt.at))
                .filter_map(receiver)
                .map(Customer::name),
        );
        let mut seen = HashSet::new();
        orders
            .into_iter()
            .filter(|name| !served.contains(*name) && seen.insert(*name))
            .cloned()
            .collect()
    }
}

impl Itinerary {
    /// The stops of the day under way whose vehicles are off or lack their goods. Only an edit gives such stops, and the
    /// passing of their times does not make them done.
    pub(in crate::horizon) fn impossible_stops(&self, spec: &ProblemSpec) -> HashSet<Name> {
        let Some(today) = &self.today else { return HashSet::new() };
        let with_goods: HashSet<_> =
            spec.customers.iter().filter(|one| one.has_goods()).map(|one| &one.id).collect();
        let holders =
            today.logs.iter().flat_map(|log| log.aboard.iter().map(|order| (order, &log.vehicle)));
        let (holders, mut impossible): (HashMap<_, _>, _) = (holders.collect(), HashSet::new());
        for tour in self.routes.iter().filter(|tour| tour.day == today.day) {
            let log = today.log_of(&tour.vehicle);
            let begun: HashSet<_> = log.iter().flat_map(|log| log.visits()).collect();
            let lacks_goods = |stop: &Name| match (holders.get(stop), log) {
                (Some(&holder), _) => *holder != tour.vehicle,
                (None, None) => false,
                (None, Some(log)) => {
                    let is_reloaded = tour.journey().map_or(!tour.reloads.is_empty(), |journey| {
                        let mut before = journey
                            .halts
                            .iter()
                            .take_while(|halt| halt.kind != HaltKind::Visit || halt.at != *stop);
                        before.any(|halt| is_reload(halt) && halt.start >= log.free)
                    });
                    with_goods.contains(stop) && !is_reloaded
                }
            };
            let (is_off, open) = (
                today.off.contains(&tour.vehicle),
                tour.stops.iter().filter(|stop| !begun.contains(stop)),
            );
            impossible.extend(open.filter(|stop| is_off || lacks_goods(stop)).cloned());
        }
        impossible
    }

    /// Drops the record of a day that is over, and takes the stops that could not be made off that day's routes.
    pub(in crate::horizon) fn close_day(&mut self, spec: &ProblemSpec) {
        let (impossible, day) =
            (self.impossible_stops(spec), self.today.take().and_then(|today| today.day));
        for tour in self.routes.iter_mut().filter(|tour| tour.day == day) {
            let own: Vec<_> =
                tour.stops.iter().filter(|stop| impossible.contains(*stop)).cloned().collect();
            own.iter().for_each(|stop| tour.take_off(stop));
        }
    }
}
