//! The roads of each kind of vehicle.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::{Roads, Tariff};
use crate::spec::{Location, Name, ProblemSpec, Vehicle};

/// The most legs in all tables that are made for vehicles' own speeds and prices. They take up to 16 bytes each.
pub(crate) const MAX_PRICED_LEGS: usize = 5_000_000;

/// Roads that several vehicles have. Two are equal if they are the same roads.
#[derive(Clone)]
pub(crate) struct SharedRoads(Arc<Roads>);

/// Makes each kind of roads once. Vehicles that differ only in speed and prices share one table, unless it is a matrix
/// that is small enough to price in advance for each.
pub(in crate::problem) struct Atlas<'a> {
    spec: &'a ProblemSpec,
    locations: &'a [Location],
    /// By profile and tariff.
    kinds: HashMap<(Option<&'a Name>, Option<[u64; 3]>), SharedRoads>,
    /// By profile, the roads whose costs are their distances.
    measured: HashMap<Option<&'a Name>, Roads>,
    has_few_kinds: bool,
}

/// Whether each speed and price can have a table of its own.
fn has_few_kinds(spec: &ProblemSpec, places: usize) -> bool {
    let share = spec.objective.distance_share;
    let kinds =
        spec.vehicles.iter().filter_map(|own| Some((&own.profile, Tariff::of(own, share)?.key())));
    kinds.collect::<HashSet<_>>().len().saturating_mul(places * places) <= MAX_PRICED_LEGS
}

impl<'a> Atlas<'a> {
    pub(in crate::problem) fn new(spec: &'a ProblemSpec, locations: &'a [Location]) -> Self {
        let has_few_kinds = has_few_kinds(spec, locations.len());
        Self { spec, locations, kinds: HashMap::new(), measured: HashMap::new(), has_few_kinds }
    }

    /// The problem's `travel`, at the objective's prices.
    pub(in crate::problem) fn common(&mut self) -> SharedRoads {
        self.roads(None, None)
    }

    pub(in crate::problem) fn of(&mut self, vehicle: &'a Vehicle) -> SharedRoads {
        self.roads(
            vehicle.profile.as_ref(),
            Tariff::of(vehicle, self.spec.objective.distance_share),
        )
    }

    fn roads(&mut self, profile: Option<&'a Name>, tariff: Option<Tariff>) -> SharedRoads {
        let Self { spec, locations, kinds, measured, has_few_kinds } = self;
        let travel = profile.map_or(&spec.travel, |name| &spec.profiles[name]);
        let costs = spec.extension.as_ref().and_then(|own| own.costs.get(&profile.cloned()));
        // A table of costs takes the place of the distances, at a price of 1.
        let tariff =
            tariff.map(|own| costs.map_or(own, |_| Tariff { km: 1.0, minute: 0.0, ..own }));
        let mut make = || match tariff {
            None => Roads::priced(travel, costs, locations, spec.objective.distance_share),
            Some(_) => {
                let measured = measured
                    .entry(profile)
                    .or_insert_with(|| Roads::priced(travel, costs, locations, 1.0));
                let roads = Roads { tariff, ..measured.clone() };
                if *has_few_kinds { roads.with_own_table() } else { roads }
            }
        };
        let entry = kinds.entry((profile, tariff.map(Tariff::key)));
        entry.or_insert_with(|| SharedRoads(Arc::new(make()))).clone()
    }
}

impl Deref for SharedRoads {
    type Target = Roads;

    #[inline(always)]
    fn deref(&self) -> &Roads {
        &self.0
    }
}

impl PartialEq for SharedRoads {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedRoads {}

impl Hash for SharedRoads {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl std::fmt::Debug for SharedRoads {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Roads").field("tariff", &self.tariff).finish_non_exhaustive()
    }
}
