use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use shakedown_framework::ValueError;
use shakedown_framework::setting::Count;

use super::{Date, Name, Weekday};
use crate::limits;

/// A set of days: a period such as `{from: 2027-03-01, count: 10, weekdays: [mon, tue]}`, or a list of dates,
/// weekdays and periods.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Days(Form);

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
enum Form {
    List(Vec<Entry>),
    Period(Period),
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
enum Entry {
    Date(Date),
    Weekday(Weekday),
    Period(Box<Period>),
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

    /// The days of either set.
    pub(crate) fn or(self, other: Self) -> Self {
        let entries = |days: Self| match days.0 {
            Form::List(entries) => entries,
            Form::Period(period) => vec![Entry::Period(Box::new(period))],
        };
        Self(Form::List([entries(self), entries(other)].concat()))
    }

    /// The dates that it is written with.
    pub(crate) fn named_dates(&self) -> Vec<Date> {
        let dates = |entry: &Entry| match entry {
            Entry::Date(date) => [Some(*date), None],
            Entry::Weekday(_) => [None; 2],
            Entry::Period(period) => [period.from, period.to],
        };
        match &self.0 {
            Form::Period(period) => period.from.into_iter().chain(period.to).collect(),
            Form::List(entries) => entries.iter().flat_map(dates).flatten().collect(),
        }
    }

    /// The last day of the set, if it has one.
    pub(crate) fn last(&self) -> Option<Date> {
        match &self.0 {
            Form::List(_) => self.listed().ok()?.last().copied(),
            Form::Period(period) => period.last().ok()?,
        }
    }

    /// Whether all of its days are before `first`, which is the horizon's first day if there is one.
    pub(crate) fn end_before(&self, first: Option<Date>) -> bool {
        self.last().is_some_and(|last| Some(last) < first)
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
        let mut flags = vec![false; horizon.len()];
        match &self.0 {
            Form::Period(period) => period.mark(horizon, &mut flags)?,
            Form::List(entries) => {
                for entry in entries {
                    let days = flags.iter_mut().zip(horizon);
                    match entry {
                        Entry::Date(date) => days.for_each(|(flag, day)| *flag |= day == date),
                        Entry::Weekday(own) => {
                            days.for_each(|(flag, day)| *flag |= day.weekday() == *own)
                        }
                        Entry::Period(period) => period.mark(horizon, &mut flags)?,
                    }
                }
            }
        }
        Ok(flags)
    }

    pub(crate) fn contains(&self, day: Date) -> bool {
        self.among(&[day]).is_ok_and(|flags| flags[0])
    }

    /// The days in order, if there is an end to them.
    pub(crate) fn listed(&self) -> Result<Vec<Date>, String> {
        let mut dates = Vec::new();
        match &self.0 {
            Form::Period(period) => dates = period.listed()?,
            Form::List(entries) => {
                for entry in entries {
                    match entry {
                        Entry::Date(date) => dates.push(*date),
                        Entry::Weekday(_) => return Err(ENDLESS.to_owned()),
                        Entry::Period(_) if dates.len() > limits::DAYS => break,
                        Entry::Period(period) => dates.extend(period.listed()?),
                    }
                }
            }
        }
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

const ENDLESS: &str = "give a list of dates, or `from` with `count` or `to`";

fn too_many() -> String {
    format!("there are more days than the limit of {}", limits::DAYS)
}

impl Period {
    fn works(&self, date: Date) -> bool {
        self.weekdays.as_ref().is_none_or(|weekdays| weekdays.contains(&date.weekday()))
    }

    /// Sets the flags of those of the `horizon`'s days that it has.
    fn mark(&self, horizon: &[Date], flags: &mut [bool]) -> Result<(), String> {
        let last = self.last()?;
        for (flag, &date) in flags.iter_mut().zip(horizon) {
            *flag |= self.from.is_none_or(|from| from <= date)
                && last.is_none_or(|last| date <= last)
                && self.works(date);
        }
        Ok(())
    }

    /// Its days, up to one more than the limit.
    fn listed(&self) -> Result<Vec<Date>, String> {
        let (from, last) = self.from.zip(self.last()?).ok_or(ENDLESS)?;
        let all = from.onwards().take_while(|&date| date <= last);
        Ok(all.filter(|&date| self.works(date)).take(limits::DAYS + 1).collect())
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

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = Entry;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a date like 2027-03-01, a weekday, or {from: DATE, to: DATE}")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Entry, E> {
                Name::from(text).try_into().map_err(E::custom)
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Entry, E> {
                self.visit_str(&number.to_string())
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Entry, A::Error> {
                Box::deserialize(MapAccessDeserializer::new(map)).map(Entry::Period)
            }
        }
        input.deserialize_any(Forms)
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
            "[wed, {from: 2027-03-02, count: 1}]",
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
