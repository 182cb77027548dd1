//! An experiment's results, by instance and schedule.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use super::design::Design;
use super::record::{Measured, Record};
use super::significance::mean;
use crate::InputError;
use crate::cli::application::Application;

pub(super) struct Sample {
    pub(super) instances: Vec<Row>,
    pub(super) schedules: Vec<String>,
    /// Runs of the design that have no file.
    pub(super) absent: usize,
    /// The errors of files that could not be read as results.
    pub(super) damaged: Vec<InputError>,
    /// The indices of the [shared](Self::shared) instances.
    shared: Vec<usize>,
}

pub(super) struct Row {
    pub(super) name: String,
    pub(super) best_known: Option<f64>,
    /// The cost that gaps are measured from: the best known one, or else that of the best run.
    reference: Option<f64>,
    /// A run counts only if it leaves exactly this much required work undone, since other costs are not comparable.
    fewest_unserved: usize,
    /// By schedule, in the order of the seeds.
    pub(super) runs: Vec<Vec<Record>>,
}

impl Row {
    fn is_tried_by_all(&self) -> bool {
        self.runs.iter().all(|runs| !runs.is_empty())
    }

    /// The seeds and results of a schedule's runs whose costs count.
    pub(super) fn comparable(&self, schedule: usize) -> impl Iterator<Item = (u64, &Measured)> {
        let results =
            self.runs[schedule].iter().filter_map(|run| Some((run.seed, run.result.as_ref()?)));
        results.filter(|(_, result)| result.unserved == self.fewest_unserved)
    }

    pub(super) fn costs(&self, schedule: usize) -> Vec<f64> {
        self.comparable(schedule).map(|(_, result)| result.cost).collect()
    }

    /// The gap of a cost to the reference, in per cent.
    pub(super) fn gap(&self, cost: f64) -> Option<f64> {
        self.share(cost - self.reference?)
    }

    fn share(&self, difference: f64) -> Option<f64> {
        // Rounding keeps equal differences equal, so that they tie.
        let size = self.reference.map(|cost| if cost == 0.0 { 1.0 } else { cost.abs() });
        size.map(|size| (difference * 1000.0).round() / size / 10.0)
    }

    pub(super) fn mean_gap(&self, schedule: usize) -> Option<f64> {
        self.gap(mean(&self.costs(schedule))?)
    }

    /// For each seed on which both count, the first's gap less the second's.
    pub(super) fn differences(&self, first: usize, second: usize) -> Vec<f64> {
        let others: HashMap<_, _> = self.comparable(second).collect();
        self.comparable(first)
            .filter_map(|(seed, own)| self.share(own.cost - others.get(&seed)?.cost))
            .collect()
    }
}

impl Sample {
    /// The results of the design's runs, under the names and in the order that the design now gives them.
    pub(super) fn of<A: Application>(design: &Design<A>) -> Self {
        let (mut records, mut absent, mut damaged) = (Vec::new(), 0, Vec::new());
        for (job, file) in design.jobs().map(|job| (job, job.file(design))) {
            match file.exists().then(|| Record::read(&file)) {
                Some(Ok(record)) => records.push(Record {
                    instance: job.instance.name.as_str().into(),
                    schedule: job.variant.name.as_str().into(),
                    order: job.order,
                    best_known: job.instance.best_known,
                    ..record
                }),
                Some(Err(error)) => damaged.push(error),
                None => absent += 1,
            }
        }
        Self { absent, damaged, ..Self::new(records) }
    }

    /// Every run in a folder. Where one name stands for two things, each gets its digest too.
    pub(super) fn in_folder(folder: &Path) -> Result<Self, InputError> {
        let paths = fs::read_dir(folder)
            .and_then(|all| all.map(|entry| Ok(entry?.path())).collect::<Result<BTreeSet<_>, _>>());
        let paths = paths.map_err(|error| {
            InputError::new(folder.display(), format_args!("cannot be read: {error}"))
        })?;
        let files = paths.iter().filter(|path| path.extension().is_some_and(|end| end == "json"));
        let mut damaged = Vec::new();
        let mut records: Vec<_> = files
            .filter_map(|path| Record::read(path).map_err(|error| damaged.push(error)).ok())
            .collect();

        let (mut problems, mut setups) =
            (HashMap::<_, BTreeSet<_>>::new(), HashMap::<_, BTreeSet<_>>::new());
        for run in &records {
            problems.entry(run.instance.clone()).or_default().insert(run.problem.clone());
            setups.entry(run.schedule.clone()).or_default().insert(run.setup.clone());
        }
        for run in &mut records {
            if setups[&run.schedule].len() > 1 {
                run.schedule = format!("{} ({:.6})", run.schedule, run.setup).into();
            }
            if problems[&run.instance].len() > 1 {
                run.instance = format!("{} ({:.6})", run.instance, run.problem).into();
            }
        }
        Ok(Self { damaged, ..Self::new(records) })
    }

