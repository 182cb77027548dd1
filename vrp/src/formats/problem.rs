//! Reads a problem, with the files that it names.

use std::path::{Path, PathBuf};

use shakedown_framework::document::{MAX_MISTAKES, to_yaml};
use shakedown_framework::{InputError, ValueError};

use super::admission::Claim;
use super::problem_text::{Opened, ProblemText};
use super::reading::{Reading, is_same_file};
use super::roads::{self, Fetched, RoadShapes, Server, Watch};
use super::spreadsheet::{self, File, Style};
use super::text::{read_noting, read_text};
use super::{
    AppointmentsFile, InMemory, SpreadsheetColumns, Vroom, carry_over, plain, plan, promises,
    suspicions,
};
use crate::horizon::Status;
use crate::spec::{Date, Moment, Name, ProblemSpec, Rounding, Source, Travel};
use crate::{Itinerary, Problem, Report, Time};

/// How to read a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How to round legs that are worked out from coordinates. By default a TSP file, or a CVRP file with
    /// whole coordinates, is rounded to whole numbers, and any other as it says or to 0.001.
    pub round: Option<Rounding>,
    /// Sets the objective's `fewest_vehicles`, which no benchmark file does.
    pub fewest_vehicles: bool,
    /// The first day of the horizon. See [`ProblemSpec::start_on`].
    pub from: Option<Date>,
    /// The present moment. It has to be within the horizon, which then starts on that day.
    pub now: Option<Moment>,
    /// Sets the objective's `margin`.
    pub margin: Option<Time>,
    /// An [`AppointmentsFile`], whose rows replace the document's appointments for their customers.
    pub appointments: Option<PathBuf>,
    /// The last plan. With it, an appointment may name an order or a vehicle that is gone, and an order may
    /// name a vehicle that only that plan has. Without `from`, the horizon starts no earlier than the plan's.
    pub last: Option<Itinerary>,
}

impl ReadOptions {
    fn set_objective_and_rounding(&self, spec: &mut ProblemSpec) {
        spec.objective.fewest_vehicles |= self.fewest_vehicles;
        spec.objective.margin = self.margin.unwrap_or(spec.objective.margin);
        let Some(round) = self.round else { return };
        spec.has_sol_in_thousandths &= round == Rounding::Exact;
        for travel in spec.all_travel_mut() {
            if let Travel::Euclidean(lines) | Travel::Haversine(lines) = travel {
                lines.round = round;
            }
        }
    }
}

/// A problem that has been read and checked.
///
/// ```
/// use shakedown_vrp::formats::{ProblemFile, ReadOptions};
/// use shakedown_vrp::{Itinerary, Report};
///
/// let text = "
/// travel: {type: euclidean}
/// depots: [{id: store, location: {x: 0, y: 0}}]
/// vehicles: [{id: van}]
/// customers: [{id: sofa, location: {x: 3, y: 4}}]";
/// let problem = ProblemFile::parse("shop.yaml", text, &ReadOptions::default())?.problem;
/// let report = Report::check(&problem, &Itinerary::parse("plan.sol", "Route #1: sofa", &problem)?);
/// assert_eq!(report.cost.total.get(), 10.0);
/// assert!(report.to_csv(&problem).contains("van,1,sofa,00:05"));
/// # Ok::<(), shakedown_framework::InputError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProblemFile {
    /// As it was written, with the options applied and the files that it names read in.
    pub spec: ProblemSpec,
    /// As the search takes it.
    pub problem: Problem,
    /// Whether it came from a benchmark format, whose units are its own.
    pub is_benchmark: bool,
    /// What was passed over or looked like a slip.
    pub warnings: Vec<InputError>,
    /// The files of vehicles, customers and travel that it names, and its caches of roads.
    pub included: Vec<PathBuf>,
    /// The file of appointments that it names, which need not exist yet.
    pub appointments: Option<PathBuf>,
    /// Which column was read as what, for each spreadsheet.
    #[doc(hidden)]
    pub spreadsheets: Vec<SpreadsheetColumns>,
    /// How the problem says to read its file of appointments.
    appointments_source: Source,
    /// The delimiter and the decimal mark of the orders' spreadsheet.
    style: Style,
    servers: Vec<Server>,
    fetched: Vec<Fetched>,
    vroom: Option<Vroom>,
}

