//! Gets the tables of an input without matrices from road servers.

use shakedown_framework::document::{Path, Segment, quoted};

use super::check::Checked;
use super::model::{Model, Table};
use crate::InvalidProblem;
use crate::formats::problem_text::Flaw;
use crate::formats::roads::{self, Filled, RoadServers, Server, Watch};
use crate::spec::{Customer, Depot, Location, Matrix, ProblemSpec, Travel};

/// The server of each profile, if the input needs any.
pub(super) fn servers(checked: &Checked, all: &RoadServers) -> Result<Vec<Server>, Flaw> {
    let model = &checked.model;
    let geometry = Path::root().key("options").key("g");
    if checked.has_matrices() && !model.options.g {
        return Ok(Vec::new());
    } else if model.places.iter().any(|spot| spot.degrees.is_none()) {
        return Err((
            geometry,
            "a route's geometry needs the coordinates of every location".into(),
        ));
    }
    let server = |(number, name): (usize, &String)| {
        let lack = format!("no road server is set up for the profile {}", quoted(name));
        let first = model.vehicles.iter().position(|one| one.profile == number).unwrap_or_default();
        let settings = all.of(Some(name)).ok_or_else(|| match checked.has_matrices() {
            true => (
                geometry.clone(),
                format!("{lack}, which a route's geometry needs; `--road-server` names one"),
            ),
            false => {
                let cause =
                    format!("{lack}; give `matrices`, or start Shakedown with `--road-server`");
                (Path::root().key("vehicles").index(first), cause)
            }
        })?;
        Ok(Server { profile: model.profile_name(number), settings, cache: None })
    };
    model.profiles.iter().map(|own| &own.name).enumerate().map(server).collect()
}

/// The paths of its flaws and doubts are those of the input, or of a server's `url`.
pub(super) fn fetch(
    checked: &mut Checked,
    servers: &[Server],
    watch: Watch,
) -> Result<Filled, InvalidProblem> {
    let Checked { model, place_paths, .. } = checked;
    let mut spec = bare_problem(model, place_paths);
    let in_input = |flaws: Vec<Flaw>| -> Vec<Flaw> {
        let own = |(path, cause): Flaw| match path.segments() {
            [Segment::Key(_), Segment::Index(place), ..] => (place_paths[*place].clone(), cause),
            _ => (path, cause),
        };
        // A place has its flaws as a depot and again as a customer.
        let mut seen = std::collections::HashSet::new();
        flaws.into_iter().map(own).filter(|flaw| seen.insert(flaw.clone())).collect()
    };
    let filled = roads::fill_in(&mut spec, servers, watch)
        .map_err(|invalid| InvalidProblem(in_input(invalid.0)))?;
    let rows: Vec<_> = spec.customers.iter().filter_map(|one| one.location.index).collect();
    let table = |matrix: &Matrix, unit: f64| {
        let whole = |value: f64| (value * unit).round() as u32;
        Table::from_fn(rows.len(), |from, to| {
            matrix.get(rows[from], rows[to]).map_or(u32::MAX, whole)
        })
    };
    for (profile, server) in model.profiles.iter_mut().zip(servers) {
        let travel = server.profile.as_ref().map_or(&spec.travel, |name| &spec.profiles[name]);
        if let Travel::Matrix { durations, distances } = travel {
            (profile.durations, profile.distances) =
                (table(durations, 60.0), distances.as_ref().map(|all| table(all, 1000.0)));
        }
    }
    Ok(Filled { doubts: in_input(filled.doubts), ..filled })
}

/// A problem with a depot and a customer at each place, so that either list has it at the place's number.
fn bare_problem(model: &Model, paths: &[Path]) -> ProblemSpec {
    let mut spec = ProblemSpec::new(Travel::Haversine(Default::default()));
    for (spot, path) in model.places.iter().zip(paths) {
        let [lon, lat] = spot.degrees.unwrap_or_default();
        spec.depots.push(Depot::new(path.to_string(), Location::lat_lon(lat, lon)));
        spec.customers.push(Customer::new(path.to_string(), Location::lat_lon(lat, lon)));
    }
    spec
}
