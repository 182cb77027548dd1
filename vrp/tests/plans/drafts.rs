use shakedown_framework::Random;
use shakedown_vrp::spec::{
    Customer, Location, ProblemSpec, Rounding, Rule, StraightLines, Travel, Vehicle, Window,
};
use shakedown_vrp::testing::random_problem;
use shakedown_vrp::{Cost, Drafts, Plan, Refusal, RouteId, Time};

use crate::oracle::RELAXATIONS;
use crate::quirks::{WITH_RULES, add_rules, seeds};
use crate::{layout, wander, with_plan};

/// By matrix or by coordinates, and often with routes that span several vectors.
fn varied_problem(seed: u64) -> ProblemSpec {
    let (mut spec, mut random) = (random_problem(seed), Random::new(seed));
    let mut lines = StraightLines::default();
    lines.speed_kmh = 45.0;
    lines.round = [Rounding::Exact, Rounding::Round, Rounding::Dimacs][random.below(3)];
    let kind = random.below(3);
    if kind > 0 {
        spec.travel = if kind == 1 { Travel::Euclidean(lines) } else { Travel::Haversine(lines) };
        let depots = spec.depots.iter_mut().map(|depot| &mut depot.location);
        for at in depots.chain(spec.customers.iter_mut().map(|customer| &mut customer.location)) {
            let (x, y) = (random.unit(), random.unit());
            *at = match kind {
                1 => Location::xy(1e4 + 30.0 * x, 30.0 * y),
                _ => Location::lat_lon(48.0 + 0.3 * x, 16.0 + 0.3 * y),
            };
        }
    }
    spec.vehicles[0].days = None;
    if random.chance(0.4) {
        let mut vehicle = Vehicle::new("only");
        vehicle.shift = Some(Window::new(20.0, 2500.0));
        vehicle.max_duration = Some(Time::new(2000.0));
        (spec.vehicles, spec.appointments) = (vec![vehicle], Vec::new());
        for customer in &mut spec.customers {
            let mut plain = Customer::new(customer.id.clone(), customer.location);
            plain.service = customer.service;
            plain.window =
                customer.window.map(|at| Window::new(6.0 * at.from.get(), 6.0 * at.to.get()));
            *customer = plain;
        }
        if random.chance(0.3) {
            // Seconds since 1970, but for one window that opens long before.
            let moved = |at: Window| Window::new(at.from.get() + 1.8e9, at.to.get() + 1.8e9);
            spec.vehicles[0].shift = spec.vehicles[0].shift.map(moved);
            spec.customers
                .iter_mut()
                .for_each(|customer| customer.window = customer.window.map(moved));
            spec.customers[0].window.get_or_insert(Window::OPEN).from = Time::new(1.0);
        }
        let mut twins = spec.customers.clone();
        twins.iter_mut().for_each(|twin| twin.id = format!("{}-twin", twin.id).into());
        spec.customers.extend(twins);
    }
    spec
}

fn routes_cost(plan: &Plan) -> Cost {
    plan.used_routes().map(|route| plan.route_search_cost(route)).sum()
}

fn any_route(plan: &Plan, random: &mut Random) -> RouteId {
    let shifts = plan.problem().shifts();
    shifts[random.below(shifts.len())].route()
}

/// `f32` has seven digits, and each of a route's prices is rounded.
fn is_close(a: Cost, b: Cost, scale: Cost) -> bool {
    (a - b).get().abs() <= 0.01 + 1e-6 * scale.get()
}

