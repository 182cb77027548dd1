//! What `relax` does over a run: which rules it lets the search break, and how its penalties move.

use std::sync::{Arc, Mutex};

use shakedown_framework::{
    Configured, Context, Neighborhood, Random, RelaxSettings, Run, Schedule, Stop, Vns,
    acceptance::Annealing,
};
use shakedown_vrp::spec::{Customer, Depot, Loads, Location, ProblemSpec, Travel, Vehicle};
use shakedown_vrp::testing::sample;
use shakedown_vrp::{Cost, NeighborhoodSettings, Plan, Problem, Relax, Report, Time};

use crate::layout;

const ITERATIONS: usize = 20_000;

/// Ten vans for forty customers, which one hard limit holds to about four each.
fn tight(limit: &str) -> ProblemSpec {
    let (mut spec, mut random) =
        (ProblemSpec::new(Travel::Euclidean(Default::default())), Random::new(1));
    spec.depots.push(Depot::new("depot", Location::xy(0.0, 0.0)));
    for index in 0..40 {
        let mut customer = Customer::new(
            format!("c{index}"),
            Location::xy(20.0 + 20.0 * random.unit(), 20.0 * random.unit()),
        );
        (customer.demand, customer.service) =
            (Loads::default().with("load", random.between(1, 9) as f64), Time::new(60.0));
        spec.customers.push(customer);
    }
    spec.vehicles = (0..11).map(|index| Vehicle::new(format!("v{index}"))).collect();
    match limit {
        "capacity" => spec
            .vehicles
            .iter_mut()
            .for_each(|one| one.capacity = Loads::default().with("load", 22.0)),
        "time_warp" => {
            spec.vehicles.iter_mut().for_each(|one| one.max_duration = Some(Time::new(360.0)))
        }
        _ => spec.rules.extend((0..4).map(|group| {
            let members: Vec<_> = (0..10).map(|index| format!("c{}", 10 * group + index)).collect();
            format!("{{type: apart, customers: [{}]}}", members.join(", ")).parse().unwrap()
        })),
    }
    spec
}

/// The incumbent before an iteration.
struct Sample {
    broken_routes: usize,
    /// What leaving out the first customer would cost the search.
    unserved: Cost,
}

struct Sampler(Box<dyn Neighborhood<Plan>>, Arc<Mutex<Vec<Sample>>>);

impl Neighborhood<Plan> for Sampler {
    fn shake(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
        let broken_routes = plan.used_routes().filter(|&route| plan.breaks_rule(route)).count();
        let unserved = plan.unserved_price(plan.problem().customers()[0].id());
        self.1.lock().unwrap().push(Sample { broken_routes, unserved });
        self.0.shake(plan, cx)
    }
}

/// Also checks that the result keeps every rule.
fn run(spec: &ProblemSpec, relax: &str) -> (Plan, Vec<Sample>) {
    let (relax, samples): (Relax, _) = (serde_json::from_str(relax).unwrap(), Arc::default());
    let ruin = Configured::<dyn NeighborhoodSettings>::from_yaml("test", "ruin-recreate").unwrap();
    let search = |start: &Plan| {
        let sampler = Sampler(ruin.build(start), Arc::clone(&samples));
        (Vns::basic().shake("ruin", sampler).acceptance(Annealing::default()), relax.build(start))
    };
    let run = Run::new(Stop::never().after_iterations(ITERATIONS as u64));
    let best = run.relaxed_search(Plan::new(&Problem::new(spec).unwrap()), search).best;
    assert_eq!(Report::of(&best).violations, []);
    let samples = std::mem::take(&mut *samples.lock().unwrap());
    (best, samples)
}

fn mean_broken(samples: &[Sample]) -> f64 {
    samples.iter().map(|sample| sample.broken_routes as f64).sum::<f64>() / samples.len() as f64
}

const LIMITS: [&str; 3] = ["capacity", "time_warp", "rules"];

#[test]
fn only_a_limit_that_has_a_penalty_is_ever_broken() {
    for (limit, other) in sample(LIMITS.into_iter().zip(LIMITS.into_iter().cycle().skip(1))) {
        let broken = |key| mean_broken(&run(&tight(limit), &format!(r#"{{"{key}": 0.01}}"#)).1);
        assert!(broken(limit) > 0.5, "{limit}");
        assert_eq!(broken(other), 0.0, "{limit}");
    }
}

#[test]
fn an_adaptive_penalty_follows_the_share_of_broken_routes_down_to_none() {
    for limit in sample(LIMITS.into_iter()) {
        let broken_at = |share: f64| {
            let (best, samples) = run(
                &tight(limit),
                &format!(r#"{{"{limit}": "adaptive", "broken_share": {share}}}"#),
            );
            assert_eq!(
                (best.unserved().len(), mean_broken(&samples[ITERATIONS * 97 / 100..])),
                (0, 0.0),
                "{limit}"
            );
            let early = &samples[ITERATIONS / 10..ITERATIONS / 2];
            let feasible = early.iter().filter(|sample| sample.broken_routes == 0).count();
            (mean_broken(early), feasible as f64 / early.len() as f64)
        };
        // A share below one route has the search cross the border again and again.
        let ((few, feasible), (many, _)) = (broken_at(0.05), broken_at(0.5));
        assert!(
            (0.25..0.75).contains(&feasible) && 1.5 * few < many,
            "{limit}: {feasible}, {few} and {many}"
        );
    }
}

#[test]
fn a_customer_that_stays_out_gets_dearer_and_is_priceless_in_the_end() {
    let mut spec = tight("capacity");
    spec.customers[0].demand = Loads::default().with("load", 99.0);
    let mut prices: Vec<_> =
        run(&spec, r#"{"unserved": 1000}"#).1.iter().map(|one| one.unserved.get()).collect();
    prices.dedup();
    assert_eq!(prices[..4], [1000.0, 2000.0, 4000.0, 8000.0]);

    let (_, samples) = run(&spec, r#"{"capacity": "adaptive"}"#);
    let (adapting, settled) = (samples[ITERATIONS / 2].unserved, samples[ITERATIONS - 1].unserved);
    assert!(adapting < Cost::new(1e4) && settled > Cost::new(1e9), "{adapting} and {settled}");
}

#[test]
fn a_driver_that_holds_the_penalties_searches_as_if_the_rules_were_hard() {
    let start = Plan::new(&Problem::new(&tight("capacity")).unwrap());
    let routes = |holds: bool, relax: &str| {
        let keys =
            format!("shaking: [ruin-recreate], acceptance: annealing, hold_penalties: {holds}");
        let text = format!("search: {{type: basic-vns, {keys}}}\nrelax: {{{relax}}}");
        let run = Run::new(Stop::never().after_iterations(500));
        layout(&run.schedule(start.clone(), &Schedule::from_yaml("test", &text).unwrap()).best)
    };
    assert_eq!(routes(true, "capacity: adaptive"), routes(false, ""));
    assert_ne!(routes(false, "capacity: adaptive"), routes(false, ""));
}
