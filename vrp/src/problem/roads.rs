//! The time and cost of each leg.

use std::sync::Arc;

use crate::spec::{Cell, Lines, Location, Matrix, Travel};
use crate::units::nearest;
use crate::{Cost, Distance, Time};

/// The IUGG's mean radius of the Earth.
const EARTH_KM: f64 = 6371.0088;

/// Up to this many places, legs from coordinates are worked out once and kept in a table. Beyond
/// it the table takes longer to fill, and misses the cache more, than working them out on demand.
const MAX_TABULATED: usize = 2000;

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
    const NO_ROAD: Self = Self { cost: Cell::NO_ROAD.0, time: Cell::NO_ROAD.0 };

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

pub(crate) struct Roads {
    pub(crate) table: Option<Table>,
    pub(crate) source: Source,
}

pub(crate) enum Source {
    Geometry(Geometry),
    /// By origin, then by destination.
    Distances(Option<Vec<u32>>),
}

impl Roads {
    /// The roads between `locations`, which are valid for `travel` and become places 1, 2 and on.
    pub(crate) fn new(travel: &Travel, locations: &[Location], share: f64) -> Self {
        let size = locations.len() + 1;
        if let Some(geometry) = Geometry::new(travel, locations, share) {
            let table = || Table::new(size, |from, to| geometry.leg(from, to));
            return Self {
                table: (size <= MAX_TABULATED).then(table),
                source: Source::Geometry(geometry),
            };
        }
        let Travel::Matrix { durations, distances } = travel else {
            unreachable!("travel without a geometry is by matrix")
        };
        let cell = |matrix: &Matrix, from: Place, to: Place| {
            let index = |place: Place| locations[place.index().checked_sub(1)?].index;
            index(from).zip(index(to)).map_or(Cell(0), |(from, to)| matrix.0[from][to])
        };
        let table = Table::new(size, |from, to| {
            let time = cell(durations, from, to);
            match distances.as_ref().map_or(Cell(0), |distances| cell(distances, from, to)) {
                distance if distance == Cell::NO_ROAD || time == Cell::NO_ROAD => Leg::NO_ROAD,
                distance => Leg::new(distance.0, time.0, share),
            }
        });
        let flat = |matrix| pairs(size).map(|(from, to)| cell(matrix, from, to).0).collect();
        Self { table: Some(table), source: Source::Distances(distances.as_ref().map(flat)) }
    }

    #[inline(always)]
    pub(crate) fn leg(&self, from: Place, to: Place) -> Leg {
        match &self.table {
            Some(table) => table.leg(from, to),
            None => self.untabulated_leg(from, to),
        }
    }

    #[inline(never)]
    fn untabulated_leg(&self, from: Place, to: Place) -> Leg {
        match &self.source {
            Source::Geometry(geometry) => geometry.leg(from, to),
            Source::Distances(_) => unreachable!("a matrix is always tabulated"),
        }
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

    /// A number that grows with the cost of going from one place to the other and back.
    #[inline]
    pub(super) fn remoteness(&self, a: Place, b: Place) -> f64 {
        match &self.source {
            Source::Geometry(geometry) => geometry.squared_chord(a, b),
            Source::Distances(_) => f64::from(self.leg(a, b).cost) + f64::from(self.leg(b, a).cost),
        }
    }
}

fn pairs(size: usize) -> impl Iterator<Item = (Place, Place)> {
    let places = move || (0..size as u32).map(Place);
    places().flat_map(move |from| places().map(move |to| (from, to)))
}

/// Legs worked out from coordinates.
pub(crate) struct Geometry {
    lines: Lines,
    share: f64,
    on_sphere: bool,
    /// Kilometres in the plane, or unit vectors.
    points: Vec<[f64; 3]>,
}

impl Geometry {
    pub(super) fn new(travel: &Travel, locations: &[Location], share: f64) -> Option<Self> {
        let (lines, on_sphere) = match travel {
            Travel::Euclidean(lines) => (*lines, false),
            Travel::Haversine(lines) => (*lines, true),
            Travel::Matrix { .. } => return None,
        };
        let point = |at: &Location| {
            if !on_sphere {
                return [at.x.unwrap_or_default(), at.y.unwrap_or_default(), 0.0];
            }
            // libm gives the same bits on every platform; the standard library does not.
            let [lat, lon] =
                [at.lat, at.lon].map(|a| libm::sincos(a.unwrap_or_default().to_radians()));
            [lat.1 * lon.1, lat.1 * lon.0, lat.0]
        };
        let points = [[0.0; 3]].into_iter().chain(locations.iter().map(point)).collect();
        Some(Self { lines, share, on_sphere, points })
    }

    #[inline]
    fn squared_chord(&self, from: Place, to: Place) -> f64 {
        let ([a, b, c], [x, y, z]) = (self.points[from.index()], self.points[to.index()]);
        (a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z)
    }

