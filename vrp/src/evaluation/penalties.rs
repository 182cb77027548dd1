//! What a search pays for each minute, unit of load or customer beyond a limit. Which limits are hard and which
//! have a price is decided here, once: everything else asks [`Penalties::strict`].

use super::Rate;
use crate::problem::{BOOKED_WEIGHT, Priority, Site};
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

    /// How many of them a problem has.
    pub(crate) fn count_in(problem: &crate::Problem) -> usize {
        FIRST_RULE + problem.rules().channels()
    }
}

/// One value for each thing that a route's minutes are charged for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Amounts<T = Time> {
    pub(crate) waiting: T,
    pub(crate) lateness: T,
    pub(crate) shift_overtime: T,
    pub(crate) duration_overtime: T,
    /// The part of the real lateness that is at booked customers. It breaks a hard rule even where other
    /// lateness has a price.
    pub(crate) missed_appointments: T,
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
        }
    }

    pub(crate) fn zip<U>(self, other: Amounts<U>) -> Amounts<(T, U)> {
        Amounts {
            waiting: (self.waiting, other.waiting),
            lateness: (self.lateness, other.lateness),
            shift_overtime: (self.shift_overtime, other.shift_overtime),
            duration_overtime: (self.duration_overtime, other.duration_overtime),
            missed_appointments: (self.missed_appointments, other.missed_appointments),
        }
    }

    #[inline(always)]
    fn array(self) -> [T; 5] {
        [
            self.waiting,
            self.lateness,
            self.shift_overtime,
            self.duration_overtime,
            self.missed_appointments,
        ]
    }
}

impl Amounts {
    #[inline(always)]
    pub(crate) fn is_on_time(&self) -> bool {
        self.lateness.0 | self.shift_overtime.0 | self.duration_overtime.0 == 0
    }
}

/// What a route's minutes cost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Charge {
    /// By the objective.
    pub(crate) true_cost: Cost,
    /// For breaking hard rules.
    pub(crate) penalty: Cost,
    /// The most minutes by which one of them is broken.
    pub(crate) excess: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Penalties {
    /// For a minute.
    pub(crate) time: Amounts<Rate>,
    /// Whether any amount breaks a rule. Its rate is then a penalty, and no part of the true cost.
    pub(crate) is_hard: Amounts<bool>,
    /// Whether lateness delays later stops. If not, it is measured as time warp.
    pub(crate) real_lateness: bool,
    /// For a unit over the capacity, in each dimension.
    pub(crate) capacity: [Rate; limits::DIMENSIONS],
    /// For a unit by which one of the problem's `rules` is broken.
    pub(crate) rules: [Rate; RULE_CHANNELS],
    /// For an unserved customer that is required.
    pub(crate) required: Cost,
    /// For an unserved customer that is booked.
    pub(crate) booked: Cost,
}

impl Penalties {
    /// The objective's own prices, with every hard rule forbidden.
    pub(crate) fn strict(problem: &Problem) -> Self {
        Self::of(problem, problem.objective())
    }

    /// The same, as if the problem had this objective.
    pub(crate) fn of(problem: &Problem, objective: &Objective) -> Self {
        let price = |rule: Rule| rule.price().map_or(Rate::FORBIDDING, Rate::new);
        let real_lateness = objective.lateness != Rule::Hard;
        Self {
            time: Amounts {
                waiting: Rate::new(objective.waiting),
                lateness: price(objective.lateness),
                shift_overtime: price(objective.shift_overtime),
                duration_overtime: price(objective.duration_overtime),
                // Where all lateness is hard, its own price covers the appointments.
                missed_appointments: if real_lateness { Rate::FORBIDDING } else { Rate::FREE },
            },
            is_hard: Amounts {
                waiting: false,
                lateness: !real_lateness,
                shift_overtime: objective.shift_overtime == Rule::Hard,
                duration_overtime: objective.duration_overtime == Rule::Hard,
                missed_appointments: true,
            },
            real_lateness,
            capacity: [Rate::FORBIDDING; limits::DIMENSIONS],
            rules: [Rate::FORBIDDING; RULE_CHANNELS],
            required: problem.unserved_penalty(),
            booked: Cost(BOOKED_WEIGHT * problem.unserved_penalty().0),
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

    /// The penalty for the `rules` that a route breaks.
    #[inline]
    pub(crate) fn rule_penalty(&self, charges: &RuleCharges) -> Cost {
        let broken = charges.violations.iter().zip(&self.rules).filter(|(amount, _)| **amount > 0);
        broken.map(|(&amount, rate)| rate.times(amount)).sum::<Cost>().min(Cost::FORBIDDEN)
    }

    /// What leaving a customer out adds to the cost that the search steers by.
    #[inline]
    pub(crate) fn unserved(&self, site: &Site) -> Cost {
        site.unserved_cost
            + match site.priority {
                Priority::Booked => self.booked,
                Priority::Required => self.required,
                Priority::Optional => Cost::ZERO,
            }
    }
}
