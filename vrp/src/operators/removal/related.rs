//! `related-removal`: takes out customers that are alike, and so can change places. After Shaw (1997), with the
//! measure of Ropke and Pisinger (2006).

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::setting::{Count, NonNegative};
use shakedown_framework::{Context, Destroy, register};

use super::{Size, remove, served, take_biased};
use crate::{CustomerId, DestroySettings, Plan, Problem};

/// Takes out a random customer, and then customers that are like one already taken out (Shaw removal). Each kind of
/// difference counts as a part of its largest value, times its weight.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RelatedRemoval {
    /// How many, as for `random-removal`.
    size: Size,
    /// How strongly the most alike are preferred. At 1 the choice is random.
    greed: Count,
    /// The weight of the cost of travel between the two.
    distance: NonNegative,
    /// The weight of the difference in the times at which they are served.
    time: NonNegative,
    /// The weight of the difference in their demands, in the first dimension.
    demand: NonNegative,
    /// The weight of requiring other skills.
    skills: NonNegative,
}

impl Default for RelatedRemoval {
    fn default() -> Self {
        let [distance, time, demand, skills] = [9.0, 3.0, 2.0, 5.0].map(NonNegative::new);
        Self { size: Size::default(), greed: Count::new(6), distance, time, demand, skills }
    }
}

register!(default "related-removal", RelatedRemoval as DestroySettings, |settings, _| Remover {
    settings: *settings,
    ..Remover::default()
});

#[derive(Default)]
struct Remover {
    settings: RelatedRemoval,
    /// The customers that are still served, each with how much it differs from the one that they were last
    /// compared with.
    candidates: Vec<(f64, CustomerId)>,
    removed: Vec<CustomerId>,
    /// By customer, when its visit started before the first removal.
    starts: Vec<f64>,
    differences: Vec<[f64; 4]>,
}

impl Destroy<Plan> for Remover {
    fn destroy(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        self.candidates.clear();
        self.candidates.extend(served(plan).map(|customer| (0.0, customer)));
        self.starts.resize(plan.problem().customers().len(), 0.0);
        for route in plan.used_routes().filter(|&route| plan.may_change(route)) {
            plan.view(route)
                .visits()
                .iter()
                .for_each(|visit| self.starts[visit.customer.index()] = visit.start.get());
        }
        self.removed.clear();
        for _ in 0..self.settings.size.draw(self.candidates.len(), cx.random()) {
            let next = match cx.random().pick(&self.removed) {
                Some(earlier) => {
                    self.compare_with(earlier, plan.problem());
                    take_biased(&mut self.candidates, self.settings.greed, cx.random())
                }
                None => take_biased(&mut self.candidates, Count::new(1), cx.random()),
            };
            self.removed.push(next);
            remove(plan, next);
            if cx.is_interrupted() {
                return false;
            }
        }
        true
    }
}

impl Remover {
    fn compare_with(&mut self, one: CustomerId, problem: &Problem) {
        let demand = |customer| problem.demand(customer).first().map_or(0.0, |load| load.get());
        let differences = |&(_, other): &(f64, CustomerId)| {
            let travel =
                problem.travel_cost(one, other).or_else(|| problem.travel_cost(other, one));
            [
                travel.map_or(f64::INFINITY, |cost| cost.get()),
                (self.starts[one.index()] - self.starts[other.index()]).abs(),
                (demand(one) - demand(other)).abs(),
                f64::from(problem.customer(one).requires() != problem.customer(other).requires()),
            ]
        };
        self.differences.clear();
        self.differences.extend(self.candidates.iter().map(differences));
        let RelatedRemoval { distance, time, demand, skills, .. } = self.settings;
        self.candidates.iter_mut().for_each(|candidate| candidate.0 = 0.0);
        for (kind, weight) in [distance, time, demand, skills].into_iter().enumerate() {
            let all = self.differences.iter().map(|differences| differences[kind]);
            let largest = all.clone().filter(|one| one.is_finite()).fold(1e-9, f64::max);
            for (candidate, difference) in self.candidates.iter_mut().zip(all) {
                candidate.0 += weight.get() * (difference / largest).min(1.0);
            }
        }
    }
}
