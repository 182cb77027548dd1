//! The progress bar. It shows only on a terminal.

use std::marker::PhantomData;

use indicatif::{ProgressBar, ProgressStyle};

use super::application::Application;
use crate::{Observer, Solution, Status};

const STEPS: f64 = 1000.0;

pub(super) struct Progress<A> {
    bar: ProgressBar,
    cost: f64,
    remark: Option<String>,
    program: PhantomData<A>,
}

impl<A> Progress<A> {
    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{elapsed:>3} [{bar:28}] {wide_msg}");
        let bar = ProgressBar::new(STEPS as u64)
            .with_style(style.expect("the template is valid").progress_chars("=> "));
        Self { bar, cost: 0.0, remark: None, program: PhantomData }
    }
}

impl<A: Application> Observer<A::Solution> for Progress<A> {
    fn on_best(&mut self, best: &A::Solution, _: &Status) {
        (self.cost, self.remark) = (best.rank().cost(), A::remark(best));
    }

    fn on_progress(&mut self, status: &Status) {
        if !self.bar.is_hidden() {
            self.bar.set_position((status.progress * STEPS) as u64);
            let remark =
                self.remark.as_ref().map(|remark| format!(", {remark}")).unwrap_or_default();
            self.bar.set_message(format!("best {:.1}{remark}", self.cost));
        }
    }
}

impl<A> Drop for Progress<A> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
