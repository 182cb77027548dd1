//! Takes a search that has wandered off back to its best solution.
//!
//! A rule that accepts worse candidates may leave a good solution for a worse region, and cool there. The good
//! solution is then never refined at a low temperature.

use crate::setting::Share;
use crate::{Context, Rank, Solution};

/// The first part of the budget, in which the search has to get away from its start.
const WARM_UP: f64 = 0.25;

pub(super) struct Backtrack {
    patience: f64,
    best: Option<Rank>,
    /// The progress at the last new best, or at the last return to it.
    since: f64,
}

impl Backtrack {
    pub(super) fn after(patience: Share) -> Self {
        Self { patience: patience.get(), best: None, since: 0.0 }
    }

    /// Replaces `incumbent` with the best solution, if that is cheaper and has stood for long enough.
    pub(super) fn apply<S: Solution>(&mut self, incumbent: &mut S, cx: &Context<S>) {
        let (best, progress) = (cx.best_rank(), cx.progress());
        // Without a limit, the progress starts over with each cycle.
        if self.best.replace(best) != Some(best) || progress < self.since {
            self.since = progress;
        } else if progress > WARM_UP.max(self.since + self.patience)
            && best.is_feasible()
            && best.is_complete()
            && best.cost() < incumbent.cost()
        {
            incumbent.clone_from(cx.best());
            self.since = progress;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use super::*;
    use crate::setting::NonNegative;
    use crate::{Neighborhood, Run, Stop, Vns};

    /// A place on a line, of which 10 is the cheapest.
    #[derive(Clone)]
    struct Place(i32);

    impl Solution for Place {
        fn cost(&self) -> f64 {
            f64::from((self.0 - 10).abs())
        }

        fn distance(&self, other: &Self) -> f64 {
            f64::from((self.0 - other.0).abs())
        }
    }

    /// Steps to the right, and reports the iterations that start from the cheapest place.
    struct Onwards(Sender<u64>);

    impl Neighborhood<Place> for Onwards {
        fn shake(&mut self, place: &mut Place, cx: &mut Context<Place>) -> bool {
            if place.0 == 10 {
                self.0.send(cx.iterations()).unwrap();
            }
            place.0 += 1;
            true
        }
    }

    #[test]
    fn a_search_that_wanders_off_goes_back_after_the_warm_up() {
        let visits = |after: Option<Share>| {
            let (sender, visits) = channel();
            let _ = Run::new(Stop::never().after_iterations(1000)).search(Place(0), |_| {
                let vns = Vns::skewed(NonNegative::new(2.0)).shake("on", Onwards(sender.clone()));
                after.into_iter().fold(vns, Vns::backtrack)
            });
            visits.try_iter().map(|iteration| iteration / 100).collect::<Vec<_>>()
        };
        assert_eq!(visits(None), [0]);
        assert_eq!(visits(Some(Share::new(0.2))), [0, 2, 4, 6, 8]);
    }
}
