use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use shakedown_framework::ValueError;
use shakedown_framework::document::number_where;

use super::GivenTravel;
use crate::limits;
use crate::units::nearest;

/// Where something is. Which keys it needs depends on the [`Travel`]; others are for maps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "{x, y}, {lat, lon} or {index}")]
#[non_exhaustive]
pub struct Location {
    /// Its row and column in the matrices, counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    /// Kilometres east.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    /// Kilometres north.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    /// Degrees north.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lat: Option<f64>,
    /// Degrees east.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lon: Option<f64>,
}

impl Location {
    /// A point in the plane.
    pub fn xy(x: f64, y: f64) -> Self {
        Self { x: Some(x), y: Some(y), ..Self::default() }
    }

    /// A point on the Earth.
    pub fn lat_lon(lat: f64, lon: f64) -> Self {
        Self { lat: Some(lat), lon: Some(lon), ..Self::default() }
    }

    /// Equal for locations that agree in those of `x` and `y`, `lat` and `lon`, and `index` that are wanted.
    pub(crate) fn key(self, [plane, globe, row]: [bool; 3]) -> [Option<u64>; 5] {
        // Adding zero takes the sign off a zero.
        let bits = |value: Option<f64>, is_wanted: bool| {
            value.filter(|_| is_wanted).map(|value| (value + 0.0).to_bits())
        };
        let index = self.index.filter(|_| row).map(|index| index as u64);
        [
            bits(self.x, plane),
            bits(self.y, plane),
            bits(self.lat, globe),
            bits(self.lon, globe),
            index,
        ]
    }

    /// A row and column of the matrices.
    pub fn index(index: usize) -> Self {
        Self { index: Some(index), ..Self::default() }
    }
}

/// How long and how far it is from place to place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase", try_from = "GivenTravel")]
#[non_exhaustive]
pub enum Travel {
    /// Straight lines between `{x, y}` locations.
    Euclidean(StraightLines),
    /// Great circles between `{lat, lon}` locations.
    Haversine(StraightLines),
    /// Tables, for locations with an `index`. Build it with [`Travel::matrix`].
    #[non_exhaustive]
    Matrix {
        /// Minutes.
        durations: Matrix,
        /// Kilometres.
        #[serde(skip_serializing_if = "Option::is_none")]
        distances: Option<Matrix>,
    },
}

impl Travel {
    /// Whether `at` has the keys that this kind of travel needs.
    pub(crate) fn locates(&self, at: Location) -> bool {
        match self {
            Self::Euclidean(_) => at.x.and(at.y).is_some(),
            Self::Haversine(_) => at.lat.and(at.lon).is_some(),
            Self::Matrix { .. } => at.index.is_some(),
        }
    }

    pub(crate) fn has_distances(&self) -> bool {
        !matches!(self, Self::Matrix { distances: None, .. })
    }

    /// Travel by tables of minutes and, if there is one, of kilometres.
    pub fn matrix(durations: Matrix, distances: Option<Matrix>) -> Self {
        Self::Matrix { durations, distances }
    }

    /// How legs are rounded, unless they come from a table.
    pub fn rounding(&self) -> Option<Rounding> {
        match self {
            Self::Euclidean(lines) | Self::Haversine(lines) => Some(lines.round),
            Self::Matrix { .. } => None,
        }
    }
}

/// How travel follows from coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StraightLines {
    /// The speed. At the default of 60, minutes equal kilometres.
    pub speed_kmh: f64,
    /// How much longer the road is than the line.
    pub detour: f64,
    /// How each leg is rounded.
    #[serde(skip_serializing_if = "super::is_default")]
    pub round: Rounding,
}

impl Default for StraightLines {
    fn default() -> Self {
        Self { speed_kmh: 60.0, detour: 1.0, round: Rounding::Exact }
    }
}

/// How a leg that is worked out from coordinates is rounded. Benchmarks differ in this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rounding {
    /// To three decimals.
    #[default]
    Exact,
    /// To the nearest whole number.
    Round,
    /// Down to one decimal.
    Dimacs,
    /// Down to a whole number.
    Floor,
    /// Up to a whole number.
    Ceil,
}

/// By this much a leg that is a whole number may be off.
const FUZZ: f64 = 1e-9;

impl Rounding {
    /// `value`, which is not negative, in thousandths.
    #[inline]
    pub(crate) fn thousandths(self, value: f64) -> u32 {
        match self {
            Self::Exact => nearest(value * 1000.0) as u32,
            Self::Round => ((value + 0.5) as u32).saturating_mul(1000),
            Self::Dimacs => ((value * 10.0) as u32).saturating_mul(100),
            Self::Floor => ((value + FUZZ) as u32).saturating_mul(1000),
            Self::Ceil => ((value - FUZZ).ceil() as u32).saturating_mul(1000),
        }
    }
}

impl FromStr for Rounding {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let named = |rounding: &Self| rounding.to_string().eq_ignore_ascii_case(text);
        let found = [Self::Exact, Self::Round, Self::Dimacs, Self::Floor, Self::Ceil]
            .into_iter()
            .find(named);
        found.ok_or_else(|| ValueError::new("expected exact, round, dimacs, floor or ceil"))
    }
}

impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// A square table of minutes or kilometres, by origin and then by destination.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Matrix(pub(crate) Vec<Vec<Cell>>);

impl Matrix {
    /// A table of `size` places. `leg(from, to)` gives `None` where there is no road.
    pub fn from_fn(size: usize, mut leg: impl FnMut(usize, usize) -> Option<f64>) -> Self {
        Self((0..size).map(|from| (0..size).map(|to| Cell::new(leg(from, to))).collect()).collect())
    }

    /// The entry for a leg, or `None` if there is no road or no such place.
    pub fn get(&self, from: usize, to: usize) -> Option<f64> {
        let cell = self.0.get(from)?.get(to).filter(|cell| cell.0 < Cell::INVALID.0)?;
        Some(f64::from(cell.0) / 1000.0)
    }
}

/// One entry of a matrix, in thousandths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell(pub(crate) u32);

impl Cell {
    pub(crate) const NO_ROAD: Self = Self(u32::MAX);
    /// Stands for a value that was negative or over the limit, until the problem is checked.
    pub(crate) const INVALID: Self = Self(u32::MAX - 1);
    pub(crate) const RANGE: &str = "a number from 0 to 2000000, or null for no road";

    pub(crate) fn allows(value: f64) -> bool {
        (0.0..=limits::LONGEST_LEG).contains(&value)
    }

    pub(crate) fn new(value: Option<f64>) -> Self {
        match value {
            None => Self::NO_ROAD,
            Some(value) if Self::allows(value) => Self(Rounding::Exact.thousandths(value)),
            Some(_) => Self::INVALID,
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        (*self != Self::NO_ROAD).then_some(crate::Time(self.0.into())).serialize(output)
    }
}

impl<'de> Deserialize<'de> for Cell {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Value(f64);
        impl<'de> Deserialize<'de> for Value {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                number_where(input, Cell::RANGE, Cell::allows).map(Self)
            }
        }
        Ok(Self::new(Option::<Value>::deserialize(input)?.map(|value| value.0)))
    }
}
