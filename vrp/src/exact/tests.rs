//! The method against brute force, which prices every order of every set of customers.

use std::cell::Cell;

use shakedown_framework::Random;

use super::lp::{Column, Halt, NoOptimum, Row};
use super::point::{Point, is_whole};
use super::rules::DEPOT;
use super::*;
use crate::evaluation::{Evaluator, Penalties};
use crate::spec::{Loads, Location, Objective, Window};
use crate::testing::random_problem;
use crate::{CustomerId, Report, RouteId, Time};

/// Up to six customers, with limits that so few can reach.
fn tiny(seed: u64) -> Problem {
    let (mut spec, mut random) = (random_problem(seed), Random::new(!seed));
    let Objective { distance_share, unserved, vehicle, .. } = spec.objective;
    spec.objective = Objective { distance_share, unserved, vehicle, ..Objective::default() };
    spec.objective.vehicle += Cost::new([0.0, 0.0, 0.0, 1e6, 9e8][seed as usize % 5]);
    spec.customers.truncate(random.between(4, 6));
    spec.appointments.retain(|one| spec.customers.iter().any(|known| known.id == one.customer));
    spec.vehicles.truncate(3);
    let (room, longest) = (0.3 + 0.3 * random.unit(), Time::new(100.0 + 150.0 * random.unit()));
    if seed % 3 == 1 {
        let own = &mut spec.vehicles[0];
        (own.driving_cost, own.distance_cost) =
            (Some(0.7), spec.travel.has_distances().then_some(0.2));
    }
    for vehicle in &mut spec.vehicles {
        let less = |(name, load): (&crate::spec::Name, crate::Load)| {
            (name.clone(), crate::Load::new(load.get() * room))
        };
        vehicle.capacity = Loads::from_pairs(vehicle.capacity.iter().map(less));
        vehicle.max_duration = vehicle.max_duration.map(|_| longest);
    }
    for customer in &mut spec.customers {
        let names = |id: &crate::spec::Name| spec.vehicles.iter().any(|known| known.id == *id);
        customer.vehicles.iter_mut().for_each(|all| all.retain(names));
        match seed % 8 {
            // Cycles that take no time.
            0 => (customer.location, customer.service) = (Location::index(2), Time::ZERO),
            1 | 2 => {
                let opens = 60.0 + 120.0 * random.unit();
                customer.window = Some(Window::new(opens, opens + 60.0));
            }
            _ => {}
        }
    }
    Problem::new(&spec).unwrap()
}

type Stops = Vec<CustomerId>;

/// Every order of stops that keeps the rules on `route`, with its cost.
fn all_routes(problem: &Problem, route: RouteId) -> Vec<(Stops, Cost)> {
    let (mut orders, mut done) = (vec![Stops::new()], 0);
    while let Some(order) = orders.get(done).cloned() {
        let more = problem.customers().iter().map(|one| one.id()).filter(|id| !order.contains(id));
        orders.extend(more.map(|id| [order.as_slice(), &[id]].concat()));
        done += 1;
    }
    let penalties = Penalties::strict(problem);
    let priced = |order: Stops| {
        Evaluator::new(problem, route, &penalties)
            .exact_for(order.iter().copied())
            .map(|cost| (order, cost))
    };
    orders.into_iter().filter_map(priced).collect()
}

fn set_of(stops: &Stops) -> usize {
    stops.iter().map(|stop| 1 << stop.index()).sum()
}

fn brute_force(problem: &Problem) -> Option<Cost> {
    let sets = 1usize << problem.customers().len();
    let left_out = |set: usize| {
        let customers = problem.customers().iter().filter(|one| set >> one.id().index() & 1 == 1);
        customers.map(|one| one.unserved_cost().filter(|_| one.is_optional())).sum()
    };
    let mut cheapest: Vec<Option<Cost>> = (0..sets).map(left_out).collect();
    for shift in problem.shifts() {
        let before = cheapest.clone();
        for (stops, cost) in all_routes(problem, shift.route()) {
            for rest in (0..sets).filter(|rest| rest & set_of(&stops) == 0) {
                let all = &mut cheapest[rest | set_of(&stops)];
                *all = all.iter().copied().chain(before[rest].map(|rest| rest + cost)).min();
            }
        }
    }
    cheapest[sets - 1]
}

