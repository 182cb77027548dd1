//! Small problems with breaks, opening hours, shifts, wages and kinds of vehicle.

use shakedown_framework::Random;

use super::generate::{Dice, random_problem};
use crate::spec::{
    Break, Customer, Date, DayShift, DayWindow, Days, ProblemSpec, Rounding, StraightLines, Travel,
    Vehicle, Window,
};
use crate::{Distance, Time};

/// The [`random_problem`] of this seed, with a random mix of the keys of the working day: several windows, setups
/// and priorities, and vehicles with breaks, shifts, limits, and roads and costs of their own.
#[doc(hidden)]
pub fn working_day_problem(seed: u64) -> ProblemSpec {
    let mut spec = random_problem(seed);
    add_working_day(&mut spec, seed);
    spec
}

pub(super) fn add_working_day(spec: &mut ProblemSpec, seed: u64) {
    let mut dice = Dice(Random::new(seed ^ 0x5eed_0da7));
    let horizon = spec.horizon().unwrap_or_default();
    let depots = spec.depots.iter_mut().map(|one| &mut one.location);
    for at in depots.chain(spec.customers.iter_mut().map(|one| &mut one.location)) {
        (at.x, at.y) = (Some(dice.up_to(40.0)), Some(dice.up_to(40.0)));
    }
    let places = spec.depots.len() + spec.customers.len();
    if dice.0.chance(0.4) {
        spec.travel = dice.lines();
    }
    for name in ["bike", "lorry"].into_iter().take(dice.0.below(3)) {
        let travel =
            if dice.0.chance(0.5) { dice.lines() } else { dice.travel(places, &[0.0, 0.1]) };
        spec.profiles.insert(name.into(), travel);
    }
    let (profiles, chance): (Vec<_>, _) = (spec.profiles.keys().cloned().collect(), dice.chances());
    for vehicle in &mut spec.vehicles {
        vehicle.profile = dice.some(&profiles, 0.4).next();
        dice.working_day(vehicle, &horizon, chance);
    }
    let (mut last, chance) = (spec.depots[0].location, dice.chances());
    for customer in &mut spec.customers {
        if dice.0.chance(chance[0] / 2.0) {
            customer.location = last;
        }
        last = customer.location;
        dice.opening_hours(customer, &horizon, chance);
    }
}

impl Dice {
    /// How likely each of several keys is in this problem.
    fn chances(&mut self) -> [f64; 6] {
        [(); 6].map(|()| self.0.pick(&[0.0, 0.3, 0.8]).unwrap_or_default())
    }

    fn time(&mut self, least: f64, most: f64) -> Time {
        Time::new(least + self.up_to(most - least))
    }

    fn lines(&mut self) -> Travel {
        let round =
            self.0.pick(&[Rounding::Exact, Rounding::Exact, Rounding::Round]).unwrap_or_default();
        Travel::Euclidean(StraightLines {
            speed_kmh: 40.0 + self.up_to(40.0),
            detour: 1.0 + self.up_to(0.4),
            round,
        })
    }

    /// Each lies within a shift that starts at `start`.
    fn breaks(&mut self, start: Time) -> Vec<Break> {
        let one = |dice: &mut Self| {
            let (duration, opens) = (dice.time(5.0, 40.0), start + dice.time(0.0, 240.0));
            match dice.0.chance(0.6) {
                true => Break::within(
                    duration,
                    Window { from: opens, to: opens + dice.time(0.0, 100.0) },
                ),
                false => Break::after(duration, dice.time(40.0, 240.0)),
            }
        };
        (0..1 + self.0.weighted(&[3.0, 2.0, 1.0])).map(|_| one(self)).collect()
    }

    fn working_day(&mut self, vehicle: &mut Vehicle, horizon: &[Date], chance: [f64; 6]) {
        let start = vehicle.shift.unwrap_or(Window::OPEN).from;
        vehicle.breaks =
            self.maybe(chance[0].max(0.3), |dice| dice.breaks(start)).unwrap_or_default();
        while let Some(days) = self.days(chance[1] / 2.0, horizon) {
            let from = self.time(0.0, 100.0);
            let mut other =
                DayShift::new(days, Window { from, to: from + self.time(250.0, 400.0) });
            other.max_duration = self.maybe(0.3, |dice| dice.time(100.0, 300.0));
            other.breaks = self
                .maybe(0.5, |dice| dice.maybe(0.6, |dice| dice.breaks(from)).unwrap_or_default());
            vehicle.shifts.push(other);
        }
        vehicle.days_off = self
            .maybe(chance[1] / 2.0, |dice| dice.0.pick(horizon))
            .flatten()
            .map(|day| Days::dates([day]));
        vehicle.distance_cost = self.maybe(chance[2], |dice| dice.up_to(2.0));
        vehicle.driving_cost = self.maybe(chance[2] / 2.0, |dice| dice.up_to(2.0));
        vehicle.duration_cost = self.maybe(chance[3], |dice| dice.up_to(1.5));
        vehicle.speed_factor = self.maybe(chance[4], |dice| 0.5 + dice.up_to(1.5));
        vehicle.max_stops = self.maybe(chance[5] / 2.0, |dice| dice.0.between(1, 8));
        vehicle.max_distance =
            self.maybe(chance[5] / 2.0, |dice| Distance::new(60.0 + dice.up_to(150.0)));
        vehicle.max_driving = self.maybe(chance[5] / 2.0, |dice| dice.time(60.0, 200.0));
    }

    fn opening_hours(&mut self, customer: &mut Customer, horizon: &[Date], chance: [f64; 6]) {
        if self.0.chance(chance[1]) {
            let one = |dice: &mut Self| {
                let from = dice.time(0.0, 400.0);
                DayWindow {
                    days: dice.days(chance[2], horizon),
                    window: Window { from, to: from + dice.time(0.0, 90.0) },
                }
            };
            (customer.window, customer.windows) =
                (None, Some((0..self.0.between(1, 4)).map(|_| one(self)).collect()));
        }
        customer.setup = self.maybe(chance[3], |dice| dice.time(0.0, 15.0)).unwrap_or_default();
        customer.priority =
            self.maybe(chance[4], |dice| dice.0.between(1, 100) as u32).unwrap_or_default();
    }
}
