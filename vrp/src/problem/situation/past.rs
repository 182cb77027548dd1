//! What a vehicle that is out has done, by the ids of the whole problem.

use crate::problem::{DepotId, Place, Roads, VehicleType};
use crate::route_rule::RuleCharges;
use crate::spec::Loads;
use crate::today::{Halt, HaltKind, Log, Today};
use crate::{CustomerId, Distance, Load, Problem, TakenBreak, Time};

pub(crate) struct Past {
    pub(crate) start: Time,
    pub(crate) passages: Vec<Passage>,
    pub(crate) breaks: Vec<TakenBreak>,
    /// The customers that it has served or is about to, each with the first reload since.
    pub(crate) stops: Vec<(CustomerId, Option<DepotId>)>,
    /// What was on board on leaving, and after each passage.
    pub(crate) loads: Vec<Vec<Load>>,
    pub(crate) aboard: Vec<CustomerId>,
    pub(crate) driving: Time,
    pub(crate) distance: Option<Distance>,
    /// Where and from when the vehicle can go on.
    pub(crate) place: Place,
    pub(crate) free: Time,
    /// See [`Log::reloads_next`].
    pub(crate) reloads_next: Option<bool>,
    /// Set if the vehicle need not drive any further unless stops are added: the time at which its route then ends.
    pub(crate) parked: Option<Time>,
    /// What the problem's rules say of the route if nothing is added.
    pub(crate) rules: RuleCharges,
}

/// A [`Halt`] by ids.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    pub(crate) errand: Errand,
    pub(crate) arrival: Time,
    pub(crate) start: Time,
    pub(crate) departure: Time,
}

/// A [`HaltKind`] with the id of its customer or depot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Errand {
    Visit(CustomerId),
    Failed(CustomerId),
    Reload(DepotId),
    Depot(DepotId),
}

impl Errand {
    /// `None` if the problem has no such customer or depot.
    pub(crate) fn of(whole: &Problem, halt: &Halt) -> Option<Self> {
        Some(match halt.kind {
            HaltKind::Visit => Self::Visit(whole.find_customer(&halt.at)??),
            HaltKind::Failed => Self::Failed(whole.find_customer(&halt.at)??),
            HaltKind::Reload => Self::Reload(whole.find_depot(&halt.at)?),
            HaltKind::Depot => Self::Depot(whole.find_depot(&halt.at)?),
        })
    }

    /// `None` for a depot that is no longer one of the vehicle's.
    pub(crate) fn place(self, whole: &Problem, vehicle: usize) -> Option<Place> {
        match self {
            Self::Visit(customer) | Self::Failed(customer) => Some(whole.site(customer).place),
            Self::Reload(depot) | Self::Depot(depot) => {
                let own = &whole.0.vehicle_types[vehicle];
                let reloads = own.reloading.iter().flat_map(|terms| terms.depots.iter().copied());
                let end = whole.end_depot(vehicle).map(|depot| (depot, own.end));
                reloads.chain(end).find(|own| own.0 == depot).map(|own| own.1)
            }
        }
    }
}

impl Passage {
    pub(crate) fn to_halt(self, whole: &Problem) -> Halt {
        let (customer, depot) = (
            |id| whole.customer(id).name().clone(),
            |id: DepotId| whole.depots()[id.0 as usize].id.clone(),
        );
        let (kind, at) = match self.errand {
            Errand::Visit(id) => (HaltKind::Visit, customer(id)),
            Errand::Failed(id) => (HaltKind::Failed, customer(id)),
            Errand::Reload(id) => (HaltKind::Reload, depot(id)),
            Errand::Depot(id) => (HaltKind::Depot, depot(id)),
        };
        Halt::new(kind, at, [self.arrival, self.start, self.departure])
    }
}

impl Problem {
    /// The depot at which a vehicle's routes end, unless they are open.
    pub(crate) fn end_depot(&self, vehicle: usize) -> Option<DepotId> {
        let own = Some(&self.vehicles()[vehicle]).filter(|own| !own.open_end)?;
        own.end.as_ref().or(own.start.as_ref()).map_or(Some(DepotId(0)), |id| self.find_depot(id))
    }
}

/// By route, what its vehicle has done, if it has left. The list is empty if none has.
pub(super) fn of_routes(whole: &Problem, today: &Today) -> Vec<Option<Box<Past>>> {
    let mut pasts = Vec::new();
    for log in &today.logs {
        let vehicle = whole.find_vehicle(&log.vehicle);
        if let Some(route) = vehicle.and_then(|vehicle| whole.find_route(today.day, vehicle)) {
            let shift = whole.shift(route);
            pasts.resize_with(whole.shifts().len(), || None);
            pasts[route.index()] =
                Some(Box::new(Past::new(whole, shift.vehicle, &shift.vehicle_type, log)));
        }
    }
    pasts
}

impl Past {
    fn new(whole: &Problem, vehicle: usize, terms: &VehicleType, log: &Log) -> Self {
        let amounts = |loads: &Loads| -> Vec<_> {
            whole.dimensions().iter().map(|name| loads.get(name).unwrap_or_default()).collect()
        };
        let mut past = Self {
            start: log.start,
            passages: Vec::new(),
            breaks: log.breaks.clone(),
            stops: Vec::new(),
            loads: vec![amounts(&log.load)],
            aboard: log.aboard.iter().filter_map(|name| whole.find_customer(name)?).collect(),
            driving: Time::ZERO,
            distance: Some(Distance::ZERO),
            place: terms.start,
            free: log.free,
            reloads_next: log.reloads_next,
            parked: None,
            rules: RuleCharges::default(),
        };
        for halt in &log.halts {
            let errand = Errand::of(whole, halt);
            let Some((errand, place)) =
                errand.zip(errand.and_then(|own| own.place(whole, vehicle)))
            else {
                continue;
            };
            let mut load = halt.load.as_ref().map_or_else(|| past.load().to_vec(), amounts);
            match (errand, past.stops.last_mut()) {
                (Errand::Visit(stop), _) => {
                    past.stops.push((stop, None));
                    let changes = load.iter_mut().zip(whole.load_change(stop));
                    changes.for_each(|(load, &change)| *load = (*load + change).max(Load::ZERO));
                }
                (Errand::Reload(depot), Some(last)) => last.1 = last.1.or(Some(depot)),
                _ => {}
            }
            let Halt { arrival, start, departure, .. } = *halt;
            past.passages.push(Passage { errand, arrival, start, departure });
            past.loads.push(load);
            past.drive_to(&terms.roads, place);
        }
        past.parked = match past.passages.last() {
            last if terms.end == Place::NOWHERE => {
                Some(last.map_or(past.start, |own| own.departure))
            }
            Some(&Passage { errand: Errand::Depot(_), arrival, .. }) if past.place == terms.end => {
                Some(arrival)
            }
            _ => None,
        };
        past
    }

    fn drive_to(&mut self, roads: &Roads, place: Place) {
        let from = std::mem::replace(&mut self.place, place);
        self.driving += roads.leg(from, place).road().unwrap_or_default().time();
        self.distance = self.distance.zip(roads.distance(from, place)).map(|(sum, leg)| sum + leg);
    }

    /// What is on board now.
    pub(crate) fn load(&self) -> &[Load] {
        &self.loads[self.loads.len() - 1]
    }

    /// Whether the vehicle is waiting at a depot by `now`.
    pub(crate) fn is_at_depot(&self, now: Time) -> bool {
        let last = self.passages.last();
        last.is_some_and(|last| matches!(last.errand, Errand::Depot(_)) && last.arrival <= now)
    }
}