#[test]
fn a_draft_changes_and_prices_as_the_plan_does() {
    for (seed, relaxed) in seeds(240).zip(RELAXATIONS.iter().cycle()) {
        let mut spec = varied_problem(seed);
        if seed >= WITH_RULES {
            add_rules(&mut spec, &mut Random::new(seed));
        }
        with_plan(&spec, relaxed.json, |plan, random| {
            let mut drafts = Drafts::default();
            for _ in 0..12 {
                wander(plan, random, 3);
                let (before, mut twin) = (plan.clone(), plan.clone());
                let mut draft = drafts.open(plan);
                for _ in 0..20 {
                    let route = any_route(&twin, random);
                    let start = random.between(0, twin.stops(route).len());
                    if let Some(one) = random.pick(twin.unserved()).filter(|_| random.chance(0.93))
                    {
                        assert_eq!(draft.insert(one, route, start), twin.insert(one, route, start));
                        assert_eq!(draft.is_served(one), twin.position(one).is_some());
                    } else {
                        let positions = start..random.between(start, twin.stops(route).len());
                        let stops = twin.stops(route)[positions.clone()].to_vec();
                        let expected = twin.remove(route, positions.clone()).map(|()| &stops[..]);
                        assert_eq!(draft.remove(route, positions), expected, "seed {seed}");
                    }
                    assert!(draft.stops(route).eq(twin.stops(route).iter().copied()));
                    let (new, old) = (routes_cost(&twin), routes_cost(&before));
                    assert!(is_close(draft.change(), new - old, new + old), "seed {seed}");
                }
                let kept = if random.chance(0.6) {
                    let differs = twin
                        .problem()
                        .shifts()
                        .iter()
                        .any(|s| twin.stops(s.route()) != before.stops(s.route()));
                    assert_eq!(draft.commit(), Ok(differs));
                    twin
                } else {
                    before
                };
                assert_eq!((layout(plan), plan.search_cost()), (layout(&kept), kept.search_cost()));
            }
        });
    }
}

#[test]
fn a_draft_finds_the_cheapest_of_all_places() {
    let (mut found, mut longest) = (0, 0);
    for (seed, relaxed) in
        (0..240).zip([&RELAXATIONS[..2], &RELAXATIONS[3..]].into_iter().flatten().cycle())
    {
        // Real lateness is only estimated.
        let mut spec = varied_problem(seed);
        spec.objective.lateness = Rule::Hard;
        let counts = std::sync::Mutex::new((&mut found, &mut longest));
        with_plan(&spec, relaxed.json, |plan, random| {
            let (mut drafts, mut counts) = (Drafts::default(), counts.lock().unwrap());
            let mut trial = plan.clone();
            for _ in 0..70 {
                let Some(one) = random.pick(plan.unserved()) else { break };
                let places = plan
                    .routes_for(one)
                    .flat_map(|r| (0..=plan.stops(r).len()).map(move |at| (r, at)));
                let costs = places.filter_map(|(route, position)| {
                    trial.clone_from(plan);
                    trial.insert(one, route, position).ok()?;
                    Some(trial.route_search_cost(route) - plan.route_search_cost(route))
                });
                let least = costs.min();
                let best = drafts.open(plan).cheapest_insertion(one, Cost::UNLIMITED);
                assert_eq!(best.is_some(), least.is_some(), "seed {seed}");
                let Some((at, least)) = best.zip(least) else { continue };
                let over = (at.cost - least).get();
                assert!(over.abs() <= 0.02 + least.get().abs() / 100.0, "seed {seed}: {over}");
                plan.insert(one, at.route, at.position).unwrap();
                *counts.0 += 1;
                *counts.1 = plan.stops(at.route).len().max(*counts.1);
            }
        });
    }
    assert!(found > 2000 && longest > 32, "{found} places, on routes of up to {longest}");
}

