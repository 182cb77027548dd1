use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Name, is_default};

/// How to read what is ambiguous in a problem's spreadsheets. Without a setting such a cell is an
/// error, unless the file's other cells settle it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CsvSettings {
    /// For a date like 03/04/2027.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dates: Option<DateOrder>,
    /// For a number like 1,250 or 1.250.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<DecimalMark>,
    /// For a time of day or a maximum duration that is a bare number, like 8.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<TimeUnit>,
    /// Columns that are not to be read or mentioned.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignore: Vec<Name>,
    /// For rows of the orders that have the same id.
    #[serde(skip_serializing_if = "is_default")]
    pub repeated_ids: RepeatedIds,
    /// For an order without coordinates.
    #[serde(skip_serializing_if = "is_default")]
    pub no_location: NoLocation,
}

/// What to do with rows of the orders that have the same id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RepeatedIds {
    /// Refuse the file.
    #[default]
    Error,
    /// Make them one order, whose loads, service times and prices add up.
    Merge,
}

/// What to do with an order that has no coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NoLocation {
    /// Refuse the file.
    #[default]
    Error,
    /// Plan the others, and list it as unserved.
    Unserved,
}

/// Which comes first in a date that ends with its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DateOrder {
    /// 03/04/2027 is in April.
    DayFirst,
    /// 03/04/2027 is in March.
    MonthFirst,
}

/// What stands before a number's fraction. The other mark then separates thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DecimalMark {
    /// 2.5
    Point,
    /// 2,5
    Comma,
}

/// What a bare number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TimeUnit {
    /// 510 is 08:30.
    Minutes,
    /// 8.5 is 08:30.
    Hours,
    /// 0.5 is noon, as spreadsheets count.
    Days,
    /// 8.30, 830 and 83000 are 08:30, and 8 is 08:00.
    Clock,
}
