//! Drivers and destroy and repair steps of a user's own.

use std::num::NonZeroUsize;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{
    BuildError, Configured, Context, Destroy, Executor, LocalSearch, Neighborhood, Repair, Run,
    Schedule, Solution, Statistics, Step, Stop, StopReason, destroy_and_repair, pluggable,
    register,
};

/// A place on a line, of which 0 is the cheapest.
#[derive(Clone, Debug)]
struct Place(i64);

impl Solution for Place {
    fn cost(&self) -> f64 {
        self.0.abs() as f64
    }

    fn distance(&self, other: &Self) -> f64 {
        (self.0 - other.0).abs() as f64
    }
}

pluggable!(Place);
destroy_and_repair!(Place);

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Go {
    by: i64,
}

register!("go", Go as NeighborhoodSettings, try |go, start| match go.by.abs() <= start.0 {
    true => go.clone(),
    false => Err(BuildError::in_setting("by", "that is too far"))?,
});
register!("tear", Go as DestroySettings);
register!("mend", Go as RepairSettings);

impl Neighborhood<Place> for Go {
    fn shake(&mut self, place: &mut Place, _: &mut Context<Place>) -> bool {
        place.0 += self.by;
        self.by != 0
    }
}

impl Destroy<Place> for Go {
    fn destroy(&mut self, place: &mut Place, cx: &mut Context<Place>) -> bool {
        self.shake(place, cx)
    }
}

impl Repair<Place> for Go {
    fn repair(&mut self, place: &mut Place, cx: &mut Context<Place>) -> bool {
        self.shake(place, cx)
    }
}

/// Takes the place of the framework's rule of that name.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct Nothing {}

register!("accept-all", Nothing as AcceptanceSettings, |_, _| {
    shakedown_framework::acceptance::Improving::default()
});

/// Tries every neighborhood, and moves to the best result.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Steepest {
    moves: Vec<Configured<dyn NeighborhoodSettings>>,
    #[serde(default)]
    stop: Stop,
}

struct SteepestSearch(Vec<Step<dyn Neighborhood<Place>>>, Executor<Place>);

register!("steepest", Steepest as LocalSearchSettings, try |settings, start| {
    SteepestSearch(Configured::steps(&settings.moves, start)?, Executor::new().stop(settings.stop))
});

impl LocalSearch<Place> for SteepestSearch {
    fn improve(&mut self, place: &mut Place, cx: &mut Context<Place>) -> bool {
        let Self(moves, executor) = self;
        executor.run(place, cx, |incumbent, iterations, cx| {
            while iterations.next(incumbent, cx) {
                let neighbors = (0..moves.len()).filter_map(|index| {
                    let mut candidate = incumbent.clone();
                    iterations.shake(moves, index, &mut candidate, cx).then_some(candidate)
                });
                let mut best = neighbors.min_by_key(|place| place.0.abs()).unwrap();
                iterations.accept(&mut best, incumbent);
            }
        })
    }
}

