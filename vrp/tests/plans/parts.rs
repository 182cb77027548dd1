use std::num::NonZeroUsize;

use shakedown_framework::{
    Context, Neighborhood, Outcome, Random, Run, Schedule, Solution, Statistics, Stop, StopReason,
    Vns,
};
use shakedown_vrp::spec::{
    Customer, Depot, Loads, Location, ProblemSpec, StraightLines, Travel, Vehicle,
};
use shakedown_vrp::{Cost, Move, Plan, Problem, Report};

use crate::oracle::RELAXATIONS;
use crate::quirks::{problem, seeds};
use crate::{Shuffle, layout, wander, with_plan};

#[test]
fn changes_to_the_parts_add_up_in_the_whole() {
    for (seed, relaxed) in seeds(200).zip(RELAXATIONS.iter().cycle()) {
        with_plan(&problem(seed), relaxed.json, |plan, random| {
            wander(plan, random, 60);
            let mut parts = vec![plan.clone(); random.between(2, 4)];
            for _ in 0..8 {
                plan.divide(&mut parts, random);
                for route in plan.problem().shifts().iter().map(|shift| shift.route()) {
                    assert_eq!(parts.iter().filter(|part| part.may_change(route)).count(), 1);
                }
                let (before, mut change) = (plan.search_cost(), Cost::ZERO);
                for part in &mut parts {
                    for _ in 0..30 {
                        let mut candidate = part.clone();
                        let _ =
                            candidate.apply(&Move::new(&Shuffle::draw(part, random).rewrites()));
                        if !candidate.has_strayed(part) {
                            part.clone_from(&candidate);
                        }
                    }
                    change += part.search_cost() - before;
                }
                parts.iter().for_each(|part| plan.join(part));
                assert_eq!(plan.search_cost(), before + change, "seed {seed}");
                let (joined, mut stranger) = (layout(plan), plan.clone());
                wander(&mut stranger, random, 10);
                [&stranger, &parts[0]].into_iter().for_each(|unfit| plan.join(unfit));
                assert_eq!(layout(plan), joined);
            }
        });
    }
}

/// Enough short routes for four threads, and some customers that may not be worth serving.
pub(crate) fn roomy_plan() -> Plan {
    let (mut spec, mut random) =
        (ProblemSpec::new(Travel::Euclidean(StraightLines::default())), Random::new(1));
    spec.depots.push(Depot::new("depot", Location::xy(50.0, 50.0)));
    for index in 0..210 {
        let mut customer = Customer::new(
            format!("c{index}"),
            Location::xy(100.0 * random.unit(), 100.0 * random.unit()),
        );
        customer.demand = Loads::default().with("volume", random.between(1, 9) as f64);
        customer.unserved_cost = (index % 10 == 0).then_some(Cost::new(20.0));
        spec.customers.push(customer);
    }
    for index in 0..75 {
        let mut vehicle = Vehicle::new(format!("v{index}"));
        vehicle.capacity = Loads::default().with("volume", 18.0);
        spec.vehicles.push(vehicle);
    }
    let schedule = Schedule::from_yaml("test", "search: insert").unwrap();
    let plan =
        Run::new(Stop::never()).schedule(Plan::new(&Problem::new(&spec).unwrap()), &schedule).best;
    assert_eq!(plan.max_parts(), 4);
    plan
}

fn run<'a>(threads: usize, stop: Stop) -> Run<'a, Plan> {
    Run::new(stop).threads(NonZeroUsize::new(threads).unwrap())
}

const RELAXED: &str = "
search: {type: basic-vns, shaking: [ruin-recreate], acceptance: annealing}
relax: {capacity: adaptive}";
const DESCENDING: &str = "
search: {type: basic-vns, shaking: [move, exchange, include, rearrange], local_search: relocate}";

#[test]
fn islands_give_a_sound_plan_and_the_same_each_time() {
    let start = roomy_plan();
    for (text, threads) in [(RELAXED, 2), (RELAXED, 7), (DESCENDING, 3)] {
        let schedule = Schedule::from_yaml("test", text).unwrap();
        let solve = || {
            run(threads, Stop::never().after_iterations(200))
                .schedule(start.clone(), &schedule)
                .best
        };
        let (plan, again) = (solve(), solve());
        assert_eq!(layout(&plan), layout(&again));
        let report = Report::of(&plan);
        assert_eq!((report.cost.total, report.violations.len()), (plan.true_cost(), 0));
        assert!(plan.rank() < start.rank());
        assert!(plan.used_routes().all(|route| plan.may_change(route)));
    }
}

#[test]
fn four_threads_get_further_than_the_best_of_four_runs() {
    let (start, schedule) = (
        roomy_plan(),
        Schedule::from_yaml("test", "search: {type: basic-vns, shaking: [ruin-recreate]}").unwrap(),
    );
    let cost = |threads, seed| {
        let run = run(threads, Stop::never().after_iterations(60)).seed(seed);
        run.schedule(start.clone(), &schedule).best.true_cost()
    };
    let alone = (1..=4).map(|seed| cost(1, seed)).min().unwrap();
    assert!(cost(4, 1) < alone, "{} against {alone}", cost(4, 1));
}

#[test]
fn an_operator_that_ignores_the_parts_cannot_harm_the_plan() {
    struct Anywhere;
    impl Neighborhood<Plan> for Anywhere {
        fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
            if cx.random().chance(0.05) {
                plan.clone_from(cx.best());
            }
            wander(plan, cx.random(), 1);
            true
        }
    }
    struct Always;
    impl shakedown_framework::Acceptance<Plan> for Always {
        fn accept(&mut self, candidate: &Plan, _: &Plan, _: &mut Context<Plan>) -> bool {
            assert_eq!(Report::of(candidate).cost.total, candidate.true_cost());
            !layout(candidate).is_empty()
        }
    }
    let (start, stop, mut statistics) =
        (roomy_plan(), Stop::never().after_iterations(600), Statistics::default());
    let search = |_: &Plan| Vns::basic().shake("anywhere", Anywhere).acceptance(Always);
    run(2, stop).observe(&mut statistics).search(start, search);
    // The rule accepts all that it sees, so the other candidates are those that left their part.
    let counts = &statistics.operators[0];
    assert!(counts.acceptances > 100 && counts.changes - counts.acceptances > 100, "{counts:?}");
}

#[test]
fn an_island_that_goes_by_the_clock_joins_its_parts_into_a_better_plan() {
    let (start, schedule) = (
        roomy_plan(),
        Schedule::from_yaml("test", "search: {type: basic-vns, shaking: [ruin-recreate]}").unwrap(),
    );
    let target = 0.9 * start.true_cost().get();
    let stop = Stop::never().after(std::time::Duration::from_secs(120)).at_cost(target);
    let Outcome { best, stop_reason, .. } = run(3, stop).schedule(start, &schedule);
    layout(&best);
    assert_eq!((stop_reason, Report::of(&best).cost.total), (StopReason::Target, best.true_cost()));
}
