use shakedown_framework::{Cancel, Run, Solution, Status, Stop, StopReason};

use crate::problem::Colouring;
use crate::{schedule, solve, start, trace};

const SEARCH: &str = "search: {type: basic-vns, shaking: [scramble]}";

fn ending(stop: &str) -> (StopReason, u64) {
    let outcome = solve(&format!("{SEARCH}\nstop: {stop}"));
    (outcome.stop_reason, outcome.iterations)
}

#[test]
fn each_limit_gives_its_reason() {
    assert_eq!(ending("{iterations: 25}"), (StopReason::Iterations, 25));
    assert_eq!(ending("{iterations: 0}"), (StopReason::Iterations, 0));
    assert_eq!(ending("{time: 20ms}").0, StopReason::Time);
    assert_eq!(ending("{target: 100}").0, StopReason::Target);
    assert_eq!(solve("search: recolour").stop_reason, StopReason::Finished);
}

#[test]
fn patience_counts_from_the_last_gain() {
    let stop = "{iterations_without_gain: 40}";
    let trace = trace(&format!("{SEARCH}\nstop: {stop}"));
    let last_gain = trace.windows(2).rposition(|pair| pair[1].1 < pair[0].1).unwrap() as u64 + 2;
    assert_eq!(ending(stop), (StopReason::NoGain, last_gain + 40));
}

#[test]
fn cancelling_returns_the_best_so_far() {
    let cancel = Cancel::new();
    let mut seen = f64::INFINITY;
    let mut watch = |best: &Colouring, _: &Status| {
        seen = best.cost();
        if seen < 100.0 {
            cancel.cancel();
        }
    };
    let run = Run::new(Stop::never()).cancel_on(&cancel).observe(&mut watch);
    let outcome = run.schedule(start(), &schedule(SEARCH));
    assert_eq!((outcome.stop_reason, outcome.best.cost()), (StopReason::Cancelled, seen));
}

#[test]
fn phases_share_the_budget() {
    let trace = trace(
        "
search:
  type: sequence
  steps:
    - {type: basic-vns, shaking: [scramble], stop: {share: 0.3}}
    - {type: basic-vns, order: weighted, shaking: [{type: scramble, weight: 1e-9}, scramble]}
stop: {iterations: 100}",
    );
    let steps: Vec<_> = trace.iter().map(|step| step.0).collect();
    assert_eq!(steps, [vec![0; 30], vec![1; 70]].concat());
}

#[test]
fn a_nested_driver_keeps_to_its_own_limit() {
    let trace = trace(
        "
search:
  type: basic-vns
  order: weighted
  shaking: [{type: scramble, weight: 1e-9}, scramble]
  local_search: {type: basic-vns, shaking: [scramble], stop: {iterations: 3}}
stop: {iterations: 8}",
    );
    assert_eq!(trace.iter().map(|step| step.0).collect::<Vec<_>>(), [0, 0, 0, 1, 0, 0, 0, 1]);
}

#[test]
fn limits_set_in_code_equal_those_read_from_yaml() {
    let keys = "{time: 2s, iterations: 9, iterations_without_gain: 4, target: 1.5}";
    let stop = Stop::never().after(std::time::Duration::from_secs(2)).after_iterations(9);
    let read = schedule(&format!("{SEARCH}\nstop: {keys}")).stop();
    assert_eq!(stop.without_gain_for(4).at_cost(1.5), read);
}

#[test]
fn an_effort_ends_a_phase_unless_the_run_ends_first() {
    let first_phase = |own: &str, run: &str| {
        let trace = trace(&format!(
            "
search:
  type: sequence
  steps:
    - {{type: basic-vns, shaking: [scramble], stop: {own}}}
    - {{type: basic-vns, order: weighted, shaking: [{{type: scramble, weight: 1e-9}}, scramble], stop: {{iterations: 5}}}}
stop: {run}"
        ));
        trace.iter().filter(|step| step.0 == 0).count()
    };
    let elements = start().element_count();
    assert_eq!(first_phase("{effort: 20}", "{iterations: 10}"), 10);
    for run in ["{iterations: 99999}", "{time: 1h}", "{}"] {
        assert_eq!(first_phase("{effort: 20}", run), 20 * elements);
    }
}

#[test]
fn an_effort_for_the_whole_run_gets_a_warning() {
    let warning = schedule(&format!("{SEARCH}\nstop: {{effort: 5}}")).warnings()[0].to_string();
    assert!(warning.contains("stop.effort: this limits a driver"), "{warning}");
}
