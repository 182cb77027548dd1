//! Splits a plan among threads by region, and puts it together again.

use std::sync::Arc;

use shakedown_framework::Random;

use super::Plan;
use super::stamp::Stamps;
use crate::problem::{Bits, Place};
use crate::{CustomerId, RouteId};

/// A plan is worth two parts from this many routes on, and one more part for each further such number.
const ROUTES_PER_PART: usize = 16;

/// How many threads can share a plan of this many routes. In smaller parts, too many of a customer's possible
/// places belong to other threads, and a further thread gains more by searching a plan of its own.
pub(super) fn worthwhile_parts(routes: usize) -> usize {
    (2 * routes / ROUTES_PER_PART).min(1 + routes / ROUTES_PER_PART)
}

/// What one thread may change.
pub(super) struct Part {
    pub(super) routes: Bits,
    /// The unserved customers that belong to other threads, which this one may not serve.
    pub(super) foreign: Bits,
    /// The customers on its routes, and the unserved ones that it may serve.
    pub(super) customers: Vec<CustomerId>,
    pub(super) kind: PartKind,
}

pub(super) enum PartKind {
    /// One of several that make up the plan for a few milliseconds, with the plan's stamps when it was divided.
    Share(Arc<Stamps>),
    /// A part that is searched as if it were the whole problem. `other_routes` counts the used routes outside
    /// it.
    Subproblem { other_routes: usize },
}

impl Part {
    /// The routes of a subproblem, or else `all`.
    #[inline]
    pub(super) fn searched<'a>(part: &'a Option<Arc<Self>>, all: &'a Bits) -> &'a Bits {
        match part.as_deref() {
            Some(Self { routes, kind: PartKind::Subproblem { .. }, .. }) => routes,
            _ => all,
        }
    }
}

/// What has to be given to exactly one part.
#[derive(Clone, Copy)]
enum Member {
    UsedRoute(RouteId),
    Unserved(CustomerId),
}

/// A [`Member`], with the data that assigns it to a region.
struct Item {
    member: Member,
    /// Its number of customers.
    weight: usize,
    /// Three places along the route, or the customer's place three times.
    places: [Place; 3],
    /// Its travel cost from the first pole of the current cut, less that from the second.
    key: i64,
}

impl Plan {
    /// Whether this thread may change a route.
    ///
    /// On several threads, each has a part of the plan for a few milliseconds at a time.
    /// [`price`](Self::price), the searches for insertions and the methods that choose routes stay within
    /// that part, so few operators need to ask. A candidate that has changed another part is discarded.
    #[inline]
    pub fn may_change(&self, route: RouteId) -> bool {
        self.part.as_ref().is_none_or(|part| part.routes.contains(route.index()))
    }

    /// Whether this thread may serve an unserved customer. See [`may_change`](Self::may_change).
    #[inline]
    pub fn may_serve(&self, customer: CustomerId) -> bool {
        self.part.as_ref().is_none_or(|part| !part.foreign.contains(customer.index()))
    }

    #[inline]
    pub(super) fn has_part_of(&self, other: &Self) -> bool {
        self.part.as_ref().map(Arc::as_ptr) == other.part.as_ref().map(Arc::as_ptr)
    }

    pub(super) fn split_into(&self, plans: &mut [Self], random: &mut Random) {
        if plans.is_empty() {
            return;
        }
        let origin = Arc::new(self.stamps.clone());
        let (problem, mut items) = (&self.problem, Vec::new());
        let place = |customer| problem.site(customer).place;
        items.extend(self.used_routes().map(|route| {
            let stops = self.stops(route);
            let places = [1, 3, 5].map(|sixth| place(stops[stops.len() * sixth / 6]));
            Item { member: Member::UsedRoute(route), weight: stops.len(), places, key: 0 }
        }));
        let unserved = |&one: &_| Item {
            member: Member::Unserved(one),
            weight: 1,
            places: [place(one); 3],
            key: 0,
        };
        // A shipment goes to the part of its sender.
        let leaders = self.unserved().iter().filter(|&&one| problem.leader(one) == one);
        items.extend(leaders.map(unserved));
        let mut groups = Vec::new();
        self.bisect(&mut items, plans.len(), random, &mut groups);

        // Only the first empty route of a class is ever offered, so all its empty routes go to one part.
        let classes = problem.first_shifts().len();
        let owners: Vec<_> = (0..classes).map(|_| random.below(plans.len())).collect();
        for (number, (plan, group)) in plans.iter_mut().zip(groups).enumerate() {
            let mut routes = Bits::from_fn(problem.shifts().len(), |route| {
                !self.vacancies.used().contains(route)
                    && owners[problem.shifts()[route].class] == number
            });
            let mut foreign = Bits::empty(self.spots.len());
            self.unserved().iter().for_each(|customer| foreign.set(customer.index(), true));
            let mut customers = Vec::with_capacity(group.iter().map(|item| item.weight).sum());
            for item in group {
                match item.member {
                    Member::UsedRoute(route) => {
                        routes.set(route.index(), true);
                        customers.extend_from_slice(self.stops(route));
                    }
                    Member::Unserved(leader) => customers.extend(
                        problem.with_partner(leader).inspect(|one| foreign.set(one.index(), false)),
                    ),
                }
            }
            plan.catch_up(self);
            plan.part = Some(Arc::new(Part {
                routes,
                foreign,
                customers,
                kind: PartKind::Share(origin.clone()),
            }));
        }
    }

