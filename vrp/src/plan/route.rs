//! One route, and the caches from which the deltas of moves are computed.

use std::ops::Range;

use crate::evaluation::{DurationSegment, Evaluator, RouteCost, channel};
use crate::problem::{Leg, Place, Site, VehicleType};
use crate::route_rule::RuleCharges;
use crate::{Cost, CustomerId, Load, Problem, Time};

/// The way from the depot or a stop to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub(super) from: Place,
    pub(super) to: Place,
    pub(super) leg: Leg,
}

#[derive(Clone)]
pub(super) struct Route {
    pub(super) search_cost: Cost,
    pub(super) true_cost: Cost,
    /// The most that an inserted stop can save, short cuts aside: what the objective charges for the route's
    /// time amounts, the wages for more than driving and service, the way to its reloads, and all that it pays
    /// to `rules`. For an empty route it is minus the fixed cost.
    pub(super) credit: Cost,
    pub(super) load_cost: Cost,
    /// See [`Plan::underpricing`](super::Plan::underpricing).
    pub(super) underpricing: Cost,
    /// See [`Problem::assignment_cost`].
    pub(super) assignment_cost: Cost,
    /// The load less the capacity, in the first dimension.
    pub(super) surplus: Load,
    /// A bit for each [`channel`] whose hard rule it breaks.
    pub(super) broken: u8,
    /// Whether it exceeds any limit on time, hard or soft.
    is_late: bool,
    /// The costs and violations that the problem's `rules` report. They do not depend on the penalties.
    pub(super) rules: RuleCharges,
    /// The duration segment of the whole route, from depot to depot.
    pub(super) whole: DurationSegment,
    pub(super) stops: Vec<CustomerId>,
    /// `links[i]` leads to stop `i`, and the last link to the final depot. An empty route's link costs
    /// nothing.
    pub(super) links: Vec<Link>,
    /// `heads[i]` is the starting depot and the first `i` stops.
    pub(super) heads: Vec<DurationSegment>,
    /// `tails[i]` is the last `i` stops and the final depot. Counting from the end keeps the
    /// entries after a change where they are.
    pub(super) tails: Vec<DurationSegment>,
    /// The load of the first `i` stops, by `i` and then by dimension.
    pub(super) loads: Vec<Load>,
}

impl Route {
    pub(super) fn new(vehicle: &VehicleType) -> Self {
        Self {
            search_cost: Cost::ZERO,
            true_cost: Cost::ZERO,
            credit: -vehicle.fixed_cost,
            load_cost: Cost::ZERO,
            underpricing: Cost::ZERO,
            assignment_cost: Cost::ZERO,
            surplus: -vehicle.demand_limit.first().copied().unwrap_or_default(),
            broken: 0,
            is_late: false,
            rules: RuleCharges::default(),
            whole: DurationSegment::DEPOT,
            stops: Vec::new(),
            links: vec![Link { from: vehicle.start, to: vehicle.end, leg: Leg::default() }],
            heads: vec![DurationSegment::DEPOT],
            tails: vec![DurationSegment::DEPOT],
            loads: vec![Load::ZERO; vehicle.demand_limit.len()],
        }
    }

    /// Reserves memory for this many stops in an empty route.
    pub(super) fn reserve(&mut self, stops: usize) {
        self.stops.reserve(stops);
        self.links.reserve(stops);
        self.heads.reserve(stops);
        self.tails.reserve(stops);
        self.loads.reserve(stops * self.loads.len());
    }

    #[inline]
    pub(super) fn copy_from(&mut self, source: &Self) {
        self.copy_costs(source);
        (self.rules, self.whole, self.assignment_cost) =
            (source.rules, source.whole, source.assignment_cost);
        self.stops.clone_from(&source.stops);
        self.links.clone_from(&source.links);
        self.heads.clone_from(&source.heads);
        self.tails.clone_from(&source.tails);
        self.loads.clone_from(&source.loads);
    }

    /// Copies what [`update_cost`](Self::update_cost) sets.
    #[inline]
    pub(super) fn copy_costs(&mut self, source: &Self) {
        (self.search_cost, self.true_cost) = (source.search_cost, source.true_cost);
        (self.credit, self.load_cost, self.surplus) =
            (source.credit, source.load_cost, source.surplus);
        (self.broken, self.underpricing, self.is_late) =
            (source.broken, source.underpricing, source.is_late);
    }

