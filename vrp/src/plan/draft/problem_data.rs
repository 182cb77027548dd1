//! A problem and its penalties in the form that drafts read.

use fearless_simd::Level;

use super::block::{FAR, Node};
use super::lunch::Lunch;
use super::rule_savings::RuleSavings;
use crate::evaluation::{Amounts, Evaluator, Penalties, PenaltyTable};
use crate::problem::{Chords, DepotId, Geometry, Place, Roads, Source, VehicleType};
use crate::spec::Window;
use crate::{Problem, RouteId, Time};

/// Times up to this far from the origin, in thousandths, add up without rounding.
pub(super) const PRECISE_TIME: i64 = 1 << 22;

pub(super) struct ProblemData {
    pub(super) problem: Problem,
    /// The vector instructions to use.
    pub(super) level: Level,
    /// The time that a draft counts as zero, which keeps its times small enough for `f32`.
    pub(super) origin: Time,
    /// By customer.
    pub(super) nodes: Vec<Node>,
    /// By vehicle type.
    shifts: Vec<ShiftData>,
    /// How to compute the common legs from coordinates, or `None` if they are to be read from the table.
    pub(super) chords: Option<Chords>,
    /// Whether any vehicle has wages or may need the scheduler, or loads change on the way.
    pub(super) has_working_day: bool,
    /// Whether any customer needs the scheduler.
    pub(super) has_scheduled_stops: bool,
    /// Whether `has_working_day` is set, or any window, shift or maximum duration sets a limit. If not, drafts
    /// skip all timing.
    pub(super) is_timed: bool,
    /// Whether it is timed, and every window and shift opens near enough to the origin for waiting to be exact.
    pub(super) has_exact_times: bool,
    pub(super) rule_savings: RuleSavings,
    /// The plan's reloads, which stay with their customers.
    pub(super) reloads: Vec<Option<DepotId>>,
    pub(super) penalties: PenaltyTable,
    pub(super) strict_rates: Rates,
    common_rates: Rates,
    /// The rates of the routes that have their own penalties, in the order of [`PenaltyTable::own`].
    own_rates: Vec<Rates>,
}

/// A vehicle type's depots, limits and costs.
pub(super) struct ShiftData {
    pub(super) depots: [Node; 2],
    pub(super) closes: f32,
    pub(super) max_duration: f32,
    pub(super) wage: f32,
    pub(super) lunch: Option<Lunch>,
    /// How to compute this vehicle's legs from coordinates, if its roads use the same coordinates as the nodes.
    pub(super) chords: Option<Chords>,
}

/// The rates of [`Penalties`] as `f32`, for the estimates.
pub(super) struct Rates {
    pub(super) time: Amounts<f32>,
    /// The penalty per unit of excess load in the first dimension.
    pub(super) load: f32,
}

impl Rates {
    fn of(penalties: &Penalties) -> Self {
        Self {
            time: penalties.time.map(|rate| rate.estimate()),
            load: penalties.capacity[0].estimate(),
        }
    }
}

