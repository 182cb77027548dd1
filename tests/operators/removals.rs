//! The steps of `destroy-repair`.

use std::collections::BTreeSet;

use shakedown_framework::{Configured, Settings};
use shakedown_vrp::spec::ProblemSpec;
use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{Cost, DestroySettings, Plan, Problem, RepairSettings};

use crate::{in_context, plan, plane, with_capacity, written};

fn build<K: Settings<Solution = Plan> + ?Sized>(yaml: &str, start: &Plan) -> Box<K::Built> {
    Configured::<K>::from_yaml("test", yaml).unwrap().build(start)
}

/// Every plan that a destroy step makes of `routes` in many tries.
fn ruins(yaml: &str, spec: &ProblemSpec, routes: &str) -> Vec<String> {
    let start = plan(spec, routes);
    let found: BTreeSet<_> = in_context(&start, |cx| {
        let mut step = build::<dyn DestroySettings>(yaml, &start);
        std::iter::repeat_n(start.clone(), 200)
            .filter_map(|mut plan| step.destroy(&mut plan, cx).then(|| written(&plan)))
            .collect()
    });
    found.into_iter().collect()
}

#[test]
fn each_removal_takes_out_its_kind_of_customers() {
    let spec = plane(2, &[(10, 0), (11, 0), (0, 90), (-30, 0)]);
    let size = |count: u32| format!("size: {{min: {count}, max: {count}}}");
    assert_eq!(
        ruins(&format!("{{type: random-removal, {}}}", size(3)), &spec, "acd|b"),
        ["a|", "c|", "d|", "|b"]
    );
    assert_eq!(
        ruins(&format!("{{type: worst-removal, greed: 1000000, {}}}", size(2)), &spec, "acd|b"),
        ["a|b"]
    );
    assert_eq!(ruins("route-removal", &spec, "acd|b"), ["acd|", "|b"]);
    assert_eq!(
        ruins(&format!("{{type: string-removal, {}}}", size(2)), &spec, "abcd|"),
        ["abc|", "abd|", "ab|", "acd|", "ad|", "bcd|", "cd|"]
    );
    let pairs = plane(2, &[(10, 0), (11, 0), (0, 90), (0, 91)]);
    let related = format!("{{type: related-removal, greed: 1000000, time: 0, {}}}", size(2));
    assert_eq!(ruins(&related, &pairs, "ac|bd"), ["a|b", "c|d"]);
}

#[test]
fn regret_keeps_the_last_place_for_the_customer_that_needs_it() {
    // Each van has room for one more. `c` is on the way of both, and `d` only near the first.
    let spec = with_capacity(plane(2, &[(50, 0), (0, 50), (5, 1), (50, -10)]), 2.0);
    let second_route = |yaml: &str| {
        let start = plan(&spec, "a|b");
        in_context(&start, |cx| {
            let mut plan = start.clone();
            assert!(build::<dyn RepairSettings>(yaml, &start).repair(&mut plan, cx));
            written(&plan)[3..].replace('b', "")
        })
    };
    assert_eq!([second_route("greedy-insertion"), second_route("regret-insertion")], ["d", "c"]);
}

#[test]
fn the_best_places_are_those_of_the_cheapest_routes() {
    let mut full_lists = 0;
    for seed in 0..60 {
        let mut plan = Plan::new(&Problem::new(&random_problem(seed)).unwrap());
        for customer in plan.unserved().to_vec() {
            let on =
                |route| plan.cheapest_insertion_among(customer, [route], Cost::UNLIMITED, || false);
            let (mut all, mut best): (Vec<_>, _) =
                (plan.routes_for(customer).filter_map(on).collect(), Vec::new());
            all.sort_by_key(|place| place.cost);
            plan.cheapest_insertions(customer, 2, Cost::UNLIMITED, &mut best);
            assert_eq!(best, all[..all.len().min(2)], "seed {seed}");
            full_lists += usize::from(all.len() > 2);
            best.iter()
                .take(1)
                .for_each(|at| plan.insert(customer, at.route, at.position).unwrap());
        }
    }
    assert!(full_lists > 50, "{full_lists}");
}
