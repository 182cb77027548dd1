//! The formats of the field's benchmark instances. Their units are their own.

mod cordeau;
mod lines;
mod shipments;
mod solomon;
pub(super) mod vrplib;

use shakedown_framework::InputError;

use super::Reading;

/// The problem in `text`, if that is in one of these formats.
pub(super) fn read(name: &str, text: &str) -> Option<Result<Reading, InputError>> {
    if vrplib::recognises(text) {
        Some(vrplib::read(name, text).map(Reading::new))
    } else if solomon::recognises(text) {
        Some(solomon::read(name, text))
    } else if shipments::is_li_lim(text) {
        Some(shipments::read_li_lim(name, text))
    } else if shipments::is_sartori(text) {
        Some(shipments::read_sartori(name, text))
    } else {
        cordeau::recognises(text).then(|| cordeau::read(name, text))
    }
}
