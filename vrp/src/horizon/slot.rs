//! The window that a customer is promised.

use super::BookingError;
use crate::spec::Window;
use crate::{Time, limits};

/// What counts as a round time, roundest first, in thousandths of a minute.
const STEPS: [i64; 6] = [60_000, 30_000, 15_000, 10_000, 5_000, 1_000];

pub(super) fn check_width(width: Time) -> Result<(), BookingError> {
    match Time::ZERO < width && width.get() <= limits::LEG {
        true => Ok(()),
        false => Err(BookingError::Invalid(format!("a window cannot be {width} minutes wide"))),
    }
}

/// The part of `own` that lies within the `shift`, if that has `time` and room for `width`.
pub(super) fn in_shift(own: Window, shift: Window, time: Time, width: Time) -> Window {
    let both = Window { from: own.from.max(shift.from), to: own.to.min(shift.to) };
    if both.to - both.from >= width && both.from <= time && time <= both.to { both } else { own }
}

/// A window of `width` inside `own`, with `time` as near its middle as round clock times allow.
/// It is `own` if that is no wider, and `None` if `time` is not in `own`.
pub(super) fn around(time: Time, width: Time, own: Window) -> Option<Window> {
    if time < own.from || own.to < time {
        return None;
    } else if own.to - own.from <= width {
        return Some(own);
    }
    let (low, high) = (own.from.max(time - width).0, time.min(own.to - width).0);
    let centred = time.0 - width.0 / 2;
    let on_grid = |step: i64| {
        let (low, high) = ((low + step - 1) / step * step, high / step * step);
        (low <= high).then(|| ((centred + step / 2).div_euclid(step) * step).clamp(low, high))
    };
    let mut steps = STEPS.into_iter().filter(|step| 2 * step <= width.0 && width.0 % step == 0);
    let from = Time(steps.find_map(on_grid).unwrap_or_else(|| centred.clamp(low, high)));
    Some(Window { from, to: from + width })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_are_round_central_and_inside_the_customers_own() {
        let at = |text: &str| text.parse::<Time>().unwrap();
        for [time, width, opens, closes, from, to] in [
            ["10:40", "2h", "8:00", "18:00", "10:00", "12:00"],
            ["10:20", "2h", "8:00", "18:00", "9:00", "11:00"],
            ["10:20", "1h", "8:00", "18:00", "10:00", "11:00"],
            ["11:55", "2h", "8:00", "12:00", "10:00", "12:00"],
            ["8:20", "2h", "8:15", "12:00", "8:15", "10:15"],
            ["0:05", "2h", "0:00", "12:00", "0:00", "2:00"],
            ["8:20", "2h", "8:07", "9:00", "8:07", "9:00"],
            ["8:00:40", "2h", "8:00:30", "12:00", "8:00:30", "10:00:30"],
        ] {
            let own = Window { from: at(opens), to: at(closes) };
            assert_eq!(
                around(at(time), at(width), own),
                Some(Window { from: at(from), to: at(to) })
            );
        }
        assert_eq!(around(at("12:01"), at("2h"), Window::new(480.0, 720.0)), None);
    }
}
