//! A set of customers that can be searched by distance.

use super::proximity::{Found, Query};
use super::{CustomerId, Problem, RouteId};

/// A set of customers, such as those still to be placed, that can be asked for its members nearest to
/// any customer. With coordinates that takes little time at any size; with a matrix it reads a row.
///
/// ```
/// # use shakedown_vrp::spec::{Customer, Depot, Location, ProblemSpec, Travel};
/// # use shakedown_vrp::{Locator, Problem};
/// # let mut spec = ProblemSpec::new(Travel::Euclidean(Default::default()));
/// # spec.depots.push(Depot::new("store", Location::xy(0.0, 0.0)));
/// for (id, x) in [("sofa", 1.0), ("bed", 9.0), ("desk", 4.0)] {
///     spec.customers.push(Customer::new(id, Location::xy(x, 0.0)));
/// }
/// let problem = Problem::new(&spec)?;
/// let [sofa, bed, desk] = [0, 1, 2].map(|index| problem.customers()[index].id());
/// let mut open = Locator::new(&problem, [sofa, bed, desk]);
/// open.remove(sofa);
/// assert!(open.nearest(sofa, 5, None).eq([desk, bed]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Locator {
    problem: Problem,
    /// By customer.
    is_member: Vec<bool>,
    /// By node of the problem's tree, how many members it has.
    counts: Vec<i32>,
    found: Vec<Found>,
}

impl Locator {
    /// The set of these customers.
    pub fn new(problem: &Problem, members: impl IntoIterator<Item = CustomerId>) -> Self {
        let mut set = Self {
            problem: problem.clone(),
            is_member: vec![false; problem.customers().len()],
            counts: vec![0; problem.proximity().node_count()],
            found: Vec::new(),
        };
        members.into_iter().for_each(|customer| set.insert(customer));
        set
    }

    /// Adds a customer, unless it is there.
    pub fn insert(&mut self, customer: CustomerId) {
        self.set(customer, true);
    }

    /// Takes a customer out, if it is there.
    pub fn remove(&mut self, customer: CustomerId) {
        self.set(customer, false);
    }

    /// The `count` members nearest to `to`, nearest first, of those that are allowed on `route` if one is
    /// given. Where the two directions differ, the cheaper counts. Windows do not count.
    pub fn nearest(
        &mut self,
        to: CustomerId,
        count: usize,
        route: Option<RouteId>,
    ) -> impl Iterator<Item = CustomerId> {
        let Self { problem, is_member, counts, found } = self;
        let query = Query {
            to,
            count,
            is_empty: |node: usize| counts[node] == 0,
            is_member: |customer: CustomerId| is_member[customer.index()],
            suits: |customer| route.is_none_or(|route| problem.allows(route, customer)),
        };
        problem.proximity().nearest(problem, query, found);
        found.sort_unstable();
        found.iter().map(|&(_, customer)| customer)
    }

    fn set(&mut self, customer: CustomerId, is_member: bool) {
        if std::mem::replace(&mut self.is_member[customer.index()], is_member) != is_member {
            let nodes = self.problem.proximity().nodes_of(customer);
            nodes.for_each(|node| self.counts[node] += if is_member { 1 } else { -1 });
        }
    }
}
