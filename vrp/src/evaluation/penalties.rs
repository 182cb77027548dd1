//! What a search pays for each minute or unit of load beyond a limit, and for each unserved customer. Which
//! limits are hard and which are soft is decided here only: everything else asks [`Penalties::strict`].

use super::Rate;
use crate::problem::{Site, Tier};
use crate::route_rule::{RULE_CHANNELS, RuleCharges};
use crate::spec::{Objective, Rule};
use crate::{Cost, Load, Problem, Time, limits};

/// Each kind of hard rule has an index, its channel, and an adaptive penalty of its own: first time, then load,
/// and then the problem's `rules` by name.
pub(crate) mod channel {
    pub(crate) const TIME: usize = 0;
    pub(crate) const LOAD: usize = 1;
    pub(crate) const FIRST_RULE: usize = 2;
    pub(crate) const COUNT: usize = FIRST_RULE + super::RULE_CHANNELS;

    /// How many channels a problem uses.
    pub(crate) fn count_in(problem: &crate::Problem) -> usize {
        FIRST_RULE + problem.rules().channels()
    }
}

/// One value for each kind of time that a route can be charged for. With `T = Time` the values are minutes;
/// the same shape also holds the rate or a flag for each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Amounts<T = Time> {
    pub(crate) waiting: T,
    pub(crate) lateness: T,
    pub(crate) shift_overtime: T,
    pub(crate) duration_overtime: T,
    /// The part of the real lateness that is at booked customers. It breaks a hard rule even where other
    /// lateness is soft.
    pub(crate) missed_appointments: T,
    /// By how much the crew's breaks are overdue. That always breaks a hard rule.
    pub(crate) late_breaks: T,
}

impl<T> Amounts<T> {
    #[inline(always)]
    pub(crate) fn map<U>(self, f: impl Fn(T) -> U) -> Amounts<U> {
        Amounts {
            waiting: f(self.waiting),
            lateness: f(self.lateness),
            shift_overtime: f(self.shift_overtime),
            duration_overtime: f(self.duration_overtime),
            missed_appointments: f(self.missed_appointments),
            late_breaks: f(self.late_breaks),
        }
    }

    pub(crate) fn zip<U>(self, other: Amounts<U>) -> Amounts<(T, U)> {
        Amounts {
            waiting: (self.waiting, other.waiting),
            lateness: (self.lateness, other.lateness),
            shift_overtime: (self.shift_overtime, other.shift_overtime),
            duration_overtime: (self.duration_overtime, other.duration_overtime),
            missed_appointments: (self.missed_appointments, other.missed_appointments),
            late_breaks: (self.late_breaks, other.late_breaks),
        }
    }

    #[inline(always)]
    pub(crate) fn array(self) -> [T; 6] {
        [
            self.waiting,
            self.lateness,
            self.shift_overtime,
            self.duration_overtime,
            self.missed_appointments,
            self.late_breaks,
        ]
    }
}

impl Amounts {
    #[inline(always)]
    pub(crate) fn is_on_time(&self) -> bool {
        self.lateness.0 | self.shift_overtime.0 | self.duration_overtime.0 | self.late_breaks.0 == 0
    }
}

/// The cost of a route's time [`Amounts`], split into true cost and penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Charge {
    /// What the objective charges for waiting and for soft limits.
    pub(crate) true_cost: Cost,
    /// What the search charges for broken hard limits.
    pub(crate) penalty: Cost,
    /// The largest violation of any hard limit on time.
    pub(crate) excess: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Penalties {
    /// The rate per minute of each amount.
    pub(crate) time: Amounts<Rate>,
    /// For each amount, whether it breaks a hard rule. Its rate is then a penalty, and no part of the true
    /// cost.
    pub(crate) is_hard: Amounts<bool>,
    /// Whether lateness delays later stops. If not, it is measured as time warp.
    pub(crate) real_lateness: bool,
    /// The penalty per unit of load over the capacity, in each dimension.
    pub(crate) capacity: [Rate; limits::DIMENSIONS],
    /// The penalty per unit of violation, for each channel of the problem's `rules`.
    pub(crate) rules: [Rate; RULE_CHANNELS],
    /// The penalty for each required customer that is unserved.
    pub(crate) required: Cost,
    /// The penalty for each booked customer that is unserved.
    pub(crate) booked: Cost,
}

impl Penalties {
    /// The objective's own rates for soft limits, with every hard rule forbidden.
    pub(crate) fn strict(problem: &Problem) -> Self {
        Self::of(problem, problem.objective())
    }

