//! Checks jobs and shipments.

use shakedown_framework::document::Path;

use super::Checker;
use crate::formats::vroom::input::{self, Kind};
use crate::formats::vroom::model::{Spot, Task, Work};
use crate::limits;

impl Checker {
    fn priority(&mut self, path: &Path, given: Option<u32>) -> u32 {
        self.refuse_if(
            given > Some(limits::PRIORITY),
            path,
            "priority",
            "expected a number from 0 to 100",
        );
        given.unwrap_or_default()
    }

    /// Checks what jobs and the ends of shipments share. The caller fills in the amounts, skills and priority.
    fn task(&mut self, path: &Path, kind: Kind, given: input::Task) -> Task {
        let next = self.task_numbers.len();
        let is_second = self.task_numbers.insert((kind, given.id), next).is_some();
        let cause = format_args!("{} is also the id of an earlier {}", given.id, kind.word());
        self.refuse_if(is_second, path, "id", cause);
        let spot = self.spot(path, "location", given.location, given.location_index);
        self.refuse_if(
            spot.is_none(),
            path,
            "location",
            "a task needs a `location` or a `location_index`",
        );
        let usual = Work {
            setup: self.seconds(path, "setup", given.setup),
            service: self.seconds(path, "service", given.service),
        };
        let [setups, services] =
            [given.setup_per_type, given.service_per_type].map(Option::unwrap_or_default);
        let mut by_type = Vec::new();
        for name in setups.keys().chain(services.keys().filter(|name| !setups.contains_key(*name)))
        {
            let Some(&type_number) = self.type_numbers.get(name) else { continue };
            let work = Work {
                setup: self.seconds(
                    path,
                    "setup_per_type",
                    setups.get(name).copied().or(given.setup),
                ),
                service: self.seconds(
                    path,
                    "service_per_type",
                    services.get(name).copied().or(given.service),
                ),
            };
            by_type.push((type_number, work));
        }
        by_type.sort_by_key(|own| own.0);
        Task {
            kind,
            id: given.id,
            description: given.description,
            spot: spot.unwrap_or(Spot { place: 0, index: None, degrees: None }),
            windows: self.windows(path, given.time_windows),
            usual,
            by_type,
            delivery: vec![0; self.dimensions],
            pickup: vec![0; self.dimensions],
            skills: Vec::new(),
            priority: 0,
        }
    }

    pub(super) fn job(&mut self, path: &Path, mut given: input::Task) -> Task {
        let delivery = match given.delivery.is_none() && given.pickup.is_none() {
            true => self.amounts(path, "amount", given.amount.take()),
            false => self.amounts(path, "delivery", given.delivery.take()),
        };
        Task {
            delivery,
            pickup: self.amounts(path, "pickup", given.pickup.take()),
            skills: given.skills.take().unwrap_or_default(),
            priority: self.priority(path, given.priority),
            ..self.task(path, Kind::Job, given)
        }
    }

    pub(super) fn shipment(&mut self, path: &Path, given: input::Shipment) -> [Task; 2] {
        let amount = self.amounts(path, "amount", given.amount);
        let (skills, priority) =
            (given.skills.unwrap_or_default(), self.priority(path, given.priority));
        let ends = [(Kind::Pickup, given.pickup), (Kind::Delivery, given.delivery)];
        let [pickup, delivery] = ends.map(|(kind, end)| {
            let path = path.key(kind.word());
            let lists = [("delivery", &end.delivery), ("pickup", &end.pickup), ("amount", &end.amount), ("skills", &end.skills)];
            let keys = lists.map(|(key, list)| (key, list.is_some()));
            for (key, is_given) in keys.into_iter().chain([("priority", end.priority.is_some())]) {
                self.refuse_if(is_given, &path, key, "an end of a shipment does not take it; the shipment has `amount`, `skills` and `priority`");
            }
            Task { skills: skills.clone(), priority, ..self.task(&path, kind, end) }
        });
        [Task { pickup: amount.clone(), ..pickup }, Task { delivery: amount, ..delivery }]
    }
}
