//! Reads an experiment's spec, and the flags that change it, into a [`Design`].

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::design::{Design, Variant};
use super::grid;
use super::instances::{Instance, matching, rooted};
use super::name::Name;
use super::record::{self, Limits, digest};
use super::spec::{Budget, Column, Entry, Seeds, Spec};
use crate::cli::application::Application;
use crate::cli::schedules::{load_schedule, schedule_names, source};
use crate::document::{self, Document, quoted, read_text, to_yaml};
use crate::{InputError, Schedule};

const MAX_RUNS: usize = 1_000_000;

#[derive(Args)]
pub(super) struct DesignArgs {
    /// The experiment's YAML file
    #[arg(value_name = "SPEC")]
    pub(super) path: PathBuf,
    /// A number of seeds, a range like 4..6 or a list like 1,3 [default: the spec's]
    #[arg(long, value_name = "SEEDS", value_parser = |text: &str| text.parse::<Seeds>().map(|_| text.to_owned()))]
    pub(super) seeds: Option<String>,
    /// Multiply every run's time and iterations by this
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = factor)]
    pub(super) scale: f64,
    /// The folder for the results [default: the spec's]
    #[arg(long, value_name = "FOLDER")]
    pub(super) results: Option<PathBuf>,
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|factor| (1e-6..=1e3).contains(factor))
        .ok_or("expected a number from 0.000001 to 1000")
}

impl DesignArgs {
    pub(super) fn read<A: Application>(&self) -> Result<Design<A>, InputError> {
        let (name, text) = (self.path.display().to_string(), read_text(&self.path)?);
        let document = Document::detect(&name, &text);
        let reader = Reader::<A> {
            document,
            spec: document.read()?,
            folder: self.path.with_file_name(""),
            scale: self.scale,
        };
        let given = self.seeds.as_ref().and_then(|seeds| seeds.parse().ok());
        let Seeds(seeds) = given.or(reader.spec.seeds.clone()).unwrap_or(Seeds(vec![1]));
        let instances = reader.instances()?;

        let (mut variants, mut names) = (Vec::new(), HashSet::new());
        for (index, entry) in reader.spec.schedules.iter().enumerate() {
            let place = top("schedules").index(index);
            let room = MAX_RUNS / seeds.len() / instances.len().max(1) - variants.len();
            for variant in reader.variants(&entry.0, &place, &instances, room)? {
                if !names.insert(variant.name.clone()) {
                    let cause = format!(
                        "two schedules are called {}; give one a `name`",
                        quoted(&variant.name)
                    );
                    return Err(document.error(&place, cause));
                }
                variants.push(variant);
            }
        }
        if instances.is_empty() || variants.is_empty() {
            return Err(InputError::new(&name, "an experiment needs an instance and a schedule"));
        }
        let results = match (&self.results, &reader.spec.results) {
            (Some(folder), _) => folder.clone(),
            (_, Some(folder)) => reader.path(folder, &top("results"))?,
            _ => self.path.with_extension("results"),
        };
        let budgets = reader
            .spec
            .schedules
            .iter()
            .filter_map(|entry| entry.0.budget.as_ref())
            .chain([&reader.spec.budget]);
        let columns = budgets
            .filter_map(|budget| budget.times.as_ref())
            .chain(reader.spec.best_known.iter().map(|one| &one.0));
        let tables = columns.filter_map(|column| reader.path(&column.table, &top("table")).ok());
        let tables = tables.chain(instances.iter().flat_map(|one| one.included.clone())).collect();
        Ok(Design {
            tables,
            instances,
            variants,
            seeds,
            folder: results.join(record::build()?),
            results,
        })
    }
}

fn top(key: &str) -> document::Path {
    document::Path::root().key(key)
}

struct Reader<'a, A: Application> {
    document: Document<'a>,
    spec: Spec<A>,
    folder: PathBuf,
    scale: f64,
}

