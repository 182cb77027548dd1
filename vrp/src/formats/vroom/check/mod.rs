//! Checks VROOM's input, and makes the [`Model`] of it.

mod tasks;
mod vehicles;

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use shakedown_framework::document::{MAX_MISTAKES, Path, quoted};

use super::input::{self, Degrees, Input, Kind, Matrices, Options, Rows, Span};
use super::model::{Model, Profile, SECOND, Spot, Table, Ticks, VehicleNames, Window};
use crate::formats::problem_text::Flaw;
use crate::limits;

const PLAN_MODE: &str = "plan mode is not supported; without this key, `shakedown check input.json input.json` lists what the `steps` break";

/// The model, whose profiles have no tables yet, and where each place is first named.
pub(super) struct Checked {
    pub(super) model: Model,
    pub(super) place_paths: Vec<Path>,
    /// The matrices of each profile. It is empty if the input has none.
    matrices: Vec<Matrices>,
}

impl Checked {
    pub(super) fn has_matrices(&self) -> bool {
        !self.matrices.is_empty()
    }

    /// Gives the profiles the rows and columns of the places that are used.
    pub(super) fn take_matrices(&mut self) {
        let indices: Vec<_> = self.model.places.iter().filter_map(|spot| spot.index).collect();
        let table = |rows: Rows| Table::from_fn(indices.len(), |a, b| rows[indices[a]][indices[b]]);
        for (profile, given) in self.model.profiles.iter_mut().zip(self.matrices.drain(..)) {
            profile.durations = table(given.durations);
            (profile.distances, profile.costs) =
                (given.distances.map(table), given.costs.map(table));
        }
    }
}

#[derive(Default)]
struct Checker {
    flaws: Vec<Flaw>,
    /// The fewest rows that a vehicle's matrix has, or `None` without matrices.
    rows: Option<usize>,
    dimensions: usize,
    places: Vec<Spot>,
    place_paths: Vec<Path>,
    place_numbers: HashMap<[u64; 2], usize>,
    /// The number of each vehicle `type`, from 1.
    type_numbers: HashMap<String, usize>,
    task_numbers: HashMap<(Kind, u64), usize>,
    /// The tasks that are among some vehicle's `steps`.
    stepped: HashSet<usize>,
    names: VehicleNames,
}

pub(super) fn check(input: Input) -> Result<Checked, Vec<Flaw>> {
    let Input { vehicles, jobs, shipments, matrices, matrix, options, .. } = input;
    let (root, options) = (Path::root(), options.unwrap_or_default());
    let dimensions = vehicles.first().and_then(|one| one.capacity.as_ref()).map_or(0, Vec::len);
    let mut checker = Checker { dimensions, ..Checker::default() };
    checker.options(options);
    checker.refuse_if(vehicles.is_empty(), &root, "vehicles", "there has to be a vehicle");
    checker.at_most(&root, "vehicles", vehicles.len(), limits::SHIFTS / 2);
    checker.at_most(&root.key("vehicles").index(0), "capacity", dimensions, limits::DIMENSIONS);
    let (profiles, matrices) = checker.profiles(&vehicles, matrices, matrix);
    let (jobs, shipments) = (jobs.unwrap_or_default(), shipments.unwrap_or_default());
    let count = jobs.len() + 2 * shipments.len();
    checker.refuse_if(count == 0, &root, "jobs", "there has to be a job or a shipment");
    checker.at_most(&root, "jobs", count, limits::CUSTOMERS);
    if !checker.flaws.is_empty() {
        return Err(checker.flaws);
    }

    for name in vehicles.iter().filter_map(|vehicle| vehicle.r#type.clone()) {
        let next = checker.type_numbers.len() + 1;
        checker.type_numbers.entry(name).or_insert(next);
    }
    let mut tasks = Vec::new();
    for (index, job) in jobs.into_iter().enumerate() {
        tasks.push(checker.job(&root.key("jobs").index(index), job));
    }
    for (index, shipment) in shipments.into_iter().enumerate() {
        tasks.extend(checker.shipment(&root.key("shipments").index(index), shipment));
    }
    let vehicles = vehicles.into_iter().enumerate().map(|(index, vehicle)| {
        let profile = profiles.iter().position(|own| own.name == vehicle.profile());
        let (profile, path) = (profile.unwrap_or_default(), root.key("vehicles").index(index));
        checker.vehicle(&path, vehicle, profile, matrices.get(profile))
    });
    let vehicles = vehicles.collect();
    let places = std::mem::take(&mut checker.places);
    let numbers = std::mem::take(&mut checker.task_numbers);
    let model = Model { tasks, vehicles, profiles, places, numbers, dimensions, options };
    if checker.flaws.is_empty() {
        checker.room_for_breaks(&model);
    }
    match checker.flaws.is_empty() {
        true => Ok(Checked { model, place_paths: checker.place_paths, matrices }),
        false => Err(checker.flaws),
    }
}

