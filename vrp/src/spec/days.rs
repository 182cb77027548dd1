use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use shakedown_framework::ValueError;
use shakedown_framework::setting::Count;

use super::{Date, Name, Weekday};
use crate::limits;

/// A set of days: a list of dates or weekdays, or a period such as
/// `{from: 2027-03-01, count: 10, weekdays: [mon, tue]}`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Days(Form);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
enum Form {
    List(Vec<Entry>),
    Period(Period),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, try_from = "Name")]
enum Entry {
    Date(Date),
    Weekday(Weekday),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Period {
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<Date>,
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<Date>,
    /// Counts only the days that fall on `weekdays`.
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weekdays: Option<Vec<Weekday>>,
}

impl Days {
    /// These dates.
    pub fn dates(dates: impl IntoIterator<Item = Date>) -> Self {
        Self(Form::List(dates.into_iter().map(Entry::Date).collect()))
    }

    /// Every day that falls on one of these weekdays.
    pub fn weekdays(weekdays: impl IntoIterator<Item = Weekday>) -> Self {
        Self(Form::List(weekdays.into_iter().map(Entry::Weekday).collect()))
    }

    /// The days from `from` to `to`, both included.
    pub fn between(from: Date, to: Date) -> Self {
        Self(Form::Period(Period { from: Some(from), to: Some(to), ..Period::default() }))
    }

    /// These dates, and every day that falls on one of these weekdays.
    pub(crate) fn listing(dates: Vec<Date>, weekdays: Vec<Weekday>) -> Self {
        let entries =
            dates.into_iter().map(Entry::Date).chain(weekdays.into_iter().map(Entry::Weekday));
        Self(Form::List(entries.collect()))
    }

    /// The days within these ends that fall on `weekdays`, or all of them if that is empty.
    pub(crate) fn period(from: Option<Date>, to: Option<Date>, weekdays: Vec<Weekday>) -> Self {
        let weekdays = Some(weekdays).filter(|weekdays| !weekdays.is_empty());
        Self(Form::Period(Period { from, to, count: None, weekdays }))
    }

    /// The dates that it is written with.
    pub(crate) fn named_dates(&self) -> Vec<Date> {
        match &self.0 {
            Form::Period(period) => period.from.into_iter().chain(period.to).collect(),
            Form::List(entries) => entries
                .iter()
                .filter_map(|entry| if let Entry::Date(date) = entry { Some(*date) } else { None })
                .collect(),
        }
    }

    /// The last day of the set, if it has one.
    pub(crate) fn last(&self) -> Option<Date> {
        match &self.0 {
            Form::List(_) => self.listed().ok()?.last().copied(),
            Form::Period(period) => period.last().ok()?,
        }
    }

    /// This horizon, from `day` on.
    pub(super) fn starting_on(&self, day: Date) -> Result<Self, String> {
        let listed = self.listed()?;
        let moved = match &self.0 {
            Form::List(_) => Self::dates(listed.iter().copied().filter(|&date| date >= day)),
            Form::Period(period) => {
                Self(Form::Period(Period { from: Some(day), ..period.clone() }))
            }
        };
        match moved.listed() {
            Ok(dates) if !dates.is_empty() => Ok(moved),
            Err(cause) if self.last() >= Some(day) => Err(cause),
            _ => Err(format!(
                "the horizon has no day from {day} on; one given as `from` and `count` moves along"
            )),
        }
    }

    /// Those of the `horizon`'s days that are in the set, as flags.
    pub(crate) fn among(&self, horizon: &[Date]) -> Result<Vec<bool>, String> {
        Ok(match &self.0 {
            Form::List(entries) => {
                let listed = |&date: &Date| {
                    entries.contains(&Entry::Date(date))
                        || entries.contains(&Entry::Weekday(date.weekday()))
                };
                horizon.iter().map(listed).collect()
            }
            Form::Period(period) => {
                let last = period.last()?;
                let inside = |&date: &Date| {
                    period.from.is_none_or(|from| from <= date)
                        && last.is_none_or(|last| date <= last)
                        && period.works(date)
                };
                horizon.iter().map(inside).collect()
            }
        })
    }

