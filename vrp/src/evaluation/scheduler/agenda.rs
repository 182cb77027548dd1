//! What a route has to do, in the form that the scheduler reads.

use std::ops::Range;

use crate::Time;
use crate::evaluation::Stops;
use crate::problem::{Tier, VehicleType};
use crate::spec::Window;

#[derive(Default)]
pub(super) struct Agenda {
    /// One for each stop, and a last one for the route's end.
    pub(super) tasks: Vec<Task>,
    windows: Vec<Window>,
    /// All driving and service.
    pub(super) work: Time,
}

/// A drive and the visit at its end.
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
}

impl Agenda {
    pub(super) fn fill(
        &mut self,
        vehicle: &VehicleType,
        stops: Stops,
        mut drives: impl Iterator<Item = Time>,
    ) {
        let (problem, mut here) = (stops.problem, vehicle.start);
        let is_hard = problem.strict_penalties().is_hard;
        self.tasks.clear();
        self.windows.clear();
        for ((site, &customer), drive) in stops.sites().zip(stops.customers).zip(&mut drives) {
            let (first, mut closes) = (self.windows.len(), site.window.to);
            if site.has_windows {
                self.windows.extend(problem.customer(customer).windows(vehicle.day as usize));
                closes =
                    self.windows[first..].iter().map(|window| window.to).max().unwrap_or(closes);
            }
            // A plan from a file may have a customer on a day without a window.
            self.windows.extend((self.windows.len() == first).then_some(site.window));
            let (setup, is_booked) =
                (if site.place == here { 0 } else { site.shared_setup }, site.tier == Tier::Booked);
            self.tasks.push(Task {
                drive,
                service: site.service + Time(setup.into()),
                windows: first..self.windows.len(),
                last_opening: self.windows[self.windows.len() - 1].from,
                deadline: if is_hard.lateness || is_booked { closes } else { Time::UNLIMITED },
                unhindered: Time::ZERO,
                onward: Time::ZERO,
                is_booked,
            });
            here = site.place;
        }
        self.tasks.push(Task {
            drive: drives.next().unwrap_or_default(),
            service: Time::ZERO,
            windows: 0..0,
            last_opening: Time::ZERO,
            deadline: if is_hard.shift_overtime { vehicle.hours.to } else { Time::UNLIMITED },
            unhindered: Time::ZERO,
            onward: Time::ZERO,
            is_booked: false,
        });
        // The times at which the vehicle would have to leave the task before.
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

    /// The last opening of a stop with several windows, or zero.
    pub(super) fn last_second_chance(&self) -> Time {
        let several = self.tasks.iter().filter(|task| task.windows.len() > 1);
        several.map(|task| task.last_opening).max().unwrap_or_default()
    }

    /// In the order of their openings.
    #[inline(always)]
    pub(super) fn windows(&self, task: &Task) -> &[Window] {
        &self.windows[task.windows.clone()]
    }
}
