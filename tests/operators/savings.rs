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

/// Holds up its thread until the run's time is over, if it is to be late.
struct Late(Box<dyn LocalSearch<Plan>>, bool);

impl LocalSearch<Plan> for Late {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        while self.1 && !cx.is_interrupted() {
            std::thread::yield_now();
        }
        self.0.improve(plan, cx)
    }
}

#[test]
fn a_run_ends_when_only_some_threads_have_the_plan_in_time() {
    let points: Vec<_> = (1..=20).map(|x| (x, x * x % 7)).collect();
    let (team, vns) =
        ("{type: decompose, search: relocate}", "{type: basic-vns, shaking: [relink]}");
    // Nine vehicles are too few, so then only the late thread enters the driver in `then`.
    for (vehicles, [then, next]) in
        [20, 9].into_iter().flat_map(|n| [(n, [team, vns]), (n, [vns, team])])
    {
        let start =
            Plan::new(&Problem::new(&with_capacity(plane(vehicles, &points), 2.0)).unwrap());
        let text =
            format!("{{type: sequence, steps: [{{type: savings, then: {then}}}, {next}, {team}]}}");
        let search = Configured::<dyn LocalSearchSettings>::from_yaml("test", &text).unwrap();
        for first_is_late in [false, true] {
            let is_late = AtomicBool::new(first_is_late);
            let run = Run::new(Stop::never().after(Duration::from_millis(100)))
                .threads(NonZeroUsize::new(2).unwrap());
            let late =
                |start: &Plan| Late(search.build(start), is_late.fetch_not(Ordering::Relaxed));
            assert_eq!(run.search(start.clone(), late).stop_reason, StopReason::Time, "{text}");
        }
    }
}