    #[inline]
    pub(super) fn breaks_rule(&self) -> bool {
        self.broken != 0
    }

    #[inline]
    pub(super) fn breaks(&self, channel: usize) -> bool {
        self.broken >> channel & 1 != 0
    }

    /// Whether its cost has to be recomputed when the penalties change.
    #[inline]
    pub(super) fn depends_on_penalties(&self) -> bool {
        self.is_late || self.breaks_rule()
    }

    #[inline]
    pub(super) fn load(&self, dimensions: usize) -> &[Load] {
        &self.loads[self.loads.len() - dimensions..]
    }

    /// The stops from `position` on, and the final depot.
    #[inline]
    pub(super) fn tail_from(&self, position: usize) -> &DurationSegment {
        &self.tails[self.stops.len() - position]
    }

    /// Replaces the stops at `old`, and works out again only the caches that depend on them.
    #[inline]
    pub(super) fn splice(
        &mut self,
        problem: &Problem,
        vehicle: &VehicleType,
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
            self.links[position] = Link { from, to, leg: vehicle.roads.leg(from, to) };
            from = to;
        }
        let leg =
            if self.stops.is_empty() { Leg::default() } else { vehicle.roads.leg(from, last) };
        self.links[at + new.len()] = Link { from, to: last, leg };

        let (length, sites) = (self.stops.len(), problem.sites());
        self.heads.resize(length + 1, DurationSegment::DEPOT);
        self.tails.resize(length + 1, DurationSegment::DEPOT);
        extend_heads(&mut self.heads[at..], &self.stops[at..], &self.links[at..], sites);
        let joint = at + new.len();
        extend_tails(
            &mut self.tails[kept_tail..],
            &self.stops[..joint],
            &self.links[1..=joint],
            sites,
        );
        self.whole =
            self.heads[length].join_by_road(self.links[length].leg, &DurationSegment::DEPOT);
        // Only a new link can lack a road. The caller then undoes the change.
        if self.links[at..=joint].iter().any(|link| link.leg.road().is_none()) {
            self.whole.travel = Cost::FORBIDDEN;
        }

        let dimensions = vehicle.demand_limit.len();
        self.loads.resize((length + 1) * dimensions, Load::ZERO);
        let (loads, stops) = (&mut self.loads[at * dimensions..], &self.stops[at..]);
        match dimensions {
            0 => {}
            1 => extend_loads(loads, stops, problem.demands(), 1),
            _ => extend_loads(loads, stops, problem.demands(), dimensions),
        }
    }

    #[inline]
    pub(super) fn update_cost(&mut self, evaluator: &Evaluator) {
        let (vehicle, penalties) = (&evaluator.shift.vehicle_type, evaluator.penalties);
        let load = &self.loads[self.loads.len() - vehicle.demand_limit.len()..];
        self.surplus = load.first().map_or(Load::ZERO, |&load| load - vehicle.demand_limit[0]);
        let (mut amounts, mut duration, mut travel) =
            (self.whole.amounts(vehicle), self.whole.duration, self.whole.travel);
        // The penalty for the load, and the largest share by which it is over the capacity.
        let (mut load_cost, mut overload) = (Cost::ZERO, 0.0);
        if evaluator.problem.has_cargo() && !self.stops.is_empty() {
            let measures = evaluator.measures(evaluator.stops(&self.stops));
            travel = measures.as_ref().map_or(Cost::FORBIDDEN, |own| own.travel);
            if let Some(own) = measures {
                (amounts, duration) = (own.timing.amounts, own.timing.duration);
                (load_cost, overload) = overload_of(evaluator, |dimension| own.excess[dimension]);
            }
        } else {
            if evaluator.needs_walk(amounts.lateness > Time::ZERO)
                && !self.stops.is_empty()
                && let Some(timing) = evaluator.walked(self.stops.iter().copied(), Cost::UNLIMITED)
            {
                (amounts, duration) = (timing.amounts, timing.duration);
            }
            if load.iter().zip(&vehicle.demand_limit).any(|(load, limit)| load > limit) {
                (load_cost, overload) =
                    overload_of(evaluator, |d| load[d].above(vehicle.demand_limit[d]));
            }
        }
        let (charge, overloaded) = (penalties.charge(amounts), overload > 0.0);
        self.broken = u8::from(charge.excess > Time::ZERO) << channel::TIME
            | u8::from(overloaded) << channel::LOAD;
        let mut rule_penalty = Cost::ZERO;
        if !evaluator.problem.rules().is_empty() {
            rule_penalty = penalties.rule_penalty(&self.rules);
            for (&amount, channel) in self.rules.violations.iter().zip(channel::FIRST_RULE..) {
                self.broken |= u8::from(amount > 0) << channel;
            }
        }
        let cost = RouteCost {
            vehicle: if self.stops.is_empty() { Cost::ZERO } else { vehicle.fixed_cost },
            travel,
            wages: vehicle.wages(duration),
            assignment: self.assignment_cost,
            load: load_cost,
            time: charge.true_cost + charge.penalty,
            rules: self.rules.cost + rule_penalty,
        };
        let penalty = charge.penalty + cost.load + rule_penalty;
        (self.search_cost, self.true_cost) = (cost.total(), cost.total() - penalty);
        let idle_wages = cost.wages - vehicle.wages(self.whole.busy);
        self.credit = charge.true_cost
            + idle_wages
            + (travel - self.whole.travel)
            + cost.rules
            + cost.vehicle
            - vehicle.fixed_cost;
        self.load_cost = cost.load;
        self.is_late = !amounts.is_on_time();
        self.underpricing = match self.breaks_rule() {
            true => self.cost_of_excess(overload, charge.excess).above(penalty),
            false => Cost::ZERO,
        };
    }

    /// An estimate of what the excess load or the excess `minutes` would cost on other routes like this one:
    /// the largest relative excess, times this route's true cost.
    fn cost_of_excess(&self, overload: f64, minutes: Time) -> Cost {
        let time = minutes.get() / self.whole.duration.above(minutes).get().max(0.001);
        let routes = overload.max(time).min(self.stops.len() as f64);
        Cost::new(routes * self.true_cost.get()).min(Cost::FORBIDDEN)
    }
}

