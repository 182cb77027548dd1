//! Lets this project's longest tests run on a part of their seeds, and on all where `SHAKEDOWN_THOROUGH` is set.

/// Seven shares no factor with the cycles in which the generators vary their problems.
fn step() -> usize {
    if std::env::var_os("SHAKEDOWN_THOROUGH").is_some() { 1 } else { 7 }
}

/// All `cases` in a thorough run, and else every seventh.
pub fn sample<T>(cases: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    cases.step_by(step())
}

/// What a count over all cases comes to on their [`sample`].
pub fn sampled(count: usize) -> usize {
    count / step()
}
