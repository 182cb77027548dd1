use std::sync::Arc;

use super::{Chords, Leg, Legs, Place};
use crate::Cost;
use crate::spec::{Location, Rounding, StraightLines, Travel};

/// The IUGG's mean radius of the Earth.
const EARTH_KM: f64 = 6371.0088;

/// Legs worked out from coordinates.
#[derive(Clone)]
pub(crate) struct Geometry {
    pub(super) lines: StraightLines,
    share: f64,
    on_sphere: bool,
    /// The cost of a unit of chord, in thousandths, and the most that rounding can take off a leg.
    chord_cost: (f64, f64),
    /// Kilometres in the plane, or unit vectors.
    points: Arc<[[f64; 3]]>,
    /// No less than the minutes or the kilometres of any leg, but for rounding.
    pub(super) longest_leg: f64,
    /// The largest coordinate of any [`short_point`](Self::short_point).
    extent: f32,
}

impl Geometry {
    pub(crate) fn new(travel: &Travel, locations: &[Location], share: f64) -> Option<Self> {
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
        let km = lines.detour * if on_sphere { EARTH_KM } else { 1.0 };
        let rate = 1000.0 * km * (share + (1.0 - share) * 60.0 / lines.speed_kmh);
        let chord_cost = match lines.round {
            Rounding::Exact => (rate, 2.0),
            Rounding::Floor => (rate, 1002.0),
            _ => (rate, 502.0),
        };
        let geometry =
            Self { lines, share, on_sphere, chord_cost, points, longest_leg: 0.0, extent: 0.0 };
        let km = geometry.width();
        let points =
            (1..=locations.len() as u32).flat_map(|place| geometry.short_point(Place(place)));
        let extent = points.fold(0.0, |most: f32, axis| most.max(axis.abs()));
        Some(Self { longest_leg: km.max(geometry.minutes(km)), extent, ..geometry })
    }

    pub(super) fn point(&self, place: Place) -> [f64; 3] {
        self.points[place.index()]
    }

    /// No less than the kilometres of any leg, but for rounding.
    pub(crate) fn width(&self) -> f64 {
        let places = (1..self.points.len() as u32).map(Place);
        2.0 * places.map(|place| self.km(Place(1), place)).fold(0.0, f64::max)
    }

    /// Whether both read the same coordinates of a location.
    pub(crate) fn has_points_of(&self, other: &Self) -> bool {
        self.on_sphere == other.on_sphere
    }

    #[inline]
    fn squared_chord(&self, from: Place, to: Place) -> f64 {
        let ([a, b, c], [x, y, z]) = (self.points[from.index()], self.points[to.index()]);
        (a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z)
    }

    #[inline]
    pub(crate) fn km(&self, from: Place, to: Place) -> f64 {
        if from == Place::NOWHERE || to == Place::NOWHERE {
            return 0.0;
        }
        let chord = self.squared_chord(from, to).sqrt();
        let km = if self.on_sphere { 2.0 * EARTH_KM * arcsine(chord / 2.0) } else { chord };
        km * self.lines.detour
    }

    #[inline]
    pub(crate) fn minutes(&self, km: f64) -> f64 {
        km * (60.0 / self.lines.speed_kmh)
    }

    #[inline(always)]
    pub(super) fn leg(&self, from: Place, to: Place) -> Leg {
        let (km, round) = (self.km(from, to), self.lines.round);
        Leg::new(round.thousandths(km), round.thousandths(self.minutes(km)), self.share)
    }

    /// A place in `f32`, measured from the first real one.
    pub(crate) fn short_point(&self, place: Place) -> [f32; 3] {
        let (point, origin) = (self.point(place), self.points.get(1).copied().unwrap_or_default());
        [0, 1, 2].map(|axis| (point[axis] - origin[axis]) as f32)
    }

    /// Close estimates of all legs.
    pub(crate) fn chords(&self) -> Chords {
        let km = self.lines.detour * if self.on_sphere { EARTH_KM } else { 1.0 };
        Chords::new(self.extent, (km, self.minutes(km)), self.share, self.lines.round)
    }

    pub(crate) fn around(&self, place: Place) -> impl Legs {
        (self, place)
    }
}

/// For the angles of legs up to 380 km, five terms of the series are as exact as `f64` is.
#[inline(always)]
fn arcsine(x: f64) -> f64 {
    if x > 0.03 {
        return libm::asin(x.min(1.0));
    }
    let square = x * x;
    let rest = (1.0 / 6.0 + 3.0 / 40.0 * square)
        + square * square * (5.0 / 112.0 + 35.0 / 1152.0 * square);
    x + x * square * rest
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

    /// A chord is never longer than its arc, and needs no arcsine.
    #[inline(always)]
    fn least_cost_between(&self, from: Place, to: Place) -> Cost {
        let (&(geometry, here), (rate, rounding)) = (self, self.0.chord_cost);
        let chord = |place| {
            if place == Place::NOWHERE { 0.0 } else { geometry.squared_chord(here, place).sqrt() }
        };
        Cost(((chord(from) + chord(to)) * rate - 2.0 * rounding) as i64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agrees_with_the_arcsine() {
        for x in (0..=100).map(|step| f64::from(step) * 0.0004) {
            assert!((arcsine(x) - libm::asin(x)).abs() <= x * 4e-16, "{x}");
        }
    }

    #[test]
    fn the_bound_from_chords_is_just_below_the_cost() {
        let places = [(48.0, 16.0), (48.013, 16.2), (48.4, 15.77)].map(|(lat, lon)| Location {
            x: Some(lon),
            y: Some(lat),
            ..Location::lat_lon(lat, lon)
        });
        for round in
            [Rounding::Exact, Rounding::Round, Rounding::Dimacs, Rounding::Floor, Rounding::Ceil]
        {
            let lines = StraightLines { speed_kmh: 38.0, detour: 1.3, round };
            for travel in [Travel::Haversine(lines), Travel::Euclidean(lines)] {
                let geometry = Geometry::new(&travel, &places, 0.3).unwrap();
                let legs = geometry.around(Place(1));
                for to in [Place(3), Place::NOWHERE] {
                    let slack = legs.back_from(Place(2)).cost() + legs.to(to).cost()
                        - legs.least_cost_between(Place(2), to);
                    assert!((0..2100).contains(&slack.0), "{travel:?}: {slack}");
                }
            }
        }
    }
}
