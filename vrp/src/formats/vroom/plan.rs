//! Reads the routes of VROOM's output, or the `steps` of its input, as a plan.

use serde::Deserialize;
use shakedown_framework::InputError;
use shakedown_framework::document::{Document, Path};

use super::input::Kind;
use super::model::{VehicleNames, task_name};
use super::{recognises, top_keys};
use crate::Itinerary;
use crate::report::Tour;
use crate::spec::Name;

#[derive(Deserialize)]
struct Routes {
    #[serde(alias = "vehicles")]
    routes: Vec<Route>,
}

#[derive(Deserialize)]
struct Route {
    #[serde(alias = "id")]
    vehicle: u64,
    /// Our own output has it where the id is that of an earlier vehicle too.
    vehicle_name: Option<Name>,
    steps: Option<Vec<Step>>,
}

#[derive(Deserialize)]
struct Step {
    r#type: Kind,
    id: Option<u64>,
}

/// `None` if the text is not in VROOM's format.
pub(in crate::formats) fn read(name: &str, text: &str) -> Option<Result<Itinerary, InputError>> {
    let is_output = text.contains("\"steps\"") || text.contains("\"unassigned\"");
    let is_output = is_output
        && top_keys(text)
            .is_some_and(|keys| keys.contains_key("code") && keys.contains_key("summary"));
    let (document, list) =
        (Document::detect(name, text), if is_output { "routes" } else { "vehicles" });
    (is_output || recognises(text)).then(|| {
        let (Routes { routes }, mut names, mut tours) =
            (document.read()?, VehicleNames::default(), Vec::new());
        for (index, Route { vehicle, vehicle_name, steps }) in routes.into_iter().enumerate() {
            let tasks =
                steps.into_iter().flatten().enumerate().filter(|own| own.1.r#type.is_task());
            let stops = tasks.map(|(at, step)| {
                let path = || Path::root().key(list).index(index).key("steps").index(at);
                let id = step.id.ok_or_else(|| document.error(&path(), "missing key `id`"))?;
                Ok(task_name(step.r#type, id))
            });
            tours.push(Tour::new(
                None,
                vehicle_name.unwrap_or_else(|| names.next(vehicle)),
                stops.collect::<Result<Vec<_>, InputError>>()?,
            ));
        }
        Ok(Itinerary::new(tours.into_iter().filter(|tour| !tour.stops.is_empty())))
    })
}
