//! Confines a plan to some routes that lie near one another, to be searched as if they were the whole problem.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use shakedown_framework::{Coverage, Random};

use super::Plan;
use super::part::{Part, PartKind};
use super::stamp::Stamp;
use crate::problem::Bits;
use crate::{CustomerId, RouteId};

/// A cluster has at least this many routes, unless that would make it [`MAX_EXCESS`] times too large.
const MIN_ROUTES: usize = 3;
const MAX_EXCESS: usize = 8;
/// A route's closeness to a cluster is raised at random by up to this share of it, so that clusters vary.
const NOISE: f64 = 1.0;
/// About how many links from one route's stops to their neighbors are followed.
const LINKS: usize = 1500;
/// An unserved customer belongs to a subproblem if it is among so many neighbors of one of its stops.
const NEAR_UNSERVED: usize = 10;

impl Plan {
    /// The used routes that the search is about: those of a subproblem, or else all.
    #[inline]
    pub(crate) fn searched_routes(&self) -> impl Iterator<Item = RouteId> + Clone {
        let used = self.vacancies.used();
        used.common(Part::searched(&self.part, used)).map(RouteId::new)
    }

    #[inline]
    pub(crate) fn searched_route_count(&self) -> usize {
        match self.part.as_deref().map(|part| &part.kind) {
            Some(PartKind::Subproblem { other_routes }) => {
                self.used_route_count().saturating_sub(*other_routes)
            }
            _ => self.used_route_count(),
        }
    }

    /// The customers that this thread may move or serve.
    pub(crate) fn own_customers(&self) -> impl ExactSizeIterator<Item = CustomerId> + Clone {
        (0..self.own_count()).map(|index| self.own_customer(index))
    }

    /// A customer chosen uniformly at random, served or not, from those that this thread [may move or
    /// serve](Self::may_change). `None` if there are none.
    #[inline]
    pub fn random_customer(&self, random: &mut Random) -> Option<CustomerId> {
        (self.own_count() > 0).then(|| self.own_customer(random.below(self.own_count())))
    }

    #[inline]
    fn own_count(&self) -> usize {
        self.part.as_ref().map_or(self.spots.len(), |part| part.customers.len())
    }

    #[inline]
    fn own_customer(&self, index: usize) -> CustomerId {
        self.part.as_ref().map_or(CustomerId::new(index), |part| part.customers[index])
    }

    /// Confines the plan to a cluster of routes with about `size` stops, the unserved customers near them, and
    /// the empty routes.
    pub(super) fn confine_to_cluster(
        &mut self,
        size: usize,
        coverage: &mut Coverage,
        random: &mut Random,
    ) {
        let (problem, count) = (&self.problem, self.own_count());
        if 4 * count <= 5 * size {
            return;
        }
        let centre = self.own_customer(if self.part.is_some() {
            random.below(count)
        } else {
            coverage.centre(count, random)
        });
        let is_free = |stop: CustomerId| {
            coverage.is_taken(centre.index()) || !coverage.is_taken(stop.index())
        };
        let cluster = self.cluster(centre, size, |route| is_free(self.stops(route)[0]), random);
        let mut customers: Vec<_> =
            cluster.iter().flat_map(|&route| self.stops(route)).copied().collect();

        let mut foreign = Bits::empty(self.spots.len());
        self.unserved().iter().for_each(|customer| foreign.set(customer.index(), true));
        let stops = customers.clone();
        let near =
            stops.iter().flat_map(|&stop| problem.neighbors(stop).iter().take(NEAR_UNSERVED));
        for &one in [&centre]
            .into_iter()
            .chain(near)
            .chain(problem.neighbors(centre))
            .take_while(|_| !self.unserved().is_empty())
        {
            if foreign.contains(one.index())
                && self.may_serve(one)
                && customers.len() < stops.len() + size
            {
                customers.extend(
                    problem.with_partner(one).inspect(|one| foreign.set(one.index(), false)),
                );
            }
        }
        customers.iter().for_each(|customer| coverage.take(customer.index()));
        self.confine_to(&cluster, customers, foreign);
    }

