//! VROOM's input once it is checked: with defaults filled in, places numbered, and times in ticks.

use std::collections::HashMap;

use super::input::{Costs, Kind, Options};
use crate::spec::Name;

/// Hundredths of a second, in which VROOM counts for the sake of `speed_factor`.
pub(super) type Ticks = i64;
pub(super) const SECOND: Ticks = 100;
/// The end of a window that has none.
pub(super) const NEVER: Ticks = u32::MAX as Ticks * SECOND;

/// From when to when, with both ends included.
pub(super) type Window = [Ticks; 2];

pub(super) struct Model {
    /// The jobs, and then the pickup and the delivery of each shipment.
    pub(super) tasks: Vec<Task>,
    pub(super) vehicles: Vec<Vehicle>,
    /// Those that some vehicle has.
    pub(super) profiles: Vec<Profile>,
    /// The distinct indices or, without matrices, the distinct coordinates.
    pub(super) places: Vec<Spot>,
    /// The number of each task, by its type and id.
    pub(super) numbers: HashMap<(Kind, u64), usize>,
    pub(super) dimensions: usize,
    pub(super) options: Options,
}

impl Model {
    /// The task that a customer stands for.
    pub(super) fn task_named(&self, name: &str) -> Option<usize> {
        let (word, id) = name.split_once('-')?;
        let kind =
            [Kind::Job, Kind::Pickup, Kind::Delivery].into_iter().find(|own| own.word() == word)?;
        self.numbers.get(&(kind, id.parse().ok()?)).copied()
    }

    /// The problem's name for a profile. The first is its `travel`, and has none.
    pub(super) fn profile_name(&self, profile: usize) -> Option<Name> {
        // With its number, since two names may differ only in how their accents are composed.
        (profile > 0).then(|| format!("{}-{profile}", self.profiles[profile].name).into())
    }
}

/// A location as it was written, and the number of its place.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) place: usize,
    pub(super) index: Option<usize>,
    pub(super) degrees: Option<[f64; 2]>,
}

pub(super) struct Task {
    pub(super) kind: Kind,
    pub(super) id: u64,
    pub(super) description: Option<String>,
    pub(super) spot: Spot,
    /// In order, and at least one.
    pub(super) windows: Vec<Window>,
    pub(super) usual: Work,
    /// The times for each vehicle `type` that has its own, sorted by [`Vehicle::type_number`].
    pub(super) by_type: Vec<(usize, Work)>,
    /// What leaves the vehicle here, and what it takes on.
    pub(super) delivery: Vec<i64>,
    pub(super) pickup: Vec<i64>,
    pub(super) skills: Vec<u32>,
    pub(super) priority: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Work {
    pub(super) setup: Ticks,
    pub(super) service: Ticks,
}

impl Task {
    /// Its customer's id.
    pub(super) fn name(&self) -> Name {
        task_name(self.kind, self.id)
    }

    #[inline]
    pub(super) fn work(&self, type_number: usize) -> Work {
        let found = self.by_type.binary_search_by_key(&type_number, |own| own.0);
        found.map_or(self.usual, |index| self.by_type[index].1)
    }
}

pub(super) fn task_name(kind: Kind, id: u64) -> Name {
    format!("{}-{id}", kind.word()).into()
}

/// Names vehicles by their ids. VROOM lets an id repeat, which then gets a count.
#[derive(Default)]
pub(super) struct VehicleNames(HashMap<u64, usize>);

impl VehicleNames {
    pub(super) fn next(&mut self, id: u64) -> Name {
        match *self.0.entry(id).and_modify(|count| *count += 1).or_insert(1) {
            1 => id.to_string().into(),
            count => format!("{id} ({count})").into(),
        }
    }
}

pub(super) struct Vehicle {
    pub(super) id: u64,
    pub(super) name: Name,
    pub(super) description: Option<String>,
    /// Its position in [`Model::profiles`].
    pub(super) profile: usize,
    /// The number of its `type`, from 1. It is 0 without one.
    pub(super) type_number: usize,
    pub(super) start: Option<Spot>,
    pub(super) end: Option<Spot>,
    pub(super) capacity: Vec<i64>,
    pub(super) skills: Vec<u32>,
    pub(super) shift: Window,
    /// The ticks that it takes for a second of the matrix.
    pub(super) pace: Ticks,
    pub(super) max_tasks: Option<u32>,
    pub(super) max_travel_time: Option<u32>,
    pub(super) max_distance: Option<u32>,
    pub(super) costs: Costs,
    /// In the order in which they are taken.
    pub(super) breaks: Vec<Break>,
    /// The tasks of its `steps`.
    pub(super) steps: Vec<usize>,
}

pub(super) struct Break {
    pub(super) id: u64,
    pub(super) description: Option<String>,
    pub(super) windows: Vec<Window>,
    pub(super) service: Ticks,
    /// `None` also if it is no less than the capacity.
    pub(super) max_load: Option<Vec<i64>>,
}

#[derive(Default)]
pub(super) struct Profile {
    pub(super) name: String,
    pub(super) durations: Table,
    pub(super) distances: Option<Table>,
    pub(super) costs: Option<Table>,
}

/// A number for each leg between two places.
#[derive(Default)]
pub(super) struct Table {
    size: usize,
    cells: Vec<u32>,
}

impl Table {
    pub(super) fn from_fn(size: usize, cell: impl Fn(usize, usize) -> u32) -> Self {
        let mut cells = Vec::with_capacity(size * size);
        (0..size).for_each(|from| cells.extend((0..size).map(|to| cell(from, to))));
        Self { size, cells }
    }

    #[inline]
    pub(super) fn get(&self, from: usize, to: usize) -> i64 {
        self.cells[from * self.size + to].into()
    }
}
