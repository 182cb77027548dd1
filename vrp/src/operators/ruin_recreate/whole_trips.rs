//! Moves whole trips, which changes little travel but frees time where it is needed.
//!
//! ```text
//! A: 1 2 | 3 4         A: 1 2 | 7
//! B: 5 6 | 7     =>    B: 5 6 | 3 4
//! ```

use std::ops::Range;

use shakedown_framework::Random;

use crate::plan::{Call, TripDraft};
use crate::{CustomerId, RouteId};

#[derive(Default)]
pub(super) struct TripMover {
    /// The calls of two routes, each with a reload after its last trip too.
    calls: [Vec<Call>; 2],
}

impl TripMover {
    /// Exchanges the seed's trip, or the rest of its route, for none, one or all of another route's trips from a random
    /// one on. Within one route it moves the trip. Returns `None` if that is not allowed.
    pub(super) fn shake(
        &mut self,
        draft: &mut TripDraft,
        seed: CustomerId,
        random: &mut Random,
    ) -> Option<()> {
        let (plan, problem) = (draft.plan(), draft.plan().problem());
        let (own, _) = plan.position(seed)?;
        let other = match random.chance(0.1) {
            true => {
                plan.routes_for(seed).nth(random.below(plan.routes_for(seed).count().max(1)))?
            }
            false => plan.random_route(random)?,
        };
        let depot = |route: RouteId| {
            Some(problem.shift(route).vehicle_type.reloading.as_ref()?.depots[0].0)
        };
        let last = Call::Reload(depot(own).or(depot(other))?);
        for (calls, route) in self.calls.iter_mut().zip([own, other]) {
            calls.clear();
            calls.extend_from_slice(draft.calls(route));
            calls.extend((!calls.is_empty()).then_some(last));
        }
        let [a, b] = &self.calls;
        let mut given = trip_around(a, a.iter().position(|&call| call == Call::Stop(seed))?);
        let mut taken = trip_around(b, random.below(b.len() + 1));
        match random.below(3) {
            _ if own == other => taken.end = taken.start,
            0 => taken.end = taken.start,
            1 => (given.end, taken.end) = (a.len(), b.len()),
            _ => {}
        }
        let swapped = |calls: &'_ [Call],
                       out: Range<usize>,
                       new: &'_ [Call]|
         -> smallvec::SmallVec<[Call; 64]> {
            calls[..out.start].iter().chain(new).chain(&calls[out.end..]).copied().collect()
        };
        if own == other {
            let rest = swapped(a, given.clone(), &[]);
            let at =
                if taken.start > given.start { taken.start - given.len() } else { taken.start };
            return draft.replace(own, swapped(&rest, at..at, &a[given]).into_iter()).then_some(());
        }
        let allows = |route, calls| Call::stops(calls).all(|(stop, _)| problem.allows(route, stop));
        (allows(other, &a[given.clone()])
            && allows(own, &b[taken.clone()])
            && draft.replace(other, swapped(b, taken.clone(), &a[given.clone()]).into_iter())
            && draft.replace(own, swapped(a, given, &b[taken]).into_iter()))
        .then_some(())
    }
}

/// The calls of the trip that has `index`, with the reload that ends it. It is empty beyond the last.
fn trip_around(calls: &[Call], index: usize) -> Range<usize> {
    let is_reload = |call: &Call| matches!(call, Call::Reload(_));
    let start = calls[..index].iter().rposition(is_reload).map_or(0, |before| before + 1);
    start..calls[index..].iter().position(is_reload).map_or(start, |offset| index + offset + 1)
}