    /// Like [`strict`](Self::strict), as if the problem had this objective.
    pub(crate) fn of(problem: &Problem, objective: &Objective) -> Self {
        let price = |rule: Rule| rule.price().map_or(Rate::FORBIDDING, Rate::new);
        let real_lateness = objective.lateness != Rule::Hard;
        Self {
            time: Amounts {
                waiting: Rate::new(objective.waiting),
                lateness: price(objective.lateness),
                shift_overtime: price(objective.shift_overtime),
                duration_overtime: price(objective.duration_overtime),
                // Where all lateness is hard, the rate for lateness already covers the appointments.
                missed_appointments: if real_lateness { Rate::FORBIDDING } else { Rate::FREE },
                late_breaks: Rate::FORBIDDING,
            },
            is_hard: Amounts {
                waiting: false,
                lateness: !real_lateness,
                shift_overtime: objective.shift_overtime == Rule::Hard,
                duration_overtime: objective.duration_overtime == Rule::Hard,
                missed_appointments: true,
                late_breaks: true,
            },
            real_lateness,
            capacity: [Rate::FORBIDDING; limits::DIMENSIONS],
            rules: [Rate::FORBIDDING; RULE_CHANNELS],
            required: problem.unserved_penalty(),
            booked: Cost(problem.booked_weight() * problem.unserved_penalty().0),
        }
    }

    #[inline(always)]
    pub(crate) fn time_cost(&self, amounts: Amounts) -> Cost {
        if amounts.is_on_time() {
            return self.time.waiting.times(amounts.waiting.0);
        }
        let rated = amounts.array().into_iter().zip(self.time.array());
        rated.map(|(amount, price)| price.times(amount.0)).sum()
    }

    /// These penalties with a high finite rate in place of each forbidding one, so that a cost tells how far a
    /// route is from being allowed.
    pub(crate) fn lenient(&self) -> Self {
        let lenient = |rate| if rate == Rate::FORBIDDING { Rate::new(1000.0) } else { rate };
        Self {
            time: self.time.map(lenient),
            capacity: self.capacity.map(lenient),
            rules: self.rules.map(lenient),
            ..*self
        }
    }

    /// The amounts that break a hard rule. The others are zero.
    pub(crate) fn broken(&self, amounts: Amounts) -> Amounts {
        amounts.zip(self.is_hard).map(|(amount, is_hard)| if is_hard { amount } else { Time::ZERO })
    }

    /// Like [`time_cost`](Self::time_cost), split into true cost and penalty.
    #[inline]
    pub(crate) fn charge(&self, amounts: Amounts) -> Charge {
        let waiting = self.time.waiting.times(amounts.waiting.0);
        let mut charge = Charge { true_cost: waiting, ..Charge::default() };
        if amounts.is_on_time() {
            return charge;
        }
        let amounts = Amounts { waiting: Time::ZERO, ..amounts };
        let rules = self.time.array().into_iter().zip(self.is_hard.array());
        for (amount, (price, is_hard)) in amounts.array().into_iter().zip(rules) {
            let cost = price.times(amount.0);
            *(if is_hard { &mut charge.penalty } else { &mut charge.true_cost }) += cost;
            charge.excess = charge.excess.max(if is_hard { amount } else { Time::ZERO });
        }
        charge
    }

    /// The penalty on a route whose load in each dimension is `load(dimension)`.
    #[inline(always)]
    pub(crate) fn load_cost(&self, capacity: &[Load], load: impl Fn(usize) -> Load) -> Cost {
        let excess =
            capacity.iter().enumerate().map(|(dimension, &limit)| load(dimension).above(limit));
        excess.zip(&self.capacity).map(|(excess, &price)| price.times(excess.0)).sum()
    }

    /// The penalty for this load over the capacity in each dimension.
    #[inline]
    pub(crate) fn excess_cost(&self, excess: &[Load]) -> Cost {
        excess.iter().zip(&self.capacity).map(|(excess, price)| price.times(excess.0)).sum()
    }

    /// The penalty for the `rules` that a route breaks.
    #[inline]
    pub(crate) fn rule_penalty(&self, charges: &RuleCharges) -> Cost {
        let broken = charges.violations.iter().zip(&self.rules).filter(|(amount, _)| **amount > 0);
        broken.map(|(&amount, rate)| rate.times(amount)).sum::<Cost>().min(Cost::FORBIDDEN)
    }

    /// The penalty for each locked customer that is unserved and not booked.
    #[inline]
    pub(crate) fn locked(&self) -> Cost {
        Cost(self.booked.0 / 2)
    }

    /// What leaving a customer out adds to the search cost: its prize, or its penalty.
    #[inline]
    pub(crate) fn unserved(&self, site: &Site) -> Cost {
        site.unserved_cost
            + Cost(i64::from(site.urgency) * self.required.0)
            + match site.tier {
                Tier::Booked => self.booked,
                Tier::Locked => self.locked(),
                Tier::Required => self.required,
                Tier::Optional => Cost::ZERO,
            }
    }
}
