//! Holds the scheduler against brute force: every start, and in every minute every choice among driving, waiting,
//! resting and serving. All times are whole minutes, so some best schedule has only such times.

use std::collections::BTreeMap;

use shakedown_framework::Random;
use shakedown_vrp::report::Tour;
use shakedown_vrp::spec::{
    Break, Customer, Depot, Location, Matrix, ProblemSpec, Rule, Travel, Vehicle, Window,
};
use shakedown_vrp::testing::sampled;
use shakedown_vrp::{Itinerary, Plan, Problem, Report, Time};

const LAST_START: usize = 45;
const LAST_END: usize = 110;

/// One route, in whole minutes and whole prices.
#[derive(Debug)]
struct Case {
    /// To each stop, and then home.
    drives: Vec<usize>,
    /// Each with its service and its windows.
    stops: Vec<(usize, Vec<[usize; 2]>)>,
    shift: [usize; 2],
    max_duration: Option<usize>,
    /// Each with its duration, in the order in which they close.
    lunches: Vec<(usize, [usize; 2])>,
    /// Each a duration and the longest stretch without it.
    rests: Vec<(usize, usize)>,
    wage: usize,
    waiting: usize,
    lateness: Option<usize>,
    shift_overtime: Option<usize>,
    duration_overtime: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    leg: usize,
    driven: usize,
    /// A bit for each lunch.
    taken: usize,
    /// By rule, when the last rest ended.
    rested: [usize; 2],
}

impl Case {
    fn draw(random: &mut Random) -> Self {
        let count = random.between(1, 4);
        let mut span = |last: usize, width: usize| {
            let from = random.below(last);
            [from, from + random.below(width)]
        };
        let windows: Vec<Vec<_>> =
            (0..count).map(|_| (0..3).map(|_| span(36, 12)).collect()).collect();
        let mut lunches = vec![(2, span(20, 8)), (3, span(30, 8))];
        lunches.truncate(random.weighted(&[2.0, 3.0, 1.0]));
        lunches.sort_by_key(|lunch| lunch.1[1]);
        let mut rests =
            vec![(random.between(1, 4), random.between(5, 14)), (4, random.between(10, 24))];
        rests.truncate(random.weighted(&[5.0, 4.0, 1.0]));
        let stop = |mut own: Vec<[usize; 2]>| {
            own.truncate(random.below(4));
            (random.below(6), if own.is_empty() { vec![[0, 44]] } else { own })
        };
        let stops = windows.into_iter().map(stop).collect();
        let mut maybe =
            |chance, least, most| random.chance(chance).then(|| random.between(least, most));
        Self {
            max_duration: maybe(0.3, 15, 35),
            wage: maybe(0.5, 1, 3).unwrap_or_default(),
            waiting: maybe(0.3, 1, 3).unwrap_or_default(),
            lateness: maybe(0.3, 1, 4),
            shift_overtime: maybe(0.3, 1, 4),
            duration_overtime: maybe(0.3, 1, 4),
            shift: [0, random.between(32, 55)],
            drives: (0..=count).map(|_| random.below(7)).collect(),
            stops,
            lunches,
            rests,
        }
    }

    /// Whether the manual promises the least cost, and whether it promises to find a schedule if there is one.
    fn promises(&self) -> (bool, bool) {
        let overlap = self.lunches.windows(2).any(|pair| pair[1].1[0] <= pair[0].1[1]);
        let has_hard_duration = self.max_duration.is_some() && self.duration_overtime.is_none();
        let could_trade = self.lateness.is_some() && (has_hard_duration || !self.rests.is_empty());
        let is_found = !overlap && self.rests.len() < 2 && !could_trade;
        let minds_duration = self.wage + self.waiting > 0 || self.max_duration.is_some();
        let is_least = !(self.lateness.is_some() && minds_duration)
            && (self.waiting == 0 || self.rests.is_empty());
        (is_found && is_least, is_found)
    }

