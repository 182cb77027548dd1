//! The temperatures of a resumed search, read from the ceilings that a neighborhood is given.

use std::sync::{Arc, Mutex};

use shakedown_framework::acceptance::Annealing;
use shakedown_framework::setting::Positive;
use shakedown_framework::{Context, Neighborhood, Run, Solution, Stop, Vns};

const ITERATIONS: u64 = 40_000;
const START: f64 = 100.0;
const RESUME: f64 = 1.0;

#[derive(Clone)]
struct Cost(f64);

impl Solution for Cost {
    fn cost(&self) -> f64 {
        self.0
    }

    fn distance(&self, other: &Self) -> f64 {
        (self.0 - other.0).abs()
    }
}

/// Notes how far each ceiling is above the incumbent, and finds one saving.
struct Thermometer {
    margins: Arc<Mutex<Vec<f64>>>,
    saving: f64,
    found_at: u64,
}

impl Neighborhood<Cost> for Thermometer {
    fn shake(&mut self, cost: &mut Cost, cx: &mut Context<Cost>) -> bool {
        self.margins.lock().unwrap().push(cx.ceiling() - cost.0);
        cost.0 -= self.saving;
        cx.iterations() == self.found_at
    }
}

/// The mean margin, which is the temperature, in each hundredth of the run. The first cost is 1000.
fn temperatures(is_resumed: bool, saving: f64, at_percent: u64) -> Vec<f64> {
    let (margins, found_at) = (Arc::default(), ITERATIONS * at_percent / 100);
    let rule = Annealing::new(Positive::new(START), Positive::new(RESUME))
        .resume_at(Positive::new(RESUME));
    Run::new(Stop::never().after_iterations(ITERATIONS)).resumed(is_resumed).search(
        Cost(1000.0),
        |_| {
            let thermometer = Thermometer { margins: Arc::clone(&margins), saving, found_at };
            Vns::basic().shake("thermometer", thermometer).acceptance(rule.clone())
        },
    );
    let margins = margins.lock().unwrap();
    margins
        .chunks(margins.len() / 100)
        .map(|all| all.iter().sum::<f64>() / all.len() as f64)
        .collect()
}

fn is_near(temperature: f64, expected: f64) -> bool {
    (0.75..1.25).contains(&(temperature / expected))
}

#[test]
fn only_a_resumed_run_starts_at_the_lower_temperature() {
    assert!(is_near(temperatures(false, 0.0, 0)[0], START));
    assert!(temperatures(true, 0.0, 0).iter().all(|&temperature| is_near(temperature, RESUME)));
}

#[test]
fn a_resumed_run_heats_up_if_its_start_soon_turns_out_poor_and_still_cools_in_time() {
    let all = temperatures(true, 100.0, 10);
    assert!(
        is_near(all[9], RESUME) && is_near(all[11], START) && is_near(all[99], RESUME),
        "{all:?}"
    );
}

#[test]
fn a_small_saving_or_a_late_one_leaves_it_cool() {
    for (saving, at_percent) in [(50.0, 10), (100.0, 40)] {
        let all = temperatures(true, saving, at_percent);
        assert!(all.iter().all(|&temperature| is_near(temperature, RESUME)), "{all:?}");
    }
}
