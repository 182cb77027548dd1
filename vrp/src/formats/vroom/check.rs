//! Checks VROOM's input, and makes the [`Model`] of it.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use shakedown_framework::document::{MAX_MISTAKES, Path, quoted};

use super::input::{self, Degrees, Input, Kind, Matrices, Options, Rows, Span};
use super::model::{
    Break, Model, NEVER, Profile, SECOND, Spot, Table, Task, Ticks, Vehicle, VehicleNames, Window,
    Work,
};
use super::timing::Route;
use crate::formats::problem_text::Flaw;
use crate::limits;

const PLAN_MODE: &str = "plan mode is not supported; without this key, `shakedown check IN IN` lists what the `steps` break";

/// The model, whose profiles have no tables yet, and where each place is first named.
pub(super) struct Checked {
    pub(super) model: Model,
    pub(super) place_paths: Vec<Path>,
    /// By profile. It is empty if the input has none.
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
    crews: HashMap<String, usize>,
    task_numbers: HashMap<(Kind, u64), usize>,
    /// The tasks that are among some vehicle's `steps`.
    stepped: HashSet<usize>,
    names: VehicleNames,
}

pub(super) fn check(input: Input) -> Result<Checked, Vec<Flaw>> {
    let Input { vehicles, jobs, shipments, matrices, matrix, options } = input;
    let (root, options) = (Path::root(), options.unwrap_or_default());
    let dimensions = vehicles.first().and_then(|one| one.capacity.as_ref()).map_or(0, Vec::len);
    let mut checker = Checker { dimensions, ..Checker::default() };
    checker.options(options);
    checker.unless(vehicles.is_empty(), &root, "vehicles", "there has to be a vehicle");
    checker.at_most(&root, "vehicles", vehicles.len(), limits::SHIFTS / 2);
    checker.at_most(&root.key("vehicles").index(0), "capacity", dimensions, limits::DIMENSIONS);
    let (profiles, matrices) = checker.profiles(&vehicles, matrices, matrix);
    let (jobs, shipments) = (jobs.unwrap_or_default(), shipments.unwrap_or_default());
    let count = jobs.len() + 2 * shipments.len();
    checker.unless(count == 0, &root, "jobs", "there has to be a job or a shipment");
    checker.at_most(&root, "jobs", count, limits::CUSTOMERS);
    if !checker.flaws.is_empty() {
        return Err(checker.flaws);
    }

    for name in vehicles.iter().filter_map(|vehicle| vehicle.r#type.clone()) {
        let next = checker.crews.len() + 1;
        checker.crews.entry(name).or_insert(next);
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
    fn unless(&mut self, is_wrong: bool, path: &Path, key: &str, cause: impl Display) {
        if is_wrong && self.flaws.len() <= MAX_MISTAKES {
            self.flaws.push((path.key(key), cause.to_string()));
        }
    }

    fn at_most(&mut self, path: &Path, key: &str, count: usize, limit: usize) {
        self.unless(
            count > limit,
            path,
            key,
            format_args!("there are {count}; the limit is {limit}"),
        );
    }

    fn options(&mut self, Options { c, t, x, .. }: Options) {
        let path = Path::root().key("options");
        self.unless(c, &path, "c", PLAN_MODE);
        self.unless(t == Some(0), &path, "t", "expected a number of threads from 1");
        self.unless(x > Some(5), &path, "x", "expected a level from 0 to 5");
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
                self.unless(true, &root.key("vehicles").index(index), "profile", cause);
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
        self.unless(profiles.len() > limits::PROFILES, &root, "vehicles", cause);
        (profiles, own)
    }

    fn square(&mut self, path: &Path, key: &str, rows: &Rows, size: usize) {
        let cause = format_args!("it has {} rows, but `durations` has {size}", rows.len());
        self.unless(rows.len() != size, path, key, cause);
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
                self.unless(index >= rows, path, index_key, cause);
                [index as u64, 0]
            }
            (None, None, Some(degrees)) => {
                self.unless(
                    is_off,
                    path,
                    key,
                    "expected a longitude from -180 to 180, and then a latitude from -90 to 90",
                );
                // Adding zero takes the sign off a zero.
                degrees.map(|value| (value + 0.0).to_bits())
            }
            (Some(_), None, _) => {
                self.unless(
                    true,
                    path,
                    key,
                    format_args!("beside matrices it needs a `{index_key}`"),
                );
                [0; 2]
            }
            (None, Some(_), _) => {
                self.unless(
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
        self.unless(
            spans.is_empty(),
            path,
            key,
            "the list is empty; leave it out to allow any time",
        );
        self.at_most(path, key, spans.len(), limits::WINDOWS);
        self.unless(
            spans.iter().any(|[from, to]| to < from),
            path,
            key,
            "one ends before it starts",
        );
        let overlap = spans.windows(2).any(|pair| pair[1][0] <= pair[0][1]);
        self.unless(overlap, path, key, "two of them touch or overlap");
        spans.into_iter().map(|span| span.map(ticks)).collect()
    }

    fn amounts(&mut self, path: &Path, key: &str, given: Option<Vec<u32>>) -> Vec<i64> {
        let (given, wanted) = (given.unwrap_or_else(|| vec![0; self.dimensions]), self.dimensions);
        let cause = format_args!(
            "it has {} entries, but the first vehicle's `capacity` has {wanted}",
            given.len()
        );
        self.unless(given.len() != wanted, path, key, cause);
        given.into_iter().map(i64::from).collect()
    }

    fn seconds(&mut self, path: &Path, key: &str, given: Option<u32>) -> Ticks {
        let (seconds, limit) = (given.unwrap_or_default(), limits::LEG as u32 * 50);
        self.unless(seconds > limit, path, key, format_args!("it is over the limit of {limit}"));
        ticks(seconds)
    }

    fn priority(&mut self, path: &Path, given: Option<u32>) -> u32 {
        self.unless(
            given > Some(limits::PRIORITY),
            path,
            "priority",
            "expected a number from 0 to 100",
        );
        given.unwrap_or_default()
    }

    /// As yet without amounts, skills and priority.
    fn task(&mut self, path: &Path, kind: Kind, given: input::Task) -> Task {
        let next = self.task_numbers.len();
        let is_second = self.task_numbers.insert((kind, given.id), next).is_some();
        let cause = format_args!("{} is also the id of an earlier {}", given.id, kind.word());
        self.unless(is_second, path, "id", cause);
        let spot = self.spot(path, "location", given.location, given.location_index);
        self.unless(
            spot.is_none(),
            path,
            "location",
            "a task needs a `location` or a `location_index`",
        );
        let usual = Work {
            setup: self.seconds(path, "setup", given.setup),
            service: self.seconds(path, "service", given.service),
        };
        let [setups, services] =
            [given.setup_per_type, given.service_per_type].map(Option::unwrap_or_default);
        let mut by_crew = Vec::new();
        for name in setups.keys().chain(services.keys().filter(|name| !setups.contains_key(*name)))
        {
            let Some(&crew) = self.crews.get(name) else { continue };
            let work = Work {
                setup: self.seconds(
                    path,
                    "setup_per_type",
                    setups.get(name).copied().or(given.setup),
                ),
                service: self.seconds(
                    path,
                    "service_per_type",
                    services.get(name).copied().or(given.service),
                ),
            };
            by_crew.push((crew, work));
        }
        by_crew.sort_by_key(|own| own.0);
        Task {
            kind,
            id: given.id,
            description: given.description,
            spot: spot.unwrap_or(Spot { place: 0, index: None, degrees: None }),
            windows: self.windows(path, given.time_windows),
            usual,
            by_crew,
            delivery: vec![0; self.dimensions],
            pickup: vec![0; self.dimensions],
            skills: Vec::new(),
            priority: 0,
        }
    }

    fn job(&mut self, path: &Path, mut given: input::Task) -> Task {
        let delivery = match given.delivery.is_none() && given.pickup.is_none() {
            true => self.amounts(path, "amount", given.amount.take()),
            false => self.amounts(path, "delivery", given.delivery.take()),
        };
        Task {
            delivery,
            pickup: self.amounts(path, "pickup", given.pickup.take()),
            skills: given.skills.take().unwrap_or_default(),
            priority: self.priority(path, given.priority),
            ..self.task(path, Kind::Job, given)
        }
    }

    fn shipment(&mut self, path: &Path, given: input::Shipment) -> [Task; 2] {
        let amount = self.amounts(path, "amount", given.amount);
        let (skills, priority) =
            (given.skills.unwrap_or_default(), self.priority(path, given.priority));
        let ends = [(Kind::Pickup, given.pickup), (Kind::Delivery, given.delivery)];
        let [pickup, delivery] = ends.map(|(kind, end)| {
            let path = path.key(kind.word());
            let lists = [("delivery", &end.delivery), ("pickup", &end.pickup), ("amount", &end.amount), ("skills", &end.skills)];
            let keys = lists.map(|(key, list)| (key, list.is_some()));
            for (key, is_given) in keys.into_iter().chain([("priority", end.priority.is_some())]) {
                self.unless(is_given, &path, key, "an end of a shipment does not take it; the shipment has `amount`, `skills` and `priority`");
            }
            Task { skills: skills.clone(), priority, ..self.task(&path, kind, end) }
        });
        [Task { pickup: amount.clone(), ..pickup }, Task { delivery: amount, ..delivery }]
    }

    fn vehicle(
        &mut self,
        path: &Path,
        given: input::Vehicle,
        profile: usize,
        matrices: Option<&Matrices>,
    ) -> Vehicle {
        let start = self.spot(path, "start", given.start, given.start_index);
        let end = self.spot(path, "end", given.end, given.end_index);
        self.unless(start.or(end).is_none(), path, "start", "a vehicle needs a start or an end");
        let capacity = self.amounts(path, "capacity", Some(given.capacity.unwrap_or_default()));
        let shift = given.time_window.map_or([0, NEVER], |span| span.0.map(ticks));
        self.unless(shift[1] < shift[0], path, "time_window", "it ends before it starts");
        let speed_factor = given.speed_factor.unwrap_or(1.0);
        self.unless(
            !(0.01..=5.0).contains(&speed_factor),
            path,
            "speed_factor",
            "expected a number from 0.01 to 5",
        );

        let (costs, costs_path) = (given.costs.unwrap_or_default(), path.key("costs"));
        let has_costs = matrices.is_some_and(|own| own.costs.is_some());
        let lacks_distances = matrices.is_some_and(|own| own.distances.is_none());
        let cause = "it needs `distances` in the matrices of the vehicle's profile";
        self.unless(lacks_distances && given.max_distance.is_some(), path, "max_distance", cause);
        self.unless(lacks_distances && costs.per_km > 0, &costs_path, "per_km", cause);
        self.unless(
            has_costs && costs.per_hour != 3600,
            &costs_path,
            "per_hour",
            "it has to stay 3600 beside a matrix of `costs`",
        );

        let breaks = self.breaks(path, given.breaks.unwrap_or_default(), &capacity);
        Vehicle {
            id: given.id,
            name: self.names.next(given.id),
            description: given.description,
            profile,
            crew: given.r#type.map_or(0, |name| self.crews[&name]),
            start,
            end,
            capacity,
            skills: given.skills.unwrap_or_default(),
            shift,
            pace: (1.0 / speed_factor * SECOND as f64).round() as Ticks,
            max_tasks: given.max_tasks,
            max_travel_time: given.max_travel_time,
            max_distance: given.max_distance,
            costs,
            steps: self.steps(&path.key("steps"), given.steps.unwrap_or_default(), &breaks),
            breaks,
        }
    }

    fn breaks(&mut self, path: &Path, given: Vec<input::Break>, capacity: &[i64]) -> Vec<Break> {
        self.at_most(path, "breaks", given.len(), limits::BREAKS);
        let mut breaks = Vec::<Break>::new();
        for (index, one) in given.into_iter().take(limits::BREAKS).enumerate() {
            let (path, id) = (path.key("breaks").index(index), one.id);
            let is_second = breaks.iter().any(|other| other.id == id);
            self.unless(
                is_second,
                &path,
                "id",
                format_args!("{id} is also the id of an earlier break"),
            );
            let max_load = one.max_load.map(|most| self.amounts(&path, "max_load", Some(most)));
            breaks.push(Break {
                id,
                description: one.description,
                windows: self.windows(&path, one.time_windows),
                service: self.seconds(&path, "service", one.service),
                max_load: max_load.filter(|most| most.iter().zip(capacity).any(|(a, b)| a < b)),
            });
        }
        breaks.sort_by_key(|one| one.windows.first().copied());
        breaks
    }

    fn steps(&mut self, path: &Path, given: Vec<input::Step>, breaks: &[Break]) -> Vec<usize> {
        let mut tasks = Vec::new();
        for (index, step) in given.into_iter().enumerate() {
            let (path, kind, id, word) =
                (path.index(index), step.r#type, step.id, step.r#type.word());
            for (key, time) in [
                ("service_at", step.service_at),
                ("service_after", step.service_after),
                ("service_before", step.service_before),
            ] {
                self.unless(time.is_some(), &path, key, PLAN_MODE);
            }
            let Some(id) = id.filter(|_| !matches!(kind, Kind::Start | Kind::End)) else {
                self.unless(
                    kind.is_task() || kind == Kind::Break,
                    &path,
                    "type",
                    format_args!("a {word} needs an `id`"),
                );
                continue;
            };
            let task = self.task_numbers.get(&(kind, id)).copied();
            let is_break = kind == Kind::Break && breaks.iter().any(|one| one.id == id);
            self.unless(
                task.is_none() && !is_break,
                &path,
                "id",
                format_args!("there is no {word} {id}"),
            );
            let is_second = task.is_some_and(|task| !self.stepped.insert(task));
            self.unless(
                is_second,
                &path,
                "id",
                format_args!("{word} {id} is also an earlier step"),
            );
            tasks.extend(task);
        }
        tasks
    }

    fn room_for_breaks(&mut self, model: &Model) {
        for (index, vehicle) in model.vehicles.iter().enumerate() {
            let is_short = Route { model, vehicle, tasks: &[] }.lateness() > 0;
            let cause = "they cannot all be taken within the `time_window`, in the order of their first windows";
            self.unless(is_short, &Path::root().key("vehicles").index(index), "breaks", cause);
        }
    }
}
