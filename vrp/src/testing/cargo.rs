//! Small problems whose loads change on the way.

use shakedown_framework::Random;

use super::generate::{Dice, random_problem};
use super::working_day::add_working_day;
use crate::Time;
use crate::spec::{Loads, Name, ProblemSpec, Reload};

/// The [`random_problem`] of this seed, with a random mix of pickups, shipments, release times and reloads. Every other
/// one has the keys of [the working day](super::working_day_problem) too, and some have `rules` or `fewest_vehicles`.
#[doc(hidden)]
pub fn cargo_problem(seed: u64) -> ProblemSpec {
    let (mut spec, mut dice) = (random_problem(seed), Dice(Random::new(!seed)));
    if seed % 2 == 1 {
        add_working_day(&mut spec, seed);
    }
    add_cargo(&mut spec, seed);
    let rules = [
        "{type: apart, customers: [c0, c2, c4]}",
        "{type: deliveries-first}",
        "{type: balance, price: 1.5}",
    ];
    spec.rules = dice.some(&rules, 0.15).map(|rule| rule.parse().expect("this is YAML")).collect();
    spec.objective.fewest_vehicles = dice.0.chance(0.15);
    spec
}

pub(super) fn add_cargo(spec: &mut ProblemSpec, seed: u64) {
    let mut dice = Dice(Random::new(seed ^ 0xca26_0000));
    let [pickups, pairs, releases, reloads] =
        [(); 4].map(|()| dice.0.pick(&[0.0, 0.3, 0.8]).unwrap_or_default());
    let depots: Vec<Name> = spec.depots.iter().map(|depot| depot.id.clone()).collect();
    for vehicle in &mut spec.vehicles {
        vehicle.reload = dice.maybe(reloads, |dice| Reload {
            depots: dice
                .maybe(0.5, |dice| dice.some(&depots, 0.7).collect::<Vec<_>>())
                .filter(|own| !own.is_empty()),
            time: Time::new(dice.maybe(0.7, |dice| dice.up_to(20.0)).unwrap_or_default()),
            max: dice.maybe(0.4, |dice| dice.0.below(3)),
        });
    }
    for customer in &mut spec.customers {
        if dice.0.chance(f64::max(pickups, pairs)) {
            customer.pickup = customer
                .demand
                .iter()
                .fold(Loads::default(), |all, (name, _)| all.with(name.clone(), dice.up_to(12.0)));
            customer.demand =
                if dice.0.chance(0.5) { Loads::default() } else { customer.demand.clone() };
        }
        customer.release = dice.maybe(releases / 2.0, |dice| Time::new(dice.up_to(150.0)));
    }
    for pair in spec.customers.chunks_exact_mut(2).filter(|_| dice.0.chance(pairs)) {
        let opens = |index: usize| pair[index].window.map(|window| window.from);
        let [sender, receiver] = if opens(0) <= opens(1) { [0, 1] } else { [1, 0] };
        pair[sender].deliver_to = Some(pair[receiver].id.clone());
    }
}
