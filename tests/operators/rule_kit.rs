//! The test kit, on every built-in rule and on some that are wrong on purpose.

use std::sync::atomic::{AtomicUsize, Ordering};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::register;
use shakedown_vrp::formats::{ProblemFile, ReadOptions};
use shakedown_vrp::testing::{check_rule, random_problem, try_rule};
use shakedown_vrp::{
    Assessment, CustomerId, Problem, RouteRule, RouteView, RuleError, RuleSettings, Time,
};

#[test]
fn every_built_in_rule_keeps_its_contract() {
    check_rule("{type: apart, customers: [c0, c2, c4]}", "{}");
    check_rule("{type: balance, price: 2.5}", "{}");
    check_rule("{type: deliveries-first, pickups: [c1, c3]}", "{}");
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Fault {
    Rewards,
    Remembers,
    Favours,
    Meddles,
    Idles,
    Forbids,
    Panics,
    Refuses,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Wrong {
    fault: Fault,
    after: Option<Time>,
}

/// It keeps the problem that it was built for, as a rule may.
struct Built(Fault, Problem);

register!("wrong", Wrong as RuleSettings, try |settings, setup| {
    if settings.fault == Fault::Refuses {
        return Err(RuleError::in_setting("fault", "it is no good"));
    }
    setup.customer_data::<u8>("floor")?;
    Built(settings.fault, setup.problem().clone())
});

impl RouteRule for Built {
    fn assess(&self, route: &RouteView) -> Assessment {
        static CALLS: AtomicUsize = AtomicUsize::new(0);
        match self.0 {
            Fault::Rewards => Assessment::cost(-1.0),
            Fault::Remembers => Assessment::cost(CALLS.fetch_add(1, Ordering::Relaxed) as f64),
            Fault::Favours => Assessment::cost(route.shift().day() as f64),
            Fault::Meddles => Assessment::cost(self.1.customers().len() as f64),
            Fault::Forbids => Assessment::broken_if(true),
            Fault::Panics => Assessment::cost(route.visits()[3].start.get()),
            Fault::Idles | Fault::Refuses => Assessment::FREE,
        }
    }

    fn concerns(&self) -> Option<&[CustomerId]> {
        (self.0 == Fault::Meddles).then_some(&[])
    }
}

#[test]
fn the_kit_catches_each_kind_of_wrong_rule() {
    for (fault, breach) in [
        ("rewards", "a negative cost"),
        ("remembers", "two answers"),
        ("favours", "treats two days differently"),
        ("meddles", "that it `concerns`"),
        ("idles", "never forbade or priced"),
        ("forbids", "forbade every route"),
        ("panics", "panicked"),
        ("refuses", "rules[0].fault: it is no good"),
        ("idels", "did you mean `idles`?"),
    ] {
        let found = try_rule(&format!("{{type: wrong, fault: {fault}}}"), "{}")
            .expect_err(fault)
            .to_string();
        assert!(found.contains(breach), "{found}");
    }
}

#[test]
fn the_kit_notices_a_misspelt_key_of_data() {
    let breach = |data| try_rule("{type: wrong, fault: idles}", data).unwrap_err().to_string();
    assert!(breach("{flor: [3]}").contains("reads `floor`, and is given `flor` instead"));
    assert!(breach("{Floor: [3], spare: [1]}").contains("never forbade"));
}

#[test]
fn a_time_that_looks_like_the_clock_gets_a_warning() {
    let is_doubted = |time: &str| {
        let text = format!(
            "travel: {{type: euclidean}}
depots: [{{id: d, location: {{x: 0, y: 0}}}}]
vehicles: [{{id: van, shift: 08:00-16:00}}]
customers: []
rules: [{{type: wrong, fault: idles, after: {time}}}]"
        );
        let file = ProblemFile::parse("p.yaml", &text, &ReadOptions::default()).unwrap();
        file.warnings.iter().any(|warning| warning.to_string().contains("rules[0].after"))
    };
    assert_eq!(["8.30", "0930", "8", "830"].map(is_doubted), [true; 4]);
    assert_eq!(["'08:30'", "8h", "20m", "90"].map(is_doubted), [false; 4]);
}

#[test]
fn a_problem_with_rules_may_still_cross_threads_and_caught_panics() {
    fn is_safe<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let mut spec = random_problem(1);
    spec.rules.push("{type: wrong, fault: idles}".parse().unwrap());
    is_safe(&spec);
    is_safe(&Problem::new(&spec).unwrap());
}
