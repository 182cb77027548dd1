use std::num::NonZeroUsize;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::{env, io};

use shakedown_framework::{Run, Solution, Status, StopReason};

use crate::problem::Colouring;
use crate::{schedule, solve, start, trace};

#[test]
fn every_driver_rule_and_order_colours_the_graph() {
    let shaking = "shaking: [{type: scramble, vertices: 1..12}]";
    for search in [
        "type: basic-vns, local_search: recolour",
        "type: basic-vns, local_search: recolour, order: weighted",
        "type: basic-vns, local_search: {type: vnd, steps: [recolour]}, order: adaptive",
        "type: skewed-vns, alpha: 0.1, local_search: recolour",
        "type: basic-vns, acceptance: {type: annealing, start: 1, end: 0.1}",
        "type: basic-vns, acceptance: {type: late-acceptance, length: 50}, on_accept: recolour",
    ] {
        let stop = "stop: {iterations: 50000, target: 0}";
        let outcome = solve(&format!("search: {{{search}, {shaking}}}\n{stop}"));
        assert_eq!(
            (outcome.best.cost(), outcome.stop_reason),
            (0.0, StopReason::Target),
            "{search}"
        );
    }
}

#[test]
fn each_kind_of_improvement_ends_at_a_local_optimum_of_its_own() {
    let optima = ["first", "best", "random"].map(|improvement| {
        let best = solve(&format!("search: {{type: recolour, improvement: {improvement}}}")).best;
        assert!(best.recolourings().all(|(change, _)| change >= 0.0), "{improvement}");
        best
    });
    assert!(optima[0] != optima[1] && optima[1] != optima[2]);
}

#[test]
fn first_and_best_improvement_match_their_definitions() {
    for (improvement, takes_best) in [("first", false), ("best", true)] {
        let mut expected = start();
        loop {
            let gains = expected.recolourings().filter(|(change, _)| *change < 0.0);
            let chosen = gains.reduce(|a, b| if takes_best && b.0 < a.0 { b } else { a });
            let Some((_, (vertex, colour))) = chosen else { break };
            expected.colours[vertex] = colour;
        }
        let found = solve(&format!("search: {{type: recolour, improvement: {improvement}}}"));
        assert_eq!(found.best, expected);
    }
}

/// How often the incumbent got worse in each half of a run.
fn setbacks(acceptance: &str) -> [usize; 2] {
    let search = format!("type: basic-vns, shaking: [scramble], acceptance: {acceptance}");
    let trace = trace(&format!("search: {{{search}}}\nstop: {{iterations: 4000}}"));
    [&trace[..2000], &trace[2000..]].map(|half| half.windows(2).filter(|w| w[1].1 > w[0].1).count())
}

#[test]
fn only_the_rules_that_should_accept_worse_candidates_do() {
    assert_eq!(setbacks("improving"), [0, 0]);
    // One changed vertex is forgiven `alpha`, and the smallest loss is 1.
    assert_eq!(setbacks("{type: skewed, alpha: 1}"), [0, 0]);
    assert!(setbacks("{type: skewed, alpha: 1.1}")[1] > 0);
    assert_eq!(setbacks("{type: late-acceptance, length: 1}"), [0, 0]);
    assert!(setbacks("{type: late-acceptance, length: 100}")[0] > 0);
}

#[test]
fn annealing_cools_over_the_budget() {
    let [early, late] = setbacks("{type: annealing, start: 5, end: 0.02}");
    assert!(early > 100 && late < early / 10, "{early} then {late}");
}

#[test]
fn the_best_is_returned_though_the_incumbent_has_wandered_off() {
    let text =
        "search: {type: skewed-vns, alpha: 99, shaking: [scramble]}\nstop: {iterations: 999}";
    let costs: Vec<_> = trace(text).iter().map(|step| step.1).collect();
    let lowest = costs.iter().copied().fold(f64::INFINITY, f64::min);
    assert!(costs[998] > lowest);
    assert_eq!(solve(text).best.cost(), lowest);
}

#[test]
fn weights_reach_the_order() {
    let shaking = "shaking: [{weight: 9, type: scramble}, scramble]";
    let text = format!("search: {{type: basic-vns, order: weighted, {shaking}}}");
    let trace = trace(&format!("{text}\nstop: {{iterations: 2000}}"));
    assert!((150..250).contains(&trace.iter().filter(|step| step.0 == 1).count()));
}

const ANNEAL: &str = "
search: {type: basic-vns, shaking: [scramble], acceptance: annealing}
stop: {iterations: 300}";

#[test]
fn a_seed_and_a_thread_count_fix_the_result() {
    let schedule = schedule(ANNEAL);
    let run = |seed, threads| {
        let run = Run::new(schedule.stop()).seed(seed).threads(NonZeroUsize::new(threads).unwrap());
        run.schedule(start(), &schedule).best
    };
    assert_eq!(run(5, 1), run(5, 1));
    assert_eq!(run(5, 4), run(5, 4));
    assert_ne!(run(5, 1), run(6, 1));
}

#[test]
fn observers_see_ever_better_solutions_from_all_threads() {
    let (schedule, mut costs) = (schedule(ANNEAL), Vec::new());
    let mut note = |best: &Colouring, _: &Status| costs.push(best.cost());
    let run = Run::new(schedule.stop()).threads(NonZeroUsize::new(3).unwrap()).observe(&mut note);
    let best = run.schedule(start(), &schedule).best;
    assert_eq!((costs[0], costs[costs.len() - 1]), (start().cost(), best.cost()));
    assert!(costs.is_sorted_by(|a, b| a > b));
}

#[test]
fn events_are_traced_inside_their_spans() {
    #[derive(Clone, Default)]
    struct Log(Arc<Mutex<Vec<u8>>>);
    impl io::Write for Log {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    // `tracing` switches a call site off for good if another thread reaches it first while the subscriber is
    // being installed. So this test runs again in a process of its own.
    if env::var_os("TRACING_TEST_ALONE").is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", "searches::events_are_traced_inside_their_spans"]);
        let output = alone.env("TRACING_TEST_ALONE", "1").output().unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(said.contains("ok. 1 passed"), "{said}");
        return;
    }
    let log = Log::default();
    let writer = log.clone();
    let filter = "[run{seed=4242}]=debug";
    tracing_subscriber::fmt().with_env_filter(filter).with_writer(move || writer.clone()).init();
    let schedule = schedule(ANNEAL);
    Run::new(schedule.stop()).seed(4242).schedule(start(), &schedule);
    let log = String::from_utf8(log.0.lock().unwrap().clone()).unwrap();
    let in_spans = |line: &&str| line.contains("run{seed=4242 threads=1}:vns{neighborhoods=1}");
    assert!(log.lines().filter(in_spans).any(|line| line.contains("new best")), "{log}");
    assert!(log.contains("stopped iterations=300"), "{log}");
}
