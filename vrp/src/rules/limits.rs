//! A vehicle's `max_stops`, `max_distance` and `max_driving`. The search treats them like entries of `rules`.

use crate::problem::Numbering;
use crate::spec::Vehicle;
use crate::{Assessment, RouteRule, RouteView, Shift};

/// A route that is over its distance or driving time by one part in this many breaks the rule by 1.
const PARTS: f64 = 20.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Stops,
    Distance,
    Driving,
}

impl Measure {
    pub(crate) const ALL: [Self; 3] = [Self::Stops, Self::Distance, Self::Driving];

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Stops => "max_stops",
            Self::Distance => "max_distance",
            Self::Driving => "max_driving",
        }
    }

    pub(crate) fn limit(self, vehicle: &Vehicle) -> Option<f64> {
        match self {
            Self::Stops => vehicle.max_stops.map(|stops| stops as f64),
            Self::Distance => vehicle.max_distance.map(|km| km.get()),
            Self::Driving => vehicle.max_driving.map(|minutes| minutes.get()),
        }
    }

    fn of(self, route: &RouteView) -> f64 {
        match self {
            Self::Stops => route.stops().len() as f64,
            Self::Distance => route.distance().unwrap_or_default().get(),
            Self::Driving => route.driving().get(),
        }
    }
}

pub(crate) struct Limit {
    measure: Measure,
    /// By vehicle, its limit and a number that those with the same limit share.
    limits: Vec<(Option<f64>, usize)>,
}

impl Limit {
    /// `None` if no vehicle has this limit.
    pub(crate) fn new(measure: Measure, vehicles: &[Vehicle]) -> Option<Self> {
        let mut kinds = Numbering::new();
        let limits = vehicles.iter().map(|vehicle| measure.limit(vehicle));
        let limits: Vec<_> =
            limits.map(|limit| (limit, kinds.number(limit.map(f64::to_bits)))).collect();
        limits.iter().any(|own| own.0.is_some()).then_some(Self { measure, limits })
    }
}

impl RouteRule for Limit {
    fn assess(&self, route: &RouteView) -> Assessment {
        let Some(limit) = self.limits[route.shift().vehicle()].0 else { return Assessment::FREE };
        match self.measure.of(route) - limit {
            ..=0.0 => Assessment::FREE,
            excess if self.measure == Measure::Stops => Assessment::violation(excess),
            excess => Assessment::violation((PARTS * excess / limit.max(1.0)).max(0.001)),
        }
    }

    fn explain(&self, route: &RouteView) -> Option<String> {
        let unit = match self.measure {
            Measure::Stops if route.stops().len() == 1 => "stop",
            Measure::Stops => "stops",
            Measure::Distance => "km",
            Measure::Driving => "minutes",
        };
        Some(format!(
            "{} {unit}, where {} is the most",
            self.measure.of(route),
            self.limits[route.shift().vehicle()].0?
        ))
    }

    fn shift_key(&self, shift: &Shift) -> usize {
        self.limits[shift.vehicle()].1
    }
}
