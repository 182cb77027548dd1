//! The distinct places of a problem, which are what a server is asked about.

use std::collections::HashMap;
use std::fmt;

use shakedown_framework::document::{MAX_MISTAKES, Path, quoted};

use crate::formats::problem_text::Flaw;
use crate::problem::validate;
use crate::spec::{Location, Name, ProblemSpec, Travel};
use crate::{InvalidProblem, limits};

/// Millionths of a degree east and north, which is as fine as OSRM goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Point(pub(super) [i32; 2]);

impl Point {
    pub(super) fn new(degrees: [f64; 2]) -> Self {
        Self(degrees.map(|value| (value * 1e6).round() as i32))
    }

    pub(super) fn of(location: Location) -> Option<Self> {
        Some(Self::new([location.lon?, location.lat?]))
    }

    pub(super) fn degrees(self) -> [f64; 2] {
        self.0.map(|value| f64::from(value) / 1e6)
    }
}

/// As a request has it.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [lon, lat] = self.degrees();
        write!(f, "{lon:.6},{lat:.6}")
    }
}

/// A depot or a customer.
pub(super) struct Item {
    pub(super) is_depot: bool,
    /// Its position in its list.
    pub(super) position: usize,
    pub(super) id: Name,
    pub(super) location: Location,
}

impl Item {
    pub(super) fn flaw(&self, cause: impl fmt::Display) -> Flaw {
        let list = if self.is_depot { "depots" } else { "customers" };
        (Path::root().key(list).index(self.position).key("location"), cause.to_string())
    }
}

/// The depots, and then the customers that are not set aside for want of a location.
fn items(spec: &ProblemSpec) -> impl Iterator<Item = Item> {
    let item = |is_depot, position, id: &Name, location| Item {
        is_depot,
        position,
        id: id.clone(),
        location,
    };
    let depots = spec.depots.iter().enumerate();
    let customers = spec.customers.iter().enumerate().filter(|one| !spec.sets_aside(one.1));
    let depots = depots.map(move |(at, one)| item(true, at, &one.id, one.location));
    depots.chain(customers.map(move |(at, one)| item(false, at, &one.id, one.location)))
}

/// Finds the mistakes of a problem whose servers have not been asked yet.
pub(in crate::formats) fn check(spec: &ProblemSpec) -> Result<(), InvalidProblem> {
    let unplaced = items(spec).filter(|item| Point::of(item.location).is_none());
    let flaws = unplaced.map(|item| item.flaw("travel by a road server needs `lat` and `lon`"));
    let flaws: Vec<_> = flaws.take(MAX_MISTAKES + 1).collect();
    if flaws.is_empty() { validate(spec) } else { Err(InvalidProblem(flaws)) }
}

#[derive(Default)]
pub(super) struct Places {
    pub(super) points: Vec<Point>,
    /// The position of each in `points`.
    pub(super) numbers: HashMap<Point, usize>,
    /// Each with the number of its place.
    pub(super) items: Vec<(Item, usize)>,
    /// If some other travel is a matrix, the locations keep their indices. This has the place at each.
    pub(super) rows: Option<Vec<Option<usize>>>,
}

impl Places {
    pub(super) fn of(spec: &ProblemSpec) -> Result<Self, InvalidProblem> {
        let mut places = Self::default();
        for item in items(spec) {
            let Some(point) = Point::of(item.location) else { continue };
            let number = *places.numbers.entry(point).or_insert(places.points.len());
            if number == places.points.len() {
                places.points.push(point);
            }
            places.items.push((item, number));
        }
        let (count, limit) = (places.points.len(), limits::PLACES);
        if count > limit {
            let cause = format!(
                "there are {count} distinct places; with a road server the limit is {limit}"
            );
            return Err(InvalidProblem(vec![(Path::root().key("customers"), cause)]));
        }
        if spec.all_travel().any(|travel| matches!(travel, Travel::Matrix { .. })) {
            places.rows = Some(places.by_index()?);
        }
        Ok(places)
    }

    fn by_index(&self) -> Result<Vec<Option<usize>>, InvalidProblem> {
        let mut rows = Vec::<Option<&(Item, usize)>>::new();
        for own @ (item, place) in &self.items {
            let Some(index) = item.location.index else { continue };
            rows.resize(rows.len().max(index + 1), None);
            let (first, its_place) = rows[index].get_or_insert(own);
            if its_place != place {
                let cause = format!(
                    "it has the `index` of {} but other coordinates; with a road server beside a matrix, each place needs its own",
                    quoted(&first.id)
                );
                return Err(InvalidProblem(vec![item.flaw(cause)]));
            }
        }
        Ok(rows.into_iter().map(|row| row.map(|own| own.1)).collect())
    }

    /// Gives each location its row in the servers' matrices, and takes it from those that are set aside.
    pub(super) fn give_indices(&self, spec: &mut ProblemSpec) {
        spec.customers.iter_mut().for_each(|one| one.location.index = None);
        for (item, place) in &self.items {
            let location = match item.is_depot {
                true => &mut spec.depots[item.position].location,
                false => &mut spec.customers[item.position].location,
            };
            location.index = if self.rows.is_some() { item.location.index } else { Some(*place) };
        }
    }
}