#[track_caller]
fn assert_proves(proof: &Proof, optimum: Option<Cost>, seed: u64) {
    let report = proof.plan.as_ref().map(Report::of);
    assert!(report.iter().all(|report| report.violations.is_empty()), "seed {seed}");
    let status = if optimum.is_some() { Conclusion::Optimal } else { Conclusion::Infeasible };
    assert_eq!(
        (proof.status, report.map(|report| report.cost.total), proof.bound),
        (status, optimum, optimum.unwrap_or(Cost::UNLIMITED)),
        "seed {seed}"
    );
}

#[test]
fn it_agrees_with_brute_force_with_and_without_cuts_or_a_start() {
    let (mut infeasible, mut branched) = (0, 0);
    for seed in 0..400 {
        let (problem, mut random) = (tiny(seed), Random::new(seed));
        let (optimum, exact) = (brute_force(&problem), || Exact::new(&problem).unwrap());
        assert_proves(&exact().solve(|_| {}), optimum, seed);

        let mut start = Plan::new(&problem);
        for customer in problem.customers().iter().map(|one| one.id()) {
            if let Some(at) = start.cheapest_insertion(customer) {
                start.insert(customer, at.route, at.position).unwrap();
            }
        }
        let some = Family::ALL.iter().copied().filter(|_| seed % 2 == 0 && random.chance(0.5));
        let proof = exact().cuts(some).start(&start).solve(|progress| {
            assert!(optimum.is_none_or(|optimum| progress.bound <= optimum), "seed {seed}");
        });
        assert_proves(&proof, optimum, seed);
        infeasible += usize::from(optimum.is_none());
        branched += usize::from(proof.nodes > 1);
    }
    assert!((40..200).contains(&infeasible) && branched > 100, "{infeasible} {branched}");
}

/// Calls `check` with the arcs and visits of every plan, whether or not it leaves customers out.
/// Equal vehicles are in the model's order.
fn for_each_plan(model: &Model, check: &mut dyn FnMut(&[f64])) {
    let routes = |(_, vehicle): (_, &model::Vehicle)| {
        let columns = |(stops, _): (Stops, Cost)| {
            let nodes = stops.iter().map(|stop| stop.index() + 1);
            let nodes: Vec<_> = [DEPOT].into_iter().chain(nodes).chain([DEPOT]).collect();
            let steps = nodes.windows(2).filter(|_| !stops.is_empty());
            let columns =
                steps.flat_map(|step| [vehicle.visits[step[0]], vehicle.arcs[step[0]][step[1]]]);
            Some((set_of(&stops), columns.collect::<Option<Vec<_>>>()?))
        };
        all_routes(&model.problem, vehicle.route).into_iter().filter_map(columns).collect()
    };
    type Choices = Vec<(usize, Vec<usize>)>;
    fn extend(rest: &[Choices], served: usize, values: &mut [f64], check: &mut dyn FnMut(&[f64])) {
        let Some((own, rest)) = rest.split_first() else { return check(values) };
        for (set, columns) in own.iter().filter(|route| route.0 & served == 0) {
            columns.iter().for_each(|&column| values[column] = 1.0);
            extend(rest, served | set, values, check);
            columns.iter().for_each(|&column| values[column] = 0.0);
        }
    }
    let all: Vec<Choices> = model.vehicles().map(routes).collect();
    extend(&all, 0, &mut vec![0.0; model.columns.len()], check);
}