    /// The days in order, if there is an end to them.
    pub(crate) fn listed(&self) -> Result<Vec<Date>, String> {
        let endless = || "give a list of dates, or `from` with `count` or `to`".to_owned();
        let mut dates = match &self.0 {
            Form::List(entries) => {
                let date = |entry: &Entry| match entry {
                    Entry::Date(date) => Ok(*date),
                    Entry::Weekday(_) => Err(endless()),
                };
                entries.iter().map(date).collect::<Result<Vec<_>, _>>()?
            }
            Form::Period(period) => {
                let (from, last) = period.from.zip(period.last()?).ok_or_else(endless)?;
                let all = from.onwards().take_while(|&date| date <= last);
                all.filter(|&date| period.works(date)).take(limits::DAYS + 1).collect()
            }
        };
        dates.sort();
        if dates.len() > limits::DAYS {
            Err(too_many())
        } else if let Some(pair) = dates.windows(2).find(|pair| pair[0] == pair[1]) {
            Err(format!("{} is listed twice", pair[0]))
        } else {
            Ok(dates)
        }
    }
}

fn too_many() -> String {
    format!("there are more days than the limit of {}", limits::DAYS)
}

impl Period {
    fn works(&self, date: Date) -> bool {
        self.weekdays.as_ref().is_none_or(|weekdays| weekdays.contains(&date.weekday()))
    }

    fn last(&self) -> Result<Option<Date>, String> {
        if self.weekdays.as_ref().is_some_and(Vec::is_empty) {
            return Err("`weekdays` is empty; leave it out to allow all".to_owned());
        }
        match (self.from, self.to, self.count.map(Count::get)) {
            (_, Some(_), Some(_)) => Err("give `to` or `count`, not both".to_owned()),
            (None, _, Some(_)) => Err("`count` needs `from`".to_owned()),
            (_, _, Some(count)) if count > limits::DAYS => Err(too_many()),
            (Some(from), _, Some(count)) => {
                Ok(from.onwards().filter(|&date| self.works(date)).take(count).last())
            }
            (Some(from), Some(to), _) if to < from => {
                Err(format!("the days end on {to}, before they begin on {from}"))
            }
            (_, to, None) => Ok(to),
        }
    }
}

impl TryFrom<Name> for Entry {
    type Error = ValueError;

    fn try_from(text: Name) -> Result<Self, ValueError> {
        match text.starts_with(char::is_alphabetic) {
            true => text.parse().map(Self::Weekday),
            false => text.parse().map(Self::Date),
        }
    }
}

impl<'de> Deserialize<'de> for Days {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = Form;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a list of dates or weekdays, or {from: DATE, to: DATE}")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Form, E> {
                Ok(Form::List(vec![Name::from(text).try_into().map_err(E::custom)?]))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Form, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(list)).map(Form::List)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Form, A::Error> {
                Period::deserialize(MapAccessDeserializer::new(map)).map(Form::Period)
            }
        }
        input.deserialize_any(Forms).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use shakedown_framework::document::Document;

    use super::*;

    fn days(text: &str) -> Days {
        Document::yaml("days", text).read().unwrap()
    }

    #[test]
    fn a_count_skips_the_days_off() {
        let dates = days("{from: 2027-03-04, count: 3, weekdays: [mon, Thursday, FRI]}").listed();
        assert_eq!(dates, days("[2027-03-08, 2027-03-04, 2027-03-05]").listed());
    }

    #[test]
    fn every_form_picks_from_the_horizon() {
        let horizon = days("{from: 2027-03-01, to: 2027-03-04}").listed().unwrap();
        for form in [
            "[tue, 2027-03-03]",
            "{from: 2027-03-02, to: 2027-03-03}",
            "{to: 2027-03-03, weekdays: [tue, wed, thu]}",
            "{from: 2027-03-02, count: 2}",
        ] {
            assert_eq!(days(form).among(&horizon).unwrap(), [false, true, true, false], "{form}");
        }
    }

    #[test]
    fn a_horizon_needs_an_end_within_the_limit() {
        for form in ["[mon]", "{from: 2027-03-01}", "{from: 2027-03-01, to: 9999-12-31}"] {
            assert!(days(form).listed().is_err(), "{form}");
        }
    }
}
