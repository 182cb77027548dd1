//! Checks vehicles, with their breaks and their steps.

use shakedown_framework::document::Path;

use super::{Checker, PLAN_MODE, ticks};
use crate::formats::vroom::input::{self, Kind, Matrices};
use crate::formats::vroom::model::{Break, Model, NEVER, SECOND, Ticks, Vehicle};
use crate::formats::vroom::timing::Route;
use crate::limits;

impl Checker {
    pub(super) fn vehicle(
        &mut self,
        path: &Path,
        given: input::Vehicle,
        profile: usize,
        matrices: Option<&Matrices>,
    ) -> Vehicle {
        let start = self.spot(path, "start", given.start, given.start_index);
        let end = self.spot(path, "end", given.end, given.end_index);
        self.refuse_if(start.or(end).is_none(), path, "start", "a vehicle needs a start or an end");
        let capacity = self.amounts(path, "capacity", Some(given.capacity.unwrap_or_default()));
        let shift = given.time_window.map_or([0, NEVER], |span| span.0.map(ticks));
        self.refuse_if(shift[1] < shift[0], path, "time_window", "it ends before it starts");
        let speed_factor = given.speed_factor.unwrap_or(1.0);
        self.refuse_if(
            !(0.01..=5.0).contains(&speed_factor),
            path,
            "speed_factor",
            "expected a number from 0.01 to 5",
        );

        let (costs, costs_path) = (given.costs.unwrap_or_default(), path.key("costs"));
        let has_costs = matrices.is_some_and(|own| own.costs.is_some());
        let lacks_distances = matrices.is_some_and(|own| own.distances.is_none());
        let cause = "it needs `distances` in the matrices of the vehicle's profile";
        self.refuse_if(
            lacks_distances && given.max_distance.is_some(),
            path,
            "max_distance",
            cause,
        );
        self.refuse_if(lacks_distances && costs.per_km > 0, &costs_path, "per_km", cause);
        self.refuse_if(
            has_costs && costs.per_hour != 3600,
            &costs_path,
            "per_hour",
            "it has to stay 3600 beside a matrix of `costs`",
        );

        let breaks = self.breaks(path, given.breaks.unwrap_or_default(), &capacity);
        Vehicle {
            id: given.id,
            name: self.names.next(given.id),
            description: given.description,
            profile,
            type_number: given.r#type.map_or(0, |name| self.type_numbers[&name]),
            start,
            end,
            capacity,
            skills: given.skills.unwrap_or_default(),
            shift,
            pace: (1.0 / speed_factor * SECOND as f64).round() as Ticks,
            max_tasks: given.max_tasks,
            max_travel_time: given.max_travel_time,
            max_distance: given.max_distance,
            costs,
            steps: self.steps(&path.key("steps"), given.steps.unwrap_or_default(), &breaks),
            breaks,
        }
    }

    fn breaks(&mut self, path: &Path, given: Vec<input::Break>, capacity: &[i64]) -> Vec<Break> {
        self.at_most(path, "breaks", given.len(), limits::BREAKS);
        let mut breaks = Vec::<Break>::new();
        for (index, one) in given.into_iter().take(limits::BREAKS).enumerate() {
            let (path, id) = (path.key("breaks").index(index), one.id);
            let is_second = breaks.iter().any(|other| other.id == id);
            self.refuse_if(
                is_second,
                &path,
                "id",
                format_args!("{id} is also the id of an earlier break"),
            );
            let max_load = one.max_load.map(|most| self.amounts(&path, "max_load", Some(most)));
            breaks.push(Break {
                id,
                description: one.description,
                windows: self.windows(&path, one.time_windows),
                service: self.seconds(&path, "service", one.service),
                max_load: max_load.filter(|most| most.iter().zip(capacity).any(|(a, b)| a < b)),
            });
        }
        breaks.sort_by_key(|one| one.windows.first().copied());
        breaks
    }

    fn steps(&mut self, path: &Path, given: Vec<input::Step>, breaks: &[Break]) -> Vec<usize> {
        let mut tasks = Vec::new();
        for (index, step) in given.into_iter().enumerate() {
            let (path, kind, id, word) =
                (path.index(index), step.r#type, step.id, step.r#type.word());
            for (key, time) in [
                ("service_at", step.service_at),
                ("service_after", step.service_after),
                ("service_before", step.service_before),
            ] {
                self.refuse_if(time.is_some(), &path, key, PLAN_MODE);
            }
            let Some(id) = id.filter(|_| !matches!(kind, Kind::Start | Kind::End)) else {
                self.refuse_if(
                    kind.is_task() || kind == Kind::Break,
                    &path,
                    "type",
                    format_args!("a {word} needs an `id`"),
                );
                continue;
            };
            let task = self.task_numbers.get(&(kind, id)).copied();
            let is_break = kind == Kind::Break && breaks.iter().any(|one| one.id == id);
            self.refuse_if(
                task.is_none() && !is_break,
                &path,
                "id",
                format_args!("there is no {word} {id}"),
            );
            let is_second = task.is_some_and(|task| !self.stepped.insert(task));
            self.refuse_if(
                is_second,
                &path,
                "id",
                format_args!("{word} {id} is also an earlier step"),
            );
            tasks.extend(task);
        }
        tasks
    }

    pub(super) fn room_for_breaks(&mut self, model: &Model) {
        for (index, vehicle) in model.vehicles.iter().enumerate() {
            let is_short = Route { model, vehicle, tasks: &[] }.lateness() > 0;
            let cause = "they cannot all be taken within the `time_window`, in the order of their first windows";
            self.refuse_if(is_short, &Path::root().key("vehicles").index(index), "breaks", cause);
        }
    }
}
