//! Divides an experiment's runs among machines and cores.

use std::collections::{BTreeMap, HashSet};

use super::design::{Design, Job};
use crate::cli::application::Application;

/// The runs of each shard that has any. They are dealt out like cards, one schedule after the other, so that a
/// faster machine favours no schedule. Within a shard they keep the order of [`Design::jobs`].
pub(super) fn shards<A: Application>(design: &Design<A>, count: usize) -> Vec<Vec<Job<'_, A>>> {
    let mut seen = HashSet::new();
    let mut jobs: Vec<_> =
        design.jobs().filter(|job| seen.insert(job.file(design))).enumerate().collect();
    jobs.sort_by_key(|(_, job)| job.order[1]);
    let mut dealt: Vec<_> = jobs.into_iter().zip(0..).collect();
    dealt.sort_by_key(|&((turn, _), card)| (card % count, turn));
    let hands = dealt.chunk_by(|a, b| a.1 % count == b.1 % count);
    hands.map(|hand| hand.iter().map(|&((_, job), _)| job).collect()).collect()
}

/// Groups runs by their number of threads. The runs of a group share the cores, and one group follows the other.
pub(super) fn by_threads<'a, A: Application>(
    jobs: &[Job<'a, A>],
) -> BTreeMap<usize, Vec<Job<'a, A>>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    jobs.iter().for_each(|&job| groups.entry(job.limits().threads).or_default().push(job));
    groups
}
