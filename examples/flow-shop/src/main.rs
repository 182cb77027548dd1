//! Permutation flow shop: all jobs pass all machines in one order, and the last should end early.

use std::ops::ControlFlow;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Context, Descent, Improvement, InputError, Moves, Neighborhood, Scan};
use shakedown_framework::{Solution, cli, pluggable, register};

#[derive(Clone)]
struct Shop {
    /// By machine and then by job.
    times: Arc<[Vec<u64>]>,
    order: Vec<usize>,
}

impl Shop {
    /// The instance of Taillard's generator (1993) for a seed.
    fn taillard(jobs: u64, machines: u64, mut seed: u64) -> Self {
        let mut draw = |_| {
            seed = seed * 16807 % 2_147_483_647;
            1 + seed * 99 / 2_147_483_647
        };
        let times = (0..machines).map(|_| (0..jobs).map(&mut draw).collect()).collect();
        Self { times, order: (0..jobs as usize).collect() }
    }

    fn shift(&mut self, (from, to): (usize, usize)) {
        let job = self.order.remove(from);
        self.order.insert(to, job);
    }
}

impl Solution for Shop {
    /// The makespan.
    fn cost(&self) -> f64 {
        let mut ends = vec![0; self.order.len() + 1];
        for times in self.times.iter() {
            for (at, &job) in self.order.iter().enumerate() {
                ends[at + 1] = ends[at + 1].max(ends[at]) + times[job];
            }
        }
        ends[self.order.len()] as f64
    }

    fn distance(&self, other: &Self) -> f64 {
        self.order.iter().zip(&other.order).filter(|(a, b)| a != b).count() as f64
    }
}

pluggable!(Shop);

/// Moves a random job to a random place.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Shift {}

register!("shift", Shift as NeighborhoodSettings);

impl Neighborhood<Shop> for Shift {
    fn shake(&mut self, shop: &mut Shop, cx: &mut Context<Shop>) -> bool {
        shop.shift((cx.random().below(shop.order.len()), cx.random().below(shop.order.len())));
        true
    }
}

/// Moves jobs to better places, until none has one.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Reinsert {
    /// Which of the improving moves to take.
    improvement: Improvement,
}

register!("reinsert", Reinsert as LocalSearchSettings, |settings, _| {
    Descent::new(settings.clone(), settings.improvement)
});

impl Moves<Shop> for Reinsert {
    type Move = (usize, usize);

    fn scan(&mut self, shop: &Shop, scan: &mut Scan<Shop, Self::Move>) -> ControlFlow<()> {
        let (jobs, before, mut trial) = (shop.order.len(), shop.cost(), shop.clone());
        (0..jobs).flat_map(|from| (0..jobs).map(move |to| (from, to))).try_for_each(|shift| {
            trial.order.clone_from(&shop.order);
            trial.shift(shift);
            scan.offer(trial.cost() - before, || shift)
        })
    }

    fn apply(&mut self, shop: &mut Shop, shift: Self::Move) {
        shop.shift(shift);
    }
}

impl cli::Program for Shop {
    const NAME: &str = "flow-shop";
    const SCHEDULES: &[(&str, &str)] = &[
        ("annealing", include_str!("../annealing.yaml")),
        ("descents", include_str!("../descents.yaml")),
    ];

    fn read(name: &str, text: &str) -> Result<Self, InputError> {
        match text.split_whitespace().map(str::parse).collect::<Result<Vec<_>, _>>().as_deref() {
            Ok(&[jobs @ 1..=500, machines @ 1..=100, seed @ 1..2_147_483_647]) => {
                Ok(Self::taillard(jobs, machines, seed))
            }
            _ => Err(InputError::new(name, "expected up to 500 jobs, 100 machines and a seed")),
        }
    }

    fn write(&self) -> String {
        self.order.iter().map(|job| (job + 1).to_string()).collect::<Vec<_>>().join(" ") + "\n"
    }
}

fn main() -> std::process::ExitCode {
    cli::main::<Shop>()
}

#[test]
fn the_components_keep_their_contracts() {
    for yaml in ["shift", "reinsert", "{type: reinsert, improvement: best}"] {
        let start = |seed| Shop::taillard(1 + seed % 9, 1 + seed % 4, 873_654_221 + seed);
        shakedown_framework::testing::check_component(yaml, start);
    }
}