fn read(search: &str) -> Schedule<Place> {
    Schedule::from_yaml("s.yaml", &format!("search:\n  {search}"))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The result from 1,000,000, and each step's label, calls, changes and acceptances.
fn run(search: &str, iterations: u64, threads: usize) -> (i64, Vec<(String, [u64; 3])>) {
    let mut statistics = Statistics::default();
    let run = Run::new(Stop::never().after_iterations(iterations))
        .threads(NonZeroUsize::new(threads).unwrap());
    let outcome = run.observe(&mut statistics).schedule(Place(1_000_000), &read(search));
    assert_eq!(outcome.stop_reason, StopReason::Iterations);
    let rows = statistics
        .steps
        .into_iter()
        .map(|one| (one.label, [one.calls, one.changes, one.acceptances]));
    (1_000_000 - outcome.best.0, rows.collect())
}

#[test]
fn a_driver_of_ones_own_stops_and_credits_the_step_that_won() {
    let search = "{type: steepest, moves: [{type: go, by: -3}, {type: go, by: 0}, {type: go, by: -1, name: slow}]}";
    for threads in [1, 2] {
        let (gain, rows) = run(search, 20, threads as usize);
        let expected = [
            ("go by=-3", [20, 20, 20]),
            ("go by=0", [20, 0, 0]),
            ("slow", [20, 20, 0]),
            ("steepest", [1, 1, 0]),
        ];
        assert_eq!(
            rows,
            expected.map(|(label, counts)| (label.to_owned(), counts.map(|count| count * threads)))
        );
        assert_eq!(gain, 60);
    }
}

#[test]
fn it_can_be_the_descent_of_another() {
    let inner = "{type: steepest, moves: [{type: go, by: -3}], stop: {iterations: 4}}";
    assert_eq!(
        run(
            &format!("{{type: basic-vns, shaking: [{{type: go, by: 1}}], local_search: {inner}}}"),
            50,
            1
        )
        .0,
        110
    );
}

#[test]
fn a_driver_that_only_counts_still_has_its_best_kept() {
    struct Slide(Executor<Place>);
    impl LocalSearch<Place> for Slide {
        fn improve(&mut self, place: &mut Place, cx: &mut Context<Place>) -> bool {
            self.0.run(place, cx, |incumbent, iterations, cx| {
                while iterations.next(incumbent, cx) {
                    incumbent.0 -= 1;
                }
            })
        }
    }
    let outcome =
        Run::new(Stop::never().after_iterations(9)).search(Place(5), |_| Slide(Executor::new()));
    assert_eq!((outcome.best.0, outcome.iterations), (0, 9));
}

#[test]
fn each_step_has_a_row_and_the_copies_of_a_repeat_share_one() {
    let search = "{type: basic-vns, shaking: [{type: go, by: 1..2}, {type: go, by: 2}, {type: go, by: 3, repeat: 2}]}";
    let rows: Vec<_> = run(search, 10, 1)
        .1
        .into_iter()
        .map(|(label, counts)| format!("{label}: {}", counts[0]))
        .collect();
    assert_eq!(
        rows,
        [
            "go by=1: 2",
            "go by=2 (search.shaking[0]): 2",
            "go by=2 (search.shaking[1]): 2",
            "go by=3: 4"
        ]
    );
    assert!(
        read("{type: basic-vns, name: all, shaking: [{type: go, by: 1, name: 7}]}")
            .to_yaml()
            .contains("name: \"7\"")
    );
}

#[test]
fn weights_follow_the_scores_unless_there_is_no_reaction() {
    let calls = |reaction: f64| {
        let steps = "destroy: [{type: tear, by: 1}, {type: tear, by: 9, name: bad}], repair: [{type: mend, by: -2}]";
        let search = format!(
            "{{type: basic-vns, shaking: [{{type: destroy-repair, {steps}, reaction: {reaction}}}]}}"
        );
        let (gain, rows) = run(&search, 5000, 1);
        let row = |label: &str| rows.iter().find(|row| row.0 == label).unwrap().1;
        assert_eq!(
            (row("bad")[2], row("tear")[2], row("mend")),
            (0, gain as u64, [5000, 5000, gain as u64])
        );
        row("bad")[0]
    };
    assert!((2300..2700).contains(&calls(0.0)));
    assert!((30..200).contains(&calls(0.1)), "{}", calls(0.1));
}

#[test]
fn all_components_that_cannot_be_built_are_named_with_their_places() {
    let schedule = read(
        "type: basic-vns
  shaking:
    - {type: go, by: 1..9}
  local_search: {type: steepest, moves: [{type: go, by: 1}, {type: go, by: 6}]}",
    );
    let run = Run::new(Stop::never()).threads(NonZeroUsize::new(2).unwrap());
    let error = run.try_schedule(Place(5), &schedule).unwrap_err();
    let expected = "s.yaml:4:18: search.shaking[0].by: that is too far\ns.yaml:5:72: search.local_search.moves[1].by: that is too far";
    assert_eq!(error.to_string(), expected);
    assert_eq!((schedule.check(&Place(5)), schedule.check(&Place(9))), (Err(error), Ok(())));
}

#[test]
fn a_plugin_takes_the_place_of_a_newer_built_in_component() {
    let search = "{type: basic-vns, shaking: [{type: go, by: 1}], acceptance: accept-all}";
    assert_eq!(run(search, 5, 1).1[0].1, [5, 5, 0]);
    let costs = crate::trace(
        "search: {type: basic-vns, shaking: [scramble], acceptance: accept-all}\nstop: {iterations: 200}",
    );
    assert!(costs.windows(2).any(|pair| pair[1].1 > pair[0].1));
}
