//! `route-exchange`: a child gets a cluster of routes from its second parent.
//!
//! ```text
//! first:  1 2 3 | 4 5 | 6 7
//! second: 1 [3 4] | 2 5 6 | 7    =>    1 2 | [3 4] | 5 6 7
//! ```
//!
//! After the selective route exchange of Nagata and Kobayashi (2010).

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::Share;
use shakedown_framework::{Context, Crossover, LocalSearch, Solution, register};

use super::Inserter;
use crate::plan::Call;
use crate::{CrossoverSettings, Plan, RouteId};

/// Gives a child some routes of its second parent that lie near one another, in place of its own that are most like them.
/// Customers who lose their place get the cheapest other. The child's search keeps to the routes that have changed.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RouteExchange {
    /// About the most of the customers that those routes serve, up to 500. Long routes can exceed it, as up to three are given anyway.
    share: Share,
}

impl Default for RouteExchange {
    fn default() -> Self {
        Self { share: Share::new(0.33) }
    }
}

register!(default "route-exchange", RouteExchange as CrossoverSettings, |settings, _| Exchanger {
    share: settings.share.get(),
    inserter: Inserter::default(),
    parent: None,
});

/// Matching the parents' routes takes a time that grows with the square of their number.
const MAX_STOPS: f64 = 500.0;

struct Exchanger {
    share: f64,
    inserter: Inserter,
    /// Room for a copy of the first parent.
    parent: Option<Plan>,
}

impl Crossover<Plan> for Exchanger {
    fn cross(&mut self, child: &mut Plan, other: &Plan, cx: &mut Context<Plan>) -> bool {
        let Some(centre) = other.random_customer(cx.random()) else { return false };
        let most = (self.share * other.element_count() as f64).min(MAX_STOPS);
        let size = (cx.random().unit() * most) as usize;
        let given = other.cluster(centre, size, |_| true, cx.random());
        let is_given = |stop| other.position(stop).is_some_and(|(route, _)| given.contains(&route));

        // By the child's route, how many of its stops the given routes have.
        let mut shared = BTreeMap::<RouteId, usize>::new();
        let stops = given.iter().flat_map(|&route| other.stops(route));
        stops
            .filter_map(|&stop| child.position(stop))
            .for_each(|(route, _)| *shared.entry(route).or_default() += 1);
        let kept = |route: &RouteId| {
            child.stops(*route).len() - shared.get(route).copied().unwrap_or_default()
        };
        let mut dissolved = Vec::new();
        for &route in &given {
            let shift = child.problem().shift(route);
            let is_like = |own: &RouteId| {
                child.problem().shift(*own).is_like(shift)
                    && child.may_change(*own)
                    && !dissolved.contains(own)
            };
            let mostly_given = shared
                .keys()
                .copied()
                .filter(is_like)
                .min_by_key(kept)
                .filter(|own| kept(own) < 2 * shared[own]);
            let has_spare = || {
                child
                    .problem()
                    .shifts()
                    .iter()
                    .map(|own| own.route())
                    .filter(|own| child.stops(*own).is_empty())
                    .filter(is_like)
                    .count()
                    >= given.len()
            };
            let any =
                || child.used_routes().filter(is_like).min_by_key(kept).filter(|_| !has_spare());
            dissolved.extend(mostly_given.or_else(any));
        }
        let thinned = shared.keys().filter(|route| !dissolved.contains(route)).map(|&route| {
            let mut calls: Vec<_> = child.calls(route).collect();
            Call::retain(&mut calls, |stop| !is_given(stop));
            (route, calls)
        });
        let new = thinned
            .filter(|own| !own.1.is_empty())
            .chain(given.iter().map(|&route| (route, other.calls(route).collect())));
        let new: Vec<_> = new.collect();
        let old: Vec<_> = shared
            .keys()
            .copied()
            .filter(|route| !dissolved.contains(route))
            .chain(dissolved.iter().copied())
            .collect();
        let parent = self.parent.get_or_insert_with(|| child.clone());
        parent.clone_from(child);
        let is_crossed = child.replace_routes(&old, new.into_iter());
        if is_crossed {
            self.inserter.improve(child, cx);
            child.confine_to_changes(parent);
        }
        is_crossed
    }
}
