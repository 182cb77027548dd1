//! Tells observers about the calls of a schedule's local searches.

use crate::{Configured, Context, LocalSearch, Pluggable, Solution};

/// The drivers are not reported, as their work is that of their parts.
const DRIVERS: [&str; 4] = ["sequence", "vnd", "basic-vns", "skewed-vns"];

pub(crate) fn build_search<S: Pluggable>(
    part: &Configured<S::LocalSearch>,
    start: &S,
) -> Box<dyn LocalSearch<S>> {
    let (name, search) = (part.name(), part.build(start));
    if DRIVERS.contains(&name) { search } else { Box::new(Named { name, search }) }
}

struct Named<S> {
    name: &'static str,
    search: Box<dyn LocalSearch<S>>,
}

impl<S: Solution> LocalSearch<S> for Named<S> {
    fn improve(&mut self, solution: &mut S, cx: &mut Context<S>) -> bool {
        let Some(mut watch) = cx.watch(solution) else { return self.search.improve(solution, cx) };
        let changed = self.search.improve(solution, cx);
        watch.stop();
        if changed {
            cx.offer(solution);
        }
        cx.report(&watch, self.name, solution, changed, false);
        changed
    }
}