    fn new(mut records: Vec<Record>) -> Self {
        let names = |records: &[Record], side: usize| {
            let mut first = BTreeMap::new();
            for run in records {
                first
                    .entry([&run.instance, &run.schedule][side].to_string())
                    .or_insert(run.order[side]);
            }
            let mut names: Vec<_> = first.into_iter().collect();
            names.sort_by_key(|name| name.1);
            names.into_iter().map(|name| name.0).collect::<Vec<_>>()
        };
        records.sort_by_key(|run| run.seed);
        let [instances, schedules] = [0, 1].map(|side| names(&records, side));
        let mut cells = HashMap::<_, Vec<_>>::new();
        for run in records {
            cells
                .entry((run.instance.to_string(), run.schedule.to_string()))
                .or_default()
                .push(run);
        }
        let row = |name: String| {
            let cell = |schedule: &String| {
                cells.remove(&(name.clone(), schedule.clone())).unwrap_or_default()
            };
            let runs: Vec<_> = schedules.iter().map(cell).collect();
            let best_known = runs.iter().flatten().find_map(|run| run.best_known);
            let results = || runs.iter().flatten().filter_map(|run| run.result.as_ref());
            let fewest_unserved = results()
                .map(|result| result.unserved)
                .min()
                .filter(|_| best_known.is_none())
                .unwrap_or(0);
            let best = results()
                .filter(|result| result.unserved == fewest_unserved)
                .map(|result| result.cost)
                .reduce(f64::min);
            Row { name, best_known, reference: best_known.or(best), fewest_unserved, runs }
        };
        let instances: Vec<_> = instances.into_iter().map(row).collect();
        let counts = |row: &Row, at: usize| row.comparable(at).next().is_some();
        let tried = || instances.iter().enumerate().filter(|(_, row)| row.is_tried_by_all());
        let with_means: Vec<_> =
            (0..schedules.len()).filter(|&at| tried().any(|(_, row)| counts(row, at))).collect();
        let shared = tried()
            .filter(|(_, row)| with_means.iter().all(|&at| counts(row, at)))
            .map(|(index, _)| index)
            .collect();
        Self { instances, schedules, absent: 0, damaged: Vec::new(), shared }
    }

    /// The instances that means are taken over, which are the same for all schedules: those on which each has a run
    /// that counts. A schedule with no such run on any instance has no mean, and takes none from the others.
    pub(super) fn shared(&self) -> impl Iterator<Item = &Row> {
        self.shared.iter().map(|&index| &self.instances[index])
    }

    /// A schedule's mean gap over the [shared](Self::shared) instances, each of which counts once.
    pub(super) fn mean_gap(&self, schedule: usize) -> Option<f64> {
        mean(&self.shared().filter_map(|row| row.mean_gap(schedule)).collect::<Vec<_>>())
    }

    /// The indices of the schedules, best first: by the fewest runs that do not count, and then by the lowest mean gap.
    pub(super) fn ranking(&self) -> Vec<usize> {
        let lost = |at: usize| {
            self.instances
                .iter()
                .filter(|row| row.is_tried_by_all())
                .map(|row| row.runs[at].len() - row.comparable(at).count())
                .sum()
        };
        let keys: Vec<(usize, _)> = (0..self.schedules.len())
            .map(|at| (lost(at), self.mean_gap(at).unwrap_or(f64::INFINITY)))
            .collect();
        let mut ranking: Vec<_> = (0..keys.len()).collect();
        ranking.sort_by(|&a, &b| keys[a].0.cmp(&keys[b].0).then(keys[a].1.total_cmp(&keys[b].1)));
        ranking
    }
}
