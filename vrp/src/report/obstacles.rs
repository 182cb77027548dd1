//! What keeps a customer from being served even on an empty plan.

use std::collections::{HashMap, HashSet};

use super::Reason;
use crate::evaluation::{Prices, cost_from_scratch};
use crate::problem::{Legs, Place};
use crate::spec::{Name, Rule};
use crate::{Customer, Problem, Shift, Time};

/// The legs that are read in all for the quickest ways from and to depots. Beyond that, only the direct
/// roads are looked at.
const WORK: usize = 100_000_000;

/// A reason, by how many thousandths a limit is missed, and a sentence about it.
type Obstacle = (Reason, i64, String);

pub(super) struct Obstacles<'a> {
    problem: &'a Problem,
    /// By depot and by whether the way leads there: the least time for each place, if there is a way.
    quickest: HashMap<(Place, bool), Vec<Option<Time>>>,
    /// By profile, for customers without an appointment that no shift allows.
    barred: HashMap<u32, (Reason, String)>,
}

impl<'a> Obstacles<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self { problem, quickest: HashMap::new(), barred: HashMap::new() }
    }

    /// `None` if some empty vehicle could serve the customer alone. Otherwise it is what stops the vehicle
    /// that gets farthest, and `NoRoom` if other stops on the way might help.
    pub(super) fn of(&mut self, customer: &Customer) -> Option<(Reason, String)> {
        let problem = self.problem;
        let (mut farthest, mut seen) = (None::<Obstacle>, HashSet::new());
        let shifts = problem.routes_allowed(customer.id()).common(problem.first_shifts());
        for shift in shifts.map(|route| &problem.shifts()[route]) {
            if seen.insert(shift.vehicle_type) {
                let obstacle = self.on(customer, shift)?;
                if farthest.as_ref().is_none_or(|&(r, e, _)| (obstacle.0, e) > (r, obstacle.1)) {
                    farthest = Some(obstacle);
                }
            }
        }
        Some(match farthest {
            Some((reason, _, message)) => (reason, message),
            None if customer.is_booked() => no_shift(problem, customer),
            None => {
                let known = self.barred.entry(problem.site(customer.id()).profile);
                known.or_insert_with(|| no_shift(problem, customer)).clone()
            }
        })
    }

    /// What keeps an empty shift from serving the customer.
    fn on(&mut self, customer: &Customer, shift: &Shift) -> Option<Obstacle> {
        let (problem, terms, id) = (self.problem, &shift.terms, customer.id());
        let mut loads = problem.demand(id).iter().zip(shift.capacity()).zip(problem.dimensions());
        if let Some(((&demand, &limit), name)) = loads.find(|((demand, limit), _)| demand > limit) {
            let message = format!(
                "it fits no vehicle that may serve it: its {name} is {demand}, and the nearest fit takes {limit}"
            );
            return Some((Reason::Capacity, (demand - limit).0, message));
        }
        let place = problem.site(id).place;
        let direct = [(terms.start, place), (place, terms.end)]
            .map(|(from, to)| problem.leg(from, to).road().map(|leg| leg.time()));
        let Some(alone) = on_the_way(problem, customer, shift, direct, false) else {
            let cost = cost_from_scratch(
                problem,
                &Prices::strict(problem),
                shift.route(),
                [id].into_iter(),
            );
            let message = "even alone on a route it would cost more than 35000000000, the most that a route may";
            return cost.is_none().then(|| (Reason::NoRoom, 0, message.to_owned()));
        };
        let ends = [(terms.start, false), (terms.end, true)];
        let [Some(there), Some(back)] =
            ends.map(|end| self.quickest_ways(end).map(|times| times[place.index()]))
        else {
            return Some(alone);
        };
        if [there, back] == direct {
            return Some(alone);
        }
        on_the_way(problem, customer, shift, [there, back], true).or_else(|| {
            let why = match alone.0 {
                Reason::Unreachable => "there is no direct road there and back",
                _ => "the direct roads take too long",
            };
            let message = format!("{why}, so it needs other stops on the way, and no such route was found with the room and the time");
            Some((Reason::NoRoom, 0, message))
        })
    }

    /// `None` where the direct road is always the quickest, or the work is spent.
    fn quickest_ways(&mut self, (depot, is_goal): (Place, bool)) -> Option<&[Option<Time>]> {
        let (problem, places) = (self.problem, self.problem.roads().table.as_ref()?.size);
        let may_search =
            problem.has_matrix() && self.quickest.len() / 2 * 2 * places * places < WORK;
        if may_search && !self.quickest.contains_key(&(depot, is_goal)) {
            self.quickest.insert((depot, is_goal), quickest_ways(problem, places, depot, is_goal));
        }
        self.quickest.get(&(depot, is_goal)).map(Vec::as_slice)
    }
}

