use super::*;
use crate::Problem;
use crate::testing::random_problem;

/// The instruction sets that this processor has.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let lesser = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let lesser = [None];
    lesser.into_iter().flatten().chain([best]).collect()
}

/// Every place found and the draft's change in cost, over a run of insertions and removals.
fn history(problem: &Problem, level: Level) -> Vec<(Option<crate::Insertion>, Cost)> {
    let mut plan = Plan::new(problem);
    let mut drafts = Drafts { workspace: Some(Workspace::new(&plan, level)), is_hasty: false };
    let (mut draft, mut history) = (drafts.open(&mut plan), Vec::new());
    for customer in problem.customers().iter().map(|customer| customer.id()) {
        let found = draft.cheapest_insertion(customer, Cost::UNLIMITED);
        if let Some(at) = found {
            draft.insert(customer, at.route, at.position).unwrap();
            if customer.index() % 5 == 4 && at.position > 1 {
                let _ = draft.remove(at.route, at.position - 2..at.position);
            }
        }
        history.push((found, draft.change()));
    }
    history
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    for seed in 0..100 {
        let problem = Problem::new(&random_problem(seed)).unwrap();
        let expected = history(&problem, Level::baseline());
        levels().into_iter().for_each(|level| assert_eq!(history(&problem, level), expected));
    }
}

#[test]
#[cfg(any(audited, debug_assertions))]
#[should_panic = "a draft prices route"]
fn a_debug_build_notices_a_draft_that_misprices_a_route() {
    let mut plan = Plan::new(&Problem::new(&random_problem(3)).unwrap());
    let mut places =
        plan.unserved().iter().filter_map(|&one| Some((one, plan.cheapest_insertion(one)?)));
    let (customer, at) = places.next().unwrap();
    drop(places);
    let mut drafts = Drafts::default();
    let mut draft = drafts.open(&mut plan);
    draft.workspace.try_insertion(&[customer], at.route, 0);
    draft.workspace.trial.cost += Cost::new(1.0);
    let _ = draft.insert(customer, at.route, 0);
}
