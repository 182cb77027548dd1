//! The keys that shape a working day: breaks, hours by weekday, and opening hours.

use std::fmt;

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::{Customer, Date, Days, Vehicle, Window};
use crate::Time;

/// A break that a crew must take. It has either a `window` or an `after`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a break, like {duration: 30m, window: [\"11:30\", \"13:00\"]} or {duration: 30m, after: 6h}"
)]
#[non_exhaustive]
pub struct Break {
    /// How long it lasts.
    pub duration: Time,
    /// When it may start. A route that ends by the close needs none, nor does one that starts at least the
    /// duration after the opening.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub window: Option<Window>,
    /// The longest that the crew may be on its route without such a break.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub after: Option<Time>,
}

impl Break {
    /// A break that starts within `window`, such as lunch.
    pub fn within(duration: Time, window: Window) -> Self {
        Self { duration, window: Some(window), after: None }
    }

    /// A break that is due whenever the crew has gone without one for `after`.
    pub fn after(duration: Time, after: Time) -> Self {
        Self { duration, window: None, after: Some(after) }
    }
}

/// A vehicle's hours on some days, such as a short Friday. A key that is left out stays the vehicle's own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "days and their hours, like {days: [fri], shift: [\"07:00\", \"13:00\"]}"
)]
#[non_exhaustive]
pub struct DayShift {
    /// The days on which it applies, if the vehicle works then.
    pub days: Days,
    /// When the vehicle may leave, and by when it must be back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shift: Option<Window>,
    /// The longest that a route may take.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_duration: Option<Time>,
    /// The crew's breaks. An empty list means none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub breaks: Option<Vec<Break>>,
}

impl DayShift {
    /// Other hours on these days.
    pub fn new(days: Days, shift: Window) -> Self {
        Self { days, shift: Some(shift), max_duration: None, breaks: None }
    }
}

/// One of a customer's windows: `[from, to]`, or `{days: [mon], window: [from, to]}`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DayWindow {
    /// The days on which it is open; by default all.
    pub days: Option<Days>,
    /// When the visit may start.
    pub window: Window,
}

impl DayWindow {
    /// A window on these days only.
    pub fn on(days: Days, window: Window) -> Self {
        Self { days: Some(days), window }
    }
}

impl From<Window> for DayWindow {
    fn from(window: Window) -> Self {
        Self { days: None, window }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys<D> {
    days: Option<D>,
    window: Window,
}

impl Serialize for DayWindow {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        match &self.days {
            None => self.window.serialize(output),
            days => Keys { days: days.as_ref(), window: self.window }.serialize(output),
        }
    }
}

impl<'de> Deserialize<'de> for DayWindow {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Forms;
        impl<'de> Visitor<'de> for Forms {
            type Value = DayWindow;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a window like [\"09:00\", \"13:00\"], or {days, window}")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<DayWindow, E> {
                Window::deserialize(text.into_deserializer()).map(DayWindow::from)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, ends: A) -> Result<DayWindow, A::Error> {
                Window::deserialize(SeqAccessDeserializer::new(ends)).map(DayWindow::from)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<DayWindow, A::Error> {
                let Keys { days, window } = Keys::deserialize(MapAccessDeserializer::new(map))?;
                Ok(DayWindow { days, window })
            }
        }
        input.deserialize_any(Forms)
    }
}

impl Vehicle {
    /// Its own hours, and those of each of its `shifts`.
    pub(crate) fn all_hours(&self) -> impl Iterator<Item = Window> + Clone {
        let others = self.shifts.iter().filter_map(|other| other.shift);
        [self.shift.unwrap_or(Window::OPEN)].into_iter().chain(others)
    }

    /// Its own breaks, and those of each of its `shifts`.
    pub(crate) fn all_breaks(&self) -> impl Iterator<Item = &Break> + Clone {
        self.breaks.iter().chain(self.shifts.iter().flat_map(|other| other.breaks.iter().flatten()))
    }
}

impl Customer {
    /// Its `window`, or its `windows` on any day.
    pub(crate) fn all_windows(&self) -> impl Iterator<Item = Window> + Clone {
        self.window.into_iter().chain(self.windows.iter().flatten().map(|one| one.window))
    }

    /// The window that has `time` on `day`, and of several the one that closes last.
    pub(crate) fn window_around(&self, day: Option<Date>, time: Time) -> Option<Window> {
        let Some(windows) = &self.windows else { return Some(self.window.unwrap_or(Window::OPEN)) };
        let is_open = |one: &&DayWindow| {
            one.days.as_ref().zip(day).is_none_or(|(days, day)| days.contains(day))
        };
        let open = windows.iter().filter(is_open).map(|one| one.window);
        open.filter(|window| window.from <= time && time <= window.to)
            .max_by_key(|window| window.to)
    }
}
