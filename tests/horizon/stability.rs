use shakedown_framework::{Run, Schedule, Stop};
use shakedown_vrp::horizon::Replan;
use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{Cost, Itinerary, Report};

use crate::solve;

/// Every way of pricing a move, each of which a debug build holds against a full evaluation.
const ALL_PRICING: &str = "
search:
  type: basic-vns
  order: weighted
  shaking: [ruin-recreate, relink, move, exchange, cyclic-exchange, rearrange]
  local_search: two-opt-star
  acceptance: annealing";

#[test]
fn each_moved_customer_costs_the_price_and_a_high_one_moves_nobody() {
    let schedule = Schedule::from_yaml("test", ALL_PRICING).unwrap();
    let mut moved = [0; 3];
    for seed in 0..40 {
        let mut spec = random_problem(seed);
        spec.appointments.clear();
        let first = solve(&spec, &Itinerary::default(), 0);
        for (price, moved) in [0.0, 2.0, 1e5].into_iter().zip(&mut moved) {
            spec.objective.stability = Cost::new(price);
            let replan = Replan::new(&spec, &Itinerary::of(&first));
            let run = Run::new(Stop::never().after_iterations(60));
            let plan = run.schedule(replan.start().unwrap().0, &schedule).best;
            let changes = replan.changes(&plan);
            let charged = plan.true_cost() - Report::of(&plan).cost.total;
            assert_eq!(charged, Cost::new(price * changes.moved.len() as f64), "seed {seed}");
            // Serving one more comes before any price.
            *moved += if changes.added.is_empty() { changes.moved.len() } else { 0 };
        }
    }
    assert!(moved[0] > moved[1] && moved[1] > 0 && moved[2] == 0, "{moved:?}");
}