    #[inline]
    pub(super) fn km(&self, from: Place, to: Place) -> f64 {
        if from == Place::NOWHERE || to == Place::NOWHERE {
            return 0.0;
        }
        let chord = self.squared_chord(from, to).sqrt();
        let km = if self.on_sphere {
            2.0 * EARTH_KM * libm::asin((chord / 2.0).min(1.0))
        } else {
            chord
        };
        km * self.lines.detour
    }

    #[inline]
    pub(super) fn minutes(&self, km: f64) -> f64 {
        km * (60.0 / self.lines.speed_kmh)
    }

    #[inline(always)]
    fn leg(&self, from: Place, to: Place) -> Leg {
        let (km, round) = (self.km(from, to), self.lines.round);
        Leg::new(round.thousandths(km), round.thousandths(self.minutes(km)), self.share)
    }

    pub(crate) fn around(&self, place: Place) -> impl Legs {
        (self, place)
    }
}

/// Every leg. The four arrays share their memory wherever they are equal.
pub(crate) struct Table {
    size: usize,
    /// By origin, then by destination.
    cost: Arc<[u32]>,
    time: Arc<[u32]>,
    /// By destination, then by origin.
    cost_back: Arc<[u32]>,
    time_back: Arc<[u32]>,
}

impl Table {
    fn new(size: usize, leg: impl Fn(Place, Place) -> Leg) -> Self {
        let (cost, time): (Vec<_>, Vec<_>) =
            pairs(size).map(|(from, to)| leg(from, to)).map(|leg| (leg.cost, leg.time)).unzip();
        let transposed = |cells: &Arc<[u32]>| {
            let flipped = pairs(size).map(|(to, from)| cells[from.index() * size + to.index()]);
            shared_if_equal(flipped.collect(), cells)
        };
        let cost = Arc::from(cost);
        let (time, cost_back) = (shared_if_equal(time, &cost), transposed(&cost));
        let time_back =
            if Arc::ptr_eq(&time, &cost) { cost_back.clone() } else { transposed(&time) };
        Self { size, cost, time, cost_back, time_back }
    }

    #[inline(always)]
    fn leg(&self, from: Place, to: Place) -> Leg {
        let cell = from.index() * self.size + to.index();
        Leg { cost: self.cost[cell], time: self.time[cell] }
    }

    #[inline]
    pub(crate) fn around(&self, place: Place) -> impl Legs {
        let row = place.index() * self.size..(place.index() + 1) * self.size;
        [
            &self.cost[row.clone()],
            &self.time[row.clone()],
            &self.cost_back[row.clone()],
            &self.time_back[row],
        ]
    }
}

fn shared_if_equal(cells: Vec<u32>, other: &Arc<[u32]>) -> Arc<[u32]> {
    if *cells == **other { other.clone() } else { cells.into() }
}

/// The legs that start or end at one place.
pub(crate) trait Legs {
    fn to(&self, place: Place) -> Leg;
    fn back_from(&self, place: Place) -> Leg;

    /// The [least cost](Leg::least_cost) of going from `from` to `to` by way of this place.
    #[inline(always)]
    fn least_cost_between(&self, from: Place, to: Place) -> Cost {
        self.back_from(from).least_cost() + self.to(to).least_cost()
    }
}

impl Legs for [&[u32]; 4] {
    #[inline]
    fn to(&self, place: Place) -> Leg {
        Leg { cost: self[0][place.index()], time: self[1][place.index()] }
    }

    #[inline]
    fn back_from(&self, place: Place) -> Leg {
        Leg { cost: self[2][place.index()], time: self[3][place.index()] }
    }

    #[inline(always)]
    fn least_cost_between(&self, from: Place, to: Place) -> Cost {
        Cost(i64::from(self[2][from.index()]) + i64::from(self[0][to.index()]))
    }
}

impl Legs for (&Geometry, Place) {
    #[inline]
    fn to(&self, place: Place) -> Leg {
        self.0.leg(self.1, place)
    }

    #[inline]
    fn back_from(&self, place: Place) -> Leg {
        self.to(place)
    }
}

/// Evaluates `$body` with `$legs` bound to the [`Legs`] around `$place`. The body is compiled once
/// for tables and once for coordinates, so that its loops do not ask which it is.
macro_rules! with_legs {
    ($roads:expr, $place:expr, |$legs:ident| $body:expr) => {
        match (&$roads.table, &$roads.source) {
            (Some(table), _) => {
                let $legs = table.around($place);
                $body
            }
            (None, $crate::problem::Source::Geometry(geometry)) => {
                let $legs = geometry.around($place);
                $body
            }
            (None, _) => unreachable!("a matrix is always tabulated"),
        }
    };
}
pub(crate) use with_legs;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degree_of_latitude_is_111_km() {
        let lines = Lines { speed_kmh: 30.0, detour: 2.0, ..Lines::default() };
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
            with_legs!(roads, Place(1), |legs| [legs.to(Place(2)), legs.back_from(Place(2))]);
        assert_eq!(legs.map(Leg::time), [Time::new(1.0), Time::new(10.0)]);
    }
}
