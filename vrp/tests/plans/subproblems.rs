//! Plans that are confined to a subproblem, that absorb another, or that are crossed.

use std::num::NonZeroUsize;

use shakedown_framework::{Coverage, Run, Schedule, Solution, Stop};
use shakedown_vrp::testing::sample;
use shakedown_vrp::{Itinerary, Plan, Problem, Report};

use crate::oracle::RELAXATIONS;
use crate::parts::roomy_plan;
use crate::quirks::{problem, seeds};
use crate::{layout, wander, with_plan};

const ANNEALING: &str = "{type: basic-vns, order: weighted, acceptance: annealing,
  shaking: [ruin-recreate, relink, reassign, move-clusters, refleet, insert-chain]}";
const DRIVERS: [&str; 3] = [
    "{type: decompose, size: 4, effort: 8, search: SEARCH}",
    "{type: population, size: 3, effort: 2, crossover: route-exchange, search: SEARCH}",
    "{type: decompose, size: 9, passes: 1, search: {type: population, size: 2, effort: 2, crossover: route-exchange, search: SEARCH}}",
];

fn solve(start: &Plan, search: &str, iterations: u64, threads: usize) -> Plan {
    let search = search.replace("SEARCH", ANNEALING);
    let text = format!(
        "search: {search}\nrelax: {{capacity: adaptive, time_warp: adaptive, rules: adaptive}}"
    );
    let run = Run::new(Stop::never().after_iterations(iterations))
        .threads(NonZeroUsize::new(threads).unwrap());
    run.schedule(start.clone(), &Schedule::from_yaml("test", &text).unwrap()).best
}

/// It keeps every rule, is not confined, and costs what the same routes cost afresh.
fn assert_sound(plan: &Plan, context: &str) {
    let (restored, repairs) = Itinerary::of(plan).restore(plan.problem());
    assert_eq!((layout(&restored), repairs), (layout(plan), Vec::new()), "{context}");
    assert_eq!(
        (Report::of(plan).cost.total, restored.rank()),
        (plan.true_cost(), plan.rank()),
        "{context}"
    );
    assert!(
        plan.problem().shifts().iter().all(|shift| plan.may_change(shift.route())),
        "{context}"
    );
}

#[test]
fn the_drivers_return_a_sound_plan_on_any_problem() {
    for (seed, driver) in sample(seeds(240).zip(DRIVERS.iter().cycle())) {
        let start = solve(&Plan::new(&Problem::new(&problem(seed)).unwrap()), "insert", 1, 1);
        let plan = solve(&start, driver, 300, 1 + seed as usize % 2);
        assert_sound(&plan, &format!("seed {seed}"));
        assert!(plan.rank() <= start.rank(), "seed {seed}");
    }
}

#[test]
fn the_drivers_gain_and_give_the_same_plan_each_time() {
    let start = roomy_plan();
    for (driver, threads) in DRIVERS.into_iter().zip([5, 2, 3]) {
        let plan = solve(&start, driver, 1500, threads);
        assert_sound(&plan, driver);
        assert_eq!(layout(&plan), layout(&solve(&start, driver, 1500, threads)));
        assert!(plan.true_cost().get() < 0.97 * start.true_cost().get(), "{driver}");
    }
}

#[test]
fn the_subproblems_of_one_round_have_about_the_size_asked_for_and_lie_apart() {
    let (whole, mut coverage) = (roomy_plan(), Coverage::default());
    let mut random = shakedown_framework::Random::new(1);
    let parts = [(); 3].map(|()| {
        let mut part = whole.clone();
        part.confine(25, &mut coverage, &mut random);
        part
    });
    for part in &parts {
        let own = part.used_routes().filter(|&route| part.may_change(route));
        let stops: usize = own.map(|route| part.stops(route).len()).sum();
        assert!((20..30).contains(&stops), "{stops}");
        assert!((stops..=stops + part.unserved().len()).contains(&part.element_count()));
    }
    assert!(
        whole
            .used_routes()
            .all(|route| parts.iter().filter(|part| part.may_change(route)).count() <= 1)
    );
}

#[test]
fn absorbing_any_plan_loses_nobody_and_breaks_no_rule() {
    for (seed, relaxed) in seeds(200).zip(RELAXATIONS.iter().cycle()) {
        with_plan(&problem(seed), relaxed.json, |plan, random| {
            wander(plan, random, 60);
            let mut other = plan.clone();
            wander(&mut other, random, 8);
            let was_feasible = plan.is_feasible();
            plan.absorb(&other);
            layout(plan);
            assert!(plan.is_feasible() || !was_feasible, "seed {seed}");
        });
    }
}