fn ticks(seconds: u32) -> Ticks {
    Ticks::from(seconds) * SECOND
}

impl Checker {
    fn refuse_if(&mut self, is_wrong: bool, path: &Path, key: &str, cause: impl Display) {
        if is_wrong && self.flaws.len() <= MAX_MISTAKES {
            self.flaws.push((path.key(key), cause.to_string()));
        }
    }

    fn at_most(&mut self, path: &Path, key: &str, count: usize, limit: usize) {
        self.refuse_if(
            count > limit,
            path,
            key,
            format_args!("there are {count}; the limit is {limit}"),
        );
    }

    fn options(&mut self, Options { c, t, x, .. }: Options) {
        let path = Path::root().key("options");
        self.refuse_if(c, &path, "c", PLAN_MODE);
        self.refuse_if(t == Some(0), &path, "t", "expected a number of threads from 1");
        self.refuse_if(x > Some(5), &path, "x", "expected a level from 0 to 5");
    }

    /// The vehicles' profiles, and the matrices of each if the input has any.
    fn profiles(
        &mut self,
        vehicles: &[input::Vehicle],
        matrices: Option<std::collections::BTreeMap<String, Matrices>>,
        matrix: Option<Rows>,
    ) -> (Vec<Profile>, Vec<Matrices>) {
        let (root, named) =
            (Path::root(), |name: &str| Profile { name: name.into(), ..Profile::default() });
        let mut matrices = matrices.filter(|all| !all.is_empty());
        if let Some(durations) = matrix.filter(|_| matrices.is_none()) {
            self.square(&root, "matrix", &durations, durations.len());
            self.rows = Some(durations.len());
            return (
                vec![named("car")],
                vec![Matrices { durations, distances: None, costs: None }],
            );
        }
        let (mut profiles, mut own, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let firsts = vehicles.iter().map(input::Vehicle::profile).enumerate();
        for (index, name) in firsts.filter(|first| seen.insert(first.1)) {
            profiles.push(named(name));
            let Some(all) = &mut matrices else { continue };
            let Some(given) = all.remove(name) else {
                let cause = format_args!("`matrices` has no profile {}", quoted(name));
                self.refuse_if(true, &root.key("vehicles").index(index), "profile", cause);
                continue;
            };
            let (path, size) = (root.key("matrices").key(name), given.durations.len());
            self.square(&path, "durations", &given.durations, size);
            given.distances.iter().for_each(|rows| self.square(&path, "distances", rows, size));
            given.costs.iter().for_each(|rows| self.square(&path, "costs", rows, size));
            self.rows = Some(self.rows.map_or(size, |rows| rows.min(size)));
            own.push(given);
        }
        let cause = format_args!("they have more than the limit of {} profiles", limits::PROFILES);
        self.refuse_if(profiles.len() > limits::PROFILES, &root, "vehicles", cause);
        (profiles, own)
    }

    fn square(&mut self, path: &Path, key: &str, rows: &Rows, size: usize) {
        let cause = format_args!("it has {} rows, but `durations` has {size}", rows.len());
        self.refuse_if(rows.len() != size, path, key, cause);
        if let Some(odd) = rows.iter().position(|row| row.len() != rows.len()) {
            let cause = format!(
                "the row has {} entries, but the matrix has {} rows",
                rows[odd].len(),
                rows.len()
            );
            self.flaws.push((path.key(key).index(odd), cause));
        }
    }

    /// `key` is that of the coordinates. It gives `None` if there are neither those nor an index.
    fn spot(
        &mut self,
        path: &Path,
        key: &str,
        degrees: Option<Degrees>,
        index: Option<usize>,
    ) -> Option<Spot> {
        let degrees = degrees.map(|own| own.0);
        let is_off = degrees.is_some_and(|[lon, lat]| lon.abs() > 180.0 || lat.abs() > 90.0);
        let index_key = &format!("{key}_index");
        let identity = match (self.rows, index, degrees) {
            (_, None, None) => return None,
            (Some(rows), Some(index), _) => {
                let cause =
                    format_args!("{index} is outside the matrix, whose {rows} rows count from 0");
                self.refuse_if(index >= rows, path, index_key, cause);
                [index as u64, 0]
            }
            (None, None, Some(degrees)) => {
                self.refuse_if(
                    is_off,
                    path,
                    key,
                    "expected a longitude from -180 to 180, and then a latitude from -90 to 90",
                );
                // Adding zero takes the sign off a zero.
                degrees.map(|value| (value + 0.0).to_bits())
            }
            (Some(_), None, _) => {
                self.refuse_if(
                    true,
                    path,
                    key,
                    format_args!("beside matrices it needs a `{index_key}`"),
                );
                [0; 2]
            }
            (None, Some(_), _) => {
                self.refuse_if(
                    true,
                    path,
                    index_key,
                    "there are no `matrices` that it could be an index of",
                );
                [0; 2]
            }
        };
        let place = *self.place_numbers.entry(identity).or_insert(self.places.len());
        if place == self.places.len() {
            self.places.push(Spot { place, index, degrees: None });
            self.place_paths.push(path.key(key));
        }
        // Beside matrices, coordinates are only repeated, and need not be on the Earth.
        self.places[place].degrees = self.places[place].degrees.or(degrees.filter(|_| !is_off));
        Some(Spot { place, index, degrees })
    }

    fn windows(&mut self, path: &Path, given: Option<Vec<Span>>) -> Vec<Window> {
        let (key, mut spans) = (
            "time_windows",
            given.map_or(vec![[0, u32::MAX]], |all| all.iter().map(|own| own.0).collect()),
        );
        spans.sort_unstable();
        self.refuse_if(
            spans.is_empty(),
            path,
            key,
            "the list is empty; leave it out to allow any time",
        );
        self.at_most(path, key, spans.len(), limits::WINDOWS);
        self.refuse_if(
            spans.iter().any(|[from, to]| to < from),
            path,
            key,
            "one ends before it starts",
        );
        let overlap = spans.windows(2).any(|pair| pair[1][0] <= pair[0][1]);
        self.refuse_if(overlap, path, key, "two of them touch or overlap");
        spans.into_iter().map(|span| span.map(ticks)).collect()
    }

    fn amounts(&mut self, path: &Path, key: &str, given: Option<Vec<u32>>) -> Vec<i64> {
        let (given, wanted) = (given.unwrap_or_else(|| vec![0; self.dimensions]), self.dimensions);
        let cause = format_args!(
            "it has {} entries, but the first vehicle's `capacity` has {wanted}",
            given.len()
        );
        self.refuse_if(given.len() != wanted, path, key, cause);
        given.into_iter().map(i64::from).collect()
    }

    fn seconds(&mut self, path: &Path, key: &str, given: Option<u32>) -> Ticks {
        let (seconds, limit) = (given.unwrap_or_default(), limits::LEG as u32 * 50);
        self.refuse_if(seconds > limit, path, key, format_args!("it is over the limit of {limit}"));
        ticks(seconds)
    }
}
