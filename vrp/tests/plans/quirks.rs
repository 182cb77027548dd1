//! Random rules for the property tests: the built-in ones, and a plugin with every awkward trait that a rule may
//! have. The oracle works the same rules out on its own.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use shakedown_framework::{Random, register};
use shakedown_vrp::spec::{Name, ProblemSpec};
use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{Assessment, CustomerId, RouteRule, RouteView, RuleSettings, Shift, Time};

/// From this seed on, [`problem`] has rules.
pub(crate) const WITH_RULES: u64 = 10_000;

/// `count` seeds of problems without rules, and half as many of problems with them.
pub(crate) fn seeds(count: u64) -> impl Iterator<Item = u64> {
    (0..count).chain(WITH_RULES..WITH_RULES + count / 2)
}

pub(crate) fn problem(seed: u64) -> ProblemSpec {
    let mut spec = random_problem(seed);
    if seed >= WITH_RULES {
        add_rules(&mut spec, &mut Random::new(seed));
    }
    spec
}

pub(crate) fn add_rules(spec: &mut ProblemSpec, random: &mut Random) {
    for customer in &mut spec.customers {
        customer.data = customer.data.clone().with("zone", random.below(3));
    }
    for vehicle in &mut spec.vehicles {
        vehicle.data = vehicle.data.clone().with("local", random.chance(0.6));
    }
    for _ in 0..random.between(1, 3) {
        let mut names: Vec<_> = spec.customers.iter().map(|one| one.id.to_string()).collect();
        random.shuffle(&mut names);
        let some = names[..random.between(2, 3)].join(", ");
        let rule = match random.below(9) {
            0 => format!("{{type: apart, customers: [{some}]}}"),
            1 => format!("{{type: deliveries-first, pickups: [{some}]}}"),
            2 | 3 => format!("{{type: balance, price: {}}}", 0.25 * random.between(1, 20) as f64),
            kind => {
                let kind = ["few", "together", "early", "zones", "first-day"][kind - 4];
                let price = if random.chance(0.5) {
                    "null".to_owned()
                } else {
                    random.between(1, 60).to_string()
                };
                format!("{{type: quirk, kind: {kind}, customers: [{some}], price: {price}}}")
            }
        };
        spec.rules.push(rule.parse().unwrap());
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    /// A route has at least two stops. A further stop can mend this.
    Few,
    /// The customers are on one route or on none. Taking a stop out can break this.
    Together,
    /// Their visits start by minute 200, counted in hours. This depends on the place in the route.
    Early,
    /// A local vehicle stays in one zone.
    Zones,
    /// On the first day a route has at most two stops.
    FirstDay,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct Quirk {
    kind: Kind,
    customers: Vec<Name>,
    /// Without one, the rule is hard.
    price: Option<f64>,
}

struct Built {
    kind: Kind,
    price: Option<f64>,
    customers: Vec<CustomerId>,
    zones: Vec<Option<u8>>,
    is_local: Vec<Option<bool>>,
}

register!("quirk", Quirk as RuleSettings, try |settings, setup| Built {
    kind: settings.kind,
    price: settings.price,
    customers: setup.customers_named("customers", &settings.customers)?,
    zones: setup.customer_data("zone")?,
    is_local: if settings.kind == Kind::Zones { setup.vehicle_data("local")? } else { Vec::new() },
});

impl RouteRule for Built {
    fn assess(&self, route: &RouteView) -> Assessment {
        let stops = route.stops();
        let amount = match self.kind {
            Kind::Few => 2usize.saturating_sub(stops.len()) as f64,
            Kind::Together => {
                self.customers.iter().filter(|one| !stops.contains(one)).count() as f64
            }
            Kind::Early => {
                let own =
                    route.visits().iter().filter(|visit| self.customers.contains(&visit.customer));
                own.map(|visit| visit.start.above(Time::new(200.0))).sum::<Time>().get() / 60.0
            }
            Kind::Zones if self.is_local[route.shift().vehicle()] == Some(true) => {
                let zones = stops
                    .iter()
                    .fold(0u8, |bits, stop| bits | 1 << self.zones[stop.index()].unwrap());
                f64::from(zones.count_ones() - 1)
            }
            Kind::FirstDay if route.shift().day() == 0 => stops.len().saturating_sub(2) as f64,
            Kind::Zones | Kind::FirstDay => 0.0,
        };
        self.price.map_or(Assessment::violation(amount), |price| Assessment::cost(price * amount))
    }

    fn shift_key(&self, shift: &Shift) -> usize {
        usize::from(self.kind == Kind::FirstDay && shift.day() == 0)
    }

    fn concerns(&self) -> Option<&[CustomerId]> {
        matches!(self.kind, Kind::Together | Kind::Early).then_some(&self.customers)
    }
}
