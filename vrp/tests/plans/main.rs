//! Seeded property tests of pricing, changing and copying plans, through the public API.

mod cargo;
mod copying;
mod drafts;
mod nearness;
mod oracle;
mod parts;
mod pricing;
mod quirks;
mod reasons;
mod refusals;
mod relaxing;
mod rules;
mod scheduling;
mod searching;
mod subproblems;
mod working_day;

use shakedown_framework::{Context, LocalSearch, Random, RelaxSettings, Run, Stop};
use shakedown_vrp::spec::ProblemSpec;
use shakedown_vrp::{Move, Piece, Plan, Problem, Relax, Rewrite, RouteId};

/// Calls `test` with the empty plan of `spec`, at the prices that the `relax` JSON gives.
fn with_plan(spec: &ProblemSpec, relax: &str, test: impl Fn(&mut Plan, &mut Random) + Sync) {
    with_start(Plan::new(&Problem::new(spec).unwrap()), relax, test);
}

fn with_start(start: Plan, relax: &str, test: impl Fn(&mut Plan, &mut Random) + Sync) {
    struct Test<F>(F);
    impl<F: Fn(&mut Plan, &mut Random)> LocalSearch<Plan> for Test<F> {
        fn improve(&mut self, plan: &mut Plan, cx: &mut Context<Plan>) -> bool {
            self.0(plan, cx.random());
            false
        }
    }
    let relax: Relax = serde_json::from_str(relax).unwrap();
    Run::new(Stop::never()).relaxed_search(start, |start| (Test(&test), relax.build(start)));
}

/// A move with each route's new pieces, and the pieces that it leaves unserved.
#[derive(Debug)]
struct Shuffle {
    routes: Vec<(RouteId, Vec<Piece>)>,
    dropped: Vec<Piece>,
}

impl Shuffle {
    /// Cuts up to three routes into pieces of every kind, and moves a few of them anywhere.
    fn draw(plan: &Plan, random: &mut Random) -> Self {
        let mut ids: Vec<_> = plan.problem().shifts().iter().map(|shift| shift.route()).collect();
        random.shuffle(&mut ids);
        ids.truncate(random.between(1, 3));
        let cut = |&route: &RouteId| {
            let length = plan.stops(route).len();
            let start = random.between(0, length);
            let end = random.between(start, length);
            let middle = match random.below(3) {
                0 if end == start + 1 => plan.stop(plan.stops(route)[start]),
                1 => plan.reversed(route, start..end),
                _ => plan.segment(route, start..end),
            };
            (route, vec![plan.head(route, start), middle, plan.tail(route, end)])
        };
        let mut shuffle = Self { routes: ids.iter().map(cut).collect(), dropped: Vec::new() };
        let mut loose: Vec<_> =
            random.pick(plan.unserved()).map(|c| plan.stop(c)).into_iter().collect();
        for (_, pieces) in &mut shuffle.routes {
            if random.chance(0.5) {
                loose.push(pieces.remove(random.below(3)));
            }
        }
        for piece in loose {
            let target = random.below(ids.len());
            match shuffle.routes.get_mut(target).filter(|_| random.chance(0.93)) {
                Some((_, pieces)) => pieces.insert(random.between(0, pieces.len()), piece),
                None => shuffle.dropped.push(piece),
            }
        }
        shuffle
    }

    fn rewrites(&self) -> Vec<Rewrite<'_>> {
        let routes = self.routes.iter().map(|(route, pieces)| Rewrite::new(*route, pieces));
        routes.chain([Rewrite::unserve(&self.dropped)]).collect()
    }
}

/// Makes some random moves, of which the forbidden ones are refused.
fn wander(plan: &mut Plan, random: &mut Random, moves: usize) {
    for _ in 0..moves {
        let _ = plan.apply(&Move::new(&Shuffle::draw(plan, random).rewrites()));
    }
}

/// Each route's stops, then the unserved customers in order. Checks that everyone is in one place.
fn layout(plan: &Plan) -> Vec<Vec<usize>> {
    let mut lists = Vec::new();
    for route in plan.problem().shifts().iter().map(|shift| shift.route()) {
        for (position, &stop) in plan.stops(route).iter().enumerate() {
            assert_eq!(plan.position(stop), Some((route, position)));
        }
        lists.push(plan.stops(route).iter().map(|stop| stop.index()).collect::<Vec<_>>());
    }
    assert!(plan.unserved().iter().all(|&customer| plan.position(customer).is_none()));
    let mut unserved: Vec<_> = plan.unserved().iter().map(|customer| customer.index()).collect();
    unserved.sort();
    lists.push(unserved);
    let mut everyone = lists.concat();
    everyone.sort();
    assert_eq!(everyone, (0..plan.problem().customers().len()).collect::<Vec<_>>());
    lists
}