impl ProblemData {
    pub(super) fn new(problem: &Problem, penalties: &PenaltyTable, level: Level) -> Self {
        let (chords, origin) = (geometry(problem.roads()).map(Geometry::chords), origin(problem));
        let common = geometry(problem.roads());
        let node = |customer: u32, place: Place, [opens, closes]: [f32; 2], service: Time| {
            let point = common.map_or([0.0; 3], |common| common.short_point(place));
            let [x, y, z] = if place == Place::NOWHERE { [FAR, 0.0, 0.0] } else { point };
            [
                f32::from_bits(customer),
                f32::from_bits(place.0),
                x,
                y,
                z,
                opens,
                closes,
                service.0 as f32,
            ]
        };
        let shift = |vehicle: &VehicleType| ShiftData {
            depots: [
                node(0, vehicle.start, [clock(origin, vehicle.hours)[0], FAR], Time::ZERO),
                node(0, vehicle.end, [-FAR, FAR], Time::ZERO),
            ],
            closes: clock(origin, vehicle.hours)[1],
            max_duration: vehicle.max_duration.0 as f32,
            lunch: vehicle.lunch.map(|own| Lunch {
                window: clock(origin, own.window),
                duration: own.duration.0 as f32,
            }),
            wage: vehicle.wage.estimate(),
            chords: geometry(&vehicle.roads)
                .filter(|own| common.is_some_and(|common| common.has_points_of(own)))
                .map(Geometry::chords),
        };
        let (sites, vehicle) =
            (problem.sites(), || problem.shift_of_each_type().map(|shift| &shift.vehicle_type));
        let nodes = sites.iter().enumerate().map(|(index, site)| {
            node(index as u32, site.place, clock(origin, site.window), site.service)
        });
        let (has_working_day, is_timed) = (problem.has_working_day(), problem.is_timed());
        let openings = vehicle().map(|vehicle| vehicle.hours.from);
        let mut openings = openings.chain(sites.iter().map(|site| site.window.from));
        let mut data = Self {
            problem: problem.clone(),
            level,
            origin,
            nodes: nodes.collect(),
            shifts: vehicle().map(shift).collect(),
            chords,
            has_working_day,
            has_scheduled_stops: sites.iter().any(|site| site.needs_scheduler()),
            strict_rates: Rates::of(problem.strict_penalties()),
            is_timed,
            has_exact_times: is_timed
                && openings.all(|time| (time - origin).0.abs() < PRECISE_TIME),
            penalties: PenaltyTable::new(penalties.common),
            common_rates: Rates::of(&penalties.common),
            own_rates: Vec::new(),
            rule_savings: RuleSavings::UNKNOWN,
            reloads: Vec::new(),
        };
        data.set_penalties(penalties);
        data
    }

    pub(super) fn set_penalties(&mut self, penalties: &PenaltyTable) {
        self.penalties.copy_from(penalties);
        self.common_rates = Rates::of(&penalties.common);
        self.own_rates.clear();
        self.own_rates.extend(penalties.own().map(Rates::of));
    }

    #[inline(always)]
    pub(super) fn shift(&self, route: RouteId) -> &ShiftData {
        &self.shifts[self.problem.shift(route).type_index as usize]
    }

    #[inline(always)]
    pub(super) fn evaluator(&self, route: RouteId) -> Evaluator<'_> {
        Evaluator::new(&self.problem, route, self.penalties.on(route)).with_reloads(&self.reloads)
    }

    #[inline(always)]
    pub(super) fn rates(&self, route: RouteId) -> &Rates {
        self.own_rates.get(self.penalties.slot(route)).unwrap_or(&self.common_rates)
    }
}

fn geometry(roads: &Roads) -> Option<&Geometry> {
    if let Source::Geometry(geometry) = &roads.source { Some(geometry) } else { None }
}

/// The median of the times that the problem names. Counting from there keeps large times, such as seconds
/// since 1970, exact in `f32`, and a few outliers do not move it.
fn origin(problem: &Problem) -> Time {
    let windows = problem.sites().iter().map(|site| site.window);
    let windows = windows.chain(problem.shift_of_each_type().map(|shift| shift.hours()));
    let times = windows.flat_map(|window| [window.from, window.to]);
    let mut times: Vec<_> =
        times.filter(|&time| Time::ZERO < time && time < Time::UNLIMITED).collect();
    let middle = times.len() / 2;
    if times.is_empty() { Time::ZERO } else { *times.select_nth_unstable(middle).1 }
}

/// A window relative to `origin`, in `f32`. An end that is too far from the origin to be precise is moved
/// outwards by more than the rounding error, so that the draft rules out nothing that the plan allows.
pub(super) fn clock(origin: Time, window: Window) -> [f32; 2] {
    const PRECISE: f32 = (1u64 << 30) as f32;
    [(window.from, -8.0), (window.to, 8.0)].map(|(time, steps)| {
        let time = (time - origin).0 as f32;
        if time.abs() < PRECISE { time } else { time + steps * f32::EPSILON * time.abs() }
    })
}
