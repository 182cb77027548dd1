//! Strings: consecutive stops that a ruin takes out of a route.

use std::ops::Range;

use shakedown_framework::Random;

/// The positions of a random string of `length` stops that includes `position`, in a route of `stops`.
#[inline]
pub(super) fn string_around(
    position: usize,
    length: usize,
    stops: usize,
    random: &mut Random,
) -> Range<usize> {
    let start = random.between((position + 1).saturating_sub(length), position.min(stops - length));
    start..start + length
}
