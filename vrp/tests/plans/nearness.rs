//! Searches by distance, against sorting everyone.

use shakedown_framework::Random;
use shakedown_vrp::spec::{Customer, Depot, Location, Matrix, ProblemSpec, Travel, Vehicle};
use shakedown_vrp::{Cost, CustomerId, Locator, Problem};

/// 600 customers on a plane, on the globe or in a matrix, of whom the first 200 share an address.
pub(crate) fn town(kind: usize) -> ProblemSpec {
    let mut random = Random::new(kind as u64);
    let durations = Matrix::from_fn(600, |from, to| match from == to {
        true => Some(0.0),
        false => random.chance(0.9).then(|| 1.0 + 50.0 * random.unit()),
    });
    let lines = Default::default();
    let travel =
        [Travel::Euclidean(lines), Travel::Haversine(lines), Travel::matrix(durations, None)];
    let mut spec = ProblemSpec::new(travel[kind].clone());
    for index in 0..600 {
        let (x, y) = if index < 200 { (0.5, 0.5) } else { (random.unit(), random.unit()) };
        let at = [
            Location::xy(40.0 * x, 40.0 * y),
            Location::lat_lon(x, y),
            Location::index(index.max(199)),
        ];
        spec.customers.push(Customer::new(index.to_string(), at[kind]));
    }
    spec.depots.push(Depot::new("depot", spec.customers[599].location));
    spec.vehicles.extend(["van", "bike"].map(Vehicle::new));
    // So few may go by bike that they are not looked for in the tree.
    let others = spec.customers.iter_mut().enumerate().filter(|(index, _)| index % 50 != 7);
    others.for_each(|(_, customer)| customer.vehicles = Some(vec!["van".into()]));
    spec
}

fn ways(
    problem: &Problem,
    from: CustomerId,
    others: impl Iterator<Item = CustomerId>,
) -> Vec<Cost> {
    let way = |to| {
        [(from, to), (to, from)].map(|(a, b)| problem.travel_cost(a, b).unwrap_or(Cost::UNLIMITED))
    };
    others.map(|to| way(to)[0].min(way(to)[1])).collect()
}

#[test]
fn a_locator_gives_its_nearest_members_in_order() {
    for kind in 0..3 {
        let (problem, mut random) = (Problem::new(&town(kind)).unwrap(), Random::new(1));
        let all: Vec<_> = problem.customers().iter().map(|customer| customer.id()).collect();
        let (mut locator, mut members) = (Locator::new(&problem, all.clone()), all.clone());
        while let Some(gone) = random.pick(&members) {
            locator.remove(gone);
            locator.remove(gone);
            members.retain(|&member| member != gone);
            let (to, count) = (random.pick(&all).unwrap(), random.below(60));
            let route = problem.shifts().get(random.below(3)).map(|shift| shift.route());
            let accepts = |customer| route.is_none_or(|route| problem.allows(route, customer));
            let mut expected =
                ways(&problem, to, members.iter().copied().filter(|&one| accepts(one)));
            expected.sort();
            expected.truncate(count);
            assert_eq!(ways(&problem, to, locator.nearest(to, count, route)), expected);
        }
        locator.insert(all[7]);
        assert!(locator.nearest(all[0], usize::MAX, None).eq([all[7]]));
    }
}

#[test]
fn neighbors_are_the_nearest_and_surroundings_reach_beyond_a_tower_block() {
    for kind in 0..3 {
        let problem = Problem::new(&town(kind)).unwrap();
        let all = || problem.customers().iter().map(|customer| customer.id());
        for customer in all().step_by(37) {
            let mut expected = ways(&problem, customer, all().filter(|&other| other != customer));
            expected.sort();
            assert_eq!(
                ways(&problem, customer, problem.neighbors(customer).iter().copied()),
                expected[..128]
            );
            let around = ways(&problem, customer, problem.surroundings(customer).iter().copied());
            assert!(around.is_sorted() && around[..5] == expected[..5]);
            assert!(around.iter().filter(|&&way| way > Cost::ZERO).count() > 40);
        }
    }
}
