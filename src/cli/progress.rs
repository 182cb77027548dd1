//! The progress bar. It shows only on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use shakedown_framework::{Observer, Status};
use shakedown_vrp::{Cost, Plan};

const STEPS: f64 = 1000.0;

pub(super) struct Progress {
    bar: ProgressBar,
    cost: Cost,
    unserved: usize,
}

impl Progress {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{elapsed:>3} [{bar:28}] {wide_msg}");
        let style = style.expect("the template is valid").progress_chars("=> ");
        Self {
            bar: ProgressBar::new(STEPS as u64).with_style(style),
            cost: Cost::ZERO,
            unserved: 0,
        }
    }
}

impl Observer<Plan> for Progress {
    fn on_best(&mut self, best: &Plan, _: &Status) {
        (self.cost, self.unserved) = (best.true_cost(), best.unserved().len());
    }

    fn on_progress(&mut self, status: &Status) {
        if !self.bar.is_hidden() {
            self.bar.set_position((status.progress * STEPS) as u64);
            self.bar.set_message(match self.unserved {
                0 => format!("best {:.1}", self.cost),
                unserved => format!("best {:.1}, {unserved} unserved", self.cost),
            });
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