impl ProblemFile {
    /// Reads a JSON or YAML problem document, VROOM's input, or a file in one of the benchmark formats.
    ///
    /// If its travel names the `url` of a road server, that is asked for the legs that are in no cache.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, InputError> {
        Self::read_with(path.as_ref(), None, options, InMemory::default(), &mut |_| {})
    }

    /// Like [`read`](Self::read), from text. Errors call it `name`, and the files that it names are
    /// looked for as if that were its path. To read no file and ask no server, deserialize a [`ProblemSpec`].
    pub fn parse(name: &str, text: &str, options: &ReadOptions) -> Result<Self, InputError> {
        Self::from_text(&ProblemText::new(name, text), options, InMemory::default(), &mut |_| {})
    }

    /// Like [`read`](Self::read). If `text` is given, it replaces the file's content. `watch` is called before
    /// each request to a road server.
    #[doc(hidden)]
    pub fn read_with(
        path: &Path,
        text: Option<String>,
        options: &ReadOptions,
        in_memory: InMemory,
        watch: Watch,
    ) -> Result<Self, InputError> {
        let (name, mut warnings) = (path.display().to_string(), Vec::new());
        let text = text.map_or_else(|| read_noting(path, &mut warnings), Ok)?;
        let mut file = Self::from_text(&ProblemText::new(&name, &text), options, in_memory, watch)?;
        file.warnings.splice(..0, warnings);
        Ok(file)
    }

    /// The file of appointments that the problem at `path` names. Nothing else is read or asked.
    #[doc(hidden)]
    pub fn appointments_named_by(path: &Path) -> Result<Option<PathBuf>, InputError> {
        let (name, text) = (path.display().to_string(), read_text(path)?);
        ProblemText::new(&name, &text).appointments()
    }

    fn from_text(
        text: &ProblemText,
        options: &ReadOptions,
        mut in_memory: InMemory,
        watch: Watch,
    ) -> Result<Self, InputError> {
        let Opened { mut reading, parts, appointments: named, servers, mut doubts, vroom } =
            text.open(&in_memory, watch)?;
        let (vroom, fetched) = vroom.unzip();
        let (name, is_benchmark) = (text.name, text.is_benchmark());
        in_memory.move_to(&mut reading.spec);
        doubts.extend(reading.read_parts(&parts, &in_memory)?);
        reading.spec.may_group_by_points = reading.style.may_group_by_points();
        options.set_objective_and_rounding(&mut reading.spec);
        let warnings =
            carry_over::apply(&mut reading.spec, options, |path, cause| text.error(path, cause))?;
        reading.warnings.extend(warnings);
        reading.read_appointments(named.as_ref(), options.appointments.as_ref(), &in_memory)?;
        options.last.iter().for_each(|last| carry_over::reopen(&mut reading.spec, last));

        let (mut fetched, is_ours) = (fetched.unwrap_or_default(), vroom.is_none());
        if is_ours {
            in_memory.admit(|| Claim::of(&reading.spec, servers.len()))?;
        }
        if is_ours && !servers.is_empty() {
            // Mistakes are reported before any time goes into asking.
            text.checked(&reading, roads::check(&reading.spec))?;
            let filled = roads::fill_in(&mut reading.spec, &servers, watch);
            let flaws = filled.as_ref().err().filter(|_| in_memory.admission.is_some());
            InputError::all(flaws.iter().flat_map(|own| &own.0).filter_map(roads::failure))?;
            let filled = text.checked(&reading, filled)?;
            doubts.splice(..0, filled.doubts);
            fetched = filled.fetched;
        }
        let problem = text.checked(&reading, Problem::new(&reading.spec))?;
        if is_ours && !is_benchmark {
            doubts.splice(..0, problem.rules().warnings.iter().cloned());
            doubts.extend(suspicions::find(&reading.spec));
        }
        let place = |flaw| text.place(&reading, flaw);
        let doubts: Vec<_> = doubts.iter().take(2 * MAX_MISTAKES).filter_map(place).collect();
        reading.withdraw_warnings_for_rules(&problem);
        let Reading { spec, warnings, spreadsheets, style, if_none_is_due, .. } = reading;
        // The gravest come first, as only so many are shown.
        let lost = options.last.as_ref().and_then(|last| promises::lost(&spec, last));
        let none_due = if_none_is_due
            .filter(|_| problem.customers().is_empty() && problem.not_due_count() > 0);
        let gravest = lost.map(|cause| InputError::new(name, cause)).into_iter().chain(none_due);
        let (appointments, source) = named.map(|part| (part.path, part.source)).unzip();
        let caches = servers.iter().filter_map(|server| server.cache.clone());
        Ok(Self {
            spec,
            problem,
            is_benchmark,
            warnings: gravest.chain(warnings).chain(doubts).collect(),
            included: parts.into_iter().map(|part| part.path).chain(caches).collect(),
            appointments,
            spreadsheets,
            appointments_source: source.unwrap_or_default(),
            style,
            servers,
            fetched,
            vroom,
        })
    }

    /// The input, if it is in VROOM's format.
    #[doc(hidden)]
    pub fn vroom(&self) -> Option<&Vroom> {
        self.vroom.as_ref()
    }

    /// Whether the problem can be written as a problem document without loss, and if not, why. It fails only for
    /// VROOM's input with keys that a document has no counterpart for.
    pub fn fits_document(&self) -> Result<(), ValueError> {
        self.spec.allows("a problem document").map_err(ValueError::new)
    }

    /// The roads that the routes of `report` take, for maps. They come from the cache or the server of each
    /// vehicle's travel. A problem that names no server gives none, and nothing is asked.
    pub fn road_shapes(&self, report: &Report) -> RoadShapes {
        self.road_shapes_watching(report, &mut |_| {})
    }

    /// Like [`road_shapes`](Self::road_shapes). `watch` is called before each request.
    #[doc(hidden)]
    pub fn road_shapes_watching(&self, report: &Report, watch: Watch) -> RoadShapes {
        RoadShapes::fetch(&self.servers, self.problem.whole(), report, watch)
    }

    /// The requests and the time that each road server's legs took.
    #[doc(hidden)]
    pub fn fetched(&self) -> &[Fetched] {
        &self.fetched
    }

    /// The time that reading spent on road servers. It does not count against a time limit.
    #[doc(hidden)]
    pub fn waited(&self) -> std::time::Duration {
        self.fetched.iter().map(|fetched| fetched.waited).sum()
    }

    /// The orders, and then the vehicles, that only the last plan has. The problem may still name them.
    #[doc(hidden)]
    pub fn gone(&self) -> [&[Name]; 2] {
        [&self.spec.past.absent, &self.spec.past.retired]
    }

    /// Like [`Report::to_csv`], with the delimiter and the decimal mark of the orders' spreadsheet.
    pub fn plan_to_csv(&self, report: &Report) -> String {
        spreadsheet::write_csv(report, self.problem.whole(), self.style)
    }

    /// Like [`AppointmentsFile::parse`], with the problem's settings, and with its `columns` if `path` is the
    /// file that it names.
    #[doc(hidden)]
    pub fn parse_appointments(
        &self,
        path: &Path,
        text: &str,
    ) -> Result<AppointmentsFile, InputError> {
        let is_named = self.appointments.as_ref().is_some_and(|own| is_same_file(own, path));
        let source = if is_named { &self.appointments_source } else { &Source::default() };
        AppointmentsFile::read(
            File::text(&path.display().to_string(), text.to_owned()),
            source,
            &self.spec,
        )
    }

    /// Reads a spreadsheet with the columns `customer` and `status`, and optionally `day`, `time` and `departure`.
    pub fn read_statuses(&self, path: impl AsRef<Path>) -> Result<Vec<Status>, InputError> {
        spreadsheet::statuses(File::open(path.as_ref(), None, &mut Vec::new())?, &self.spec)
    }

    /// Like [`read_statuses`](Self::read_statuses), from the text of a CSV file. Errors call it `name`.
    #[doc(hidden)]
    pub fn parse_statuses(&self, name: &str, text: &str) -> Result<Vec<Status>, InputError> {
        spreadsheet::statuses(File::text(name, text.to_owned()), &self.spec)
    }

    /// The problem as a JSON document in its plainest form: every set of days is a list of dates. It is the
    /// same problem if that [fits a document](Self::fits_document).
    pub fn to_json(&self) -> String {
        plan::json(&plain::plain(self))
    }

    /// The same as [`to_json`](Self::to_json), as YAML.
    pub fn to_yaml(&self) -> String {
        to_yaml(&serde_json::to_value(plain::plain(self)).expect("all keys are text"))
    }

    /// Whether some set of days is a rule, such as weekdays, that the written forms spell out for
    /// this horizon only.
    #[doc(hidden)]
    pub fn has_day_rules(&self) -> bool {
        plain::has_day_rules(&self.spec)
    }
}