    fn spec(&self) -> ProblemSpec {
        let (time, places) = (|minutes: usize| Time::new(minutes as f64), self.stops.len() + 1);
        let window = |[from, to]: [usize; 2]| Window { from: time(from), to: time(to) };
        let legs = Matrix::from_fn(places, |from, to| {
            (to == (from + 1) % places).then(|| self.drives[from] as f64)
        });
        let mut spec = ProblemSpec::new(Travel::matrix(legs, None));
        spec.depots.push(Depot::new("depot", Location::index(0)));
        for (index, (service, windows)) in (1..).zip(&self.stops) {
            let mut customer = Customer::new(index.to_string(), Location::index(index));
            customer.service = time(*service);
            customer.windows = Some(windows.iter().map(|&own| window(own).into()).collect());
            spec.customers.push(customer);
        }
        let mut van = Vehicle::new("van");
        (van.shift, van.max_duration) = (Some(window(self.shift)), self.max_duration.map(time));
        van.duration_cost = Some(self.wage as f64);
        van.breaks.extend(
            self.lunches.iter().map(|&(length, own)| Break::within(time(length), window(own))),
        );
        van.breaks.extend(
            self.rests.iter().map(|&(length, after)| Break::after(time(length), time(after))),
        );
        spec.vehicles.push(van);
        let rule =
            |price: Option<usize>| price.map_or(Rule::Hard, |price| Rule::Priced(price as f64));
        spec.objective.waiting = self.waiting as f64;
        spec.objective.lateness = rule(self.lateness);
        spec.objective.shift_overtime = rule(self.shift_overtime);
        spec.objective.duration_overtime = rule(self.duration_overtime);
        spec
    }

    fn least_cost(&self) -> Option<usize> {
        (self.shift[0]..=LAST_START).fold(None, |best, start| self.least_cost_from(start, best))
    }

    /// Or `best`, if that is less.
    fn least_cost_from(&self, start: usize, mut best: Option<usize>) -> Option<usize> {
        // By minute, the least cost of waiting and lateness with which each state is reached.
        let mut reached = vec![BTreeMap::new(); 2 * LAST_END];
        let rested = [0, 1].map(|rule| if rule < self.rests.len() { start } else { 0 });
        reached[start].insert(State { leg: 0, driven: 0, taken: 0, rested }, 0);
        let driving: usize = self.drives.iter().sum();
        for now in start..=if self.shift_overtime.is_some() { LAST_END } else { self.shift[1] } {
            let mut open: Vec<_> = std::mem::take(&mut reached[now]).into_iter().collect();
            while let Some((state, cost)) = open.pop() {
                let is_rested =
                    self.rests.iter().zip(state.rested).all(|(rule, last)| now <= last + rule.1);
                if !is_rested
                    || best.is_some_and(|best| best <= cost + driving + self.wage * (now - start))
                {
                    continue;
                }
                best = best
                    .into_iter()
                    .chain(self.ending(state, start, now).map(|more| cost + more))
                    .min();
                for (next, minutes, more) in self.steps(state, now) {
                    let known = reached[now + minutes].entry(next).or_insert(usize::MAX);
                    open.extend(
                        (minutes == 0 && cost + more < *known).then_some((next, cost + more)),
                    );
                    *known = (cost + more).min(*known);
                }
            }
        }
        best
    }

