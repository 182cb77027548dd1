//! The unit in a title, as in `Weight (kg)`.

use crate::formats::words::folded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    /// Its size in minutes.
    Time(f64),
    /// Its size in kilograms.
    Mass(f64),
    /// Its size in cubic metres.
    Volume(f64),
    /// A price for this many minutes.
    MoneyPer(f64),
    Percent,
    /// This unit and those below it leave a cell's number as it is.
    MoneyPerKilometre,
    Money,
    Degrees,
    Kilometres,
    Pieces,
    /// Such as hh:mm.
    Pattern,
}

const UNITS: [(&str, Unit); 15] = [
    ("s sec secs second seconds sek sekunden secondes", Unit::Time(1.0 / 60.0)),
    ("m min mins minute minutes minuten minutos minuti mn", Unit::Time(1.0)),
    (
        "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur uren",
        Unit::Time(60.0),
    ),
    ("g", Unit::Mass(0.001)),
    ("kg kgs kilo kilos", Unit::Mass(1.0)),
    ("t tonne tonnes tonnen", Unit::Mass(1000.0)),
    ("lb lbs pounds", Unit::Mass(0.45359237)),
    ("l litres liters liter dm3", Unit::Volume(0.001)),
    ("m3 cbm mc", Unit::Volume(1.0)),
    ("ft3 cuft cf cubicfeet", Unit::Volume(0.028316846592)),
    ("€ $ £ eur usd gbp chf", Unit::Money),
    ("° deg degrees wgs84", Unit::Degrees),
    ("km", Unit::Kilometres),
    ("pcs pieces stk", Unit::Pieces),
    ("hhmm hmm hhmmss uhr yyyymmdd ddmmyyyy mmddyyyy ttmmjjjj jjmmaaaa", Unit::Pattern),
];

impl Unit {
    fn named(text: &str) -> Option<Self> {
        if text.trim() == "%" {
            return Some(Self::Percent);
        } else if let Some((money, each)) = text.split_once('/').or(text.split_once("per ")) {
            let is_money = money.trim().is_empty() || Self::plain(money) == Some(Self::Money);
            match Self::plain(each).filter(|_| is_money) {
                Some(Self::Time(minutes)) => return Some(Self::MoneyPer(minutes)),
                Some(Self::Kilometres) => return Some(Self::MoneyPerKilometre),
                _ => {}
            }
        }
        Self::plain(text)
    }

    fn plain(text: &str) -> Option<Self> {
        let name: String =
            folded(text).chars().filter(|&c| c.is_alphanumeric() || "€$£°".contains(c)).collect();
        let name = if text.trim().starts_with("in ") { &name[2..] } else { &name };
        UNITS.iter().find(|unit| unit.0.split(' ').any(|known| known == name)).map(|unit| unit.1)
    }

    /// What an amount in this unit is multiplied by to be in `other`, if they measure the same.
    pub(super) fn factor_to(self, other: Self) -> Option<f64> {
        match (self, other) {
            (Self::Mass(from), Self::Mass(to)) | (Self::Volume(from), Self::Volume(to)) => {
                Some(from / to)
            }
            _ => None,
        }
    }

    /// Whether a field can be in it.
    pub(super) fn suits(self, field: &str) -> bool {
        let is_timed = [
            "service",
            "setup",
            "release",
            "reload_time",
            "max_duration",
            "max_driving",
            "from",
            "to",
            "window",
            "shift",
        ]
        .contains(&field);
        match self {
            Self::Time(_) => is_timed,
            Self::Pattern => is_timed || field.contains("day"),
            Self::Money => field.ends_with("_cost"),
            Self::MoneyPer(_) => ["duration_cost", "driving_cost"].contains(&field),
            Self::MoneyPerKilometre => field == "distance_cost",
            Self::Percent => field == "speed_factor",
            Self::Degrees => ["lat", "lon"].contains(&field),
            Self::Kilometres => ["x", "y", "max_distance"].contains(&field),
            Self::Mass(_) | Self::Volume(_) | Self::Pieces => false,
        }
    }

    /// Whether a load in this dimension can be in it.
    pub(super) fn suits_load(self, dimension: &str) -> bool {
        match self {
            Self::Mass(_) => dimension != "volume",
            Self::Volume(_) => dimension != "weight",
            other => other == Self::Pieces,
        }
    }

    /// Whether a fleet is usually given in it.
    pub(super) fn is_usual(self) -> bool {
        !matches!(self, Self::Mass(size) | Self::Volume(size) if !(0.01..=1.0).contains(&size))
    }
}

/// A title without its unit, and that unit. The unit is in brackets, or is the last word. A title that is only
/// a unit, like `Hours`, stays as it is.
pub(super) fn split(title: &str) -> (&str, Option<Unit>) {
    let title = title.trim().trim_matches('"');
    let bracketed = title.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    let parts = bracketed.or_else(|| title.rsplit_once([' ', '_', '/', '\n']));
    match parts.and_then(|(bare, unit)| Some((bare, Unit::named(unit)?))) {
        Some((bare, unit)) => (bare.trim_end().trim_end_matches(" in"), Some(unit)),
        None => (
            title,
            Unit::named(title).filter(|unit| {
                title.len() > 2 && matches!(unit, Unit::Time(_) | Unit::Mass(_) | Unit::Volume(_))
            }),
        ),
    }
}

/// The unit that a dimension is named after, as `kg` is by the title `Capacity (kg)`.
pub(super) fn of_dimension(name: &str) -> Option<Unit> {
    split(name)
        .1
        .or(Unit::named(name))
        .filter(|unit| matches!(unit, Unit::Mass(_) | Unit::Volume(_)))
}

/// What may be a unit in a title, but is none that is known. A ton has several sizes.
pub(super) fn unknown(title: &str) -> Option<&str> {
    let bracketed = title
        .strip_suffix([')', ']'])
        .and_then(|rest| rest.rsplit_once(['(', '[']))
        .map(|parts| parts.1);
    let ton = title
        .rsplit([' ', '_'])
        .next()
        .filter(|word| ["ton", "tons"].contains(&folded(word).as_str()));
    bracketed.or(ton).filter(|_| split(title).1.is_none())
}
