use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use shakedown_framework::{Configured, Context, LocalSearch, Run, Schedule, Stop, StopReason};
use shakedown_vrp::spec::ProblemSpec;
use shakedown_vrp::{Cost, LocalSearchSettings, Plan, Problem};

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
    let mut open = two_arms(2, 3.0);
    open.vehicles.iter_mut().for_each(|vehicle| vehicle.open_end = true);
    assert_eq!(descended("savings", &open, ""), "|");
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

#[test]
fn threads_stay_in_step_when_only_some_have_the_plan_in_time() {
    let points: Vec<_> = (1..=20).map(|x| (x, x * x % 7)).collect();
    let start = Plan::new(&Problem::new(&with_capacity(plane(20, &points), 2.0)).unwrap());
    let team = "{type: decompose, search: relocate}";
    let text = format!(
        "{{type: sequence, steps: [{{type: savings, then: {team}}}, {{type: basic-vns, shaking: [relink]}}, {team}]}}"
    );
    let search = Configured::<dyn LocalSearchSettings>::from_yaml("test", &text).unwrap();

    /// Holds up every thread but the first to ask until the run's time is over.
    struct Late(Box<dyn LocalSearch<Plan>>, bool);
    impl LocalSearch<Plan> for Late {
        fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
            while self.1 && !cx.is_interrupted() {
                std::thread::yield_now();
            }
            self.0.improve(plan, cx)
        }
    }
    let has_first = AtomicBool::new(false);
    let run = Run::new(Stop::never().after(Duration::from_millis(200)))
        .threads(NonZeroUsize::new(2).unwrap());
    let outcome = run
        .search(start, |start| Late(search.build(start), has_first.swap(true, Ordering::Relaxed)));
    assert_eq!(outcome.stop_reason, StopReason::Time);
}