    /// Confines the plan to the routes that `parent` does not have, the unserved customers and the empty
    /// routes. Does nothing if those routes are too few for a search.
    pub(crate) fn confine_to_changes(&mut self, parent: &Self) {
        let is_new = |&route: &RouteId| {
            let stops = self.stops(route);
            self.may_change(route)
                && parent.position(stops[0]).is_none_or(|(own, _)| parent.stops(own) != stops)
        };
        let changed: Vec<_> = self.searched_routes().filter(is_new).collect();
        if changed.len() >= MIN_ROUTES {
            let stops = changed.iter().flat_map(|&route| self.stops(route));
            let customers = stops
                .chain(self.unserved().iter().filter(|&&one| self.may_serve(one)))
                .copied()
                .collect();
            let foreign = self
                .part
                .as_ref()
                .map_or_else(|| Bits::empty(self.spots.len()), |part| part.foreign.clone());
            self.confine_to(&changed, customers, foreign);
        }
    }

    fn confine_to(&mut self, used: &[RouteId], customers: Vec<CustomerId>, foreign: Bits) {
        let mut routes = Bits::from_fn(self.problem.shifts().len(), |route| {
            !self.vacancies.used().contains(route) && self.may_change(RouteId::new(route))
        });
        used.iter().for_each(|route| routes.set(route.index(), true));
        let kind = PartKind::Subproblem { other_routes: self.used_route_count() - used.len() };
        self.part = Some(Arc::new(Part { routes, foreign, customers, kind }));
        // Drafts and copies reprice only the routes of the current subproblem. A new stamp makes them do so for
        // this one.
        self.penalties_stamp = Stamp::next();
    }

    pub(super) fn lift_confinement(&mut self) {
        self.has_strayed = false;
        if self.part.take().is_some_and(|part| matches!(part.kind, PartKind::Subproblem { .. })) {
            self.update_costs();
        }
    }

    /// Used routes around `centre` with about `size` stops in all, of those that this thread may change and
    /// that are wanted. The route added next is the one whose stops are most often neighbors of the stops so
    /// far.
    pub(crate) fn cluster(
        &self,
        centre: CustomerId,
        size: usize,
        is_wanted: impl Fn(RouteId) -> bool,
        random: &mut Random,
    ) -> Vec<RouteId> {
        let (mut cluster, mut closeness, mut stops) =
            (Vec::new(), BTreeMap::<RouteId, f64>::new(), 0);
        let link = |from: &[CustomerId], closeness: &mut BTreeMap<_, _>| {
            for &stop in from {
                let near = self.problem.neighbors(stop).iter().take((LINKS / from.len()).max(8));
                for (route, rank) in
                    near.zip(4..).filter_map(|(&other, rank)| Some((self.position(other)?.0, rank)))
                {
                    *closeness.entry(route).or_default() += 1.0 / f64::from(rank);
                }
            }
        };
        link(&[centre], &mut closeness);
        let mut taken = BTreeSet::new();
        let mut next = self.position(centre).map(|(route, _)| route);
        loop {
            let is_open = |route: &RouteId| {
                self.may_change(*route) && !taken.contains(route) && is_wanted(*route)
            };
            closeness.retain(|route, _| is_open(route));
            let score = |(&route, links): (&RouteId, &f64)| {
                (
                    links * (1.0 + NOISE * random.unit()) / (self.stops(route).len() as f64).sqrt(),
                    route,
                )
            };
            let closest = || closeness.iter().map(score).max_by(|a, b| a.0.total_cmp(&b.0));
            let route = next.take().or_else(|| closest().map(|own| own.1));
            let Some(route) = route.or_else(|| {
                (0..MIN_ROUTES).filter_map(|_| self.random_route(random)).find(is_open)
            }) else {
                break;
            };
            let length = self.stops(route).len();
            let limit = if cluster.len() < MIN_ROUTES { MAX_EXCESS * size } else { size };
            if stops + length / 2 > limit && !cluster.is_empty() {
                break;
            }
            cluster.push(route);
            taken.insert(route);
            stops += length;
            link(self.stops(route), &mut closeness);
        }
        cluster
    }
}