    /// Each next state, with the minutes and the cost of getting there.
    fn steps(&self, state: State, now: usize) -> Vec<(State, usize, usize)> {
        let mut steps = vec![(state, 1, self.waiting)];
        if state.driven < self.drives[state.leg] {
            steps.push((State { driven: state.driven + 1, ..state }, 1, 0));
        } else if let Some((service, windows)) = self.stops.get(state.leg) {
            let close =
                windows.iter().filter(|window| window[0] <= now).map(|window| window[1]).max();
            let cost = close.and_then(|close| charge(now, close, self.lateness));
            steps.extend(
                cost.map(|cost| (State { leg: state.leg + 1, driven: 0, ..state }, *service, cost)),
            );
        }
        let is_open = |&index: &usize| {
            state.taken >> index & 1 == 0
                && (self.lunches[index].1[0]..=self.lunches[index].1[1]).contains(&now)
        };
        let purposes = (0..self.lunches.len())
            .filter(is_open)
            .map(|index| (1 << index, self.lunches[index].0));
        for (bit, least) in purposes.chain([(0, 0)]) {
            for length in self
                .rests
                .iter()
                .map(|rule| rule.0)
                .chain([least])
                .filter(|&length| length >= least.max(1))
            {
                let mut next = State { taken: state.taken | bit, ..state };
                for (last, _) in
                    next.rested.iter_mut().zip(&self.rests).filter(|(_, rule)| rule.0 <= length)
                {
                    *last = now + length;
                }
                steps.push((next, length, 0));
            }
        }
        steps
    }

    /// What else the route costs if it ends here, if it may.
    fn ending(&self, state: State, start: usize, end: usize) -> Option<usize> {
        let mut lunches = self.lunches.iter().enumerate();
        let is_fed = lunches.all(|(index, &(length, [opens, closes]))| {
            state.taken >> index & 1 == 1 || end <= closes || start >= opens + length
        });
        (is_fed && state.leg == self.stops.len() && state.driven == self.drives[state.leg])
            .then_some(())?;
        let overtime = charge(end, self.shift[1], self.shift_overtime)?
            + charge(end - start, self.max_duration.unwrap_or(usize::MAX), self.duration_overtime)?;
        Some(self.drives.iter().sum::<usize>() + self.wage * (end - start) + overtime)
    }
}

/// `None` if `value` is over the limit and there is no price.
fn charge(value: usize, limit: usize, price: Option<usize>) -> Option<usize> {
    if value <= limit { Some(0) } else { price.map(|price| price * (value - limit)) }
}

#[test]
fn brute_force_agrees_on_what_can_be_driven_and_on_its_least_cost() {
    let cases = std::env::var("SHAKEDOWN_CASES")
        .map_or(sampled(400) as u64, |count| count.parse().unwrap());
    let (mut exact, mut undrivable, mut approximate, mut missed) = (0, 0, 0, 0);
    for seed in 0..cases {
        let case = Case::draw(&mut Random::new(seed));
        let problem = Problem::new(&case.spec()).unwrap();
        let itinerary = Itinerary::new([Tour::new(
            None,
            "van",
            problem.customers().iter().map(|one| one.name().clone()),
        )]);
        let (report, (plan, repairs)): (_, (Plan, _)) =
            (Report::check(&problem, &itinerary), itinerary.restore(&problem));
        let own = report.violations.is_empty().then(|| report.cost.total.get() as usize);
        assert_eq!(
            own,
            repairs.is_empty().then(|| plan.true_cost().get() as usize),
            "{seed}: {case:?}"
        );
        own.inspect(|_| super::working_day::audit(&case.spec(), &report));

        let (least, (is_least, is_found)) = (case.least_cost(), case.promises());
        assert!(
            own.is_none() || least.is_some() && least <= own,
            "{seed}: {own:?} for {least:?} in {case:?}"
        );
        assert!(
            !is_found || own.is_some() == least.is_some(),
            "{seed}: {own:?} for {least:?} in {case:?}"
        );
        assert!(!is_least || own == least, "{seed}: {own:?} for {least:?} in {case:?}");
        exact += u64::from(is_least && own.is_some());
        undrivable += u64::from(is_found && own.is_none());
        approximate += u64::from(!is_least);
        missed += u64::from(own != least);
    }
    println!(
        "{exact} least costs and {undrivable} refusals agree; {missed} of {approximate} other cases differ"
    );
    assert!(exact > cases / 4 && undrivable > cases / 10);
}