/// The least time between a depot and each place, by way of any customers (Dijkstra, 1959).
fn quickest_ways(
    problem: &Problem,
    places: usize,
    depot: Place,
    is_goal: bool,
) -> Vec<Option<Time>> {
    let mut services = vec![None; places];
    for site in problem.sites() {
        let least = &mut services[site.place.index()];
        *least = Some(least.map_or(site.service, |other: Time| other.min(site.service)));
    }
    let mut open: Vec<_> =
        (0..places as u32).map(Place).filter(|p| services[p.index()].is_some()).collect();
    let (mut times, mut reached) = (vec![Time::UNLIMITED; places], Some((depot, Time::ZERO)));
    while let Some((here, time)) = reached {
        let rows = problem.roads().table.as_ref().map(|table| table.around(here));
        for &place in &open {
            let leg = rows.as_ref().and_then(|rows| {
                if is_goal { rows.back_from(place) } else { rows.to(place) }.road()
            });
            leg.inspect(|leg| times[place.index()] = times[place.index()].min(time + leg.time()));
        }
        let onward =
            |place: Place| times[place.index()] + services[place.index()].unwrap_or_default();
        let nearest = (0..open.len()).min_by_key(|&index| onward(open[index]));
        reached = nearest.map(|index| open.swap_remove(index)).map(|place| (place, onward(place)));
        reached = reached.filter(|&(_, time)| time < Time::UNLIMITED);
    }
    times.into_iter().map(|time| (time < Time::UNLIMITED).then_some(time)).collect()
}

/// The hard limit that is broken if it takes these times to get to the customer and back.
fn on_the_way(
    problem: &Problem,
    customer: &Customer,
    shift: &Shift,
    times: [Option<Time>; 2],
    by_others: bool,
) -> Option<Obstacle> {
    let [Some(there), Some(back)] = times else {
        let message =
            "there is no road there and back from the depot of any vehicle that could take it";
        return Some((Reason::Unreachable, 0, message.into()));
    };
    let (objective, hours, window) = (problem.objective(), shift.hours(), customer.window());
    let if_hard = |rule, amount| if rule == Rule::Hard { amount } else { Time::ZERO };
    let lateness = if customer.is_booked() { Rule::Hard } else { objective.lateness };
    let (arrival, rest) = (hours.from + there, customer.service() + back);
    let late = if_hard(lateness, arrival.above(window.to));
    let over = if_hard(objective.shift_overtime, (arrival.max(window.from) + rest).above(hours.to))
        .max(if_hard(objective.duration_overtime, (there + rest).above(shift.max_duration())));
    let (drives, serving) = match by_others {
        true => ("takes the quickest way, by other stops,", "even by the quickest way, serving it"),
        false => ("drives straight there", "serving it alone"),
    };
    if late > Time::ZERO {
        let message =
            format!("a vehicle that {drives} arrives {late} minutes after its window closes");
        return Some((Reason::Window, late.0, message));
    }
    (over > Time::ZERO).then(|| {
        let message = format!(
            "{serving} takes {over} minutes more than the shift or the maximum duration allows"
        );
        (Reason::Duration, over.0, message)
    })
}

/// Why no shift allows the customer.
fn no_shift(problem: &Problem, customer: &Customer) -> (Reason, String) {
    let (vehicles, requires) = (problem.vehicles(), customer.requires());
    let skilled = |&v: &usize| requires.iter().all(|skill| vehicles[v].skills.contains(skill));
    let named = |v: &usize| customer.vehicles.as_ref().is_none_or(|named| named.contains(v));
    let skills = match requires {
        [one] => format!("the skill {one}"),
        [one, two] => format!("both {one} and {two}"),
        all => {
            format!("all of {}", all.iter().map(Name::to_string).collect::<Vec<_>>().join(", "))
        }
    };
    let all = || 0..vehicles.len();
    let promised =
        customer.appointment.as_ref().and_then(|one| Some((one.vehicle.as_ref()?, one.day)));
    let message =
        if let Some((id, _)) = promised.filter(|(id, _)| problem.find_vehicle(id).is_none()) {
            format!("it was promised vehicle {id}, which is not in the fleet")
        } else if vehicles.is_empty() {
            "there are no vehicles".to_owned()
        } else if !all().any(|v| skilled(&v)) {
            format!("no vehicle has {skills}")
        } else if !all().any(|v| named(&v)) {
            "it allows no vehicle".to_owned()
        } else if !all().any(|v| named(&v) && skilled(&v)) {
            format!("none of the vehicles that it allows has {skills}")
        } else {
            let day = customer.appointment.as_ref().and_then(|one| one.day);
            return (
                Reason::Days,
                match (promised, day) {
                    (Some((id, _)), Some(day)) => {
                        format!("it was promised vehicle {id}, which does not work on {day}")
                    }
                    (_, Some(day)) => format!("no vehicle that may serve it works on {day}"),
                    _ => "no vehicle that may serve it works on any of its days".into(),
                },
            );
        };
    (Reason::Skills, message)
}
