//! An experiment spelt out as its runs.

use std::path::PathBuf;

use serde_json::json;

use super::instances::Instance;
use super::record::{Limits, digest};
use crate::Schedule;
use crate::cli::application::Application;

pub(super) struct Design<A: Application> {
    pub(super) instances: Vec<Instance<A>>,
    pub(super) variants: Vec<Variant<A>>,
    pub(super) seeds: Vec<u64>,
    /// The folder of results, which holds a folder for each build of the program.
    pub(super) results: PathBuf,
    /// The tables that the spec and its instances refer to, which no output may overwrite.
    pub(super) tables: Vec<PathBuf>,
    /// The folder within `results` for this build of the program.
    pub(super) folder: PathBuf,
}

/// A schedule with its settings and its budget.
pub(super) struct Variant<A: Application> {
    pub(super) name: String,
    pub(super) schedule: Schedule<A::Solution>,
    /// A digest of the schedule with its defaults filled in.
    pub(super) digest: String,
    /// A digest of the schedule and of the budget as the spec gives it, which is the same for all instances.
    pub(super) setup: String,
    /// The limits of a run, by instance.
    pub(super) limits: Vec<Limits>,
}

/// One run of the experiment.
#[derive(Clone, Copy)]
pub(super) struct Job<'a, A: Application> {
    pub(super) instance: &'a Instance<A>,
    pub(super) variant: &'a Variant<A>,
    /// The indices of the instance and of the variant in the design.
    pub(super) order: [usize; 2],
    pub(super) seed: u64,
}

impl<A: Application> Job<'_, A> {
    pub(super) fn limits(&self) -> Limits {
        self.variant.limits[self.order[0]]
    }

    /// The run's result file. Everything that determines the run is in its name.
    pub(super) fn file(&self, design: &Design<A>) -> PathBuf {
        let search = digest(json!([self.variant.digest, self.limits()]).to_string());
        design.folder.join(format!("{}-{search}-{}.json", self.instance.digest, self.seed))
    }
}

impl<A: Application> Design<A> {
    /// All runs. Those that differ only in their schedule follow one another, so that they meet the same load on the
    /// machine.
    pub(super) fn jobs(&self) -> impl Iterator<Item = Job<'_, A>> {
        self.seeds.iter().flat_map(move |&seed| {
            self.instances.iter().enumerate().flat_map(move |(row, instance)| {
                let job =
                    move |(column, variant)| Job { instance, variant, order: [row, column], seed };
                self.variants.iter().enumerate().map(job)
            })
        })
    }
}
