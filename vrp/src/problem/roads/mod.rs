//! The time and cost of each leg.

mod atlas;
mod chords;
mod geometry;
mod table;
mod tariff;

use std::sync::Arc;

pub(super) use atlas::Atlas;
pub(crate) use atlas::{MAX_PRICED_LEGS, SharedRoads};
pub(crate) use chords::{Chords, Rounded};
pub(crate) use geometry::Geometry;
pub(crate) use table::Rows;
use table::Table;
pub(crate) use tariff::Tariff;

use crate::spec::{Cell, Location, Matrix, Travel};
use crate::units::nearest;
use crate::{Cost, Distance, Time};

/// Up to this many places, legs from coordinates are worked out once and kept in a table. Beyond
/// it the table takes longer to fill, and misses the cache more, than working them out on demand.
pub(crate) const MAX_TABULATED: usize = 1200;

/// Up to this many places, the table stays in the processor's cache.
const MAX_CACHED: usize = 500;

/// A distinct location, by its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place(pub(crate) u32);

impl Place {
    /// Where open routes end: no time or distance from anywhere.
    pub(crate) const NOWHERE: Self = Self(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The way from one place to another, in thousandths.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Leg {
    cost: u32,
    time: u32,
}

impl Leg {
    pub(crate) const NO_ROAD: Self = Self { cost: Cell::NO_ROAD.0, time: Cell::NO_ROAD.0 };

    /// `share` is the part of the cost that comes from the distance.
    #[inline]
    fn new(distance: u32, time: u32, share: f64) -> Self {
        let cost = match share {
            0.0 => time,
            _ => nearest(share * f64::from(distance) + (1.0 - share) * f64::from(time)) as u32,
        };
        Self { cost, time }
    }

    /// This leg, if there is a road.
    #[inline]
    pub(crate) fn road(self) -> Option<Self> {
        (self.cost != Self::NO_ROAD.cost).then_some(self)
    }

    #[inline]
    pub(crate) fn cost(self) -> Cost {
        self.road().map_or(Cost::FORBIDDEN, Self::least_cost)
    }

    /// The cost if there is a road, and else something large that is still less.
    #[inline]
    pub(crate) fn least_cost(self) -> Cost {
        Cost(self.cost.into())
    }

    #[inline]
    pub(crate) fn time(self) -> Time {
        Time(self.time.into())
    }
}

/// The legs as one kind of vehicle drives them. Clones share their tables.
#[derive(Clone)]
pub(crate) struct Roads {
    pub(crate) table: Option<Table>,
    pub(crate) source: Source,
    /// If there is one, the table and the source give distances in place of costs.
    pub(crate) tariff: Option<Tariff>,
}

#[derive(Clone)]
pub(crate) enum Source {
    Geometry(Geometry),
    /// By origin, then by destination.
    Distances(Option<Arc<[u32]>>),
}

impl Roads {
    /// The roads between `locations`, which are valid for `travel` and become places 1, 2 and on.
    pub(crate) fn new(travel: &Travel, locations: &[Location], share: f64) -> Self {
        Self::priced(travel, None, locations, share)
    }

    /// The same, with any `costs` in place of those that follow from a matrix's times and distances.
    fn priced(travel: &Travel, costs: Option<&Matrix>, locations: &[Location], share: f64) -> Self {
        let size = locations.len() + 1;
        if let Some(geometry) = Geometry::new(travel, locations, share) {
            let table = || Table::new(size, |from, to| geometry.leg(from, to));
            return Self {
                table: (size <= MAX_TABULATED).then(table),
                source: Source::Geometry(geometry),
                tariff: None,
            };
        }
        let Travel::Matrix { durations, distances } = travel else {
            unreachable!("travel without a geometry is by matrix")
        };
        let indices = Vec::from_iter([None].into_iter().chain(locations.iter().map(|at| at.index)));
        let cell = |matrix: &Matrix, from: Place, to: Place| {
            let ends = indices[from.index()].zip(indices[to.index()]);
            ends.map_or(Cell(0), |(from, to)| matrix.0[from][to])
        };
        if distances.is_none() && costs.is_none() && share == 0.0 {
            // A leg then costs its time, which is far quicker to fill in.
            let table = Table::of_times(size, |from, row| {
                let Some(given) = indices[from.index()].map(|from| &durations.0[from]) else {
                    return;
                };
                let cells = indices.iter().map(|to| to.map_or(0, |to| given[to].0));
                row.iter_mut().zip(cells).for_each(|(own, cell)| *own = cell);
            });
            return Self { table: Some(table), source: Source::Distances(None), tariff: None };
        }
        let table = Table::new(size, |from, to| {
            let time = cell(durations, from, to);
            match distances.as_ref().map_or(Cell(0), |distances| cell(distances, from, to)) {
                distance if distance == Cell::NO_ROAD || time == Cell::NO_ROAD => Leg::NO_ROAD,
                distance => match costs {
                    None => Leg::new(distance.0, time.0, share),
                    Some(costs) => Leg { cost: cell(costs, from, to).0, time: time.0 },
                },
            }
        });
        let flat = |matrix| pairs(size).map(|(from, to)| cell(matrix, from, to).0).collect();
        Self {
            table: Some(table),
            source: Source::Distances(distances.as_ref().map(flat)),
            tariff: None,
        }
    }

    /// With the tariff applied to each leg of a matrix in advance.
    fn with_own_table(self) -> Self {
        let Some(table) = self.table.as_ref().filter(|_| self.is_matrix()) else { return self };
        let table = Some(Table::new(table.size, |from, to| self.leg(from, to)));
        Self { table, tariff: None, ..self }
    }

    #[inline(always)]
    pub(crate) fn leg(&self, from: Place, to: Place) -> Leg {
        match (&self.table, &self.tariff) {
            (Some(table), None) => table.leg(from, to),
            _ => self.computed_leg(from, to),
        }
    }

    /// Like [`leg`](Self::leg), but quicker for legs whose part of the table has not just been read.
    #[inline(always)]
    pub(crate) fn scattered_leg(&self, from: Place, to: Place) -> Leg {
        match (&self.table, &self.source) {
            _ if self.tariff.is_some() => self.computed_leg(from, to),
            (Some(table), Source::Geometry(_)) if table.size <= MAX_CACHED => table.leg(from, to),
            (_, Source::Geometry(geometry)) => geometry.leg(from, to),
            _ => self.leg(from, to),
        }
    }

    #[inline(never)]
    fn computed_leg(&self, from: Place, to: Place) -> Leg {
        let leg = match (&self.table, &self.source) {
            (Some(table), _) => table.leg(from, to),
            (None, Source::Geometry(geometry)) => geometry.leg(from, to),
            (None, Source::Distances(_)) => unreachable!("a matrix is always tabulated"),
        };
        self.tariff.as_ref().map_or(leg, |tariff| tariff.apply(leg))
    }

    pub(crate) fn is_matrix(&self) -> bool {
        matches!(self.source, Source::Distances(_))
    }

    /// `None` if the problem gives no distances or there is no road.
    pub(crate) fn distance(&self, from: Place, to: Place) -> Option<Distance> {
        self.leg(from, to).road()?;
        let thousandths = match &self.source {
            Source::Geometry(geometry) => geometry.lines.round.thousandths(geometry.km(from, to)),
            Source::Distances(all) => {
                all.as_ref()?[from.index() * self.table.as_ref()?.size + to.index()]
            }
        };
        Some(Distance(thousandths.into()))
    }

    /// Where a place is, if legs come from coordinates: they grow with the straight line between these.
    pub(super) fn point(&self, place: Place) -> Option<[f64; 3]> {
        let Source::Geometry(geometry) = &self.source else { return None };
        Some(geometry.point(place))
    }

    /// The cost of the cheaper direction between two places of a matrix.
    #[inline]
    pub(super) fn shorter_way(&self, a: Place, b: Place) -> Cost {
        let rows = self.table.as_ref().expect("a matrix is always tabulated").around(a);
        rows.to(b).cost().min(rows.back_from(b).cost())
    }

    /// No less than the minutes or the cost of any leg that has a road.
    pub(super) fn longest_leg(&self) -> f64 {
        let longest = match &self.source {
            Source::Geometry(geometry) => geometry.longest_leg,
            Source::Distances(_) => crate::limits::LONGEST_LEG,
        };
        let (cost, minutes) =
            self.tariff.map_or((longest, longest), |own| own.price(longest, longest));
        cost.max(minutes)
    }
}

fn pairs(size: usize) -> impl Iterator<Item = (Place, Place)> {
    let places = move || (0..size as u32).map(Place);
    places().flat_map(move |from| places().map(move |to| (from, to)))
}

/// The legs that start or end at one place.
pub(crate) trait Legs {
    fn to(&self, place: Place) -> Leg;
    fn back_from(&self, place: Place) -> Leg;

    /// No more than the cost of going from `from` to `to` by way of this place.
    fn least_cost_between(&self, from: Place, to: Place) -> Cost;
}

/// The legs around a place on any roads, one at a time.
impl Legs for (&Roads, Place) {
    #[inline]
    fn to(&self, place: Place) -> Leg {
        self.0.leg(self.1, place)
    }

    #[inline]
    fn back_from(&self, place: Place) -> Leg {
        self.0.leg(place, self.1)
    }

    #[inline]
    fn least_cost_between(&self, from: Place, to: Place) -> Cost {
        self.back_from(from).least_cost() + self.to(to).least_cost()
    }
}

/// Evaluates `$body` with `$legs` bound to the [`Legs`] around `$place`. The body is compiled once each
/// for tables, coordinates and tariffs, so that its loops do not ask which it is.
macro_rules! with_legs {
    ($roads:expr, $place:expr, |$legs:ident| $body:expr) => {{
        let roads: &$crate::problem::Roads = $roads;
        match (&roads.table, &roads.source, &roads.tariff) {
            (Some(table), _, None) => {
                let $legs = table.around($place);
                $body
            }
            (None, $crate::problem::Source::Geometry(geometry), None) => {
                let $legs = geometry.around($place);
                $body
            }
            _ => {
                let $legs = (roads, $place);
                $body
            }
        }
    }};
}
pub(crate) use with_legs;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::StraightLines;

    #[test]
    fn a_degree_of_latitude_is_111_km() {
        let lines = StraightLines { speed_kmh: 30.0, detour: 2.0, ..StraightLines::default() };
        let places = [Location::lat_lon(48.0, 16.0), Location::lat_lon(49.0, 16.0)];
        let roads = Roads::new(&Travel::Haversine(lines), &places, 0.25);
        assert_eq!(roads.distance(Place(1), Place(2)), Some(Distance::new(222.39)));
        let leg = roads.leg(Place(1), Place(2));
        assert_eq!((leg.time(), leg.cost()), (Time::new(444.78), Cost::new(389.182)));
        assert_eq!(roads.leg(Place(2), Place::NOWHERE), Leg::default());
    }

    #[test]
    fn rows_keep_the_direction_driven() {
        let durations = Matrix::from_fn(2, |from, to| Some((10 * from + to) as f64));
        let places = [Location::index(0), Location::index(1)];
        let roads = Roads::new(&Travel::matrix(durations, None), &places, 0.0);
        let legs =
            with_legs!(&roads, Place(1), |legs| [legs.to(Place(2)), legs.back_from(Place(2))]);
        assert_eq!(legs.map(Leg::time), [Time::new(1.0), Time::new(10.0)]);
    }
}
