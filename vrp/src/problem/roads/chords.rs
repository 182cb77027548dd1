//! Straight lines in `f32`, whose lengths give a close lower bound on every leg.

use crate::spec::Rounding;

#[derive(Clone, Copy)]
pub(crate) struct Chords {
    /// The most by which a length is too long for its leg.
    pub(crate) error: f32,
    /// In thousandths, for a unit of length.
    pub(crate) time: f32,
    pub(crate) cost: f32,
    pub(crate) rounded: Option<Rounded>,
}

/// Rounding to more than a thousandth.
#[derive(Clone, Copy)]
pub(crate) struct Rounded {
    /// In thousandths.
    pub(crate) step: f32,
    /// Half a step to round down, and none to round to the nearest.
    pub(crate) bias: f32,
    /// In steps, for a unit of length.
    pub(crate) distance: f32,
    pub(crate) time: f32,
    pub(crate) distance_share: f32,
}

impl Chords {
    /// A unit of length is `km` and takes `minutes`. No coordinate is larger than `extent`.
    pub(super) fn new(extent: f32, (km, minutes): (f64, f64), share: f64, round: Rounding) -> Self {
        let (distance, time) = (1000.0 * km, 1000.0 * minutes);
        let rounded = |step: f64, bias| Rounded {
            step: step as f32,
            bias,
            distance: (distance / step) as f32,
            time: (time / step) as f32,
            distance_share: share as f32,
        };
        Self {
            error: (0.5 / distance.min(time)) as f32 + 8.0 * f32::EPSILON * extent,
            time: time as f32,
            cost: (share * distance + (1.0 - share) * time) as f32,
            rounded: match round {
                Rounding::Exact => None,
                // The nearest is a lower bound on rounding up.
                Rounding::Round | Rounding::Ceil => Some(rounded(1000.0, 0.0)),
                Rounding::Floor => Some(rounded(1000.0, 0.5)),
                Rounding::Dimacs => Some(rounded(100.0, 0.5)),
            },
        }
    }
}