/// The penalty for `excess(dimension)` over the capacity, and the largest such excess as a share of the capacity.
#[inline]
fn overload_of(evaluator: &Evaluator, excess: impl Fn(usize) -> Load) -> (Cost, f64) {
    let limits = evaluator.shift.capacity().iter().zip(&evaluator.penalties.capacity).enumerate();
    limits.fold((Cost::ZERO, 0.0), |(cost, share), (dimension, (limit, rate))| {
        let excess = excess(dimension);
        (cost + rate.times(excess.0), f64::max(share, excess.get() / limit.get().max(0.001)))
    })
}

// Each of these fills all but the first entry of its cache. They are separate from `splice` so that their
// loops keep the running sums in registers.

#[inline(never)]
fn extend_heads(
    heads: &mut [DurationSegment],
    stops: &[CustomerId],
    links: &[Link],
    sites: &[Site],
) {
    let mut head = heads[0];
    for ((stop, link), slot) in stops.iter().zip(links).zip(&mut heads[1..]) {
        head = head.join_by_road(link.leg, &DurationSegment::of(&sites[stop.index()]));
        *slot = head;
    }
}

#[inline(never)]
fn extend_tails(
    tails: &mut [DurationSegment],
    stops: &[CustomerId],
    links: &[Link],
    sites: &[Site],
) {
    let mut tail = tails[0];
    for ((stop, link), slot) in stops.iter().zip(links).rev().zip(&mut tails[1..]) {
        tail = DurationSegment::of(&sites[stop.index()]).join_by_road(link.leg, &tail);
        *slot = tail;
    }
}

#[inline(always)]
fn extend_loads(loads: &mut [Load], stops: &[CustomerId], demands: &[Load], dimensions: usize) {
    for dimension in 0..dimensions {
        let mut load = loads[dimension];
        for (stop, slot) in stops.iter().zip(loads[dimensions..].chunks_exact_mut(dimensions)) {
            load += demands[stop.index() * dimensions + dimension];
            slot[dimension] = load;
        }
    }
}

/// Makes `gap` hold `length` items, to be overwritten. `Vec::splice` does this several times slower.
#[inline(always)]
fn resize_gap<T: Copy + Default>(items: &mut Vec<T>, gap: Range<usize>, length: usize) {
    if length == gap.len() + 1 {
        return items.insert(gap.end, T::default());
    }
    let (old_length, new_length) = (items.len(), items.len() - gap.len() + length);
    items.resize(old_length.max(new_length), T::default());
    items.copy_within(gap.end..old_length, gap.start + length);
    items.truncate(new_length);
}
