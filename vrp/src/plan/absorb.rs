//! Takes over the better routes of another plan.
//!
//! The routes in which two plans differ fall into groups that serve the same customers. Each group can be taken from
//! either plan, as far as there are vehicles. This is partition crossover (Whitley, Hains and Howe, 2009) on routes.

use std::collections::BTreeSet;
use std::iter;

use super::{Call, Plan};
use crate::{Cost, RouteId};

/// Routes of this plan, and those that serve their customers in the other.
#[derive(Default)]
struct Group {
    routes: [Vec<RouteId>; 2],
    /// How much less the other plan's routes cost than this plan's.
    gain: Cost,
}

impl Plan {
    pub(super) fn take_better_routes(&mut self, other: &Self) {
        if !self.problem.is_same(&other.problem) {
            return;
        }
        let (mut groups, mut rest) = (self.groups(other), Group::default());
        groups.sort_by_key(|group| -group.gain);
        for group in groups {
            if group.gain <= Cost::ZERO || !self.take(other, &group) {
                rest.gain += group.gain;
                rest.routes.iter_mut().zip(group.routes).for_each(|(all, own)| all.extend(own));
            }
        }
        // A group that gains may need the vehicles of some that lose.
        if rest.gain > Cost::ZERO {
            self.take(other, &rest);
        }
    }

    fn groups(&self, other: &Self) -> Vec<Group> {
        let (plans, mut seen, mut groups) = ([self, other], BTreeSet::new(), Vec::new());
        let changed = self.stamps.differing(&other.stamps).filter(|&route| other.may_change(route));
        for first in changed.flat_map(|route| [(0, route), (1, route)]) {
            let (mut group, mut open) = (Group::default(), Vec::new());
            open.extend(
                (!plans[first.0].stops(first.1).is_empty() && seen.insert(first)).then_some(first),
            );
            while let Some((side, route)) = open.pop() {
                let mut cost = plans[side].route_search_cost(route);
                for &stop in plans[side].stops(route) {
                    match plans[1 - side].position(stop) {
                        Some((theirs, _)) => open
                            .extend(seen.insert((1 - side, theirs)).then_some((1 - side, theirs))),
                        None => cost -= self.unserved_price(stop),
                    }
                }
                group.gain += if side == 0 { cost } else { -cost };
                group.routes[side].push(route);
            }
            let is_kept = group.routes[1].iter().all(|&route| !other.breaks_rule(route));
            groups.extend(
                (is_kept && group.routes.iter().any(|own| !own.is_empty())).then_some(group),
            );
        }
        groups
    }

    fn take(&mut self, other: &Self, group: &Group) -> bool {
        let new = group.routes[1].iter().map(|&route| (route, other.calls(route).collect()));
        self.replace_routes(&group.routes[0], new)
    }

    /// Empties the `old` routes, and puts each of the `new` on the route that comes with it or on one like it. Their
    /// stops must come from the old routes or the unserved. Does nothing, and returns `false`, if that is not allowed.
    pub(crate) fn replace_routes(
        &mut self,
        old: &[RouteId],
        new: impl Iterator<Item = (RouteId, Vec<Call>)>,
    ) -> bool {
        let (mut free, mut routes) =
            (BTreeSet::from_iter(old.iter().copied()), Vec::<(RouteId, Vec<Call>)>::new());
        let mut taken = BTreeSet::new();
        for (wanted, calls) in new {
            let shift = self.problem.shift(wanted);
            let empty = iter::successors(self.vacancies.first_empty(shift), |&route| {
                self.problem.shift(route).next_in_class
            });
            let mut all = [wanted].into_iter().chain(free.iter().copied()).chain(empty);
            let suits = |&route: &RouteId| {
                (free.contains(&route) || self.stops(route).is_empty() && !taken.contains(&route))
                    && self.may_change(route)
                    && self.problem.shift(route).is_like(shift)
            };
            let is_own = |stop| self.may_serve(stop);
            let Some(route) =
                all.find(suits).filter(|_| Call::stops(&calls).all(|(stop, _)| is_own(stop)))
            else {
                return false;
            };
            free.remove(&route);
            taken.insert(route);
            routes.push((route, calls));
        }
        routes.extend(free.into_iter().map(|route| (route, Vec::new())));
        old.iter().all(|&route| self.may_change(route))
            && self.set_calls(routes.iter().map(|(route, calls)| (*route, &calls[..]))).is_ok()
    }
}