impl<A: Application> Reader<'_, A> {
    fn path(&self, path: &str, place: &document::Path) -> Result<PathBuf, InputError> {
        let (root, rest) =
            rooted(&self.folder, path).map_err(|cause| self.document.error(place, cause))?;
        Ok(root.join(rest))
    }

    fn figures(
        &self,
        column: Option<&Column>,
        place: &document::Path,
    ) -> Result<HashMap<String, f64>, InputError> {
        let Some(Column { table, column }) = column else { return Ok(HashMap::new()) };
        A::figures(&self.path(table, place)?, column, &self.spec.csv)
    }

    fn instances(&self) -> Result<Vec<Instance<A>>, InputError> {
        let table = self.spec.best_known.as_ref().map(|column| &column.0);
        let (best_known, mut all) =
            (self.figures(table, &top("best_known"))?, Vec::<Instance<A>>::new());
        for (index, given) in self.spec.instances.iter().enumerate() {
            let error = |cause| self.document.error(&top("instances").index(index), cause);
            for path in matching(&self.folder, &given.0.files).map_err(error)? {
                let mut instance = Instance::<A>::new(path, given.0.round, table.is_none());
                instance.best_known =
                    instance.best_known.or(best_known.get(instance.name.as_str()).copied());
                match all.iter().find(|other| other.name == instance.name) {
                    Some(other) if other.digest == instance.digest => {}
                    Some(other) => {
                        let (one, other) = (instance.path.display(), other.path.display());
                        return Err(error(format!(
                            "{one} and {other} have one name, but are not the same problem"
                        )));
                    }
                    None => all.push(instance),
                }
            }
        }
        Ok(all)
    }

    /// The schedules that an entry's grid stands for. More than `room` of them are an error.
    fn variants(
        &self,
        entry: &Entry,
        place: &document::Path,
        instances: &[Instance<A>],
        room: usize,
    ) -> Result<Vec<Variant<A>>, InputError> {
        let error = |cause: String| self.document.error(place, cause);
        let beside = self.path(&entry.config, place)?;
        let is_built_in = schedule_names::<A>().any(|name| name == entry.config.as_str());
        let path = if is_built_in || beside.extension().is_none() && !beside.exists() {
            Path::new(entry.config.as_str())
        } else {
            &beside
        };
        load_schedule::<A>(path)?;
        let tree: Value = Document::yaml(&entry.config, &source::<A>(path)?).read()?;
        let name = entry.name.as_ref().map_or_else(
            || path.file_stem().unwrap_or_default().display().to_string(),
            Name::to_string,
        );
        let (limits, budget) =
            self.limits(entry.budget.as_ref().unwrap_or(&self.spec.budget), place, instances)?;

        let shared =
            self.spec.grid.iter().filter(|(path, _)| {
                !entry.grid.contains_key(*path) && !entry.set.contains_key(*path)
            });
        let choices = grid::combinations(shared.chain(&entry.grid)).map_err(error)?;
        if choices.len() > room {
            return Err(error(format!(
                "the experiment comes to more than the limit of {MAX_RUNS} runs"
            )));
        }
        let variant = |choice: grid::Choice| {
            let (mut tree, name) = (tree.clone(), format!("{name}{}", grid::label(&choice)));
            let fixed = entry.set.iter().map(|(path, value)| (path.as_str(), value));
            let mut changes = fixed.chain(choice.iter().map(|(path, value)| (*path, value)));
            changes
                .try_for_each(|(path, value)| grid::set(&mut tree, path, value))
                .map_err(error)?;
            let schedule = Schedule::from_yaml(&name, &to_yaml(&tree));
            let schedule = schedule
                .map_err(|wrong| error(format!("in {}: {}", quoted(&name), wrong.cause())))?;
            let text = schedule.to_yaml();
            Ok(Variant {
                name,
                digest: digest(&text),
                setup: digest(text + &budget),
                schedule,
                limits: limits.clone(),
            })
        };
        choices.into_iter().map(variant).collect()
    }

    /// The limits for each instance, and the budget as a text from which [`Variant::setup`] is made.
    fn limits(
        &self,
        budget: &Budget,
        place: &document::Path,
        instances: &[Instance<A>],
    ) -> Result<(Vec<Limits>, String), InputError> {
        let times = self.figures(budget.times.as_ref(), place)?;
        let seconds = |time: crate::setting::WallTime| time.get().as_secs_f64();
        let least = budget.min_time.or(self.spec.budget.min_time).map_or(0.0, seconds);
        let threads =
            budget.threads.or(self.spec.budget.threads).map_or(1, |threads| threads.get());
        let iterations = budget.iterations.map(|count| count.0);
        let asked = json!([
            BTreeMap::from_iter(&times),
            budget.time,
            least,
            iterations,
            threads,
            self.scale
        ]);
        let limits = |instance: &Instance<A>| {
            let time = times.get(instance.name.as_str()).copied().or(budget.time.map(seconds));

            let cause = match (time, iterations) {
                (None, None) => format!(
                    "`budget` gives no `time` or `iterations` for {}",
                    quoted(&instance.name)
                ),
                _ if threads > 256 => "`budget` may give 256 threads at most".to_owned(),
                (time, iterations) => {
                    let seconds = time.map(|time| {
                        ((time * self.scale).clamp(least, 1e9) * 1000.0).round() / 1000.0
                    });
                    let iterations =
                        iterations.map(|count| (count as f64 * self.scale).round() as u64);
                    return Ok(Limits { seconds, iterations, threads });
                }
            };
            Err(self.document.error(place, cause))
        };
        Ok((instances.iter().map(limits).collect::<Result<_, _>>()?, asked.to_string()))
    }
}
