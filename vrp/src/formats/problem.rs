//! Reads a problem, with the files that it names.

use std::path::{Path, PathBuf};

use shakedown_framework::InputError;
use shakedown_framework::document::{self, Document, MAX_MISTAKES, Tree, to_yaml};

use super::benchmark::{self, vrplib};
use super::reading::{Part, Reading, is_same_file};
use super::spreadsheet::{self, File, Style};
use super::text::read_noting;
use super::{
    AppointmentsFile, SpreadsheetColumns, carry_over, plain, plan, promises, spelling, suspicions,
};
use crate::spec::{Date, ProblemSpec, Rounding, Source, Travel, Written};
use crate::{Itinerary, Problem, Report};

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
    /// An [`AppointmentsFile`], whose rows replace the document's appointments for their customers.
    pub appointments: Option<PathBuf>,
    /// The last plan. With it, an appointment may name an order or a vehicle that is gone, and an order
    /// one of that plan's vehicles. Without `from`, the horizon starts no earlier than the plan's.
    pub last: Option<Itinerary>,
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
    /// The files of vehicles, customers and travel that it names.
    pub included: Vec<PathBuf>,
    /// The file of appointments that it names, which need not exist yet.
    pub appointments: Option<PathBuf>,
    /// Which column was read as what, for each spreadsheet.
    pub spreadsheets: Vec<SpreadsheetColumns>,
    /// How the problem says to read its file of appointments.
    appointments_source: Source,
    /// Of the orders' spreadsheet.
    style: Style,
}

impl ProblemFile {
    /// Reads a JSON or YAML problem document, or a file in one of the benchmark formats.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, InputError> {
        let (path, mut warnings) = (path.as_ref(), Vec::new());
        let mut file =
            Self::parse(&path.display().to_string(), &read_noting(path, &mut warnings)?, options)?;
        file.warnings.splice(..0, warnings);
        Ok(file)
    }

    /// Like [`read`](Self::read), from text. Errors call it `name`, and the files that it names are
    /// looked for as if that were its path. To read no file, deserialize a [`ProblemSpec`].
    pub fn parse(name: &str, text: &str, options: &ReadOptions) -> Result<Self, InputError> {
        let (document, benchmark) = (Document::detect(name, text), benchmark::read(name, text));
        let (is_benchmark, is_vrplib) =
            (benchmark.is_some(), benchmark.is_some() && vrplib::recognises(text));
        let (mut reading, files) = match benchmark {
            Some(reading) => (reading?, Vec::new()),
            None if name.to_lowercase().ends_with(".csv") => {
                return Err(InputError::new(
                    name,
                    "a CSV file is not a whole problem; name it in a YAML file under `customers`, as `shakedown init` does",
                ));
            }
            None => {
                let is_plan =
                    |tree: Tree| tree.get("routes").is_some() && tree.get("customers").is_none();
                let written = document.read::<Written>().map_err(|error| {
                    match error.cause().contains("`routes`")
                        && document.tree("travel").is_some_and(is_plan)
                    {
                        true => InputError::new(
                            name,
                            "this is a plan, with `routes`, and a problem is wanted here",
                        ),
                        false => error,
                    }
                });
                let (spec, files) = written?.split();
                (Reading::new(spec), files)
            }
        };
        let mut doubts = if is_benchmark {
            Vec::new()
        } else {
            spelling::review(&document, text, &mut reading.spec)
        };
        InputError::all(files.iter().flat_map(|(key, source)| {
            let columns = document::Path::root().key(key).key("columns");
            let flaws = spreadsheet::check_mapping(key, source).into_iter();
            flaws.map(move |(column, cause)| document.error(&columns.key(&column), cause))
        }))?;
        let beside = |(key, source): (_, Source)| Part {
            key,
            path: Path::new(name).with_file_name("").join(source.file.as_str()),
            source,
        };
        let mut parts: Vec<_> = files.into_iter().map(beside).collect();
        let named = parts.pop_if(|part| part.key == "appointments");
        doubts.extend(reading.read_parts(&parts)?);
        reading.spec.may_group_by_points = reading.style.may_group_by_points();
        reading.spec.objective.fewest_vehicles |= options.fewest_vehicles;
        reading.spec.has_sol_in_thousandths &=
            options.round.is_none_or(|round| round == Rounding::Exact);
        for travel in reading.spec.all_travel_mut() {
            if let (Some(round), Travel::Euclidean(lines) | Travel::Haversine(lines)) =
                (options.round, travel)
            {
                lines.round = round;
            }
        }

        let in_document = |path: &document::Path, cause: &str| match is_benchmark {
            true => InputError::new(name, cause),
            false => document.error(path, cause),
        };
        let warnings = carry_over::apply(&mut reading.spec, options, in_document)?;
        reading.warnings.extend(warnings);
        reading.read_appointments(named.as_ref(), options.appointments.as_ref())?;

        let place = |(path, cause): &(document::Path, String)| match reading.in_row(path, cause) {
            // What follows from a cell that could not be read is no mistake of its own.
            Some((list, error))
                if reading
                    .mistakes
                    .iter()
                    .any(|known| known.0 == list && known.1.line() == error.line()) =>
            {
                None
            }
            Some((_, error)) => Some(error),
            None if is_vrplib => Some(vrplib::error(name, text, &reading.spec, path, cause)),
            None => Some(in_document(path, cause)),
        };
        let problem = Problem::new(&reading.spec);
        let flaws =
            problem.as_ref().err().into_iter().flat_map(|invalid| &invalid.0).filter_map(place);
        InputError::all(reading.mistakes.iter().map(|known| known.1.clone()).chain(flaws))?;
        let problem = problem.map_err(|invalid| InputError::new(name, invalid))?;
        if !is_benchmark {
            doubts.splice(..0, problem.rules().warnings.iter().cloned());
            doubts.extend(suspicions::find(&reading.spec));
        }
        let doubts: Vec<_> = doubts.iter().take(2 * MAX_MISTAKES).filter_map(place).collect();
        reading.heed_rules(&problem);
        let Reading { spec, warnings, spreadsheets, style, if_none_is_due, .. } = reading;
        // The gravest come first, as only so many are shown.
        let lost = options.last.as_ref().and_then(|last| promises::lost(&spec, last));
        let none_due = if_none_is_due
            .filter(|_| problem.customers().is_empty() && problem.not_due_count() > 0);
        let gravest = lost.map(|cause| InputError::new(name, cause)).into_iter().chain(none_due);
        let (appointments, source) = named.map(|part| (part.path, part.source)).unzip();
        Ok(Self {
            spec,
            problem,
            is_benchmark,
            warnings: gravest.chain(warnings).chain(doubts).collect(),
            included: parts.into_iter().map(|part| part.path).collect(),
            appointments,
            spreadsheets,
            appointments_source: source.unwrap_or_default(),
            style,
        })
    }

    /// Like [`Report::to_csv`], with the delimiter and the decimal mark of the orders' spreadsheet.
    pub fn plan_to_csv(&self, report: &Report) -> String {
        spreadsheet::write_csv(report, &self.problem, self.style)
    }

    /// Like [`AppointmentsFile::parse`], with all that the problem says about the file at `path`.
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

    /// The problem as a JSON document in its plainest form: every set of days is a list of dates.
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
