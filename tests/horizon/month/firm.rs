//! A made-up firm, in plain numbers that the replay reads too.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use shakedown_framework::Random;
use shakedown_vrp::spec::ProblemSpec;

pub(super) const SHIFT: [f64; 2] = [420.0, 1020.0];
pub(super) const LUNCH: [f64; 2] = [690.0, 810.0];
pub(super) const BREAK: f64 = 30.0;
pub(super) const RELOAD: f64 = 20.0;
pub(super) const CAPACITY: f64 = 24.0;

/// Each vehicle's id, and whether it can reload. The depot is at the origin.
pub(super) const FLEET: [(&str, bool); 4] =
    [("red", true), ("blue", true), ("green", false), ("grey", false)];

#[derive(Clone)]
pub(super) struct Order {
    pub(super) at: [f64; 2],
    pub(super) demand: f64,
    pub(super) pickup: f64,
    pub(super) service: f64,
    pub(super) window: [f64; 2],
    /// Its only day, if it is urgent.
    pub(super) day: Option<String>,
}

pub(super) struct Lock {
    pub(super) vehicle: String,
    pub(super) customers: Vec<String>,
    pub(super) in_order: bool,
    pub(super) closed: bool,
}

#[derive(Default)]
pub(super) struct Firm {
    /// Those that are not completed.
    pub(super) orders: BTreeMap<String, Order>,
    pub(super) promises: BTreeMap<String, (String, [f64; 2])>,
    /// For today.
    pub(super) locks: Vec<Lock>,
    pub(super) off: BTreeSet<String>,
    pub(super) today: String,
    pub(super) taken: usize,
}

pub(super) fn drive(from: [f64; 2], to: [f64; 2]) -> f64 {
    (from[0] - to[0]).hypot(from[1] - to[1])
}

impl Firm {
    /// Most are deliveries. The others are returns, and visits with no goods.
    pub(super) fn take_order(&mut self, is_urgent: bool, random: &mut Random) -> String {
        let (kind, amount) = (random.below(10), random.between(1, 6) as f64);
        let order = Order {
            at: [(); 2].map(|()| random.between(0, 60) as f64 - 30.0),
            demand: if kind < 7 { amount } else { 0.0 },
            pickup: if kind == 7 { amount } else { 0.0 },
            service: 5.0 * random.between(2, 8) as f64,
            window: [SHIFT, SHIFT, [480.0, 720.0], [720.0, 960.0]]
                [if is_urgent { 0 } else { random.below(4) }],
            day: is_urgent.then(|| self.today.clone()),
        };
        self.taken += 1;
        let id = format!("order-{}", self.taken);
        self.orders.insert(id.clone(), order);
        id
    }

    pub(super) fn spec(&self) -> ProblemSpec {
        let vehicle = |&(id, reloads): &(&str, bool)| {
            let reload = if reloads { json!({"time": RELOAD}) } else { json!(false) };
            let breaks = [json!({"duration": BREAK, "window": LUNCH})];
            json!({"id": id, "capacity": CAPACITY, "shift": SHIFT, "breaks": breaks, "reload": reload, "duration_cost": 0.2})
        };
        let order = |(id, one): (&String, &Order)| {
            json!({
                "id": id, "location": {"x": one.at[0], "y": one.at[1]}, "demand": one.demand, "pickup": one.pickup,
                "service": one.service, "window": one.window, "days": one.day.as_ref().map(|day| [day]),
            })
        };
        let promise = |(id, (day, window)): (&String, &(String, [f64; 2]))| json!({"customer": id, "day": day, "window": window});
        let lock = |one: &Lock| json!({"vehicle": one.vehicle, "day": self.today, "customers": one.customers, "in_order": one.in_order, "closed": one.closed});
        serde_json::from_value(json!({
            "days": {"from": self.today, "count": 3},
            "travel": {"type": "euclidean"},
            "objective": {"vehicle": 30, "stability": 5},
            "depots": [{"id": "store", "location": {"x": 0, "y": 0}}],
            "vehicles": Value::from_iter(FLEET.iter().map(vehicle)),
            "customers": Value::from_iter(self.orders.iter().map(order)),
            "appointments": Value::from_iter(self.promises.iter().map(promise)),
            "locks": Value::from_iter(self.locks.iter().map(lock)),
        }))
        .unwrap()
    }
}
