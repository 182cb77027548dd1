//! What one kind of vehicle can do. Every removed arc and every cut rests on [`Rules::check`].

use crate::problem::{Leg, VehicleType};
use crate::spec::Window;
use crate::{CustomerId, Load, Problem, RouteId, Time};

/// The node of the start depot as an origin, and of the end depot as a destination. Customers
/// count from 1.
pub(super) const DEPOT: usize = 0;

pub(super) fn customer(node: usize) -> CustomerId {
    CustomerId::new(node - 1)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    /// A window or the shift's end is missed.
    Late,
    TooLong,
    TooHeavy,
    /// A customer is barred or comes twice, or there is no road.
    Impossible,
}

pub(super) struct Rules {
    problem: Problem,
    pub(super) vehicle_type: VehicleType,
    /// By origin and destination: the service at the origin and the drive.
    pub(super) direct: Vec<Vec<Time>>,
    /// The same by the quickest way, which may lead through other customers.
    pub(super) least: Vec<Vec<Time>>,
}

impl Rules {
    pub(super) fn new(problem: &Problem, route: RouteId) -> Self {
        let vehicle_type = problem.shift(route).vehicle_type.clone();
        let mut rules =
            Self { problem: problem.clone(), vehicle_type, direct: vec![], least: vec![] };
        let nodes = 0..=problem.customers().len();
        let allowed = |node| node == DEPOT || problem.allows(route, customer(node));
        let time = |from, to| {
            let leg = rules.leg(from, to).road().filter(|_| from != to);
            let leg = leg.filter(|_| allowed(from) && allowed(to));
            leg.map_or(Time::UNLIMITED, |leg| rules.service(from) + leg.time())
        };
        let direct: Vec<Vec<_>> =
            nodes.clone().map(|from| nodes.clone().map(|to| time(from, to)).collect()).collect();
        let mut least = direct.clone();
        for via in nodes.clone().skip(1).filter(|&via| allowed(via)) {
            for from in nodes.clone() {
                for to in nodes.clone() {
                    least[from][to] = least[from][to].min(least[from][via] + least[via][to]);
                }
            }
        }
        (rules.direct, rules.least) = (direct, least);
        rules
    }

    pub(super) fn leg(&self, from: usize, to: usize) -> Leg {
        let place = |node, depot| match node {
            DEPOT => depot,
            _ => self.problem.site(customer(node)).place,
        };
        self.vehicle_type
            .roads
            .leg(place(from, self.vehicle_type.start), place(to, self.vehicle_type.end))
    }

    fn service(&self, node: usize) -> Time {
        if node == DEPOT { Time::ZERO } else { self.problem.site(customer(node)).service }
    }

    pub(super) fn window(&self, node: usize) -> Window {
        if node == DEPOT {
            self.vehicle_type.hours
        } else {
            self.problem.site(customer(node)).window
        }
    }

    pub(super) fn demand(&self, node: usize, dimension: usize) -> Load {
        self.problem.demand(customer(node))[dimension]
    }

    /// Whether some route could hold these runs of nodes in this order, with any stops between one
    /// run and the next. A run may begin with the customer that the one before ends with.
    ///
    /// A fault is certain. Success is certain only for one run from depot to depot.
    pub(super) fn check(&self, runs: &[&[usize]]) -> Result<(), Fault> {
        let mut walk = Walk::new(self.vehicle_type.hours);
        let (mut seen, mut is_over) = (0u128, false);
        for (number, run) in runs.iter().enumerate() {
            for (position, &node) in run.iter().enumerate() {
                let is_shared = node == walk.at && position == 0 && (node != DEPOT || number == 0);
                if is_over
                    || seen & 1 << node != 0 && !is_shared
                    || node == DEPOT && position == 0 && number > 0
                {
                    return Err(Fault::Impossible);
                } else if !is_shared {
                    let times = if position == 0 { &self.least } else { &self.direct };
                    walk.go(times[walk.at][node], node, self.window(node))?;
                    (seen, is_over) = (seen | 1 << node, node == DEPOT);
                }
            }
        }
        if !is_over {
            walk.go(self.least[walk.at][DEPOT], DEPOT, self.vehicle_type.hours)?;
        }
        if walk.duration > self.vehicle_type.max_duration {
            return Err(Fault::TooLong);
        }
        for (dimension, &capacity) in self.vehicle_type.capacity.iter().enumerate() {
            if members(seen & !1).map(|node| self.demand(node, dimension)).sum::<Load>() > capacity
            {
                return Err(Fault::TooHeavy);
            }
        }
        Ok(())
    }

    pub(super) fn admits(&self, runs: &[&[usize]]) -> bool {
        self.check(runs).is_ok()
    }
}

/// The nodes in a set of them.
pub(super) fn members(mut set: u128) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let node = (set != 0).then_some(set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        node
    })
}

/// A route's beginning, with the range of departures that keep it on time and shortest.
struct Walk {
    at: usize,
    duration: Time,
    earliest: Time,
    latest: Time,
}

impl Walk {
    fn new(hours: Window) -> Self {
        Self { at: DEPOT, duration: Time::ZERO, earliest: hours.from, latest: hours.to }
    }

    fn go(&mut self, time: Time, to: usize, window: Window) -> Result<(), Fault> {
        let offset = self.duration + time;
        if time >= Time::UNLIMITED {
            return Err(Fault::Impossible);
        } else if self.earliest + offset > window.to {
            return Err(Fault::Late);
        }
        let wait = (window.from - offset).above(self.latest);
        self.earliest = self.earliest.max(window.from - offset) - wait;
        self.latest = self.latest.min(window.to - offset);
        (self.at, self.duration) = (to, offset + wait);
        Ok(())
    }
}
