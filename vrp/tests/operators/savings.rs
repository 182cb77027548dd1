use shakedown_framework::{Run, Schedule, Stop};
use shakedown_vrp::spec::ProblemSpec;
use shakedown_vrp::{Cost, Plan, Problem};

use crate::{descended, in_order, plane, with_capacity};

/// Three customers in the east and three in the north, each with a demand of 1.
fn two_arms(vehicles: usize, capacity: f64) -> ProblemSpec {
    with_capacity(
        plane(vehicles, &[(10, 0), (0, 11), (20, 0), (0, 21), (30, 0), (0, 31)]),
        capacity,
    )
}

#[test]
fn the_largest_savings_come_first_as_far_as_there_is_room() {
    assert_eq!(descended("savings", &two_arms(4, 2.0), ""), "ab|ce|df|");
    assert_eq!(descended("savings", &two_arms(1, 2.0), ""), "ab");
}

#[test]
fn other_problems_and_begun_plans_are_left_alone() {
    let mut optional = two_arms(2, 3.0);
    optional.customers[0].unserved_cost = Some(Cost::new(1000.0));
    assert_eq!(descended("savings", &optional, ""), "|");
    assert_eq!(descended("savings", &in_order(two_arms(2, 3.0), "abcdef"), ""), "|");
    assert_eq!(descended("savings", &two_arms(2, 3.0), "a"), "a|");
    assert_eq!(descended("{type: savings, min_customers: 7}", &two_arms(2, 3.0), ""), "|");
}

#[test]
fn a_search_goes_on_only_from_a_complete_plan_of_many_routes() {
    let iterations = |vehicles, capacity| {
        let points: Vec<_> = (1..=20).map(|x| (x, x * x % 7)).collect();
        let problem = Problem::new(&with_capacity(plane(vehicles, &points), capacity)).unwrap();
        let text = "search: {type: savings, then: {type: basic-vns, shaking: [relink]}}";
        let run = Run::new(Stop::never().after_iterations(5));
        run.schedule(Plan::new(&problem), &Schedule::from_yaml("test", text).unwrap()).iterations
    };
    assert_eq!([iterations(20, 2.0), iterations(9, 2.0), iterations(20, 5.0)], [5, 0, 0]);
}
