//! One route, and the caches from which changes to it are priced.

use std::ops::Range;

use crate::evaluation::{Prices, Summary, walk};
use crate::problem::{Leg, Place, Terms};
use crate::{Cost, CustomerId, Load, Problem, Time};

/// The way from the depot or a stop to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub(super) from: Place,
    pub(super) to: Place,
    pub(super) leg: Leg,
}

pub(super) struct Route {
    pub(super) search_cost: Cost,
    pub(super) true_cost: Cost,
    /// The most that a further stop can save, unless it is a short cut: what the objective charges for
    /// the route's minutes. For an empty route, less its fixed cost.
    pub(super) credit: Cost,
    pub(super) load_cost: Cost,
    pub(super) breaks_time: bool,
    pub(super) overloaded: bool,
    /// From depot to depot.
    pub(super) whole: Summary,
    pub(super) stops: Vec<CustomerId>,
    /// `links[i]` leads to stop `i`, and the last one home. An empty route's is free.
    pub(super) links: Vec<Link>,
    /// `heads[i]` is the starting depot and the first `i` stops.
    pub(super) heads: Vec<Summary>,
    /// `tails[i]` is the last `i` stops and the final depot. Counting from the end keeps the
    /// entries after a change where they are.
    pub(super) tails: Vec<Summary>,
    /// The load of the first `i` stops, by `i` and then by dimension.
    pub(super) loads: Vec<Load>,
}

impl Route {
    pub(super) fn new(terms: &Terms) -> Self {
        Self {
            search_cost: Cost::ZERO,
            true_cost: Cost::ZERO,
            credit: -terms.fixed_cost,
            load_cost: Cost::ZERO,
            breaks_time: false,
            overloaded: false,
            whole: Summary::DEPOT,
            stops: Vec::new(),
            links: vec![Link { from: terms.start, to: terms.end, leg: Leg::default() }],
            heads: vec![Summary::DEPOT],
            tails: vec![Summary::DEPOT],
            loads: vec![Load::ZERO; terms.capacity.len()],
        }
    }

    #[inline]
    pub(super) fn copy_from(&mut self, source: &Self) {
        (self.search_cost, self.true_cost) = (source.search_cost, source.true_cost);
        (self.breaks_time, self.overloaded) = (source.breaks_time, source.overloaded);
        (self.whole, self.credit, self.load_cost) = (source.whole, source.credit, source.load_cost);
        self.stops.clone_from(&source.stops);
        self.links.clone_from(&source.links);
        self.heads.clone_from(&source.heads);
        self.tails.clone_from(&source.tails);
        self.loads.clone_from(&source.loads);
    }

    #[inline]
    pub(super) fn load(&self, dimensions: usize) -> &[Load] {
        &self.loads[self.loads.len() - dimensions..]
    }

    /// The stops from `position` on, and the final depot.
    #[inline]
    pub(super) fn tail_from(&self, position: usize) -> &Summary {
        &self.tails[self.stops.len() - position]
    }

    /// Replaces the stops at `old`, and works out again only the caches that depend on them.
    #[inline]
    pub(super) fn splice(
        &mut self,
        problem: &Problem,
        terms: &Terms,
        old: Range<usize>,
        new: &[CustomerId],
    ) {
        let (at, kept_tail) = (old.start, self.stops.len() - old.end);
        let (mut from, last) = (self.links[at].from, self.links[old.end].to);
        resize_gap(&mut self.stops, old.clone(), new.len());
        resize_gap(&mut self.links, old, new.len());
        for (&customer, position) in new.iter().zip(at..) {
            let to = problem.site(customer).place;
            self.stops[position] = customer;
            self.links[position] = Link { from, to, leg: problem.leg(from, to) };
            from = to;
        }
        let leg = if self.stops.is_empty() { Leg::default() } else { problem.leg(from, last) };
        self.links[at + new.len()] = Link { from, to: last, leg };

        let (length, sites) = (self.stops.len(), problem.sites());
        let mut head = self.heads[at];
        self.heads.resize(length + 1, head);
        let later = self.stops[at..].iter().zip(&self.links[at..]);
        for ((stop, link), slot) in later.zip(&mut self.heads[at + 1..]) {
            head = head.join(link.leg, &Summary::of(&sites[stop.index()]));
            *slot = head;
        }
        self.whole = head.join(self.links[length].leg, &Summary::DEPOT);

        let mut tail = self.tails[kept_tail];
        self.tails.resize(length + 1, tail);
        let earlier = self.stops[..at + new.len()].iter().zip(&self.links[1..]).rev();
        for ((stop, link), slot) in earlier.zip(&mut self.tails[kept_tail + 1..]) {
            tail = Summary::of(&sites[stop.index()]).join(link.leg, &tail);
            *slot = tail;
        }

        let dimensions = terms.capacity.len();
        self.loads.resize((self.stops.len() + 1) * dimensions, Load::ZERO);
        for dimension in 0..dimensions {
            let mut load = self.loads[at * dimensions + dimension];
            for (&stop, count) in self.stops[at..].iter().zip(at + 1..) {
                load += problem.demand(stop)[dimension];
                self.loads[count * dimensions + dimension] = load;
            }
        }
    }

    #[inline]
    pub(super) fn price(&mut self, problem: &Problem, terms: &Terms, prices: &Prices) {
        let mut amounts = self.whole.amounts(terms);
        if prices.real_lateness && amounts.lateness > Time::ZERO {
            amounts = walk(problem, terms, self.stops.iter().copied(), true).1;
        }
        let (charge, load) = (prices.charge(amounts), self.load(terms.capacity.len()));
        let load_cost = prices.load_cost(&terms.capacity, |dimension| load[dimension]);
        self.overloaded = load.iter().zip(&terms.capacity).any(|(load, limit)| load > limit);
        let fixed_cost = if self.stops.is_empty() { Cost::ZERO } else { terms.fixed_cost };
        self.true_cost = fixed_cost + self.whole.travel + charge.true_cost;
        self.search_cost = self.true_cost + charge.penalty + load_cost;
        (self.credit, self.load_cost) =
            (charge.true_cost + fixed_cost - terms.fixed_cost, load_cost);
        self.breaks_time = charge.breaks_rule;
    }
}

/// Makes `gap` hold `length` items, to be overwritten. `Vec::splice` does this several times slower.
#[inline]
fn resize_gap<T: Copy + Default>(items: &mut Vec<T>, gap: Range<usize>, length: usize) {
    let (old_length, new_length) = (items.len(), items.len() - gap.len() + length);
    items.resize(old_length.max(new_length), T::default());
    items.copy_within(gap.end..old_length, gap.start + length);
    items.truncate(new_length);
}
