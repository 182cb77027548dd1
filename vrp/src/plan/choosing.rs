//! Routes and segments for an operator to work on.

use std::ops::Range;

use shakedown_framework::Random;

use super::Plan;
use crate::RouteId;

impl Plan {
    /// The routes of `route`'s day, itself included, or with `across_days` those of every day. Of consecutive
    /// empty routes that are interchangeable, only the first is given.
    pub fn peers(
        &self,
        route: RouteId,
        across_days: bool,
    ) -> impl Iterator<Item = RouteId> + Clone {
        let (shifts, day) = (self.problem.shifts(), self.problem.shift(route).day());
        let until = |day| shifts.partition_point(|shift| shift.day() < day);
        let shifts = if across_days { shifts } else { &shifts[until(day)..until(day + 1)] };
        let mut last_empty = None;
        shifts.iter().filter(|shift| self.may_change(shift.route())).filter_map(move |shift| {
            let is_new = !self.stops(shift.route()).is_empty()
                || last_empty.replace(shift.class) != Some(shift.class);
            is_new.then_some(shift.route())
        })
    }

    /// The [peers](Self::peers) of `route`, without itself.
    pub fn partners(
        &self,
        route: RouteId,
        across_days: bool,
    ) -> impl Iterator<Item = RouteId> + Clone {
        self.peers(route, across_days).filter(move |&other| other != route)
    }

    /// A route that has stops, chosen uniformly at random.
    pub fn random_route(&self, random: &mut Random) -> Option<RouteId> {
        let used = self.vacancies.used();
        let (own, count) = match &self.part {
            Some(part) => (&part.routes, used.count_common(&part.routes)),
            None => (used, self.used_route_count()),
        };
        used.nth_common(own, random.below(count)).map(RouteId::new)
    }

    /// Puts up to `count` random routes of one day, or with `across_days` of any, into `routes`.
    /// All have stops.
    pub fn random_routes(
        &self,
        count: usize,
        across_days: bool,
        random: &mut Random,
        routes: &mut Vec<RouteId>,
    ) {
        routes.clear();
        if let Some(any) = self.random_route(random) {
            routes.extend(
                self.peers(any, across_days).filter(|&route| !self.stops(route).is_empty()),
            );
            random.shuffle(routes);
            routes.truncate(count);
        }
    }

    /// The positions of a segment of 1 to `max_length` stops, chosen uniformly from all such segments of the
    /// route. It is empty only if the route is.
    pub fn random_segment(
        &self,
        route: RouteId,
        max_length: usize,
        random: &mut Random,
    ) -> Range<usize> {
        let stops = self.stops(route).len();
        loop {
            let (start, length) = (random.below(stops), random.between(1, max_length.min(stops)));
            if start + length <= stops || stops == 0 {
                return start..stops.min(start + length);
            }
        }
    }
}
