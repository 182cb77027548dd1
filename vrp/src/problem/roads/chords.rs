//! Straight lines in `f32`, whose lengths give a close lower bound on every leg.

use crate::spec::Rounding;

pub(crate) struct Chords {
    /// By place, measured from the first real one.
    pub(crate) points: Vec<[f32; 3]>,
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
    /// A unit of length between `points` is `km` and takes `minutes`.
    pub(super) fn new(
        points: &[[f64; 3]],
        (km, minutes): (f64, f64),
        share: f64,
        round: Rounding,
    ) -> Self {
        let origin = points.get(1).copied().unwrap_or_default();
        let moved = |point: &[f64; 3]| [0, 1, 2].map(|axis| (point[axis] - origin[axis]) as f32);
        let points: Vec<_> = points.iter().map(moved).collect();
        let extent = points[1..].iter().flatten().fold(0.0, |most: f32, axis| most.max(axis.abs()));
        let (distance, time) = (1000.0 * km, 1000.0 * minutes);
        let rounded = |step: f64, bias| Rounded {
            step: step as f32,
            bias,
            distance: (distance / step) as f32,
            time: (time / step) as f32,
            distance_share: share as f32,
        };
        Self {
            points,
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
