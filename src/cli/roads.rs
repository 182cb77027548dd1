//! What the commands show of their requests to a road server.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use shakedown_vrp::formats::RoadProgress;

/// Runs `work` with a progress bar. It shows only on a terminal, and only if a server is asked.
pub(super) fn with_bar<T>(work: impl FnOnce(&mut dyn FnMut(RoadProgress)) -> T) -> T {
    let mut bar = None;
    let result = work(&mut |RoadProgress { task, done, total, .. }| {
        let bar = bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{elapsed:>3} [{bar:28}] {percent:>2} % {wide_msg}");
            let bar = ProgressBar::no_length()
                .with_style(style.expect("the template is valid").progress_chars("=> "));
            // The clock goes on while a slow server is waited for.
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        });
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        bar.set_message(task.to_owned());
    });
    bar.iter().for_each(ProgressBar::finish_and_clear);
    result
}