#[test]
fn passing_over_full_routes_loses_no_cheaper_place() {
    let counts = std::sync::Mutex::new((0, 0));
    for (seed, relaxed) in (0..240).zip(RELAXATIONS[..2].iter().cycle()) {
        let mut spec = varied_problem(seed);
        spec.objective.lateness = Rule::Hard;
        // With a matrix, a short cut could pay for an overload.
        if !matches!(spec.travel, Travel::Euclidean(_) | Travel::Haversine(_)) {
            continue;
        }
        with_plan(&spec, relaxed.json, |plan, random| {
            for _ in 0..20 {
                wander(plan, random, 3);
                // Only so many routes count as near.
                let few = plan.used_routes().count() <= 13;
                let Some(route) = plan.random_route(random).filter(|_| few) else { continue };
                let (stop, mut drafts) = (plan.stops(route)[0], Drafts::hasty());
                let mut draft = drafts.open(plan);
                if draft.remove(route, 0..1).is_err() {
                    continue;
                }
                let Some(any) = draft.cheapest_insertion(stop, Cost::UNLIMITED) else { continue };
                let near = draft.cheapest_insertion_near(stop, 128, Cost::UNLIMITED, || false);
                let over = (near.expect("the same routes are tried").cost - any.cost).get();
                assert!(over <= 0.02 + any.cost.get().abs() / 100.0, "seed {seed}: {over}");
                let mut counts = counts.lock().unwrap();
                *counts = (counts.0 + 1, counts.1 + usize::from(any.route != route));
            }
        });
    }
    let (found, elsewhere) = *counts.lock().unwrap();
    assert!(found > 500 && elsewhere > 100, "{found} places, {elsewhere} on other routes");
}

#[test]
fn a_run_gets_the_cheapest_of_all_places_and_the_price_that_the_plan_gives_it() {
    let counts = std::sync::Mutex::new((0, 0));
    for (seed, relaxed) in (0..240).zip(RELAXATIONS[..2].iter().cycle()) {
        let mut spec = varied_problem(seed);
        spec.objective.lateness = Rule::Hard;
        with_plan(&spec, relaxed.json, |plan, random| {
            let mut drafts = Drafts::default();
            for _ in 0..12 {
                let mut run = plan.unserved().to_vec();
                random.shuffle(&mut run);
                let most = if random.chance(0.3) { 35 } else { 3 };
                run.truncate(random.between(1, most));
                let routes: Vec<_> = plan.used_routes().chain(plan.spare_routes()).collect();
                let pieces: Vec<_> = run.iter().map(|&stop| plan.stop(stop)).collect();
                let places = routes
                    .iter()
                    .filter_map(|&r| plan.cheapest_place(r, 0..0, &pieces, Cost::UNLIMITED));
                let (least, before) = (places.map(|at| at.cost).min(), routes_cost(plan));

                let mut draft = drafts.open(plan);
                let best = draft.cheapest_run_insertion(&run, routes.repeat(2), Cost::UNLIMITED);
                assert_eq!(best.is_some(), least.is_some(), "seed {seed}");
                let Some((at, least)) = best.zip(least) else { continue };
                assert!(
                    (at.cost - least).get().abs() <= 0.02 + least.get().abs() / 100.0,
                    "seed {seed}"
                );
                let twice = [&run[..], &run[..1]].concat();
                assert_eq!(
                    draft.insert_run(&twice, at.route, at.position),
                    Err(Refusal::Doubled(run[0]))
                );
                draft.insert_run(&run, at.route, at.position).unwrap();
                assert_eq!(draft.commit(), Ok(true));
                assert_eq!(plan.stops(at.route)[at.position..][..run.len()], run);
                assert!(
                    is_close(at.cost, routes_cost(plan) - before, routes_cost(plan)),
                    "seed {seed}"
                );
                let mut counts = counts.lock().unwrap();
                *counts = (counts.0 + 1, run.len().max(counts.1));
            }
        });
    }
    let (found, longest) = *counts.lock().unwrap();
    assert!(found > 500 && longest > 16, "{found} places, for runs of up to {longest}");
}

#[test]
fn a_draft_refuses_to_serve_a_customer_twice() {
    with_plan(&random_problem(3), RELAXATIONS[1].json, |plan, _| {
        let mut places =
            plan.unserved().iter().filter_map(|&c| Some((c, plan.cheapest_insertion(c)?)));
        let (customer, at) = places.next().unwrap();
        let mut drafts = Drafts::default();
        let mut draft = drafts.open(plan);
        draft.insert(customer, at.route, 0).unwrap();
        assert_eq!(draft.insert(customer, at.route, 0), Err(Refusal::Doubled(customer)));
    });
}