#[test]
fn each_family_cuts_off_fractional_points_and_never_a_plan() {
    let mut counts = BTreeMap::new();
    for seed in 0..600 {
        let model = Model::new(&tiny(seed)).unwrap();
        if model.vehicles().count() > 4 {
            continue;
        }
        let mut cuts = Vec::new();
        for &family in Family::ALL {
            let mut lp = Microlp::solve(&model.columns, &Vec::from_iter(&model.rows), &|| false);
            while let Ok(solved) = lp {
                let rows = family.separate(&Point::new(&model, solved.values()));
                let Some(first) = rows.first() else { break };
                assert!(rows.iter().all(|row| row.excess(solved.values()) > 0.01));
                let mut values = solved.values().iter().zip(&model.columns);
                let is_fractional =
                    values.any(|(&value, column)| column.is_binary && !is_whole(value));
                *counts.entry(family).or_insert(0) += usize::from(is_fractional);
                lp = solved.with(first, &|| false);
                cuts.extend(rows.into_iter().map(|row| (family, row)));
            }
        }
        for_each_plan(&model, &mut |plan| {
            for (family, row) in &cuts {
                assert!(row.excess(plan) < 1e-9, "seed {seed}: {family} cuts off a plan");
            }
        });
    }
    assert!(Family::ALL.iter().all(|family| counts.get(family) >= Some(&10)), "{counts:?}");
}

thread_local!(static CALLS_LEFT: Cell<u32> = const { Cell::new(0) });

/// Fails once its calls are used up, and then works again after a few.
#[derive(Clone)]
struct Flaky(Microlp);

fn flaky(solve: impl FnOnce() -> Result<Microlp, NoOptimum>) -> Result<Flaky, NoOptimum> {
    match CALLS_LEFT.replace(CALLS_LEFT.get().wrapping_sub(1)) {
        1..=3 => Err(NoOptimum::Failed),
        _ => solve().map(Flaky),
    }
}

impl Lp for Flaky {
    fn solve(columns: &[Column], rows: &[&Row], halt: Halt) -> Result<Self, NoOptimum> {
        flaky(|| Microlp::solve(columns, rows, halt))
    }

    fn with(self, row: &Row, halt: Halt) -> Result<Self, NoOptimum> {
        flaky(|| self.0.with(row, halt))
    }

    fn objective(&self) -> f64 {
        self.0.objective()
    }

    fn values(&self) -> &[f64] {
        self.0.values()
    }
}

#[test]
fn a_failing_solver_or_a_cancel_weakens_the_claim_and_never_makes_it_wrong() {
    let mut weakened = [0, 0];
    for seed in 0..300 {
        let problem = tiny(seed);
        let (exact, cancel) = (Exact::new(&problem).unwrap().cuts([Family::Cycle]), Cancel::new());
        CALLS_LEFT.set(3 + seed as u32 % 20);
        let failed = exact.solve_by::<Flaky>(|_| {});
        let stop = |progress: &Progress| {
            if progress.nodes > seed % 3 {
                cancel.cancel()
            }
        };
        let stopped = exact.cancel_on(&cancel).solve(stop);
        let optimum = brute_force(&problem);
        for (proof, count) in [failed, stopped].iter().zip(&mut weakened) {
            match proof.status {
                Conclusion::Optimal | Conclusion::Infeasible => assert_proves(proof, optimum, seed),
                _ => *count += 1,
            }
            assert!(optimum.is_none_or(|optimum| proof.bound <= optimum), "seed {seed}");
        }
    }
    assert!(weakened.iter().all(|&count| count >= 20), "{weakened:?}");
}

#[test]
fn a_margin_is_refused_by_its_name() {
    let mut spec = random_problem(1);
    spec.objective = Objective { margin: Time::new(10.0), ..Objective::default() };
    spec.appointments = vec![crate::spec::Appointment::new("c0")];
    let refusal = scope::check(&Problem::new(&spec).unwrap()).unwrap_err();
    assert_eq!(refusal.to_string(), "the exact method does not support `margin`");
}
