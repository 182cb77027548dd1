//! What a route has to do, in the form that the scheduler reads.

use std::ops::Range;

use crate::evaluation::{Stops, loads};
use crate::problem::{DepotId, Tier, VehicleType};
use crate::spec::Window;
use crate::{CustomerId, Time};

#[derive(Default)]
pub(super) struct Agenda {
    /// One for each stop and each reload, and a last one for the route's end.
    pub(super) tasks: Vec<Task>,
    windows: Vec<Window>,
    /// All driving and service.
    pub(super) work: Time,
    /// When the goods for the first trip can be loaded.
    pub(super) release: Time,
}

/// A drive and the visit or the reload at its end.
#[derive(Default)]
pub(super) struct Task {
    pub(super) drive: Time,
    /// With the setup, if that is needed here.
    pub(super) service: Time,
    windows: Range<usize>,
    pub(super) last_opening: Time,
    /// The last start that breaks no hard rule, here or, breaks aside, at a later stop.
    pub(super) deadline: Time,
    /// From this start on, no later stop has a window that is still to open.
    pub(super) unhindered: Time,
    /// The driving and service from the start of the visit to the route's end.
    pub(super) onward: Time,
    pub(super) is_booked: bool,
    /// The customer. For a reload it is the customer before it, or the one after it if the reload comes first.
    pub(super) customer: CustomerId,
    pub(super) reload: Option<DepotId>,
}

impl Agenda {
    pub(super) fn fill(
        &mut self,
        vehicle: &VehicleType,
        stops: Stops,
        mut drives: impl Iterator<Item = Time>,
    ) {
        let is_hard = stops.problem.strict_penalties().is_hard;
        self.tasks.clear();
        self.windows.clear();
        let (mut here, mut reload) = (vehicle.start, None);
        for trip in stops.trips(vehicle) {
            let release = loads::release(stops.problem, trip.stops);
            match reload.zip(vehicle.reloading.as_ref()) {
                None => self.release = release,
                Some(((depot, place), terms)) => {
                    self.windows.push(Window { from: release, to: Time::UNLIMITED });
                    self.tasks.push(Task {
                        drive: drives.next().unwrap_or_default(),
                        service: terms.time,
                        windows: self.windows.len() - 1..self.windows.len(),
                        last_opening: release,
                        deadline: Time::UNLIMITED,
                        customer: self.tasks.last().map_or(trip.stops[0], |last| last.customer),
                        reload: Some(depot),
                        ..Task::default()
                    });
                    here = place;
                }
            }
            let sites = Stops { customers: trip.stops, ..stops }.sites();
            for ((site, &customer), drive) in sites.zip(trip.stops).zip(&mut drives) {
                let (first, mut closes) = (self.windows.len(), site.window.to);
                if site.has_windows {
                    self.windows
                        .extend(stops.problem.customer(customer).windows(vehicle.day as usize));
                    closes = self.windows[first..]
                        .iter()
                        .map(|window| window.to)
                        .max()
                        .unwrap_or(closes);
                }
                // A plan from a file may have a customer on a day without a window.
                self.windows.extend((self.windows.len() == first).then_some(site.window));
                let (setup, is_booked) = (
                    if site.place == here { 0 } else { site.shared_setup },
                    site.tier == Tier::Booked,
                );
                self.tasks.push(Task {
                    drive,
                    service: site.service + Time(setup.into()),
                    windows: first..self.windows.len(),
                    last_opening: self.windows[self.windows.len() - 1].from,
                    deadline: if is_hard.lateness || is_booked { closes } else { Time::UNLIMITED },
                    is_booked,
                    customer,
                    ..Task::default()
                });
                here = site.place;
            }
            reload = trip.reload;
        }
        self.tasks.push(Task {
            drive: drives.next().unwrap_or_default(),
            deadline: if is_hard.shift_overtime { vehicle.hours.to } else { Time::UNLIMITED },
            ..Task::default()
        });
        // Going backwards, these are the next task's `deadline` and `unhindered`, less the drive to it.
        let (mut deadline, mut unhindered) = (Time::UNLIMITED, Time::ZERO);
        self.work = Time::ZERO;
        for task in self.tasks.iter_mut().rev() {
            (task.deadline, task.unhindered) =
                (task.deadline.min(deadline - task.service), unhindered - task.service);
            (deadline, unhindered) =
                (task.deadline - task.drive, task.unhindered.max(task.last_opening) - task.drive);
            task.onward = self.work + task.service;
            self.work = task.onward + task.drive;
        }
    }

    /// The latest time at which a window opens at any stop that has several, or zero if none has.
    pub(super) fn last_second_chance(&self) -> Time {
        let several = self.tasks.iter().filter(|task| task.windows.len() > 1);
        several.map(|task| task.last_opening).max().unwrap_or_default()
    }

    /// The task's windows, in the order in which they open.
    #[inline(always)]
    pub(super) fn windows(&self, task: &Task) -> &[Window] {
        &self.windows[task.windows.clone()]
    }
}
