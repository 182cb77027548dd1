//! What a trip draft inserts, and the places that it can have in a route.

use smallvec::SmallVec;

use super::Call;
use super::track::Track;
use crate::problem::DepotId;
use crate::{CustomerId, Load, Problem, Time};

/// A customer, or the two ends of a shipment.
#[derive(Clone, Copy)]
pub(super) struct Newcomer {
    pub(super) first: CustomerId,
    pub(super) receiver: Option<CustomerId>,
    /// When its goods can be loaded.
    pub(super) release: Time,
}

impl Newcomer {
    #[inline]
    pub(super) fn new(problem: &Problem, customer: CustomerId) -> Self {
        let pair = problem.pair(customer);
        let release = problem
            .with_partner(customer)
            .map(|own| problem.release(own))
            .max()
            .unwrap_or_default();
        Self {
            first: pair.map_or(customer, |pair| pair[0]),
            receiver: pair.map(|pair| pair[1]),
            release,
        }
    }

    pub(super) fn customers(self) -> impl Iterator<Item = CustomerId> + Clone {
        [self.first].into_iter().chain(self.receiver)
    }

    /// By dimension, what it adds to the load before its first stop, between its stops, and after the last.
    #[inline]
    pub(super) fn loads(self, problem: &Problem) -> SmallVec<[[Load; 3]; 4]> {
        let loads = |dimension: usize| {
            let before: Load = self.customers().map(|own| problem.demand(own)[dimension]).sum();
            let between = before + problem.load_change(self.first)[dimension];
            [
                before,
                between,
                self.receiver.map_or(between, |own| between + problem.load_change(own)[dimension]),
            ]
        };
        (0..problem.dimensions().len()).map(loads).collect()
    }
}

/// Where a newcomer goes in a route.
#[derive(Clone, Copy)]
pub(super) enum Placement {
    /// The gaps for its first and its last stop. For a single customer they are the same.
    InTrip([usize; 2]),
    /// On a new trip before the one that starts with this gap, or after the last. The depot is that of the new reload.
    Before(usize, DepotId),
    Last(DepotId),
}

impl Placement {
    /// Makes `calls` those of `track` with the newcomer here.
    #[inline]
    pub(super) fn spell_out(self, track: &Track, newcomer: Newcomer, calls: &mut Vec<Call>) {
        let (old, own) = (&track.calls[..], newcomer.customers().map(Call::Stop));
        calls.clear();
        match self {
            Self::InTrip([first, second]) => {
                calls.extend_from_slice(&old[..first]);
                calls.push(Call::Stop(newcomer.first));
                calls.extend_from_slice(&old[first..second]);
                calls.extend(newcomer.receiver.map(Call::Stop));
                calls.extend_from_slice(&old[second..]);
            }
            Self::Before(gap, depot) => {
                calls.extend(old[..gap].iter().copied().chain(own).chain([Call::Reload(depot)]));
                calls.extend_from_slice(&old[gap..]);
            }
            Self::Last(depot) => {
                calls.extend(old.iter().copied().chain([Call::Reload(depot)]).chain(own))
            }
        }
    }
}
