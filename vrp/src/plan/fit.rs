//! Brings given routes within the rules, by leaving stops out.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Plan;
use crate::evaluation::{Evaluator, Penalties, Stops};
use crate::problem::Tier;
use crate::{Cost, CustomerId, Rewrite, RouteId};

/// The longest route in which each stop is tried as the one to leave out.
const MAX_TRIED: usize = 500;
/// The longest route in which that is done again and again.
const MAX_SHRUNK: usize = 120;

impl Plan {
    /// Gives an empty `route` these unserved customers, if all of them fit.
    pub(crate) fn fill(&mut self, route: RouteId, stops: &[CustomerId]) -> bool {
        audit!(self.stops(route).is_empty());
        let fits = self.evaluator(route).exact(Stops::new(&self.problem, stops)).is_some();
        if fits {
            stops.iter().for_each(|&stop| self.unserved.remove(&self.problem, stop));
            self.splice(route, 0..0, stops);
        }
        fits
    }

    /// Like [`fill_partly`](Self::fill_partly), but if leaving out a single stop that is neither booked nor
    /// locked makes the route fit, only that stop is left out: one of the lowest priority, and of those the one
    /// that saves most.
    pub(crate) fn fill_mostly(&mut self, route: RouteId, stops: &[CustomerId]) {
        if self.fill(route, stops) {
            return;
        }
        let without = |at: usize| stops[..at].iter().chain(&stops[at + 1..]).copied();
        let trials = (0..stops.len()).filter(|_| stops.len() <= MAX_TRIED).filter_map(|at| {
            let precedence = self.problem.site(stops[at]).precedence();
            let cost = self.evaluator(route).exact_for(without(at))?;
            (precedence.0 > Tier::Locked).then_some((Reverse(precedence), cost, Reverse(at)))
        });
        match trials.min() {
            Some((_, _, Reverse(at))) => self.fill_partly(route, &without(at).collect::<Vec<_>>()),
            None => self.fill_partly(route, stops),
        }
    }

    /// Gives an empty `route` as many of these unserved customers as fit, in their order. Booked
    /// customers are placed first, then others by their priority, and optional ones last.
    fn fill_partly(&mut self, route: RouteId, stops: &[CustomerId]) {
        if self.fill(route, stops) {
            return;
        }
        self.add_one_by_one(route, stops);
        // A rule may allow a route and forbid its beginnings, so that it cannot be built stop by stop.
        if !self.problem.rules().is_empty() && stops.len() <= MAX_SHRUNK {
            let kept = self.shrunk(route, stops);
            let counts = |stops: &[CustomerId]| {
                let sites = || stops.iter().map(|&stop| self.problem.site(stop));
                let count = |tier| sites().filter(|site| site.tier == tier).count();
                let urgency: usize = sites().map(|site| usize::from(site.urgency)).sum();
                [
                    count(Tier::Booked),
                    count(Tier::Locked),
                    urgency,
                    count(Tier::Required),
                    count(Tier::Optional),
                ]
            };
            if counts(&kept) > counts(self.stops(route)) {
                self.clear(route);
                self.fill(route, &kept);
                self.add_one_by_one(route, stops);
            }
        }
    }

    /// What is left of `stops` after taking out one after the other until the route is allowed, each time the
    /// one without which it breaks the rules least. Booked customers go last.
    fn shrunk(&self, route: RouteId, stops: &[CustomerId]) -> Vec<CustomerId> {
        let (strict, lenient, mut kept) =
            (self.evaluator(route), self.penalties.on(route).lenient(), stops.to_vec());
        let lenient = Evaluator { penalties: &lenient, ..strict };
        while strict.exact(Stops::new(&self.problem, &kept)).is_none() {
            let worth = |&at: &usize| {
                let cost = lenient.exact_for(kept[..at].iter().chain(&kept[at + 1..]).copied());
                let tier = self.problem.site(kept[at]).tier.min(Tier::Required);
                (Reverse(tier), cost.unwrap_or(Cost::FORBIDDEN))
            };
            kept.remove((0..kept.len()).min_by_key(worth).unwrap_or_default());
        }
        kept
    }

    /// Adds those of `stops` that the route lacks, in their order, as far as they fit.
    fn add_one_by_one(&mut self, route: RouteId, stops: &[CustomerId]) {
        let mut precedences: SmallVec<[_; 16]> = SmallVec::new();
        for own in stops.iter().map(|&stop| self.problem.site(stop).precedence()) {
            precedences.extend((!precedences.contains(&own)).then_some(own));
        }
        precedences.sort_unstable();
        for precedence in precedences {
            let mut position = 0;
            for &stop in stops {
                if self.problem.site(stop).precedence() == precedence
                    && self.position(stop).is_none()
                {
                    let pieces =
                        [self.head(route, position), self.stop(stop), self.tail(route, position)];
                    if self.price_below(&[Rewrite::new(route, &pieces)], Cost::FORBIDDEN).is_some()
                    {
                        let inserted = self.insert(stop, route, position);
                        audit!(inserted.is_ok());
                    }
                }
                position += usize::from(self.position(stop).is_some());
            }
        }
    }

    /// Restores the strict penalties, and removes stops from the routes that break a hard rule until they
    /// keep it. The removed stops come last in the unserved list.
    pub(crate) fn enforce_rules(&mut self) {
        if self.problem.has_cargo() {
            let broken = self.used_routes().filter(|&id| self.breaks_rule(id));
            let broken: Vec<(_, Vec<_>)> =
                broken.map(|id| (id, self.calls(id).collect())).collect();
            broken.iter().for_each(|&(id, _)| self.clear(id));
            self.set_penalties(&Penalties::strict(&self.problem));
            return broken.into_iter().for_each(|(id, calls)| self.fill_trips(id, calls));
        }
        let (mut stops, mut ends) =
            (std::mem::take(&mut self.scratch.new), std::mem::take(&mut self.scratch.ends));
        stops.clear();
        ends.clear();
        for id in self.used_routes().filter(|&id| self.breaks_rule(id)) {
            stops.extend_from_slice(self.stops(id));
            ends.push((id, stops.len() - self.stops(id).len(), stops.len()));
        }
        ends.iter().for_each(|&(id, start, end)| _ = self.splice(id, 0..end - start, &[]));
        stops.iter().for_each(|&stop| self.unserve(stop));
        self.set_penalties(&Penalties::strict(&self.problem));
        ends.iter().for_each(|&(route, start, end)| self.fill_partly(route, &stops[start..end]));
        (self.scratch.new, self.scratch.ends) = (stops, ends);
    }
}
