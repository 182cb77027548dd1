//! A crossover.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown::prelude::*;

/// Gives the child one route of its second parent, on the same vehicle and day.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct AdoptRoute {}

register!("adopt-route", AdoptRoute as CrossoverSettings);

impl Crossover<Plan> for AdoptRoute {
    /// `child` starts as a copy of the first parent. After `false` it is reset, so a refused change needs no undoing.
    fn cross(&mut self, child: &mut Plan, other: &Plan, cx: &mut Context<Plan>) -> bool {
        let Some(route) = other.random_route(cx.random()) else { return false };

        // Those who lose their place stay unserved, for the child's search to put back.
        child.clear(route);
        other.stops(route).iter().enumerate().all(|(position, &stop)| {
            child.position(stop).is_none_or(|(own, at)| child.remove(own, at..at + 1).is_ok())
                && child.insert(stop, route, position).is_ok()
        })
    }
}