    /// Cuts `items` into `count` groups of about equal weight, by which of two random places each
    /// is nearer to. That needs no coordinates.
    fn bisect<'a>(
        &self,
        items: &'a mut [Item],
        count: usize,
        random: &mut Random,
        groups: &mut Vec<&'a [Item]>,
    ) {
        if count == 1 {
            return groups.push(items);
        }
        let mut pole = || {
            items
                .get(random.below(items.len()))
                .map_or(Place::NOWHERE, |it| it.places[random.below(3)])
        };
        let (poles, mut total) = ([pole(), pole()], 0);
        for item in items.iter_mut() {
            let [a, b] = poles.map(|pole| {
                item.places
                    .iter()
                    .map(|&to| self.problem.roads().leg(pole, to).least_cost().0)
                    .sum::<i64>()
            });
            item.key = a - b;
            total += item.weight;
        }
        items.sort_by_key(|item| item.key);
        let mut left = (total * (count / 2) / count) as isize;
        let fits = |item: &&Item| {
            left -= item.weight as isize;
            2 * left + item.weight as isize > 0
        };
        let cut = items.iter().take_while(fits).count();
        let (near, far) = items.split_at_mut(cut);
        self.bisect(near, count / 2, random, groups);
        self.bisect(far, count - count / 2, random, groups);
    }

    /// Like `clone_from`, but keeps the bookmarks of this thread's local searches. The routes that are copied
    /// count as changed, so those searches scan them again.
    fn catch_up(&mut self, source: &Self) {
        let changed: Vec<_> = self.stamps.differing(&source.stamps).collect();
        let mut history = std::mem::take(&mut self.history);
        self.clone_from(source);
        history.now += 1;
        changed.iter().for_each(|route| self.changed_at[route.index()] = history.now);
        self.history = history;
    }

    /// Whether `other` can be joined: it is a part of this plan that has stayed within its bounds, and since
    /// the division neither the penalties nor its routes and customers have changed here.
    fn fits(&self, other: &Self) -> bool {
        let Some(PartKind::Share(origin)) = other
            .part
            .as_ref()
            .filter(|_| self.problem.is_same(&other.problem))
            .map(|part| &part.kind)
        else {
            return false;
        };
        let is_free =
            |stop: &CustomerId| self.position(*stop).is_none_or(|at| other.may_change(at.0));
        let mut changed = other.stamps.differing(origin);
        self.part.is_none()
            && !other.has_strayed
            && self.penalties_stamp == other.penalties_stamp
            && !self.stamps.differing(origin).any(|route| other.may_change(route))
            && changed.all(|route| other.stops(route).iter().all(is_free))
    }

    pub(super) fn take_over(&mut self, other: &Self) {
        if !self.fits(other) {
            return;
        }
        let own = |route: &RouteId| other.may_change(*route);
        let changed: Vec<_> = self.stamps.differing(&other.stamps).filter(own).collect();
        self.history.now += 1;
        for &id in &changed {
            self.follow_unserved(other, id);
            self.totals.count(&self.routes[id], -1);
            self.copy_route(other, id);
            self.totals.count(&self.routes[id], 1);
            self.changed_at[id.index()] = self.history.now;
            self.stamps.take_over(id, &other.stamps);
        }
    }
}
