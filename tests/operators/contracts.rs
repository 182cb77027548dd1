//! The test kit, on every built-in component and on some that are wrong on purpose.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{
    Acceptance, Context, Improvement, LocalSearch, Neighborhood, Scan, components, register,
};
use shakedown_vrp::testing::{check_operator, try_operator, try_operator_on_sample};
use shakedown_vrp::{
    AcceptanceSettings, LocalSearchSettings, Move, NeighborhoodSettings, Plan, Rewrite, RouteId,
    RouteMoves, RouteSearch,
};

/// A component for a rare case may do nothing on the sample. The whole set of problems then decides.
fn check(yaml: &str) {
    match try_operator_on_sample(yaml) {
        Err(breach) if breach.to_string().contains("never did anything") => check_operator(yaml),
        result => result.unwrap_or_else(|breach| panic!("{breach}")),
    }
}

#[test]
fn every_built_in_component_keeps_its_contract() {
    let all = components::<Plan>().unwrap();
    let built_in = all.iter().filter(|component| !component.name().starts_with("wrong"));
    let mut examples = vec![
        "{type: three-opt, reconnection: random, improvement: random}".to_owned(),
        "{type: cyclic-exchange, routes: 1000, max_length: 1000, across_days: true}".to_owned(),
    ];
    for example in built_in.map(|component| component.example()) {
        if example.contains("across_days: false") {
            examples.push(example.replace("across_days: false", "across_days: true"));
        }
        examples.push(example);
    }
    std::thread::scope(|scope| {
        for example in &examples {
            scope.spawn(|| check(example));
        }
    });
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Fault {
    Forgets,
    Doubles,
    Remembers,
    Idles,
    Overruns,
    Worsens,
    Boasts,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct Wrong {
    fault: Fault,
}

register!("wrong-shake", Wrong as NeighborhoodSettings);
register!("wrong-search", Wrong as LocalSearchSettings);
register!("wrong-rule", Wrong as AcceptanceSettings);

impl Neighborhood<Plan> for Wrong {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        static CALLS: AtomicUsize = AtomicUsize::new(0);
        let Some(route) = plan.random_route(cx.random()) else { return false };
        let (all, stops) = (plan.tail(route, 0), plan.stops(route).len());
        let pieces = match self.fault {
            Fault::Forgets => return plan.remove(route, 0..1).is_ok(),
            Fault::Doubles => [all, plan.head(route, 1)],
            Fault::Remembers => {
                let cut = CALLS.fetch_add(1, Ordering::Relaxed) * 7 % 11 % stops;
                [plan.tail(route, cut), plan.head(route, cut)]
            }
            Fault::Overruns => [plan.head(route, stops + 1), all],
            _ => [all, plan.head(route, 0)],
        };
        plan.apply(&Move::new(&[Rewrite::new(route, &pieces)])).is_ok()
    }
}

impl LocalSearch<Plan> for Wrong {
    fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let route = plan.random_route(cx.random());
        route
            .filter(|_| self.fault == Fault::Worsens)
            .into_iter()
            .for_each(|route| plan.clear(route));
        self.fault == Fault::Boasts
    }
}

impl Acceptance<Plan> for Wrong {
    fn accept(&mut self, _: &Plan, _: &Plan, _: &mut Context<Plan>) -> bool {
        true
    }

    fn ceiling(&mut self, incumbent: &Plan, _: &mut Context<Plan>) -> f64 {
        incumbent.search_cost().get()
    }
}

/// Reverses the first two stops, and prices that as if only the road between them changed.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
struct WrongPrice {}

register!("wrong-price", WrongPrice as LocalSearchSettings, |settings, _| {
    RouteSearch::new(settings.clone(), Improvement::First)
});

impl RouteMoves for WrongPrice {
    fn scan(
        &mut self,
        plan: &Plan,
        route: RouteId,
        scan: &mut Scan<Plan, Move>,
    ) -> ControlFlow<()> {
        let &[a, b, ..] = plan.stops(route) else { return ControlFlow::Continue(()) };
        let leg = |from, to| plan.problem().travel_cost(from, to).unwrap_or_default().get();
        let pieces = [plan.reversed(route, 0..2), plan.tail(route, 2)];
        scan.offer(leg(b, a) - leg(a, b), || Move::new(&[Rewrite::new(route, &pieces)]))
    }
}

#[test]
fn the_kit_catches_each_kind_of_wrong_operator() {
    for (yaml, breach) in [
        ("wrong-price", "offered a move at"),
        ("{type: wrong-shake, fault: forgets}", "lost customer"),
        ("{type: wrong-shake, fault: doubles}", "would be in two places"),
        ("{type: wrong-shake, fault: remembers}", "two results for one seed"),
        ("{type: wrong-shake, fault: idles}", "never did anything"),
        ("{type: wrong-shake, fault: overruns}", "panicked"),
        ("{type: wrong-search, fault: worsens}", "raised the cost"),
        ("{type: wrong-search, fault: boasts}", "returned true"),
        ("{type: wrong-rule, fault: idles}", "above its ceiling"),
        ("{type: wrong-shaek}", "did you mean `wrong-shake`?"),
    ] {
        let found = try_operator(yaml).expect_err(yaml).to_string();
        assert!(found.contains(breach), "{found}");
    }
}
