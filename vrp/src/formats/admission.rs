//! The limits on a problem that comes as a request to the service. It may name no file and no server, and its
//! tasks and its expected memory are bounded.

use std::collections::HashSet;

use shakedown_framework::InputError;
use shakedown_framework::document::Path;

use super::problem_text::Flaw;
use crate::problem::{MAX_PRICED_LEGS, MAX_TABULATED, Tariff};
use crate::spec::{Elsewhere, ProblemSpec, Travel};

/// The bytes for each leg of a table, with its copies while it is built.
const LEG_BYTES: f64 = 20.0;
/// The bytes for each vehicle on each day.
const SHIFT_BYTES: f64 = 2000.0;
const TASK_BYTES: f64 = 8000.0;

/// The limits under which a request is read.
#[derive(Clone, Copy, Debug)]
pub struct Admission {
    /// The most customers, jobs and ends of shipments.
    pub max_tasks: usize,
    /// The most bytes that a problem may be expected to take.
    pub max_memory: usize,
    /// Whether it has to be VROOM's input. If not, it has to be a problem document.
    pub is_vroom: bool,
}

/// An estimate of a problem's size, made before any large table is allocated.
pub(super) struct Claim {
    tasks: usize,
    bytes: usize,
}

impl Admission {
    /// The file name of the error for a problem that is too large. The service picks its status by it.
    pub const TOO_LARGE: &str = "the size of the request";

    pub(super) fn admit(self, Claim { tasks, bytes }: Claim) -> Result<(), InputError> {
        let Self { max_tasks, max_memory, .. } = self;
        let cause = if tasks > max_tasks {
            format!("it has {tasks} tasks; the limit is {max_tasks} (--max-tasks)")
        } else if bytes > max_memory {
            let [own, most] = [bytes.div_ceil(1 << 20), max_memory >> 20];
            format!(
                "its places, profiles, vehicles and days would take about {own} MiB; the limit is {most} (--max-memory)"
            )
        } else {
            return Ok(());
        };
        Err(InputError::new(Self::TOO_LARGE, cause))
    }
}

impl Claim {
    pub(super) fn of_tables(tasks: usize, shifts: usize, places: usize, tables: usize) -> Self {
        let [task_count, shifts, places, tables] =
            [tasks, shifts, places, tables].map(|count| count as f64);
        let legs =
            tables * places * places + (shifts * places * places).min(MAX_PRICED_LEGS as f64);
        // Each shift also has bits that say which tasks it may serve.
        let bytes =
            LEG_BYTES * legs + shifts * (SHIFT_BYTES + task_count / 4.0) + task_count * TASK_BYTES;
        Self { tasks, bytes: bytes as usize }
    }

    /// The estimate for a problem document. Each of its `servers` will add a table.
    pub(super) fn of(spec: &ProblemSpec, servers: usize) -> Self {
        let depots = spec.depots.iter().map(|depot| depot.location);
        let all = depots.chain(spec.customers.iter().map(|customer| customer.location));
        let places = all.map(|at| at.key([true; 3])).collect::<HashSet<_>>().len();
        let has_tariff = |vehicle| Tariff::of(vehicle, spec.objective.distance_share).is_some();
        let roads = spec.vehicles.iter().map(|own| (own.profile.as_ref(), has_tariff(own)));
        let tables = roads.chain([(None, false)]).collect::<HashSet<_>>().len() + servers;
        let has_matrix = spec.all_travel().any(|travel| matches!(travel, Travel::Matrix { .. }));
        let places = if has_matrix || servers > 0 { places } else { places.min(MAX_TABULATED) };
        let days = spec.horizon().map_or(1, |days| days.len());
        Self::of_tables(spec.customers.len(), spec.vehicles.len() * days, places, tables)
    }
}

/// A flaw for each place at which a document names a file or a server.
pub(super) fn names_in(elsewhere: &Elsewhere) -> impl Iterator<Item = Flaw> {
    let files = elsewhere.files.iter().map(|(key, source)| {
        let path = source.profile.iter().fold(Path::root().key(key), |path, name| path.key(name));
        (path, "a request cannot name a file; give the values themselves".to_owned())
    });
    let servers = elsewhere.servers.iter().filter(|own| own.1.is_some()).map(|(profile, _)| {
        let cause =
            "a request cannot name a server; write {\"type\": \"osrm\"} alone for the operator's";
        (super::roads::travel_path(profile.as_ref()).key("url"), cause.to_owned())
    });
    files.chain(servers)
}
