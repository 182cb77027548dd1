//! A vehicle's own speed and prices.

use super::Leg;
use crate::spec::Vehicle;
use crate::units::nearest;

/// Turns a leg's distance and time into its cost and time for one kind of vehicle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tariff {
    /// The cost of a kilometre and of a minute of driving.
    pub(crate) km: f64,
    pub(crate) minute: f64,
    pub(crate) speed_factor: f64,
}

impl Tariff {
    /// `None` if the vehicle has the problem's speed and prices. `share` is the objective's `distance_share`.
    pub(crate) fn of(vehicle: &Vehicle, share: f64) -> Option<Self> {
        let speed_factor = vehicle.speed_factor.unwrap_or(1.0);
        let (km, minute) = match (vehicle.distance_cost, vehicle.driving_cost) {
            (None, None) => (share, 1.0 - share),
            (km, minute) => (km.unwrap_or_default(), minute.unwrap_or_default()),
        };
        ((km, minute, speed_factor) != (share, 1.0 - share, 1.0)).then_some(Self {
            km,
            minute,
            speed_factor,
        })
    }

    pub(super) fn key(self) -> [u64; 3] {
        [self.km, self.minute, self.speed_factor].map(f64::to_bits)
    }

    /// The cost and the minutes of a leg that is this long.
    #[inline(always)]
    pub(crate) fn price(&self, km: f64, minutes: f64) -> (f64, f64) {
        let minutes = minutes / self.speed_factor;
        (self.km * km + self.minute * minutes, minutes)
    }

    /// `measured` has its distance in place of a cost.
    #[inline(always)]
    pub(super) fn apply(&self, measured: Leg) -> Leg {
        let Some(Leg { cost: distance, time }) = measured.road() else { return measured };
        let time = nearest(f64::from(time) / self.speed_factor);
        let cost = nearest(self.km * f64::from(distance) + self.minute * time);
        Leg { cost: cost as u32, time: time as u32 }
    }
}
